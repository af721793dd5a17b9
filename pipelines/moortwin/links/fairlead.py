"""How the joints that the hull holds turn as the line's direction changes relative to the hull."""

import math
from typing import ClassVar, NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Flags, Floats, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.site.model import Line

FREE = -1.0
"""In place of a turn: the joint is past the point where the chain leaves the shoe, and hangs freely."""

_MEMORY = np.dtype([("x", "f8"), ("y", "f8"), ("z", "f8"), ("declination", "f8")])


class Holder(NamedTuple):
    """A fairlead. A stopper holds one joint; a shoe holds one for each `shoe_step` (rad) of wrap."""

    swivels: bool
    joints: int
    shoe_step: float
    entry_angle: float
    splits_turn: bool
    """Whether the turn is needed in its two parts, in the line's plane and out of it."""


class Departures(NamedTuple):
    """For each sample, what the fairlead does to the chain."""

    turns: Floats
    """[sample, joint] in rad, or `FREE`."""
    sideways: Floats
    """The signed turn out of the line's plane, rad."""
    leaves_at: Floats
    """How many links lie on the shoe."""


def unheld(count: int) -> Departures:
    """For so many samples of a segment that is not at the hull."""
    return Departures(np.zeros((count, 0)), np.zeros(0), np.zeros(0))


class Fairlead(SavedAttributes):
    """Follows the direction in which a line leaves the hull."""

    saved_as: ClassVar = {"_memory": "direction"}

    def __init__(self, line: Line, pitch: float, links: int, bends: bool = True) -> None:
        entry_angle = math.radians(line.shoe_entry_angle)
        step = pitch / line.shoe_radius if line.shoe_radius else math.inf
        joints = min(int(entry_angle / step) + 1, links)
        splits_turn = bends or line.fairlead_kind != "fixed"
        self.holder = Holder(line.fairlead_kind == "swivel", joints, step, entry_angle, splits_turn)
        self._memory = np.zeros(1, _MEMORY)

    def advance(self, samples: Table, rotation: Floats, continues: Flags) -> Departures:
        """Departures for a line's samples and the hull's rotations. A joint turns only where `continues`."""
        count = len(samples)
        departures = Departures(np.zeros((count, self.holder.joints)), np.zeros(count), np.zeros(count))
        _follow(self.holder, self._memory, samples, rotation, continues, departures)
        return departures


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


@compiled
def _follow(
    holder: Holder, memory: Table, samples: Table, rotation: Floats, continues: Flags, departures: Departures
) -> None:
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
        if continues[index]:
            in_plane = declination - last["declination"]
            sideways = 0.0 if holder.swivels or not holder.splits_turn else _sideways_turn(last["x"], last["y"], x, y)
            departures.sideways[index] = sideways
            if holder.joints > 1:
                _share_among_joints(holder, wrap + in_plane, wrap, sideways, departures.turns[index])
            elif holder.swivels:
                departures.turns[index, 0] = abs(in_plane)
            else:
                chord = math.sqrt((x - last["x"]) ** 2 + (y - last["y"]) ** 2 + (z - last["z"]) ** 2)
                departures.turns[index, 0] = _arc_of(chord)
        departures.leaves_at[index] = max(wrap, 0.0) / holder.shoe_step
        last["x"] = x
        last["y"] = y
        last["z"] = z
        last["declination"] = declination
