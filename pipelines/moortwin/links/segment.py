"""The links of one segment of chain: their state, and what can be read from it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moortwin.arrays import Floats, Integers, Table, aligned_copy
from moortwin.lines.profile import Profile
from moortwin.links import fatigue, rainflow
from moortwin.links.bending import bending_law
from moortwin.links.fairlead import Departures
from moortwin.links.gauge import GAUGE
from moortwin.links.kernel import Conditions, Faces, Laws, Ledger, Workspace, advance_links
from moortwin.links.layout import segment_layout
from moortwin.links.wear import Joints, new_joints, scar_depth, wear_law
from moortwin.site.line_types import Chain
from moortwin.site.model import Line, Site
from moortwin.stateful import State, under_prefix, with_prefix

_LINKS_PAST_LIFT = 3
"""The ledger runs on past the last lifted link: by one that shares a joint with it, one that stands for the rest,
and one against rounding."""


@dataclass(frozen=True)
class LinkResults:
    """One value for each link, the residue counted as half cycles. The names are those of links.csv."""

    link: Integers
    arc_m: Floats
    tension_max_n: Floats
    sliding_m: Floats
    wear_volume_mm3: Floats
    wear_depth_mm: Floats
    scf: Floats
    damage: Floats
    damage_tn: Floats
    damage_nominal: Floats
    damage_with_bending: Floats
    """NaN for links that the estimate does not cover."""
    diameter_mm: Floats
    scf_table_depth_mm: Floats
    histogram: Floats
    """[generating or not, bin, COUNT or CUBES, link], on `fatigue.RANGE_EDGES`."""
    damage_by_range: Floats
    """[bin, link], at the present SCF."""


class ChainSegment:
    """Segment `index` of a line, whose top `held_joints` joints are held by the hull.

    Links that have always lain straight on a smooth, level bed have all had the same tension and no sliding.
    The ledger therefore ends with one such link, which stands exactly for all after it, and it grows by
    copying that link when the line lifts further.
    """

    def __init__(self, site: Site, line: Line, index: int, chain: Chain, held_joints: int) -> None:
        self._chain, self._fatigue = chain, site.fatigue
        self._count = chain.link_count(line.segments[index].length)
        layout = segment_layout(site, line, index, chain)
        self._arcs = layout.first_middle + layout.pitch * np.arange(self._count)
        self._first_free_joint = max(held_joints, 1)
        self._first_link = 1 + site.link_count(line, index)
        law = fatigue.fatigue_law(site.fatigue, chain)
        bending = bending_law(site.bending, chain, site.fatigue.scf_table[0][1])
        self._laws = Laws(layout, wear_law(site.wear, chain.diameter_mm), law, bending)

        bent = min(held_joints - 1 + site.bending.links, self._count) if site.bending.enabled and held_joints else 0
        links = min(max(held_joints, bent) + 1, self._count)
        self._use(
            Ledger(
                new_joints(links + 1),
                rainflow.new_counter(links),
                fatigue.new_damage(links),
                Faces(np.zeros(1), np.zeros(2 * bent)),
                rainflow.new_counter(2 * bent),
            )
        )

    def advance(self, profile: Profile, departures: Departures, conditions: Conditions, sliding: Floats) -> Table:
        """Take a block of samples, and return the `GAUGE` at each gauged one; see `advance_links`."""
        lifted_to = np.fmax.reduce(profile.samples["uniform_from"], initial=0.0)
        needed = min(int(np.searchsorted(self._arcs, lifted_to)) + _LINKS_PAST_LIFT, self._count)
        if needed > len(self._ledger.counter.last):
            self._use(_widened(self._ledger, needed))
        gauges = np.empty(np.count_nonzero(conditions.gauged), GAUGE)
        # Room for cycles is as large as the ledger and hardly used. Kept, it would double a farm's memory.
        counter, face_counter = self._ledger.counter, self._ledger.face_counter
        work = Workspace(*self._rows, rainflow.cycle_buffer(max(counter, face_counter, key=lambda one: len(one.last))))
        advance_links(self._laws, self._ledger, work, profile, departures, conditions, sliding, gauges)
        return gauges

    def results(self, generating: bool) -> LinkResults:
        """The links as they stand; open cycles are booked as `generating` or not. Changes nothing."""
        joints, counter, damage, faces, face_counter = _widened(self._ledger, self._count)
        law, diameter = self._laws.fatigue, self._chain.diameter_mm
        fatigue.charge(law, damage, rainflow.pending_cycles(counter), joints.volume, generating)
        face_damage = faces.damage.copy()
        fatigue.charge_faces(law, face_damage, rainflow.pending_cycles(face_counter), joints.volume)
        with_bending = np.full(self._count, np.nan)
        with_bending[: len(face_damage) // 2] = face_damage.reshape(-1, 2).max(axis=1)

        worse_end = np.arange(self._count) + (joints.volume[1:] > joints.volume[:-1])
        depth = scar_depth(joints.volume[worse_end], diameter)
        return LinkResults(
            link=self._first_link + np.arange(self._count),
            arc_m=self._arcs.copy(),
            tension_max_n=np.nan_to_num(rainflow.peaks(counter)),
            sliding_m=joints.sliding[worse_end],
            wear_volume_mm3=joints.volume[worse_end],
            wear_depth_mm=depth,
            scf=fatigue.stress_concentration(self._fatigue, self._chain, depth),
            damage=damage.sums[fatigue.HOT_SPOT],
            damage_tn=damage.sums[fatigue.TENSION],
            damage_nominal=damage.sums[fatigue.NOMINAL],
            damage_with_bending=with_bending,
            diameter_mm=np.full(self._count, diameter),
            scf_table_depth_mm=fatigue.scf_table_depth(self._fatigue, self._chain, depth),
            histogram=damage.histogram,
            damage_by_range=fatigue.damage_by_range(law, damage.histogram.sum(axis=0), joints.volume),
        )

    def state(self) -> State:
        """The ledger."""
        state: State = {}
        for name, part in self._ledger._asdict().items():
            state |= with_prefix(name, {field: array.copy() for field, array in part._asdict().items()})
        return state

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        parts = {
            name: type(part)(**{field: array.copy() for field, array in under_prefix(name, state).items()})
            for name, part in self._ledger._asdict().items()
        }
        self._use(Ledger(**parts))

    def _use(self, ledger: Ledger) -> None:
        """Adopt a ledger. The vectorised loops start at link 0, and at the first joint that is not held."""
        counter, faces = ledger.counter, len(ledger.faces.damage)
        links = len(counter.last)
        self._ledger = ledger._replace(
            joints=Joints._make(aligned_copy(array, self._first_free_joint) for array in ledger.joints),
            counter=counter._replace(last=aligned_copy(counter.last, 0), direction=aligned_copy(counter.direction, 0)),
        )
        self._rows = (
            aligned_copy(np.zeros(links + 1), self._first_free_joint),
            aligned_copy(np.zeros(max(links, faces)), 0),
            np.zeros(faces),
        )


def _widened(ledger: Ledger, links: int) -> Ledger:
    """A ledger of `links` links, with its own arrays for them; the new links are copies of the last."""
    extra = links - len(ledger.counter.last)

    def widen(array: NDArray[Any]) -> NDArray[Any]:
        return np.concatenate([array, np.repeat(array[..., -1:], extra, axis=-1)], axis=-1)

    return ledger._replace(
        joints=Joints._make(map(widen, ledger.joints)),
        counter=rainflow.Counter._make(map(widen, ledger.counter)),
        damage=fatigue.Damage._make(map(widen, ledger.damage)),
    )
