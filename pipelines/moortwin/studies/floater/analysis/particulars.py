"""What a floater is like in a calm: its hydrostatics, mooring and natural periods."""

from dataclasses import dataclass

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.studies.floater.inputs.programme import Weather
from moortwin.studies.floater.physics.assembly import design_volume
from moortwin.studies.floater.physics.balance import find_balance
from moortwin.studies.floater.physics.buoyancy import displacement
from moortwin.studies.floater.physics.floater import FloaterModel, as_turn, moved, rotation_of
from moortwin.studies.floater.physics.strips import added_mass

_DIFFERENCE = 1e-5


@dataclass(frozen=True)
class Particulars:
    """At rest, in SI with angles in rad. The matrices are 6 x 6, about the origin."""

    displaced_volume: float
    """As drawn."""
    pose: Floats
    pretension: Floats
    natural_periods: list[float | None]
    linear_damping_ratios: list[float | None]
    mass: Floats
    added_mass: Floats
    buoyancy_stiffness: Floats
    """Without that of the weight."""
    mooring_stiffness: Floats
    stiffness: Floats
    """Of everything."""
    damping: Floats


def particulars(floater: FloaterModel) -> Particulars:
    """Those of a floater on catenaries."""
    calm = find_balance(floater, Weather())
    modes = calm.modes()
    steps = _DIFFERENCE * floater.scales
    less = np.array([_buoyancy(floater, pose) for pose in moved(calm.pose, -np.diag(steps))])
    more = np.array([_buoyancy(floater, pose) for pose in moved(calm.pose, np.diag(steps))])
    return Particulars(
        displaced_volume=design_volume(floater),
        pose=calm.pose,
        pretension=calm.mooring.loads(calm.pose).tension[0],
        natural_periods=modes.periods,
        linear_damping_ratios=modes.ratios(calm.damping),
        mass=floater.rigid_mass,
        added_mass=added_mass(calm.body.strips),
        buoyancy_stiffness=(less - more).T / (2 * steps),
        mooring_stiffness=calm.mooring.stiffness(calm.pose),
        stiffness=modes.stiffness,
        damping=floater.damping,
    )


def _buoyancy(floater: FloaterModel, pose: Floats) -> Floats:
    rotation = rotation_of(pose)
    volume, moment = displacement(floater.members, float(pose[2]), as_turn(rotation)[2])
    x, y, _ = rotation @ moment
    return np.multiply([0, 0, volume, y, -x, 0], floater.water.water_density * floater.water.gravity)
