"""What every sink that talks to a server has in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic, Self, TypeVar

from moortwin.results.block import Completed
from moortwin.twin.engine import Twin
from moortwin_services.sinks.outlet import Outlet

Item = TypeVar("Item")


class QueuedSink(ABC, Generic[Item]):
    """A `Sink` that turns results into items, which its outlet delivers in the background.

    For a replay it holds back while the outlet is full, and gives up after an outage of `patience_s`. With no
    `patience_s` it does neither: the worker stops reading while an outlet is full, and waits for as long as it takes.
    """

    snapshot_every_s = 0

    def __init__(self, outlet: Outlet[Item], patience_s: float | None) -> None:
        self.outlet = outlet
        self._patience_s = patience_s

    @abstractmethod
    def items(self, twin: Twin, completed: Completed) -> Sequence[Item]:
        """What to deliver. After a crash some are delivered again, which must do no harm."""

    def add(self, twin: Twin, completed: Completed) -> None:
        """Queue the items for what a twin has just completed."""
        while self._patience_s and self.outlet.is_full:
            self.outlet.require(self.outlet.delivered + 1, self._patience_s)
        self.outlet.put(self.items(twin, completed))

    def flush(self) -> None:
        """Wait until all is stored."""
        self.outlet.require(self.outlet.accepted, self._patience_s)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.outlet.close()
