"""/healthz, /readyz and /metrics."""

import logging
import socket
import threading
import time
from collections.abc import Iterator
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from prometheus_client import CollectorRegistry, ProcessCollector, generate_latest
from prometheus_client.core import Metric

from moortwin.errors import InputError
from moortwin.site.live import split_address
from moortwin_services.live.status import Status, status_metrics
from moortwin_services.settings import without_secrets

_DEFAULT_HOST = "127.0.0.1"
_DEFAULT_PORT = 9480
_STUCK_AFTER_S = 300.0
"""Longer than the worker can wait on a broker that is down: restarting it would not fix that."""
_log = logging.getLogger(__name__)


class Health:
    """Serves the worker's latest `Status`."""

    def __init__(self, listen: str | None) -> None:
        """With no address it takes the default port, or any free one if a second worker finds that taken."""
        self._status = Status(["Starting."])
        self._told_at = time.monotonic()
        self._registry = CollectorRegistry()
        self._registry.register(self)
        ProcessCollector(registry=self._registry)
        try:
            self._server = self._bind(*split_address(listen) if listen else (_DEFAULT_HOST, _DEFAULT_PORT))
        except (OSError, ValueError) as error:
            if listen:
                raise InputError(f"Cannot listen on {listen} ({error}). Give --listen another HOST:PORT.") from None
            self._server = self._bind(_DEFAULT_HOST, 0)
        threading.Thread(target=self._server.serve_forever, args=(0.1,), name="moortwin-health", daemon=True).start()
        _log.info("Health and metrics are on http://%s:%d.", *self._server.server_address[:2])

    def tell(self, status: Status) -> None:
        """Replace the status, which also shows that the worker is alive."""
        self._status = status
        self._told_at = time.monotonic()

    def collect(self) -> Iterator[Metric]:
        """For Prometheus."""
        return status_metrics(self._status)

    def close(self) -> None:
        """Stop serving."""
        self._server.shutdown()
        self._server.server_close()

    def _answer(self, path: str) -> tuple[int, str]:
        if path == "/metrics":
            return 200, generate_latest(self._registry).decode()
        if path not in ("/healthz", "/readyz"):
            return 404, "Use /healthz, /readyz or /metrics.\n"
        problems = ["The worker is stuck."] * (time.monotonic() - self._told_at > _STUCK_AFTER_S)
        problems += self._status.problems if path == "/readyz" else []
        return (503, without_secrets("\n".join(problems)) + "\n") if problems else (200, "ok\n")

    def _bind(self, host: str, port: int) -> ThreadingHTTPServer:
        answer = self._answer

        class Handler(BaseHTTPRequestHandler):
            timeout = 10

            def do_GET(self) -> None:
                status, text = answer(self.path.partition("?")[0])
                self.send_response(status)
                self.send_header("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
                self.send_header("Content-Length", str(len(body := text.encode())))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *_: object) -> None:
                pass

        class Server(ThreadingHTTPServer):
            address_family = socket.AF_INET6 if ":" in host else socket.AF_INET

        return Server((host, port), Handler)
