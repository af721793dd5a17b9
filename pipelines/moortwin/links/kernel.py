"""The hot loop: one segment of chain through a block of samples.

Time is the outer loop and links the inner one. Within a span the vertical force falls by the same step from
each link to the next, so a sample takes two short vectorised passes: one for tension, and one for wear.
"""

import math
from typing import NamedTuple

import numpy as np

from moortwin.arrays import Flags, Floats, Row, Table
from moortwin.compiled import compiled, inlined, unsigned
from moortwin.instructions import multiply_add
from moortwin.lines.profile import Profile, side_at
from moortwin.links import rainflow
from moortwin.links.bending import BendingLaw, face_tensions
from moortwin.links.fairlead import FREE, Departures
from moortwin.links.fatigue import Damage, FatigueLaw, charge, charge_faces
from moortwin.links.gauge import read_gauge
from moortwin.links.layout import (
    SERIES_LIMIT,
    Layout,
    added_and_step,
    angle_between,
    force_and_step,
    horizontal_and_step,
    links_before,
    small_arctangent,
)
from moortwin.links.wear import Joints, WearLaw, wear_joint, wear_slightly


class Laws(NamedTuple):
    """Where a segment's links are, and how they wear and tire."""

    layout: Layout
    wear: WearLaw
    fatigue: FatigueLaw
    bending: BendingLaw


class Faces(NamedTuple):
    """The state of the bending estimate: two faces for each link that it covers, which may be none."""

    moment: Floats
    damage: Floats


class Ledger(NamedTuple):
    """All that a segment remembers."""

    joints: Joints
    counter: rainflow.Counter
    damage: Damage
    faces: Faces
    face_counter: rainflow.Counter


class Conditions(NamedTuple):
    """For each sample of a block."""

    continues: Flags
    """Whether it follows a solved sample with no gap, so that a change of angle is sliding."""
    generating: Flags
    watched: Flags
    """Whether to report the sliding so far."""
    gauged: Flags
    """Whether to read the gauge before taking it."""


class Workspace(NamedTuple):
    """Arrays that carry nothing from one sample to the next."""

    reversals: Floats
    face_tensions: Floats
    cycles: Table
    owed: Floats


class Instant(NamedTuple):
    """One sample, as the joints meet it."""

    spans: Table
    bed_sine: float
    bed_cosine: float
    held_turns: Floats
    moved: float
    """1 if a change of angle since the last sample is sliding, else 0."""


@inlined
def _as_float(link: int) -> float:
    """By way of 32 bits, which every vector unit can convert."""
    return float(np.int32(link))


@inlined
def _end_of_span(layout: Layout, spans: Table, index: int, links: int) -> int:
    return links if index == len(spans) - 1 else links_before(layout, spans[index]["end"], links)


@inlined
def _take_span(layout: Layout, counter: rainflow.Counter, span: Row, first: int, end: int, earlier: Floats) -> bool:
    """Give the counter the tensions of some links in one span. The first two loops are the third's usual cases."""
    force, step = force_and_step(layout, span)
    horizontal, horizontal_step = horizontal_and_step(layout, span)
    (added, added_step), may_reverse = added_and_step(layout, span), False
    if span["grounded"]:
        for link in range(first, end):
            number = _as_float(link)
            tension = max(max(force - step * number, 0.0) + (added - added_step * number), 0.0)
            may_reverse |= rainflow.take(counter, link, tension, earlier)
    elif horizontal_step == 0.0 and added == 0.0 and added_step == 0.0:
        for link in range(first, end):
            drop = multiply_add(-step, _as_float(link), force)
            tension = math.sqrt(multiply_add(drop, drop, horizontal * horizontal))
            may_reverse |= rainflow.take(counter, link, tension, earlier)
    else:
        for link in range(first, end):
            number = _as_float(link)
            drop, run = multiply_add(-step, number, force), multiply_add(-horizontal_step, number, horizontal)
            tension = math.sqrt(multiply_add(drop, drop, run * run)) + multiply_add(-added_step, number, added)
            may_reverse |= rainflow.take(counter, link, max(tension, 0.0), earlier)
    return may_reverse


@inlined
def _observe_tensions(layout: Layout, counter: rainflow.Counter, spans: Table, reversals: Floats) -> tuple[int, int]:
    """Give the counter every link's tension, and return the range of links that have reversed."""
    links, first, first_in_doubt, end_of_doubt = len(counter.last), 0, len(counter.last), 0
    for index in range(len(spans)):
        end = max(first, _end_of_span(layout, spans, index, links))
        if _take_span(layout, counter, spans[index], first, end, reversals):
            first_in_doubt, end_of_doubt = min(first_in_doubt, first), end
        first = end
    first_reversed, last_reversed = links, -1
    for link in range(first_in_doubt, end_of_doubt):
        reverses = rainflow.mark_reversal(counter, link, reversals)
        first_reversed = min(first_reversed, link if reverses else links)
        last_reversed = max(last_reversed, link if reverses else -1)
    return first_reversed, last_reversed + 1


