"""The checkpoint topic: a few generations of each named blob, and the partition that each floater lives on.

The topic is compacted, and holds these keys:

    chunk/NAME/SLOT/N               a piece of a blob, small enough for the broker
    index/NAME/SLOT                 an `_Entry`: where the pieces are. It is written after them, to partition 0
    home/TOPIC_ID/PARTITION/FLOATER a `Home`, also on partition 0

A blob replaces the least advanced of three slots, so a crash half way through leaves two whole ones. Finding the
newest takes only the small partition 0, however much waits to be compacted on the others.
"""

import hashlib
import logging
import threading
import zlib
from collections import defaultdict
from contextlib import suppress
from typing import NamedTuple

from kafka import KafkaProducer, errors
from kafka.consumer.fetcher import ConsumerRecord
from pydantic import BaseModel

from moortwin.errors import InputError
from moortwin_services.broker.clients import TIMEOUT_S, Broker
from moortwin_services.broker.reader import Reader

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

    def __init__(self, broker: Broker, reader: Reader, producer: KafkaProducer | None = None) -> None:
        """Without a producer it only reads, and does not create the topic."""
        name = broker.settings.checkpoints
        self._topic = broker.topic(name, _PARTITIONS if producer else None, _TOPIC_CONFIGS)
        if producer and (policy := broker.cleanup_policy(name)) not in ("compact", None):
            raise InputError(
                f"The topic '{name}' has cleanup.policy={policy}, so its checkpoints would expire. "
                "Set cleanup.policy=compact on it."
            )
        self._broker = broker
        self._chunk_size = _LARGEST_CHUNK
        self._lock = threading.Lock()
        self._producer: KafkaProducer = producer
        self._reader = reader
        self._slots: dict[str, dict[int, Generation]] = defaultdict(dict)
        self._homes: dict[tuple[str, str], Home] = {}
        self._read_to = 0

    def refresh(self) -> None:
        """Learn what any worker has written since the last call."""
        with self._lock:
            if (end := self._reader.end(self._topic.name, 0)) < self._read_to:
                raise self._replaced()
            for message in self._reader.read(self._topic.name, 0, self._read_to, end) if end > self._read_to else ():
                self._learn(message)
            self._read_to = end

    def names(self, prefix: str) -> list[str]:
        """The blobs whose names start so, the last written first."""
        with self._lock:
            named = {name: slots for name, slots in self._slots.items() if slots and name.startswith(prefix)}
            return sorted(named, key=lambda name: max(one.written_at for one in named[name].values()), reverse=True)

    def generations(self, name: str) -> list[Generation]:
        """Those of a blob as of the last `refresh`, the newest first."""
        return sorted(self._slots[name].copy().values(), reverse=True)

    def load(self, name: str, generation: Generation) -> bytes | None:
        """A generation's bytes, or None if they are damaged; its slot is then the next to be reused."""
        if not (entry := generation.entry):
            return None
        chunks = self._reader.read(self._topic.name, entry.partition, min(entry.offsets), max(entry.offsets) + 1)
        found = {chunk.offset: chunk.value or b"" for chunk in chunks}
        data = b"".join(found.get(offset, b"") for offset in entry.offsets)
        if hashlib.sha256(data).hexdigest() == entry.sha256:
            return data
        with self._lock:
            self._slots[name][generation.slot] = generation._replace(entry=None)
        return None

    def has(self, name: str, data: bytes) -> bool:
        """Whether these very bytes have been saved, as of the last `refresh`."""
        digest = hashlib.sha256(data).hexdigest()
        return any(generation.entry and generation.entry.sha256 == digest for generation in self.generations(name))

    def save(self, name: str, data: bytes, progress: int) -> bool:
        """Add a generation, unless there is one with more progress: a worker that has been replaced is behind."""
        self.refresh()
        valid = [generation for generation in self.generations(name) if generation.entry]
        if valid and valid[0].progress > progress:
            return False
        used = [generation.slot for generation in valid]
        slot = next((slot for slot in range(_SLOTS) if slot not in used), used[-1] if used else 0)
        others = self._topic.partitions - 1
        partition = 1 + zlib.crc32(name.encode()) % others if others else 0
        with self._broker.outages():
            offsets = self._send_chunks(f"chunk/{name}/{slot}", data, partition)
            digest = hashlib.sha256(data).hexdigest()
            entry = _Entry(progress=progress, sha256=digest, partition=partition, offsets=offsets)
            self._send(f"index/{name}/{slot}", entry.model_dump_json().encode())
        return True

    def home(self, topic_id: str, floater_id: str) -> Home | None:
        """A floater's home as of the last `refresh`."""
        return self._homes.get((topic_id, floater_id))

    def claim(self, topic_id: str, floater_id: str, home: Home) -> Home:
        """Propose a home, and return the one that holds: the first that any worker proposed."""
        with self._broker.outages():
            self._send(f"home/{topic_id}/{home.partition}/{floater_id}", home.model_dump_json().encode())
        self.refresh()
        if not (settled := self.home(topic_id, floater_id)):
            raise self._replaced()
        return settled

    def _replaced(self) -> InputError:
        return InputError(
            f"The topic '{self._topic.name}' has lost checkpoints, or been made anew. Start the worker again with "
            "its state folder as it is."
        )

    def _learn(self, message: ConsumerRecord) -> None:
        kind, _, rest = (message.key or b"").decode(errors="replace").partition("/")
        name, _, last = rest.rpartition("/")
        if kind == "index" and last.isdecimal():
            try:
                entry = _Entry.model_validate_json(message.value or b"")
                self._slots[name][int(last)] = Generation(entry.progress, message.offset, int(last), entry)
            except ValueError:  # What it stood for may have been the newest, so it must be tried and reported.
                self._slots[name][int(last)] = Generation(2**128, message.offset, int(last), None)
        elif kind == "home":
            with suppress(ValueError):  # The floater is claimed again at its next message.
                self._homes.setdefault((name.partition("/")[0], last), Home.model_validate_json(message.value or b""))

    def _send(self, key: str, value: bytes, partition: int = 0) -> int:
        """Returns the message's offset, once the broker has it."""
        future = self._producer.send(self._topic.name, value, key.encode(), partition=partition)
        return int(future.get(TIMEOUT_S).offset)

    def _send_chunks(self, key: str, data: bytes, partition: int) -> list[int]:
        while True:
            chunks = (data[start : start + self._chunk_size] for start in range(0, len(data), self._chunk_size))
            try:
                return [self._send(f"{key}/{number}", chunk, partition) for number, chunk in enumerate(chunks)]
            except errors.MessageSizeTooLargeError:
                if self._chunk_size <= _SMALLEST_CHUNK:
                    raise
                self._chunk_size //= 2
                _log.info("The broker refuses large messages. Checkpoints now go in pieces of %d.", self._chunk_size)
