"""A line as point masses joined by springs that take only tension, in three dimensions (Walton and Polachek, 1960).

All that one step needs lies in one record of fixed size. The compiler can then see that no two arrays overlap,
and works on up to eight nodes at once.
"""

import math
from typing import NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined, unsigned
from moortwin._util.arrays import Row, Table, aligned_copy
from moortwin.lines.dynamics.mesh import MOST_ELEMENTS, Mesh, stable_step
from moortwin.lines.geometry import Geometry

_ROOM = MOST_ELEMENTS + 32
_LANES = 8
MOVING = ("x", "y", "z", "velocity_x", "velocity_y", "velocity_z")
_OF_NODES = (
    *("weight", "buoyancy", "per_height"),  # N in air; N under water; 1 / the height over which that is gained
    *("drag_normal", "drag_axial", "current_x", "current_y"),
    *("per_dry_mass", "wet_normal", "wet_axial"),  # 1 / kg; what being under water adds to that, across and along
    *(
        "bearing",
        "flatness",
        "least_tension",
        "braking",
        "friction",
        "push",
    ),  # see `_bearing`; `push` is the bed's, in m/s
)
_OF_ELEMENTS = ("length", "stiffness", "damping", "along_x", "along_y", "along_z", "tension", "peak")
LINE = np.dtype([(name, "f8", _ROOM) for name in (*MOVING, *_OF_NODES, *_OF_ELEMENTS)])
"""Past the last node and element all is zero, and such nodes stay where they are."""

Vector = tuple[float, float, float]


class Bed(NamedTuple):
    """The plane on which normal . position = level."""

    normal: Vector
    level: float
    has_friction: bool


