"""A sea as a sum of plane waves, and its reflections from straight walls."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from moortwin._util.arrays import Flags, Floats
from moortwin.sea.synthesis import Complexes

_ASIDE = 1e-6 * np.exp(1j)
"""In m. Rays start this far from their point, so that none runs exactly into a corner and counts twice, or never."""


@dataclass(frozen=True)
class Waves:
    """Plane waves whose elevation is the sum of Re(amplitude exp(i (w t - k . position))).

    `amplitude` is in m, `number` in rad/m, and `heading`, the direction of travel from +x, in radians.
    Points of the plane are written x + iy, in m.
    """

    amplitude: Complexes
    number: Floats
    heading: Floats

    def lag(self, point: complex) -> Floats:
        """How far each wave's phase at a point is behind that at the origin, in radians."""
        return np.asarray(self.number * (point * np.exp(-1j * self.heading)).real)

    def elevation(self, point: complex) -> Complexes:
        """The complex amplitude of each wave at a point."""
        return np.asarray(self.amplitude * np.exp(-1j * self.lag(point)))


@dataclass(frozen=True)
class Mirror:
    """A straight wall. Either face returns the share `reflection` of a wave's height, later by `phase_lag` radians."""

    start: complex
    end: complex
    reflection: float
    phase_lag: float = 0.0

    def image(self, waves: Waves) -> Waves:
        """The waves as an endless wall would return them."""
        turned = Waves(waves.amplitude, waves.number, 2 * np.angle(self.end - self.start) - waves.heading)
        lag = waves.lag(self.start) - turned.lag(self.start) + self.phase_lag
        return Waves(self.reflection * waves.amplitude * np.exp(-1j * lag), turned.number, turned.heading)

    def distance(self, points: Complexes, directions: Complexes) -> Floats:
        """How far each ray runs from its point, along its unit direction, to the wall. Infinite if it misses."""
        start, end = ((corner - points) / directions for corner in (self.start, self.end))
        across = start.imag * end.imag < 0
        distance = (start.conj() * end).imag / np.where(across, (end - start).imag, 1.0)
        return np.where(across & (distance > 0), distance, np.inf)


def reaching(point: complex, waves: Waves, walls: Sequence[Mirror]) -> list[Waves]:
    """The waves, and those of their first and second reflections that pass through a point.

    A reflection counts if its ray, traced back from the point, meets its walls before any other. This is ray optics:
    the ends of a wall diffract nothing, and no wall shelters the point from the sea.
    """
    found = [waves]
    for path in (*permutations(range(len(walls)), 1), *permutations(range(len(walls)), 2)):
        legs = [waves]
        for index in path:
            legs.append(walls[index].image(legs[-1]))
        if (arrives := _follows(point, path, legs[1:], walls)).any():
            found.append(Waves(arrives * legs[-1].amplitude, waves.number, legs[-1].heading))
    return found


def _follows(point: complex, path: Sequence[int], legs: Sequence[Waves], walls: Sequence[Mirror]) -> Flags:
    """`legs` are the waves that leave each wall of the path."""
    points = np.full(legs[0].heading.shape, point + _ASIDE)
    follows = np.ones(points.shape, dtype=bool)
    last = None
    for index, leg in zip(reversed(path), reversed(legs), strict=True):
        backwards = -np.exp(1j * leg.heading)
        distances = {other: wall.distance(points, backwards) for other, wall in enumerate(walls) if other != last}
        follows &= np.isfinite(distances[index]) & (distances[index] == np.min(list(distances.values()), axis=0))
        points = points + np.where(follows, distances[index], 0) * backwards
        last = index
    return follows
