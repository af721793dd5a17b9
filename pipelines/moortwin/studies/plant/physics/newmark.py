"""The compiled step: Newmark's method, iterated on fenders and drag."""

from typing import NamedTuple

from moortwin._numba.compiled import compiled, inlined, unsigned
from moortwin._util.arrays import Floats
from moortwin.studies.plant.physics.model import Devices

GAMMA = 0.5
_ITERATIONS = 60
_TOLERANCE = 1e-9
"""On the unbalanced load, as a share of the loads that act."""


class Equation(NamedTuple):
    """`instant` is the damping by the step's own velocity. `linear` gives all linear loads of a new acceleration,
    and `inverse` is the inverse of it with the fenders' first stiffness added.

    Row j of `near` holds the loads on all modes, at one later step after another, of a unit velocity in mode j.
    """

    step: float
    beta: float
    instant: Floats
    hydrostatics: Floats
    linear: Floats
    inverse: Floats
    near: Floats
    drag: Floats


class StepHistory(NamedTuple):
    """A row for each step. `load` is flat, and loses the memory's share as that becomes known."""

    load: Floats
    motion: Floats
    velocity: Floats
    deflection: Floats
    reaction: Floats


class Work(NamedTuple):
    """One value a mode. `acceleration` carries over from step to step."""

    acceleration: Floats
    known: Floats
    unbalanced: Floats


@inlined
def fender_reaction(deflection: float, trial: float, stiffness: float, plateau: float, unloading: float) -> float:
    """An elastic trial force, held between the curves of loading and unloading. Both have the deflection's sign."""
    sign, size = (1.0, deflection) if deflection >= 0 else (-1.0, -deflection)
    return sign * min(max(sign * trial, stiffness * min(size, unloading)), stiffness * min(size, plateau))


@inlined
def _dot(one: Floats, other: Floats) -> float:
    total = 0.0
    for index in range(len(one)):
        total += one[index] * other[index]
    return total


@inlined
def _predict(equation: Equation, history: StepHistory, work: Work, now: int) -> None:
    """Start from the last acceleration. `known` becomes the load that would be left with none."""
    step = equation.step
    modes = len(work.known)
    motion, velocity = history.motion[now], history.velocity[now]
    for mode in range(modes):
        before = history.velocity[now - 1, mode]
        acceleration = work.acceleration[mode]
        motion[mode] = history.motion[now - 1, mode] + step * before + (0.5 - equation.beta) * step**2 * acceleration
        velocity[mode] = before + (1 - GAMMA) * step * acceleration
    for mode in range(modes):
        resisting = _dot(equation.instant[mode], velocity) + _dot(equation.hydrostatics[mode], motion)
        work.known[mode] = history.load[now * modes + mode] - resisting
    for mode in range(modes):
        motion[mode] += equation.beta * step**2 * work.acceleration[mode]
        velocity[mode] += GAMMA * step * work.acceleration[mode]


@inlined
def _balance(equation: Equation, mooring: Devices, history: StepHistory, work: Work, now: int) -> bool:
    """Find the unbalanced load, and say if it is negligible. Each try starts from the fenders' last step."""
    for mode in range(len(work.known)):
        speed = history.velocity[now, mode]
        work.unbalanced[mode] = -equation.drag[mode] * abs(speed) * speed
    for device in range(len(mooring.stiffness)):
        travel = _dot(mooring.lines[device], history.motion[now])
        stiffness = mooring.stiffness[device]
        deflection = travel - min(max(travel, -mooring.gap), mooring.gap)
        trial = history.reaction[now - 1, device] + stiffness * (deflection - history.deflection[now - 1, device])
        reaction = fender_reaction(deflection, trial, stiffness, mooring.plateau, mooring.unloading)
        history.deflection[now, device] = deflection
        history.reaction[now, device] = reaction
        for mode in range(len(work.known)):
            work.unbalanced[mode] -= reaction * mooring.lines[device, mode]
    error = size = 0.0
    for mode in range(len(work.known)):
        weight = equation.inverse[mode, mode]
        size += weight * (work.known[mode] ** 2 + work.unbalanced[mode] ** 2)
        work.unbalanced[mode] += work.known[mode] - _dot(equation.linear[mode], work.acceleration)
        error += weight * work.unbalanced[mode] ** 2
    return error <= _TOLERANCE**2 * size + 1e-200 and size < 1e200


@inlined
def _correct(equation: Equation, history: StepHistory, work: Work, now: int) -> None:
    for mode in range(len(work.known)):
        change = _dot(equation.inverse[mode], work.unbalanced)
        work.acceleration[mode] += change
        history.motion[now, mode] += equation.beta * equation.step**2 * change
        history.velocity[now, mode] += GAMMA * equation.step * change


@inlined
def _remember(equation: Equation, history: StepHistory, now: int, end: int) -> None:
    """Take the memory of this step's velocity from the loads of the block's later steps."""
    modes = len(equation.drag)
    later = history.load[(now + 1) * modes : end * modes]
    for mode in range(modes):
        speed = history.velocity[now, mode]
        loads = equation.near[mode]
        for index in range(len(later)):
            later[unsigned(index)] -= speed * loads[unsigned(index)]


@compiled
def advance(equation: Equation, mooring: Devices, history: StepHistory, work: Work, start: int, end: int) -> int:
    """Fill the rows from `start`, which is 1 or more, up to `end`. Gives `end`, or the step that did not converge."""
    for now in range(start, end):
        _predict(equation, history, work, now)
        tries = 0
        while not _balance(equation, mooring, history, work, now):
            tries += 1
            if tries > _ITERATIONS:
                return now
            _correct(equation, history, work, now)
        _remember(equation, history, now, end)
    return end
