"""The maintenance of one line: what it does to the links, and the record of those that it takes out."""

import numpy as np

from moortwin._util.arrays import Table
from moortwin._util.stateful import State, arrays_of, from_arrays, under_prefix, with_prefix
from moortwin.links import history
from moortwin.links.history import Past
from moortwin.links.results import LinkResults
from moortwin.links.segment import Handover
from moortwin.links.usage import USAGE
from moortwin.motion.records import NO_TIME
from moortwin.results.line import CompletedMaintenance
from moortwin.site.maintenance import Maintenance
from moortwin.site.model import Floater, Line, Site

REMOVED = np.dtype(
    [
        *((name, "i8") for name in ("event", "serial", "link")),  # the event counts from 0; the link is as it was then
        *((name, "f8") for name in ("arc_m", "tension_max_n", "sliding_m", "wear_volume_mm3", "wear_depth_mm", "scf")),
        *((name, "f8") for name in ("damage", "damage_tn", "damage_nominal", "damage_with_bending")),
        ("histogram", "f8", history.new_past(0, 0).histogram.shape[:-1]),
    ]
)


class Logbook:
    """Follows one line through its maintenance."""

    def __init__(self, site: Site, floater: Floater, line: Line) -> None:
        self._site = site
        self._events = site.maintenance_of(floater, line)
        self.stages = site.stages(floater, line)
        self._after_sample = np.zeros(0, np.int64)
        self._next_serial = 1 + site.link_count(line)
        self._stowed = history.new_past(0, 0)
        self._removed = np.zeros(0, REMOVED)
        self._usages: list[Table] = []

    @property
    def line(self) -> Line:
        """As it now is."""
        return self.stages[len(self._after_sample)]

    @property
    def next_event(self) -> Maintenance | None:
        """The first that has yet to take effect."""
        return next(iter(self._events[len(self._after_sample) :]), None)

    @property
    def moves_line(self) -> bool:
        """Whether the line will hang differently after the next event."""

        def make_up(line: Line) -> list[object]:
            types = self._site.line_types
            return [
                (self._site.material(part.type), types[part.type].diameter_mm, part.length) for part in line.segments
            ]

        return make_up(self.line) != make_up(self.stages[len(self._after_sample) + 1])

    def carry_out(
        self,
        segments: dict[int, Handover],
        links: LinkResults | None,
        usage: Table,
        last_sample: int | None,
        *,
        starts_afresh: bool = False,
    ) -> dict[int, Handover]:
        """Take the line's chain through the next event. Returns what each segment that it touches goes on from.

        The rates start afresh if the line then hangs differently, or if that is asked for.
        """
        event = self._events[len(self._after_sample)]
        before = self.line
        starts_afresh = starts_afresh or self.moves_line
        self._after_sample = np.append(self._after_sample, NO_TIME if last_sample is None else last_sample)
        self._usages.append(usage[: len(usage) * (last_sample is not None)])
        handovers = {}
        for index, old in segments.items():
            count = self._site.link_count(self.line, index + 1) - self._site.link_count(self.line, index)
            past = old.past
            gone = 0
            if event.replaces(index):
                past, gone = self._new(count), len(past.serial)
            elif index == 0:
                past, gone = self._paid(past, count), max(len(past.serial) - count, 0)
            if links and last_sample is not None:
                self._note_removed(links, self._site.link_count(before, index), gone)
            if starts_afresh or event.replaces(index):
                handovers[index] = old._replace(
                    past=past, loads=history.new_load_history(count) if starts_afresh else old.loads
                )
        if event.replaces(0):
            self._stowed = history.new_past(0, 0)
        return handovers

    def done(self) -> list[CompletedMaintenance]:
        """The events that have taken effect, in order."""
        rows = zip(self._events, self._after_sample.tolist(), self._usages, strict=False)
        return [
            CompletedMaintenance(
                event, None if time == NO_TIME else time, self._removed[self._removed["event"] == number], usage
            )
            for number, (event, time, usage) in enumerate(rows)
        ]

    def state(self) -> State:
        """Nothing until the first event."""
        if not len(self._after_sample):
            return {}
        own = {
            "after_sample": self._after_sample,
            "next_serial": np.array([self._next_serial]),
            "removed": self._removed,
        }
        usages = {f"usage{number}": usage for number, usage in enumerate(self._usages)}
        return own | usages | with_prefix("stowed", arrays_of(self._stowed))

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        if state:
            self._after_sample, self._removed = state["after_sample"], state["removed"]
            self._next_serial = int(state["next_serial"][0])
            self._stowed = from_arrays(Past, under_prefix("stowed", state))
            self._usages = [state[f"usage{number}"].astype(USAGE) for number in range(len(self._after_sample))]

    def _new(self, count: int) -> Past:
        self._next_serial += count
        return history.new_past(self._next_serial - count, count)

    def _paid(self, past: Past, count: int) -> Past:
        """The top segment with that many links. Those paid in wait on board, and are the first to be paid out."""
        if count == len(past.serial):
            return past
        lacking = max(count - len(past.serial) - len(self._stowed.serial), 0)
        chain = history.linked(self._new(lacking), self._stowed, past)
        if lacking:  # The first to come out has lain in the stopper all the while.
            chain.age[lacking - 1] = chain.age[lacking]
        self._stowed = history.part_of(chain, slice(-count))
        past = history.part_of(chain, slice(-count, None))
        self._removed = self._removed[~np.isin(self._removed["serial"], past.serial)]
        return past

    def _note_removed(self, links: LinkResults, first: int, count: int) -> None:
        removed = np.empty(count, REMOVED)
        removed["event"] = len(self._after_sample) - 1
        for name in (REMOVED.names or ())[1:]:
            removed[name] = np.moveaxis(getattr(links, name)[..., first : first + count], -1, 0)
        self._removed = np.concatenate([self._removed, removed])
