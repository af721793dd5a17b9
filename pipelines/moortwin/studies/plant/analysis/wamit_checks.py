"""Whether WAMIT's files are of the study's bodies, at its scale and in its conventions.

The files name none of these. Most of the checks use waves much longer than a hull, whose loads are known for any
shape. A run for deep water is often used at a finite depth, so they accept either.
"""

import math
from collections.abc import Iterator

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.errors import InputError
from moortwin.sea.dispersion import wave_number
from moortwin.sea.synthesis import Complexes
from moortwin.studies.plant.inputs import PlantStudy
from moortwin.studies.plant.inputs.coefficients import Coefficients, damping_from_forces, position_phase
from moortwin.studies.plant.physics.model import mass_matrix
from moortwin.studies.plant.physics.rigid import mass_of

_LONG = 1.5
"""The most that wave number x the largest side of a hull may be."""
_LEAST_ADDED_MASS = 0.3
"""Of surge, sway and heave together, over the mass. A submerged sphere, which has the least, has 1.5."""
_UNSYMMETRIC = 0.01
_MASS_TOLERANCE, _POSITION_TOLERANCE = 0.15, 0.03
"""Shares of the mass and of the spacing, for endless waves. Shorter ones are allowed more."""
_FIX_SCALE = "Check wamit.length_scale against the run's ULEN, and that the files are not in SI units."


def require_symmetric(study: PlantStudy, table: Coefficients) -> None:
    """Refuse to mirror bodies whose surge, heave or pitch is coupled to their sway, roll or yaw."""
    if np.ptp(study.positions[:, 1]):
        raise InputError("wamit.mirror: the bodies are not in one row along x. Run WAMIT for all headings instead.")
    added = np.median(np.abs(table.added_mass), axis=0)
    whole = np.diag(mass_matrix(study) + added)
    coupling = (added / np.sqrt(np.outer(whole, whole)))[::2, 1::2]
    if coupling.max() > _UNSYMMETRIC:
        even, odd = np.unravel_index(coupling.argmax(), coupling.shape)
        raise InputError(
            f"wamit.mirror: the added mass couples {study.mode_names[2 * even]} with {study.mode_names[2 * odd + 1]}, "
            "so the hull is not symmetric about the x axis. Run WAMIT for all headings instead."
        )


def require_sizes(study: PlantStudy, table: Coefficients, hydrostatics: Floats | None) -> None:
    """Refuse an added mass that is too small for a body, or a waterplane that is too large for it."""
    for index, body in enumerate(study.bodies):
        own = slice(6 * index, 6 * index + 3)
        share = np.trace(table.added_mass[:, own, own], axis1=1, axis2=2).max() / mass_of(body, study.water)
        if share < _LEAST_ADDED_MASS:
            raise InputError(
                f"wamit.files: the added mass of {body.id!r} is only {share:.2g} of its mass. {_FIX_SCALE}"
            )
        heave = 0 if hydrostatics is None else hydrostatics[own, own][2, 2]
        if (area := heave / (study.water.density * study.water.gravity)) > 1.5 * body.length * body.breadth:
            raise InputError(
                f"wamit.files: the .hst file gives {body.id!r} a waterplane of {area:.3g} m², and its length and "
                f"breadth hold {body.length * body.breadth:.3g}. {_FIX_SCALE}"
            )


def require_long_wave_loads(study: PlantStudy, table: Coefficients) -> None:
    """Refuse forces that do not suit the damping in heave, or that push a hull against the water's acceleration."""
    if _shortness(study, table)[0] > _LONG:
        return
    if not table.all_round and not any(_obeys_haskind(study, table, depth) for depth in (study.water.depth, np.inf)):
        raise InputError(
            "wamit.files: in long waves, the heave damping is not what the forces imply. "
            "Check wamit.length_scale and water.depth against the run."
        )
    for body, forward in zip(study.bodies, _along_heading(table, table.force[0]).T, strict=True):
        if (np.sin(np.angle(forward)) < -0.5).all():
            raise InputError(
                f"wamit.files: long waves push {body.id!r} against the water's acceleration. As in WAMIT, the .3 "
                "file's angles must be leads and its headings directions of travel. Run each body unrotated."
            )


