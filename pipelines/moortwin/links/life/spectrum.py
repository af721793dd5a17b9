"""The damage of a stored histogram on any S-N curve, with every range multiplied by any factor.

A bin holds a count and a sum of cubes, which is all that a slope of 3 needs. For other slopes its cycles are put at two
ranges with that mean cube and the variance of an even spread. That is good to 0.2% for the ranges of an irregular sea,
and up to 2.5% too high if all cycles are alike.
"""

import math

import numpy as np

from moortwin._numba.compiled import inlined
from moortwin._util.arrays import Floats
from moortwin.links.fatigue import COUNT, CUBES, RANGE_EDGES, Curve, PowerLaw, is_cubic, power_damage

_CUBED_EDGES = np.append(RANGE_EDGES, RANGE_EDGES[-1]) ** 3
_RANGE, _UNDER, _FROM = range(3)


def new_sums() -> Floats:
    """Room for `gather`."""
    return np.empty((3, 2 * len(RANGE_EDGES) + 1))


@inlined
def _add(curve: Curve, sums: Floats, filled: int, count: float, cube: float) -> int:
    size = np.cbrt(cube)
    sums[_RANGE, filled] = size
    sums[_FROM, filled] = count * power_damage(curve.first, size)
    sums[_UNDER, filled + 1] = sums[_UNDER, filled] + count * power_damage(curve.beyond_knee, size)
    return filled + 1


@inlined
def gather(curve: Curve, histogram: Floats, link: int, sums: Floats) -> int:
    """Sum up one link of a histogram [bin, COUNT or CUBES, link] for `damage_times`. Returns how many ranges it has.

    Beside each range, in rising order, go the damage of all under it on the curve's second branch, and of all from it
    up on the first.
    """
    filled = 0
    sums[_UNDER, 0] = 0.0
    if is_cubic(curve):
        filled = _add(curve, sums, filled, 1.0, histogram[:, CUBES, link].sum())
    else:
        for index in range(len(histogram)):
            count = histogram[index, COUNT, link]
            if count > 0.0:
                cube = histogram[index, CUBES, link] / count
                below, above = max(cube - _CUBED_EDGES[index], 0.0), max(_CUBED_EDGES[index + 1] - cube, 0.0)
                spread = min(math.sqrt(below * above / 3), below, above)
                filled = _add(curve, sums, filled, 0.5 * count, cube - spread)
                filled = _add(curve, sums, filled, 0.5 * count, cube + spread)
    sums[_FROM, filled] = 0.0
    for index in range(filled - 1, -1, -1):
        sums[_FROM, index] += sums[_FROM, index + 1]
    return filled


@inlined
def damage_times(curve: Curve, sums: Floats, filled: int, factor: float) -> float:
    """The damage of the gathered cycles with each range multiplied by a factor."""
    under = 0
    while under < filled and sums[_RANGE, under] * factor < curve.knee_stress:
        under += 1
    damage = sums[_FROM, under] * power_damage(PowerLaw(1.0, curve.first.slope), factor)
    return float(damage + sums[_UNDER, under] * power_damage(PowerLaw(1.0, curve.beyond_knee.slope), factor))
