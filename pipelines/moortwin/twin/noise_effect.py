"""How much a sensor's noise adds to wear and damage, found by adding such noise to the smoothed motion."""

import numpy as np
from scipy.interpolate import CubicSpline

from moortwin._util.arrays import Floats
from moortwin.motion.records import NANOSECONDS, Motion, Records
from moortwin.site.model import Site
from moortwin.twin.engine import Twin

MOST_TOLD_APART = 0.25
"""With more, the smoothed motion has much noise of its own, and a share says only that it is large."""
_LEAST_SAMPLES = 300
_LONGEST_S = 1200
_UNSMOOTHED = 20


def added_share(site: Site, floater_id: str, motion: Motion, noise: Floats) -> tuple[float, str] | None:
    """The greatest share that white noise (m and rad) adds to sliding or damage, and the id of that line.

    Sliding is taken at the fairlead and below it; both over the longest unbroken part of the motion. None if there is
    no chain, or no minute without a break.
    """
    starts = np.flatnonzero(np.append(motion.follows_gap, True))
    if len(starts) < 2:
        return None
    longest = int(np.diff(starts).argmax())
    motion = motion[starts[longest] : starts[longest + 1]]
    motion = motion[: int(np.searchsorted(motion.time, motion.time[0] + _LONGEST_S * NANOSECONDS))]
    best = site.signal.model_copy(update={"cutoff_hz": site.signal.cutoff_hz or 1.0, "rate_hz": None, "denoise": True})
    smooth = Twin(site.model_copy(update={"signal": best}), floater_id).advance(Records.of(motion.time, motion.pose))
    if len(smooth.time) < _LEAST_SAMPLES:
        return None
    time = motion.time[(motion.time >= smooth.time[_UNSMOOTHED]) & (motion.time <= smooth.time[-1])]
    pose = CubicSpline((smooth.time - time[0]) / NANOSECONDS, smooth.pose)((time - time[0]) / NANOSECONDS)
    extra = noise * np.random.default_rng(0).standard_normal(pose.shape)
    clean, noisy = (Twin(site, floater_id).advance(Records.of(time, pose + added)) for added in (0, extra))
    if (count := min(len(clean.time), len(noisy.time))) < _LEAST_SAMPLES // 2:
        return None
    # Out of step with the motion, what the smoother takes off that cannot hide what it leaves of the noise.
    left = (noisy.pose[:count] - clean.pose[:count])[::-1]
    unfiltered = site.model_copy(update={"signal": site.signal.model_copy(update={"cutoff_hz": 0.0})})
    poses = (clean.pose[:count] + added for added in (0, left))
    before, after = (_totals(unfiltered, floater_id, Records.of(clean.time[:count], pose)) for pose in poses)
    shares = [(after[key] / total - 1, key[0]) for key, total in before.items() if total > 0]
    return max(shares, default=None)


def _totals(site: Site, floater_id: str, records: Records) -> dict[tuple[str, str], float]:
    twin = Twin(site, floater_id)
    found = {}
    twin.advance(records)
    for line in twin.results().lines:
        if line.links is not None:
            held, free = np.split(line.links.sliding_m, [line.held_joints])
            found[line.line.id, "fairlead"] = float(held.max(initial=0))
            found[line.line.id, "below"] = float(free.max(initial=0))
            found[line.line.id, "damage"] = float(line.links.damage.max())
    return found
