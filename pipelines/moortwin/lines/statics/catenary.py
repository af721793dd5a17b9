"""The inverse problem of the elastic catenary: the fairlead forces for a given fairlead position.

Along a record each solution starts from the one before, by Broyden's method. Where that fails, as at the
first sample or on going slack, two nested bracketed searches find the same equilibrium from nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Row, Table
from moortwin.lines.geometry import LEAST_FORCE_SHARE, Geometry
from moortwin.lines.statics.bracket import MOST_STEPS, Bracket, narrowed, next_guess
from moortwin.lines.statics.shape import trace
from moortwin.lines.statics.waterline import with_dry_top

TOLERANCE = 1e-10
"""How closely the fairlead position is met, as a share of the line's length."""
_BROYDEN_STEPS = 12
_STEPS_BETWEEN_FRESH_STIFFNESS = 4

MEMORY = np.dtype(
    [
        ("usable", "i8"),
        ("horizontal", "f8"),  # the last solution, N
        ("vertical", "f8"),
        ("along", "f8"),  # where it put the fairlead, m
        ("height", "f8"),
        ("horizontal_by_along", "f8"),  # the estimated stiffness there, N/m
        ("horizontal_by_height", "f8"),
        ("vertical_by_along", "f8"),
        ("vertical_by_height", "f8"),
    ]
)


class CatenaryProblem(NamedTuple):
    """A fairlead position in m, relative to the bed and to the water, and room to work in."""

    geometry: Geometry
    along: float
    height: float
    freeboard: float
    tolerance: float
    spans: Table
    spare_pieces: Table


class TrialForces(NamedTuple):
    """Fairlead forces in N, and what `trace` makes of them."""

    horizontal: float
    vertical: float
    along: float
    height: float
    touchdown: float
    span_count: int


@compiled
def _try(problem: CatenaryProblem, horizontal: float, vertical: float) -> TrialForces:
    geometry = problem.geometry
    if problem.freeboard > 0.0:
        geometry = with_dry_top(geometry, horizontal, vertical, problem.freeboard, problem.spare_pieces)
    along, height, touchdown, count = trace(geometry, horizontal, vertical, problem.spans)
    return TrialForces(horizontal, vertical, along, height, touchdown, count)


@inlined
def _is_met(problem: CatenaryProblem, trial: TrialForces) -> bool:
    return abs(trial.along - problem.along) + abs(trial.height - problem.height) <= problem.tolerance


@inlined
def _remember(memory: Row, trial: TrialForces) -> None:
    memory["horizontal"], memory["vertical"] = trial.horizontal, trial.vertical
    memory["along"], memory["height"] = trial.along, trial.height


@compiled
def _measure_stiffness(problem: CatenaryProblem, memory: Row) -> None:
    """Replace the remembered stiffness by finite differences."""
    horizontal, vertical = memory["horizontal"], memory["vertical"]
    pull, lift = 1e-6 * horizontal, 1e-6 * (horizontal + abs(vertical))
    pulled, lifted = _try(problem, horizontal + pull, vertical), _try(problem, horizontal, vertical + lift)
    along_by_pull, height_by_pull = pulled.along - memory["along"], pulled.height - memory["height"]
    along_by_lift, height_by_lift = lifted.along - memory["along"], lifted.height - memory["height"]
    determinant = along_by_pull * height_by_lift - along_by_lift * height_by_pull
    if determinant == 0.0:
        determinant = math.inf
    memory["horizontal_by_along"] = pull * height_by_lift / determinant
    memory["horizontal_by_height"] = -pull * along_by_lift / determinant
    memory["vertical_by_along"] = -lift * height_by_pull / determinant
    memory["vertical_by_height"] = lift * along_by_pull / determinant


@inlined
def _predicted_change(memory: Row, along: float, height: float) -> tuple[float, float]:
    return (
        memory["horizontal_by_along"] * along + memory["horizontal_by_height"] * height,
        memory["vertical_by_along"] * along + memory["vertical_by_height"] * height,
    )


@inlined
def _learn(memory: Row, trial: TrialForces) -> None:
    """Broyden's second update: the least change of stiffness that explains the last step."""
    along, height = trial.along - memory["along"], trial.height - memory["height"]
    squared = along * along + height * height
    if squared > 0.0:
        pull, lift = _predicted_change(memory, along, height)
        missed_pull = (trial.horizontal - memory["horizontal"] - pull) / squared
        missed_lift = (trial.vertical - memory["vertical"] - lift) / squared
        memory["horizontal_by_along"] += missed_pull * along
        memory["horizontal_by_height"] += missed_pull * height
        memory["vertical_by_along"] += missed_lift * along
        memory["vertical_by_height"] += missed_lift * height
    _remember(memory, trial)


