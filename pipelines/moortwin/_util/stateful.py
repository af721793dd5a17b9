"""How the parts of the engine hand over what they remember."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

State = dict[str, NDArray[Any]]
"""All that a stateful part remembers, as named arrays."""


def with_prefix(prefix: str, state: State) -> State:
    """The state of a part, named as its owner stores it."""
    return {f"{prefix}.{name}": array for name, array in state.items()} if prefix else state


def under_prefix(prefix: str, state: State) -> State:
    """The inverse of `with_prefix`: one part's arrays out of its owner's state."""
    start = f"{prefix}." if prefix else ""
    return {name.removeprefix(start): array for name, array in state.items() if name.startswith(start)}


Arrays = TypeVar("Arrays", bound=NamedTuple)


def arrays_of(arrays: NamedTuple) -> State:
    """Copies of a named tuple's arrays."""
    return {name: array.copy() for name, array in arrays._asdict().items()}


def from_arrays(kind: type[Arrays], state: State) -> Arrays:
    """The inverse of `arrays_of`."""
    return kind._make(state[name].copy() for name in kind._fields)


class Stateful(Protocol):
    """A part whose memory can be taken out and put back."""

    def state(self) -> State:
        """A copy of all that the part remembers."""

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""


def state_of(parts: Mapping[str, Stateful]) -> State:
    """The states of named parts as one."""
    return {key: array for name, part in parts.items() for key, array in with_prefix(name, part.state()).items()}


def restore_parts(parts: Mapping[str, Stateful], state: State) -> None:
    """The inverse of `state_of`."""
    for name, part in parts.items():
        part.restore(under_prefix(name, state))


class SavedAttributes:
    """Makes a class `Stateful`, from a list of the attributes that hold its memory."""

    saved_as: ClassVar[Mapping[str, str]]
    """The stored key of each attribute, which never changes.

    An attribute is an array, a `Stateful` part, None, or a list of parts, whose keys then end in their numbers.
    """

    def state(self) -> State:
        """A copy of all that the attributes hold."""
        state: State = {}
        for _, key, value in self._saved():
            state |= {key: value.copy()} if isinstance(value, np.ndarray) else with_prefix(key, value.state())
        return state

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        for attribute, key, value in self._saved():
            if isinstance(value, np.ndarray):
                setattr(self, attribute, state[key].astype(value.dtype))
            else:
                value.restore(under_prefix(key, state))

    def _saved(self) -> Iterator[tuple[str, str, Any]]:
        for attribute, key in self.saved_as.items():
            if isinstance(value := getattr(self, attribute), list):
                yield from ((attribute, f"{key}{number}", part) for number, part in enumerate(value))
            elif value is not None:
                yield attribute, key, value
