"""Taking a block of samples through a floater's mooring, and then through the links of each line."""

import numpy as np

from moortwin._util.arrays import Floats
from moortwin._util.stateful import State, Stateful, restore_parts, state_of
from moortwin.lines.profile import Profile
from moortwin.results.line import LineResults
from moortwin.results.snapshots import Snapshot, snapshot_of
from moortwin.site.model import Floater, Site
from moortwin.twin.block import SampleBlock
from moortwin.twin.line import LineTwin
from moortwin.twin.mooring import Mooring, ProfileReceiver
from moortwin.twin.threads import WhenFree, each_line


class AllLines:
    """The `Mooring`, and a `LineTwin` for each of its lines. These share nothing, so they run side by side."""

    def __init__(self, site: Site, floater: Floater, threads: int) -> None:
        self.twins = [LineTwin(site, floater, line) for line in floater.lines]
        self._mooring = Mooring(site, floater, threads)
        self._threads = threads

    def advance(self, block: SampleBlock, snapshots_due: dict[int, int], when_free: WhenFree) -> list[Snapshot]:
        """Fill in the lines' parts of a block. `snapshots_due` has the time of each, by the sample that follows it."""
        time = block.motion.time
        snapshots = []
        first = 0
        while first < len(time):
            if first in snapshots_due:
                snapshots.append(snapshot_of(snapshots_due[first], self.results(with_usage=False)))
            for number, twin in enumerate(self.twins):
                if twin.carry_out_work(time[first]):
                    self._mooring.replace_line(number, twin.line)
            stops = [at for at in snapshots_due if at > first]
            stops += [int(np.searchsorted(time, twin.next_work.time)) for twin in self.twins if twin.next_work]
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
        return state_of(self._parts()) | self._mooring.state()

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`. The twins come first, since they know what maintenance has been done."""
        restore_parts(self._parts(), state)
        for number, twin in enumerate(self.twins):
            if twin.line != self._mooring.lines[number]:
                self._mooring.replace_line(number, twin.line)
        self._mooring.restore(state)

    def _advance_stretch(self, block: SampleBlock, when_free: WhenFree) -> None:
        motion = block.motion

        def take(number: int, part: slice, fairlead: Floats, profile: Profile) -> None:
            self.twins[number].advance(block.part(part), number, fairlead, profile)

        receiver = ProfileReceiver(take, when_free)
        self._mooring.advance(motion.time, motion.pose, motion.follows_gap, rotation=block.rotation, receiver=receiver)

    def _parts(self) -> dict[str, Stateful]:
        return {f"line{number}": twin for number, twin in enumerate(self.twins)}
