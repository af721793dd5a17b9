"""The model's fairlead tensions beside measured ones, where the records carry any."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Flags, Floats, Integers, Row, Table, unknown_rows
from moortwin._util.stateful import SavedAttributes
from moortwin.motion.cleaning.verdicts import RecordVerdicts, Verdict
from moortwin.motion.records import NANOSECONDS
from moortwin.site.model import Line, Site
from moortwin.statistics.range_sums import RangeSums

_MOST_WAITING = 2**18
_MOMENTS = np.dtype([("count", "i8"), ("mean", "f8", 2), ("squares", "f8", 2), ("products", "f8")])
"""Of the measured and the modelled tension, about their means (Welford's method)."""
_LATELY = np.dtype(
    [
        ("last_time", "i8"),
        ("seconds", "f8"),  # over which there have been pairs
        ("mean", "f8", 2),  # of the last hour or so
        ("errors", "f8", 2),  # of the last two pairs
        ("roughness", "f8"),  # the sum of the squares of the errors' second differences
        ("peak", "f8"),  # measured, N
        ("dead", "i8"),  # samples for which it gave zero or less
        ("dead_s", "f8"),  # for how long it has now done so
        ("last_dead_time", "i8"),
    ]
)
LOAD_CELL = np.dtype(
    [
        ("load_cell_bias", "f8"),  # the model's mean over the measured, less 1: so far or lately, whichever is larger
        ("load_cell_deviation_ratio", "f8"),  # the model's over the measured, without the load cell's own noise
        ("load_cell_damage_ratio", "f8"),
        ("load_cell_peak_share", "f8"),  # its highest reading, over the line's least breaking load
        (
            "load_cell_dead_share",
            "f8",
        ),  # of its readings, those of zero or less; 1 once it has given only such for long
    ]
)
"""What can be told of a line's agreement. Each is NaN where the measurements are too few, slow, calm or noisy."""
_SHORTEST_S, _FEWEST_PAIRS = 600.0, 30
_GROSS_BIAS = 0.5
"""So much needs no wait."""
_LAG_S = 3600.0
_LONGEST_STEP_FOR_WAVES_S = 2.0
_LEAST_DEVIATION = 0.005
"""Of the mean tension."""
_MOST_NOISE = 0.1
"""Of the measured deviation. With more, the noise's own cycles are much of the measured damage."""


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

    saved_as: ClassVar = {
        "_moments": "moments",
        "_time": "time",
        "_measured": "measured",
        "_ranges": "line",
        "_lately": "lately",
    }

    def __init__(self, site: Site, lines: int) -> None:
        self._reach = round(NANOSECONDS / (2 * site.signal.working_rate_hz)) if site.signal.cutoff_hz else 0
        self._ranges = [RangeSums(site.fatigue.hot_spot_curve.slope) for _ in range(lines)]
        self._moments = np.zeros(lines, _MOMENTS)
        self._lately = np.zeros(lines, _LATELY)
        self._breaking_loads = [_least_breaking_load(site, line) for line in site.floaters[0].lines] + [
            math.inf
        ] * lines
        self._time = np.zeros(0, np.int64)
        self._measured = np.zeros((0, lines))

    def advance(
        self, judged: RecordVerdicts, time: Integers, tension: Floats, ends_minute: Flags | None = None
    ) -> Table:
        """Take the next records, and the times and tensions [sample, line] of the samples that they completed.

        Returns a `LOAD_CELL` [minute, line] for each sample before which a minute ends.
        """
        ends_minute = np.zeros(len(time), np.bool_) if ends_minute is None else ends_minute
        found = (
            unknown_rows(LOAD_CELL)
            .repeat(np.count_nonzero(ends_minute) * len(self._ranges))
            .reshape(-1, len(self._ranges))
        )
        if judged.tension.shape[1]:
            is_given = (judged.verdicts < Verdict.HELD.value) & np.isfinite(judged.tension).any(axis=1)
            self._time = np.concatenate([self._time, judged.time[is_given]])
            self._measured = np.concatenate([self._measured, judged.tension[is_given]])
        if len(time) and (len(self._time) or self._moments["count"].any() or self._lately["dead"].any()):
            pairs = np.empty((len(self._ranges), len(time), 2))
            _pair(self._reach, self._time, self._measured, time, tension, pairs)
            for line, ranges in enumerate(self._ranges):
                damage_ratios = ranges.advance(pairs[line], ends_minute)
                _compare(self._moments, self._lately, line, time, pairs[line], ends_minute, damage_ratios, found)
            found["load_cell_peak_share"] /= self._breaking_loads[: len(self._ranges)]
        paired = int(np.searchsorted(self._time, time[-1], "right")) if len(time) else 0
        first = max(paired, len(self._time) - _MOST_WAITING)
        self._time, self._measured = self._time[first:].copy(), self._measured[first:].copy()
        return found

    def load_cells(self) -> Table:
        """A `LOAD_CELL` for each line, as things stand."""
        found = unknown_rows(LOAD_CELL).repeat(len(self._ranges))[None]
        no_pair, now = np.full((1, 2), np.nan), np.ones(1, np.bool_)
        for line, ranges in enumerate(self._ranges):
            _compare(
                self._moments, self._lately, line, np.zeros(1, np.int64), no_pair, now, np.array([ranges.ratio]), found
            )
        found["load_cell_peak_share"] /= self._breaking_loads[: len(self._ranges)]
        return np.asarray(found[0])

    def results(self) -> list[Agreement | None]:
        """For each line, if it has been measured."""
        agreements: list[Agreement | None] = []
        for moment, ranges in zip(self._moments, self._ranges, strict=True):
            count, (measured, modelled), squares, products = (moment[name].tolist() for name in _MOMENTS.names or ())
            scale = math.sqrt(squares[0] * squares[1]) or math.nan
            ratios = products / scale, math.sqrt(squares[1] / (squares[0] or math.nan)), ranges.ratio
            agreements.append(Agreement(count, measured, modelled - measured, *map(float, ratios)) if count else None)
        return agreements


def _least_breaking_load(site: Site, line: Line) -> float:
    types = (site.line_type(segment.type) for segment in line.segments)
    return min((one.breaking_load or math.inf) * one.strength_left for one in types)


@compiled
def _pair(reach: int, times: Integers, measured: Floats, sampled: Integers, modelled: Floats, pairs: Floats) -> None:
    first = 0
    for index in range(len(sampled)):
        while first < len(times) and times[first] < sampled[index] - reach:
            first += 1
        for line in range(len(pairs)):
            total = 0.0
            count = 0
            none = math.nan
            record = first
            while record < len(times) and times[record] <= sampled[index] + reach:
                if 0 < measured[record, line] < 1e15:  # Zero and less are a load cell's codes for no reading.
                    total = total + measured[record, line]
                    count += 1
                elif measured[record, line] <= 0:
                    none = -math.inf
                record += 1
            pairs[line, index, 0] = total / count if count else none
            pairs[line, index, 1] = modelled[index, line]


@inlined
def _add_pair(moment: Row, lately: Row, time: int, pair: Floats) -> None:
    step_s = min((time - lately["last_time"]) / NANOSECONDS, _SHORTEST_S) if moment["count"] else 0.0
    moment["count"] += 1
    lately["last_time"] = time
    lately["seconds"] += step_s
    lately["peak"] = max(lately["peak"], pair[0])
    lately["dead_s"], lately["last_dead_time"] = 0.0, time
    weight = max(1 / moment["count"], min(step_s / _LAG_S, 1 / _FEWEST_PAIRS))
    for side in range(2):
        change = pair[side] - moment["mean"][side]
        moment["mean"][side] += change / moment["count"]
        moment["squares"][side] += change * (pair[side] - moment["mean"][side])
        lately["mean"][side] += weight * (pair[side] - lately["mean"][side])
    moment["products"] += change * (pair[0] - moment["mean"][0])
    errors = lately["errors"]
    if moment["count"] > 2:
        lately["roughness"] += (pair[1] - pair[0] - 2 * errors[0] + errors[1]) ** 2
    errors[1] = errors[0]
    errors[0] = pair[1] - pair[0]


@inlined
def _read(moment: Row, lately: Row, damage_ratio: float, found: Row) -> None:
    if moment["count"]:
        found["load_cell_peak_share"] = lately["peak"]
    if lately["dead"] >= _FEWEST_PAIRS and lately["seconds"] + lately["dead_s"] >= _SHORTEST_S:
        share = lately["dead"] / (lately["dead"] + moment["count"])
        found["load_cell_dead_share"] = 1.0 if lately["dead_s"] >= _SHORTEST_S else share
    if moment["count"] < _FEWEST_PAIRS:
        return
    so_far, of_late = moment["mean"][1] / moment["mean"][0] - 1, lately["mean"][1] / lately["mean"][0] - 1
    bias = so_far if abs(so_far) > abs(of_late) else of_late
    if lately["seconds"] >= _SHORTEST_S or abs(bias) >= _GROSS_BIAS:
        found["load_cell_bias"] = bias
    if lately["seconds"] < _SHORTEST_S:
        return
    if lately["seconds"] > _LONGEST_STEP_FOR_WAVES_S * moment["count"]:
        # Slow readings may be means, and noisy. Neither can make them follow the model with a larger swing.
        if moment["products"] > max(
            moment["squares"][1], moment["count"] * (_LEAST_DEVIATION * moment["mean"][0]) ** 2
        ):
            found["load_cell_deviation_ratio"] = moment["squares"][1] / moment["products"]
        return
    noise = lately["roughness"] / 6  # A second difference of white noise has six times its variance.
    measured, modelled = moment["squares"][0] - noise, moment["squares"][1]
    least = max(moment["count"] * (_LEAST_DEVIATION * moment["mean"][0]) ** 2, noise)
    if max(measured, modelled) > least:
        found["load_cell_deviation_ratio"] = math.sqrt(modelled / max(measured, 1e-6 * least))
        if noise < _MOST_NOISE**2 * measured:
            found["load_cell_damage_ratio"] = damage_ratio


@compiled
def _compare(
    moments: Table,
    lately: Table,
    line: int,
    time: Integers,
    pairs: Floats,
    is_read: Flags,
    damage_ratios: Floats,
    found: Table,
) -> None:
    readings = 0
    for index in range(len(time)):
        if is_read[index]:
            _read(moments[line], lately[line], damage_ratios[readings], found[readings, line])
            readings += 1
        if math.isfinite(pairs[index, 0] + pairs[index, 1]):
            _add_pair(moments[line], lately[line], time[index], pairs[index])
        elif pairs[index, 0] == -math.inf and math.isfinite(pairs[index, 1]):
            own = lately[line]
            if own["dead"] or moments[line]["count"]:
                own["dead_s"] += min((time[index] - own["last_dead_time"]) / NANOSECONDS, _SHORTEST_S / _FEWEST_PAIRS)
            own["dead"] += 1
            own["last_dead_time"] = time[index]
