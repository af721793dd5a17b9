"""The twin of one line: its model, its fairlead and its chain. Lines share nothing, so they run in parallel."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from moortwin.arrays import Codes, Flags, Floats, Integers, Table
from moortwin.compiled import compiled
from moortwin.lines.at_rest import profile_at_rest
from moortwin.lines.geometry import line_geometry, longest_reach
from moortwin.lines.models import line_model
from moortwin.lines.profile import Profile, Regime
from moortwin.links.fairlead import Departures, Fairlead
from moortwin.links.kernel import Conditions
from moortwin.links.segment import ChainSegment, LinkResults
from moortwin.motion.frames import positions
from moortwin.motion.records import NANOSECONDS, Motion, Operating
from moortwin.site.model import Floater, Line, Site
from moortwin.stateful import State, Stateful, restore_parts, state_of
from moortwin.twin.comparison import Agreement
from moortwin.twin.dynamics_check import Dynamics, DynamicsCheck

_TOTALS = np.dtype(
    [
        ("regimes", "i8", (len(Regime),)),  # samples in each
        ("assessed", "i8", (len(Operating),)),  # ns between solved samples, by what the turbine was doing
        ("last_time", "i8"),
        ("last_solved", "i8"),
        ("last_operating", "i8"),
        ("touchdown_min", "f8"),
        ("touchdown_max", "f8"),
        ("utilisation", "f8"),
    ]
)


class LineOutput(NamedTuple):
    """A line's `SAMPLE`s for a block, and the sliding at the watched ones (see `advance_links`)."""

    samples: Table
    sliding: Floats
    gauges: list[Table]
    """For each segment of chain, its `GAUGE` before each gauged sample."""
    assessed_s: Floats
    """The time assessed before each gauged sample."""
    checks: Table | None
    """A quasi-static line's `CHECK` before each."""


@dataclass(frozen=True)
class LineResults:
    """A line over the campaign so far. Arcs are in m from the fairlead."""

    line: Line
    at_rest: Profile
    links: LinkResults | None
    """None if the line has no chain."""
    held_joints: int
    regimes: dict[Regime, int]
    assessed_s: dict[Operating, float]
    touchdown_range: tuple[float, float] | None
    utilisation: float
    """The greatest tension over breaking load anywhere on the line."""
    dynamics: Dynamics | None = None
    """Of a quasi-static line."""
    agreement: Agreement | None = None
    """With measured tension, if there was any."""

    @property
    def seconds(self) -> float:
        """The time over which the line was assessed."""
        return sum(self.assessed_s.values())

    @property
    def estimated_damage(self) -> float | None:
        """The top link's damage with what a quasi-static line misses; None if the top is no chain, or has not tired."""
        if not (self.dynamics and self.links and self.held_joints) or np.isnan(self.dynamics.damage_ratio):
            return None
        return float(self.links.damage[0] * self.dynamics.damage_ratio)


