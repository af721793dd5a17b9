"""Links against their allowances, now and at the rate of the record."""

from dataclasses import dataclass

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.links.life.projection import Projection
from moortwin.links.results import LinkResults
from moortwin.links.usage import Usage
from moortwin.motion.records import YEAR_S
from moortwin.results.floater import FloaterResults
from moortwin.results.line import LineResults
from moortwin.site.model import Site


@dataclass(frozen=True)
class Outlook:
    """Each link if the recorded conditions held, as wear and corrosion raise its stress."""

    sliding_m_per_year: Floats
    damage_per_year: Floats
    """As counted so far."""
    years_to_wear_allowance: Floats
    """From the mooring's installation. Infinite past 1,000 years; NaN if the record is too short to say."""
    years_to_fatigue_allowance: Floats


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


def assess(floater: FloaterResults) -> dict[str, LineAssessment]:
    """The assessment of each line that has chain, by its id."""
    return {
        line.line.id: _assess_line(floater.site, floater.floater.id, line, line.links, line.usage)
        for line in floater.lines
        if line.links and line.usage
    }


def _assess_line(site: Site, floater_id: str, line: LineResults, links: LinkResults, usage: Usage) -> LineAssessment:
    allowance = np.array([site.limits.wear_allowance(diameter) for diameter in links.diameter_mm.tolist()])
    outlook, estimated_years = None, np.nan
    if line.seconds:
        projection, seconds = Projection(site, usage), usage.links["seconds"].sum(axis=1)
        years = np.where(seconds > 0, seconds / YEAR_S, np.nan)
        lives = projection.years_to_wear_allowance(), projection.years_to_fatigue_allowance()
        outlook = Outlook(usage.links["slid"].max(axis=1) / years, usage.links["damage"] / years, *lives)
    if line.dynamics and line.estimated_damage:
        top = Projection(site, usage, np.zeros(1, np.int64), load_factor=line.dynamics.damage_ratio)
        estimated_years = top.years_to_fatigue_allowance()[0]
    shares = links.wear_depth_mm / allowance, links.damage * site.limits.fatigue_safety_factor
    return LineAssessment(floater_id, line, links, allowance, *shares, outlook, estimated_years)
