"""Which physical link a measurement is of, whatever maintenance did before it and after."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, time
from typing import TYPE_CHECKING, NamedTuple

from moortwin.errors import InputError, suggestion
from moortwin.site.inspection import Measurement
from moortwin.site.maintenance import Maintenance
from moortwin.site.section import nanoseconds

if TYPE_CHECKING:
    from moortwin.site.model import Floater, Line, Site

_MOST_OVERSIZE = 0.06
_MOST_LOST = 0.6
"""Each of the diameter."""


class PhysicalLink(NamedTuple):
    """What stays the same of a link while chain is paid in and out above it."""

    floater: str
    line: str
    segment: int
    replacements: int
    """How often that segment had been replaced."""
    from_bottom: int
    """Links below it in the segment."""


@dataclass(frozen=True)
class Placement:
    """A measurement of a link, set on its site."""

    place: str
    """Of the entry in its file."""
    measurement: Measurement
    time: int
    """ns on the records' axis."""
    identity: PhysicalLink
    stage: int
    """How many pieces of maintenance the line had had."""
    numbers: tuple[int, ...]
    """The link's number as the line was laid, and after each piece of maintenance; 0 where it is not in the line."""
    fitted: int | None
    """When maintenance put it in the line, ns; None if it was laid with the mooring."""
    nominal_mm: float
    arc_m: float
    as_new_mm: float | None = None
    """The greatest `new_diameter_mm` that any finding of this link has."""

    @property
    def loss_mm(self) -> float:
        """Of one bar; NaN if no diameter was measured."""
        return (self.as_new_mm or self.measurement.new_diameter_mm or self.nominal_mm) - (
            self.measurement.bar_mm or math.nan
        )


class _LineHistory:
    """A line as it was laid, and after each piece of maintenance."""

    def __init__(self, site: "Site", floater: "Floater", line: "Line") -> None:
        self.events = site.maintenance_of(floater, line)
        self.stages = site.stages(floater, line)
        self.chains = [[site.chain(segment.type) for segment in stage.segments] for stage in self.stages]
        self.links_above = [
            [site.link_count(stage, index) for index in range(len(line.segments) + 1)] for stage in self.stages
        ]

    def replacements(self, segment: int, stage: int) -> int:
        return sum(event.replaces(segment) for event in self.events[:stage])

    def number_of(self, link: PhysicalLink, stage: int) -> int:
        above = self.links_above[stage]
        number = above[link.segment + 1] - link.from_bottom
        return number * (number > above[link.segment] and self.replacements(link.segment, stage) == link.replacements)


def named_measurements(site: "Site") -> Iterator[tuple[str, Measurement]]:
    """Each with the place of its entry."""
    for number, measurement in enumerate(site.inspection.measurements, 1):
        yield measurement.source or f"inspection.measurements[{number}]", measurement


def place_measurements(site: "Site") -> list[Placement]:
    """Those of links, each once, in an order that does not depend on the file's. Refuses what cannot be meant."""
    placed = {}
    histories: dict[tuple[str, str], _LineHistory] = {}
    for place, measurement in named_measurements(site):
        floater, line = _line_of(site, place, measurement)
        date = site.inspection.on_axis(measurement)
        if floater.installed and date.date() < floater.installed.date():
            raise InputError(f"{place}: its date is before the floater's `installed`. Correct one of them.")
        if measurement.link:
            if (floater.id, line.id) not in histories:
                histories[floater.id, line.id] = _LineHistory(site, floater, line)
            placement = _placed(place, measurement, date, floater.id, histories[floater.id, line.id])
            finding = measurement.kind, measurement.diameter_mm or 0.0, measurement.new_diameter_mm or 0.0
            placed[placement.time, placement.identity, finding] = placement
    as_new: dict[PhysicalLink, float] = {}
    for _, identity, (_, _, new_diameter) in placed:
        as_new[identity] = max(as_new.get(identity, 0.0), new_diameter)
    return [replace(placed[key], as_new_mm=as_new[key[1]] or None) for key in sorted(placed)]


def seen_intact(site: "Site", floater: "Floater", line: "Line") -> list[int]:
    """The times in ns at which a line was found whole, in order."""
    own = (one for one in site.inspection.measurements if one.floater in (None, floater.id) and one.line == line.id)
    return sorted(nanoseconds(site.inspection.on_axis(one)) for one in own if one.kind == "intact")


def _placed(place: str, measurement: Measurement, date: datetime, floater_id: str, history: _LineHistory) -> Placement:
    _refuse_day_of_work(place, date, history.events)
    link = measurement.link or 0
    stage = sum(event.date < date for event in history.events)
    line = history.stages[stage]
    ends = history.links_above[stage][1:]
    if not ends[-1]:
        raise InputError(f"{place}: line '{line.id}' has no chain. Check the line's id.")
    if link > ends[-1]:
        raise InputError(f"{place}: line '{line.id}' then had {ends[-1]:,} links. Count from 1 at the fairlead.")
    segment = bisect_left(ends, link)
    identity = PhysicalLink(floater_id, line.id, segment, history.replacements(segment, stage), ends[segment] - link)
    numbers = tuple(history.number_of(identity, one) for one in range(len(history.stages)))
    first_stage = next(one for one, number in enumerate(numbers) if number)
    fitted = history.events[first_stage - 1].time if first_stage else None
    chain = history.chains[stage][segment]
    assert chain
    arc = sum(part.length for part in line.segments[: segment + 1]) - (identity.from_bottom + 0.5) * chain.pitch
    placement = Placement(
        place, measurement, nanoseconds(date), identity, stage, numbers, fitted, chain.diameter_mm, max(arc, 0.0)
    )
    _refuse_wrong_size(placement)
    return placement


def _line_of(site: "Site", place: str, measurement: Measurement) -> tuple["Floater", "Line"]:
    floaters = {floater.id: floater for floater in site.floaters}
    name = measurement.floater or (site.floaters[0].id if len(floaters) == 1 else "")
    if name not in floaters:
        raise InputError(f"{place}: name a floater of the site, under `floater`. {suggestion(name, floaters)}")
    lines = {line.id: line for line in floaters[name].lines}
    if measurement.line not in lines:
        hint = suggestion(measurement.line, lines)
        raise InputError(f"{place}: floater '{name}' has no line '{measurement.line}'. {hint}")
    return floaters[name], lines[measurement.line]


def _refuse_day_of_work(place: str, date: datetime, events: list[Maintenance]) -> None:
    for event in events:
        has_times = time() not in (event.date.time(), date.time())
        if event.date.date() == date.date() and not has_times:
            raise InputError(
                f"{place}: on that day line '{event.line}' had work ({event.words}). Date it a day earlier for "
                "the chain as it was, or a day later for the chain as the work left it."
            )


def _refuse_wrong_size(placement: Placement) -> None:
    measurement = placement.measurement
    nominal = placement.nominal_mm
    as_new = measurement.new_diameter_mm
    if as_new and not -_MOST_OVERSIZE < as_new / nominal - 1 < 2 * _MOST_OVERSIZE:
        raise InputError(
            f"{placement.place}: new_diameter_mm = {as_new:g} cannot be that of {nominal:g} mm chain. Give one bar as "
            "it was delivered, in mm."
        )
    if measurement.diameter_mm and not -_MOST_OVERSIZE < placement.loss_mm / nominal < _MOST_LOST:
        raise InputError(
            f"{placement.place}: {measurement.diameter_mm:g} mm cannot be a {measurement.kind} diameter of "
            f'{nominal:g} mm chain. Give one bar in mm, or two bars at their joint with kind = "double".'
        )
