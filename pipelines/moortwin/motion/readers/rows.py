"""The rows of a text table, as columns of text. Only odd text is gone through line by line."""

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
from moortwin.motion.readers.header import Header, is_remark, split_row
from moortwin.motion.readers.source import SKIPPING, Chunk
from moortwin.motion.readers.text import Lines, wrong_length
from moortwin.motion.time.dates import is_clock_time

_ROWS_TO_COMPARE = 20
_BETWEEN = "\x1f"
"""What tidied rows have between their cells. No table has it."""
_UNFINISHED_NUMBER = re.compile(r"\s*([-+.,]|[-+]?[\d.,]+[eE][-+]?)")


class Rows:
    """Reads the columns at `positions` under a header, given the first lines that follow it.

    A row may lack its last `may_lack` cells, and any that have no heading. It may have more only if they are empty.
    Any other is an error, or if `forgives` a damaged record. One with a power cut's zeros in it is always that.
    """

    def __init__(
        self, header: Header, positions: dict[str, int], first_lines: list[str], *, may_lack: int, forgives: bool
    ) -> None:
        self._header = header
        self._positions = positions
        self._forgives = forgives
        self._most = self._width = len(header.headings)
        self._least = max(position for position, text in enumerate(header.headings) if text.strip()) + 1 - may_lack
        first = next((line for line in first_lines if not self._is_no_record(line)), "")
        with suppress(csv.Error):
            self._width = max(len(split_row(first, header.delimiter)), max(positions.values()) + 1)
        starts = ['[ "]*(#|TOA5)', "[%!/\ufeff]", re.escape(header.delimiter * 2)]
        self._odd_start = re.compile(f"\n({'|'.join([*starts, *(re.escape(line[:30]) for line in header.own_lines)])})")

    def chunks(self, lines: Lines) -> Iterator[Chunk]:
        """The records in some lines, if there are any."""
        whole, _, last = lines.text.rpartition("\n")
        is_cut = bool(last) and not self._is_no_record(last) and self._is_cut(last, whole)
        table = None if is_cut else self._parsed_as_it_is(lines.text)
        damaged = None
        if table is None:
            texts = lines.text.split("\n")[: -1 if is_cut else None]
            rows = [self._tidy(line, lines.where, number) for number, line in enumerate(texts, lines.first)]
            rows += [None] * is_cut
            damaged = np.array([row is None for row in rows if row != ""], np.bool_)
            empty_row = _BETWEEN * (self._most - 1)
            lines = replace(lines, text="".join(f"{empty_row if row is None else row}\n" for row in rows))
            table = self._parse(lines.text, _BETWEEN, self._most)
        if len(table):
            columns = {name: table[str(position)].combine_chunks() for name, position in self._positions.items()}
            yield Chunk(columns, lines.place, lines.progress, damaged)

    def _is_cut(self, last: str, whole: str) -> bool:
        """Whether a last line with no end is short of a cell, or of digits that the rows before it all have."""
        try:
            cells = self._cells(last)
            earlier = [self._cells(line) for line in whole[-(2**16) :].split("\n")[-_ROWS_TO_COMPARE:]]
        except csv.Error:
            return last.count('"') % 2 == 1
        if len(cells) < self._least or len(cells) - 1 not in self._positions.values():
            return len(cells) < self._least
        decimals = {_decimals(row[len(cells) - 1]) for row in earlier if len(row) >= len(cells)}
        is_fixed = len(earlier) == _ROWS_TO_COMPARE and len(decimals) == 1
        return bool(_UNFINISHED_NUMBER.fullmatch(cells[-1])) or (is_fixed and _decimals(cells[-1]) < min(decimals))

    def _is_no_record(self, line: str) -> bool:
        """Empty, a remark, the header again, or a few words alone at the start of their row."""
        line = line.lstrip("\ufeff")
        rest = line.strip(f' \t,;"\u00a0{self._header.delimiter}')
        if not rest or line in self._header.own_lines or is_remark(line) or rest.startswith("TOA5"):
            return True
        is_words = rest[0].isalpha() and " " in rest and self._header.delimiter not in rest
        return is_words and line.lstrip(' "').startswith(rest)

    def _parsed_as_it_is(self, text: str) -> pa.Table | None:
        delimiter = self._header.delimiter
        if delimiter == " " or "\0" in text or self._odd_start.search(f"\n{text}"):
            return None
        try:
            table = self._parse(text, delimiter, self._width)
        except pa.ArrowInvalid:
            return None
        # An unclosed quote can swallow the lines after it without upsetting the parser.
        if '"' in text and (len(table) != text.rstrip("\n").count("\n") + 1 or f'{delimiter} "' in text):
            return None
        extras = (pc.utf8_trim_whitespace(table[str(extra)]) for extra in range(self._most, self._width))
        return None if any(pc.max(pc.utf8_length(extra)).as_py() for extra in extras) else table

    def _cells(self, line: str) -> list[str]:
        cells = split_row(line.replace(_BETWEEN, "?"), self._header.delimiter)
        time = self._positions["time"]
        if self._header.delimiter == " " and len(cells) == self._most + 1 and is_clock_time(cells[time + 1]):
            cells[time : time + 2] = [" ".join(cells[time : time + 2])]
        return cells

    def _tidy(self, line: str, where: str, number: int) -> str | None:
        """A row with a cell for each heading; or nothing for what is no record, or None for a damaged one."""
        if "\0" in line:
            return None
        if self._is_no_record(line):
            return ""
        try:
            cells = self._cells(line)
            if len(cells) >= self._least and not any(cell.strip() for cell in cells[self._most :]):
                return _BETWEEN.join(cells[: self._most]) + _BETWEEN * (self._most - len(cells))
            fault = str(wrong_length(f"{where} {number}", len(cells), self._most))
        except csv.Error as error:
            fault = f"{where} {number}: this is not a row of a CSV table ({error}). Check its quotes."
        if self._forgives:
            return None
        raise InputError(f"{fault} {SKIPPING}")

    def _parse(self, text: str, delimiter: str, width: int) -> pa.Table:
        wanted = list(map(str, {*self._positions.values(), *range(self._most, width)}))
        data = text.encode()
        names = list(map(str, range(width)))
        return pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
            pyarrow.csv.ParseOptions(delimiter=delimiter, quote_char=delimiter != _BETWEEN and '"'),
            pyarrow.csv.ConvertOptions(include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string())),
        )


def _decimals(cell: str) -> int:
    return len(re.sub(r"^[^.,]*", "", cell.strip()))
