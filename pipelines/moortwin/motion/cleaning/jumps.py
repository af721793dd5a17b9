"""Spikes and steps: changes of pose that no floater could make.

Each value is compared with where its recent velocity would have taken it. The tolerance is what the greatest
plausible acceleration could add, plus ten times the usual miss, which is mostly the sensor's noise. A value
beyond it waits for later ones. If they jump back, all between were a spike. If they stay, it was a step.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined, unsigned
from moortwin._numba.simd import as_floats, bits, first_lanes, lesser, load, packed, store, where
from moortwin._util.arrays import Codes, Flags, Floats, Integers, Row, Table
from moortwin._util.stateful import State, under_prefix, with_prefix
from moortwin.motion.cleaning.frozen import LEAST_CHANGE
from moortwin.motion.cleaning.verdicts import Verdict
from moortwin.motion.frames import change_of
from moortwin.motion.records import NANOSECONDS, Records, no_records
from moortwin.site.settings import Signal

_LEAST_JUMP = (0.05, 0.05, 0.05, *(math.radians(0.2),) * 3)
_MOST_FOR_REPEATED = (5.0, 5.0, 5.0, *(math.radians(5.0),) * 3)
"""What a slow channel may catch up at once, when a logger has been repeating its last value."""
_LONGEST_REPEAT_S = 3.0
_USUAL_MISSES = 10.0
_USUAL_MISSES_AT_NEW_FIX = 5.0
_MISSES_AVERAGED = 200
_VELOCITY_MEMORY_S = 0.2
_LAG_AT_START_S = 1.5
"""At the start the velocity is unknown, and may be what this many seconds of acceleration give."""
_WAIT_AT_NEW_FIX = NANOSECONDS // 4
_MOST_OFFSET_M = 10.0
_OFFSET_MEMORY_S = 600.0
_MOST_WAITING = 8192
_MOST_REJECTED_IN_A_ROW = 200
FIX_RANKS = (0, 1, 2, 2, 4, 3, 0, 0, 0, 2)
"""By GGA's number: RTK fixed is best, then RTK float, differential and plain fixes. 0 is no rank."""
_UNDECIDED, _STAYS = -1, -2

_TRACK = np.dtype(
    [
        ("started", "i8"),
        ("time", "i8"),  # of the last record accepted, ns
        ("quality", "i8"),
        ("steps", "i8"),
        ("lag", "f8"),  # how old the velocities are, s
        ("value", "f8", 6),  # each at its last change, as the sensor gave it
        ("changed_at", "i8", 6),
        ("velocity", "f8", 6),
        ("usual_miss", "f8", 6),
        ("misses", "i8", 6),
        ("offset", "f8", 3),  # what a poorer fix added to the position, m
    ]
)


class _JumpRules(NamedTuple):
    acceleration: Floats
    max_gap: int
    longest_spike: int
    is_final: bool
    takes_shortcut: bool = True
    """Whether to use `_follow_steadily`, which a test holds to the same results as `_judge_next`."""


class _Block(NamedTuple):
    time: Integers
    pose: Floats
    quality: Codes
    verdicts: Codes
    restarts: Flags
    is_step: Flags


class JumpScreen:
    """Rejects spikes, and keeps steps from counting as motion."""

    def __init__(self, signal: Signal) -> None:
        acceleration = np.repeat([signal.max_acceleration, math.radians(signal.max_angular_acceleration)], 3)
        times = (round(seconds * NANOSECONDS) for seconds in (signal.max_gap_s, signal.longest_spike_s))
        self._rules = _JumpRules(acceleration, next(times), next(times), False)
        self._track = np.zeros(1, _TRACK)
        self._track["usual_miss"] = _LEAST_JUMP
        self.waiting = no_records()
        self._verdicts = np.zeros(0, np.int8)
        self.is_step = np.zeros(0, np.bool_)
        """For each of the records that `advance` last gave."""

    @property
    def steps(self) -> int:
        """How many steps there have been."""
        return int(self._track[0]["steps"])

    def advance(self, records: Records, verdicts: Codes, *, is_final: bool = False) -> tuple[Records, Codes, Flags]:
        """Records in order as far as they can be judged, their verdicts, and which of them start afresh.

        Positions are corrected for a step to a poorer fix. With `is_final`, no record is left waiting.
        """
        if len(self.waiting):
            records = self.waiting + records
            verdicts = np.concatenate([self._verdicts, verdicts])
        else:
            verdicts = verdicts.copy()
            if self._track["offset"].any() or (records.quality != self._track["quality"]).any():
                records = replace(records, pose=records.pose.copy())  # Only a change of fix moves a position.
        restarts = np.zeros(len(records), np.bool_)
        block = _Block(records.time, records.pose, records.quality, verdicts, restarts, restarts.copy())
        done = _screen(self._rules._replace(is_final=is_final), self._track, block)
        self.is_step = block.is_step[:done]
        if len(self.waiting) or done < len(records):
            self.waiting = records[np.arange(done, len(records))]
            self._verdicts = verdicts[done:].copy()
            records = records[:done]
        return records, verdicts[:done], restarts[:done]

    def state(self) -> State:
        """The track so far, and the waiting records."""
        own = {"track": self._track.copy(), "verdicts": self._verdicts}
        return own | with_prefix("waiting", self.waiting.trimmed().arrays())

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        self._track[:], self._verdicts = state["track"], state["verdicts"]
        self.waiting = Records(**under_prefix("waiting", state))


