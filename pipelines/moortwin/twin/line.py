"""The twin of one line: what the force along it does to its fairlead and its chain."""

import zlib
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from moortwin._util.arrays import Flags, Floats, Integers, Table
from moortwin._util.stateful import State, Stateful, restore_parts, state_of, under_prefix, with_prefix
from moortwin.lines.at_rest import profiles_at_rest
from moortwin.lines.geometry import line_geometry, longest_reach
from moortwin.lines.profile import Profile, Regime
from moortwin.links.fairlead import Fairlead, SlipByScale, unheld
from moortwin.links.kernel import SampleFlags
from moortwin.links.parts.results import bending_results, part_results
from moortwin.links.parts.spectra import EndSpectra
from moortwin.links.results import LinkResults, joined_results
from moortwin.links.segment import ChainSegment, Handover, Moment
from moortwin.links.usage import USAGE, Usage, joined_usage
from moortwin.links.zones import splash_length, zones_at
from moortwin.motion.records import LATEST_TIME, NANOSECONDS, NO_TIME, YEAR_S, Operating
from moortwin.results.condition import MinuteReadings
from moortwin.results.line import LineResults, late_from_s
from moortwin.site.inspection_places import seen_intact
from moortwin.site.maintenance import Maintenance
from moortwin.site.model import Floater, Line, Site
from moortwin.statistics.dynamics_check import CHECK, DynamicsCheck
from moortwin.statistics.life_forecast import LIFE, Forecast
from moortwin.twin.block import SampleBlock
from moortwin.twin.line_totals import LINE_TOTALS, new_totals, tally
from moortwin.twin.logbook import Logbook

_SHORTEST_FOR_RATIO_S = 600.0
"""Each minute's `damage_ratio` is left unknown until then, so that the first few cycles raise no alert."""
_DECIDE_LIFE = {"line_types", "floaters", "corrosion", "bending", "inspection", "limits"}
"""The parts of a site that may change during a campaign, and change a life."""
_NAME_FILES: dict[str, Any] = {
    "inspection": {"read_from": True, "notes": True, "measurements": {"__all__": {"source"}}}
}


