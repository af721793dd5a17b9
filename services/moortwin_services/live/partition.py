"""One partition of the motion topic, and the floaters that live on it."""

import math
import time
from collections import Counter

from kafka.consumer.fetcher import ConsumerRecord

from moortwin.campaign.sink import Sinks
from moortwin_services.broker.dead_letters import dead_letter
from moortwin_services.broker.messages import UNREADABLE, Decoder, Fault
from moortwin_services.broker.reader import Reader
from moortwin_services.live.opening import Opener, expected_floaters
from moortwin_services.live.outputs import Outputs
from moortwin_services.live.progress import Bookmark, MessageMark, Position
from moortwin_services.live.silence import Silence
from moortwin_services.live.stream import Stream

_A_MOMENT_S = 3.0


class Partition:
    """Takes each message exactly once, wherever the consumer starts and however often it is given again."""

    def __init__(self, opener: Opener, decoder: Decoder, outputs: Outputs) -> None:
        self.number = opener.partition
        self._opener = opener
        self._decoder = decoder
        self._outputs = outputs
        site, saved = opener.site, opener.bookmark
        self._outbox = opener.outbox
        self._sink = Sinks(*outputs.sinks.values(), self._outbox)
        self.silence = Silence(site, saved.silent, self._outbox)
        self.dead_letters = Counter(saved.dead_letters)
        self.lost_messages = saved.lost_messages
        self.streams = {floater.id: stream for floater in site.floaters if (stream := opener.open(floater.id))}
        self._by_default = expected_floaters(site, opener.topic, self.number)
        self._counted_to, self._mark, self._rewinds = saved.offset, saved.anchor, saved.rewinds
        self.next_offset = min([saved.offset, *(stream.next_offset for stream in self.streams.values())])
        self.saved_bookmark = None if opener.is_new else saved
        self.saved_at = time.monotonic()
        self.messages = self.lag = 0
        self._last_look = -math.inf, 0
        self.is_current = False
        """Whether all that the broker had a moment ago has been read. On a busy topic, lag is never 0."""

    @property
    def unseen(self) -> list[str]:
        """The floaters that have never sent a record, and would send it here with Kafka's default partitioner."""
        return [name for name in self._by_default if not self._opener.archive.home(self._opener.topic.id, name)]

    def take(self, messages: list[ConsumerRecord]) -> bool:
        """Sort messages into the floaters' streams and the dead letters.

        Unless this returns True, check that it `is_intact` and read again from `next_offset`. So too after an error.
        """
        if not self._mark or messages[-1].offset > self._mark.offset:
            self._mark = MessageMark.of(messages[-1])
        for message in messages:
            if (offset := message.offset) < self.next_offset:
                continue
            floater, rows, fault = self._decoder.decode(message.key, message.value, message.timestamp)
            # Rubbish must not settle where a floater lives.
            if floater and floater not in self.streams and any(row is not UNREADABLE for row in rows):
                if not (stream := self._opener.open(floater, offset)):
                    fault = Fault("wrong_partition", f"The history of floater {floater!r} is on another partition.")
                else:
                    self.streams[floater] = stream
                    if stream.next_offset != offset:  # Its state came with a place of its own.
                        self._counted_to = max(self._counted_to, offset)
                        self.next_offset = min(offset, stream.next_offset)
                        return False
            if floater in self.streams:
                self.streams[floater].take(offset, rows)
            if fault and offset >= self._counted_to:
                self.dead_letters[fault.reason] += 1
                self._outputs.dead_letters.put([dead_letter(message, fault)])
            self.next_offset = offset + 1
            self.messages += 1
        return True

    def advance_due(self) -> None:
        """Advance the twins whose records have waited long enough, while the results have somewhere to go."""
        for stream in self.streams.values():
            if stream.is_due() and not self._outputs.is_full:
                self.advance(stream)

    def advance(self, stream: Stream) -> None:
        """Give a twin its waiting records, and queue what they complete."""
        if stream.rows:
            completed = stream.advance(self._sink.snapshot_every_s)
            self._sink.add(stream.twin, completed)
            if seconds := len(completed.observed.seconds.hull):
                self.silence.heard(stream.twin.floater.id, seconds)

    def settle(self, stream: Stream) -> None:
        """Advance a twin, and queue the counts of its unfinished second."""
        self.advance(stream)
        self._outputs.influx.add_unfinished(stream.twin)

    def note_end(self, end: int, position: int) -> None:
        """Take the offset of the broker's next message, and the consumer's, which passes transactions' markers."""
        self.next_offset = max(position, self.next_offset)
        (looked_at, last_end) = self._last_look
        self.is_current = self.next_offset >= (last_end if time.monotonic() - looked_at < _A_MOMENT_S else end)
        self.lag = max(end - self.next_offset, 0)
        self._last_look = (time.monotonic(), end)

    def check_silence(self, *, is_blind: bool) -> None:
        """Raise alerts for silence. Behind a backlog it means nothing, unless no message can be read at all."""
        if is_blind or self.is_current:
            self.silence.check([*self.streams, *self.unseen])

    def is_intact(self, end: int, reader: Reader) -> bool:
        """Whether the broker's messages are still those that were read. Those it has deleted are taken to be."""
        streams = self.streams.values()
        topic = self._opener.topic.name
        if max([self.next_offset, self._counted_to, *(stream.next_offset for stream in streams)]) > end:
            return False
        marks = {mark for mark in (self._mark, *(stream.mark for stream in streams)) if mark}
        for mark in marks:
            if mark.offset >= end:
                return False
            now = reader.read(topic, self.number, mark.offset, mark.offset + 1)
            if now and MessageMark.of(now[0]) != mark:
                return False
        self._keep_mark(max(marks, default=None))
        return True

    def rewind(self, earliest: int) -> None:
        """Read a log that is not intact again, passing over the time that each twin has counted."""
        for stream in self.streams.values():
            self.advance(stream)
            stream.read_again(earliest)
        self.next_offset = earliest
        self._counted_to = earliest
        self._rewinds += 1
        self._keep_mark(None)
        self._outbox.raise_own("rewritten_log", detail=str(self.number))

    def skip_to(self, earliest: int) -> None:
        """Pass over what the broker has deleted, and report it."""
        if self.next_offset < earliest:
            self.lost_messages += earliest - self.next_offset
            offsets = f"offsets {self.next_offset:,} to {earliest - 1:,} of partition {self.number}"
            what = f"Kafka deleted {offsets} before they were counted."
            behind = [name for name, stream in self.streams.items() if stream.next_offset < earliest]
            for name in behind or [""]:
                whose = f" Floater {name} has a gap there, which is in no total." if name else ""
                self._outbox.raise_own("lost_messages", name, earliest - self.next_offset, what + whose)
            self.next_offset = earliest

    def bookmark(self) -> Bookmark:
        """As things stand."""
        return Bookmark(
            offset=max(self._counted_to, self.next_offset),
            anchor=self._mark,
            rewinds=self._rewinds,
            unaccounted=self._opener.bookmark.unaccounted,
            floaters={
                name: (stream.saved_offset, self._clear_until(stream))
                for name, stream in self.streams.items()
                if stream.saved_offset is not None
            },
            dead_letters=dict(self.dead_letters),
            lost_messages=self.lost_messages,
            silent=dict(self.silence.levels),
            outbox=self._outbox.waiting(),
        )

    def position(self) -> Position:
        """How far it has been read."""
        return Position(
            topic_id=self._opener.topic.id, partition=self.number, offset=self.next_offset, anchor=self._mark
        )

    def _keep_mark(self, mark: MessageMark | None) -> None:
        self._mark = mark
        for stream in self.streams.values():
            stream.mark = None

    def _clear_until(self, stream: Stream) -> int:
        return max(stream.next_offset, self.next_offset) if stream.first_unsaved is None else stream.first_unsaved
