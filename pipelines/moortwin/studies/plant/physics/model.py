"""The terms of Cummins' equation for a study's bodies.

(M + A(inf)) x'' + int L(t - s) x'(s) ds + d |x'| x' + C x + fenders = load
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import block_diag

from moortwin._util.arrays import Floats
from moortwin.errors import InputError
from moortwin.sea.dispersion import wave_number
from moortwin.sea.synthesis import Complexes
from moortwin.studies.plant.inputs import PlantSite, PlantStudy, Solver
from moortwin.studies.plant.inputs.coefficients import MODES, Coefficients, densified, position_phase
from moortwin.studies.plant.physics import memory, rigid


class Devices(NamedTuple):
    """All devices. A row of `lines` turns the motions into one's travel, and `stiffness` is each one's, in N/m.

    `plateau` is the deflection in m at which the reaction stops rising, and `unloading` that whose reaction it
    keeps on the way back. `gap` is the free travel each way, in m.
    """

    lines: Floats
    stiffness: Floats
    plateau: float = np.inf
    unloading: float = np.inf
    gap: float = 0.0


@dataclass(frozen=True)
class PlantModel:
    """In SI, with six modes a body. `positions` has a row of x and y for each. `retardation` is `step` s apart."""

    table: Coefficients
    water: PlantSite
    positions: Floats
    mass: Floats
    infinite_added_mass: Floats
    retardation: Floats
    hydrostatics: Floats
    drag: Floats
    mooring: Devices
    step: float

    @property
    def stiffness(self) -> Floats:
        """Of the water and of the fenders before their plateau, with no gap."""
        return np.asarray(self.hydrostatics + self.mooring.lines.T * self.mooring.stiffness @ self.mooring.lines)

    @property
    def memory(self) -> float:
        """The length of the retardation functions, in s."""
        return self.step * (len(self.retardation) - 1)

    @property
    def beta(self) -> float:
        """Newmark's: Fox and Goodwin's 1/12, which keeps periods to the fourth order in the step.

        A mode is stable while (1/4 - beta) (w step)^2 < 1. Beta rises towards 1/4 to hold the stiffest to half of that.
        """
        squares = np.linalg.eigvals(np.linalg.solve(self.mass + self.infinite_added_mass, self.stiffness))
        return float(max(1 / 12, 1 / 4 - 0.5 / (np.abs(squares).max() * self.step**2)))

    def wave_force(self, frequency: Floats, heading: Floats) -> Complexes:
        """A row of loads for each frequency (rad/s) and heading (radians), of unit waves at the first body."""
        number = wave_number(frequency, self.water.depth, self.water.gravity)
        phase = position_phase(number, heading, self.positions - self.positions[0])
        return self.table.force_at(frequency, heading) * phase

    def on_springs(self) -> Self:
        """With linear springs of the fenders' first stiffness."""
        return replace(self, mooring=Devices(self.mooring.lines, self.mooring.stiffness))


def device_names(study: PlantStudy) -> list[str]:
    """In the order of the mooring's rows."""
    return [
        f"{body.id} device {number}" if len(study.bodies) > 1 else f"device {number}"
        for body in study.bodies
        for number, _ in enumerate(rigid.devices_of(body, study.fenders.layout), 1)
    ]


def mass_matrix(study: PlantStudy) -> Floats:
    """Of all bodies, without the water's."""
    return np.asarray(block_diag(*(rigid.mass_matrix(body, study.water) for body in study.bodies)))


def mooring_of(study: PlantStudy) -> Devices:
    """The devices of all bodies, with the study's fender."""
    fenders = study.fenders
    groups = [rigid.devices_of(body, fenders.layout) for body in study.bodies]
    rows = [[rigid.line_of_action(each.position, rigid.horizontal(each.direction)) for each in own] for own in groups]
    stiffness = fenders.stiffness * np.array([device.count for own in groups for device in own])
    plateau = np.inf if fenders.law == "linear" else fenders.plateau_deflection
    unloading = plateau * (fenders.unloading_share if fenders.law == "hysteretic" else 1)
    return Devices(np.asarray(block_diag(*map(np.vstack, rows))), stiffness, plateau, unloading, fenders.gap)


