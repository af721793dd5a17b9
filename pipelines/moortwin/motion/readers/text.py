"""Text files of any size, encoding and line ends, packed with gzip or not."""

import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import BinaryIO, Protocol, TextIO

from moortwin._util.decoding import describe_encoding, likely_encoding
from moortwin._util.files import open_input
from moortwin.errors import InputError
from moortwin.motion.columns.selection import NoMotionError

LONGEST_LINE = 2**20
HEAD_LINES = 300
"""How far into a file its headings, and the first rows under them, are looked for."""
GZIP_MARK = b"\x1f\x8b"
_CHUNK_CHARACTERS = 2**22
_SAMPLE_BYTES = 2**18


@dataclass(frozen=True)
class Lines:
    """Whole lines of a text; the first has the number `first`. Only a text's last line can lack its end."""

    where: str
    """What goes before a line's number in a message."""
    text: str
    first: int
    progress: float

    def numbered(self) -> Iterator[tuple[int, str]]:
        """The lines that are not empty, with their numbers."""
        return ((number, line) for number, line in enumerate(self.text.split("\n"), self.first) if line)

    def place(self, record: int) -> str:
        """The file and line of a record, given that each line that is not empty holds one."""
        return f"{self.where} {next(islice(self.numbered(), record, None))[0]}"


class Text(Protocol):
    """Lines that can be gone through more than once."""

    path: Path
    where: str
    head: list[str]
    """The first lines, without their ends."""
    details: tuple[str, ...]

    def lines(self, skip: int) -> Iterator[Lines]:
        """All after the first `skip`, a few megabytes at a time."""


class TextFile:
    """A `Text` on disk. Unless it is given, the encoding is told from the first bytes."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path = path
        self.where = f"{path}, line"
        with self._unpacked() as (file, packed):
            start = file.read(_SAMPLE_BYTES)
            self._encoding = likely_encoding(start)
            if encoding and not start.startswith(b"\xef\xbb\xbf") and self._encoding not in ("utf-16", "utf-32"):
                self._encoding = encoding
            self.details: tuple[str, ...] = ("gzip",) * (file is not packed) + (describe_encoding(self._encoding),)
        self.head: list[str] = []
        with self._opened() as (text, _):
            room = _CHUNK_CHARACTERS
            while len(self.head) < HEAD_LINES and room > 0 and (line := self._rest_of_line(text, len(self.head) + 1)):
                self.head.append(line.rstrip("\n\0\x1a"))
                room -= len(line)

    def lines(self, skip: int) -> Iterator[Lines]:
        """See `Text`. The zeros with which a power cut can leave a file padded are dropped."""
        with self._opened() as (file, packed):
            size = max(self.path.stat().st_size, 1)
            first = skip + 1
            for number in range(skip):
                self._rest_of_line(file, number + 1)
            while text := file.read(_CHUNK_CHARACTERS):
                count = text.count("\n")
                rest = self._rest_of_line(file, first + count, len(text) - text.rfind("\n") - 1)
                yield Lines(self.where, (text + rest).rstrip("\0\x1a"), first, packed.tell() / size)
                first += count + 1

    def _rest_of_line(self, file: TextIO, number: int, read: int = 0) -> str:
        line = file.readline(LONGEST_LINE)
        if read + len(line) >= LONGEST_LINE:
            raise (InputError if number > 1 else NoMotionError)(
                f"{self.where} {number}: this is not a text table: the line has over {LONGEST_LINE:,} characters. "
                "Give one record to a line."
            )
        return line

    @contextmanager
    def _opened(self) -> Iterator[tuple[TextIO, BinaryIO]]:
        with self._unpacked() as (file, packed):
            try:
                yield io.TextIOWrapper(file, self._encoding, errors="replace"), packed
            except UnicodeError as error:
                raise InputError(f"{self.path}: not {self._encoding} text ({error}). Check input.encoding.") from None

    @contextmanager
    def _unpacked(self) -> Iterator[tuple[BinaryIO, BinaryIO]]:
        """The content, and the file itself."""
        with open_input(self.path) as file:
            is_packed = file.read(2) == GZIP_MARK
            file.seek(0)
            try:
                yield (gzip.GzipFile(fileobj=file) if is_packed else file), file  # type: ignore[misc]
            except (gzip.BadGzipFile, EOFError, zlib.error) as error:
                raise InputError(f"{self.path}: not a whole gzip file ({error}). Copy or pack it again.") from None


def wrong_length(place: str, found: int, expected: int) -> InputError:
    """The error for a row with more or fewer values than there are headings."""
    return InputError(
        f"{place}: {found} values under {expected} headings. Complete or remove the line. A missing value needs an "
        "empty cell or NaN, and decimal commas need semicolons or tabs between the values."
    )
