"""What is known of one floater."""

import math
from dataclasses import dataclass, field

import numpy as np

from moortwin._util.arrays import Floats, Table
from moortwin.motion.cleaning.verdicts import RecordCounts
from moortwin.results.alerts import AlertEvent
from moortwin.results.line import LineResults
from moortwin.site.model import Floater, Site
from moortwin.statistics.motion_climate import MotionClimate
from moortwin.statistics.record_quality import TOTALS
from moortwin.statistics.record_standing import MONTHS
from moortwin.statistics.trends import Trends


@dataclass(frozen=True)
class FloaterResults:
    """A floater over the campaign so far. `site` holds this floater alone."""

    site: Site
    record_counts: RecordCounts
    lines: list[LineResults]
    history: Trends
    alert_events: list[AlertEvent]
    offset_max_m: float
    climate: MotionClimate
    noise_m: float = 0.0
    """How far the noise that has lately passed the low-pass filter moves a fairlead, rms."""
    record_totals: Table = field(default_factory=lambda: np.zeros(1, TOTALS))
    """One row of `TOTALS`, as the alerts read them."""
    months_s: Floats = field(default_factory=lambda: np.zeros(MONTHS))
    """The time recorded in each month of the year."""
    inherited: tuple[str, ...] = ()
    """The keys that have an earlier release's defaults, because the campaign began under it."""
    stuck_share: float = 0.0
    """Of the time, that for which a value that had been moving stood still."""

    @property
    def floater(self) -> Floater:
        """The floater's description."""
        return self.site.floaters[0]

    @property
    def has_samples(self) -> bool:
        """Whether any motion has reached the lines."""
        return any(self.lines[0].regimes.values())

    def gravest_suspicion(self, number: int) -> AlertEvent | None:
        """That a line has parted, since it was replaced or seen intact. A floater that drifts back proves nothing."""
        line = self.lines[number]
        if not line.is_suspected:
            return None
        since = max((done.event.time for done in line.maintenance if done.event.action == "replace"), default=-math.inf)
        events = (event for event in self.alert_events if (event.kind, event.line) == ("line_failure", line.line.id))
        raised = (event for event in events if event.level != "clear" and event.time > since)
        return min(raised, key=lambda event: event.level, default=None)
