"""Running the live service against real servers, and looking at what it leaves in them."""

import json
import re
import subprocess
import sys
import threading
import time
import urllib.error
import urllib.parse
import urllib.request
import uuid
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
from kafka import KafkaAdminClient, KafkaConsumer, KafkaProducer, TopicPartition

from servers import HOST, free_port
from support.builders import waves, write_motion, write_site

START = 1_790_000_000
"""Seconds: in September 2026."""
OF_THE_RECORDS = ("motion", "tension", "quality", "line", "assessment", "link", "part", "alert")
"""The measurements that depend on the records alone."""


def eventually(condition, timeout=60.0):
    """The first true value of a function."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, "It did not come about in time."
        time.sleep(0.05)
    return value


def get(url):
    """The status and text of an answer; status 0 if nothing listens."""
    try:
        with urllib.request.urlopen(url, timeout=30) as answer:
            return answer.status, answer.read().decode()
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode()
    except OSError:
        return 0, ""


def query(server, database, influxql, **login):
    """The rows of an answer, each with its series' tags. Times are in ns."""
    form = urllib.parse.urlencode({"db": database, "q": influxql, "epoch": "ns"}).encode()
    url = f"http://{server.address}/query?{urllib.parse.urlencode(login)}"
    with urllib.request.urlopen(url, form, timeout=60) as answer:
        (result,) = json.load(answer)["results"]
    assert "error" not in result or "database not found" in result["error"], (result, influxql)
    return [
        series.get("tags", {}) | dict(zip(series["columns"], row, strict=True))
        for series in result.get("series", [])
        for row in series.get("values", [])
    ]


def filled(influxql, seconds, variables, now_s=None):
    """A query as Grafana would send it, for a range of so many seconds that ends now or at `now_s`."""
    now = round(1000 * (now_s or time.time()))
    influxql = influxql.replace("$timeFilter", f"time >= {now - 1000 * seconds}ms and time <= {now}ms")
    influxql = influxql.replace("$__interval_ms", "60000").replace("$__interval", "1m").replace("${__to}", str(now))
    for name, value in variables.items():
        escaped = re.sub(r"[\\^$*+?.()|[\]{}/]", r"\\\g<0>", value)
        influxql = influxql.replace(f"${{{name}:regex}}", escaped).replace(f"${{{name}}}", value)
    assert "${" not in influxql
    return influxql


def campaign(path, seconds, floaters=("a",), *, first=0, rate=5):
    """Write the part from `first` to `seconds` of each floater's synthetic waves, which are always the same."""
    time, poses = np.arange(seconds * rate) / rate, [waves(seconds, rate, seed)[1] for seed in range(len(floaters))]
    part = slice(first * rate, None)
    pose = np.stack(poses, axis=1)[part].reshape(-1, 6)
    return write_motion(path, START + time[part].repeat(len(floaters)), pose, floater=list(floaters) * len(time[part]))


class Receiver:
    """A local web server that keeps what it is sent. `answer(request)` gives the status, and may add a body."""

    def __init__(self, answer=lambda request: 204):
        self.requests, self.answer, receiver = [], answer, self

        class Handler(BaseHTTPRequestHandler):
            def respond(self):
                request = {"method": self.command, "path": self.path, "headers": self.headers}
                request["body"] = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
                answer = receiver.answer(request)
                status, content = answer if isinstance(answer, tuple) else (answer, None)
                receiver.requests.append(request | {"status": status})
                body = b"" if content is None else json.dumps(content).encode()
                self.send_response(status)
                self.send_header("Content-Type", "application/json")
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

            do_GET = do_POST = do_PUT = do_DELETE = respond  # noqa: N815

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer((HOST, 0), Handler)
        self.url = f"http://{HOST}:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.05,), daemon=True).start()

    @property
    def accepted(self):
        return [json.loads(request["body"]) for request in self.requests if request["status"] < 300]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()


