"""Real servers on the loopback address, for `make stack-up`, the tests and the benchmarks."""

import base64
import socket
import subprocess
import sys
import time
import uuid
from pathlib import Path
from typing import Self

from programs import debian_program, java_with_kafka

HOST = "127.0.0.1"
_START_TIMEOUT_S = 90.0


def free_port() -> int:
    """A port that nothing listens on just now."""
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        return int(probe.getsockname()[1])


def is_listening(port: int) -> bool:
    """Whether something accepts connections on a port."""
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


class Server:
    """A process that keeps its data and log in one folder, and may be stopped and started again."""

    def __init__(self, folder: Path, port: int, command: list[str], ready: str) -> None:
        """`ready` is what its log says once it takes requests."""
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.port, self.address = folder, port, f"{HOST}:{port}"
        self._command, self._ready = command, ready
        self.process: subprocess.Popen[bytes] | None = None

    def start(self) -> Self:
        """Start the server unless it is running, and wait until it is ready."""
        if self.process:
            return self
        if is_listening(self.port):
            raise RuntimeError(f"{self.address} is in use. Stop what is listening there.")
        log, deadline = self.folder / "server.log", time.monotonic() + _START_TIMEOUT_S
        with log.open("wb") as output:
            self.process = subprocess.Popen(
                self._command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, start_new_session=True
            )
        while not (self._ready in log.read_text(errors="replace") and is_listening(self.port)):
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.kill()
                raise RuntimeError(f"The server did not start. {log} ends:\n{log.read_text(errors='replace')[-2000:]}")
            time.sleep(0.1)
        return self

    def kill(self) -> None:
        """End the server at once, as a crash would."""
        if self.process:
            self.process.kill()
            self.process.wait()
            self.process = None

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.kill()


def kafka(
    folder: Path, port: int, settings: dict[str, str] | None = None, listeners: dict[str, int] | None = None
) -> Server:
    """One node that is both broker and controller. `listeners` gives the ports of more security protocols."""
    java, controller = java_with_kafka(), free_port()
    public = [f"{name}://{HOST}:{number}" for name, number in ({"PLAINTEXT": port} | (listeners or {})).items()]
    properties = {
        "process.roles": "broker,controller",
        "node.id": "1",
        "controller.quorum.voters": f"1@{HOST}:{controller}",
        "controller.listener.names": "CONTROLLER",
        "listeners": ",".join([*public, f"CONTROLLER://{HOST}:{controller}"]),
        "advertised.listeners": ",".join(public),
        "listener.security.protocol.map": "CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,SSL:SSL,SASL_SSL:SASL_SSL",
        "log.dirs": (folder / "data").as_posix(),
        "auto.create.topics.enable": "false",
        "offsets.topic.replication.factor": "1",
        "offsets.topic.num.partitions": "1",
        "transaction.state.log.replication.factor": "1",
        "transaction.state.log.min.isr": "1",
        "group.initial.rebalance.delay.ms": "0",
    } | (settings or {})
    path = folder / "server.properties"
    server = Server(folder, port, [*java, "kafka.Kafka", str(path)], "Kafka Server started")
    path.write_text("".join(f"{key}={value}\n" for key, value in properties.items()))
    if not (folder / "data" / "meta.properties").exists():
        cluster = base64.urlsafe_b64encode(uuid.uuid4().bytes).decode().rstrip("=")
        command = [*java, "kafka.tools.StorageTool", "format", f"--cluster-id={cluster}", "-c", str(path)]
        subprocess.run(command, check=True, capture_output=True)
    return server


def influxdb(folder: Path, port: int, *, passwords: bool = False) -> Server:
    """InfluxDB 1.x with its default limits, which reports to no one."""
    path = folder / "influxdb.conf"
    server = Server(
        folder, port, [debian_program("influxdb", "influxd"), "run", "-config", str(path)], "Listening for signals"
    )
    path.write_text(f"""
reporting-enabled = false
reporting-disabled = true
bind-address = "{HOST}:{free_port()}"
[meta]
dir = '{folder / "meta"}'
[data]
dir = '{folder / "data"}'
wal-dir = '{folder / "wal"}'
query-log-enabled = false
[monitor]
store-enabled = false
[http]
bind-address = "{server.address}"
log-enabled = false
auth-enabled = {str(passwords).lower()}
""")
    return server


def victoria_metrics(folder: Path, port: int) -> Server:
    """A server that takes the write requests of InfluxDB 2 and 3, which have no Debian package."""
    program = debian_program("victoria-metrics", "victoria-metrics")
    options = [f"-httpListenAddr={HOST}:{port}", f"-storageDataPath={folder / 'data'}", "-retentionPeriod=100y"]
    return Server(folder, port, [program, *options], "starting http server")


def dask_scheduler(folder: Path, port: int) -> Server:
    """With no dashboard."""
    options = ["--host", HOST, "--port", str(port), "--no-dashboard", "--dashboard-address", f"{HOST}:0"]
    return Server(folder, port, [sys.executable, "-m", "dask", "scheduler", *options], "Scheduler at")


def dask_worker(folder: Path, port: int, scheduler: Server) -> Server:
    """One process with one thread, which nothing restarts."""
    options = ["--host", HOST, "--worker-port", str(port), "--no-dashboard", "--dashboard-address", f"{HOST}:0"]
    options += ["--no-nanny", "--nthreads", "1", "--local-directory", str(folder)]
    return Server(folder, port, [sys.executable, "-m", "dask", "worker", scheduler.address, *options], "Registered to")
