"""A file's time column. Its form is settled by the first values, and must then hold for all."""

import datetime
import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moortwin.arrays import Flags, Integers
from moortwin.errors import InputError
from moortwin.motion.dates import DAY, date_orders, first_day, from_local, is_clock_time, named_zone, read_dates
from moortwin.motion.headings import TIMES, plain_name, plain_unit
from moortwin.motion.readers.cells import converted, plain, tidied
from moortwin.motion.readers.source import Chunk, MotionFile
from moortwin.motion.records import NO_TIME
from moortwin.motion.times import to_nanoseconds
from moortwin.site.sensors import parse_zone, setting

_NUMBER = re.compile(r"[-+]?[\d.,]+([eE][-+]?\d+)?")
_EPOCH_UNITS = ((1e17, "ns"), (1e14, "us"), (1e11, "ms"))
"""As seconds, such numbers would lie thousands of years ahead."""
_UNIT_WORDS = {1.0: "seconds", 1e-3: "milliseconds", 1e-6: "microseconds", 1e-9: "nanoseconds"}
_UNIT_WORDS |= {60.0: "minutes", 3600.0: "hours", 86_400.0: "days"}
_PATTERNS = {"day-first": r"dd?\W?mm?\W?yy", "month-first": r"mm?\W?dd?\W?yy", "year-first": r"yy\W?mm?\W?dd?"}
_SAYS_NOTHING = re.compile(r"ts|iso.*|rfc.*|unix|posix|epoch|gps|.*(yy|hh|dd).*|")
_SAMPLE = 101


