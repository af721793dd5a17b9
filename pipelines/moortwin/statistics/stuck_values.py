"""Degrees of freedom that have moved, and then stand still while records go on coming."""

from typing import ClassVar

import numpy as np

from moortwin._numba.compiled import compiled
from moortwin._util.arrays import Flags, Floats, Integers, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.motion.cleaning.frozen import LEAST_CHANGE
from moortwin.motion.records import MINUTE, SECOND

_LONGEST_STILL = 10 * MINUTE
_LONGEST_STEP = 10 * SECOND
"""A gap is no time for which anything stood still."""
_AXES = 5
"""A heading may well hold one value for long."""
_MEMORY = np.dtype(
    [
        ("last_time", "i8"),
        ("seen", "i8"),
        ("stuck", "i8"),
        ("value", "f8", _AXES),
        ("still", "i8", _AXES),
        ("has_moved", "i8", _AXES),
    ]
)


class StuckWatch(SavedAttributes):
    """The cleaning rejects a frozen sensor. This counts the time for which only some of its values were."""

    saved_as: ClassVar = {"_memory": "memory"}

    def __init__(self) -> None:
        self._memory = np.zeros(1, _MEMORY)

    @property
    def share(self) -> float:
        """Of the time so far."""
        return float(self._memory["stuck"][0] / max(self._memory["seen"][0], 1))

    def advance(self, time: Integers, pose: Floats, ends_minute: Flags) -> Floats:
        """Take samples, and return the `share` before each one that ends a minute."""
        shares = np.empty(np.count_nonzero(ends_minute))
        _watch(self._memory, time, pose, ends_minute, shares)
        return shares


@compiled
def _watch(memories: Table, time: Integers, pose: Floats, ends_minute: Flags, shares: Floats) -> None:
    memory = memories[0]
    readings = 0
    for index in range(len(time)):
        if ends_minute[index]:
            shares[readings] = memory["stuck"] / max(memory["seen"], 1)
            readings += 1
        step = min(time[index] - memory["last_time"], _LONGEST_STEP) if memory["seen"] else 1
        longest = 0
        for axis in range(_AXES):
            memory["still"][axis] += step
            if not memory["seen"] or abs(pose[index, axis] - memory["value"][axis]) > LEAST_CHANGE[axis]:
                memory["has_moved"][axis] = memory["seen"] > 0
                memory["value"][axis], memory["still"][axis] = pose[index, axis], 0
            longest = max(longest, memory["still"][axis] * memory["has_moved"][axis])
        if longest > _LONGEST_STILL:
            memory["stuck"] += step if longest - step > _LONGEST_STILL else longest
        memory["seen"] += step
        memory["last_time"] = time[index]
