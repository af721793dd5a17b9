"""The damage that two tension signals would do, for comparing them: the sum of n range^slope of each."""

import math

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Flags, Floats, Table
from moortwin._util.stateful import State
from moortwin.links import rainflow


class RangeSums:
    """Counts a pair of signals, with the residue as half cycles. A sample in which either is NaN is passed over."""

    def __init__(self, slope: float) -> None:
        self._slope = slope
        self._counter = rainflow.new_counter(2)
        self._closed = np.zeros(2)

    def advance(self, pairs: Floats, is_read: Flags) -> Floats:
        """Take [sample, 2] values, and return the `ratio` before each sample that `is_read`."""
        ratios = np.empty(np.count_nonzero(is_read))
        cycles = rainflow.cycle_buffer(self._counter)
        _count(self._slope, self._counter, self._closed, pairs, is_read, np.empty(2), cycles, ratios)
        return ratios

    @property
    def ratio(self) -> float:
        """The second signal's sum over the first's; NaN while that is zero."""
        return float(self.advance(np.full((1, 2), np.nan), np.ones(1, np.bool_))[0])

    def state(self) -> State:
        """The count so far."""
        return {name: array.copy() for name, array in (self._counter._asdict() | {"closed": self._closed}).items()}

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        for name, array in (self._counter._asdict() | {"closed": self._closed}).items():
            array[:] = state[name]


@inlined
def _add(slope: float, cycles: Table, sums: Floats) -> None:
    for cycle in cycles:
        size = cycle["range"]
        sums[cycle["channel"]] += cycle["count"] * (size * size * size if slope == 3.0 else size**slope)


@compiled
def _count(
    slope: float,
    counter: rainflow.Counter,
    closed: Floats,
    pairs: Floats,
    is_read: Flags,
    scratch: Floats,
    cycles: Table,
    ratios: Floats,
) -> None:
    readings = 0
    for index in range(len(pairs)):
        if is_read[index]:
            scratch[0], scratch[1] = closed[0], closed[1]
            found = rainflow.residue_cycles(counter, 0, cycles, 0)
            _add(slope, cycles[: rainflow.residue_cycles(counter, 1, cycles, found)], scratch)
            ratios[readings] = scratch[1] / scratch[0] if scratch[0] > 0 else math.nan
            readings += 1
        if math.isfinite(pairs[index, 0] + pairs[index, 1]):
            reverses = rainflow.observe(counter, 0, pairs[index, 0], scratch)
            if rainflow.observe(counter, 1, pairs[index, 1], scratch) or reverses:
                _add(slope, cycles[: rainflow.close_cycles(counter, scratch, 0, 2, cycles)], closed)
