"""The twin's line models, packed so that one kernel can move them with the hull and return their pull."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Floats, Row, Table, aligned_copy
from moortwin.lines.dynamics.dynamic import DynamicLine, feel_current
from moortwin.lines.dynamics.lumped import LINE, Bed, step
from moortwin.lines.dynamics.mesh import MOST_ELEMENTS
from moortwin.lines.dynamics.reconstruction import fairlead_force
from moortwin.lines.geometry import PIECE, Geometry, line_geometry
from moortwin.lines.profile import SAMPLE, SPAN, Regime
from moortwin.lines.statics.catenary import MEMORY
from moortwin.lines.statics.quasi_static import solve_all
from moortwin.site.model import Site
from moortwin.studies.floater.physics.vectors import ZERO, Turn, Vector, cross, norm, plus, to_earth, triple

TETHER = np.dtype(
    [
        ("fairlead", "f8", 3),  # along the hull's axes
        ("piece_count", "i8"),  # this and the next five make its `Geometry`
        ("sine", "f8"),
        ("cosine", "f8"),
        ("anchor_clearance", "f8"),
        ("least_force", "f8"),
        ("last_buoyant", "i8"),
        ("elements", "i8"),  # none in a catenary, which has no use for the fields down to `speed`
        ("step_s", "f8"),
        ("normal", "f8", 3),  # this and the next two make its `Bed`
        ("level", "f8"),
        ("has_friction", "?"),
        ("limits", "f8", MOST_ELEMENTS + 32),
        ("per_breaking_load", "f8", MOST_ELEMENTS + 32),
        ("speed", "f8", 3),  # of the fairlead, at the last step of the hull
        ("tension", "f8"),  # at the fairlead, N
        ("utilisation", "f8"),  # the highest tension over breaking load anywhere, since this was last cleared
        ("fault", "i8"),  # a `Regime` that has no shape, or 0
    ],
    align=True,
)


class Tethers(NamedTuple):
    """A row of each of the first five for each line, then the current, and room to work in."""

    rows: Table
    anchors: Floats
    pieces: Table
    memory: Table
    lumped: Table
    current: Floats
    spare_pieces: Table
    samples: Table
    spans: Table
    place: Floats


def catenaries(site: Site) -> Tethers:
    """A floater's lines as catenaries."""
    lines = site.floater().lines
    geometries = [line_geometry(site, line) for line in lines]
    most = max(len(geometry.pieces) for geometry in geometries)
    rows, pieces = np.zeros(len(lines), TETHER), np.zeros((len(lines), most), PIECE)
    rows["fairlead"] = [line.fairlead for line in lines]
    for row, own, geometry in zip(rows, pieces, geometries, strict=True):
        own[: len(geometry.pieces)] = geometry.pieces
        row["piece_count"] = len(geometry.pieces)
        for name in Geometry._fields[1:]:
            row[name] = getattr(geometry, name)
    room = np.zeros(most + 1, PIECE), np.zeros(1, SAMPLE), np.zeros((1, 3 * (most + 1)), SPAN), np.zeros((1, 3))
    anchors, memory = np.array([line.anchor for line in lines], np.float64), np.zeros(len(lines), MEMORY)
    return Tethers(rows, anchors, pieces, memory, np.zeros(0, LINE), np.zeros((3, 0)), *room)


