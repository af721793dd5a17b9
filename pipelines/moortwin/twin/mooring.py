"""A floater's lines as one mechanical system: the hull's pose goes in, and the force along every line comes out.

The rest of the engine knows no line model. So lines can be stepped together, or joined, behind this one class.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Flags, Floats, Integers
from moortwin._util.stateful import State, Stateful, restore_parts, state_of
from moortwin.lines.models import line_model
from moortwin.lines.profile import Profile, parted_profile
from moortwin.motion.frames import positions, rotations
from moortwin.site.model import Floater, Line, Site
from moortwin.twin.threads import WhenFree, each_line

_SPANS_AT_ONCE = 196_608
"""Bounds the memory that a piece of a profile takes."""


class ProfileReceiver(NamedTuple):
    """Takes each line's profile a piece at a time, on the thread that made it.

    No core then waits for another line, and a long block takes no more memory than a short one.
    """

    take: Callable[[int, slice, Floats, Profile], None]
    """Is given the number of the line, which of the samples the piece has, and where the fairlead is at them."""
    when_free: WhenFree = None


class Mooring:
    """The models of one floater's lines, which run side by side on `threads`."""

    def __init__(self, site: Site, floater: Floater, threads: int = 1) -> None:
        self._site = site
        self._sensor = floater.sensor
        self._threads = threads
        self.lines = list(floater.lines)
        self.is_parted = [False] * len(self.lines)
        """Of each line. One that is held to have parted is not solved, and has no shape."""
        self._models = [line_model(site, line) for line in self.lines]

    def advance(
        self,
        time: Integers,
        pose: Floats,
        follows_gap: Flags | None = None,
        *,
        rotation: Floats | None = None,
        receiver: ProfileReceiver | None = None,
    ) -> list[Profile]:
        """Every line's profile at rising times in ns, for the sensor's poses [sample, 6] in m and rad.

        Where a sample `follows_gap`, the change from the last one is no motion. `rotation` saves working out
        `rotations(pose)` again. With a `receiver`, the profiles go to it and none is returned.
        """
        turns = rotations(pose) if rotation is None else rotation
        gaps = np.zeros(len(time), np.bool_) if follows_gap is None else follows_gap

        def solve(number: int, part: slice = slice(None)) -> tuple[Floats, Profile]:
            fairlead = positions(pose[part], turns[part], self._sensor, self.lines[number].fairlead)
            if self.is_parted[number]:
                return fairlead, parted_profile(len(fairlead))
            return fairlead, self._models[number].advance(time[part], fairlead, gaps[part])

        if receiver is None:
            return [profile for _, profile in each_line(len(self.lines), self._threads, solve)]

        def hand_over(number: int) -> None:
            size = max(_SPANS_AT_ONCE // self._models[number].most_spans, 1)
            for part in (slice(first, first + size) for first in range(0, len(time), size)):
                receiver.take(number, part, *solve(number, part))

        each_line(len(self.lines), self._threads, hand_over, receiver.when_free)
        return []

    def replace_line(self, number: int, line: Line) -> None:
        """Go on with a line as maintenance has left it. It starts afresh, as after a gap."""
        self.lines[number] = line
        self._models[number] = line_model(self._site, line)

    def state(self) -> State:
        """What the models remember."""
        return state_of(self._parts())

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`, once the lines are as they were then."""
        restore_parts(self._parts(), state)

    def _parts(self) -> dict[str, Stateful]:
        return {f"line{number}.model": model for number, model in enumerate(self._models)}
