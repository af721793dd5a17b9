"""How much wear and damage chain is allowed, and how long that lasts."""

import numpy as np

from moortwin.arrays import Floats
from moortwin.links.wear import repeats_to_reach, scar_volume
from moortwin.site.model import Site

YEAR_S = 365.25 * 86_400
SHORTEST_FOR_OUTLOOK_S = 1800.0
"""A shorter record does not hold even one sea state's slow drift, so no life is drawn from it."""


class Allowances:
    """Those of a row of links, given their diameters in mm. The last axis of all arrays is that row."""

    def __init__(self, site: Site, diameter_mm: Floats) -> None:
        self._wear, self._safety_factor = site.wear, site.limits.fatigue_safety_factor
        self.depth_mm, self._volume = np.empty(len(diameter_mm)), np.empty(len(diameter_mm))
        for diameter in np.unique(diameter_mm).tolist():
            depth = min(site.limits.wear_allowance(diameter), diameter)
            self.depth_mm[diameter_mm == diameter] = depth
            self._volume[diameter_mm == diameter] = scar_volume(depth, diameter)

    def fatigue_share(self, damage: Floats) -> Floats:
        """The share of the allowed damage that is used."""
        return damage * self._safety_factor

    def years(self, seconds: float | Floats, sliding: Floats, volume: Floats, damage: Floats) -> tuple[Floats, Floats]:
        """Years from the first record to the wear allowance and to the fatigue allowance, at the rate of `seconds`.

        Infinite for a link that takes no harm; NaN if the record is too short to say.
        """
        period = np.where(seconds >= SHORTEST_FOR_OUTLOOK_S, seconds / YEAR_S, np.nan)
        repeats = repeats_to_reach(self._wear, sliding, volume, self._volume)
        with np.errstate(divide="ignore", over="ignore"):
            return period * repeats, period / self.fatigue_share(damage)
