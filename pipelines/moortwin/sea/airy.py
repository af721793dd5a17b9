"""The flow under linear (Airy) waves on a level bed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moortwin._util.arrays import Floats
from moortwin.sea.dispersion import wave_number
from moortwin.sea.synthesis import Complexes


class Flow(NamedTuple):
    """Complex amplitudes for each metre of elevation at the origin, with angles that are leads."""

    elevation: Complexes
    """[point, wave]: of the surface above the point, m."""
    head: Complexes
    """[point, wave]: the dynamic pressure over density and gravity, m."""
    velocity: Complexes
    """[point, xyz, wave], m/s."""


def airy_flow(points: Floats, angular_frequency: Floats, heading: ArrayLike, depth: float, gravity: float) -> Flow:
    """The flow at [point, xyz] in m, for waves of frequencies above zero in rad/s.

    Each travels towards its `heading`, in rad from x towards y. The theory ends at still water and at the bed, so a
    point beyond either gets the flow there.
    """
    number = wave_number(angular_frequency, depth, gravity)
    along_x = np.cos(heading)
    along_y = np.sin(heading)
    z = np.clip(points[:, 2:], -depth, 0.0)
    elevation = np.exp(-1j * number * (points[:, :1] * along_x + points[:, 1:2] * along_y))
    # The hyperbolic functions, as exponentials that cannot overflow in deep water.
    direct, mirrored = np.exp(number * z), np.exp(-number * (z + 2 * depth))
    speed = angular_frequency * elevation / -np.expm1(-2 * number * depth)
    forward, upward = speed * (direct + mirrored), 1j * speed * (direct - mirrored)
    head = elevation * (direct + mirrored) / (1 + np.exp(-2 * number * depth))
    return Flow(elevation, head, np.stack([forward * along_x, forward * along_y, upward], axis=1))
