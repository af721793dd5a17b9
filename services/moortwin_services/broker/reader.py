"""Reading messages by their offsets, outside any consumer group."""

import threading
import time

from kafka import TopicPartition, errors
from kafka.consumer.fetcher import ConsumerRecord

from moortwin_services.broker.clients import TIMEOUT_S, Broker


class Reader:
    """Its methods may be called from any thread, and raise `OutageError`."""

    def __init__(self, broker: Broker) -> None:
        self._broker = broker
        self._lock = threading.Lock()
        self._consumer = broker.consumer(auto_offset_reset="earliest", fetch_max_wait_ms=20)

    def end(self, topic: str, number: int) -> int:
        """The offset that a partition's next message will get."""
        partition = TopicPartition(topic, number)
        with self._lock, self._broker.outages():
            return int(self._consumer.end_offsets([partition], 1000 * TIMEOUT_S)[partition])

    def read(self, topic: str, number: int, first: int, end: int) -> list[ConsumerRecord]:
        """Those of a partition's messages from one offset up to another that it has."""
        partition = TopicPartition(topic, number)
        consumer = self._consumer
        end = min(end, self.end(topic, number))
        found: list[ConsumerRecord] = []
        if first < end:
            with self._lock, self._broker.outages():
                consumer.assign([partition])
                consumer.seek(partition, first)
                deadline = time.monotonic() + TIMEOUT_S
                while (consumer.position(partition, 1000 * TIMEOUT_S) or 0) < end:
                    if messages := consumer.poll(timeout_ms=200).get(partition):
                        found += [message for message in messages if message.offset < end]
                        deadline = time.monotonic() + TIMEOUT_S
                    elif time.monotonic() > deadline:
                        raise errors.KafkaTimeoutError(f"no answer from partition {number} of {topic}")
        return found

    def close(self) -> None:
        """Close the connections."""
        self._consumer.close(timeout_ms=1000)
