"""A fixed-size history of a whole campaign, for plots against time.

Time is cut into equal buckets, which merge in pairs whenever the campaign outgrows them. Buckets hold only
extremes, first values and integer sums, so their content does not depend on how the samples arrived.
"""

import math
from typing import Any, ClassVar

import numpy as np

from moortwin._numba.compiled import compiled
from moortwin._util.arrays import Flags, Floats, Integers, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.statistics.windows import Sampled

_BUCKETS = 1024
_FIRST_WIDTH = 100_000_000
_OFFSET_UNIT = 1e-3
_TENSION_UNIT = 1e-2
_SUM_UNITS = {"offset_sum": _OFFSET_UNIT, "tension_sum": _TENSION_UNIT}
"""What one count of a sum stands for, in m and N."""


def _bucket_type(lines: int) -> np.dtype[Any]:
    return np.dtype(
        [
            ("samples", "i8"),
            ("offset_sum", "i8", (2,)),  # of the floater's origin
            ("solved", "i8", (lines,)),
            ("tension_sum", "i8", (lines,)),
            ("tension_min", "f8", (lines,)),
            ("tension_max", "f8", (lines,)),
            # The most that any joint had slid at the bucket's first sample: at the fairlead, and below it.
            ("sliding", "f8", (lines, 2)),
        ]
    )


_MERGE: dict[str, Any] = {
    "samples": np.add,
    "offset_sum": np.add,
    "solved": np.add,
    "tension_sum": np.add,
    "tension_min": np.fmin,
    "tension_max": np.fmax,
    "sliding": lambda earlier, later: np.where(np.isnan(earlier), later, earlier),
}


class Trends(SavedAttributes):
    """The history of one floater."""

    saved_as: ClassVar = {"buckets": "buckets", "_axis": "axis"}

    def __init__(self, lines: int) -> None:
        self.buckets = _empty(_bucket_type(lines), _BUCKETS)
        self._axis = np.array([0, _FIRST_WIDTH], np.int64)

    @property
    def start(self) -> int:
        """The time of the first sample, ns."""
        return int(self._axis[0])

    @property
    def width(self) -> int:
        """Of a bucket, ns."""
        return int(self._axis[1])

    def prepare(self, time: Integers) -> Flags:
        """Make room for samples at these rising times, and mark the first in each bucket."""
        opens_bucket = np.empty(len(time), np.bool_)
        if len(time):
            if not self.buckets["samples"][0]:
                self._axis[0] = time[0]
            while (int(time[-1]) - self.start) // self.width >= _BUCKETS:
                pairs = self.buckets
                self.buckets = _empty(self.buckets.dtype, _BUCKETS)
                for name, merge in _MERGE.items():
                    self.buckets[name][: _BUCKETS // 2] = merge(pairs[name][::2], pairs[name][1::2])
                self._axis[1] *= 2
            _mark_firsts(self._axis, time, opens_bucket)
        return opens_bucket

    def add(self, sampled: Sampled, opens_bucket: Flags, sliding: Floats) -> None:
        """Add prepared samples. `sliding` is [line, sample, 2]."""
        _add(self._axis, tuple(self.buckets[name] for name in _MERGE), sampled, opens_bucket, sliding)

    def means(self, name: str) -> Floats:
        """The mean of `offset` (m) or `tension` (N) in each bucket; NaN in an empty one."""
        counts = self.buckets["solved"] if name == "tension" else self.buckets["samples"][:, None]
        return np.asarray(self.buckets[f"{name}_sum"] * _SUM_UNITS[f"{name}_sum"] / np.where(counts, counts, np.nan))

    def tension_range(self, line: int) -> tuple[float, float, float]:
        """The least, mean and greatest fairlead tension of a line in N; NaN if it was never solved."""
        solved, total = (self.buckets[name][:, line].sum(dtype=np.float64) for name in ("solved", "tension_sum"))
        return (
            float(np.fmin.reduce(self.buckets["tension_min"][:, line])),
            float(total * _SUM_UNITS["tension_sum"] / (solved or np.nan)),
            float(np.fmax.reduce(self.buckets["tension_max"][:, line])),
        )


def _empty(bucket_type: np.dtype[Any], count: int) -> Table:
    buckets = np.zeros(count, bucket_type)
    for name in ("tension_min", "tension_max", "sliding"):
        buckets[name] = np.nan
    return buckets


@compiled
def _mark_firsts(axis: Integers, time: Integers, opens_bucket: Flags) -> None:
    end = time[0]
    for index in range(len(time)):
        opens_bucket[index] = time[index] >= end
        if opens_bucket[index]:
            end = time[index] + axis[1] - (time[index] - axis[0]) % axis[1]


@compiled
def _add(axis: Integers, buckets: tuple[Table, ...], sampled: Sampled, opens_bucket: Flags, sliding: Floats) -> None:
    """The buckets come field by field, so that this is compiled once for any number of lines."""
    samples, offset_sum, solved, tension_sum, least, most, slid = buckets
    time = sampled.time
    origin = sampled.origin
    traces = sampled.traces
    bucket = 0
    for index in range(len(time)):
        if opens_bucket[index]:
            bucket = (time[index] - axis[0]) // axis[1]
        samples[bucket] += 1
        for side in range(2):
            offset_sum[bucket, side] += int(np.rint(origin[index, side] / _OFFSET_UNIT))
        for line in range(len(traces)):
            if opens_bucket[index] and math.isnan(slid[bucket, line, 0]):
                slid[bucket, line, 0], slid[bucket, line, 1] = sliding[line, index, 0], sliding[line, index, 1]
            tension = traces[line, index]["tension"]
            if not math.isnan(tension):
                solved[bucket, line] += 1
                tension_sum[bucket, line] += int(np.rint(tension / _TENSION_UNIT))
                least[bucket, line] = np.fmin(least[bucket, line], tension)
                most[bucket, line] = np.fmax(most[bucket, line], tension)
