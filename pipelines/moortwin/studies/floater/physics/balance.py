"""Where a floater comes to rest under steady loads, and its modes about that pose."""

from dataclasses import dataclass, replace

import numpy as np

from moortwin._util.arrays import Floats, Table
from moortwin.lines.restoring import StaticMooring
from moortwin.site.model import Site
from moortwin.studies.floater.inputs.parts import MOTIONS
from moortwin.studies.floater.inputs.programme import Weather
from moortwin.studies.floater.inputs.sites import site_of
from moortwin.studies.floater.physics.floater import FloaterModel, along_fixed_axes, as_turn, moved, rotation_of, tilt
from moortwin.studies.floater.physics.loads import RigidHull, hull_loads
from moortwin.studies.floater.physics.modes import HullModes, natural_modes
from moortwin.studies.floater.physics.stepping import STEEPEST_TILT

_DIFFERENCE, _TOLERANCE, _LONGEST_MOVE = 1e-4, 1e-6, 0.1
"""In `FloaterModel.scales`."""
_MOST_MOVES = 300
_MOST_HALVINGS = 30
_LEAST_SQUARE = 1e-6
"""Of g / size. A mode with less than this squared frequency, a period of hours at full scale, counts as free."""


class NoResultError(Exception):
    """The floater has no equilibrium, or a run of it cannot go on. The message is a clause that says why."""


@dataclass(frozen=True)
class Balance:
    """A floater in steady weather. The lines are catenaries, and `correction` is what dynamic ones add to them."""

    floater: FloaterModel
    site: Site
    mooring: StaticMooring
    pose: Floats
    body: RigidHull
    steady: Floats
    correction: Floats

    def force(self, poses: Floats) -> Floats:
        """The force and moment that are left at [pose, 6], with the hull still; NaN where a line has no shape."""
        own = np.empty_like(poses)
        for pose, total in zip(poses, own, strict=True):
            hull_loads(self.body, pose, as_turn(rotation_of(pose)), np.zeros(6), self.steady, total)
        return own + self.mooring.force(poses) + self.correction

    @property
    def mass(self) -> Floats:
        """6 x 6 along the fixed axes, added mass included."""
        return along_fixed_axes(np.linalg.inv(self.body.per_mass).astype(float), rotation_of(self.pose))

    @property
    def damping(self) -> Floats:
        """6 x 6 along the fixed axes: the linear part."""
        return along_fixed_axes(self.body.damping, rotation_of(self.pose))

    @property
    def stiffness(self) -> Floats:
        """6 x 6, by central differences of all the steady loads."""
        steps = _DIFFERENCE * self.floater.scales
        less, more = (self.force(moved(self.pose, sign * np.diag(steps))) for sign in (-1, 1))
        return _known((less - more).T / (2 * steps))

    @property
    def least_square(self) -> float:
        """The squared angular frequency under which a mode is free, 1/s2."""
        return _LEAST_SQUARE * self.floater.water.gravity / self.floater.size

    def modes(self) -> HullModes:
        """About this pose."""
        return natural_modes(self.mass, self.stiffness, self.least_square)


def find_balance(floater: FloaterModel, weather: Weather, pulls: Table | None = None) -> Balance:
    """The stable equilibrium in some weather, or under `pulls` in place of its wind and drift force."""
    site = site_of(floater.study, weather)
    pose = floater.rest
    mooring = StaticMooring(site, site.floater().lines)
    pulls = floater.pulls(weather) if pulls is None else pulls
    for _ in range(2):  # The second time, with the strips that are wet at the pose that was found.
        body = floater.body(pose, pulls)
        steady = floater.surroundings(weather, body.strips, pose)
        balance = settled(Balance(floater, site, mooring, pose, body, steady, np.zeros(6)))
        if balance.modes().squares[5] < 0:  # A weathervane that points the wrong way.
            balance = settled(replace(balance, pose=moved(balance.pose, np.array([0, 0, 0, 0, 0, _LONGEST_MOVE]))))
        pose = balance.pose
    if member := floater.aground(pose[None]):
        raise NoResultError(f"member '{member}' is on the seabed")
    if (squares := balance.modes().squares).min() < 0:
        raise NoResultError(f"it is unstable in {MOTIONS[squares.argmin()]}")
    return balance


def settled(balance: Balance) -> Balance:
    """By Newton's method, in moves that are bounded and always go the way that the loads push."""
    scales = balance.floater.scales
    longest = _LONGEST_MOVE
    last = np.zeros(6)
    for _ in range(_MOST_MOVES):
        stiffness = balance.stiffness
        mass = balance.mass
        force = _known(balance.force(balance.pose[None])[0])
        # A made-up stiffness holds the modes that are free or unstable, and fades as the loads come into balance.
        unstable = -min(natural_modes(mass, stiffness, 0.0).squares.min(), 0.0)
        holding = balance.least_square + 2 * unstable + np.abs(np.linalg.solve(mass, force) / scales).max()
        change = np.linalg.solve(stiffness + holding * mass, force) / scales
        size = float(np.abs(change).max())
        longest *= 0.5 if change @ last < 0 else 1.2
        # However far it drifts, it may not leap over its own freeboard or range of stability.
        share = min(1.0, longest / max(size, 1e-300), _LONGEST_MOVE / max(np.abs(change[2:]).max(), 1e-300))
        balance = replace(balance, pose=_within_reach(balance, share * change * scales))
        last = change
        if size < _TOLERANCE:
            return balance
        if tilt(balance.pose) > STEEPEST_TILT:
            raise NoResultError(f"it heels past {np.degrees(STEEPEST_TILT):.0f} degrees")
        if balance.pose[2] < -balance.floater.water.water_depth:
            raise NoResultError("it sinks")
    raise NoResultError("the search for an equilibrium does not converge")


def _within_reach(balance: Balance, change: Floats) -> Floats:
    """The pose after a change, which is halved until every line has a shape there."""
    for halvings in range(_MOST_HALVINGS):
        pose = moved(balance.pose, change / 2**halvings)
        if np.isfinite(balance.force(pose[None])).all():
            break
    return pose


def _known(loads: Floats) -> Floats:
    if not np.isfinite(loads).all():
        raise NoResultError("a line would part, or has no shape, before the loads are in balance")
    return loads
