"""The simplified dynamic line of Ookubo et al.: it keeps its catenary shape, and so moves as its fairlead does.

A point at arc s moves by (I - F(s) / F(L)) times the fairlead's displacement, where F(s) is the flexibility of the
line above it. For uniform chain that is the paper's S C; in this form it holds for any segments, and includes
stretch. Drag and inertia follow from that motion, the fairlead's added force from virtual work, and the added
tension down the line from the loads along it. Only the part above the first touchdown moves, in its own plane.

A line that is hard enough to move sideways stretches instead, which the paper leaves out. The added tension is
therefore held under twice what the line's elasticity would give, or on taut rope it would be many times too high.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moortwin.arrays import Flags, Floats, Integers, Row, Table
from moortwin.compiled import compiled, inlined
from moortwin.lines.geometry import Geometry
from moortwin.lines.kinematics import Differentiator, Movement
from moortwin.lines.profile import SPAN, Profile, Regime, least_tension, mark_loading, tension_in
from moortwin.lines.quasi_static import QuasiStaticLine
from moortwin.stateful import State, restore_parts, state_of

CELLS = 8
_ENDS = tuple(1 - (1 - cell / CELLS) ** 2 for cell in range(CELLS + 1))
"""Shares of the hanging length. Cells shorten towards touchdown, where a slack line does all its bending."""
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


class LineEffects:
    """Works out what drag and inertia add to the quasi-static profiles of one line."""

    def __init__(self, geometry: Geometry, morison: Table, hanging_length: float, gravity: float) -> None:
        pieces = geometry.pieces
        masses = (morison["mass"] + morison[name] for name in ("added_axial", "added_normal"))
        values = [*masses, morison["drag_axial"], morison["drag_normal"], pieces["length"] / pieces["stiffness"]]
        sums = np.cumsum(np.vstack([np.zeros(5), np.column_stack(values)]), axis=0)
        self._body = _Body(np.append(pieces["start"], pieces["start"][-1] + pieces["length"][-1]), sums)
        self._differentiator, self._means = Differentiator(hanging_length, gravity), np.zeros(1, _MEANS)

    def advance(self, profile: Profile, time: Integers, fairlead: Floats, follows_gap: Flags | None) -> Table:
        """An `EFFECT` for each sample. It is all zeros where the line has no shape, and just after a gap."""
        effects = np.zeros(len(time), EFFECT)
        movement = self._differentiator.advance(time, fairlead, follows_gap)
        _find_effects(self._body, profile.samples, profile.spans, movement, np.zeros(1, _CELLS), effects)
        _allow_for_stretch(1 / self._body.sums[-1, 4], self._means, time, effects)
        return effects

    def of_unit_motion(self, profile: Profile, direction: Floats) -> Table:
        """The `EFFECT`s on a profile's first sample of 1 m/s and of 1 m/s2 in a direction, with no limit by stretch."""
        effects, first, yes = np.zeros(2, EFFECT), [0, 0], np.ones(2, np.bool_)
        velocity, acceleration = np.eye(2)[:, :, None] * direction
        movement = Movement(np.zeros(2, np.int64), np.zeros((2, 3)), velocity, acceleration, ~yes, yes)
        _find_effects(self._body, profile.samples[first], profile.spans[first], movement, np.zeros(1, _CELLS), effects)
        return effects

    def state(self) -> State:
        """The last positions, and how large the motion has been."""
        return {"means": self._means.copy()} | self._differentiator.state()

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        self._means[:] = state["means"]
        self._differentiator.restore(state)


class SimplifiedLine:
    """The catenary's shape, with the tension that moving it through water takes. A `LineModel`."""

    def __init__(self, geometry: Geometry, anchor: ArrayLike, effects: LineEffects) -> None:
        self._pieces, self._static, self._effects = geometry.pieces, QuasiStaticLine(geometry, anchor), effects
        self.most_spans = self._static.most_spans + CELLS

    def advance(self, time: Integers, fairlead: Floats, follows_gap: Flags | None = None) -> Profile:
        """See `LineModel`."""
        static = self._static.advance(time, fairlead)
        effects, spans = (
            self._effects.advance(static, time, fairlead, follows_gap),
            np.empty((len(time), self.most_spans), SPAN),
        )
        _add_effects(self._pieces, static.samples, static.spans, effects, spans)
        return static._replace(spans=spans)

    def state(self) -> State:
        """The last solution and the last positions."""
        return state_of({"static": self._static, "effects": self._effects})

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        restore_parts({"static": self._static, "effects": self._effects}, state)


