"""When every link, wire, rope and connector is written out, and what is kept of it then."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Integers, Table
from moortwin.links.parts.results import PartResults
from moortwin.motion.records import NANOSECONDS
from moortwin.results.line import LineResults

_COLUMNS = ("link", "arc_m", "tension_max_n", "sliding_m", "wear_depth_mm", "scf", "damage")
_FIRST_AFTER_S = 60


class PartRow(NamedTuple):
    """A wire, rope or connector, as in parts.csv. With no fatigue curve, its damage and share are NaN."""

    segment: int
    kind: str
    name: str
    arc_m: float
    tension_max_n: float
    curve: str
    damage: float
    fatigue_share: float


@dataclass(frozen=True)
class Snapshot:
    """Columns of links.csv for each line that has chain, from all samples before `time`, a whole second in ns."""

    time: int
    lines: dict[str, dict[str, Table]]
    parts: dict[str, list[PartRow]] = field(default_factory=dict)
    """For each line that has any, from the fairlead down."""


def snapshot_of(time: int, lines: list[LineResults]) -> Snapshot:
    """The part of the lines' results that is small enough to write out often."""
    columns = {
        line.line.id: {name: getattr(line.links, name).copy() for name in _COLUMNS} for line in lines if line.links
    }
    parts = {line.line.id: [_part_row(part) for part in line.parts] for line in lines if line.parts}
    return Snapshot(time, columns, parts)


def _part_row(results: PartResults) -> PartRow:
    return PartRow(
        segment=results.part.segment + 1,
        kind=results.part.kind,
        name=results.part.name,
        arc_m=float(results.arc_m),
        tension_max_n=float(results.tension_max_n),
        curve=results.curve,
        damage=float(results.damage),
        fatigue_share=float(results.fatigue_share),
    )


def snapshots_due(floater_id: str, start: int, last: int, time: Integers, interval_s: int) -> Iterator[tuple[int, int]]:
    """The index of each sample at `time` before which a snapshot falls, and the snapshot's time.

    `start` is the time of the campaign's first sample, and `last` that of the one before these. The first
    snapshot falls in the second minute, at a moment that depends on the id, so that a farm's do not fall
    together. Their spacing then doubles until it reaches the interval.
    """
    zero = start // NANOSECONDS
    first_age = _FIRST_AFTER_S + zlib.crc32(floater_id.encode()) % _FIRST_AFTER_S
    while True:
        age = last // NANOSECONDS - zero
        due_age = first_age
        while due_age <= age and due_age < interval_s:
            due_age *= 2
        if due_age <= age:
            due_age += ((age - due_age) // interval_s + 1) * interval_s
        due = (zero + due_age) * NANOSECONDS
        index = int(np.searchsorted(time, due))
        if index == len(time):
            return
        yield index, due
        last = int(time[index])
