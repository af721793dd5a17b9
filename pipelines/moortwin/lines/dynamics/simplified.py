"""The simplified dynamic line of Ookubo et al.: it keeps its catenary shape, and so moves as its fairlead does.

A point at arc s moves by (I - F(s) / F(L)) times the fairlead's displacement, where F(s) is the flexibility of the
line above it. For uniform chain that is their S C; in this form it holds for any segments, and includes
stretch. Drag and inertia follow from that motion, the fairlead's added force from virtual work, and the added
tension down the line from the loads along it. Only the part above the first touchdown moves, in its own plane.

A line that is hard enough to move sideways stretches instead, which they leave out. The added tension is
therefore held under twice what the line's elasticity would give, or on taut rope it would be many times too high.
"""

import math
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moortwin._numba.compiled import compiled, inlined
from moortwin._numba.simd import WIDTH, Lanes, first_lanes, lane, packed, running_sum, shifted, store, total, where
from moortwin._util.arrays import Flags, Floats, Integers, Row, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.lines.dynamics.kinematics import Differentiator, Movement
from moortwin.lines.geometry import Geometry
from moortwin.lines.profile import SPAN, Profile, Regime, least_tension, mark_loading, tension_in
from moortwin.lines.statics.quasi_static import QuasiStaticLine

CELLS = WIDTH
_ENDS = tuple(1 - (1 - cell / CELLS) ** 2 for cell in range(CELLS + 1))
"""Shares of the hanging length. Cells shorten towards touchdown, where a slack line does all its bending."""
_LOWER_ENDS = _ENDS[1:]
_LEAST_HORIZONTAL_SHARE = 0.02
"""Of the fairlead's tension. A bend any sharper would fall within the last cell."""

_MEANS = np.dtype([(name, "f8") for name in ("speed", "acceleration", "added")] + [("time", "i8")])
"""Running sums of squares, which fade over `_MEMORY_S`."""
_MEMORY_S = 60.0
_RESONANCE = 2.0
"""How far inertia may take the added tension past that of stretch alone (assumed)."""

EFFECT = np.dtype(
    [
        ("added", "f8", CELLS + 1),  # tension at the ends of the cells, N
        ("stiffness", "f8"),  # the fairlead's tension per metre, in the direction that changes it most, N/m
        ("speed", "f8"),  # the fairlead's, in that direction
        ("acceleration", "f8"),
        ("inertia", "f8"),  # of the whole hanging length, normal to itself, kg
        ("drag", "f8"),  # kg/m
        ("lowest", "f8"),  # the catenary's tension in the last cell, N
    ]
)


class _Body(NamedTuple):
    """A line's `MORISON` values and its compliance, summed from the fairlead to the start of each piece."""

    arcs: Floats
    sums: Floats
    """[piece and the end, (axial mass, normal mass, axial drag, normal drag, compliance)]"""
    per_metre: Floats
    """The same within each piece; 0 in a point."""


class LineEffects(SavedAttributes):
    """Works out what drag and inertia add to the quasi-static profiles of one line."""

    saved_as: ClassVar = {"_means": "means", "_differentiator": ""}

    def __init__(self, geometry: Geometry, morison: Table, hanging_length: float, gravity: float) -> None:
        pieces = geometry.pieces
        masses = (morison["mass"] + morison[name] for name in ("added_axial", "added_normal"))
        values = [*masses, morison["drag_axial"], morison["drag_normal"], pieces["length"] / pieces["stiffness"]]
        sums = np.cumsum(np.vstack([np.zeros(5), np.column_stack(values)]), axis=0)
        per_metre = np.column_stack(values) / np.where(pieces["length"], pieces["length"], np.inf)[:, None]
        self._body = _Body(np.append(pieces["start"], pieces["start"][-1] + pieces["length"][-1]), sums, per_metre)
        self._differentiator = Differentiator(hanging_length, gravity)
        self._means = np.zeros(1, _MEANS)

    def advance(self, profile: Profile, time: Integers, fairlead: Floats, follows_gap: Flags | None) -> Table:
        """An `EFFECT` for each sample. It is all zeros where the line has no shape, and just after a gap."""
        effects = np.empty(len(time), EFFECT)
        movement = self._differentiator.advance(time, fairlead, follows_gap)
        _find_effects(self._body, profile.samples, profile.spans, movement, effects)
        _allow_for_stretch(1 / self._body.sums[-1, 4], self._means, time, effects)
        return effects

    def of_unit_motion(self, profile: Profile, direction: Floats) -> Table:
        """The `EFFECT`s on a profile's first sample of 1 m/s and of 1 m/s2 in a direction, with no limit by stretch."""
        effects = np.zeros(2, EFFECT)
        first = [0, 0]
        yes = np.ones(2, np.bool_)
        velocity, acceleration = np.eye(2)[:, :, None] * direction
        movement = Movement(np.zeros(2, np.int64), np.zeros((2, 3)), velocity, acceleration, ~yes, yes)
        _find_effects(self._body, profile.samples[first], profile.spans[first], movement, effects)
        return effects


