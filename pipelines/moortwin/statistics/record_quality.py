"""The account of the records, window by window."""

import copy
from typing import ClassVar

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Codes, Flags, Integers, Row, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.motion.cleaning.verdicts import RecordVerdicts, Verdict
from moortwin.motion.records import LATEST_TIME, NANOSECONDS

QUALITY = np.dtype(
    [
        ("start", "i8"),  # ns, a whole multiple of the width
        ("verdicts", "i8", (len(Verdict),)),  # records with each
        ("covered", "i8"),  # ns of the steps that end in this window and were no gap
        ("missed", "i8"),  # ns of the gaps that end in it
        ("synthetic", "i8"),  # records marked so
    ]
)
_PATIENCE = 2 * NANOSECONDS
_CLOCK = np.dtype([("started", "i8"), ("time", "i8"), ("has_used", "i8"), ("last_used", "i8")])


class QualityWindows(SavedAttributes):
    """Counts records in windows of their own time, `width` ns long. A window with no record has no row.

    A rejected record's stamp may be what is wrong with it, so it counts in the window that is open when it
    arrives. It moves time on only by a step that would be no gap: a sensor that has lost its fix, but still
    reports, goes on closing windows. It first leaves two seconds for sound records that are being reordered.
    """

    saved_as: ClassVar = {"_clock": "clock", "_open": "open"}

    def __init__(self, width: int, max_gap_s: float) -> None:
        self.width, self._max_gap = width, round(max_gap_s * NANOSECONDS)
        self._clock, self._open = np.zeros(1, _CLOCK), np.zeros(1, QUALITY)

    def advance(self, judged: RecordVerdicts) -> Table:
        """The `QUALITY` windows that these records close."""
        closed = np.empty(len(judged.time), QUALITY)
        count = _count(*judged[:3], self.width, self._max_gap, self._clock, self._open, closed)
        return closed[:count].copy()

    def unfinished(self, last: RecordVerdicts) -> Table:
        """One window, at the open one's start, with all that is in no closed one if `last` are the last records.

        It is empty if no record has had a time. Nothing changes.
        """
        ended = copy.deepcopy(self)
        windows = np.concatenate([ended.advance(last), ended._open])
        for name in ("verdicts", "covered", "missed", "synthetic"):
            windows[name][0] = windows[name].sum(axis=0)
        return windows[: int(ended._clock[0]["started"])]


def used_records(windows: Table) -> Integers:
    """The number of records used in each `QUALITY` window."""
    return np.asarray(windows["verdicts"][:, : Verdict.HELD].sum(axis=1))


@inlined
def _moves_time(clock: Row, time: int, verdict: int, max_gap: int) -> bool:
    if not clock["started"]:
        return verdict != Verdict.TIME_JUMP.value and -LATEST_TIME <= time <= LATEST_TIME
    return verdict < Verdict.HELD.value or bool(clock["time"] < time <= clock["time"] + max_gap)


@inlined
def _is_too_soon(clock: Row, time: int) -> bool:
    return bool(clock["has_used"] and time - clock["last_used"] <= _PATIENCE)


@compiled
def _count(
    times: Integers,
    verdicts: Codes,
    synthetic: Flags,
    width: int,
    max_gap: int,
    clocks: Table,
    open_windows: Table,
    closed: Table,
) -> int:
    clock, window, count = clocks[0], open_windows[0], 0
    for index in range(len(times)):
        time, verdict = times[index], verdicts[index]
        is_used = verdict < Verdict.HELD.value
        if _moves_time(clock, time, verdict, max_gap):
            # Until a record has been used, time rests on a rejected one, and may have to be set back.
            starts = not clock["started"] or (is_used and not clock["has_used"] and time < window["start"] - max_gap)
            if starts:
                window["start"], clock["time"] = time - time % width, time
            elif time >= window["start"] + width and (is_used or not _is_too_soon(clock, time)):
                closed[count] = window
                count += 1
                window["start"] = time - time % width
                window["covered"] = window["missed"] = window["synthetic"] = 0
                for position in range(len(window["verdicts"])):
                    window["verdicts"][position] = 0
            clock["started"], clock["time"] = 1, max(time, clock["time"])
        window["verdicts"][verdict] += 1
        window["synthetic"] += synthetic[index]
        if is_used:
            if verdict == Verdict.USED.value and clock["has_used"]:
                window["covered"] += time - clock["last_used"]
            elif clock["has_used"]:
                window["missed"] += time - clock["last_used"]
            clock["has_used"], clock["last_used"] = 1, time
    return count
