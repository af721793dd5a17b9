"""The tension of a span's links and the angle of its joints, from their numbers in the segment."""

import math
from typing import NamedTuple

from moortwin._numba.compiled import inlined
from moortwin._numba.simd import Lanes, greater, multiply_add
from moortwin._util.arrays import Row
from moortwin.links.layout import LinkLayout


class SpanForces(NamedTuple):
    """Each force is in N, carried back to link 0, with its change from one link to the next."""

    vertical: tuple[float, float]
    """On the bed, the tension."""
    horizontal: tuple[float, float]
    added: tuple[float, float]
    cross: float
    """The cross product of the forces in a joint's two links."""
    dot: tuple[float, float, float]
    """Their dot product is a quadratic in the joint's number. The highest power is first."""
    is_grounded: bool
    is_catenary: bool


@inlined
def _from_link_zero(layout: LinkLayout, span: Row, at_start: float, loss: float) -> tuple[float, float]:
    return at_start - loss * (layout.first_middle - span["start"]), -loss * layout.pitch


@inlined
def span_forces(layout: LinkLayout, span: Row) -> SpanForces:
    """Those of one `SPAN`."""
    is_grounded = span["grounded"] != 0
    vertical = _from_link_zero(layout, span, span["horizontal"] if is_grounded else span["vertical"], span["loss"])
    horizontal = _from_link_zero(layout, span, span["horizontal"], span["horizontal_loss"])
    added = _from_link_zero(layout, span, span["added"], span["added_loss"])
    if is_grounded:
        return SpanForces(vertical, horizontal, added, 0.0, (0.0, 0.0, 1.0), True, False)
    (drop, drop_step) = vertical
    (run, run_step) = horizontal
    square = drop_step * drop_step + run_step * run_step
    dot = square, 2.0 * (run * run_step + drop * drop_step) - square, run * (run - run_step) + drop * (drop - drop_step)
    is_catenary = run_step == 0.0 and added[0] == 0.0 and added[1] == 0.0
    return SpanForces(vertical, horizontal, added, drop * run_step - run * drop_step, dot, False, is_catenary)


@inlined
def _at(force: tuple[float, float], numbers: Lanes) -> Lanes:
    return multiply_add(force[1], numbers, force[0])


@inlined
def tensions_at(forces: SpanForces, numbers: Lanes) -> Lanes:
    """Of links, N."""
    drop, run = _at(forces.vertical, numbers), _at(forces.horizontal, numbers)
    tensions = greater(drop, 0.0) if forces.is_grounded else math.sqrt(multiply_add(drop, drop, run * run))
    return greater(tensions + _at(forces.added, numbers), 0.0)


@inlined
def catenary_tensions(forces: SpanForces, numbers: Lanes) -> Lanes:
    """The same to the bit, in a span that `is_catenary`."""
    drop = _at(forces.vertical, numbers)
    return math.sqrt(multiply_add(drop, drop, forces.horizontal[0] * forces.horizontal[0]))


@inlined
def tangents_at(forces: SpanForces, numbers: Lanes) -> Lanes:
    """Of the angles of joints that have both their links in the span."""
    return forces.cross / multiply_add(multiply_add(forces.dot[0], numbers, forces.dot[1]), numbers, forces.dot[2])
