"""A fairlead's velocity and acceleration at each sample, from that sample and earlier ones alone."""

import math
from typing import NamedTuple

import numpy as np

from moortwin.arrays import Flags, Floats, Integers, Row, Table
from moortwin.compiled import compiled, inlined
from moortwin.stateful import State

_POINTS = 4
"""Before the present one. At 5 Hz, the acceleration of an 8 s wave is then right to 0.4%."""
_LONGEST_SPACING_S, _SPACINGS_PER_SWING = 0.15, 30.0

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


class Differentiator:
    """Fits a quartic through each sample and four earlier ones.

    Those are kept some way apart, or the rounding of fast records would swamp the acceleration. How far follows
    from the time in which `hanging_length` m of line swings under `gravity`.
    """

    def __init__(self, hanging_length: float, gravity: float) -> None:
        spacing_s = min(math.sqrt(hanging_length / gravity) / _SPACINGS_PER_SWING, _LONGEST_SPACING_S)
        self._spacing, self._memory = max(round(spacing_s * 1e9), 2), np.zeros(1, _MEMORY)

    def advance(self, time: Integers, position: Floats, follows_gap: Flags | None) -> Movement:
        """The movement at times in ns."""
        follows_gap = np.zeros(len(time), np.bool_) if follows_gap is None else follows_gap
        velocity, acceleration = np.empty((2, len(time), 3))
        movement = Movement(time, position, velocity, acceleration, follows_gap, np.empty(len(time), np.bool_))
        _differentiate(self._spacing, self._memory, movement, np.empty((2, _POINTS)))
        return movement

    def state(self) -> State:
        """The earlier points."""
        return {"points": self._memory.copy()}

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        self._memory[:] = state["points"]


@inlined
def _keep(memory: Row, time: int, position: Floats) -> None:
    for point in range(_POINTS, 0, -1):
        memory["time"][point] = memory["time"][point - 1]
        for axis in range(3):
            memory["position"][point, axis] = memory["position"][point - 1, axis]
    memory["time"][0], memory["count"] = time, min(memory["count"] + 1, _POINTS + 1)
    for axis in range(3):
        memory["position"][0, axis] = position[axis]


@compiled
def _differentiate(spacing: int, memories: Table, movement: Movement, scratch: Floats) -> None:
    """By Lagrange's formula, on the changes from the present position."""
    memory, ages, rates = memories[0], scratch[0], scratch[1]
    for index in range(len(movement.time)):
        time, position = movement.time[index], movement.position[index]
        if movement.follows_gap[index]:
            memory["count"] = 0
        first = int(memory["count"] > 0 and time - memory["time"][0] < spacing // 2)
        count, sum_of_rates = min(memory["count"] - first, _POINTS), 0.0
        for point in range(count):
            ages[point] = (time - memory["time"][first + point]) * 1e-9
            rates[point] = 1 / ages[point]
            sum_of_rates += rates[point]
        for axis in range(3):
            movement.velocity[index, axis] = movement.acceleration[index, axis] = 0.0
        for point in range(count):
            spread = ages[point]
            for other in range(count):
                spread *= 1 - ages[point] * rates[other] if other != point else 1.0
            weight = 1 / spread
            for axis in range(3):
                part = weight * (position[axis] - memory["position"][first + point, axis])
                movement.velocity[index, axis] += part
                movement.acceleration[index, axis] += 2 * part * (sum_of_rates - rates[point])
        movement.is_known[index] = count == _POINTS
        if not memory["count"] or time - memory["time"][0] >= spacing:
            _keep(memory, time, position)
