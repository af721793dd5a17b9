"""What was left in Kafka and in state folders in formats 2 to 4. The files must never be made again."""

import base64
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import tomlkit

from support.builders import read_summary, read_table
from support.live import Receiver
from support.places import SAVED_STATE

OF_WORKERS = ["format_2", "format_3/live", "format_4"]
"""Format 1 had no worker. In format 4, chain had been paid in and a segment replaced."""
COUNTED_ANEW = "damage_with_bending"
"""These formats had another model of bending. Their sums are kept, and later samples add to them by today's."""


def without_friction(site):
    """A copy of a site file, with which a new campaign is counted as these were."""
    content = tomlkit.parse(Path(site).read_text())
    content.setdefault("wear", {})["friction"] = 0.0
    Path("frictionless.toml").write_text(tomlkit.dumps(content))
    return "frictionless.toml"


def assert_same_links(found, expected, tolerance, but=None):
    found, expected = read_table(found), read_table(expected)
    for column in set(expected.dtype.names) - {but}:
        np.testing.assert_allclose(found[column], expected[column], rtol=tolerance)


@pytest.mark.parametrize("name", OF_WORKERS)
def test_a_state_folder_opens_whole(moortwin, name):
    saved = SAVED_STATE / name
    moortwin("report", saved, "--out", "again")
    for table in saved.glob("*links.csv"):
        assert_same_links(Path("again", table.name), table, 1e-9)
    assert read_summary("again")["alert_events"] == json.loads((saved / "alert_events.json").read_text())


@pytest.mark.parametrize(("folder", "source"), [*((name, "topic") for name in OF_WORKERS), ("format_2", "folder")])
def test_a_worker_goes_on_from_them(live, monkeypatch, folder, source):
    saved = SAVED_STATE / folder
    with Receiver() as webhook:
        for name, value in {
            "KAFKA_BOOTSTRAP": live.kafka.address,
            "KAFKA_TOPIC": live.topic,
            "KAFKA_GROUP": live.topic,
            "INFLUX_URL": f"http://{live.influxdb.address}",
            "INFLUX_BUCKET": live.database,
            "SERVICE_LISTEN": "127.0.0.1:0",
            "SERVICE_WEBHOOK_URL": webhook.url,
        }.items():
            monkeypatch.setenv(f"MOORTWIN_{name}", value)
        site = shutil.copy(saved / "site.toml", "site.toml")
        if source == "topic":
            with live.admin() as admin:
                compacted = {"num_partitions": 4, "configs": {"cleanup.policy": "compact"}}
                admin.create_topics({live.checkpoints: compacted}, wait_for_metadata=True)
            messages = json.loads((saved / "checkpoint_topic.json").read_text())
            live.send(
                [(key.encode(), base64.b64decode(value), number) for number, key, value in messages], live.checkpoints
            )
        else:
            shutil.copytree(saved / "state", "state")
        live.publish(saved / "second.csv")
        assert live.catch_up().count("Floater a is still counted with wear.friction = 0,") == 1

    live.moortwin("report", "state", "--out", "continued")
    live.moortwin("replay", without_friction(site), saved / "first.csv", saved / "second.csv", "--out", "whole")
    assert read_summary("continued")["model"]["wear"]["friction"] == 0
    assert_same_links("continued/links.csv", "whole/links.csv", 1e-4, but=COUNTED_ANEW)
    events = [
        [(event["id"], event["time"]) for event in read_summary(name)["alert_events"]]
        for name in ("continued", "whole")
    ]
    assert events[0] == events[1]
    waited = [alert["id"] for alert in json.loads((saved / "alert_events.json").read_text())]
    assert [alert["id"] for alert in webhook.accepted] == (waited if source == "topic" else [])


@pytest.mark.parametrize("model", ["quasi-static", "dynamic"])
def test_state_of_format_3_opens_whole_and_continues(moortwin, model):
    """It was saved with noisy samples, a spike and records out of order all waiting in it."""
    saved = SAVED_STATE / "format_3" / model
    moortwin("report", saved, "--out", "again")
    assert_same_links("again/links.csv", saved / "links.csv", 1e-4, but=COUNTED_ANEW)
    shutil.copytree(saved / "state", "resumed/state")
    moortwin("replay", saved / "site.toml", saved / "second.csv", "--out", "resumed", "--resume")
    moortwin(
        "replay", without_friction(saved / "site.toml"), saved / "first.csv", saved / "second.csv", "--out", "whole"
    )
    assert_same_links("resumed/links.csv", "whole/links.csv", 1e-4, but=COUNTED_ANEW)
    assert read_summary("resumed")["records"] == read_summary("whole")["records"]
    assert read_summary("resumed")["lines"][0]["measured"] == pytest.approx(
        read_summary("whole")["lines"][0]["measured"], rel=1e-4
    )
