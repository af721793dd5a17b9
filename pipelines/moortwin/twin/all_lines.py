"""Taking a block of samples through a floater's mooring, and then through the links of each line."""

import numpy as np

from moortwin._util.arrays import Floats, Integers, Table
from moortwin._util.stateful import State, Stateful, restore_parts, state_of
from moortwin.alerts.line_failure import PARTING
from moortwin.lines.profile import Profile
from moortwin.results.lifetimes import evidence_of, line_lifetimes
from moortwin.results.line import LineResults
from moortwin.results.snapshots import Snapshot, snapshot_of
from moortwin.site.inspection_places import place_measurements
from moortwin.site.model import Floater, Site
from moortwin.twin.block import SampleBlock
from moortwin.twin.line import LineTwin
from moortwin.twin.mooring import Mooring, ProfileReceiver
from moortwin.twin.threads import WhenFree, each_line


class AllLines:
    """The `Mooring`, and a `LineTwin` for each of its lines. These run side by side, but for their forecasts."""

    def __init__(self, site: Site, floater: Floater, threads: int) -> None:
        self.twins = [LineTwin(site, floater, line) for line in floater.lines]
        self._mooring = Mooring(site, floater, threads)
        self._site = site
        self._placements = place_measurements(site)
        self._partings = np.zeros(0, PARTING)
        self._threads = threads

    def expect(self, partings: Table) -> None:
        """Take `PARTING`s, which are known a little before the samples reach them."""
        self._partings = np.concatenate([self._partings, partings])

    def advance(self, block: SampleBlock, snapshots_due: dict[int, int], when_free: WhenFree) -> list[Snapshot]:
        """Fill in the lines' parts of a block. `snapshots_due` has the time of each, by the sample that follows it."""
        time = block.motion.time
        snapshots = []
        first = 0
        while first < len(time):
            if first in snapshots_due:
                snapshots.append(snapshot_of(snapshots_due[first], self.results(with_usage=False)))
            self._get_ready(time[first])
            stops = [at for at in snapshots_due if at > first]
            stops += self._renew_forecasts(first, first + np.flatnonzero(block.ends_minute[first:]))
            dates = [*self._partings["time"][:1], *(twin.next_work.time for twin in self.twins if twin.next_work)]
            stops += np.searchsorted(time, dates).tolist() if dates else []
            end = min(stops, default=len(time))
            self._advance_stretch(block.part(slice(first, end)), when_free if end == len(time) else None)
            first = end
        return snapshots

    def results(self, *, with_usage: bool) -> list[LineResults]:
        """Each line as it stands. Changes nothing."""
        twins = self.twins
        return each_line(len(twins), self._threads, lambda number: twins[number].results(with_usage=with_usage))

    def state(self) -> State:
        """All that the lines remember."""
        return state_of(self._parts()) | self._mooring.state() | {"partings": self._partings.copy()}

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`. The twins come first, since they know what maintenance has been done."""
        restore_parts(self._parts(), state)
        self._partings = state["partings"].copy()
        for number, twin in enumerate(self.twins):
            self._mooring.is_parted[number] = twin.is_parted
            if twin.line != self._mooring.lines[number]:
                self._mooring.replace_line(number, twin.line)
        self._mooring.restore(state)

    def _get_ready(self, time: int) -> None:
        """For a sample at a time in ns: part the lines and do the work that are due."""
        while len(self._partings) and self._partings["time"][0] <= time:
            since, number, is_parted = self._partings[0].tolist()
            self.twins[number].hold_parted(is_parted, since)
            self._partings = self._partings[1:]
        for number, twin in enumerate(self.twins):
            if twin.carry_out_work(time) or twin.is_parted != self._mooring.is_parted[number]:
                self._mooring.replace_line(number, twin.line)
                self._mooring.is_parted[number] = twin.is_parted

    def _renew_forecasts(self, first: int, minute_ends: Integers) -> list[int]:
        """Renew those that are due before sample `first`. Returns the later samples before which any is due."""
        if not len(minute_ends):
            return []
        if due := [number for number, twin in enumerate(self.twins) if first in minute_ends[twin.forecast.due(1)]]:
            self._renew(due)
        later = (minute_ends[twin.forecast.due(len(minute_ends))] for twin in self.twins)
        return [at for ends in later for at in ends.tolist() if at > first]

    def _renew(self, numbers: list[int]) -> None:
        """The forecasts of some lines. What was measured on one line bears on the others, so all are read."""
        twins = self.twins
        measured = {placement.identity.line for placement in self._placements}

        def read(number: int) -> LineResults:
            return twins[number].results() if twins[number].line.id in measured else twins[number].brief_results()

        def renew(number: int) -> None:
            if number in numbers:
                lifetimes = line_lifetimes(self._site, lines[number], evidence[number], first_only=True)
                twins[number].forecast.adopt(lifetimes.as_row())

        lines = each_line(len(twins), self._threads, read)
        evidence = evidence_of(self._site, lines, self._placements)
        each_line(len(twins), self._threads, renew)

    def _advance_stretch(self, block: SampleBlock, when_free: WhenFree) -> None:
        motion = block.motion

        def take(number: int, part: slice, fairlead: Floats, profile: Profile) -> None:
            self.twins[number].advance(block.part(part), number, fairlead, profile)

        receiver = ProfileReceiver(take, when_free)
        self._mooring.advance(motion.time, motion.pose, motion.follows_gap, rotation=block.rotation, receiver=receiver)

    def _parts(self) -> dict[str, Stateful]:
        return {f"line{number}": twin for number, twin in enumerate(self.twins)}
