"""What every reader delivers: chunks of named columns, which know where in the file they came from."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pyarrow as pa

from moortwin.arrays import Flags
from moortwin.motion.columns import Columns, Layout
from moortwin.site.sensors import Input

CHUNK_RECORDS = 65_536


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


@dataclass(frozen=True)
class MotionFile:
    """A file whose header has been read and found usable."""

    path: Path
    format: str
    headings: dict[str, str]
    """The file's own heading for each quantity that is read."""
    ignored: list[str]
    chunks: Callable[[], Iterator[Chunk]]
    layout: Layout = field(default_factory=Layout)
    gives_origin: bool = False
    """Whether the format is known to give the motion of the floater's origin, not of a sensor elsewhere."""
    settings: Input = field(default_factory=Input)
    units: dict[str, str] = field(default_factory=dict)
    """As the file gives them, by quantity."""
    details: tuple[str, ...] = ()
    """What was found out about its form, in a few words each."""
    warnings: tuple[str, ...] = ()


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
    settings = Input(encoding=settings.encoding) if columns.layout.is_final else settings
    return MotionFile(
        path, form, used, list(filter(None, ignored)), chunks, columns.layout, settings=settings, units=columns.units
    )
