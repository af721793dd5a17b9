"""A file's time column. Its form is settled by the first values, and must then hold for all."""

import datetime
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moortwin._util.arrays import Flags, Integers
from moortwin.errors import InputError
from moortwin.motion.columns.headings import TIMES, names_no_time_unit, plain_unit
from moortwin.motion.readers.cells import converted, plain, tidied
from moortwin.motion.readers.source import Chunk, MotionFile
from moortwin.motion.records import NO_TIME
from moortwin.motion.time.calendars import (
    DAY,
    EXCEL_1970,
    EXCEL_2100,
    day_step,
    first_day,
    from_local,
    heading_zone,
    to_local,
)
from moortwin.motion.time.dates import date_orders, is_clock_time, read_dates, stated_order
from moortwin.motion.time.times import to_nanoseconds
from moortwin.site.sensors import setting

_NUMBER = re.compile(r"[-+]?[\d.,]+([eE][-+]?\d+)?")
_RUN_TOGETHER = re.compile(r"(19|20)\d{12}([.,]\d+)?")
_EPOCH_UNITS = ((1e17, "ns"), (1e14, "us"), (1e11, "ms"))
"""As seconds, such numbers would lie thousands of years ahead."""
_UNIT_WORDS = {1.0: "seconds", 1e-3: "milliseconds", 1e-6: "microseconds", 1e-9: "nanoseconds"}
_UNIT_WORDS |= {60.0: "minutes", 3600.0: "hours", 86_400.0: "days"}
_LEAST_LIKELY_STEP_S = 2e-4
_SAMPLE = 101


def _counts(column: pa.Array, unit_s: float) -> Integers:
    with suppress(ValueError):
        return to_nanoseconds(column, unit_s, numbers_only=True)
    return to_nanoseconds(pc.replace_substring(column.cast(pa.string()), ",", "."), unit_s, numbers_only=True)


def _from_hhmmss(column: pa.Array) -> pa.Array:
    padded = pc.replace_substring_regex(column.cast(pa.string()), r"^(\d)", r"00000\1")
    return pc.replace_substring_regex(padded, r"^0*(\d\d)(\d\d)(\d\d)([.,]\d*)?$", r"\1:\2:\3\4")


def _from_seconds_of_day(column: pa.Array) -> pa.Array:
    time = _counts(column, 1.0)
    if np.any((time != NO_TIME) & ((time < 0) | (time >= DAY))):
        raise ValueError("no time of day")
    return pa.array(time, mask=time == NO_TIME).cast(pa.time64("ns")).cast(pa.string())


