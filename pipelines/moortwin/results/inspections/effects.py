"""What measured diameters do to the projection.

Bad news spreads: links that were not measured take on part of what was found on the floater. Good news does not: it
clears only the link that was measured. Of several readings of a link, the one that gives it the shortest life governs.
So no thinner reading ever lengthens a life.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moortwin._util.arrays import Flags, Floats
from moortwin.links.life.projection import LONGEST_LIFE_YEARS, Projection, corrosion_rates
from moortwin.links.usage import Usage
from moortwin.links.wear import scar_volume
from moortwin.results.allowances import Allowances
from moortwin.results.inspections.readings import ERRORS_ALLOWED, LEAST_SERVICE_YEARS, VOLUME_PER_DEPTH, Reading
from moortwin.results.line import LineResults
from moortwin.site.model import Site

_LEAST_SCAR_MM = 1e-3
_SCAR_BEFORE_ANY_MM = 1.0
"""Added to both the measured and the expected scars before they are compared, so that two tiny ones tell nothing."""
_LATEST_GOOD_NEWS_YEARS = 1.0
"""After the records end. A mistyped year would make a link seem to wear slowly."""
_HALVINGS = 40


class Spread(NamedTuple):
    """What a floater's readings say of its other links."""

    fairlead_wear: float = 1.0
    """A factor on the worn volume where the hull holds the joint."""
    wear: float = 1.0
    corrosion_mm_per_year: float = 0.0
    """Beyond the site's rates."""


@dataclass(frozen=True)
class InspectedChain:
    """A line's chain with what has been measured. The arrays have a value for each link."""

    usage: Usage
    excess_mm_per_year: Floats
    """Corrosion beyond the site's rate, which uses up the wear allowance too. A measured crown has only its own."""
    measured_years: Floats
    """Until the allowance is used up, by the link's own readings alone."""
    has_own_scar: Flags
    """Whether its wear follows its own readings."""
    excess_mm: Floats
    """Such corrosion whose rate is not known: the site file's `corrosion_mm` on chain that is under a year old."""

    def allowance_used_mm(self, projection: Projection, years: ArrayLike) -> Floats:
        """By scar and excess corrosion together, for the links of a projection of this usage."""
        links = projection.links
        service = np.maximum(links["age"] + years - links["since"], 0.0)
        excess = self.excess_mm[projection.rows] + self.excess_mm_per_year[projection.rows] * service
        return np.asarray(projection.wear_depth_mm(years) + excess)

    def years_to_wear_allowance(self, site: Site, projection: Projection) -> Floats:
        """NaN where the record is too short to say."""
        years = projection.years_to_wear_allowance()
        rows = projection.rows
        if (is_corroded := (self.excess_mm + self.excess_mm_per_year)[rows] > 0).any():
            allowance = Allowances.of(site, projection.links["diameter_mm"]).wear_mm
            early, late = np.zeros(len(rows)), np.full(len(rows), 2 * LONGEST_LIFE_YEARS)
            for _ in range(_HALVINGS):
                middle = 0.5 * (early + late)
                is_used_up = self.allowance_used_mm(projection, middle) >= allowance
                early, late = np.where(is_used_up, early, middle), np.where(is_used_up, middle, late)
            years = np.where(is_corroded & (late <= LONGEST_LIFE_YEARS), np.minimum(years, late), years)
        return np.minimum(years, self.measured_years[rows])


def expected_scars(site: Site, line: LineResults, readings: list[Reading]) -> Floats:
    """The depth in mm that the record gives each reading's scar on its day; NaN where it is none, or has no record."""
    scars = np.full(len(readings), np.nan)
    if not line.usage:
        return scars
    by_stage = [*(done.usage_before for done in line.maintenance), line.usage.links]
    groups = defaultdict(list)
    for index, reading in enumerate(readings):
        stage = min(reading.placement.stage, len(line.maintenance))
        stage = stage if by_stage[stage]["seconds"].any() else len(line.maintenance)
        if reading.is_scar and reading.is_dated and (number := reading.placement.numbers[stage]):
            groups[stage].append((index, number - 1, reading.years))
    for stage, group in groups.items():
        indices, rows, years = map(np.array, zip(*group, strict=True))
        usage = Usage(by_stage[stage][rows], *(array[..., np.zeros_like(rows)] for array in line.usage[1:]))
        scars[indices] = Projection(site, usage, shortest_s=0).wear_depth_mm(years)
    return scars


