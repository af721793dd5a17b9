"""Dates as people write them."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moortwin._util.arrays import Flags, Integers
from moortwin.motion.records import NANOSECONDS, NO_TIME
from moortwin.motion.time.calendars import DAY, EARLIEST_YEAR, LATEST_YEAR, named_zone, to_local

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = r"(?P<hour>\d{1,2})[:時](?P<minute>\d{1,2})(?:[:分](?:(?P<second>\d{1,2})(?:[.,](?P<fraction>\d+))?秒?)?)?"
_AFTER = r" ?(?P<half>[ap]m)? ?(?P<zone>[a-z]*[+-][\d:]+|[a-z]+)?$"
_DATED = (
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<a>\d{1,4}|[a-z]{3,9})(?P<mark>[-/. 年]) ?"
    rf"(?P<b>\d{{1,2}}|[a-z]{{3,9}})[-/., 月] ?(?P<c>\d{{1,4}})日?(?:[t ,_]+{_CLOCK})?{_AFTER}"
)

_PATTERNS = {"day-first": r"dd?\W?mm?\W?yy", "month-first": r"mm?\W?dd?\W?yy", "year-first": r"yy\W?mm?\W?dd?"}
_REWRITINGS = {
    r"[\s\x{a0}\x{202f}]+": " ",
    r"^(\d{4})(\d\d)(\d\d)[t_ ]?(\d\d):?(\d\d):?(\d\d)": r"\1-\2-\3 \4:\5:\6",
    r"^([a-z]{3} [a-z]{3} \d+) ([\d:.]+) (\d{4})$": r"\1 \3 \2",  # C's ctime
    r"(\d:\d\d:\d\d):(\d{3})\b": r"\1.\2",
}


def is_clock_time(text: str) -> bool:
    """Whether text is a time of day, with no date."""
    return re.match(_CLOCK + _AFTER, text.lower()) is not None


def stated_order(unit: str) -> str | None:
    """The order that a heading's pattern gives, such as `dd/mm/yyyy`."""
    return next((order for order, pattern in _PATTERNS.items() if re.search(pattern, unit.lower())), None)


def date_orders(texts: pa.Array) -> list[str]:
    """The orders in which all of some dates could be meant. More than one leaves it open."""
    parts = _parts(texts, _DATED)
    parts = parts.filter(parts.is_valid())
    if not len(parts):
        return ["year-first"]
    a, b, c, mark = (parts.field(name)[0].as_py() for name in ("a", "b", "c", "mark"))
    if len(a) == 4 and a.isdigit():
        return ["year-first"]
    if a.isalpha() or b.isalpha():
        return ["month-first" if a.isalpha() else "day-first"]
    if mark == "." and len(c) == 4:
        return ["day-first"]
    orders = ["day-first", "month-first", *["year-first"] * (len(c) < 4)]
    # One mistyped row must not settle it.
    misfits = {order: np.count_nonzero(~_days(parts, order)[1]) for order in orders}
    return [order for order in orders if misfits[order] <= min(misfits.values()) + len(parts) // 100]


def read_dates(texts: pa.Array, order: str | None) -> tuple[Integers, Flags]:
    """Times in ns, and whether each is UTC or is still local. With no `order`, they are times of day.

    Raises ValueError if any is neither missing nor such a time.
    """
    is_given = texts.is_valid().to_numpy(zero_copy_only=False)
    parts = _parts(texts.drop_null(), _DATED if order else f"^{_CLOCK}{_AFTER}")
    if parts.null_count:
        raise ValueError("no date")
    days, is_valid = _days(parts, order) if order else (0, True)
    hour, minute, second = (_whole(parts.field(name)) for name in ("hour", "minute", "second"))
    is_am, is_pm = (pc.equal(parts.field("half"), half).to_numpy(zero_copy_only=False) for half in ("am", "pm"))
    if not np.all(is_valid & (hour <= np.where(is_am | is_pm, 12, 24)) & (minute < 60) & (second <= 60)):
        raise ValueError("no such date")
    hour = np.where(is_am | is_pm, hour % 12 + 12 * is_pm, hour)
    zones = parts.field("zone").dictionary_encode()
    offsets = np.array([_offset_s(name) for name in zones.dictionary.to_pylist()], np.int64)[zones.indices.to_numpy()]
    fraction = _whole(pc.utf8_slice_codeunits(pc.utf8_rpad(parts.field("fraction"), 9, "0"), 0, 9))
    time, is_utc = np.full(len(texts), NO_TIME), np.ones(len(texts), np.bool_)
    time[is_given] = days * DAY + (3600 * hour + 60 * minute + second - offsets) * NANOSECONDS + fraction
    is_utc[is_given] = pc.not_equal(parts.field("zone"), "").to_numpy(zero_copy_only=False)
    return time, is_utc


def _parts(texts: pa.Array, pattern: str) -> pa.StructArray:
    texts = pc.utf8_lower(texts)
    for written, plain in _REWRITINGS.items():
        texts = pc.replace_substring_regex(texts, written, plain)
    return pc.extract_regex(texts, pattern)


def _whole(digits: pa.Array) -> Integers:
    """0 for anything but digits."""
    return np.asarray(pc.if_else(pc.ascii_is_decimal(digits), digits, "0").cast(pa.int64()).to_numpy())


def _days(parts: pa.StructArray, order: str) -> tuple[Integers, Flags]:
    """Days since 1970, and whether each date exists."""
    names = {"year-first": "abc", "day-first": "cba", "month-first": "cab"}[order]
    year, month, day = (_whole(parts.field(name)) for name in names)
    named = pc.index_in(pc.utf8_slice_codeunits(parts.field(names[1]), 0, 3), pa.array(_MONTHS))
    month = month + named.fill_null(-1).to_numpy() + 1
    year = np.where(year < 70, year + 2000, np.where(year < 100, year + 1900, year))
    start = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    first, end = (one.astype("datetime64[D]").astype(np.int64) for one in (start, start + 1))
    is_digits = pc.ascii_is_decimal(parts.field(names[0])).to_numpy(zero_copy_only=False)
    is_year = is_digits & (year >= EARLIEST_YEAR) & (year <= LATEST_YEAR)
    return first + day - 1, is_year & (month >= 1) & (month <= 12) & (day >= 1) & (day <= end - first)


def _offset_s(name: str) -> int:
    if not (zone := named_zone(name or "utc")):
        raise ValueError("no zone")
    return to_local(0, zone) // NANOSECONDS
