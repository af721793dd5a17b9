"""How much a sensor's noise adds to the sliding, found by adding as much again."""

import numpy as np

from moortwin.arrays import Floats
from moortwin.motion.records import NANOSECONDS, Motion, Records
from moortwin.site.model import Site
from moortwin.twin.engine import Twin

MOST_TOLD_APART = 0.25
"""Sliding that is all noise grows only by the root of two, so a larger share says no more than that it is large."""
_SHORTEST_S, _LONGEST_S = 60, 1200


def added_sliding(site: Site, floater_id: str, motion: Motion, noise: Floats) -> tuple[float, str] | None:
    """The greatest share by which white noise (m and rad) raises any line's sliding at its fairlead or below it,
    and that line's id. None if there is no chain, or under a minute of motion.

    While the share is small it grows with the noise's variance, so a second helping adds what the first did.
    """
    if len(motion) < 2 or motion.time[-1] - motion.time[0] < _SHORTEST_S * NANOSECONDS:
        return None
    motion = motion[: int(np.searchsorted(motion.time, motion.time[0] + _LONGEST_S * NANOSECONDS))]
    extra = noise * np.random.default_rng(0).standard_normal(motion.pose.shape)
    before, after = (_sliding(site, floater_id, Records.of(motion.time, motion.pose + added)) for added in (0, extra))
    shares = [(after[key] / sliding - 1, key[0]) for key, sliding in before.items() if sliding > 0]
    return max(shares, default=None)


def _sliding(site: Site, floater_id: str, records: Records) -> dict[tuple[str, str], float]:
    twin, found = Twin(site, floater_id), {}
    twin.advance(records)
    for line in twin.results().lines:
        if line.links is not None:
            held, free = np.split(line.links.sliding_m, [line.held_joints])
            found[line.line.id, "fairlead"] = float(held.max(initial=0))
            found[line.line.id, "below"] = float(free.max(initial=0))
    return found
