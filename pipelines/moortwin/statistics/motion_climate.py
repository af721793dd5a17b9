"""Where a floater has lain and how much it has moved, in a form whose size does not grow with the campaign."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Codes, Floats, Integers, Row, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.motion.records import MINUTE, Operating

_MINUTES_PER_POSITION = 10
_MINUTES_PER_SEA_STATE = 180
_CELLS_PER_DEPTH = 500
_POWERS = (1, 2, 3, 6)

_OPEN = np.dtype(
    [
        ("minute", "i8"),
        ("count", "f8"),  # samples in this minute
        ("sums", "f8", (2, 3)),  # of their surge, sway and heave, and of the squares
        ("places", "f8", (len(Operating), 3)),  # in these ten minutes: samples, and the sums of x and y
        ("sea_count", "f8"),  # samples in this sea state
        ("sea_squares", "f8"),  # their squared distances from their minutes' means
        ("samples", "f8"),  # in closed sea states
        ("moments", "f8", len(_POWERS)),  # of their significant motions, each as often as it has samples
        ("greatest", "f8"),
    ]
)
PLACE = np.dtype([("operating", "i8"), ("x", "i8"), ("y", "i8"), ("samples", "i8")])
"""How often the ten-minute mean position has been in a square cell."""


@dataclass(frozen=True)
class MotionClimate:
    """A three-hour sea state's significant motion is four times the sensor's rms distance from each minute's mean."""

    places: Table
    cell_m: float
    mean_m: float
    """Of the significant motion. This and the rest are NaN if none was recorded."""
    cubic_mean_m: float
    greatest_m: float
    variation: float
    """Its coefficient of variation, which wear follows."""
    cubed_variation: float
    """That of its cube, which damage follows."""


class ClimateRecorder(SavedAttributes):
    """Watches one floater's samples."""

    saved_as: ClassVar = {"_open": "open", "_places": "places"}

    def __init__(self, water_depth: float) -> None:
        self._cell = water_depth / _CELLS_PER_DEPTH
        self._open = np.zeros(1, _OPEN)
        self._places = np.zeros(0, PLACE)

    def advance(self, time: Integers, pose: Floats, origin: Floats, operating: Codes) -> Floats:
        """Take samples, with the x and y of the floater's origin. Returns `cubic_mean_m` as of each one's minute."""
        cubic_means = np.empty(len(time))
        if len(time):
            windows = min(int(time[-1] - time[0]) // (_MINUTES_PER_POSITION * MINUTE) + 2, len(time))
            closed = np.empty(windows * len(Operating), PLACE)
            if count := _take(self._cell, self._open, time, pose, origin, operating, closed, cubic_means):
                self._places = _merged(self._places, closed[:count])
        return cubic_means

    def results(self) -> MotionClimate:
        """With the open windows closed. Changes nothing."""
        ended = self._open.copy()
        closed = np.empty(len(Operating), PLACE)
        places = _merged(self._places, closed[: _end(self._cell, ended, closed)])
        first, second, third, sixth = (ended[0]["moments"] / (ended[0]["samples"] or math.nan)).tolist()

        def variation(mean: float, mean_square: float) -> float:
            return math.sqrt(max(mean_square / mean**2 - 1, 0)) if mean**2 > 0 else math.nan

        greatest = float(ended[0]["greatest"]) if ended[0]["samples"] else math.nan
        variations = variation(first, second), variation(third, sixth)
        return MotionClimate(places, self._cell, first, third ** (1 / 3), greatest, *variations)


def _merged(places: Table, more: Table) -> Table:
    both = np.concatenate([places, more])
    both = both[np.lexsort([both[name] for name in ("y", "x", "operating")])]
    is_first = np.ones(len(both), np.bool_)
    is_first[1:] = np.any([np.diff(both[name]) != 0 for name in ("y", "x", "operating")], axis=0)
    merged = both[is_first]
    merged["samples"] = np.add.reduceat(both["samples"], np.flatnonzero(is_first))
    return merged


@inlined
def _close_minute(window: Row) -> None:
    for axis in range(3):
        window["sea_squares"] += max(window["sums"][1, axis] - window["sums"][0, axis] ** 2 / window["count"], 0.0)
        window["sums"][0, axis] = window["sums"][1, axis] = 0.0
    window["sea_count"] += window["count"]
    window["count"] = 0.0


@inlined
def _close_places(cell: float, window: Row, closed: Table, count: int) -> int:
    for state in range(len(window["places"])):
        sums = window["places"][state]
        if sums[0]:
            place = closed[count]
            place["operating"], place["samples"] = state, sums[0]
            place["x"], place["y"] = np.rint(sums[1] / sums[0] / cell), np.rint(sums[2] / sums[0] / cell)
            sums[0] = sums[1] = sums[2] = 0.0
            count += 1
    return count


@inlined
def _close_sea_state(window: Row) -> None:
    motion = 4 * math.sqrt(window["sea_squares"] / window["sea_count"])
    for index in range(len(_POWERS)):
        window["moments"][index] += window["sea_count"] * motion ** _POWERS[index]
    window["samples"] += window["sea_count"]
    window["greatest"] = max(window["greatest"], motion)
    window["sea_count"] = window["sea_squares"] = 0.0


@inlined
def _cubic_mean(window: Row) -> float:
    """Of the significant motion in all closed minutes; NaN if there are none."""
    motion = 4 * math.sqrt(window["sea_squares"] / max(window["sea_count"], 1.0))
    cubes = window["moments"][2] + window["sea_count"] * motion**3
    return float(np.cbrt(cubes / (window["samples"] + window["sea_count"])))


@compiled
def _end(cell: float, windows: Table, closed: Table) -> int:
    if windows[0]["count"]:
        _close_minute(windows[0])
        _close_sea_state(windows[0])
    return _close_places(cell, windows[0], closed, 0)


@compiled
def _take(
    cell: float,
    windows: Table,
    time: Integers,
    pose: Floats,
    origin: Floats,
    operating: Codes,
    closed: Table,
    cubic_means: Floats,
) -> int:
    window = windows[0]
    count = 0
    cubic_mean = _cubic_mean(window)
    for index in range(len(time)):
        minute = time[index] // MINUTE
        if window["count"] and minute != window["minute"]:
            _close_minute(window)
            if minute // _MINUTES_PER_POSITION != window["minute"] // _MINUTES_PER_POSITION:
                count = _close_places(cell, window, closed, count)
            if minute // _MINUTES_PER_SEA_STATE != window["minute"] // _MINUTES_PER_SEA_STATE:
                _close_sea_state(window)
            cubic_mean = _cubic_mean(window)
        cubic_means[index] = cubic_mean
        window["minute"] = minute
        window["count"] += 1
        for axis in range(3):
            window["sums"][0, axis] += pose[index, axis]
            window["sums"][1, axis] += pose[index, axis] * pose[index, axis]
        sums = window["places"][operating[index]]
        sums[0] += 1
        sums[1] += origin[index, 0]
        sums[2] += origin[index, 1]
    return count