def _from_excel(column: pa.Array) -> pa.Array:
    """Days since 1899-12-30, which a spreadsheet means to the millisecond."""
    time = _counts(column, 86_400.0)
    return pa.array((time + 500_000) // 10**6 - EXCEL_1970 * DAY // 10**6, pa.timestamp("ms"), mask=time == NO_TIME)


_RESPELLINGS: dict[str, Callable[[pa.Array], pa.Array]] = {
    "hhmmss": _from_hhmmss,
    "s-of-day": _from_seconds_of_day,
    "excel": _from_excel,
}
"""For numbers that are no count from a fixed zero."""


class Stamps:
    """Reads the times of one pass through a file."""

    def __init__(self, source: MotionFile) -> None:
        self._source, self._settings = source, source.settings
        self._written = source.units.get("time", "")
        self._spelling: str | None = None
        self._unit_s: float | None = None
        self._order: str | None = None
        self._zone: datetime.tzinfo | None = None
        self._joins_date = self._has_own_zone = False
        self._midnight: int | None = None
        self._last: int | None = None
        self.form = ""
        """In words, once it is settled."""
        self.warnings: list[str] = []

    def read(self, chunk: Chunk) -> Integers:
        """ns, or `NO_TIME`."""
        if not self.form and not self._settle(chunk):
            return np.full(len(chunk.columns["time"]), NO_TIME)
        fix = "Write ISO 8601 such as 2027-01-31T12:00:00.02Z, or seconds, the same way in every row."
        if self._unit_s == 1:
            fix = "Write seconds (not milliseconds) or ISO 8601, the same way in every row."
        time = converted(self._joined(self._respelled(chunk)), "time", self._convert, fix)
        if len(given := time[time != NO_TIME]):
            self._last = int(given[-1])
        return time

    def _respelled(self, chunk: Chunk) -> Chunk:
        if not self._spelling:
            return chunk
        time = converted(chunk, "time", _RESPELLINGS[self._spelling], f"Write it as {self._spelling}, as in every row.")
        return replace(chunk, columns=chunk.columns | {"time": time})

    def _joined(self, chunk: Chunk) -> Chunk:
        if not self._joins_date:
            return chunk
        date, clock = (converted(chunk, name, _as_text, "Write it as text.") for name in ("date", "time"))
        date = pc.replace_substring_regex(date, r"[ T]00:00(:00)?(\.0*)?$", "")
        return replace(chunk, columns={"time": pc.binary_join_element_wise(date, clock, " ")})

    def _settle(self, chunk: Chunk) -> bool:
        if not len(first := _first_values(chunk)):
            return False
        place = chunk.place(0)
        unit = plain_unit(self._written)
        if _are_numbers(first) and unit not in TIMES:
            self._spelling = "hhmmss" if unit.startswith("hhmmss") else self._settings.time_unit
            self._spelling = self._spelling if self._spelling in _RESPELLINGS else None
        elif _are_numbers(first) and self._settings.time_unit in ("s-of-day", "excel"):
            self._spelling = self._settings.time_unit
        if not len(first := _first_values(chunk := self._respelled(chunk))):
            return False
        if pa.types.is_timestamp(first.type):
            self._has_own_zone = first.type.tz is not None
            self.form = "time stamps" + self._settle_zone(place)
        elif _are_numbers(first):
            self._settle_unit(place, first)
        else:
            texts = first.to_pylist()
            self._settle_text(chunk, place, texts[len(texts) // 2 if is_clock_time(texts[0]) else 0])
        return True

    def _settle_unit(self, place: str, first: pa.Array) -> None:
        unit = plain_unit(self._written) if plain_unit(self._written) in TIMES else self._settings.time_unit
        if not unit and not names_no_time_unit(self._written) and not heading_zone("", self._written):
            raise InputError(
                f"{place}: time has the unit {self._written!r:.30}, which is not known. Correct it, or "
                f"{setting('time_unit')}."
            )
        sizes = [0.0]
        with suppress(ValueError):
            sizes = sorted(float(str(value).replace(",", ".")) for value in first.to_pylist())
        size = sizes[(len(sizes) - 1) // 2]
        step = (sizes[-1] - sizes[0]) / len(sizes)
        if not unit and EXCEL_1970 < size < EXCEL_2100 and 0 < step < _LEAST_LIKELY_STEP_S:
            choice = 'time_unit = "excel", or "s" if they are seconds,'
            raise InputError(f"{place}: times like {size} look like a spreadsheet's days. To say, {setting(choice)}.")
        by_size = next((name for least, name in _EPOCH_UNITS if size >= least), "s")
        self._unit_s = TIMES[unit if unit in TIMES else by_size]
        self.form = _UNIT_WORDS[self._unit_s]
        if "date" in self._source.headings and size < 240_000 and not self._settings.time_unit:
            choice = 'time_unit = "s-of-day" or "hhmmss"'
            self.warnings.append(
                f"Time is read as {self.form} that run on, and the column {self._source.headings['date']!r:.40} is "
                f"not used. If time starts again each day, {setting(choice)}."
            )

    def _settle_text(self, chunk: Chunk, place: str, sample: str) -> None:
        if re.fullmatch(r"\d\d:\d\d[.,]\d+", sample):
            raise InputError(f"{place}: {sample!r:.40} has lost its hours, as spreadsheets show it. Save it in full.")
        self._joins_date = is_clock_time(sample) and "date" in chunk.columns
        self._has_own_zone = re.search(r":.*([+-]\d|[a-z](?<![ap]m)$)", sample.lower()) is not None
        if is_clock_time(sample) and not self._joins_date:
            clock = converted(chunk, "time", lambda column: read_dates(_as_text(column), None)[0], "Write hh:mm:ss.")
            self._midnight = first_day(self._source.path, self._settings, clock[clock != NO_TIME])
            if self._midnight is None:
                raise InputError(
                    f"{place}: {sample!r:.40} is a time of day with no date. Add a date column, put the date in the "
                    f"file's name, or {setting('date = 2027-01-31, the day of the first row,')}."
                )
            self.form = f"times of day from {np.datetime64(self._midnight // DAY, 'D')}"
        else:
            self._order = self._settle_order(place, _as_text(plain(self._joined(chunk).columns["time"])).drop_null())
            self.form = f"{self._order} dates"
        self.form += self._settle_zone(place)

    def _settle_order(self, place: str, texts: pa.Array) -> str:
        written = " ".join(self._source.units.get(name, "") for name in ("date", "time"))
        declared = stated_order(written) or self._settings.date_order
        sample = "".join(texts[:1].to_pylist())
        ambiguous = r"\d\d?\D\d|\d\d\W[A-Za-z]+\W\d\d\b" if declared == "year-first" else r"\d\d?\D\d"
        if declared and re.match(ambiguous, sample):
            return declared
        orders = date_orders(texts[:1])
        if len(orders) > 1 and len(orders := date_orders(texts)) > 1:
            choices = " or ".join(f'"{order}"' for order in orders)
            raise InputError(
                f"{place}: in {sample!r:.40} it is not clear which is the day and which the month. "
                f"To say, {setting(f'date_order = {choices}')}."
            )
        return orders[0]

    def _settle_zone(self, place: str) -> str:
        """Returns words for it."""
        names = ["time", *["date"] * self._joins_date]
        headings = [self._source.headings.get(name, "") for name in names]
        units = [self._source.units.get(name, "") for name in names]
        self._zone = next(filter(None, map(heading_zone, headings, units)), self._settings.zone)
        is_local = "local" in "".join(headings).lower()
        has_known_units = all(names_no_time_unit(unit) or plain_unit(unit) in TIMES for unit in units)
        is_strange = not (self._spelling or has_known_units)
        if (is_local or is_strange) and not (self._zone or self._has_own_zone):
            choice = 'time_zone, such as "Asia/Tokyo" or "+09:00",'
            raise InputError(f"{place}: the zone of {headings[0]!r:.40} is not known. To give it, {setting(choice)}.")
        if self._has_own_zone:
            return " with their zone"
        return f" in the zone {self._zone}" if self._zone else " with no zone, taken as UTC"

    def _convert(self, column: pa.Array) -> Integers:
        if self._unit_s is not None:
            return _counts(column, self._unit_s)
        time, is_utc = self._as_written(column)
        if (is_local := ~is_utc & (time != NO_TIME)).any():
            if self._has_own_zone and not self._zone:
                raise ValueError("no zone")
            time[is_local] = from_local(time[is_local], self._zone or datetime.UTC, self._last)
        return time

    def _as_written(self, column: pa.Array) -> tuple[Integers, Flags]:
        if self._midnight is not None:
            time, is_utc = read_dates(column.cast(pa.string()), None)
            return self._dated(time, self._midnight), is_utc
        has_zone = np.full(len(column), self._has_own_zone)
        if self._order is None:
            return to_nanoseconds(column), has_zone
        if self._order == "year-first":
            with suppress(ValueError):  # Arrow reads plain ISO 8601 ten times as fast.
                return to_nanoseconds(column.cast(pa.timestamp("ns", "UTC" if self._has_own_zone else None))), has_zone
        return read_dates(column, self._order)

    def _dated(self, time: Integers, midnight: int) -> Integers:
        if len(clock := time[time != NO_TIME]):
            zone = datetime.UTC if self._has_own_zone else self._zone or datetime.UTC
            last = midnight + int(clock[0]) if self._last is None else to_local(self._last, zone)
            time[time != NO_TIME] = last + np.cumsum(day_step(np.diff(clock, prepend=last % DAY)))
        return time


def _as_text(column: pa.Array) -> pa.Array:
    return tidied(column.cast(pa.string()))


def _first_values(chunk: Chunk) -> pa.Array:
    column = plain(chunk.columns["time"])
    column = column.cast(pa.string()) if pa.types.is_time(column.type) else column
    return tidied(column[: 10 * _SAMPLE]).drop_null()[:_SAMPLE] or tidied(column).drop_null()[:_SAMPLE]


def _are_numbers(values: pa.Array) -> bool:
    if not pa.types.is_string(values.type):
        return not pa.types.is_timestamp(values.type)
    is_number = [_NUMBER.fullmatch(text) and not _RUN_TOGETHER.fullmatch(text) for text in values.to_pylist()]
    return 2 * sum(map(bool, is_number)) >= len(values)
