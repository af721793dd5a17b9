"""What became of the records, window by window."""

import copy
from typing import ClassVar

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Floats, Integers, Row, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.motion.cleaning.frozen import LEAST_CHANGE
from moortwin.motion.cleaning.jumps import FIX_RANKS, fix_rank
from moortwin.motion.cleaning.verdicts import LOSSES, RecordVerdicts, Verdict, coverage_of
from moortwin.motion.records import LATEST_TIME, NANOSECONDS

QUALITY = np.dtype(
    [
        ("start", "i8"),  # ns, a whole multiple of the width
        ("verdicts", "i8", (len(Verdict),)),  # records with each
        ("covered", "i8"),  # ns of the steps that end in this window and were no gap
        ("missed", "i8"),  # ns of the gaps that end in it
        ("synthetic", "i8"),  # records marked so
        ("ranks", "i8", (max(FIX_RANKS) + 1,)),  # records used, by how good their fix was
        ("steps", "i8"),  # jumps of the pose that stayed
        ("moved", "i8"),  # 1 if a record was used whose pose was not that of the very first
    ]
)
TOTALS = np.dtype([("windows", "i8"), *QUALITY.descr[1:]])
"""The sum of some `QUALITY` windows."""
_EMPTY = np.zeros(1, QUALITY)
_FEW_RECORDS = 4096
_PATIENCE = 2 * NANOSECONDS
_CLOCK = np.dtype([("started", "i8"), ("time", "i8"), ("has_used", "i8"), ("last_used", "i8"), ("first_pose", "f8", 6)])


class QualityWindows(SavedAttributes):
    """Counts records in windows of their own time, `width` ns long. A window with no record has no row.

    A rejected record's stamp may be what is wrong with it, so it counts in the window that is open when it
    arrives. It moves time on only by a step that would be no gap: a sensor that has lost its fix, but still
    reports, goes on closing windows. It first leaves two seconds for valid records that are being reordered.
    """

    saved_as: ClassVar = {"_clock": "clock", "open": "open"}

    def __init__(self, width: int, max_gap_s: float) -> None:
        self.width = width
        self._max_gap = round(max_gap_s * NANOSECONDS)
        self._clock = np.zeros(1, _CLOCK)
        self.open = np.zeros(1, QUALITY)

    def advance(self, judged: RecordVerdicts) -> Table:
        """The `QUALITY` windows that these records close."""
        room = len(judged.time)
        if room > _FEW_RECORDS:  # Time is set back at most once, so no window is closed more than twice.
            room = min(room, 2 * ((int(judged.time.max()) - int(judged.time.min())) // self.width + 2))
        closed = np.empty(room, QUALITY)
        count = _count(judged, self.width, self._max_gap, self._clock, self.open, _EMPTY, closed)
        return closed[:count].copy()

    def unfinished(self, last: RecordVerdicts) -> Table:
        """One window, at the open one's start, with all that is in no closed one if `last` are the last records.

        It is empty if no record has had a time. Nothing changes.
        """
        ended = copy.deepcopy(self)
        windows = np.concatenate([ended.advance(last), ended.open])
        for name in (QUALITY.names or ())[1:]:
            windows[name][0] = windows[name].sum(axis=0)
        return windows[: int(ended._clock[0]["started"])]


def running_totals(before: Table, windows: Table) -> Table:
    """The `TOTALS` at the end of each `QUALITY` window, given a table of the one row `before` them."""
    added = windows.copy().view(TOTALS)
    added["windows"] = 1
    counts = np.concatenate([before, added]).view(np.int64).reshape(len(windows) + 1, -1)
    return np.asarray(counts.cumsum(axis=0)[1:].view(TOTALS).ravel())


def used_records(windows: Table) -> Integers:
    """The number of records used in each `QUALITY` window."""
    return np.asarray(windows["verdicts"][:, : Verdict.HELD].sum(axis=1))


def coverage(totals: Table) -> Floats:
    """Of each row of `TOTALS`."""
    lost = totals["verdicts"][:, LOSSES].sum(axis=1)
    return coverage_of(totals["covered"], totals["covered"] + totals["missed"], used_records(totals), lost)


@inlined
def _moves_time(clock: Row, time: int, verdict: int, max_gap: int) -> bool:
    if not clock["started"]:
        return verdict != Verdict.TIME_JUMP.value and -LATEST_TIME <= time <= LATEST_TIME
    return verdict < Verdict.HELD.value or bool(clock["time"] < time <= clock["time"] + max_gap)


@inlined
def _is_too_soon(clock: Row, time: int) -> bool:
    return bool(clock["has_used"] and time - clock["last_used"] <= _PATIENCE)


@inlined
def _add_used(clock: Row, window: Row, judged: RecordVerdicts, index: int) -> None:
    time, pose = judged.time[index], judged.pose[index]
    if not clock["has_used"]:
        for axis in range(6):
            clock["first_pose"][axis] = pose[axis]
    elif judged.verdicts[index] == Verdict.USED.value:
        window["covered"] += time - clock["last_used"]
    else:
        window["missed"] += time - clock["last_used"]
    clock["has_used"], clock["last_used"] = 1, time
    if len(judged.quality):
        window["ranks"][fix_rank(judged.quality[index])] += 1
        window["steps"] += judged.is_step[index]
    for axis in range(6):
        if abs(pose[axis] - clock["first_pose"][axis]) > LEAST_CHANGE[axis]:
            window["moved"] = 1


@inlined
def _add_alike(clock: Row, window: Row, judged: RecordVerdicts, first: int, end_time: int) -> int:
    """Add in one go the records from `first` on that are like the used one before. Returns the first that is not."""
    index = first
    quality = judged.quality[first - 1]
    synthetic = 0
    while index < len(judged.time) and judged.time[index] < end_time:
        if judged.verdicts[index] != Verdict.USED.value or judged.quality[index] != quality or judged.is_step[index]:
            break
        synthetic += judged.synthetic[index]
        index += 1
    last = judged.time[index - 1]
    window["verdicts"][Verdict.USED.value] += index - first
    window["ranks"][fix_rank(quality)] += index - first
    window["synthetic"] += synthetic
    window["covered"] += last - clock["last_used"]
    clock["time"], clock["last_used"] = max(last, clock["time"]), last
    return index


@compiled
def _count(
    judged: RecordVerdicts, width: int, max_gap: int, clocks: Table, windows: Table, empty: Table, closed: Table
) -> int:
    clock = clocks[0]
    window = windows[0]
    count = 0
    index = 0
    while index < len(judged.time):
        time, verdict = judged.time[index], judged.verdicts[index]
        is_used = verdict < Verdict.HELD.value
        if _moves_time(clock, time, verdict, max_gap):
            # Until a record has been used, time rests on a rejected one, and may have to be set back.
            starts = not clock["started"] or (is_used and not clock["has_used"] and time < window["start"] - max_gap)
            if starts:
                window["start"] = time - time % width
                clock["time"] = time
            elif time >= window["start"] + width and (is_used or not _is_too_soon(clock, time)):
                closed[count] = window
                count += 1
                windows[0] = empty[0]
                window["start"] = time - time % width
            clock["started"], clock["time"] = 1, max(time, clock["time"])
        window["verdicts"][verdict] += 1
        window["synthetic"] += judged.synthetic[index]
        if is_used:
            _add_used(clock, window, judged, index)
        index += 1
        if is_used and window["moved"] and len(judged.quality):
            index = _add_alike(clock, window, judged, index, window["start"] + width)
    return count
