"""The hot loop: one segment of chain through a block of samples.

Time is the outer loop and links the inner one, so that each pass over the links vectorises and stays in the
processor's first cache. Joint j lies between stations j and j + 1, and link i is station i + 1; the first and
last stations are the segment's neighbours.
"""

from typing import NamedTuple

from moortwin.arrays import Flags, Floats, Table
from moortwin.compiled import compiled, inlined
from moortwin.lines.profile import Profile
from moortwin.links import rainflow
from moortwin.links.bending import BendingLaw, face_tensions
from moortwin.links.fairlead import FREE, Departures
from moortwin.links.fatigue import Damage, FatigueLaw, charge, charge_faces
from moortwin.links.stations import Stations, fill_stations, joint_angles, stations_before
from moortwin.links.wear import Joints, WearLaw, wear_joints


class Laws(NamedTuple):
    """How one type of chain wears and tires."""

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


class Workspace(NamedTuple):
    """Arrays that carry nothing from one sample to the next."""

    stations: Stations
    ends_at_anchor: bool
    turns: Floats
    reversals: Floats
    face_tensions: Floats
    cycles: Table


@inlined
def _turn_joints(angles: Floats, turns: Floats, continues: bool) -> None:
    """`turns` comes in as the new angles and goes out as the size of their change."""
    for joint in range(len(turns)):
        angle = turns[joint]
        turns[joint] = abs(angle - angles[joint]) if continues else 0.0
        angles[joint] = angle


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
) -> None:
    """Wear and charge every link at every sample that has a shape.

    At watched samples, `sliding[sample]` is raised to the most that any joint has slid: in its first column
    for joints that the hull holds, in its second for the others.
    """
    stations, joints, held = work.stations, ledger.joints, departures.turns.shape[1]
    link_tensions, bent_before = stations.tension[1:-1], len(work.turns)
    for index in range(len(profile.samples)):
        sample = profile.samples[index]
        if sample["span_count"] > 0:
            fill_stations(stations, profile.spans[index, : sample["span_count"]], profile.bed_sine, profile.bed_cosine)
            if work.ends_at_anchor:
                stations.run[-1], stations.drop[-1] = profile.bed_cosine, profile.bed_sine

            # Joints that lie straight on the bed, now and at the last sample, have nothing to add.
            bent = min(max(stations_before(stations.arc, sample["uniform_from"]), held), len(work.turns))
            turns, bent_before = work.turns[: max(bent, bent_before)], bent
            joint_angles(stations, turns)
            _turn_joints(joints.angle, turns, conditions.continues[index])
            for joint in range(held):
                if departures.turns[index, joint] != FREE:
                    turns[joint] = departures.turns[index, joint]
            wear_joints(laws.wear, joints, turns, stations.tension)

            found = rainflow.step(ledger.counter, link_tensions, work.reversals, work.cycles)
            if found:
                charge(laws.fatigue, ledger.damage, work.cycles[:found], joints.volume, conditions.generating[index])

            if len(work.face_tensions):
                sideways, leaves_at = departures.sideways[index], departures.leaves_at[index]
                face_tensions(laws.bending, ledger.faces.moment, sideways, leaves_at, link_tensions, work.face_tensions)
                found = rainflow.step(ledger.face_counter, work.face_tensions, work.reversals, work.cycles)
                charge_faces(laws.fatigue, ledger.faces.damage, work.cycles[:found], joints.volume)

        if conditions.watched[index]:
            sliding[index, 0] = _greatest(joints.sliding[:held], sliding[index, 0])
            sliding[index, 1] = _greatest(joints.sliding[held:], sliding[index, 1])
