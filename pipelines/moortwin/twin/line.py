"""The twin of one line: what the force along it does to its fairlead and its chain."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from moortwin._numba.compiled import compiled
from moortwin._util.arrays import Codes, Flags, Floats, Integers, Table
from moortwin._util.stateful import State, Stateful, restore_parts, state_of, under_prefix, with_prefix
from moortwin.lines.at_rest import profiles_at_rest
from moortwin.lines.geometry import line_geometry, longest_reach
from moortwin.lines.profile import Profile, Regime
from moortwin.links.fairlead import Fairlead, unheld
from moortwin.links.kernel import SampleFlags
from moortwin.links.results import joined_results
from moortwin.links.segment import ChainSegment, Handover, Moment
from moortwin.links.usage import USAGE, Usage, joined_usage
from moortwin.links.zones import splash_length, zones_at
from moortwin.motion.records import NANOSECONDS, YEAR_S, Operating
from moortwin.results.condition import MinuteReadings
from moortwin.results.line import LineResults, late_from_s
from moortwin.site.maintenance import Maintenance
from moortwin.site.model import Floater, Line, Site
from moortwin.statistics.dynamics_check import CHECK, DynamicsCheck
from moortwin.statistics.life_forecast import LIFE, Forecast
from moortwin.twin.block import SampleBlock
from moortwin.twin.logbook import Logbook

_TOTALS = np.dtype(
    [
        ("regimes", "i8", (len(Regime),)),  # samples in each
        ("assessed", "i8", (len(Operating),)),  # ns between solved samples, by what the turbine was doing
        ("last_time", "i8"),
        ("last_solved", "i8"),
        ("last_operating", "i8"),
        ("touchdown_min", "f8"),
        ("touchdown_max", "f8"),
        ("utilisation", "f8"),  # of the breaking load when new, so that it can follow corrosion that is entered later
    ]
)


_SHORTEST_FOR_RATIO_S = 600.0
"""Each minute's `damage_ratio` is left unknown until then, so that the first few cycles raise no alert."""


