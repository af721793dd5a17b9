"""The log of the commands that talk to servers."""

import logging
import sys
import time
from contextlib import suppress

from moortwin_services.settings import without_secrets


class _ToStandardError(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        stamp = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(record.created))
        with suppress(OSError):  # A log that nobody reads any more must not stop the work.
            sys.stderr.write(without_secrets(f"{stamp} {record.levelname.lower()}: {self.format(record)}\n"))


_HANDLER = _ToStandardError()
_SILENCE = logging.NullHandler()


def start_log(*, verbose: bool = False) -> None:
    """Log to standard error. The Kafka client's own log is shown only if `verbose`, and never its debug level."""
    for name in ("moortwin_services", "kafka") if verbose else ("moortwin_services",):
        logging.getLogger(name).addHandler(_HANDLER)
        logging.getLogger(name).setLevel(logging.INFO)
    logging.getLogger().addHandler(_SILENCE)  # Else other libraries' warnings are printed unfiltered.
