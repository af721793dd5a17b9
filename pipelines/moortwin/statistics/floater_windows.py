"""A floater's samples and records, summed up each second and each minute."""

from typing import ClassVar, NamedTuple

import numpy as np

from moortwin._util.arrays import Table
from moortwin._util.stateful import SavedAttributes
from moortwin.motion.cleaning.verdicts import RecordVerdicts
from moortwin.motion.records import MINUTE, SECOND
from moortwin.statistics.record_quality import TOTALS, QualityWindows, running_totals
from moortwin.statistics.record_standing import StandingRecorder
from moortwin.statistics.stuck_values import StuckWatch
from moortwin.statistics.windows import Closed, Sampled, Windows


class ClosedWindows(NamedTuple):
    """Those that one block of records closed."""

    seconds: Closed
    minutes: Closed
    second_quality: Table
    """`QUALITY`; so too `minute_quality`."""
    minute_quality: Table
    record_totals: Table
    """`TOTALS` from the start of the campaign to the end of each `minute_quality`."""
    standing: Table
    """`STANDING` at the end of each of the `minutes`."""


class FloaterWindows(SavedAttributes):
    """Like the rest of the engine, it knows no time but the records' own."""

    saved_as: ClassVar = {
        "_offset_max": "offset_max",
        "_seconds": "seconds",
        "minutes": "minutes",
        "second_quality": "second_quality",
        "_minute_quality": "minute_quality",
        "_totals": "record_totals",
        "standing": "standing",
        "stuck": "stuck",
    }

    def __init__(self, lines: int, max_gap_s: float) -> None:
        self._seconds = Windows(SECOND, lines)
        self.minutes = Windows(MINUTE, lines)
        self.second_quality = QualityWindows(SECOND, max_gap_s)
        self._minute_quality = QualityWindows(MINUTE, max_gap_s)
        self.standing = StandingRecorder()
        self.stuck = StuckWatch()
        self._offset_max = np.zeros(1)
        self._totals = np.zeros(1, TOTALS)

    @property
    def offset_max(self) -> float:
        """The furthest that the floater has been from rest, m."""
        return float(self._offset_max[0])

    def record_totals(self) -> Table:
        """One row of `TOTALS`, for all the records so far."""
        return running_totals(self._totals, self._minute_quality.open)

    def advance(self, verdicts: RecordVerdicts, sampled: Sampled) -> ClosedWindows:
        """Take a block's records and samples."""
        seconds = self._seconds.advance(sampled)
        self._offset_max[0] = seconds.hull["offset_max"].max(initial=max(self.offset_max, self._seconds.open_offset))
        quality = self._minute_quality.advance(verdicts)
        totals = self._totals[:0]
        if len(quality):
            totals = running_totals(self._totals, quality)
            self._totals = totals[-1:].copy()
        stuck_shares = self.stuck.advance(sampled.time, sampled.pose, self.minutes.closing(sampled.time))
        minutes = self.minutes.advance(sampled)
        standing = self.standing.advance(minutes.hull, quality, totals)
        standing["stuck_share"] = stuck_shares
        return ClosedWindows(seconds, minutes, self.second_quality.advance(verdicts), quality, totals, standing)