class LineTwin:
    """Takes the profiles of one line, and keeps its totals."""

    def __init__(self, site: Site, floater: Floater, line: Line) -> None:
        self._site = site
        self._logbook = Logbook(site, floater, line)
        self._profiles_at_rest = dict(zip(self._logbook.stages, profiles_at_rest(site, floater, line), strict=True))
        self.reach = max(longest_reach(line_geometry(site, stage)) for stage in self._logbook.stages)
        self._known_since = site.in_service_by(floater)
        self._first_time = np.zeros(1, np.int64)
        self._totals = np.zeros(1, _TOTALS)
        self._totals["touchdown_min"] = np.inf
        self._segments: dict[int, ChainSegment] = {}
        self._follows_work = False
        self._build(None)

    @property
    def line(self) -> Line:
        """As maintenance has left it."""
        return self._logbook.line

    @property
    def next_work(self) -> Maintenance | None:
        """The first maintenance that has yet to be carried out."""
        return self._logbook.next_event

    def carry_out_work(self, time: int) -> bool:
        """Get ready for a sample at a time in ns, by doing the maintenance that is due. Says whether there was any."""
        if self.last_time is None:
            self._first_time[:] = time
        while (event := self.next_work) and event.time <= time:
            self._carry_out(event)
            self._follows_work = True
        return self._follows_work

    def advance(self, block: SampleBlock, number: int, fairlead: Floats, profile: Profile) -> None:
        """Take a block within which no maintenance falls due, and fill in the part of it that is line `number`'s."""
        while due := self._forecasts_due(block):
            if due[0] == 0:
                self._forecast.renew(self._site, self._placed(chain.brief_usage(self._now()) for chain in self._chain))
            if due == [0]:
                break
            end = due[0] or due[1]
            before, rest = slice(end), slice(end, None)
            self._advance(block.part(before), number, fairlead[before], profile.part(before))
            block, fairlead, profile = block.part(rest), fairlead[rest], profile.part(rest)
        self._advance(block, number, fairlead, profile)

    def _advance(self, block: SampleBlock, number: int, fairlead: Floats, profile: Profile) -> None:
        """Take samples between which nothing falls due."""
        motion = block.motion
        if self._follows_work:
            motion = replace(motion, follows_gap=np.append(True, motion.follows_gap[1:]))
            self._follows_work = False
        continues, generating = np.empty((2, len(motion)), np.bool_)
        flags = SampleFlags(continues, generating, block.starts_trend, block.ends_minute)
        assessed = np.empty(len(block.readings.condition), np.int64)
        records = motion.time, motion.operating, motion.follows_gap
        _tally(self._totals, self._strength_left, profile.samples, *records, flags, assessed, block.traces[number])
        held = self._fairlead.advance(profile.samples, block.rotation, flags.continues) if self._fairlead else None
        worst = [
            segment.advance(profile, held if held and not index else unheld(len(motion)), flags, block.sliding[number])
            for index, segment in self._segments.items()
        ]
        checks = self._check.advance(profile, motion, fairlead, block.ends_minute) if self._check else None
        if len(assessed):
            readings = block.readings.part(slice(None), number)
            self._read(readings, motion.time[block.ends_minute], assessed / NANOSECONDS, checks)
            for index, (links, top_damage) in zip(self._segments, worst, strict=True):
                readings.links[:, index] = links
                if index == 0:
                    readings.top_damage[:] = top_damage

    @property
    def last_time(self) -> int | None:
        """Of the latest sample, ns."""
        return int(self._totals["last_time"][0]) if np.count_nonzero(self._totals["regimes"]) else None

    def results(self, *, with_usage: bool = True) -> LineResults:
        """The line as it stands. Changes nothing."""
        totals = self._totals[0]
        line = self._logbook.line
        now = self._now()
        parts = [segment.results(now, with_usage=with_usage) for segment in self._chain]
        usages = [usage for _, usage in parts if usage]
        touchdown = (float(totals["touchdown_min"]), float(totals["touchdown_max"]))
        return LineResults(
            line=line,
            at_rest=self._at_rest,
            links=joined_results([links for links, _ in parts]) if parts else None,
            held_joints=self._held_joints,
            regimes=dict(zip(Regime, totals["regimes"].tolist(), strict=True)),
            assessed_s=dict(zip(Operating, now.assessed_s.tolist(), strict=True)),
            touchdown_range=touchdown if touchdown[0] < line.length * (1 - 1e-9) else None,
            utilisation=float(totals["utilisation"] / self._strength_left),
            dynamics=self._check.results() if self._check else None,
            usage=self._placed(usages) if usages else None,
            installed=self._installed,
            age_years=now.years,
            maintenance=self._logbook.done(),
        )

    def state(self) -> State:
        """All that the line remembers."""
        own = {"totals": self._totals.copy(), "first_time": self._first_time.copy()}
        return own | with_prefix("logbook", self._logbook.state()) | state_of(self._parts())

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        self._totals[:], self._first_time[:] = state["totals"], state["first_time"]
        if logbook := under_prefix("logbook", state):
            self._logbook.restore(logbook)
            self._build(None)
        restore_parts(self._parts(), state)

    def _build(self, handovers: dict[int, Handover] | None) -> None:
        """Set up the line as it now is. With `handovers`, the segments that have none go on as they are."""
        site = self._site
        line = self._logbook.line
        self._at_rest = self._profiles_at_rest[line]
        self._splash_to = splash_length(self._at_rest, line.fairlead[2], site.corrosion.splash_depth_m)
        self._strength_left = min(site.line_types[segment.type].strength_left for segment in line.segments)
        self._check = DynamicsCheck(site, line) if site.model.lines == "quasi-static" else None
        self._forecast = Forecast()
        self._fairlead = None
        if top := site.chain(line.segments[0].type):
            self._fairlead = Fairlead(line, top.pitch, top.link_count(line.segments[0].length), site.bending.enabled)
        self._held_joints = self._fairlead.holder.joints if self._fairlead else 0
        for index, segment in enumerate(line.segments):
            if (chain := site.chain(segment.type)) and (handovers is None or index in handovers):
                held = 0 if index else self._held_joints
                handover = (handovers or {}).get(index)
                self._segments[index] = ChainSegment(site, line, index, chain, held, handover)

    def _carry_out(self, event: Maintenance) -> None:
        before = self.results()
        check = self._check
        then = self._now()._replace(years=float(self._years_at(event.time)))
        if self._logbook.moves_line:
            self._totals["touchdown_min"], self._totals["touchdown_max"] = np.inf, 0.0
        segments = {index: segment.hand_over(then) for index, segment in self._segments.items()}
        usage = before.usage.links if before.usage else np.zeros(0, USAGE)
        self._build(self._logbook.carry_out(segments, before.links, usage, self.last_time))
        if check and self._check:
            self._check.restore(check.state())

    def _forecasts_due(self, block: SampleBlock) -> list[int]:
        """The samples before which the forecast must be renewed."""
        if not (len(block.readings.condition) and self._segments):
            return []
        return list(np.flatnonzero(block.ends_minute)[self._forecast.due(len(block.readings.condition))].tolist())

    def _read(self, readings: MinuteReadings, time: Integers, assessed_s: Floats, checks: Table | None) -> None:
        """Fill in what is known of the whole line at the ends of some minutes."""
        condition = readings.condition
        condition["assessed_s"] = assessed_s
        condition[list(LIFE.names or ())] = self._forecast.read(self._years_at(time))
        if checks is not None:
            checks["damage_ratio"][assessed_s < _SHORTEST_FOR_RATIO_S] = np.nan
            condition[list(CHECK.names or ())] = checks
        if maintenance := self._logbook.done():
            condition["late_maintenance_s"] = late_from_s(maintenance)
        if maintenance and self._segments:
            seconds = [chain.seconds_behind_rates(assessed_s) for chain in self._chain]
            condition["seconds_since_maintenance"] = np.min(seconds, axis=0)

    @property
    def _chain(self) -> Iterable[ChainSegment]:
        return self._segments.values()

    @property
    def _installed(self) -> int:
        return min(int(self._first_time[0]), self._known_since)

    def _years_at(self, time: int | Integers) -> Floats:
        return np.asarray((time - self._installed) / (NANOSECONDS * YEAR_S))

    def _now(self) -> Moment:
        totals = self._totals[0]
        last = self.last_time
        years = float(self._years_at(int(self._first_time[0]) if last is None else last))
        return Moment(years, totals["assessed"] / NANOSECONDS, bool(totals["last_operating"] == Operating.GENERATING))

    def _placed(self, parts: Iterable[Usage]) -> Usage:
        """The segments' usages as one, with their zones. The bottom is as far up as the line has lain on it."""
        usage = joined_usage(list(parts))
        bottom_from = min(self._totals[0]["touchdown_min"], self._at_rest.samples[0]["touchdown"])
        usage.links["zone"] = zones_at(usage.links["arc_m"], self._splash_to, bottom_from)
        return usage

    def _parts(self) -> dict[str, Stateful]:
        parts: dict[str, Stateful] = {"forecast": self._forecast}
        if self._check:
            parts["check"] = self._check
        if self._fairlead:
            parts["fairlead"] = self._fairlead
        return parts | {f"segment{index}": segment for index, segment in self._segments.items()}


