"""Tables of text: CSV and its kin, Campbell Scientific's TOA5, and a Sofar Spotter's displacements."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from moortwin.errors import InputError
from moortwin.motion.columns import Columns, find_columns
from moortwin.motion.readers.header import DELIMITERS, Header, find_header, is_remark, split_row
from moortwin.motion.readers.source import Chunk, MotionFile, table_file
from moortwin.motion.readers.text import Lines, Text, wrong_length
from moortwin.site.sensors import Input, setting

_SPOTTER_HEADINGS = ["gps_epoch_time(s)", "outx(mm)", "outy(mm)", "outz(mm)"]
_SPOTTER = Input(absent=("roll", "pitch", "yaw"))
_SPOTTER_WARNING = (
    "A Spotter measures no rotation, so roll, pitch and yaw are taken as zero. Its displacements are high-pass "
    "filtered, so they lack the mean offset and slow drift. Rows that it has flagged are rejected as no_fix."
)
_ROWS_TO_COMPARE = 20


def open_table(text: Text, settings: Input, form: str = "CSV") -> MotionFile:
    """A table with a row of headings, among any titles, remarks, units and empty rows."""
    header = find_header(text, settings)
    place, width = f"{text.where} {header.number}", len(header.headings)
    is_spotter = [heading.strip().lower() for heading in header.headings[1:5]] == _SPOTTER_HEADINGS
    if is_spotter:
        form, columns = "Sofar Spotter", _spotter_columns(place, header)
        header = (
            replace(header, headings=[*header.headings, "flag"]) if columns.positions["quality"] == width else header
        )
    else:
        form = "Campbell TOA5" if text.head[0].lstrip('"').startswith("TOA5") else form
        columns = find_columns(place + f" ({form})" * ("TOA5" in form), header.headings, settings, header.units)
    rows = _Rows(header, columns, text.head[header.length :], may_lack=int(is_spotter))

    def chunks() -> Iterator[Chunk]:
        for lines in text.lines(header.length):
            for chunk in rows.chunks(lines):
                yield _with_flags(chunk) if is_spotter else chunk

    details = (*text.details, *[f"separated by {DELIMITERS[header.delimiter]}"] * (form != "xlsx"))
    details += (f"headings in {text.where.rpartition(' ')[2]} {header.number}",)
    warnings = (_SPOTTER_WARNING,) if is_spotter else _unit_warnings(text, header, columns, settings)
    source = table_file(text.path, form, header.headings, columns, settings, chunks)
    return replace(source, details=details, warnings=warnings)


def _spotter_columns(place: str, header: Header) -> Columns:
    """x is east and y north. The last column, which often has no heading, flags doubtful rows."""
    columns = find_columns(place, header.headings[:5], _SPOTTER)
    flag = len(header.headings) - (header.headings[-1].strip().lower() in ("", "flag"))
    layout = columns.layout._replace(axes="enu")
    return Columns(columns.positions | {"quality": flag}, columns.units, layout)


def _with_flags(chunk: Chunk) -> Chunk:
    is_plain = pc.equal(pc.utf8_trim_whitespace(chunk.columns["quality"]), "")
    return replace(chunk, columns=chunk.columns | {"quality": pc.if_else(is_plain, None, 0.0)})


def _unit_warnings(text: Text, header: Header, columns: Columns, settings: Input) -> tuple[str, ...]:
    is_declared = settings.length_unit or settings.angle_unit
    has_units = any(columns.units[name] for name in columns.layout.quantities if name)
    if not header.units_in_title or is_declared or has_units:
        return ()
    return (
        f"{text.path} mentions '{header.units_in_title}' above its values, but no column has a unit, so they are "
        f"read as metres and degrees. If that is wrong, {setting('length_unit or angle_unit')}.",
    )


class _Rows:
    """Reads the rows under a header. Only odd text is gone through line by line.

    A row may lack its last `may_lack` cells, and any that have no heading. It may have more only if they are empty.
    """

    def __init__(self, header: Header, columns: Columns, first_lines: list[str], may_lack: int) -> None:
        self._header, self._positions = header, columns.positions
        self._most = len(header.headings)
        self._least = max(position for position, text in enumerate(header.headings) if text.strip()) + 1 - may_lack
        first = next((line for line in first_lines if not self._is_no_record(line)), "")
        self._width = self._most
        with suppress(csv.Error):
            self._width = max(len(split_row(first, header.delimiter)), max(self._positions.values()) + 1)
        self._odd_starts = (
            "#",
            "%",
            "!",
            "/",
            '"#',
            " #",
            header.delimiter * 2,
            *(line[:30] for line in header.own_lines),
        )

    def chunks(self, lines: Lines) -> Iterator[Chunk]:
        whole, _, last = lines.text.rpartition("\n")
        is_cut = bool(last) and not self._is_no_record(last) and self._is_cut(last, whole)
        if whole or not is_cut:
            kept, table = self._table(replace(lines, text=whole) if is_cut else lines)
            columns = {name: table[str(position)].combine_chunks() for name, position in self._positions.items()}
            if len(table):
                yield Chunk(columns, kept.place, lines.progress)
        if is_cut:
            nothing = dict.fromkeys(self._positions, pa.nulls(1, pa.string()))
            yield Chunk(
                nothing, lambda _: f"{lines.where} {lines.first + whole.count(chr(10)) + 1}", 1.0, np.ones(1, np.bool_)
            )

    def _is_cut(self, last: str, whole: str) -> bool:
        """Whether a last line with no end is short of a cell, or of digits that the rows before it all have."""
        delimiter = self._header.delimiter
        try:
            cells = split_row(last, delimiter)
            earlier = [split_row(line, delimiter) for line in whole[-(2**16) :].split("\n")[-_ROWS_TO_COMPARE:]]
        except csv.Error:
            return last.count('"') % 2 == 1
        if len(cells) < self._least:
            return True
        if len(cells) - 1 not in self._positions.values():
            return False
        if re.fullmatch(r"\s*([-+.,]|[-+]?[\d.,]+[eE][-+]?)", cells[-1]):
            return True
        decimals = {
            len(re.sub(r"^[^.,]*", "", row[len(cells) - 1].strip())) for row in earlier if len(row) >= len(cells)
        }
        is_fixed = len(earlier) == _ROWS_TO_COMPARE and len(decimals) == 1
        return is_fixed and len(re.sub(r"^[^.,]*", "", cells[-1].strip())) < min(decimals)

    def _is_no_record(self, line: str) -> bool:
        """Empty, a remark, the header again, or a few words alone in their row."""
        rest = line.strip(f' \t,;"\u00a0{self._header.delimiter}')
        if not rest or line in self._header.own_lines or is_remark(line):
            return True
        return (
            rest[0].isalpha()
            and self._header.delimiter not in rest
            and line.lstrip(' "').startswith(rest)
            and " " in rest
        )

    def _table(self, lines: Lines) -> tuple[Lines, pa.Table]:
        """The table in some lines, and the lines that it came from."""
        text, delimiter = f"\n{lines.text}", self._header.delimiter
        if delimiter != " " and not any(f"\n{start}" in text for start in self._odd_starts):
            with suppress(pa.ArrowInvalid):
                table = self._parse(lines.text, delimiter, self._width)
                # An unclosed quote can swallow the lines after it without upsetting the parser.
                is_whole = '"' not in text or (
                    len(table) == text.rstrip("\n").count("\n") and f'{delimiter} "' not in text
                )
                if is_whole and all(_is_blank(table[str(extra)]) for extra in range(self._most, self._width)):
                    return lines, table
        rows = [
            self._tidy(line, f"{lines.where} {number}")
            for number, line in enumerate(lines.text.split("\n"), lines.first)
        ]
        tidy = replace(lines, text="\n".join(rows) + "\n")
        return tidy, self._parse(tidy.text, "\x1f", self._most, quote=False)

    def _tidy(self, line: str, place: str) -> str:
        """A row with a cell for each heading, and between them a character that no table has; or nothing."""
        if self._is_no_record(line):
            return ""
        try:
            cells = split_row(line.replace("\x1f", "?"), self._header.delimiter)
        except csv.Error as error:
            raise InputError(f"{place}: this is not a row of a CSV table ({error}). Check its quotes.") from None
        if len(cells) < self._least or any(cell.strip() for cell in cells[self._most :]):
            raise wrong_length(place, len(cells), self._most)
        return "\x1f".join(cells[: self._most]) + "\x1f" * (self._most - len(cells))

    def _parse(self, text: str, delimiter: str, width: int, *, quote: bool = True) -> pa.Table:
        wanted, data = list(map(str, {*self._positions.values(), *range(self._most, width)})), text.encode()
        return pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(
                column_names=list(map(str, range(width))), use_threads=False, block_size=len(data) + 1
            ),
            pyarrow.csv.ParseOptions(delimiter=delimiter, quote_char='"' if quote else False),
            pyarrow.csv.ConvertOptions(include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string())),
        )


def _is_blank(column: pa.ChunkedArray) -> bool:
    return not pc.max(pc.utf8_length(pc.utf8_trim_whitespace(column))).as_py()
