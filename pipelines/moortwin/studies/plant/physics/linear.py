"""The bodies on linear springs and without drag, in the frequency domain."""

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.sea.synthesis import Complexes
from moortwin.studies.plant.inputs.coefficients import interpolate
from moortwin.studies.plant.physics.memory import transform
from moortwin.studies.plant.physics.model import PlantModel


def impedance(model: PlantModel, frequency: Floats) -> Complexes:
    """The load for a unit motion at each frequency in rad/s, straight from the coefficients."""
    table = model.table
    rate = 1j * frequency[:, None, None]
    added, damping = (interpolate(table.frequency, part, frequency) for part in (table.added_mass, table.damping))
    return np.asarray(rate**2 * (model.mass + added) + rate * damping + model.stiffness)


def stepped_impedance(model: PlantModel, frequency: Floats) -> Complexes:
    """The same as the time stepping has it: through the retardation functions, and with Newmark's differences."""
    rate = 2j / model.step * np.tan(frequency[:, None, None] * model.step / 2)
    remembered = transform(model.retardation, model.step, frequency)
    moving = rate**2 * (model.mass + model.infinite_added_mass) + rate * remembered
    return np.asarray(moving / (1 + (model.beta - 1 / 4) * (rate * model.step) ** 2) + model.stiffness)


def response(model: PlantModel, frequency: Floats, heading: float) -> Complexes:
    """Each mode's motion per metre of wave amplitude, for a heading in radians. Angles are leads at the first body."""
    force = model.wave_force(frequency, np.full(frequency.shape, heading))
    return np.asarray(np.linalg.solve(impedance(model, frequency), force[..., None])[..., 0])


def natural_periods(model: PlantModel) -> Floats:
    """Of each mode alone, the others held, in s: the longest at which w^2 (M + A(w)) reaches the stiffness.

    Beyond the coefficients' frequencies, the added mass is that of the nearest.
    """
    table = model.table
    periods = []
    for mode, (mass, stiffness) in enumerate(zip(np.diag(model.mass), np.diag(model.stiffness), strict=True)):
        frequency = np.sqrt(stiffness / mass) * np.geomspace(1e-3, 1e2, 5000)
        added = np.interp(frequency, table.frequency, table.added_mass[:, mode, mode])
        excess = frequency**2 * (mass + added) - stiffness
        above = int(np.argmax(excess > 0))
        root = np.interp(0, excess[above - 1 : above + 1], frequency[above - 1 : above + 1]) if above else np.nan
        periods.append(2 * np.pi / root)
    return np.array(periods)
