"""What a floater's samples and records come to each second and each minute, and the alerts that they raise."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Flags, Floats, Integers, Table
from moortwin._util.stateful import State, Stateful, restore_parts, state_of
from moortwin.alerts.hysteresis import Alarm, LinkOf
from moortwin.alerts.kinds import REGIME_CONSEQUENCES, alert_rules, cleared_message
from moortwin.alerts.line_failure import FailureWatch
from moortwin.motion.cleaning.verdicts import RecordVerdicts, Verdict
from moortwin.motion.records import MINUTE, SECOND
from moortwin.results.alerts import CLEAR, CRITICAL, LEVELS, AlertEvent
from moortwin.results.block import Observed
from moortwin.results.condition import ConditionReader, Gauged
from moortwin.site.model import Floater, Site
from moortwin.statistics.record_quality import QualityWindows, used_records
from moortwin.statistics.windows import Closed, Sampled, Windows


class _Readings(NamedTuple):
    """For one kind of alert: the ends of some windows, and values [window, channel]."""

    kind: str
    time: Integers
    value: Floats
    link: LinkOf = lambda row, channel: 0
    shares: tuple[Floats, Floats] | None = None
    """Of the warning and critical thresholds, where these are not simply the value over each."""


class AlertMonitor:
    """Watches one floater. Like the rest of the engine, it knows no time but the records' own."""

    def __init__(self, site: Site, floater: Floater) -> None:
        lines, max_gap_s = len(floater.lines), site.signal.max_gap_s
        self._site, self._floater = site, floater
        self._rules, self._condition = alert_rules(site), ConditionReader(site, floater)
        self._seconds, self._minutes = Windows(SECOND, lines), Windows(MINUTE, lines)
        self._second_quality = QualityWindows(SECOND, max_gap_s)
        self._minute_quality = QualityWindows(MINUTE, max_gap_s)
        self._alarms = {kind: Alarm(lines if rule.is_of_line else 1, site.alerts) for kind, rule in self._rules.items()}
        self._failure = FailureWatch(site, floater)
        self.offset_max = 0.0
        """The furthest that the floater has been from rest, m."""

    def gauged(self, time: Integers) -> Flags:
        """Which of the next samples end a minute, so that the lines' gauges must be read before them."""
        return self._minutes.closing(time)

    def advance(self, judged: RecordVerdicts, sampled: Sampled, gauged: Gauged | None) -> Observed:
        """Take a block's records and samples, and the readings at its `gauged` samples."""
        seconds, minutes = self._seconds.advance(sampled), self._minutes.advance(sampled)
        condition = self._condition.read(gauged)
        self.offset_max = float(seconds.hull["offset_max"].max(initial=max(self.offset_max, self._seconds.open_offset)))
        readings = (
            *self._of_seconds(seconds),
            *self._of_minutes(minutes.hull["start"] + MINUTE, condition),
            *self._of_quality(self._minute_quality.advance(judged)),
            *self._of_failure(judged),
        )
        alerts = _in_order([event for reading in readings for event in self._judge(reading)])
        return Observed(seconds, self._second_quality.advance(judged), minutes, condition, alerts)

    def unfinished_quality(self, last: RecordVerdicts) -> Table:
        """See `QualityWindows.unfinished`."""
        return self._second_quality.unfinished(last)

    def events(self) -> list[AlertEvent]:
        """The changes of each kind of alert so far, up to the latest `CHANGES_KEPT` of each."""
        return _in_order([event for kind, alarm in self._alarms.items() for event in self._events(kind, alarm.log)])

    def state(self) -> State:
        """The open windows and the alarms."""
        return {"offset_max": np.array([self.offset_max])} | state_of(self._parts())

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        self.offset_max = float(state["offset_max"][0])
        restore_parts(self._parts(), state)

    def _parts(self) -> dict[str, Stateful]:
        return {
            "seconds": self._seconds,
            "minutes": self._minutes,
            "second_quality": self._second_quality,
            "minute_quality": self._minute_quality,
            "failure": self._failure,
            **{f"alarm_{kind}": alarm for kind, alarm in self._alarms.items()},
        }

    def _of_seconds(self, seconds: Closed) -> Iterator[_Readings]:
        def most_utilised(row: int, line: int) -> int:
            as_it_was = self._site.line_at(self._floater, self._floater.lines[line], seconds.hull["start"][row])
            return self._site.link_at(as_it_was, seconds.lines["utilised_at"][row, line]) or 0

        if len(end := seconds.hull["start"] + SECOND):
            yield _Readings("tension", end, seconds.lines["utilisation"], most_utilised)
            yield _Readings("offset", end, seconds.hull["offset_max"][:, None])
            regimes = np.ascontiguousarray(seconds.lines["regimes"])
            for regime in REGIME_CONSEQUENCES:
                yield _Readings(regime.name.lower(), end, (regimes >> regime.value & 1).astype(np.float64))

    def _of_minutes(self, end: Integers, condition: Table) -> Iterator[_Readings]:
        if len(end):
            yield _Readings("wear", end, condition["wear_share"], condition["wear_link"].item)
            below = condition["below_fairlead_share"], condition["below_fairlead_link"].item
            yield _Readings("wear_below_fairlead", end, *below)
            yield _Readings("damage", end, condition["fatigue_share"], condition["damage_link"].item)
            yield _Readings("dynamics", end, np.ascontiguousarray(condition["damage_ratio"]))
            rule, remaining = self._rules["life"], condition["remaining_years"]
            with np.errstate(divide="ignore", over="ignore"):
                shares = rule.warning / condition["life_years"], rule.critical / remaining
            yield _Readings("life", end, remaining, condition["life_link"].item, shares)

    def _of_quality(self, minutes: Table) -> Iterator[_Readings]:
        if len(end := minutes["start"] + MINUTE):
            covered, missed, verdicts = minutes["covered"], minutes["missed"], minutes["verdicts"]
            rejected = 1 - used_records(minutes) / verdicts.sum(axis=1)
            yield _Readings("poor_data", end, np.maximum(rejected, missed / np.maximum(missed + covered, 1))[:, None])
            rate = (verdicts[:, Verdict.USED] * SECOND / np.where(covered, covered, np.nan))[:, None]
            # A rate of exactly the threshold is enough, so it must fall just short of reaching it.
            shares = np.nextafter(self._rules["sparse_records"].warning / rate, 0), np.zeros(rate.shape)
            yield _Readings("sparse_records", end, rate, shares=shares)

    def _of_failure(self, judged: RecordVerdicts) -> Iterator[_Readings]:
        if suspicions := self._failure.advance(judged):
            time, level, offset = suspicions
            yield _Readings("line_failure", time, offset[:, None] + 0 * level, shares=(level, level / CRITICAL))

    def _judge(self, readings: _Readings) -> list[AlertEvent]:
        kind, time, value, link, shares = readings
        rule = self._rules[kind]
        shares = shares or (value / rule.warning, value / rule.critical)
        return self._events(kind, self._alarms[kind].advance(time, *shares, value, link))

    def _events(self, kind: str, changes: Table) -> list[AlertEvent]:
        rule, floater, events = self._rules[kind], self._floater.id, []
        for time, channel, level, link, value in changes.tolist():
            line = self._floater.lines[channel].id if rule.is_of_line else None
            words = cleared_message(kind, floater, line) if level == CLEAR else rule.message(value, floater, line, link)
            events.append(AlertEvent(kind, LEVELS[level], words, floater, line, link or None, time=time, value=value))
        return events


def _in_order(events: list[AlertEvent]) -> list[AlertEvent]:
    return sorted(events, key=lambda event: (event.time, event.id))
