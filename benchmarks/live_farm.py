"""One worker against a synthetic farm at 50 Hz, one record a message, on real Kafka and InfluxDB.

The soak measures lag, memory, and the time from publishing a record until its second can be queried. A backlog
then gives the worker's ceiling, beside a bare kafka-python consumer that only reads and parses the same
messages. The servers and the publisher share the machine. Run this on Linux, with nothing else running.
"""

import argparse
import json
import math
import multiprocessing
import os
import platform
import subprocess
import sys
import tempfile
import time
import urllib.parse
import urllib.request
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import tomlkit
from kafka import KafkaConsumer, KafkaProducer, TopicPartition

import servers
from moortwin._util.examples import example_path
from moortwin.motion.records import NANOSECONDS, Records
from moortwin.motion.synthetic import SyntheticCampaign, synthetic_records
from moortwin.site.model import Site
from moortwin.site_file import load_site
from moortwin.twin.engine import Twin
from moortwin_services.broker.messages import encode

RATE_HZ = 50
STEP = NANOSECONDS // RATE_HZ
BACKLOG_S = 240
WATCHED = 10
"""Floaters whose latest point is asked for, ten times a second."""


def write_site(path: Path, floaters: int, kafka: servers.Server, influxdb: servers.Server) -> Site:
    """The example floater many times over, with every setting at its default."""
    content = tomlkit.parse(example_path("site.toml").read_text()).unwrap()
    content["floaters"] = [content["floaters"][0] | {"id": f"t{number}"} for number in range(floaters)]
    content |= {"kafka": {"bootstrap": kafka.address}, "influx": {"url": f"http://{influxdb.address}"}}
    path.write_text(tomlkit.dumps(content))
    return load_site(path)


