"""When the joint at the fairlead sticks, and when it slips.

Friction locks the joint until its moment reaches mu T D / 2. Until then the top links flex, and the line turns against
the hull with no sliding. The moment of a locked joint is the fit of BV NI604, taken at second hand.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moortwin._numba.compiled import inlined
from moortwin._util.arrays import Floats
from moortwin.site.catalogue import PITCH_IN_DIAMETERS

FITTED_DIAMETERS_MM = (84.0, 146.0)
"""The chain that `locked_moment` is meant for."""
_LEAST_TENSION, _MOST_TENSION = 1e3, 1e8
"""N in 132 mm chain, and in proportion to the area in any other. Beyond them the table's ends hold."""
_TENSIONS = 500
_ANGLES = np.radians(np.geomspace(1e-6, 2, 1500))
"""A joint slips at the last of these at the latest (assumed). The fit levels off there, and for small chain with much
friction it never reaches the slip moment: such a joint would neither wear nor bend."""


class Breakout(NamedTuple):
    """A joint at the point of slipping. Each field has a value for each tension."""

    moment: Floats
    """N m."""
    joint_angle: Floats
    """Between its two links, rad."""
    elastic_angle: Floats
    """The same with the flexing of the links."""
    decay: Floats
    """The moment falls by this factor from each joint to the next."""
    turn: Floats
    """Of the line against the hull, rad."""


class Pivot(NamedTuple):
    """A stopper that turns on pins. Lengths are in m."""

    arm: float
    pin_radius: float
    pin_friction: float


class StickTable(NamedTuple):
    """What the kernel needs of a `Breakout`, at even steps of the logarithm of tension."""

    values: Floats
    """[tension, (the most elastic turn in rad, moment per radian and newton in m, decay, a pin's margin)]

    The margin is by how much more turn the pin would hold than the chain does; 0 if there is no pin.
    """
    least_log: float
    steps_per_log: float


def locked_moment(angle: ArrayLike, tension: ArrayLike, diameter_mm: float) -> Floats:
    """The moment in N m of a locked joint that is bent by an angle in rad, under a tension in N.

    Outside `FITTED_DIAMETERS_MM` it is scaled from the nearer end, at the same stress (assumed).
    """
    fitted = min(max(diameter_mm, FITTED_DIAMETERS_MM[0]), FITTED_DIAMETERS_MM[1])
    degrees = np.degrees(angle)
    polynomial = degrees + 0.307 * degrees**3 + 0.048 * degrees**5
    on_tension = 0.439 + 0.532 * np.tanh(1.020 * degrees)
    on_diameter = 2 * on_tension + 0.433 + 1.640 * np.tanh(1.320 * degrees)
    loading = np.divide(tension, 1e3 * 0.14 * diameter_mm**2)
    stress = 354 * polynomial / (0.93 + polynomial) * loading**on_tension * (fitted / 100) ** on_diameter
    return np.asarray(stress * math.pi * diameter_mm**3 / 16 / 1e3)


def breakout(tension: ArrayLike, diameter_mm: float, friction: float, youngs_modulus: float = 2.07e11) -> Breakout:
    """For tensions in N, a coefficient of friction above zero, and a modulus in Pa.

    A joint's moment is the tension times its offset from the line of pull, and its bend is the second difference of
    those offsets over the pitch. So the offsets fall geometrically, and the bends sum to the turn.
    """
    tension = np.atleast_1d(np.asarray(tension, dtype=np.float64))
    diameter = diameter_mm / 1e3
    pitch = PITCH_IN_DIAMETERS * diameter
    moment = friction * tension * diameter / 2
    # Under a slack line the fit does not rise steadily, and the first angle that gives the moment is the one meant.
    moments = np.maximum.accumulate(locked_moment(_ANGLES, tension[:, None], diameter_mm), axis=1)
    joint_angle = np.array([np.interp(slip, row, _ANGLES) for slip, row in zip(moment, moments, strict=True)])
    rigidity = youngs_modulus * math.pi * diameter**4 / 32  # Every second link flexes about its weak axis.
    elastic_angle = joint_angle + moment * pitch / (2 * rigidity)
    flexibility = pitch * tension * elastic_angle / moment
    decay = 1 / (1 + flexibility / 2 + np.sqrt(flexibility + flexibility**2 / 4))
    return Breakout(moment, joint_angle, elastic_angle, decay, elastic_angle / (1 - decay))


def pin_breakout(pivot: Pivot, joint: Breakout, tension: Floats | float) -> Floats:
    """The turn in rad at which a pivoting stopper's pin slips. The chain slides only if its own is smaller."""
    return np.asarray(pivot.pin_friction * pivot.pin_radius / (pivot.arm + joint.moment / (joint.turn * tension)))


@lru_cache(maxsize=64)
def stick_table(diameter_mm: float, friction: float, youngs_modulus: float, pivot: Pivot | None = None) -> StickTable:
    """For one size of chain."""
    tension = np.geomspace(_LEAST_TENSION, _MOST_TENSION, _TENSIONS) * (diameter_mm / 132) ** 2
    joint = breakout(tension, diameter_mm, friction, youngs_modulus)
    pin = pin_breakout(pivot, joint, tension) if pivot else joint.turn
    arm = joint.moment / (joint.turn * tension)
    values = np.column_stack([np.minimum(joint.turn, pin), arm, joint.decay, pin - joint.turn])
    return StickTable(values, math.log(tension[0]), 1 / math.log(tension[1] / tension[0]))


@inlined
def stick_at(table: StickTable, tension: float) -> tuple[float, float, float, bool]:
    """The most elastic turn in rad, the moment for each radian in N m, the decay, and whether the chain slips first."""
    position = (math.log(max(tension, 1e-300)) - table.least_log) * table.steps_per_log
    position = min(max(position, 0.0), _TENSIONS - 1.000001)
    index = int(position)
    share = position - index
    values = table.values
    turn = values[index, 0] + share * (values[index + 1, 0] - values[index, 0])
    arm = values[index, 1] + share * (values[index + 1, 1] - values[index, 1])
    decay = values[index, 2] + share * (values[index + 1, 2] - values[index, 2])
    margin = values[index, 3] + share * (values[index + 1, 3] - values[index, 3])
    return turn, arm * tension, decay, margin >= 0.0


@inlined
def stick_or_slip(elastic: Floats, in_plane: float, sideways: float, most: float) -> float:
    """Add a turn to a joint's `elastic` turn in its two planes, and return by how much it slips. All are in rad."""
    elastic[0] += in_plane
    elastic[1] += sideways
    squared = elastic[0] * elastic[0] + elastic[1] * elastic[1]
    if squared <= most * most:
        return 0.0
    size = math.sqrt(squared)
    elastic[0] *= most / size
    elastic[1] *= most / size
    return size - most
