"""The worker's look at itself, about once a second: its status, and the alerts that only it can raise."""

import time

from moortwin import __version__
from moortwin.site.model import Site
from moortwin_services.live.checkpointer import Checkpointer
from moortwin_services.live.outputs import Outbox, Outputs, worker_name
from moortwin_services.live.partition import Partition
from moortwin_services.live.status import PartitionStatus, Status, status_points

_POINTS_EVERY_S = 10.0


class SelfCheck:
    """Builds each `Status`, and watches the outputs."""

    def __init__(self, site: Site, outputs: Outputs, checkpointer: Checkpointer) -> None:
        self._site = site
        self._outputs = outputs
        self._checkpointer = checkpointer
        self._worker = worker_name()
        self._outbox = Outbox(outputs, [])
        self._outlets = outputs.outlets | {"checkpoints": checkpointer.outlet}
        self._counted: dict[int, tuple[float, int]] = {}
        self._rises: dict[str, tuple[int, float]] = {}
        self._raised: set[str] = set()
        self._written_at = -float("inf")
        outputs.service_alert("started", "clear", f"Worker {self._worker} has started, with moortwin {__version__}.")

    def status(self, partitions: list[Partition], problems: list[str]) -> Status:
        """The status now, given what the worker itself knows to be wrong."""
        outputs = self._outputs
        now = time.monotonic()
        writer = outputs.influx.writer
        failures = [problem for outlet in self._outlets.values() if (problem := outlet.problem)]
        stalls = [reason for since, reason in failures if now - since >= self._site.service.silent_after_s]
        of_folder = [self._checkpointer.folder_problem] if self._checkpointer.folder_problem else []
        status = Status(
            [*problems, *(reason for _, reason in failures), *of_folder],
            [self._of_partition(partition, now) for partition in partitions],
            {name: outlet.backlog for name, outlet in self._outlets.items()},
            {name: outlet.delivered for name, outlet in self._outlets.items()},
            {"influx": writer.refused} | ({"webhook": outputs.webhook.refused} if outputs.webhook else {}),
        )
        self._stand("stalled_output", bool(stalls + of_folder), " ".join(stalls + of_folder))
        self._while_rising("refused_points", writer.refused, writer.last_refusal)
        self._while_rising("dead_letters", outputs.dead_letters.accepted)
        self._while_rising("lost_points", writer.losses)
        if partitions and now - self._written_at >= _POINTS_EVERY_S:
            self.write(status)
        return status

    def write(self, status: Status) -> None:
        """Queue the points for a status."""
        if not self._outputs.influx.outlet.is_full:
            self._outputs.influx.outlet.put(status_points(status, self._worker))
            self._written_at = time.monotonic()

    def _of_partition(self, partition: Partition, now: float) -> PartitionStatus:
        since, before = self._counted.get(partition.number, (now, partition.messages))
        rate = max(partition.messages - before, 0) / (now - since) if now > since else 0.0
        if now == since or now - since >= _POINTS_EVERY_S:
            self._counted[partition.number] = now, partition.messages
        return PartitionStatus(
            partition.number,
            partition.lag,
            partition.messages,
            rate,
            self._checkpointer.age_s(partition),
            dict(partition.dead_letters),
            partition.lost_messages,
            {name: stream.twin.cleaner.counts() for name, stream in partition.streams.items()},
        )

    def _while_rising(self, kind: str, count: int, detail: str = "") -> None:
        """A warning that stands until a count has been still for as long as other alerts take to clear."""
        before, rose_at = self._rises.get(kind, (0, -float("inf")))
        if count > before:
            self._rises[kind] = count, time.monotonic()
        is_recent = count > before or time.monotonic() - rose_at < self._site.alerts.clear_after_s
        self._stand(kind, is_recent, detail)

    def _stand(self, kind: str, stands: bool, detail: str) -> None:
        """Raise an alert when it comes to stand, and clear it when it no longer does."""
        if stands and kind not in self._raised:
            self._raised.add(kind)
            self._outbox.raise_own(kind, detail=detail)
        elif not stands and kind in self._raised:
            self._raised.remove(kind)
            self._outbox.clear_own(kind)
