"""From a file of any format to its cells."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pyarrow as pa

from moortwin.errors import InputError
from moortwin.motion.readers.formats import FORMATS, UnknownFile
from moortwin.motion.readers.header import find_heading_row
from moortwin.motion.readers.inspections.rows import text_cells
from moortwin.motion.readers.inspections.table import CellTable, TableColumn, tidy_cells
from moortwin.motion.readers.inspections.words import ENOUGH_HEADINGS, count_headings, unit_of
from moortwin.motion.readers.parquet import opened_parquet
from moortwin.motion.readers.workbook import SheetText, open_sheets
from moortwin.motion.time.times import seconds_text, to_nanoseconds
from moortwin.site.inspection import MOST_MEASUREMENTS
from moortwin.site.sensors import Input


def read_cells(path: Path, sheet: str | None) -> CellTable:
    """The format is told as that of motion is."""
    file = UnknownFile(path, Input())
    name = next(name for name, form in FORMATS.items() if form.matches(file))
    if name == "xlsx":
        return _workbook_cells(path, sheet)
    if name in ("old Office", "packed binary"):
        FORMATS[name].open(file)  # Raises, with the fix.
    if name in ("OpenFAST binary", "other binary", "JSON Lines", "NMEA"):
        raise InputError(f"{path}: this is not a table of measurements. Give a CSV file, a workbook (xlsx) or Parquet.")
    table = _parquet_cells(path) if name == "Parquet" else text_cells(file.text)
    if sheet:
        table.notes.append("there are no sheets, so inspection.sheet is not used")
    return table


def _workbook_cells(path: Path, only: str | None) -> CellTable:
    sheets = open_sheets(path, only, ".")
    if not sheets:
        raise InputError(f"{path}: the workbook has no sheet. Give a table of measurements.")
    tables = [sheet for sheet in sheets if _known_headings(sheet) >= ENOUGH_HEADINGS]
    if len(tables) > 1:
        raise InputError(
            f"{path}: the sheets {', '.join(repr(sheet.name) for sheet in tables)} all hold measurements. "
            f'Put them on one sheet, or to choose, set inspection.sheet = "{tables[0].name}".'
        )
    chosen = max(sheets, key=_known_headings)
    table = text_cells(chosen)
    others = [repr(sheet.name) for sheet in sheets if sheet is not chosen and "".join(sheet.head).strip()]
    notes = [f"only the sheet {chosen.name!r} is read, and not {', '.join(others)}"] if others else []
    return replace(table, notes=notes + table.notes)


def _known_headings(sheet: SheetText) -> int:
    found = find_heading_row(sheet.head, count_headings, ENOUGH_HEADINGS)
    return count_headings(found.headings) if found else 0


def _parquet_cells(path: Path) -> CellTable:
    with opened_parquet(path) as file:
        if (count := file.metadata.num_rows) > MOST_MEASUREMENTS:
            raise InputError(f"{path}: it has {count:,} measurements. Give from 1 to {MOST_MEASUREMENTS:,}.")
        table = file.read(use_threads=False)
        columns = [
            TableColumn(position, heading.strip(), unit_of(heading), tidy_cells(_as_text(table[position])))
            for position, heading in enumerate(table.column_names)
        ]
    return CellTable(f"{path}, row", str(path), columns, list(range(1, len(table) + 1)))


def _as_text(column: pa.ChunkedArray) -> list[str | None]:
    """A duration is written in seconds. Of what has no text, such as a list or a picture, only the type is given."""
    given = column.is_valid().to_pylist()
    with suppress(ValueError, pa.ArrowException):
        is_duration = pa.types.is_duration(column.type)
        texts = seconds_text(to_nanoseconds(column.combine_chunks())) if is_duration else column.cast(pa.string())
        return [text if is_given else None for text, is_given in zip(texts.to_pylist(), given, strict=True)]
    return [f"a {column.type}" if is_given else None for is_given in given]