def publish(
    site: Site, start: int, first_s: int, seconds: int, is_paced: bool, lateness: "multiprocessing.Queue[float]"
) -> None:
    """Send each record at the moment of its stamp, or all at once. Floaters share one noisy motion, out of step."""
    campaign = SyntheticCampaign(hours=2, rate_hz=RATE_HZ, noise=1)
    blocks = list(synthetic_records(site, site.floaters[0].id, campaign))
    motion: Records = sum(blocks[1:], blocks[0])
    tails = [text[text.index(",") :].encode() for text in encode(motion)]
    keys, latest = [floater.id.encode() for floater in site.floaters], 0.0
    with closing(
        KafkaProducer(bootstrap_servers=site.kafka.bootstrap, linger_ms=20, metrics_enabled=False)
    ) as producer:
        for step in range(first_s * RATE_HZ, (first_s + seconds) * RATE_HZ):
            stamp = start + step * STEP
            if is_paced:
                time.sleep(max(stamp - time.time_ns(), 0) / NANOSECONDS)
                latest = max(latest, (time.time_ns() - stamp) / NANOSECONDS)
            elif step % RATE_HZ == 0:
                producer.flush()
            head = b'{"time":%d.%02d' % (stamp // NANOSECONDS, stamp % NANOSECONDS // 10**7)
            for number, key in enumerate(keys):
                producer.send(site.kafka.topic, head + tails[(step + 997 * number) % len(tails)], key)
    lateness.put(latest)


class Worker:
    """A `moortwin serve` process, seen through its metrics."""

    def __init__(self, process: "subprocess.Popen[bytes]", port: int) -> None:
        self._process, self._url = process, f"http://{servers.HOST}:{port}/metrics"

    def metrics(self) -> dict[str, float]:
        """Each metric, summed over its labels."""
        sums: dict[str, float] = {}
        with urllib.request.urlopen(self._url) as answer:
            for line in answer.read().decode().splitlines():
                if not line.startswith("#"):
                    name = line.split("{")[0].split()[0].removeprefix("moortwin_")
                    sums[name] = sums.get(name, 0) + float(line.split()[-1])
        return sums

    def peak_mb(self) -> float:
        status = Path(f"/proc/{self._process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


@contextmanager
def running(folder: Path) -> Iterator[Worker]:
    port = servers.free_port()
    arguments = [
        "serve",
        str(folder / "site.toml"),
        "--state",
        str(folder / "state"),
        "--listen",
        f"{servers.HOST}:{port}",
    ]
    with (folder / "worker.log").open("ab") as log:
        process = subprocess.Popen([sys.executable, "-m", "moortwin_services", *arguments], stderr=log)
    try:
        worker = Worker(process, port)
        while not (servers.is_listening(port) and worker.metrics()["ready"]):
            if process.poll() is not None:
                sys.exit((folder / "worker.log").read_text())
            time.sleep(0.2)
        yield worker
    finally:
        process.terminate()
        process.wait()


def latest_seconds(site: Site, since_s: int) -> dict[str, int]:
    """The start of the latest second of tension that InfluxDB gives for the last line of each watched floater."""
    names = " OR ".join(f"floater = '{floater.id}'" for floater in site.floaters[:WATCHED])
    influxql = f"SELECT last(tension_max_n) FROM tension WHERE ({names}) AND line = '6' "
    influxql += f"AND time >= {since_s}s GROUP BY floater"
    query = urllib.parse.urlencode({"db": site.influx.bucket, "q": influxql, "epoch": "s"})
    with urllib.request.urlopen(f"{site.influx.url}/query?{query}") as answer:
        found = json.load(answer)["results"][0].get("series", [])
    return {series["tags"]["floater"]: series["values"][0][0] for series in found}


def filters_delay_s(site: Site) -> float:
    """On noisy motion, which is smoothed as well."""
    name = site.floaters[0].id
    twin = Twin(site, name)
    twin.advance(next(synthetic_records(site, name, SyntheticCampaign(hours=0.01, noise=1))))
    return twin.delay / NANOSECONDS


def soak(site: Site, worker: Worker, start: int, seconds: int) -> None:
    lateness: multiprocessing.Queue[float] = multiprocessing.Queue()
    publisher = multiprocessing.Process(target=publish, args=(site, start, 0, seconds, True, lateness))
    publisher.start()
    start_s = start // NANOSECONDS
    time.sleep(start_s - time.time())
    seen = {floater.id: start_s - 1 for floater in site.floaters[:WATCHED]}
    delays, samples, due = [], [], float(start_s)
    while min(seen.values()) < start_s + seconds - 6:
        for name, second in latest_seconds(site, min(seen.values())).items():
            delays += [time.time() - stamp for stamp in range(seen[name] + 1, second + 1)]
            seen[name] = second
        if time.time() >= due:
            samples.append(worker.metrics() | {"age_s": time.time() - start_s})
            due += 2
        time.sleep(0.1)
    publisher.join()

    filter_s = filters_delay_s(site)
    median, tail, most = np.percentile(delays, [50, 99, 100]) - filter_s
    print(
        f"Soak of {seconds} s at {len(site.floaters) * RATE_HZ:,} messages a second, "
        f"the publisher at most {lateness.get():.2f} s late"
    )
    print(
        f"  From a second's first record to its point, beyond the filters' {filter_s:.2f} s and with the second "
        f"itself: median {median:.2f} s, 99th percentile {tail:.2f} s, most {most:.2f} s ({len(delays):,} points)"
    )
    cpu = (samples[-1]["process_cpu_seconds_total"] - samples[0]["process_cpu_seconds_total"]) / samples[-1]["age_s"]
    print(f"  The worker used {cpu:.0%} of a core, and at its peak {worker.peak_mb():,.0f} MB. Minute by minute:")
    for minute in range(math.ceil(seconds / 60)):
        within = [sample for sample in samples if sample["age_s"] // 60 == minute]
        memory = max(sample["process_resident_memory_bytes"] for sample in within) / 1e6
        print(f"    {minute + 1}: {memory:,.0f} MB, lag up to {max(sample['lag_messages'] for sample in within):,.0f}")


def bare_consumer_rate(site: Site, count: int) -> float:
    """Messages a second, for the last `count` of the topic."""
    options = {"max_poll_records": 4000, "metrics_enabled": False}
    with closing(KafkaConsumer(bootstrap_servers=site.kafka.bootstrap, **options)) as consumer:
        partitions = [TopicPartition(site.kafka.topic, number) for number in range(site.kafka.partitions)]
        consumer.assign(partitions)
        ends, left = consumer.end_offsets(partitions), 0
        for partition, end in ends.items():
            consumer.seek(partition, end - (share := end * count // sum(ends.values())))
            left += share
        began = time.perf_counter()
        while left:
            left -= len([json.loads(message.value) for some in consumer.poll(1000).values() for message in some])
        return count / (time.perf_counter() - began)


def ceiling(site: Site, folder: Path, start: int, first_s: int) -> None:
    count = len(site.floaters) * RATE_HZ * BACKLOG_S
    publish(site, start, first_s, BACKLOG_S, False, multiprocessing.Queue())
    peer = bare_consumer_rate(site, count)
    with running(folder) as worker:
        began, before = time.perf_counter(), worker.metrics()
        while (now := worker.metrics())["lag_messages"] or now["output_waiting"] > 1000:
            time.sleep(0.2)
        rate = (now["messages_total"] - before["messages_total"]) / (time.perf_counter() - began)
        print(
            f"Ceiling, on a backlog of {count:,} messages: {rate:,.0f} a second, or {rate / RATE_HZ:,.0f} floaters, "
            f"in {worker.peak_mb():,.0f} MB. That is {rate / peer:.2f} of the bare consumer's {peer:,.0f}."
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--floaters", type=int, default=100)
    parser.add_argument("--minutes", type=int, default=10)
    options = parser.parse_args()
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}", flush=True)
    with tempfile.TemporaryDirectory() as name:
        folder, seconds = Path(name), 60 * options.minutes
        with (
            servers.kafka(folder / "kafka", servers.free_port()) as kafka,
            servers.influxdb(folder / "influxdb", servers.free_port()) as influxdb,
        ):
            site = write_site(folder / "site.toml", options.floaters, kafka, influxdb)
            with running(folder) as worker:
                start = (int(time.time()) + 15) * NANOSECONDS  # The publisher first makes its motion.
                soak(site, worker, start, seconds)
            ceiling(site, folder, start, seconds)


if __name__ == "__main__":
    main()