def lumped_masses(site: Site, models: Sequence[DynamicLine], fairleads: Floats, shortening: int = 1) -> Tethers:
    """A floater's lines as lumped masses at rest under [line, xyz], with steps shorter than usual by a factor."""
    tethers = catenaries(site)
    lumped = aligned_copy(np.zeros(len(models) * LINE.itemsize // 8), 0).view(LINE)
    for index, (row, model) in enumerate(zip(tethers.rows, models, strict=True)):
        row["step_s"] = model.step_s / shortening
        design, lumped[index : index + 1] = model.hung_from(fairleads[index], row["step_s"])
        row["elements"], (row["normal"], row["level"], row["has_friction"]) = design.elements, design.bed
        row["limits"][: design.elements] = design.limits
        row["per_breaking_load"][: design.elements] = design.per_breaking_load
    return tethers._replace(lumped=lumped, current=design.current)


@inlined
def _hang(tethers: Tethers, index: int, place: Vector) -> Vector:
    row, sample = tethers.rows[index], tethers.samples[0]
    pieces = tethers.pieces[index][: row["piece_count"]]
    geometry = Geometry(
        pieces, row["sine"], row["cosine"], row["anchor_clearance"], row["least_force"], row["last_buoyant"]
    )
    tethers.place[0, 0], tethers.place[0, 1], tethers.place[0, 2] = place
    memory = tethers.memory[index : index + 1]
    anchor = tethers.anchors[index]
    solve_all(geometry, anchor, tethers.place, memory, tethers.spare_pieces, tethers.samples, tethers.spans)
    row["fault"] = 0 if sample["span_count"] else sample["regime"]
    row["utilisation"] = max(row["utilisation"], sample["utilisation"])
    return sample["horizontal"] * sample["heading_x"], sample["horizontal"] * sample["heading_y"], -sample["vertical"]


@inlined
def _drive(row: Row, line: Row, place: Vector, span_s: float) -> Vector:
    """Take the fairlead to a place, on the parabola that leaves at its last speed. Returns its acceleration."""
    start = (line["x"][0], line["y"][0], line["z"][0])
    travel = plus(ZERO, span_s, triple(row["speed"], 0))
    bend = plus(plus(place, -1.0, start), -1.0, travel)
    bed, steps = Bed(triple(row["normal"], 0), row["level"], row["has_friction"]), math.ceil(span_s / row["step_s"])
    for done in range(1, steps + 1):
        share = done / steps
        step(line, bed, row["elements"], plus(plus(start, share, travel), share * share, bend), span_s / steps, 1.0)
    return plus(ZERO, 2 / span_s**2, bend) if steps else ZERO


@inlined
def _watch(row: Row, line: Row) -> None:
    for element in range(row["elements"]):
        peak = line["peak"][element]
        row["utilisation"] = max(row["utilisation"], peak * row["per_breaking_load"][element])
        if not math.isfinite(line["along_z"][element]):
            row["fault"] = Regime.UNSOLVED.value
        elif peak > row["limits"][element]:
            row["fault"] = Regime.UNREACHABLE.value


@compiled
def add_pulls(tethers: Tethers, pose: Floats, turn: Turn, span_s: float, total: Floats) -> None:
    """Move the lines on by `span_s` to a pose, and add their force and moment to `total`, along the fixed axes."""
    for index in range(len(tethers.rows)):
        row = tethers.rows[index]
        arm = to_earth(turn, triple(row["fairlead"], 0))
        place = plus(triple(pose, 0), 1.0, arm)
        if row["elements"]:
            line, acceleration = tethers.lumped[index], tethers.place[0]
            for element in range(row["elements"]):
                line["peak"][element] = 0.0
            feel_current(tethers.current, line, row["elements"])
            acceleration[0], acceleration[1], acceleration[2] = _drive(row, line, place, span_s)
            _watch(row, line)
            pull = fairlead_force(line, acceleration)
        else:
            pull = _hang(tethers, index, place)
        row["tension"], moment = norm(pull), cross(arm, pull)
        for axis in range(3):
            total[axis] += pull[axis]
            total[3 + axis] += moment[axis]


@inlined
def note_speeds(rows: Table, turn: Turn, velocity: Floats) -> None:
    """Tell the lines how fast their fairleads now move, from the hull's velocity along the fixed axes."""
    for row in rows:
        speed = plus(triple(velocity, 0), 1.0, cross(triple(velocity, 3), to_earth(turn, triple(row["fairlead"], 0))))
        for axis in range(3):
            row["speed"][axis] = speed[axis]
