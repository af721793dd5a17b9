"""Reading a CSV file of measured link diameters."""

import csv
import io
import re
from pathlib import Path

from moortwin._util.files import read_text
from moortwin.errors import InputError, suggestion
from moortwin.site.toml_file import validate
from moortwin.studies.design.inputs import Measurement

_COLUMNS = tuple(Measurement.model_fields)
_REQUIRED = ("date", "line", "link", "diameter_mm")
_WHOLE = re.compile(r"\d{1,9}(\.00?)?|\d{1,3},\d{3}")
_DECIMAL = re.compile(r"\+?\d+([.,]\d*)?([eE][-+]?\d\d?)?")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(.*)")
_MOST_ROWS = 5000


def read_measurements(path: Path) -> dict[str, Measurement]:
    """The rows under the headings, by their places in the file. Columns with other headings are passed over."""
    lines = read_text(path, "a table of measurements", exact=True).split("\n")
    first, delimiter, headings = _find_headings(path, lines)
    reader = csv.reader(io.StringIO("\n".join(lines[first + 1 :])), delimiter=delimiter, skipinitialspace=True)
    measurements = {}
    try:
        for cells in reader:
            place = f"{path}, line {first + 1 + reader.line_num}"
            cells = [cell.strip() for cell in cells]
            if not any(cells) or cells[0].startswith("#") or list(map(_name, cells)) == headings:
                continue
            if any(cells[len(headings) :]):
                raise InputError(f"{place}: there are more cells than headings. Write numbers with a decimal point.")
            given = zip(headings, cells, strict=False)
            row = {name: _value(name, cell) for name, cell in given if cell and name in _COLUMNS}
            measurements[place] = validate(Measurement, row, place)
    except csv.Error as error:
        raise InputError(f"{path}, line {first + 1 + reader.line_num}: {error}. Check its quotes.") from None
    if not 0 < len(measurements) <= _MOST_ROWS:
        raise InputError(f"{path}: it has {len(measurements):,} measurements. Give from 1 to {_MOST_ROWS:,}.")
    return measurements


def _name(heading: str) -> str:
    """`Diameter (mm)` is `diameter_mm`."""
    return "_".join(re.findall(r"[a-z0-9]+", heading.lower()))


def _find_headings(path: Path, lines: list[str]) -> tuple[int, str, list[str]]:
    """The first line that names all that is required, under any usual delimiter."""
    rows = [
        (number, delimiter, [_name(cell) for cell in line.split(delimiter)])
        for number, line in enumerate(lines[:50])
        for delimiter in ",;\t|"
    ]
    number, delimiter, headings = max(rows, key=lambda row: len(set(_REQUIRED) & set(row[2])))
    place = f"{path}, line {number + 1}"
    if missing := [name for name in _REQUIRED if name not in headings]:
        raise InputError(f"{place}: no heading for {', '.join(missing)}. The table needs {', '.join(_REQUIRED)}.")
    for name in headings:
        if name in _COLUMNS and headings.count(name) > 1:
            raise InputError(f"{place}: two columns are named {name}. Give each measurement a row of its own.")
        if name not in _COLUMNS and re.match("new_diam|nominal|type$", name):
            raise InputError(f"{place}: the heading '{name}' would be passed over. {suggestion('', _COLUMNS)}")
    return number, delimiter, headings


def _value(name: str, cell: str) -> object:
    if name == "date":
        parts = _YEAR_FIRST.fullmatch(cell)
        return f"{parts[1]}-{parts[2]:0>2}-{parts[3]:0>2}{parts[4]}" if parts else cell
    if name == "link":
        return int(float(cell.replace(",", ""))) if _WHOLE.fullmatch(cell) else cell
    if name.endswith("_mm") and _DECIMAL.fullmatch(cell):
        return float(cell.replace(",", "."))
    return cell.lower() if name == "kind" else cell
