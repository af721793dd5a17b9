"""Everything that a worker sends out, other than checkpoints."""

import logging
import os
import socket
import time
from typing import Any

from kafka import KafkaProducer

from moortwin.alerts.definitions import cleared_message
from moortwin.alerts.kinds import WORKER_KINDS
from moortwin.campaign.sink import Sinks
from moortwin.results.alerts import AlertEvent, Level
from moortwin.results.block import Completed
from moortwin.site.model import Site
from moortwin.twin.engine import Twin
from moortwin_services.broker.clients import Broker
from moortwin_services.broker.dead_letters import dead_letter_outlet
from moortwin_services.sinks.influx.schema import alert_points
from moortwin_services.sinks.influx.sink import InfluxSink
from moortwin_services.sinks.queued import QueuedSink
from moortwin_services.sinks.webhook import Notification, Webhook

_LOG_LEVELS = {"clear": logging.INFO, "warning": logging.WARNING, "critical": logging.CRITICAL}
_log = logging.getLogger(__name__)


def worker_name() -> str:
    """The host and the process."""
    return f"{socket.gethostname()}:{os.getpid()}"


class Outputs:
    """The sinks, dead letters and notifications, each with its own queue."""

    def __init__(self, site: Site, broker: Broker, producer: KafkaProducer) -> None:
        self.site = site
        self.influx = InfluxSink(site.influx, is_live=True)
        self.sinks: dict[str, QueuedSink[Any]] = {"influx": self.influx}
        """By their names in the metrics. Each is given all that the twins complete."""
        self.dead_letters = dead_letter_outlet(broker, producer)
        self.webhook = Webhook(site.service.webhook_url, site.site.name) if site.service.webhook_url else None
        self.before_checkpoints = {name: sink.outlet for name, sink in self.sinks.items()}
        """The queues that a checkpoint waits for. Notifications are saved with it instead."""
        self.before_checkpoints["dead_letters"] = self.dead_letters
        self.outlets = self.before_checkpoints | ({"webhook": self.webhook.outlet} if self.webhook else {})

    @property
    def is_full(self) -> bool:
        """Whether a sink has no room for more."""
        return any(sink.outlet.is_full for sink in self.sinks.values())

    def flush(self) -> None:
        """Return once all that a checkpoint covers has been delivered."""
        Sinks(*self.sinks.values()).flush()
        self.dead_letters.require(self.dead_letters.accepted)

    def service_alert(self, kind: str, level: Level, message: str, floater: str = "", value: float = 0.0) -> AlertEvent:
        """Make and store an alert of the worker's own. Unlike the engine's, it carries the time of the clock."""
        event = AlertEvent(kind, level, message, floater, time=time.time_ns(), value=value)
        self.influx.outlet.put(alert_points("service_alert", event))
        return event


class Outbox:
    """The `Sink` for alerts. It announces them, and knows which of them the webhook has yet to take."""

    snapshot_every_s = 0

    def __init__(self, outputs: Outputs, waiting: list[Notification]) -> None:
        self._outputs = outputs
        self._waiting = list[tuple[int, Notification]]()
        for notification in waiting:
            self._queue(notification)

    def add(self, twin: Twin, completed: Completed) -> None:
        """Announce the engine's alerts."""
        for event in completed.observed.alerts:
            self.announce(event)

    def flush(self) -> None:
        """There is nothing to wait for, since those that are `waiting` are saved with each checkpoint."""

    def announce(self, event: AlertEvent) -> None:
        """Log an alert, and queue it unless it is waiting already."""
        _log.log(_LOG_LEVELS[event.level], "%s (%s)", event.message, event.id)
        if (notification := event.described()) not in self.waiting():
            self._queue(notification)

    def raise_own(self, name: str, floater: str = "", value: float = 0.0, detail: str = "") -> None:
        """Store and announce one of `WORKER_KINDS`, at the level that its value reaches."""
        site = self._outputs.site
        kind = WORKER_KINDS[name]
        message = kind.message(site, value, floater, worker=worker_name(), detail=detail)
        self.announce(self._outputs.service_alert(name, kind.level_of(site, value), message, floater, value))

    def clear_own(self, name: str, floater: str = "") -> None:
        """The end of such an alert."""
        of_worker = f"Worker {worker_name()}: the {name.replace('_', ' ')} alert has cleared."
        message = cleared_message(name, floater, None) if floater else of_worker
        self.announce(self._outputs.service_alert(name, "clear", message, floater))

    def waiting(self) -> list[Notification]:
        """Those not yet delivered."""
        delivered = self._outputs.webhook.outlet.delivered if self._outputs.webhook else 0
        self._waiting = [pair for pair in self._waiting if pair[0] > delivered]
        return [notification for _, notification in self._waiting]

    def _queue(self, notification: Notification) -> None:
        if webhook := self._outputs.webhook:
            webhook.outlet.put([notification])
            self._waiting.append((webhook.outlet.accepted, notification))
