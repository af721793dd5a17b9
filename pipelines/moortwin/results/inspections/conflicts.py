"""Findings that cannot all be right."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from moortwin.results.inspections.readings import ERRORS_ALLOWED, Reading
from moortwin.site.inspection_places import PhysicalLink
from moortwin.site.model import Site

_MOST_DIFFERENCE = 3 * math.sqrt(2)
"""Between two readings of one thing, in standard deviations of each."""


def conflicts_among(site: Site, readings: list[Reading]) -> Iterator[str]:
    """A sentence for each link in service whose findings contradict each other, or the mooring's age."""
    error = site.inspection.error_mm
    by_link: dict[PhysicalLink, list[Reading]] = defaultdict(list)
    for reading in readings:
        if reading.is_in_service:
            by_link[reading.placement.identity].append(reading)
    for own in by_link.values():
        subject = (
            f"Link {own[0].placement.measurement.link} of line {site.floaters[0].id}/{own[0].placement.identity.line}"
        )
        pairs = [(worse, milder) for worse, milder in product(own, own) if _contradicts(worse, milder, error)]
        if pairs:
            worse, milder = max(
                pairs,
                key=lambda pair: (
                    pair[0].placement.loss_mm - pair[1].placement.loss_mm if pair[0].is_diameter else math.inf
                ),
            )
            yield f"{subject} had {_finding(worse)}, but {_finding(milder)}. The worse governs."
        elif len(own) > 1 and (thick := next((one for one in own if _is_oversize(one, error)), None)):
            yield (
                f"{subject} had {_finding(thick)}, so it was oversize, and has lost more than its other readings seem "
                "to show. Give its new_diameter_mm."
            )
        elif faster := next((pair for pair in product(own, own) if _speeds_up(site, *pair)), None):
            yield (
                f"{subject} went from {_finding(faster[0])} to {_finding(faster[1])}. That is faster than before, and "
                "at that rate it would not last the design life."
            )
        elif undated := next((one for one in own if not one.is_dated), None):
            yield (
                f"{subject} had {_finding(undated)}, which is before the first record or on another calendar, so its "
                "age then is not known. Give the floater's `installed`, or inspection.time_zero if the records have "
                "no dates."
            )
        elif as_new := next((one for one in own if _is_as_new(one, error)), None):
            yield (
                f"{subject} had {_finding(as_new)}: no loss at all, where corrosion alone should have taken "
                f"{as_new.corrosion_mm:.2g} mm. If it was oversize, give its new_diameter_mm; if it is newer chain, "
                "enter that maintenance; if the site corrodes so little, lower [corrosion]."
            )


def _contradicts(worse: Reading, milder: Reading, error_mm: float) -> bool:
    """Steel does not grow back, and a crown has lost at least what its side has."""
    if milder.placement.measurement.date.date() < worse.placement.measurement.date.date():
        return False
    if not (worse.is_diameter and milder.is_diameter):
        return (worse.kind, milder.kind) == ("crack", "no-crack")
    is_comparable = milder.kind != "side" or worse.kind == "side"
    return is_comparable and worse.placement.loss_mm - milder.placement.loss_mm > _MOST_DIFFERENCE * error_mm


def _is_oversize(reading: Reading, error_mm: float) -> bool:
    return not reading.placement.as_new_mm and reading.placement.loss_mm < -ERRORS_ALLOWED * error_mm


def _speeds_up(site: Site, earlier: Reading, later: Reading) -> bool:
    """Whether the loss between two readings, less their errors, would fail a link that neither fails alone."""
    design_life = site.limits.design_life_years
    if later.years <= earlier.years or (earlier.kind == "side") != (later.kind == "side"):
        return False
    gained = later.excess_mm - earlier.excess_mm - ERRORS_ALLOWED * math.sqrt(2) * site.inspection.error_mm
    rate = gained / (later.years - earlier.years)
    is_faster = rate > max(earlier.excess_mm, 0.0) / earlier.service_years
    would_fail = later.excess_mm + rate * (design_life - later.years) >= later.allowance_mm
    return is_faster and would_fail and later.years_to_allowance > design_life


def _is_as_new(reading: Reading, error_mm: float) -> bool:
    """Only a scar's reading can clear its link, so only there does it matter."""
    allowed = ERRORS_ALLOWED * error_mm
    return reading.is_scar and reading.placement.loss_mm < error_mm and reading.corrosion_mm > 2 * allowed


def _finding(reading: Reading) -> str:
    measurement = reading.placement.measurement
    found = (
        f"{measurement.diameter_mm:g} mm ({reading.kind})" if reading.is_diameter else reading.kind.replace("-", " ")
    )
    return f"{'a ' * (reading.kind == 'crack')}{found} on {measurement.date:%Y-%m-%d}"
