"""GPS messages and a piped receiver, through real Kafka and InfluxDB. The motion is synthetic."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from moortwin.motion.synthetic import GPS_NOISE
from moortwin_services.sinks.influx.schema import REJECTIONS
from support.builders import read_summary, waves, write_motion
from support.live import START, eventually
from support.sensors import ANTENNA, ORIGIN, geodetic, marine_attitude, nmea_log

GPS = {"sensor": ANTENNA, "floater": {"origin": ORIGIN, "input": {"axes": "ned"}}, "signal": {"cutoff_hz": 1.0}}


def assert_account_is_stored(live, folder, database=None):
    records = read_summary(folder)["records"]
    sums = ", ".join(f'sum("{name}") AS "{name}"' for name in ("records", "used", *REJECTIONS))
    (stored,) = live.query(f"SELECT {sums} FROM quality", database)
    assert stored == {"time": 0, "records": records["read"], "used": records["used"]} | records["rejected_by_reason"]
    return {reason for reason, count in records["rejected_by_reason"].items() if count}


def test_faulty_gps_messages_give_a_replays_results_and_every_record_is_in_influxdb(live):
    (time, pose), random = waves(200, 20), np.random.default_rng(0)
    pose += GPS_NOISE * random.standard_normal(pose.shape)
    pose[300, 2], pose[1000:1200], pose[3000:3400, 0] = 25, pose[1000], pose[3000:3400, 0] + 2
    time[500:510], time[600] = time[500:510] + 86_400, 1.01
    fields = dict(
        zip(("lat", "lon", "alt", "heading", "pitch", "roll"), (*geodetic(pose), *marine_attitude(pose)), strict=True)
    )
    fields |= {"time": (START + time).round(2), "quality": np.repeat([4, 0, 4, 5, 4], [2000, 100, 900, 400, 600])}
    rows = [
        dict(zip(fields, values, strict=True))
        for values in zip(*(column.tolist() for column in fields.values()), strict=True)
    ]
    rows = [rows[index] for index in np.argsort(np.arange(len(rows)) + random.uniform(0, 5, len(rows)))]
    rows = [*rows[:700], rows[698], *rows[700:-3], rows[-3] | {"alt": None}, *rows[-2:]]
    messages = [json.dumps(rows[first : first + 37]) for first in range(0, len(rows), 37)]
    Path("gps.jsonl").write_text("\n".join(messages) + "\n")

    live.site(**GPS)
    live.catch_up()  # It makes the topic.
    for part in (messages[:28], messages[28:82], messages[82:]):
        live.send([(b"a", message.encode()) for message in part])
        live.catch_up()
    live.assert_same_as_replay("state", "gps.jsonl")
    assert assert_account_is_stored(live, "reported") == set(REJECTIONS) - {"unreachable", "damaged"}
    assert read_summary("reported")["floaters"][0]["steps"] == 2

    live.site("again.toml", influx={"bucket": f"{live.database}again"}, **GPS)
    live.moortwin("replay", "again.toml", "gps.jsonl", "--out", "again", "--influx")
    assert_account_is_stored(live, "again", f"{live.database}again")


def test_a_receiver_is_piped_in_and_its_records_are_sent_as_they_come(live):
    time, pose = waves(60, 10)
    lines = nmea_log(START + time, pose).encode().splitlines(keepends=True)
    lines[101], lines[700] = lines[101].replace(b"0", b"1"), b"\xb5b\x01\x07" + lines[700]
    Path("gps.log").write_bytes(b"".join(lines))
    command = [sys.executable, "-m", "moortwin_services", "publish", live.site(**GPS), "-", "--batch", "1"]
    live.catch_up()
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as publisher:
        publisher.stdin.write(b"".join(lines[:204]) + lines[204][:10])
        publisher.stdin.flush()
        eventually(lambda: len(live.read(live.topic)) >= 100)
        said, complained = publisher.communicate(lines[204][10:] + b"".join(lines[205:]), timeout=120)
    assert (publisher.returncode, complained) == (0, b"")
    assert b"Published 60" in said
    live.catch_up()
    live.assert_same_as_replay("state", "gps.log")
    assert assert_account_is_stored(live, "reported") == {"damaged"}
    assert not live.read(f"{live.topic}-dead-letters")


@pytest.mark.parametrize("model", ["simplified-dynamic", "dynamic"])
def test_dynamic_lines_and_measured_tension_come_through_restarts_as_in_a_replay(live, model):
    time, pose = waves(150, 10)
    measured = {"Tension 1 [kN]": np.where(time > 20, 1000 + 50 * pose[:, 0], np.nan)}
    site = live.site(model={"lines": model}, signal={"cutoff_hz": 1.0})
    for number, part in enumerate((slice(55), slice(55, 777), slice(777, None))):
        columns = {name: values[part] for name, values in measured.items()}
        live.publish(write_motion(f"{number}.csv", START + time[part], pose[part], **columns), site)
        live.catch_up(f"state{number}")  # An empty folder each time: the state comes from Kafka.
    live.assert_same_as_replay("state2", "0.csv", "1.csv", "2.csv")
    assert read_summary("reported")["lines"][0]["measured"]["samples"] > 600
    assert [row["damage"] > 0 for row in live.query("SELECT damage FROM line")] == [True, True]
