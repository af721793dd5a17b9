"""A block of motion records, as arrays."""

import warnings
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moortwin._util.arrays import Codes, Flags, Floats, Integers
from moortwin.errors import InputError

DEGREES_OF_FREEDOM = ("surge", "sway", "heave", "roll", "pitch", "yaw")
NANOSECONDS = 1_000_000_000
SECOND = NANOSECONDS
MINUTE = 60 * SECOND
YEAR_S = 365.25 * 86_400
RADIANS_PER_DEGREE = np.pi / 180
"""Files and messages must use this very number, for a replay and a worker to agree to the last bit."""
NO_TIME = np.iinfo(np.int64).min
LATEST_TIME = 2**62 - 2**50
"""ns either side of zero, the year 2116: the difference of any two times then fits in 64 bits."""
_LEAST_LIKELY_STEP = 500_000


class Operating(IntEnum):
    """What the turbine was doing."""

    PARKED = 0
    GENERATING = 1
    UNKNOWN = 2


UNKNOWN_QUALITY, DAMAGED = -1, -2
"""In place of a fix quality: none was given; the record was cut off or failed its checksum."""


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
    quality: Codes = field(default_factory=lambda: np.zeros(0, np.int8))
    """The kind of fix, numbered as in NMEA's GGA sentence; or `UNKNOWN_QUALITY` or `DAMAGED`."""

    tension: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    """[record, line]: measured at the fairleads, N; NaN where it was not. With none at all it has no columns."""

    def __post_init__(self) -> None:
        if not self.tension.shape[1]:
            object.__setattr__(self, "tension", np.zeros((len(self.time), 0)))
        if not len(self.quality):
            object.__setattr__(self, "quality", np.full(len(self.time), UNKNOWN_QUALITY, np.int8))

    @classmethod
    def of(
        cls,
        time: ArrayLike,
        pose: ArrayLike,
        operating: ArrayLike = Operating.UNKNOWN,
        has_fix: ArrayLike = True,
        synthetic: ArrayLike = False,
        quality: ArrayLike = UNKNOWN_QUALITY,
        tension: ArrayLike | None = None,
        *,
        doubts_unit: bool = True,
    ) -> Self:
        """Records from integer nanoseconds or datetimes, and poses; the other arguments may be single values.

        A data frame of poses is read by its headings if it has all of `DEGREES_OF_FREEDOM`. With `doubts_unit`, times
        that are too close together to be nanoseconds raise a warning.
        """
        time = _as_nanoseconds(time)
        pose = _as_poses(pose)
        if time.ndim != 1 or time.dtype.kind != "i" or pose.shape != (len(time), 6):
            raise InputError(
                "Records need a row of integer nanoseconds or of datetimes, and six values of pose for each. "
                f"Found times of {time.dtype} in the shape {time.shape}, and poses in the shape {pose.shape}."
            )
        if doubts_unit and len(time) > 2 and 0 < (step := np.median(np.diff(time[:100]))) < _LEAST_LIKELY_STEP:
            warnings.warn(f"The records are {step:g} ns apart. Are their times in another unit?", stacklevel=2)
        if not np.isin(operating, list(Operating)).all():
            raise InputError("operating must be 0 (parked), 1 (generating) or 2 (unknown).")

        tension = np.zeros((len(time), 0)) if tension is None else np.require(tension, np.float64, ["C", "W"])
        if tension.ndim != 2 or len(tension) != len(time):
            raise InputError("tension needs a row for each record, with a value or NaN for each line.")

        def column(values: ArrayLike, kind: type) -> NDArray[Any]:
            return np.full(len(pose), values, dtype=kind)

        return cls(
            column(time, np.int64),
            np.require(pose, np.float64, ["C", "W"]),
            column(operating, np.int8),
            column(has_fix, np.bool_) & (column(quality, np.int8) != 0),
            column(synthetic, np.bool_),
            column(quality, np.int8),
            tension,
        )

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, selection: slice | Flags | Integers) -> Self:
        return type(self)(*(np.ascontiguousarray(array[selection]) for array in self.arrays().values()))

    def __add__(self, later: Self) -> Self:
        lines = max(self.tension.shape[1], later.tension.shape[1])
        pairs = zip(*(records._with_lines(lines).arrays().values() for records in (self, later)), strict=True)
        return type(self)(*(np.concatenate(pair) for pair in pairs))

    def trimmed(self) -> Self:
        """With no columns of tension if they hold nothing, so that equal records give equal state."""
        return self if np.isfinite(self.tension).any() else replace(self, tension=np.zeros((0, 0)))

    def _with_lines(self, lines: int) -> Self:
        return self if self.tension.shape[1] == lines else replace(self, tension=np.full((len(self), lines), np.nan))

    def arrays(self) -> dict[str, NDArray[Any]]:
        """The arrays by name."""
        return dict(vars(self))


def _as_nanoseconds(time: ArrayLike) -> NDArray[Any]:
    kind = getattr(getattr(time, "dtype", None), "kind", None)
    if kind not in ("M", "m"):
        return np.asarray(time)
    return np.asarray(time, f"{kind}8[ns]").view(np.int64)


def _as_poses(pose: Any) -> NDArray[Any]:
    is_headed = set(DEGREES_OF_FREEDOM) <= set(map(str, getattr(pose, "columns", ())))
    return np.asarray(pose[list(DEGREES_OF_FREEDOM)] if is_headed else pose)


def no_records() -> Records:
    """An empty block."""
    return Records.of(np.zeros(0, np.int64), np.zeros((0, 6)))


def quality_codes(values: Floats) -> Codes:
    """Users' numbers for the fix quality as `Records.quality`. Only a small whole number can be a code."""
    is_code = (values >= 0) & (values <= np.iinfo(np.int8).max) & (values == np.rint(values))
    return np.where(is_code, values, UNKNOWN_QUALITY).astype(np.int8)


@dataclass(frozen=True)
class Motion:
    """Finite poses at rising times, with the units of `Records`."""

    time: Integers
    pose: Floats
    operating: Codes
    follows_gap: Flags
    """True at the very first pose too, and after a step: wherever the change from the last pose is no motion."""

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, part: slice) -> Self:
        return type(self)(*(array[part] for array in vars(self).values()))

    def __add__(self, later: Self) -> Self:
        return type(self)(*map(np.concatenate, zip(vars(self).values(), vars(later).values(), strict=True)))

    def copy(self) -> Self:
        """One that keeps no larger block alive."""
        return type(self)(*(array.copy() for array in vars(self).values()))


def no_motion() -> Motion:
    """An empty stretch."""
    return Motion(np.zeros(0, np.int64), np.zeros((0, 6)), np.zeros(0, np.int8), np.zeros(0, np.bool_))
