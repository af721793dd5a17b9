"""What one block of records completes."""

from dataclasses import dataclass, field

import numpy as np

from moortwin._util.arrays import Floats, Integers, Table
from moortwin.results.alerts import AlertEvent
from moortwin.results.snapshots import Snapshot
from moortwin.results.verdict import VERDICT
from moortwin.statistics.windows import Closed


@dataclass(frozen=True)
class Observed:
    """The windows that a block of records closed, and the alerts that changed in them."""

    seconds: Closed
    quality: Table
    """`QUALITY` for each second."""
    minutes: Closed
    condition: Table
    """`CONDITION` [minute, line], at the end of each minute."""
    alerts: list[AlertEvent]
    verdicts: Table = field(default_factory=lambda: np.zeros(0, VERDICT))
    """The floater's `VERDICT` at the end of each minute."""


@dataclass(frozen=True)
class Samples:
    """The samples that a block of records completed. The last axis of the lines' arrays is the line."""

    time: Integers
    """ns on the records' own axis, with the filter's delay removed."""
    pose: Floats
    tension: Floats
    """At the fairlead, N; NaN where the `regime` has no shape."""
    touchdown: Floats
    """Arc from the fairlead, m."""
    regime: Integers
    """Values of `Regime`."""


@dataclass(frozen=True)
class Completed(Samples):
    """All that a block of records completed."""

    observed: Observed
    snapshots: list[Snapshot]
