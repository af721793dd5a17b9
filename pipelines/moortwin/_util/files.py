"""Reading users' text and writing files safely."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from moortwin._util.decoding import likely_encoding
from moortwin.errors import InputError

_LARGEST_TEXT_BYTES = 16 * 2**20


def open_input(path: Path) -> BinaryIO:
    """Open a user's file for reading, or say why that is not possible."""
    try:
        return path.open("rb")
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the path.") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder. Name the file or files in it.") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path and its permissions.") from None


def read_bytes(path: Path) -> bytes:
    """A whole file, with the errors of `open_input`."""
    with open_input(path) as file:
        return file.read()


def read_text(path: Path, expected: str, *, exact: bool) -> str:
    """A small text file in any of the usual encodings, with plain line ends.

    `expected` names the kind of file for messages. Text that makes no sense in the likeliest encoding is an error
    if `exact`, unless it is in a `#` remark. It is otherwise kept, which suits formats that hold such text only in
    titles and unit rows.
    """
    with open_input(path) as file:
        data = file.read(_LARGEST_TEXT_BYTES + 1)
    encoding = likely_encoding(data)
    text = data.decode(encoding, errors="replace").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if len(data) > _LARGEST_TEXT_BYTES or "\0" in text:
        raise InputError(
            f"{path}: this is not {expected}: it is binary, or over 16 MB. Check the order of the arguments."
        )
    # Any bytes decode as cp1252, but another alphabet then shows as runs of accents.
    garbled = "\ufffd|[^\x00-\x7f]{3}" if encoding == "cp1252" else "\ufffd"
    if exact and (found := re.search(f"^[^#\n]*({garbled})", text, re.MULTILINE)):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"{path}, line {line}: the text is not UTF-8. Save the file as UTF-8.")
    return text


def make_folder(path: Path) -> None:
    """Make sure that an output folder exists and can be written to."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot make this folder ({error.strerror}). Choose another place for the output."
        ) from None
    if not os.access(path, os.W_OK):
        raise InputError(f"{path}: no permission to write here. Choose another place for the output.")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write a file so that a reader, or a crash, finds the old content or the new but never a part."""
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Give a file name.")
    make_folder(path.parent)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    if os.name == "posix":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def write_file(path: Path, content: str | bytes) -> None:
    """Replace a file whole; text is written as UTF-8."""
    with replacing(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)