def wamit_warnings(study: PlantStudy, table: Coefficients) -> Iterator[str]:
    """Of a depth, masses and positions that are not those of the run, and of a scale that could not be checked."""
    if (shortness := _shortness(study, table)[0]) > _LONG:
        if not table.all_round:
            yield (
                "The WAMIT files have neither long waves nor headings all round, so their scale could not be "
                "checked. Make sure that wamit.length_scale is the run's ULEN."
            )
        return
    depths = study.water.depth, np.inf
    if _feels_the_bed(study) and not _obeys_haskind(study, table, depths[0]) and _obeys_haskind(study, table, np.inf):
        yield "The WAMIT run seems to be for deep water, and these waves feel the bed. Run it for water.depth."
    displaced, added = np.concatenate([_displaced(study, table, depth) for depth in depths], axis=1)
    misplaced = np.min([_misplacement(study, table, depth) for depth in depths], axis=0)
    for index, body in enumerate(study.bodies):
        mass = mass_of(body, study.water)
        off = np.abs(displaced[:, index] - mass) / (mass + added[:, index] / 2)
        if off.min() > (1 + shortness**2) * _MASS_TOLERANCE:
            yield (
                f"The wave forces on {body.id} suit a displacement of about {displaced[off.argmin(), index]:.2g} kg, "
                f"and its mass is {mass:.3g} kg. Check that, wamit.length_scale and water.depth against the run."
            )
        spacing = math.dist(body.position, study.bodies[0].position)
        if index and misplaced[index] > (1 + shortness**4) * _POSITION_TOLERANCE * spacing:
            yield (
                f"By the phases of its wave forces, {body.id} lay about {misplaced[index]:.0f} m from this position "
                "in WAMIT's run. The results are for the run's spacing: check position against XBODY, and water.depth."
            )


def _shortness(study: PlantStudy, table: Coefficients) -> Floats:
    """Wave number x the largest side of any hull, at each frequency."""
    size = max(max(body.length, body.breadth, body.draught) for body in study.bodies)
    return wave_number(table.frequency, study.water.depth, study.water.gravity) * size


def _feels_the_bed(study: PlantStudy) -> bool:
    """Whether the depth is under a third of the length of the study's longest waves."""
    longest = max(study.wave_periods())
    return bool(wave_number(2 * np.pi / longest, study.water.depth, study.water.gravity) * study.water.depth < 2)


def _obeys_haskind(study: PlantStudy, table: Coefficients, depth: float) -> bool:
    """In heave, at a depth in m. Long waves heave a hull alike from all headings, so that one heading will do."""
    long = table.thinned(np.flatnonzero(_shortness(study, table) <= _LONG))
    both = long.damping, damping_from_forces(long, study.positions, depth, study.water.density, study.water.gravity)
    given, implied = (np.linalg.diagonal(part)[:, 2::6].sum(axis=1) for part in both)
    return bool(np.mean((2 / 3 * implied < given) & (given < 3 / 2 * implied)) >= 0.5)


def _along_heading(table: Coefficients, loads: Complexes) -> Complexes:
    """Of loads indexed by heading and mode, each body's force in the direction of travel."""
    return np.cos(table.heading)[:, None] * loads[:, ::6] + np.sin(table.heading)[:, None] * loads[:, 1::6]


def _displaced(study: PlantStudy, table: Coefficients, depth: float) -> Floats:
    """The displaced and the added mass in kg, each by heading and body, if the run had this depth in m.

    The force of the longest waves is their sum times the water's acceleration, here taken at half the draught.
    """
    number = wave_number(table.frequency[0], depth, study.water.gravity)
    below = np.array([body.draught / 2 for body in study.bodies])
    decay = (np.exp(-number * below) + np.exp(-number * (2 * depth - below))) / (1 + np.exp(-2 * number * depth))
    flow = np.zeros_like(table.force[0])
    flow[:, ::6], flow[:, 1::6] = np.cos(table.heading)[:, None], np.sin(table.heading)[:, None]
    force, added = (np.abs(_along_heading(table, loads)) for loads in (table.force[0], flow @ table.added_mass[0]))
    return np.array([force / (study.water.gravity * number * decay) - added, added])


def _misplacement(study: PlantStudy, table: Coefficients, depth: float) -> Floats:
    """How far each body lay from its place beside the first, if the run had this depth. Both are in m.

    The longest waves heave every body in step with the surface at its place.
    """
    read, number = (wave_number(table.frequency[:1], each, study.water.gravity) for each in (study.water.depth, depth))
    heave = (table.force[0] * position_phase(read - number, table.heading, study.positions))[:, 2::6]
    return np.asarray(np.abs(np.angle(heave * heave[:, :1].conj())).max(axis=0) / number)
