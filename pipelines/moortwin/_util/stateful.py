"""How the parts of the engine hand over what they remember."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol, TypeVar

from numpy.typing import NDArray

State = dict[str, NDArray[Any]]
"""All that a stateful part remembers, as named arrays."""


def with_prefix(prefix: str, state: State) -> State:
    """The state of a part, named as its owner stores it."""
    return {f"{prefix}.{name}": array for name, array in state.items()}


def under_prefix(prefix: str, state: State) -> State:
    """The inverse of `with_prefix`: one part's arrays out of its owner's state."""
    start = f"{prefix}."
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
