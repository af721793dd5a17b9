"""How the energy of a sea is spread over headings, after Mitsuyasu.

The density is proportional to cos^(2s)(offset / 2) within a right angle either side of the mean heading.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from moortwin._util.arrays import Floats


def spreading_parameter(frequency: Floats, peak_frequency: float, at_peak: float) -> Floats:
    """The parameter s at frequencies in Hz. It is largest, and the sea narrowest, at the peak."""
    ratio = np.asarray(frequency / peak_frequency)
    return np.asarray(at_peak * np.minimum(ratio, 1) ** 5 * np.maximum(ratio, 1) ** -2.5)


def spreading_density(offset: ArrayLike, parameter: ArrayLike) -> Floats:
    """The share of energy per radian at offsets from the mean heading, in radians from -pi to pi."""
    offset, parameter = np.asarray(offset), np.asarray(parameter)
    total = 2 * special.beta(0.5, parameter + 0.5) * special.betainc(0.5, parameter + 0.5, 0.5)
    return np.where(np.abs(offset) <= np.pi / 2, np.abs(np.cos(offset / 2)) ** (2 * parameter) / total, 0.0)


def random_offsets(parameter: Floats, random: np.random.Generator) -> Floats:
    """One offset from the mean heading for each finite parameter, in radians, drawn from the density.

    The square of sin(offset / 2) has a beta distribution, cut off at one half, so the draw is exact.
    """
    signed = 2 * random.random(parameter.shape) - 1
    share = np.abs(signed) * special.betainc(0.5, parameter + 0.5, 0.5)
    return np.asarray(2 * np.sign(signed) * np.arcsin(np.sqrt(special.betaincinv(0.5, parameter + 0.5, share))))
