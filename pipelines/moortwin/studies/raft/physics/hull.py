"""Finding the radius that floats a load, and the footing that cancels the vertical wave force."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.studies.raft.physics.column import Column, Shape
from moortwin.studies.raft.physics.roots import crossings
from moortwin.studies.raft.physics.wave_loads import force_factor

_FIRST_PEAK = 2.4048
"""The product of wave number and radius at which the pressure force on a disc is greatest."""
_HAIR = 1e-9


@dataclass(frozen=True)
class Yard:
    """What all candidates for a column share. Lengths are in m, and the `load` that each must float in kg.

    A wall that is not given is the radius over the first `slenderness`, or over the second from `large_radius` up.
    """

    load: float
    draught: float
    top: float
    widest: float
    water_density: float
    steel_density: float
    slenderness: tuple[float, float]
    large_radius: float
    wall: float | None = None
    footing_wall: float | None = None

    def shapes(self, radius: Floats, footing_radius: Floats, footing_depth: Floats) -> Shape[Floats]:
        """Candidates, with their walls."""
        wall = self._wall(radius, self.wall)
        footing_wall = np.where(footing_radius > radius, self._wall(footing_radius, self.footing_wall), wall)
        return Shape(radius, footing_radius, footing_depth, wall, footing_wall, self.draught, self.top)

    def column(self, radius: float, footing_radius: float, footing_depth: float) -> Column:
        """One candidate."""
        shape = self.shapes(np.array(radius), np.array(footing_radius), np.array(footing_depth))
        walls = float(shape.wall), float(shape.footing_wall)
        return Shape(radius, footing_radius, footing_depth, *walls, self.draught, self.top)

    def spare(self, radius: Floats, footing_radius: Floats, footing_depth: Floats) -> Floats:
        """Buoyancy less steel and load, kg."""
        shapes = self.shapes(radius, footing_radius, footing_depth)
        return shapes.capacity(self.water_density, self.steel_density) - self.load

    def _wall(self, radius: Floats, given: float | None) -> Floats:
        return (
            np.full_like(radius, given) if given else radius / np.where(radius < self.large_radius, *self.slenderness)
        )


def size_in_proportion(yard: Yard, waist_ratio: float, footing_depth: float) -> Column | None:
    """The narrowest column that floats, with its waist a share of its footing: 1 for a plain column."""
    depth = np.array(footing_depth)
    radius = _least_afloat(lambda trial: yard.spare(waist_ratio * trial, trial, depth), 1e-3, yard.widest)
    return None if radius is None else yard.column(waist_ratio * radius, radius, footing_depth)


def size_footing(yard: Yard, radius: float, footing_depth: float) -> Column | None:
    """The narrowest footing that floats a waist. None if none does, or if the waist floats without."""
    waist, depth = np.array(radius), np.array(footing_depth)
    footing = _least_afloat(lambda trial: yard.spare(waist, trial, depth), radius * (1 + _HAIR), yard.widest)
    return None if footing is None else yard.column(radius, footing, footing_depth)


def _least_afloat(spare: Callable[[Floats], Floats], least: float, most: float) -> float | None:
    if least >= most or spare(np.array(least)) >= 0:
        return None
    found = crossings(spare, np.geomspace(least, most, 400))
    return found[0] * (1 + _HAIR) if found else None  # The hair settles which side of a step in the walls it is on.


def wave_free_columns(yard: Yard, radius: float, wavelength: float) -> list[Column]:
    """Every column on a waist that just floats and has no vertical force at a wavelength: none, one or two, as a rule.

    The force fixes the footing's depth for each of its radii, which leaves one equation to solve.
    """
    wave_number = 2 * np.pi / wavelength
    waist = np.array(radius)
    room = min(yard.widest, _FIRST_PEAK / wave_number) - radius
    if room <= 1e-4 * radius:
        return []

    def depth(footing: Floats) -> Floats:
        share = radius**2 * force_factor(wave_number * waist) / (footing**2 * force_factor(wave_number * footing))
        return yard.draught + np.log1p(-share) / wave_number

    def spare(footing: Floats) -> Floats:
        return yard.spare(waist, footing, depth(footing))

    grid = radius + np.union1d(np.geomspace(1e-5 * radius, room, 120), np.linspace(0, room, 120)[1:])
    if grid[0] < yard.large_radius * (1 - _HAIR) and yard.large_radius < grid[-1]:
        grid = np.union1d(grid, [yard.large_radius * (1 - _HAIR), yard.large_radius])
    columns = [yard.column(radius, root, float(depth(np.array(root)))) for root in crossings(spare, grid)]
    submerged = (column for column in columns if column.footing_depth > 0)
    # The balance also changes sign where the rule for walls steps, and that is no root.
    tolerance = 1e-6 * yard.water_density
    return [column for column in submerged if abs(spare(np.array(column.footing_radius))) < tolerance * column.volume]


def wave_free_family(yard: Yard, wavelength: float, least_depth: float) -> list[Column]:
    """Wave-free columns over all waists, sampled ever more closely around the `smallest`."""
    family: list[Column] = []
    waists = np.geomspace(yard.widest / 500, yard.widest, 100)
    for _ in range(3):
        family += [column for waist in waists for column in wave_free_columns(yard, float(waist), wavelength)]
        if (best := smallest(family, least_depth)) is None:
            break
        step = 1.5 * np.log(waists[1] / waists[0])
        waists = best.radius * np.exp(np.linspace(-step, step, 30))
    return family


def smallest(columns: list[Column], least_depth: float) -> Column | None:
    """The least volume among those whose footing is at least so deep, m."""
    deep_enough = [column for column in columns if column.footing_depth >= least_depth]
    return min(deep_enough, key=lambda column: column.volume, default=None)
