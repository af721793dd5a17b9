"""Putting records in the order of their times, and telling a wrong clock from a gap.

A record that follows the last one by the usual step passes at once, so a valid stream is not delayed. After a
hole, it waits for stragglers. After a leap of the clock it waits the longer the further the leap, because
accepting a wrong one would make every true record late until that time is reached.
"""

from typing import NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Codes, Integers, Row, Table
from moortwin._util.stateful import State, under_prefix, with_prefix
from moortwin.motion.cleaning.verdicts import Verdict
from moortwin.motion.records import NANOSECONDS, Records, no_records

_LEAP_IN_STEPS = 10
_LEAST_PROOF, _MOST_PROOF = NANOSECONDS, 60 * NANOSECONDS
"""For how long a clock must run on after a leap: a tenth of the leap, within these bounds."""
_STEADY = 5
"""Arrivals in a row on one clock, after which that clock is taken for the sensor's."""
_WARY_FOR = 60 * NANOSECONDS
_MOST_WAITING = 8192
_REMEMBERED = 256

CLOCK = np.dtype(
    [
        ("passed", "i8"),  # how many records have gone on
        ("first", "i8"),  # the times of the first and last of them, ns
        ("last", "i8"),
        ("usual_step", "i8"),
        ("recent", "i8", _REMEMBERED),  # a ring of their times
        ("wary_until", "i8"),  # `elapsed` until which every record waits, since some came out of order
        ("arrivals", "i8"),
        ("newest", "i8"),  # the latest time on the clock that records now arrive on
        ("newest_step", "i8"),
        ("steady", "i8"),  # arrivals since that clock last leapt
        ("elapsed", "i8"),  # its running time, without leaps
    ]
)


class _OrderRules(NamedTuple):
    window: int
    horizon: int
    """A step of more ns than this, either way, is no mere disorder."""
    starts_eagerly: bool
    is_final: bool


class Sequencer:
    """Reorders records within `reorder_s`, and rejects those that are repeated, late or on a wrong clock.

    With `starts_eagerly`, three evenly spaced records are enough to trust the first.
    """

    def __init__(self, reorder_s: float, *, starts_eagerly: bool) -> None:
        window = round(reorder_s * NANOSECONDS)
        self._rules = _OrderRules(window, 2 * max(window, NANOSECONDS), starts_eagerly, False)
        self._clock = np.zeros(1, CLOCK)
        self.waiting = no_records()
        self._arrived = np.zeros(0, np.int64)

    @property
    def span(self) -> tuple[int, int] | None:
        """The times in ns of the first and last records that have gone on."""
        clock = self._clock[0]
        return (int(clock["first"]), int(clock["last"])) if clock["passed"] else None

    def advance(self, records: Records, verdicts: Codes, *, is_final: bool = False) -> tuple[Records, Codes]:
        """The records that can go on, with their verdicts. Those still `USED` have rising times.

        A record that is already rejected passes straight through. With `is_final`, none is left waiting.
        """
        if held := len(self.waiting):
            records = self.waiting + records
        verdicts = np.concatenate([np.zeros(held, np.int8), verdicts])
        arrived, queue, order = np.empty((3, len(records)), np.int64)
        arrived[:held] = self._arrived
        queue[:held] = np.arange(held)
        ends = np.array([0, held, 0])
        rules = self._rules._replace(is_final=is_final)
        is_unchanged = _sequence(rules, self._clock, _Line(records.time, verdicts, arrived, queue, order, ends))
        head, tail, done = ends
        if held or tail > head:
            self.waiting = records[queue[head:tail]]
            self._arrived = arrived[queue[head:tail]]
        return (records, verdicts) if is_unchanged else (records[order[:done]], verdicts[order[:done]])

    def state(self) -> State:
        """The clock and the waiting records."""
        own = {"clock": self._clock.copy(), "arrived": self._arrived}
        return own | with_prefix("waiting", self.waiting.trimmed().arrays())

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        self._clock[:], self._arrived = state["clock"], state["arrived"]
        self.waiting = Records(**under_prefix("waiting", state))


