"""A message on the motion topic: one JSON record or a list of them, keyed by floater."""

import json
import math
import unicodedata
from collections.abc import Iterable
from typing import Annotated, Any, Literal, NamedTuple, NotRequired, get_args

import numpy as np
from pydantic import ConfigDict, Field, TypeAdapter, ValidationError, with_config
from pydantic_core import from_json
from typing_extensions import TypedDict

from moortwin._util.arrays import Floats
from moortwin._util.decoding import marked_encoding
from moortwin.motion.columns.conventions import Conversion
from moortwin.motion.columns.selection import ColumnLayout
from moortwin.motion.records import (
    DAMAGED,
    DEGREES_OF_FREEDOM,
    LATEST_TIME,
    NO_TIME,
    RADIANS_PER_DEGREE,
    Operating,
    Records,
    quality_codes,
)
from moortwin.motion.time.calendars import DAY
from moortwin.motion.time.times import parse_time, seconds_text
from moortwin.site.model import Floater
from moortwin_services.broker.fields import AS_IT_IS, FieldPlan, Fields

LARGEST_MESSAGE = 512 * 1024
"""Bytes: about 2,500 records, and half of what a broker takes by default."""
Reason = Literal["malformed", "oversized", "non_finite", "unknown_floater", "absurd_time", "no_key", "wrong_partition"]
DEAD_LETTER_REASONS: tuple[str, ...] = get_args(Reason)

_TEMPLATE = '{"time":%s,"surge":%s,"sway":%s,"heave":%s,"roll":%s,"pitch":%s,"yaw":%s%s%s%s%s,"floater_frame":true}'
"""After the pose come the optional fields, each with its own comma."""
_OPERATING_FIELDS = (',"operating":false', ',"operating":true', "")
_STANDARD_SCALES = np.array(ColumnLayout().scales)
_ROW = np.dtype(
    [
        ("time", "i8"),
        *((name, "f8") for name in DEGREES_OF_FREEDOM),
        ("operating", "i1"),
        ("quality", "f8"),
        ("synthetic", "?"),
        ("is_damaged", "?"),
        ("conversion", "O"),
        ("tension", "O"),
    ]
)
Row = tuple[
    int, float, float, float, float, float, float, int, float | None, bool, bool, Conversion | None, list[float] | None
]
"""Its values are still the sensor's, if it has a conversion."""
UNREADABLE: Row = (NO_TIME, *(math.nan,) * 6, Operating.UNKNOWN.value, None, False, False, None, None)
"""Stands for what could not be read, so that it is counted for the floater as a record with a missing value."""

_Flag = Annotated[bool | None, Field(strict=False)]


@with_config(ConfigDict(strict=True))
class _Record(TypedDict):
    """As a row of a motion file: m and degrees. Other fields are passed over, as other columns are."""

    time: int | float | str | None
    surge: float | None
    sway: float | None
    heave: float | None
    roll: float | None
    pitch: float | None
    yaw: float | None
    floater: NotRequired[str | int | None]
    operating: NotRequired[_Flag]
    quality: NotRequired[float | None]
    synthetic: NotRequired[_Flag]
    damaged: NotRequired[object]


_validated = TypeAdapter(_Record).validator.validate_python
_UNKNOWN = Operating.UNKNOWN.value


class Fault(NamedTuple):
    """Why a message goes to the dead-letter topic."""

    reason: Reason
    detail: str


class Decoded(NamedTuple):
    """A message's floater if that can be told, its records, and the first thing wrong with it."""

    floater: str | None
    rows: list[Row]
    fault: Fault | None = None


