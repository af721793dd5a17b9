"""What can become of a record, and the counts of them all."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moortwin._util.arrays import Codes, Flags, Floats, Integers
from moortwin.motion.records import NANOSECONDS


class Verdict(IntEnum):
    """What became of a record. All after `HELD` are reasons for rejection. The numbers are part of saved state."""

    USED = 0
    USED_AFTER_GAP = 1
    HELD = 2  # later records have yet to decide
    MISSING_VALUE = 3
    NO_FIX = 4
    UNREACHABLE = 5  # a line would have parted, or the hull capsized
    DUPLICATE = 6
    LATE = 7
    TIME_JUMP = 8
    DAMAGED = 9  # cut off, or with a wrong checksum
    SPIKE = 10
    FROZEN = 11


LOSSES = [
    verdict
    for verdict in Verdict
    if verdict > Verdict.HELD and verdict not in (Verdict.DUPLICATE, Verdict.LATE, Verdict.TIME_JUMP)
]
"""The rejections that lose motion. The others come of overlapping files, messages sent again and wild stamps."""
MOST_BRIDGED = 0.01
"""Of the records."""


class RecordVerdicts(NamedTuple):
    """Records' times, `Verdict`s, and marks as synthetic, in the order in which the verdicts became final."""

    time: Integers
    verdicts: Codes
    synthetic: Flags
    pose: Floats
    """This and the rest are as in `Records`."""
    operating: Codes
    tension: Floats
    quality: Codes = np.zeros(0, np.int8)
    is_step: Flags = np.zeros(0, np.bool_)
    """Whether the pose jumped here, and stayed."""
    is_adrift: Flags = np.zeros(0, np.bool_)
    """Whether it is `UNREACHABLE` only for lines that are held to have parted, so that the others still use it."""


@dataclass(frozen=True)
class RecordCounts:
    """Every record read is either used or rejected. Times are in ns."""

    used: int
    rejected: dict[str, int]
    synthetic: int
    first_time: int | None
    last_time: int | None
    covered: int
    gaps: int
    steps: int = 0
    """Jumps of the pose that did not come back, and were not counted as motion."""
    unmoved: tuple[str, ...] = ()
    """The degrees of freedom that have had one value throughout."""
    poorer_fix: int = 0
    """Records used whose fix was poorer than the best that there has been."""
    adrift: int = 0
    """Those of the unreachable records that the lines which hold have used."""
    outside: int = 0
    """The time over which rejected records came before the first that was used, and after the last."""

    @property
    def read(self) -> int:
        """All records."""
        return self.used + sum(self.rejected.values())

    @property
    def reasons(self) -> str:
        """The rejections in words; empty if there were none."""
        return ", ".join(f"{count:,} {name.replace('_', ' ')}" for name, count in self.rejected.items() if count)

    @property
    def span(self) -> int:
        """From the first record used to the last, ns."""
        return (self.last_time or 0) - (self.first_time or 0)

    @property
    def rate_hz(self) -> float:
        """The mean rate outside gaps; zero if every step is one."""
        return (self.used - self.gaps - 1) * NANOSECONDS / self.covered if self.covered else 0.0

    @property
    def coverage(self) -> float:
        """See `coverage_of`."""
        lost = sum(self.rejected.get(verdict.name.lower(), 0) for verdict in LOSSES)
        return float(np.nan_to_num(coverage_of(self.covered, self.span + self.outside, self.used, lost)))


def coverage_of(covered: ArrayLike, span: ArrayLike, used: ArrayLike, lost: ArrayLike) -> Floats:
    """The share of the span that lies in no gap, or the share of the records used if that is less. NaN with no span.

    A few rejected records among good ones are bridged, and lose nothing.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        lost_share = np.divide(lost, np.add(used, lost))
        return np.asarray(
            np.minimum(np.divide(covered, span), np.where(lost_share > MOST_BRIDGED, 1 - lost_share, 1.0))
        )
