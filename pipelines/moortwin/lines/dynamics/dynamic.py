"""The dynamic line model: a lumped-mass line that is started, driven from sample to sample, and watched."""

import math
from typing import NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Flags, Floats, Integers, Row, Table
from moortwin._util.stateful import State, restore_parts, state_of
from moortwin.lines.dynamics.hydrodynamics import morison_pieces
from moortwin.lines.dynamics.kinematics import Differentiator, Movement
from moortwin.lines.dynamics.lumped import MOVING, Bed, Vector, clearance, halt, new_line, step, stretch
from moortwin.lines.dynamics.mesh import Mesh, design_mesh
from moortwin.lines.dynamics.reconstruction import Stations, fairlead_force, new_stations, reconstruct
from moortwin.lines.geometry import Geometry, line_geometry
from moortwin.lines.profile import SPAN, Profile, Regime, mark_loading, mark_shapeless, side_at, tension_in
from moortwin.lines.statics.quasi_static import QuasiStaticLine, equilibrium
from moortwin.site.model import Line, Site

_LARGE_OFFSET = 0.1
"""Of the water depth. The mesh is fine as far as the line lifts with the floater so far from its anchor."""
_RELAXING_SWINGS = 6.0
_RELAXING_SWINGS_IN_CURRENT = 30.0
_RELAXING_DAMPING = 4.0
_SETTLING_SWINGS = 2.0
"""A swing is sqrt(hanging length / g): about the time that a wave takes down the line."""
_MOST_HALVINGS = 2
_BRAKING = 0.3
"""In g: a node then stops in about the time that touchdown takes to pass it."""

_RUN = np.dtype(
    [
        ("is_running", "i8"),
        ("halvings", "i8"),  # of the step, one for each time that the line has blown up
        ("start", "i8"),  # ns
        ("origin", "f8", 3),  # the fairlead's place then
        ("time", "i8"),  # of the last sample
        ("position", "f8", 3),
        ("velocity", "f8", 3),
    ]
)


class LineConstants(NamedTuple):
    """What does not change as a lumped-mass line moves."""

    elements: int
    arcs: Floats
    step_s: float
    swing_s: float
    bed: Bed
    anchor: Floats
    current: Floats
    """[(z, x, y), row], with z rising; it has no rows in still water."""
    pieces: Table
    per_breaking_load: Floats
    """For each element, of its weakest piece."""
    limits: Floats


