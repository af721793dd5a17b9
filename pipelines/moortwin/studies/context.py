"""What a study may ask of the command that runs it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from moortwin.workers import Case, Result, Workers

Progress = Callable[[str], AbstractContextManager[Callable[[float], None]]]
"""Opens a bar with a label. The bar is then told the share done."""


@contextmanager
def no_progress(_label: str) -> Iterator[Callable[[float], None]]:
    """Show nothing."""
    yield lambda _share: None


@dataclass(frozen=True)
class Context:
    """`source` is the study file, and `out` the folder for its results. `replay` holds a replay's saved state."""

    source: Path
    out: Path
    replay: Path | None = None
    progress: Progress = no_progress
    workers: Workers = field(default_factory=Workers)

    def path(self, name: str | Path) -> Path:
        """A file that the study file names. Relative names start from its folder."""
        return self.source.parent / name

    def sweep(self, label: str, function: Callable[[Case], Result], cases: Sequence[Case]) -> list[Result]:
        """The result of every case, in order.

        The cases may run in other processes or on other machines. So `function` must be pure and at the top of a
        module (or a `partial` of such), and it, the cases and the results must pickle.
        """
        with self.progress(label) as tell:
            return self.workers.sweep(function, cases, tell)
