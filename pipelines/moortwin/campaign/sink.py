"""Where results go as they are completed, in a replay and in the live worker alike."""

from typing import Protocol

from moortwin.results.block import Completed
from moortwin.twin.engine import Twin


class Sink(Protocol):
    """Somewhere that results go as they are completed."""

    snapshot_every_s: int
    """How often it wants every link; 0 for never."""

    def add(self, twin: Twin, completed: Completed) -> None:
        """Take what a twin has just completed."""

    def flush(self) -> None:
        """Return once all that was added is stored. State is saved only after this."""


class Sinks:
    """Several sinks as one."""

    def __init__(self, *sinks: Sink) -> None:
        self._sinks = sinks
        self.snapshot_every_s = min((sink.snapshot_every_s for sink in sinks if sink.snapshot_every_s), default=0)

    def add(self, twin: Twin, completed: Completed) -> None:
        """Give it to each in turn."""
        for sink in self._sinks:
            sink.add(twin, completed)

    def flush(self) -> None:
        """Wait for each in turn."""
        for sink in self._sinks:
            sink.flush()
