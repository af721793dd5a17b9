"""Storing points in InfluxDB 1, 2 or 3."""

import base64
import logging
import re
import time

from influxdb_client.client.influxdb_client import InfluxDBClient
from influxdb_client.rest import ApiException
from urllib3.exceptions import HTTPError

from moortwin.errors import InputError, OutageError
from moortwin.site.live import Influx
from moortwin_services.settings import existing_file, token, variable
from moortwin_services.sinks.influx.protocol import point
from moortwin_services.sinks.outlet import Outlet

_POINTS_AT_ONCE = 5000
_LINGER_S = 0.1
"""A request for each floater's second would cost more than its twin does."""
_BYTES_OF_A_STRING = 60
_TIMEOUT_MS = 30_000
_REFUSALS = (400, 413, 422)
_REFUSALS_LOGGED_EVERY_S = 60.0
_log = logging.getLogger(__name__)


class DeniedError(OutageError):
    """The server answers, but will take no points with these settings."""


class _RefusedError(Exception):
    """The server will not take these points."""


class InfluxWriter:
    """Writes synchronously: the client's own batching hides failures."""

    def __init__(self, settings: Influx) -> None:
        self._settings = settings
        self._name = f"InfluxDB at {settings.url}"
        ca_file = existing_file("influx.ca_file", settings.ca_file)
        client = InfluxDBClient(settings.url, timeout=_TIMEOUT_MS, ssl_ca_cert=ca_file)
        self._client = client
        self._headers = _authorisation(settings)
        self.refused = 0
        """Points that the server would not store."""
        self.losses, self._has_written = 0, False
        """How often the database has gone, and been created again, after points were stored in it."""
        self.last_refusal = ""
        self._logged_at = -_REFUSALS_LOGGED_EVERY_S

    def outlet(self) -> Outlet[str]:
        """A queue that this writer empties in the background."""
        return Outlet("InfluxDB", self.write, _POINTS_AT_ONCE, lambda line: len(line) + _BYTES_OF_A_STRING, _LINGER_S)

    def check(self) -> None:
        """Raise `InputError` if the settings cannot work, or `OutageError` if the server cannot say."""
        try:
            self._prove_writable()
        except DeniedError as error:
            raise InputError(str(error)) from None

    def write(self, lines: list[str]) -> None:
        """Store all the points that the server will take, and count the others. Raises `OutageError`."""
        try:
            self._post_points(lines)
        except _RefusedError as refusal:
            # A wrong setting can draw the same status as a bad point, and must not cost any.
            self._prove_writable()
            self.refused += self._sift(lines, refusal)
            if self.last_refusal and time.monotonic() - self._logged_at >= _REFUSALS_LOGGED_EVERY_S:
                self._logged_at = time.monotonic()
                _log.warning("%s has refused %d points so far: %s", self._name, self.refused, self.last_refusal)

    def _sift(self, lines: list[str], refusal: _RefusedError) -> int:
        """The number of points in a refused batch that cannot be stored. The rest are, by halving it."""
        dropped = re.search(r"partial write.*dropped=([1-9]\d*)", str(refusal), re.DOTALL)
        if dropped or len(lines) == 1:
            self.last_refusal = str(refusal)[:300]
            return int(dropped[1]) if dropped else 1
        count = 0
        for half in (lines[: len(lines) // 2], lines[len(lines) // 2 :]):
            try:
                self._post_points(half)
            except _RefusedError as again:
                count += self._sift(half, again)
        return count

    def _prove_writable(self) -> None:
        try:
            self._post_points(point("service_check", time.time_ns(), {"writable": 1}))
        except _RefusedError as refusal:
            raise DeniedError(f"{self._name} takes no points: {refusal}. Check [influx] in the site file.") from None

    def _post_points(self, lines: list[str]) -> None:
        settings = self._settings
        body = "\n".join(lines).encode()
        if settings.api == "v2":
            self._post("/api/v2/write", {"org": settings.org, "bucket": settings.bucket, "precision": "ns"}, body)
            return
        try:
            self._post("/write", {"db": settings.bucket, "precision": "ns"}, body)
        except DeniedError as error:
            if "database not found" not in str(error):
                raise
            self._create_database()
            self.losses += self._has_written
            self._post("/write", {"db": settings.bucket, "precision": "ns"}, body)
        self._has_written = True

    def _create_database(self) -> None:
        name = self._settings.bucket
        quoted = name.replace("\\", "\\\\").replace('"', '\\"')
        try:
            self._post("/query", {"q": f'CREATE DATABASE "{quoted}"'}, b"")
        except (DeniedError, _RefusedError):
            raise DeniedError(
                f"{self._name} has no database '{name}', and does not let this user create it. Have it created."
            ) from None
        _log.info("Created the database '%s'.", name)

    def _post(self, path: str, query: dict[str, str], body: bytes) -> None:
        headers = self._headers | {"Content-Type": "text/plain; charset=utf-8"}
        api = self._client.api_client
        try:
            api.call_api(path, "POST", query_params=list(query.items()), header_params=headers, body=body)
        except ApiException as error:
            said = " ".join(str(error.body or error.reason).split())
            raise self._failure(error.status, said) from None
        except (HTTPError, OSError, UnicodeDecodeError) as error:
            reason = re.sub(r"<.*?>: |\w+\(host=.*?\): ", "", str(error))
            raise OutageError(f"{self._name} cannot be reached ({reason}).") from None

    def _failure(self, status: int, said: str) -> Exception:
        if status in _REFUSALS:
            return _RefusedError(said)
        if status in (401, 403):
            names = "MOORTWIN_INFLUX_TOKEN, or for 1.x MOORTWIN_INFLUX_USERNAME and MOORTWIN_INFLUX_PASSWORD"
            return DeniedError(f"{self._name} denies access ({said:.200}). Check {names}.")
        if status == 0 or 300 <= status <= 405:  # The client gives 0 for a fault in TLS.
            fix = "Check influx.url, bucket, org and ca_file, and that influx.api is v1 for 1.x and v2 for later ones"
            error_kind = DeniedError if status or "CERTIFICATE" in said else OutageError
            return error_kind(f"{self._name} answers {status or 'with'} {said:.200}. {fix}.")
        return OutageError(f"{self._name} answers {status} {said:.200}.")


def _authorisation(settings: Influx) -> dict[str, str]:
    user, password = variable("INFLUX_USERNAME"), variable("INFLUX_PASSWORD")
    if user and settings.api == "v1":
        return {"Authorization": "Basic " + base64.b64encode(f"{user}:{password or ''}".encode()).decode()}
    return {"Authorization": f"Token {secret}"} if (secret := token("INFLUX_TOKEN")) else {}
