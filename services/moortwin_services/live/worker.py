"""The worker's loop: read, advance the twins, save, and look at itself."""

import logging
import time
from collections.abc import Callable, Collection
from contextlib import ExitStack, closing
from pathlib import Path

from moortwin.errors import OutageError
from moortwin.site.model import Site
from moortwin_services.broker.archive import Archive
from moortwin_services.broker.clients import Broker, close_producer
from moortwin_services.broker.messages import Decoder
from moortwin_services.broker.reader import Reader
from moortwin_services.live.checkpointer import Checkpointer
from moortwin_services.live.health import Health
from moortwin_services.live.membership import Membership
from moortwin_services.live.opening import Opener, first_bookmark
from moortwin_services.live.outputs import Outbox, Outputs
from moortwin_services.live.partition import Partition
from moortwin_services.live.recovery import Recovery, newest_bookmark
from moortwin_services.live.self_check import SelfCheck
from moortwin_services.live.state_folder import StateFolder
from moortwin_services.terminal import printable

_CHECK_EVERY_S = 1.0
_RECOVERED_AFTER_S = 3.0
_IDLE_AFTER_S = 2.0
_IDLE_SAVES_SOONER_BY = 6
_DRAIN_PATIENCE_S = 20.0
"""With no progress for this long a drain is given up, within the 30 s that supervisors commonly allow."""
_WEBHOOK_PATIENCE_S = 3.0
_log = logging.getLogger(__name__)