_CELLS = np.dtype(
    [
        *((name, "f8", CELLS) for name in ("run", "drop", "xx", "xz", "zz", "along", "force_x", "force_z")),
        ("values", "f8", (5, CELLS)),
        ("summed", "f8", 5),
    ]
)
"""x is horizontal towards the anchor, and z is down."""


@inlined
def _share_out(body: _Body, hanging: float, cells: Row) -> None:
    """Give each cell what lies in it of the body's five sums."""
    if hanging <= body.arcs[1]:
        for quantity in range(5):
            summed = body.sums[1, quantity] * (hanging / body.arcs[1])
            cells["summed"][quantity] = summed
            for cell in range(CELLS):
                cells["values"][quantity, cell] = summed * (_ENDS[cell + 1] - _ENDS[cell])
        return
    piece = 0
    for quantity in range(5):
        cells["summed"][quantity] = 0.0
    for cell in range(CELLS):
        end = hanging * _ENDS[cell + 1]
        while piece < len(body.arcs) - 2 and body.arcs[piece + 1] < end:
            piece += 1
        share = (end - body.arcs[piece]) / (body.arcs[piece + 1] - body.arcs[piece])
        for quantity in range(5):
            summed = body.sums[piece, quantity] + share * (body.sums[piece + 1, quantity] - body.sums[piece, quantity])
            cells["values"][quantity, cell], cells["summed"][quantity] = summed - cells["summed"][quantity], summed


@inlined
def _shape_cells(spans: Table, horizontal: float, hanging: float, cells: Row, count: int) -> None:
    """Each cell's direction at its middle, and its flexibility."""
    index = 0
    for cell in range(CELLS):
        middle = hanging * 0.5 * (_ENDS[cell] + _ENDS[cell + 1])
        while index < len(spans) - 1 and spans[index]["end"] < middle:
            index += 1
        cells["drop"][cell] = spans[index]["vertical"] - spans[index]["loss"] * (middle - spans[index]["start"])
        cells["along"][cell] = hanging * (_ENDS[cell + 1] - _ENDS[cell])
    for cell in range(count):
        per_newton = 1 / math.sqrt(horizontal * horizontal + cells["drop"][cell] * cells["drop"][cell])
        run, drop = horizontal * per_newton, cells["drop"][cell] * per_newton
        turning, stretching = cells["along"][cell] * per_newton, cells["values"][4, cell]
        cells["run"][cell], cells["drop"][cell] = run, drop
        cells["xx"][cell], cells["zz"][cell] = turning * drop * drop + stretching, turning * run * run + stretching
        cells["xz"][cell] = -turning * run * drop


@inlined
def _to_middles(values: Floats) -> float:
    """Turn cells' own values into sums from the fairlead to their middles, and return the total."""
    total = 0.0
    for cell in range(CELLS):
        values[cell], total = total + 0.5 * values[cell], total + values[cell]
    return total


@inlined
def _load_cells(
    cells: Row, stiffness: tuple[float, float, float], motion: tuple[float, float, float, float], count: int
) -> None:
    """The load along each cell, and what all its load adds to the force on the fairlead."""
    for cell in range(count):
        run, drop, xx, xz, zz = (
            cells["run"][cell],
            cells["drop"][cell],
            cells["xx"][cell],
            cells["xz"][cell],
            cells["zz"][cell],
        )
        x_by_x, x_by_z = 1 - xx * stiffness[0] - xz * stiffness[1], -xx * stiffness[1] - xz * stiffness[2]
        z_by_x, z_by_z = -xz * stiffness[0] - zz * stiffness[1], 1 - xz * stiffness[1] - zz * stiffness[2]
        axial = run * x_by_x + drop * z_by_x, run * x_by_z + drop * z_by_z
        normal = run * z_by_x - drop * x_by_x, run * z_by_z - drop * x_by_z
        speed = axial[0] * motion[0] + axial[1] * motion[1]
        along = -cells["values"][0, cell] * (axial[0] * motion[2] + axial[1] * motion[3])
        along -= cells["values"][2, cell] * speed * abs(speed)
        speed = normal[0] * motion[0] + normal[1] * motion[1]
        across = -cells["values"][1, cell] * (normal[0] * motion[2] + normal[1] * motion[3])
        across -= cells["values"][3, cell] * speed * abs(speed)
        cells["along"][cell] = along
        cells["force_x"][cell] = along * axial[0] + across * normal[0]
        cells["force_z"][cell] = along * axial[1] + across * normal[1]


