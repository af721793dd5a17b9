"""Delivery in the background, in order and at least once."""

import logging
import random
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from itertools import islice
from typing import Generic, TypeVar

from moortwin.errors import OutageError

Item = TypeVar("Item")

_MOST_BYTES = 64 * 2**20
_FIRST_PAUSE_S = 0.25
_LONGEST_PAUSE_S = 10.0
_log = logging.getLogger(__name__)


class Outlet(Generic[Item]):
    """A queue, and a thread that hands it to `deliver` up to `batch` items at a time.

    After an `OutageError` the same items are tried again, with growing pauses, for as long as it takes. Nothing
    is dropped: the caller bounds memory by putting in no more while the outlet `is_full`.
    """

    def __init__(
        self,
        name: str,
        deliver: Callable[[list[Item]], None],
        batch: int,
        size: Callable[[Item], int],
        linger_s: float = 0.0,
    ) -> None:
        """A batch that is not full waits `linger_s` for more."""
        self._linger_s = linger_s
        self.name = name
        self._deliver = deliver
        self._batch = batch
        self._size = size
        self._items: deque[Item] = deque()
        self._changed = threading.Condition()
        self._is_closed = False
        self._bytes = 0
        self._crash: BaseException | None = None
        self.accepted = self.delivered = 0
        """Items so far. One has been delivered once `delivered` reaches what `accepted` was after its `put`."""
        self.problem: tuple[float, str] | None = None
        """While deliveries fail: since when on the monotonic clock, and why."""
        threading.Thread(target=self._run, name=f"moortwin-{name}", daemon=True).start()

    @property
    def backlog(self) -> int:
        """The number of items that wait."""
        return len(self._items)

    @property
    def is_full(self) -> bool:
        """Whether the caller should stop making items."""
        return self._bytes >= _MOST_BYTES

    def put(self, items: Sequence[Item]) -> None:
        """Queue items. Never blocks."""
        if items:
            with self._changed:
                self._items.extend(items)
                self.accepted += len(items)
                self._bytes += sum(map(self._size, items))
                if len(self._items) == len(items) or len(self._items) >= self._batch:
                    self._changed.notify_all()

    def wait(self, count: int, timeout: float | None = None) -> bool:
        """Wait until `count` items have been delivered, and say whether they have."""
        with self._changed:
            self._changed.wait_for(lambda: self.delivered >= count or self._is_closed, timeout)
        self.check()
        return self.delivered >= count

    def require(self, count: int, patience_s: float | None = None) -> None:
        """As `wait`, but raises `OutageError` if the outlet is closed, or has failed for longer than `patience_s`."""
        while not self.wait(count, timeout=0.5):
            if self._is_closed:
                raise OutageError(f"Output to {self.name} was stopped.")
            if patience_s and (problem := self.problem) and time.monotonic() - problem[0] > patience_s:
                raise OutageError(f"{problem[1]} When it is back, run again with --resume: no point will be missing.")

    def check(self) -> None:
        """Raise what ended the thread, if anything did."""
        if self._crash:
            raise self._crash

    def close(self) -> None:
        """Start no more deliveries."""
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()

    def _run(self) -> None:
        pause = _FIRST_PAUSE_S
        while batch := self._next_batch():
            try:
                self._deliver(batch)
            except OutageError as error:
                self._note(str(error))
                with self._changed:
                    self._changed.wait_for(lambda: self._is_closed, pause * random.uniform(0.5, 1))
                pause = min(2 * pause, _LONGEST_PAUSE_S)
            except BaseException as error:
                self._crash = error
                self.close()
            else:
                pause = _FIRST_PAUSE_S
                self._remove(batch)

    def _next_batch(self) -> list[Item]:
        with self._changed:
            self._changed.wait_for(lambda: self._items or self._is_closed)
            self._changed.wait_for(lambda: len(self._items) >= self._batch or self._is_closed, self._linger_s)
            return [] if self._is_closed else list(islice(self._items, self._batch))

    def _note(self, reason: str) -> None:
        if not self.problem and not self._is_closed:
            _log.warning("%s Trying again; nothing is dropped.", reason)
        self.problem = (self.problem[0] if self.problem else time.monotonic(), reason)

    def _remove(self, batch: list[Item]) -> None:
        if self.problem:
            _log.info("Output to %s works again, after %.0f s.", self.name, time.monotonic() - self.problem[0])
        with self._changed:
            for _ in batch:
                self._bytes -= self._size(self._items.popleft())
            self.delivered += len(batch)
            self.problem = None
            self._changed.notify_all()