class Decoder:
    """Reads messages for a site's floaters. Its verdicts do not depend on when it reads them."""

    def __init__(self, floaters: Iterable[Floater], max_ahead_days: float, *, needs_key: bool) -> None:
        named = self._fields = {floater.id: Fields(floater) for floater in floaters}
        self._only = next(iter(named)).encode() if len(named) == 1 else b""
        # An accented letter can be written in two ways, and programs differ.
        spellings = {unicodedata.normalize(form, name): name for name in named for form in ("NFC", "NFD")}
        spellings |= {name: name for name in named}
        self._by_key = {spelling.encode(): name for spelling, name in spellings.items()}
        self._max_ahead = round(max_ahead_days * DAY)
        self._needs_key = needs_key

    def decode(self, key: bytes | None, value: bytes | None, sent_ms: int) -> Decoded:
        """Never raises. The valid records of a list are kept, whatever is wrong with the others."""
        if not key:
            if self._needs_key:
                detail = "The topic has several partitions, so order is lost without a key. Key it by the floater's id."
                return Decoded(None, [], Fault("no_key", detail))
            key = self._key_within(value)
        if (floater := self._by_key.get(key)) is None:
            return Decoded(None, [], _unknown(key.decode(errors="replace")))
        if value and len(value) > LARGEST_MESSAGE:
            detail = f"It has {len(value):,} bytes, and the limit is {LARGEST_MESSAGE:,}. Send shorter lists."
            return Decoded(floater, [UNREADABLE], Fault("oversized", detail))
        try:
            content = _parse(value)
        except ValueError as error:
            return Decoded(floater, [UNREADABLE], Fault("malformed", f"It is not JSON: {error}."))
        latest = min(sent_ms * 1_000_000 + self._max_ahead, LATEST_TIME) if sent_ms > 0 else LATEST_TIME
        if not isinstance(content, list):
            row, fault = self._read(content, floater, latest)
            return Decoded(floater, [row], fault)
        read = [self._read(item, floater, latest) for item in content]
        faults = (
            Fault(fault.reason, f"Record {number} of the list: {fault.detail}")
            for number, (_, fault) in enumerate(read, start=1)
            if fault
        )
        return Decoded(floater, [row for row, _ in read], next(faults, None))

    def _key_within(self, value: bytes | None) -> bytes:
        """The floater that a message with no key names, or else the site's only one."""
        try:
            content = _parse(value)
            named = (content[0] if isinstance(content, list) else content)["floater"]
        except (ValueError, LookupError, TypeError):
            named = None
        return self._only if named is None else str(named).encode()

    def _read(self, content: Any, floater: str, latest: int) -> tuple[Row, Fault | None]:
        reading = self._fields[floater].reading(content)
        if isinstance(reading, str):
            return UNREADABLE, Fault("malformed", reading)
        try:
            record = _validated(reading.standardised(content))
        except ValidationError as error:
            problem = error.errors(include_input=False)[0]
            field = str((*problem["loc"], "The record")[0])
            return UNREADABLE, Fault("malformed", f"{reading.keys.get(field, field)}: {problem['msg']}.")
        if (named := record.get("floater")) is not None and self._by_key.get(str(named).encode()) != floater:
            if str(named).encode() not in self._by_key:
                return UNREADABLE, _unknown(str(named))
            return UNREADABLE, Fault("malformed", f"It names floater {named!r} under the key of {floater!r}.")
        stamp = record["time"]
        if stamp is None or (isinstance(stamp, float) and not math.isfinite(stamp)):
            row, fault = _row(record | {"surge": None}, NO_TIME, AS_IT_IS)
            return (UNREADABLE, Fault("non_finite", f"time is {json.dumps(stamp)}.")) if fault else (row, None)
        try:
            time = parse_time(stamp, reading.unit_s, reading.zone)
        except (ValueError, OverflowError):
            return UNREADABLE, Fault("malformed", f"time {stamp!r:.60} is neither seconds nor ISO 8601.")
        if not -DAY <= time <= latest:
            detail = f"time {stamp!r:.60} is before 1970, or more than kafka.max_ahead_days after it was sent."
            fix = "Send seconds (not milliseconds) or ISO 8601, or set input.time_unit."
            return UNREADABLE, Fault("absurd_time", f"{detail} {fix}")
        return _row(record, time, reading, self._fields[floater].tension(content, reading))


def _parse(value: bytes | None) -> Any:
    """Raises ValueError. Some producers' text writers put a byte-order mark first."""
    data = value or b""
    return from_json(data if data.startswith((b"{", b"[")) else data.decode(marked_encoding(data)))


