"""The sink, on a real InfluxDB 1.x, and on VictoriaMetrics for the requests of 2 and 3. Fakes serve for faults."""

import csv
import json
import urllib.parse
from pathlib import Path

import numpy as np
import pytest

import servers
from moortwin.alerts.kinds import ENGINE_KINDS
from moortwin.errors import InputError, OutageError
from moortwin.results.alerts import AlertEvent
from moortwin.site.live import Influx
from moortwin.twin.engine import Twin
from moortwin_services.sinks.influx import sink
from moortwin_services.sinks.influx.protocol import point, points
from moortwin_services.sinks.influx.schema import alert_points, completed_points
from moortwin_services.sinks.influx.writer import InfluxWriter
from support.builders import chain_and_wire, line, make_site, read_table, records, waves, write_motion, write_site
from support.live import START, Receiver, campaign, eventually, get, query

ODD = "Süd 1,x=\"y\" 'z' %d;--"


def writer_for(live):
    return InfluxWriter(Influx(url=f"http://{live.influxdb.address}", bucket=live.database))


def test_replay_writes_what_the_worker_does_and_then_links_csv(live, monkeypatch):
    wire = line(id="wire", segments=[{"type": "wire", "length": 700.0}])
    live.site("site.toml", [line(id=ODD), wire], floaters=[ODD], signal={"cutoff_hz": 1.0})
    live.publish(campaign("motion.csv", 300, [ODD]))
    live.catch_up()
    monkeypatch.setenv("MOORTWIN_INFLUX_BUCKET", other := f'{live.database} "replay"')
    for _ in range(2):
        run = live.moortwin("replay", "site.toml", "motion.csv", "--out", "out", "--influx", "--tension")
    replayed = live.points(other)
    assert f"InfluxDB stored {sum(map(len, replayed.values())):,} points." in run.err
    last, replayed["link"] = replayed["link"][-1326:], replayed["link"][:-1326]
    (last_part,), replayed["part"] = replayed["part"][-1:], replayed["part"][:-1]
    for name in ("line", "assessment"):
        replayed[name] = [row for row in replayed[name] if row["time"] < (START + 299) // 60 * 60 * 10**9]
    assert replayed == live.points()
    assert {(row["floater"], row["line"]) for row in replayed["line"]} == {(ODD, ODD), (ODD, "wire")}

    with Path("out/links.csv").open(encoding="utf-8") as file:
        links = list(csv.DictReader(file))
    for name in ("link", "wear_depth_mm", "damage", "sliding_m", "scf", "tension_max_n"):
        assert [row[name] for row in last] == [float(link[name]) for link in links]
    with Path("out/parts.csv").open(encoding="utf-8") as file:
        (part,) = csv.DictReader(file)
    for name in ("line", "kind", "name", "curve"):
        assert last_part[name] == part[name]
    for name in ("segment", "arc_m", "tension_max_n", "damage", "fatigue_share"):
        assert last_part[name] == float(part[name])
    tension = np.loadtxt("out/tension.csv", delimiter=",", skiprows=1, usecols=1, encoding="utf-8")
    seconds = [row for row in replayed["tension"] if row["line"] == ODD]
    assert [row["time"] for row in seconds] == [(START + second) * 10**9 for second in range(299)]
    assert [row["tension_max_n"] for row in seconds] == tension[: 299 * 5].reshape(-1, 5).max(axis=1).tolist()


def test_a_resumed_replay_replaces_the_final_assessment_of_the_one_before(live, monkeypatch):
    replay = ("replay", live.site("site.toml", [chain_and_wire()]), "--influx", "--out")
    live.moortwin(*replay, "resumed", campaign("one.csv", 130))
    live.moortwin(*replay, "resumed", campaign("two.csv", 300, first=130), "--resume")
    monkeypatch.setenv("MOORTWIN_INFLUX_BUCKET", other := f"{live.database}_whole")
    live.moortwin(*replay, "whole", "one.csv", "two.csv")
    for name in ("line", "assessment"):
        assert live.query(f"SELECT * FROM {name}") == live.query(f"SELECT * FROM {name}", other)


def test_motion_is_stored_in_metres_and_degrees(live):
    pose = np.tile([1, 2, 3, *np.radians([4, 5, 358])], (20, 1))
    live.moortwin("replay", live.site(), write_motion("m.csv", np.arange(20) / 5, pose), "--out", "out", "--influx")
    row = live.query("SELECT * FROM motion")[0]
    names = ("surge_m", "sway_m", "heave_m", "roll_deg", "pitch_deg", "yaw_deg", "offset_max_m")
    assert [row[name] for name in names] == pytest.approx([1, 2, 3, 4, 5, -2, 5**0.5])


def test_times_texts_and_missing_values_arrive_as_they_are(live):
    text, time = 'a "b" \\ c,d=e\\', 1800000000123000000
    columns = {"x": [np.nan, 1e-300, np.inf], "n": [None, 2**62, 3]}
    writer_for(live).write([*point("m", time, {"text": text}), *points("m", [1, 2, 3], columns)])
    assert [list(row.values()) for row in live.query("SELECT n, x, text FROM m")] == [
        [2, 2**62, 1e-300, None],
        [3, 3, None, None],
        [time, None, None, text],
    ]


def test_a_refused_point_does_not_block_the_rest(live):
    writer = writer_for(live)
    writer.write(["m x=1.5 1"])
    writer.write(["m x=2.5 2", 'm x="text" 3', "m x=4.5 4"])
    writer.write(["m x=5.5 5", "m x= 6", "m x=7.5 7"])
    assert [row["time"] for row in live.query("SELECT * FROM m")] == [1, 2, 4, 5, 7]
    assert writer.refused == 2


def test_a_server_that_refuses_whole_batches_is_given_the_rest():
    def answer(request):
        return 413 if request["body"].count("\n") > 20 else 400 if "bad" in request["body"] else 204

    lines = [f"m x=1 {time}" for time in range(100)]
    with Receiver(answer) as server:
        writer = InfluxWriter(Influx(url=server.url, api="v2"))
        writer.write([*lines[:37], "bad", *lines[37:]])
    stored = [line for request in server.requests if request["status"] == 204 for line in request["body"].split("\n")]
    assert ([line for line in stored if line.startswith("m ")], writer.refused) == (lines, 1)


@pytest.mark.parametrize("status", [400, 401, 404, 429, 500, 503])
def test_a_server_that_takes_nothing_is_an_outage_and_costs_no_point(status):
    with Receiver(lambda _: status) as server:
        writer = InfluxWriter(Influx(url=server.url, api="v2"))
        with pytest.raises(OutageError):
            writer.write(["m x=1 1", "m x=2 2"])
    assert writer.refused == 0


def test_a_replay_that_influxdb_fails_resumes_with_no_point_missing(live, monkeypatch):
    monkeypatch.setattr(sink, "_PATIENCE_S", 0.2)
    replay = ("replay", live.site(), campaign("motion.csv", 100), "--out", "out", "--influx")
    with Receiver(lambda request: 204 if request["body"].startswith("service_check") else 503) as failing:
        monkeypatch.setenv("MOORTWIN_INFLUX_URL", failing.url)
        assert "--resume" in live.moortwin(*replay, status=1).err
    monkeypatch.delenv("MOORTWIN_INFLUX_URL")
    live.moortwin(*replay, "--resume")
    assert len(live.query("SELECT * FROM motion")) == 99


def test_the_wrong_api_is_named_before_any_work(live):
    live.site(influx={"api": "v2"})
    said = live.moortwin("replay", "site.toml", campaign("m.csv", 5), "--out", "out", "--influx", status=2).err
    assert "influx.api is v1 for 1.x" in said


def test_the_second_api(make_server, moortwin, monkeypatch):
    monkeypatch.setenv("MOORTWIN_INFLUX_TOKEN", "hush")
    with make_server(servers.victoria_metrics) as server, Receiver() as spy:
        for url in (f"http://{server.address}", spy.url):
            site = write_site(influx={"url": url, "api": "v2", "org": "o g", "bucket": "b"})
            moortwin("replay", site, campaign("motion.csv", 20), "--out", "out", "--influx", "--tension")
        get(f"http://{server.address}/internal/force_flush")
        exported = eventually(lambda: get(f"http://{server.address}/api/v1/export?match[]=tension_tension_max_n")[1])
    series = json.loads(exported)
    assert series["timestamps"] == [(START + second) * 1000 for second in range(19)]
    np.testing.assert_allclose(series["values"], read_table("out/tension.csv")["a/1"][:95].reshape(-1, 5).max(axis=1))
    address = urllib.parse.urlsplit(spy.requests[-1]["path"])
    assert (address.path, address.query) == ("/api/v2/write", "org=o+g&bucket=b&precision=ns")
    assert spy.requests[-1]["headers"]["Authorization"] == "Token hush"


def test_passwords_and_a_user_who_may_not_create_the_database(make_server, monkeypatch):
    with make_server(servers.influxdb, passwords=True) as server:
        query(server, "", "CREATE USER root WITH PASSWORD 'root' WITH ALL PRIVILEGES")
        for statement in (
            "CREATE USER twin WITH PASSWORD 'hünter2'",
            "CREATE DATABASE own",
            "GRANT WRITE ON own TO twin",
        ):
            query(server, "", statement, u="root", p="root")

        def check(bucket, password):
            monkeypatch.setenv("MOORTWIN_INFLUX_USERNAME", "twin")
            monkeypatch.setenv("MOORTWIN_INFLUX_PASSWORD", password)
            InfluxWriter(Influx(url=f"http://{server.address}", bucket=bucket)).check()

        check("own", "hünter2")
        assert query(server, "own", "SELECT * FROM service_check", u="root", p="root")
        with pytest.raises(InputError, match="denies access"):
            check("own", "wrong")
        with pytest.raises(InputError, match="does not let this user create it"):
            check("other", "hünter2")


def test_two_hundred_floaters_fit_the_default_limits(live):
    """With every alert raised, a floater of L lines has the 15 + 22 L series that the manual gives."""
    site = make_site([chain_and_wire(id=str(number)) for number in range(6)])
    completed = Twin(site).advance(records(*waves(125)), snapshot_every_s=3600)
    lines = completed_points(site.floater(), completed)
    for kind, rule in ENGINE_KINDS.items():
        for name in [str(number) for number in range(6)] if rule.is_of_line else [None]:
            lines += alert_points("alert", AlertEvent(kind, "warning", "", "a", name, time=1, value=1.0))
    one_of_each = {text.split(" ")[0]: text for text in lines}.values()
    writer = writer_for(live)
    writer.write([text.replace("floater=a", f"floater=t{number}") for number in range(200) for text in one_of_each])
    assert (len(live.query("SHOW SERIES")), writer.refused) == (200 * (15 + 22 * 6), 0)
