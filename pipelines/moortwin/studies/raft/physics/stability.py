"""Endo et al.'s first sizing and initial stability of a rigid deck on plain legs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.studies.raft.physics.roots import crossings

Values = float | Floats
DEEPEST = 2000.0
"""The greatest draught that is searched, m."""


@dataclass(frozen=True)
class Legs:
    """One leg, five at the centre and corners of a square of side `spacing`, or a square grid.

    The draught, ballast or waist ratio may be an array. `steel_centre` is a share of the draught, up from the keel.
    """

    count: int
    spacing: float
    deck_mass: float
    deck_height: float
    draught: Values
    wall: float
    water_density: float
    steel_density: float
    ballast: Values = 0.0
    waist_ratio: Values = 1.0
    steel_centre: float = 0.5

    @property
    def least_draught(self) -> float:
        """At this draught a leg of any radius floats only its own end plates, m."""
        return 2 * self.wall * self.steel_density / self.water_density

    @property
    def reach(self) -> float:
        """From the centre to a corner leg, m."""
        return self.spacing / math.sqrt(2) * (1 if self.count == 5 else math.isqrt(self.count) - 1)

    @property
    def radius(self) -> Floats:
        """At which the legs float the deck, the ballast and themselves, m. NaN if none does, or if they would touch."""
        net_draught = np.where(self.draught > self.least_draught, self.draught - self.least_draught, np.nan)
        half_linear = self.least_draught * self.draught / (2 * net_draught)
        load = (self.deck_mass + self.ballast) / (self.count * self.water_density * np.pi * net_draught)
        radius = half_linear + np.sqrt(half_linear**2 + load)
        nearest = {1: np.inf, 5: self.reach}.get(self.count, self.spacing)
        return np.where(2 * radius < nearest, radius, np.nan)

    @property
    def steel_mass(self) -> Floats:
        """Of all legs, each a tube as long as the draught with two end plates, kg."""
        return self.count * self.steel_density * self.wall * 2 * np.pi * self.radius * (self.draught + self.radius)

    def centre_of_gravity(self, share_of_legs: float = 1.0) -> Floats:
        """Above the keel, m."""
        steel, ballast = share_of_legs * self.steel_mass, share_of_legs * self.ballast
        moment = self.deck_mass * (self.draught + self.deck_height) + steel * self.steel_centre * self.draught
        return moment / (self.deck_mass + steel + ballast)


@dataclass(frozen=True)
class LostLeg:
    """Five legs less a corner. It survives if the heel is under the limit, where the deck's edge is awash.

    Lengths are in m. The heel is by initial stability, so a large one only means capsize, and it is NaN if the
    metacentric height is not positive.
    """

    sinkage: Floats
    metacentric_height: Floats
    heel: Floats
    limit: Floats


def metacentric_height(legs: Legs) -> Floats:
    """Intact, m. The waist narrows the waterplane and leaves the volume as it is."""
    spread = legs.spacing**2 * (1 / 5 if legs.count == 5 else (legs.count - 1) / 12)
    inertia = legs.waist_ratio**4 * legs.radius**2 / 4 + legs.waist_ratio**2 * spread
    return legs.draught / 2 + inertia / legs.draught - legs.centre_of_gravity()


def lose_corner(legs: Legs, *, as_published: bool = False) -> LostLeg:
    """One of five legs is gone, with its steel and ballast.

    The centre of buoyancy then moves a quarter of the reach away from the gap, and the centre of gravity much less.
    Endo et al. heel the raft by the shift of gravity alone, and do not let a waist add to the sinkage.
    """
    reach, waist, draught = legs.reach, legs.waist_ratio, legs.draught
    lost_mass = (legs.steel_mass + legs.ballast) / 5
    gravity_shift = lost_mass * reach / (legs.deck_mass + 4 * lost_mass)
    lever = reach / 4 - gravity_shift
    gain = draught / 4 - lost_mass / (4 * np.pi * legs.radius**2 * legs.water_density)  # Volume over a leg's section.
    sinkage = gain if as_published else gain / waist**2
    buoyancy_centre = (draught**2 / 2 + gain * (draught + sinkage / 2)) / (draught + gain)
    inertia = waist**4 * legs.radius**2 + waist**2 * (0.75 * reach**2 + (4 * lever**2 if as_published else 0))
    height = buoyancy_centre + inertia / (4 * (draught + gain)) - legs.centre_of_gravity(4 / 5)
    heel = np.where(height > 0, np.arctan2(gravity_shift if as_published else lever, height), np.nan)
    return LostLeg(sinkage, height, heel, np.arctan((sinkage if as_published else legs.deck_height - sinkage) / reach))


Height = Callable[[Legs], Floats]


def limiting_draughts(legs: Legs) -> list[float]:
    """Where the metacentric height is zero, m, with the legs sized anew for each."""
    grid = legs.least_draught + np.geomspace(0.01, DEEPEST, 600)
    return crossings(lambda draught: metacentric_height(replace(legs, draught=draught)), grid)


def limiting_ballasts(legs: Legs) -> list[float]:
    """Where the metacentric height is zero, kg, up to a thousand times the deck's mass."""
    grid = np.append(0, legs.deck_mass * np.geomspace(1e-4, 1e3, 400))
    return crossings(lambda ballast: metacentric_height(replace(legs, ballast=ballast)), grid)


def limiting_waist(legs: Legs, height: Height = metacentric_height) -> float | None:
    """The ratio, up to 2, that a waist must exceed for a positive metacentric height. None if there is no such edge."""
    found = crossings(lambda ratio: height(replace(legs, waist_ratio=ratio)), np.geomspace(0.01, 2, 200))
    return found[-1] if found and height(replace(legs, waist_ratio=2.0)) > 0 else None
