"""A fairlead's velocity and acceleration at each sample, from that sample and earlier ones alone."""

import math
from typing import ClassVar, NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined, unsigned
from moortwin._util.arrays import Flags, Floats, Integers, Row, Table
from moortwin._util.stateful import SavedAttributes

_POINTS = 4
"""Before the present one. At 5 Hz, the acceleration of an 8 s wave is then right to 0.4%."""
_LONGEST_SPACING_S = 0.15
_SPACINGS_PER_SWING = 30.0

_MEMORY = np.dtype([("count", "i8"), ("time", "i8", _POINTS + 1), ("position", "f8", (_POINTS + 1, 3))])


class Movement(NamedTuple):
    """Of a fairlead. The arrays but `time` and `follows_gap` are [sample, xyz] in m and s."""

    time: Integers
    position: Floats
    velocity: Floats
    acceleration: Floats
    follows_gap: Flags
    is_known: Flags
    """False for the first samples after a gap, whose derivatives rest on too few points."""


class Differentiator(SavedAttributes):
    """Fits a quartic through each sample and four earlier ones.

    Those are kept some way apart, or the rounding of fast records would swamp the acceleration. How far follows
    from the time in which `hanging_length` m of line swings under `gravity`.
    """

    saved_as: ClassVar = {"_memory": "points"}

    def __init__(self, hanging_length: float, gravity: float) -> None:
        spacing_s = min(math.sqrt(hanging_length / gravity) / _SPACINGS_PER_SWING, _LONGEST_SPACING_S)
        self._spacing = max(round(spacing_s * 1e9), 2)
        self._memory = np.zeros(1, _MEMORY)

    def advance(self, time: Integers, position: Floats, follows_gap: Flags | None) -> Movement:
        """The movement at times in ns."""
        follows_gap = np.zeros(len(time), np.bool_) if follows_gap is None else follows_gap
        velocity, acceleration = np.empty((2, len(time), 3))
        movement = Movement(time, position, velocity, acceleration, follows_gap, np.empty(len(time), np.bool_))
        _differentiate(self._spacing, self._memory, movement, np.empty((3, _POINTS)))
        return movement


@inlined
def _keep(memory: Row, time: int, position: Floats) -> None:
    for point in range(_POINTS, 0, -1):
        memory["time"][point] = memory["time"][point - 1]
        for axis in range(3):
            memory["position"][point, axis] = memory["position"][point - 1, axis]
    memory["time"][0] = time
    memory["count"] = min(memory["count"] + 1, _POINTS + 1)
    for axis in range(3):
        memory["position"][0, axis] = position[axis]


@inlined
def _weigh(ages: Floats, count: int, by_speed: Floats, by_acceleration: Floats) -> None:
    """Lagrange's weights on the changes from the present position, for points of these ages in s."""
    sum_of_rates = 0.0
    for point in range(count):
        sum_of_rates += 1 / ages[point]
    for point in range(count):
        spread = ages[point]
        for other in range(count):
            spread *= 1 - ages[point] / ages[other] if other != point else 1.0
        by_speed[point], by_acceleration[point] = 1 / spread, 2 * (sum_of_rates - 1 / ages[point]) / spread


@compiled
def _differentiate(spacing: int, memories: Table, movement: Movement, scratch: Floats) -> None:
    """Evenly spaced samples all have the same weights."""
    memory = memories[0]
    ages = scratch[0]
    by_speed = scratch[1]
    by_acceleration = scratch[2]
    weighed = -1
    for index in range(len(movement.time)):
        time, position = movement.time[index], movement.position[index]
        if movement.follows_gap[index]:
            memory["count"] = 0
        first = int(memory["count"] > 0 and time - memory["time"][0] < spacing // 2)
        count = min(memory["count"] - first, _POINTS)
        is_weighed = count == weighed
        weighed = count
        for point in range(count):
            age = (time - memory["time"][unsigned(first + point)]) * 1e-9
            is_weighed = is_weighed and age == ages[point]
            ages[point] = age
        if not is_weighed:
            _weigh(ages, count, by_speed, by_acceleration)
        for axis in range(3):
            velocity = acceleration = 0.0
            for point in range(count):
                change = position[axis] - memory["position"][unsigned(first + point), axis]
                velocity = velocity + by_speed[point] * change
                acceleration = acceleration + by_acceleration[point] * change
            movement.velocity[index, axis] = velocity
            movement.acceleration[index, axis] = acceleration
        movement.is_known[index] = count == _POINTS
        if not memory["count"] or time - memory["time"][0] >= spacing:
            _keep(memory, time, position)
