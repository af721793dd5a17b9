"""What a worker says of itself: as Prometheus metrics, and as points for the dashboards."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from prometheus_client.core import CounterMetricFamily as Counter
from prometheus_client.core import GaugeMetricFamily as Gauge
from prometheus_client.core import Metric

from moortwin.motion.cleaning.verdicts import RecordCounts
from moortwin_services.broker.messages import DEAD_LETTER_REASONS
from moortwin_services.sinks.influx.protocol import point, series


@dataclass(frozen=True)
class PartitionStatus:
    """One partition. Dead letters and lost messages are counted over its whole life, by all its workers."""

    number: int
    lag: int
    messages: int
    rate: float
    checkpoint_age_s: float
    dead_letters: dict[str, int]
    lost_messages: int
    record_counts: dict[str, RecordCounts]


@dataclass(frozen=True)
class Status:
    """A worker at one moment. It is ready if it has no `problems`."""

    problems: list[str]
    partitions: list[PartitionStatus] = field(default_factory=list)
    waiting: dict[str, int] = field(default_factory=dict)
    """Items, by output."""
    delivered: dict[str, int] = field(default_factory=dict)
    refused: dict[str, int] = field(default_factory=dict)


def status_points(status: Status, worker: str) -> list[str]:
    """A point for each partition, so that the series outlast any one worker."""
    now = time.time_ns()
    lines = []
    for partition in status.partitions:
        fields = {
            "worker": worker,
            "floaters": len(partition.record_counts),
            "lag": partition.lag,
            "rate": float(partition.rate),
            "checkpoint_age_s": float(partition.checkpoint_age_s),
            "dead_letters": sum(partition.dead_letters.values()),
            **{reason: partition.dead_letters.get(reason, 0) for reason in DEAD_LETTER_REASONS},
            "lost_messages": partition.lost_messages,
            "points_waiting": status.waiting["influx"],
            "points_refused": status.refused["influx"],
        }
        lines += point(series("service", partition=str(partition.number)), now, fields)
    return lines


def status_metrics(status: Status) -> Iterator[Metric]:
    """The worker's own metrics."""
    yield _family(Gauge, "ready", "", "1 while /readyz answers 200.", {(): not status.problems})
    for kind, name, attribute, words in (
        (Gauge, "lag_messages", "lag", "Messages not yet read."),
        (Gauge, "messages_per_second", "rate", "Messages read each second, lately."),
        (Gauge, "checkpoint_age_seconds", "checkpoint_age_s", "Since what has changed was last saved."),
        (Counter, "messages", "messages", "Messages read since the partition came to this worker."),
        (Counter, "lost_messages", "lost_messages", "Messages that Kafka deleted before they counted."),
    ):
        by_partition = {(str(one.number),): getattr(one, attribute) for one in status.partitions}
        yield _family(kind, name, "partition", words, by_partition)

    pairs = product(status.partitions, DEAD_LETTER_REASONS)
    dead = {(str(one.number), reason): one.dead_letters.get(reason, 0) for one, reason in pairs}
    floaters = {name: counts for one in status.partitions for name, counts in one.record_counts.items()}
    used = {(name,): counts.used for name, counts in floaters.items()}
    rejected = {(name, why): count for name, counts in floaters.items() for why, count in counts.rejected.items()}
    yield _family(Counter, "dead_letters", "partition reason", "Messages sent to the dead-letter topic.", dead)
    yield _family(Counter, "records_used", "floater", "Records used.", used)
    yield _family(Counter, "records_rejected", "floater reason", "Records rejected.", rejected)

    for kind, name, words in (
        (Gauge, "waiting", "Items queued for an output."),
        (Counter, "delivered", "Items that an output has answered for."),
        (Counter, "refused", "Items that an output would not take."),
    ):
        by_output = {(output,): count for output, count in getattr(status, name).items()}
        yield _family(kind, f"output_{name}", "output", words, by_output)


def _family(kind: type[Counter | Gauge], name: str, labels: str, words: str, rows: Mapping[Any, float]) -> Metric:
    """`rows` has a number for each tuple of the labels' values."""
    metric = kind(f"moortwin_{name}", words, labels=labels.split())
    for values, number in rows.items():
        metric.add_metric(values, number)
    return metric