class _Line(NamedTuple):
    """The records of a block, and their places."""

    time: Integers
    verdicts: Codes
    arrived: Integers
    """`elapsed` when each came."""
    queue: Integers
    """From `_HEAD` to `_TAIL`, the indices of those that wait, by time."""
    order: Integers
    """Up to `_DONE`, the indices of those that have gone on."""
    ends: Integers


_HEAD, _TAIL, _DONE = range(3)


@inlined
def _send(line: _Line, index: int, verdict: int) -> None:
    line.verdicts[index] = verdict
    line.order[line.ends[_DONE]] = index
    line.ends[_DONE] += 1


@inlined
def _has_passed(clock: Row, time: int) -> bool:
    for back in range(1, min(clock["passed"], _REMEMBERED) + 1):
        earlier = clock["recent"][(clock["passed"] - back) % _REMEMBERED]
        if earlier <= time:
            return bool(earlier == time)
    return False


@inlined
def _is_leap(rules: _OrderRules, step: int, usual_step: int) -> bool:
    return step > rules.horizon and step // _LEAP_IN_STEPS > usual_step


@inlined
def _follow(rules: _OrderRules, clock: Row, time: int) -> None:
    """Move the clock of the arrivals on."""
    step = time - clock["newest"]
    if not clock["arrivals"] or step < -rules.horizon:
        clock["newest"] = time
        clock["newest_step"] = 0
        clock["steady"] = 0
    elif _is_leap(rules, step, clock["newest_step"]):
        clock["newest"] = time
        clock["newest_step"] = step
        clock["steady"] = 0
    elif step > 0:
        clock["newest"], clock["newest_step"] = time, step
        clock["steady"] += 1
        clock["elapsed"] += min(step, rules.horizon)
    else:
        clock["steady"] += 1
        clock["wary_until"] = clock["elapsed"] + _WARY_FOR
    clock["arrivals"] += 1


@inlined
def _arrive(rules: _OrderRules, clock: Row, line: _Line, index: int) -> int:
    """Queue a record in its place, or give the reason not to."""
    time, place = line.time[index], line.ends[_TAIL]
    if clock["passed"] and time <= clock["last"]:
        if _has_passed(clock, time):
            return Verdict.DUPLICATE.value
        if clock["last"] - time <= rules.window:
            clock["wary_until"] = clock["elapsed"] + _WARY_FOR
        return Verdict.LATE.value
    while place > line.ends[_HEAD] and line.time[line.queue[place - 1]] > time:
        place -= 1
    if place > line.ends[_HEAD] and line.time[line.queue[place - 1]] == time:
        return Verdict.DUPLICATE.value
    for behind in range(line.ends[_TAIL], place, -1):
        line.queue[behind] = line.queue[behind - 1]
    _follow(rules, clock, time)
    line.queue[place] = index
    line.arrived[index] = clock["elapsed"]
    line.ends[_TAIL] += 1
    return Verdict.HELD.value


@inlined
def _drop_wrong_clocks(rules: _OrderRules, clock: Row, line: _Line) -> None:
    """Reject what lies ahead of a steady clock; and everything, if the queue fills with no such clock."""
    is_steady = clock["steady"] >= _STEADY
    is_hopeless = not is_steady and line.ends[_TAIL] - line.ends[_HEAD] > _MOST_WAITING
    while line.ends[_TAIL] > line.ends[_HEAD]:
        index = line.queue[line.ends[_TAIL] - 1]
        if not (is_hopeless or (is_steady and line.time[index] - clock["newest"] > rules.horizon)):
            break
        line.ends[_TAIL] -= 1
        _send(line, index, Verdict.TIME_JUMP.value)


