"""The links of one segment of chain: their state, and what can be read from it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from moortwin._numba.simd import WIDTH
from moortwin._util.arrays import Floats, Table, aligned_copy
from moortwin._util.stateful import State, arrays_of, from_arrays, under_prefix, with_prefix
from moortwin.lines.profile import Profile
from moortwin.links import fatigue, history, rainflow
from moortwin.links.bending import add_spot_damage, bent_links, hot_spots_of
from moortwin.links.fairlead import Departures
from moortwin.links.history import LoadHistory, Past
from moortwin.links.kernel import Laws, SampleFlags, advance_links
from moortwin.links.layout import links_lifted, segment_layout
from moortwin.links.results import LinkResults, link_results, readings_of_worst
from moortwin.links.segment_state import Faces, SegmentState, Workspace
from moortwin.links.usage import Usage, usage_of
from moortwin.links.wear import wear_law
from moortwin.links.worst_links import WORST_LINKS
from moortwin.motion.records import YEAR_S
from moortwin.site.line_types import Chain
from moortwin.site.model import Line, Site

_LINKS_PAST_LIFT = 3
"""The state runs on past the last lifted link: by one that shares a joint with it, one that stands for the rest,
and one against rounding."""


class Handover(NamedTuple):
    """What maintenance leaves a segment with."""

    past: Past
    loads: LoadHistory
    years: float
    """When, since the mooring was installed."""
    assessed_s: Floats
    """The line's time assessed until then, by `Operating`."""


class Moment(NamedTuple):
    """Where a line has got to."""

    years: float
    assessed_s: Floats
    is_generating: bool
    """Open cycles are booked by this."""
    upgraded_at_s: float = 0.0
    """How much of that time an earlier release assessed, which did not count all that this one does."""


class TopBending(NamedTuple):
    """The links that the bending estimate covers, from the top down."""

    damage: Floats
    """As counted so far."""
    earlier: Floats
    """That of the years before `since`, recorded or not."""
    yearly: Floats
    since: float
    seconds: float
    """That the yearly rate rests on."""


