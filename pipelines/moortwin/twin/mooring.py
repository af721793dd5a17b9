"""A floater's lines as one mechanical system: the hull's pose goes in, and the force along every line comes out.

The rest of the engine knows no line model. So lines can be stepped together, or joined, behind this one class.
"""

from moortwin._util.arrays import Flags, Floats, Integers
from moortwin._util.stateful import State, Stateful, restore_parts, state_of
from moortwin.lines.models import line_model
from moortwin.lines.profile import Profile
from moortwin.motion.frames import positions, rotations
from moortwin.site.model import Floater, Line, Site
from moortwin.twin.threads import each_line

_SPANS_AT_ONCE = 393_216
"""Bounds the memory that the profiles take, whatever the size of a block."""


class Mooring:
    """The models of one floater's lines, which run side by side on `threads`."""

    def __init__(self, site: Site, floater: Floater, threads: int = 1) -> None:
        self._site = site
        self._sensor = floater.sensor
        self._threads = threads
        self.lines = list(floater.lines)
        self._models = [line_model(site, line) for line in self.lines]

    @property
    def samples_at_once(self) -> int:
        """The most that one `advance` should be given."""
        return max(_SPANS_AT_ONCE // sum(model.most_spans for model in self._models), 1)

    def advance(
        self, time: Integers, pose: Floats, follows_gap: Flags | None = None, rotation: Floats | None = None
    ) -> list[Profile]:
        """Every line's profile at rising times in ns, for the sensor's poses [sample, 6] in m and rad.

        Where a sample `follows_gap`, the change from the last one is no motion. `rotation` saves working out
        `rotations(pose)` again.
        """
        turns = rotations(pose) if rotation is None else rotation

        def profile_of(number: int) -> Profile:
            fairlead = positions(pose, turns, self._sensor, self.lines[number].fairlead)
            return self._models[number].advance(time, fairlead, follows_gap)

        return each_line(len(self.lines), self._threads, profile_of)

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
