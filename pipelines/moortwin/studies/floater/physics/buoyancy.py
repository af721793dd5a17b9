"""The part of each member that is under still water, and its buoyancy, exactly at any pose.

A member is a stack of discs. Those wholly wet are summed by two Gauss points, which is exact for a cone, and those
that the surface cuts by twelve. This is all the hydrostatic stiffness there is: no matrix is added to it.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.spatial.transform import Rotation

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Floats, Row, Table
from moortwin.studies.floater.inputs.parts import Member
from moortwin.studies.floater.physics.vectors import ZERO, Vector, dot, norm, plus, triple

MEMBER = np.dtype(
    [
        ("start", "f8", 3),
        ("axis", "f8", 3),  # a unit vector
        ("length", "f8"),
        ("radius", "f8"),  # at the start
        ("taper", "f8"),  # the gain of radius per length
        ("source", "i8"),  # which of the file's members it is a copy of
    ]
)
_WHOLE = 2
_CUT = 12
_POINTS, _WEIGHTS = np.hstack([np.polynomial.legendre.leggauss(count) for count in (_WHOLE, _CUT)])


def member_table(members: Sequence[Member]) -> Table:
    """A `MEMBER` for each copy of each member, along the hull's axes."""
    rows = []
    for source, member in enumerate(members):
        length = math.dist(member.start, member.end)
        taper = ((member.end_diameter or member.diameter) - member.diameter) / (2 * length)
        for copy in range(member.copies):
            start, end = Rotation.from_euler("z", 2 * math.pi * copy / member.copies).apply([member.start, member.end])
            rows.append((start, (end - start) / length, length, member.diameter / 2, taper, source))
    return np.array(rows, MEMBER)


def end_discs(members: Table) -> tuple[Floats, Floats]:
    """The centres [member, end, xyz] and radii [member, end] of the members' ends, m."""
    arcs = np.outer(members["length"], [0, 1])
    centres = members["start"][:, None] + arcs[..., None] * members["axis"][:, None]
    return centres, members["radius"][:, None] + arcs * members["taper"][:, None]


@inlined
def _rising(member: Row, up: Vector) -> Vector:
    """The part of `up` that lies in a member's discs."""
    axis = triple(member["axis"], 0)
    return plus(up, -dot(axis, up), axis)


@compiled
def stretches(member: Row, heave: float, up: Vector) -> tuple[float, float, float, float]:
    """The ends of three stretches of the axis, m: in each, the discs are all wet, all dry or all cut by the surface.

    `up` is the vertical along the hull's axes.
    """
    slant = norm(_rising(member, up))
    length = member["length"]
    height = heave + dot(triple(member["start"], 0), up)
    rise = dot(triple(member["axis"], 0), up)
    top, top_rise = height + slant * member["radius"], rise + slant * member["taper"]
    bottom, bottom_rise = height - slant * member["radius"], rise - slant * member["taper"]
    one = min(max(-top / top_rise, 0.0), length) if top_rise else 0.0
    other = min(max(-bottom / bottom_rise, 0.0), length) if bottom_rise else 0.0
    return 0.0, min(one, other), max(one, other), length


@compiled
def wet_disc(member: Row, arc: float, heave: float, up: Vector) -> tuple[float, float, Vector, Vector]:
    """Of the disc at an arc in m: the share of it that is wet, its whole area in m2, and the wet part's centroid.

    Last is the width in m over which the surface cuts it, as a vector that points up its face.
    """
    centre = plus(triple(member["start"], 0), arc, triple(member["axis"], 0))
    radius = member["radius"] + arc * member["taper"]
    rising = _rising(member, up)
    area = math.pi * radius * radius
    slant = norm(rising)
    depth = -heave - dot(centre, up)
    if abs(depth) >= slant * radius:
        return 1.0 if depth > 0 else 0.0, area, centre, ZERO
    level = depth / (slant * radius)
    half = math.sqrt(1 - level * level)
    share = (math.acos(-level) + level * half) / math.pi
    sunk = 2 * radius * half**3 / (3 * math.pi * share) if share > 1e-12 else radius
    return share, area, plus(centre, -sunk / slant, rising), plus(ZERO, 2 * radius * half / slant, rising)


@compiled
def displacement(members: Table, heave: float, up: Vector) -> tuple[float, Vector]:
    """The volume under still water in m3, and its first moment along the hull's axes in m4."""
    volume = 0.0
    moment = ZERO
    for member in members:
        ends = stretches(member, heave, up)
        for stretch in range(3):
            middle, half = (ends[stretch + 1] + ends[stretch]) / 2, (ends[stretch + 1] - ends[stretch]) / 2
            wet = wet_disc(member, middle, heave, up)[0] if half > 0 else 0.0
            first, count = (0, _WHOLE) if wet == 1 else (_WHOLE, _CUT if wet > 0 else 0)
            for point in range(first, first + count):
                share, area, centroid, _ = wet_disc(member, middle + half * _POINTS[point], heave, up)
                part = share * area * half * _WEIGHTS[point]
                volume = volume + part
                moment = plus(moment, part, centroid)
    return volume, moment
