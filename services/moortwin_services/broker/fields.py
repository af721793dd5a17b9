"""Reading a message's fields as a file's columns are read: by any of their names, in a sensor's own conventions."""

import math
from collections.abc import Mapping
from datetime import UTC, tzinfo
from functools import lru_cache
from typing import NamedTuple

from moortwin.errors import InputError
from moortwin.motion.columns.conventions import Conversion
from moortwin.motion.columns.headings import TIMES, plain_unit
from moortwin.motion.columns.load_cells import lines_measured
from moortwin.motion.columns.selection import OPTIONAL_COLUMNS, find_columns
from moortwin.motion.records import DEGREES_OF_FREEDOM
from moortwin.motion.time.calendars import heading_zone
from moortwin.site.model import Floater
from moortwin.site.sensors import Input

_STANDARD = frozenset(("time", *DEGREES_OF_FREEDOM))
_KNOWN = _STANDARD | {*OPTIONAL_COLUMNS}
_MOST_FIELDS = 1024
_KINDS_REMEMBERED = 16


class FieldPlan(NamedTuple):
    """How the records with some set of fields are read."""

    keys: dict[str, str | None]
    """The field for each standard one, or None for what is not measured. Empty if all are standard."""
    conversion: Conversion | None = None
    unit_s: float = 1.0
    zone: tzinfo = UTC
    tensions: tuple[tuple[str, float] | None, ...] = ()
    """For each line, if any is measured: its field, and the factor to N."""

    def standardised(self, record: Mapping[str, object]) -> Mapping[str, object]:
        """A record under the standard names, but with the sensor's values."""
        if not self.keys:
            return record
        values = {name: record[key] if key else 0.0 for name, key in self.keys.items()}
        return values | {"damaged": record.get("damaged")}


AS_IT_IS = FieldPlan({})


class Fields:
    """Finds the `FieldPlan` for each of one floater's records."""

    def __init__(self, floater: Floater) -> None:
        self._floater = floater
        self._is_plain = floater.input == Input()
        self._cached = lru_cache(_KINDS_REMEMBERED)(self._find)

    def reading(self, record: object) -> FieldPlan | str:
        """How to read a record, or the reason why that cannot be told."""
        if not isinstance(record, dict) or record.get("floater_frame") is True:
            return AS_IT_IS
        is_standard = self._is_plain and record.keys() >= _STANDARD
        if is_standard and record.keys() <= _KNOWN:
            return AS_IT_IS
        reading: FieldPlan | str = f"The record has {len(record):,} fields, and the limit is {_MOST_FIELDS:,}."
        if len(record) <= _MOST_FIELDS:
            reading = self._cached(tuple(key for key in record if key != "floater_frame"))
        return AS_IT_IS if is_standard and isinstance(reading, str) else reading

    def tension(self, record: Mapping[str, object], reading: FieldPlan) -> list[float] | None:
        """A record's measured tensions in N, if it has any. What is no number counts as not measured."""
        if reading.tensions:
            missing = self._floater.input.missing
            given = [(record[one[0]], one[1]) if one else (None, 1.0) for one in reading.tensions]
            return [_newtons(None if value in missing else value, scale) for value, scale in given]
        listed = record.get("tensions")
        is_valid = isinstance(listed, list) and len(listed) == len(self._floater.lines)
        return [_newtons(value, 1.0) for value in listed] if is_valid else None  # type: ignore[attr-defined]

    def _find(self, keys: tuple[str, ...]) -> FieldPlan | str:
        settings = self._floater.input
        try:
            columns = find_columns("The record", keys, settings)
            conversion = Conversion("The record", columns.layout, self._floater)
        except InputError as error:
            return str(error)
        key_of = {name: keys[position] for name, position in columns.positions.items()}
        by_axis = zip(DEGREES_OF_FREEDOM, columns.layout.quantities, strict=True)
        standard = {axis: quantity and key_of[quantity] for axis, quantity in by_axis}
        standard |= {name: key_of[name] for name in ("time", *OPTIONAL_COLUMNS) if name in key_of}
        written = columns.units["time"]
        unit = plain_unit(written) if plain_unit(written) in TIMES else settings.time_unit or "s"
        if unit not in TIMES:
            return f"input.time_unit is {unit}, which only files can have. Send ISO 8601, and leave that key out."
        scales = dict(columns.layout.tension_scales)
        measured = {line: (key_of[name], scales[name]) for line, name in lines_measured(self._floater, scales).items()}
        tensions = tuple(map(measured.get, range(len(self._floater.lines)))) if measured else ()
        zone = heading_zone(key_of["time"], written) or settings.zone or UTC
        return FieldPlan(standard, conversion, TIMES[unit], zone, tensions)


def _newtons(value: object, scale: float) -> float:
    return value * scale if isinstance(value, int | float) and abs(value) < 1e100 else math.nan