@inlined
def _seconds(later: int, earlier: int) -> float:
    return (later - earlier) * 1e-9


@inlined
def _miss(track: Row, axis: int, time: int, value: float) -> float:
    """How far a value is from where it was heading."""
    ahead = min(_seconds(time, track["changed_at"][axis]), _LONGEST_REPEAT_S)
    return float(change_of(axis, value, track["value"][axis]) - track["velocity"][axis] * ahead)


@inlined
def _least_miss(track: Row, axis: int, time: int, value: float) -> float:
    """It may also have stayed where it was."""
    return min(abs(_miss(track, axis, time, value)), abs(change_of(axis, value, track["value"][axis])))


@inlined
def _tolerance(rules: _JumpRules, track: Row, axis: int, step_s: float, lag_s: float, usual_misses: float) -> float:
    noise = _LEAST_JUMP[axis] + usual_misses * track["usual_miss"][axis]
    return float(noise + rules.acceleration[axis] * step_s * (lag_s + 0.5 * step_s))


@inlined
def _worst_axis(rules: _JumpRules, track: Row, block: _Block, index: int, usual_misses: float) -> int:
    """The degree of freedom that is furthest beyond its tolerance, or -1 if none is."""
    time = block.time[index]
    worst = -1
    most = 1.0
    # Six exact zeros are what many loggers write for no data, and get no allowance for acceleration.
    has_data = False
    for axis in range(6):
        has_data |= block.pose[unsigned(index), axis] != 0.0
    step_s = _seconds(time, track["time"]) if has_data else 0.0
    for axis in range(6):
        miss = _least_miss(track, axis, time, block.pose[unsigned(index), axis])
        tolerance = _tolerance(rules, track, axis, step_s, track["lag"], usual_misses)
        if miss > tolerance:
            repeated_s = _seconds(track["time"], track["changed_at"][axis])
            if repeated_s <= _LONGEST_REPEAT_S:
                tolerance += min(rules.acceleration[axis] * repeated_s * (repeated_s + 1), _MOST_FOR_REPEATED[axis])
            if miss > most * tolerance:
                worst = axis
                most = miss / tolerance
    return worst


@inlined
def _next_valid(rules: _JumpRules, block: _Block, index: int) -> int:
    """The next record that is not rejected; `index` itself if a break comes first; or `_UNDECIDED`."""
    for later in range(index + 1, len(block.time)):
        if block.verdicts[later] == Verdict.USED.value:
            return later if block.time[later] - block.time[index] <= rules.max_gap else index
        if later - index >= _MOST_REJECTED_IN_A_ROW:
            return index
    return index if rules.is_final else _UNDECIDED


@inlined
def _end_of_spike(rules: _JumpRules, track: Row, block: _Block, first: int, axis: int, wait: int, misses: float) -> int:
    """The last record of the spike that starts at `first`; or `_STAYS` or `_UNDECIDED`.

    A jump that the records break off before it has proved to stay is taken for a spike.
    """
    away = _miss(track, axis, block.time[first], block.pose[first, axis])
    size = abs(away)
    last = first
    while True:
        later = _next_valid(rules, block, last)
        if later in (_UNDECIDED, last):
            return later
        step_s = _seconds(block.time[later], block.time[last])
        change = change_of(axis, block.pose[later, axis], block.pose[last, axis])
        tolerance = _tolerance(rules, track, axis, step_s, track["lag"], misses)
        # The way back may fall just within the tolerance that the way out passed.
        if abs(change) > min(tolerance, 0.6 * size):
            away += change
            if abs(away) <= max(0.25 * size, min(tolerance, 0.5 * size)):
                return last
        if block.time[later] - block.time[first] >= wait or later - first >= _MOST_WAITING:
            return _STAYS
        last = later


@inlined
def _are_apart(rules: _JumpRules, track: Row, block: _Block, first: int, second: int) -> bool:
    step_s = _seconds(block.time[second], block.time[first])
    are_apart = False
    for axis in range(6):
        change = change_of(axis, block.pose[second, axis], block.pose[first, axis])
        are_apart |= abs(change) > _tolerance(rules, track, axis, step_s, _LAG_AT_START_S, _USUAL_MISSES)
    return are_apart


