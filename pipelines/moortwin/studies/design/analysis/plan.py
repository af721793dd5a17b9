"""What to inspect, and by when. A finding clears only its own place, and only if it is good news."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from moortwin.results.inspections.effects import expected_scars
from moortwin.results.inspections.readings import Reading
from moortwin.results.line import LineResults
from moortwin.studies.design.analysis.bands import PartSpot, Spot, band
from moortwin.studies.design.analysis.lives import LineLife
from moortwin.studies.design.analysis.rates import SURVEY_LOSS, LinkReading, Rates
from moortwin.studies.design.analysis.subject import Subject
from moortwin.studies.design.inputs import DesignStudy

_SAME_PLACE = 5
"""Links to either side of a hot spot, among those that are nearly as bad."""


@dataclass(frozen=True)
class Visit:
    """A line of the inspection plan. The names are those of results.json; years count from installation."""

    floater: str
    line: str
    link: int | None
    first_link: int | None
    last_link: int | None
    place: str
    look_for: str
    allowance_p10_years: float | None
    due_years: float
    due_date: str | None
    is_overdue: bool
    reason: str

    @property
    def links(self) -> str:
        """In words."""
        if self.link is None:
            return self.place
        is_one = self.first_link == self.last_link
        return f"link {self.link}" if is_one else f"links {self.first_link} to {self.last_link}"


def inspection_plan(
    study: DesignStudy,
    spots: list[Spot],
    rates: Rates,
    unmeasured: Sequence[Spot] = (),
    parts: Sequence[PartSpot] = (),
    floaters: Sequence[Subject] = (),
) -> list[Visit]:
    """Each spot is due when an allowance has one chance in ten of being used up, or at the end of the interval.

    `unmeasured` are the spots as they would be with no findings. None of them falls due later for bad news. The
    `floaters` add their failed links, also on lines that have no life.
    """
    lives = {spot.life.name: spot.life for spot in spots}
    news = {name: _news_of(life, rates) for name, life in lives.items()}
    visits: dict[tuple[str, str, object], Visit] = {}

    def add(visit: Visit, key: object) -> None:
        rival = visits.get((visit.floater, visit.line, key), visit)
        visits[visit.floater, visit.line, key] = min(visit, rival, key=_urgency)

    for spot in spots:
        add(_of_spot(study, spot, news[spot.life.name]), spot.row + 1)
    for spot in unmeasured:
        if not _good_news_at(spot, news[spot.life.name], "wear"):
            add(_of_spot(study, spot, news[spot.life.name]), spot.row + 1)
    for name, life in lives.items():
        for reading, is_good in news[name]:
            if not is_good:
                add(visit := _of_bad_news(study, life.subject, life.line, reading), visit.link)
    for subject in floaters:
        for lifetimes in subject.assessment.lifetimes:
            for reading in lifetimes.evidence.readings:
                if reading.is_in_service and reading.has_failed:
                    add(visit := _of_bad_news(study, subject, lifetimes.line, reading), visit.link)
    for part in parts:
        add(_of_part(study, part), (part.part.part.kind, part.part.part.segment))
    subjects = *floaters, *(part.subject for part in parts), *(life.subject for life in lives.values())
    ages = {subject.id: subject.results.lines[0].age_years for subject in subjects}
    return sorted(
        visits.values(), key=lambda visit: _urgency(replace(visit, due_years=visit.due_years - ages[visit.floater]))
    )


def findings_on(life: LineLife, rates: Rates) -> list[Reading]:
    """Those of a line's links that are in service."""
    own = next(one for one in life.subject.assessment.lifetimes if one.line.line.id == life.line.line.id)
    more = (one.finding for one in rates.readings if f"{one.subject.id}/{one.measurement.line}" == life.name)
    by_place = {
        (one.placement.place, one.placement.identity): one for one in (*filter(None, more), *own.evidence.readings)
    }
    return [one for one in by_place.values() if one.is_in_service]


def still_in_service(lives: list[LineLife], rates: Rates) -> Iterator[tuple[LinkReading, LineLife, int]]:
    """The measured links that have not been taken out since, with their numbers now."""
    by_name = {life.name: life for life in lives}
    for reading in rates.readings:
        if life := by_name.get(f"{reading.subject.id}/{reading.measurement.line}"):
            links = life.usage.links
            for link in links["link"][links["serial"] == reading.usage.links["serial"][0]].tolist():
                yield reading, life, link


