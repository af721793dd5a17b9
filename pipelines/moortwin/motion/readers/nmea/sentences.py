"""The sentences that give position, attitude and date, with whatever a logger wrote round them.

They are parsed here, not by pynmea2, so that times stay whole nanoseconds. The tests check the values against it.
"""

import datetime
import math
import re
from collections.abc import Callable
from functools import lru_cache, reduce
from operator import xor
from typing import NamedTuple

from moortwin.motion.records import LATEST_TIME, NANOSECONDS, UNKNOWN_QUALITY
from moortwin.motion.time.calendars import LATEST_YEAR, day_number
from moortwin.motion.time.times import parse_time

SENTENCE = re.compile(r"\$(?:[A-Z0-9]{2}[A-Z]{3}|P[A-Z]{3,6}),")
_START = re.compile(r"(?:([A-OQ-Z][A-Z0-9])(GGA|RMC|ZDA|HDT|THS)|(PASHR(?!,[A-Z])|PSXN,2[03])),")
_CHECKSUM = re.compile(r"[0-9A-Fa-f]{2}")
_STAMP = re.compile(
    r"\d{4}[-/]\d\d[-/]\d\d[T ,_]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:?\d\d)?"
    r"|(?<![\d:./-])\d{10}(?:\d{3}|\.\d+)?(?!\d)"
)
_SATELLITE_TALKERS = frozenset(("GP", "GN", "GL", "GA", "GB", "BD", "GQ", "GI"))
"""One receiver changes between these with the constellations that it sees."""
_RMC_QUALITY = {"A": 1, "D": 2, "P": 3, "R": 4, "F": 5, "S": 8, "E": 6, "M": 7, "N": 0}

_LONGEST_SENTENCE = 400


class Sentence(NamedTuple):
    """Positions are (latitude, longitude, height), and attitudes (heading, roll, pitch, heave), in degrees and m."""

    kind: str
    talker: str
    values: tuple[float, ...] = ()
    time_of_day: int | None = None
    """ns, UTC."""
    day: int | None = None
    """Since 1970."""
    quality: int = UNKNOWN_QUALITY
    stamp: int | None = None
    """When a logger received it, ns."""
    has_checksum: bool = True
    is_damaged: bool = False


_Fields = tuple[tuple[float, ...], int | None, int | None, int]


def talker_family(talker: str) -> str:
    """The same for all talkers that could be one receiver."""
    return "GP" if talker in _SATELLITE_TALKERS else talker


def read_sentences(line: str, zone: datetime.tzinfo = datetime.UTC) -> list[Sentence]:
    """The sentences of use in a line: seldom more than one. `zone` is that of a logger's stamp that has none."""
    before, *texts = line.split("$")
    found = []
    stamp = None
    for text in texts:
        if start := _START.match(text):
            body, star, after = text.partition("*")
            stamp = stamp or (_stamp(before, zone) if before else None)
            stamp = stamp or (_stamp(after[2:], zone) if after[3:] else None)
            kind = start[2] or start[3]
            talker = talker_family(start[1] or "")
            body = body if star else body.rstrip()
            try:
                if len(body) > _LONGEST_SENTENCE or (star and not _matches_checksum(body, after[:2])):
                    raise ValueError("wrong checksum")
                found.append(Sentence(kind, talker, *_READERS[kind](body.split(",")), stamp, bool(star)))
            except (ValueError, IndexError, KeyError, OverflowError):
                found.append(Sentence(kind, talker, stamp=stamp, is_damaged=True))
    return found


def _matches_checksum(body: str, checksum: str) -> bool:
    return _CHECKSUM.fullmatch(checksum) is not None and reduce(xor, body.encode("ascii")) == int(checksum, 16)


def _stamp(text: str, zone: datetime.tzinfo) -> int | None:
    """ISO 8601, or seconds or milliseconds since 1970. Any other form is passed over."""
    if not (found := _STAMP.search(text[:100])):
        return None
    try:
        time = parse_time(found[0].replace("/", "-"), 1e-3 if found[0].isdigit() and len(found[0]) > 10 else 1.0, zone)
    except ValueError:
        return None
    return time if 0 < time < LATEST_TIME else None


