"""A message on the motion topic: one JSON record or a list of them, keyed by floater."""

import json
import math
from collections.abc import Iterable
from typing import Annotated, Any, Literal, NamedTuple, NotRequired, get_args

import numpy as np
from pydantic import ConfigDict, Field, TypeAdapter, ValidationError, with_config
from pydantic_core import from_json
from typing_extensions import TypedDict

from moortwin.arrays import Floats
from moortwin.files import marked_encoding
from moortwin.motion.records import (
    DEGREES_OF_FREEDOM,
    LATEST_TIME,
    NANOSECONDS,
    NO_TIME,
    RADIANS_PER_DEGREE,
    Operating,
    Records,
)
from moortwin.motion.times import parse_time, seconds_text

LARGEST_MESSAGE = 512 * 1024
"""Bytes: about 2,500 records, and half of what a broker takes by default."""
Reason = Literal["malformed", "oversized", "non_finite", "unknown_floater", "absurd_time", "no_key", "wrong_partition"]
DEAD_LETTER_REASONS: tuple[str, ...] = get_args(Reason)

_DAY = 86_400 * NANOSECONDS
_ROW = np.dtype(
    [
        ("time", "i8"),
        *((name, "f8") for name in DEGREES_OF_FREEDOM),
        ("operating", "i1"),
        ("has_fix", "?"),
        ("synthetic", "?"),
    ]
)
Row = tuple[int, float, float, float, float, float, float, int, bool, bool]
UNREADABLE: Row = (NO_TIME, *(math.nan,) * 6, Operating.UNKNOWN.value, True, False)
"""Stands for what could not be read, so that the floater's account has it as a record with a missing value."""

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


_RECORD = TypeAdapter(_Record)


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

    def __init__(self, floater_ids: Iterable[str], max_ahead_days: float, *, needs_key: bool) -> None:
        self._by_key = {name.encode(): name for name in floater_ids}
        self._max_ahead, self._needs_key = round(max_ahead_days * _DAY), needs_key

    def decode(self, key: bytes | None, value: bytes | None, sent_ms: int) -> Decoded:
        """Never raises. The sound records of a list are kept, whatever is wrong with the others."""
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
        if named is None:
            return next(iter(self._by_key)) if len(self._by_key) == 1 else b""
        return str(named).encode()

    def _read(self, content: object, floater: str, latest: int) -> tuple[Row, Fault | None]:
        try:
            record = _RECORD.validate_python(content)
        except ValidationError as error:
            problem = error.errors(include_input=False)[0]
            return UNREADABLE, Fault("malformed", f"{(*problem['loc'], 'The record')[0]}: {problem['msg']}.")
        if (named := record.get("floater")) is not None and str(named) != floater:
            if str(named).encode() not in self._by_key:
                return UNREADABLE, _unknown(str(named))
            return UNREADABLE, Fault("malformed", f"It names floater {named!r} under the key of {floater!r}.")
        stamp = record["time"]
        if stamp is None or (isinstance(stamp, float) and not math.isfinite(stamp)):
            return UNREADABLE, Fault("non_finite", f"time is {json.dumps(stamp)}.")
        try:
            time = parse_time(stamp)
        except ValueError:
            return UNREADABLE, Fault("malformed", f"time {stamp!r:.60} is neither seconds nor ISO 8601.")
        if not -_DAY <= time <= latest:
            detail = f"time {stamp!r:.60} is before 1970, or more than kafka.max_ahead_days after it was sent."
            return UNREADABLE, Fault("absurd_time", f"{detail} Send seconds (not milliseconds) or ISO 8601.")
        return _row(record, time)


def _parse(value: bytes | None) -> Any:
    """Raises ValueError. Some producers' text writers put a byte-order mark first."""
    data = value or b""
    return from_json(data if data.startswith((b"{", b"[")) else data.decode(marked_encoding(data)))


def _unknown(name: str) -> Fault:
    return Fault("unknown_floater", f"The site has no floater {name!a:.70}. Check the key and the site file.")


def _row(record: _Record, time: int) -> tuple[Row, Fault | None]:
    pose = record["surge"], record["sway"], record["heave"], record["roll"], record["pitch"], record["yaw"]
    operating = record.get("operating")
    rest = Operating.UNKNOWN.value if operating is None else operating, record.get("quality") != 0
    for name, value in zip(DEGREES_OF_FREEDOM, pose, strict=True):
        if value is None or not math.isfinite(value):
            return (time, *UNREADABLE[1:7], *rest, False), Fault("non_finite", f"{name} is {json.dumps(value)}.")
    return (time, *pose, *rest, bool(record.get("synthetic"))), None  # type: ignore[return-value]


def as_records(rows: list[Row]) -> Records:
    """Decoded rows as the very records that the same values in a file would give."""
    table = np.array(rows, _ROW)
    pose = np.column_stack([table[name] for name in DEGREES_OF_FREEDOM])
    pose[:, 3:] *= RADIANS_PER_DEGREE
    time, *flags = (np.ascontiguousarray(table[name]) for name in ("time", "operating", "has_fix", "synthetic"))
    return Records(time, pose, *flags)


def encode(records: Records) -> list[str]:
    """The JSON of each record, which `Decoder` reads back to the same bits. A missing value is null."""
    pose = np.column_stack([records.pose[:, :3], _exact_degrees(records.pose[:, 3:])])
    template = '{"time":%s,' + ",".join(f'"{name}":%s' for name in DEGREES_OF_FREEDOM) + "%s%s%s}"
    operating = (',"operating":false', ',"operating":true', "")
    return [
        template
        % (
            _exact_time(time, text),
            *(value if math.isfinite(value) else "null" for value in values),
            operating[state],
            "" if has_fix else ',"quality":0',
            ',"synthetic":true' if synthetic else "",
        )
        for time, text, values, state, has_fix, synthetic in zip(
            records.time.tolist(),
            seconds_text(records.time).to_pylist(),
            pose.tolist(),
            records.operating.tolist(),
            records.has_fix.tolist(),
            records.synthetic.tolist(),
            strict=True,
        )
    ]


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
