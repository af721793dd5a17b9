"""The members' ends that matter to the model's range: those where the hull's section changes much."""

import numpy as np
from scipy.spatial import KDTree

from moortwin._util.arrays import Flags, Floats, Table
from moortwin.studies.floater.physics.buoyancy import displacement, end_discs
from moortwin.studies.floater.physics.floater import FloaterModel, as_turn, rotation_of

_THIN = 0.05
"""Of the waterplane. A slender member with a smaller end may pass through the surface."""
_TOUCHING = 1e-4
"""Of the floater's size."""


def watched_ends(floater: FloaterModel) -> Flags:
    """[member, end]: those that must stay on their side of the surface for linear wave loads to hold."""
    areas = np.pi * end_discs(floater.members)[1] ** 2
    is_thin = _is_kind(floater, "slender")[:, None] & (areas < _THIN * _waterplane(floater))
    return np.asarray(~is_thin & ~_seams(floater))


def uncounted_heave_volume(floater: FloaterModel) -> Floats:
    """For each member that is no plate, the hemisphere in m3 that its bare, wet bottom would carry in heave."""
    members = floater.members
    (centres, radii) = end_discs(floater.members)
    rise = members["axis"][:, 2]
    rows = np.arange(len(members))
    lower = (rise < 0).astype(int)
    beneath = centres[rows, lower] - 10 * _TOUCHING * floater.size * np.sign(rise)[:, None] * members["axis"]
    is_bare = (beneath[:, 2] < 0) & ~lie_within(beneath, members) & ~_is_kind(floater, "plate")
    return np.asarray(is_bare * 2 / 3 * np.pi * radii[rows, lower] ** 3 * rise**2)


def lie_within(points: Floats, members: Table) -> Flags:
    """Whether each of [point, xyz] is inside any of some members."""
    apart = points[:, None] - members["start"]
    along = (apart * members["axis"]).sum(axis=2)
    is_near = (apart**2).sum(axis=2) - along**2 < (members["radius"] + along * members["taper"]) ** 2
    return np.asarray((is_near & (along > 0) & (along < members["length"])).any(axis=1))


def _is_kind(floater: FloaterModel, kind: str) -> Flags:
    return np.asarray(np.array([given.kind == kind for given in floater.study.hull.members])[floater.members["source"]])


def _waterplane(floater: FloaterModel) -> float:
    """In a calm, m2."""
    up = as_turn(rotation_of(floater.rest))[2]
    step = _TOUCHING * floater.size
    deeper, higher = (displacement(floater.members, float(floater.rest[2] + sign * step), up)[0] for sign in (-1, 1))
    return (deeper - higher) / (2 * step)


def _seams(floater: FloaterModel) -> Flags:
    """[member, end]: where another member carries on in the same line, with the same section and taper."""
    members = floater.members
    (centres, radii) = end_discs(floater.members)
    discs = np.dstack([centres, radii]) / floater.size
    outwards = np.column_stack([members["axis"], members["taper"]])[:, None] * [[-1], [1]]
    own, facing = (np.dstack([discs, sign * outwards]).reshape(2 * len(members), -1) for sign in (1, -1))
    return np.asarray(KDTree(own).query(facing)[0] < _TOUCHING).reshape(-1, 2)
