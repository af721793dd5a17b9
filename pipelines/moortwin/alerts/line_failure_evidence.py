"""Suspected line failure, from where the floater lies.

Over some minutes the lines' pull balances the weather's. So the mean position tells the load that the weather must be
putting on the floater if all lines hold, and the load if any one has parted. A line is suspected when the floater lies
at its broken-line equilibrium for a plausible load, and at the intact one for none:

- critical: intact, the load would be beyond `limits.mean_load_n`;
- warning: intact, it would have risen within minutes, by just the pull of that line, and without the heel or the
  change of state that a turbine's thrust brings; or it would have risen although the turbine stopped.

Horizontal vectors are complex numbers here, x + iy.
"""

from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Flags, Floats, Table
from moortwin.motion.records import Operating

MINUTES_JUDGED = 16
_AFTER = 4
_FEWEST_AFTER = 3
_BEFORE, _FEWEST_BEFORE = 7, 4
"""Minutes back from the latest. Those between the two windows are left for the floater to settle."""
_MOST_MISMATCH = 0.3
_LEAST_JUMP_IN_SCATTERS = 3.0
_MOST_LOAD_LEFT = 0.4
"""Of the intact load. One of several lines side by side explains too little to be named on size alone."""
_LEAST_SHARE_MOVED = 0.5
"""Of the jump, in each of the latest minutes. A window that straddles a change could look like anything."""
_NEAR_REST = 0.5
"""A suspicion ends when the intact lines need less load than this share of the suspect's pull."""
_PARKED = 1 << Operating.PARKED
_BOTH_STATES = _PARKED | 1 << Operating.GENERATING


class Evidence(NamedTuple):
    """[minute, line]"""

    is_known: Flags
    is_overloaded: Flags
    has_jumped: Flags
    is_near_rest: Flags


def no_minutes(lines: int) -> Table:
    """The minutes before the first, of which nothing is known."""
    fields = [
        ("minute", "i8"),
        ("states", "i8"),  # a bit for each `Operating`; none if the minute is unknown
        ("tilt", "c16"),  # of the hull's upright, rad
        ("pull", "c16", (lines,)),  # N
        ("lost", "?", (lines,)),  # the line cannot reach, and is given its greatest pull
    ]
    return np.zeros(MINUTES_JUDGED - 1, fields)


def evidence(minutes: Table, mean_load: float, most_tilt: float) -> Evidence:
    """For each of the minutes that has enough before it. `mean_load` is in N, and `most_tilt` in rad."""
    windows = minutes[np.arange(len(minutes) - MINUTES_JUDGED + 1)[:, None] + np.arange(MINUTES_JUDGED)]
    age = np.where(windows["states"] > 0, windows["minute"][:, -1:] - windows["minute"], MINUTES_JUDGED)
    after = age < _AFTER
    before = (age >= _BEFORE) & (age < MINUTES_JUDGED)

    def mean(values: Table, chosen: Flags) -> Table:
        return np.asarray(np.einsum("mw...,mw->m...", values, chosen / np.maximum(chosen.sum(axis=1), 1)[:, None]))

    totals, pulls = windows["pull"].sum(axis=2), mean(windows["pull"], after)
    intact, earlier = mean(totals, after)[:, None], mean(totals, before)[:, None]
    is_known = np.count_nonzero(after, axis=1)[:, None] >= _FEWEST_AFTER
    lost = (windows["lost"] & after[..., None]).any(axis=1)
    others_hold = is_known & (lost.sum(axis=1, keepdims=True) == lost)

    def is_best(misfit: Floats, most: Floats) -> Flags:
        misfit = np.where(others_hold, misfit, np.inf)
        return np.asarray((np.arange(misfit.shape[1]) == misfit.argmin(axis=1)[:, None]) & (misfit < most))

    load, jump = np.abs(intact), np.abs(intact - earlier)
    is_overloaded = (load > mean_load) & is_best(np.abs(intact - pulls), np.minimum(mean_load, _MOST_LOAD_LEFT * load))
    states = np.bitwise_or.reduce(windows["states"] * (age < MINUTES_JUDGED), axis=1)
    tilted = np.abs(mean(windows["tilt"], after) - mean(windows["tilt"], before))
    is_steady = ((states & _BOTH_STATES != _BOTH_STATES) & (tilted <= most_tilt))[:, None]
    ends_parked = ((windows["states"] == _PARKED) | ~after).all(axis=1)
    has_stopped = ((states & _BOTH_STATES == _BOTH_STATES) & ends_parked)[:, None]
    scatter = np.sqrt(mean(np.abs(totals - earlier) ** 2, before))[:, None]
    moved = ((totals - earlier) * np.conj(intact - earlier)).real
    is_new = (before.sum(axis=1) >= _FEWEST_BEFORE) & ((moved >= _LEAST_SHARE_MOVED * jump**2) | ~after).all(axis=1)
    # A lost leeward line lowers the intact load, just as every lull does.
    is_jump = is_new[:, None] & (jump > _LEAST_JUMP_IN_SCATTERS * scatter) & (load > np.abs(earlier))
    has_jumped = is_jump & is_steady & is_best(np.abs(intact - pulls - earlier), _MOST_MISMATCH * jump)
    # A break may trip the turbine. The load then rises although the thrust has gone, and without that line it is small.
    has_jumped |= is_jump & has_stopped & is_best(np.abs(intact - pulls), _MOST_MISMATCH * load)
    return Evidence(is_known, is_overloaded, has_jumped, is_known & (load < _NEAR_REST * np.abs(pulls)))