class ChainSegment:
    """Segment `index` of a line, whose top `held_joints` joints are held by the hull.

    Links that have always lain straight on a smooth, level bed have all had the same tension and no sliding.
    The state therefore ends with one such link, which stands exactly for all after it, and it grows by
    copying that link when the line lifts further.
    """

    def __init__(
        self,
        site: Site,
        line: Line,
        index: int,
        chain: Chain,
        held_joints: int,
        handover: Handover | None = None,
        *,
        pretension: float = 0.0,
    ) -> None:
        self._site = site
        self._chain = chain
        self._handover = handover
        self._count = chain.link_count(line.segments[index].length)
        layout = segment_layout(site, line, index, chain)
        self._arcs = layout.first_middle + layout.pitch * np.arange(self._count)
        self._held_joints = held_joints
        self._first_link = 1 + site.link_count(line, index)
        law = fatigue.fatigue_law(site.fatigue, chain)
        bending = hot_spots_of(site.bending, site.line_type(line.segments[index].type), pretension)
        self._laws = Laws(layout, wear_law(site.wear, chain.diameter_mm), law, bending)
        bent = bent_links(site.bending, held_joints, self._count)
        links = min(max(held_joints, bent) + 1, self._count)
        self._use(history.opening_state(self._start(links).past, site.wear, links, bent))

    def advance(
        self, profile: Profile, departures: Departures, conditions: SampleFlags, sliding: Floats
    ) -> tuple[Table, Floats]:
        """Take a block; see `advance_links`. Gives each minute's `LINK_READING`, and the first link's damage then."""
        needed = links_lifted(self._laws.layout, profile.samples, self._count) + _LINKS_PAST_LIFT
        needed = min(needed + -needed % WIDTH, self._count)
        if needed > len(self._state.counter.last):
            self._use(_widened(self._state, needed))
        worst = np.empty(np.count_nonzero(conditions.ends_minute), WORST_LINKS)
        advance_links(self._laws, self._state, self._work, profile, departures, conditions, sliding, worst)
        return readings_of_worst(self._site.fatigue, self._chain, self._first_link, worst), worst["top_damage"]

    def seconds_behind_rates(self, assessed_s: Floats) -> Floats:
        """The least time that any link's rates rest on, once the line has been assessed for so long."""
        start = self._start(1)
        return np.asarray(start.loads.seconds.sum(axis=0).min() + (assessed_s - start.assessed_s.sum()))

    def results(self, now: Moment, *, with_usage: bool = True) -> tuple[LinkResults, Usage | None]:
        """The links as they stand, and if asked how they are used. Changes nothing."""
        start, closed = self._start(self._count), self._closed(self._count, now)
        past = history.past_with(start.past, closed)
        if not self._site.bending.enabled:
            past.with_bending[:] = np.nan
        results = link_results(self._site.fatigue, self._chain, self._laws.fatigue, past, self._first_link, self._arcs)
        return results, self._usage(start, closed, now) if with_usage else None

    def brief_usage(self, now: Moment) -> Usage:
        """The usage, without the links at the end that are the same as the one before. Changes nothing."""
        links = self._count if self._handover else len(self._state.counter.last)
        return self._usage(self._start(links), self._closed(links, now), now)

    def top_bending(self, now: Moment) -> TopBending:
        """Changes nothing."""
        faces = self._closed_faces()
        bent = len(faces.inherited)
        start = self._start(bent)
        seconds = float(now.assessed_s.sum() - max(start.assessed_s.sum(), now.upgraded_at_s))
        counted = history.worst_spots(faces)
        yearly = counted * YEAR_S / (seconds or np.nan)
        # Years that have no rate of their own are counted at the present one. So are all under an earlier release.
        is_from_before = 0 < now.upgraded_at_s >= start.assessed_s.sum()
        unrated = start.past.age if is_from_before else start.past.owed
        earlier = start.past.whole_bending[:bent] + unrated[:bent] * yearly
        before = history.bending_base(start.past, bent)[:bent] + faces.inherited
        return TopBending(before + counted, earlier, yearly, start.years, seconds)

    def hand_over(self, now: Moment) -> Handover:
        """All that a segment needs to go on from here. Changes nothing."""
        start, closed = self._start(self._count), self._closed(self._count, now)
        counted, loads = history.past_with(start.past, closed), self._loads(start, closed, now)
        years = max(now.years - start.years, 0.0)
        past = history.aged(start.past, counted, loads, years, self._site.wear, self._held_joints)
        bending = self.top_bending(now)
        whole_bending = past.whole_bending.copy()
        if bending.seconds >= history.SHORTEST_FOR_OUTLOOK_S:
            whole_bending[: len(bending.yearly)] = bending.earlier + years * bending.yearly
        else:
            whole_bending[: len(bending.yearly)] += history.worst_spots(closed.faces)
        past = past._replace(whole_bending=whole_bending)
        return Handover(past, loads, now.years, now.assessed_s)

    def state(self) -> State:
        """The arrays, and any handover."""
        state: State = {}
        for name, part in self._state._asdict().items():
            state |= with_prefix(name, arrays_of(part))
        if handover := self._handover:
            state |= with_prefix("past", arrays_of(handover.past)) | with_prefix("duty", arrays_of(handover.loads))
            state["handed_over"] = np.append(handover.years, handover.assessed_s)
        return state

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        parts = (from_arrays(type(part), under_prefix(name, state)) for name, part in self._state._asdict().items())
        if (clock := state.get("handed_over")) is not None:
            past = from_arrays(Past, under_prefix("past", state))
            loads = from_arrays(LoadHistory, under_prefix("duty", state))
            self._handover = Handover(past, loads, float(clock[0]), clock[1:].copy())
        self._use(SegmentState._make(parts))

    def _start(self, links: int) -> Handover:
        """Without maintenance, that of the first `links` links of new chain."""
        if self._handover:
            return self._handover
        return Handover(history.new_past(self._first_link, links), history.new_load_history(links), 0.0, np.zeros(3))

    def _closed(self, links: int, now: Moment) -> SegmentState:
        """A copy of the state with its residue counted as half cycles."""
        state = _widened(self._state, links)
        law = self._laws.fatigue
        volumes = state.joints.volume
        fatigue.add_damage(law, state.damage, rainflow.pending_cycles(state.counter), volumes, now.is_generating)
        return state._replace(faces=self._closed_faces())

    def _closed_faces(self) -> Faces:
        faces = self._state.faces._replace(damage=self._state.faces.damage.copy())
        add_spot_damage(faces.damage, rainflow.pending_cycles(self._state.face_counter))
        return faces

    def _loads(self, start: Handover, closed: SegmentState, now: Moment) -> LoadHistory:
        return history.load_history_with(
            start.loads, start.past, closed, now.assessed_s - start.assessed_s, self._site.wear
        )

    def _usage(self, start: Handover, closed: SegmentState, now: Moment) -> Usage:
        usage = usage_of(start.past, self._loads(start, closed, now), self._site.wear, self._held_joints)
        links = usage.links
        places = np.arange(len(usage.links))
        links["link"] = self._first_link + places
        links["arc_m"] = self._arcs[places]
        links["is_held"] = places < self._held_joints
        links["since"] = start.years
        links["now"] = now.years
        links["held_ends"] = history.held_ends(places, self._held_joints).T
        links["diameter_mm"], links["corrosion_mm"] = self._chain.diameter_mm, self._chain.corrosion_mm
        return usage

    def _use(self, state: SegmentState) -> None:
        """Adopt a copy of a state, in which the kernel's rows start on cache lines."""
        self._state = _with_each_row(aligned_copy, state)
        links, faces = len(state.counter.last), len(state.faces.damage)
        cycles = np.empty(max(links, rainflow.MOST_CYCLES + faces), rainflow.CYCLE)
        reversals = aligned_copy(np.zeros(max(links, faces)))
        base = history.bending_base(self._start(links).past, len(state.faces.inherited))
        watched = links if self._site.bending.enabled else 0
        self._work = Workspace(reversals, cycles, np.empty((2, links)), base[:watched])


def _widened(state: SegmentState, links: int) -> SegmentState:
    """A state of `links` links, with its own arrays for them; the new links are copies of the last."""
    extra = links - len(state.counter.last)

    def widen(array: Table) -> Table:
        return np.concatenate([array, np.repeat(array[..., -1:], extra, axis=-1)], axis=-1)

    return _with_each_row(widen, state)


def _with_each_row(change: Callable[[Table], Table], state: SegmentState) -> SegmentState:
    """With a change made to every array that has a value for each link or joint."""
    rows = {name: getattr(state, name) for name in ("joints", "counter", "damage")}
    return state._replace(**{name: part._make(map(change, part)) for name, part in rows.items()})
