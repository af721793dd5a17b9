"""A floater against its allowances, now and at the rate of the record.

The alerts, the reports and the design study all read this one assessment.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from moortwin._util.arrays import Floats, Table
from moortwin.links.life.projection import Projection
from moortwin.links.results import LinkResults, readings_of_all
from moortwin.links.usage import Usage
from moortwin.motion.records import YEAR_S
from moortwin.results.allowances import Allowances
from moortwin.results.condition import MinuteReadings, assessed_condition
from moortwin.results.floater import FloaterResults
from moortwin.results.lifetimes import LineLifetimes, evidence_of, line_lifetimes
from moortwin.results.line import LineResults, late_from_s
from moortwin.results.verdict import Grounds, judge
from moortwin.site.inspection_places import place_measurements
from moortwin.site.model import Site
from moortwin.statistics.life_forecast import LIFE
from moortwin.statistics.measured_tension import LOAD_CELL
from moortwin.statistics.record_standing import standing_of


@dataclass(frozen=True)
class Outlook:
    """Each link if the recorded conditions held, as wear and corrosion raise its stress."""

    sliding_m_per_year: Floats
    damage_per_year: Floats
    """As counted so far."""
    years_to_wear_allowance: Floats
    """From the mooring's installation. Infinite past 1,000 years; NaN if the record is too short to say."""
    years_to_fatigue_allowance: Floats

    @property
    def life_years(self) -> Floats:
        """Until either allowance is used up."""
        return np.fmin(self.years_to_wear_allowance, self.years_to_fatigue_allowance)


@dataclass(frozen=True)
class LineAssessment:
    """The links of one line. A share of 1 is an allowance used up."""

    floater_id: str
    line: LineResults
    links: LinkResults
    wear_allowance_mm: Floats
    wear_share: Floats
    fatigue_share: Floats
    outlook: Outlook | None
    """None if no time has been assessed."""
    estimated_years: float = np.nan
    """Until the top link's fatigue allowance is used up, with what a quasi-static line misses."""

    @property
    def wear_share_below_fairlead(self) -> Floats:
        """NaN for the links that the hull holds."""
        return np.where(self.links.link > self.line.held_joints, self.wear_share, np.nan)


@dataclass(frozen=True)
class FloaterAssessment:
    """A floater's results, and how they stand against its allowances."""

    results: FloaterResults
    lines: dict[str, LineAssessment]
    """Those that have chain, by id."""

    @cached_property
    def lifetimes(self) -> list[LineLifetimes]:
        """Of every line."""
        site, lines = self.results.site, self.results.lines
        evidence = evidence_of(site, lines, place_measurements(site))
        return [line_lifetimes(site, *own) for own in zip(lines, evidence, strict=True)]

    @cached_property
    def grounds(self) -> Grounds:
        """Of the verdict, at the one moment that ends the campaign."""
        results = self.results
        standing = standing_of(results.record_totals, results.offset_max_m, results.months_s, results.stuck_share)
        if results.record_counts.outside:
            standing["coverage"] = results.record_counts.coverage
        return Grounds(results.site, self.condition[None], standing)

    @cached_property
    def verdict(self) -> Table:
        """Its `VERDICT`."""
        row: Table = judge(self.grounds)[0]
        return row

    @cached_property
    def condition(self) -> Table:
        """A `CONDITION` for every line, as the live service has one each minute."""
        lines = self.results.lines
        readings = MinuteReadings.unknown(
            1, len(lines), max((len(one.links.link) for one in self.lines.values()), default=0)
        )
        for number, line in enumerate(lines):
            _read(self.lifetimes[number], self.lines.get(line.line.id), readings.part(slice(1), number))
        return np.asarray(assessed_condition(self.results.site, readings)[0])


def assess_floater(floater: FloaterResults) -> FloaterAssessment:
    """Set each line's links against their allowances, and project their lives."""
    lines = {
        line.line.id: _assess_line(floater.site, floater.floater.id, line, line.links, line.usage)
        for line in floater.lines
        if line.links and line.usage
    }
    return FloaterAssessment(floater, lines)


def _assess_line(site: Site, floater_id: str, line: LineResults, links: LinkResults, usage: Usage) -> LineAssessment:
    outlook = None
    if line.seconds:
        projection = Projection(site, usage)
        seconds = usage.links["seconds"].sum(axis=1)
        years = np.where(seconds > 0, seconds / YEAR_S, np.nan)
        lives = projection.years_to_wear_allowance(), projection.years_to_fatigue_allowance()
        outlook = Outlook(usage.links["slid"].max(axis=1) / years, usage.links["damage"] / years, *lives)
    estimated_years = np.nan
    if line.dynamics and line.estimated_damage:
        top = Projection(site, usage, np.zeros(1, np.int64), load_factor=line.dynamics.damage_ratio)
        estimated_years = top.years_to_fatigue_allowance()[0]
    allowances = Allowances.of(site, links.diameter_mm)
    shares = allowances.wear_share(links.wear_depth_mm), allowances.fatigue_share(links.damage)
    return LineAssessment(floater_id, line, links, allowances.wear_mm, *shares, outlook, estimated_years)


def _read(lifetimes: LineLifetimes, chain: LineAssessment | None, readings: MinuteReadings) -> None:
    """Fill in one line's readings, as `LineTwin` does each minute."""
    line = lifetimes.line
    condition = readings.condition
    condition[list(LIFE.names or ())] = lifetimes.as_row()
    condition[list(LOAD_CELL.names or ())] = line.load_cell
    condition["peak_share"] = line.utilisation
    for name in ("parted_s", "shapeless_samples", "is_parted", "is_suspected"):
        condition[name] = getattr(line, name)
    condition["assessed_s"] = line.seconds
    condition["late_maintenance_s"] = late_from_s(line.maintenance)
    if line.dynamics:
        condition["damage_ratio"] = line.dynamics.damage_ratio
        condition["samples_nearly_slack"] = line.dynamics.samples_nearly_slack
    if line.links and line.held_joints:
        readings.top_damage[:] = line.links.damage[0]
    if chain:
        readings.links[:, : len(chain.links.link)] = readings_of_all(chain.links, line.held_joints)
    if chain and line.maintenance:
        condition["seconds_since_maintenance"] = line.seconds_behind_rates
