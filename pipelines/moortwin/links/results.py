"""Links as users read them."""

from dataclasses import dataclass, fields

import numpy as np

from moortwin._util.arrays import Floats, Integers, Table
from moortwin.links import fatigue
from moortwin.links.history import Past, at_joints
from moortwin.links.wear import scar_depth
from moortwin.site.line_types import Chain
from moortwin.site.settings import Fatigue

LINK_READING = np.dtype(
    [
        *((name, "i8") for name in ("wear_link", "free_link", "damage_link", "bending_link")),
        *((name, "f8") for name in ("diameter_mm", "wear_depth_mm", "free_wear_depth_mm", "scf_table_depth_mm")),
        *((name, "f8") for name in ("damage", "damage_with_bending")),
    ]
)
"""The worst of some links of one size, in each way that an allowance limits. Free links are not held by the hull."""


@dataclass(frozen=True)
class LinkResults:
    """One value for each link, the residue counted as half cycles. The names are those of links.csv."""

    link: Integers
    arc_m: Floats
    tension_max_n: Floats
    sliding_m: Floats
    wear_volume_mm3: Floats
    wear_depth_mm: Floats
    scf: Floats
    damage: Floats
    damage_tn: Floats
    damage_nominal: Floats
    damage_with_bending: Floats
    """NaN for links that the estimate does not cover."""
    diameter_mm: Floats
    scf_table_depth_mm: Floats
    histogram: Floats
    """[generating or not, bin, COUNT or CUBES, link], on `fatigue.RANGE_EDGES`."""
    damage_by_range: Floats
    """[bin, link], at the present SCF."""
    serial: Integers
    """Of the physical link, which keeps it when maintenance changes its number."""


def link_results(
    settings: Fatigue, chain: Chain, law: fatigue.FatigueLaw, past: Past, first_link: int, arcs: Floats
) -> LinkResults:
    """The results for a run of links of one type."""
    places = np.arange(len(arcs))
    worse_end = (past.volume[1] > past.volume[0]).astype(np.int64), places
    depth = scar_depth(past.volume[worse_end], chain.diameter_mm)
    return LinkResults(
        link=first_link + places,
        arc_m=arcs.copy(),
        tension_max_n=past.tension_max,
        sliding_m=past.sliding[worse_end],
        wear_volume_mm3=past.volume[worse_end],
        wear_depth_mm=depth,
        scf=fatigue.stress_concentration(settings, chain, depth),
        damage=past.sums[fatigue.HOT_SPOT],
        damage_tn=past.sums[fatigue.TENSION],
        damage_nominal=past.sums[fatigue.NOMINAL],
        damage_with_bending=past.with_bending,
        diameter_mm=np.full(len(arcs), chain.diameter_mm),
        scf_table_depth_mm=fatigue.scf_table_depth(settings, chain, depth),
        histogram=past.histogram,
        damage_by_range=fatigue.damage_by_range(law, past.histogram.sum(axis=0), at_joints(past.volume)),
        serial=past.serial,
    )


def joined_results(parts: list[LinkResults]) -> LinkResults:
    """Runs of links, end to end."""
    if len(parts) == 1:
        return parts[0]
    names = (field.name for field in fields(LinkResults))
    return LinkResults(*(np.concatenate([getattr(part, name) for part in parts], axis=-1) for name in names))


def readings_of_all(links: LinkResults, held_joints: int) -> Table:
    """A `LINK_READING` for each link of a line, in which it is its own worst."""
    readings = np.empty(len(links.link), LINK_READING)
    for name in LINK_READING.names or ():
        readings[name] = links.link if name.endswith("_link") else getattr(links, name.removeprefix("free_"))
    readings["free_wear_depth_mm"][:held_joints] = np.nan
    return readings


def readings_of_worst(settings: Fatigue, chain: Chain, first_link: int, worst: Table) -> Table:
    """The `LINK_READING`s of a segment, from the kernel's `WORST_LINKS`."""
    readings = np.empty(len(worst), LINK_READING)
    if len(worst):
        for name in ("wear_link", "free_link", "damage_link", "bending_link"):
            readings[name] = first_link + worst[name]
        readings["diameter_mm"] = chain.diameter_mm
        readings["wear_depth_mm"] = scar_depth(worst["volume"], chain.diameter_mm)
        readings["free_wear_depth_mm"] = scar_depth(worst["free_volume"], chain.diameter_mm)
        readings["scf_table_depth_mm"] = fatigue.scf_table_depth(settings, chain, readings["wear_depth_mm"])
        readings["damage"] = worst["damage"]
        readings["damage_with_bending"] = worst["damage_with_bending"]
    return readings
