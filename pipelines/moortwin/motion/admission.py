"""Which records are used, and the account of those that are not."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from moortwin.arrays import Codes, Flags, Floats, Integers, Row, Table
from moortwin.compiled import compiled, inlined
from moortwin.motion.frames import Reach
from moortwin.motion.records import LATEST_TIME, NANOSECONDS, Motion, Records, no_records
from moortwin.stateful import State, under_prefix, with_prefix

_JUMP_IN_STEPS = 10
_LARGEST_TILT = math.pi / 2


class Verdict(IntEnum):
    """What became of a record. All after `HELD` are reasons for rejection."""

    USED = 0
    USED_AFTER_GAP = 1
    HELD = 2  # its time is a jump, which the next record has yet to confirm
    MISSING_VALUE = 3
    NO_FIX = 4
    UNREACHABLE = 5  # a line would have parted, or the hull capsized
    DUPLICATE = 6
    LATE = 7
    TIME_JUMP = 8


_CLOCK = np.dtype(
    [
        ("started", "i8"),
        ("first", "i8"),  # times of the first and last records used, ns
        ("last", "i8"),
        ("last_step", "i8"),
        ("covered", "i8"),  # the sum of all steps that were no gap, ns
        ("synthetic", "i8"),  # records used that were marked as synthetic
    ]
)


class Judged(NamedTuple):
    """Records' times, `Verdict`s, and marks as synthetic."""

    time: Integers
    verdicts: Codes
    synthetic: Flags
    order: Integers
    """Their indices, in the order in which the verdicts became final. One that is still held is left out."""


@dataclass(frozen=True)
class Account:
    """Every record read is either used or rejected. Times are in ns."""

    used: int
    rejected: dict[str, int]
    synthetic: int
    first_time: int | None
    last_time: int | None
    covered: int
    gaps: int

    @property
    def read(self) -> int:
        """All records."""
        return self.used + sum(self.rejected.values())

    @property
    def reasons(self) -> str:
        """The rejections in words; empty if there were none."""
        return ", ".join(f"{count:,} {name.replace('_', ' ')}" for name, count in self.rejected.items() if count)

    @property
    def span(self) -> int:
        """From the first record used to the last, ns."""
        return (self.last_time or 0) - (self.first_time or 0)

    @property
    def rate_hz(self) -> float:
        """The mean rate outside gaps; zero if every step is one."""
        return (self.used - self.gaps - 1) * NANOSECONDS / self.covered if self.covered else 0.0

    @property
    def coverage(self) -> float:
        """The share of the span that lies in no gap."""
        return self.covered / self.span if self.span else 0.0


class Admission:
    """Passes on records that are whole, possible, and later than all before.

    A record whose time jumps ahead waits for the next. If that one is back on the old clock, the jump was a
    bad stamp, and the good records after it are not taken for late ones.
    """

    def __init__(self, max_gap_s: float, reach: Reach) -> None:
        self._max_gap, self._reach = round(max_gap_s * NANOSECONDS), reach
        self._clock = np.zeros(1, _CLOCK)
        self._counts = np.zeros(len(Verdict), np.int64)
        self._held = no_records()

    def advance(self, records: Records) -> Motion:
        """The records of a block that are used."""
        return self.judge(records)[0]

    def judge(self, records: Records) -> tuple[Motion, Judged]:
        """The records of a block that are used, and the verdicts on all."""
        if len(self._held):
            records = self._held + records
        verdicts, beyond = np.empty(len(records), np.int8), self._reach.is_beyond(records.pose)
        order = np.empty(len(records), np.int64)
        final = _judge(records.time, records.pose, records.has_fix, beyond, self._max_gap, self._clock, verdicts, order)
        judged = Judged(records.time, verdicts, records.synthetic, order[:final])
        self._counts[Verdict.HELD] = 0
        self._counts += np.bincount(verdicts, minlength=len(Verdict))
        self._held = records[np.flatnonzero(verdicts == Verdict.HELD.value)]
        is_used = verdicts < Verdict.HELD.value
        if not is_used.all():
            records, verdicts = records[is_used], verdicts[is_used]
        self._clock["synthetic"] += np.count_nonzero(records.synthetic)
        return Motion(records.time, records.pose, records.operating, verdicts == Verdict.USED_AFTER_GAP.value), judged

    def counted(self) -> Callable[[Integers], Flags]:
        """A test of which times lie within what had been taken when it was made."""
        clock, held = self._clock[0], self._held.time
        first, last = (int(clock["first"]), int(clock["last"])) if clock["started"] else (1, 0)
        return lambda time: ((time >= first) & (time <= last)) | np.isin(time, held)

    def account(self) -> Account:
        """The account so far. A record that is still held counts as a time jump until it is confirmed."""
        clock, counts = self._clock[0], self._counts.tolist()
        counts[Verdict.TIME_JUMP] += counts[Verdict.HELD]
        return Account(
            used=counts[Verdict.USED] + counts[Verdict.USED_AFTER_GAP],
            rejected={reason.name.lower(): counts[reason] for reason in Verdict if reason > Verdict.HELD},
            synthetic=int(clock["synthetic"]),
            first_time=int(clock["first"]) if clock["started"] else None,
            last_time=int(clock["last"]) if clock["started"] else None,
            covered=int(clock["covered"]),
            gaps=max(counts[Verdict.USED_AFTER_GAP] - 1, 0),
        )

    def state(self) -> State:
        """The clock, the counts, and any held record."""
        held = with_prefix("held", self._held.arrays())
        return {"clock": self._clock.copy(), "counts": self._counts.copy()} | held

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        self._clock[:], self._counts[:] = state["clock"], state["counts"]
        self._held = Records(**under_prefix("held", state))


