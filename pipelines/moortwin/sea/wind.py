"""Gusting wind."""

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.sea.synthesis import harmonics, random_amplitudes, synthesise

_LENGTH_SCALE = 1200.0
"""Davenport's, in m."""


def davenport(frequency: Floats, mean_speed: float, surface_drag: float) -> Floats:
    """Davenport's spectrum of the speed along the wind, in (m/s)2/Hz at frequencies in Hz.

    `mean_speed` is above zero, in m/s at 10 m. The variance is 6 x `surface_drag` x `mean_speed`^2.
    """
    reduced = _LENGTH_SCALE * frequency / mean_speed
    return np.asarray(4 * surface_drag * mean_speed * _LENGTH_SCALE * reduced / (1 + reduced**2) ** (4 / 3))


def gusts(
    count: int, step: float, mean_speed: float, surface_drag: float, cutoff: float, random: np.random.Generator
) -> Floats:
    """One period of the speed's departure from its mean in m/s: `count` samples, `step` s apart, to `cutoff` Hz."""
    duration = count * step
    density = davenport(harmonics(duration, cutoff), mean_speed, surface_drag)
    return synthesise(random_amplitudes(density, duration, random), count)


def scaled_to_gust_factor(departure: Floats, mean_speed: float, gust_factor: float) -> Floats:
    """The departures, scaled so that the highest speed is `gust_factor` times the mean. A steady wind stays so."""
    highest = departure.max()
    return departure * ((gust_factor - 1) * mean_speed / highest) if highest > 0 else departure
