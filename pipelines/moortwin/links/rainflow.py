"""Incremental four-point rainflow counting (Amzallag et al., 1994) of many signals side by side.

Ranges are exact: nothing is binned and there is no threshold. The unclosed reversals, the residue, stay in
the counter, so a signal may arrive in any pieces.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moortwin._numba.compiled import compiled, inlined, unsigned
from moortwin._numba.simd import Lanes, Mask, bits, first_lanes, lane, leading, load, store, where
from moortwin._util.arrays import Floats, Integers, Table

RESIDUE_CAPACITY = 128
"""Reversals kept for each signal. A random signal leaves about twice the logarithm of its length."""
MOST_CYCLES = RESIDUE_CAPACITY + 2
"""That one signal can close at once, or leave in its residue."""

CYCLE = np.dtype([("channel", "i8"), ("range", "f8"), ("count", "f8")])


class Counter(NamedTuple):
    """The state of the count. The last axis of each array is the channel."""

    last: Floats
    """The latest value; NaN before the first."""
    direction: Floats
    """1 rising, -1 falling, 0 before the first change."""
    depth: Integers
    residue: Floats
    """[position, channel]: the first `depth` positions hold reversals, oldest first."""


def new_counter(channels: int) -> Counter:
    """A counter that has seen nothing."""
    return Counter(
        np.full(channels, np.nan),
        np.zeros(channels),
        np.zeros(channels, np.int64),
        np.zeros((RESIDUE_CAPACITY, channels)),
    )


def cycle_buffer(counter: Counter) -> Table:
    """Room for the most cycles that one `close_cycles` or `pending_cycles` can give."""
    return np.empty(MOST_CYCLES * len(counter.last), CYCLE)


@inlined
def _record(cycles: Table, found: int, channel: int, size: float, count: float) -> int:
    cycle = cycles[unsigned(found)]
    cycle["channel"] = channel
    cycle["range"] = size
    cycle["count"] = count
    return found + 1


@inlined
def _shorten(counter: Counter, channel: int, cycles: Table, found: int) -> int:
    """Shorten a full residue, as a steadily growing or dying signal leaves it, without losing its damage.

    If it opens with growing ranges, nothing can close the first, and that half cycle is counted now: this
    is exact. Otherwise the newest, smallest pair is closed early, as the next large range would close it.
    """
    residue, depth = counter.residue[:, channel], counter.depth[channel]
    first = abs(residue[1] - residue[0])
    if first <= abs(residue[2] - residue[1]):
        for position in range(depth - 1):
            residue[position] = residue[position + 1]
        counter.depth[channel] = depth - 1
        return _record(cycles, found, channel, first, 0.5)
    size = abs(residue[depth - 2] - residue[depth - 3])
    residue[depth - 3] = residue[depth - 1]
    counter.depth[channel] = depth - 2
    return _record(cycles, found, channel, size, 1.0)


@inlined
def _close_pairs(counter: Counter, channel: int, reversal: float, cycles: Table, found: int) -> tuple[int, int]:
    """Record each pair that a reversal closes, as it lies within its two neighbours. Changes no state.

    Returns the number of cycles now recorded, and the depth of the residue that is left.
    """
    residue = counter.residue
    column = unsigned(channel)
    depth = counter.depth[column]
    while depth >= 3:
        top, middle = residue[unsigned(depth - 1), column], residue[unsigned(depth - 2), column]
        inner = abs(top - middle)
        if inner > abs(reversal - top) or inner > abs(middle - residue[unsigned(depth - 3), column]):
            break
        found = _record(cycles, found, channel, inner, 1.0)
        depth -= 2
    return found, depth


@inlined
def _push(counter: Counter, channel: int, reversal: float, cycles: Table, found: int) -> int:
    found, depth = _close_pairs(counter, channel, reversal, cycles, found)
    counter.residue[unsigned(depth), unsigned(channel)] = reversal
    counter.depth[unsigned(channel)] = depth + 1
    return found


@inlined
def observe(counter: Counter, channel: int, value: float, reversals: Floats) -> bool:
    """Take a channel's next value, which must be finite, and say whether the last one proves to be a reversal.

    That is left in `reversals` for `close_cycles`, or else NaN. The first change of a signal makes its start one.
    """
    column = unsigned(channel)
    previous = counter.last[column]
    heading = counter.direction[column]
    counter.last[column] = value
    reversals[column] = np.nan
    if (value - previous) * heading > 0.0 or not abs(value - previous) > 0.0:
        return False
    counter.direction[column] = 1.0 if value > previous else -1.0
    reversals[column] = previous
    return True


@inlined
def take_lanes(counter: Counter, first: int, mask: Mask, values: Lanes, earlier: Floats) -> Mask:
    """Take the next values of several channels, and leave the last in `earlier`. There is no branch in this.

    Returns which may have done anything but go on the same way. For those `reversing_lanes` must follow.
    """
    previous = load(counter.last, first, mask)
    store(counter.last, first, values, mask)
    store(earlier, first, previous, mask)
    return mask & ~((values - previous) * load(counter.direction, first, mask) > 0.0)


@inlined
def reversing_lanes(counter: Counter, first: int, mask: Mask, earlier: Floats) -> Mask:
    """Which of the values in `earlier` prove to be reversals."""
    change = load(counter.last, first, mask) - load(earlier, first, mask)
    reverses = (abs(change) > 0.0) & ~(change * load(counter.direction, first, mask) > 0.0)
    if bits(reverses):
        store(counter.direction, first, where(change > 0.0, 1.0, -1.0), reverses)
    return reverses


@inlined
def settle_lanes(
    counter: Counter, first: int, reversals: Lanes, waiting: Mask, depths: Lanes
) -> tuple[Lanes, Mask, Mask]:
    """For the `waiting` channels whose residue is as deep as the first's: close a pair, or else keep the reversal.

    Returns the ranges, which channels have closed one, and which have kept their reversal. The caller keeps the depths.
    """
    residue = counter.residue
    depth = lane(depths, leading(waiting))
    alike = waiting & (depths == depth)
    ranges = reversals
    closed = first_lanes(0)
    if depth >= 3:
        top, middle = load(residue[unsigned(depth - 1)], first, alike), load(residue[unsigned(depth - 2)], first, alike)
        ranges, before = abs(top - middle), abs(middle - load(residue[unsigned(depth - 3)], first, alike))
        closed = alike & (ranges <= abs(reversals - top)) & (ranges <= before)
    store(residue[unsigned(depth)], first, reversals, alike & ~closed)
    return ranges, closed, alike & ~closed


@inlined
def make_room(counter: Counter, cycles: Table, found: int) -> int:
    """Shorten every residue that is full. Writes the cycles after the first `found`, and returns the new number."""
    for channel in range(len(counter.depth)):
        if counter.depth[channel] == len(counter.residue):
            found = _shorten(counter, channel, cycles, found)
    return found


@inlined
def close_cycles(counter: Counter, reversals: Floats, first: int, end: int, cycles: Table) -> int:
    """Count the reversals just observed in a range of channels. Writes the cycles, and returns their number."""
    found = deepest = 0
    for channel in range(first, end):
        reversal = reversals[unsigned(channel)]
        if not np.isnan(reversal):
            found = _push(counter, channel, reversal, cycles, found)
            deepest = max(deepest, counter.depth[unsigned(channel)])
    return make_room(counter, cycles, found) if deepest == len(counter.residue) else found


@compiled
def step(counter: Counter, values: Floats, reversals: Floats, cycles: Table) -> int:
    """`observe` and `close_cycles` for one value of every channel."""
    for channel in range(len(values)):
        observe(counter, channel, values[channel], reversals)
    return close_cycles(counter, reversals, 0, len(values), cycles)


@inlined
def residue_cycles(counter: Counter, channel: int, cycles: Table, found: int) -> int:
    """Write one channel's `pending_cycles` after the first `found`, and return the new number."""
    residue = counter.residue
    column = unsigned(channel)
    if counter.direction[column] == 0.0:
        return found
    found, depth = _close_pairs(counter, channel, counter.last[column], cycles, found)
    for position in range(1, depth):
        size = abs(residue[unsigned(position), column] - residue[unsigned(position - 1), column])
        found = _record(cycles, found, channel, size, 0.5)
    return _record(cycles, found, channel, abs(counter.last[column] - residue[unsigned(depth - 1), column]), 0.5)