@compiled
def _find_effects(
    body: _Body, samples: Table, spans: Table, movement: Movement, scratch: Table, effects: Table
) -> None:
    # Given a constant count, the compiler would unroll the loops over the cells, and not vectorise them.
    cells, count = scratch[0], CELLS * len(scratch)
    for index in range(len(samples)):
        sample, effect, hanging = samples[index], effects[index], samples[index]["touchdown"]
        if not (sample["span_count"] and movement.is_known[index] and hanging > 0):
            continue
        horizontal = max(sample["horizontal"], _LEAST_HORIZONTAL_SHARE * sample["tension"])
        _share_out(body, hanging, cells)
        _shape_cells(spans[index, : sample["span_count"]], horizontal, hanging, cells, count)
        xx = _to_middles(cells["xx"]) + body.sums[-1, 4] - cells["summed"][4]
        xz, zz = _to_middles(cells["xz"]), _to_middles(cells["zz"])
        scale = 1 / (xx * zz - xz * xz)
        # A line that lies loose on the bed gives way along it, and takes no horizontal force.
        stiffness = (zz * scale, -xz * scale, xx * scale) if sample["horizontal"] else (0.0, 0.0, 1 / zz)
        velocity, acceleration = movement.velocity[index], movement.acceleration[index]
        east, north = sample["heading_x"], sample["heading_y"]
        motion = (
            velocity[0] * east + velocity[1] * north,
            -velocity[2],
            acceleration[0] * east + acceleration[1] * north,
            -acceleration[2],
        )
        _load_cells(cells, stiffness, motion, count)
        run, drop = sample["horizontal"] / sample["tension"], sample["vertical"] / sample["tension"]
        added = 0.0
        for cell in range(CELLS):
            added += run * cells["force_x"][cell] + drop * cells["force_z"][cell]
        effect["added"][0] = added
        for cell in range(CELLS):
            added -= cells["along"][cell]
            effect["added"][cell + 1] = added
        by_x, by_z = run * stiffness[0] + drop * stiffness[1], run * stiffness[1] + drop * stiffness[2]
        effect["stiffness"] = math.sqrt(by_x * by_x + by_z * by_z)
        effect["speed"] = (by_x * motion[0] + by_z * motion[1]) / effect["stiffness"]
        effect["acceleration"] = (by_x * motion[2] + by_z * motion[3]) / effect["stiffness"]
        effect["inertia"], effect["drag"] = cells["summed"][1], cells["summed"][3]
        effect["lowest"] = horizontal / cells["run"][-1]


@compiled
def _allow_for_stretch(elastic: float, all_means: Table, time: Integers, effects: Table) -> None:
    """Put the added force in series with the rest of the line's `elastic` stiffness (N/m), as if it were drag."""
    means = all_means[0]
    for index in range(len(effects)):
        effect = effects[index]
        kept, means["time"] = max(1 - abs(time[index] - means["time"]) * 1e-9 / _MEMORY_S, 0.0), time[index]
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
            part["start"], part["added"], part["piece"] = start, added[cell], piece
            if cell < CELLS:
                part["end"] = min(span["end"], hanging * _ENDS[cell + 1])
                part["vertical"] -= span["loss"] * (start - span["start"])
                part["added_loss"] = (added[cell] - added[cell + 1]) / (hanging * (_ENDS[cell + 1] - _ENDS[cell]))
                part["added"] -= part["added_loss"] * (start - hanging * _ENDS[cell])
            start, count = part["end"], count + 1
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
