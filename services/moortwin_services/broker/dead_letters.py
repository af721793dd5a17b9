"""The topic for messages that could not be used. Each keeps its key and value; headers say why, and from where."""

from typing import NamedTuple

from kafka import KafkaProducer, errors
from kafka.consumer.fetcher import ConsumerRecord

from moortwin_services.broker.clients import TIMEOUT_S, Broker
from moortwin_services.broker.messages import LARGEST_MESSAGE, Fault
from moortwin_services.sinks.outlet import Outlet

_LONGEST_KEY = 1024
_LETTERS_AT_ONCE = 200


class DeadLetter(NamedTuple):
    """What is sent."""

    key: bytes | None
    value: bytes
    headers: list[tuple[str, bytes]]


def dead_letter(message: ConsumerRecord, fault: Fault) -> DeadLetter:
    """A message that is too large is cut short; its `size` header is then more than its length."""
    value = message.value or b""
    origin = {"topic": message.topic, "partition": message.partition, "offset": message.offset, "size": len(value)}
    headers = [(name, str(text).encode()) for name, text in (fault._asdict() | origin).items()]
    return DeadLetter(message.key and message.key[:_LONGEST_KEY], value[:LARGEST_MESSAGE], headers)


def dead_letter_outlet(broker: Broker, producer: KafkaProducer) -> Outlet[DeadLetter]:
    """A queue for the topic, which is created if it is missing."""
    topic = broker.topic(broker.settings.dead_letters, 1).name

    @broker.outages()
    def send(letters: list[DeadLetter]) -> None:
        sent = [producer.send(topic, letter.value, letter.key, letter.headers) for letter in letters]
        for letter, future in zip(letters, sent, strict=True):
            try:
                future.get(TIMEOUT_S)
            except errors.MessageSizeTooLargeError:
                if not letter.value:
                    raise
                send([letter._replace(value=letter.value[: len(letter.value) // 4])])

    return Outlet("the dead-letter topic", send, _LETTERS_AT_ONCE, lambda letter: len(letter.value) + 1000)
