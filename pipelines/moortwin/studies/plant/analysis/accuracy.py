"""What the frequency step, the time stepping and flawed coefficients do to the response on linear springs."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.sea.spreading import spreading_density, spreading_parameter
from moortwin.sea.synthesis import Complexes
from moortwin.studies.plant.inputs import PlantStudy
from moortwin.studies.plant.inputs.coefficients import Coefficients, densified
from moortwin.studies.plant.inputs.loads import IrregularSea
from moortwin.studies.plant.physics.linear import impedance, stepped_impedance
from moortwin.studies.plant.physics.loads import peak_frequency, spectrum
from moortwin.studies.plant.physics.model import PlantModel, build_model
from moortwin.studies.plant.physics.quality import UNRESOLVED, Flaw

Waves = IrregularSea | float
"""A sea, or the period in s of regular waves."""
_MATTERS = 0.01
_AIM = 0.02
_WORTHWHILE = 0.8
"""The share of the stepping error that twice the memory may leave."""
_OFFSETS = np.radians(np.linspace(-90, 90, 25))


def share_below(sea: IrregularSea, frequency: float) -> float:
    """Of a sea's variance, below a frequency in rad/s."""
    hertz = peak_frequency(sea) * np.geomspace(0.2, 50, 2000)
    below = np.cumsum(spectrum(sea, hertz) * hertz)
    return float(np.interp(frequency / (2 * np.pi), hertz, below / below[-1]))


def variances(
    model: PlantModel,
    waves: Waves,
    headings: Sequence[float],
    way: Callable[[PlantModel, Floats], Complexes] = impedance,
    knots: Floats | None = None,
) -> Floats:
    """What each frequency adds to the variances, indexed by heading, frequency, and mode or else device.

    A sea has the frequencies `knots` in rad/s or else the model's, and regular waves a variance of 1.
    Headings are in degrees.
    """
    if isinstance(waves, IrregularSea):
        frequency = model.table.frequency if knots is None else knots
        offsets = _OFFSETS if waves.spreading else np.zeros(1)
        hertz = frequency / (2 * np.pi)
        parameter = spreading_parameter(hertz, peak_frequency(waves), waves.spreading or 0)
        weights = spreading_density(offsets, parameter[:, None])
        weights *= (spectrum(waves, hertz) * np.gradient(hertz) / weights.sum(axis=1))[:, None]
    else:
        frequency = np.array([2 * np.pi / waves])
        offsets = np.zeros(1)
        weights = np.ones((1, 1))
    transfer = np.vstack([np.eye(len(model.mass)), model.mooring.lines]) @ np.linalg.inv(way(model, frequency))
    parts = []
    for heading in np.radians(headings):
        grid = np.meshgrid(frequency, heading + offsets, indexing="ij")
        force = model.wave_force(grid[0].ravel(), grid[1].ravel()).reshape(*weights.shape, -1).mT
        parts.append(np.einsum("fh,foh->fo", weights, np.abs(transfer @ force) ** 2))
    return np.array(parts)


def stepping_error(model: PlantModel, waves: Waves, headings: Sequence[float]) -> float:
    """The largest relative error of the time stepping, against the response straight from the coefficients."""
    return _difference(model, variances(model, waves, headings, stepped_impedance), variances(model, waves, headings))


def stepping_errors(study: PlantStudy, model: PlantModel) -> dict[str, float]:
    """The stepping error in each of a study's seas and regular waves, under its name in a sentence."""
    cases: dict[str, tuple[Waves, Sequence[float]]]
    cases = {sea.id: (sea, study.sweep.wave_headings) for sea in study.seas or ()}
    if tests := study.regular:
        cases |= {f"regular waves of {period:g} s": (period, tests.headings) for period in tests.periods}
    cases |= {f"the measured peak at {p.period:g} s": (p.period, [p.heading]) for p in study.measured_peaks or ()}
    return {name: stepping_error(model, *case) for name, case in cases.items()}


def with_enough_memory(
    study: PlantStudy, table: Coefficients, hydrostatics: Floats
) -> tuple[PlantModel, dict[str, float]]:
    """A model and its stepping errors. Its memory is doubled while that clearly lessens an error of over 2%."""
    model = build_model(study, table, hydrostatics, study.memories[0])
    errors = stepping_errors(study, model)
    for duration in study.memories[1:]:
        if not (poor := [name for name, error in errors.items() if abs(error) > _AIM]):
            break
        longer = build_model(study, table, hydrostatics, duration)
        left = stepping_errors(study, longer)
        if all(abs(left[name]) > _WORTHWHILE * abs(errors[name]) for name in poor):
            break
        model = longer
        errors = left
    return model, errors


def thinning_error(model: PlantModel, given: Coefficients, waves: Waves, headings: Sequence[float]) -> float:
    """The largest relative change of the response when every second one of the given frequencies is left out."""
    coarse = densified(given.thinned(np.r_[0 : len(given.frequency) - 1 : 2, -1]), np.diag(model.mass))
    fine = densified(given, np.diag(model.mass))
    both = (variances(replace(model, table=table), waves, headings, knots=fine.frequency) for table in (coarse, fine))
    return _difference(model, *both)


def flaw_matters(study: PlantStudy, model: PlantModel, flaw: Flaw) -> bool:
    """Whether a regular wave is at a flaw's frequencies, or a sea has 1% of its mode's motion there.

    An unresolved resonance hides its own motion, so for that it is 1% of the waves' variance.
    """
    if any(flaw.lowest <= 2 * np.pi / period <= flaw.highest for period in study.regular_periods().values()):
        return True
    seas = study.seas or ()
    if flaw.kind == UNRESOLVED:
        return any(share_below(sea, flaw.highest) - share_below(sea, flaw.lowest) > _MATTERS for sea in seas)
    inside = (model.table.frequency >= flaw.lowest) & (model.table.frequency <= flaw.highest)
    mode = study.mode_names.index(flaw.mode)
    parts = (variances(model, sea, study.sweep.wave_headings)[..., mode] for sea in seas)
    return any(part[:, inside].sum() > _MATTERS * part.sum() for part in parts)


def _difference(model: PlantModel, found: Floats, expected: Floats) -> float:
    """The largest in any mode or device at any heading. A rotation counts as the travel at its radius of gyration,
    and a motion near a null is measured against a tenth of the greatest instead of itself.
    """
    masses = np.diag(model.mass).reshape(-1, 6)
    arms = np.concatenate([np.sqrt(masses / masses[:, :1]).ravel(), np.ones(len(model.mooring.lines))])
    found, expected = (arms * np.sqrt(parts.sum(axis=1)) for parts in (found, expected))
    errors = (found - expected) / np.maximum(expected, 0.1 * expected.max(axis=1, keepdims=True) + 1e-12)
    return float(errors.flat[np.abs(errors).argmax()])
