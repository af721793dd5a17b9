"""The hot loop: one segment of chain through a block of samples.

Time is the outer loop and links the inner one. Within a span the vertical force falls by the same step from
each link to the next, so a sample takes one pass over the links, eight at a time, for tension and wear. Only
where some have reversed is there a second, for cycles.
"""

from typing import NamedTuple

from moortwin._numba.compiled import compiled, inlined
from moortwin._numba.simd import (
    WIDTH,
    Lanes,
    Mask,
    bits,
    first_lanes,
    load,
    numbers_from,
    shifted,
    spread,
    store,
    where,
)
from moortwin._util.arrays import Flags, Floats, Row, Table
from moortwin.lines.profile import Profile, side_at
from moortwin.links import rainflow
from moortwin.links.bending import HotSpots, count_hot_spots
from moortwin.links.fairlead import FREE, Departures
from moortwin.links.fatigue import FatigueLaw, add_damage, add_damage_lanes
from moortwin.links.layout import SERIES_LIMIT, LinkLayout, angle_between, links_before, small_arctangent
from moortwin.links.segment_state import SegmentState, Workspace
from moortwin.links.span_forces import catenary_tensions, span_forces, tangents_at, tensions_at
from moortwin.links.wear import Joints, WearLaw, wear_joint, wear_slightly
from moortwin.links.worst_links import read_worst_links


class Laws(NamedTuple):
    """Where a segment's links are, and how they wear and fatigue."""

    layout: LinkLayout
    wear: WearLaw
    fatigue: FatigueLaw
    bending: HotSpots


class SampleFlags(NamedTuple):
    """For each sample of a block."""

    continues: Flags
    """Whether it follows a solved sample with no gap, so that a change of angle is sliding."""
    generating: Flags
    watched: Flags
    """Whether to report the sliding so far."""
    ends_minute: Flags
    """Whether a minute ends before it, so that the worst links must be read."""


class Instant(NamedTuple):
    """One sample, as the joints meet it."""

    spans: Table
    bed_sine: float
    bed_cosine: float
    held_turns: Floats
    moved: float
    """1 if a change of angle since the last sample is sliding, else 0."""


@inlined
def _end_of_span(layout: LinkLayout, spans: Table, index: int, links: int) -> int:
    return links if index == len(spans) - 1 else links_before(layout, spans[index]["end"], links)


@inlined
def _count_reversals(
    law: FatigueLaw, state: SegmentState, work: Workspace, first: int, end: int, generating: bool
) -> None:
    """Count the reversals in a range of links, and add the damage of the cycles that they close."""
    counter = state.counter
    volumes = state.joints.volume
    is_full = first_lanes(0)
    for start in range(first - first % WIDTH, end, WIDTH):
        reverses = rainflow.reversing_lanes(counter, start, first_lanes(end - start), work.reversals)
        if not bits(reverses):
            continue
        reversals = load(work.reversals, start, reverses)
        depths = load(counter.depth, start, reverses)
        waiting = reverses
        while bits(waiting):
            ranges, closed, kept = rainflow.settle_lanes(counter, start, reversals, waiting, depths)
            depths = where(closed, depths - 2, where(kept, depths + 1, depths))
            waiting = waiting & ~kept
            if bits(closed):
                add_damage_lanes(law, state.damage, volumes, start, closed, ranges, 1.0, int(generating))
        store(counter.depth, start, depths, reverses)
        is_full |= depths == len(counter.residue)
    if bits(is_full):
        add_damage(law, state.damage, work.cycles[: rainflow.make_room(counter, work.cycles, 0)], volumes, generating)


@inlined
def _wear_lanes(law: WearLaw, joints: Joints, first: int, mask: Mask, angles: Lanes, both: Lanes, slip: float) -> None:
    slid = slip * abs(angles - load(joints.angle, first, mask))
    store(joints.angle, first, angles, mask)
    wear_slightly(law, joints, first, mask, slid, both)


