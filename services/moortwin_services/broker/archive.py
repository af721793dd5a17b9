"""The checkpoint topic: a few generations of each named blob, and the partition that each floater lives on.

The topic is compacted, and holds these keys:

    chunk/NAME/SLOT/N               a piece of a blob, small enough for the broker
    index/NAME/SLOT                 an `_Entry`: where the pieces are. It is written after them, to partition 0
    home/TOPIC_ID/PARTITION/FLOATER a `Home`, also on partition 0

A blob replaces the oldest of three slots, so a crash half way through leaves two whole ones. Finding the
newest takes only the small partition 0, however much waits to be compacted on the others.
"""

import hashlib
import logging
import threading
import time
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from kafka import KafkaProducer, TopicPartition, errors
from kafka.consumer.fetcher import ConsumerRecord
from pydantic import BaseModel

from moortwin.errors import InputError
from moortwin_services.broker.clients import TIMEOUT_S, Broker

_SLOTS = 3
_PARTITIONS = 4
_LARGEST_CHUNK, _SMALLEST_CHUNK = 2**19, 2**12
_TOPIC_CONFIGS = {
    "cleanup.policy": "compact",
    "segment.bytes": str(2**27),  # The segment being written is never compacted, so it is kept small and young.
    "segment.ms": str(3_600_000),
    "min.compaction.lag.ms": str(60_000),
}
_log = logging.getLogger(__name__)


class _Entry(BaseModel):
    progress: int
    sha256: str
    partition: int
    offsets: list[int]


class Home(BaseModel):
    """Where a floater's messages are on one motion topic, and from which offset."""

    partition: int
    offset: int
    continues: bool
    """Whether its history began before that, in a replay or on another topic."""


class Generation(NamedTuple):
    """One saved copy of a blob. The greater of two has more progress, or else was written later."""

    progress: int
    written_at: int
    slot: int
    entry: _Entry | None
    """None if it is known to be damaged."""