@inlined
def _fault(time: int, pose: Floats, has_fix: bool, is_beyond: bool) -> int:
    is_whole = -LATEST_TIME <= time <= LATEST_TIME
    for value in pose:
        is_whole &= math.isfinite(value)
    if not is_whole:
        return Verdict.MISSING_VALUE.value
    if not has_fix:
        return Verdict.NO_FIX.value
    if is_beyond or _is_capsized(pose[3]) or _is_capsized(pose[4]) or abs(pose[5]) > 4 * math.pi:
        return Verdict.UNREACHABLE.value
    return Verdict.USED.value


@inlined
def _is_capsized(tilt: float) -> bool:
    """Some sensors give a small negative tilt as just under a full turn."""
    return min(abs(tilt), abs(tilt - 2 * math.pi)) > _LARGEST_TILT


@inlined
def _use(clock: Row, time: int, max_gap: int) -> int:
    if not clock["started"]:
        clock["started"], clock["first"], clock["last"] = 1, time, time
        return Verdict.USED_AFTER_GAP.value
    clock["last_step"], clock["last"] = time - clock["last"], time
    if clock["last_step"] > max_gap:
        return Verdict.USED_AFTER_GAP.value
    clock["covered"] += clock["last_step"]
    return Verdict.USED.value


@compiled
def _judge(
    times: Integers,
    pose: Floats,
    has_fix: Flags,
    beyond: Flags,
    max_gap: int,
    clocks: Table,
    verdicts: Codes,
    order: Integers,
) -> int:
    clock, held, final = clocks[0], -1, 0
    for index in range(len(times)):
        time = times[index]
        verdict = _fault(time, pose[index], has_fix[index], beyond[index])
        if verdict == Verdict.USED.value and clock["started"] and time <= clock["last"]:
            verdict = Verdict.DUPLICATE.value if time == clock["last"] else Verdict.LATE.value
        if verdict == Verdict.USED.value and held >= 0:
            if time > times[held] or times[held] - time > max_gap:
                verdicts[held] = _use(clock, times[held], max_gap) if time > times[held] else Verdict.TIME_JUMP.value
                order[final], final, held = held, final + 1, -1
            else:
                verdict = Verdict.DUPLICATE.value if time == times[held] else Verdict.LATE.value
        if verdict == Verdict.USED.value:
            step = time - clock["last"]
            if not clock["started"] or (step > max_gap and step // _JUMP_IN_STEPS > clock["last_step"]):
                verdict, held = Verdict.HELD.value, index
            else:
                verdict = _use(clock, time, max_gap)
        verdicts[index] = verdict
        if verdict != Verdict.HELD.value:
            order[final], final = index, final + 1
    return final
