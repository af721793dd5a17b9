"""The streaming low-pass filter and resampler, without which sensor noise would count as sliding.

Records are interpolated to a fine, even grid, run through a causal sixth-order Butterworth filter, and
thinned to the working rate. The grid is shifted by the filter's delay, so samples fall on whole multiples
of the working step on the records' own time axis, whatever the records' rate or jitter.
"""

import math
from typing import NamedTuple

import numpy as np

from moortwin.arrays import Codes, Flags, Floats, Integers, Row, Table
from moortwin.compiled import compiled, inlined
from moortwin.instructions import multiply_add
from moortwin.motion.records import NANOSECONDS, Motion
from moortwin.stateful import State

_SECTIONS = 3
_FULL_TURN = 2 * math.pi
_LEAST_FINE_RATE_HZ = 50.0
_LEAST_TICKS_PER_SAMPLE = 10

_MEMORY = np.dtype(
    [
        ("start", "i8"),  # time of the first record since the last gap, ns
        ("time", "i8"),  # of the last record
        ("tick", "i8"),  # the number of the next point of the fine grid
        ("follows_gap", "i8"),  # whether no sample has been given since the last gap
        ("origin", "f8", 6),  # the pose at `start`: filtering only the change from it needs no settling
        ("change", "f8", 6),  # at the last record, with angles unwrapped
        ("delayed", "f8", (_SECTIONS, 2, 6)),
    ]
)


class Design(NamedTuple):
    """A filter on a fine grid of `tick` ns, whose delay at low frequency is `delay` ns."""

    sections: tuple[tuple[float, float, float], ...]
    """[section, (gain, a1, a2)] of gain (1 + 2/z + 1/z^2) / (1 + a1/z + a2/z^2)."""
    tick: int
    ticks_per_sample: int
    delay: int


def design_filter(cutoff_hz: float, rate_hz: float) -> Design:
    """A Butterworth low-pass by the bilinear transform.

    It equals scipy.signal.butter's; importing that takes a third as long as replaying a day.
    """
    ticks_per_sample = max(_LEAST_TICKS_PER_SAMPLE, math.ceil(_LEAST_FINE_RATE_HZ / rate_hz))
    tick = round(NANOSECONDS / (rate_hz * ticks_per_sample))
    warped = math.tan(math.pi * cutoff_hz * tick / NANOSECONDS)
    dampings = [2 * math.sin(math.pi * (2 * pair + 1) / (4 * _SECTIONS)) for pair in range(_SECTIONS)]
    sections = [
        np.array([warped**2, 2 * (warped**2 - 1), 1 - damping * warped + warped**2])
        / (1 + damping * warped + warped**2)
        for damping in dampings
    ]
    return Design(
        tuple(tuple(section.tolist()) for section in sections),
        tick,
        ticks_per_sample,
        round(tick * sum(dampings) / (2 * warped)),
    )


class Resampler:
    """Filters and resamples admitted motion, starting afresh after each gap."""

    def __init__(self, cutoff_hz: float, rate_hz: float) -> None:
        self._design = design_filter(cutoff_hz, rate_hz)
        self._memory = np.zeros(1, _MEMORY)

    @property
    def delay(self) -> int:
        """ns from a sample's time to the record that completes it."""
        return self._design.delay

    def advance(self, motion: Motion) -> Motion:
        """The samples that these records complete. The latest lags the last record by the filter's delay."""
        steps = np.diff(motion.time, prepend=self._memory["time"])
        elapsed = int(steps.sum(where=~motion.follows_gap))
        room = elapsed // (self._design.tick * self._design.ticks_per_sample) + int(motion.follows_gap.sum()) + 1
        samples = (np.empty(room, np.int64), np.empty((room, 6)), np.empty(room, np.int8), np.empty(room, np.bool_))
        records = (motion.time, motion.pose, motion.operating, motion.follows_gap)
        count = _resample(self._design, self._memory, records, samples, np.empty((2, 6)))
        return Motion(*samples)[:count]

    def state(self) -> State:
        """The last record and the filter's memory."""
        return {"memory": self._memory.copy()}

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        self._memory[:] = state["memory"]


_Arrays = tuple[Integers, Floats, Codes, Flags]


@inlined
def _restart(design: Design, memory: Row, time: int, pose: Floats) -> None:
    memory["start"], memory["time"], memory["follows_gap"] = time, time, 1
    memory["tick"] = (time - design.delay) // design.tick + 1
    for axis in range(6):
        memory["origin"][axis], memory["change"][axis] = pose[axis], 0.0
        for section in range(_SECTIONS):
            memory["delayed"][section, 0, axis] = memory["delayed"][section, 1, axis] = 0.0


@inlined
def _filter(sections: tuple[tuple[float, float, float], ...], delayed: Floats, values: Floats) -> None:
    """One tick of each channel, in place, in transposed direct form II."""
    for axis in range(6):
        value = values[axis]
        for section in range(_SECTIONS):
            gain, first, second = sections[section]
            scaled = gain * value
            value = scaled + delayed[section, 0, axis]
            delayed[section, 0, axis] = multiply_add(
                -first, value, multiply_add(2.0, scaled, delayed[section, 1, axis])
            )
            delayed[section, 1, axis] = multiply_add(-second, value, scaled)
        values[axis] = value


@compiled
def _resample(design: Design, memories: Table, records: _Arrays, samples: _Arrays, scratch: Floats) -> int:
    times, poses, operating, follows_gap = records
    memory, change, values, count = memories[0], scratch[0], scratch[1], 0
    origin, last_change, delayed = memory["origin"], memory["change"], memory["delayed"]
    for index in range(len(times)):
        time = times[index]
        if follows_gap[index]:
            _restart(design, memory, time, poses[index])
            continue
        for axis in range(6):
            change[axis] = poses[index, axis] - origin[axis]
            if axis >= 3 and abs(change[axis] - last_change[axis]) > math.pi:
                change[axis] += _FULL_TURN * np.rint((last_change[axis] - change[axis]) / _FULL_TURN)
        while memory["tick"] * design.tick + design.delay <= time:
            stamp = memory["tick"] * design.tick
            share = (stamp + design.delay - memory["time"]) / (time - memory["time"])
            for axis in range(6):
                values[axis] = last_change[axis] + share * (change[axis] - last_change[axis])
            _filter(design.sections, delayed, values)
            if memory["tick"] % design.ticks_per_sample == 0 and stamp >= memory["start"]:
                samples[0][count], samples[2][count] = stamp, operating[index]
                samples[3][count], memory["follows_gap"] = memory["follows_gap"], 0
                for axis in range(6):
                    samples[1][count, axis] = origin[axis] + values[axis]
                count += 1
            memory["tick"] += 1
        memory["time"] = time
        for axis in range(6):
            last_change[axis] = change[axis]
    return count
