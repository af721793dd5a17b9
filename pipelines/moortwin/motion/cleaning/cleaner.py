"""Which records are used: the stages of cleaning in their order, and the counts that they keep."""

import copy
import math
from collections.abc import Callable
from typing import ClassVar

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Codes, Flags, Floats, Integers, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.motion.cleaning.adrift import ReachScreen
from moortwin.motion.cleaning.frozen import FrozenWatch
from moortwin.motion.cleaning.jumps import FIX_RANKS, JumpScreen, fix_rank
from moortwin.motion.cleaning.sequence import Sequencer
from moortwin.motion.cleaning.verdicts import RecordCounts, RecordVerdicts, Verdict
from moortwin.motion.frames import Reach
from moortwin.motion.records import DAMAGED, LATEST_TIME, NANOSECONDS, NO_TIME, Motion, Records, no_records
from moortwin.site.settings import Signal

_LARGEST_TILT = math.pi / 2
_NOT_MEASURED = (0, 6, 7)
"""GGA's numbers for no fix, dead reckoning and manual input."""
_FAULTS_REMEMBERED = 256
_LONGEST_WAIT = 70 * NANOSECONDS

TOTALS = np.dtype(
    [
        ("started", "i8"),
        ("first", "i8"),  # times of the first and last records used, ns
        ("last", "i8"),
        ("covered", "i8"),  # the sum of all steps that were no gap, ns
        ("synthetic", "i8"),  # records used that were marked as synthetic
        ("ranks", "i8", max(FIX_RANKS) + 1),  # records used, by how good their fix was
    ]
)
_OUTAGES = np.dtype([("leading", "i8"), ("start", "i8"), ("last", "i8"), ("has_used", "i8")])
"""The ns of rejected records before the first used one; and the times of the run of them since the last."""
_LONGEST_STEP_IN_OUTAGE = 600 * NANOSECONDS
"""A rejected record's stamp may be wild, and counts only if it follows the one before so closely."""


class Cleaner(SavedAttributes):
    """Passes on records that are whole and possible, in the order of their times.

    With a `signal` whose cut-off is not zero, it also keeps out frozen values, spikes and steps.
    Some records must wait for later ones to be judged.
    """

    saved_as: ClassVar = {
        "_totals": "totals",
        "_counts": "counts",
        "_faulty_times": "faulty_times",
        "_sequencer": "sequencer",
        "_frozen": "frozen",
        "_jumps": "jumps",
        "_passed": "passed",
        "_outages": "outages",
        "reach": "reach",
    }

    def __init__(self, max_gap_s: float, reach: Reach, signal: Signal | None = None) -> None:
        signal = signal or Signal(cutoff_hz=0)
        self._max_gap = round(max_gap_s * NANOSECONDS)
        self.reach = ReachScreen(reach)
        self._sequencer = Sequencer(signal.reorder_s, starts_eagerly=not signal.cutoff_hz)
        self._frozen = FrozenWatch(signal.frozen_s if signal.cutoff_hz else 0, max_gap_s)
        self._jumps = JumpScreen(signal) if signal.cutoff_hz else None
        self._totals = np.zeros(1, TOTALS)
        self._outages = np.array([(0, -LATEST_TIME, -LATEST_TIME, 0)], _OUTAGES)
        self._passed = np.full(1, NO_TIME)
        self._counts = np.zeros(len(Verdict), np.int64)
        self._faulty_times = np.zeros(0, np.int64)
        codes = np.arange(np.iinfo(np.int8).max + 1)
        self._is_fix = np.isin(codes, signal.fixes) if signal.fixes else ~np.isin(codes, _NOT_MEASURED)

    @property
    def has_waiting(self) -> bool:
        """Whether any record has yet to be judged."""
        return bool(len(self._sequencer.waiting) or (self._jumps and len(self._jumps.waiting)))

    def advance(self, records: Records) -> Motion:
        """The records that are used, as far as they can be judged."""
        return self.judge(records)[0]

    def judge(self, records: Records, *, is_final: bool = False) -> tuple[Motion, RecordVerdicts]:
        """The records that are used, and the verdicts on all, as far as they can be judged.

        With `is_final` none is left waiting, and the rest are judged by what there is.
        """
        verdicts, beyond = np.empty(len(records), np.int8), self.reach.is_beyond(records.pose)
        has_fix = records.has_fix & ((records.quality < 0) | self._is_fix[records.quality])
        if _find_faults(records.time, records.pose, has_fix, records.quality, beyond, verdicts):
            faulty = np.concatenate([self._faulty_times, records.time[verdicts != Verdict.USED.value]])
            self._faulty_times = faulty[-_FAULTS_REMEMBERED:].copy()
        records, verdicts = self._sequencer.advance(records, verdicts, is_final=is_final)
        self._frozen.mark(records, verdicts)
        restarts = np.zeros(len(records), np.bool_)
        if self._jumps:
            records, verdicts, restarts = self._jumps.advance(records, verdicts, is_final=is_final)
        is_step = self._jumps.is_step if self._jumps else restarts.copy()
        as_given = records.synthetic, records.pose, records.operating, records.tension, records.quality
        is_adrift = self.reach.marked_adrift(records.pose, verdicts == Verdict.USED.value)
        judged = RecordVerdicts(records.time, verdicts, *as_given, is_step, is_adrift)
        used = _add_up(self._max_gap, self._totals, self._counts, self._passed, judged, restarts)
        _follow_outages(self._outages, judged)
        motion = Motion(records.time, records.pose, records.operating, restarts)
        if used < len(records):
            chosen = np.flatnonzero((verdicts < Verdict.HELD.value) | is_adrift)
            motion = Motion(*(array.take(chosen, axis=0) for array in vars(motion).values()))
        return motion, judged

    def counted(self) -> Callable[[Integers], Flags]:
        """A test of which times lie within what had been taken when it was made."""
        first, last = self._sequencer.span or (1, 0)
        waiting = self._sequencer.waiting.time
        near = np.append(waiting[:1], last)[0]
        faulty = self._faulty_times[(self._faulty_times > -LATEST_TIME) & (self._faulty_times <= near + _LONGEST_WAIT)]
        beyond = np.concatenate([waiting, faulty[faulty > last]])
        return lambda time: ((time >= first) & (time <= last)) | np.isin(time, beyond)

    def ended(self) -> tuple["Cleaner", RecordVerdicts]:
        """A copy that has been told that no more records will come, and its last verdicts."""
        ended = copy.deepcopy(self)
        return ended, ended.judge(no_records(), is_final=True)[1]

    def counts(self) -> RecordCounts:
        """The counts so far. Records that wait are in them as they would be judged if no more came."""
        ended = self.ended()[0] if self.has_waiting else self
        totals = ended._totals[0]
        outages = ended._outages[0]
        counts = ended._counts.tolist()
        return RecordCounts(
            used=counts[Verdict.USED] + counts[Verdict.USED_AFTER_GAP],
            rejected={reason.name.lower(): counts[reason] for reason in Verdict if reason > Verdict.HELD},
            synthetic=int(totals["synthetic"]),
            first_time=int(totals["first"]) if totals["started"] else None,
            last_time=int(totals["last"]) if totals["started"] else None,
            covered=int(totals["covered"]),
            gaps=max(counts[Verdict.USED_AFTER_GAP] - 1, 0),
            steps=ended._jumps.steps if ended._jumps else 0,
            unmoved=ended._frozen.unmoved,
            poorer_fix=int(poorer_fixes(totals["ranks"])),
            adrift=ended.reach.adrift,
            outside=int(outages["leading"] + outages["last"] - outages["start"]) if totals["started"] else 0,
        )


