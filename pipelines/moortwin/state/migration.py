"""Bringing state of earlier formats up to the present one. What a format lacked starts afresh."""

from collections.abc import Callable

from moortwin._util.arrays import Table
from moortwin._util.stateful import State, under_prefix, with_prefix
from moortwin.motion.cleaning.frozen import unknown_past
from moortwin.motion.records import MINUTE, Records
from moortwin.state.file_format import EARLIER_FORMAT, FORMAT_VERSION


def migrated(saved: State, of_new_twin: Callable[[], State]) -> State:
    """`saved` in the present format, given the state of a new twin of the same floater."""
    if EARLIER_FORMAT not in saved:
        return saved
    fresh = of_new_twin()
    state = dict(saved)
    for version in range(int(state.pop(EARLIER_FORMAT)[0]), FORMAT_VERSION):
        state |= _CHANGES_SINCE[version](state, fresh)
    return fresh | state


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
    changes = {name: _with_more_fields(saved[name], array) for name, array in fresh.items() if "_quality." in name}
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
    return changes | {"monitor.record_totals": totals}


_CHANGES_SINCE = {1: _since_format_1, 2: _since_format_2, 3: _since_format_3, 4: _since_format_4}
"""For each format, what to replace in its state to make that of the next."""


def _with_more_fields(old: Table, fresh: Table) -> Table:
    table = fresh.copy()
    for field in old.dtype.names or ():
        table[field].flat[: old[field].size] = old[field].flat
    return table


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
