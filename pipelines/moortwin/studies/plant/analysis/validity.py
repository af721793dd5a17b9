"""Where a study leaves what its model and coefficients can answer: errors beforehand, and warnings afterwards."""

import math
from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from moortwin.errors import InputError
from moortwin.sea.dispersion import wave_number
from moortwin.studies.plant.analysis.accuracy import share_below, thinning_error
from moortwin.studies.plant.analysis.clearance import contact_warnings
from moortwin.studies.plant.analysis.findings import PlantFindings
from moortwin.studies.plant.inputs import PlantStudy
from moortwin.studies.plant.inputs.coefficients import Coefficients
from moortwin.studies.plant.inputs.loads import Wall
from moortwin.studies.plant.physics.linear import natural_periods
from moortwin.studies.plant.physics.loads import peak_frequency, require_headings
from moortwin.studies.plant.physics.memory import down_to_zero
from moortwin.studies.plant.physics.quality import INCONSISTENT, NEGATIVE, UNRESOLVED
from moortwin.studies.plant.physics.rigid import mass_of

_OUTSIDE_ERROR, _OUTSIDE_WARNING = (0.05, 0.2), (0.005, 0.05)
"""Shares of a sea's variance below and above the coefficients' frequencies. Long waves move a hull the more."""
_STEPPING_ERROR = 0.05
_THINNING_ERROR = 0.1
_LEAST_DAMPING = 0.005
_SLOW = 1e-4
"""A resonance with less than this share of a sea's variance below it is driven by groups of waves alone."""
_BLOWN = (0, 1, 3, 4)
"""The modes that the wind loads."""
_DRIFT = {False: 0.1, True: 0.01}
"""The share of the allowable deflection that the mean drift may take, by whether a slow resonance magnifies it."""
_STEPS_IN_IMPACT = 15
"""In the shortest natural period, which is that of two impacts."""
_STEPS_IN_WAVE = 20
_FEW_WAVES = 100
_PUBLISHED_MASS = 2.4e8
"""In kg, of the plant that the default fender is for."""
_ADVICE = {
    NEGATIVE: "It is set to zero. Compute again with a lid on the waterline and smaller panels.",
    UNRESOLVED: "Compute again with more refinements or frequencies there, and a lid against irregular frequencies.",
    INCONSISTENT: "Compute again with smaller panels, and check water.depth.",
}


def require_walls_clear(study: PlantStudy) -> None:
    """Refuse a wall that runs through a hull, or along another wall, where both would reflect the same wave."""
    for (number, wall), (later, other) in combinations(enumerate(study.walls or (), 1), 2):
        if _overlap(wall, other):
            raise InputError(f"walls[{later}]: it lies on walls[{number}]. Let one end where the other starts.")
    for number, wall in enumerate(study.walls or (), 1):
        for body in study.bodies:
            if _crosses(wall, body.position, (body.length / 2, body.breadth / 2)):
                raise InputError(f"walls[{number}]: it runs through the body {body.id!r}. Move its start or end.")


def require_frequencies(study: PlantStudy, lowest: float, highest: float) -> None:
    """Refuse waves that lie largely outside the coefficients' frequencies, in rad/s: they would load nothing."""
    span = f"The coefficients span periods of {2 * np.pi / highest:.3g} to {2 * np.pi / lowest:.3g} s."
    advice = "Give coefficients that span more, "
    advice += "with the period in their files' first column." if study.wamit else "in [capytaine]."
    for number, sea in enumerate(study.seas or (), 1):
        below = share_below(sea, lowest)
        above = 1 - share_below(sea, highest)
        if below > _OUTSIDE_ERROR[0] or above > _OUTSIDE_ERROR[1]:
            outside = below + above
            raise InputError(f"seas[{number}].period: {outside:.0%} of this sea would load nothing. {span} {advice}")
    for key, period in study.regular_periods().items():
        if not lowest <= 2 * np.pi / period <= highest:
            raise InputError(f"{key}: found {period:g}. {span} Stay inside.")


def require_regular_headings(study: PlantStudy, table: Coefficients) -> None:
    """Those of storms are checked as they are drawn."""
    headings = [*(study.regular.headings if study.regular else ()), *(p.heading for p in study.measured_peaks or ())]
    require_headings(table, np.radians(headings), "regular waves")


