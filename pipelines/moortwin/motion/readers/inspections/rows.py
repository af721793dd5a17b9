"""Telling the measurements of a text table or a sheet from its titles, units and remarks.

Motion has so many rows that a few can be passed over unseen. Here each one counts, so every line is accounted for.
"""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from moortwin.errors import InputError
from moortwin.motion.columns.headings import LENGTHS, TIMES, plain_name, plain_unit
from moortwin.motion.readers.header import (
    DELIMITERS,
    MOST_COLUMNS,
    HeadingRow,
    find_heading_row,
    is_remark,
    loose_cells,
    split_headings,
    split_row,
)
from moortwin.motion.readers.inspections.table import CellTable, TableColumn, listed_rows, tidy_cells
from moortwin.motion.readers.inspections.words import ENOUGH_HEADINGS, count_headings, key_of, kind_of, unit_of
from moortwin.motion.readers.text import HEAD_LINES, Text
from moortwin.motion.time.calendars import named_zone
from moortwin.motion.time.dates import is_clock_time, stated_order
from moortwin.site.inspection import MOST_MEASUREMENTS

_MOST_LINES = 4 * MOST_MEASUREMENTS
_MOST_CELLS = 2_000_000
_MOST_LINES_IN_A_ROW = 50
_BLANK = ' \t,;|"\u00a0\ufeff`-=_'
"""A line of only these is empty, or is a rule."""
_REMARK_MARKS = "#%!/ "
_OPEN_QUOTE = re.compile(r'(^|[,;\t|]) *"([^"]|"")*+$')
_VALUE = re.compile(r"\W*([A-Za-z]{3,9}\W+){0,2}\d")
"""The start of a number or of a date."""


class _WrittenRow(NamedTuple):
    """A row and the number of its first line. It has several lines if a cell in quotes has."""

    number: int
    lines: list[str]

    @property
    def text(self) -> str:
        return " ".join(self.lines)


def text_cells(text: Text) -> CellTable:
    """The cells under the headings, with notes on the lines that are no measurements."""
    rows = list(_written_rows(text))
    found = find_heading_row([row.text for row in rows[:HEAD_LINES]], count_headings, ENOUGH_HEADINGS)
    if not found:
        raise InputError(
            f"{text.path}: there is no heading for date, line, link or diameter_mm. "
            "Put a row such as date,line,link,diameter_mm above the measurements."
        )
    above, headings, below = rows[: found.number - 1], rows[found.number - 1], rows[found.number :]
    sorter = _RowSorter(text.where, found)
    if count_headings(found.headings) >= ENOUGH_HEADINGS:  # If not, it is the headings that are to be refused.
        sorter.add_titles(above)
        for row in below:
            sorter.add(row)
    return sorter.table(f"{text.where} {headings.number}")


def _written_rows(text: Text) -> Iterator[_WrittenRow]:
    """Those that are not empty."""
    row = None
    count = 0
    for number, line in (pair for lines in text.lines(0) for pair in lines.numbered()):
        if "\0" in line:
            raise InputError(f"{text.where} {number}: the line is damaged: it has zero bytes. Write it again.")
        if not row and not line.strip(_BLANK):
            continue
        if (count := count + 1) > _MOST_LINES:
            raise InputError(
                f"{text.path}: it has over {_MOST_LINES:,} lines. Give from 1 to {MOST_MEASUREMENTS:,} measurements."
            )
        row = row or _WrittenRow(number, [])
        row.lines.append(line.lstrip("\ufeff"))
        if row.text.count('"') % 2 == 0 or is_remark(row.text) or not _OPEN_QUOTE.search(row.text):
            yield row
            row = None
        elif len(row.lines) > _MOST_LINES_IN_A_ROW:
            break
    if row:
        raise _open_quote(f"{text.where} {row.number}")


def _open_quote(place: str) -> InputError:
    return InputError(f"{place}: a quote is opened and not closed. Check its quotes.")


