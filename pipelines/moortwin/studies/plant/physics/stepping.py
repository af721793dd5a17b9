"""Cummins' equation through a record of loads.

The memory is summed exactly, in two parts. The kernel takes what a block of steps does to itself. What all earlier
blocks do to it is a product of Fourier transforms, so a memory of thousands of steps costs little.
"""

from dataclasses import dataclass

import numpy as np
from scipy.fft import irfft, rfft

from moortwin._util.arrays import Floats
from moortwin.sea.synthesis import Complexes
from moortwin.studies.plant.physics.model import PlantModel
from moortwin.studies.plant.physics.newmark import GAMMA, Equation, StepHistory, Work, advance

_BLOCK = 256


@dataclass(frozen=True)
class PlantRecord:
    """A row for each step from time 0: the modes in m and radians, and each device's deflection (m) and reaction (N).

    One that has not `converged` ends before the step at which the iteration failed.
    """

    motion: Floats
    deflection: Floats
    reaction: Floats
    converged: bool


def simulate(model: PlantModel, load: Floats) -> PlantRecord:
    """The response from rest to loads with a row for each step and a column for each mode."""
    (count, modes) = load.shape
    devices = len(model.mooring.stiffness)
    remaining = np.array(load, dtype=float, order="C")
    motion, velocity = (np.zeros((count, modes)) for _ in range(2))
    deflection, reaction = (np.zeros((count, devices)) for _ in range(2))
    history = StepHistory(remaining.reshape(-1), motion, velocity, deflection, reaction)
    work = Work(np.linalg.solve(model.mass + model.infinite_added_mass, load[0]), np.zeros(modes), np.zeros(modes))
    mooring = model.mooring._replace(lines=np.ascontiguousarray(model.mooring.lines))
    equation, far = _equation(model), _far_memory(model.step * model.retardation[:count])
    past = np.zeros((_BLOCK + 1, far.shape[2], 1), dtype=complex)
    reached = 0
    for start in range(0, count, _BLOCK):
        end = min(start + _BLOCK, count)
        known = start // _BLOCK * modes
        remaining[start:end] -= irfft((far[..., :known] @ past[:, :known])[..., 0], axis=0)[: end - start]
        if (reached := advance(equation, mooring, history, work, max(start, 1), end)) < end:
            break
        past[:, modes:] = past[:, :-modes]
        past[:, :modes, 0] = rfft(velocity[start:end], 2 * _BLOCK, axis=0)
    return PlantRecord(motion[:reached], deflection[:reached], reaction[:reached], reached == count)


def _equation(model: PlantModel) -> Equation:
    step = model.step
    beta = model.beta
    modes = len(model.mass)
    instant = step / 2 * model.retardation[0]
    inertia = model.mass + model.infinite_added_mass + GAMMA * step * instant
    near = np.zeros((_BLOCK, modes, modes))
    near[: len(model.retardation) - 1] = step * model.retardation[1 : _BLOCK + 1]
    linear = inertia + beta * step**2 * model.hydrostatics
    inverse = np.linalg.inv(inertia + beta * step**2 * model.stiffness)
    arrays = instant, model.hydrostatics, linear, inverse, near.reshape(-1, modes).T, model.drag
    return Equation(step, beta, *(np.ascontiguousarray(array, dtype=float) for array in arrays))


def _far_memory(weights: Floats) -> Complexes:
    """For each frequency, the matrix that turns the velocities of earlier blocks, the latest first, into loads."""
    blocks = -(-len(weights) // _BLOCK)
    modes = weights.shape[1]
    far = np.empty((_BLOCK + 1, modes, blocks, modes), dtype=complex)
    delay = (-1.0) ** np.arange(_BLOCK + 1)[:, None, None]  # Of one block, in a transform of two.
    for block in range(blocks):
        far[:, :, block] = delay * rfft(weights[block * _BLOCK : (block + 2) * _BLOCK], 2 * _BLOCK, axis=0)
    return far.reshape(_BLOCK + 1, modes, -1)