def new_line(geometry: Geometry, morison: Table, mesh: Mesh, damping: float, braking: float) -> tuple[Table, float]:
    """A table of one `LINE` that is yet to be placed, and its stable step in s.

    `damping` is the share of critical damping in an element's own fastest vibration, and `braking` the
    deceleration in m/s2 of a node that would hit the bed.
    """
    pieces = geometry.pieces
    lengths = mesh.lengths
    table = aligned_copy(np.zeros(LINE.itemsize // 8), 0).view(LINE)
    line = table[0]
    nodes = slice(len(mesh.arcs))
    elements = slice(len(lengths))
    stiffness = 1 / mesh.in_elements(pieces, pieces["length"] / pieces["stiffness"])
    line["length"][elements] = lengths
    line["stiffness"][elements] = stiffness
    line["damping"][elements] = damping * np.sqrt(stiffness * mesh.in_elements(pieces, morison["mass"]))

    mass, wet_weight = mesh.at_nodes(pieces, morison["mass"]), mesh.at_nodes(pieces, pieces["weight"])
    tributary, bearing = mesh.at_nodes(pieces, pieces["length"]), np.maximum(pieces["weight"], 0)
    line["weight"][nodes] = mesh.at_nodes(pieces, pieces["dry_weight"])
    line["buoyancy"][nodes] = line["weight"][nodes] - wet_weight
    line["per_height"][nodes] = 1 / tributary
    line["per_dry_mass"][nodes] = 1 / mass
    for direction in ("normal", "axial"):
        line[f"drag_{direction}"][nodes] = mesh.at_nodes(pieces, morison[f"drag_{direction}"])
        line[f"wet_{direction}"][nodes] = 1 / (mass + mesh.at_nodes(pieces, morison[f"added_{direction}"])) - 1 / mass
    borne = np.maximum(mesh.at_nodes(pieces, bearing), 1e-300)
    line["friction"][nodes] = mesh.at_nodes(pieces, bearing * pieces["friction"]) / borne

    # Only the chain above a node settles on to the bed beside it, and a clump weight lands all at once.
    above = np.append(0.0, np.maximum(mesh.in_elements(pieces, pieces["weight"]), 0)) * geometry.cosine
    line["bearing"][nodes] = above / 2
    line["least_tension"][nodes] = above
    line["flatness"][nodes] = 2 / np.maximum(above * np.append(1.0, lengths), 1e-300)
    line["braking"][nodes] = 2 * braking
    for name in ("per_dry_mass", "wet_normal", "wet_axial"):
        line[name][len(lengths)] = 0.0  # The anchor.
    return table, stable_step(stiffness, line["damping"][elements], mass)


@inlined
def _padded(count: int) -> int:
    return unsigned((count + _LANES - 1) // _LANES * _LANES)


@inlined
def halt(line: Row) -> None:
    """Put every node at the origin and at rest, the unused ones too: a blow-up spreads to them."""
    for node in range(_ROOM):
        line["x"][node] = line["y"][node] = line["z"][node] = 0.0
        line["velocity_x"][node] = line["velocity_y"][node] = line["velocity_z"][node] = 0.0


@inlined
def stretch(line: Row, elements: int) -> None:
    """Each element's direction and tension, from where its ends are and how they move."""
    for upper in range(_padded(elements)):
        lower = upper + unsigned(1)
        x = line["x"][lower] - line["x"][upper]
        y = line["y"][lower] - line["y"][upper]
        z = line["z"][lower] - line["z"][upper]
        length = math.sqrt(x * x + y * y + z * z + 1e-30)
        per_length = 1 / length
        x, y, z = x * per_length, y * per_length, z * per_length
        rate = (
            x * (line["velocity_x"][lower] - line["velocity_x"][upper])
            + y * (line["velocity_y"][lower] - line["velocity_y"][upper])
            + z * (line["velocity_z"][lower] - line["velocity_z"][upper])
        )
        tension = max(line["stiffness"][upper] * (length - line["length"][upper]) + line["damping"][upper] * rate, 0.0)
        line["along_x"][upper] = x
        line["along_y"][upper] = y
        line["along_z"][upper] = z
        line["tension"][upper] = tension
        line["peak"][upper] = max(line["peak"][upper], tension)


@inlined
def wetness(line: Row, node: int) -> float:
    """The share of a node's length of line that is under water."""
    return float(min(max(0.5 - line["z"][node] * line["per_height"][node], 0.0), 1.0))


@inlined
def loads(line: Row, node: int, along: Vector, wet: float) -> Vector:
    """Weight, buoyancy and drag on a node, in N, where the line runs `along`."""
    x, y = line["current_x"][node] - line["velocity_x"][node], line["current_y"][node] - line["velocity_y"][node]
    z = -line["velocity_z"][node]
    axial = x * along[0] + y * along[1] + z * along[2]
    x, y, z = x - axial * along[0], y - axial * along[1], z - axial * along[2]
    across = wet * line["drag_normal"][node] * math.sqrt(x * x + y * y + z * z)
    axial *= wet * line["drag_axial"][node] * abs(axial)
    lift = wet * line["buoyancy"][node] - line["weight"][node]
    return across * x + axial * along[0], across * y + axial * along[1], across * z + axial * along[2] + lift


@inlined
def clearance(line: Row, bed: Bed, node: int) -> float:
    """A node's distance from the bed, m."""
    return float(
        bed.normal[0] * line["x"][node] + bed.normal[1] * line["y"][node] + bed.normal[2] * line["z"][node] - bed.level
    )


@inlined
def _bearing(line: Row, node: int, height: float, tension: float) -> float:
    """The weight in N that the bed takes off a node which is still above it.

    Chain leaves the bed as a parabola of curvature w / T, so a node's height tells how much of the element beyond
    it has landed. Without this, tension would ripple by some 5% of its range as touchdown passed each node.
    """
    lifted = math.sqrt(max(height, 0.0) * max(tension, line["least_tension"][node]) * line["flatness"][node])
    landed = max(1.0 - lifted, 0.0)
    return float(line["bearing"][node] * landed * landed)


@inlined
def _accelerate(line: Row, bed: Bed, elements: int, step_s: float, keep: float) -> None:
    """New velocities. The bed is rigid, and a node that falls on it does not bounce.

    Real chain lands link by link, so a node is braked over the last of its fall and not stopped in one blow.
    """
    per_step = 1 / step_s
    normal = bed.normal
    for upper in range(_padded(elements - 1)):
        node = upper + unsigned(1)
        above, below = line["tension"][upper], line["tension"][node]
        x_up, y_up, z_up = line["along_x"][upper], line["along_y"][upper], line["along_z"][upper]
        x_down, y_down, z_down = line["along_x"][node], line["along_y"][node], line["along_z"][node]
        along = (0.5 * (x_up + x_down), 0.5 * (y_up + y_down), 0.5 * (z_up + z_down))
        wet = wetness(line, node)
        height, (x, y, z) = clearance(line, bed, node), loads(line, node, along, wet)
        borne = _bearing(line, node, height, below)
        x += below * x_down - above * x_up + borne * normal[0]
        y += below * y_down - above * y_up + borne * normal[1]
        z += below * z_down - above * z_up + borne * normal[2]
        across = step_s * (line["per_dry_mass"][node] + wet * line["wet_normal"][node])
        axial = (
            step_s
            * wet
            * (line["wet_axial"][node] - line["wet_normal"][node])
            * (x * along[0] + y * along[1] + z * along[2])
        )
        x = keep * line["velocity_x"][node] + across * x + axial * along[0]
        y = keep * line["velocity_y"][node] + across * y + axial * along[1]
        z = keep * line["velocity_z"][node] + across * z + axial * along[2]
        fastest = min(max(height, 0.0) * per_step, math.sqrt(max(height, 0.0) * line["braking"][node]))
        push = max(-fastest - (x * normal[0] + y * normal[1] + z * normal[2]), 0.0)
        line["velocity_x"][node], line["velocity_y"][node] = x + push * normal[0], y + push * normal[1]
        line["velocity_z"][node], line["push"][node] = z + push * normal[2], push + across * borne


@inlined
def _rub(line: Row, bed: Bed, elements: int) -> None:
    """Coulomb friction: a node on the bed loses speed in proportion to the bed's push, and may stick."""
    normal = bed.normal
    for upper in range(_padded(elements - 1)):
        node = upper + unsigned(1)
        x, y, z = line["velocity_x"][node], line["velocity_y"][node], line["velocity_z"][node]
        rising = x * normal[0] + y * normal[1] + z * normal[2]
        x, y, z = x - rising * normal[0], y - rising * normal[1], z - rising * normal[2]
        lighter = (line["per_dry_mass"][node] + line["wet_axial"][node]) / (
            line["per_dry_mass"][node] + line["wet_normal"][node] + 1e-300
        )
        lost = min(
            line["friction"][node] * line["push"][node] * lighter / math.sqrt(x * x + y * y + z * z + 1e-30), 1.0
        )
        line["velocity_x"][node] -= lost * x
        line["velocity_y"][node] -= lost * y
        line["velocity_z"][node] -= lost * z


@compiled
def step(line: Row, bed: Bed, elements: int, fairlead: Vector, step_s: float, keep: float) -> None:
    """Move on by one step, in which the fairlead goes to a place. Nodes keep the share `keep` of their velocity.

    The elements must have been `stretch`ed, and are so again after it.
    """
    _accelerate(line, bed, elements, step_s, keep)
    if bed.has_friction:
        _rub(line, bed, elements)
    line["velocity_x"][0] = (fairlead[0] - line["x"][0]) / step_s
    line["velocity_y"][0] = (fairlead[1] - line["y"][0]) / step_s
    line["velocity_z"][0] = (fairlead[2] - line["z"][0]) / step_s
    for node in range(_padded(elements)):
        line["x"][node] += step_s * line["velocity_x"][node]
        line["y"][node] += step_s * line["velocity_y"][node]
        line["z"][node] += step_s * line["velocity_z"][node]
    stretch(line, elements)
