"""From the forces in a lumped-mass line's elements to the force at every arc, so that links see no kinks.

Sliding is the change of curvature at a joint, and most of it comes as the touchdown point passes. That point moves
by less than an element, so it must be found within one. The vertical force plus the weight above is the same all
along a line at rest, and smooth on a moving one: this *carried* force is what is interpolated, and the exact
weights are then taken off again. Within an element of touchdown it is held constant, which is the
catenary that a moving line too has there (Aranha, Martins and Pesce, 1997). Touchdown is where nothing is left.
"""

import math
from typing import NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Floats, Row, Table
from moortwin.lines.dynamics.lumped import Bed, Vector, clearance, loads, wetness
from moortwin.lines.dynamics.mesh import Mesh
from moortwin.lines.geometry import Geometry

_LOW = 0.7
"""In an element's own weights: the vertical force under which it is near a bottom."""
_NEAR_BED = 1.5
"""In its own lengths."""
_TOUCHING = 1e-4
"""Of an element's length."""
_LEAST_TENSION = 0.05
"""Of an element's weight. A slack element has a direction, though it has no force."""

STATION = np.dtype(
    [
        ("arc", "f8"),  # the fairlead, the middle of each element, and the anchor
        ("above", "f8"),  # the weight in water above it, N
        ("weight", "f8"),  # of its element
        ("tension", "f8"),
        ("horizontal", "f8"),
        ("excess", "f8"),  # the vertical force beyond that which would make the line parallel to the bed
        ("added", "f8"),
        ("landing", "f8"),  # the carried force; by the bed, that of the part which comes down to it
        ("lifting", "f8"),  # and of the part which leaves it again
        ("is_by_bed", "i8"),
        ("can_lie", "i8"),  # 0 if a buoy holds up either end
    ]
)
CELL = np.dtype([("start", "f8"), ("end", "f8"), ("above", "f8"), ("weight", "f8"), ("station", "i8"), ("piece", "i8")])
"""A length within one piece and between one `station` and the next; the weight above it, and its own per metre."""


class Stations(NamedTuple):
    """Where forces are known, and what lies between."""

    stations: Table
    cells: Table
    slope: float
    """The tangent of the bed's."""
    heading: Floats
    """The horizontal unit vector from the fairlead at rest to the anchor."""


def new_stations(geometry: Geometry, mesh: Mesh, heading: Floats) -> Stations:
    """The stations of a mesh."""
    pieces = geometry.pieces
    stations = np.zeros(len(mesh.arcs) + 1, STATION)
    stations["arc"] = [0.0, *(mesh.arcs[:-1] + mesh.lengths / 2), mesh.arcs[-1]]
    stations["above"] = [0.0, *mesh.above_middles(pieces, pieces["weight"]), pieces["weight"].sum()]
    stations["weight"] = np.pad(mesh.in_elements(pieces, pieces["weight"]), 1, "edge")
    sinks = mesh.at_nodes(pieces, np.minimum(pieces["weight"], 0)) > -1e-6 * np.abs(pieces["weight"]).sum()
    stations["can_lie"][1:-1] = sinks[:-1] & sinks[1:]
    ends = np.unique([*stations["arc"], *pieces["start"]])
    cells = np.zeros(len(ends) - 1, CELL)
    cells["start"], cells["end"] = ends[:-1], ends[1:]
    cells["station"] = np.searchsorted(stations["arc"], ends[:-1], "right") - 1
    cells["piece"] = piece = np.searchsorted(pieces["start"], ends[:-1], "right") - 1
    cells["weight"] = pieces["weight"][piece] / pieces["length"][piece]
    before = np.cumsum(pieces["weight"]) - pieces["weight"]
    cells["above"] = before[piece] + cells["weight"] * (cells["start"] - pieces["start"][piece])
    return Stations(stations, cells, geometry.sine / geometry.cosine, heading)


@inlined
def _set_force(place: Stations, station: Row, force: Vector, tension: float) -> None:
    """`force` points down the line. Its sideways part counts as horizontal."""
    run = math.sqrt(force[0] * force[0] + force[1] * force[1])
    station["horizontal"] = math.copysign(run, force[0] * place.heading[0] + force[1] * place.heading[1])
    station["excess"] = -force[2] - place.slope * station["horizontal"]
    station["tension"], station["is_by_bed"] = tension, 0
    station["landing"] = station["lifting"] = station["excess"] + station["above"]


