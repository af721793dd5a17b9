"""The sink for InfluxDB, which the worker and `replay --influx` both use."""

import logging

from moortwin.errors import OutageError
from moortwin.motion.records import NANOSECONDS
from moortwin.results.assessment import assess_floater
from moortwin.results.block import Completed
from moortwin.results.snapshots import snapshot_of
from moortwin.site.live import Influx
from moortwin.twin.engine import Twin
from moortwin_services.sinks.influx.schema import completed_points, final_points, quality_points, snapshot_points
from moortwin_services.sinks.influx.writer import InfluxWriter
from moortwin_services.sinks.queued import QueuedSink

_PATIENCE_S = 300.0
_log = logging.getLogger(__name__)


class InfluxSink(QueuedSink[str]):
    """Stores the points of `schema`. A worker, which `is_live`, starts even while InfluxDB is down."""

    def __init__(self, settings: Influx, *, is_live: bool = False) -> None:
        self.snapshot_every_s = settings.links_every_s
        self.writer = InfluxWriter(settings)
        try:
            self.writer.check()
        except OutageError as error:
            if not is_live:
                raise
            _log.warning("%s Starting all the same.", error)
        super().__init__(self.writer.outlet(), None if is_live else _PATIENCE_S)

    def items(self, twin: Twin, completed: Completed) -> list[str]:
        """Lines of InfluxDB's protocol."""
        return completed_points(twin.floater, completed)

    def add_unfinished(self, twin: Twin) -> None:
        """Queue the counts of the records in a twin's open second, which that second's own point will replace."""
        self.outlet.put(quality_points(twin.floater.id, twin.unfinished_quality()))

    def finish(self, twins: list[Twin]) -> str:
        """Write the final assessment, every link and part, and the last records' counts. Says what has been stored."""
        for twin in twins:
            self.add_unfinished(twin)
            if twin.last_sample_time is not None:
                end = (twin.last_sample_time // NANOSECONDS + 1) * NANOSECONDS
                results = twin.results()
                self.outlet.put(list(snapshot_points(twin.floater.id, snapshot_of(end, results.lines))))
                self.outlet.put(final_points(assess_floater(results), twin.last_sample_time))
            self.flush()
        refused = self.writer.refused
        refusals = f" It refused {refused:,}: {self.writer.last_refusal}" if refused else ""
        return f"InfluxDB stored {self.outlet.delivered - refused:,} points.{refusals}"