def _urgency(visit: Visit) -> tuple[bool, float, float]:
    return not (visit.reason == "measurement" and visit.is_overdue), visit.due_years, visit.allowance_p10_years or 0.0


def _news_of(life: LineLife, rates: Rates) -> list[tuple[Reading, bool]]:
    """Each finding, and whether it is good news: no crack, or no more loss than the model gives."""
    readings = findings_on(life, rates)
    scars = np.nan_to_num(expected_scars(life.subject.site, life.line, readings))
    news = [not one.has_failed and not one.sure_excess_mm > scar for one, scar in zip(readings, scars, strict=True)]
    return list(zip(readings, news, strict=True))


def _good_news_at(spot: Spot, news: list[tuple[Reading, bool]], look_for: str) -> list[float]:
    """The years of the findings that clear a spot in one way; none if any there is bad."""
    first, last = max(spot.links[0], spot.row + 1 - _SAME_PLACE), min(spot.links[1], spot.row + 1 + _SAME_PLACE)
    here = [(reading, is_good) for reading, is_good in news if first <= reading.link <= last]
    kinds = ("crown", "double") if look_for == "wear" else ("no-crack",)
    return (
        [reading.years for reading, _ in here if reading.kind in kinds] if all(is_good for _, is_good in here) else []
    )


def _of_spot(study: DesignStudy, spot: Spot, news: list[tuple[Reading, bool]]) -> Visit:
    life, link = spot.life, spot.life.usage.links[spot.row]
    interval = study.inspection.interval_years
    fitted = float(link["since"] - link["age"])
    at_risk = {"wear": band(spot.wear)[0], "cracks": band(spot.fatigue)[0]}
    usual = min(at_risk, key=at_risk.__getitem__)
    routine = max([fitted, *_good_news_at(spot, news, usual)]) + interval
    if searched := _good_news_at(spot, news, "cracks"):  # That buys time, but gives back none of the fatigue life.
        at_risk["cracks"] = max(at_risk["cracks"], max(searched) + min(interval, at_risk["cracks"] - fitted))
    soonest = min(at_risk, key=at_risk.__getitem__)
    due = min(at_risk[soonest], routine)
    return Visit(
        life.subject.id,
        life.line.line.id,
        int(link["link"]),
        *spot.links,
        place=spot.place,
        look_for=soonest if due < routine else usual,
        allowance_p10_years=band(np.minimum(spot.wear, spot.fatigue))[0],
        due_years=due,
        due_date=life.subject.date_at(due),
        is_overdue=bool(due <= max([link["now"], *(reading.years for reading, _ in news)])),
        reason="allowance" if due < routine else "interval",
    )


def _of_bad_news(study: DesignStudy, subject: Subject, line: LineResults, reading: Reading) -> Visit:
    """At once if it has failed or calls for a fuller survey; else by half way to the end of its allowance."""
    placement = reading.placement
    wait = min(study.inspection.interval_years, max(reading.years_to_allowance - reading.years, 0.0) / 2)
    is_grave = reading.has_failed or placement.loss_mm >= SURVEY_LOSS * placement.nominal_mm
    due = reading.years + (0.0 if is_grave else wait)
    link = reading.link or placement.measurement.link
    look_for = "wear" if reading.is_diameter else "cracks"
    is_overdue = is_grave or due <= line.age_years
    where = subject.id, line.line.id, link, link, link
    return Visit(*where, "measured", look_for, None, due, subject.date_at(due), is_overdue, "measurement")


def _of_part(study: DesignStudy, spot: PartSpot) -> Visit:
    at_risk = band(spot.years)[0]
    replaced = (done.event.time for done in spot.line.maintenance if done.event.replaces(spot.part.part.segment))
    routine = max(map(spot.line.years_at, replaced), default=0.0) + study.inspection.interval_years
    due = min(at_risk, routine)
    link = spot.part.link or None
    return Visit(
        spot.subject.id,
        spot.line.line.id,
        link,
        link,
        link,
        place="bending" if link else spot.part.part.name,
        look_for={"wire": "broken wires", "rope": "damage"}.get(spot.part.part.kind, "cracks"),
        allowance_p10_years=at_risk,
        due_years=due,
        due_date=spot.subject.date_at(due),
        is_overdue=due <= spot.line.age_years,
        reason="allowance" if at_risk <= routine else "interval",
    )
