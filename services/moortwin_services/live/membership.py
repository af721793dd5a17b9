"""The worker's place in its consumer group, and the messages that come with it."""

import time
from collections.abc import Collection, Iterable
from contextlib import suppress

from kafka import ConsumerRebalanceListener, OffsetAndMetadata, TopicPartition, errors
from kafka.consumer.fetcher import ConsumerRecord

from moortwin_services.broker.clients import Broker, Topic

_POLL_MS = 100
_JOINING_POLL_MS = 500
_JOIN_PATIENCE_S = 20.0
_LOOK_UP_MS = 4000
"""Short, so that a worker whose broker is down still answers signals and raises alerts."""
_MOST_MESSAGES = 4000


class Membership(ConsumerRebalanceListener):  # type: ignore[misc]
    """Reads only the partitions that it is told to, from the offsets that it is told.

    A rebalance needs no hand-over. The state at an offset is the same whoever computes it, so a new owner may
    start from any checkpoint, even while the old one is still writing a later one. The listener's methods,
    which must not block, therefore only take note. Methods raise `OutageError`.
    """

    def __init__(self, broker: Broker, topic: Topic) -> None:
        self._broker = broker
        self._topic = topic.name
        session_ms = round(1000 * broker.settings.session_timeout_s)
        self._consumer = broker.consumer(
            group_id=broker.settings.group,
            auto_offset_reset="none",
            isolation_level="read_committed",
            session_timeout_ms=session_ms,
            heartbeat_interval_ms=min(session_ms // 5, 1000),
            fetch_min_bytes=2**16,
            fetch_max_wait_ms=_POLL_MS,
            fetch_max_bytes=2**22,
            max_poll_records=_MOST_MESSAGES,
        )
        self.assigned: set[int] | None = None
        """None while the group is rebalancing."""
        self.reading: set[int] = set()
        self._patience_s = broker.settings.session_timeout_s + _JOIN_PATIENCE_S
        self._subscribe()

    def on_partitions_revoked(self, revoked: Collection[TopicPartition]) -> None:
        """Called within `poll`."""
        self.assigned = None
        self.reading = set()
        self._joining_since = time.monotonic()

    def on_partitions_assigned(self, assigned: Collection[TopicPartition]) -> None:
        """Called within `poll`. The group's own offsets are never used."""
        self._consumer.pause(*assigned)
        for partition in assigned:
            self._consumer.seek(partition, 0)
        self.assigned = {partition.partition for partition in assigned}

    def read_from(self, number: int, offset: int) -> None:
        """Start to read an assigned partition."""
        self._consumer.seek(self._partition(number), offset)
        self._consumer.resume(self._partition(number))
        self.reading.add(number)

    def stop_reading(self) -> None:
        """Read nothing, but stay in the group for as long as `poll` is called."""
        self._consumer.pause(*map(self._partition, self.reading))
        self.reading = set()

    def poll(self) -> dict[int, list[ConsumerRecord]]:
        """The next messages. If an offset is out of range, all partitions stop, to be started again."""
        with self._broker.outages():
            # The client can lose track of a rebalance that outlasts one poll, and would then wait for ever.
            if self.assigned is None and time.monotonic() - self._joining_since > self._patience_s:
                self._consumer.unsubscribe()
                self._subscribe()
            try:
                polled = self._consumer.poll(timeout_ms=_JOINING_POLL_MS if self.assigned is None else _POLL_MS)
            except errors.OffsetOutOfRangeError:
                self.stop_reading()
                return {}
        return {partition.partition: messages for partition, messages in polled.items()}

    def earliest(self, numbers: Iterable[int]) -> dict[int, int]:
        """The first offsets that the broker has."""
        with self._broker.outages():
            found = self._consumer.beginning_offsets(list(map(self._partition, numbers)), _LOOK_UP_MS)
        return {partition.partition: offset for partition, offset in found.items()}

    def ends(self, numbers: Iterable[int]) -> dict[int, int]:
        """The offsets that the next messages will get."""
        with self._broker.outages():
            found = self._consumer.end_offsets(list(map(self._partition, numbers)), _LOOK_UP_MS)
        return {partition.partition: offset for partition, offset in found.items()}

    def position(self, number: int) -> int:
        """Of a partition that is being read. It passes the markers of transactions, which `poll` does not show."""
        with self._broker.outages():
            return int(self._consumer.position(self._partition(number), 0) or 0)

    def has_committed(self, number: int) -> bool:
        """Whether any worker of the group has saved progress on a partition."""
        with self._broker.outages():
            return bool(self._consumer.committed(self._partition(number), timeout_ms=_LOOK_UP_MS))

    def commit(self, offsets: dict[int, int], *, wait: bool = False) -> None:
        """Tell the group, for the sake of lag monitors. Recovery does not rest on it, so a failure is no matter."""
        assigned = [number for number in offsets if number in (self.assigned or ())]
        own = {self._partition(number): OffsetAndMetadata(offsets[number], "", -1) for number in assigned}
        with suppress(errors.KafkaError):
            if own and wait:
                self._consumer.commit(own, timeout_ms=3000)
            elif own:
                self._consumer.commit_async(own)

    def close(self) -> None:
        """Leave the group, so that the others take over at once."""
        with suppress(errors.KafkaError):
            self._consumer.close(autocommit=False, timeout_ms=3000)

    def _subscribe(self) -> None:
        self._joining_since = time.monotonic()
        self._consumer.subscribe([self._topic], listener=self)
        self.ends([0])  # A leader that has not yet learnt of the topic's partitions would share out none.

    def _partition(self, number: int) -> TopicPartition:
        return TopicPartition(self._topic, number)