def _number(text: str) -> float:
    return float(text) if text else math.nan


def _time_of_day(text: str) -> int | None:
    if not text:
        return None
    whole, _, fraction = text.partition(".")
    if len(whole) != 6 or not (whole + fraction).isdecimal() or whole[:2] > "23" or whole[2] > "5" or whole[4:] > "60":
        raise ValueError("no time")
    seconds = int(whole[:2]) * 3600 + int(whole[2:4]) * 60 + int(whole[4:])
    return seconds * NANOSECONDS + int(fraction[:9].ljust(9, "0"))


@lru_cache(maxsize=16)
def _day(year: str, month: str, day: str) -> int | None:
    """None for the blanks and zeros of a receiver that has yet to find the date."""
    try:
        number = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 80 else 1900)
        return day_number(datetime.date(number, int(month), int(day))) if 1980 <= number <= LATEST_YEAR else None
    except ValueError:
        return None


def _degrees(text: str, side: str, sides: str) -> float:
    """From degrees and minutes run together, as in 08802.0411."""
    if not text:
        return math.nan
    point = len(text.partition(".")[0])
    degrees, minutes = int(text[: max(point - 2, 0)] or 0), float(text[max(point - 2, 0) :])
    if degrees < 0 or not 0 <= minutes <= 60:
        raise ValueError("no angle")
    return (degrees + minutes / 60) * {sides[0]: 1, sides[1]: -1}[side]


def _gga(fields: list[str]) -> _Fields:
    quality = int(fields[6] or 0)
    height = _number(fields[9]) if fields[10] in ("M", "") else math.nan
    position = _degrees(fields[2], fields[3], "NS"), _degrees(fields[4], fields[5], "EW"), height
    return position, _time_of_day(fields[1]), None, quality if 0 < quality < 100 else 0


def _rmc(fields: list[str]) -> _Fields:
    position = _degrees(fields[3], fields[4], "NS"), _degrees(fields[5], fields[6], "EW"), math.nan
    is_valid = fields[2] == "A"
    date = fields[9]
    quality = _RMC_QUALITY.get(fields[12], 1) if len(fields) > 12 else 1
    day = _day(date[4:], date[2:4], date[:2]) if is_valid else None
    return position, _time_of_day(fields[1]), day, quality * is_valid


def _zda(fields: list[str]) -> _Fields:
    return (), _time_of_day(fields[1]), _day(fields[4], fields[3], fields[2]), UNKNOWN_QUALITY


def _hdt(fields: list[str]) -> _Fields:
    heading = _number(fields[1]) if fields[2] in ("T", "A") else math.nan
    return (heading, math.nan, math.nan, math.nan), None, None, UNKNOWN_QUALITY


def _pashr(fields: list[str]) -> _Fields:
    heading = _number(fields[2]) if fields[3] != "M" else math.nan
    attitude = heading, _number(fields[4]), _number(fields[5]), _number(fields[6])
    return attitude, _time_of_day(fields[1]), None, UNKNOWN_QUALITY


def _psxn_attitude(fields: list[str]) -> _Fields:
    return (_number(fields[4]), _number(fields[2]), _number(fields[3]), _number(fields[5])), None, None, UNKNOWN_QUALITY


def _psxn_status(fields: list[str]) -> _Fields:
    """2 marks the heading, or the roll and pitch, as invalid."""
    return (), None, None, int("2" not in (fields[4], fields[5]))


_READERS: dict[str, Callable[[list[str]], _Fields]] = {
    "GGA": _gga,
    "RMC": _rmc,
    "ZDA": _zda,
    "HDT": _hdt,
    "THS": _hdt,
    "PASHR": _pashr,
    "PSXN,23": _psxn_attitude,
    "PSXN,20": _psxn_status,
}