class SimplifiedLine(SavedAttributes):
    """The catenary's shape, with the tension that moving it through water takes. A `LineModel`."""

    saved_as: ClassVar = {"_static": "static", "_effects": "effects"}

    def __init__(self, geometry: Geometry, anchor: ArrayLike, effects: LineEffects) -> None:
        self._pieces = geometry.pieces
        self._static = QuasiStaticLine(geometry, anchor)
        self._effects = effects
        self.most_spans = self._static.most_spans + CELLS

    def advance(self, time: Integers, fairlead: Floats, follows_gap: Flags | None = None) -> Profile:
        """See `LineModel`."""
        static = self._static.advance(time, fairlead)
        effects = self._effects.advance(static, time, fairlead, follows_gap)
        spans = np.empty((len(time), self.most_spans), SPAN)
        _add_effects(self._pieces, static.samples, static.spans, effects, spans)
        return static._replace(spans=spans)


@inlined
def _summed(body: _Body, quantity: int, arcs: Lanes) -> Lanes:
    """One of the body's sums, from the fairlead to each arc."""
    summed = arcs * body.per_metre[0, quantity]
    for piece in range(1, len(body.per_metre)):
        within = body.sums[piece, quantity] + (arcs - body.arcs[piece]) * body.per_metre[piece, quantity]
        summed = where(arcs > body.arcs[piece], within, summed)
    return summed


@inlined
def _own_parts(summed: Lanes) -> Lanes:
    return summed - shifted(0.0, summed, 1)


@inlined
def _vertical_forces(spans: Table, arcs: Lanes) -> Lanes:
    forces = spans[0]["vertical"] - spans[0]["loss"] * (arcs - spans[0]["start"])
    for index in range(1, len(spans)):
        span = spans[index]
        forces = where(arcs > spans[index - 1]["end"], span["vertical"] - span["loss"] * (arcs - span["start"]), forces)
    return forces


@inlined
def _to_middles(values: Lanes) -> tuple[Lanes, float]:
    """The sums of cells' own values from the fairlead to their middles, and the total."""
    summed = running_sum(values)
    return summed - 0.5 * values, lane(summed, CELLS - 1)


@inlined
def _load(mass: Lanes, drag: Lanes, by_x: Lanes, by_z: Lanes, motion: tuple[float, float, float, float]) -> Lanes:
    """On cells that move, in some direction, by so much of the fairlead's x and z."""
    speed = by_x * motion[0] + by_z * motion[1]
    return -mass * (by_x * motion[2] + by_z * motion[3]) - drag * speed * abs(speed)


@inlined
def _find_effect(
    body: _Body, sample: Row, spans: Table, motion: tuple[float, float, float, float], effect: Row
) -> None:
    """`motion` is the fairlead's velocity and then its acceleration, each in x, towards the anchor, and z, down."""
    horizontal = max(sample["horizontal"], _LEAST_HORIZONTAL_SHARE * sample["tension"])
    ends = sample["touchdown"] * packed(_LOWER_ENDS)
    lengths = _own_parts(ends)
    inertia = _summed(body, 1, ends)
    drag = _summed(body, 3, ends)
    compliance = _summed(body, 4, ends)
    vertical = _vertical_forces(spans, ends - 0.5 * lengths)
    tension = math.sqrt(horizontal * horizontal + vertical * vertical)
    per_newton = 1 / tension
    run = horizontal * per_newton
    drop = vertical * per_newton
    turning = lengths * per_newton
    stretching = _own_parts(compliance)

    # The flexibility of the line above each cell's middle, and the stiffness of the whole.
    xx, whole_xx = _to_middles(turning * drop * drop + stretching)
    xz, whole_xz = _to_middles(-turning * run * drop)
    zz, whole_zz = _to_middles(turning * run * run + stretching)
    whole_xx += body.sums[-1, 4] - lane(compliance, CELLS - 1)
    scale = 1 / (whole_xx * whole_zz - whole_xz * whole_xz)
    # A line that lies loose on the bed gives way along it, and takes no horizontal force.
    stiffness = (
        (whole_zz * scale, -whole_xz * scale, whole_xx * scale) if sample["horizontal"] else (0.0, 0.0, 1 / whole_zz)
    )

    x_by_x, x_by_z = 1 - xx * stiffness[0] - xz * stiffness[1], -xx * stiffness[1] - xz * stiffness[2]
    z_by_x, z_by_z = -xz * stiffness[0] - zz * stiffness[1], 1 - xz * stiffness[1] - zz * stiffness[2]
    axial_by_x, axial_by_z = run * x_by_x + drop * z_by_x, run * x_by_z + drop * z_by_z
    normal_by_x, normal_by_z = run * z_by_x - drop * x_by_x, run * z_by_z - drop * x_by_z
    along = _load(
        _own_parts(_summed(body, 0, ends)), _own_parts(_summed(body, 2, ends)), axial_by_x, axial_by_z, motion
    )
    across = _load(_own_parts(inertia), _own_parts(drag), normal_by_x, normal_by_z, motion)

    top_run, top_drop = sample["horizontal"] / sample["tension"], sample["vertical"] / sample["tension"]
    added = total(
        top_run * (along * axial_by_x + across * normal_by_x) + top_drop * (along * axial_by_z + across * normal_by_z)
    )
    effect["added"][0] = added
    store(effect["added"], 1, added - running_sum(along), first_lanes(CELLS))
    by_x, by_z = top_run * stiffness[0] + top_drop * stiffness[1], top_run * stiffness[1] + top_drop * stiffness[2]
    effect["stiffness"] = math.sqrt(by_x * by_x + by_z * by_z)
    effect["speed"] = (by_x * motion[0] + by_z * motion[1]) / effect["stiffness"]
    effect["acceleration"] = (by_x * motion[2] + by_z * motion[3]) / effect["stiffness"]
    effect["inertia"], effect["drag"] = lane(inertia, CELLS - 1), lane(drag, CELLS - 1)
    effect["lowest"] = lane(tension, CELLS - 1)


