"""Names for the array types used throughout."""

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
