"""Progress and notes on standard error, and tables on standard output."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress
from rich.table import Table

_WIDEST = 10_000


def printable(text: str) -> str:
    """Text from a user's file, with the characters that would steer a terminal written out."""
    return "".join(sign if sign.isprintable() or sign == "\n" else ascii(sign)[1:-1] for sign in text)


def note(text: str) -> None:
    """Tell the user something that is not the command's result."""
    print(f"note: {printable(text)}", file=sys.stderr)


@contextmanager
def progress_bar(task: str) -> Iterator[Callable[[float], None]]:
    """A bar to be told the share done. Where standard error is not a terminal, a line at each quarter."""
    console = Console(stderr=True)
    if console.is_terminal:
        with Progress(console=console, transient=True) as bar:
            handle = bar.add_task(task, total=1.0)
            yield lambda share: bar.update(handle, completed=share)
        return
    quarters_shown = 0

    def log(share: float) -> None:
        nonlocal quarters_shown
        if quarters_shown < int(4 * share) < 4:
            quarters_shown = int(4 * share)
            print(f"{task}: {share:.0%}", file=sys.stderr)

    yield log


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Aligned columns, never cut short, in which users' names stay plain text."""
    table = Table(box=None, pad_edge=False)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="right" if index else "left")
    for row in rows:
        table.add_row(*row)
    Console(markup=False, emoji=False, highlight=False, width=_WIDEST).print(table)