@inlined
def _advance_span(
    laws: Laws,
    state: SegmentState,
    earlier: Floats,
    span: Row,
    links: tuple[int, int],
    worn: tuple[int, int],
    moved: float,
) -> bool:
    """Give the counter the tensions of a range of links in one span, and wear a range of the joints between them.

    Returns whether any link may have reversed.
    """
    (first, end) = links
    forces = span_forces(laws.layout, span)
    slip = moved * laws.wear.sliding_per_radian
    numbers = numbers_from(first)
    above = spread(0.0)
    in_doubt = first_lanes(0)
    while first < end:
        # Nearly all links pass through this inner loop, which is the rest of the outer with nothing left to decide.
        if forces.is_catenary and worn[0] <= first:
            tangents = tangents_at(forces, numbers)
            while first + WIDTH <= worn[1]:
                tensions = catenary_tensions(forces, numbers)
                angles = small_arctangent(tangents)
                every = first_lanes(WIDTH)
                numbers += WIDTH
                tangents = tangents_at(forces, numbers)  # A turn ahead, so that nothing waits for the division.
                in_doubt |= rainflow.take_lanes(state.counter, first, every, tensions, earlier)
                _wear_lanes(laws.wear, state.joints, first, every, angles, shifted(above, tensions, 1) + tensions, slip)
                first += WIDTH
                above = tensions
        tensions = tensions_at(forces, numbers)
        mask = first_lanes(worn[1] - first) & ~first_lanes(worn[0] - first)
        in_doubt |= rainflow.take_lanes(state.counter, first, first_lanes(end - first), tensions, earlier)
        if first < worn[1]:
            angles = small_arctangent(tangents_at(forces, numbers))
            _wear_lanes(laws.wear, state.joints, first, mask, angles, shifted(above, tensions, 1) + tensions, slip)
        first += WIDTH
        numbers = numbers + WIDTH
        above = tensions
    return bits(in_doubt) != 0


@inlined
def _wear_singly(laws: Laws, joints: Joints, now: Instant, first: int, end: int, first_span: int) -> None:
    """Wear any joints from `first_span` on: at the segment's ends, held by the hull, between spans, or sharply bent."""
    layout = laws.layout
    spans = now.spans[first_span:]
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
def _advance_spans(laws: Laws, state: SegmentState, earlier: Floats, now: Instant, count: int) -> tuple[int, int]:
    """Give the counter every link's tension, and wear the first `count` joints.

    Returns the range of links that may have reversed.
    """
    links = len(state.counter.last)
    first = 0
    done = 0
    first_span = 0
    first_in_doubt = links
    end_of_doubt = 0
    for index in range(len(now.spans)):
        span = now.spans[index]
        end = max(first, _end_of_span(laws.layout, now.spans, index, links))
        worn = max(first + 1, len(now.held_turns)), min(end, count)
        if worn[0] < worn[1] and _is_gentle(span, laws.layout.pitch):
            _wear_singly(laws, state.joints, now, done, worn[0], first_span)
            done = worn[1]
            first_span = index
        else:
            worn = end, first
        if _advance_span(laws, state, earlier, span, (first, end), worn, now.moved):
            first_in_doubt = min(first_in_doubt, first)
            end_of_doubt = end
        first = end
    _wear_singly(laws, state.joints, now, done, count, first_span)
    return first_in_doubt, end_of_doubt


@inlined
def _greatest(values: Floats, at_least: float) -> float:
    for value in values:
        at_least = max(at_least, value)
    return at_least


@compiled
def advance_links(
    laws: Laws,
    state: SegmentState,
    work: Workspace,
    profile: Profile,
    departures: Departures,
    conditions: SampleFlags,
    sliding: Floats,
    worst: Table,
) -> None:
    """Add wear and damage to every link at every sample that has a shape.

    At watched samples, `sliding[sample]` is raised to the most that any joint has slid: in its first column
    for joints that the hull holds, in its second for the others. `worst` gets a row as each minute ends.
    """
    joints = state.joints
    tensions = state.counter.last
    held = departures.turns.shape[1]
    bent_before = len(joints.angle)
    readings = 0
    for index in range(len(profile.samples)):
        if conditions.ends_minute[index]:
            read_worst_links(laws.fatigue, state, held, work, worst[readings])
            readings += 1
        sample = profile.samples[index]
        if sample["span_count"] > 0:
            spans = profile.spans[index, : sample["span_count"]]
            # Joints that lie straight on the bed, now and at the last sample, have nothing to add.
            bent = max(links_before(laws.layout, sample["uniform_from"], len(tensions)) + 1, held)
            moved = 1.0 if conditions.continues[index] else 0.0
            now = Instant(spans, profile.bed_sine, profile.bed_cosine, departures.turns[index], moved)
            first, end = _advance_spans(laws, state, work.reversals, now, max(bent, bent_before))
            bent_before = bent

            if first < end:
                _count_reversals(laws.fatigue, state, work, first, end, conditions.generating[index])

            if len(state.faces.damage):
                moments, leaves_at = departures.moments[index], departures.leaves_at[index]
                counter, damage = state.face_counter, state.faces.damage
                count_hot_spots(
                    laws.bending, counter, damage, tensions, moments, leaves_at, work.reversals, work.cycles
                )

        if conditions.watched[index]:
            sliding[index, 0] = _greatest(joints.sliding[:held], sliding[index, 0])
            sliding[index, 1] = _greatest(joints.sliding[held:], sliding[index, 1])
