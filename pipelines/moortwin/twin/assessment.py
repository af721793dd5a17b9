"""Links against their allowances, now and at the rate of the record."""

from dataclasses import dataclass

import numpy as np

from moortwin.arrays import Floats
from moortwin.links.segment import LinkResults
from moortwin.site.model import Site
from moortwin.twin.allowances import YEAR_S, Allowances
from moortwin.twin.engine import FloaterResults
from moortwin.twin.line import LineResults


@dataclass(frozen=True)
class Outlook:
    """Each link if the recorded conditions held. The SCF is held as it is, and there is no new corrosion."""

    sliding_m_per_year: Floats
    damage_per_year: Floats
    years_to_wear_allowance: Floats
    """From the first record. Infinite for a link that takes no harm; NaN if the record is too short to say."""
    years_to_fatigue_allowance: Floats


@dataclass(frozen=True)
class Assessment:
    """The links of one line. A share of 1 is an allowance used up."""

    floater_id: str
    line: LineResults
    links: LinkResults
    wear_allowance_mm: Floats
    wear_share: Floats
    fatigue_share: Floats
    outlook: Outlook | None
    """None if no time has been assessed."""

    @property
    def wear_share_below_fairlead(self) -> Floats:
        """NaN for the links that the hull holds."""
        return np.where(self.links.link > self.line.held_joints, self.wear_share, np.nan)


def assess(floater: FloaterResults) -> dict[str, Assessment]:
    """The assessment of each line that has chain, by its id."""
    return {
        line.line.id: _assess_line(floater.site, floater.floater.id, line, line.links)
        for line in floater.lines
        if line.links is not None
    }


def _assess_line(site: Site, floater_id: str, line: LineResults, links: LinkResults) -> Assessment:
    allowances, outlook = Allowances(site, links.diameter_mm), None
    if years := line.seconds / YEAR_S:
        lives = allowances.years(line.seconds, links.sliding_m, links.wear_volume_mm3, links.damage)
        outlook = Outlook(links.sliding_m / years, links.damage / years, *lives)
    shares = links.wear_depth_mm / allowances.depth_mm, allowances.fatigue_share(links.damage)
    return Assessment(floater_id, line, links, allowances.depth_mm, *shares, outlook)
