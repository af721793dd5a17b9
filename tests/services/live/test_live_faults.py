"""Crashes, outages and rebalances on real servers. The oracle is a replay of the same file, and an undisturbed run."""

import random
import time
from pathlib import Path

import numpy as np

from moortwin_services.live import membership
from moortwin_services.live import worker as worker_module
from moortwin_services.sinks import outlet
from support.builders import chain_and_wire, line, waves, write_motion
from support.live import START, Receiver, campaign, eventually

FLOATERS = ("a", "b", "c", "d")
LINES = [line(), chain_and_wire(id="2", fairlead=[-30, 0, -10], anchor=[-694, 0, -120])]


def faulty_campaign(path, seconds, rate=10):
    """Four floaters in one file, with a gap, repeats, late and wild stamps, missing values and loss of fix."""
    seeded, times, poses = np.random.default_rng(0), [], []
    for seed in range(len(FLOATERS)):
        time, pose = waves(seconds, rate, seed)
        time = START + time + 20 * (time > seconds / 2) + seeded.uniform(0, 0.02, len(time)).round(3)
        faults = seeded.choice(np.arange(10, len(time) - 10, 10), (3, 8), replace=False)
        time[faults[0]], pose[faults[1], 2] = time[faults[0] - 1], np.nan
        time[faults[2]] += [-30, -1, 86_400, 3600] * 2
        times.append(time)
        poses.append(pose)
    time, pose = np.stack(times, axis=1).ravel(), np.stack(poses, axis=1).reshape(-1, 6)
    index = np.arange(len(time))
    columns = {"quality": np.where(index % 20_000 < 400, 0, 4), "operating": index // 9000 % 2}
    return write_motion(path, time, pose, floater=FLOATERS * (len(time) // len(FLOATERS)), **columns)


def in_parts(path, count):
    heading, *rows = Path(path).read_text().splitlines(keepends=True)
    size, paths = len(rows) // count, [Path(f"part{number}.csv") for number in range(count)]
    for number, part in enumerate(paths):
        part.write_text(heading + "".join(rows[number * size : (number + 1) * size]))
    return paths


def test_kills_outages_and_a_rebalance_lose_nothing_and_count_nothing_twice(live):
    seeded, motion = random.Random(0), faulty_campaign("motion.csv", 2400)
    common = {"floaters": FLOATERS, "signal": {"cutoff_hz": 1.0}, "alerts": {"wear_warning": 2e-4}}
    with Receiver() as webhook:
        service = {"checkpoint_every_s": 0.2, "webhook_url": webhook.url}
        live.site("site.toml", LINES, kafka={"partitions": 3}, service=service, **common)
        parts, publishers = in_parts(motion, 8), []

        def works(worker):
            """Publish the next part, and return while the worker is somewhere in the middle of it."""
            for publisher in publishers:
                publisher.ends()
            before = worker.ready().metric("records_used_total")
            publishers[:] = [live.start("publish", "site.toml", parts.pop(0), "--speed", 100, "--batch", 7)]
            eventually(lambda: worker.metric("records_used_total") > before)
            time.sleep(seeded.uniform(0, 0.5))
            return worker

        for _ in range(3):
            works(live.worker("first")).kill()
        first = works(live.worker("first"))

        live.kafka.kill()
        eventually(lambda: "Kafka" in first.get("/readyz")[1])
        live.kafka.start()
        works(first)

        live.influxdb.kill()
        eventually(lambda: "InfluxDB" in first.get("/readyz")[1])
        assert first.get("/healthz")[0] == 200
        first.kill()  # With points that it has not been able to write.
        first = live.worker("first")
        eventually(lambda: "InfluxDB" in first.get("/readyz")[1])
        live.influxdb.start()
        works(first)

        second = live.worker("second").ready()
        assert 0 < len(list(Path("second").glob("*.state"))) < len(FLOATERS)
        # Until its metrics show the hand-over, they count floaters that it will never be given again.
        eventually(lambda: first.get("/metrics")[1].count("\nmoortwin_records_used_total") < len(FLOATERS))
        works(first).kill()
        works(second)
        publishers[0].ends()
        read = len(Path(motion).read_text().splitlines()) - 1
        eventually(lambda: second.metric("records_") == read)
        second.stop()

    live.assert_same_as_replay("second", motion)
    calm = f"{live.topic}calm"
    live.site("calm.toml", LINES, kafka={"topic": calm, "group": calm}, influx={"bucket": calm}, **common)
    live.publish(motion, "calm.toml")
    live.catch_up("calm", site="calm.toml")
    disturbed = live.points()
    assert all(disturbed.values())
    assert disturbed == live.points(calm)
    received = {(alert["id"], alert["level"], alert["time_ns"]) for alert in webhook.accepted}
    assert received >= {(alert["id"], alert["level_name"], alert["time"]) for alert in disturbed["alert"]}


def test_sigterm_saves_all_that_was_read_and_report_works_beside_the_worker(live):
    live.site(service={"checkpoint_every_s": 12})
    worker = live.worker().ready()
    live.publish(campaign("one.csv", 60))
    eventually(lambda: list(Path("state").glob("*.state")))
    live.assert_same_as_replay("state", "one.csv")
    live.publish(campaign("two.csv", 120, first=60))
    eventually(lambda: worker.metric("records_used_total") == 600)
    worker.stop()
    live.assert_same_as_replay("state", "one.csv", "two.csv")
    with live.admin() as admin:
        (committed,) = admin.list_group_offsets(live.topic)[live.topic].values()
    assert committed.offset == len(live.read(live.topic))


def test_a_rebalance_that_the_client_loses_track_of_is_begun_again(live, monkeypatch):
    monkeypatch.setattr(membership, "_JOIN_PATIENCE_S", 0)
    calls, assigned = [], membership.Membership.on_partitions_assigned

    def all_but_the_first(self, partitions):
        calls.append(len(partitions))
        if len(calls) > 1:
            assigned(self, partitions)

    monkeypatch.setattr(membership.Membership, "on_partitions_assigned", all_but_the_first)
    live.site()
    live.publish(campaign("motion.csv", 20))
    live.catch_up()
    assert calls == [1, 1]
    live.assert_same_as_replay("state", "motion.csv")


def test_an_outage_holds_back_reading_and_checkpoints_and_loses_no_point(live, monkeypatch):
    monkeypatch.setattr(outlet, "_MOST_BYTES", 50_000)
    monkeypatch.setattr(worker_module, "_DRAIN_PATIENCE_S", 1)
    live.site(service={"checkpoint_every_s": 0.1, "silent_after_s": 1})
    live.publish(campaign("motion.csv", 30_000))
    live.influxdb.kill()
    seen = []
    monkeypatch.setattr("moortwin_services.live.health.Health.tell", lambda _, status: seen.append(status))
    with monkeypatch.context() as patch:
        run = worker_module.Worker.run
        patch.setattr(worker_module.Worker, "run", lambda self, *_: run(self, lambda: len(seen) > 4))
        log = live.catch_up(status=1)
    assert "InfluxDB at" in log
    assert "nothing is lost" in log
    assert "(stalled_output)" in log
    assert "(silent/a)" not in log
    assert not list(Path("state").iterdir())
    (partition,) = seen[-1].partitions
    assert partition.lag > 5 * partition.messages > 0

    live.influxdb.start()
    live.catch_up()
    assert live.query("SELECT count(surge_m) FROM motion WHERE time < 1900000000s")[0]["count"] == 29_999
