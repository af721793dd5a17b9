"""What every reader delivers: chunks of named columns, which know where in the file they came from."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TextIO

import pyarrow as pa

from moortwin.errors import InputError
from moortwin.files import marked_encoding, open_input
from moortwin.motion.records import DEGREES_OF_FREEDOM

REQUIRED_COLUMNS = ("time", *DEGREES_OF_FREEDOM)
OPTIONAL_COLUMNS = ("floater", "operating", "quality", "synthetic")
CHUNK_RECORDS = 65_536
LONGEST_LINE = 2**20
_CHUNK_CHARACTERS = 2**22


@dataclass(frozen=True)
class Chunk:
    """Some records, as columns under their standard names."""

    columns: dict[str, pa.Array]
    place: Callable[[int], str]
    """Names the file and the line or row of a record."""
    progress: float
    """The share of the file read so far."""


@dataclass(frozen=True)
class MotionFile:
    """A file whose header has been read and found usable."""

    path: Path
    format: str
    headings: dict[str, str]
    """The file's own heading for each standard column that it has."""
    ignored: list[str]
    chunks: Callable[[], Iterator[Chunk]]
    radians: frozenset[str] = field(default_factory=frozenset)
    """The angles that are in radians rather than degrees."""
    gives_origin: bool = False
    """Whether the format is known to give the motion of the floater's origin, not of a sensor elsewhere."""


def find_columns(place: str, headings: list[str]) -> dict[str, int]:
    """The position of each standard column among a table's headings, in any order and case."""
    names = [heading.strip().lower() for heading in headings]
    for name in (*REQUIRED_COLUMNS, *OPTIONAL_COLUMNS):
        if names.count(name) > 1:
            raise InputError(f"{place}: there are two columns named '{name}'. Remove or rename one.")
    if missing := [name for name in REQUIRED_COLUMNS if name not in names]:
        found = ", ".join(f"{heading!r:.40}" for heading in headings[:12]) + (", ..." * (len(headings) > 12))
        raise InputError(
            f"{place}: no column named {', '.join(missing)}; found {found}. A motion file starts with the "
            f"headings {','.join(REQUIRED_COLUMNS)}, and holds seconds or ISO 8601 times, metres and degrees."
        )
    return {name: names.index(name) for name in (*REQUIRED_COLUMNS, *OPTIONAL_COLUMNS) if name in names}


@contextmanager
def open_text(path: Path) -> Iterator[TextIO]:
    """A text file of any size, in the encoding that it declares and with any line ends."""
    with open_input(path) as file:
        encoding = marked_encoding(file.read(4))
        file.seek(0)
        yield io.TextIOWrapper(file, encoding, errors="replace")


def read_line(path: Path, file: TextIO) -> str:
    """The rest of the present line, which must be of a length that a table could have."""
    line = file.readline(LONGEST_LINE)
    if len(line) == LONGEST_LINE or "\0" in line:
        raise InputError(
            f"{path}: this is not a text table: it has binary data or a line of over a million characters. "
            "Give CSV (as UTF-8), Parquet, or OpenFAST .out or .outb; unpack archives first."
        )
    return line


@dataclass(frozen=True)
class Lines:
    """Whole lines of a text file; the first has the number `first`."""

    path: Path
    text: str
    first: int
    progress: float

    def numbered(self) -> Iterator[tuple[int, str]]:
        """The lines that are not empty, with their numbers."""
        return ((number, line) for number, line in enumerate(self.text.split("\n"), self.first) if line)

    def place(self, record: int) -> str:
        """The file and line of a record, given that each line that is not empty holds one."""
        return f"{self.path}, line {[number for number, _ in self.numbered()][record]}"


def read_lines(path: Path, skip: int) -> Iterator[Lines]:
    """A text file after its first `skip` lines, a few megabytes at a time."""
    with open_text(path) as file:
        size, first = max(path.stat().st_size, 1), skip + 1
        for _ in range(skip):
            read_line(path, file)
        while text := file.read(_CHUNK_CHARACTERS):
            text += read_line(path, file)
            yield Lines(path, text, first, file.buffer.tell() / size)
            first += text.count("\n")


def wrong_length(place: str, found: int, expected: int) -> InputError:
    """The error for a row with more or fewer values than there are headings."""
    return InputError(
        f"{place}: {found} values under {expected} headings. Complete or remove the line; numbers need a "
        "decimal point, and a missing value needs an empty cell or NaN."
    )
