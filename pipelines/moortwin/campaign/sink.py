"""Where results go as they are completed, in a replay and in the live worker alike."""

from typing import Protocol

from moortwin.results.block import Completed
from moortwin.twin.engine import Twin


class Sink(Protocol):
    """Somewhere that results go as they are completed."""

    snapshot_every_s: int

    def add(self, twin: Twin, completed: Completed) -> None:
        """Take what a twin has just completed."""

    def flush(self) -> None:
        """Return once all that was added is stored. State is saved only after this."""
