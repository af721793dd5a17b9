"""Dead letters, alerts, health and publishing, on real servers."""

import json
import re
import signal
import socket
import time
from collections import Counter
from pathlib import Path

import pytest
from prometheus_client.parser import text_string_to_metric_families

from moortwin_services.broker import clients
from servers import HOST, free_port
from support.builders import read_summary, waves, write_motion
from support.live import START, Receiver, campaign, eventually

RECORD = {"time": START + 30.1, "surge": 0, "sway": 0, "heave": 0, "roll": 0, "pitch": 0, "yaw": 0}
HARSH = {"wear": {"initial_rate": 5e-2, "steady_rate": 5e-2}, "fatigue": {"curve": {"log_a": 6.8, "slope": 3}}}
"""Made-up laws that use up both allowances within a quarter of an hour."""


def message(**changes):
    return json.dumps(RECORD | changes).encode()


def test_bad_messages_go_to_the_dead_letter_topic_once_and_change_no_link(live):
    live.site(kafka={"partitions": 2})
    live.publish(campaign("one.csv", 30))
    home = live.read(live.topic)[0].partition
    bad = {
        "malformed": (b"a", b"\xff{"),
        "oversized": (b"a", message(note="x" * 900_000)),
        "non_finite": (b"a", message(surge=float("nan"))),
        "unknown_floater": (b"z", message()),
        "absurd_time": (b"a", message(time="2100-01-01T00:00:00Z")),
        "no_key": (None, message()),
        "wrong_partition": (b"a", message(), 1 - home),
    }
    live.catch_up()
    live.send(bad.values())
    live.publish(campaign("two.csv", 60, first=30))
    live.catch_up()
    live.catch_up("empty")

    letters = live.read(f"{live.topic}-dead-letters")
    assert Counter(dict(letter.headers)["reason"].decode() for letter in letters) == Counter(bad.keys())
    for letter in letters:
        headers = {name: value.decode() for name, value in letter.headers}
        key, value, *_ = bad[headers["reason"]]
        assert (letter.key, letter.value, int(headers["size"])) == (key, value[: 2**19], len(value))
        assert (headers["topic"], bool(headers["detail"]), headers["offset"].isdecimal()) == (live.topic, True, True)
    assert sum(row["last"] for row in live.query("SELECT last(dead_letters) FROM service GROUP BY *")) == len(bad)
    assert live.service_alerts() == [("dead_letters", "warning")]
    live.assert_same_as_replay("empty", "one.csv", "two.csv", names=["links.csv"])
    assert read_summary("reported")["records"]["rejected_by_reason"]["missing_value"] == 4


def test_a_dead_letter_is_cut_to_what_its_topic_takes(live):
    live.site()
    with live.admin() as admin:
        small = {"num_partitions": 1, "configs": {"max.message.bytes": "50000"}}
        admin.create_topics(
            {f"{live.topic}-dead-letters": small, live.topic: {"num_partitions": 1}}, wait_for_metadata=True
        )
    live.send([(b"a", b"x" * 400_000)])
    live.catch_up()
    assert [letter.value for letter in live.read(f"{live.topic}-dead-letters")] == [b"x" * 25_000]


def test_every_compression_is_read_and_repeats_are_rejected_as_in_replay(live):
    live.site()
    live.publish(campaign("motion.csv", 10))
    for codec in ("gzip", "snappy", "lz4", "zstd"):
        live.send([(b"a", sent.value) for sent in live.read(live.topic)[:1]], compression_type=codec)
    live.catch_up()
    live.assert_same_as_replay("state", *["motion.csv"] * 5)
    assert read_summary("reported")["records"]["rejected_by_reason"]["duplicate"] == 4 * 50


