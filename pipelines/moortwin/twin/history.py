"""A fixed-size history of a whole campaign, for plots against time.

Time is cut into equal buckets, which merge in pairs whenever the campaign outgrows them. Buckets hold only
extremes, first values and integer sums, so their content does not depend on how the samples arrived.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from moortwin.arrays import Flags, Floats, Integers, Table
from moortwin.stateful import State

_BUCKETS = 1024
_FIRST_WIDTH = 100_000_000
_SUM_UNITS = {"offset_sum": 1e-3, "tension_sum": 1e-2}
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


class History:
    """The history of one floater."""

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
        if not self.buckets["samples"][0]:
            self._axis[0] = time[0]
        while (time[-1] - self.start) // self.width >= _BUCKETS:
            pairs, self.buckets = self.buckets, _empty(self.buckets.dtype, _BUCKETS)
            for name, merge in _MERGE.items():
                self.buckets[name][: _BUCKETS // 2] = merge(pairs[name][::2], pairs[name][1::2])
            self._axis[1] *= 2
        return np.asarray(np.diff((time - self.start) // self.width, prepend=-1) != 0)

    def add(self, time: Integers, opens_bucket: Flags, offset: Floats, tension: Floats, sliding: Floats) -> None:
        """Add prepared samples: [sample, xy], [sample, line] with NaN where unsolved, [sample, line, 2]."""
        starts = np.flatnonzero(opens_bucket)
        index = (time[starts] - self.start) // self.width
        is_solved = ~np.isnan(tension)
        values: dict[str, NDArray[Any]] = {
            "samples": np.ones(len(time), np.int64),
            "offset_sum": np.rint(offset / _SUM_UNITS["offset_sum"]).astype(np.int64),
            "solved": is_solved.astype(np.int64),
            "tension_sum": np.rint(np.where(is_solved, tension, 0) / _SUM_UNITS["tension_sum"]).astype(np.int64),
            "tension_min": tension,
            "tension_max": tension,
        }
        for name, merge in _MERGE.items():
            part = sliding[starts] if name == "sliding" else merge.reduceat(values[name], starts)
            self.buckets[name][index] = merge(self.buckets[name][index], part)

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

    def state(self) -> State:
        """The buckets and their axis."""
        return {"buckets": self.buckets.copy(), "axis": self._axis.copy()}

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        self.buckets[:], self._axis[:] = state["buckets"], state["axis"]


def _empty(bucket_type: np.dtype[Any], count: int) -> Table:
    buckets = np.zeros(count, bucket_type)
    for name in ("tension_min", "tension_max", "sliding"):
        buckets[name] = np.nan
    return buckets
