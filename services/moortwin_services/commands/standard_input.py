"""Lines from standard input, as soon as they arrive."""

import sys
from collections.abc import Iterator

_MOST_AT_ONCE, _LONGEST_LINE = 2**16, 2**12


def arriving_lines() -> Iterator[list[str]]:
    """The whole lines that have come, each time that some do. Of noise with no line end, only the last is kept."""
    rest = ""
    while sys.stdin and (data := sys.stdin.buffer.read1(_MOST_AT_ONCE)):  # type: ignore[union-attr]
        *lines, rest = (rest[-_LONGEST_LINE:] + data.decode("latin-1")).replace("\r", "\n").split("\n")
        yield list(filter(None, lines)) or [""] * (len(rest) > _LONGEST_LINE)
    yield [rest]
