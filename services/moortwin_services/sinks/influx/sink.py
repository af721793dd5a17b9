"""`replay --influx`: the points that the live worker would have written."""

import time
from typing import Self

from moortwin.errors import OutageError
from moortwin.motion.records import NANOSECONDS
from moortwin.results.block import Completed
from moortwin.results.snapshots import snapshot_of
from moortwin.site.live import Influx
from moortwin.twin.engine import Twin
from moortwin_services.sinks.influx.schema import completed_points, link_points, quality_points
from moortwin_services.sinks.influx.writer import InfluxWriter

_PATIENCE_S = 300.0


class InfluxSink:
    """A replay's `Sink`. It holds the replay back while InfluxDB is slow, and sits out a short outage."""

    def __init__(self, settings: Influx) -> None:
        self.snapshot_every_s, self._writer = settings.links_every_s, InfluxWriter(settings)
        self._writer.check()
        self._outlet = self._writer.outlet()

    def add(self, twin: Twin, completed: Completed) -> None:
        """Queue the points for what a twin has just completed."""
        while self._outlet.is_full:
            self._wait(self._outlet.delivered + 1)
        self._outlet.put(completed_points(twin.floater, completed))

    def finish(self, twins: list[Twin]) -> str:
        """Write every link as it stands at the end, and the last records' account. Says what has been stored."""
        for twin in twins:
            self._outlet.put(quality_points(twin.floater.id, twin.unfinished_quality()))
            if twin.last_sample_time is not None:
                end = (twin.last_sample_time // NANOSECONDS + 1) * NANOSECONDS
                self._outlet.put(list(link_points(twin.floater.id, snapshot_of(end, twin.results().lines))))
            self.flush()
        refused = self._writer.refused
        refusals = f" It refused {refused:,}: {self._writer.last_refusal}" if refused else ""
        return f"InfluxDB stored {self._outlet.delivered - refused:,} points.{refusals}"

    def flush(self) -> None:
        """Wait until all is stored."""
        self._wait(self._outlet.accepted)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._outlet.close()

    def _wait(self, count: int) -> None:
        while not self._outlet.wait(count, timeout=0.5):
            if (problem := self._outlet.problem) and time.monotonic() - problem[0] > _PATIENCE_S:
                raise OutageError(f"{problem[1]} When it is back, run again with --resume: no point will be missing.")