class DynamicLine:
    """One of a site's lines as lumped masses. A `LineModel`.

    At the start and after a gap, the catenary is relaxed to the mesh's own equilibrium, and the fairlead's motion
    is eased in. For `settling_s` the catenary's forces are given in its place, so that no transient is counted;
    but not in a current, where changing over to them would itself be a cycle.
    """

    def __init__(self, site: Site, line: Line) -> None:
        geometry = line_geometry(site, line)
        gravity = site.site.gravity
        chord = np.subtract(line.anchor[:2], line.fairlead[:2])
        heading = chord / length if (length := float(np.hypot(*chord))) else np.array([1.0, 0.0])
        self._geometry = geometry
        self.mesh, hanging = _mesh(site, line, geometry, heading)
        morison = morison_pieces(site, line)
        self._line, self.step_s = new_line(geometry, morison, self.mesh, site.model.damping, _BRAKING * gravity)
        self._static = QuasiStaticLine(geometry, line.anchor)
        self._differentiator = Differentiator(hanging, gravity)
        self._stations = new_stations(geometry, self.mesh, heading)
        self._run = np.zeros(1, _RUN)
        self.most_spans = max(3 * len(self._stations.cells), self._static.most_spans)
        pieces = geometry.pieces
        normal = (geometry.sine * float(heading[0]), geometry.sine * float(heading[1]), geometry.cosine)
        level = float(np.dot(normal, line.anchor)) - geometry.anchor_clearance
        is_in = self.mesh.in_elements(pieces, np.eye(len(pieces))) > 1e-9
        self._design = LineConstants(
            elements=len(self.mesh.lengths),
            arcs=self.mesh.arcs,
            step_s=self.step_s,
            swing_s=math.sqrt(hanging / gravity),
            bed=Bed(normal, level, bool(pieces["friction"].any())),
            anchor=np.array(line.anchor, np.float64),
            current=np.array(sorted(site.site.current or ()), np.float64).reshape(-1, 3).T.copy(),
            pieces=pieces,
            per_breaking_load=(is_in / pieces["breaking_load"]).max(axis=1),
            limits=np.where(is_in, pieces["tension_limit"], np.inf).min(axis=1),
        )

    @property
    def swing_s(self) -> float:
        """sqrt(hanging length / g): about the time that a wave takes down the line."""
        return self._design.swing_s

    @property
    def settling_s(self) -> float:
        """For how long after a gap the forces are still the catenary's."""
        return _SETTLING_SWINGS * self._design.swing_s

    def advance(self, time: Integers, fairlead: Floats, follows_gap: Flags | None = None) -> Profile:
        """See `LineModel`. Where the line blows up, the sample is `UNSOLVED`, and it restarts with half the step."""
        static, spans = self._static.advance(time, fairlead), np.empty((len(time), self.most_spans), SPAN)
        movement = self._differentiator.advance(time, fairlead, follows_gap)
        _advance(self._design, self._stations, self._line, self._run, movement, static, spans)
        return static._replace(spans=spans)

    def hung_from(self, fairlead: Floats, step_s: float) -> tuple[LineConstants, Table]:
        """A table of one `LINE` at rest under a fairlead (xyz, m), for a hull that will `step` it by itself.

        The catenary must have a shape there. This model's own line is left as it was.
        """
        line = self._line.copy()
        static = equilibrium(self._geometry, self._design.anchor, fairlead)
        _hang(self._design, line, static, fairlead, step_s)
        return self._design, line

    def state(self) -> State:
        """Where the nodes are and how they move, and how the fairlead last did."""
        nodes = np.array([self._line[0][name][: len(self.mesh.arcs)] for name in MOVING])
        own = {"run": self._run.copy(), "nodes": nodes, "arcs": self.mesh.arcs}
        return own | state_of({"static": self._static, "motion": self._differentiator})

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`. One with another mesh starts afresh, as after a gap."""
        restore_parts({"static": self._static, "motion": self._differentiator}, state)
        if state["arcs"].shape == self.mesh.arcs.shape and np.allclose(state["arcs"], self.mesh.arcs, rtol=1e-9):
            self._run[:] = state["run"]
            for name, values in zip(MOVING, state["nodes"], strict=True):
                self._line[0][name][: len(values)] = values


def _mesh(site: Site, line: Line, geometry: Geometry, heading: Floats) -> tuple[Mesh, float]:
    """The mesh, and the length that hangs at rest."""
    away = np.subtract(line.fairlead, np.append(_LARGE_OFFSET * site.site.water_depth * heading, 0))
    at_rest, far = (equilibrium(geometry, line.anchor, place) for place in (line.fairlead, away))
    spans = at_rest.spans[0, : at_rest.samples[0]["span_count"]]
    free = spans[spans["grounded"] == 0]
    hanging, weight = float((free["end"] - free["start"]).sum()), float(free["loss"].max())
    bend_radius = float(free["horizontal"][0]) / weight if weight > 0 and spans["grounded"].any() else math.inf
    parts = np.cumsum(spans["grounded"])[spans["grounded"] == 0]
    arches = np.bincount(parts, free["end"] - free["start"])[1:]
    smallest_bend = float(arches[arches > 0].min(initial=2 * bend_radius)) / 2
    lifted = far.spans[0, : far.samples[0]["span_count"]]
    lifts_to = float(lifted["end"][lifted["grounded"] == 0].max()) if len(lifted) else line.length
    horizontal = float(free["horizontal"][0])
    return design_mesh(geometry, hanging, smallest_bend, lifts_to, horizontal, site.model.refinement), hanging


@inlined
def _lay_out(design: LineConstants, line: Row, static: Profile, index: int, fairlead: Floats) -> None:
    """Put the nodes on the catenary. A slack line's spare length goes to the elements that lie on the bed."""
    sample = static.samples[index]
    elements = design.elements
    spans = static.spans[index, : sample["span_count"]]
    east = sample["heading_x"]
    north = sample["heading_y"]
    halt(line)
    line["x"][0], line["y"][0], line["z"][0] = fairlead[0], fairlead[1], fairlead[2]
    for upper in range(elements):
        run = drop = 0.0
        for part in range(8):
            arc = design.arcs[upper] + line["length"][upper] * (part + 0.5) / 8
            side = side_at(spans, static.bed_sine, static.bed_cosine, arc)
            stretched = line["length"][upper] + side.tension / line["stiffness"][upper]
            size = stretched / (8 * math.hypot(side.run, side.drop))
            run, drop = run + size * side.run, drop + size * side.drop
        line["x"][upper + 1], line["y"][upper + 1] = line["x"][upper] + run * east, line["y"][upper] + run * north
        line["z"][upper + 1] = line["z"][upper] - drop
    miss = (
        design.anchor[0] - line["x"][elements],
        design.anchor[1] - line["y"][elements],
        design.anchor[2] - line["z"][elements],
    )
    length = design.arcs[-1]
    touchdown = sample["touchdown"]
    for node in range(elements + 1):
        arc = design.arcs[node]
        is_spare = sample["regime"] == Regime.SLACK.value and touchdown < length
        share = max(arc - touchdown, 0.0) / (length - touchdown) if is_spare else arc / length
        line["x"][node] += share * miss[0]
        line["y"][node] += share * miss[1]
        line["z"][node] += min(arc / touchdown, 1.0) * miss[2]
        if 0 < node < elements:
            line["z"][node] -= min(clearance(line, design.bed, node), 0.0) / design.bed.normal[2]


@inlined
def feel_current(current: Floats, line: Row, elements: int) -> None:
    """Give each node the speed of a `LineConstants.current` at its depth."""
    depths = current[0]
    for node in range(elements + 1 if len(depths) else 0):
        upper = 0
        while upper < len(depths) - 1 and depths[upper] < line["z"][node]:
            upper += 1
        lower = max(upper - 1, 0)
        share = min((line["z"][node] - depths[lower]) / (depths[upper] - depths[lower]), 1.0) if upper else 0.0
        line["current_x"][node] = current[1, lower] + share * (current[1, upper] - current[1, lower])
        line["current_y"][node] = current[2, lower] + share * (current[2, upper] - current[2, lower])


@inlined
def _relax(design: LineConstants, line: Row, step_s: float) -> None:
    swings = _RELAXING_SWINGS_IN_CURRENT if design.current.shape[1] else _RELAXING_SWINGS
    fairlead = (line["x"][0], line["y"][0], line["z"][0])
    keep = math.exp(-_RELAXING_DAMPING * step_s / design.swing_s)
    feel_current(design.current, line, design.elements)
    stretch(line, design.elements)
    for _ in range(int(swings * design.swing_s / step_s) + 1):
        step(line, design.bed, design.elements, fairlead, step_s, keep)


@compiled
def _hang(design: LineConstants, lines: Table, static: Profile, fairlead: Floats, step_s: float) -> None:
    _lay_out(design, lines[0], static, 0, fairlead)
    _relax(design, lines[0], step_s)


@inlined
def _on_path(run: Row, movement: Movement, index: int, axis: int, share: float, span_s: float) -> float:
    """Between the last sample and this one, on the cubic that has their positions and velocities."""
    start = run["position"][axis]
    change = movement.position[index, axis] - run["position"][axis]
    early, late = run["velocity"][axis] * span_s - change, movement.velocity[index, axis] * span_s - change
    return float(start + share * (change + (1 - share) * ((1 - share) * early - share * late)))


@inlined
def _drive(design: LineConstants, line: Row, run: Row, movement: Movement, index: int, step_s: float) -> None:
    span_s, age_s = (movement.time[index] - run["time"]) * 1e-9, (run["time"] - run["start"]) * 1e-9
    steps = math.ceil(span_s / step_s)
    origin = run["origin"]
    feel_current(design.current, line, design.elements)
    stretch(line, design.elements)
    for element in range(design.elements):
        line["peak"][element] = 0.0
    for done in range(1, steps + 1):
        share = done / steps
        x, y = _on_path(run, movement, index, 0, share, span_s), _on_path(run, movement, index, 1, share, span_s)
        z = _on_path(run, movement, index, 2, share, span_s)
        eased = (age_s + share * span_s) / (_SETTLING_SWINGS * design.swing_s)
        keep = 1.0
        if eased < 1:
            eased *= eased * eased * (10 - eased * (15 - 6 * eased))
            keep -= (1 - eased) * _RELAXING_DAMPING * span_s / (steps * design.swing_s)
            x = origin[0] + eased * (x - origin[0])
            y = origin[1] + eased * (y - origin[1])
            z = origin[2] + eased * (z - origin[2])
        step(line, design.bed, design.elements, (x, y, z), span_s / steps, keep)


@inlined
def _is_valid(design: LineConstants, line: Row) -> bool:
    is_valid = True
    for element in range(design.elements):
        is_valid &= line["peak"][element] <= design.limits[element] and math.isfinite(line["along_z"][element])
    return is_valid


@inlined
def _describe(design: LineConstants, line: Row, pull: Vector, spans: Table, sample: Row) -> None:
    """Fill in a sample that had the catenary's values. The utilisation is the peak since the last sample."""
    sample["span_count"] = len(spans)
    sample["tension"] = tension_in(spans[0], 0.0)
    sample["uniform_from"] = math.inf
    sample["horizontal"] = math.hypot(pull[0], pull[1])
    sample["vertical"] = -pull[2]
    if sample["horizontal"] > 0:
        sample["heading_x"], sample["heading_y"] = pull[0] / sample["horizontal"], pull[1] / sample["horizontal"]
    sample["touchdown"] = design.arcs[-1]
    for span in spans[::-1]:
        sample["touchdown"] = span["start"] if span["grounded"] else sample["touchdown"]
    if sample["touchdown"] < design.arcs[-1]:
        sample["regime"] = Regime.TOUCHDOWN.value
    elif sample["regime"] in (Regime.TOUCHDOWN.value, Regime.SLACK.value):
        sample["regime"] = Regime.UPLIFT.value
    mark_loading(design.pieces, spans, sample)
    for element in range(design.elements):
        utilisation = line["peak"][element] * design.per_breaking_load[element]
        if utilisation > sample["utilisation"]:
            sample["utilisation"] = utilisation
            sample["utilised_at"] = design.arcs[element] + line["length"][element] / 2
        if line["tension"][element] == 0 and design.arcs[element] <= sample["touchdown"]:
            sample["regime"] = Regime.SLACK.value


@compiled
def _advance(
    design: LineConstants,
    stations: Stations,
    lines: Table,
    runs: Table,
    movement: Movement,
    static: Profile,
    spans: Table,
) -> None:
    line = lines[0]
    run = runs[0]
    for index in range(len(movement.time)):
        sample = static.samples[index]
        time = movement.time[index]
        step_s = design.step_s / 2 ** run["halvings"]
        if not sample["span_count"]:
            run["is_running"] = 0
            continue
        if run["is_running"] and not movement.follows_gap[index]:
            _drive(design, line, run, movement, index, step_s)
            if not _is_valid(design, line):
                run["is_running"], run["halvings"] = 0, min(run["halvings"] + 1, _MOST_HALVINGS)
                mark_shapeless(sample, Regime.UNSOLVED.value)
                continue
        else:
            _lay_out(design, line, static, index, movement.position[index])
            _relax(design, line, step_s)
            run["is_running"], run["start"] = 1, time
            for axis in range(3):
                run["origin"][axis] = movement.position[index, axis]
        run["time"] = time
        for axis in range(3):
            run["position"][axis] = movement.position[index, axis]
            run["velocity"][axis] = movement.velocity[index, axis]
        if (time - run["start"]) * 1e-9 < _SETTLING_SWINGS * design.swing_s and not design.current.shape[1]:
            for span in range(sample["span_count"]):
                spans[index, span] = static.spans[index, span]
        else:
            pull = fairlead_force(line, movement.acceleration[index])
            count = reconstruct(stations, line, design.bed, design.elements, pull, spans[index])
            _describe(design, line, pull, spans[index, :count], sample)
