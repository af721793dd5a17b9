"""Which replay may write to a state folder.

A Dask worker goes on with its share after the command is interrupted, and a user may start one replay over another.
Either would mix two campaigns, so each replay leaves a token in the folder, and only its holders write there.
"""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from moortwin._util.files import make_folder, write_file
from moortwin.errors import InputError

_TOKEN_FILE = ".replaying"


class Claim(NamedTuple):
    """One replay's right to a state folder."""

    folder: Path
    token: bytes

    @property
    def is_held(self) -> bool:
        """Whether the replay has neither ended nor been displaced."""
        try:
            return (self.folder / _TOKEN_FILE).read_bytes() == self.token
        except FileNotFoundError:
            return False

    def check(self) -> None:
        """Must come just before each write."""
        if not self.is_held:
            raise InputError(f"{self.folder}: another replay has taken this folder over. Give each its own --out.")


def revoke(folder: Path) -> None:
    """Stop whatever still writes to a folder."""
    if folder.is_dir():
        (folder / _TOKEN_FILE).unlink(missing_ok=True)


@contextmanager
def claimed(folder: Path) -> Iterator[Claim]:
    """Make a folder, and hold it until the end of the block or until another replay takes it."""
    make_folder(folder)
    claim = Claim(folder.resolve(), secrets.token_hex(16).encode())
    write_file(folder / _TOKEN_FILE, claim.token)
    try:
        yield claim
    finally:
        if claim.is_held:
            revoke(folder)
