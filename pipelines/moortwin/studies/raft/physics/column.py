"""The shape, steel and hydrostatics of one column."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from moortwin._util.arrays import Floats

Size = TypeVar("Size", float, Floats)


class Lump(NamedTuple):
    """A mass in kg, spread evenly between two heights in m."""

    mass: float
    bottom: float
    top: float


@dataclass(frozen=True)
class Shape(Generic[Size]):
    """A waist from `top` above the water down to `footing_depth`, then a footing down to `draught`; all in m.

    A plain column has equal radii, and its footing depth is the draught. With arrays, it is a family of shapes.
    """

    radius: Size
    footing_radius: Size
    footing_depth: Size
    wall: Size
    footing_wall: Size
    draught: float
    top: float

    @property
    def volume(self) -> Size:
        """Displaced, m3."""
        footing = self.footing_radius**2 * (self.draught - self.footing_depth)
        return math.pi * (self.radius**2 * self.footing_depth + footing)

    @property
    def plates(self) -> tuple[Size, Size, Size, Size, Size]:
        """The volumes of steel, m3: the lid, the waist's wall, and the footing's roof, wall and floor."""
        waist = math.pi * self.radius * self.wall
        footing = math.pi * self.footing_radius * self.footing_wall
        return (
            waist * self.radius,
            2 * waist * (self.top + self.footing_depth),
            math.pi * self.footing_wall * (self.footing_radius**2 - self.radius**2),
            2 * footing * (self.draught - self.footing_depth),
            footing * self.footing_radius,
        )

    def capacity(self, water_density: float, steel_density: float) -> Size:
        """The mass that it floats beside its own, kg."""
        return water_density * self.volume - steel_density * sum(self.plates)


Column = Shape[float]


def is_footed(column: Column) -> bool:
    """Whether it widens under water."""
    return column.footing_radius > column.radius


def steel_lumps(column: Column, density: float) -> list[Lump]:
    """Where its steel is."""
    top, step, keel = column.top, -column.footing_depth, -column.draught
    places = [(top, top), (step, top), (step, step), (keel, step), (keel, keel)]
    return [Lump(density * volume, *place) for volume, place in zip(column.plates, places, strict=True)]


def water_lumps(column: Column, density: float) -> list[Lump]:
    """The water that the waist and the footing displace."""
    step, keel = -column.footing_depth, -column.draught
    return [
        Lump(density * math.pi * column.radius**2 * -step, step, 0.0),
        Lump(density * math.pi * column.footing_radius**2 * (step - keel), keel, step),
    ]


def moments(lumps: Iterable[Lump], below: float = math.inf) -> tuple[float, float, float]:
    """The mass that lies under a height, and its first and second moments about still water."""
    total = first = second = 0.0
    for mass, bottom, top in lumps:
        if bottom >= below:
            continue
        end = min(top, below)
        part = mass * (end - bottom) / (top - bottom) if end < top else mass
        total += part
        first += part * (bottom + end) / 2
        second += part * (bottom**2 + bottom * end + end**2) / 3
    return total, first, second


def grid_metacentric_height(column: Column, lumps: Iterable[Lump], spread: float) -> float:
    """Of a rigid raft whose columns each carry `lumps`, m. `spread` is their mean square distance from the axis, m2."""
    volume, volume_moment, _ = moments(water_lumps(column, 1.0))
    mass, mass_moment, _ = moments(lumps)
    waterplane_inertia = math.pi * column.radius**2 * (column.radius**2 / 4 + spread)
    return (volume_moment + waterplane_inertia) / volume - mass_moment / mass


def line_spread(count: int, spacing: float) -> float:
    """The mean square distance of evenly spaced points from their centre, m2."""
    return (count**2 - 1) * spacing**2 / 12


def tube_section(radius: float, wall: float) -> tuple[float, float]:
    """The area (m2) and second moment (m4) of an annulus with an outer radius."""
    inner = radius - wall
    return math.pi * (radius**2 - inner**2), math.pi * (radius**4 - inner**4) / 4
