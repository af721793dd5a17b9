"""A line as the catenary solver sees it: pieces from the fairlead down, and the bed under them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Table
from moortwin.site.line_types import Material
from moortwin.site.model import Line, Site

PIECE = np.dtype(
    [
        ("start", "f8"),  # unstretched arc from the fairlead, m
        ("length", "f8"),  # unstretched, m; zero for a clump weight or buoy
        ("weight", "f8"),  # of the whole piece in water, N; negative if it floats
        ("dry_weight", "f8"),  # of the whole piece in air, N
        ("stiffness", "f8"),  # EA, N
        ("friction", "f8"),  # against the seabed
        ("breaking_load", "f8"),  # N, after corrosion; infinite if not known
        ("tension_limit", "f8"),  # N; a pose that needs more is one that the line cannot reach
    ]
)

LEAST_FORCE_SHARE = 1e-13
"""`Geometry.least_force` as a share of about the line's weight."""
_LIMIT_IN_BREAKING_LOADS = 2.0
"""Real chain parts somewhat above its minimum breaking load, so overloads up to this are still counted."""
_LIMIT_STRAIN = 0.5
"""Stands in for the limit where a wire's or rope's breaking load is not given."""


class Geometry(NamedTuple):
    """Pieces, and a plane bed that rises towards the fairlead at an angle of the given sine and cosine."""

    pieces: Table
    sine: float
    cosine: float
    anchor_clearance: float
    """Height of the anchor point above the bed, m."""
    least_force: float
    """A horizontal force, N, so small that it stands for none; it keeps every formula regular."""
    last_buoyant: int
    """Index of the last piece that floats, or -1."""


class Stretch(NamedTuple):
    """A uniform length of line in m, and the weight in water and air in N of any body at its lower end."""

    material: Material
    length: float
    point_weight: float = 0.0
    point_dry_weight: float = 0.0
    connector_load: float = math.inf
    """The breaking load in N of the connector at its upper end."""


def build_geometry(
    stretches: Sequence[Stretch], slope: float = 0.0, anchor_clearance: float = 0.0, gravity: float = 9.80665
) -> Geometry:
    """The geometry of stretches listed from the fairlead down, over a bed at `slope` radians."""
    rows = []
    start = 0.0
    for material, length, point_weight, point_dry_weight, connector_load in stretches:
        breaking_load = material.breaking_load or math.inf
        limit = min(_LIMIT_IN_BREAKING_LOADS * breaking_load, _LIMIT_STRAIN * material.axial_stiffness)
        strength = min(breaking_load * material.strength_left, connector_load)
        common = (material.axial_stiffness, material.seabed_friction, strength, limit)
        weights = material.submerged_weight * length, material.mass_per_length * gravity * length
        rows.append((start, length, *weights, *common))
        start += length
        if point_weight or point_dry_weight:
            rows.append((start, 0.0, point_weight, point_dry_weight, *common))
    pieces = np.array(rows, dtype=PIECE)
    least_force = LEAST_FORCE_SHARE * (np.abs(pieces["weight"]).sum() + 1e-6 * pieces["stiffness"].min())
    last_buoyant = int(np.flatnonzero(pieces["weight"] < 0).max(initial=-1))
    return Geometry(pieces, math.sin(slope), math.cos(slope), float(anchor_clearance), float(least_force), last_buoyant)


def line_geometry(site: Site, line: Line) -> Geometry:
    """The geometry of one of a site's lines."""
    water = site.site
    stretches = []
    for above, segment in zip([None, *line.segments], line.segments, strict=False):
        material = site.material(segment.type)
        # A segment's tension is greatest at its top, so it stands for the connector there.
        connector_load = above and above.connector and above.connector.breaking_load
        in_water = (segment.point_mass - water.water_density * segment.point_volume) * water.gravity
        in_air = segment.point_mass * water.gravity
        stretches.append(Stretch(material, segment.length, in_water, in_air, connector_load or math.inf))
    slope = math.radians(line.seabed_slope or 0.0)
    return build_geometry(stretches, slope, site.anchor_clearance(line), water.gravity)


def longest_reach(geometry: Geometry) -> float:
    """A distance from the anchor, m, that the fairlead cannot pass within the pieces' tension limits."""
    pieces = geometry.pieces
    tension = pieces["tension_limit"].min() + np.abs(pieces["dry_weight"]).sum()
    strain = np.minimum(tension, pieces["tension_limit"]) / pieces["stiffness"]
    return float(np.sum(pieces["length"] * (1 + strain)))
