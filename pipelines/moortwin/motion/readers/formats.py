"""The table of motion file formats. A file is taken for the first whose test it passes."""

import re
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, NoReturn

from moortwin._util.files import open_input
from moortwin.errors import InputError
from moortwin.motion.columns.selection import NoMotionError
from moortwin.motion.readers.delimited import open_table
from moortwin.motion.readers.json_lines import is_json, open_json_lines
from moortwin.motion.readers.nmea import is_nmea, open_nmea
from moortwin.motion.readers.openfast import open_binary_output, open_text_output
from moortwin.motion.readers.parquet import open_parquet
from moortwin.motion.readers.source import MotionFile
from moortwin.motion.readers.text import GZIP_MARK, TextFile
from moortwin.motion.readers.workbook import open_workbook
from moortwin.site.sensors import Input

_BINARY_SUFFIXES = (".parquet", ".pq", ".outb", ".xlsx")
_OLD_OFFICE = "this is an old or encrypted Office file. Save it as xlsx or CSV, with no password."
_NOT_TEXT = (
    "this is not a text table: it has binary data. Give CSV, xlsx, Parquet, JSON Lines, NMEA, or OpenFAST output. "
    "Of archives only gzip is read; convert a logger's binary file to text first."
)


class UnknownFile:
    """A file whose format has yet to be told. It is decoded as text only if a test asks for that."""

    def __init__(self, path: Path, settings: Input) -> None:
        if path.exists() and not (path.is_file() or path.is_dir()):
            raise InputError(f"{path}: this is a pipe or a device, and cannot be read twice. Save it to a file first.")
        self.path = path
        self.settings = settings
        self.suffix = Path(path.name.lower().removesuffix(".gz")).suffix
        with open_input(path) as file:
            self.mark = file.read(4)

    @cached_property
    def text(self) -> TextFile:
        """Unpacked, if it is gzip."""
        return TextFile(self.path, self.settings.encoding)

    def refuse(self, why: str, error: type[InputError] = NoMotionError) -> NoReturn:
        """In a folder, a file that raises `NoMotionError` is passed over with a note."""
        raise error(f"{self.path}: {why}")


class MotionFormat(NamedTuple):
    """How to tell a format, and how to check its header and get ready to read it."""

    matches: Callable[[UnknownFile], bool]
    open: Callable[[UnknownFile], MotionFile]


def _has_binary_data(file: UnknownFile) -> bool:
    start = "".join(file.text.head)[:4096].replace("\t", " ")
    return "\0" in start and 50 * sum(not sign.isprintable() for sign in re.sub("\0{4,}", "\0", start)) > len(start)


FORMATS = {
    "old Office": MotionFormat(lambda file: file.mark == b"\xd0\xcf\x11\xe0", lambda file: file.refuse(_OLD_OFFICE)),
    "packed binary": MotionFormat(
        lambda file: file.mark.startswith(GZIP_MARK) and file.suffix in _BINARY_SUFFIXES,
        lambda file: file.refuse("only text is read from gzip. Unpack it first.", InputError),
    ),
    "Parquet": MotionFormat(
        lambda file: file.mark == b"PAR1" or file.suffix in (".parquet", ".pq"),
        lambda file: open_parquet(file.path, file.settings),
    ),
    "xlsx": MotionFormat(lambda file: file.mark == b"PK\x03\x04", lambda file: open_workbook(file.path, file.settings)),
    "OpenFAST binary": MotionFormat(lambda file: file.suffix == ".outb", lambda file: open_binary_output(file.path)),
    "NMEA": MotionFormat(lambda file: is_nmea(file.text), lambda file: open_nmea(file.text, file.settings)),
    "other binary": MotionFormat(_has_binary_data, lambda file: file.refuse(_NOT_TEXT)),
    "OpenFAST text": MotionFormat(lambda file: file.suffix == ".out", lambda file: open_text_output(file.text)),
    "JSON Lines": MotionFormat(lambda file: is_json(file.text), lambda file: open_json_lines(file.text, file.settings)),
    "CSV, TOA5 or Spotter": MotionFormat(lambda file: True, lambda file: open_table(file.text, file.settings)),
}
