"""Zones and midnights: from what a clock showed to the time that it was."""

import datetime
import re
from pathlib import Path
from typing import TypeVar
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moortwin._util.arrays import Integers
from moortwin.motion.records import NANOSECONDS
from moortwin.site.sensors import Input, parse_zone

Steps = TypeVar("Steps", int, Integers)

DAY = 86_400 * NANOSECONDS
EARLIEST_YEAR = 1900
LATEST_YEAR = 2115
EXCEL_1970, EXCEL_2100 = 25_569, 73_051
"""The numbers that a spreadsheet gives to the first days of those years."""
_MINUTE, _HOUR = 60 * NANOSECONDS, 3600 * NANOSECONDS
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
_ZONE_HOURS |= {"jst": 9, "kst": 9}
"""Only abbreviations that mean one thing."""


def named_zone(text: str) -> datetime.tzinfo | None:
    """The zone of a name or an offset that stands in a heading or after a time; None if it is none."""
    if text.lower() in _ZONE_HOURS:
        return datetime.timezone(datetime.timedelta(hours=_ZONE_HOURS[text.lower()]))
    try:
        return parse_zone(text) if set(text) & set("+-/") else None
    except ValueError:
        return None


def heading_zone(heading: str, unit: str) -> datetime.tzinfo | None:
    """The zone that a time's heading gives, as in `Time (JST)` or `utc`."""
    return named_zone(unit) or (datetime.UTC if "utc" in heading.lower() else None)


def day_number(date: datetime.date) -> int:
    """Days since 1970."""
    return (date - datetime.date(1970, 1, 1)).days


def first_day(path: Path, settings: Input, times_of_day: Integers) -> int | None:
    """The midnight in ns before the first of some times that have no date: by the settings, or the file's name.

    A logger that starts each day's file at midnight puts the last moments of the day before into it.
    """
    date = settings.date
    is_early = False
    if not date and (named := re.search(r"(?<!\d)((?:19|20)\d\d)([-_.]?)(\d\d)\2(\d\d)(?!\d)", path.name)):
        try:
            date = datetime.date(int(named[1]), int(named[3]), int(named[4]))
        except ValueError:
            return None
        starts_before_midnight = len(times_of_day) > 0 and times_of_day[0] > DAY - _MINUTE
        is_early = starts_before_midnight and _MINUTE < times_of_day[-1] < DAY - _MINUTE
    return (day_number(date) - int(is_early)) * DAY if date and EARLIEST_YEAR <= date.year <= LATEST_YEAR else None


def day_step(change: Steps) -> Steps:
    """The time that has passed, in ns, when the time of day changes by so much.

    Back by over twelve hours is past midnight. Forward is an outage, short of a straggler from before midnight.
    """
    step: Steps = change + DAY * (change < -DAY // 2) - DAY * (change > DAY - _HOUR)
    return step


def to_local(time: int, zone: datetime.tzinfo) -> int:
    """What a zone's clocks showed, in ns, at a UTC time."""
    offset = datetime.datetime.fromtimestamp(time // NANOSECONDS, zone).utcoffset() or datetime.timedelta()
    return time + round(offset.total_seconds()) * NANOSECONDS


def from_local(time: Integers, zone: datetime.tzinfo, before: int | None = None) -> Integers:
    """Local times in ns as UTC. In the hour that autumn repeats, each is the one nearer to the time before it.

    `before` is the UTC time before the first. Raises ValueError for a time in the hour that spring skips.
    """
    if not isinstance(zone, ZoneInfo):
        return time - to_local(0, zone)
    stamps = pa.array(time, pa.timestamp("ns"))
    early, late = (
        pc.assume_timezone(stamps, zone.key, ambiguous=choice).cast(pa.int64()).to_numpy().copy()
        for choice in ("earliest", "latest")
    )
    for index in np.flatnonzero(early != late):
        last = int(early[index - 1]) if index else before
        if last is not None and abs(int(late[index]) - last) < abs(int(early[index]) - last):
            early[index] = late[index]
    return np.asarray(early)
