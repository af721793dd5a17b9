"""The one life of a line: the best estimate for its first part to go, with line dynamics and inspections in it.

The live forecast, the reports and the design study all take it from here.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Floats, Table, unknown_rows
from moortwin.links.life.projection import LONGEST_LIFE_YEARS, Projection
from moortwin.links.parts.results import PartResults
from moortwin.results.inspections.conflicts import conflicts_among
from moortwin.results.inspections.effects import InspectedChain, Spread, expected_scars, inspected_chain, spread_of
from moortwin.results.inspections.readings import Reading, readings_on
from moortwin.results.line import LineResults
from moortwin.site.catalogue import breaking_load
from moortwin.site.inspection_places import Placement
from moortwin.site.model import Site
from moortwin.statistics.life_forecast import LIFE

CAUSES = (
    *("", "wear", "fatigue", "corrosion", "crack", "bending"),
    *("wire_fatigue", "rope_fatigue", "connector_fatigue", "tension", "offset"),
)
"""Of the end of a life, and the two limits. Their numbers are part of saved state."""


class Lifetime(NamedTuple):
    """Of one link or part. Years count from installation, and are infinite past 1,000."""

    years: float
    cause: str
    link: int = 0
    """0 for wire, rope and connectors."""
    part: PartResults | None = None
    reading: Reading | None = None
    """That the life was drawn from alone."""


class LineEvidence(NamedTuple):
    """What inspections say of one line."""

    readings: list[Reading]
    expected_scars: Floats
    spread: Spread


@dataclass(frozen=True)
class LineLifetimes:
    """The arrays have a value for each link, and are NaN where the record is too short to say."""

    line: LineResults
    evidence: LineEvidence
    chain: InspectedChain | None
    wear_years: Floats
    fatigue_years: Floats
    parts: list[Lifetime]
    """Those that count in the verdict."""
    measured: list[Lifetime]
    """By each finding on a link that is in service."""
    first: Lifetime | None
    """None if it is not known."""
    conflicts: list[str]

    @property
    def rests_on_s(self) -> float:
        """The least time behind the rate of any link or part."""
        parts = (lifetime.part.seconds for lifetime in self.parts if lifetime.part and lifetime.part.curve)
        return min([self.line.seconds_behind_rates, *parts])

    @property
    def strength_share(self) -> float:
        """Of its breaking load, that which the thinnest measured link has left."""
        measured = (one.placement for one in self.evidence.readings if one.is_in_service and one.is_diameter)
        shares = (
            breaking_load(one.nominal_mm - one.loss_mm, "ORQ") / breaking_load(one.nominal_mm, "ORQ")
            for one in measured
        )
        return min([1.0, *shares])

    @property
    def has_failed_link(self) -> bool:
        """Whether an inspection has found one in service that is cracked or past its allowance."""
        return any(one.is_in_service and one.has_failed for one in self.evidence.readings)

    def remaining_years(self, lifetime: Lifetime) -> float:
        """From the last record. A link that has been found to have failed has none, even if that was later."""
        has_failed = (
            self.has_failed_link if lifetime is self.first else lifetime.reading and lifetime.reading.has_failed
        )
        return 0.0 if has_failed else max(lifetime.years - self.line.age_years, 0.0)

    def as_row(self) -> Table:
        """One row of `LIFE`."""
        row = unknown_rows(LIFE).copy()
        if first := self.first:
            row["life_years"], row["life_link"], row["life_cause"] = first.years, first.link, CAUSES.index(first.cause)
            row["remaining_years"] = self.remaining_years(first)
        row["has_failed_link"] = self.has_failed_link
        row["part_share"] = np.fmax.reduce([part.fatigue_share for part in self.line.parts], initial=np.nan)
        row["unrated_s"] = self.line.seconds - self.rests_on_s
        row["strength_share"] = self.strength_share
        connectors = (part.breaking_load_share for part in self.line.parts if part.part.kind == "connector")
        row["connector_share"] = np.fmax.reduce([np.nan, *connectors])
        row["has_unassessed_part"] = any(part.part.lacks for part in self.line.parts)
        row["has_inspection_conflict"] = bool(self.conflicts)
        return row


def evidence_of(site: Site, lines: list[LineResults], placements: list[Placement]) -> list[LineEvidence]:
    """For each line of one floater. A line that has readings must come with the usage of all its links."""
    readings = [readings_on(site, line, placements) for line in lines]
    scars = [expected_scars(site, line, own) for line, own in zip(lines, readings, strict=True)]
    spread = spread_of([one for own in readings for one in own], np.concatenate(scars))
    return [LineEvidence(*own, spread) for own in zip(readings, scars, strict=True)]


def line_lifetimes(site: Site, line: LineResults, evidence: LineEvidence, *, first_only: bool = False) -> LineLifetimes:
    """With `first_only`, fatigue lives that are longer than the first in wear are not worked out."""
    chain = None
    wear_years = fatigue_years = np.zeros(0)
    projected: list[Lifetime] = []
    if line.usage:
        chain = inspected_chain(site, line, line.usage, *evidence)
        projection = Projection(site, chain.usage, load_factor=line.load_factor)
        wear_years = chain.years_to_wear_allowance(site, projection)
        horizon = np.fmin.reduce(wear_years, initial=LONGEST_LIFE_YEARS) if first_only else LONGEST_LIFE_YEARS
        fatigue_years = projection.years_to_fatigue_allowance(float(horizon))
        projected += _of_chain(chain, projection, wear_years, fatigue_years)
    counted = [*line.parts, *[line.bending] * site.bending.enabled]
    parts = [_of_part(site, line, part) for part in counted if part]
    projected += [lifetime for lifetime in parts if not math.isnan(lifetime.years)]
    measured = [_of_reading(one) for one in evidence.readings if one.is_in_service]
    # The figures of a parted line mean nothing: its last minutes were counted at tensions that it never had.
    first = min([*measured, *projected * (not line.is_parted)], key=lambda lifetime: lifetime.years, default=None)
    is_whole = projected and not line.is_parted and not np.isnan(wear_years + fatigue_years).any()
    has_failed = any(one.reading and one.reading.has_failed for one in measured)
    if first and not (is_whole or has_failed) and first.years > max(site.limits.design_life_years, line.age_years):
        first = None
    if first and not first.part:  # Its projection passes through the finding, which is the better thing to tell of.
        failed = (one.reading for one in measured if one.link == first.link and one.reading and one.reading.has_failed)
        first = first._replace(reading=first.reading or next(failed, None))
    conflicts = list(conflicts_among(site, evidence.readings))
    if site.inspection.is_outdated and line.line.id == site.floaters[0].lines[0].id:
        conflicts.append(
            f"{site.inspection.file} has changed since it was read, and may hold worse. To count it, replay with "
            "--resume or restart the workers."
        )
    return LineLifetimes(line, evidence, chain, wear_years, fatigue_years, parts, measured, first, conflicts)


def _of_chain(chain: InspectedChain, projection: Projection, wear: Floats, fatigue: Floats) -> Iterator[Lifetime]:
    links = chain.usage.links["link"]
    if not np.isnan(wear).all():
        row = int(np.nanargmin(wear))
        years = min(wear[row], LONGEST_LIFE_YEARS)
        has_excess = chain.excess_mm[row] or chain.excess_mm_per_year[row]
        is_corroded = (
            has_excess and chain.allowance_used_mm(projection, years)[row] > 2 * projection.wear_depth_mm(years)[row]
        )
        yield Lifetime(float(wear[row]), "corrosion" if is_corroded else "wear", int(links[row]))
    if not np.isnan(fatigue).all():
        row = int(np.nanargmin(fatigue))
        yield Lifetime(float(fatigue[row]), "fatigue", int(links[row]))


def _of_part(site: Site, line: LineResults, part: PartResults) -> Lifetime:
    kind = part.part.kind
    years = part.years_to_allowance(site, line.load_factor)
    return Lifetime(float(years), kind if kind == "bending" else f"{kind}_fatigue", part.link, part)


def _of_reading(reading: Reading) -> Lifetime:
    years = reading.years_to_allowance
    link = reading.link or reading.placement.measurement.link or 0
    return Lifetime(years if years <= LONGEST_LIFE_YEARS else math.inf, reading.cause, link, reading=reading)