def test_wear_and_damage_raise_the_same_alerts_live_and_in_replay_and_reach_the_webhook(live, monkeypatch):
    monkeypatch.setenv("MOORTWIN_WEBHOOK_TOKEN", "hush")
    failures = [500, 429, 302]
    with Receiver(lambda _: failures.pop() if failures else 200) as webhook:
        monkeypatch.setenv("MOORTWIN_SERVICE_WEBHOOK_URL", f"{webhook.url}/secret-path")
        live.site(alerts={"wear_warning": 0.5, "damage_warning": 0.5}, **HARSH)
        live.publish(campaign("motion.csv", 900))
        log = live.catch_up()
    live.assert_same_as_replay("state", "motion.csv")
    events = read_summary("replayed")["alert_events"]
    for kind in ("wear", "damage"):
        assert [(event["id"], event["level"]) for event in events if event["kind"] == kind] == [
            (f"{kind}/a/1", "warning"),
            (f"{kind}/a/1", "critical"),
        ]
    assert [{key: alert[key] for key in events[0]} for alert in webhook.accepted] == events
    assert all(
        f"Link {alert['link']} of line a/1" in alert["text"]
        for alert in webhook.accepted
        if alert["kind"] != "dynamics"
    )
    assert {request["headers"]["Authorization"] for request in webhook.requests} == {"Bearer hush"}
    assert "answers 302" in log
    assert "secret-path" not in log
    stored = live.query("SELECT * FROM alert")
    assert sorted((row["time"], row["id"], row["level_name"], row["link"], row["message"]) for row in stored) == [
        (event["time_ns"], event["id"], event["level"], event["link"], event["message"]) for event in events
    ]


def test_alerts_outlast_the_webhooks_outage_and_the_worker(live):
    with Receiver(lambda _: 503) as webhook:
        live.site(service={"webhook_url": webhook.url}, **HARSH)
        live.publish(campaign("motion.csv", 900))
        assert "alerts wait for the webhook" in live.catch_up()
        live.assert_same_as_replay("state", "motion.csv")
        events = read_summary("replayed")["alert_events"]
        refused = [400]
        webhook.answer = lambda _: refused.pop() if refused else 200
        assert f"will not take the alert {events[0]['id']}" in live.catch_up("another")
        live.catch_up("another")
    assert [alert["time_ns"] for alert in webhook.accepted] == [event["time_ns"] for event in events[1:]]


def test_silence_health_and_metrics(live):
    with Receiver() as webhook:

        def silent():
            return [(alert["id"], alert["level"]) for alert in webhook.accepted]

        live.site(floaters=["a", "b"], service={"webhook_url": webhook.url, "silent_after_s": 3})
        live.publish(campaign("one.csv", 30))
        worker = live.worker().ready()
        eventually(lambda: sorted(silent()) == [("silent/a", "warning"), ("silent/b", "warning")])
        eventually(lambda: worker.metric('output_waiting{output="checkpoints"}') == 0)
        time.sleep(1)
        worker.kill()
        worker = live.worker("another").ready()
        live.publish(campaign("stray.csv", 33, first=30))
        eventually(lambda: worker.metric("records_used_total") == 165)
        assert ("silent/a", "clear") not in silent()
        live.publish(campaign("two.csv", 60, first=33))
        eventually(lambda: ("silent/a", "clear") in silent())

    assert [worker.get(path)[0] for path in ("/healthz", "/readyz", "/metrics", "/other")] == [200, 200, 200, 404]
    names = {family.name for family in text_string_to_metric_families(worker.get("/metrics")[1])}
    wanted = {"lag_messages", "messages_per_second", "records_rejected", "dead_letters", "checkpoint_age_seconds"}
    assert names >= {f"moortwin_{name}" for name in wanted}
    assert worker.metric("checkpoint_age_seconds") > 0


def test_publish_keeps_the_pace_and_can_move_the_start(live):
    live.site(floaters=["a", "b"])
    campaign("motion.csv", 20, ["a", "b"])
    live.moortwin("publish", "site.toml", "motion.csv", "--speed", 10, "--start", "now-2h", "--batch", 1)
    messages = live.read(live.topic)
    assert Counter(sent.key for sent in messages) == {b"a": 100, b"b": 100}
    first, *_, last = (sent for sent in messages if sent.key == b"b")
    assert json.loads(first.value)["time"] == pytest.approx(time.time() - 7200, abs=60)
    assert json.loads(last.value)["time"] - json.loads(first.value)["time"] == pytest.approx(19.8)
    assert last.timestamp - first.timestamp > 1500


