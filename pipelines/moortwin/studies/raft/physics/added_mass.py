"""The added mass of circular columns that move together in an endless rectangular array.

Endo et al. solve an integral equation. This is the same two-dimensional problem by Rayleigh's multipoles.
"""

import math

import numpy as np
from scipy.special import comb, gammaln, zeta

from moortwin._util.arrays import Floats

_ORDERS = np.arange(1, 16, 2)


def added_mass_coefficient(radius: float, along: float, across: float) -> float:
    """Added over displaced mass, for spacings along and across the motion. It is 1 for a column alone.

    The series has converged to four figures while the diameter is under 0.9 of both spacings.
    """
    sums = _lattice_sums(np.arange(2, 2 * _ORDERS[-1] + 1, 2), radius / along, across / along)
    equation, term = _ORDERS[:, None], _ORDERS[None, :]
    coupling = comb(term + equation - 1, equation) * sums[(term + equation) // 2 - 1]
    strengths = np.linalg.solve(np.eye(len(_ORDERS)) + coupling, (_ORDERS == 1).astype(float))
    return float(2 * strengths[0] - 1)


def at_heading(along: float, across: float, heading: float) -> float:
    """The added mass in a direction between those of the rows and across them."""
    return along * math.cos(heading) ** 2 + across * math.sin(heading) ** 2


def _lattice_sums(powers: Floats, radius: float, aspect: float) -> Floats:
    """The sum of (radius / z)^power over the points z = u + i v aspect but the origin, for even powers.

    Each row of constant v is summed in closed form (Eisenstein's series), which is also the order that the
    conditionally convergent sum of squares needs.
    """
    decay = 2 * np.pi * aspect
    harmonic = np.arange(1, 10 + math.ceil(120 / decay))[:, None]
    logarithms = powers * np.log(2 * np.pi * radius * harmonic) - gammaln(powers) - decay * harmonic
    other_rows = (np.exp(logarithms) / harmonic / -np.expm1(-decay * harmonic)).sum(axis=0)
    return np.asarray(2 * zeta(powers) * radius**powers + 2 * (-1.0) ** (powers // 2) * other_rows)
