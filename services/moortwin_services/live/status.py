"""What a worker says of itself: as Prometheus metrics, and as points for the dashboards."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric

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
    accounts: dict[str, RecordCounts]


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
    now, lines = time.time_ns(), []
    for partition in status.partitions:
        fields = {
            "worker": worker,
            "floaters": len(partition.accounts),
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

    def family(
        kind: type[CounterMetricFamily | GaugeMetricFamily],
        name: str,
        labels: str,
        words: str,
        rows: dict[tuple[str, ...], float],
    ) -> Metric:
        metric = kind(f"moortwin_{name}", words, labels=labels.split())
        for values, number in rows.items():
            metric.add_metric(values, number)
        return metric

    yield family(GaugeMetricFamily, "ready", "", "1 while /readyz answers 200.", {(): not status.problems})
    for kind, name, attribute, words in (
        (GaugeMetricFamily, "lag_messages", "lag", "Messages not yet read."),
        (GaugeMetricFamily, "messages_per_second", "rate", "Messages read each second, lately."),
        (GaugeMetricFamily, "checkpoint_age_seconds", "checkpoint_age_s", "Since what has changed was last saved."),
        (CounterMetricFamily, "messages", "messages", "Messages read since the partition came to this worker."),
        (CounterMetricFamily, "lost_messages", "lost_messages", "Messages that Kafka deleted before they counted."),
    ):
        yield family(
            kind, name, "partition", words, {(str(one.number),): getattr(one, attribute) for one in status.partitions}
        )
    yield family(
        CounterMetricFamily,
        "dead_letters",
        "partition reason",
        "Messages sent to the dead-letter topic.",
        {
            (str(one.number), reason): one.dead_letters.get(reason, 0)
            for one in status.partitions
            for reason in DEAD_LETTER_REASONS
        },
    )
    accounts = {name: account for one in status.partitions for name, account in one.accounts.items()}
    yield family(
        CounterMetricFamily,
        "records_used",
        "floater",
        "Records used.",
        {(name,): account.used for name, account in accounts.items()},
    )
    yield family(
        CounterMetricFamily,
        "records_rejected",
        "floater reason",
        "Records rejected.",
        {(name, reason): count for name, account in accounts.items() for reason, count in account.rejected.items()},
    )
    for kind, name, words in (
        (GaugeMetricFamily, "waiting", "Items queued for an output."),
        (CounterMetricFamily, "delivered", "Items that an output has answered for."),
        (CounterMetricFamily, "refused", "Items that an output would not take."),
    ):
        yield family(
            kind,
            f"output_{name}",
            "output",
            words,
            {(output,): count for output, count in getattr(status, name).items()},
        )
