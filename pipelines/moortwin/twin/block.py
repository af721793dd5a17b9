"""One block of samples on its way through the engine: the hull's motion, and room for what the lines make of it."""

from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Flags, Floats, Table
from moortwin.motion.frames import rotations
from moortwin.motion.records import Motion
from moortwin.results.condition import CONDITION
from moortwin.statistics.windows import TRACE


class SampleBlock(NamedTuple):
    """Each line fills in its own part of the last three arrays."""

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
    condition: Table
    """`CONDITION` [minute, line]."""

    @classmethod
    def of(cls, motion: Motion, lines: int, starts_trend: Flags, ends_minute: Flags) -> "SampleBlock":
        """With nothing filled in."""
        traces = np.empty((lines, len(motion)), TRACE)
        sliding = np.zeros((lines, len(motion), 2))
        condition = np.empty((np.count_nonzero(ends_minute), lines), CONDITION)
        return cls(motion, rotations(motion.pose), starts_trend, ends_minute, traces, sliding, condition)

    def part(self, first: int, end: int) -> "SampleBlock":
        """A view of some of the samples."""
        if end - first == len(self.motion):
            return self
        own = slice(first, end)
        minutes = slice(np.count_nonzero(self.ends_minute[:first]), np.count_nonzero(self.ends_minute[:end]))
        given = self.motion[own], self.rotation[own], self.starts_trend[own], self.ends_minute[own]
        return SampleBlock(*given, self.traces[:, own], self.sliding[:, own], self.condition[minutes])
