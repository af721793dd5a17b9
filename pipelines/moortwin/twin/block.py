"""One block of samples on its way through the engine: the hull's motion, and room for what the lines make of it."""

from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Flags, Floats, Table
from moortwin.motion.frames import rotations
from moortwin.motion.records import Motion
from moortwin.results.condition import MinuteReadings
from moortwin.site.model import Floater
from moortwin.statistics.windows import TRACE


class SampleBlock(NamedTuple):
    """Each line fills in its own part of the last three."""

    motion: Motion
    rotation: Floats
    starts_trend: Flags
    """The samples at which the trends want the sliding so far."""
    ends_minute: Flags
    """The samples before which a minute ends."""
    traces: Table
    """`TRACE` [line, sample]."""
    sliding: Floats
    """[line, sample, 2]; see `advance_links`."""
    readings: MinuteReadings

    @classmethod
    def of(cls, motion: Motion, floater: Floater, starts_trend: Flags, ends_minute: Flags) -> "SampleBlock":
        """With nothing filled in."""
        lines = len(floater.lines)
        segments = max(len(line.segments) for line in floater.lines)
        traces = np.empty((lines, len(motion)), TRACE)
        sliding = np.zeros((lines, len(motion), 2))
        readings = MinuteReadings.unknown(int(np.count_nonzero(ends_minute)), lines, segments)
        return cls(motion, rotations(motion.pose), starts_trend, ends_minute, traces, sliding, readings)

    def part(self, own: slice) -> "SampleBlock":
        """A view of some of the samples."""
        first, end, _ = own.indices(len(self.motion))
        if end - first == len(self.motion):
            return self
        minutes = slice(np.count_nonzero(self.ends_minute[:first]), np.count_nonzero(self.ends_minute[:end]))
        given = self.motion[own], self.rotation[own], self.starts_trend[own], self.ends_minute[own]
        return SampleBlock(*given, self.traces[:, own], self.sliding[:, own], self.readings.part(minutes))
