"""How far a worker has got, as it is saved. This is a stored format: add keys with defaults, and change none."""

from typing import Any

from pydantic import BaseModel


class Position(BaseModel):
    """Saved inside a floater's state, so that the two cannot part."""

    topic_id: str
    partition: int
    offset: int
    """The state holds all the floater's messages before this one, and no others."""
    overlaps: bool = False
    """Whether the messages from there on may still repeat records that came another way."""


class Bookmark(BaseModel):
    """What belongs to a partition rather than to one floater. It is saved before any of their states."""

    offset: int = 0
    """Every message before this one has been sent to the dead-letter topic, if it belongs there."""
    floaters: dict[str, tuple[int, int]] = {}
    """The offset of each floater's last checkpoint, and a later one up to which it had no message."""
    dead_letters: dict[str, int] = {}
    lost_messages: int = 0
    silent: dict[str, int] = {}
    """The level of each floater's alert for silence."""
    outbox: list[dict[str, Any]] = []
    """Alerts that the webhook has yet to take."""


def floater_name(floater_id: str) -> str:
    """Of a floater's state in the checkpoint topic."""
    return f"floater/{floater_id}"


def bookmark_name(topic_id: str, partition: int) -> str:
    """Of a partition's `Bookmark` there."""
    return f"partition/{topic_id}/{partition}"
