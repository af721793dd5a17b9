"""The length and speed of linear waves."""

import numpy as np
from numpy.typing import ArrayLike

from moortwin._util.arrays import Floats

_DEEP = 40.0
"""A product of wave number and depth beyond which the bed changes no digit."""
_NEWTON_STEPS = 4


def wave_number(angular_frequency: ArrayLike, depth: float, gravity: float) -> Floats:
    """The root k in rad/m of w^2 = g k tanh(k h), for w in rad/s and a depth h in m, which may be infinite."""
    in_deep_water = np.asarray(angular_frequency, dtype=float) ** 2 / gravity
    if np.isinf(depth):
        return np.asarray(in_deep_water)
    target = np.maximum(in_deep_water * depth, 1e-200)
    root = target / np.sqrt(np.tanh(target))  # Eckart's approximation, within 5%.
    for _ in range(_NEWTON_STEPS):
        tanh = np.tanh(root)
        root = root - (root * tanh - target) / (tanh + root * (1 - tanh**2))
    return np.where(in_deep_water > 0, root / depth, 0.0)


def group_velocity(angular_frequency: ArrayLike, depth: float, gravity: float) -> Floats:
    """The speed in m/s at which waves of a frequency above zero, in rad/s, carry their energy."""
    number = wave_number(angular_frequency, depth, gravity)
    doubled = 2 * np.minimum(number * depth, _DEEP)
    return np.asarray(0.5 * np.asarray(angular_frequency) / number * (1 + doubled / np.sinh(doubled)))
