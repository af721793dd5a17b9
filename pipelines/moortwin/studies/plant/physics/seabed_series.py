"""The sum of exponentials that stands for the seabed in Capytaine's Green function.

Capytaine's own fit allows an error of 1% and is drawn at random. A wide hull near the bed magnifies that: its heave
coefficients then change from run to run, and do not converge with the mesh. This fit is linear and repeatable.
"""

from itertools import product

import numpy as np

from moortwin._util.arrays import Floats

_TOLERANCE = 1e-4
_POINTS = np.concatenate([np.linspace(1e-4, 3, 300, endpoint=False), np.geomspace(3, 60, 200)])


def seabed_term(x: Floats, relative_depth: float) -> Floats:
    """The finite-depth kernel without its pole and its limit. Both arguments are wave number x depth."""
    decay = np.exp(-2 * x)
    tanh = np.tanh(relative_depth)
    deep = relative_depth * tanh
    residue = (1 + tanh) ** 2 / (1 - tanh**2 + tanh / relative_depth)
    return np.asarray(2 * (x + deep) / (x * (1 - decay) - deep * (1 + decay)) - residue / (x - relative_depth) - 2)


def exponential_series(relative_depth: float) -> Floats:
    """Rows of rates and weights, as few as bring the sum of weight x exp(rate x) within 1e-4 of `seabed_term`.

    `relative_depth` is finite and 0.1 or more.
    """
    x = _POINTS[np.abs(_POINTS - relative_depth) > 1e-3]
    target = seabed_term(x, relative_depth)
    for count, fastest in product(range(8, 31, 2), (6, 12, 25, 50)):
        rates = -np.geomspace(0.03, fastest, count)
        terms = np.exp(x[:, None] * rates)
        weights = np.linalg.lstsq(terms, target)[0]
        if np.abs(terms @ weights - target).max() < _TOLERANCE:
            return np.stack([rates, weights])
    raise ArithmeticError(f"no series fits the seabed's term at kh = {relative_depth:g}")
