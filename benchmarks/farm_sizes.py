"""What a longer campaign and a larger farm cost, from synthetic, noisy 50 Hz motion of the example floater.

Times and memory are given beside those of one floater for one day, in the same run. Disk is measured in real Kafka
and InfluxDB. Run this on Linux, with nothing else running.
"""

import os
import statistics
import tempfile
import time
from pathlib import Path

import tomlkit

import servers
from replay_day import SITE, campaign, moortwin

FLOATERS = 10


def megabytes(folder: Path, pattern: str = "*") -> float:
    return sum(path.stat().st_size for path in folder.rglob(pattern) if path.is_file()) / 1e6


def replays(folder: Path, day: Path) -> None:
    moortwin("replay", SITE, day, "--out", folder / "day")
    print(f"--help: {statistics.median(moortwin('--help')[0] for _ in range(9)):.2f} s")
    runs = {
        days: moortwin("replay", SITE, campaign(folder, 24 * days), "--out", folder / f"{days}") for days in (1, 3, 10)
    }
    for days, (seconds, memory) in runs.items():
        further = f", {(seconds - runs[1][0]) / (days - 1):.2f} s for each further day" if days > 1 else ""
        state = megabytes(folder / f"{days}" / "state")
        print(
            f"{days} days: {seconds:.1f} s{further}; {memory:.0f} MB, {memory / runs[1][1]:.2f} of a day's; state "
            f"{state:.1f} MB"
        )

    content = tomlkit.parse(SITE.read_text()).unwrap()
    content["floaters"] = [content["floaters"][0] | {"id": f"t{number}"} for number in range(FLOATERS)]
    (farm := folder / "farm.toml").write_text(tomlkit.dumps(content))
    moortwin("simulate", farm, "--hours", 24, "--noise", 1, "--out", motion := folder / "farm.parquet")
    for threads in (1, os.cpu_count()):
        seconds, memory = moortwin("replay", farm, motion, "--out", folder / f"farm{threads}", "--threads", threads)
        print(
            f"{FLOATERS} floaters for a day on {threads} core(s): {seconds:.1f} s, {seconds / runs[1][0]:.1f} of "
            f"one's; {memory:.0f} MB"
        )
    print(
        f"A floater: {day.stat().st_size / 1e6:.0f} MB of Parquet a day, {megabytes(folder / 'day', 'links.csv'):.1f} "
        "MB of links.csv"
    )


def stored(folder: Path, day: Path) -> None:
    os.environ["INFLUXDB_DATA_CACHE_SNAPSHOT_WRITE_COLD_DURATION"] = (
        "2s"  # Else the points wait in the log for minutes.
    )
    with (
        servers.influxdb(folder / "influxdb", servers.free_port()) as influxdb,
        servers.kafka(folder / "kafka", servers.free_port()) as kafka,
    ):
        os.environ |= {"MOORTWIN_INFLUX_URL": f"http://{influxdb.address}", "MOORTWIN_KAFKA_BOOTSTRAP": kafka.address}
        moortwin("replay", SITE, day, "--out", folder / "influx", "--influx")
        time.sleep(15)
        print(
            f"  InfluxDB: {megabytes(influxdb.folder / 'data', '*.tsm'):.0f} MB a day "
            f"({megabytes(influxdb.folder / 'wal'):.0f} MB still in its log)"
        )
        moortwin("publish", SITE, campaign(folder, 1), "--speed", 0, "--batch", 1)
        print(f"  Kafka, a record a message: {24 * megabytes(kafka.folder / 'data', 'motion-*/*.log'):.0f} MB a day")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        day = campaign(Path(name), 24)
        replays(Path(name), day)
        stored(Path(name), day)


if __name__ == "__main__":
    main()