def validity_warnings(findings: PlantFindings) -> Iterator[str]:
    """Each reason to trust the results less."""
    yield from findings.source.warnings
    for flaw in findings.flaws:
        if flaw.excited:
            band = f"{flaw.lowest:.3f} to {flaw.highest:.3f}"
            yield f"{flaw.kind} in {flaw.mode} at {band} rad/s, which these waves excite. {_ADVICE[flaw.kind]}"
    yield from _default_warnings(findings.study)
    yield from _sea_warnings(findings)
    yield from _resonance_warnings(findings)
    yield from _soft_mooring_warnings(findings)
    yield from _accuracy_warnings(findings)
    yield from contact_warnings(findings)
    yield from _wall_warnings(findings.study)


def _default_warnings(study: PlantStudy) -> Iterator[str]:
    keys = ["stiffness", "allowable_deflection"] + ["plateau_deflection"] * (study.fenders.law != "linear")
    unset = [f"fenders.{key}" for key in keys if key not in study.fenders.model_fields_set]
    if unset and not all(1 / 3 < mass_of(body, study.water) / _PUBLISHED_MASS < 3 for body in study.bodies):
        yield f"The default fender is for a body of {_PUBLISHED_MASS / 1e3:,.0f} t. Give your own {', '.join(unset)}."


def _sea_warnings(findings: PlantFindings) -> Iterator[str]:
    study = findings.study
    (lowest, highest) = findings.model.table.frequency[[0, -1]]
    for sea in study.seas or ():
        below = share_below(sea, lowest)
        above = 1 - share_below(sea, highest)
        if below > _OUTSIDE_WARNING[0] or above > _OUTSIDE_WARNING[1]:
            yield (
                f"{below + above:.1%} of the variance of {sea.id} lies outside the coefficients' "
                f"{lowest:.3g} to {highest:.3g} rad/s, and loads nothing. Give coefficients that span more."
            )
        number = float(wave_number(2 * np.pi * peak_frequency(sea), study.water.depth, study.water.gravity))
        if 1.8 * sea.height > 0.142 * 2 * np.pi / number * math.tanh(number * study.water.depth):  # Miche's limit.
            yield f"The highest waves of {sea.id} would break in this depth. Linear waves do not describe them."
        if (count := study.sweep.duration / sea.period) < _FEW_WAVES:
            yield f"A record of {sea.id} has about {count:.0f} waves, and a real storm's peaks are higher. Lengthen it."


def _resonance_warnings(findings: PlantFindings) -> Iterator[str]:
    study = findings.study
    model = findings.model
    periods = natural_periods(findings.model)
    knots = model.table.frequency
    unloaded = []
    extended, matrices = down_to_zero(knots, model.table.damping)
    for mode, (name, period) in enumerate(zip(study.mode_names, periods, strict=True)):
        frequency = 2 * np.pi / period
        in_sea = any(_SLOW < share_below(sea, frequency) < 0.995 for sea in study.seas or ())
        if not in_sea and not (mode % 6 in _BLOWN and frequency < _highest_gust(study)):
            continue
        damping = max(np.interp(frequency, extended, matrices[:, mode, mode]), 0)
        ratio = damping * frequency / (2 * model.stiffness[mode, mode])
        if in_sea and not knots[0] <= frequency <= knots[-1]:
            unloaded.append(f"{name} at {frequency:.3g} rad/s")
        elif ratio < _LEAST_DAMPING and not model.drag[mode]:
            yield (
                f"The resonance in {name} at {period:.3g} s has only {ratio:.2%} of critical damping. Its size then "
                "depends on the drag, and none is given: set the body's drag, or fit it to a measurement."
            )
    if unloaded:
        yield (
            f"Resonances lie outside the coefficients' frequencies, so the sea does not drive them here and the peaks "
            f"may be too low: {', '.join(unloaded)}. Give coefficients that span them."
        )
    if study.fenders.gap and periods.min() < _STEPS_IN_IMPACT * model.step:
        yield f"Impacts across the gap are too brief for solver.step. Give {periods.min() / 25:.2g} s or less."


def _highest_gust(study: PlantStudy) -> float:
    """In rad/s. Zero where there are none."""
    return 2 * np.pi * study.wind.cutoff_hz if study.wind and study.wind.gust_factor != 1 else 0.0


