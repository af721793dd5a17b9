"""A segment's worst links, read in the middle of a block without stopping the kernel."""

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._numba.simd import WIDTH, bits, first_lanes, lane, leading, load
from moortwin._util.arrays import Floats, Row, Table
from moortwin.links import rainflow
from moortwin.links.fatigue import HOT_SPOT, Damage, FatigueLaw, damage_per_cube, damage_with, is_cubic
from moortwin.links.wear import Joints

GAUGE = np.dtype(
    [
        ("wear_link", "i8"),  # the first link that has the most worn joint, from 0 within the segment
        ("volume", "f8"),  # of that joint, mm3
        ("free_link", "i8"),  # the same among the links that hang from no held joint
        ("free_volume", "f8"),  # NaN if there are none
        ("damage_link", "i8"),
        ("damage", "f8"),  # on the hot-spot curve, with the residue as half cycles
        ("first_link", "i8"),  # this and the rest describe the segment, and are not the kernel's to fill
        ("diameter_mm", "f8"),
        ("allowance_mm", "f8"),
    ]
)


@inlined
def _most_worn(volumes: Floats, first: int) -> int:
    worst = first
    for joint in range(first, len(volumes)):
        if volumes[joint] > volumes[worst]:
            worst = joint
    return worst


@inlined
def _most_damaged(
    law: FatigueLaw, joints: Joints, counter: rainflow.Counter, damage: Damage, scratch: Table, owed: Floats
) -> int:
    """On a single slope of 3, where the open cycles of all links can be summed side by side."""
    rainflow.residue_cubes(counter, scratch, owed[0], owed[1])
    worst, most = 0, 0.0
    for first in range(0, len(counter.last), WIDTH):
        mask = first_lanes(len(counter.last) - first)
        open_damage = load(owed[1], first, mask) * damage_per_cube(law, joints.volume, first, mask)
        totals = load(damage.sums[HOT_SPOT], first, mask) + open_damage
        while bits(totals > most):
            place = leading(totals > most)
            worst, most = first + place, lane(totals, place)
    return worst


@compiled
def read_gauge(
    law: FatigueLaw,
    joints: Joints,
    held: int,
    counter: rainflow.Counter,
    damage: Damage,
    scratch: Table,
    owed: Floats,
    gauge: Row,
) -> None:
    """Fill a `GAUGE` with what links.csv would show now. The hull holds `held` joints.

    `scratch` takes cycles, and `owed` two numbers for each link.
    """
    worst = _most_worn(joints.volume, 0)
    gauge["wear_link"] = max(worst - 1, 0)
    gauge["volume"], gauge["free_link"], gauge["free_volume"] = joints.volume[worst], 0, np.nan
    if held < len(counter.last):
        worst = _most_worn(joints.volume, held)
        gauge["free_link"], gauge["free_volume"] = max(worst - 1, held), joints.volume[worst]
    gauge["damage_link"], gauge["damage"] = 0, 0.0
    first, end = 0, len(counter.last)
    if is_cubic(law.hot_spot):
        first = _most_damaged(law, joints, counter, damage, scratch, owed)
        end = first + 1
    for link in range(first, end):
        count = rainflow.residue_cycles(counter, link, scratch, 0)
        total = damage_with(law, damage.sums[HOT_SPOT, link], scratch[:count], joints.volume, link)
        if total > gauge["damage"]:
            gauge["damage_link"], gauge["damage"] = link, total