def poorer_fixes(ranks: Integers) -> Integers:
    """How many records had a poorer fix than the best, from their numbers [..., rank]. Rank 0 is not known."""
    best_first = ranks[..., :0:-1]
    has_better = best_first.cumsum(axis=-1) > best_first
    return np.asarray((best_first * has_better).sum(axis=-1))


@inlined
def _is_capsized(tilt: float) -> bool:
    """Some sensors give a small negative tilt as just under a full turn."""
    return min(abs(tilt), abs(tilt - 2 * math.pi)) > _LARGEST_TILT


@inlined
def _fault(time: int, pose: Floats, has_fix: bool, quality: int, is_beyond: bool) -> int:
    if quality == DAMAGED:
        return Verdict.DAMAGED.value
    if not has_fix:
        return Verdict.NO_FIX.value
    is_whole = -LATEST_TIME <= time <= LATEST_TIME
    for axis in range(6):
        is_whole &= math.isfinite(pose[axis])
    if not is_whole:
        return Verdict.MISSING_VALUE.value
    if is_beyond or _is_capsized(pose[3]) or _is_capsized(pose[4]) or abs(pose[5]) > 4 * math.pi:
        return Verdict.UNREACHABLE.value
    return Verdict.USED.value


@compiled
def _find_faults(times: Integers, pose: Floats, has_fix: Flags, quality: Codes, beyond: Flags, verdicts: Codes) -> bool:
    """Judge each record by itself. Returns whether any has a fault."""
    has_faults = False
    for index in range(len(times)):
        verdicts[index] = _fault(times[index], pose[index], has_fix[index], quality[index], beyond[index])
        has_faults |= verdicts[index] != Verdict.USED.value
    return has_faults


@compiled
def _add_up(
    max_gap: int, totals: Table, counts: Integers, passed: Integers, judged: RecordVerdicts, restarts: Flags
) -> int:
    """Mark the records that follow a gap, and count all. Returns how many are passed on, the last at `passed`."""
    times, verdicts = judged.time, judged.verdicts
    total = totals[0]
    used = 0
    for index in range(len(times)):
        if verdicts[index] == Verdict.USED.value:
            restarts[index] |= passed[0] == NO_TIME or times[index] - passed[0] > max_gap
            passed[0] = times[index]
            used += 1
        if judged.is_adrift[index]:
            verdicts[index] = Verdict.UNREACHABLE.value
        elif verdicts[index] == Verdict.USED.value:
            if not total["started"]:
                total["first"] = times[index]
            if total["started"] and times[index] - total["last"] <= max_gap:
                total["covered"] += times[index] - total["last"]
            else:
                verdicts[index] = Verdict.USED_AFTER_GAP.value
            total["started"], total["last"] = 1, times[index]
            total["synthetic"] += judged.synthetic[index]
            total["ranks"][fix_rank(judged.quality[index])] += 1
        counts[verdicts[index]] += 1
    return used


@compiled
def _follow_outages(memories: Table, judged: RecordVerdicts) -> None:
    outage = memories[0]
    for index in range(len(judged.time)):
        time, verdict = judged.time[index], judged.verdicts[index]
        follows = outage["last"] <= time <= outage["last"] + _LONGEST_STEP_IN_OUTAGE
        if verdict < Verdict.HELD.value:
            if not outage["has_used"] and follows:
                outage["leading"] = outage["last"] - outage["start"]
            outage["start"], outage["last"], outage["has_used"] = time, time, 1
        elif Verdict.DUPLICATE.value <= verdict <= Verdict.TIME_JUMP.value or time == NO_TIME:
            continue
        elif follows:
            outage["last"] = time
        elif not outage["has_used"]:
            outage["start"] = outage["last"] = min(max(time, -LATEST_TIME), LATEST_TIME)
