"""How far a worker has got, as it is saved. This is a stored format: add keys with defaults, and change none."""

import zlib
from typing import Any, NamedTuple

from kafka.consumer.fetcher import ConsumerRecord
from pydantic import BaseModel

BOOKMARKS = "partition/"
_OFFSET_BITS = 64


class MessageMark(NamedTuple):
    """The last message that was read. If another now has its offset, Kafka has lost some and reused the offsets."""

    offset: int
    checksum: int

    @classmethod
    def of(cls, message: ConsumerRecord) -> "MessageMark":
        """The mark that a message leaves."""
        content = b"%d %b %b" % (message.timestamp, message.key or b"", message.value or b"")
        return cls(message.offset, zlib.crc32(content))


class Position(BaseModel):
    """Saved inside a floater's state, so that the two cannot part."""

    topic_id: str
    partition: int
    offset: int
    """The state holds all the floater's messages before this one, and no others."""
    overlaps: bool = False
    """Whether the messages from there on may still repeat records that came another way."""
    anchor: MessageMark | None = None
    """The mark of the last message read. It has nothing to do with a mooring's anchor, but is a stored key."""
    progress: int = 0
    """The number of records that the twin has read."""


class Bookmark(BaseModel):
    """What belongs to a partition rather than to one floater. It is saved before any of their states."""

    offset: int = 0
    """Every message before this one has been sent to the dead-letter topic, if it belongs there."""
    anchor: MessageMark | None = None
    rewinds: int = 0
    """How often `offset` has had to go back, because Kafka lost messages."""
    unaccounted: list[str] = []
    """The site's floaters when the partition's checkpoints were found to be gone. Any of them may have had one."""
    floaters: dict[str, tuple[int, int]] = {}
    """The offset of each floater's last checkpoint, and a later one up to which it had no message."""
    dead_letters: dict[str, int] = {}
    lost_messages: int = 0
    silent: dict[str, int] = {}
    """The level of each floater's alert for silence."""
    outbox: list[dict[str, Any]] = []
    """Alerts that the webhook has yet to take."""

    @property
    def progress(self) -> int:
        """Orders a partition's bookmarks."""
        return (self.rewinds << _OFFSET_BITS) + self.offset

    def start_of(self, floater_id: str, position: Position) -> int:
        """Where to read on for a floater's checkpoint."""
        saved, clear_until = self.floaters.get(floater_id, (None, 0))
        return clear_until if saved == position.offset else position.offset


def floater_name(floater_id: str) -> str:
    """Of a floater's state in the checkpoint topic."""
    return f"floater/{floater_id}"


def bookmark_name(topic_id: str, partition: int) -> str:
    """Of a partition's `Bookmark` there."""
    return f"{BOOKMARKS}{topic_id}/{partition}"
