"""A segment's worst links, read in the middle of a block without stopping the kernel."""

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._numba.simd import WIDTH, bits, first_lanes, lane, leading, load
from moortwin._util.arrays import Floats, Row, Table
from moortwin.links import rainflow
from moortwin.links.bending import DAMAGE_PER_CUBE, SPOTS_PER_LINK
from moortwin.links.fatigue import HOT_SPOT, FatigueLaw, damage_per_cube, damage_with, is_cubic
from moortwin.links.segment_state import SegmentState, Workspace

WORST_LINKS = np.dtype(
    [
        ("wear_link", "i8"),  # the first link that has the most worn joint, from 0 within the segment
        ("volume", "f8"),  # of that joint, mm3
        ("free_link", "i8"),  # the same among the links that hang from no held joint
        ("free_volume", "f8"),  # NaN if there are none
        ("damage_link", "i8"),
        ("damage", "f8"),  # on the hot-spot curve, with the residue as half cycles
        ("bending_link", "i8"),
        ("damage_with_bending", "f8"),  # NaN unless the estimate is enabled, and has covered a link
        ("top_damage", "f8"),  # of the first link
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
def _most_damaged(law: FatigueLaw, state: SegmentState, work: Workspace) -> int:
    """On a single slope of 3, where the open cycles of all links can be summed side by side."""
    counter = state.counter
    rainflow.residue_cubes(counter, work.cycles, work.residues[0], work.residues[1])
    worst = 0
    most = 0.0
    for first in range(0, len(counter.last), WIDTH):
        mask = first_lanes(len(counter.last) - first)
        open_damage = load(work.residues[1], first, mask) * damage_per_cube(law, state.joints.volume, first, mask)
        totals = load(state.damage.sums[HOT_SPOT], first, mask) + open_damage
        while bits(totals > most):
            place = leading(totals > most)
            worst = first + place
            most = lane(totals, place)
    return worst


@inlined
def _damage_now(law: FatigueLaw, state: SegmentState, cycles: Table, link: int) -> float:
    count = rainflow.residue_cycles(state.counter, link, cycles, 0)
    return damage_with(law, state.damage.sums[HOT_SPOT, link], cycles[:count], state.joints.volume, link)


@inlined
def _added_bending(state: SegmentState, cycles: Table, link: int) -> float:
    """The damage of a link's worst hot spot, since the segment was last worked on."""
    most = 0.0
    for spot in range(SPOTS_PER_LINK * link, SPOTS_PER_LINK * (link + 1)):
        damage = state.faces.damage[spot]
        for position in range(rainflow.residue_cycles(state.face_counter, spot, cycles, 0)):
            damage += cycles[position]["count"] * DAMAGE_PER_CUBE * cycles[position]["range"] ** 3
        most = max(most, damage)
    return float(state.faces.inherited[link] + most)


@compiled
def read_worst_links(law: FatigueLaw, state: SegmentState, held: int, work: Workspace, found: Row) -> None:
    """Fill a `WORST_LINKS` with what links.csv would show now. The hull holds `held` joints."""
    volumes = state.joints.volume
    joint = _most_worn(volumes, 0)
    found["wear_link"] = max(joint - 1, 0)
    found["volume"] = volumes[joint]
    found["free_link"], found["free_volume"] = 0, np.nan
    if held < len(state.counter.last):
        joint = _most_worn(volumes, held)
        found["free_link"] = max(joint - 1, held)
        found["free_volume"] = volumes[joint]

    found["top_damage"] = _damage_now(law, state, work.cycles, 0)
    found["damage_link"], found["damage"] = 0, 0.0
    first = 0
    end = len(state.counter.last)
    if is_cubic(law.hot_spot):
        first = _most_damaged(law, state, work)
        end = first + 1
    for link in range(first, end):
        total = _damage_now(law, state, work.cycles, link)
        if total > found["damage"]:
            found["damage_link"], found["damage"] = link, total

    found["bending_link"], found["damage_with_bending"] = 0, np.nan
    for link in range(len(work.bending_base)):
        if link < len(state.faces.inherited):
            total = work.bending_base[link] + _added_bending(state, work.cycles, link)
        else:
            total = work.bending_base[link] + _damage_now(law, state, work.cycles, link)
        if total > found["damage_with_bending"] or np.isnan(found["damage_with_bending"]):
            found["bending_link"], found["damage_with_bending"] = link, total
