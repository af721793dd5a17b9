"""The mass and drag of each piece of a line, for the models that move it through water (Morison's equation)."""

import math

import numpy as np

from moortwin._util.arrays import Table
from moortwin.site.line_types import LineType
from moortwin.site.model import Line, Site

MORISON = np.dtype(
    [
        ("mass", "f8"),  # of the whole piece, kg
        ("added_normal", "f8"),
        ("added_axial", "f8"),
        ("drag_normal", "f8"),  # force over speed squared, kg/m
        ("drag_axial", "f8"),
    ]
)
"""A row for each row of `Geometry.pieces`."""

SMOOTH_LINE = {"drag_normal": 1.2, "drag_axial": 0.008, "added_mass_normal": 1.0, "added_mass_axial": 0.0}
"""For wire and rope, unless given: a smooth cylinder (assumed)."""
_BODY_DRAG, _BODY_ADDED_MASS = 1.0, 0.5
"""A clump weight or buoy is taken for a rough sphere of its volume (assumed)."""


def morison_pieces(site: Site, line: Line) -> Table:
    """The `MORISON` table of one of a site's lines. Axial drag acts on the circumference, as in MoorDyn."""
    density = site.site.water_density
    rows = []
    for segment in line.segments:
        line_type = site.line_type(segment.type)
        given = SMOOTH_LINE | line_type.model_dump(exclude_none=True)
        diameter = _diameter(site, line_type)
        displaced, drag = density * math.pi * diameter**2 / 4, density * diameter / 2
        added = displaced * given["added_mass_normal"], displaced * given["added_mass_axial"]
        per_metre = given["mass_per_length"], *added, drag * given["drag_normal"], drag * math.pi * given["drag_axial"]
        rows.append(tuple(segment.length * value for value in per_metre))
        if segment.point_mass or segment.point_volume:
            area = math.pi * (3 * segment.point_volume / (4 * math.pi)) ** (2 / 3)
            carried, drag = _BODY_ADDED_MASS * density * segment.point_volume, _BODY_DRAG * density * area / 2
            rows.append((segment.point_mass, carried, carried, drag, drag))
    return np.array(rows, MORISON)


def _diameter(site: Site, line_type: LineType) -> float:
    if line_type.volume_diameter or line_type.diameter_mm:
        return line_type.volume_diameter or (line_type.diameter_mm or 0.0) / 1e3
    displaced = (line_type.mass_per_length or 0.0) - (line_type.submerged_weight or 0.0) / site.site.gravity
    return math.sqrt(4 * max(displaced, 0.0) / (math.pi * site.site.water_density))
