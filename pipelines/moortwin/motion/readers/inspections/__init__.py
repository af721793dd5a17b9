"""Tables of what inspections have found, in any form that a table of motion may have."""

from pathlib import Path
from typing import NamedTuple

from moortwin.errors import InputError
from moortwin.motion.readers.inspections.columns import find_inspection_columns, unused_notes
from moortwin.motion.readers.inspections.dates import read_moments
from moortwin.motion.readers.inspections.files import read_cells
from moortwin.motion.readers.inspections.values import read_values
from moortwin.site.inspection import DIAMETER_KINDS, MOST_MEASUREMENTS, Measurement
from moortwin.site.toml_file import validate

__all__ = ["InspectionTable", "read_inspections"]


class InspectionTable(NamedTuple):
    """The rows of a table, and sentences on all that was passed over or assumed in reading it."""

    measurements: list[Measurement]
    notes: list[str]


def read_inspections(path: Path, *, date_order: str | None = None, sheet: str | None = None) -> InspectionTable:
    """Read a text table, a workbook or a Parquet file. Each measurement has its place in the file as `source`.

    `date_order` is "day-first", "month-first" or "year-first", for dates that leave it open. `sheet` chooses among
    those of a workbook. Raises `InputError`, with the place and the fix, for anything that could be misread.
    """
    table = read_cells(path, sheet)
    columns, unused = find_inspection_columns(table)
    if not 0 < len(table.numbers) <= MOST_MEASUREMENTS:
        raise InputError(f"{path}: it has {len(table.numbers):,} measurements. Give from 1 to {MOST_MEASUREMENTS:,}.")
    moments, date_notes = read_moments(table, columns, date_order)
    rows, value_notes = read_values(table, columns)
    measurements = []
    for index, (moment, row) in enumerate(zip(moments, rows, strict=True)):
        place = table.place(index)
        measurements.append(validate(Measurement, row | {"date": moment, "source": place}, place))

    notes = [*unused_notes(table, unused), *table.notes, *date_notes, *value_notes]
    if without_kind := [index for index, row in enumerate(rows) if "kind" not in row]:
        notes.append(f"a diameter with no kind is taken to be at the crown ({table.listed(without_kind)})")
    if repeats := _repeats(measurements):
        notes.append(f"a diameter that repeats an earlier row is counted again ({table.listed(repeats)})")
    return InspectionTable(measurements, [f"In {path.name}, {note}." for note in notes])


def _repeats(measurements: list[Measurement]) -> list[int]:
    first: dict[Measurement, int] = {}
    return [
        index
        for index, one in enumerate(measurements)
        if one.kind in DIAMETER_KINDS and first.setdefault(one.model_copy(update={"source": None}), index) != index
    ]