@inlined
def _judge_start(rules: _JumpRules, track: Row, block: _Block, index: int) -> int:
    """With no track to go by, a record is a spike if the next two agree with each other but not with it."""
    second = _next_valid(rules, block, index)
    if second == _UNDECIDED:
        return Verdict.HELD.value
    if second == index or not _are_apart(rules, track, block, index, second):
        return Verdict.USED.value
    third = _next_valid(rules, block, second)
    if third == _UNDECIDED:
        return Verdict.HELD.value
    is_spike = third != second and not _are_apart(rules, track, block, second, third)
    return Verdict.SPIKE.value if is_spike else Verdict.USED.value


@inlined
def _learn_miss(track: Row, axis: int, miss: float) -> None:
    """Large misses count for little, so that spikes hardly widen the tolerance but rising noise soon does."""
    usual = track["usual_miss"][axis]
    weight = 1 / _MISSES_AVERAGED
    if track["misses"][axis] < _MISSES_AVERAGED - 5:
        weight = 1 / (track["misses"][axis] + 5)
        track["misses"][axis] += 1
    track["usual_miss"][axis] = usual + weight * (min(miss, 3 * usual + _LEAST_JUMP[axis]) - usual)


@inlined
def _move_to(track: Row, block: _Block, index: int) -> None:
    """Put the track at a record, whatever lay between."""
    track["time"], track["quality"] = block.time[index], block.quality[index]
    for axis in range(6):
        track["value"][axis], track["changed_at"][axis] = block.pose[index, axis], block.time[index]


@inlined
def _start(track: Row, block: _Block, index: int) -> None:
    _move_to(track, block, index)
    block.restarts[index] = track["lag"] > 0  # A new track may be taking over from older state, with no break.
    track["started"], track["lag"] = 1, _LAG_AT_START_S
    for axis in range(6):
        track["velocity"][axis] = track["offset"][axis % 3] = 0.0


@inlined
def _lag_after(lag_s: float, step_s: float, weight: float) -> float:
    return weight * ((lag_s + step_s) * _VELOCITY_MEMORY_S + 0.5 * step_s * step_s)


@inlined
def _follow(track: Row, block: _Block, index: int) -> None:
    time = block.time[index]
    step_s = _seconds(time, track["time"])
    weight = 1 / (step_s + _VELOCITY_MEMORY_S)
    for axis in range(6):
        value = block.pose[unsigned(index), axis]
        if abs(value - track["value"][axis]) > LEAST_CHANGE[axis]:
            miss = _miss(track, axis, time, value)
            _learn_miss(track, axis, _least_miss(track, axis, time, value))
            own_weight = weight
            if track["changed_at"][axis] != track["time"]:
                repeated_s = min(_seconds(time, track["changed_at"][axis]), _LONGEST_REPEAT_S)
                own_weight = 1 / (repeated_s + _VELOCITY_MEMORY_S)
            track["velocity"][axis] += own_weight * miss
            track["value"][axis] = value
            track["changed_at"][axis] = time
    track["lag"] = _lag_after(track["lag"], step_s, weight)
    track["time"], track["quality"] = time, block.quality[index]
    for axis in range(3):
        if track["offset"][axis]:
            faded = track["offset"][axis] * _OFFSET_MEMORY_S / (_OFFSET_MEMORY_S + step_s)
            track["offset"][axis] = faded if abs(faded) > LEAST_CHANGE[axis] else 0.0


@inlined
def fix_rank(quality: int) -> int:
    """See `FIX_RANKS`."""
    return FIX_RANKS[quality] if 0 <= quality < len(FIX_RANKS) else 0


@inlined
def _fix_change(before: int, after: int) -> int:
    """Below 0 for a poorer fix, above for a better, and 0 for the same or one of unknown kind."""
    return fix_rank(after) - fix_rank(before) if fix_rank(before) and fix_rank(after) else 0


@inlined
def _take_step(rules: _JumpRules, track: Row, block: _Block, index: int) -> None:
    """A poorer fix is the wrong one, and its jump is taken off for a while. Otherwise the new pose is accepted.

    If the pose then still jumps, the motion starts afresh, as after a gap.
    """
    time = block.time[index]
    is_poorer = _fix_change(track["quality"], block.quality[index]) < 0
    is_smooth = True
    for axis in range(6):
        jump = _miss(track, axis, time, block.pose[index, axis]) + (track["offset"][axis] if axis < 3 else 0.0)
        limit = _tolerance(rules, track, axis, _seconds(time, track["time"]), track["lag"], _USUAL_MISSES_AT_NEW_FIX)
        is_smooth &= abs(jump) <= (_MOST_OFFSET_M if is_poorer and axis < 3 else limit)
        if axis < 3:
            track["offset"][axis] = jump if is_poorer else 0.0
    track["steps"] += 1
    block.is_step[index] = True
    if is_smooth:
        _move_to(track, block, index)
    else:
        _start(track, block, index)


