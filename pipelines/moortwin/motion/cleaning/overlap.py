"""Passing over the records that a resumed campaign has met before."""

from collections.abc import Callable

import numpy as np

from moortwin._util.arrays import Flags, Integers
from moortwin.motion.records import Records, no_records


class Overlap:
    """Drops records whose times are `counted`, and any lone record between two of those.

    The lone one is a bad stamp that was rejected the first time. If it were let through, the next such stamp
    would seem to confirm it, and every good record after them would be late.
    """

    def __init__(self, counted: Callable[[Integers], Flags]) -> None:
        self._counted = counted
        self._follows_counted = False
        self._undecided = no_records()
        self.dropped = 0

    def advance(self, records: Records) -> Records:
        """The new records of a block. One at its end may have to wait for the next block."""
        if len(self._undecided):
            records = self._undecided + records
        is_counted = np.concatenate([[self._follows_counted], self._counted(records.time)])
        if not is_counted.any():
            return records
        decided = len(records) - int(len(records) > 0 and is_counted[-2] and not is_counted[-1])
        self._undecided = records[decided:]
        self._follows_counted = bool(is_counted[decided])
        is_old = (is_counted[1:] | (is_counted[:-1] & np.append(is_counted[2:], False)))[:decided]
        self.dropped += int(is_old.sum())
        return records[:decided][~is_old]

    def finish(self) -> Records:
        """The record that was still waiting when the input ended, if any. It is new."""
        last = self._undecided
        self._undecided = no_records()
        return last
