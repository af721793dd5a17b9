"""How the joints that the hull holds turn as the line's direction changes relative to the hull."""

import math
from typing import ClassVar, NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Flags, Floats, Row, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.links.friction import Pivot, StickTable, stick_at, stick_or_slip, stick_table
from moortwin.site.catalogue import PITCH_IN_DIAMETERS
from moortwin.site.model import Line, Site
from moortwin.site.settings import Bending

FREE = -1.0
"""In place of a turn: the joint is past the point where the chain leaves the shoe, and hangs freely."""

MOTION_SCALES = np.array([0.5, 1.0, 2.0, 4.0])
"""Sliding has a threshold, so it is also counted for turns that are so many times the recorded ones."""

_PIN_FRICTION = 0.15
_MEMORY = np.dtype([("x", "f8"), ("y", "f8"), ("z", "f8"), ("declination", "f8")])
_STICKING = np.dtype(
    [
        ("elastic", "f8", (len(MOTION_SCALES), 2)),  # the turn in the line's plane and out of it, rad
        ("slip", "f8", len(MOTION_SCALES)),  # so far, rad
        ("turn", "f8"),  # so far, stuck or not
        ("work", "f8"),  # that times the tension, N rad
    ]
)
_AS_RECORDED = 1


class Holder(NamedTuple):
    """A fairlead. A stopper holds one joint; a shoe holds one for each `shoe_step` (rad) of wrap."""

    swivels: bool
    joints: int
    shoe_step: float
    entry_angle: float
    splits_turn: bool
    """Whether the turn is needed in its two parts, in the line's plane and out of it."""
    sticks: bool = False
    """Whether friction holds back the sliding, as well as bending the links."""


class Departures(NamedTuple):
    """For each sample, what the fairlead does to the chain."""

    turns: Floats
    """[sample, joint] in rad, or `FREE`."""
    sideways: Floats
    """The signed turn out of the line's plane, rad."""
    leaves_at: Floats
    """How many links lie on the shoe."""
    moments: Floats = np.zeros((0, 3))
    """[sample, (in the line's plane and out of it in N m, their decay from joint to joint)], where the chain leaves."""


class SlipByScale(NamedTuple):
    """How the sliding of a stopper's joint would change with the size of the motion."""

    slip: Floats
    """rad, for each of `MOTION_SCALES`."""
    turn: float
    """All that the line has turned by, rad."""
    tension: float
    """The mean while turning, N."""


def unheld(count: int) -> Departures:
    """For so many samples of a segment that is not at the hull."""
    return Departures(np.zeros((count, 0)), np.zeros(0), np.zeros(0))


class Fairlead(SavedAttributes):
    """Follows the direction in which a line leaves the hull."""

    saved_as: ClassVar = {"_memory": "direction", "_sticking": "sticking"}

    def __init__(self, line: Line, pitch: float, links: int, bends: bool = True, *, site: Site | None = None) -> None:
        """Without the `site`, the links have no friction."""
        entry_angle = math.radians(line.shoe_entry_angle)
        step = pitch / line.shoe_radius if line.shoe_radius else math.inf
        pivot = None
        if line.swivel_arm and line.pin_radius:
            pivot = Pivot(
                line.swivel_arm, line.pin_radius, _PIN_FRICTION if line.pin_friction is None else line.pin_friction
            )
        swivels = line.fairlead_kind == "swivel" and not pivot
        friction = site.wear.friction if site else 0.0
        splits_turn = bends or friction > 0 or line.fairlead_kind != "fixed"
        self.holder = Holder(swivels, held_joints(line, pitch, links), step, entry_angle, splits_turn, friction > 0)
        bending = site.bending if site else Bending()
        diameter_mm = 1e3 * pitch / PITCH_IN_DIAMETERS
        self._table = stick_table(diameter_mm, friction or bending.friction, bending.youngs_modulus, pivot)
        self._memory = np.zeros(1, _MEMORY)
        self._sticking = np.zeros(1, _STICKING)

    def advance(self, samples: Table, rotation: Floats, continues: Flags) -> Departures:
        """Departures for a line's samples and the hull's rotations. A joint turns only where `continues`."""
        count = len(samples)
        turns = np.zeros((count, self.holder.joints))
        departures = Departures(turns, np.zeros(count), np.zeros(count), np.zeros((count, 3)))
        _follow(self.holder, self._table, self._memory, self._sticking, samples, rotation, continues, departures)
        return departures

    def slip_by_scale(self) -> SlipByScale | None:
        """None where sliding goes with the motion: with no friction, or on a shoe."""
        sums = self._sticking[0]
        if not self.holder.sticks or self.holder.joints > 1 or not sums["turn"]:
            return None
        return SlipByScale(sums["slip"].copy(), float(sums["turn"]), float(sums["work"] / sums["turn"]))


def held_joints(line: Line, pitch: float, links: int) -> int:
    """How many joints the hull holds, of a top segment of so many links with a pitch in m."""
    step = pitch / line.shoe_radius if line.shoe_radius else math.inf
    return min(int(math.radians(line.shoe_entry_angle) / step) + 1, links)


@inlined
def _sideways_turn(last_x: float, last_y: float, x: float, y: float) -> float:
    """The part of a small turn in rad that is about the hull's vertical, by the haversine formula.

    The arguments are the horizontal parts of two unit vectors.
    """
    last_run, run = math.sqrt(last_x * last_x + last_y * last_y), math.sqrt(x * x + y * y)
    if last_run * run == 0.0:
        return 0.0
    squared = ((x * last_run - last_x * run) ** 2 + (y * last_run - last_y * run) ** 2) / (last_run * run)
    return math.copysign(math.sqrt(squared), last_x * y - last_y * x)


