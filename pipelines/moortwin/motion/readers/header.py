"""Finding the headings of a table among its titles, remarks and rows of units."""

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from moortwin.errors import InputError
from moortwin.motion.columns.headings import ANGLES, LENGTHS, TIMES, plain_unit, read_heading
from moortwin.motion.columns.selection import LEAST_FOR_MOTION, NoMotionError, count_known
from moortwin.motion.readers.text import Text
from moortwin.site.sensors import Input

MOST_COLUMNS = 16_384
DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_REMARK = re.compile(r"""\s*"?(#(?!#*[,;\t]|[A-Z/0]+[!?]|N/A)|%|//|!)""")
"""A spreadsheet's #N/A or #DIV/0! is a faulty value, and no remark."""
_VALUE = re.compile(r"\s*[-+\u2212]?[.,]?\d")
_MOST_ROWS_OF_WORDS = 3
_OTHER_UNITS = re.compile(r"\b(mm|cm|ft|feet|inch(es)?|rad(ians?)?|millimet\w+|centimet\w+)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """All that stands above a table's values."""

    delimiter: str
    headings: list[str]
    units: list[str]
    number: int
    """The line of the headings."""
    length: int
    """The lines before the first values."""
    own_lines: frozenset[str]
    """Those that a logger writes again when it restarts."""
    units_in_title: str
    """A unit other than metres and degrees, if the words above the table mention one."""


class HeadingRow(NamedTuple):
    """The line that names a table's columns, counted from 1, and how it is split."""

    number: int
    delimiter: str
    headings: list[str]


def is_remark(line: str) -> bool:
    """Whether a line starts as a comment does."""
    return _REMARK.match(line) is not None


def split_row(line: str, delimiter: str) -> list[str]:
    """The cells of a line. Raises csv.Error if its quotes do not pair up."""
    if delimiter == " ":
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    if '"' not in line:
        return line.split(delimiter)
    return next(csv.reader([line.rstrip(" ")], delimiter=delimiter, strict=True, skipinitialspace=True))


def find_header(text: Text, settings: Input) -> Header:
    """The header of a table of motion. If no row has known names, the first row is taken for the headings."""
    found = find_heading_row(text.head, lambda cells: count_known(cells, settings), LEAST_FOR_MOTION)
    number, delimiter, headings = found or _first_row(text)
    if len(headings) > MOST_COLUMNS:
        raise InputError(
            f"{text.where} {number}: there are {len(headings):,} columns, and the limit is {MOST_COLUMNS:,}. "
            "Give one record to a row, and leave out what is not motion."
        )
    return _with_units(text, number, delimiter, headings)


def find_heading_row(lines: list[str], count: Callable[[list[str]], int], enough: int) -> HeadingRow | None:
    """The last and fullest row of known names before the values.

    `count` says how many names it knows among some cells. A row with fewer than `enough` may be a title.
    """
    best = None
    best_rank: tuple[int, ...] = ()
    for number, line in enumerate(lines, start=1):
        if best and best_rank[0] and _has_values(line, best.delimiter):
            break
        for delimiter in DELIMITERS:
            cells = split_headings(line, delimiter)
            known = count(cells[:MOST_COLUMNS])
            rank = (known >= enough, known > 0 and delimiter != " ", not is_remark(line), known, number)
            if known and rank > best_rank:
                best = HeadingRow(number, delimiter, cells)
                best_rank = rank
    return best


def _first_row(text: Text) -> HeadingRow:
    for number, line in enumerate(text.head, start=1):
        if line.strip("".join(DELIMITERS)) and not is_remark(line):
            delimiter = max(DELIMITERS, key=lambda mark: line.count(mark) * (mark != " "))
            if sum(bool(_VALUE.match(cell)) for cell in loose_cells(line, delimiter)) > LEAST_FOR_MOTION:
                raise InputError(
                    f"{text.where} {number}: the values have no headings. Put a row such as "
                    "time,surge,sway,heave,roll,pitch,yaw above them."
                )
            return HeadingRow(number, delimiter, loose_cells(line, delimiter))
    raise NoMotionError(f"{text.path}: the file is empty. Give a motion record.")


def loose_cells(line: str, delimiter: str) -> list[str]:
    """The cells of a line that may be no row of the table, so that its quotes need not pair up."""
    try:
        return split_row(line, delimiter)
    except csv.Error:
        return line.split(delimiter)


def split_headings(line: str, delimiter: str) -> list[str]:
    """The cells of a line as headings, which may be written as a remark. A unit in brackets stays with its name."""
    cells = loose_cells(line.lstrip("#%!/ \ufeff"), delimiter)
    if delimiter != " ":
        return cells if len(cells) > 1 else []
    joined: list[str] = []
    for cell in cells:
        if joined and cell.startswith(("(", "[")):
            joined[-1] += f" {cell}"
        else:
            joined.append(cell)
    return joined


def _has_values(line: str, delimiter: str) -> bool:
    return not is_remark(line) and any(_VALUE.match(cell) for cell in loose_cells(line, delimiter))


def _with_units(text: Text, number: int, delimiter: str, headings: list[str]) -> Header:
    """Rows of words under the headings give units, descriptions, or in TOA5 how each value was taken."""
    named = [position for position, heading in enumerate(headings) if read_heading(heading).quantity]
    rows: list[tuple[str, list[str]]] = []
    length = number
    for line in text.head[number:]:
        cells = loose_cells(line.lstrip("#% "), delimiter)
        is_value = [_VALUE.match(cells[position]) for position in named or range(len(cells)) if position < len(cells)]
        if (any(is_value) and not is_remark(line)) or "\0" in line or len(rows) == _MOST_ROWS_OF_WORDS:
            break
        length += 1
        is_words = sum(bool(cell.strip()) for cell in cells) > 1 and not is_remark(line) and not _is_missing(cells)
        if (is_words or _known_units(cells) > 1) and line != text.head[number - 1]:
            rows.append((line, cells))
    above = loose_cells(text.head[number - 2].lstrip("#% "), delimiter) if number > 1 else []
    choices = [cells for _, cells in rows] + [above] * (_known_units(above) > 1 and len(above) == len(headings))
    units = max(choices, key=_known_units, default=[])
    if delimiter == " " and units and len(units) != len(headings):
        raise InputError(
            f"{text.where} {number + 1}: {len(units)} units under {len(headings)} headings, so it is not clear which "
            "is whose. Give every column one, with - for none."
        )
    mentioned = _OTHER_UNITS.search(" ".join(text.head[: number - 1] + text.head[number:length]))
    own = {line for line in [*text.head[:number], *(line for line, _ in rows)] if line.strip()}
    return Header(delimiter, headings, units, number, length, frozenset(own), mentioned[0] if mentioned else "")


def _is_missing(cells: list[str]) -> bool:
    return all(cell.strip().lower() in ("", "nan", "na", "n/a", "null") for cell in cells)


def _known_units(cells: list[str]) -> int:
    return sum(unit in LENGTHS or unit in ANGLES or unit in TIMES for unit in map(plain_unit, cells[:MOST_COLUMNS]))