@inlined
def _judge_next(rules: _JumpRules, track: Row, block: _Block, index: int) -> int:
    has_new_fix = block.quality[index] != track["quality"]
    misses = _USUAL_MISSES_AT_NEW_FIX if has_new_fix else _USUAL_MISSES
    axis = _worst_axis(rules, track, block, index, misses)
    if axis >= 0:
        wait = min(_WAIT_AT_NEW_FIX, rules.longest_spike) if has_new_fix else rules.longest_spike
        last = _end_of_spike(rules, track, block, index, axis, wait, misses)
        if last == _UNDECIDED:
            return Verdict.HELD.value
        _learn_miss(track, axis, math.inf)
        if last != _STAYS:
            for later in range(index, last + 1):
                if block.verdicts[later] == Verdict.USED.value:
                    block.verdicts[later] = Verdict.SPIKE.value
            return Verdict.SPIKE.value
    ends_offset = has_new_fix and _fix_change(track["quality"], block.quality[index]) > 0 and track["offset"].any()
    if axis >= 0 or ends_offset:
        _take_step(rules, track, block, index)
    else:
        _follow(track, block, index)
    return Verdict.USED.value


@inlined
def _follow_steadily(rules: _JumpRules, track: Row, block: _Block, first: int) -> int:
    """`_judge_next` for all axes at once, for as long as nothing is unusual. Returns the first record that is."""
    axes = first_lanes(6)
    least_jump = packed(_LEAST_JUMP)
    least_change = packed(LEAST_CHANGE)
    if track["offset"].any():
        return first
    is_learning = load(track["misses"], 0, axes) < _MISSES_AVERAGED - 5
    value = load(track["value"], 0, axes)
    velocity = load(track["velocity"], 0, axes)
    usual = load(track["usual_miss"], 0, axes)
    changed_at, acceleration = load(track["changed_at"], 0, axes), load(rules.acceleration, 0, axes)
    last = track["time"]
    lag = track["lag"]
    index = first
    while index < len(block.time) and block.verdicts[index] == Verdict.USED.value:
        time = block.time[index]
        pose = load(block.pose[unsigned(index)], 0, axes)
        step_s, ahead = _seconds(time, last), lesser(as_floats(time - changed_at) * 1e-9, _LONGEST_REPEAT_S)
        change = pose - value
        miss = change - velocity * ahead
        least_miss = lesser(abs(miss), abs(change))
        tolerance = least_jump + _USUAL_MISSES * usual + acceleration * step_s * (lag + 0.5 * step_s)
        is_usual = time - last <= rules.max_gap and block.quality[index] == track["quality"] and bits(pose != 0.0)
        moves = abs(change) > least_change
        weight = 1 / (step_s + _VELOCITY_MEMORY_S)
        if not is_usual or bits((least_miss > tolerance) | (abs(change) > math.pi) | (moves & is_learning)):
            break
        usual = where(moves, usual + 1 / _MISSES_AVERAGED * (lesser(least_miss, 3 * usual + least_jump) - usual), usual)
        weights = where(changed_at == last, weight, 1 / (ahead + _VELOCITY_MEMORY_S))
        velocity, value = where(moves, velocity + weights * miss, velocity), where(moves, pose, value)
        changed_at = where(moves, time, changed_at)
        lag = _lag_after(lag, step_s, weight)
        last = time
        index += 1
    track["time"], track["lag"] = last, lag
    store(track["value"], 0, value, axes)
    store(track["velocity"], 0, velocity, axes)
    store(track["usual_miss"], 0, usual, axes)
    store(track["changed_at"], 0, changed_at, axes)
    return index


@compiled
def _screen(rules: _JumpRules, tracks: Table, block: _Block) -> int:
    """Returns how many records could be judged."""
    track = tracks[0]
    followed_to = 0
    for index in range(len(block.time)):
        if index >= followed_to and track["started"] and rules.takes_shortcut:
            followed_to = _follow_steadily(rules, track, block, index)
        if index < followed_to:
            continue
        if block.verdicts[index] != Verdict.USED.value:
            track["started"] &= block.verdicts[index] != Verdict.FROZEN.value
            continue
        if track["started"] and block.time[index] - track["time"] <= rules.max_gap:
            verdict = _judge_next(rules, track, block, index)
        else:
            verdict = _judge_start(rules, track, block, index)
            if verdict == Verdict.USED.value:
                _start(track, block, index)
        if verdict == Verdict.HELD.value:
            return index
        block.verdicts[index] = verdict
        for axis in range(3):
            if track["offset"][axis]:
                block.pose[index, axis] -= track["offset"][axis]
    return len(block.time)
