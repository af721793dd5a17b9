"""One run in the time domain: its start, its time step, its record, and why it stopped if it did."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np
from scipy.linalg import eigvalsh

from moortwin._util.arrays import Floats
from moortwin.errors import InputError
from moortwin.lines.dynamics.dynamic import DynamicLine
from moortwin.lines.profile import Regime
from moortwin.studies.floater.inputs.programme import DecayTest, IrregularTest, RegularTest, Weather
from moortwin.studies.floater.physics import stepping
from moortwin.studies.floater.physics.balance import NoResultError, find_balance, settled
from moortwin.studies.floater.physics.floater import FloaterModel, as_turn, rotation_of, tilt
from moortwin.studies.floater.physics.loads import WATER
from moortwin.studies.floater.physics.stepping import HEAVE_FORCE, STEEPEST_TILT, TENSIONS, WAVE, Forcing, HullState
from moortwin.studies.floater.physics.strips import about_origin, directional
from moortwin.studies.floater.physics.tethers import Tethers, add_pulls, catenaries, lumped_masses

Result = TypeVar("Result")

_STEPS_IN_PERIOD = 80
_MOST_RADIANS, _MOST_DECAY = 0.5, 0.25
"""In one step, of the fastest vibration and by the strongest damping. The method is stable up to 2 and 1."""
_MOST_WORK, _MOST_CELLS = 3e10, 1e8
"""Steps of a line's node, which come to some minutes; and numbers in a record."""
_ROWS_AT_ONCE = 500
"""Between calls of the kernel, Python can answer Ctrl-C."""
_NODES_IN_STRIP = 3
_NODES_IN_STEP = 1000
_RELAXING_IN_SETTLINGS = 15
_SHORTER = {DecayTest: "Give fewer cycles", RegularTest: "Give shorter periods", IrregularTest: "Shorten duration"}
_FAULTS = {
    Regime.UNREACHABLE: "passes twice its breaking load",
    Regime.SURFACED: "floats at the surface, which cannot be modelled",
    Regime.UNSOLVED: "does not converge",
}


@dataclass(frozen=True)
class Failure:
    """In place of a run's result: a clause that says why there is none."""

    reason: str


class RunTiming(NamedTuple):
    """The time between a run's samples, the shortest period of what drives it, and its greatest length, all in s."""

    row_s: float
    period: float
    seconds: float


class FloaterRecord(NamedTuple):
    """Samples `row_s` apart, in SI."""

    row_s: float
    time: Floats
    pose: Floats
    wave: Floats
    heave_force: Floats
    tension: Floats
    """[sample, line], at the fairlead."""
    utilisation: Floats
    """[sample, line]: the highest tension over breaking load, anywhere along it and since the last sample."""


class MooredFloater:
    """A floater in steady weather, balanced on the lines that will move with it for up to some `seconds`."""

    def __init__(self, floater: FloaterModel, weather: Weather, shortening: int = 1, seconds: float = 0.0) -> None:
        self.balance = find_balance(floater, weather)
        self.shortening = shortening
        self._shorter = _SHORTER.get(type(weather), "Shorten it")
        site = self.balance.site
        self._models = [DynamicLine(site, line) for line in site.floater().lines if site.model.lines == "dynamic"]
        if self._models:  # A mesh pulls a little differently from its catenary, and it feels the current.
            self.check_work(seconds + _RELAXING_IN_SETTLINGS * max(model.settling_s for model in self._models), 0)
            pose = self.balance.pose
            pull = np.zeros(6)
            add_pulls(self.tethers(pose), pose, as_turn(rotation_of(pose)), 0.0, pull)
            if not np.isfinite(pull).all():
                raise NoResultError("a dynamic line does not converge at rest")
            self.balance = settled(replace(self.balance, correction=pull - self.balance.mooring.force(pose)))
        self.modes = self.balance.modes()

    def tethers(self, pose: Floats) -> Tethers:
        """The lines at rest, with the hull at a pose."""
        site, mooring = self.balance.site, self.balance.mooring
        if not np.isfinite(mooring.force(pose)).all():
            raise NoResultError("a line cannot reach the pose that it starts from")
        if not self._models:
            return catenaries(site)
        fairleads = pose[:3] + np.array([line.fairlead for line in mooring.lines]) @ rotation_of(pose).T
        return lumped_masses(site, self._models, fairleads, self.shortening)

    def check_work(self, seconds: float, hull_steps: float) -> float:
        """Refuse a run that would seem to hang. Returns its work, in steps of a line's node."""
        of_lines = sum(len(model.mesh.arcs) * seconds / model.step_s for model in self._models)
        of_hull = hull_steps * (_NODES_IN_STEP + _NODES_IN_STRIP * len(self.balance.body.strips))
        if of_lines > max(_MOST_WORK, of_hull):
            raise InputError(
                f"a run of {seconds:.3g} s would take too long, for the lines need steps of "
                f"{min(model.step_s for model in self._models):.2g} s. {self._shorter}, lower model.refinement, check "
                'axial_stiffness, or use "quasi-static" lines.'
            )
        if of_hull > _MOST_WORK * self.shortening:
            raise InputError(
                f"a run of {seconds:.3g} s would take too long, for the hull needs steps of {seconds / hull_steps:.2g} "
                f"s. {self._shorter}, lower model.step_division, or check the masses, the damping and the lines' "
                "axial_stiffness."
            )
        return of_lines + of_hull