class LineTwin:
    """Takes the hull's motion, and keeps the account of one line."""

    def __init__(self, site: Site, floater: Floater, line: Line) -> None:
        geometry = line_geometry(site, line)
        self._line, self._sensor = line, floater.sensor
        self._at_rest = profile_at_rest(site, floater, line)
        self.reach = longest_reach(geometry)
        self._model = line_model(site, line)
        self.most_spans = self._model.most_spans
        self._check = DynamicsCheck(site, line) if site.model.lines == "quasi-static" else None
        top = site.chain(line.segments[0].type)
        self._fairlead = Fairlead(line, top.pitch, top.link_count(line.segments[0].length)) if top else None
        self._held_joints = self._fairlead.holder.joints if self._fairlead else 0
        self._segments = {
            index: ChainSegment(site, line, index, chain, 0 if index else self._held_joints)
            for index, segment in enumerate(line.segments)
            if (chain := site.chain(segment.type))
        }
        self._totals = np.zeros(1, _TOTALS)
        self._totals["touchdown_min"] = np.inf

    def advance(self, motion: Motion, rotation: Floats, watched: Flags, gauged: Flags) -> LineOutput:
        """Take a block of poses and their rotation matrices."""
        count = len(motion)
        fairlead = positions(motion.pose, rotation, self._sensor, self._line.fairlead)
        profile = self._model.advance(motion.time, fairlead, motion.follows_gap)
        continues, assessed = np.empty(count, np.bool_), np.empty(count, np.int64)
        _tally(self._totals, profile.samples, motion.time, motion.operating, motion.follows_gap, continues, assessed)
        conditions = Conditions(continues, motion.operating == Operating.GENERATING.value, watched, gauged)
        unheld, sliding = Departures(np.zeros((count, 0)), np.zeros(0), np.zeros(0)), np.zeros((count, 2))
        held = self._fairlead.advance(profile.samples, rotation, continues) if self._fairlead else unheld
        gauges = [
            segment.advance(profile, unheld if index else held, conditions, sliding)
            for index, segment in self._segments.items()
        ]
        checks = self._check.advance(profile, motion, fairlead, gauged) if self._check else None
        return LineOutput(profile.samples, sliding, gauges, assessed[gauged] / NANOSECONDS, checks)

    @property
    def last_time(self) -> int | None:
        """Of the latest sample, ns."""
        return int(self._totals[0]["last_time"]) if self._totals["regimes"].any() else None

    def results(self) -> LineResults:
        """The line as it stands. Changes nothing."""
        totals = self._totals[0]
        generating = bool(totals["last_operating"] == Operating.GENERATING)
        parts = [segment.results(generating) for segment in self._segments.values()]
        links = None
        if parts:
            names = (field.name for field in fields(LinkResults))
            links = LinkResults(*(np.concatenate([getattr(part, name) for part in parts], axis=-1) for name in names))
        touchdown = (float(totals["touchdown_min"]), float(totals["touchdown_max"]))
        return LineResults(
            line=self._line,
            at_rest=self._at_rest,
            links=links,
            held_joints=self._held_joints,
            regimes=dict(zip(Regime, totals["regimes"].tolist(), strict=True)),
            assessed_s=dict(zip(Operating, (totals["assessed"] / NANOSECONDS).tolist(), strict=True)),
            touchdown_range=touchdown if touchdown[0] < self._line.length * (1 - 1e-9) else None,
            utilisation=float(totals["utilisation"]),
            dynamics=self._check.results() if self._check else None,
        )

    def state(self) -> State:
        """All that the line remembers."""
        return {"totals": self._totals.copy()} | state_of(self._parts())

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        self._totals[:] = state["totals"]
        restore_parts(self._parts(), state)

    def _parts(self) -> dict[str, Stateful]:
        parts: dict[str, Stateful] = {"model": self._model}
        if self._check:
            parts["check"] = self._check
        if self._fairlead:
            parts["fairlead"] = self._fairlead
        return parts | {f"segment{index}": segment for index, segment in self._segments.items()}


@compiled
def _tally(
    totals: Table,
    samples: Table,
    time: Integers,
    operating: Codes,
    follows_gap: Flags,
    continues: Flags,
    assessed: Integers,
) -> None:
    """Add samples to the totals, and mark those that follow a solved one with no gap.

    `assessed` gets the ns assessed before each sample.
    """
    total = totals[0]
    for index in range(len(samples)):
        sample, assessed[index] = samples[index], total["assessed"].sum()
        is_solved = sample["span_count"] > 0
        continues[index] = is_solved and total["last_solved"] != 0 and not follows_gap[index]
        total["regimes"][sample["regime"]] += 1
        if continues[index]:
            total["assessed"][operating[index]] += time[index] - total["last_time"]
        if is_solved:
            total["touchdown_min"] = min(total["touchdown_min"], sample["touchdown"])
            total["touchdown_max"] = max(total["touchdown_max"], sample["touchdown"])
            total["utilisation"] = max(total["utilisation"], sample["utilisation"])
        total["last_time"], total["last_solved"], total["last_operating"] = (time[index], is_solved, operating[index])
