"""Saving progress: outputs first, then the bookmark, then a floater's state with its offset."""

import logging
import time
from collections.abc import Iterable
from typing import NamedTuple

from moortwin.errors import InputError
from moortwin.state import file_format
from moortwin_services.broker.archive import Archive
from moortwin_services.broker.clients import Broker, Topic
from moortwin_services.live.outputs import Outputs
from moortwin_services.live.partition import Partition
from moortwin_services.live.progress import Bookmark, bookmark_name, floater_name
from moortwin_services.live.recovery import progress_of
from moortwin_services.live.state_folder import StateFolder
from moortwin_services.live.stream import Stream
from moortwin_services.sinks.outlet import Outlet

_log = logging.getLogger(__name__)


class _State(NamedTuple):
    floater_id: str
    progress: int
    saved: file_format.Saved


class _CheckpointJob(NamedTuple):
    partition: int
    bookmark: Bookmark
    state: _State | None
    since: float
    """When what it saves was last saved, on the monotonic clock."""


class Checkpointer:
    """Takes one copy of a state at a time, and compresses and writes it while the worker goes on."""

    def __init__(self, broker: Broker, topic: Topic, archive: Archive, folder: StateFolder, outputs: Outputs) -> None:
        self._broker = broker
        self._topic = topic
        self._archive = archive
        self._folder = folder
        self._outputs = outputs
        self.outlet = Outlet[_CheckpointJob]("the checkpoint topic", self._write, 1, lambda _: 0)
        self._job: _CheckpointJob | None = None
        self.offsets: dict[int, int] = {}
        """The offsets of bookmarks that have been saved, for the caller to take and commit."""
        self.folder_problem: str | None = None

    def start_next(self, partitions: Iterable[Partition], older_than_s: float) -> bool:
        """Unless one is under way, start on what has gone unsaved the longest. Says whether there is now one."""
        if self.outlet.backlog:
            return True
        self._job = None
        before = time.monotonic() - older_than_s
        due = [(at, partition, stream) for partition in partitions for at, stream in _unsaved(partition, before)]
        if due:
            since, partition, stream = min(due, key=lambda candidate: candidate[0])
            self._job = self._take(partition, stream, since)
            self.outlet.put([self._job])
        return bool(due)

    def age_s(self, partition: Partition) -> float:
        """How long ago the oldest thing that has changed was last saved; 0 if all is saved."""
        now = time.monotonic()
        times = [at for at, _ in _unsaved(partition, now)]
        if self._job and self.outlet.backlog and self._job.partition == partition.number:
            times.append(self._job.since)
        return now - min(times, default=now)

    def _take(self, partition: Partition, stream: Stream | None, since: float) -> _CheckpointJob:
        if stream:
            partition.settle(stream)
        # The bookmark is written first, so it must speak of the floater's last checkpoint and not of this one.
        bookmark = partition.bookmark()
        state = None
        if stream:
            saved = stream.checkpoint(partition.position())
            state = _State(stream.twin.floater.id, progress_of(stream.twin), saved)
        partition.saved_bookmark = bookmark
        partition.saved_at = time.monotonic()
        return _CheckpointJob(partition.number, bookmark, state, since)

    def _write(self, jobs: list[_CheckpointJob]) -> None:
        (job,) = jobs
        self._outputs.flush()
        self._broker.require_same(self._topic)  # Else the state may have missed a new topic's first messages.
        name = bookmark_name(self._topic.id, job.partition)
        if self._archive.save(name, job.bookmark.model_dump_json().encode(), job.bookmark.progress):
            self.offsets[job.partition] = job.bookmark.offset
        if job.state:
            data = file_format.encode(*job.state.saved)
            is_newest = self._archive.save(floater_name(job.state.floater_id), data, job.state.progress)
            self._save_in_folder(job.state, data, is_newest)

    def _save_in_folder(self, state: _State, data: bytes, is_newest: bool) -> None:
        """Kafka has the state by now, so a full disk need not stop the worker."""
        try:
            if is_newest or self._folder.progress(state.floater_id) < state.progress:
                self._folder.save(state.floater_id, data)
            self.folder_problem = None
        except (OSError, InputError) as error:
            self.folder_problem = f"State cannot be written to {self._folder.path} ({error}). Kafka has it."
            _log.error("%s", self.folder_problem)


def _unsaved(partition: Partition, before: float) -> list[tuple[float, Stream | None]]:
    """What has changed and was last saved before a time: streams, and None for the bookmark alone."""
    if partition.silence.levels != (partition.saved_bookmark or Bookmark()).silent:
        return [(min(partition.saved_at, before), None)]  # Another worker can clear only an alert that it knows of.
    streams = [stream for stream in partition.streams.values() if stream.needs_saving]
    if streams:
        return [(stream.saved_at, stream) for stream in streams if stream.saved_at <= before]
    is_due = partition.saved_at <= before and partition.bookmark() != partition.saved_bookmark
    return [(partition.saved_at, None)] if is_due else []
