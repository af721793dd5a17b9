"""Lists in sentences."""

from collections.abc import Sequence

_MOST_NAMED = 8


def listed(noun: str, names: Sequence[str]) -> str:
    """Such as "line a/1" or "lines a/1, a/2 and a/3"."""
    if len(names) == 1:
        return f"{noun} {names[0]}"
    shown = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1:,} more"] if len(names) > _MOST_NAMED else names
    return f"{noun}s {', '.join(shown[:-1])} and {shown[-1]}"
