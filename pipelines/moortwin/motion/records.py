"""A block of motion records, as arrays."""

from dataclasses import dataclass, fields
from enum import IntEnum
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moortwin.arrays import Codes, Flags, Floats, Integers
from moortwin.errors import InputError

DEGREES_OF_FREEDOM = ("surge", "sway", "heave", "roll", "pitch", "yaw")
NANOSECONDS = 1_000_000_000
RADIANS_PER_DEGREE = np.pi / 180
"""Files and messages must use this very number, for a replay and a worker to agree to the last bit."""
NO_TIME = np.iinfo(np.int64).min
LATEST_TIME = 2**62 - 2**50
"""ns either side of zero, the year 2116: the difference of any two times then fits in 64 bits."""


class Operating(IntEnum):
    """What the turbine was doing."""

    PARKED = 0
    GENERATING = 1
    UNKNOWN = 2


@dataclass(frozen=True)
class Records:
    """Records of one floater in the order of arrival. Make them with `Records.of`."""

    time: Integers
    """ns, or `NO_TIME`."""
    pose: Floats
    """[record, degree of freedom]: the sensor's displacement in m, then roll, pitch and yaw in rad."""
    operating: Codes
    has_fix: Flags
    synthetic: Flags

    @classmethod
    def of(
        cls,
        time: ArrayLike,
        pose: ArrayLike,
        operating: ArrayLike = Operating.UNKNOWN,
        has_fix: ArrayLike = True,
        synthetic: ArrayLike = False,
    ) -> Self:
        """Records from integer nanoseconds and poses; the other arguments may be single values."""
        time, pose = np.asarray(time), np.asarray(pose)
        if time.ndim != 1 or time.dtype.kind != "i" or pose.shape != (len(time), 6):
            raise InputError("Records need a row of integer nanoseconds, and six values of pose for each.")
        if not np.isin(operating, list(Operating)).all():
            raise InputError("operating must be 0 (parked), 1 (generating) or 2 (unknown).")

        def column(values: ArrayLike, kind: type) -> NDArray[Any]:
            return np.full(len(pose), values, dtype=kind)

        return cls(
            column(time, np.int64),
            np.require(pose, np.float64, ["C", "W"]),
            column(operating, np.int8),
            column(has_fix, np.bool_),
            column(synthetic, np.bool_),
        )

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, selection: slice | Flags | Integers) -> Self:
        return type(self)(*(np.ascontiguousarray(array[selection]) for array in self.arrays().values()))

    def __add__(self, later: Self) -> Self:
        pairs = zip(self.arrays().values(), later.arrays().values(), strict=True)
        return type(self)(*(np.concatenate(pair) for pair in pairs))

    def arrays(self) -> dict[str, NDArray[Any]]:
        """The arrays by name."""
        return {field.name: getattr(self, field.name) for field in fields(self)}


def no_records() -> Records:
    """An empty block."""
    return Records.of(np.zeros(0, np.int64), np.zeros((0, 6)))


@dataclass(frozen=True)
class Motion:
    """Finite poses at rising times, with the units of `Records`."""

    time: Integers
    pose: Floats
    operating: Codes
    follows_gap: Flags
    """True at the very first pose too."""

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, part: slice) -> Self:
        return type(self)(self.time[part], self.pose[part], self.operating[part], self.follows_gap[part])