class _RowSorter:
    """Takes a table's rows in order, and keeps those that are measurements."""

    def __init__(self, where: str, found: HeadingRow) -> None:
        self._where = where
        self._delimiter = found.delimiter
        self._headings = [heading.strip() for heading in found.headings]
        self._keys = [key_of(heading) for heading in self._headings[:MOST_COLUMNS]]
        self._units: list[str] = []
        self._titles: set[str] = set()
        self._kept: dict[int, list[str]] = {}
        self._noted: dict[str, list[int]] = defaultdict(list)

    def add_titles(self, rows: list[_WrittenRow]) -> None:
        """The rows above the headings. The last may give the units."""
        for row in rows:
            if self._looks_like_reading(row.text) and not is_remark(row.text):
                raise InputError(f"{self._where} {row.number}: this measurement is above the headings. Move it down.")
            self._titles.add(row.text)
            if row is rows[-1] and len(units := self._units_in(row.text)) == len(self._headings):
                self._units = units
            else:
                self._noted["what stands above the headings is passed over"].append(row.number)

    def add(self, row: _WrittenRow) -> None:
        """A row under the headings."""
        place = f"{self._where} {row.number}"
        if row.text in self._titles or self._repeats_headings(row.text, place) or self._takes_units(row.text, place):
            return
        if is_remark(row.text):
            self._add_remark(row, place)
        elif self._is_words(row.text):
            self._noted["remarks are passed over"].append(row.number)
        else:
            self._kept[row.number] = self._cells(row, place)

    def table(self, heading_place: str) -> CellTable:
        """All that has been kept."""
        width = len(self._headings)
        if width > MOST_COLUMNS or width * len(self._kept) > _MOST_CELLS:
            raise InputError(f"{heading_place}: there are {width:,} columns. Leave out those that are not needed.")
        columns = []
        for position, (heading, unit) in enumerate(zip(self._headings, self._padded(self._units), strict=True)):
            own = unit_of(heading)
            if self._keys[position] and own and plain_unit(unit) and not _is_same_unit(own, unit):
                raise InputError(f"{heading_place}: '{heading:.60}' has '{unit:.20}' in the row of units. Keep one.")
            cells = tidy_cells([row[position] for row in self._kept.values()])
            columns.append(TableColumn(position, heading, own or unit, cells))
        notes = [f"{what} ({listed_rows(self._where, numbers)})" for what, numbers in self._noted.items()]
        return CellTable(self._where, heading_place, columns, list(self._kept), notes)

    def _repeats_headings(self, line: str, place: str) -> bool:
        cells = split_headings(line, self._delimiter)
        if list(map(plain_name, self._padded(cells))) == list(map(plain_name, self._headings)):
            return True
        is_prose = self._delimiter == " " and is_remark(line)
        if not is_prose and count_headings(cells[:MOST_COLUMNS]) >= ENOUGH_HEADINGS:
            raise InputError(f"{place}: these headings differ from the first. Put all the rows under one set of them.")
        return False

    def _takes_units(self, line: str, place: str) -> bool:
        if not (units := self._units_in(line)):
            return False
        if units != self._units and (self._units or self._kept):
            raise InputError(f"{place}: these units differ from those above. Give each column one unit, at the top.")
        if self._delimiter == " " and len(units) != len(self._headings):
            raise InputError(f"{place}: it is not clear whose each unit is. Give every column one, with - for none.")
        self._units = units
        return True

    def _units_in(self, line: str) -> list[str]:
        """The cells of a row of units; none for any other row."""
        cells = [cell.strip().strip("()[]") for cell in loose_cells(line.lstrip("#% "), self._delimiter)]
        used = [cell for key, cell in zip(self._keys, cells, strict=False) if key]
        has_values = any(kind_of(cell) or (_VALUE.match(cell) and not named_zone(cell)) for cell in used)
        has_units = any(plain_unit(cell) in LENGTHS or plain_unit(cell) in TIMES or stated_order(cell) for cell in used)
        is_prose = len(cells) == 1 or (self._delimiter == " " and is_remark(line) and len(cells) != len(self._keys))
        return cells if has_units and not has_values and not is_prose else []

    def _add_remark(self, row: _WrittenRow, place: str) -> None:
        """No date starts as a remark does, but an id such as #1 may."""
        if not self._looks_like_reading(row.text):
            self._noted["remarks are passed over"].append(row.number)
        elif self._keys[0] in ("date", "time"):
            self._noted["a measurement that is marked as a remark is passed over"].append(row.number)
        else:
            raise InputError(
                f"{place}: this starts as a remark ({row.text!r:.20}) but looks like a measurement. If it is one, "
                "put the date in the first column. If not, remove it."
            )

    def _is_words(self, line: str) -> bool:
        """Whether a row is only some words at its start, as a subtitle or a signature is."""
        first, *rest = loose_cells(line, self._delimiter)
        is_alone = not any(cell.strip() for cell in rest) or (self._delimiter == " " and not re.search(r"\d", line))
        return is_alone and first.strip()[:1].isalpha() and not self._looks_like_reading(line)

    def _looks_like_reading(self, line: str) -> bool:
        """Whether it has a date and a finding in their places, even if another delimiter is between them."""
        for delimiter in DELIMITERS.keys() - {" "} | {self._delimiter}:
            for text in (line, line.lstrip(_REMARK_MARKS)):
                cells = dict(zip(self._keys, loose_cells(text, delimiter), strict=False))
                has_date = _VALUE.match(cells.get("date", cells.get("time", "")))
                has_number = any(re.match(r"\W*\d", cells.get(key, "")) for key in ("link", "diameter_mm"))
                if has_date and (has_number or kind_of(cells.get("kind", ""))):
                    return True
        return False

    def _cells(self, row: _WrittenRow, place: str) -> list[str]:
        if len(row.lines) > 1 and sum(map(self._looks_like_reading, row.lines)) > 1:
            raise _open_quote(place)
        try:
            cells = [cell.strip() for cell in split_row(row.text, self._delimiter)]
        except csv.Error as error:
            raise InputError(f"{place}: this is not a row of a CSV table ({error}). Check its quotes.") from None
        width = len(self._headings)
        if self._delimiter == " ":
            cells = self._with_clock_joined(cells)
        if any(cells[width:]) or (len(cells) > width and self._has_split_number(cells)):
            raise InputError(
                f"{place}: there are more cells than headings. Write numbers with a decimal point, and put any text "
                f"that has {DELIMITERS[self._delimiter]} in quotes."
            )
        if len(cells) < width and (self._delimiter == " " or len(cells) < ENOUGH_HEADINGS):
            raise InputError(
                f"{place}: {len(cells)} values under {width} headings. Separate them by "
                f"{DELIMITERS[self._delimiter]}, and write - for one that is missing."
            )
        if any(self._keys[len(cells) :]):
            self._noted["the cells that a short row lacks are taken to be its last"].append(row.number)
        return self._padded(cells)

    def _with_clock_joined(self, cells: list[str]) -> list[str]:
        """Between spaces, a date and its time of day are two cells under one heading."""
        at = self._keys.index("date" if "date" in self._keys else "time")
        if len(cells) == len(self._headings) + 1 and is_clock_time(cells[at + 1]):
            return [*cells[:at], f"{cells[at]} {cells[at + 1]}", *cells[at + 2 :]]
        return cells

    def _has_split_number(self, cells: list[str]) -> bool:
        """Whether a decimal comma may have pushed the end of a diameter into the next column."""
        pairs = zip(self._keys, cells, cells[1:], strict=False)
        return self._delimiter == "," and any(
            "diameter" in (key or "") and (a + b).isdigit() and b for key, a, b in pairs
        )

    def _padded(self, cells: list[str]) -> list[str]:
        return cells[: len(self._headings)] + [""] * (len(self._headings) - len(cells))


def _is_same_unit(one: str, other: str) -> bool:
    """Only lengths can contradict each other: a date may have both a pattern and a zone."""
    return LENGTHS.get(plain_unit(one)) == LENGTHS.get(plain_unit(other))
