"""The columns that the table of alert kinds names.

Each function serves the live engine, with a row for each second or minute, and a report, for which the whole campaign
is one row. So the two cannot come to disagree.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Flags, Floats, Integers, Table
from moortwin.alerts.hysteresis import LinkOf
from moortwin.alerts.kinds import REGIME_CONSEQUENCES
from moortwin.motion.cleaning.cleaner import poorer_fixes
from moortwin.motion.cleaning.verdicts import Verdict
from moortwin.motion.records import SECOND
from moortwin.motion.time.times import is_date
from moortwin.results.condition import CONDITION
from moortwin.results.verdict import mismatch_share
from moortwin.site.model import Floater, Site
from moortwin.site.section import nanoseconds
from moortwin.statistics.record_quality import coverage, used_records
from moortwin.statistics.windows import Closed

_SHORTEST_FOR_DYNAMICS_S = 30.0


class Readings(NamedTuple):
    """Columns [row, line], or [row, 1] for the whole floater. NaN is a value that is not known."""

    columns: dict[str, Table]
    links: Mapping[str, LinkOf]


class Noise(NamedTuple):
    """At the ends of some minutes, in m."""

    at_fairlead: Floats
    """How far the noise that has lately passed the low-pass filter moves a fairlead, rms."""
    significant_motion: Floats
    """Its cubic mean so far."""


def of_samples(site: Site, floater: Floater, windows: Closed) -> Readings:
    """The worst that happened in each window."""

    def most_utilised(row: int, line: int) -> int:
        as_it_was = site.line_at(floater, floater.lines[line], windows.hull["start"][row])
        return site.link_at(as_it_was, windows.lines["utilised_at"][row, line]) or 0

    columns = {"breaking_load_share": windows.lines["utilisation"], "offset_m": windows.hull["offset_max"][:, None]}
    for regime in REGIME_CONSEQUENCES:
        columns[f"is_{regime.name.lower()}"] = windows.lines["regimes"] >> regime.value & 1
    return Readings(columns, {"tension_link": most_utilised})


def of_condition(site: Site, condition: Table, noise: Noise) -> Readings:
    """From each line's `CONDITION`, whose own columns are all there too."""
    columns = {name: condition[name] for name in CONDITION.names or ()}
    for name in ("damage_ratio", "samples_nearly_slack"):
        columns[name] = np.where(condition["assessed_s"] < _SHORTEST_FOR_DYNAMICS_S, np.nan, condition[name])
    misses_dynamics = columns["damage_ratio"] >= site.alerts.dynamics_warning
    feels_noise = misses_dynamics.any(axis=1) | (site.model.lines != "quasi-static")
    # A line's inertia feels the noise's acceleration, which grows with the square of the cut-off.
    shaking = noise.at_fairlead * site.signal.cutoff_hz**2 / np.maximum(noise.significant_motion, 1e-300)
    columns |= {
        "recorded_s": condition["assessed_s"].max(axis=1, keepdims=True),
        "dynamic_fatigue_share": np.where(misses_dynamics, condition["estimated_fatigue_share"], 0.0),
        "mismatch_share": mismatch_share(site, condition),
        "has_late_maintenance": np.isfinite(condition["late_maintenance_s"]),
        "shaking": (shaking * feels_noise)[:, None],
        "noise_mm": 1e3 * noise.at_fairlead[:, None],
    }
    return Readings(columns, {name: column.item for name, column in columns.items() if name.endswith("_link")})


def of_records(
    site: Site, floater: Floater, time: Integers, latest: Table, totals: Table, is_assessed: Flags
) -> Readings:
    """From the `QUALITY` of the `latest` records, which have times near `time`, and the `TOTALS` so far."""
    read = totals["verdicts"].sum(axis=1)
    used = used_records(totals)
    unreachable = totals["verdicts"][:, Verdict.UNREACHABLE]
    moments = [floater.installed, *(event.date for event in site.maintenance_of(floater))]
    calendars = {is_date(nanoseconds(moment)) for moment in moments if moment}
    covered_share = coverage(totals)
    columns = {
        "unreachable_records": unreachable,
        "unreachable_share": _ratio(unreachable, read),
        "coverage": covered_share,
        "gap_share": 1 - covered_share,
        "time_s": time / SECOND,
        "mixes_calendars": np.array([bool(calendars - {is_date(one)}) for one in time.tolist()]),
        "steps": latest["steps"],
        "poorer_fix_share": _ratio(poorer_fixes(totals["ranks"]), used),
        "has_never_moved": totals["moved"] == 0,
        "rate_hz": _ratio(latest["verdicts"][:, Verdict.USED] * SECOND, latest["covered"]),
        "rejected_share": _ratio(read - used, read),
    }
    # Of a floater that has no usable motion, only that is worth saying.
    columns = {name: np.where(is_assessed, column, np.nan) for name, column in columns.items()}
    columns |= {"is_unassessed": ~is_assessed, "recorded_s": 60 * totals["windows"]}
    return Readings({name: column[:, None] for name, column in columns.items()}, {})


def of_latest_records(latest: Table) -> Readings:
    """Live only: a report has `coverage` and `rejected_records` for the campaign as a whole."""
    rejected = 1 - used_records(latest) / latest["verdicts"].sum(axis=1)
    in_gaps = latest["missed"] / np.maximum(latest["missed"] + latest["covered"], 1)
    return Readings({"lost_share": np.maximum(rejected, in_gaps)[:, None]}, {})


def of_suspicions(level: Floats, offset_m: Floats) -> Readings:
    """From the watch for a parted line."""
    return Readings({"suspicion": level, "mean_offset_m": np.broadcast_to(offset_m, level.shape)}, {})


def _ratio(part: Table, whole: Table) -> Floats:
    return np.asarray(part / np.where(whole, whole, np.nan))