class Archive:
    """One group's checkpoint topic. Its methods may be called from any thread, and raise `OutageError`."""

    def __init__(self, broker: Broker, producer: KafkaProducer | None = None) -> None:
        """Without a producer it only reads, and does not create the topic."""
        name = broker.settings.checkpoints
        self._topic = broker.topic(name, _PARTITIONS if producer else None, _TOPIC_CONFIGS)
        if producer and (policy := broker.cleanup_policy(name)) not in ("compact", None):
            raise InputError(
                f"The topic '{name}' has cleanup.policy={policy}, so its checkpoints would expire. "
                "Set cleanup.policy=compact on it."
            )
        self._broker, self._chunk_size, self._lock = broker, _LARGEST_CHUNK, threading.RLock()
        self._producer: KafkaProducer = producer
        self._reader = broker.consumer(auto_offset_reset="earliest", fetch_max_wait_ms=20)
        self._slots: dict[str, dict[int, Generation]] = defaultdict(dict)
        self._homes: dict[tuple[str, str], Home] = {}
        self._read_to = 0

    def refresh(self) -> None:
        """Learn what any worker has written since the last call."""
        with self._lock, self._broker.outages():
            for message in self._read(0, self._read_to, None):
                self._learn(message)
                self._read_to = message.offset + 1

    def generations(self, name: str) -> list[Generation]:
        """Those of a blob as of the last `refresh`, the newest first."""
        return sorted(self._slots[name].copy().values(), reverse=True)

    def load(self, name: str, generation: Generation) -> bytes | None:
        """A generation's bytes, or None if they are damaged; its slot is then the next to be reused."""
        if not (entry := generation.entry):
            return None
        with self._lock, self._broker.outages():
            chunks = self._read(entry.partition, min(entry.offsets), max(entry.offsets) + 1)
            found = {chunk.offset: chunk.value or b"" for chunk in chunks if chunk.offset in entry.offsets}
            data = b"".join(found.get(offset, b"") for offset in entry.offsets)
            if hashlib.sha256(data).hexdigest() == entry.sha256:
                return data
            self._slots[name][generation.slot] = generation._replace(entry=None)
            return None

    def save(self, name: str, data: bytes, progress: int = 0) -> None:
        """Add a generation. `progress` must grow with the blob's history, if it is given at all."""
        with self._lock:
            sound = [generation.slot for generation in self.generations(name) if generation.entry]
            slot = next((slot for slot in range(_SLOTS) if slot not in sound), None)
        slot = sound[-1] if slot is None else slot
        others = self._topic.partitions - 1
        partition = 1 + zlib.crc32(name.encode()) % others if others else 0
        with self._broker.outages():
            offsets = self._send_chunks(f"chunk/{name}/{slot}", data, partition)
            digest = hashlib.sha256(data).hexdigest()
            entry = _Entry(progress=progress, sha256=digest, partition=partition, offsets=offsets)
            written_at = self._send(f"index/{name}/{slot}", entry)
        with self._lock:
            self._slots[name][slot] = Generation(progress, written_at, slot, entry)

    def home(self, topic_id: str, floater_id: str) -> Home | None:
        """A floater's home as of the last `refresh`."""
        return self._homes.get((topic_id, floater_id))

    def claim(self, topic_id: str, floater_id: str, home: Home) -> Home:
        """Propose a home, and return the one that holds: the first that any worker proposed."""
        with self._broker.outages():
            self._send(f"home/{topic_id}/{home.partition}/{floater_id}", home)
        self.refresh()
        return self._homes[topic_id, floater_id]

    def close(self) -> None:
        """Close the reader. The producer is the caller's."""
        self._reader.close(timeout_ms=1000)

    def _learn(self, message: ConsumerRecord) -> None:
        kind, _, rest = (message.key or b"").decode(errors="replace").partition("/")
        name, _, last = rest.rpartition("/")
        if kind == "index" and last.isdecimal():
            try:
                entry = _Entry.model_validate_json(message.value or b"")
                self._slots[name][int(last)] = Generation(entry.progress, message.offset, int(last), entry)
            except ValueError:  # What it stood for may have been the newest, so it must be tried and reported.
                self._slots[name][int(last)] = Generation(2**63, message.offset, int(last), None)
        elif kind == "home":
            with suppress(ValueError):  # The floater is claimed again at its next message.
                self._homes.setdefault((name.partition("/")[0], last), Home.model_validate_json(message.value or b""))

    def _send(self, key: str, value: BaseModel) -> int:
        future = self._producer.send(self._topic.name, value.model_dump_json().encode(), key.encode(), partition=0)
        return int(future.get(TIMEOUT_S).offset)

    def _send_chunks(self, key: str, data: bytes, partition: int) -> list[int]:
        while True:
            chunks = (data[start : start + self._chunk_size] for start in range(0, len(data), self._chunk_size))
            try:
                return [
                    self._producer.send(self._topic.name, chunk, f"{key}/{number}".encode(), partition=partition)
                    .get(TIMEOUT_S)
                    .offset
                    for number, chunk in enumerate(chunks)
                ]
            except errors.MessageSizeTooLargeError:
                if self._chunk_size <= _SMALLEST_CHUNK:
                    raise
                self._chunk_size //= 2
                _log.info("The broker refuses large messages. Checkpoints now go in pieces of %d.", self._chunk_size)

    def _read(self, number: int, first: int, end: int | None) -> Iterator[ConsumerRecord]:
        """The messages of a partition from one offset up to another, or to its end."""
        partition, reader = TopicPartition(self._topic.name, number), self._reader
        last = reader.end_offsets([partition], 1000 * TIMEOUT_S)[partition]
        end = last if end is None else min(end, last)
        if first >= end:
            return
        reader.assign([partition])
        reader.seek(partition, first)
        deadline = time.monotonic() + TIMEOUT_S
        while (reader.position(partition, 1000 * TIMEOUT_S) or 0) < end:
            if messages := reader.poll(timeout_ms=200).get(partition):
                yield from messages
                deadline = time.monotonic() + TIMEOUT_S
            elif time.monotonic() > deadline:
                raise errors.KafkaTimeoutError(f"no answer from partition {number} of {self._topic.name}")
