"""The top of a line whose fairlead is above water, where it has its weight in air."""

import math

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Row, Table
from moortwin.lines.geometry import Geometry
from moortwin.lines.statics.shape import hang

_BODY_HEIGHT = 1.0
"""A clump weight or buoy gains its buoyancy over this last height above the water, m (assumed)."""


@inlined
def _dry_share(piece: Row, horizontal: float, vertical: float, freeboard: float) -> float:
    """The share of a piece that hangs in air before it has descended `freeboard` m; 1 if it never does."""
    if piece["length"] == 0.0 or vertical <= 0.0:
        return 1.0
    weight = piece["dry_weight"] / piece["length"]
    stiffness = piece["stiffness"]
    # T + T^2 / (2 EA) falls by the weight per length for each metre of descent.
    squared = horizontal * horizontal + vertical * vertical
    level = math.sqrt(squared) + 0.5 * squared / stiffness - weight * freeboard
    if level <= horizontal + 0.5 * horizontal * horizontal / stiffness:
        return 1.0
    tension = 2.0 * level / (1.0 + math.sqrt(1.0 + 2.0 * level / stiffness))
    at_surface = math.sqrt(max(tension * tension - horizontal * horizontal, 0.0))
    return float(min((vertical - at_surface) / piece["dry_weight"], 1.0))


@compiled
def with_dry_top(geometry: Geometry, horizontal: float, vertical: float, freeboard: float, pieces: Table) -> Geometry:
    """The geometry with all above the water line at its weight in air; `pieces` needs one row more."""
    count, last_buoyant, is_dry = 0, -1, True
    for piece in geometry.pieces:
        share = _dry_share(piece, horizontal, vertical, freeboard) if is_dry else 0.0
        if is_dry:
            pieces[count] = piece
            dry = pieces[count]
            dry["length"], dry["weight"] = share * piece["length"], share * piece["dry_weight"]
            if piece["length"] == 0.0:
                immersed = max(1.0 - freeboard / _BODY_HEIGHT, 0.0)
                dry["weight"] += immersed * (piece["weight"] - piece["dry_weight"])
            freeboard -= hang(horizontal, vertical, dry["weight"], dry["length"], dry["stiffness"])[1]
            vertical -= dry["weight"]
            last_buoyant = count if dry["weight"] < 0.0 else last_buoyant
            count += 1
        if share < 1.0:
            pieces[count] = piece
            wet = pieces[count]
            wet["start"] += share * piece["length"]
            wet["length"], wet["weight"] = (1.0 - share) * piece["length"], (1.0 - share) * piece["weight"]
            last_buoyant = count if wet["weight"] < 0.0 else last_buoyant
            count += 1
            is_dry = False
    return Geometry(
        pieces[:count], geometry.sine, geometry.cosine, geometry.anchor_clearance, geometry.least_force, last_buoyant
    )
