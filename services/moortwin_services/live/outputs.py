"""Everything that a worker sends out, other than checkpoints."""

import logging
import time
from typing import Any

from kafka import KafkaProducer

from moortwin.errors import OutageError
from moortwin.results.alerts import AlertEvent, Level
from moortwin.site.model import Site
from moortwin_services.broker.clients import Broker
from moortwin_services.broker.dead_letters import dead_letter_outlet
from moortwin_services.sinks.influx.schema import alert_points
from moortwin_services.sinks.influx.writer import InfluxWriter
from moortwin_services.sinks.outlet import Outlet
from moortwin_services.sinks.webhook import Notification, Webhook

_LOG_LEVELS = {"clear": logging.INFO, "warning": logging.WARNING, "critical": logging.CRITICAL}
_log = logging.getLogger(__name__)


class Outputs:
    """Points, dead letters and notifications, each with its own queue."""

    def __init__(self, site: Site, broker: Broker, producer: KafkaProducer) -> None:
        self.writer = InfluxWriter(site.influx)
        try:
            self.writer.check()
        except OutageError as error:
            _log.warning("%s Starting all the same.", error)
        self.points, self.dead_letters = self.writer.outlet(), dead_letter_outlet(broker, producer)
        self.webhook = Webhook(site.service.webhook_url, site.site.name) if site.service.webhook_url else None

    @property
    def outlets(self) -> dict[str, Outlet[Any]]:
        """All the queues, by their names in the metrics."""
        always: dict[str, Outlet[Any]] = {"influx": self.points, "dead_letters": self.dead_letters}
        return always | {"webhook": self.webhook.outlet} if self.webhook else always

    def marks(self) -> list[tuple[Outlet[Any], int]]:
        """What must be delivered before a checkpoint taken now is saved. Notifications are saved with it instead."""
        return [(outlet, outlet.accepted) for outlet in (self.points, self.dead_letters)]

    def service_alert(self, kind: str, level: Level, message: str, floater: str = "", value: float = 0.0) -> AlertEvent:
        """Make and store an alert of the worker's own. Unlike the engine's, it carries the time of the clock."""
        event = AlertEvent(kind, level, message, floater, time=time.time_ns(), value=value)
        self.points.put(alert_points("service_alert", event))
        return event


class Outbox:
    """Announces alerts, and knows which of them the webhook has yet to take."""

    def __init__(self, outputs: Outputs, waiting: list[Notification]) -> None:
        self._outputs, self._waiting = outputs, list[tuple[int, Notification]]()
        for notification in waiting:
            self._queue(notification)

    def announce(self, event: AlertEvent) -> None:
        """Log an alert, and queue it unless it is waiting already."""
        _log.log(_LOG_LEVELS[event.level], "%s (%s)", event.message, event.id)
        if (notification := event.described()) not in self.waiting():
            self._queue(notification)

    def raise_own(self, kind: str, level: Level, message: str, floater: str = "", value: float = 0.0) -> None:
        """Store and announce an alert of the worker's own."""
        self.announce(self._outputs.service_alert(kind, level, message, floater, value))

    def waiting(self) -> list[Notification]:
        """Those not yet delivered."""
        delivered = self._outputs.webhook.outlet.delivered if self._outputs.webhook else 0
        self._waiting = [pair for pair in self._waiting if pair[0] > delivered]
        return [notification for _, notification in self._waiting]

    def _queue(self, notification: Notification) -> None:
        if webhook := self._outputs.webhook:
            webhook.outlet.put([notification])
            self._waiting.append((webhook.outlet.accepted, notification))
