"""JSON Lines: on each line a record as an object, or a list of them, as in a message."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa

from moortwin.errors import InputError
from moortwin.motion.columns.headings import read_heading
from moortwin.motion.columns.selection import NoMotionError, find_columns
from moortwin.motion.readers.header import MOST_COLUMNS, is_remark
from moortwin.motion.readers.source import SKIPPING, Chunk, MotionFile, table_file
from moortwin.motion.readers.text import Lines, Text
from moortwin.site.sensors import Input

_MAY_START_LATE = ("operating", "quality", "synthetic")
_DAMAGED: dict[str, object] = {"damaged": True}
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
"""Numbers stay text, so that a time keeps its digits."""


def is_json(text: Text) -> bool:
    """Whether the first line with content starts as JSON records do."""
    first = next((line.strip() for line in text.head if line.strip() and not is_remark(line)), "")
    return first.startswith("{") or first == "[" or "".join(first[:200].split()).startswith("[{")


def open_json_lines(text: Text, settings: Input) -> MotionFile:
    """The fields are those of the first records. A record that lacks one has a missing value."""
    head = [(number, line) for number, line in enumerate(text.head, start=1) if line.strip() and not is_remark(line)]
    first = _records(text.where, *head[0])
    for number, line in head[1:]:
        with suppress(InputError):  # It is met again when the records are read.
            first += _records(text.where, number, line)
    keys = list({key: None for record in first for key in record})
    if len(keys) > MOST_COLUMNS:
        raise InputError(f"{text.path}: the records have {len(keys):,} fields, and the limit is {MOST_COLUMNS:,}.")
    columns = find_columns(f"{text.where} {head[0][0]}", keys, settings)
    fields = {name: keys[at] for name, at in columns.positions.items()}

    def chunks() -> Iterator[Chunk]:
        return (_chunk(lines, fields, settings.skip_bad_rows) for lines in text.lines(0))

    source = table_file(text.path, "JSON Lines", keys, columns, settings, chunks)
    return replace(source, details=text.details, settings=source.settings.model_copy(update={"decimal": None}))


def _records(where: str, number: int, line: str) -> list[dict[str, object]]:
    try:
        content = _DECODER.decode(line)
    except (ValueError, RecursionError) as error:
        reason = error.msg if isinstance(error, json.JSONDecodeError) else "nested too deeply"
        raise (InputError if number > 1 else NoMotionError)(
            f"{where} {number}: this line is not JSON ({reason}). Give one whole record to a line; "
            "`jq -c '.[]'` makes that of a JSON array."
        ) from None
    records = content if isinstance(content, list) else [content]
    if not all(isinstance(record, dict) for record in records):
        raise InputError(f"{where} {number}: this is no record. Give an object with a field for each column.")
    return records


def _chunk(lines: Lines, fields: dict[str, str], forgives: bool) -> Chunk:
    records = list[dict[str, object]]()
    numbers = list[int]()
    unended = lines.first + lines.text.count("\n")
    for number, line in lines.numbered():
        if line.strip() and not is_remark(line):
            try:
                found = _records(lines.where, number, line)
            except InputError as error:
                if not (forgives or number == unended or "\0" in line):
                    raise InputError(f"{error} {SKIPPING}") from None
                found = [_DAMAGED]
            records += found
            numbers += [number] * len(found)
    late = {read_heading(key).quantity: key for key in sorted({key for record in records for key in record})}
    fields = {name: late[name] for name in _MAY_START_LATE if name in late} | fields
    columns = {name: pa.array([_text(one.get(key)) for one in records], pa.string()) for name, key in fields.items()}
    damaged = np.array([record.get("damaged") is True for record in records], np.bool_)
    return Chunk(columns, lambda record: f"{lines.where} {numbers[record]}", lines.progress, damaged)


def _text(value: object) -> str | None:
    if value is None or (isinstance(value, str) and value.isascii()):
        return value
    if isinstance(value, list | dict):
        return "a list or an object"
    return str(value).encode(errors="replace").decode()
