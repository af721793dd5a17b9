"""Hysteresis: from a series of readings to the few moments at which an alert's level changes."""

from collections.abc import Callable
from typing import ClassVar

import numpy as np

from moortwin._numba.compiled import compiled
from moortwin._util.arrays import Floats, Integers, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.motion.records import NANOSECONDS
from moortwin.results.alerts import CLEAR, CRITICAL, WARNING
from moortwin.site.settings import Alerts

CHANGE = np.dtype([("time", "i8"), ("channel", "i8"), ("level", "i8"), ("link", "i8"), ("value", "f8")])
CHANGES_KEPT = 200
LinkOf = Callable[[int, int], int]
"""The link that a reading concerns, by its row and channel; 0 for none."""

_LATCH = np.dtype([("level", "i8"), ("last_high", "i8", (2,))])


def no_link(row: int, channel: int) -> int:
    """The `LinkOf` readings that concern no link."""
    return 0


class Alarm(SavedAttributes):
    """One kind of alert on a row of channels, with its latest changes in `log`.

    A level is raised as soon as a reading reaches its threshold. It drops once the readings have stayed below
    the threshold, by the hysteresis, for `clear_after_s`. A reading of NaN changes nothing.
    """

    saved_as: ClassVar = {"_latches": "latches", "log": "log"}

    def __init__(self, channels: int, settings: Alerts) -> None:
        self._clears_below = 1 - settings.hysteresis
        self._hold = round(settings.clear_after_s * NANOSECONDS)
        self._latches = np.zeros(channels, _LATCH)
        self.log = np.zeros(0, CHANGE)

    def advance(self, time: Integers, to_warning: Floats, to_critical: Floats, value: Floats, link: LinkOf) -> Table:
        """The `CHANGE`s in readings [time, channel], given as shares of each threshold; 1 reaches it.

        The `value` and `link` of a reading are carried into the changes.
        """
        changes, rows = np.empty(to_warning.size, CHANGE), np.empty(to_warning.size, np.int64)
        count = _latch(time, to_warning, to_critical, self._clears_below, self._hold, self._latches, changes, rows)
        changes = changes[:count]
        if count:
            changes["value"] = value[rows[:count], changes["channel"]]
            changes["link"] = list(map(link, rows[:count], changes["channel"]))
            self.log = np.concatenate([self.log, changes])[-CHANGES_KEPT:]
        return changes


@compiled
def _latch(
    time: Integers,
    to_warning: Floats,
    to_critical: Floats,
    clears_below: float,
    hold: int,
    latches: Table,
    changes: Table,
    rows: Integers,
) -> int:
    count = 0
    for row in range(len(time)):
        for channel in range(len(latches)):
            latch = latches[channel]
            level = CLEAR
            if np.isnan(to_warning[row, channel]):
                continue
            for candidate, share in ((WARNING, to_warning[row, channel]), (CRITICAL, to_critical[row, channel])):
                if share >= clears_below:
                    latch["last_high"][candidate - 1] = time[row]
                is_held = share >= clears_below or time[row] - latch["last_high"][candidate - 1] < hold
                if share >= 1.0 or (latch["level"] >= candidate and is_held):
                    level = candidate
            if level != latch["level"]:
                change = changes[count]
                rows[count] = row
                latch["level"] = level
                change["time"] = time[row]
                change["channel"] = channel
                change["level"] = level
                count += 1
    return count
