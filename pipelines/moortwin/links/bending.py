"""Fatigue of the top links in bending, from the moment that friction locks into their joints.

The hot spots and their factors are those of BV NI604 for studless chain, at second hand. Nobody has checked them
against the guidance itself, so the result is a screening.
"""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._numba.simd import WIDTH, bits, first_lanes, leading, load, multiply_add, numbers_from
from moortwin._util.arrays import Floats, Table
from moortwin.links import rainflow
from moortwin.site.catalogue import B1_CURVES
from moortwin.site.line_types import LineType
from moortwin.site.settings import Bending

SPOTS_PER_LINK = 32
"""Four hot spots, on four corners each, with either of the two moments as the one out of the link's plane."""
DAMAGE_PER_CUBE = 10 ** -B1_CURVES["free-corrosion"]["log_a"]
"""Of one cycle, over the cube of its stress range in MPa."""

_FACTORS = {"A": (4.48, 0.0, 1.25), "B": (2.08, 1.06, 0.71), "B'": (1.65, 1.15, 0.66), "C": (1.04, 1.21, 1.50)}
"""On the stress of tension, of bending out of the link's plane, and of bending in it."""
_FOR_CORROSION = 1.08
_FOR_STIFFNESS = 1.06
_IN_PLANE_MODULUS = {"studless": 2.33, "studlink": 2.06}


class HotSpots(NamedTuple):
    """Stress in MPa at each of a link's `SPOTS_PER_LINK`."""

    per_newton: Floats
    per_in_plane_moment: Floats
    """For 1 N m in the plane of the line."""
    per_sideways_moment: Floats


def hot_spots_of(settings: Bending, chain: LineType, pretension: float) -> HotSpots:
    """For a completed type of chain, in a line with a pretension in N."""
    assert chain.diameter_mm
    assert chain.breaking_load
    diameter = chain.diameter_mm - chain.corrosion_mm
    of_tension = 2 / (math.pi * diameter**2)
    out_of_plane = _FOR_STIFFNESS * 16e3 / (math.pi * diameter**3) * settings.scf / Bending().scf
    in_plane = _FOR_STIFFNESS * _IN_PLANE_MODULUS[chain.kind] * 1e3 / (math.pi * diameter**3)
    for_mean_stress = max(1 + 0.9 * (pretension / chain.breaking_load - 0.15), 0.95)
    rows = []
    for (name, (on_tension, on_out, on_in)), out_sign, in_sign in product(_FACTORS.items(), (1, -1), (1, -1)):
        weak = out_sign * on_out * out_of_plane * (for_mean_stress if name == "C" else 1.0)
        strong = in_sign * on_in * in_plane
        # Links alternate by a quarter turn, and which kind lies in the stopper is not known.
        rows += [(on_tension * of_tension, weak, strong), (on_tension * of_tension, strong, weak)]
    return HotSpots(*np.ascontiguousarray(_FOR_CORROSION * np.transpose(rows)))


def bent_links(settings: Bending, held_joints: int, links: int) -> int:
    """How many links of a segment the estimate covers. For a screening, the first that can hang free is enough."""
    return min(held_joints - 1 + (settings.links if settings.enabled else 1), links) if held_joints else 0


@inlined
def count_hot_spots(
    spots: HotSpots,
    counter: rainflow.Counter,
    damage: Floats,
    tensions: Floats,
    moments: Floats,
    leaves_at: float,
    scratch: Floats,
    cycles: Table,
) -> None:
    """Take one sample of `Departures.moments` through the hot spots of the first links, whose `tensions` are in N.

    The chain leaves the hull after `leaves_at` links; those before lie on a shoe and do not bend.
    """
    every = first_lanes(WIDTH)
    share = 1.0
    for link in range(len(damage) // SPOTS_PER_LINK):
        bent = 0.0
        if link >= int(leaves_at):
            bent = share
            share *= moments[2]
        for spot in range(0, SPOTS_PER_LINK, WIDTH):
            first = link * SPOTS_PER_LINK + spot
            stress = load(spots.per_newton, spot, every) * tensions[link]
            stress = multiply_add(load(spots.per_in_plane_moment, spot, every), bent * moments[0], stress)
            stress = multiply_add(load(spots.per_sideways_moment, spot, every), bent * moments[1], stress)
            if bits(rainflow.take_lanes(counter, first, every, stress, scratch)):
                _close_cycles(counter, damage, first, scratch, cycles)


@compiled
def _close_cycles(counter: rainflow.Counter, damage: Floats, first: int, reversals: Floats, cycles: Table) -> None:
    """Of the hot spots from `first` on that have just been given a value."""
    reverses = rainflow.reversing_lanes(counter, first, first_lanes(WIDTH), reversals)
    while bits(reverses):
        lane = leading(reverses)
        reverses &= numbers_from(0) > lane
        found = rainflow.close_cycles(counter, reversals, first + lane, first + lane + 1, cycles)
        add_spot_damage(damage, cycles[:found])


@compiled
def add_spot_damage(damage: Floats, cycles: Table) -> None:
    """Add cycles of stress in MPa to the hot spots that are their channels."""
    for cycle in cycles:
        damage[cycle["channel"]] += cycle["count"] * DAMAGE_PER_CUBE * cycle["range"] ** 3
