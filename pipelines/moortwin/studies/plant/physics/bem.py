"""Coefficients of a group of boxes, from Capytaine's boundary elements."""

from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.errors import InputError
from moortwin.sea.dispersion import wave_number
from moortwin.sea.synthesis import Complexes
from moortwin.studies.context import Context
from moortwin.studies.hydro import import_capytaine
from moortwin.studies.plant.inputs.coefficients import Coefficients, position_phase, roughness
from moortwin.studies.plant.physics.panels import Box, box_panels, mirror_axes, mode_shapes
from moortwin.studies.plant.physics.seabed_series import exponential_series

_JOB = "Computing the coefficients of these bodies"
_SMOOTH = 0.02
"""The roughness above which the steps either side of a frequency are halved."""
_DEEP = 8.0
"""Beyond this wave number x depth, a bed that is also far from the hulls is left out. That is several times faster."""
GREEN_TABLE: dict[str, Any] = {}
"""Settings for Capytaine's table of the Green function, where its defaults are not wanted."""


@dataclass(frozen=True)
class PanelProblem:
    """All that the coefficients depend on, in SI. Frequencies are in rad/s."""

    boxes: tuple[Box, ...]
    depth: float
    density: float
    gravity: float
    panel_size: float
    lowest_frequency: float
    highest_frequency: float
    frequency_step: float
    refinements: int
    headings: int

    @property
    def heading(self) -> Floats:
        """In radians, evenly round the circle."""
        return 2 * np.pi * np.arange(self.headings) / self.headings


def compute(problem: PanelProblem, context: Context) -> Coefficients:
    """Solve at even steps of frequency, then halve the steps around each resonance, `refinements` times at most."""
    with context.progress("Preparing Capytaine"):
        _solver()  # Its table is made once, here, and not by several processes at a time.
    span = problem.highest_frequency - problem.lowest_frequency
    wanted = np.linspace(problem.lowest_frequency, problem.highest_frequency, round(span / problem.frequency_step) + 1)
    solved: dict[float, tuple[Floats, Floats, Complexes]] = {}
    for level in range(problem.refinements + 1):
        label = f"Resolving resonances, pass {level}" if level else "Computing coefficients"
        solved |= zip(wanted.tolist(), context.sweep(label, partial(solve, problem), wanted.tolist()), strict=True)
        frequency = np.array(sorted(solved))
        added_mass, damping, force = map(np.array, zip(*(solved[each] for each in frequency), strict=True))
        rough = roughness(frequency, added_mass, damping, _displaced_inertia(problem)).max(axis=1) > _SMOOTH
        wanted = ((frequency[:-1] + frequency[1:]) / 2)[rough[:-1] | rough[1:]]
        if not len(wanted):
            break
    return Coefficients(frequency, problem.heading, added_mass, damping, force)


def solve(problem: PanelProblem, frequency: float) -> tuple[Floats, Floats, Complexes]:
    """Added mass, damping and forces at one frequency in rad/s, as `Coefficients` holds them."""
    capytaine = import_capytaine(_JOB)
    (body, positions) = _body(problem.boxes, problem.panel_size)
    number = wave_number(frequency, problem.depth, problem.gravity)
    reach = max(box.length + box.breadth + box.draught for box in problem.boxes)
    depth = np.inf if number * problem.depth > _DEEP and problem.depth > 2 * reach else problem.depth
    water = {"body": body, "omega": frequency, "water_depth": depth, "rho": problem.density, "g": problem.gravity}
    run = partial(_solver().solve, keep_details=False, _check_wavelength=False)
    waves = [capytaine.DiffractionProblem(wave_direction=heading, **water) for heading in problem.heading]
    try:
        radiated = [run(capytaine.RadiationProblem(radiating_dof=mode, **water)).forces for mode in body.dofs]
        diffracted = [run(wave).forces for wave in waves]
    except (capytaine.green_functions.abstract_green_function.GreenFunctionEvaluationError, ArithmeticError) as error:
        raise InputError(
            f"capytaine: no solution at {frequency:.3g} rad/s ({' '.join(str(error).split())}). "
            "Change panel_size or the range of frequencies."
        ) from None
    # Capytaine would keep the matrices of the last 64 frequencies of a doubly symmetric hull: 10 GB for the example.
    capytaine.tools.block_circulant_matrices.NestedBlockCirculantMatrix.to_BlockCirculantMatrix.cache_clear()
    undisturbed = [capytaine.bem.airy_waves.froude_krylov_force(wave) for wave in waves]
    reaction, scattered, incident = (
        np.array([[row[mode] for mode in body.dofs] for row in rows]) for rows in (radiated, diffracted, undisturbed)
    )
    # Capytaine's time factor is exp(-i w t), so its angles are lags.
    phase = position_phase(number, problem.heading, positions)
    return reaction.T.real / frequency**2, reaction.T.imag / frequency, (scattered + incident).conj() / phase


def _displaced_inertia(problem: PanelProblem) -> Floats:
    rows = []
    for box in problem.boxes:
        x, y, z = box.length**2 / 12, box.breadth**2 / 12, box.draught**2 / 3
        rows.append(problem.density * box.length * box.breadth * box.draught * np.array([1, 1, 1, y + z, x + z, x + y]))
    return np.concatenate(rows)


@lru_cache(maxsize=1)
def _body(boxes: tuple[Box, ...], panel_size: float) -> tuple[Any, Floats]:
    """The group as one body about its own centre, and the boxes' positions there. Each mirror plane halves the work."""
    capytaine = import_capytaine(_JOB)
    positions = np.array([[box.x, box.y] for box in boxes])
    positions = positions - positions.mean(axis=0)
    boxes = tuple(replace(box, x=x, y=y) for box, (x, y) in zip(boxes, positions, strict=True))
    axes = mirror_axes(boxes)
    meshes = []
    for parts in zip(*(box_panels(box, panel_size) for box in boxes), strict=True):
        corners = np.concatenate(parts)
        corners = corners[(corners.mean(axis=1)[:, axes] > 0).all(axis=1)]
        mesh = capytaine.Mesh(corners.reshape(-1, 3), np.arange(4 * len(corners)).reshape(-1, 4).tolist())
        for axis in reversed(axes):
            mesh = capytaine.ReflectionSymmetricMesh(mesh, plane=("yOz", "xOz")[axis])
        meshes.append(mesh)
    hull, lid = meshes
    modes = {f"mode {number}": shape for number, shape in enumerate(mode_shapes(boxes, hull.faces_centers))}
    return capytaine.FloatingBody(hull, modes, lid_mesh=lid), positions


@cache
def _solver() -> Any:
    capytaine = import_capytaine(_JOB)
    green = capytaine.Delhommeau(**GREEN_TABLE)
    green.find_best_exponential_decomposition = exponential_series
    return capytaine.BEMSolver(green_function=green, method="direct")
