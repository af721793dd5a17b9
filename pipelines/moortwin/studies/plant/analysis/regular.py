"""Tests in regular waves, each run until its response is steady."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.sea.statistics import harmonic_fit
from moortwin.sea.synthesis import Complexes, ramp
from moortwin.studies.plant.inputs import PlantStudy
from moortwin.studies.plant.physics.model import PlantModel
from moortwin.studies.plant.physics.stepping import simulate

_CYCLES = (60, 160, 480)
"""How long a test runs after its ramp. The next is tried while the response still changes."""
_WINDOW = 20
"""The cycles that are measured."""
_STEADY = 0.005


@dataclass(frozen=True)
class Wave:
    """In s, m from trough to crest, and degrees."""

    period: float
    height: float
    heading: float


@dataclass(frozen=True)
class RegularResult:
    """One value a mode, in m and radians, from the last cycles. All are NaN if the run did not converge.

    `amplitude` and `lead` are of the first harmonic, against the undisturbed wave at the first body. `range` is from
    the lowest to the highest value. `deflection` is the largest of any fender over the whole run.
    """

    wave: Wave
    amplitude: Floats
    lead: Floats
    range: Floats
    deflection: float
    converged: bool
    steady: bool


def waves_of(study: PlantStudy) -> list[Wave]:
    """By heading, then height, then period."""
    if not (tests := study.regular):
        return []
    combinations = product(dict.fromkeys(tests.headings), sorted(set(tests.heights)), sorted(set(tests.periods)))
    return [Wave(period, height, heading) for heading, height, period in combinations]


def run_regular(model: PlantModel, rise: float, wave: Wave) -> RegularResult:
    """`rise` is the length of the ramp, in s."""
    frequency = 2 * np.pi / wave.period
    force = wave.height / 2 * model.wave_force(np.array([frequency]), np.radians([wave.heading]))
    window, weight = round(_WINDOW * wave.period / model.step), np.sqrt(np.diag(model.mass))
    for cycles in _CYCLES:
        time = np.arange(0, rise + cycles * wave.period, model.step)
        record = simulate(model, (ramp(time, rise) * np.exp(1j * frequency * time) * force.T).real.T)
        if not record.converged:
            unknown = np.full(len(weight), np.nan)
            return RegularResult(wave, unknown, unknown, unknown, np.nan, converged=False, steady=False)
        earlier, last = slice(-2 * window, -window), slice(-window, None)
        before, after = (harmonic_fit(time[part], record.motion[part].T, wave.period) for part in (earlier, last))
        if steady := _agree(weight * before, weight * after):
            break
    extent, deflection = np.ptp(record.motion[last], axis=0), float(np.abs(record.deflection).max())
    return RegularResult(wave, np.abs(after), np.angle(after), extent, deflection, converged=True, steady=steady)


def _agree(before: Complexes, after: Complexes) -> bool:
    """A mode with under a hundredth of the largest one's motion is held only to that hundredth's tolerance."""
    size = np.abs(after)
    return bool((np.abs(after - before) <= _STEADY * np.maximum(size, 0.01 * size.max())).all())
