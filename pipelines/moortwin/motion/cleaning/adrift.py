"""Records that are out of the reach of a line which is held to have parted. The other lines still follow them."""

from typing import ClassVar

import numpy as np

from moortwin._util.arrays import Flags, Floats, Integers
from moortwin._util.stateful import SavedAttributes
from moortwin.motion.frames import Reach

_RECORDS_PER_UPDATE = 256
_MEMORY = np.dtype([("records", "i8"), ("next_update", "i8"), ("has_had_parted", "i8"), ("adrift", "i8")])


class ReachScreen(SavedAttributes):
    """Tells the records that are out of reach of the lines that hold.

    Which lines those are follows from earlier records. It is taken up only at `updates`, which depend on the records
    alone, so that no verdict depends on how they were split into blocks.
    """

    saved_as: ClassVar = {"_memory": "memory", "_parted": "parted"}

    def __init__(self, reach: Reach) -> None:
        self._reach = reach
        self._memory = np.zeros(1, _MEMORY)
        self._parted = np.zeros(reach.lines, np.bool_)

    @property
    def adrift(self) -> int:
        """How many records have been `marked_adrift`."""
        return int(self._memory["adrift"][0])

    def updates(self, pose: Floats) -> Integers:
        """Take the next records. Before which of them `update` must be called: some of those that are out of reach."""
        memory = self._memory[0]
        beyond = np.flatnonzero(self._reach.is_beyond(pose))
        if len(beyond):
            turns, firsts = np.unique((memory["records"] + beyond) // _RECORDS_PER_UPDATE, return_index=True)
            beyond = beyond[firsts[turns >= memory["next_update"]]]
            memory["next_update"] = turns[-1] + 1
        memory["records"] += len(pose)
        return beyond

    def update(self, parted: Flags) -> None:
        """Take up which lines are held to have parted. With none left, there is nothing to follow the floater."""
        self._parted = parted & ~parted.all()
        self._memory["has_had_parted"] |= self._parted.any()

    def is_beyond(self, pose: Floats) -> Flags:
        """For each pose, whether it is out of reach of a line that holds."""
        return (self._reach.without(self._parted) if self._parted.any() else self._reach).is_beyond(pose)

    def marked_adrift(self, pose: Floats, is_usable: Flags) -> Flags:
        """Which records that are otherwise usable are out of reach of a line."""
        if not self._memory["has_had_parted"][0]:
            return np.zeros(len(pose), np.bool_)
        is_adrift = is_usable & self._reach.is_beyond(pose)
        self._memory["adrift"] += np.count_nonzero(is_adrift)
        return is_adrift