@compiled
def _tally(
    totals: Table,
    strength_left: float,
    samples: Table,
    time: Integers,
    operating: Codes,
    follows_gap: Flags,
    flags: SampleFlags,
    assessed: Integers,
    traces: Table,
) -> None:
    """Add samples to the totals, and fill in their `traces` and the first two of their `flags`.

    `assessed` gets the ns assessed by the end of each minute.
    """
    total = totals[0]
    readings = 0
    for index in range(len(samples)):
        if flags.ends_minute[index]:
            assessed[readings] = total["assessed"].sum()
            readings += 1
        sample = samples[index]
        trace = traces[index]
        trace["regime"], trace["tension"], trace["touchdown"] = sample["regime"], sample["tension"], sample["touchdown"]
        trace["utilisation"], trace["utilised_at"] = sample["utilisation"], sample["utilised_at"]
        is_solved = sample["span_count"] > 0
        flags.continues[index] = is_solved and total["last_solved"] != 0 and not follows_gap[index]
        flags.generating[index] = operating[index] == Operating.GENERATING.value
        total["regimes"][sample["regime"]] += 1
        if flags.continues[index]:
            total["assessed"][operating[index]] += time[index] - total["last_time"]
        if is_solved:
            total["touchdown_min"] = min(total["touchdown_min"], sample["touchdown"])
            total["touchdown_max"] = max(total["touchdown_max"], sample["touchdown"])
            total["utilisation"] = max(total["utilisation"], sample["utilisation"] * strength_left)
        total["last_time"] = time[index]
        total["last_solved"] = is_solved
        total["last_operating"] = operating[index]