@inlined
def _arc_of(chord: float) -> float:
    """On a unit circle. The series is good to 1e-13."""
    square = chord * chord
    if chord < 0.02:
        return chord * (1 + square * (1 / 24 + square * (3 / 640)))
    return 2 * math.asin(min(0.5 * chord, 1.0))


@inlined
def _bend_on_shoe(holder: Holder, wrap: float, joint: int) -> float:
    """A joint bends until its link lies on the shoe. Only the first can bend away from the shoe."""
    bend = wrap - joint * holder.shoe_step
    if joint < holder.joints - 1:
        bend = min(bend, holder.shoe_step)
    return max(bend, 0.0) if joint > 0 else bend


@inlined
def _share_among_joints(holder: Holder, before: float, after: float, sideways: float, turns: Floats) -> None:
    """The joint at which the chain leaves takes the sideways turn; those that the wrap passes, the rest."""
    leaving = min(int(max(after, 0.0) / holder.shoe_step), holder.joints - 1)
    last_held = max(leaving, int(max(before, 0.0) / holder.shoe_step))
    for joint in range(holder.joints):
        in_plane = _bend_on_shoe(holder, after, joint) - _bend_on_shoe(holder, before, joint)
        turn = math.sqrt(in_plane * in_plane + sideways * sideways) if joint == leaving else abs(in_plane)
        turns[joint] = turn if joint <= last_held else FREE


@inlined
def _stick(sums: Row, in_plane: float, sideways: float, most: float, chain_slips: bool, tension: float) -> float:
    """Turn the joint at which the chain leaves, at each of `MOTION_SCALES`. Returns its slip as recorded, rad."""
    turn = math.sqrt(in_plane * in_plane + sideways * sideways)
    sums["turn"] += turn
    sums["work"] += turn * tension
    recorded = 0.0
    for number in range(len(MOTION_SCALES)):
        scale = MOTION_SCALES[number]
        slip = stick_or_slip(sums["elastic"][number], scale * in_plane, scale * sideways, most) * chain_slips
        sums["slip"][number] += slip
        if number == _AS_RECORDED:
            recorded = slip
    return recorded


@inlined
def _slip_on_shoe(holder: Holder, before: float, after: float, slip: float, elastic: Floats, turns: Floats) -> None:
    """Wrapping bends a joint whatever its friction, so only the sideways turn can stick while chain is on the shoe."""
    if max(before, after) <= 0.0:
        _share_among_joints(holder, after, after, slip, turns)
    else:
        size = max(math.sqrt(elastic[0] ** 2 + elastic[1] ** 2), 1e-300)
        _share_among_joints(holder, before, after, slip * elastic[1] / size, turns)


@compiled
def _follow(
    holder: Holder,
    table: StickTable,
    memory: Table,
    sticking: Table,
    samples: Table,
    rotation: Floats,
    continues: Flags,
    departures: Departures,
) -> None:
    sums = sticking[0]
    elastic = sums["elastic"][_AS_RECORDED]
    last = memory[0]
    for index in range(len(samples)):
        sample = samples[index]
        turn = rotation[index]
        if sample["span_count"] == 0:
            continue
        size = max(math.sqrt(sample["horizontal"] ** 2 + sample["vertical"] ** 2), 1e-300)
        run, up = sample["horizontal"] / size, -sample["vertical"] / size
        east, north = run * sample["heading_x"], run * sample["heading_y"]
        x = turn[0, 0] * east + turn[1, 0] * north + turn[2, 0] * up
        y = turn[0, 1] * east + turn[1, 1] * north + turn[2, 1] * up
        z = turn[0, 2] * east + turn[1, 2] * north + turn[2, 2] * up
        declination = math.atan2(-z, math.sqrt(x * x + y * y)) if holder.splits_turn else 0.0
        wrap = holder.entry_angle - declination
        most, moment_per_radian, decay, chain_slips = stick_at(table, sample["tension"])
        if continues[index]:
            in_plane = declination - last["declination"]
            sideways = 0.0 if holder.swivels or not holder.splits_turn else _sideways_turn(last["x"], last["y"], x, y)
            departures.sideways[index] = sideways
            slip = _stick(sums, in_plane, sideways, most, chain_slips, sample["tension"])
            if holder.sticks and holder.joints > 1:
                _slip_on_shoe(holder, wrap + in_plane, wrap, slip, elastic, departures.turns[index])
            elif holder.sticks:
                departures.turns[index, 0] = slip
            elif holder.joints > 1:
                _share_among_joints(holder, wrap + in_plane, wrap, sideways, departures.turns[index])
            elif holder.swivels:
                departures.turns[index, 0] = abs(in_plane)
            else:
                chord = math.sqrt((x - last["x"]) ** 2 + (y - last["y"]) ** 2 + (z - last["z"]) ** 2)
                departures.turns[index, 0] = _arc_of(chord)
        departures.leaves_at[index] = max(wrap, 0.0) / holder.shoe_step
        departures.moments[index, 0] = moment_per_radian * elastic[0]
        departures.moments[index, 1] = moment_per_radian * elastic[1]
        departures.moments[index, 2] = decay
        last["x"] = x
        last["y"] = y
        last["z"] = z
        last["declination"] = declination