class LineTwin:
    """Takes the profiles of one line, and keeps its totals."""

    def __init__(self, site: Site, floater: Floater, line: Line) -> None:
        self._site = site
        self._logbook = Logbook(site, floater, line)
        self._profiles_at_rest = dict(zip(self._logbook.stages, profiles_at_rest(site, floater, line), strict=True))
        self.reach = max(longest_reach(line_geometry(site, stage)) for stage in self._logbook.stages)
        self._known_since = site.in_service_by(floater)
        self._first_time = np.zeros(1, np.int64)
        self._seen_intact = max(seen_intact(site, floater, line), default=NO_TIME)
        self._settings = zlib.crc32(site.model_dump_json(include=_DECIDE_LIFE, exclude=_NAME_FILES).encode())
        self._totals = new_totals()
        self._spectra = EndSpectra(site, line)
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

    @property
    def is_parted(self) -> bool:
        """Whether it is held to have parted. It then has no shape, and gathers nothing."""
        return bool(self._totals["is_parted"][0])

    def hold_parted(self, is_parted: bool, time: int) -> None:
        """From a time in ns."""
        self._totals["is_parted"] = is_parted
        self.forecast.outdate()
        if is_parted:
            self._totals["suspected_at"] = time

    def carry_out_work(self, time: int) -> bool:
        """Get ready for a sample at a time in ns, by doing the maintenance that is due. Says whether there was any."""
        if self.last_time is None:
            self._first_time[:] = time
        while (event := self.next_work) and event.time <= time:
            self._carry_out(event)
            self._follows_work = True
        return self._follows_work

    def advance(self, block: SampleBlock, number: int, fairlead: Floats, profile: Profile) -> None:
        """Take a block within which nothing falls due, and fill in the part of it that is line `number`'s."""
        motion = block.motion
        if self._follows_work:
            motion = replace(motion, follows_gap=np.append(True, motion.follows_gap[1:]))
            self._follows_work = False
        continues, generating = np.empty((2, len(motion)), np.bool_)
        flags = SampleFlags(continues, generating, block.starts_trend, block.ends_minute)
        by_minute = np.empty(len(block.readings.condition), LINE_TOTALS)
        records = motion.time, motion.operating, motion.follows_gap
        tally(self._totals, self._strength_left, profile.samples, *records, flags, by_minute, block.traces[number])
        self._spectra.advance(profile)
        held = self._fairlead.advance(profile.samples, block.rotation, flags.continues) if self._fairlead else None
        worst = [
            segment.advance(profile, held if held and not index else unheld(len(motion)), flags, block.sliding[number])
            for index, segment in self._segments.items()
        ]
        checks = self._check.advance(profile, motion, fairlead, block.ends_minute) if self._check else None
        if len(by_minute):
            readings = block.readings.part(slice(None), number)
            self._read(readings, motion.time[block.ends_minute], by_minute, checks)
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
        now = self._now()
        parts = [segment.results(now, with_usage=with_usage) for segment in self._chain]
        links = joined_results([links for links, _ in parts]) if parts else None
        return self._results(links, [usage for _, usage in parts if usage])

    def brief_results(self) -> LineResults:
        """Enough for its life: no `links`, and a `usage` without those at the end that are all alike."""
        return self._results(None, [chain.brief_usage(self._now()) for chain in self._chain])

    def _results(self, links: LinkResults | None, usages: list[Usage]) -> LineResults:
        totals = self._totals[0]
        line = self._logbook.line
        now = self._now()
        top = self._segments.get(0)
        is_only_known = self.last_time is None and self._known_since <= LATEST_TIME
        touchdown = (float(totals["touchdown_min"]), float(totals["touchdown_max"]))
        return LineResults(
            line=line,
            at_rest=self._at_rest,
            links=links,
            held_joints=self._held_joints,
            regimes=dict(zip(Regime, totals["regimes"].tolist(), strict=True)),
            assessed_s=dict(zip(Operating, now.assessed_s.tolist(), strict=True)),
            touchdown_range=touchdown if touchdown[0] < line.length * (1 - 1e-9) else None,
            utilisation=float(totals["utilisation"] / self._strength_left),
            dynamics=self._check.results() if self._check else None,
            usage=self._placed(usages) if usages else None,
            installed=self._known_since if is_only_known else self._installed,
            age_years=0.0 if is_only_known else now.years,
            maintenance=self._logbook.done(),
            parts=part_results(self._site, line, self._spectra, now),
            bending=bending_results(self._site, line, top.top_bending(now)) if top else None,
            fairlead_slip=self._yearly_slip(),
            splash_to=self._splash_to,
            parted_s=float(totals["parted"] / NANOSECONDS),
            shapeless_samples=int(totals["shapeless"]),
            is_parted=self.is_parted,
            is_suspected=bool(self._is_suspected(self._totals)[0]),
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
            self._spectra.follow(self.line)
        restore_parts(self._parts(), state)

    def _build(self, handovers: dict[int, Handover] | None) -> None:
        """Set up the line as it now is. With `handovers`, the segments that have none go on as they are."""
        site = self._site
        line = self._logbook.line
        self._at_rest = self._profiles_at_rest[line]
        self._splash_to = splash_length(self._at_rest, line.fairlead[2], site.corrosion.splash_depth_m)
        self._strength_left = min(site.line_types[segment.type].strength_left for segment in line.segments)
        self._check = DynamicsCheck(site, line) if site.model.lines == "quasi-static" else None
        self.forecast = Forecast(self._settings)
        self._fairlead = None
        if top := site.chain(line.segments[0].type):
            self._fairlead = Fairlead(line, top.pitch, top.link_count(line.segments[0].length), site=site)
        self._held_joints = self._fairlead.holder.joints if self._fairlead else 0
        pretension = float(self._at_rest.samples[0]["tension"])
        for index, segment in enumerate(line.segments):
            if (chain := site.chain(segment.type)) and (handovers is None or index in handovers):
                held = 0 if index else self._held_joints
                handover = (handovers or {}).get(index)
                self._segments[index] = ChainSegment(site, line, index, chain, held, handover, pretension=pretension)

    def _carry_out(self, event: Maintenance) -> None:
        before = self.results()
        check = self._check
        then = self._now()._replace(years=float(self._years_at(event.time)))
        totals = self._totals
        # The minutes before the break was found were counted at tensions that the line never had.
        has_been_parted = event.action == "replace" and before.is_suspected
        starts_afresh = self._logbook.moves_line or has_been_parted
        if starts_afresh:
            totals["touchdown_min"], totals["touchdown_max"] = np.inf, 0.0
        if has_been_parted:
            totals[["shapeless", "parted", "suspected_at"]] = 0, 0, NO_TIME
        if has_been_parted and all(map(event.replaces, range(len(self.line.segments)))):
            totals["utilisation"] = 0.0  # A segment that stays keeps its highest tension, which may have been real.
        totals["is_parted"], totals["fairlead_from"] = False, totals["assessed"].sum()
        segments = {index: segment.hand_over(then) for index, segment in self._segments.items()}
        usage = before.usage.links if before.usage else np.zeros(0, USAGE)
        self._build(self._logbook.carry_out(segments, before.links, usage, self.last_time, starts_afresh=starts_afresh))
        self._spectra.carry_out(event, self.line, starts_afresh, then)
        if check and self._check and not has_been_parted:
            self._check.restore(check.state())

    def _is_suspected(self, totals: Table) -> Flags:
        return np.asarray((totals["is_parted"] > 0) | (totals["suspected_at"] > self._seen_intact))

    def _yearly_slip(self) -> SlipByScale | None:
        totals = self._totals[0]
        seconds = (totals["assessed"].sum() - max(totals["fairlead_from"], totals["upgraded_at"])) / NANOSECONDS
        if not (self._fairlead and seconds and (found := self._fairlead.slip_by_scale())):
            return None
        return found._replace(slip=found.slip * YEAR_S / seconds, turn=found.turn * YEAR_S / seconds)

    def _read(self, readings: MinuteReadings, time: Integers, totals: Table, checks: Table | None) -> None:
        """Fill in what is known of the whole line at the ends of some minutes."""
        condition = readings.condition
        condition["assessed_s"] = assessed_s = totals["assessed"].sum(axis=1) / NANOSECONDS
        condition["peak_share"] = totals["utilisation"] / self._strength_left
        condition["parted_s"] = totals["parted"] / NANOSECONDS
        condition["shapeless_samples"] = totals["shapeless"]
        condition["is_parted"] = totals["is_parted"]
        condition["is_suspected"] = self._is_suspected(totals)
        condition[list(LIFE.names or ())] = self.forecast.read(self._years_at(time))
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
        is_generating = bool(totals["last_operating"] == Operating.GENERATING)
        return Moment(years, totals["assessed"] / NANOSECONDS, is_generating, totals["upgraded_at"] / NANOSECONDS)

    def _placed(self, parts: Iterable[Usage]) -> Usage:
        """The segments' usages as one, with their zones. The bottom is as far up as the line has lain on it."""
        usage = joined_usage(list(parts))
        bottom_from = min(self._totals[0]["touchdown_min"], self._at_rest.samples[0]["touchdown"])
        usage.links["zone"] = zones_at(usage.links["arc_m"], self._splash_to, bottom_from)
        return usage

    def _parts(self) -> dict[str, Stateful]:
        parts: dict[str, Stateful] = {"forecast": self.forecast, "parts": self._spectra}
        if self._check:
            parts["check"] = self._check
        if self._fairlead:
            parts["fairlead"] = self._fairlead
        return parts | {f"segment{index}": segment for index, segment in self._segments.items()}
