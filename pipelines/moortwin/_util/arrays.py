"""Names for the array types used throughout."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Codes = NDArray[np.int8]
Flags = NDArray[np.bool_]
Table = NDArray[Any]
"""A structured array: the form in which compiled code takes rows with named fields."""
Row = Any
"""One row of a `Table`. Writing to a field writes to the table."""

_CACHE_LINE = 64


def aligned_copy(array: NDArray[Any], past_bytes: int = 0) -> NDArray[Any]:
    """A copy in which a cache line starts so many bytes in, so that no vector from there straddles two."""
    room = np.empty(array.nbytes + _CACHE_LINE, np.uint8)
    start = -(room.ctypes.data + past_bytes) % _CACHE_LINE
    copy = room[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy


@cache
def unknown_rows(kind: np.dtype[np.void]) -> Table:
    """One row in which whole numbers are 0 and all others NaN. It is shared, so copy or repeat it."""
    return np.array([tuple(np.nan if kind[name].kind == "f" else 0 for name in kind.names or ())], kind)


def with_more_fields(old: Table, fresh: Table) -> Table:
    """A fresh table with the values of an old one that had fewer fields, or shorter ones."""
    table = fresh.copy()
    for field in old.dtype.names or ():
        table[field].flat[: old[field].size] = old[field].flat
    return table