class Worker:
    """One member of the site's consumer group. All the twins are advanced on the thread that calls `run`."""

    def __init__(
        self, site: Site, state: Path, health: Health, resources: ExitStack, accept_loss: Collection[str]
    ) -> None:
        """`resources` is given all that must be closed."""
        self._site = site
        self._health = health
        self._accept_loss = frozenset(accept_loss)
        for sentence in site.inspection.notes or ():
            _log.info("%s", printable(sentence))
        folder = StateFolder(state)
        self._broker = resources.enter_context(closing(Broker(site.kafka)))
        for path in folder.strangers(site):
            _log.warning("%s belongs to no floater of the site. If an id has changed, change it back.", path)
        self._topic = self._broker.motion_topic()
        producer = self._broker.producer()
        resources.callback(close_producer, producer)
        self._reader = resources.enter_context(closing(Reader(self._broker)))
        self._archive = Archive(self._broker, self._reader, producer)
        self._outputs = Outputs(site, self._broker, producer)
        self._recovery = Recovery(site, self._archive, folder)
        self._recovery.archive_folder()
        self._checkpointer = Checkpointer(self._broker, self._topic, self._archive, folder, self._outputs)
        self._outlets = [*self._outputs.outlets.values(), self._checkpointer.outlet]
        for outlet in self._outlets:
            resources.callback(outlet.close)
        self._self_check = SelfCheck(site, self._outputs, self._checkpointer)
        self._decoder = Decoder(site.floaters, site.kafka.max_ahead_days, needs_key=self._topic.partitions > 1)
        self._membership = resources.enter_context(closing(Membership(self._broker, self._topic)))
        self._partitions: dict[int, Partition] = {}
        """Those that are assigned, and those that were and have yet to be saved."""
        self._assigned: set[int] = set()
        self._kafka_problem: str | None = None
        self._checked_at = self._busy_at = self._failed_at = time.monotonic()

    def run(self, must_stop: Callable[[], bool], exit_when_idle_s: float | None = None) -> None:
        """Work until told to stop or idle, then drain and save."""
        while not must_stop():
            self._read()
            for partition in self._partitions.values():
                partition.advance_due()
            self._save()
            if time.monotonic() - self._checked_at >= _CHECK_EVERY_S:
                is_caught_up = self._look_around()
                idle_s = time.monotonic() - self._busy_at
                if is_caught_up and exit_when_idle_s is not None and idle_s >= exit_when_idle_s:
                    _log.info("Caught up, and idle for %g s.", exit_when_idle_s)
                    break
        self._drain()

    def _read(self) -> None:
        try:
            if any(outlet.is_full for outlet in self._outlets):
                self._membership.stop_reading()  # The backlog stays in Kafka.
            elif self._membership.assigned is not None:
                self._start_reading(self._membership.assigned)
            for number, messages in self._membership.poll().items():
                if not self._partitions[number].take(messages):
                    self._membership.stop_reading()
                self._busy_at = time.monotonic()
        except OutageError as error:
            self._note_outage(error)
            time.sleep(1)

    def _start_reading(self, assigned: set[int]) -> None:
        """Restore new partitions, a second's worth at a time, and read those that are restored from where they are."""
        if assigned != self._assigned:
            self._assigned = assigned
            _log.info("This worker has partitions %s of %d.", sorted(assigned), self._topic.partitions)
        if not (stopped := assigned - self._membership.reading):
            return
        earliest, ends = self._membership.earliest(stopped), self._membership.ends(stopped)
        until = time.monotonic() + _CHECK_EVERY_S
        for number in sorted(stopped):
            if number not in self._partitions:
                if time.monotonic() > until:
                    continue
                self._partitions[number] = self._restore(number, earliest[number])
                # Another worker may have saved a checkpoint beyond the end that was looked up before.
                ends |= self._membership.ends([number])
            partition = self._partitions[number]
            if not partition.is_intact(ends[number], self._reader):
                self._broker.require_same(self._topic)
                partition.rewind(earliest[number])
            partition.skip_to(earliest[number])
            self._membership.read_from(number, partition.next_offset)
        self._busy_at = time.monotonic()

    def _restore(self, number: int, earliest: int) -> Partition:
        place = self._site, self._topic, number, self._archive
        self._archive.refresh()
        saved = newest_bookmark(self._archive, self._topic.id, number)
        bookmark = saved or first_bookmark(*place, earliest, self._membership.has_committed(number))
        outbox = Outbox(self._outputs, bookmark.outbox)
        opener = Opener(*place, self._recovery, outbox, bookmark, earliest, not saved, self._accept_loss)
        return Partition(opener, self._decoder, self._outputs)

    def _save(self) -> None:
        for outlet in self._outlets:
            outlet.check()
        leaving = [partition for number, partition in self._partitions.items() if number not in self._assigned]
        if not self._checkpointer.start_next(leaving, 0):
            for partition in leaving:
                del self._partitions[partition.number]
            is_idle = time.monotonic() - self._busy_at >= _IDLE_AFTER_S
            every_s = self._site.service.checkpoint_every_s / (_IDLE_SAVES_SOONER_BY if is_idle else 1)
            self._checkpointer.start_next(self._partitions.values(), every_s)

    def _look_around(self) -> bool:
        """Bring lag, silence and the status up to date, and say whether all is read and written."""
        membership = self._membership
        own = [partition for number, partition in self._partitions.items() if number in self._assigned]
        self._commit()
        try:
            ends = membership.ends([partition.number for partition in own] or [0])
            for partition in own:
                is_read = partition.number in membership.reading
                partition.note_end(ends[partition.number], membership.position(partition.number) if is_read else 0)
            if any(partition.unseen for partition in own):
                self._archive.refresh()
        except OutageError as error:
            self._note_outage(error)
        if self._kafka_problem and time.monotonic() - self._failed_at >= _RECOVERED_AFTER_S:
            self._kafka_problem = None
            _log.info("%s works again.", self._broker.name)
        problems = [self._kafka_problem] if self._kafka_problem else []
        if membership.assigned is None:
            problems.append("Joining the consumer group.")
        elif membership.reading != membership.assigned:
            problems.append("Restoring partitions, or waiting for an output.")
        for partition in own:
            partition.check_silence(is_blind=bool(self._kafka_problem))
        self._health.tell(self._self_check.status(own, problems))
        self._checked_at = time.monotonic()
        is_written = not any(outlet.problem for outlet in self._outputs.before_checkpoints.values())
        return not problems and is_written and not any(partition.lag for partition in own)

    def _note_outage(self, error: OutageError) -> None:
        """Reading stops, so that each partition is checked before it goes on: the broker may come back with less."""
        self._membership.stop_reading()
        if not self._kafka_problem:
            _log.warning("%s Trying again; nothing is dropped.", error)
        self._kafka_problem = str(error)
        self._failed_at = time.monotonic()

    def _commit(self, *, wait: bool = False) -> None:
        saved = self._checkpointer.offsets
        self._membership.commit({number: saved.pop(number) for number in list(saved)}, wait=wait)

    def _drain(self) -> None:
        partitions = list(self._partitions.values())
        _log.info("Stopping: writing what is left, and saving state.")
        for partition in partitions:
            for stream in partition.streams.values():
                partition.advance(stream)
        status = self._self_check.status(partitions, ["Stopping."])
        self._health.tell(status)
        self._self_check.write(status)
        if webhook := self._outputs.webhook:
            webhook.outlet.wait(webhook.outlet.accepted, _WEBHOOK_PATIENCE_S)
        of_sinks = [sink.outlet for sink in self._outputs.sinks.values()]
        done = 0
        progress_at = time.monotonic()
        while self._checkpointer.start_next(partitions, 0) or any(outlet.backlog for outlet in of_sinks):
            for outlet in (*of_sinks, self._checkpointer.outlet):
                outlet.wait(outlet.accepted, 0.5)
            if (delivered := sum(outlet.delivered for outlet in self._outlets)) > done:
                done = delivered
                progress_at = time.monotonic()
            elif time.monotonic() - progress_at > _DRAIN_PATIENCE_S:
                reasons = " ".join(problem[1] for outlet in self._outlets if (problem := outlet.problem))
                raise OutageError(
                    f"{reasons or 'A server is slow.'} The next worker will redo what was not saved; nothing is lost."
                )
        self._commit(wait=True)
        if self._checkpointer.folder_problem:
            raise OutageError(self._checkpointer.folder_problem)
        if webhook and webhook.outlet.backlog:
            _log.warning("%d alerts wait for the webhook. The next worker will send them.", webhook.outlet.backlog)
        _log.info("Saved, and stopped.")
