"""Fitting the quadratic drag, so that runs on linear springs meet the peaks that were measured on them."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from moortwin.errors import InputError
from moortwin.studies.plant.analysis.regular import Wave, run_regular
from moortwin.studies.plant.inputs import PlantStudy
from moortwin.studies.plant.inputs.loads import MeasuredPeak
from moortwin.studies.plant.physics.model import PlantModel

_ROUNDS = 8
_CLOSE = 0.005
_TRIALS = 4.0 ** np.arange(-3, 4)
"""Of the drag, as multiples of that which damps the measured motion as strongly as its inertia resists it."""


@dataclass(frozen=True)
class Fit:
    """Responses are in the measurement's unit. `drag` is in N s2/m2 or N m s2."""

    mode: str
    measured: float
    without_drag: float
    fitted: float
    drag: float

    @property
    def met(self) -> bool:
        """Whether the fitted response is within 2% of the measured."""
        return abs(self.fitted / self.measured - 1) <= 0.02


def fit_drag(study: PlantStudy, model: PlantModel, tell: Callable[[float], None]) -> tuple[PlantModel, list[Fit]]:
    """The model with the fitted drags. Modes are coupled, so each is fitted in turn until all hold."""
    peaks = study.measured_peaks or ()
    springs = model.on_springs()
    without = fitted = [_response(study, springs, peak) for peak in peaks]
    for done in range(_ROUNDS):
        for number, peak in enumerate(peaks, 1):
            springs = _with_drag(springs, study.mode_of(peak), _best_drag(study, springs, peak))
            tell(1 - 0.5**done * (1 - 0.5 * number / len(peaks)))
        fitted = [_response(study, springs, peak) for peak in peaks]
        if all(
            abs(value / peak.response - 1) < _CLOSE or (value < peak.response and not springs.drag[study.mode_of(peak)])
            for peak, value in zip(peaks, fitted, strict=True)
        ):
            break
    fits = [
        Fit(study.mode_names[study.mode_of(peak)], peak.response, before, after, springs.drag[study.mode_of(peak)])
        for peak, before, after in zip(peaks, without, fitted, strict=True)
    ]
    return replace(model, drag=springs.drag), fits


def _best_drag(study: PlantStudy, model: PlantModel, peak: MeasuredPeak) -> float:
    """Zero where the response is too low already: drag cannot be negative."""
    mode = study.mode_of(peak)

    def excess(drag: float) -> float:
        return _response(study, _with_drag(model, mode, drag), peak) - peak.response

    if excess(0.0) <= 0:
        return 0.0
    inertia = model.mass[mode, mode] + model.infinite_added_mass[mode, mode]
    lower = 0.0
    for upper in _TRIALS * inertia / (peak.response * _unit(peak)):
        if excess(upper) < 0:
            return float(brentq(excess, lower, upper, xtol=1e-6 * upper, rtol=1e-3))
        lower = upper
    raise InputError(f"measured_peaks: no drag brings {peak.mode} down to {peak.response:g}. Check the value's unit.")


def _with_drag(model: PlantModel, mode: int, drag: float) -> PlantModel:
    return replace(model, drag=np.where(np.arange(len(model.drag)) == mode, drag, model.drag))


def _unit(peak: MeasuredPeak) -> float:
    """The amplitude, in m or radians, that a response of 1 stands for."""
    return peak.height / 2 * (np.pi / 180 if peak.mode in ("roll", "pitch", "yaw") else 1)


def _response(study: PlantStudy, model: PlantModel, peak: MeasuredPeak) -> float:
    result = run_regular(model, study.solver.ramp, Wave(peak.period, peak.height, peak.heading))
    if not result.converged:
        raise InputError(
            f"measured_peaks: a run to fit the drag in {peak.mode} did not converge. "
            "Check the response's unit, or shorten solver.step."
        )
    return float(result.amplitude[study.mode_of(peak)] / _unit(peak))