@compiled
def _continue(problem: CatenaryProblem, memory: Row) -> tuple[bool, TrialForces]:
    """Solve from the remembered solution. A fairlead that has not moved gets the very same forces."""
    trial = TrialForces(memory["horizontal"], memory["vertical"], memory["along"], memory["height"], 0.0, 0)
    if _is_met(problem, trial):
        trial = _try(problem, trial.horizontal, trial.vertical)
        _remember(memory, trial)
    for step in range(1, _BROYDEN_STEPS + 1):
        if _is_met(problem, trial):
            return True, trial
        if step % (_STEPS_BETWEEN_FRESH_STIFFNESS + 1) == 0:
            _measure_stiffness(problem, memory)
        pull, lift = _predicted_change(memory, problem.along - trial.along, problem.height - trial.height)
        horizontal = max(trial.horizontal + pull, 0.2 * trial.horizontal, problem.geometry.least_force)
        if not math.isfinite(horizontal + lift):
            break
        trial = _try(problem, horizontal, trial.vertical + lift)
        _learn(memory, trial)
    return False, trial


@inlined
def _too_high_by(problem: CatenaryProblem, trial: TrialForces, tilt: float) -> float:
    """The miss across a plane through the fairlead that is tilted from the bed by this tangent."""
    return trial.height - problem.height + tilt * (trial.along - problem.along)


@compiled
def _meet_height(problem: CatenaryProblem, horizontal: float, tilt: float) -> TrialForces:
    """The trial at this horizontal force that puts the fairlead at its height."""
    reach = problem.geometry.least_force / LEAST_FORCE_SHARE + horizontal
    level = horizontal * problem.geometry.sine / problem.geometry.cosine
    low = high = _try(problem, horizontal, level)
    for _ in range(64):
        if _too_high_by(problem, high, tilt) < 0.0:
            low = high
            high = _try(problem, horizontal, level + reach)
        elif _too_high_by(problem, low, tilt) >= 0.0:
            low, high = _try(problem, horizontal, level - reach), low
        else:
            break
        reach *= 4.0
    bracket = Bracket(
        low.vertical, _too_high_by(problem, low, tilt), high.vertical, _too_high_by(problem, high, tilt), 0
    )
    trial = high
    for step in range(MOST_STEPS):
        vertical = next_guess(bracket, step)
        trial = _try(problem, horizontal, vertical)
        miss = _too_high_by(problem, trial, tilt)
        if not (abs(miss) > 1e-3 * problem.tolerance and bracket.low < vertical < bracket.high):
            break
        bracket = narrowed(bracket, vertical, miss)
    return trial


@compiled
def _search(problem: CatenaryProblem, tilt: float) -> tuple[bool, TrialForces]:
    """Solve from nothing, on the logarithm of the horizontal force. Line left over lies slack on the bed."""
    least = problem.geometry.least_force
    low = _meet_height(problem, least, 0.0)
    if low.along >= problem.along - 0.5 * problem.tolerance:
        return abs(low.height - problem.height) <= problem.tolerance, low
    trial = _meet_height(problem, 0.01 * least / LEAST_FORCE_SHARE, tilt)
    for _ in range(32):
        if trial.along >= problem.along:
            break
        low = trial
        trial = _meet_height(problem, 10.0 * trial.horizontal, tilt)
    bracket = Bracket(
        math.log(low.horizontal), low.along - problem.along, math.log(trial.horizontal), trial.along - problem.along, 0
    )
    for step in range(MOST_STEPS):
        if _is_met(problem, trial):
            return True, trial
        logarithm = next_guess(bracket, step)
        trial = _meet_height(problem, math.exp(logarithm), tilt)
        bracket = narrowed(bracket, logarithm, trial.along - problem.along)
    return False, trial


@compiled
def solve(problem: CatenaryProblem, memory: Row) -> tuple[bool, TrialForces]:
    """Whether an equilibrium was found, and that equilibrium, whose spans are left in `problem.spans`."""
    if memory["usable"]:
        solved, trial = _continue(problem, memory)
        if solved:
            return True, trial
    solved, trial = _search(problem, 0.0)
    if not solved and problem.geometry.sine != 0.0:
        # Over a slope, more lift can swing a near-vertical line towards the bed; its true height still rises.
        solved, trial = _search(problem, problem.geometry.sine / problem.geometry.cosine)
    memory["usable"] = solved and trial.horizontal > problem.geometry.least_force
    if memory["usable"]:
        _remember(memory, trial)
        _measure_stiffness(problem, memory)
        trial = _try(problem, trial.horizontal, trial.vertical)
    return solved, trial
