"""What every line model delivers: the force along the line at each sample."""

import math
from enum import IntEnum
from typing import NamedTuple, Protocol

import numpy as np

from moortwin._numba.compiled import inlined
from moortwin._util.arrays import Flags, Floats, Integers, Row, Table
from moortwin._util.stateful import Stateful

WITHIN = 1e-6
"""m. An arc this far inside a span's end belongs to that span's segment, and not to its neighbour."""


class Regime(IntEnum):
    """How a line hangs. From `UNREACHABLE` on there is no shape, and the sample adds to no total."""

    TOUCHDOWN = 0  # part lies on the bed
    UPLIFT = 1  # clear of the bed, and lifting the anchor
    TAUT = 2  # as uplift, with the ends further apart than the unstretched length
    HANGING = 3  # clear of the bed, and pulling a raised anchor down
    SLACK = 4  # hanging straight down to the bed, with no horizontal force; or in motion, with no tension somewhere
    VERTICAL = 5  # clear of the bed, with the fairlead over the anchor
    UNREACHABLE = 6  # the line would have parted, or the fairlead is under the bed
    SURFACED = 7  # a buoy would float at the surface, which is not modelled
    UNSOLVED = 8  # the solver found no equilibrium, or a dynamic line blew up
    PARTED = 9  # the line is held to have parted, and is not solved


SPAN = np.dtype(
    [
        ("start", "f8"),  # unstretched arc from the fairlead, m
        ("end", "f8"),
        ("horizontal", "f8"),  # N; on the bed, the tension at the start
        ("vertical", "f8"),  # at the start, N, positive where the line descends; unused on the bed
        ("loss", "f8"),  # fall per metre of the vertical force, or on the bed of the tension, N/m
        ("horizontal_loss", "f8"),  # this and the next two are zero in a catenary
        ("added", "f8"),  # tension beyond what those forces make, N; it does not change the line's direction
        ("added_loss", "f8"),
        ("piece", "i4"),
        ("grounded", "i4"),
    ]
)
"""A length of line over which the force is linear in the arc."""

SAMPLE = np.dtype(
    [
        ("regime", "i8"),
        ("span_count", "i8"),  # zero where the regime has no shape
        ("tension", "f8"),  # at the fairlead, N; like the rest, NaN where the regime has no shape
        ("horizontal", "f8"),  # at the fairlead, N
        ("vertical", "f8"),
        ("heading_x", "f8"),  # the horizontal unit vector from the fairlead towards the anchor
        ("heading_y", "f8"),
        ("touchdown", "f8"),  # arc of the first contact with the bed, m; the length if there is none
        ("uniform_from", "f8"),  # from this arc on, the line lies straight at one tension; may be infinite
        ("utilisation", "f8"),  # the greatest tension over breaking load along the line
        ("utilised_at", "f8"),  # the arc at which that is, m
    ]
)


class Profile(NamedTuple):
    """A `SAMPLE` for each instant, a row of `SPAN`s for each sample, and the direction of the bed."""

    samples: Table
    spans: Table
    bed_sine: float
    bed_cosine: float


def parted_profile(count: int) -> Profile:
    """That of a line which is held to have parted, at so many samples."""
    samples = np.zeros(count, SAMPLE)
    for name in (SAMPLE.names or ())[2:]:
        samples[name] = np.nan
    samples["regime"] = Regime.PARTED
    return Profile(samples, np.zeros((count, 1), SPAN), 0.0, 1.0)


class LineModel(Stateful, Protocol):
    """Turns the motion of a fairlead into the force along its line."""

    most_spans: int

    def advance(self, time: Integers, fairlead: Floats, follows_gap: Flags | None = None) -> Profile:
        """The profile at rising times in ns, for fairlead positions [sample, xyz] in m.

        Where a sample `follows_gap`, the change from the last one is no motion.
        """


class Side(NamedTuple):
    """One side of a joint: a vector of any length that points down the line, and the tension in N."""

    run: float
    drop: float
    tension: float


@inlined
def tension_in(span: Row, arc: float) -> float:
    """The tension in N at an arc in m within a span."""
    past = arc - span["start"]
    fall, added = span["loss"] * past, span["added"] - span["added_loss"] * past
    if span["grounded"]:
        return float(max(max(span["horizontal"] - fall, 0.0) + added, 0.0))
    horizontal = span["horizontal"] - span["horizontal_loss"] * past
    return float(max(math.sqrt(horizontal**2 + (span["vertical"] - fall) ** 2) + added, 0.0))


@inlined
def side_at(spans: Table, bed_sine: float, bed_cosine: float, arc: float) -> Side:
    """The line at an arc. Past its end is the anchor, whose shackle lies along the bed."""
    for span in spans:
        if arc < span["end"]:
            if span["grounded"]:
                return Side(bed_cosine, bed_sine, tension_in(span, arc))
            past = arc - span["start"]
            run, drop = span["horizontal"] - span["horizontal_loss"] * past, span["vertical"] - span["loss"] * past
            return Side(run, drop, tension_in(span, arc))
    return Side(bed_cosine, bed_sine, tension_in(spans[-1], spans[-1]["end"]))


@inlined
def least_tension(spans: Table) -> float:
    """At the ends of the spans that hang, N."""
    least = math.inf
    for span in spans:
        if not span["grounded"]:
            least = min(least, tension_in(span, span["start"]), tension_in(span, span["end"]))
    return least


@inlined
def mark_loading(pieces: Table, spans: Table, sample: Row) -> bool:
    """Give a sample its utilisation and where that is. Returns whether every piece is within its tension limit."""
    is_within_limits = True
    utilisation = 0.0
    arc = 0.0
    for span in spans:
        upper, lower = tension_in(span, span["start"]), tension_in(span, span["end"])
        tension = max(upper, lower)
        piece = pieces[span["piece"]]
        is_within_limits &= tension <= piece["tension_limit"]
        if tension / piece["breaking_load"] > utilisation:
            utilisation = tension / piece["breaking_load"]
            arc = span["start"] + WITHIN if upper >= lower else span["end"] - WITHIN
    sample["utilisation"], sample["utilised_at"] = utilisation, arc
    return is_within_limits


@inlined
def mark_shapeless(sample: Row, regime: int) -> None:
    """Make a sample one that adds to no total."""
    sample["regime"], sample["span_count"] = regime, 0
    sample["tension"] = sample["horizontal"] = sample["vertical"] = sample["utilisation"] = math.nan
    sample["heading_x"] = sample["heading_y"] = sample["touchdown"] = sample["uniform_from"] = math.nan
    sample["utilised_at"] = math.nan