@inlined
def _clear(effect: Row) -> None:
    effect["added"][:] = effect["stiffness"] = effect["speed"] = effect["acceleration"] = 0.0
    effect["inertia"] = effect["drag"] = effect["lowest"] = 0.0


@compiled
def _find_effects(body: _Body, samples: Table, spans: Table, movement: Movement, effects: Table) -> None:
    for index in range(len(samples)):
        sample = samples[index]
        velocity = movement.velocity[index]
        acceleration = movement.acceleration[index]
        if sample["span_count"] and movement.is_known[index] and sample["touchdown"] > 0:
            east, north = sample["heading_x"], sample["heading_y"]
            speed, gain = velocity[0] * east + velocity[1] * north, acceleration[0] * east + acceleration[1] * north
            motion = speed, -velocity[2], gain, -acceleration[2]
            _find_effect(body, sample, spans[index, : sample["span_count"]], motion, effects[index])
        else:
            _clear(effects[index])


@compiled
def _allow_for_stretch(elastic: float, all_means: Table, time: Integers, effects: Table) -> None:
    """Put the added force in series with the rest of the line's `elastic` stiffness (N/m), as if it were drag."""
    means = all_means[0]
    for index in range(len(effects)):
        effect = effects[index]
        kept = max(1 - abs(time[index] - means["time"]) * 1e-9 / _MEMORY_S, 0.0)
        means["time"] = time[index]
        means["speed"] = kept * means["speed"] + effect["speed"] ** 2
        means["acceleration"] = kept * means["acceleration"] + effect["acceleration"] ** 2
        means["added"] = kept * means["added"] + effect["added"][0] ** 2
        most = (_RESONANCE * max(elastic - effect["stiffness"], 0.0) * means["speed"]) ** 2
        share = math.sqrt(most / (most + means["added"] * means["acceleration"] + 1e-300))
        for end in range(CELLS + 1):
            effect["added"][end] *= share


@inlined
def _cut_at_cells(pieces: Table, static: Table, hanging: float, added: Floats, spans: Table) -> int:
    """Write spans within which the added tension is linear too, and return their number."""
    count = cell = piece = 0
    for span in static:
        start = span["start"]
        # The solver numbers pieces anew where the top of the line is dry.
        while piece < len(pieces) - 1 and pieces[piece + 1]["start"] < 0.5 * (start + span["end"]):
            piece += 1
        while start < span["end"]:
            while cell < CELLS and hanging * _ENDS[cell + 1] <= start:
                cell += 1
            spans[count] = span
            part = spans[count]
            part["start"] = start
            part["added"] = added[cell]
            part["piece"] = piece
            if cell < CELLS:
                part["end"] = min(span["end"], hanging * _ENDS[cell + 1])
                part["vertical"] -= span["loss"] * (start - span["start"])
                part["added_loss"] = (added[cell] - added[cell + 1]) / (hanging * (_ENDS[cell + 1] - _ENDS[cell]))
                part["added"] -= part["added_loss"] * (start - hanging * _ENDS[cell])
            start = part["end"]
            count += 1
    return count


@compiled
def _add_effects(pieces: Table, samples: Table, static: Table, effects: Table, spans: Table) -> None:
    for index in range(len(samples)):
        sample = samples[index]
        if sample["span_count"]:
            added = effects[index]["added"]
            sample["span_count"] = _cut_at_cells(
                pieces, static[index, : sample["span_count"]], sample["touchdown"], added, spans[index]
            )
            own = spans[index, : sample["span_count"]]
            sample["tension"] = tension_in(own[0], 0.0)
            mark_loading(pieces, own, sample)
            if least_tension(own) <= 0:
                sample["regime"] = Regime.SLACK.value