def check_record(rows: float, lines: int) -> None:
    """Refuse a record of so many samples, for a floater on so many lines, if it would not fit in memory."""
    if rows * (TENSIONS + 2 * lines) > _MOST_CELLS:
        raise InputError("the record would be too long to hold in memory. Shorten duration, and give several seeds.")


class Simulation:
    """A floater let go at a pose. `period` is the shortest in s of what drives it, and `longest` its duration."""

    def __init__(
        self, rig: MooredFloater, forcing: Forcing, pose: Floats, row_s: float, period: float, longest: float
    ) -> None:
        self._rig = rig
        self._forcing = forcing
        self._row_s = row_s
        self._rows = 0
        self._tethers = rig.tethers(pose)
        self._state = HullState(pose.copy(), np.zeros(6), np.zeros(6), np.zeros(6), np.zeros(6), forcing.steady.copy())
        division = rig.shortening * rig.balance.floater.study.model.step_division
        self.steps = math.ceil(row_s / self._longest_step(period) - 1e-6) * division
        self.work = rig.check_work(longest, longest * self.steps / row_s)

    def advance(self, rows: int) -> FloaterRecord:
        """The next rows, of which the very first is at time zero."""
        balance = self._rig.balance
        lines = len(self._tethers.rows)
        check_record(rows, lines)
        table = np.empty((rows, TENSIONS + 2 * lines))
        parts = balance.body, self._tethers, self._forcing, self._state
        for first in range(0, rows, _ROWS_AT_ONCE):
            some = table[first : first + _ROWS_AT_ONCE]
            row = self._rows + first
            if (done := stepping.advance(*parts, row, self.steps, self._row_s, some)) < len(some):
                raise NoResultError(f"after {(row + done) * self._row_s:.5g} s, {self._fault()}")
        pose = table[:, :6]
        if member := balance.floater.aground(pose):
            raise NoResultError(f"member '{member}' strikes the seabed")
        time = (self._rows + np.arange(rows, dtype=float)) * self._row_s
        self._rows = self._rows + rows
        tension, utilisation = np.hsplit(table[:, TENSIONS:], 2)
        return FloaterRecord(self._row_s, time, pose, table[:, WAVE], table[:, HEAVE_FORCE], tension, utilisation)

    def _fault(self) -> str:
        if not np.isfinite(self._state.pose).all():
            return "the hull's motion does not converge"
        if tilt(self._state.pose) >= STEEPEST_TILT - 1e-9:
            return f"the hull heels past {math.degrees(STEEPEST_TILT):.0f} degrees"
        index = int(self._tethers.rows["fault"].argmax())
        return f"line {self._rig.balance.mooring.lines[index].id} {_FAULTS[Regime(self._tethers.rows['fault'][index])]}"

    def _longest_step(self, period: float) -> float:
        """One that resolves the waves and the modes, and is stable with every line taut and drag at its strongest."""
        balance = self._rig.balance
        tethers = self._tethers
        strips = self._rig.balance.body.strips
        fastest = math.sqrt(max(self._rig.modes.squares.max(), (2 * math.pi / period) ** 2))
        springs, dampers = np.zeros((2, len(tethers.rows), 1, 1))
        for index, (row, pieces) in enumerate(zip(tethers.rows, tethers.pieces, strict=True)):
            if row["elements"]:
                springs[index], dampers[index] = (tethers.lumped[name][index, 0] for name in ("stiffness", "damping"))
            else:
                springs[index] = 1 / np.sum(pieces["length"] / np.maximum(pieces["stiffness"], 1e-300))
        flow = self._forcing.table[:, WATER:]
        speed = 2 * max(flow.max(initial=0), -flow.min(initial=0)) + np.abs(balance.steady[WATER:]).max(initial=0)
        swing = np.abs(self._state.pose - balance.pose) * balance.floater.size / balance.floater.scales
        speed += swing @ np.sqrt(np.abs(self._rig.modes.squares))
        drag = about_origin(strips["place"], directional(strips, strips["normal_drag"], strips["plate_drag"]))
        taut, damped = (about_origin(tethers.rows["fairlead"], each * np.eye(3)) for each in (springs, dampers))
        mass = np.linalg.inv(balance.body.per_mass)
        vibration = math.sqrt(fastest**2 + eigvalsh(taut, mass).max())
        decay = eigvalsh(2 * speed * drag + damped + balance.floater.damping, mass).max()
        per_second = max(_STEPS_IN_PERIOD * fastest / (2 * math.pi), vibration / _MOST_RADIANS, decay / _MOST_DECAY)
        return float(1 / per_second)


def attempt(
    floater: FloaterModel, weather: Weather, run: Callable[[MooredFloater], Result], seconds: float = 0.0
) -> Result | Failure:
    """What `run` makes of a floater in some weather. If it stops, it is tried again with all steps halved."""
    for shortening in (1, 2):
        try:
            return run(MooredFloater(floater, weather, shortening, seconds))
        except NoResultError as error:
            failure = Failure(str(error))
    return failure
