"""What a line's samples add up to, apart from its links: their regimes, their time, and the worst of them."""

import numpy as np

from moortwin._numba.compiled import compiled
from moortwin._util.arrays import Codes, Flags, Integers, Table
from moortwin.lines.profile import Regime
from moortwin.links.kernel import SampleFlags
from moortwin.motion.records import NO_TIME, Operating

LINE_TOTALS = np.dtype(
    [
        ("regimes", "i8", (len(Regime),)),  # samples in each
        ("assessed", "i8", (len(Operating),)),  # ns between solved samples, by what the turbine was doing
        ("last_time", "i8"),
        ("last_solved", "i8"),
        ("last_operating", "i8"),
        ("touchdown_min", "f8"),
        ("touchdown_max", "f8"),
        ("utilisation", "f8"),  # of the breaking load when new, so that it can follow corrosion that is entered later
        ("shapeless", "i8"),  # samples that had no shape, although the line was held to be whole
        ("parted", "i8"),  # ns for which it was held to have parted
        ("is_parted", "i8"),
        ("suspected_at", "i8"),  # when it last came to be held so, ns; `NO_TIME` if it has been replaced since
        ("upgraded_at", "i8"),  # the ns that had been assessed when the state was taken over from an earlier release
        ("fairlead_from", "i8"),  # the same when the fairlead was last set up
    ]
)


def new_totals() -> Table:
    """Of a line that has had no samples."""
    totals = np.zeros(1, LINE_TOTALS)
    totals["touchdown_min"], totals["suspected_at"] = np.inf, NO_TIME
    return totals


@compiled
def tally(
    totals: Table,
    strength_left: float,
    samples: Table,
    time: Integers,
    operating: Codes,
    follows_gap: Flags,
    flags: SampleFlags,
    by_minute: Table,
    traces: Table,
) -> None:
    """Add samples to the totals, and fill in their `traces` and the first two of their `flags`.

    `by_minute` gets the totals at the end of each minute.
    """
    total = totals[0]
    readings = 0
    for index in range(len(samples)):
        if flags.ends_minute[index]:
            by_minute[readings] = total
            readings += 1
        sample = samples[index]
        trace = traces[index]
        trace["regime"], trace["tension"], trace["touchdown"] = sample["regime"], sample["tension"], sample["touchdown"]
        trace["utilisation"], trace["utilised_at"] = sample["utilisation"], sample["utilised_at"]
        is_solved = sample["span_count"] > 0
        flags.continues[index] = is_solved and total["last_solved"] != 0 and not follows_gap[index]
        flags.generating[index] = operating[index] == Operating.GENERATING.value
        total["regimes"][sample["regime"]] += 1
        if flags.continues[index]:
            total["assessed"][operating[index]] += time[index] - total["last_time"]
        if sample["regime"] == Regime.PARTED.value:
            total["parted"] += 0 if follows_gap[index] else time[index] - total["last_time"]
        elif not is_solved:
            total["shapeless"] += 1
        else:
            total["touchdown_min"] = min(total["touchdown_min"], sample["touchdown"])
            total["touchdown_max"] = max(total["touchdown_max"], sample["touchdown"])
            total["utilisation"] = max(total["utilisation"], sample["utilisation"] * strength_left)
        total["last_time"] = time[index]
        total["last_solved"] = is_solved
        total["last_operating"] = operating[index]
