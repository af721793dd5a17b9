"""What chain has been through, kept so that links can be moved and replaced.

Wear and damage belong to the physical link, and go where it goes. The rates at which they grow belong to its place on
the line. The last axis of every array here is the link, and where there is an axis of two before it, that is its upper
and its lower end.
"""

from typing import NamedTuple, TypeVar

import numpy as np

from moortwin._util.arrays import Flags, Floats, Integers
from moortwin.links import rainflow
from moortwin.links.bending import SPOTS_PER_LINK
from moortwin.links.fatigue import HOT_SPOT, RANGE_EDGES, new_damage
from moortwin.links.segment_state import Faces, SegmentState
from moortwin.links.wear import Joints, volume_per_newton
from moortwin.motion.records import YEAR_S
from moortwin.site.settings import Wear

SHORTEST_FOR_OUTLOOK_S = 1800.0
"""A shorter record does not hold even one sea state's slow drift, so no rate is drawn from it."""
_HISTOGRAM = (len(RANGE_EDGES), 2)


class Past(NamedTuple):
    """Links as they were at the last maintenance that touched them."""

    serial: Integers
    """Stays with the link: its number when the mooring was laid, or the next free one when it was added."""
    age: Floats
    """Years in service."""
    sliding: Floats
    volume: Floats
    sums: Floats
    """As `Damage.sums`; so too `histogram`."""
    histogram: Floats
    with_bending: Floats
    """NaN if the estimate has never covered the link."""
    tension_max: Floats
    whole_sliding: Floats
    """This and the next two also have the time that was not recorded, at the recorded rate."""
    whole_volume: Floats
    whole_histogram: Floats
    held_volume: Floats
    """The part of `whole_volume` that was lost where the hull held the joint."""
    owed: Floats
    """Years that are in no total, for want of a record to draw a rate from."""
    owed_place: Floats
    """Where the link spent most of them, from 0 at the segment's top."""
    whole_bending: Floats = np.zeros(0)
    """The damage in bending, with the time that was not recorded but for what is `owed`."""


class LoadHistory(NamedTuple):
    """What the places along a segment have done to whichever links were in them."""

    sliding: Floats
    work: Floats
    """Tension times sliding, N m."""
    damage: Floats
    histogram: Floats
    seconds: Floats
    """The time that this took, [`Operating`, link]."""

    @property
    def tension(self) -> Floats:
        """The mean while sliding, N."""
        return np.asarray(self.work / np.where(self.sliding > 0, self.sliding, np.inf))


Links = TypeVar("Links", Past, LoadHistory)


def new_past(first_serial: int, count: int) -> Past:
    """New chain."""
    shapes = (), (2,), (2,), (3,), (2, *_HISTOGRAM), (), (), (2,), (2,), _HISTOGRAM, (2,), (), (), ()
    past = Past(first_serial + np.arange(count), *(np.zeros((*shape, count)) for shape in shapes))
    past.with_bending[:] = np.nan
    return past


def new_load_history(count: int) -> LoadHistory:
    """Places of which nothing is known."""
    return LoadHistory(*(np.zeros((*shape, count)) for shape in ((2,), (2,), (), (2, *_HISTOGRAM), (3,))))


def part_of(links: Links, part: slice) -> Links:
    """Some of the links."""
    return type(links)._make(np.ascontiguousarray(array[..., part]) for array in links)


def joined(*parts: Links) -> Links:
    """Runs of links, end to end."""
    return type(parts[0])._make(np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True))


def at_ends(joints: Floats) -> Floats:
    """[end, link], from a value for each joint."""
    return np.stack([joints[:-1], joints[1:]])


def at_joints(ends: Floats) -> Floats:
    """The inverse of `at_ends`. Where new chain meets old, the joint is as worn as the old."""
    return np.asarray(np.maximum(np.append(ends[0], 0.0), np.append(0.0, ends[1])))


def opening_state(past: Past, wear: Wear, least_links: int, bent_links: int) -> SegmentState:
    """The state that goes on from a past. It stops where the links after it are all like its last."""
    sliding, volume = at_joints(past.sliding), at_joints(past.volume)
    differs = (past.sums != past.sums[:, -1:]).any(axis=0) | (past.sliding > 0).any(axis=0)
    links = min(max(least_links, int(np.flatnonzero(differs).max(initial=-2)) + 3), len(past.serial))
    sliding = sliding[: links + 1]
    volume = volume[: links + 1]
    return SegmentState(
        Joints(np.zeros(links + 1), sliding, volume, np.exp(-sliding / wear.running_in_length)),
        rainflow.new_counter(links),
        new_damage(links)._replace(sums=past.sums[:, :links].copy()),
        Faces(np.zeros(bent_links), np.zeros(SPOTS_PER_LINK * bent_links)),
        rainflow.new_counter(SPOTS_PER_LINK * bent_links),
    )


def bending_base(past: Past, bent_links: int) -> Floats:
    """What each link's damage with bending has beyond that which is now being counted; NaN if it was never covered.

    The first `bent_links` count it afresh on their faces. Those that were moved out of the bend count plain damage.
    """
    base = past.with_bending - past.sums[HOT_SPOT]
    base[:bent_links] = np.where(np.isnan(base), past.sums[HOT_SPOT], past.with_bending)[:bent_links]
    return np.asarray(base[: np.flatnonzero(~np.isnan(base)).max(initial=-1) + 1])