@inlined
def _wear_within_span(
    laws: Laws, joints: Joints, tensions: Floats, span: Row, first: int, end: int, now: Instant
) -> None:
    """Wear joints that have both their links in one gently curved span."""
    vertical, step = force_and_step(laws.layout, span)
    horizontal, horizontal_step = horizontal_and_step(laws.layout, span)
    if span["grounded"]:
        horizontal, horizontal_step, vertical, step = 1.0, 0.0, 0.0, 0.0
    cross = horizontal * step - vertical * horizontal_step
    # The dot product of a joint's two links is a quadratic in its number.
    square = step * step + horizontal_step * horizontal_step
    constant = horizontal * (horizontal + horizontal_step) + vertical * (vertical + step)
    linear = -2.0 * (horizontal * horizontal_step + vertical * step) - square
    slip = now.moved * laws.wear.sliding_per_radian
    for position in range(first, end):
        joint, number = unsigned(position), _as_float(position)
        angle = small_arctangent(cross / multiply_add(multiply_add(square, number, linear), number, constant))
        turn, joints.angle[joint] = abs(angle - joints.angle[joint]), angle
        wear_slightly(laws.wear, joints, joint, slip * turn, tensions[unsigned(position - 1)] + tensions[joint])


@inlined
def _wear_singly(laws: Laws, joints: Joints, now: Instant, first: int, end: int, first_span: int) -> None:
    """Wear any joints from `first_span` on: at the segment's ends, held by the hull, between spans, or sharply bent."""
    layout, spans = laws.layout, now.spans[first_span:]
    for joint in range(first, end):
        above = layout.first_middle + (joint - 1) * layout.pitch if joint > 0 else layout.above
        below = layout.first_middle + joint * layout.pitch if joint < len(joints.angle) - 1 else layout.below
        upper = side_at(spans, now.bed_sine, now.bed_cosine, above)
        lower = side_at(spans, now.bed_sine, now.bed_cosine, below)
        angle = angle_between(upper, lower)
        turn = now.moved * abs(angle - joints.angle[joint])
        joints.angle[joint] = angle
        if joint < len(now.held_turns) and now.held_turns[joint] != FREE:
            turn = now.held_turns[joint]
        wear_joint(laws.wear, joints, joint, turn, 0.5 * (upper.tension + lower.tension))


@inlined
def _is_gentle(span: Row, pitch: float) -> bool:
    least = span["horizontal"] - max(span["horizontal_loss"], 0.0) * (span["end"] - span["start"])
    return bool(span["grounded"] or (abs(span["loss"]) + abs(span["horizontal_loss"])) * pitch < SERIES_LIMIT * least)


@inlined
def _wear_joints(laws: Laws, joints: Joints, tensions: Floats, now: Instant, count: int) -> None:
    """Wear the first `count` joints, taking runs of them together where a span allows."""
    first_link = done = first_span = 0
    for index in range(len(now.spans)):
        span, end_link = now.spans[index], _end_of_span(laws.layout, now.spans, index, len(tensions))
        first, end = max(first_link + 1, len(now.held_turns)), min(end_link, count)
        if first < end and _is_gentle(span, laws.layout.pitch):
            _wear_singly(laws, joints, now, done, first, first_span)
            _wear_within_span(laws, joints, tensions, span, first, end, now)
            done, first_span = end, index
        first_link = max(first_link, end_link)
    _wear_singly(laws, joints, now, done, count, first_span)


@inlined
def _greatest(values: Floats, at_least: float) -> float:
    for value in values:
        at_least = max(at_least, value)
    return at_least


@compiled
def advance_links(
    laws: Laws,
    ledger: Ledger,
    work: Workspace,
    profile: Profile,
    departures: Departures,
    conditions: Conditions,
    sliding: Floats,
    gauges: Table,
) -> None:
    """Wear and charge every link at every sample that has a shape.

    At watched samples, `sliding[sample]` is raised to the most that any joint has slid: in its first column
    for joints that the hull holds, in its second for the others. `gauges` gets a row for each gauged sample.
    """
    joints, tensions, held = ledger.joints, ledger.counter.last, departures.turns.shape[1]
    bent_before, readings = len(joints.angle), 0
    for index in range(len(profile.samples)):
        if conditions.gauged[index]:
            read_gauge(
                laws.fatigue, joints, held, ledger.counter, ledger.damage, work.cycles, work.owed, gauges[readings]
            )
            readings += 1
        sample = profile.samples[index]
        if sample["span_count"] > 0:
            spans = profile.spans[index, : sample["span_count"]]
            first, end = _observe_tensions(laws.layout, ledger.counter, spans, work.reversals)

            # Joints that lie straight on the bed, now and at the last sample, have nothing to add.
            bent = max(links_before(laws.layout, sample["uniform_from"], len(tensions)) + 1, held)
            moved = 1.0 if conditions.continues[index] else 0.0
            now = Instant(spans, profile.bed_sine, profile.bed_cosine, departures.turns[index], moved)
            _wear_joints(laws, joints, tensions, now, max(bent, bent_before))
            bent_before = bent

            if first < end:
                found = rainflow.close_cycles(ledger.counter, work.reversals, first, end, work.cycles)
                charge(laws.fatigue, ledger.damage, work.cycles[:found], joints.volume, conditions.generating[index])

            if len(work.face_tensions):
                sideways, leaves_at = departures.sideways[index], departures.leaves_at[index]
                face_tensions(laws.bending, ledger.faces.moment, sideways, leaves_at, tensions, work.face_tensions)
                found = rainflow.step(ledger.face_counter, work.face_tensions, work.reversals, work.cycles)
                charge_faces(laws.fatigue, ledger.faces.damage, work.cycles[:found], joints.volume)

        if conditions.watched[index]:
            sliding[index, 0] = _greatest(joints.sliding[:held], sliding[index, 0])
            sliding[index, 1] = _greatest(joints.sliding[held:], sliding[index, 1])
