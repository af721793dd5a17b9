"""Making a floater from a study, with the checks that only its numbers can show."""

import math
from dataclasses import replace

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.errors import InputError
from moortwin.lines.at_rest import profile_at_rest
from moortwin.studies.floater.inputs import FloaterStudy
from moortwin.studies.floater.inputs.parts import MOTIONS, Term
from moortwin.studies.floater.inputs.programme import Weather
from moortwin.studies.floater.inputs.sites import FLOATER_ID, site_of
from moortwin.studies.floater.physics.balance import NoResultError, find_balance
from moortwin.studies.floater.physics.buoyancy import displacement, member_table
from moortwin.studies.floater.physics.floater import FloaterModel, along_fixed_axes, rigid_mass, rotation_of
from moortwin.studies.floater.physics.modes import HullModes, rayleigh_factors

_MOST_STRIPS = 20_000
_UP = (0.0, 0.0, 1.0)


def assemble(study: FloaterStudy, without: Term | None = None) -> FloaterModel:
    """The floater of a study that has its own water and lines, with one more term off if that is named."""
    study = study.remodelled(switched_off=(*study.model.switched_off, without)) if without else study
    assert study.site is not None
    members = member_table(study.hull.members)
    floater = FloaterModel(study, study.site, members, rigid_mass(study.hull), np.zeros((6, 6)), np.zeros(6))
    _check_hull(floater)
    _check_lines(study)
    try:
        calm = find_balance(floater, Weather())
    except NoResultError as error:
        raise InputError(
            f"hull: the floater cannot float in a calm: {error}. As drawn it displaces "
            f"{study.site.water_density * design_volume(floater):.4g} kg, and its masses are "
            f"{floater.rigid_mass[0, 0]:.4g} kg. Check hull.masses and their centres, the members and the lines."
        ) from None
    rayleigh = along_fixed_axes(_rayleigh(study, calm.modes()), rotation_of(calm.pose).T)
    return replace(floater, rest=calm.pose, damping=_radiation(study) + rayleigh)


def design_volume(floater: FloaterModel) -> float:
    """What the hull displaces as it is drawn, m3."""
    return displacement(floater.members, 0.0, _UP)[0]


def _check_hull(floater: FloaterModel) -> None:
    density, mass = floater.water.water_density, floater.rigid_mass
    if member := floater.aground(np.zeros((1, 6))):
        raise InputError(f"hull.members: '{member}' reaches the seabed. Check its ends and water_depth.")
    if not design_volume(floater):
        raise InputError("hull.members: none is under water. z is up from still water, so a draft is negative.")
    if mass[0, 0] >= (most := density * displacement(floater.members, -1e7, _UP)[0]):
        raise InputError(
            f"hull.masses: {mass[0, 0]:.4g} kg would sink, for the whole hull displaces {most:.4g} kg. "
            "Check that masses are in kg, and diameters in m."
        )
    if floater.principal_inertias[0] < 1e-4 * mass[0, 0] * floater.size**2:
        raise InputError("hull.masses: about one axis they have almost no inertia. Give their inertia, in kg m2.")
    if (count := floater.members["length"].sum() / floater.strip_length) > _MOST_STRIPS:
        raise InputError(
            f"hull.strip_length: {floater.strip_length:.3g} m makes {count:,.0f} strips, and the limit is "
            f"{_MOST_STRIPS:,}. Lengthen it, and check that hull.masses are in kg."
        )


def _check_lines(study: FloaterStudy) -> None:
    try:
        site = site_of(study, Weather())
        for line in site.floater().lines:
            profile_at_rest(site, site.floater(), line)
    except InputError as error:
        problem = str(error).removeprefix("lines: ").removeprefix(f"floater '{FLOATER_ID}', ")
        raise InputError(f"lines: {problem.removeprefix('floaters[1]: ')}") from None


def _radiation(study: FloaterStudy) -> Floats:
    given = {entry.motion: entry.equivalent for entry in study.damping.radiation}
    is_on = "radiation_damping" not in study.model.switched_off
    return np.diag([given.get(motion, 0.0) for motion in MOTIONS]) * is_on


def _rayleigh(study: FloaterStudy, modes: HullModes) -> Floats:
    ratios = study.damping.surge_ratio, study.damping.pitch_ratio
    if not any(ratios) or "rayleigh_damping" in study.model.switched_off:
        return np.zeros((6, 6))
    surge, pitch = math.sqrt(modes.squares[0]), math.sqrt(modes.squares[4])
    if not surge or not pitch or math.isclose(surge, pitch, rel_tol=0.01):
        raise InputError(
            "damping: Rayleigh damping needs two different periods in surge and pitch, and this floater lacks them. "
            "Leave out surge_ratio and pitch_ratio, and give damping.radiation."
        )
    of_mass, of_stiffness = rayleigh_factors((surge, pitch), ratios)
    rates = of_mass + of_stiffness * modes.squares
    if rates.min() < -1e-3 * np.abs(rates[[0, 4]]).max():
        raise InputError(
            f"damping: these ratios would give {MOTIONS[rates.argmin()]} negative damping, which feeds it. Bring "
            "surge_ratio and pitch_ratio closer together, or damp single motions with damping.radiation."
        )
    return of_mass * modes.mass + of_stiffness * modes.stiffness
