"""Where the links of a segment lie on a line's spans, and the angles between them.

Link i lies between joints i and i + 1, and has the tension and inclination of the line at its middle.
"""

import math
from typing import NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._numba.simd import Lanes, multiply_add
from moortwin._util.arrays import Table
from moortwin.lines.profile import Side
from moortwin.site.line_types import Chain
from moortwin.site.model import Line, Site

SERIES_LIMIT = 1 / 32
"""The largest tangent for `small_arctangent`, which is then good to one part in 7e9."""


class LinkLayout(NamedTuple):
    """Arcs in m from the fairlead."""

    first_middle: float
    pitch: float
    above: float
    """Where the line is taken for the upper side of the segment's first joint."""
    below: float
    """The same for the lower side of its last joint; infinite at the anchor."""


def segment_layout(site: Site, line: Line, index: int, chain: Chain) -> LinkLayout:
    """The layout of a line's segment. Its neighbours are taken half of their own pitch past its ends."""

    def half_pitch(neighbour: int) -> float:
        segment = line.segments[neighbour]
        return min((site.chain(segment.type) or chain).pitch, segment.length) / 2

    start = float(sum(segment.length for segment in line.segments[:index]))
    length = line.segments[index].length
    above = start - half_pitch(index - 1) if index else start
    below = start + length + half_pitch(index + 1) if index + 1 < len(line.segments) else math.inf
    return LinkLayout(start + half_pitch(index), chain.pitch, above, below)


@inlined
def links_before(layout: LinkLayout, arc: float, links: int) -> int:
    """How many of the first `links` links have their middle before an arc."""
    return int(min(max(np.ceil((arc - layout.first_middle) / layout.pitch), 0.0), float(links)))


@compiled
def links_lifted(layout: LinkLayout, samples: Table, links: int) -> int:
    """How many of the first `links` links do not lie straight on the bed, at one tension, in all the samples."""
    arc = 0.0
    for sample in samples:
        arc = sample["uniform_from"] if sample["uniform_from"] > arc else arc
    return links_before(layout, arc, links)


@inlined
def small_arctangent(tangent: Lanes) -> Lanes:
    """Three terms of the series, for lanes or for one number."""
    square = tangent * tangent
    return multiply_add(tangent * square, multiply_add(square, 0.2, -1.0 / 3.0), tangent)


@inlined
def angle_between(upper: Side, lower: Side) -> float:
    """The angle of a joint, rad."""
    cross = upper.drop * lower.run - upper.run * lower.drop
    dot = upper.run * lower.run + upper.drop * lower.drop
    return float(small_arctangent(cross / dot)) if abs(cross) < SERIES_LIMIT * dot else math.atan2(cross, dot)
