"""Posting alerts to the operator's webhook."""

import json
import logging
from typing import Any
from urllib.parse import urlsplit

import urllib3

from moortwin.errors import OutageError
from moortwin_services.settings import token
from moortwin_services.sinks.outlet import Outlet

Notification = dict[str, Any]

_TIMEOUT_S = 10.0
_WEIGHT = 1024
"""About what a waiting notification takes in memory, in bytes."""
_NEVER_ACCEPTED = (400, 413, 422)
_log = logging.getLogger(__name__)


class Webhook:
    """Posts one JSON object for each change of an alert. The address is never shown: it often is the secret."""

    def __init__(self, url: str, site_name: str) -> None:
        self._url = url
        self._site_name = site_name
        self._name = f"The webhook on {urlsplit(url).hostname}"
        self._headers = {"Content-Type": "application/json"}
        if secret := token("WEBHOOK_TOKEN"):
            self._headers["Authorization"] = f"Bearer {secret}"
        self._pool = urllib3.PoolManager(timeout=_TIMEOUT_S, retries=False)
        self.outlet = Outlet[Notification]("the webhook", self._post, 1, lambda _: _WEIGHT)
        self.refused = 0

    def _post(self, notifications: list[Notification]) -> None:
        (alert,) = notifications
        body = alert | {"site": self._site_name, "text": f"[{alert['level']}] {self._site_name}: {alert['message']}"}
        try:
            status = self._pool.request("POST", self._url, body=json.dumps(body).encode(), headers=self._headers).status
        except (urllib3.exceptions.HTTPError, OSError) as error:
            raise OutageError(f"{self._name} cannot be reached ({type(error).__name__}).") from None
        if status in _NEVER_ACCEPTED:  # Trying this one for ever would hold back all that follow.
            self.refused += 1
            _log.error("%s answers %d, and will not take the alert %s.", self._name, status, alert["id"])
        elif not 200 <= status < 300:
            raise OutageError(f"{self._name} answers {status}.")