def test_a_fault_in_the_file_says_how_much_was_published(live, monkeypatch):
    monkeypatch.setattr("moortwin.motion.readers.text._CHUNK_CHARACTERS", 5000)
    with Path(write_motion("motion.csv", *waves(100))).open("a") as file:
        file.write("100,x,0,0,0,0,0\n")
    said = live.moortwin("publish", live.site(), "motion.csv", "--speed", 0, "--start", "now", status=2).err
    sent = [record for message in live.read(live.topic) for record in json.loads(message.value)]
    assert "line 502" in said
    assert f"At least {len(sent)} records were sent" in said
    start = re.search(r"--start (\S+),", said)[1]
    live.moortwin("publish", "site.toml", write_motion("motion.csv", *waves(100)), "--speed", 0, "--start", start)
    again = [record for message in live.read(live.topic) for record in json.loads(message.value)][len(sent) :]
    assert again[: len(sent)] == sent


def test_ctrl_c_ends_a_publisher_that_has_no_broker(live):
    publisher = live.start("publish", live.site(), campaign("motion.csv", 600))
    eventually(lambda: "Created the topic" in publisher.log and live.read(live.topic))
    live.kafka.kill()
    time.sleep(1)
    publisher.process.send_signal(signal.SIGINT)
    assert publisher.process.wait(20) == 130
    assert "records were sent" in publisher.log
    assert "Traceback" not in publisher.log


def test_a_session_timeout_that_the_broker_refuses_is_named(live):
    live.site(kafka={"session_timeout_s": 300})
    assert "does not allow kafka.session_timeout_s = 300" in live.catch_up(status=2)


def test_a_database_that_vanishes_is_made_again_with_a_warning(live):
    live.site()
    live.worker().ready()
    live.query(f"DROP DATABASE {live.database}")
    live.publish(campaign("motion.csv", 20))
    assert eventually(live.service_alerts) == [("lost_points", "warning")]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["publish", "site.toml", "motion.csv", "--speed", -1], "--speed is -1"),
        (["publish", "site.toml", "motion.csv", "--start", "yesterday"], "--start is 'yesterday'"),
        (["serve", "site.toml", "--state", "state", "--listen", "9480"], "HOST:PORT"),
        (["serve", "site.toml", "--state", "motion.csv"], "cannot make this folder"),
        (["serve", "site.toml", "--state", "state", "--accept-loss", "z"], "no floater 'z'"),
        (["backup", "site.toml", "--out", "backup"], "has no topic"),
    ],
)
def test_bad_arguments(live, arguments, words):
    live.site()
    campaign("motion.csv", 5)
    assert words in live.moortwin(*arguments, status=2).err


def test_a_port_in_use_and_a_broker_that_is_not_there(live, monkeypatch):
    monkeypatch.setattr(clients, "_CONNECT_TIMEOUTS_S", [1])
    live.site(kafka={"bootstrap": f"{HOST}:{free_port()}"})
    with socket.create_server((HOST, 0)) as taken:
        assert "Cannot listen" in live.catch_up("state", "--listen", f"{HOST}:{taken.getsockname()[1]}", status=2)
        monkeypatch.setattr("moortwin_services.live.health._DEFAULT_PORT", taken.getsockname()[1])
        Path("site.toml").write_text(Path("site.toml").read_text().replace(f'listen = "{HOST}:0"', ""))
        log = live.catch_up(status=1)
    assert f"Health and metrics are on http://{HOST}:" in log
    assert "cannot be reached" in log


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("KAFKA_PARTITIONS", "many", "with MOORTWIN_KAFKA_PARTITIONS: kafka.partitions"),
        ("KAFKA_TOPIC", "a b", "cannot name a topic"),
        ("KAFKA_BOOTSTRAP", "kafka://host:9092", "not HOST:PORT"),
        ("INFLUX_URL", "http://me:hunter2@127.0.0.1", "Secrets come from the environment"),
        ("SERVICE_WEBHOOK_URL", "hunter2", "no web address"),
        ("KAFKA_CA_FILE", "ca.pem", "would not use the certificates"),
        ("KAFKA_SECURITY", "SASL_SSL", "Set MOORTWIN_KAFKA_USERNAME"),
        ("INFLUX_TOKEN", "hunter2\nmore", "line break"),
    ],
)
def test_bad_settings_from_the_environment(live, monkeypatch, name, value, words):
    monkeypatch.setenv(f"MOORTWIN_{name}", value)
    live.site()
    said = live.catch_up(status=2)
    assert words in said
    assert "hunter2" not in said
