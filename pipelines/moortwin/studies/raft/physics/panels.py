"""The wave forces on one fixed column by Capytaine's panel method, in deep water."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.studies.hydro import import_capytaine
from moortwin.studies.raft.physics.column import Column
from moortwin.studies.raft.physics.wave_loads import WaveLoads

_LARGEST_SIZE = 2.0
"""Of wave number times waterline radius. The method has a false resonance from 2.4."""
_PANEL_RADII_PER_WAVE = 8


@dataclass(frozen=True)
class PanelLoads:
    """`loads` are per metre of amplitude, and have the sign of their part in phase with the simplified ones."""

    wavelengths: Floats
    loads: WaveLoads
    panels: int

    @property
    def null(self) -> float | None:
        """The longest wavelength at which the vertical force changes sign, m, interpolated between those solved."""
        force = self.loads.vertical
        lengths = self.wavelengths
        changes = np.flatnonzero((force[:-1] < 0) & (force[1:] >= 0))
        if not len(changes):
            return None
        pair = slice(changes[-1], changes[-1] + 2)
        return float(1 / np.interp(0, force[pair], 1 / lengths[pair]))


def panel_loads(
    column: Column, wavelengths: Sequence[float], panels: int, density: float, gravity: float
) -> PanelLoads:
    """Solve the diffraction problem at those of the rising wavelengths that the mesh resolves."""
    capytaine = import_capytaine("capytaine.compare")
    mesh = _mesh(capytaine, column, panels)
    shortest = max(2 * math.pi * column.radius / _LARGEST_SIZE, _PANEL_RADII_PER_WAVE * mesh.faces_radiuses.max())
    resolved = [wavelength for wavelength in wavelengths if wavelength >= shortest]
    motions = ("Surge", "Heave", "Pitch")
    body = capytaine.FloatingBody(mesh, capytaine.rigid_body_dofs(only=motions, rotation_center=(0, 0, 0)))
    # The default Green function would first spend half a minute on a table. This one needs none.
    solver = capytaine.BEMSolver(green_function=capytaine.LiangWuNoblesseGF(), method="direct")
    forces = np.zeros((len(resolved), 3), complex)
    for index, wavelength in enumerate(resolved):
        problem = capytaine.DiffractionProblem(body=body, wavelength=wavelength, rho=density, g=gravity)
        scattered = solver.solve(problem, keep_details=False).forces
        incident = capytaine.bem.airy_waves.froude_krylov_force(problem)
        forces[index] = [scattered[motion] + incident[motion] for motion in motions]
    in_phase = (forces * [1j, 1, -1j]).real  # Capytaine's time goes as exp(-iwt), and its pitch is about +y.
    return PanelLoads(np.array(resolved), WaveLoads(*np.copysign(np.abs(forces), in_phase).T), mesh.nb_faces)


def _mesh(capytaine: Any, column: Column, panels: int) -> Any:
    """Panels crowd towards the edges, where the flow is fastest. The polygon has the circle's area."""
    keel, step = -column.draught, -column.footing_depth
    outline = [(0, keel), (column.footing_radius, keel), (column.footing_radius, step), (column.radius, step)]
    corners = np.array([*outline, (column.radius, 0)])
    profile = [corners[:1]]
    for start, end in pairwise(corners):
        if share := math.dist(start, end) / (column.draught + column.footing_radius):
            turns = np.linspace(0, np.pi, max(4, math.ceil(share * panels)) + 1)[1:, None]
            profile.append(start + (end - start) * (1 - np.cos(turns)) / 2)
    radius, height = np.concatenate(profile).T
    angle = 2 * np.pi / panels
    count = len(radius)
    radius = radius * math.sqrt(angle / math.sin(angle))
    edges = [np.column_stack([radius * math.cos(turn), radius * math.sin(turn), height]) for turn in (0, angle)]
    faces = [(index, index + count, index + count + 1, index + 1) for index in range(count - 1)]
    return capytaine.RotationSymmetricMesh(wedge=capytaine.Mesh(np.concatenate(edges), faces), n=panels)
