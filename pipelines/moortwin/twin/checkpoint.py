"""The byte format of saved state.

    8 bytes    MOORTWIN
    4 bytes    format version, little-endian
    32 bytes   SHA-256 of the version and the payload
    payload    a NumPy .npz archive: `site` is UTF-8 JSON, and all else is plain numbers

Nothing is pickled, so opening a state file runs no code. Equal states give equal bytes.
"""

import hashlib
import io
import json
import struct
import zipfile
from typing import Any

import numpy as np

from moortwin.errors import InputError
from moortwin.stateful import State

FORMAT_VERSION = 1
_MAGIC = b"MOORTWIN"
_HEADER = struct.Struct("<8s4s32s")


def encode(site: dict[str, Any], state: State) -> bytes:
    """State, with the description of the site that it belongs to."""
    description = np.frombuffer(json.dumps(site, sort_keys=True).encode(), np.uint8)
    payload = io.BytesIO()
    with zipfile.ZipFile(payload, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in ({"site": description} | state).items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array, allow_pickle=False)
    version = FORMAT_VERSION.to_bytes(4, "little")
    checksum = hashlib.sha256(version + payload.getvalue()).digest()
    return _HEADER.pack(_MAGIC, version, checksum) + payload.getvalue()


def decode(data: bytes, source: str) -> tuple[dict[str, Any], State]:
    """The inverse of `encode`; `source` names the bytes in errors."""
    if len(data) < _HEADER.size or not data.startswith(_MAGIC):
        raise InputError(f"{source}: this is not moortwin state. Restore it from a backup, or replay afresh.")
    _, version, checksum = _HEADER.unpack_from(data)
    payload = data[_HEADER.size :]
    if hashlib.sha256(version + payload).digest() != checksum:
        raise InputError(
            f"{source}: the state is damaged (wrong checksum). Restore it from a backup, or replay afresh."
        )
    if (number := int.from_bytes(version, "little")) != FORMAT_VERSION:
        raise InputError(
            f"{source}: the state has format {number}, and this moortwin reads format {FORMAT_VERSION}. "
            "Upgrade moortwin."
        )
    with np.load(io.BytesIO(payload), allow_pickle=False) as archive:
        state = {name: archive[name] for name in archive.files}
    return json.loads(state.pop("site").tobytes()), state