def hydrostatics_of(study: PlantStudy, from_file: Floats | None) -> Floats:
    """The stiffness of buoyancy and weight. A body that it and the fenders do not hold in place is an error."""
    boxes = block_diag(*(rigid.box_buoyancy(body, study.water) for body in study.bodies))
    stiffness = np.asarray(boxes if from_file is None else from_file)
    if not (study.wamit and study.wamit.hydrostatics == "file-with-weight"):
        stiffness = stiffness + block_diag(*(rigid.weight_stiffness(body, study.water) for body in study.bodies))
    # A body that floats level still does after a yaw: the moments of its weight and buoyancy turn together.
    stiffness = stiffness * (np.arange(len(stiffness)) % 6 != 5)
    lines = mooring_of(study).lines
    for index, body in enumerate(study.bodies):
        own = slice(6 * index, 6 * index + 6)
        if np.linalg.eigvalsh(stiffness[own, own][2:5, 2:5]).min() <= 0:
            raise InputError(
                f"bodies[{index + 1}]: it would capsize, as its metacentric height is not above zero. "
                "Lower centre_of_gravity, or check its size and hydrostatics."
            )
        plan = lines[:, own][:, [0, 1, 5]] / [1, 1, body.length]
        held, motions = np.linalg.eigh(plan.T @ plan)
        if held[0] < 1e-8:
            free = ("surge", "sway", "yaw")[int(np.abs(motions[:, 0]).argmax())]
            raise InputError(f"bodies[{index + 1}].devices: they leave the body free in {free}. Add one against it.")
    return np.asarray(stiffness)


def added_mass_band(solver: Solver, lowest: float, highest: float) -> tuple[float, float]:
    """Where to fit the added mass at infinite frequency, for coefficients that span these frequencies. In rad/s."""
    band = solver.added_mass_band or (max(0.2 * highest, lowest), max(0.6 * highest, (lowest + highest) / 2))
    if band[0] < lowest or band[1] > highest:
        raise InputError(f"solver.added_mass_band: stay inside the coefficients' {lowest:.3g} to {highest:.3g} rad/s.")
    if band[1] * solver.step > np.pi / 2:
        raise InputError(
            f"solver.step: too long for the added mass, which is fitted up to {band[1]:.3g} rad/s. "
            f"Give {1 / band[1]:.2g} s or less, or a lower added_mass_band."
        )
    return band


def build_model(study: PlantStudy, table: Coefficients, hydrostatics: Floats, duration: float) -> PlantModel:
    """From a study and the coefficients of its bodies, with a memory of `duration` s."""
    solver = study.solver
    mass = mass_matrix(study)
    table = densified(table, np.diag(mass))
    band = added_mass_band(solver, table.frequency[0], table.frequency[-1])
    frequency, damping = memory.down_to_zero(table.frequency, table.damping)
    functions = memory.retardation(frequency, memory.dissipative(damping, np.diag(mass)), solver.step, duration)
    added = memory.infinite_added_mass(table, functions, solver.step, band)
    if np.linalg.eigvalsh((mass + added) / np.sqrt(np.outer(np.diag(mass), np.diag(mass)))).min() <= 0:
        raise InputError(
            "the coefficients give the bodies a negative inertia at high frequency. Check that they are of these "
            "bodies and well resolved, or set solver.added_mass_band to a range without resonances."
        )
    drag = np.array([body.drag.get(mode, 0.0) for body in study.bodies for mode in MODES])
    mooring = mooring_of(study)
    return PlantModel(
        table, study.water, study.positions, mass, added, functions, hydrostatics, drag, mooring, solver.step
    )
