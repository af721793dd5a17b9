"""Motion and tension summed up in windows of the records' own time."""

import math
from typing import ClassVar, NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Flags, Floats, Integers, Row, Table
from moortwin._util.stateful import SavedAttributes

HULL = np.dtype(
    [
        ("start", "i8"),  # ns, a whole multiple of the width
        ("samples", "i8"),
        ("pose", "f8", (6,)),  # at the first sample
        ("origin", "f8", (2,)),  # of the floater, at the first sample, m
        ("offset_max", "f8"),  # the origin's greatest horizontal distance from rest, m
    ]
)
LINE = np.dtype(
    [
        ("regimes", "i8"),  # bit n is set if a sample had `Regime` n
        ("solved", "i8"),  # samples that had a shape; with none, the extremes are NaN
        ("tension_sum", "f8"),  # at the fairlead, N
        ("tension_squares", "f8"),
        ("tension_min", "f8"),
        ("tension_max", "f8"),
        ("touchdown_min", "f8"),  # m of arc
        ("touchdown_max", "f8"),
        ("utilisation", "f8"),  # the greatest tension over breaking load; 0 if that is not known
        ("utilised_at", "f8"),  # m of arc
    ]
)
TRACE = np.dtype([("regime", "i8"), *((name, "f8") for name in ("tension", "touchdown", "utilisation", "utilised_at"))])
"""What is kept of a line's `SAMPLE`."""


class Sampled(NamedTuple):
    """What is summed up."""

    time: Integers
    pose: Floats
    origin: Floats
    traces: Table
    """`TRACE` [line, sample]."""


class Closed(NamedTuple):
    """Finished windows: a `HULL` for each, and a `LINE` for each [window, line]."""

    hull: Table
    lines: Table

    @property
    def tension_mean(self) -> Floats:
        """[window, line] in N; NaN where the line had no shape."""
        return self._mean("tension_sum")

    @property
    def tension_deviation(self) -> Floats:
        """The standard deviation about `tension_mean`."""
        return np.sqrt(np.maximum(self._mean("tension_squares") - self.tension_mean**2, 0))

    def _mean(self, name: str) -> Floats:
        return np.asarray(self.lines[name] / np.where(self.lines["solved"], self.lines["solved"], np.nan))


class Windows(SavedAttributes):
    """Windows `width` ns long. Each is closed by the first sample after it; one with no sample has no row."""

    saved_as: ClassVar = {"_hull": "hull", "_lines": "lines"}

    def __init__(self, width: int, lines: int) -> None:
        self.width = width
        self._hull = np.zeros(1, HULL)
        self._lines = np.zeros(lines, LINE)

    @property
    def open_offset(self) -> float:
        """The open window's `offset_max`."""
        return float(self._hull["offset_max"][0])

    def closing(self, time: Integers) -> Flags:
        """Which of the next samples will close a window."""
        closing = np.empty(len(time), np.bool_)
        _mark_closing(self.width, self._hull, time, closing)
        return closing

    def advance(self, sampled: Sampled) -> Closed:
        """The windows that these samples close."""
        closing = self.closing(sampled.time)
        count = np.count_nonzero(closing)
        closed = Closed(np.empty(count, HULL), np.empty((count, len(self._lines)), LINE))
        _sum_up(*sampled, closing, self.width, self._hull, self._lines, *closed)
        return closed


@compiled
def _mark_closing(width: int, hulls: Table, time: Integers, closing: Flags) -> None:
    start = hulls[0]["start"]
    is_open = hulls[0]["samples"] > 0
    for index in range(len(time)):
        is_outside = not (is_open and start <= time[index] < start + width)
        closing[index] = is_open and is_outside
        is_open = True
        if is_outside:
            start = time[index] - time[index] % width


@inlined
def _open(hull: Row, lines: Table, start: int, pose: Floats, origin: Floats) -> None:
    hull["start"] = start
    hull["samples"] = 0
    hull["offset_max"] = 0.0
    for axis in range(6):
        hull["pose"][axis] = pose[axis]
    hull["origin"][0], hull["origin"][1] = origin[0], origin[1]
    for line in lines:
        line["regimes"] = 0
        line["solved"] = 0
        line["tension_sum"] = 0.0
        line["tension_squares"] = 0.0
        line["tension_min"] = line["tension_max"] = line["touchdown_min"] = line["touchdown_max"] = math.nan
        line["utilisation"] = line["utilised_at"] = math.nan


@inlined
def _add(line: Row, tension: float, touchdown: float, utilisation: float, utilised_at: float) -> None:
    if not line["solved"] or utilisation > line["utilisation"]:
        line["utilisation"], line["utilised_at"] = utilisation, utilised_at
    if not line["solved"]:
        line["tension_min"] = line["tension_max"] = tension
        line["touchdown_min"] = line["touchdown_max"] = touchdown
    line["solved"] += 1
    line["tension_sum"] += tension
    line["tension_squares"] += tension * tension
    line["tension_min"], line["tension_max"] = min(line["tension_min"], tension), max(line["tension_max"], tension)
    line["touchdown_min"] = min(line["touchdown_min"], touchdown)
    line["touchdown_max"] = max(line["touchdown_max"], touchdown)


@compiled
def _sum_up(
    time: Integers,
    pose: Floats,
    origin: Floats,
    traces: Table,
    closing: Flags,
    width: int,
    hulls: Table,
    lines: Table,
    closed_hulls: Table,
    closed_lines: Table,
) -> None:
    hull = hulls[0]
    count = 0
    for index in range(len(time)):
        if closing[index]:
            closed_hulls[count] = hull
            for number in range(len(lines)):
                closed_lines[count, number] = lines[number]
            count += 1
        if closing[index] or not hull["samples"]:
            _open(hull, lines, time[index] - time[index] % width, pose[index], origin[index])
        hull["samples"] += 1
        hull["offset_max"] = max(hull["offset_max"], math.sqrt(origin[index, 0] ** 2 + origin[index, 1] ** 2))
        for number in range(len(lines)):
            trace = traces[number, index]
            lines[number]["regimes"] |= 1 << trace["regime"]
            if not math.isnan(trace["tension"]):
                _add(lines[number], trace["tension"], trace["touchdown"], trace["utilisation"], trace["utilised_at"])
