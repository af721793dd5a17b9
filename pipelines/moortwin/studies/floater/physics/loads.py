"""The force and moment on the hull at one instant, but for its lines' and its added mass's."""

import math
from typing import NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Floats, Table
from moortwin.studies.floater.physics.buoyancy import displacement
from moortwin.studies.floater.physics.vectors import (
    ZERO,
    Turn,
    Vector,
    cross,
    dot,
    half_product,
    norm,
    plus,
    to_earth,
    to_hull,
    triple,
)

ELEVATION, FORCE, MOMENT, WIND, ROTOR, WATER = 0, 1, 4, 7, 8, 9
"""Places in a row of `surroundings`: the wave at the origin, m; its linear force and moment; the wind's speed; the
rotor's thrust over that squared; then the water's velocity at each strip.

All are along the fixed axes, for a long wave lifts a tilted hull straight up. Only the moment is along the hull's,
or it would spin a spar as that tilted.
"""

PULL = np.dtype(
    [
        ("place", "f8", 3),  # along the hull's axes
        ("direction", "f8", 3),  # along the fixed ones
        ("force", "f8"),  # steady, N
        ("drag", "f8"),  # force over the relative wind squared, kg/m
        ("is_rotor", "f8"),
        ("feels_motion", "f8"),  # 0 if the point's own speed is left out of the relative wind
    ]
)


class RigidHull(NamedTuple):
    """The hull as the kernels see it. Vectors are along its own axes, and moments about its origin."""

    members: Table
    strips: Table
    pulls: Table
    specific_weight: float
    """Of the water, N/m3."""
    weight: float
    mass_moment: Vector
    """Mass times its centre, kg m."""
    gravity: float
    inertia: Turn
    per_mass: Floats
    """The inverse of the 6 x 6 mass, added mass included."""
    damping: Floats
    """6 x 6."""
    springs: Floats
    """One for each motion."""


@inlined
def _drag(strips: Table, turn: Turn, speed: Vector, spin: Vector, surroundings: Floats) -> tuple[Vector, Vector]:
    """Along the hull's axes, as `speed` and `spin` are."""
    force = moment = ZERO
    for index in range(len(strips)):
        strip = strips[index]
        place, axis = triple(strip["place"], 0), triple(strip["axis"], 0)
        water = to_hull(turn, triple(surroundings, WATER + 3 * index))
        relative = plus(plus(water, -1.0, speed), -1.0, cross(spin, place))
        along = dot(relative, axis)
        across = plus(relative, -along, axis)
        normal = plus(ZERO, strip["normal_drag"] * norm(across), across)
        own = plus(normal, strip["plate_drag"] * abs(along) * along, axis)
        force, moment = plus(force, 1.0, own), plus(moment, 1.0, cross(place, own))
    return force, moment


@inlined
def _pulls(pulls: Table, turn: Turn, speed: Vector, spin: Vector, surroundings: Floats) -> tuple[Vector, Vector]:
    """Of the wind and of steady forces, along the hull's axes."""
    force = moment = ZERO
    for pull in pulls:
        place, direction = triple(pull["place"], 0), to_hull(turn, triple(pull["direction"], 0))
        wind = surroundings[WIND] - pull["feels_motion"] * dot(plus(speed, 1.0, cross(spin, place)), direction)
        size = pull["force"] + (pull["drag"] + pull["is_rotor"] * surroundings[ROTOR]) * abs(wind) * wind
        force, moment = plus(force, size, direction), plus(moment, size, cross(place, direction))
    return force, moment


@inlined
def _twist(springs: Floats, pose: Floats, turn: Turn) -> Vector:
    """The moment along the fixed axes that holds springs on roll, pitch and yaw at a pose."""
    x, y, z = turn[0][0], turn[1][0], turn[2][0]
    roll, pitch, yaw = springs[3] * pose[3], springs[4] * pose[4], springs[5] * pose[5]
    along, across = (roll - z * yaw) / (x * x + y * y), pitch / math.sqrt(x * x + y * y)
    return along * x - across * y, along * y + across * x, yaw


@compiled
def hull_loads(
    body: RigidHull, pose: Floats, turn: Turn, velocity: Floats, surroundings: Floats, total: Floats
) -> float:
    """Write the force in N and the moment in N m into `total`. They and `velocity` are along the fixed axes.

    Returns the vertical force of the moving water: that of the waves on the hull held still, and the drag.
    """
    speed = to_hull(turn, triple(velocity, 0))
    spin = to_hull(turn, triple(velocity, 3))
    up = turn[2]
    drag, drag_moment = _drag(body.strips, turn, speed, spin, surroundings)
    pull, pull_moment = _pulls(body.pulls, turn, speed, spin, surroundings)
    volume, volume_moment = displacement(body.members, pose[2], up)
    lever = plus(plus(ZERO, body.specific_weight, volume_moment), -body.gravity, body.mass_moment)
    waves = triple(surroundings, FORCE)
    along_hull = plus(plus(drag, 1.0, pull), -1.0, half_product(body.damping, 0, speed, spin))
    force = plus(waves, 1.0, to_earth(turn, along_hull))
    moment = plus(plus(drag_moment, 1.0, pull_moment), 1.0, plus(cross(lever, up), 1.0, triple(surroundings, MOMENT)))
    moment = to_earth(turn, plus(moment, -1.0, half_product(body.damping, 3, speed, spin)))
    moment = plus(moment, -1.0, _twist(body.springs, pose, turn))
    for axis in range(3):
        total[axis] = force[axis] - body.springs[axis] * pose[axis]
        total[3 + axis] = moment[axis]
    total[2] += body.specific_weight * volume - body.weight
    return waves[2] + dot(drag, up)
