"""CSV files."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pyarrow.csv

from moortwin.errors import InputError
from moortwin.motion.readers.source import (
    Chunk,
    Lines,
    MotionFile,
    find_columns,
    open_text,
    read_line,
    read_lines,
    wrong_length,
)

_EMPTY_ROW = re.compile(r"^[ \t,;]+$", re.MULTILINE)


def open_csv(path: Path) -> MotionFile:
    """A table with a row of headings, separated by commas, semicolons or tabs. Remarks with `#` may precede it."""
    with open_text(path) as file:
        number, header = 1, read_line(path, file)
        while header and (not header.strip() or header.startswith("#")):
            number, header = number + 1, read_line(path, file)
    if not header:
        raise InputError(f"{path}: the file is empty. Give a motion record.")
    delimiter = max(",;\t", key=header.count)
    headings = _cells(f"{path}, line {number}", header, delimiter)
    positions = find_columns(f"{path}, line {number}", headings)

    def chunks() -> Iterator[Chunk]:
        for lines in read_lines(path, number):
            lines, table = _table(lines, delimiter, len(headings), positions)
            columns = {name: table[str(position)].combine_chunks() for name, position in positions.items()}
            yield Chunk(columns, lines.place, lines.progress)

    used = {name: headings[position] for name, position in positions.items()}
    return MotionFile(path, "CSV", used, [heading for heading in headings if heading not in used.values()], chunks)


def _table(lines: Lines, delimiter: str, width: int, positions: dict[str, int]) -> tuple[Lines, pa.Table]:
    """The table in some lines, and the lines that it came from. Only odd text is gone through line by line."""
    if f"\n{delimiter * (width - 1)}" not in f"\n{lines.text}":
        with suppress(pa.ArrowInvalid):
            table = _parse(lines.text, delimiter, width, positions)
            # An unclosed quote can swallow the lines after it without upsetting the parser.
            if '"' not in lines.text or len(table) == len(lines.text.rstrip("\n").split("\n")):
                return lines, table
    lines = replace(lines, text=_EMPTY_ROW.sub("", lines.text) + "\n")
    _check_lengths(lines, delimiter, width)
    return lines, _parse(lines.text, delimiter, width, positions)


def _parse(text: str, delimiter: str, width: int, positions: dict[str, int]) -> pa.Table:
    wanted, data = [str(position) for position in positions.values()], text.encode()
    return pyarrow.csv.read_csv(
        pa.BufferReader(data),
        pyarrow.csv.ReadOptions(column_names=list(map(str, range(width))), use_threads=False, block_size=len(data) + 1),
        pyarrow.csv.ParseOptions(delimiter=delimiter),
        pyarrow.csv.ConvertOptions(include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string())),
    )


def _cells(place: str, line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, strict=True))
    except csv.Error as error:
        raise InputError(f"{place}: this is not a row of a CSV table ({error}). Check its quotes.") from None


def _check_lengths(lines: Lines, delimiter: str, width: int) -> None:
    for number, line in lines.numbered():
        place = f"{lines.path}, line {number}"
        found = len(_cells(place, line, delimiter)) if '"' in line else line.count(delimiter) + 1
        if found != width:
            raise wrong_length(place, found, width)