@inlined
def residue_cubes(counter: Counter, cycles: Table, depths: Floats, cubes: Floats) -> None:
    """Give each channel the sum of n range^3 over its `pending_cycles`. `cycles` and `depths` are scratch."""
    deepest = 0
    for channel in range(len(counter.last)):
        cubes[channel] = depths[channel] = 0.0
        if counter.direction[channel] != 0.0:
            found, depth = _close_pairs(counter, channel, counter.last[channel], cycles, 0)
            twice = abs(counter.last[channel] - counter.residue[unsigned(depth - 1), channel]) ** 3
            for position in range(found):
                twice += 2 * cycles[position]["range"] ** 3
            cubes[channel] = 0.5 * twice
            depths[channel] = depth
            deepest = max(deepest, depth)
    for position in range(1, deepest):
        later, earlier = counter.residue[position], counter.residue[position - 1]
        for channel in range(len(later)):
            size = abs(later[channel] - earlier[channel]) if position < depths[channel] else 0.0
            cubes[channel] += 0.5 * size * size * size


@compiled
def _all_residues(counter: Counter, cycles: Table) -> int:
    found = 0
    for channel in range(len(counter.last)):
        found = residue_cycles(counter, channel, cycles, found)
    return found


def pending_cycles(counter: Counter) -> Table:
    """The cycles still to count if the signals ended here, the residue as half cycles. Changes nothing."""
    cycles = cycle_buffer(counter)
    return cycles[: _all_residues(counter, cycles)]


def peaks(counter: Counter) -> Floats:
    """The greatest value that each channel has seen, or NaN: no count ever removes it from the residue."""
    is_held = np.arange(len(counter.residue))[:, None] < counter.depth
    return np.asarray(np.maximum(counter.last, counter.residue.max(axis=0, where=is_held, initial=-np.inf)))


@compiled
def _feed(counter: Counter, series: Floats, scratch: Floats, cycles: Table) -> int:
    found = 0
    for value in series:
        if math.isfinite(value) and observe(counter, 0, value, scratch):
            found += close_cycles(counter, scratch, 0, 1, cycles[found:])
    return found


def count_series(counter: Counter, series: ArrayLike) -> Table:
    """The cycles that more of one signal closes in a one-channel counter. Missing values are passed over."""
    values = np.ascontiguousarray(series, dtype=np.float64)
    cycles = np.empty(len(values) + len(counter.residue), CYCLE)
    return cycles[: _feed(counter, values, np.empty(1), cycles)]
