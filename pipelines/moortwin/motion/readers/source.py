"""What every reader delivers: chunks of named columns, which know where in the file they came from."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import pyarrow as pa

from moortwin._util.arrays import Flags
from moortwin.motion.columns.headings import plain_unit, read_heading, units_of
from moortwin.motion.columns.selection import ColumnLayout, Columns
from moortwin.site.sensors import Input, setting

SKIPPING = "To reject such rows and go on, set skip_bad_rows = true under [floaters.input]."


@dataclass(frozen=True)
class Chunk:
    """Some records, as columns under their quantities' names."""

    columns: dict[str, pa.Array]
    place: Callable[[int], str]
    """Names the file and the line or row of a record."""
    progress: float
    """The share of the file read so far."""
    damaged: Flags | None = None
    """The records that were cut off or failed a checksum."""
    forgives: bool = False
    """Whether a value that cannot be read is taken as missing."""


@dataclass(frozen=True)
class MotionFile:
    """A file whose header has been read and found usable."""

    path: Path
    format: str
    headings: dict[str, str]
    """The file's own heading for each quantity that is read."""
    ignored: list[str]
    chunks: Callable[[], Iterator[Chunk]]
    layout: ColumnLayout = field(default_factory=ColumnLayout)
    gives_origin: bool = False
    """Whether the format is known to give the motion of the floater's origin, not of a sensor elsewhere."""
    settings: Input = field(default_factory=Input)
    units: dict[str, str] = field(default_factory=dict)
    """As the file gives them, by quantity."""
    details: tuple[str, ...] = ()
    """What was found out about its form, in a few words each."""
    warnings: tuple[str, ...] = ()


def counted_from(where: str, before: int) -> Callable[[int], str]:
    """A `Chunk.place` for records that are numbered from 1, of which so many came `before` the chunk."""
    return lambda record: f"{where} {before + record + 1}"


def table_file(
    path: Path,
    form: str,
    headings: Sequence[str],
    columns: Columns,
    settings: Input,
    chunks: Callable[[], Iterator[Chunk]],
) -> MotionFile:
    """A table with these headings, of which these columns are read."""
    used = {name: headings[position].strip() for name, position in columns.positions.items()}
    positions = set(columns.positions.values())
    ignored = [heading.strip() for position, heading in enumerate(headings) if position not in positions]
    settings = Input() if columns.layout.is_final else settings
    rivals = [
        f"{read.quantity} is taken from the column {used[read.quantity]!r:.40}, and not from {read.text!r:.40}. "
        f"If that is wrong, {setting('columns')}."
        for read in map(read_heading, ignored)
        if read.quantity and read.quantity in columns.layout.quantities and read.quantity not in settings.columns
        if plain_unit(read.unit) in ("", *units_of(read.quantity))
    ]
    source = MotionFile(path, form, used, list(filter(None, ignored)), chunks, columns.layout)
    return replace(source, settings=settings, units=columns.units, warnings=tuple(rivals))
