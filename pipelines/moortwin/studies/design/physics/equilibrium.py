"""Where a moored floater comes to rest under a steady horizontal load. It is free in surge, sway and yaw."""

import numpy as np

from moortwin._util.arrays import Flags, Floats
from moortwin.lines.restoring import StaticMooring

HORIZONTAL = [0, 1, 5]
_MOST_STEPS = 400
_TOLERANCE = 1e-7
_DIFFERENCE = 1e-6
"""Of the longest line."""


def equilibria(mooring: StaticMooring, loads: Floats, holds: Flags) -> Floats:
    """Poses [case, 6] for loads [case, xy] in N at the origin, with the lines that hold [case, line].

    A pose is NaN where the lines cannot take the load. Newton's steps go only downhill in energy and within a radius
    that adapts, so a floater that has lost a line crosses the slack of the others and stops where it is stable.
    """
    length = max(line.length for line in mooring.lines)
    arm = max(*(float(np.hypot(*line.fairlead[:2])) for line in mooring.lines), 1e-3 * length)
    scale = np.array([1, 1, 1 / arm])
    shifts = _DIFFERENCE * length * np.eye(3)

    def poses(places: Floats) -> Floats:
        whole = np.zeros((len(places), 6))
        whole[:, HORIZONTAL] = places * scale
        return whole

    def unbalanced(places: Floats, cases: Flags) -> Floats:
        forces = mooring.loads(poses(places)).forces[..., HORIZONTAL].sum(axis=1, where=holds[cases, :, None])
        return np.asarray(forces * scale + np.pad(loads[cases], ((0, 0), (0, 1))))

    # A little yaw at the start takes the floater off a symmetric balance that is not stable.
    places, radius = np.tile([0, 0, 1e-3 * arm], (len(loads), 1)), np.full(len(loads), 0.01 * length)
    is_open = holds.any(axis=1)
    is_found = np.zeros(len(loads), np.bool_)
    force = unbalanced(places, np.ones_like(is_open))
    enough = _TOLERANCE * (np.hypot(*loads.T) + mooring.loads(np.zeros(6)).tension.max())
    for _ in range(_MOST_STEPS):
        is_found |= is_open & (np.linalg.norm(force, axis=1) <= enough)
        is_open &= ~is_found & (radius > 1e-3 * _DIFFERENCE * length) & np.isfinite(force).all(axis=1)
        if not is_open.any():
            break
        here = places[is_open]
        push = force[is_open]
        stiffness = np.nan_to_num([push - unbalanced(here + shift, is_open) for shift in shifts]) / shifts[0, 0]
        sizes, axes = np.linalg.eigh((stiffness.transpose(1, 0, 2) + stiffness.transpose(1, 2, 0)) / 2)
        sizes = np.abs(sizes) + (np.linalg.norm(push, axis=1) / radius[is_open])[:, None]
        step = np.einsum("cij,cj,ckj,ck->ci", axes, 1 / sizes, axes, push)
        after = unbalanced(here + step, is_open)
        is_better = (after * step).sum(axis=1) > -0.7 * (push * step).sum(axis=1)
        places[is_open] = np.where(is_better[:, None], here + step, here)
        force[is_open] = np.where(is_better[:, None], after, push)
        wider = np.minimum(2 * radius[is_open], 0.2 * length)
        radius[is_open] = np.where(is_better, wider, np.linalg.norm(step, axis=1) / 2)
    return np.where(is_found[:, None], poses(places), np.nan)
