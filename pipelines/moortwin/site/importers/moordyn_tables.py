"""The tables of a MoorDyn input file, version 1 or 2, as rows with named columns."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

from moortwin._util.files import read_text
from moortwin.errors import InputError

_LARGEST_NUMBER = 1e30
_NUMBER = re.compile(r"[-+]?[\d.,]+([edED][-+]?\d+)?")
_COUNT_NAME = re.compile(r"n(um)?_?(line)?(types|connect\w*|lines|points|nodes)")
_TITLES = {
    "rod": "rods",
    "line type": "types",
    "line dictionary": "types",
    "point": "points",
    "connection": "points",
    "node": "points",
    "bod": "bodies",
    "option": "options",
    "line propert": "lines",
    "line list": "lines",
    "lines": "lines",
}
_TYPE_COLUMNS = ("name", "diameter", "mass", "stiffness", "damping")
_COEFFICIENTS_V1 = ("added_mass_normal", "added_mass_axial", "drag_normal", "drag_axial")
_COEFFICIENTS_V2 = ("bending", "drag_normal", "added_mass_normal", "drag_axial", "added_mass_axial")
_COEFFICIENT_HEADINGS = {
    "drag_normal": ("cd", "cdn"),
    "drag_axial": ("cdax", "cdt"),
    "added_mass_normal": ("ca", "can"),
    "added_mass_axial": ("caax", "cat"),
}
_POINT_COLUMNS = ("name", "attachment", "x", "y", "z", "mass", "volume")
_BODY_COLUMNS = ("name", "attachment", "x", "y", "z", "roll", "pitch", "yaw")
_LINE_COLUMNS_V1 = ("name", "type", "length", "elements", "end_a", "end_b")
_LINE_COLUMNS_V2 = ("name", "type", "end_a", "end_b", "length", "elements")


@dataclass(frozen=True)
class TableRow:
    """One row of a table. `place` names its file and line."""

    place: str
    cells: dict[str, str]

    def number(self, column: str) -> float:
        """A cell as a number of sane size; Fortran's D exponent is understood."""
        try:
            value = float(self.cells[column].lower().replace("d", "e").replace("\N{MINUS SIGN}", "-"))
        except ValueError:
            value = math.nan
        if not abs(value) < _LARGEST_NUMBER:
            raise InputError(f"{self.place}: {column} is '{self.cells[column]}'. Give a number, with a decimal point.")
        return value if abs(value) > 1 / _LARGEST_NUMBER else 0.0


@dataclass(frozen=True)
class MoorDynTables:
    """Rows by the name or number in their first column, and options by name; all keys in lower case."""

    types: dict[str, TableRow]
    points: dict[str, TableRow]
    lines: dict[str, TableRow]
    bodies: dict[str, TableRow]
    options: dict[str, TableRow]


Words = tuple[str, list[str]]
"""Where a line of the file is, and its words."""


def read_moordyn_tables(path: Path) -> MoorDynTables:
    """Split a MoorDyn file into its tables."""
    sections = _with_decimal_points(_sections(path))
    tables = {name: _table(name, sections.get(name, [])) for name in ("types", "points", "lines", "bodies")}
    for name, title in (("types", "LINE TYPES"), ("points", "POINTS"), ("lines", "LINES")):
        if not tables[name]:
            raise InputError(
                f"{path}: found no rows under a '--- {title} ---' title. Give a MoorDyn v1 or v2 input file."
            )
    settings = sections.get("options", [])
    options = {words[1].lower(): TableRow(place, {"value": words[0]}) for place, words in settings if len(words) > 1}
    return MoorDynTables(**tables, options=options)


def _sections(path: Path) -> dict[str, list[Words]]:
    sections: dict[str, list[Words]] = {}
    current: list[Words] = []
    for number, text in enumerate(read_text(path, "a MoorDyn input file", exact=False).split("\n"), start=1):
        if text.lstrip().startswith("---"):
            title = " ".join(text.replace("-", " ").lower().split())
            name = next((name for key, name in _TITLES.items() if re.search(rf"\b{key}", title)), "other")
            if title:
                current = sections[name] = []
        # A comment mark counts only at the start of a word: "(#)" is a unit.
        elif words := re.split(r"(?:^|\s)[#!%]", text)[0].split():
            current.append((f"{path}, line {number}", words))
    return sections


def _with_decimal_points(sections: dict[str, list[Words]]) -> dict[str, list[Words]]:
    """Turn decimal commas into points, if some show that they are such and no number in the tables has a point."""
    tables = (sections.get(name, []) for name in ("types", "points", "lines"))
    found = [word for lines in tables for _, words in lines for word in words[1:] if _NUMBER.fullmatch(word)]
    commas = [word for word in found if "," in word]
    if any("." in word for word in found) or all(re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+", word) for word in commas):
        return sections

    def with_points(words: list[str]) -> list[str]:
        return [word.replace(",", ".") if _NUMBER.fullmatch(word) else word for word in words]

    return {name: [(place, with_points(words)) for place, words in lines] for name, lines in sections.items()}


def _table(name: str, lines: list[Words]) -> dict[str, TableRow]:
    """Skip a version 1 row count, the headings and the units; every line after those must be a row."""
    if lines and lines[0][1][0].isdigit() and lines[0][1][1:2] and _COUNT_NAME.fullmatch(lines[0][1][1].lower()):
        lines = lines[1:]
    headings: list[str] = []
    while lines and not any(_NUMBER.fullmatch(word) for word in lines[0][1][1:]):
        headings = headings or [word.lower() for word in lines[0][1]]
        if lines[0][1][0].isdigit():
            break
        lines = lines[1:]
    rows: dict[str, TableRow] = {}
    for place, words in lines:
        columns = _columns(name, headings, words, place)
        if len(words) < len(columns):
            raise InputError(
                f"{place}: this row has {len(words)} values and needs {len(columns)} "
                f"({', '.join(columns)}). Complete it, or start it with # if it is a remark."
            )
        if words[0].lower() in rows:
            raise InputError(f"{place}: '{words[0]}' is defined twice. Give each row its own name or number.")
        rows[words[0].lower()] = TableRow(place, dict(zip(columns, words, strict=False)))
    return rows


def _columns(table: str, headings: list[str], words: list[str], place: str) -> tuple[str, ...]:
    """The meaning of each column. The versions differ in order, which only the headings tell for sure."""
    if table == "bodies":
        return _BODY_COLUMNS
    if table == "points":
        has_forces = "fx" in headings or (not headings and len(words) >= 12)
        return _POINT_COLUMNS + (("fx", "fy", "fz") if has_forces else ())
    if table == "lines":
        length_at = [index for index, word in enumerate(headings) if "len" in word or "unstr" in word]
        if length_at[:1] not in ([2], [4]):
            raise InputError(
                f"{place}: cannot tell the order of this table's columns. Head the length column UnstrLen: "
                "it is the third in MoorDyn v1 and the fifth in v2."
            )
        return _LINE_COLUMNS_V1 if length_at[0] == 2 else _LINE_COLUMNS_V2
    named = {word: name for name, spellings in _COEFFICIENT_HEADINGS.items() for word in spellings}
    coefficients = [named.get(word, word) for word in headings[len(_TYPE_COLUMNS) :]]
    if set(_COEFFICIENT_HEADINGS) <= set(coefficients):
        last = max(coefficients.index(name) for name in _COEFFICIENT_HEADINGS)
        return _TYPE_COLUMNS + tuple(coefficients[: last + 1])
    return _TYPE_COLUMNS + (_COEFFICIENTS_V2 if len(headings or words) >= 10 else _COEFFICIENTS_V1)
