"""Which columns of an inspection's table are read, and which of the others are safe to pass over."""

import re

from moortwin.errors import InputError
from moortwin.motion.columns.headings import LENGTHS, plain_name, plain_unit
from moortwin.motion.readers.inspections.table import CellTable, TableColumn
from moortwin.motion.readers.inspections.words import key_of, kind_of

_REMARKS = re.compile("note|remark|comment")
_DIAMETER = re.compile(r"diam|nominal|\b(dia|ø|d ?\d?|(as ?)(new|built|delivered)|original|new mm)\b")
_DATE = re.compile(r"\b(date|datum)\b")
_CRACKS = re.compile(r"crack|\b(mpi|ndt)\b")
_NOTHING_FOUND = re.compile(r"|no?|0+|false|nil|ok|pass(ed)?|no(ne|t)?(cracks?|indications?)?(found)?")
_NO_CRACK = re.compile(r"\b(no|not|without|free of)\b[\w -]{0,25}?crack\w*")
_LINK_REMARKS = ("", "no", "nr", "number", "#", "id", "fromfairlead", "fromthefairlead")


def find_inspection_columns(table: CellTable) -> tuple[dict[str, TableColumn], list[TableColumn]]:
    """The columns that are read, by their keys; and the others. One that would change the answer is refused."""
    place = table.heading_place
    used: dict[str, TableColumn] = {}
    unused = []
    for column in table.columns:
        if (key := key_of(column.heading)) in used:
            raise InputError(
                f"{place}: two columns are named {key}: {used[key].label} and {column.label}. "
                "Keep one, and give each measurement a row of its own."
            )
        if key:
            used[key] = column
        elif column.heading or any(column.cells):
            unused.append(column)
    if "date" not in used and "time" in used:
        used["date"] = used.pop("time")
    _check_required(place, used)
    for column in unused:
        if not _REMARKS.match(plain_name(column.heading)) and (fix := _fix_for(column, used)):
            raise InputError(
                f"{place}: the column {column.label} would be passed over. {fix} "
                "If it is only for information, start its heading with 'Note'."
            )
    return used, unused


def unused_notes(table: CellTable, unused: list[TableColumn]) -> list[str]:
    """Clauses that name the columns, and any remarks in them that speak of a crack."""
    labels = ", ".join(column.label for column in unused)
    notes = [f"the columns {labels} are not used" if len(unused) > 1 else f"the column {labels} is not used"]
    for column in unused:
        if rows := [index for index, cell in enumerate(column.cells) if "crack" in _NO_CRACK.sub("", cell.lower())]:
            notes.append(
                f"the column {column.label} mentions a crack ({table.listed(rows)}), which counts only in a row of "
                'its own with the kind "crack"'
            )
    return notes if unused else []


def _check_required(place: str, used: dict[str, TableColumn]) -> None:
    """With a column of kinds, there may be no diameters at all."""
    required = ("date", "line") if "kind" in used else ("date", "line", "link", "diameter_mm")
    if missing := [key for key in required if key not in used]:
        raise InputError(
            f"{place}: no heading for {', '.join(missing)}. The table needs date, line, link, and diameter_mm or kind."
        )
    if "link" in used and plain_unit(used["link"].unit) not in _LINK_REMARKS:
        raise InputError(
            f"{place}: the column {used['link'].label} has '{used['link'].unit:.30}', but a link is given by its "
            "number from the fairlead. Give those numbers, under the heading link."
        )


def _fix_for(column: TableColumn, used: dict[str, TableColumn]) -> str | None:
    """What to do with an unused column, if its heading or its cells look as if they matter."""
    words = " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.heading).lower()))
    cells = set(column.cells) - {""}
    if _CRACKS.search(words):
        is_clear = all(_NOTHING_FOUND.fullmatch(plain_name(cell)) and not set(cell) & set("+?✓✔") for cell in cells)
        return (
            None if is_clear else 'Give each search for cracks a row of its own, with the kind "crack" or "no-crack".'
        )
    if _DIAMETER.search(words) or _follows_diameter(column, used):
        return (
            "Give each measured diameter a row of its own under diameter_mm, and the size as new under new_diameter_mm."
        )
    if words == "type" or any(map(kind_of, cells)):
        return "Give each row's kind of measurement in one column, with the heading kind."
    if _DATE.search(words):
        return "Give one date for each row, the day of the inspection, with the heading date."
    if re.search(r"\b(units?|uom)\b", words) and any(LENGTHS.get(plain_unit(cell), 1e-3) != 1e-3 for cell in cells):
        return "Give all diameters in one unit, and put it in their heading, as in 'Diameter (in)'."
    return None


def _follows_diameter(column: TableColumn, used: dict[str, TableColumn]) -> bool:
    """Numbers with no heading beside the diameters are their decimals, or more readings under a merged heading."""
    is_beside = "diameter_mm" in used and column.position == used["diameter_mm"].position + 1
    return is_beside and not column.heading and any(re.fullmatch(r"[\d.,]+", cell) for cell in column.cells)
