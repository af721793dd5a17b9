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


def aligned_copy(array: Floats, at: int) -> Floats:
    """A copy of a row whose element `at` starts a cache line, so that no vector store from there straddles two."""
    room = np.empty(len(array) + _CACHE_LINE // array.itemsize)
    start = (-room.ctypes.data // array.itemsize - at) % (_CACHE_LINE // array.itemsize)
    copy = room[start : start + len(array)]
    copy[:] = array
    return copy