def _unknown(name: str) -> Fault:
    return Fault("unknown_floater", f"The site has no floater {name!a:.70}. Check the key and the site file.")


def _row(
    record: _Record, time: int, reading: FieldPlan, tension: list[float] | None = None
) -> tuple[Row, Fault | None]:
    """A record that says why it has no values, by `quality` 0 or `damaged`, is no fault of its sender's."""
    pose = record["surge"], record["sway"], record["heave"], record["roll"], record["pitch"], record["yaw"]
    operating = record.get("operating")
    quality = record.get("quality")
    is_damaged = record.get("damaged") is True
    rest = _UNKNOWN if operating is None else operating, quality, bool(record.get("synthetic")), is_damaged
    if None in pose or not math.isfinite(sum(pose)):  # type: ignore[arg-type]
        for name, value in zip(DEGREES_OF_FREEDOM, pose, strict=True):
            if value is None or not math.isfinite(value):
                fault = Fault("non_finite", f"{reading.keys.get(name, name)} is {json.dumps(value)}.")
                return (time, *UNREADABLE[1:7], *rest, None, None), None if quality == 0 or is_damaged else fault
    return (time, *pose, *rest, reading.conversion, tension), None  # type: ignore[return-value]


def as_records(rows: list[Row]) -> Records:
    """Decoded rows as the very records that the same values in a file would give."""
    table = np.array(rows, _ROW)
    given = np.column_stack([table[name] for name in DEGREES_OF_FREEDOM])
    with np.errstate(invalid="ignore"):
        pose = given * _STANDARD_SCALES
    for conversion in set(table["conversion"]) - {None}:
        is_own = table["conversion"] == conversion
        pose[is_own] = conversion(given[is_own])
    quality = np.where(table["is_damaged"], DAMAGED, quality_codes(table["quality"])).astype(np.int8)
    time, operating, synthetic = (np.ascontiguousarray(table[name]) for name in ("time", "operating", "synthetic"))
    measured = [index for index, row in enumerate(rows) if row[-1]]
    tension = np.full((len(rows), len(rows[measured[0]][-1] or ()) if measured else 0), np.nan)
    tension[measured] = table["tension"][measured].tolist() if measured else 0.0
    return Records(time, pose, operating, quality != 0, synthetic, quality, tension)


def encode(records: Records) -> list[str]:
    """The JSON of each record, which `Decoder` reads back to the same bits. A missing value is null."""
    pose = np.column_stack([records.pose[:, :3], _exact_degrees(records.pose[:, 3:])])
    codes = np.where(records.has_fix, records.quality, 0).tolist()
    tensions = [json.dumps(row).replace("NaN", "null") if row else "" for row in records.tension.tolist()]
    columns = (
        map(_exact_time, records.time.tolist(), seconds_text(records.time).to_pylist()),
        *([value if math.isfinite(value) else "null" for value in column] for column in pose.T.tolist()),
        [_OPERATING_FIELDS[state] for state in records.operating.tolist()],
        [f',"quality":{code}' if code >= 0 else ',"damaged":true' * (code == DAMAGED) for code in codes],
        [',"synthetic":true' if synthetic else "" for synthetic in records.synthetic.tolist()],
        [f',"tensions":{listed}' if listed else "" for listed in tensions],
    )
    return [_TEMPLATE % fields for fields in zip(*columns, strict=True)]


def _exact_time(time: int, text: str) -> str:
    """A JSON number passes through a float, so a time with more digits than one holds goes as a string."""
    if time == NO_TIME:
        return "null"
    return text if len(text) <= 16 or parse_time(float(text)) == time else f'"{text}"'


def _exact_degrees(radians: Floats) -> Floats:
    """The degrees that these radians were made from. Plain division misses them by a last digit now and then."""
    with np.errstate(over="ignore", invalid="ignore"):
        degrees = nearest = radians / RADIANS_PER_DEGREE
        for candidate in (np.nextafter(nearest, -np.inf), np.nextafter(nearest, np.inf), nearest, nearest.round(9)):
            degrees = np.where(candidate * RADIANS_PER_DEGREE == radians, candidate, degrees)
    return degrees
