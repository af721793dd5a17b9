"""An inspection's table as cells of text, whatever file it came from."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import pyarrow as pa

from moortwin.motion.readers.cells import tidied

_MOST_LISTED = 8


class TableColumn(NamedTuple):
    """A column. Cells that are empty, or say that there is no value, are empty text."""

    position: int
    heading: str
    unit: str
    """As written, in the heading or in the row of units."""
    cells: list[str]

    @property
    def label(self) -> str:
        """Its name in a message."""
        return f"'{self.heading[:60]}'" if self.heading else f"number {self.position + 1} (no heading)"


@dataclass(frozen=True)
class CellTable:
    """The rows that should each be a measurement."""

    where: str
    """What goes before a row's number in a message. It ends in "line" or "row"."""
    heading_place: str
    columns: list[TableColumn]
    numbers: list[int]
    """Of the rows, as the file counts them."""
    notes: list[str] = field(default_factory=list)
    """Clauses on what was passed over."""

    def place(self, index: int) -> str:
        """The file and line of a row."""
        return f"{self.where} {self.numbers[index]}"

    def listed(self, indices: Iterable[int]) -> str:
        """Some rows, for a note."""
        return listed_rows(self.where, [self.numbers[index] for index in indices])


def listed_rows(where: str, numbers: list[int]) -> str:
    """Such as "lines 3, 7", or "rows" if that is the word that ends `where`."""
    shown = ", ".join(map(str, numbers[:_MOST_LISTED]))
    rest = f" and {len(numbers) - _MOST_LISTED:,} more" if len(numbers) > _MOST_LISTED else ""
    return f"{where.rpartition(' ')[2]}{'s' * (len(numbers) > 1)} {shown}{rest}"


def tidy_cells(cells: Iterable[str | None]) -> list[str]:
    """Without the spaces round them, and empty where motion would have no value."""
    return list(tidied(pa.array(cells, pa.string())).fill_null("").to_pylist())
