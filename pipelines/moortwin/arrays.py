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
