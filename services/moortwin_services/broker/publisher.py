"""`moortwin publish`: records to the motion topic."""

import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from moortwin._util.arrays import Floats, Integers
from moortwin.errors import InputError
from moortwin.motion.readers import Block
from moortwin.motion.records import NANOSECONDS, NO_TIME, Records
from moortwin.site.live import Kafka
from moortwin_services.broker.clients import Broker, close_producer
from moortwin_services.broker.messages import encode

_MOST_UNCONFIRMED = 2000
_DELIVERY_TIMEOUT_S = 120
_STAMPS_TO_TRUST = 3
_LEAST_PAUSE_S = 0.01
_MOST_AT_ONCE = 4096


class _Pace:
    """When each of a floater's records is due: at the least of its time and those of the two before it.

    A bad stamp far ahead then holds nothing up, at the price of sending each record two steps early.
    """

    def __init__(self) -> None:
        self._recent = np.zeros(0, np.int64)
        self._reached = NO_TIME

    def due(self, times: Integers) -> Integers:
        """Rising times in ns on the file's axis; `NO_TIME` for at once."""
        is_known = times != NO_TIME
        known = np.concatenate([self._recent, times[is_known]])
        due = np.full(len(times), NO_TIME)
        if len(known) >= _STAMPS_TO_TRUST:
            least = np.lib.stride_tricks.sliding_window_view(known, _STAMPS_TO_TRUST).min(axis=1)
            due[np.flatnonzero(is_known)[-len(least) :]] = least
        due = np.maximum.accumulate(np.concatenate([[self._reached], due]))
        self._recent = known[1 - _STAMPS_TO_TRUST :]
        self._reached = due[-1]
        return due[1:]


class Publisher:
    """Sends records in order, up to `batch` of them in a message, at `speed` times real time or for 0 at once."""

    def __init__(self, settings: Kafka, speed: float, batch: int) -> None:
        broker = Broker(settings)
        self._broker = broker
        self._speed = speed
        self._batch = batch
        self._topic = broker.motion_topic().name
        self._producer = broker.producer(
            enable_idempotence=True, linger_ms=5, batch_size=2**18, delivery_timeout_ms=1000 * _DELIVERY_TIMEOUT_S
        )
        self._unconfirmed: deque[tuple[Any, int]] = deque()
        self.confirmed = 0
        """Records that the broker has."""

    def publish(self, blocks: Iterable[Block], first: int, shift: int, progress: Callable[[float], None]) -> None:
        """Send records that start at the time `first`, with `shift` ns added to every time."""
        paces = defaultdict[str, _Pace](_Pace)
        began = time.monotonic()
        try:
            for block in blocks:
                due = {name: self._due(paces[name], records, first) + began for name, records in block.records.items()}
                self._send_block({name: _shifted(records, shift) for name, records in block.records.items()}, due)
                progress(block.progress)
        except InputError:
            self._confirm(leaving=0)  # So that the user can be told just what went before the fault.
            raise
        self._confirm(leaving=0)

    def close(self) -> None:
        """Give up whatever has not been sent."""
        close_producer(self._producer)
        self._broker.close()

    def _due(self, pace: _Pace, records: Records, first: int) -> Floats:
        if not self._speed:
            return np.zeros(len(records))
        return np.asarray((np.maximum(pace.due(records.time), first) - first) / (NANOSECONDS * self._speed))

    def _send_block(self, block: dict[str, Records], due: dict[str, Floats]) -> None:
        sent = {name: 0 for name, records in block.items() if len(records)}
        while sent:
            if (pause := min(due[name][count] for name, count in sent.items()) - time.monotonic()) > 0:
                time.sleep(max(pause, _LEAST_PAUSE_S))
            for name, count in list(sent.items()):
                end = int(np.searchsorted(due[name], time.monotonic(), "right"))
                sent[name] = min(end, count + _MOST_AT_ONCE)
                if end > count:
                    self._send(name, encode(block[name][count : sent[name]]))
                if sent[name] == len(block[name]):
                    del sent[name]

    def _send(self, floater_id: str, texts: list[str]) -> None:
        for start in range(0, len(texts), self._batch):
            part = texts[start : start + self._batch]
            value = part[0] if len(part) == 1 else f"[{','.join(part)}]"
            with self._broker.outages():
                future = self._producer.send(self._topic, value.encode(), floater_id.encode())
            self._unconfirmed.append((future, len(part)))
            self._confirm(leaving=_MOST_UNCONFIRMED)

    def _confirm(self, leaving: int) -> None:
        """A failed send shows only in its own future."""
        with self._broker.outages():
            while self._unconfirmed and (len(self._unconfirmed) > leaving or self._unconfirmed[0][0].is_done):
                future, count = self._unconfirmed.popleft()
                future.get(2 * _DELIVERY_TIMEOUT_S)
                self.confirmed += count


def _shifted(records: Records, shift: int) -> Records:
    return replace(records, time=np.where(records.time == NO_TIME, NO_TIME, records.time + shift))
