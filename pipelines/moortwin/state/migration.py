"""Bringing state of earlier formats up to the present one. What a format lacked starts afresh."""

from collections.abc import Callable

import numpy as np

from moortwin._util.arrays import with_more_fields
from moortwin._util.stateful import State, under_prefix, with_prefix
from moortwin.motion.cleaning.frozen import unknown_past
from moortwin.motion.records import MINUTE, NANOSECONDS, NO_TIME, Records
from moortwin.site.model import Site
from moortwin.state.file_format import EARLIER_FORMAT, FORMAT_VERSION
from moortwin.state.line_migration import lines_since_format_4
from moortwin.statistics.record_standing import MONTHS, month_of


def migrated(saved: State, of_new_twin: Callable[[], State], site: Site | None = None) -> State:
    """`saved` in the present format, given the state of a new twin of the same floater, and the site that it had."""
    if EARLIER_FORMAT not in saved:
        return saved
    fresh = of_new_twin()
    state = dict(saved)
    for version in range(int(state.pop(EARLIER_FORMAT)[0]), FORMAT_VERSION):
        state |= _CHANGES_SINCE[version](state, fresh)
    return fresh | state | lines_since_format_4(fresh | state, fresh, site)


def _since_format_1(saved: State, fresh: State) -> State:
    """Format 2 added windows and alerts."""
    return {name: array for name, array in fresh.items() if name.startswith("monitor.")}


def _since_format_2(saved: State, fresh: State) -> State:
    """Format 3 parted the clock that orders records from the one that counts them, and holds any number back.

    It added verdicts, and memories of spikes, frozen values, noise, line dynamics and measured tension.
    """
    return with_prefix("admission", _cleaner(under_prefix("admission", saved), under_prefix("admission", fresh)))


def _since_format_3(saved: State, fresh: State) -> State:
    """Format 4 added maintenance, mean positions, sea states, the forecast and the watch for a parted line."""
    return {name: saved["history.axis"][:1] for name in fresh if name.endswith(".first_time")}


def _since_format_4(saved: State, fresh: State) -> State:
    """Format 5 counts fixes, steps and movement in the windows of records, and keeps the sum of those windows."""
    frozen = saved["admission.frozen.memory"][0]
    changes = {name: with_more_fields(saved[name], array) for name, array in fresh.items() if "_quality." in name}
    for width in ("second", "minute"):
        changes[f"monitor.{width}_quality.clock"]["first_pose"] = frozen["value"]
    counted = saved["admission.totals"][0]
    still_open = changes["monitor.minute_quality.open"]
    totals = fresh["monitor.record_totals"].copy()
    totals["windows"] = counted["covered"] // MINUTE
    totals["verdicts"] = saved["admission.counts"] - still_open["verdicts"]
    totals["covered"] = counted["covered"] - still_open["covered"]
    totals["missed"] = counted["last"] - counted["first"] - counted["covered"] - still_open["missed"]
    totals["ranks"] = counted["ranks"]
    totals["steps"] = saved["admission.jumps.track"]["steps"] if "admission.jumps.track" in saved else 0
    totals["moved"] = frozen["moved"] > 0
    return changes | {"monitor.record_totals": totals} | _for_the_verdict(fresh | saved, fresh)


def _for_the_verdict(saved: State, fresh: State) -> State:
    """It also knows the record's seasons, follows a floater that is adrift, and watches load cells."""
    buckets, (start, width) = saved["history.buckets"], saved["history.axis"]
    counted = saved["admission.totals"][0]
    standing = fresh["monitor.standing.latest"].copy()
    months = month_of(start + width * np.arange(len(buckets)))
    seconds_per_sample = counted["covered"] / NANOSECONDS / max(buckets["samples"].sum(), 1)
    standing["months_s"] = np.bincount(months, buckets["samples"] * seconds_per_sample, MONTHS)
    standing["offset_max_m"] = saved["monitor.offset_max"]
    lately = fresh["comparison.lately"].copy()
    moments = saved["comparison.moments"]
    lately["mean"], lately["seconds"] = moments["mean"], moments["count"] * seconds_per_sample
    lately["last_time"] = counted["last"]
    lately["errors"] = np.diff(moments["mean"], axis=1)
    passed = np.array([counted["last"] if counted["started"] else NO_TIME])
    outages = fresh["admission.outages"].copy()
    if counted["started"]:
        outages[["start", "last", "has_used"]] = counted["last"], counted["last"], 1
    return {
        "admission.outages": outages,
        "monitor.standing.latest": standing,
        "comparison.lately": lately,
        "admission.passed": passed,
    }


_CHANGES_SINCE = {1: _since_format_1, 2: _since_format_2, 3: _since_format_3, 4: _since_format_4}
"""For each format, what to replace in its state to make that of the next."""


def _cleaner(old: State, state: State) -> State:
    clock = old["clock"][0]
    held = Records(**under_prefix("held", old))
    state["counts"][: len(old["counts"])] = old["counts"]
    state["counts"][2] = 0  # The held record was counted there.
    for field in ("started", "first", "last", "covered", "synthetic"):
        state["totals"][field] = clock[field]
    order = state["sequencer.clock"][0]
    order["passed"], order["first"], order["last"] = clock["started"], clock["first"], clock["last"]
    order["recent"][0], order["usual_step"] = clock["last"], clock["last_step"]
    order["arrivals"] = clock["started"] + len(held)
    order["newest"] = held.time[0] if len(held) else clock["last"]
    state |= with_prefix("sequencer.waiting", held.arrays()) | {"sequencer.arrived": held.time * 0}
    return state | (with_prefix("frozen", unknown_past()) if clock["started"] else {})
