"""Times as users write them, and as integer nanoseconds. No exact time passes through a float."""

import math
import re
from datetime import UTC, datetime, timedelta, tzinfo
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moortwin._util.arrays import Floats, Integers
from moortwin.motion.records import LATEST_TIME, NANOSECONDS, NO_TIME

_COUNTS = (pa.types.is_string, pa.types.is_decimal, pa.types.is_floating, pa.types.is_integer)
_RESOLVES_NANOSECONDS = 2.0**21
"""Seconds. A larger float does not resolve nanoseconds, and is rounded to the microsecond."""
_EARLIEST_DATE = 10**17
"""ns. Smaller times, before 1973, are shown as seconds from the record's own zero."""
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_BELOW_MICROSECONDS = re.compile(r"[.,]\d{6}(\d{1,3})")


def to_nanoseconds(column: pa.Array, unit_s: float = 1.0, *, numbers_only: bool = False) -> Integers:
    """Numbers of a unit, ISO 8601 text or time stamps as ns; `NO_TIME` where missing. A time with no zone is UTC.

    Raises ValueError if any value is none of these, or lies more than 146 years from zero.
    """
    if pa.types.is_timestamp(column.type):
        time = _filled(column.cast(pa.timestamp("ns", column.type.tz)).cast(pa.int64()))
    elif pa.types.is_duration(column.type):
        time = _filled(column.cast(pa.duration("ns")).cast(pa.int64()))
    elif pa.types.is_string(column.type) and not numbers_only and ":" in "".join(column.drop_null()[:1].to_pylist()):
        time = _from_iso(column)
    elif unit_s > 1 or (unit_s == 1 and (pa.types.is_float64(column.type) or pa.types.is_integer(column.type))):
        time = from_seconds(unit_s * column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))
    elif any(is_kind(column.type) for is_kind in _COUNTS):
        text = pc.if_else(pc.is_nan(column), None, column) if pa.types.is_floating(column.type) else column
        time = _from_decimals(text.cast(pa.string()), _places(unit_s))
    else:
        raise ValueError(f"a {column.type} is no time")
    if np.any((np.abs(time) > LATEST_TIME) & (time != NO_TIME)):
        raise ValueError("time out of range")
    return time


def parse_time(value: float | str, unit_s: float = 1.0, zone: tzinfo = UTC) -> int:
    """One time as `to_nanoseconds` would read it from text, but with no limit on its range, and in any `zone`.

    A float stands for its shortest decimal form. Raises ValueError for anything that is no time.
    """
    if isinstance(value, str) and ":" in value:
        moment, rest = datetime.fromisoformat(value), _BELOW_MICROSECONDS.search(value)
        since = (moment if moment.tzinfo else moment.replace(tzinfo=zone)) - _EPOCH
        return since // timedelta(microseconds=1) * 1000 + (int(rest[1].ljust(3, "0")) if rest else 0)
    count = Decimal(repr(value)) if isinstance(value, float) else _decimal(value)
    return round(count * round(unit_s * NANOSECONDS))


def _places(unit_s: float) -> int:
    """The decimal places of a unit that are whole nanoseconds."""
    return round(math.log10(unit_s * NANOSECONDS))


def _decimal(text: str | int) -> Decimal:
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", str(text)) or len(str(text)) > 400:
        raise ValueError("no time")
    return Decimal(text)


def from_seconds(seconds: Floats) -> Integers:
    """Floating-point seconds as ns; `NO_TIME` for NaN."""
    if (most := np.fmax.reduce(np.abs(seconds), initial=0.0)) > LATEST_TIME / NANOSECONDS:
        raise ValueError("time out of range")
    if (is_missing := np.isnan(seconds)).any():
        return np.where(is_missing, NO_TIME, from_seconds(np.where(is_missing, 0.0, seconds)))
    fraction = seconds - (whole := np.trunc(seconds))
    unit = 1.0 if most < _RESOLVES_NANOSECONDS else np.where(np.abs(whole) < _RESOLVES_NANOSECONDS, 1.0, 1e3)
    return whole.astype(np.int64) * NANOSECONDS + (np.rint(fraction * NANOSECONDS / unit) * unit).astype(np.int64)


def _filled(integers: pa.Array) -> Integers:
    return np.array(integers.fill_null(NO_TIME), dtype=np.int64)


def _from_iso(text: pa.Array) -> Integers:
    has_zone = pc.match_substring_regex(text.drop_null()[:1], r":.*[Z+-]")[0].as_py()
    return _filled(text.cast(pa.timestamp("ns", "UTC" if has_zone else None)).cast(pa.int64()))


def _from_decimals(text: pa.Array, places: int) -> Integers:
    try:
        count = text.cast(pa.decimal128(19, places))
    except pa.ArrowInvalid:
        count = pc.round(text.cast(pa.decimal256(75, 55)), places).cast(pa.decimal128(19, places))
    return _filled(count.view(pa.decimal128(19, 0)).cast(pa.int64()))


def seconds_text(time: Integers) -> pa.Array:
    """Times in ns as exact decimal seconds, such as 1800000000.123."""
    whole, fraction = np.divmod(np.abs(time), NANOSECONDS)
    digits = pc.utf8_rtrim(pc.utf8_lpad(pa.array(fraction).cast(pa.string()), 9, "0"), "0")
    sign = pc.if_else(pa.array(time < 0), "-", "")
    return pc.binary_join_element_wise(sign, pa.array(whole).cast(pa.string()), ".", pc.utf8_rpad(digits, 1, "0"), "")


def is_date(time: int) -> bool:
    """Whether a time in ns reads as a calendar date rather than as seconds into a record."""
    return time >= _EARLIEST_DATE


def describe_time(time: int) -> str:
    """A time in ns for people: ISO 8601 in UTC, or seconds."""
    if is_date(time):
        return f"{np.datetime64(time, 'ns').astype('datetime64[ms]')}Z"
    return f"{seconds_text(np.array([time]))[0]} s"


def duration_unit(seconds: float) -> tuple[str, int]:
    """The unit that suits a length of time, and its size in seconds."""
    units = (("days", 86_400), ("h", 3600), ("min", 60))
    return next((unit for unit in units if seconds >= 2 * unit[1]), ("s", 1))


def describe_years(years: float) -> str:
    """A projected time, to no more figures than it deserves."""
    if years >= 1000:
        return "over 1,000 years"
    amount, unit = (years, "year") if years >= 1 else (years * 365.25, "day")
    amount = float(f"{amount:.2g}")
    return f"{amount:g} {unit}{'s' * (amount != 1)}"


def describe_duration(seconds: float) -> str:
    """A length of time for people."""
    unit, size = duration_unit(seconds)
    return f"{round(seconds / size, 1):g} {unit}"