class Stamps:
    """Reads the times of one pass through a file."""

    def __init__(self, source: MotionFile) -> None:
        self._source, self._settings = source, source.settings
        self._unit_s: float | None = None
        self._order: str | None = None
        self._zone: datetime.tzinfo | None = None
        self._joins_date = self._has_own_zone = False
        self._midnight: int | None = None
        self._last: int | None = None
        self.form = ""
        """In words, once it is settled."""

    def read(self, chunk: Chunk) -> Integers:
        """ns, or `NO_TIME`."""
        if not self.form and not self._settle(chunk):
            return np.full(len(chunk.columns["time"]), NO_TIME)
        mend = f"Write the time the same way in every row: the first are {self.form}."
        if self._unit_s == 1:
            mend = "Write seconds (not milliseconds) or ISO 8601, the same way in every row."
        time = converted(self._joined(chunk), "time", self._convert, mend)
        if len(given := time[time != NO_TIME]):
            self._last = int(given[-1])
        return time

    def _joined(self, chunk: Chunk) -> Chunk:
        if not self._joins_date:
            return chunk
        date, clock = (tidied(plain(chunk.columns[name]).cast(pa.string())) for name in ("date", "time"))
        date = pc.replace_substring_regex(date, r"[ T]00:00(:00)?(\.0*)?$", "")
        return replace(chunk, columns={"time": pc.binary_join_element_wise(date, clock, " ")})

    def _settle(self, chunk: Chunk) -> bool:
        column = plain(chunk.columns["time"])
        if pa.types.is_time(column.type):
            column = column.cast(pa.string())
        if not len(
            first := tidied(column[: 10 * _SAMPLE]).drop_null()[:_SAMPLE] or tidied(column).drop_null()[:_SAMPLE]
        ):
            return False
        texts = [text for text in first.to_pylist() if isinstance(text, str)] if pa.types.is_string(first.type) else []
        place = chunk.place(0)
        if pa.types.is_timestamp(first.type):
            self._has_own_zone = first.type.tz is not None
            self.form = "time stamps" + self._settle_zone(place)
        elif 2 * sum(not _NUMBER.fullmatch(text) for text in texts) <= len(texts):
            self._settle_unit(place, first)
        else:
            self._settle_text(chunk, place, texts[len(texts) // 2 if is_clock_time(texts[0]) else 0])
        return True

    def _settle_unit(self, place: str, first: pa.Array) -> None:
        written = self._source.units.get("time", "")
        unit = plain_unit(written) if plain_unit(written) in TIMES else self._settings.time_unit
        if not unit and not (_SAYS_NOTHING.fullmatch(plain_unit(written)) or named_zone(written)):
            raise InputError(
                f"{place}: time has the unit {written!r:.30}, which is not known. Correct it, or "
                + setting('time_unit to "s", "ms", "us", "ns", "min", "h" or "d"')
                + "."
            )
        sizes = []
        for value in [] if pa.types.is_temporal(first.type) else first.to_pylist():
            with suppress(ValueError):
                sizes.append(float(str(value).replace(",", ".")))
        size = sorted(sizes)[(len(sizes) - 1) // 2] if sizes else 0.0
        self._unit_s = TIMES[unit or next((name for least, name in _EPOCH_UNITS if size >= least), "s")]
        self.form = _UNIT_WORDS[self._unit_s]

    def _settle_text(self, chunk: Chunk, place: str, sample: str) -> None:
        if re.fullmatch(r"\d\d:\d\d[.,]\d+", sample):
            raise InputError(
                f"{place}: {sample!r:.40} has lost its hours, as spreadsheets show it. Save the times in full."
            )
        self._joins_date = is_clock_time(sample) and "date" in chunk.columns
        self._has_own_zone = re.search(r":.*([+-]\d|[a-z](?<![ap]m)$)", sample.lower()) is not None
        if is_clock_time(sample) and not self._joins_date:
            self._midnight = first_day(self._source.path, self._settings)
            if self._midnight is None:
                raise InputError(
                    f"{place}: {sample!r:.40} is a time of day with no date. Add a date column, put the date in the "
                    f"file's name, or {setting('date = 2027-01-31, the day of the first row,')}."
                )
            self.form = f"times of day from {np.datetime64(self._midnight // DAY, 'D')}"
        else:
            self._order = self._settle_order(place, tidied(plain(self._joined(chunk).columns["time"])).drop_null())
            self.form = f"{self._order} dates"
        self.form += self._settle_zone(place)

    def _settle_order(self, place: str, texts: pa.Array) -> str:
        orders = date_orders(texts[:1])
        orders = orders if len(orders) == 1 else date_orders(texts)
        written = " ".join(self._source.units.get(name, "") for name in ("date", "time")).lower()
        said = [order for order, pattern in _PATTERNS.items() if re.search(pattern, written)]
        is_open = len(date_orders(texts[:1])) > 1 or (len(texts) > 0 and re.match(r"\d\d?\D\d", texts[0].as_py()))
        if (declared := said[0] if said else self._settings.date_order) and is_open:
            return declared
        if len(orders) > 1:
            choices = " or ".join(f'"{order}"' for order in orders)
            raise InputError(
                f"{place}: in {texts[0].as_py()!r:.40} it is not clear which is the day and which the month. "
                f"To say, {setting(f'date_order = {choices}')}."
            )
        return orders[0]

    def _settle_zone(self, place: str) -> str:
        """Returns words for it."""
        written, heading = self._source.units.get("time", ""), plain_name(self._source.headings["time"])
        self._zone = named_zone(written) or (datetime.UTC if "utc" in heading and not written else None)
        if not self._zone and self._settings.time_zone:
            self._zone = parse_zone(self._settings.time_zone)
        is_unknown = "local" in heading or not (
            _SAYS_NOTHING.fullmatch(plain_unit(written)) or plain_unit(written) in TIMES
        )
        if is_unknown and not (self._zone or self._has_own_zone):
            choice = 'time_zone, such as "Asia/Tokyo" or "+09:00",'
            raise InputError(
                f"{place}: the zone of {self._source.headings['time']!r:.40} is not known. "
                f"To give it, {setting(choice)}."
            )
        if self._has_own_zone:
            return " with their zone"
        return f" in the zone {self._zone}" if self._zone else " with no zone, taken as UTC"

    def _convert(self, column: pa.Array) -> Integers:
        if self._unit_s is not None:
            with suppress(ValueError):
                return to_nanoseconds(column, self._unit_s, numbers_only=True)
            if pa.types.is_string(column.type):
                column = pc.replace_substring(column, ",", ".")
            return to_nanoseconds(column, self._unit_s, numbers_only=True)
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
        if self._order in (None, "year-first"):
            with suppress(*[ValueError] * bool(self._order)):
                stamps = (
                    column.cast(pa.timestamp("ns", "UTC" if self._has_own_zone else None)) if self._order else column
                )
                return to_nanoseconds(stamps), np.full(len(column), self._has_own_zone)
        return read_dates(column, self._order)

    def _dated(self, time: Integers, midnight: int) -> Integers:
        """Each time of day on the day that brings it nearest to the one before."""
        if len(clock := time[time != NO_TIME]):
            # A zone shifts the last time by 14 hours at most, so it is taken back to the clock's own reading first.
            last = midnight + int(clock[0]) if self._last is None else self._local(self._last)
            steps = np.diff(clock, prepend=last % DAY)
            time[time != NO_TIME] = last + np.cumsum((steps + DAY // 2) % DAY - DAY // 2)
        return time

    def _local(self, time: int) -> int:
        zone = datetime.UTC if self._has_own_zone else self._zone or datetime.UTC
        offset = datetime.datetime.fromtimestamp(time // 10**9, zone).utcoffset() or datetime.timedelta()
        return time + round(offset.total_seconds()) * 10**9
