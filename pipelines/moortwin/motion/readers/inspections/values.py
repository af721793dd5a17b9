"""The ids, links, diameters and kinds of an inspection's table."""

import re
from collections.abc import Sequence

import pyarrow as pa

from moortwin.errors import InputError
from moortwin.motion.columns.headings import LENGTHS, plain_name, plain_unit
from moortwin.motion.readers.cells import Numbers
from moortwin.motion.readers.inspections.table import CellTable, TableColumn
from moortwin.motion.readers.inspections.words import DIAMETERS, kind_of
from moortwin.motion.readers.source import Chunk

_LEAST_PLAIN_MM = 50
"""No chain measures as much in inches or centimetres, even over two bars."""
_WITH_UNIT = re.compile(r"([\d.,]+)\s*([A-Za-z]+)")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
"""From the digits and signs that a Japanese keyboard gives."""
_WHOLE = re.compile(r"(?:# ?|\+)?(\d{1,9}|\d{1,3}[, '\u2019\u00a0\u202f]\d{3})(?:[.,]0{1,2}|[.,]0{4,})?")


def read_values(table: CellTable, columns: dict[str, TableColumn]) -> tuple[list[dict[str, object]], list[str]]:
    """For each row the keys of `Measurement` that it gives, but for the date; and clauses on what was assumed."""
    values: dict[str, Sequence[object]] = {}
    notes = []
    has_decimal_commas = any("," in cell for key in DIAMETERS if key in columns for cell in columns[key].cells)
    for key, column in columns.items():
        if key in ("floater", "line"):
            values[key] = [_id(cell, table.place(index)) for index, cell in enumerate(column.cells)]
        elif key == "link":
            values[key] = [_link(cell, has_decimal_commas) for cell in column.cells]
        elif key == "kind":
            values[key] = [kind_of(cell) or cell for cell in column.cells]
        elif key in DIAMETERS:
            unit_mm = _unit_mm(table, column)
            values[key] = [_diameter(cell, key, unit_mm, table.place(index)) for index, cell in enumerate(column.cells)]
            if not unit_mm and any(cell[-1:].isdigit() for cell in column.cells):
                notes.append(f"the column {column.label} has no unit, and is read as mm")
    rows = [
        {key: column[index] for key, column in values.items() if column[index] != ""}
        for index in range(len(table.numbers))
    ]
    return rows, notes


def _id(cell: str, place: str) -> str:
    """A spreadsheet may write 1 as 1.0."""
    if "\ufffd" in cell:
        raise InputError(f"{place}: the text of {cell!r:.40} is not UTF-8. Save the file as UTF-8.")
    return re.sub(r"^(\d+)[.,]0+$", r"\1", cell)


def _link(cell: str, has_decimal_commas: bool) -> int | str:
    """What is not plainly a whole number, such as 1.000, is left for `Measurement` to refuse."""
    whole = _WHOLE.fullmatch(cell)
    if not whole or (has_decimal_commas and cell.endswith(",000")):
        return cell
    return int(re.sub(r"\D", "", whole[1]))


def _unit_mm(table: CellTable, column: TableColumn) -> float | None:
    """None if the column has no unit."""
    unit = plain_unit(column.unit)
    if unit in LENGTHS:
        return 1000 * LENGTHS[unit]
    if unit:
        raise InputError(
            f"{table.heading_place}: the column {column.label} has the unit '{column.unit:.30}', which is not known. "
            "Use mm, cm, m or in."
        )
    return 1.0 if plain_name(column.heading).endswith("mm") else None


def _diameter(cell: str, key: str, unit_mm: float | None, place: str) -> float | str:
    """No diameter has thousands, so a comma in one marks its decimals."""
    if not cell:
        return cell
    cell = cell.translate(_FULL_WIDTH)
    if (written := _WITH_UNIT.fullmatch(cell)) and (own_m := LENGTHS.get(written[2].lower())):
        if unit_mm and unit_mm != 1000 * own_m:
            raise InputError(f"{place}: {key}: {cell:.40} is not in the unit of its column. Correct one of them.")
        cell = written[1]
        unit_mm = 1000 * own_m
    chunk = Chunk({key: pa.array([cell])}, lambda _: place, 1.0)
    size = float(Numbers("," if "," in cell else ".").read(chunk, [key])[0][0])
    if not unit_mm and size < _LEAST_PLAIN_MM:
        raise InputError(
            f"{place}: {key}: {cell:.40} has no unit, and may not be mm. Put one in the heading, as in 'Diameter (in)'."
        )
    return round(size * (unit_mm or 1.0), 9)
