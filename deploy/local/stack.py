"""`stack.py up` starts Kafka on 127.0.0.1:9092 and InfluxDB on 127.0.0.1:8086; `stack.py down` stops them.

Their data stays in .stack/ until that folder is removed.
"""

import argparse
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from programs import STACK, UnavailableError
from servers import HOST, Server, influxdb, kafka

_SERVERS: dict[str, tuple[Callable[[Path, int], Server], int]] = {"kafka": (kafka, 9092), "influxdb": (influxdb, 8086)}
_STOP_TIMEOUT_S = 60.0


def _running(folder: Path) -> int | None:
    """The id of the server that was started in a folder. An id that has passed to another program is not it."""
    if not (folder / "pid").exists():
        return None
    process = (folder / "pid").read_text()
    listed = subprocess.run(["ps", "-ww", "-o", "args=", "-p", process], capture_output=True, text=True, check=False)
    return int(process) if str(folder) in listed.stdout else None


def up() -> None:
    """Start whichever server is not running."""
    for name, (make, port) in _SERVERS.items():
        if not _running(STACK / name):
            process = make(STACK / name, port).start().process
            (STACK / name / "pid").write_text(str(process and process.pid))
        print(f"{name} is listening on {HOST}:{port}")


def down() -> None:
    """Stop the servers that `up` started."""
    for name in _SERVERS:
        if process := _running(STACK / name):
            os.kill(process, signal.SIGTERM)
            deadline = time.monotonic() + _STOP_TIMEOUT_S
            while _running(STACK / name):
                if time.monotonic() > deadline:
                    os.kill(process, signal.SIGKILL)
                time.sleep(0.2)
        print(f"{name} is stopped")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["up", "down"])
    try:
        {"up": up, "down": down}[parser.parse_args().action]()
    except (UnavailableError, RuntimeError) as error:
        sys.exit(f"error: {error}")
