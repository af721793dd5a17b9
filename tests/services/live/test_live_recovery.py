"""Damaged, missing and moved checkpoints, on real servers. The oracle is a replay of the same files."""

import json
import os
import shutil
import signal
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from kafka import KafkaProducer

import servers
from moortwin.errors import InputError
from moortwin.site_file import load_site
from moortwin.state import file_format
from moortwin_services.broker.archive import Archive, Home
from moortwin_services.broker.clients import Broker
from moortwin_services.broker.reader import Reader
from support.builders import line, only, read_summary, write_motion
from support.live import START, Live, Receiver, campaign, eventually


@pytest.fixture
def twice_saved(live):
    """Two minutes in the topic, and a checkpoint after each."""
    live.site()
    for name, first in (("one.csv", 0), ("two.csv", 60)):
        live.publish(campaign(name, first + 60, first=first))
        live.catch_up()
    return live


def flip_a_bit(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


def damage_in_kafka(live, *slots):
    """Point index entries at offsets that hold something else."""
    index = {message.key: json.loads(message.value) for message in live.read(live.checkpoints) if not message.partition}
    keys = [f"index/floater/a/{slot}".encode() for slot in slots]
    live.send([(key, json.dumps(index[key] | {"offsets": [10**6]}).encode(), 0) for key in keys], live.checkpoints)


def delete_topic(live, name):
    with live.admin() as admin:
        admin.delete_topics([name])
        eventually(lambda: name not in admin.list_topics())


def test_a_damaged_file_is_kept_aside_and_kafka_serves(twice_saved):
    live = twice_saved
    live.expire(live.topic, 0)
    flip_a_bit(*Path("state").glob("*.state"))
    assert "continues from checkpoint 1 of floater 'a' in Kafka" in live.catch_up()
    assert live.service_alerts() == [("damaged_checkpoint/a", "warning")]
    assert len(list(Path("state").glob("*.damaged"))) == 1
    live.assert_same_as_replay("state", "one.csv", "two.csv")


def test_a_damaged_checkpoint_in_kafka_falls_back_to_the_one_before(twice_saved):
    live = twice_saved
    damage_in_kafka(live, 1)
    assert "continues from checkpoint 0 of floater 'a' in Kafka" in live.catch_up("empty")
    live.assert_same_as_replay("empty", "one.csv", "two.csv")
    assert "Damaged" not in live.catch_up("another")


def test_with_no_checkpoint_topic_a_damaged_file_falls_back_to_the_one_before(twice_saved):
    live = twice_saved
    delete_topic(live, live.checkpoints)
    flip_a_bit(*Path("state").glob("*.state"))
    assert ".state.previous, at offset 3" in live.catch_up()
    live.assert_same_as_replay("state", "one.csv", "two.csv")


def test_a_crash_half_way_through_a_checkpoint_leaves_the_last_whole_one(twice_saved):
    live = twice_saved
    live.send([(b"chunk/floater/a/2/0", b"half", number) for number in (1, 2, 3)], live.checkpoints)
    (state,) = Path("state").glob("*.state")
    Path("other").mkdir()
    partial = Path("other", f".{state.name}.77.partial")
    partial.write_bytes(b"half")
    os.utime(partial, (0, 0))
    live.catch_up("other")
    assert [path.name for path in Path("other").iterdir()] == [state.name]
    assert live.service_alerts() == []
    live.assert_same_as_replay("other", "one.csv", "two.csv")


def test_with_every_checkpoint_damaged_history_is_rebuilt_from_the_topic(twice_saved):
    live = twice_saved
    damage_in_kafka(live, 0, 1)
    assert "being rebuilt" in live.catch_up("empty")
    live.assert_same_as_replay("empty", "one.csv", "two.csv")


@pytest.mark.parametrize("loss", ["damaged", "deleted"])
def test_history_that_cannot_be_rebuilt_is_given_up_only_when_asked(twice_saved, loss):
    live = twice_saved
    damage_in_kafka(live, 0, 1) if loss == "damaged" else delete_topic(live, live.checkpoints)
    live.expire(live.topic, 0)
    live.publish(campaign("three.csv", 180, first=120))
    for _ in range(2):
        assert "--accept-loss a" in live.catch_up("empty", status=2)
    live.catch_up("empty", "--accept-loss", "a")
    assert ("lost_history/a", "critical") in live.service_alerts()
    live.assert_same_as_replay("empty", "three.csv")


def test_messages_lost_to_retention_are_reported_once_as_a_gap(twice_saved):
    live = twice_saved
    live.publish(campaign("lost.csv", 180, first=120))
    live.expire(live.topic, 0)
    live.publish(campaign("three.csv", 240, first=180))
    assert "Kafka deleted offsets 6 to 8 of partition 0" in live.catch_up()
    live.catch_up()
    assert live.service_alerts() == [("lost_messages/a", "critical")]
    assert live.query("SELECT last(lost_messages) FROM service")[0]["last"] == 3
    live.assert_same_as_replay("state", "one.csv", "two.csv", "three.csv")
    assert read_summary("reported")["floaters"][0]["gaps"] == 1


def test_a_floater_that_was_quiet_while_others_messages_expired_has_no_gap(live):
    live.site(floaters=["a", "b"])
    live.publish(campaign("both.csv", 20, ["a", "b"]))
    live.catch_up()
    live.publish(campaign("more.csv", 60, first=20))
    live.catch_up()
    live.expire(live.topic, 0)
    live.catch_up("empty")
    live.moortwin("backup", "site.toml", "--out", "backup")
    live.site(floaters=["a", "b"], kafka={"group": f"{live.topic}-restored"})
    live.publish(campaign("last.csv", 80, ["a", "b"], first=60))
    live.catch_up("backup")
    assert live.service_alerts() == []
    live.assert_same_as_replay("backup", "both.csv", "more.csv", "last.csv")


def test_a_new_worker_on_an_old_topic_says_that_its_start_is_gone(live):
    live.site()
    live.publish(campaign("lost.csv", 20))
    live.expire(live.topic, 0)
    live.publish(campaign("motion.csv", 40, first=20))
    live.catch_up()
    assert live.service_alerts() == [("lost_messages/a", "warning")]


def test_a_log_that_has_become_shorter_is_read_again(twice_saved):
    live, (path,) = twice_saved, Path("state").glob("*.state")
    saved = file_format.decode(path.read_bytes(), "")
    path.write_bytes(file_format.encode(saved.site, saved.state, saved.position | {"offset": 1000}))
    delete_topic(live, live.checkpoints)
    live.publish(campaign("three.csv", 180, first=120))
    live.catch_up()
    assert live.service_alerts() == [("rewritten_log", "warning")]
    live.assert_same_as_replay("state", "one.csv", "two.csv", "three.csv")


def test_a_worker_continues_a_replay_whose_time_the_topic_repeats(live):
    live.site()
    live.moortwin("replay", "site.toml", campaign("past.csv", 100), "--out", "campaign")
    live.publish(campaign("overlapping.csv", 200, first=50))
    live.catch_up("campaign")
    live.assert_same_as_replay("campaign", campaign("whole.csv", 200))


def test_history_moves_to_a_topic_with_more_partitions(twice_saved):
    live = twice_saved
    live.site(kafka={"topic": f"{live.topic}-2", "partitions": 5, "checkpoint_topic": live.checkpoints})
    live.publish(campaign("three.csv", 180, first=120))
    live.catch_up("empty")
    live.assert_same_as_replay("empty", "one.csv", "two.csv", "three.csv")


def test_a_backup_restores_into_a_new_group(twice_saved):
    live = twice_saved
    assert "1 of 1 floaters" in live.moortwin("backup", "site.toml", "--out", "backup").out
    assert "saved state already" in live.moortwin("backup", "site.toml", "--out", "backup", status=2).err
    live.expire(live.topic, 0)
    live.publish(campaign("three.csv", 180, first=120))
    shutil.copytree("backup", "restored")
    live.site(kafka={"group": "restored"})
    live.catch_up("restored")
    assert live.service_alerts() == []
    live.assert_same_as_replay("restored", "one.csv", "two.csv", "three.csv")


def test_state_for_another_geometry_stops_the_worker(twice_saved):
    live = twice_saved
    live.site("site.toml", [line(anchor=[690.0, 0, -120])])
    for folder in ("state", "empty"):
        assert "anchor was [694.0" in live.catch_up(folder, status=2)


def test_a_checkpoint_topic_that_would_expire_is_refused(live):
    live.site()
    with live.admin() as admin:
        admin.create_topics({live.checkpoints: {"num_partitions": 1}}, wait_for_metadata=True)
    assert "Set cleanup.policy=compact" in live.catch_up(status=2)


@pytest.fixture
def open_archive(live):
    broker = Broker(load_site(live.site()).kafka)
    with closing(broker), closing(broker.producer()) as producer, closing(Reader(broker)) as reader:
        yield lambda: Archive(broker, reader, producer)


def test_blobs_pass_a_small_message_limit_and_three_generations_outlast_compaction(live, open_archive):
    configs = {"cleanup.policy": "compact", "max.message.bytes": "200000", "min.cleanable.dirty.ratio": "0.01"}
    with live.admin() as admin:
        topic = {"num_partitions": 2, "configs": configs | {"segment.bytes": str(2**20)}}
        admin.create_topics({live.checkpoints: topic}, wait_for_metadata=True)
    archive, blobs = open_archive(), [bytes([number]) * 3_000_000 for number in range(6)]
    for progress, blob in enumerate(blobs):
        archive.save("blob", blob, progress)
    archive.save("another", bytes(3_000_000), 0)
    eventually(lambda: sum(len(message.value) for message in live.read(live.checkpoints)) < 13_000_000)
    archive = open_archive()
    archive.refresh()
    assert [archive.load("blob", generation) for generation in archive.generations("blob")] == blobs[:2:-1]


def test_of_two_workers_that_claim_one_floater_the_first_wins(open_archive):
    one, other = open_archive(), open_archive()
    homes = [Home(partition=number, offset=5, continues=False) for number in (3, 1)]
    assert [one.claim("id", "a", homes[0]), other.claim("id", "a", homes[1])] == [homes[0]] * 2


def test_a_checkpoint_topic_that_is_made_anew_is_noticed(live, open_archive):
    archive = open_archive()
    for progress in range(3):
        archive.save("blob", b"x", progress)
    delete_topic(live, live.checkpoints)
    open_archive()
    with pytest.raises(InputError, match="made anew"):
        archive.refresh()


def test_a_replays_state_reaches_kafka_before_its_floater_sends(live):
    live.site(floaters=["a", "b"])
    live.moortwin("replay", "site.toml", campaign("past.csv", 60, ["a", "b"]), "--out", "campaign")
    live.catch_up("campaign")
    live.publish(campaign("now.csv", 120, ["a", "b"], first=60))
    live.catch_up("empty")
    live.assert_same_as_replay("empty", "past.csv", "now.csv")


def test_a_floater_that_stays_quiet_while_checkpoints_are_lost_does_not_later_start_from_nothing(live):
    live.site(floaters=["a", "b"])
    live.publish(campaign("past.csv", 20, ["a", "b"]))
    live.catch_up()
    delete_topic(live, live.checkpoints)
    live.expire(live.topic, 0)
    live.catch_up("empty")
    live.publish(campaign("now.csv", 40, ["a", "b"], first=20))
    assert "--accept-loss" in live.catch_up("empty", status=2)


def test_offsets_that_kafka_has_used_again_are_not_taken_for_read(make_server, influxdb, moortwin):
    with make_server(servers.kafka, {"group.min.session.timeout.ms": "1000"}) as kafka:
        live, data = Live(kafka, influxdb.start(), moortwin), kafka.folder / "data"
        live.site()
        live.publish(campaign("one.csv", 60))
        (segment,) = (data / f"{live.topic}-0").glob("*.log")
        size = segment.stat().st_size
        live.publish(campaign("two.csv", 120, first=60))
        live.catch_up()
        kafka.kill()
        os.truncate(segment, size)  # What a power cut does to a broker that has no replica.
        kafka.start()
        live.publish(campaign("three.csv", 300, first=120))
        live.catch_up()
        live.catch_up("empty")
    assert live.service_alerts() == [("rewritten_log", "warning")]
    live.assert_same_as_replay("empty", "one.csv", "two.csv", "three.csv")


def test_a_topic_made_anew_under_a_worker_loses_no_record(live):
    live.site(service={"checkpoint_every_s": 0.1})
    live.publish(campaign("one.csv", 60))
    worker = live.worker()
    eventually(lambda: list(Path("state").glob("*.state")))
    worker.process.send_signal(signal.SIGSTOP)
    delete_topic(live, live.topic)
    live.publish(campaign("two.csv", 300, first=60))
    worker.process.send_signal(signal.SIGCONT)
    worker.ends(status=2)
    assert "has been made anew" in worker.log
    live.catch_up()
    live.assert_same_as_replay("state", "one.csv", "two.csv")


def test_transactions_count_only_if_committed_and_their_markers_are_no_gap(live):
    live.site()
    live.publish(campaign("motion.csv", 20))
    with closing(KafkaProducer(bootstrap_servers=live.kafka.address, transactional_id=live.topic)) as producer:
        producer.init_transactions()
        producer.begin_transaction()
        producer.send(live.topic, b"never mind", b"a").get(30)
        producer.abort_transaction()
    live.catch_up()
    live.expire(live.topic, 0)
    live.catch_up()
    assert live.service_alerts() == []
    live.assert_same_as_replay("state", "motion.csv")


def test_a_worker_that_wakes_after_being_replaced_undoes_nothing(live):
    with Receiver(lambda _: 503) as webhook:
        live.site(service={"webhook_url": webhook.url}, limits={"watch_circle_m": 10})
        live.publish(campaign("one.csv", 60))
        stale = live.worker()
        eventually(lambda: stale.metric("records_used_total") == 300)
        stale.process.send_signal(signal.SIGSTOP)
        live.publish(write_motion("two.csv", START + 60 + np.arange(50) / 5, only(0, np.full(50, 12))))
        assert "alerts wait for the webhook" in live.catch_up()
        stale.process.terminate()
        stale.process.send_signal(signal.SIGCONT)
        stale.ends()
        live.moortwin("backup", "site.toml", "--out", "backup")
        for folder in ("state", "backup"):
            live.assert_same_as_replay(folder, "one.csv", "two.csv")

        webhook.answer = lambda _: 200
        moved = {"topic": f"{live.topic}-2", "checkpoint_topic": live.checkpoints}
        live.site(kafka=moved, service={"webhook_url": webhook.url}, limits={"watch_circle_m": 10})
        for _ in range(2):
            live.catch_up("empty")
    assert [alert["id"] for alert in webhook.accepted] == ["offset/a"]
