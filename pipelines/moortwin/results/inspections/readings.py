"""A measurement beside the age of its link, and what it says with no help from any motion."""

import math
from dataclasses import dataclass

import numpy as np

from moortwin.links.fairlead import held_joints
from moortwin.links.life.projection import corrosion_rates
from moortwin.links.zones import zones_at
from moortwin.motion.time.times import is_date
from moortwin.results.line import LineResults
from moortwin.site.inspection import DIAMETER_KINDS, FIRST_YEAR_OF_DATES
from moortwin.site.inspection_places import Placement
from moortwin.site.model import Site
from moortwin.site.section import nanoseconds

VOLUME_PER_DEPTH = 1.5
"""A scar's volume goes with this power of its depth."""
ERRORS_ALLOWED = 2.0
"""In standard deviations of a measurement."""
LEAST_SERVICE_YEARS = 1.0
"""No rate is drawn from less, since a bar that was a little thin when new would seem to be vanishing."""
_TOUCHDOWN_ZONE = 0.35
"""Links wear within this share of the hanging length from where the line at rest meets the bed (assumed)."""


@dataclass(frozen=True)
class Reading:
    """A finding on one link. Years count from the mooring's installation."""

    placement: Placement
    years: float
    fitted_years: float
    is_dated: bool
    """False if its date is before the mooring is known to have been there, or on another calendar."""
    link: int
    """As the line now lies; 0 if maintenance has taken it out since."""
    is_in_service: bool
    """Also true of a link that is put in by work which the records have yet to reach."""
    corrosion_mm: float
    """What the site's own rate has taken by then."""
    allowance_mm: float
    tolerance_mm: float
    """Loss that may be the calliper's error, and is not projected. It falls to nothing over the design life."""
    is_held: bool
    """By the hull, on that day."""
    is_scar: bool
    """Whether it is of a crown that slides: at the fairlead or at touchdown, then or before."""
    has_moved: bool
    """Whether it has been paid in to the fairlead, or out of it, so that its rate of wear has changed."""

    @property
    def kind(self) -> str:
        """As the measurement has it."""
        return self.placement.measurement.kind

    @property
    def is_diameter(self) -> bool:
        """Else it is a search for cracks."""
        return self.kind in DIAMETER_KINDS

    @property
    def excess_mm(self) -> float:
        """The loss beyond the site's rate of corrosion. That is what uses up the wear allowance, whatever took it."""
        return self.placement.loss_mm - self.corrosion_mm

    @property
    def sure_excess_mm(self) -> float:
        """That of it which is projected."""
        return max(self.excess_mm - self.tolerance_mm, 0.0) * self.is_dated

    @property
    def service_years(self) -> float:
        """Over which the loss is taken to have come."""
        return max(self.years - self.fitted_years, LEAST_SERVICE_YEARS)

    @property
    def has_failed(self) -> bool:
        """Whether the link is cracked, or past its allowance."""
        return self.kind == "crack" or self.excess_mm >= self.allowance_mm

    @property
    def cause(self) -> str:
        """One of `CAUSES`."""
        return {"crack": "crack", "side": "corrosion"}.get(self.kind, "wear")

    @property
    def years_to_allowance(self) -> float:
        """If the link goes on as it has: a scar at a steady rate of volume, and any other loss at one of depth."""
        power = VOLUME_PER_DEPTH if self.is_scar else 1.0
        if self.has_failed:
            share = 1.0 if self.kind == "crack" else (self.allowance_mm / self.excess_mm) ** power
            return self.fitted_years + share * max(self.years - self.fitted_years, 0.0)
        if not self.is_diameter or not self.sure_excess_mm or (self.is_scar and self.has_moved):
            return math.inf
        return float(self.fitted_years + self.service_years * (self.allowance_mm / self.sure_excess_mm) ** power)


def readings_on(site: Site, line: LineResults, placements: list[Placement]) -> list[Reading]:
    """Those of a floater's placements that are on one of its lines."""
    own = [placement for placement in placements if placement.identity.line == line.line.id]
    if not own:
        return []
    floater = site.floaters[0]
    laid = next(one for one in floater.lines if one.id == line.line.id)
    held = []
    for stage in site.stages(floater, laid):
        top = site.chain(stage.segments[0].type)
        held.append(held_joints(stage, top.pitch, site.link_count(stage, 1)) if top else 0)
    return [_reading(site, line, held, placement) for placement in own]


def _reading(site: Site, line: LineResults, held: list[int], placement: Placement) -> Reading:
    time = placement.time
    now = len(line.maintenance)
    date = placement.measurement.date
    is_in_seconds = date.year < FIRST_YEAR_OF_DATES or time != nanoseconds(date)
    is_same_calendar = is_date(time) if is_date(line.installed) else is_in_seconds
    years = line.years_at(time) if is_same_calendar else line.age_years
    is_dated = is_same_calendar and years > -1 / 365  # A day has no time, and may be that of the first record.
    years = max(years, 0.0)
    fitted = line.years_at(placement.fitted) if placement.fitted is not None and is_dated else 0.0
    service = max(years - fitted, 0.0) * is_dated
    touchdown = line.at_rest.samples[0]["touchdown"]
    zone = zones_at(np.array([placement.arc_m]), line.splash_to, touchdown)[0]
    stages = zip(placement.numbers[: max(now, placement.stage) + 1], held, strict=False)
    was_held = [number <= joints if number else None for number, joints in stages]
    is_at_touchdown = touchdown < line.line.length and abs(placement.arc_m / touchdown - 1) <= _TOUCHDOWN_ZONE
    slides = is_at_touchdown or True in was_held[: placement.stage + 1]
    return Reading(
        placement,
        years=years,
        fitted_years=fitted,
        is_dated=is_dated,
        link=placement.numbers[now],
        is_in_service=bool(placement.numbers[now]) or placement.stage > now,
        corrosion_mm=float(corrosion_rates(site)[zone] * service),
        allowance_mm=site.limits.wear_allowance(placement.nominal_mm),
        tolerance_mm=ERRORS_ALLOWED * site.inspection.error_mm * max(1 - years / site.limits.design_life_years, 0.0),
        is_held=bool(was_held[placement.stage]),
        is_scar=bool(slides) and placement.measurement.kind in ("crown", "double"),
        has_moved=True in was_held and False in was_held,
    )
