"""The streaming low-pass filter and resampler, without which sensor noise would count as sliding.

Records are interpolated to a fine, even grid, run through a causal sixth-order Butterworth filter, and
thinned to the working rate. The grid is shifted by the filter's delay, so samples fall on whole multiples
of the working step on the records' own time axis, whatever the records' rate or jitter.
"""

import math
from typing import ClassVar, NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._numba.simd import WIDTH, Lanes, bits, first_lanes, load, multiply_add, rounded, spread, store, where
from moortwin._util.arrays import Codes, Flags, Floats, Integers, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.motion.records import NANOSECONDS, Motion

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


class FilterDesign(NamedTuple):
    """A filter on a fine grid of `tick` ns, whose delay at low frequency is `delay` ns."""

    sections: tuple[tuple[float, float, float], ...]
    """[section, (gain, a1, a2)] of gain (1 + 2/z + 1/z^2) / (1 + a1/z + a2/z^2)."""
    tick: int
    ticks_per_sample: int
    delay: int


def design_filter(cutoff_hz: float, rate_hz: float) -> FilterDesign:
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
    delay = round(tick * sum(dampings) / (2 * warped))
    return FilterDesign(tuple(tuple(section.tolist()) for section in sections), tick, ticks_per_sample, delay)


class Resampler(SavedAttributes):
    """Filters and resamples cleaned motion, starting afresh after each gap."""

    saved_as: ClassVar = {"_memory": "memory"}

    def __init__(self, cutoff_hz: float, rate_hz: float) -> None:
        self._design = design_filter(cutoff_hz, rate_hz)
        self._memory = np.zeros(1, _MEMORY)

    @property
    def delay(self) -> int:
        """ns from a sample's time to the record that completes it."""
        return self._design.delay

    def advance(self, motion: Motion) -> Motion:
        """The samples that these records complete. The latest lags the last record by the filter's delay."""
        step = self._design.tick * self._design.ticks_per_sample
        room = _most_samples(step, self._memory, motion.time, motion.follows_gap)
        samples = (np.empty(room, np.int64), np.empty((room, 6)), np.empty(room, np.int8), np.empty(room, np.bool_))
        records = (motion.time, motion.pose, motion.operating, motion.follows_gap)
        delayed = np.zeros((2 * _SECTIONS, WIDTH))
        kept = self._memory["delayed"].reshape(-1, 6)
        delayed[:, :6] = kept
        count = _resample(self._design, self._memory, records, samples, delayed)
        kept[:] = delayed[:, :6]
        return Motion(*samples)[:count]


_Arrays = tuple[Integers, Floats, Codes, Flags]


@compiled
def _most_samples(step: int, memories: Table, times: Integers, follows_gap: Flags) -> int:
    last = memories[0]["time"]
    elapsed = step
    for index in range(len(times)):
        last, elapsed = times[index], elapsed + (step if follows_gap[index] else times[index] - last)
    return int(elapsed // step)


@inlined
def _filter(sections: tuple[tuple[float, float, float], ...], delayed: Floats, values: Lanes) -> Lanes:
    """One tick of each channel, in transposed direct form II. `delayed` is [2 * section + stage, lane]."""
    every = first_lanes(WIDTH)
    for section in range(_SECTIONS):
        (gain, first, second), sooner, later = sections[section], delayed[2 * section], delayed[2 * section + 1]
        scaled = gain * values
        values = scaled + load(sooner, 0, every)
        store(sooner, 0, multiply_add(-first, values, multiply_add(2.0, scaled, load(later, 0, every))), every)
        store(later, 0, multiply_add(-second, values, scaled), every)
    return values


@inlined
def _unwrapped(change: Lanes, last_change: Lanes) -> Lanes:
    """With each angle as near to its last value as whole turns can bring it."""
    wraps = ~first_lanes(3) & (abs(change - last_change) > math.pi)
    if bits(wraps):
        return where(wraps, change + _FULL_TURN * rounded((last_change - change) / _FULL_TURN), change)
    return change


@compiled
def _resample(design: FilterDesign, memories: Table, records: _Arrays, samples: _Arrays, delayed: Floats) -> int:
    (times, poses, operating, follows_gap) = records
    memory = memories[0]
    axes = first_lanes(6)
    count = 0
    origin, last_change = load(memory["origin"], 0, axes), load(memory["change"], 0, axes)
    last_time, tick = memory["time"], memory["tick"]
    due = tick + -tick % design.ticks_per_sample
    for index in range(len(times)):
        time = times[index]
        pose = load(poses[index], 0, axes)
        if follows_gap[index]:
            memory["start"] = time
            memory["follows_gap"] = 1
            delayed[:] = 0.0
            origin = pose
            last_change = spread(0.0)
            last_time = time
            tick = (time - design.delay) // design.tick + 1
            due = tick + -tick % design.ticks_per_sample
            continue
        change = _unwrapped(pose - origin, last_change)
        while tick * design.tick + design.delay <= time:
            stamp = tick * design.tick
            share = (stamp + design.delay - last_time) / (time - last_time)
            values = _filter(design.sections, delayed, last_change + share * (change - last_change))
            if tick == due:
                due += design.ticks_per_sample
                if stamp >= memory["start"]:
                    samples[0][count] = stamp
                    samples[2][count] = operating[index]
                    samples[3][count] = memory["follows_gap"]
                    memory["follows_gap"] = 0
                    store(samples[1][count], 0, origin + values, axes)
                    count += 1
            tick += 1
        last_time = time
        last_change = change
    memory["time"], memory["tick"] = last_time, tick
    store(memory["origin"], 0, origin, axes)
    store(memory["change"], 0, last_change, axes)
    return count
