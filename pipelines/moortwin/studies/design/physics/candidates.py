"""Other moorings for a floater: the present one with another chain, length and pretension."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from moortwin.errors import InputError
from moortwin.lines.at_rest import profile_at_rest
from moortwin.lines.geometry import line_geometry, longest_reach
from moortwin.lines.statics.quasi_static import equilibrium
from moortwin.site.catalogue import Grade, breaking_load
from moortwin.site.line_types import LineType
from moortwin.site.model import Line, Site
from moortwin.studies.design.inputs import Sizing

_MOST_CANDIDATES = 2000
_LARGEST_DIAMETER_MM = 275.0


class Candidate(NamedTuple):
    """The first chain's diameter and grade, and the first line's length in m and pretension in N."""

    diameter_mm: float
    grade: Grade
    length: float
    pretension: float


def present(site: Site) -> Candidate:
    """The mooring of a site's one floater, which must have some chain."""
    lines = site.floaters[0].lines
    chain = next(kind for line in lines for part in line.segments if (kind := site.line_types[part.type]).is_chain)
    return Candidate(chain.diameter_mm or 0.0, chain.grade, lines[0].length, _pretension(site, lines[0]))


def candidates(sizing: Sizing, now: Candidate) -> list[Candidate]:
    """Every combination asked for."""
    sizes = [min(round(now.diameter_mm * share), _LARGEST_DIAMETER_MM) or now.diameter_mm for share in (0.85, 1.15)]
    choices = (
        sizing.diameter_mm or (now.diameter_mm, *map(float, sizes)),
        sizing.grade or (now.grade,),
        sizing.length or (0.85 * now.length, now.length),
        sizing.pretension or tuple(now.pretension * share for share in (0.75, 1.0, 1.25)),
    )
    if (count := math.prod(map(len, choices))) > _MOST_CANDIDATES:
        raise InputError(f"sizing: the lists make {count:,} moorings. Shorten them to {_MOST_CANDIDATES:,} or fewer.")
    return list(dict.fromkeys(map(Candidate._make, product(*choices))))


def site_with(site: Site, candidate: Candidate) -> Site:
    """The site with a candidate's mooring. Raises `InputError`, with the reason, if that cannot be laid."""
    now = present(site)
    types = {
        name: _resized(kind, candidate.diameter_mm / now.diameter_mm, candidate.grade) if kind.is_chain else kind
        for name, kind in site.line_types.items()
    }
    other = site.model_copy(update={"line_types": types})
    lines = []
    for line in site.floaters[0].lines:
        tension = _pretension(site, line) * candidate.pretension / now.pretension
        lines.append(_tensioned(other, _lengthened(line, candidate.length / now.length), tension))
    return with_lines(other, lines)


def with_lines(site: Site, lines: list[Line]) -> Site:
    """A site's one floater on new lines, which have no history."""
    floater = site.floaters[0].model_copy(update={"lines": tuple(lines), "installed": None})
    return site.model_copy(update={"floaters": (floater,), "maintenance": ()})


def steel_mass(site: Site) -> float:
    """Of all chain and wire, kg."""
    parts = (part for line in site.floaters[0].lines for part in line.segments)
    steel = (part for part in parts if site.line_types[part.type].kind != "rope")
    return sum(site.material(part.type).mass_per_length * part.length for part in steel)


def _pretension(site: Site, line: Line) -> float:
    return float(profile_at_rest(site, site.floaters[0], line).samples[0]["tension"])


def _resized(chain: LineType, ratio: float, grade: Grade) -> LineType:
    """A completed type in another size, so that what the user gave for it keeps its proportion."""
    old = chain.model_dump()
    diameter = old["diameter_mm"] * ratio
    if diameter > _LARGEST_DIAMETER_MM:
        raise InputError(f"a chain would be {diameter:.0f} mm")
    changes = {name: old[name] * ratio**2 for name in ("mass_per_length", "submerged_weight", "axial_stiffness")}
    for name, before, after in (("breaking_load", chain.grade, grade), ("reference_breaking_load", "ORQ", "ORQ")):
        changes[name] = old[name] * breaking_load(diameter, after) / breaking_load(old["diameter_mm"], before)
    changes["volume_diameter"] = old["volume_diameter"] * ratio
    return chain.model_copy(update=changes | {"diameter_mm": diameter, "grade": grade, "corrosion_mm": 0.0})


def _lengthened(line: Line, ratio: float) -> Line:
    segments = list(line.segments)
    index = max(range(len(segments)), key=lambda index: segments[index].length)
    length = segments[index].length + (ratio - 1) * line.length
    if length < 0.01 * line.length:
        raise InputError("too short")
    segments[index] = segments[index].model_copy(update={"length": length})
    return line.model_copy(update={"segments": tuple(segments)})


def _tensioned(site: Site, line: Line, tension: float) -> Line:
    """The line with its anchor moved along the bed, on the same bearing, to where it has that tension."""
    geometry = line_geometry(site, line)
    chord = np.subtract(line.anchor, line.fairlead)[:2]
    span = float(np.hypot(*chord))
    outwards = np.append(chord / span if span else [1.0, 0.0], -math.tan(math.radians(line.seabed_slope or 0)))

    def excess(move: float) -> float:
        found = equilibrium(geometry, line.anchor + move * outwards, line.fairlead).samples[0]["tension"]
        return float(np.nan_to_num(found / tension - 1, nan=1.0))

    if abs(excess(0.0)) < 1e-9:
        return line
    if excess(-span) >= 0:
        raise InputError("its own weight exceeds that pretension")
    move = brentq(excess, -span, longest_reach(geometry), xtol=1e-9 * line.length)
    if abs(excess(move)) > 1e-3:
        raise InputError("it cannot take that pretension")
    return line.model_copy(update={"anchor": tuple((line.anchor + move * outwards).tolist())})