@inlined
def _read_elements(place: Stations, line: Row, elements: int) -> None:
    for element in range(elements):
        station, tension = place.stations[element + 1], line["tension"][element]
        size = max(tension, _LEAST_TENSION * abs(station["weight"]) + 1e-9)
        force = size * line["along_x"][element], size * line["along_y"][element], size * line["along_z"][element]
        _set_force(place, station, force, tension)
        station["added"] = tension - size
    last, anchor = place.stations[elements], place.stations[elements + 1]
    anchor["horizontal"] = last["horizontal"]
    anchor["added"] = last["added"]
    anchor["is_by_bed"] = 0
    anchor["landing"] = anchor["lifting"] = last["landing"]
    anchor["tension"] = last["tension"]
    if elements > 1:  # Friction and slope take tension off all the way to the anchor.
        before = place.stations[elements - 1]
        reach = (anchor["arc"] - last["arc"]) / (last["arc"] - before["arc"])
        anchor["tension"] = max(last["tension"] + reach * (last["tension"] - before["tension"]), 0.0)


@inlined
def fairlead_force(line: Row, acceleration: Floats) -> Vector:
    """The line's pull on the hull, N: the top element's, and all that its upper half weighs and resists."""
    along = (line["along_x"][0], line["along_y"][0], line["along_z"][0])
    wet = wetness(line, 0)
    x, y, z = loads(line, 0, along, wet)
    across = 1 / (line["per_dry_mass"][0] + wet * line["wet_normal"][0])
    axial = 1 / (line["per_dry_mass"][0] + wet * line["wet_axial"][0]) - across
    pull = line["tension"][0] - axial * (
        acceleration[0] * along[0] + acceleration[1] * along[1] + acceleration[2] * along[2]
    )
    x, y, z = x + pull * along[0], y + pull * along[1], z + pull * along[2]
    return x - across * acceleration[0], y - across * acceleration[1], z - across * acceleration[2]


@inlined
def _at_middle(station: Row, sign: float) -> float:
    """The vertical force that the catenary has at the middle of an element by the bed, or would have if it ran on.

    The element's own is the mean along it, which differs if part of it has landed. `sign` is -1 where the line rises.
    """
    own = sign * station["excess"]
    weight = station["weight"]
    return float(own if own >= weight / 2 else math.sqrt(2 * max(own, 0.0) * weight) - weight / 2)


@inlined
def _carried_beside(free: Row, low: Row, sign: float) -> float:
    """The carried force where a free part meets a low one. It passes smoothly from one element to the next."""
    beside = sign * _at_middle(free, sign) + free["above"] if free["arc"] and free["weight"] > 0 else free["landing"]
    share = min(max(_at_middle(low, sign) / low["weight"] - _LOW + 1, 0.0), 1.0)
    return float(beside + share * (sign * _at_middle(low, sign) + low["above"] - beside))


@inlined
def _height(line: Row, bed: Bed, element: int) -> float:
    """Of an element's lower end over the bed, in its own lengths."""
    return min(clearance(line, bed, element), clearance(line, bed, element + 1)) / float(line["length"][element])


@inlined
def _is_low(station: Row, line: Row, bed: Bed, element: int) -> bool:
    is_level = station["can_lie"] and abs(station["excess"]) < _LOW * station["weight"]
    return bool(is_level and _height(line, bed, element) < _NEAR_BED)


@inlined
def _mark_beds(place: Stations, line: Row, bed: Bed, elements: int) -> None:
    """Find the runs of low elements that touch the bed, and give them the carried forces of their neighbours."""
    stations = place.stations
    first = 1
    while first <= elements:
        end = first
        touches = False
        while end <= elements and _is_low(stations[end], line, bed, end - 1):
            touches |= _height(line, bed, end - 1) < _TOUCHING
            end += 1
        if touches:
            landing = _carried_beside(stations[first - 1], stations[first], 1.0)
            lifting = _carried_beside(stations[end], stations[end - 1], -1.0) if end <= elements else math.inf
            if end > elements and clearance(line, bed, elements) > _TOUCHING * line["length"][elements - 1]:
                lifting = stations[elements]["landing"]  # It rises a little, to a raised anchor.
            for index in range(first, end + (end > elements)):
                stations[index]["landing"] = landing
                stations[index]["lifting"] = lifting
                stations[index]["is_by_bed"] = 1
        first = end + 1