class Process:
    """A moortwin command in a process of its own."""

    def __init__(self, *arguments, port=None):
        self._log, self.port = Path(f"{uuid.uuid4().hex}.log"), port
        with self._log.open("wb") as log:
            command = [sys.executable, "-m", "moortwin_services", *map(str, arguments)]
            self.process = subprocess.Popen(command, stdout=log, stderr=log)

    @property
    def log(self):
        return self._log.read_text()

    def get(self, path):
        assert self.process.poll() is None, self.log
        return get(f"http://{HOST}:{self.port}{path}")

    def metric(self, name):
        """The sum of the samples whose lines start so."""
        lines = self.get("/metrics")[1].splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith(f"moortwin_{name}"))

    def ready(self):
        eventually(lambda: self.get("/readyz")[0] == 200, timeout=120)
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()

    def ends(self, status=0):
        assert self.process.wait(120) == status, self.log
        assert "Traceback" not in self.log, self.log

    def stop(self):
        self.process.terminate()
        self.ends()


class Live:
    """One site's topics, group and database."""

    def __init__(self, kafka, influxdb, moortwin):
        self.kafka, self.influxdb, self.moortwin = kafka, influxdb, moortwin
        self.topic = self.database = f"t{uuid.uuid4().hex[:10]}"
        self.checkpoints, self._processes = f"{self.topic}-{self.topic}-checkpoints", []

    def site(self, path="site.toml", *lines, kafka=None, influx=None, service=None, **sections):
        defaults = {"bootstrap": self.kafka.address, "topic": self.topic, "group": self.topic, "partitions": 1}
        return write_site(
            path,
            *lines,
            kafka=defaults | {"session_timeout_s": 3} | (kafka or {}),
            influx={"url": f"http://{self.influxdb.address}", "bucket": self.database} | (influx or {}),
            service={"listen": f"{HOST}:0"} | (service or {}),
            **sections,
        )

    def publish(self, path, site="site.toml"):
        return self.moortwin("publish", site, path, "--speed", 0)

    def catch_up(self, state="state", *arguments, site="site.toml", status=0):
        """Run a worker in this process until it has read all there is, and return its log."""
        return self.moortwin("serve", site, "--state", state, "--exit-when-idle", 0, *arguments, status=status).err

    def start(self, *arguments, port=None):
        self._processes.append(Process(*arguments, port=port))
        return self._processes[-1]

    def worker(self, state="state", *arguments):
        port = free_port()
        return self.start("serve", "site.toml", "--state", state, "--listen", f"{HOST}:{port}", *arguments, port=port)

    def assert_same_as_replay(self, state, *files, site="site.toml", names=("links.csv", "summary.json")):
        self.moortwin("report", state, "--out", "reported")
        self.moortwin("replay", site, *files, "--out", "replayed")
        for name in names:
            assert Path("reported", name).read_bytes() == Path("replayed", name).read_bytes(), name

    def query(self, influxql, database=None):
        return query(self.influxdb, database or self.database, influxql)

    def points(self, database=None):
        return {name: self.query(f'SELECT * FROM "{name}" GROUP BY *', database) for name in OF_THE_RECORDS}

    def service_alerts(self):
        rows = self.query("SELECT * FROM service_alert WHERE kind != 'started'")
        return [(row["id"], row["level_name"]) for row in rows]

    def admin(self):
        return closing(KafkaAdminClient(bootstrap_servers=self.kafka.address))

    def send(self, messages, topic=None, **options):
        """Messages as (key, value) or (key, value, partition)."""
        with closing(KafkaProducer(bootstrap_servers=self.kafka.address, **options)) as producer:
            for key, value, *partition in messages:
                producer.send(topic or self.topic, value, key, partition=next(iter(partition), None)).get(30)

    def read(self, topic):
        with closing(KafkaConsumer(bootstrap_servers=self.kafka.address, auto_offset_reset="earliest")) as consumer:
            partitions = [TopicPartition(topic, number) for number in consumer.partitions_for_topic(topic)]
            consumer.assign(partitions)
            ends, messages = consumer.end_offsets(partitions), []
            while any(consumer.position(partition) < end for partition, end in ends.items()):
                messages += [message for some in consumer.poll(200).values() for message in some]
            return messages

    def expire(self, topic, *partitions):
        """Delete all that some partitions hold, as retention would."""
        with self.admin() as admin:
            admin.delete_records({TopicPartition(topic, number): -1 for number in partitions})

    def close(self):
        for process in self._processes:
            process.kill()
