"""Excel workbooks. A sheet is read as lines of text, so that all that holds for a CSV file holds for it."""

import datetime
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from moortwin._util.files import open_input
from moortwin.errors import InputError, suggestion
from moortwin.motion.columns.selection import NoMotionError
from moortwin.motion.readers.delimited import open_table
from moortwin.motion.readers.header import MOST_COLUMNS
from moortwin.motion.readers.source import MotionFile
from moortwin.motion.readers.text import HEAD_LINES, Lines
from moortwin.site.sensors import Input, setting

MOST_SHEET_BYTES, MOST_OTHER_BYTES = 2**32, 2**28
"""Unpacked. A sheet is streamed, but the rest of a workbook is held in memory."""
_MOST_ROWS = 2**20
_CELLS_AT_ONCE = 2**17
_PLAIN = str.maketrans({"\t": " ", "\n": " ", "\r": " ", '"': "'"})


def open_workbook(path: Path, settings: Input) -> MotionFile:
    """The one sheet that holds motion, or the one that the settings name."""
    found = {}
    refusals = []
    for sheet in open_sheets(path, settings.sheet, settings.decimal or "."):
        try:
            found[sheet.name] = open_table(sheet, settings, "xlsx")
        except NoMotionError as error:
            refusals.append(error)
    if len(found) > 1:
        choice = f'sheet = "{next(iter(found))}"'
        listed = ", ".join(map(repr, found))
        raise InputError(f"{path}: the sheets {listed} all hold motion. To choose, {setting(choice)}.")
    if not found:
        raise refusals[0] if refusals else NoMotionError(f"{path}: the workbook has no sheet. Give a motion record.")
    ((name, source),) = found.items()
    return replace(source, details=(f"sheet {name!r}", *source.details))


def open_sheets(path: Path, only: str | None, decimal: str) -> list["SheetText"]:
    """Every sheet of a workbook, or `only` the one of that name."""
    with _opened(path) as book:
        names = [sheet.title for sheet in book.worksheets]
        if only and only not in names:
            raise InputError(f"{path}: there is no sheet {only!r}. {suggestion(only, names)}")
        return [SheetText(path, book[name], decimal) for name in ([only] if only else names)]


class SheetText:
    """A `Text` with tabs between the cells. Numbers get the decimal mark that cells of text are said to have."""

    def __init__(self, path: Path, sheet: Any, decimal: str) -> None:
        self.path = path
        self.name = sheet.title
        self.where = f"{path}, sheet {sheet.title!r}, row"
        self.details: tuple[str, ...] = ()
        self._decimal = decimal
        self._rows = max(sheet.max_row or _MOST_ROWS, 1)
        head = list(islice(_rows(sheet), HEAD_LINES))
        self._width = max(map(len, head), default=0)
        self.head = [self._line(row) for row in head]

    def lines(self, skip: int) -> Iterator[Lines]:
        with _opened(self.path) as book:
            rows = islice(_rows(book[self.name]), skip, None)
            first = skip + 1
            while part := list(islice(rows, _CELLS_AT_ONCE // self._width + 1)):
                text = "".join(f"{self._line(row)}\n" for row in part)
                yield Lines(self.where, text, first, min((first + len(part) - 1) / self._rows, 1.0))
                first += len(part)

    def _line(self, row: tuple[object, ...]) -> str:
        """Cells to the right of all that the first rows have are someone's notes."""
        return "\t".join(_text(cell, self._decimal) for cell in row[: self._width]) + "\t" * (self._width - len(row))


def _rows(sheet: Any) -> Iterator[tuple[object, ...]]:
    sheet.reset_dimensions()  # Some programs state too few rows.
    for number, row in enumerate(sheet.iter_rows(values_only=True)):
        if number >= _MOST_ROWS or len(row) > MOST_COLUMNS:
            raise ValueError("a sheet is larger than Excel allows")
        yield tuple(row)


def _text(cell: object, decimal: str) -> str:
    cell = cell.total_seconds() if isinstance(cell, datetime.timedelta) else cell
    if isinstance(cell, float):
        return repr(cell).replace(".", decimal)
    return "" if cell is None else str(cell).translate(_PLAIN)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import openpyxl

    with open_input(path) as file:
        try:
            _check_parts(path, zipfile.ZipFile(file))
            with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
                book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            with closing(book):
                yield book
        except InputError:
            raise
        except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise.
            reason = " ".join(str(error).split())[:200] or type(error).__name__
            raise InputError(f"{path}: not a whole xlsx workbook ({reason}). Save it again, or as CSV.") from None


def _check_parts(path: Path, archive: zipfile.ZipFile) -> None:
    if "[Content_Types].xml" not in archive.namelist():
        raise NoMotionError(
            f"{path}: this is a zip archive, or a spreadsheet that is not xlsx. Unpack it, or save it as CSV."
        )
    for part in archive.infolist():
        limit = MOST_SHEET_BYTES if part.filename.startswith("xl/worksheets/") else MOST_OTHER_BYTES
        if part.file_size > limit:
            raise InputError(
                f"{path}: its part {part.filename!r:.60} unpacks to {part.file_size:,} bytes, and the limit is "
                f"{limit:,}. Save the sheet as CSV."
            )