@inlined
def _between(upper: Row, lower: Row, above: float, below: float, arc: float) -> tuple[float, float]:
    """A value at an arc between two stations, and its fall per metre."""
    loss = (above - below) / (lower["arc"] - upper["arc"])
    return above - loss * (arc - upper["arc"]), loss


@inlined
def _write_free(place: Stations, cell: Row, start: float, end: float, carried: tuple[float, float], span: Row) -> None:
    upper, lower = place.stations[cell["station"]], place.stations[cell["station"] + 1]
    horizontal, horizontal_loss = _between(upper, lower, upper["horizontal"], lower["horizontal"], start)
    excess = carried[0] - cell["above"] - (carried[1] + cell["weight"]) * (start - cell["start"])
    span["start"] = start
    span["end"] = end
    span["piece"] = cell["piece"]
    span["grounded"] = 0
    span["horizontal"], span["horizontal_loss"] = horizontal, horizontal_loss
    span["vertical"] = excess + place.slope * horizontal
    span["loss"] = carried[1] + cell["weight"] + place.slope * horizontal_loss
    span["added"], span["added_loss"] = _between(upper, lower, upper["added"], lower["added"], start)


@inlined
def _write_grounded(place: Stations, cell: Row, start: float, end: float, span: Row) -> None:
    upper, lower = place.stations[cell["station"]], place.stations[cell["station"] + 1]
    span["start"] = start
    span["end"] = end
    span["piece"] = cell["piece"]
    span["grounded"] = 1
    span["horizontal"], span["loss"] = _between(upper, lower, _lying(place, upper), _lying(place, lower), start)
    span["vertical"] = span["horizontal_loss"] = span["added"] = span["added_loss"] = 0.0


@inlined
def _lying(place: Stations, station: Row) -> float:
    """The tension at a station if it lay on the bed: without what holds up any of it that does not."""
    if abs(station["excess"]) < 1e-6 * abs(station["horizontal"]) or station["arc"] == place.stations[-1]["arc"]:
        return float(station["tension"])
    return max(abs(station["horizontal"]) * math.sqrt(1 + place.slope * place.slope) + station["added"], 0.0)


@inlined
def _runs_out(cell: Row, carried: tuple[float, float]) -> float:
    """The arc within a cell at which the weight above has used up a carried force."""
    left, loss = carried[0] - cell["above"], carried[1] + cell["weight"]
    if left <= 0:
        return float(cell["start"])
    return float(min(cell["start"] + left / loss, cell["end"]) if loss > 0 else cell["end"])


@compiled
def reconstruct(place: Stations, line: Row, bed: Bed, elements: int, pull: Vector, spans: Table) -> int:
    """Write the spans of a line that pulls so on its fairlead, up to three for each cell. Returns their number."""
    _read_elements(place, line, elements)
    _set_force(place, place.stations[0], pull, math.sqrt(pull[0] ** 2 + pull[1] ** 2 + pull[2] ** 2))
    place.stations[0]["added"] = 0.0
    _mark_beds(place, line, bed, elements)
    count = 0
    for cell in place.cells:
        upper = place.stations[cell["station"]]
        lower = place.stations[cell["station"] + 1]
        start = cell["start"]
        end = cell["end"]
        lands = lower["landing"] if lower["is_by_bed"] or not upper["is_by_bed"] else upper["landing"]
        landing = lifting = _between(upper, lower, upper["landing"], lands, start)
        touchdown = lift_off = end
        if upper["is_by_bed"] or lower["is_by_bed"]:
            touchdown = _runs_out(cell, landing)
            lifts = upper["lifting"] if upper["is_by_bed"] else lower["lifting"]
            if lifts < math.inf:
                lifting = _between(upper, lower, lifts, lower["lifting"], start)
                lift_off = max(_runs_out(cell, lifting), touchdown)
        if start < touchdown:
            _write_free(place, cell, start, touchdown, landing, spans[count])
            count += 1
        if touchdown < lift_off:
            _write_grounded(place, cell, touchdown, lift_off, spans[count])
            count += 1
        if lift_off < end:
            _write_free(place, cell, lift_off, end, lifting, spans[count])
            count += 1
    return count