def _soft_mooring_warnings(findings: PlantFindings) -> Iterator[str]:
    study = findings.study
    periods = natural_periods(findings.model)
    if not study.seas:
        return
    if study.solver.ramp < 2 * periods.max():
        yield (
            f"solver.ramp is short beside the natural period of {periods.max():.3g} s, so the peaks may be those of "
            f"the start. Give {4 * periods.max():.3g} s or so."
        )
    if study.fenders.gap and not (study.wind and all(waves == wind for waves, wind in study.sweep.headings)):
        yield (
            "Drift forces are left out, so a body can stay in the middle of its gap where the waves would hold it "
            "against a fender. Also run the study with a wind along the waves, or with no gap."
        )
    stiffness = np.diag(findings.model.stiffness)
    offsets = []
    for sea, (index, body) in product(study.seas, enumerate(study.bodies)):
        for mode, width in ((6 * index, body.breadth), (6 * index + 1, body.length)):
            # A wall in deep water takes rho g Hs^2 / 16 on each metre.
            offset = study.water.density * study.water.gravity * sea.height**2 / 16 * width / stiffness[mode]
            is_slow = share_below(sea, 2 * np.pi / periods[mode]) <= _SLOW
            if offset > _DRIFT[is_slow] * study.fenders.allowable_deflection:
                offsets.append((offset, sea.id, study.mode_names[mode]))
    if offsets:
        offset, name, mode_name = max(offsets)
        yield (
            f"Drift forces are left out, and the fenders are soft enough for them to matter. If the hull reflected "
            f"{name} fully, their mean alone would add {offset:.2g} m in {mode_name}, and a slow resonance adds more. "
            "The fender deflections may be far too low."
        )


def _accuracy_warnings(findings: PlantFindings) -> Iterator[str]:
    study, model, errors = findings.study, findings.model, findings.stepping_errors
    if abs(errors[worst := max(errors, key=lambda name: abs(errors[name]))]) > _STEPPING_ERROR:
        yield (
            f"On linear springs, the time stepping is {errors[worst]:+.0%} off the frequency-domain response in "
            f"{worst}. Shorten solver.step or lengthen solver.memory. If neither helps, a resonance has almost no "
            "damping, or the coefficients need finer steps of frequency."
        )
    shortest = min(study.wave_periods())
    if shortest < _STEPS_IN_WAVE * model.step:
        lost = 1 - math.cos(math.pi * model.step / shortest)
        yield (
            f"Peaks can fall between steps of {model.step:g} s, and read {lost:.0%} "
            f"low in waves of {shortest:g} s. Give solver.step {shortest / 50:.2g} s or so."
        )
    for sea in study.seas or ():
        change = thinning_error(model, findings.source.table, sea, study.sweep.wave_headings)
        if abs(change) > _THINNING_ERROR:
            yield (
                f"The response to {sea.id} changes by {change:+.0%} without every second frequency of the "
                "coefficients, so their step may be too coarse. Compute them again with half of it."
            )


def _wall_warnings(study: PlantStudy) -> Iterator[str]:
    if not study.walls or not study.seas:
        return
    lowest = min(2 * np.pi * peak_frequency(sea) for sea in study.seas)
    wavelength = 2 * np.pi / float(wave_number(lowest, study.water.depth, study.water.gravity))
    for number, wall in enumerate(study.walls, 1):
        if math.dist(wall.start, wall.end) < 2 * wavelength:
            yield f"Wall {number} is under two wavelengths long. It scatters waves, which its mirror image does not."
        for body in study.bodies:
            if _crosses(wall, body.position, (body.length / 2 + wavelength / 2, body.breadth / 2 + wavelength / 2)):
                yield (
                    f"Wall {number} is within half a wavelength of {body.id}. It changes that body's added mass and "
                    "damping, and the water between them can resonate. Neither is modelled."
                )


def _overlap(wall: Wall, other: Wall) -> bool:
    """Whether two walls are in one line and share a stretch of it."""
    start, end = complex(*wall.start), complex(*wall.end)
    ends = np.array([complex(*point) - start for point in (other.start, other.end)]) / (end - start)
    return bool(np.abs(ends.imag).max() < 1e-9 and np.ptp(np.clip(ends.real, 0, 1)) > 1e-9)


def _crosses(wall: Wall, centre: tuple[float, float], half_sides: tuple[float, float]) -> bool:
    """Whether a wall enters a rectangle: it does unless one of the three directions of their sides parts them."""
    middle, half = np.add(wall.start, wall.end) / 2 - centre, np.subtract(wall.end, wall.start) / 2
    axes = np.array([[1, 0], [0, 1], [-half[1], half[0]]])
    return bool((np.abs(axes @ middle) < np.abs(axes) @ half_sides + np.abs(axes @ half)).all())
