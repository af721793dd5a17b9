"""Where a floater's stream starts, and whether it may start with no history."""

import logging
from dataclasses import dataclass

from kafka.partitioner import murmur2

from moortwin.errors import InputError
from moortwin.report.basis import recount_notes
from moortwin.site.model import Site
from moortwin.twin.engine import Twin
from moortwin_services.broker.archive import Archive, Home
from moortwin_services.broker.clients import Topic
from moortwin_services.live.outputs import Outbox
from moortwin_services.live.progress import Bookmark
from moortwin_services.live.recovery import Found, Recovery, bookmarks_before
from moortwin_services.live.stream import Stream

_log = logging.getLogger(__name__)


def expected_floaters(site: Site, topic: Topic, partition: int) -> list[str]:
    """Those that Kafka's default partitioner sends to a partition."""
    return [
        floater.id
        for floater in site.floaters
        if (murmur2(floater.id.encode()) & 0x7FFFFFFF) % topic.partitions == partition
    ]


def first_bookmark(
    site: Site, topic: Topic, partition: int, archive: Archive, earliest: int, was_read: bool
) -> Bookmark:
    """For a partition that has none. It takes over the standing and waiting alerts of an earlier topic.

    If it `was_read` by the group all the same, its checkpoints have been lost.
    """
    earlier, expected = bookmarks_before(archive, topic.id), expected_floaters(site, topic, partition)
    return Bookmark(
        offset=earliest,
        unaccounted=[floater.id for floater in site.floaters] if was_read else [],
        silent={name: level for old in earlier for name, level in old.silent.items() if name in expected},
        outbox=[alert for old in earlier for alert in old.outbox] if partition == 0 else [],
    )


@dataclass(frozen=True)
class Opener:
    """Opens the streams of one partition."""

    site: Site
    topic: Topic
    partition: int
    archive: Archive
    recovery: Recovery
    outbox: Outbox
    bookmark: Bookmark
    earliest: int
    """The first offset that the broker still has."""
    is_new: bool
    """Whether no bookmark had been saved, so that `bookmark` is a first one."""
    accept_loss: frozenset[str]

    def open(self, floater_id: str, offset: int | None = None) -> Stream | None:
        """A floater's stream, or None if its home is another partition.

        A floater that has no home yet is given this one, from the `offset` of its first message.
        """
        if offset is not None and not self.archive.home(self.topic.id, floater_id):
            self.archive.refresh()
        home = self.archive.home(self.topic.id, floater_id)
        if home.partition != self.partition if home else offset is None:
            return None
        found = self.recovery.find(floater_id)
        if not found.twin:
            self._allow_new_chain(floater_id, home, found)
        if not home:
            proposed = Home(partition=self.partition, offset=offset or 0, continues=bool(found.twin))
            if (home := self.archive.claim(self.topic.id, floater_id, proposed)).partition != self.partition:
                return None
        if not found.twin:
            return Stream(Twin(self.site, floater_id, threads=1), home.offset, None, overlaps=False)
        return self._continued(found.twin, found, home)

    def _continued(self, twin: Twin, found: Found, home: Home) -> Stream:
        name = twin.floater.id
        position = found.position
        if found.damaged:
            detail = f"continues from {found.source}. Damaged: {'; '.join(found.damaged)}"
            self.outbox.raise_own("damaged_checkpoint", name, detail=detail)
        if position and (position.topic_id, position.partition) == (self.topic.id, self.partition):
            start = self.bookmark.start_of(name, position)
            stream = Stream(twin, start, position.offset, overlaps=position.overlaps, mark=position.anchor)
            stream.needs_saving = not found.is_in_both or bool(found.damaged)
            _log.info("Floater %s continues from %s, at offset %d.", name, found.source, start)
        else:
            stream = Stream(twin, home.offset, None, overlaps=True)
            stream.needs_saving = True
            _log.info("Floater %s continues from %s, passing over the time that it covers.", name, found.source)
        for sentence in recount_notes(name, twin.inherited):
            _log.warning("%s", sentence)
        return stream

    def _allow_new_chain(self, name: str, home: Home | None, found: Found) -> None:
        """With no state, a floater starts from nothing. That must cost no history, or have been asked for."""
        was_saved = name in self.bookmark.floaters or (name in self.bookmark.unaccounted and not home)
        had_history = was_saved or bool(found.damaged) or bool(home and home.continues)
        is_retained = home.offset >= self.earliest and not home.continues if home else self.earliest == 0
        damaged = f" (damaged: {'; '.join(found.damaged)})" if found.damaged else ""
        what = f"has no valid checkpoint{damaged}"
        if had_history and is_retained:
            detail = f"{what}. Its history is being rebuilt from its first message in the topic"
            self.outbox.raise_own("damaged_checkpoint", name, detail=detail)
        elif had_history and name not in self.accept_loss:
            raise InputError(
                f"Floater {name} {what}, and the topic '{self.topic.name}' no longer holds all its history. Put its "
                "state from a backup or a replay into the state folder, or start it from new chain with "
                f"--accept-loss {name}."
            )
        elif had_history:
            self.outbox.raise_own("lost_history", name, detail=what)
        elif not home and self.is_new and self.earliest:
            message = f"Floater {name} starts from new chain, but the topic's earliest messages are gone."
            self.outbox.raise_own("lost_messages", name, detail=message)
        else:
            _log.info("Floater %s has no saved state, and starts from new chain.", name)
