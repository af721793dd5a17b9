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
State = dict[str, NDArray[Any]]
"""All that a stateful part remembers, as named arrays."""


def with_prefix(prefix: str, state: State) -> State:
    """The state of a part, named as its owner stores it."""
    return {f"{prefix}.{name}": array for name, array in state.items()}


def under_prefix(prefix: str, state: State) -> State:
    """The inverse of `with_prefix`: one part's arrays out of its owner's state."""
    start = f"{prefix}."
    return {name.removeprefix(start): array for name, array in state.items() if name.startswith(start)}
