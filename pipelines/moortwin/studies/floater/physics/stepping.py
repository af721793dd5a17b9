"""Moving the hull and its lines through time.

The method is velocity Verlet, which is Newmark's with beta = 0 and gamma = 1/2: of second order, and with no damping
of its own. The loads are found once in a step, at the new pose and at a velocity foreseen from the last acceleration.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Floats, Table
from moortwin.motion.frames import rotation_rows
from moortwin.studies.floater.physics.loads import ELEVATION, RigidHull, hull_loads
from moortwin.studies.floater.physics.tethers import Tethers, add_pulls, note_speeds
from moortwin.studies.floater.physics.vectors import Turn, Vector, cross, half_product, plus, to_earth, to_hull, triple

STEEPEST_TILT = math.radians(45.0)
"""Beyond this the hull is taken to have capsized."""
WAVE, HEAVE_FORCE, TENSIONS = 6, 7, 8
"""Places in a row of the record, which starts with the pose. The lines' utilisations follow their tensions."""


class Forcing(NamedTuple):
    """The `surroundings` of `hull_loads` at any time: `steady`, and a table of departures that repeats."""

    steady: Floats
    table: NDArray[np.float32]
    row_s: float
    ramp_s: float
    """The departures are eased in over this time."""


class HullState(NamedTuple):
    """What changes. Velocity and acceleration are along the fixed axes, the angular ones too."""

    pose: Floats
    velocity: Floats
    acceleration: Floats
    foreseen: Floats
    total: Floats
    surroundings: Floats


@inlined
def _look_up(forcing: Forcing, time: float, surroundings: Floats) -> None:
    """By the cubic through the four nearest rows."""
    table = forcing.table
    row = int(time / forcing.row_s)
    past = time / forcing.row_s - row
    count = len(table)
    eased = 0.5 - 0.5 * math.cos(math.pi * min(time / forcing.ramp_s, 1.0))
    outer, inner = eased * past * (past - 1) / 6, eased * (past + 1) * (past - 2) / 2
    first, second = table[(row + count - 1) % count], table[row % count]
    third, fourth = table[(row + 1) % count], table[(row + 2) % count]
    for column in range(len(surroundings)):
        surroundings[column] = (
            forcing.steady[column]
            + outer * ((past + 1) * fourth[column] - (past - 2) * first[column])
            + inner * ((past - 1) * second[column] - past * third[column])
        )


@inlined
def _angle_rates(angles: Vector, spin: Vector) -> Vector:
    """Of roll, pitch and yaw, for an angular velocity along the fixed axes."""
    sine, cosine = math.sin(angles[2]), math.cos(angles[2])
    roll = (cosine * spin[0] + sine * spin[1]) / math.cos(angles[1])
    return roll, cosine * spin[1] - sine * spin[0], spin[2] + roll * math.sin(angles[1])


@inlined
def _move(state: HullState, step_s: float) -> None:
    """Take the pose a whole step on, and the velocity half of one."""
    for motion in range(6):
        state.foreseen[motion] = state.velocity[motion] + step_s * state.acceleration[motion]
        state.velocity[motion] += step_s / 2 * state.acceleration[motion]
    angles, spin = triple(state.pose, 3), triple(state.velocity, 3)
    rates = _angle_rates(plus(angles, step_s / 2, _angle_rates(angles, spin)), spin)
    for axis in range(3):
        state.pose[axis] += step_s * state.velocity[axis]
        state.pose[3 + axis] += step_s * rates[axis]


@inlined
def _accelerate(body: RigidHull, state: HullState, turn: Turn, step_s: float) -> None:
    """Solve Newton's and Euler's equations about the origin, and take the velocity the rest of its step."""
    spin = to_hull(turn, triple(state.foreseen, 3))
    force = plus(to_hull(turn, triple(state.total, 0)), -1.0, cross(spin, cross(spin, body.mass_moment)))
    moment = plus(to_hull(turn, triple(state.total, 3)), -1.0, cross(spin, to_earth(body.inertia, spin)))
    for first in range(0, 6, 3):
        fixed = to_earth(turn, half_product(body.per_mass, first, force, moment))
        for axis in range(3):
            state.acceleration[first + axis] = fixed[axis]
            state.velocity[first + axis] += step_s / 2 * fixed[axis]


@inlined
def _is_valid(rows: Table, turn: Turn) -> bool:
    is_valid = turn[2][2] > math.cos(STEEPEST_TILT)
    for row in rows:
        is_valid &= row["fault"] == 0
    return is_valid


@compiled
def advance(
    body: RigidHull,
    tethers: Tethers,
    forcing: Forcing,
    state: HullState,
    first: int,
    steps: int,
    row_s: float,
    record: Floats,
) -> int:
    """Fill the rows of a record, each `steps` steps after the last. Its first is row `first` of the whole run.

    Returns how many were filled, which is fewer if the hull capsizes or a line fails.
    """
    lines = len(tethers.rows)
    for index in range(len(record)):
        row = record[index]
        step_s = row_s / steps if first + index else 0.0
        for left in range(steps if first + index else 1, 0, -1):
            _move(state, step_s)
            turn = rotation_rows(state.pose[3], state.pose[4], state.pose[5])
            _look_up(forcing, (first + index) * row_s - (left - 1) * step_s, state.surroundings)
            row[HEAVE_FORCE] = hull_loads(body, state.pose, turn, state.foreseen, state.surroundings, state.total)
            add_pulls(tethers, state.pose, turn, step_s, state.total)
            if not _is_valid(tethers.rows, turn):
                return index
            _accelerate(body, state, turn, step_s)
            note_speeds(tethers.rows, turn, state.velocity)
        for motion in range(6):
            row[motion] = state.pose[motion]
        row[WAVE] = state.surroundings[ELEVATION]
        for line in range(lines):
            tether = tethers.rows[line]
            row[TENSIONS + line], row[TENSIONS + lines + line] = tether["tension"], tether["utilisation"]
            tether["utilisation"] = 0.0
    return len(record)
