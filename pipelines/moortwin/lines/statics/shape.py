"""The forward problem of the elastic catenary: where given fairlead forces put the anchor.

The line is followed from the fairlead down. It first touches the bed where, hanging freely, it would reach
deepest. It then lies along the bed until a buoy or a raised anchor lifts it into an arch, which comes down
by the same rule. Distances are measured along the bed and normal to it, so a slope needs no case of its own.

`excess` is the vertical force beyond that which would make the line parallel to the bed: v - H tan(slope).
"""

import math
from typing import NamedTuple

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Row, Table
from moortwin.lines.geometry import Geometry
from moortwin.lines.statics.bracket import MOST_STEPS, Bracket, narrowed, next_guess

_LANDING_TOLERANCE = 1e-3
"""m. Arches land to rounding error, so a miss this large means that the search met a jump."""


class Place(NamedTuple):
    """A point of the line: a piece, and the share of its length and weight that lies above the point."""

    piece: int
    share: float


@inlined
def _tension_plus_vertical(horizontal: float, vertical: float, tension: float) -> float:
    return vertical + tension if vertical >= 0.0 else horizontal * horizontal / (tension - vertical)


@compiled
def hang(horizontal: float, vertical: float, weight: float, length: float, stiffness: float) -> tuple[float, float]:
    """Run and descent in m of a uniform hanging length, from the forces at its top and its whole weight in N.

    Irvine's elastic catenary, rearranged to stay accurate for any weight, zero and negative included.
    `horizontal` must be above zero.
    """
    upper, lower = max(vertical, vertical - weight), min(vertical, vertical - weight)
    upper_tension = math.sqrt(horizontal * horizontal + upper * upper)
    lower_tension = math.sqrt(horizontal * horizontal + lower * lower)
    upper_sum = _tension_plus_vertical(horizontal, upper, upper_tension)
    lower_sum = _tension_plus_vertical(horizontal, lower, lower_tension)
    tensions = upper_tension + lower_tension
    rate = (upper_sum + lower_sum) / (tensions * lower_sum)
    growth = abs(weight) * rate
    logarithmic_mean = math.log1p(growth) / growth if growth > 0.0 else 1.0
    run = horizontal * length * (rate * logarithmic_mean + 1.0 / stiffness)
    descent = length * (upper + lower) * (1.0 / tensions + 0.5 / stiffness)
    return run, descent


@inlined
def _hang_over_bed(
    geometry: Geometry, piece: Row, share: float, horizontal: float, excess: float
) -> tuple[float, float]:
    """How far a share of a piece runs along the bed, and how much nearer to the bed it comes."""
    vertical = excess + horizontal * geometry.sine / geometry.cosine
    run, descent = hang(horizontal, vertical, share * piece["weight"], share * piece["length"], piece["stiffness"])
    return run * geometry.cosine + descent * geometry.sine, descent * geometry.cosine - run * geometry.sine


@compiled
def _deepest(geometry: Geometry, start: Place, horizontal: float, excess: float) -> tuple[float, float, Place]:
    """Where a line hanging freely from `start` meets the lowest bed that it can: (along, depth, place).

    The candidates are the bottoms of sags, and the anchor with its clearance.
    """
    pieces = geometry.pieces
    along = depth = 0.0
    best = (0.0, -math.inf, start)
    for index in range(start.piece, len(pieces)):
        piece = pieces[index]
        above = start.share if index == start.piece else 0.0
        weight = (1.0 - above) * piece["weight"]
        if 0.0 < excess <= weight:
            share = excess / piece["weight"]
            run, descent = _hang_over_bed(geometry, piece, share, horizontal, excess)
            if depth + descent > best[1]:
                best = (along + run, depth + descent, Place(index, above + share))
            if index > geometry.last_buoyant and geometry.anchor_clearance == 0.0:
                return best
        run, descent = _hang_over_bed(geometry, piece, 1.0 - above, horizontal, excess)
        along = along + run
        depth = depth + descent
        excess = excess - weight
    if depth + geometry.anchor_clearance > best[1]:
        return along, depth + geometry.anchor_clearance, Place(len(pieces), 0.0)
    return best


@inlined
def _write_span(span: Row, piece: Row, index: int, above: float, below: float) -> None:
    span["start"] = piece["start"] + above * piece["length"]
    span["end"] = piece["start"] + below * piece["length"]
    span["piece"] = index
    span["horizontal_loss"] = span["added"] = span["added_loss"] = 0.0


@compiled
def _write_hanging(
    geometry: Geometry, start: Place, end: Place, horizontal: float, excess: float, spans: Table, count: int
) -> int:
    """Append the spans between two places of a hanging part, and return the new count."""
    vertical = excess + horizontal * geometry.sine / geometry.cosine
    for index in range(start.piece, min(end.piece + 1, len(geometry.pieces))):
        piece = geometry.pieces[index]
        above = start.share if index == start.piece else 0.0
        below = end.share if index == end.piece else 1.0
        if piece["length"] > 0.0:
            span = spans[count]
            _write_span(span, piece, index, above, below)
            span["horizontal"], span["vertical"] = horizontal, vertical
            span["loss"] = piece["weight"] / piece["length"]
            span["grounded"] = 0
            count += 1
        vertical -= (below - above) * piece["weight"]
    return count


