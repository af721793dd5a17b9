"""Slender members under their loads: beams of symmetric section, and a post."""

import math
from typing import NamedTuple


class Support(NamedTuple):
    """How a uniformly loaded beam is held, by the factors of the textbook solution."""

    moment: float
    """Over total load times span."""
    sag: float
    """Over stress times span squared, divided by modulus and depth."""
    slope: float
    """The greatest, over sag divided by span."""


SIMPLY_SUPPORTED = Support(1 / 8, 5 / 24, 16 / 5)
CLAMPED = Support(1 / 12, 1 / 16, 16 / math.sqrt(27))


def sag_and_slope(support: Support, stress: float, span: float, depth: float, modulus: float) -> tuple[float, float]:
    """In m and radians, of a beam with a given peak stress and Young's modulus. Both must be small."""
    sag = support.sag * stress * span**2 / (modulus * depth)
    return sag, support.slope * sag / span


def ray_miss(slope: float, ray_length: float) -> float:
    """How far a ray lands from its aim, m: it turns by twice the mirror's slope."""
    return 2 * slope * ray_length


def euler_load(modulus: float, second_moment: float, buckling_length: float) -> float:
    """In N, of a straight elastic strut."""
    return math.pi**2 * modulus * second_moment / buckling_length**2
