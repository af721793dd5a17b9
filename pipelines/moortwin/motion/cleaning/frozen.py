"""Telling a sensor that repeats its last values from a floater that lies still.

Position and tilt often come from two instruments, and either can stick alone. A coarse sensor in a calm also
repeats itself, so a pause must be long both in seconds and beside that sensor's usual pauses.
"""

from typing import ClassVar

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._numba.simd import bits, first_lanes, load, packed, store, where
from moortwin._util.arrays import Codes, Floats, Integers, Row, Table
from moortwin._util.stateful import SavedAttributes, State
from moortwin.motion.cleaning.verdicts import Verdict
from moortwin.motion.records import DEGREES_OF_FREEDOM, NANOSECONDS, Records

LEAST_CHANGE = (1e-4, 1e-4, 1e-4, 1e-7, 1e-7, 1e-7)
"""m and rad. Less is no new value: a stuck latitude and longitude still shift a little with the height."""

_GROUPS = (0b000011, 0b011000, 0b111111)
"""A bit for each degree of freedom: surge and sway, roll and pitch, and all."""
_USUAL_PAUSES = 20
_CHANGES_AVERAGED = 20

_MEMORY = np.dtype(
    [
        ("started", "i8"),
        ("time", "i8"),
        ("value", "f8", 6),  # each at its last change
        ("moved", "i8"),  # a bit for each that has ever changed
        ("changes", "i8", len(_GROUPS)),
        ("pause", "i8", len(_GROUPS)),  # ns since the last, without gaps
        ("usual_pause", "i8", len(_GROUPS)),
    ]
)


class FrozenWatch(SavedAttributes):
    """Rejects records once a sensor that used to move has stood for `frozen_s`; with 0, never."""

    saved_as: ClassVar = {"_memory": "memory"}

    def __init__(self, frozen_s: float, max_gap_s: float) -> None:
        self._limit = round(min(frozen_s, 1e9) * NANOSECONDS)
        self._max_gap = round(max_gap_s * NANOSECONDS)
        self._memory = np.zeros(1, _MEMORY)

    @property
    def unmoved(self) -> tuple[str, ...]:
        """The degrees of freedom that have never changed."""
        started, moved = self._memory[0]["started"], self._memory[0]["moved"]
        return tuple(name for axis, name in enumerate(DEGREES_OF_FREEDOM) if started and not moved >> axis & 1)

    def mark(self, records: Records, verdicts: Codes) -> None:
        """Change the verdicts on frozen records, among those in order that are still `USED`."""
        _mark(self._limit, self._max_gap, self._memory, records.time, records.pose, verdicts)


def unknown_past() -> State:
    """The state for a campaign whose earlier records were not watched."""
    memory = np.zeros(1, _MEMORY)
    memory["moved"] = _GROUPS[-1]
    return {"memory": memory}


@inlined
def _is_stuck(memory: Row, group: int, step: int, has_changed: bool, limit: int) -> bool:
    pause = memory["pause"][group] + step
    usual = memory["usual_pause"][group]
    is_long = memory["changes"][group] >= _CHANGES_AVERAGED and pause > max(limit, _USUAL_PAUSES * usual)
    memory["pause"][group] = 0 if has_changed else pause
    if has_changed and not is_long:
        memory["changes"][group] += 1
        memory["usual_pause"][group] += (pause - usual) // _CHANGES_AVERAGED
    return is_long and not has_changed


@compiled
def _mark(limit: int, max_gap: int, memories: Table, times: Integers, poses: Floats, verdicts: Codes) -> None:
    memory = memories[0]
    axes = first_lanes(6)
    value = load(memory["value"], 0, axes)
    for index in range(len(times)):
        if verdicts[index] != Verdict.USED.value:
            continue
        pose = load(poses[index], 0, axes)
        changes = abs(pose - value) > packed(LEAST_CHANGE) if memory["started"] else axes
        value = where(changes, pose, value)
        changed = bits(changes) * memory["started"]
        given = bits(pose != 0.0)
        step = times[index] - memory["time"]
        step = step if memory["started"] and step <= max_gap else 0
        memory["started"], memory["time"] = 1, times[index]
        memory["moved"] |= changed
        for group in range(len(_GROUPS)):
            is_stuck = _is_stuck(memory, group, step, changed & _GROUPS[group] != 0, limit)
            # A pair of exact zeros beside live values is a pair that is not measured.
            if is_stuck and limit and (given & _GROUPS[group] or group == len(_GROUPS) - 1):
                verdicts[index] = Verdict.FROZEN.value
    store(memory["value"], 0, value, axes)
