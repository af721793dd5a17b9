"""Bringing state of earlier formats up to the present one. What a format lacked starts afresh."""

from collections.abc import Callable

from moortwin._util.stateful import State, under_prefix, with_prefix
from moortwin.motion.cleaning.frozen import unknown_past
from moortwin.motion.records import Records


def migrated(saved: State, of_new_twin: Callable[[], State]) -> State:
    """`saved` in the present format, given the state of a new twin of the same floater.

    Format 1 has no windows or alerts. Formats 1 and 2 have one clock for order and account, hold one record at
    most, know fewer verdicts, and have no memory of spikes, frozen values, noise, line dynamics or measured tension.
    Formats 1 to 3 have no maintenance, mean positions, sea states, forecast or watch for a parted line.
    """
    if "weather.open" in saved:
        return saved
    fresh = of_new_twin()
    state = fresh | {name: array for name, array in saved.items() if name in fresh}
    state |= {name: saved["history.axis"][:1] for name in fresh if name.endswith(".first_time")}
    if "admission.clock" not in saved:
        return state
    for name in {"monitor.second_quality.open", "monitor.minute_quality.open"} & saved.keys():
        old, state[name] = state[name], fresh[name]
        for field in old.dtype.names or ():
            state[name][field].flat[: old[field].size] = old[field].flat
    return state | with_prefix(
        "admission", _admission(under_prefix("admission", saved), under_prefix("admission", fresh))
    )


def _admission(old: State, state: State) -> State:
    clock, held = old["clock"][0], Records(**under_prefix("held", old))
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
