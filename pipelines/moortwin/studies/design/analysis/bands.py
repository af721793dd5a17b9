"""The scatter of life at each line's hot spots, and the order in which to inspect them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.studies.design.analysis.lives import LineLife, project
from moortwin.studies.design.analysis.rates import Factors, LinkReading, Rates, expected_loss, unexplained
from moortwin.studies.design.analysis.record import weather_deviations
from moortwin.studies.design.analysis.subject import missed_by_statics
from moortwin.studies.design.inputs import DesignStudy

PERCENTILES = (10, 50, 90)
_VOLUME_PER_DEPTH = 1.5
"""A scar's volume goes with this power of its depth."""
_NEARLY_AS_BAD = 0.9


@dataclass(frozen=True)
class Spot:
    """A line's worst link of one kind, with draws of its life in years since installation."""

    life: LineLife
    row: int
    place: str
    links: tuple[int, int]
    """The first and last of the neighbours that are nearly as bad."""
    wear: Floats
    """Until the wear allowance is used up."""
    failure: Floats
    """Until Miner's sum reaches 1 on a drawn S-N curve."""
    fatigue: Floats
    """Until the factored damage on the design curve reaches 1."""


@dataclass(frozen=True)
class Visit:
    """A line of the inspection plan. The names are those of results.json; years count from installation."""

    floater: str
    line: str
    link: int
    first_link: int
    last_link: int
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
        is_one = self.first_link == self.last_link
        return f"link {self.link}" if is_one else f"links {self.first_link} to {self.last_link}"


def band(draws: Floats) -> list[float]:
    """P10, P50 and P90. Each is one of the draws, since some may be infinite."""
    return list(map(float, np.percentile(draws, PERCENTILES, method="inverted_cdf")))


def hot_spots(study: DesignStudy, lives: list[LineLife], factors: Factors) -> list[Spot]:
    """All lines share each draw of the rates, the curve and the weather. Each link has its own scatter besides."""
    scatter = study.uncertainty
    spots = []
    random = np.random.default_rng([scatter.seed, 1])
    curve, weather = random.standard_normal((2, scatter.samples))
    endurance = 10 ** (scatter.curve * (scatter.curve_margin + curve))
    for life in lives:
        deviation = weather_deviations(life.subject, scatter)[1]
        load = missed_by_statics(life.line) * np.exp(deviation * weather + deviation**2 / 2)
        for row, place, links in _worst_places(life):
            own = np.exp(scatter.link_to_link * random.standard_normal((2, scatter.samples)))
            on_volume = own[0] ** _VOLUME_PER_DEPTH
            drawn = Factors(factors.fairlead_wear * on_volume, factors.wear * on_volume, factors.corrosion * own[1])
            rows = np.full(scatter.samples, row)
            on_design_curve = project(life.subject.site, life.usage, drawn, rows, load)
            on_drawn_curve = project(life.subject.site, life.usage, drawn, rows, load / endurance)
            years = on_design_curve.years_to_wear_allowance(), on_drawn_curve.years_to_damage(1.0)
            spots.append(Spot(life, row, place, links, *years, on_design_curve.years_to_fatigue_allowance()))
    return spots


def first_to_go(spots: list[Spot]) -> dict[str, Floats]:
    """Draws of the life of the first spot to go, in each way."""
    free = [spot for spot in spots if not spot.life.usage.links["is_held"][spot.row]]
    draws = {
        "wear": [spot.wear for spot in spots],
        "wear_below_fairlead": [spot.wear for spot in free],
        "fatigue_failure": [spot.failure for spot in spots],
        "fatigue_failure_below_fairlead": [spot.failure for spot in free],
        "first_allowance": [np.minimum(spot.wear, spot.fatigue) for spot in spots],
    }
    return {name: np.min(years, axis=0) for name, years in draws.items() if years}


def inspection_plan(study: DesignStudy, spots: list[Spot], rates: Rates) -> list[Visit]:
    """Each spot is due when an allowance has one chance in ten of being used up, or at the end of the interval."""
    visits = []
    for spot in spots:
        life, link = spot.life, spot.life.usage.links[spot.row]
        name = life.subject.id, life.line.line.id
        seen = [one.years for one in rates.readings if (one.subject.id, one.measurement.line) == name]
        routine = max([float(link["since"] - link["age"]), *seen]) + study.inspection.interval_years
        at_risk = band(np.minimum(spot.wear, spot.fatigue))[0]
        due = min(at_risk, routine)
        is_wear = band(spot.wear)[0] <= band(spot.fatigue)[0]
        visit = Visit(
            *name,
            int(link["link"]),
            *spot.links,
            place=spot.place,
            look_for="wear" if is_wear else "cracks",
            allowance_p10_years=at_risk,
            due_years=due,
            due_date=life.subject.date_at(due),
            is_overdue=bool(due <= max([link["now"], *seen])),
            reason="allowance" if at_risk <= routine else "interval",
        )
        visits.append(visit)
    visits += _of_measured_links(study, list({spot.life.name: spot.life for spot in spots}.values()), rates)
    ages = {spot.life.subject.id: spot.life.line.age_years for spot in spots}
    return sorted(
        visits,
        key=lambda one: (one.reason != "measurement", one.due_years - ages[one.floater], one.allowance_p10_years or 0),
    )


def still_in_service(lives: list[LineLife], rates: Rates) -> Iterator[tuple[LinkReading, LineLife, int]]:
    """The measured links that have not been taken out since, with their numbers now."""
    by_name = {life.name: life for life in lives}
    for reading in rates.readings:
        if life := by_name.get(f"{reading.subject.id}/{reading.measurement.line}"):
            links = life.usage.links
            for link in links["link"][links["serial"] == reading.usage.links["serial"][0]].tolist():
                yield reading, life, link


def _of_measured_links(study: DesignStudy, lives: list[LineLife], rates: Rates) -> Iterator[Visit]:
    """A link that is past its allowance, or far thinner than its like, is due at once."""
    odd = {reading.place for reading in unexplained(study, rates)}
    for reading, life, link in still_in_service(lives, rates):
        is_thin = reading.place in odd and reading.loss_mm > expected_loss(rates, reading)[1]
        if is_thin or reading.scar_mm(rates.best.corrosion) >= reading.allowance_mm:
            where = life.subject.id, life.line.line.id, link, link, link
            due = reading.years, life.subject.date_at(reading.years)
            yield Visit(*where, "measured", "wear", None, *due, is_overdue=True, reason="measurement")


def _worst_places(life: LineLife) -> Iterator[tuple[int, str, tuple[int, int]]]:
    """The fairlead, and below it the link that wears out first and the one with the shortest fatigue life."""
    columns = life.columns
    is_held = life.usage.links["is_held"]
    taken = set()
    wear, fatigue = (columns[f"years_to_{kind}_allowance"] for kind in ("wear", "fatigue"))
    for place, among, years, amount in (
        ("fairlead", is_held, np.minimum(wear, fatigue), columns["wear_share"]),
        ("most wear", ~is_held, wear, columns["wear_share"]),
        ("most fatigue", ~is_held, fatigue, columns["damage_method_2"]),
    ):
        if among.any() and (row := int(np.lexsort([-amount, years, ~among])[0])) not in taken:
            taken.add(row)
            breaks = np.flatnonzero(~among | (amount < _NEARLY_AS_BAD * amount[row]))
            first, last = breaks[breaks < row].max(initial=-1) + 1, breaks[breaks > row].min(initial=len(among)) - 1
            yield row, place, (int(columns["link"][first]), int(columns["link"][last]))
