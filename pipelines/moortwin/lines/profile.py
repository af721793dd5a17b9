"""What every line model delivers: the force along the line at each sample."""

import math
from enum import IntEnum
from typing import NamedTuple, Protocol

import numpy as np

from moortwin.arrays import Floats, Integers, Row, Table
from moortwin.compiled import inlined
from moortwin.stateful import Stateful


class Regime(IntEnum):
    """How a line hangs. From `UNREACHABLE` on there is no shape, and the sample adds to no total."""

    TOUCHDOWN = 0  # part lies on the bed
    UPLIFT = 1  # clear of the bed, and lifting the anchor
    TAUT = 2  # as uplift, with the ends further apart than the unstretched length
    HANGING = 3  # clear of the bed, and pulling a raised anchor down
    SLACK = 4  # hanging straight down to the bed, with no horizontal force
    VERTICAL = 5  # clear of the bed, with the fairlead over the anchor
    UNREACHABLE = 6  # the line would have parted, or the fairlead is under the bed
    SURFACED = 7  # a buoy would float at the surface, which is not modelled
    UNSOLVED = 8  # the solver found no equilibrium


SPAN = np.dtype(
    [
        ("start", "f8"),  # unstretched arc from the fairlead, m
        ("end", "f8"),
        ("horizontal", "f8"),  # N; on the bed, the tension at the start
        ("vertical", "f8"),  # at the start, N, positive where the line descends; unused on the bed
        ("loss", "f8"),  # fall per metre of the vertical force, or on the bed of the tension, N/m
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


class LineModel(Stateful, Protocol):
    """Turns the motion of a fairlead into the force along its line."""

    def advance(self, time: Integers, fairlead: Floats) -> Profile:
        """The profile at times in ns, for fairlead positions [sample, xyz] in m."""


@inlined
def tension_in(span: Row, arc: float) -> float:
    """The tension in N at an arc in m within a span."""
    fall = span["loss"] * (arc - span["start"])
    if span["grounded"]:
        return float(max(span["horizontal"] - fall, 0.0))
    return math.sqrt(span["horizontal"] ** 2 + (span["vertical"] - fall) ** 2)
