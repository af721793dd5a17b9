"""The hot loop: one segment of chain through a block of samples.

Time is the outer loop and links the inner one. Within a span the vertical force falls by the same step from
each link to the next, so a sample takes two short vectorised passes: one for tension, and one for wear.
"""

import math
from typing import NamedTuple

from moortwin.arrays import Flags, Floats, Row, Table
from moortwin.compiled import compiled, inlined
from moortwin.lanes import (
    WIDTH,
    Lanes,
    Mask,
    bits,
    first_lanes,
    greater,
    load,
    multiply_add,
    numbers_from,
    store,
    where,
)
from moortwin.lines.profile import Profile, side_at
from moortwin.links import rainflow
from moortwin.links.bending import BendingLaw, face_tensions
from moortwin.links.fairlead import FREE, Departures
from moortwin.links.fatigue import Damage, FatigueLaw, charge, charge_faces, charge_lanes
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
    """Room for the most of: one for each link, all that one link can owe, and all that the faces can close."""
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
def _end_of_span(layout: Layout, spans: Table, index: int, links: int) -> int:
    return links if index == len(spans) - 1 else links_before(layout, spans[index]["end"], links)


@inlined
def _take_span(layout: Layout, counter: rainflow.Counter, span: Row, first: int, end: int, earlier: Floats) -> bool:
    """Give the counter the tensions of the links in one span, and say whether any may have reversed."""
    force, step = force_and_step(layout, span)
    horizontal, horizontal_step = horizontal_and_step(layout, span)
    added, added_step = added_and_step(layout, span)
    numbers, in_doubt, is_grounded = numbers_from(first), first_lanes(0), span["grounded"] != 0
    if not is_grounded and horizontal_step == 0.0 and added == 0.0 and added_step == 0.0:
        while first + WIDTH <= end:  # The next loop's usual case.
            drop = multiply_add(-step, numbers, force)
            tensions = math.sqrt(multiply_add(drop, drop, horizontal * horizontal))
            in_doubt |= rainflow.take_lanes(counter, first, first_lanes(WIDTH), tensions, earlier)
            first, numbers = first + WIDTH, numbers + WIDTH
    while first < end:
        drop, run = multiply_add(-step, numbers, force), multiply_add(-horizontal_step, numbers, horizontal)
        tensions = greater(drop, 0.0) if is_grounded else math.sqrt(multiply_add(drop, drop, run * run))
        tensions = greater(tensions + multiply_add(-added_step, numbers, added), 0.0)
        in_doubt |= rainflow.take_lanes(counter, first, first_lanes(end - first), tensions, earlier)
        first, numbers = first + WIDTH, numbers + WIDTH
    return bits(in_doubt) != 0


@inlined
def _take_tensions(layout: Layout, counter: rainflow.Counter, spans: Table, earlier: Floats) -> tuple[int, int]:
    """Give the counter every link's tension, and return the range of links that may have reversed."""
    links, first, first_in_doubt, end_of_doubt = len(counter.last), 0, len(counter.last), 0
    for index in range(len(spans)):
        end = max(first, _end_of_span(layout, spans, index, links))
        if _take_span(layout, counter, spans[index], first, end, earlier):
            first_in_doubt, end_of_doubt = min(first_in_doubt, first), end
        first = end
    return first_in_doubt, end_of_doubt


@inlined
def _charge_reversals(law: FatigueLaw, ledger: Ledger, work: Workspace, first: int, end: int, generating: bool) -> None:
    """Count the reversals in a range of links, and charge the cycles that they close."""
    counter, volumes, is_full = ledger.counter, ledger.joints.volume, first_lanes(0)
    for start in range(first - first % WIDTH, end, WIDTH):
        reverses = rainflow.reversing_lanes(counter, start, first_lanes(end - start), work.reversals)
        if not bits(reverses):
            continue
        reversals, depths, waiting = (
            load(work.reversals, start, reverses),
            load(counter.depth, start, reverses),
            reverses,
        )
        while bits(waiting):
            ranges, closed, kept = rainflow.settle_lanes(counter, start, reversals, waiting, depths)
            depths, waiting = where(closed, depths - 2, where(kept, depths + 1, depths)), waiting & ~kept
            if bits(closed):
                charge_lanes(law, ledger.damage, volumes, start, closed, ranges, 1.0, int(generating))
        store(counter.depth, start, depths, reverses)
        is_full |= depths == len(counter.residue)
    if bits(is_full):
        charge(law, ledger.damage, work.cycles[: rainflow.make_room(counter, work.cycles, 0)], volumes, generating)


@inlined
def _tangents(terms: tuple[float, float, float, float], numbers: Lanes) -> Lanes:
    cross, square, linear, constant = terms
    return cross / multiply_add(multiply_add(square, numbers, linear), numbers, constant)


@inlined
def _wear_lanes(
    law: WearLaw, joints: Joints, tensions: Floats, first: int, mask: Mask, angles: Lanes, slip: float
) -> None:
    slid = slip * abs(angles - load(joints.angle, first, mask))
    store(joints.angle, first, angles, mask)
    wear_slightly(law, joints, first, mask, slid, load(tensions, first - 1, mask) + load(tensions, first, mask))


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
    terms, slip = (cross, square, linear, constant), now.moved * laws.wear.sliding_per_radian
    # Tangents are found two turns ahead, and angles one, so that nothing waits for the division.
    numbers = numbers_from(first + WIDTH)
    angles, tangents = small_arctangent(_tangents(terms, numbers - WIDTH)), _tangents(terms, numbers)
    while first + WIDTH <= end:
        numbers += WIDTH
        next_angles, tangents = small_arctangent(tangents), _tangents(terms, numbers)
        _wear_lanes(laws.wear, joints, tensions, first, first_lanes(WIDTH), angles, slip)
        first, angles = first + WIDTH, next_angles
    _wear_lanes(laws.wear, joints, tensions, first, first_lanes(end - first), angles, slip)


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
            first, end = _take_tensions(laws.layout, ledger.counter, spans, work.reversals)

            # Joints that lie straight on the bed, now and at the last sample, have nothing to add.
            bent = max(links_before(laws.layout, sample["uniform_from"], len(tensions)) + 1, held)
            moved = 1.0 if conditions.continues[index] else 0.0
            now = Instant(spans, profile.bed_sine, profile.bed_cosine, departures.turns[index], moved)
            _wear_joints(laws, joints, tensions, now, max(bent, bent_before))
            bent_before = bent

            if first < end:
                _charge_reversals(laws.fatigue, ledger, work, first, end, conditions.generating[index])

            if len(work.face_tensions):
                sideways, leaves_at = departures.sideways[index], departures.leaves_at[index]
                face_tensions(laws.bending, ledger.faces.moment, sideways, leaves_at, tensions, work.face_tensions)
                found = rainflow.step(ledger.face_counter, work.face_tensions, work.reversals, work.cycles)
                charge_faces(laws.fatigue, ledger.faces.damage, work.cycles[:found], joints.volume)

        if conditions.watched[index]:
            sliding[index, 0] = _greatest(joints.sliding[:held], sliding[index, 0])
            sliding[index, 1] = _greatest(joints.sliding[held:], sliding[index, 1])