@compiled
def _lay(
    geometry: Geometry, start: Place, tension: float, support: float, spans: Table, count: int
) -> tuple[float, float, float, Place, int]:
    """Lay line on the bed until the bed has carried `support` N, a piece floats, or the line ends.

    Friction and slope take tension off towards the anchor, down to zero (Jonkman, NREL/TP-500-41958).
    Returns (along, tension at the end, weight carried, the end, span count).
    """
    along = carried = 0.0
    for index in range(start.piece, len(geometry.pieces)):
        piece = geometry.pieces[index]
        above = start.share if index == start.piece else 0.0
        if piece["weight"] < 0.0:
            return along, tension, carried, Place(index, above), count
        share = 1.0 - above
        lifts_here = carried + share * piece["weight"] > support
        if lifts_here:
            share = (support - carried) / piece["weight"]
        loss = piece["weight"] * (geometry.sine + piece["friction"] * geometry.cosine)
        if piece["length"] > 0.0:
            span = spans[count]
            _write_span(span, piece, index, above, above + share)
            span["horizontal"], span["vertical"] = tension, 0.0
            span["loss"] = loss / piece["length"]
            span["grounded"] = 1
            count += 1
        fall = share * loss
        mean_tension = tension - 0.5 * fall if fall <= tension else 0.5 * tension * tension / fall
        along += share * piece["length"] * (1.0 + mean_tension / piece["stiffness"])
        tension = max(tension - fall, 0.0)
        carried = carried + share * piece["weight"]
        if lifts_here:
            return along, tension, carried, Place(index, above + share), count
    return along, tension, carried, Place(len(geometry.pieces), 0.0), count


@compiled
def _lay_and_arch(
    geometry: Geometry, start: Place, tension: float, support: float, spans: Table, count: int
) -> tuple[float, float, float, Place, int]:
    """Lay line for `support` N and hang it from there: (along, depth into the bed, tension, end, count)."""
    laid, tension, _, lift_off, count = _lay(geometry, start, tension, support, spans, count)
    horizontal = max(tension * geometry.cosine, geometry.least_force)
    along, depth, landing = _deepest(geometry, lift_off, horizontal, 0.0)
    count = _write_hanging(geometry, lift_off, landing, horizontal, 0.0, spans, count)
    return laid + along, depth, tension, landing, count


@compiled
def _next_arch(
    geometry: Geometry, start: Place, tension: float, most_support: float, spans: Table, count: int
) -> tuple[float, float, float, Place, int]:
    """`_lay_and_arch` with the support at which the arch comes down exactly on the bed."""
    tolerance = 1e-13 * (geometry.pieces[-1]["start"] + geometry.pieces[-1]["length"])
    arch = _lay_and_arch(geometry, start, tension, 0.0, spans, count)
    if arch[1] >= 0.0:
        return arch
    shallowest = arch[1]
    arch = _lay_and_arch(geometry, start, tension, most_support, spans, count)
    bracket = Bracket(0.0, shallowest, most_support, arch[1], 0)
    for step in range(MOST_STEPS):
        if abs(arch[1]) <= tolerance or bracket.high - bracket.low <= 1e-15 * most_support:
            break
        support = next_guess(bracket, step)
        arch = _lay_and_arch(geometry, start, tension, support, spans, count)
        bracket = narrowed(bracket, support, arch[1])
    return arch


@compiled
def trace(geometry: Geometry, horizontal: float, vertical: float, spans: Table) -> tuple[float, float, float, int]:
    """Follow a line from its fairlead forces in N, and write its spans (up to three for each piece).

    Returns the fairlead's distance along the bed from the anchor, its height normal to the bed, the arc of
    the first touchdown (infinite if there is none), all in m, and the number of spans. The distance is
    NaN if an arch cannot be landed on the bed.
    """
    pieces = geometry.pieces
    fairlead = Place(0, 0.0)
    excess = vertical - horizontal * geometry.sine / geometry.cosine
    along, height, place = _deepest(geometry, fairlead, horizontal, excess)
    count = _write_hanging(geometry, fairlead, place, horizontal, excess, spans, 0)
    if place.piece == len(pieces):
        return along, height, math.inf, count
    touchdown = pieces[place.piece]["start"] + place.share * pieces[place.piece]["length"]
    tension = horizontal / geometry.cosine
    while place.piece < len(pieces):
        laid, _, carried, end, count_if_laid = _lay(geometry, place, tension, math.inf, spans, count)
        if end.piece == len(pieces) and geometry.anchor_clearance == 0.0:
            return along + laid, height, touchdown, count_if_laid
        run, miss, tension, place, count = _next_arch(geometry, place, tension, carried, spans, count)
        if not abs(miss) <= _LANDING_TOLERANCE:
            return math.nan, height, touchdown, count
        along += run
    return along, height, touchdown, count