@inlined
def _starts_evenly(line: _Line) -> bool:
    head = line.ends[_HEAD]
    if line.ends[_TAIL] - head < 3:
        return False
    first, second, third = line.queue[head], line.queue[head + 1], line.queue[head + 2]
    step, next_step = line.time[second] - line.time[first], line.time[third] - line.time[second]
    return bool(abs(step - next_step) <= step // 4)


@inlined
def _judge_first(rules: _OrderRules, clock: Row, line: _Line) -> int:
    """Nothing came before the first record, so only the clock that runs on after it can vouch for it."""
    index = line.queue[line.ends[_HEAD]]
    waiting = line.ends[_TAIL] - line.ends[_HEAD]
    age, behind = clock["elapsed"] - line.arrived[index], clock["newest"] - line.time[index]
    if rules.starts_eagerly and not clock["wary_until"] and _starts_evenly(line):
        return Verdict.USED.value
    if not (rules.is_final or waiting > _MOST_WAITING or (age >= rules.horizon and clock["steady"] >= _STEADY)):
        return Verdict.HELD.value
    is_left_behind = (behind - age - rules.horizon) // (_LEAP_IN_STEPS * waiting) > clock["newest_step"]
    return Verdict.TIME_JUMP.value if waiting == 1 or is_left_behind else Verdict.USED.value


@inlined
def _judge_next(rules: _OrderRules, clock: Row, line: _Line) -> int:
    index = line.queue[line.ends[_HEAD]]
    step, behind = line.time[index] - clock["last"], clock["newest"] - line.time[index]
    is_full = line.ends[_TAIL] - line.ends[_HEAD] > _MOST_WAITING
    if _is_leap(rules, step, clock["usual_step"]):
        age = clock["elapsed"] - line.arrived[index]
        if rules.is_final:
            return Verdict.USED.value if age >= _LEAST_PROOF and behind >= 0 else Verdict.TIME_JUMP.value
        proof = max(min(step // _LEAP_IN_STEPS, _MOST_PROOF), _LEAST_PROOF, rules.window)
        is_due = age >= proof and behind >= 0 and clock["steady"] >= _STEADY
    else:
        is_usual = step - step // 5 <= clock["usual_step"] or (rules.starts_eagerly and clock["passed"] == 1)
        is_due = (is_usual and clock["elapsed"] >= clock["wary_until"]) or not rules.window
        is_due |= behind >= rules.window and clock["steady"] > 0
    return Verdict.USED.value if is_due or is_full or rules.is_final else Verdict.HELD.value


@inlined
def _note_passing(clock: Row, time: int) -> None:
    step = time - clock["last"]
    usual = clock["usual_step"]
    if not clock["passed"]:
        clock["first"] = time
    elif not usual:
        clock["usual_step"] = step
    elif step < usual // 2:
        clock["usual_step"] = usual // 2
    else:
        clock["usual_step"] += min(step - usual, usual) // 8
    clock["last"] = clock["recent"][clock["passed"] % _REMEMBERED] = time
    clock["passed"] += 1


@inlined
def _release(rules: _OrderRules, clock: Row, line: _Line) -> None:
    while line.ends[_HEAD] < line.ends[_TAIL]:
        verdict = _judge_next(rules, clock, line) if clock["passed"] else _judge_first(rules, clock, line)
        if verdict == Verdict.HELD.value:
            break
        index = line.queue[line.ends[_HEAD]]
        line.ends[_HEAD] += 1
        _send(line, index, verdict)
        if verdict == Verdict.USED.value:
            _note_passing(clock, line.time[index])


@compiled
def _sequence(rules: _OrderRules, clocks: Table, line: _Line) -> bool:
    """Returns whether every record went on, in the order of its arrival."""
    clock = clocks[0]
    running = _OrderRules(rules.window, rules.horizon, rules.starts_eagerly, False)
    for index in range(line.ends[_TAIL], len(line.time)):
        verdict = line.verdicts[index]
        if verdict == Verdict.USED.value:
            verdict = _arrive(running, clock, line, index)
        if verdict == Verdict.HELD.value:
            _drop_wrong_clocks(running, clock, line)
            _release(running, clock, line)
        else:
            _send(line, index, verdict)
    if rules.is_final:
        _release(rules, clock, line)
    is_unchanged = line.ends[_DONE] == len(line.time)
    for place in range(line.ends[_DONE]):
        is_unchanged &= line.order[place] == place
    return bool(is_unchanged)
