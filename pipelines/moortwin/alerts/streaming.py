"""The alerts of a floater as its records arrive: raised at once, and cleared with hysteresis."""

from collections.abc import Iterator, Sequence

import numpy as np

from moortwin._util.arrays import Integers, Table
from moortwin._util.stateful import State, state_of, under_prefix
from moortwin.alerts import readings
from moortwin.alerts.definitions import AlertKind, cleared_message
from moortwin.alerts.hysteresis import Alarm, no_link
from moortwin.alerts.kinds import ENGINE_KINDS
from moortwin.alerts.line_failure import Suspicions
from moortwin.alerts.readings import Noise, Readings
from moortwin.motion.records import MINUTE, SECOND
from moortwin.results.alerts import CLEAR, LEVELS, AlertEvent
from moortwin.site.model import Floater, Site
from moortwin.statistics.floater_windows import ClosedWindows


class AlertMonitor:
    """Watches one floater for every kind in `ENGINE_KINDS`."""

    def __init__(self, site: Site, floater: Floater) -> None:
        self._site = site
        self._floater = floater
        channels = {name: len(floater.lines) if kind.is_of_line else 1 for name, kind in ENGINE_KINDS.items()}
        self._alarms = {name: Alarm(count, site.alerts) for name, count in channels.items()}

    def advance(
        self, suspicions: Sequence[Suspicions], windows: ClosedWindows, condition: Table, noise: Noise
    ) -> list[AlertEvent]:
        """The changes of level in what a block of records completed."""
        events = []
        for time, found in self._readings(suspicions, windows, condition, noise):
            for kind in ENGINE_KINDS.values():
                if kind.value_column in found.columns:
                    events += self._events(kind, self._judge(kind, time, found))
        return _in_order(events)

    def events(self) -> list[AlertEvent]:
        """The changes of each kind of alert so far, up to the latest `CHANGES_KEPT` of each."""
        logs = (self._events(ENGINE_KINDS[name], alarm.log) for name, alarm in self._alarms.items())
        return _in_order([event for log in logs for event in log])

    def state(self) -> State:
        """The levels, and their changes."""
        return state_of({f"alarm_{name}": alarm for name, alarm in self._alarms.items()})

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`. A kind that it does not know starts clear, and so needs no new format."""
        for name, alarm in self._alarms.items():
            if saved := under_prefix(f"alarm_{name}", state):
                alarm.restore(saved)

    def _readings(
        self, suspicions: Sequence[Suspicions], windows: ClosedWindows, condition: Table, noise: Noise
    ) -> Iterator[tuple[Integers, Readings]]:
        """With the times in ns at which their windows end."""
        site = self._site
        floater = self._floater
        if len(seconds := windows.seconds.hull["start"]):
            yield seconds + SECOND, readings.of_samples(site, floater, windows.seconds)
        if len(minutes := windows.minutes.hull["start"]):
            yield minutes + MINUTE, readings.of_condition(site, condition, noise)
        if len(quality := windows.minute_quality):
            end = quality["start"] + MINUTE
            totals = windows.record_totals
            yield end, readings.of_records(site, floater, end, quality, totals, totals["covered"] > 0)
            yield end, readings.of_latest_records(quality)
        for some in suspicions:
            yield some.time, readings.of_suspicions(some.level, some.offset[:, None])

    def _judge(self, kind: AlertKind, time: Integers, found: Readings) -> Table:
        shares = [limit.share(self._site, found.columns[limit.column]) for limit in kind.limits.values()]
        to_warning = shares[0]
        if kind.live_after_s:
            to_warning = np.where(found.columns["recorded_s"] < kind.live_after_s, np.nan, to_warning)
        to_critical = shares[-1] if kind.critical else np.zeros(to_warning.shape)
        link = found.links.get(kind.link, no_link)
        return self._alarms[kind.name].advance(time, to_warning, to_critical, found.columns[kind.value_column], link)

    def _events(self, kind: AlertKind, changes: Table) -> list[AlertEvent]:
        floater = self._floater.id
        events = []
        for time, channel, level, link, value in changes.tolist():
            line = self._floater.lines[channel].id if kind.is_of_line else None
            if level == CLEAR:
                words = cleared_message(kind.name, floater, line)
            else:
                words = kind.message(self._site, value, floater, line, link)
            place = floater, line, link or None
            events.append(AlertEvent(kind.name, LEVELS[level], words, *place, time=time, value=value))
        return events


def _in_order(events: list[AlertEvent]) -> list[AlertEvent]:
    return sorted(events, key=lambda event: (event.time, event.id))
