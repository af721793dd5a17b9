"""The model's fairlead tensions beside measured ones, where the records carry any."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from moortwin._numba.compiled import compiled
from moortwin._util.arrays import Floats, Integers, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.motion.cleaning.verdicts import RecordVerdicts, Verdict
from moortwin.motion.records import NANOSECONDS
from moortwin.site.model import Site
from moortwin.statistics.range_sums import RangeSums

_MOST_WAITING = 2**18
_MOMENTS = np.dtype([("count", "i8"), ("mean", "f8", 2), ("squares", "f8", 2), ("products", "f8")])
"""Of the measured and the modelled tension, about their means (Welford's method)."""


@dataclass(frozen=True)
class Agreement:
    """For one line. The names are those of summary.json; a ratio is the model's over the measured, or NaN."""

    samples: int
    measured_mean_n: float
    bias_n: float
    correlation: float
    deviation_ratio: float
    damage_ratio: float


class TensionComparison(SavedAttributes):
    """Pairs each sample with the mean of the measurements that are nearer to it than to any other."""

    saved_as: ClassVar = {"_moments": "moments", "_time": "time", "_measured": "measured", "_ranges": "line"}

    def __init__(self, site: Site, lines: int) -> None:
        self._reach = round(NANOSECONDS / (2 * site.signal.working_rate_hz)) if site.signal.cutoff_hz else 0
        self._ranges = [RangeSums(site.fatigue.hot_spot_curve.slope) for _ in range(lines)]
        self._moments = np.zeros(lines, _MOMENTS)
        self._time = np.zeros(0, np.int64)
        self._measured = np.zeros((0, lines))

    def advance(self, judged: RecordVerdicts, time: Integers, tension: Floats) -> None:
        """Take the next records, and the times and tensions [sample, line] of the samples that they completed."""
        if judged.tension.shape[1]:
            is_given = (judged.verdicts < Verdict.HELD.value) & np.isfinite(judged.tension).any(axis=1)
            self._time = np.concatenate([self._time, judged.time[is_given]])
            self._measured = np.concatenate([self._measured, judged.tension[is_given]])
        if len(self._time) and len(time):
            pairs = np.empty((len(self._ranges), len(time), 2))
            _pair(self._reach, self._time, self._measured, time, tension, self._moments, pairs)
            for ranges, of_line in zip(self._ranges, pairs, strict=True):
                ranges.advance(of_line, np.zeros(len(time), np.bool_))
        paired = int(np.searchsorted(self._time, time[-1], "right")) if len(time) else 0
        first = max(paired, len(self._time) - _MOST_WAITING)
        self._time, self._measured = self._time[first:].copy(), self._measured[first:].copy()

    def results(self) -> list[Agreement | None]:
        """For each line, if it has been measured."""
        agreements: list[Agreement | None] = []
        for moment, ranges in zip(self._moments, self._ranges, strict=True):
            count, (measured, modelled), squares, products = (moment[name].tolist() for name in _MOMENTS.names or ())
            scale = math.sqrt(squares[0] * squares[1]) or math.nan
            ratios = products / scale, math.sqrt(squares[1] / (squares[0] or math.nan)), ranges.ratio
            agreements.append(Agreement(count, measured, modelled - measured, *map(float, ratios)) if count else None)
        return agreements


@compiled
def _pair(
    reach: int, times: Integers, measured: Floats, sampled: Integers, modelled: Floats, moments: Table, pairs: Floats
) -> None:
    first = 0
    for index in range(len(sampled)):
        while first < len(times) and times[first] < sampled[index] - reach:
            first += 1
        for line in range(len(moments)):
            total = 0.0
            count = 0
            record = first
            while record < len(times) and times[record] <= sampled[index] + reach:
                if 0 < measured[record, line] < 1e15:  # Zero and less are a load cell's codes for no reading.
                    total = total + measured[record, line]
                    count += 1
                record += 1
            pair = pairs[line, index]
            moment = moments[line]
            pair[0] = total / count if count else math.nan
            pair[1] = modelled[index, line]
            if math.isfinite(pair[0] + pair[1]):
                moment["count"] += 1
                for side in range(2):
                    change = pair[side] - moment["mean"][side]
                    moment["mean"][side] += change / moment["count"]
                    moment["squares"][side] += change * (pair[side] - moment["mean"][side])
                moment["products"] += change * (pair[0] - moment["mean"][0])
