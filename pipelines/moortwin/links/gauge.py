"""A segment's worst links, read in the middle of a block without stopping the kernel."""

import numpy as np

from moortwin.arrays import Row, Table
from moortwin.compiled import compiled
from moortwin.links import rainflow
from moortwin.links.fatigue import HOT_SPOT, Damage, FatigueLaw, damage_with
from moortwin.links.wear import Joints

GAUGE = np.dtype(
    [
        ("wear_link", "i8"),  # the first link that has the most worn joint, from 0 within the segment
        ("sliding", "f8"),  # of that joint, m
        ("volume", "f8"),  # mm3
        ("damage_link", "i8"),
        ("damage", "f8"),  # on the hot-spot curve, with the residue as half cycles
    ]
)


@compiled
def read_gauge(
    law: FatigueLaw, joints: Joints, counter: rainflow.Counter, damage: Damage, scratch: Table, gauge: Row
) -> None:
    """Fill a `GAUGE` with what links.csv would show now. `scratch` is a cycle buffer."""
    worst = 0
    for joint in range(len(joints.volume)):
        if joints.volume[joint] > joints.volume[worst]:
            worst = joint
    gauge["wear_link"], gauge["sliding"], gauge["volume"] = (
        max(worst - 1, 0),
        joints.sliding[worst],
        joints.volume[worst],
    )
    gauge["damage_link"], gauge["damage"] = 0, 0.0
    for link in range(len(counter.last)):
        owed = rainflow.owed_cycles(counter, link, scratch, 0)
        total = damage_with(law, damage.sums[HOT_SPOT, link], scratch[:owed], joints.volume, link)
        if total > gauge["damage"]:
            gauge["damage_link"], gauge["damage"] = link, total
