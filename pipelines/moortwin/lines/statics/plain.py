"""The commonest catenary, solved for many samples at once: one uniform length, partly on a smooth and level bed.

With the tension T = H + u at the fairlead, its height Z gives u in closed form, from w Z = u + u (u + 2 H) / (2 EA).
That leaves one equation in H, for Newton's method. Each sample starts from its own guess, so the loops vectorise.
"""

import math

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Floats, Row, Table
from moortwin.lines.geometry import Geometry
from moortwin.lines.profile import WITHIN, Regime
from moortwin.lines.statics.catenary import TOLERANCE

PLAIN_SPANS = 2
"""One hangs, and one lies."""
_RUN, _RISE, _HORIZONTAL, _VERTICAL = range(4)
"""The rows of the array that is worked in."""
_MOST_STEPS = 10
_MANTISSA_BITS = 52
_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_LOG_2 = math.log(2)


def is_plain(geometry: Geometry) -> bool:
    """Whether a line is of this kind, whenever it touches the bed and its fairlead is under water."""
    (piece, *others) = geometry.pieces
    return bool(not (others or geometry.sine or geometry.anchor_clearance or piece["friction"]) and piece["weight"] > 0)


@inlined
def logarithm(value: float) -> float:
    """Of a positive, finite number, to 1e-15. Unlike the library's, it vectorises."""
    bits = np.float64(value).view(np.int64)
    power = (bits - _ROOT_HALF) >> _MANTISSA_BITS
    mantissa = np.int64(bits - (power << _MANTISSA_BITS)).view(np.float64)
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    square = ratio * ratio
    series = 0.0
    for odd in (17, 15, 13, 11, 9, 7, 5, 3, 1):
        series = series * square + 2.0 / odd
    return float(np.int32(power) * _LOG_2 + ratio * series)


@inlined
def _guess(piece: Row, run: float, rise: float) -> float:
    """A fit to the inextensible catenary, within 1% unless it is nearly slack."""
    spare = min(max((piece["length"] - run) / rise, 0.02), 0.99) ** 2
    return float(piece["weight"] / piece["length"] * rise * (2 / 9 / spare - 0.3 + 0.078 * spare))


@inlined
def _find_forces(piece: Row, anchor: Floats, fairlead: Floats, work: Floats) -> None:
    """Fill the rows of `work`. The vertical force is NaN for a sample that has not been solved."""
    runs, rises, horizontals, verticals = work[_RUN], work[_RISE], work[_HORIZONTAL], work[_VERTICAL]
    length = piece["length"]
    weight = piece["weight"] / piece["length"]
    compliance = 1 / piece["stiffness"]
    for index in range(len(fairlead)):
        x, y = anchor[0] - fairlead[index, 0], anchor[1] - fairlead[index, 1]
        runs[index] = math.sqrt(x * x + y * y)
        rises[index] = fairlead[index, 2] - anchor[2]
    for index in range(len(runs)):
        horizontals[index] = _guess(piece, runs[index], rises[index])
    for _ in range(_MOST_STEPS):
        unsolved = 0
        for index in range(len(runs)):
            horizontal = horizontals[index]
            lifted = 2 * weight * rises[index]
            stretched = 1 + horizontal * compliance
            root = math.sqrt(stretched * stretched + lifted * compliance)
            more = lifted / (stretched + root)
            vertical = math.sqrt(more * (more + 2 * horizontal))
            tension = horizontal + more
            angle = logarithm((vertical + tension) / horizontal)
            miss = weight * (length * stretched - runs[index]) + horizontal * angle - vertical
            # The derivative of that miss, times V, to first order in the stretch.
            slope = vertical * (angle + piece["weight"] * compliance) - 2 * more + more * more * compliance
            # The step is taken in 1/sqrt(H), in which the span is nearly linear.
            shrink = min(max(1 + 0.5 * miss * vertical / (slope * horizontal), 0.5), 2.0)
            is_met = abs(miss) <= TOLERANCE * piece["weight"]
            horizontals[index] = horizontal if is_met else horizontal / (shrink * shrink)
            verticals[index] = vertical if is_met else math.nan
            unsolved += not is_met
        if not unsolved:
            break


@inlined
def _describe(piece: Row, horizontal: float, vertical: float, sample: Row, spans: Table) -> bool:
    """Describe a solution, all but its heading. Returns False if it lifts the anchor or parts the line, or is NaN."""
    weight = piece["weight"] / piece["length"]
    tension = math.sqrt(horizontal * horizontal + vertical * vertical)
    touchdown = vertical / weight
    if not (0.0 < touchdown < piece["length"] and tension <= piece["tension_limit"]):
        return False
    hanging, lying = spans[0], spans[1]
    hanging["start"] = 0.0
    hanging["end"] = touchdown
    hanging["vertical"] = vertical
    hanging["loss"] = weight
    lying["start"] = touchdown
    lying["end"] = piece["length"]
    lying["vertical"] = 0.0
    lying["loss"] = 0.0
    for grounded in range(2):
        span = spans[grounded]
        span["horizontal"] = horizontal
        span["piece"] = 0
        span["grounded"] = grounded
        span["horizontal_loss"] = span["added"] = span["added_loss"] = 0.0
    sample["regime"], sample["span_count"] = Regime.TOUCHDOWN.value, 2
    sample["tension"] = tension
    sample["horizontal"] = horizontal
    sample["vertical"] = vertical
    sample["touchdown"] = sample["uniform_from"] = touchdown
    sample["utilisation"] = tension / piece["breaking_load"]
    sample["utilised_at"] = WITHIN if sample["utilisation"] else 0.0
    return True


@compiled
def solve_plain(pieces: Table, anchor: Floats, fairlead: Floats, work: Floats, samples: Table, spans: Table) -> int:
    """Fill in the samples that are of this kind. Returns how many are not; those are left with no spans."""
    piece = pieces[0]
    left = 0
    _find_forces(piece, anchor, fairlead, work)
    for index in range(len(samples)):
        sample = samples[index]
        horizontal = work[_HORIZONTAL, index]
        vertical = work[_VERTICAL, index]
        if fairlead[index, 2] <= 0.0 and _describe(piece, horizontal, vertical, sample, spans[index]):
            sample["heading_x"] = (anchor[0] - fairlead[index, 0]) / work[_RUN, index]
            sample["heading_y"] = (anchor[1] - fairlead[index, 1]) / work[_RUN, index]
        else:
            sample["span_count"] = 0
            left += 1
    return left
