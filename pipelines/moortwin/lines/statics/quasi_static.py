"""The quasi-static line model: at every sample the line hangs as it would at rest."""

import math
from functools import partial
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Flags, Floats, Integers, Row, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.lines.geometry import PIECE, Geometry
from moortwin.lines.profile import SAMPLE, SPAN, Profile, Regime, mark_loading, mark_shapeless, tension_in
from moortwin.lines.statics.catenary import MEMORY, TOLERANCE, CatenaryProblem, TrialForces, solve
from moortwin.lines.statics.plain import PLAIN_SPANS, is_plain, solve_plain
from moortwin.lines.statics.shape import hang

_VERTICAL_SPAN = 1e-4
"""A line whose ends are within this share of its length of one plumb line is called vertical."""


class QuasiStaticLine(SavedAttributes):
    """An elastic catenary between a fixed anchor (xyz, m) and a moving fairlead. A `LineModel`."""

    saved_as: ClassVar = {"_memory": "solution"}

    def __init__(self, geometry: Geometry, anchor: ArrayLike) -> None:
        self._geometry = geometry
        self._anchor = np.array(anchor, dtype=np.float64)
        self._memory = np.zeros(1, MEMORY)
        self._spare_pieces = np.zeros(len(geometry.pieces) + 1, PIECE)
        self._is_plain = is_plain(geometry)
        self.most_spans = 3 * len(self._spare_pieces)

    def advance(self, time: Integers, fairlead: Floats, follows_gap: Flags | None = None) -> Profile:
        """The profile for fairlead positions [sample, xyz] in m. Time plays no part in statics."""
        geometry = self._geometry
        samples = np.empty(len(time), SAMPLE)
        if self._is_plain:
            plain = np.empty((len(time), PLAIN_SPANS), SPAN)
            if not solve_plain(geometry.pieces, self._anchor, fairlead, np.empty((4, len(time))), samples, plain):
                return Profile(samples, plain, geometry.sine, geometry.cosine)
        spans = np.empty((len(time), self.most_spans), SPAN)
        solve_rest = partial(solve_all, geometry, self._anchor)
        if self._is_plain:
            rows = np.flatnonzero(samples["span_count"] == 0)
            spans[:, :PLAIN_SPANS] = plain
            rest = np.empty(len(rows), SAMPLE), np.empty((len(rows), self.most_spans), SPAN)
            solve_rest(fairlead[rows], self._memory, self._spare_pieces, *rest)
            samples[rows], spans[rows] = rest
        else:
            solve_rest(fairlead, self._memory, self._spare_pieces, samples, spans)
        return Profile(samples, spans, geometry.sine, geometry.cosine)


def equilibrium(geometry: Geometry, anchor: ArrayLike, fairlead: ArrayLike) -> Profile:
    """The profile of one sample, for one position of the fairlead (xyz, m)."""
    position = np.array([fairlead], dtype=np.float64)
    return QuasiStaticLine(geometry, anchor).advance(np.zeros(1, np.int64), position)


@compiled
def solve_all(
    geometry: Geometry,
    anchor: Floats,
    fairlead: Floats,
    memory: Table,
    spare_pieces: Table,
    samples: Table,
    spans: Table,
) -> None:
    """Fill in a sample and a row of spans for each fairlead position. `memory` is a table of one `MEMORY`."""
    length = geometry.pieces[-1]["start"] + geometry.pieces[-1]["length"]
    for index in range(len(samples)):
        sample = samples[index]
        elevation = fairlead[index, 2]
        x, y, rise = anchor[0] - fairlead[index, 0], anchor[1] - fairlead[index, 1], elevation - anchor[2]
        run = math.sqrt(x * x + y * y)
        along = run * geometry.cosine + rise * geometry.sine
        height = rise * geometry.cosine - run * geometry.sine + geometry.anchor_clearance
        if not (height > 0.0 and run + abs(rise) < 4.0 * length):
            mark_shapeless(sample, Regime.UNREACHABLE.value)
            continue
        problem = CatenaryProblem(geometry, along, height, elevation, TOLERANCE * length, spans[index], spare_pieces)
        solved, trial = solve(problem, memory[0])
        if not solved:
            # A floating piece that comes down from the air has no equilibrium but lying on the water.
            floats = geometry.last_buoyant >= 0 and elevation > 0.0
            mark_shapeless(sample, Regime.SURFACED.value if floats else Regime.UNSOLVED.value)
            continue
        own_spans = spans[index, : trial.span_count]
        pieces = spare_pieces if elevation > 0.0 else geometry.pieces
        if not mark_loading(pieces, own_spans, sample):
            mark_shapeless(sample, Regime.UNREACHABLE.value)
        elif geometry.last_buoyant >= 0 and _breaks_surface(geometry, pieces, own_spans, elevation):
            mark_shapeless(sample, Regime.SURFACED.value)
        else:
            sample["regime"] = _regime(geometry, trial, own_spans[-1], run / length, rise / length)
            sample["span_count"] = trial.span_count
            sample["horizontal"] = trial.horizontal if trial.horizontal > geometry.least_force else 0.0
            sample["vertical"] = trial.vertical
            sample["tension"] = tension_in(own_spans[0], 0.0)
            sample["heading_x"], sample["heading_y"] = (x / run, y / run) if run > 0.0 else (1.0, 0.0)
            sample["touchdown"] = min(trial.touchdown, length)
            sample["uniform_from"] = _uniform_from(own_spans)


@compiled
def _breaks_surface(geometry: Geometry, pieces: Table, spans: Table, elevation: float) -> bool:
    """Whether the line rises anywhere to above the water. Its crests are where it stops rising."""
    for span in spans:
        length = span["end"] - span["start"]
        if span["grounded"]:
            elevation -= length * geometry.sine
            continue
        horizontal, vertical, loss = span["horizontal"], span["vertical"], span["loss"]
        stiffness = pieces[span["piece"]]["stiffness"]
        rises_at_end = vertical - loss * length < 0.0
        has_crest = vertical < 0.0 and not rises_at_end
        if has_crest and elevation > hang(horizontal, vertical, vertical, vertical / loss, stiffness)[1]:
            return True
        elevation -= hang(horizontal, vertical, loss * length, length, stiffness)[1]
        if rises_at_end and elevation > 0.0:
            return True
    return False


@inlined
def _regime(geometry: Geometry, trial: TrialForces, last: Row, run: float, rise: float) -> int:
    """The regime of a solution; `run` and `rise` from the anchor are shares of the line's length."""
    if math.isfinite(trial.touchdown):
        return Regime.TOUCHDOWN.value if trial.horizontal > geometry.least_force else Regime.SLACK.value
    if run <= _VERTICAL_SPAN:
        return Regime.VERTICAL.value
    if run * run + rise * rise > 1.0:
        return Regime.TAUT.value
    lifts_anchor = last["vertical"] >= last["loss"] * (last["end"] - last["start"])
    return Regime.UPLIFT.value if lifts_anchor or geometry.anchor_clearance == 0.0 else Regime.HANGING.value


@inlined
def _uniform_from(spans: Table) -> float:
    arc = math.inf
    for index in range(len(spans) - 1, -1, -1):
        span = spans[index]
        if not span["grounded"] or span["loss"] != 0.0 or span["horizontal"] != spans[-1]["horizontal"]:
            break
        arc = span["start"]
    return arc
