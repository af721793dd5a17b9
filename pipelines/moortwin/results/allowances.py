"""What links may use up, and how much of it they have. Every share of an allowance is worked out here."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from moortwin._util.arrays import Floats, Table
from moortwin.site.model import Site


@dataclass(frozen=True)
class Allowances:
    """Of some links. A share of 1 is an allowance used up."""

    wear_mm: Floats
    """The depth that each one's scar may reach."""
    fatigue_safety_factor: float
    scf_table_depth_mm: float
    """Where the table of stress concentration factors ends."""
    bending_safety_factor: float = 10.0

    @classmethod
    def of(cls, site: Site, diameter_mm: Floats) -> Self:
        """For links of these diameters, in an array of any shape."""
        wear_mm = np.full(diameter_mm.shape, np.nan)
        for diameter in np.unique(diameter_mm).tolist():
            wear_mm[diameter_mm == diameter] = site.limits.wear_allowance(diameter)
        return cls(
            wear_mm, site.limits.fatigue_safety_factor, site.fatigue.scf_table[-1][0], site.bending.safety_factor
        )

    def wear_share(self, depth_mm: Floats) -> Floats:
        """Of a scar on each link."""
        return depth_mm / self.wear_mm

    def fatigue_share(self, damage: ArrayLike) -> Floats:
        """Of any Miner's sums."""
        return np.asarray(np.multiply(damage, self.fatigue_safety_factor))

    def shares(self, readings: Table) -> dict[str, Floats]:
        """Of a `LINK_READING` for each link, by the names of `CONDITION`. NaN is a share that does not apply."""
        return {
            "wear_share": self.wear_share(readings["wear_depth_mm"]),
            "below_fairlead_share": self.wear_share(readings["free_wear_depth_mm"]),
            "fatigue_share": self.fatigue_share(readings["damage"]),
            "bending_share": self.bending_safety_factor * readings["damage_with_bending"],
            "scf_table_share": readings["scf_table_depth_mm"] / self.scf_table_depth_mm,
        }