def worst_spots(faces: Faces) -> Floats:
    """The damage of each link's worst hot spot in bending."""
    return np.asarray(faces.damage.reshape(-1, SPOTS_PER_LINK).max(axis=1))


def past_with(past: Past, closed: SegmentState) -> Past:
    """The counted totals, given the state since `past` with its residue counted as half cycles."""
    added = closed.damage.sums[HOT_SPOT] - past.sums[HOT_SPOT]
    bent = len(closed.faces.inherited)
    added[:bent] = closed.faces.inherited + worst_spots(closed.faces)
    was_covered = ~np.isnan(past.with_bending)
    with_bending = np.where(was_covered, past.with_bending, past.sums[HOT_SPOT]) + added
    return past._replace(
        sliding=at_ends(closed.joints.sliding),
        volume=at_ends(closed.joints.volume),
        sums=closed.damage.sums,
        histogram=past.histogram + closed.damage.histogram,
        with_bending=np.where(was_covered | (np.arange(len(added)) < bent), with_bending, np.nan),
        tension_max=np.fmax(past.tension_max, rainflow.peaks(closed.counter)),
    )


def load_history_with(loads: LoadHistory, past: Past, closed: SegmentState, seconds: Floats, wear: Wear) -> LoadHistory:
    """The load history with that of the state since `past`, which took `seconds` in each state of `Operating`."""
    sliding = at_ends(closed.joints.sliding)
    per_newton = volume_per_newton(wear, sliding) - volume_per_newton(wear, past.sliding)
    tension = (at_ends(closed.joints.volume) - past.volume) / np.where(per_newton > 0, per_newton, np.inf)
    return LoadHistory(
        loads.sliding + (sliding - past.sliding),
        loads.work + tension * (sliding - past.sliding),
        loads.damage + (closed.damage.sums[HOT_SPOT] - past.sums[HOT_SPOT]),
        loads.histogram + closed.damage.histogram,
        loads.seconds + seconds[:, None],
    )


def _grown(past: Past, sliding: Floats, worn: Floats, cycles: Floats, is_held: Flags) -> Past:
    return past._replace(
        whole_sliding=past.whole_sliding + sliding,
        whole_volume=past.whole_volume + worn,
        whole_histogram=past.whole_histogram + cycles,
        held_volume=past.held_volume + worn * is_held,
    )


def _worked(past: Past, loads: LoadHistory, places: Integers, years: Floats, wear: Wear, held_joints: int) -> Past:
    """Each link after some years more in one of the history's places."""
    repeats = years * YEAR_S / loads.seconds.sum(axis=0)[places]
    sliding = repeats * loads.sliding[:, places]
    per_newton = volume_per_newton(wear, past.whole_sliding + sliding) - volume_per_newton(wear, past.whole_sliding)
    cycles = repeats * loads.histogram.sum(axis=0).take(places, axis=-1)
    return _grown(past, sliding, loads.tension[:, places] * per_newton, cycles, held_ends(places, held_joints))


def held_ends(places: Integers, held_joints: int) -> Flags:
    """[end, link]: whether the hull holds it."""
    return np.stack([places, places + 1]) < held_joints


def settled(past: Past, loads: LoadHistory, wear: Wear, held_joints: int) -> Past:
    """With the years that had no record counted at the rate that their places have now, if any has been recorded."""
    if not (past.owed.any() and loads.seconds.any()):
        return past
    places = np.minimum(past.owed_place, len(past.owed) - 1).astype(np.int64)
    return linked(_worked(past, loads, places, past.owed, wear, held_joints)._replace(owed=np.zeros(len(places))))


def aged(past: Past, counted: Past, loads: LoadHistory, years: float, wear: Wear, held_joints: int) -> Past:
    """`counted`, which is `past` some years on, with the whole of those years counted at the rate of the load history.

    If that is too short to give a rate, they are left in `Past.owed`.
    """
    seconds = loads.seconds[:, 0].sum()
    places = np.arange(len(past.age))
    later = counted._replace(age=past.age + years)
    if seconds >= SHORTEST_FOR_OUTLOOK_S:
        return _worked(settled(later, loads, wear, held_joints), loads, places, np.array(years), wear, held_joints)
    gained = (
        counted.sliding - past.sliding,
        counted.volume - past.volume,
        (counted.histogram - past.histogram).sum(axis=0),
    )
    owed = max(years - seconds / YEAR_S, 0.0)
    later = later._replace(owed=past.owed + owed, owed_place=np.where(owed > past.owed, places, past.owed_place))
    return _grown(later, *gained, held_ends(places, held_joints))


def linked(*parts: Past) -> Past:
    """Runs of links made into one chain. The two ends at a joint wear alike, even if one lay in the stopper."""
    past = joined(*parts)
    names = ("sliding", "volume", "whole_sliding", "whole_volume", "held_volume")
    return past._replace(**{name: at_ends(at_joints(getattr(past, name))) for name in names})  # type: ignore[arg-type]
