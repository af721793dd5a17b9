"""Links against their allowances, now and at the rate of the record."""

from dataclasses import dataclass

import numpy as np

from moortwin.arrays import Floats
from moortwin.links.segment import LinkResults
from moortwin.links.wear import extrapolated_volume, scar_depth
from moortwin.site.model import Site
from moortwin.twin.engine import FloaterResults
from moortwin.twin.line import LineResults

YEAR_S = 365.25 * 86_400


@dataclass(frozen=True)
class Outlook:
    """Each link if the recorded conditions held. The SCF is held as it is, and there is no new corrosion."""

    sliding_m_per_year: Floats
    damage_per_year: Floats
    design_life_wear_depth_mm: Floats
    design_life_wear_share: Floats
    design_life_fatigue_share: Floats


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

    def place(self, index: int) -> str:
        """Words that name a link."""
        return f"link {self.links.link[index]} of line {self.floater_id}/{self.line.line.id}"


def assess(floater: FloaterResults) -> dict[str, Assessment]:
    """The assessment of each line that has chain, by its id."""
    return {
        line.line.id: _assess_line(floater.site, floater.floater.id, line, line.links)
        for line in floater.lines
        if line.links is not None
    }


def _assess_line(site: Site, floater_id: str, line: LineResults, links: LinkResults) -> Assessment:
    limits, outlook = site.limits, None
    allowance = np.array([limits.wear_allowance(diameter) for diameter in links.diameter_mm.tolist()])
    if line.seconds:
        years = line.seconds / YEAR_S
        lives = max(limits.design_life_years / years, 1.0)
        volume = extrapolated_volume(site.wear, links.sliding_m, links.wear_volume_mm3, lives)
        depth = scar_depth(volume, links.diameter_mm)
        fatigue = links.damage * lives * limits.fatigue_safety_factor
        outlook = Outlook(links.sliding_m / years, links.damage / years, depth, depth / allowance, fatigue)
    wear_share, fatigue_share = links.wear_depth_mm / allowance, links.damage * limits.fatigue_safety_factor
    return Assessment(floater_id, line, links, allowance, wear_share, fatigue_share, outlook)
