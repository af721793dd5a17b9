"""Links against their allowances, now and at the rate of the record."""

from dataclasses import dataclass

import numpy as np

from moortwin.arrays import Floats
from moortwin.links.segment import LinkResults
from moortwin.links.wear import repeats_to_reach, scar_volume
from moortwin.site.model import Site
from moortwin.twin.engine import FloaterResults
from moortwin.twin.line import LineResults

YEAR_S = 365.25 * 86_400
SHORTEST_FOR_OUTLOOK_S = 1800.0
"""A shorter record does not hold even one sea state's slow drift, so no life is drawn from it."""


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


def assess(floater: FloaterResults) -> dict[str, Assessment]:
    """The assessment of each line that has chain, by its id."""
    return {
        line.line.id: _assess_line(floater.site, floater.floater.id, line, line.links)
        for line in floater.lines
        if line.links is not None
    }


def _assess_line(site: Site, floater_id: str, line: LineResults, links: LinkResults) -> Assessment:
    allowance, allowed_volume, outlook = np.empty(len(links.link)), np.empty(len(links.link)), None
    for diameter in np.unique(links.diameter_mm).tolist():
        depth = min(site.limits.wear_allowance(diameter), diameter)
        allowance[links.diameter_mm == diameter] = depth
        allowed_volume[links.diameter_mm == diameter] = scar_volume(depth, diameter)
    fatigue_share = links.damage * site.limits.fatigue_safety_factor
    if line.seconds:
        years = line.seconds / YEAR_S
        period = years if line.seconds >= SHORTEST_FOR_OUTLOOK_S else np.nan
        wear_repeats = repeats_to_reach(site.wear, links.sliding_m, links.wear_volume_mm3, allowed_volume)
        with np.errstate(divide="ignore", over="ignore"):
            outlook = Outlook(
                links.sliding_m / years, links.damage / years, period * wear_repeats, period / fatigue_share
            )
    return Assessment(floater_id, line, links, allowance, links.wear_depth_mm / allowance, fatigue_share, outlook)