def spread_of(readings: list[Reading], scars: Floats) -> Spread:
    """From all of a floater's readings, and their `expected_scars`. The site's own rates count as one reading more."""

    def on_wear(is_held: bool) -> float:
        pairs = [
            (one.sure_excess_mm, scar)
            for one, scar in zip(readings, scars, strict=True)
            if one.is_held == is_held and not math.isnan(scar)
        ]
        measured, expected = np.sum([(_SCAR_BEFORE_ANY_MM,) * 2, *pairs], axis=0)
        return float((1 + max(measured / expected - 1, 0.0) * len(pairs) / (len(pairs) + 1)) ** VOLUME_PER_DEPTH)

    others = [one for one in readings if one.is_diameter and not one.is_scar]
    years = sum(one.service_years for one in others) + max([LEAST_SERVICE_YEARS, *(one.years for one in others)])
    return Spread(on_wear(True), on_wear(False), sum(one.sure_excess_mm for one in others) / years)


def inspected_chain(
    site: Site, line: LineResults, usage: Usage, readings: list[Reading], scars: Floats, spread: Spread
) -> InspectedChain:
    """From a line's own readings with their `expected_scars`, and the floater's `spread`."""
    count = len(usage.links)
    on_wear = np.full(count, np.nan)
    corrosion = np.full(count, spread.corrosion_mm_per_year)
    is_crown_read = np.zeros(count, np.bool_)
    at_crown = np.zeros(count)
    measured_years = np.full(count, np.inf)
    service = usage.links["age"] + usage.links["now"] - usage.links["since"]
    entered = np.maximum(usage.links["corrosion_mm"] - corrosion_rates(site)[usage.links["zone"]] * service, 0.0)
    has_rate = service >= LEAST_SERVICE_YEARS
    entered_rate, entered = entered * has_rate / np.maximum(service, LEAST_SERVICE_YEARS), entered * ~has_rate
    if not readings and spread == Spread():
        return InspectedChain(usage, entered_rate, measured_years, is_crown_read, entered)
    for reading, scar in zip(readings, scars.tolist(), strict=True):
        if not (reading.link and reading.is_diameter):
            continue
        row = reading.link - 1
        measured_years[row] = min(measured_years[row], reading.years_to_allowance)
        if scar > _LEAST_SCAR_MM:
            on_wear[row] = np.fmax(on_wear[row], _own_wear_factor(site, line, reading, scar, spread))
            is_crown_read[row] = True
        else:
            rate = reading.sure_excess_mm / reading.service_years
            corrosion[row] = max(corrosion[row], rate)
            at_crown[row] = max(at_crown[row], rate * (reading.kind != "side" and not reading.is_scar))
            is_crown_read[row] |= reading.kind != "side" and reading.is_dated
    links = usage.links.copy()
    held, free = (
        np.where(np.isnan(on_wear), factor, on_wear)[:, None] for factor in (spread.fairlead_wear, spread.wear)
    )
    links["volume"] = free * links["volume"] + (held - free) * links["held_volume"]
    links["held_volume"] *= held
    links["tension"] *= np.where(links["held_ends"], held, free)
    usage = usage._replace(links=links, corrosion_factor=1 + corrosion / corrosion_rates(site)[links["zone"]])
    measured_years[measured_years > LONGEST_LIFE_YEARS] = np.inf
    excess = np.maximum(np.where(is_crown_read, at_crown, corrosion), entered_rate)
    return InspectedChain(usage, excess, measured_years, ~np.isnan(on_wear), entered)


def _own_wear_factor(site: Site, line: LineResults, reading: Reading, scar: float, spread: Spread) -> float:
    """On the worn volume: the least change that brings the scar within the reading's error."""
    diameter = reading.placement.nominal_mm
    deepest = max(reading.excess_mm, 0.0) + ERRORS_ALLOWED * site.inspection.error_mm
    if reading.years > line.age_years + _LATEST_GOOD_NEWS_YEARS:
        deepest = diameter
    least, most, expected = scar_volume(np.minimum([reading.sure_excess_mm, deepest, scar], diameter), diameter)
    return float(np.clip(spread.fairlead_wear if reading.is_held else spread.wear, least / expected, most / expected))
