"""The extremes of a linear response in an irregular sea."""

import math
from collections.abc import Sequence

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.studies.raft.physics.rigid_row import Phasors

_STEP = 0.001
"""Between frequencies, as a share of each: a tenth of the width of the sharpest resonance allowed."""


def frequency_grid(peak_periods: Sequence[float]) -> Floats:
    """In Hz, from half the lowest peak frequency to six times the highest: 99.9% of a JONSWAP sea."""
    lowest, highest = 0.5 / max(peak_periods), 6 / min(peak_periods)
    return np.geomspace(lowest, highest, math.ceil(math.log(highest / lowest) / _STEP))


def extreme(response: Phasors, frequency: Floats, spectrum: Floats, seconds: float, exceedance: float) -> Floats:
    """The size that a response passes with a given chance in so many seconds; 0.632 gives the most probable maximum.

    `response` is per metre of amplitude, with frequency in Hz on its first axis, and `spectrum` is in m2/Hz.
    Up-crossings follow Rice's formula and are taken as independent, which errs high for a narrow resonance.
    """
    weights = spectrum * np.gradient(frequency)
    variance, of_rate = np.tensordot([weights, weights * frequency**2], np.abs(response) ** 2, axes=1)
    crossings = seconds * np.sqrt(of_rate / np.maximum(variance, 1e-300))
    return np.asarray(np.sqrt(2 * variance * np.log(np.maximum(crossings / -math.log1p(-exceedance), 1))))
