"""The byte format of saved state.

    8 bytes    MOORTWIN
    4 bytes    format version, little-endian
    32 bytes   SHA-256 of the version and the payload
    payload    a NumPy .npz archive: `site` and any `position` are UTF-8 JSON, and all else is plain numbers.
               From format 4 it is compressed as a whole, in one Zstandard frame

Nothing is pickled, so opening a state file runs no code. Equal states give equal bytes.
`migration` knows how earlier formats differ.
"""

import hashlib
import io
import json
import struct
import zipfile
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from moortwin._util.stateful import State
from moortwin.errors import InputError

FORMAT_VERSION = 5
EARLIER_FORMAT = "format"
"""The key under which `decode` gives the version of state that has yet to be `migrated`."""
_FIRST_WITH_ZSTANDARD = 4
_MAGIC = b"MOORTWIN"
_HEADER = struct.Struct("<8s4s32s")


class DamagedStateError(InputError):
    """The bytes are not what was written, so an earlier copy should be tried."""


class Saved(NamedTuple):
    """State, with the description of the site that it belongs to."""

    site: dict[str, Any]
    state: State
    position: dict[str, Any] | None = None
    """Where in its stream of records a driver had got to. The engine does not read it."""


def encode(site: dict[str, Any], state: State, position: dict[str, Any] | None = None) -> bytes:
    """The bytes for the parts of a `Saved`."""
    texts = {
        name: np.frombuffer(json.dumps(content, sort_keys=True).encode(), np.uint8)
        for name, content in (("site", site), ("position", position))
        if content is not None
    }
    plain = io.BytesIO()
    with zipfile.ZipFile(plain, "w") as archive:
        for name, array in (texts | state).items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array, allow_pickle=False)
    version = FORMAT_VERSION.to_bytes(4, "little")
    payload: bytes = pa.Codec("zstd", 1).compress(plain.getbuffer(), asbytes=True)
    return _HEADER.pack(_MAGIC, version, hashlib.sha256(version + payload).digest()) + payload


def decode(data: bytes, source: str) -> Saved:
    """The inverse of `encode`; `source` names the bytes in errors."""
    if len(data) < _HEADER.size or not data.startswith(_MAGIC):
        raise DamagedStateError(f"{source}: this is not moortwin state. Restore it from a backup, or replay afresh.")
    _, version, checksum = _HEADER.unpack_from(data)
    payload = data[_HEADER.size :]
    if hashlib.sha256(version + payload).digest() != checksum:
        raise DamagedStateError(
            f"{source}: the state is damaged (wrong checksum). Restore it from a backup, or replay afresh."
        )
    if (number := int.from_bytes(version, "little")) > FORMAT_VERSION:
        raise InputError(
            f"{source}: the state has format {number}, and this moortwin reads formats up to {FORMAT_VERSION}. "
            "Upgrade moortwin."
        )
    if number >= _FIRST_WITH_ZSTANDARD:
        payload = pa.CompressedInputStream(pa.BufferReader(payload), "zstd").read()
    with np.load(io.BytesIO(payload), allow_pickle=False) as archive:
        state = {name: archive[name] for name in archive.files}
    if number < FORMAT_VERSION:
        state.setdefault(EARLIER_FORMAT, np.array([number]))
    position = json.loads(state.pop("position").tobytes()) if "position" in state else None
    return Saved(json.loads(state.pop("site").tobytes()), state, position)
