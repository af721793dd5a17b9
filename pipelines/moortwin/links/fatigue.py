"""Miner's sum by three methods, and the stored histogram of stress ranges.

The methods are those of Ookubo et al.: nominal stress times a stress concentration factor (SCF) on a
hot-spot curve, tension range on a T-N curve, and nominal stress on a chain S-N curve.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moortwin._numba.compiled import compiled, inlined, unsigned
from moortwin._numba.simd import (
    Lanes,
    Mask,
    add_to,
    as_floats,
    as_integers,
    bits,
    first_lanes,
    greater,
    lane,
    leading,
    leading_bits,
    lesser,
    load,
    pick,
    spread,
    where,
)
from moortwin._util.arrays import Floats, Table
from moortwin.links.wear import scar_depth, scar_volume
from moortwin.site.catalogue import breaking_load
from moortwin.site.line_types import Chain
from moortwin.site.settings import Fatigue, StressCurve

RANGE_EDGES = np.array([0.0, *(np.ldexp(1 + quarter / 4, octave) for octave in range(-4, 10) for quarter in range(4))])
"""Lower edges of the histogram's bins in MPa of nominal stress on the new bar. The last bin has no top."""
_BITS_PER_BIN = 50
"""Dropping these from a float leaves its exponent and two bits more: four bins to the octave."""
_FIRST_EDGE_CODE = int(RANGE_EDGES[1:].view(np.int64)[0] >> _BITS_PER_BIN)
_LAST_BIN = len(RANGE_EDGES) - 1
_SCF_STEPS = 8192

HOT_SPOT, TENSION, NOMINAL = range(3)
"""The rows of `Damage.sums`."""
COUNT, CUBES = range(2)
"""What each bin holds: the number of cycles, and their sum of n range^3."""


class PowerLaw(NamedTuple):
    """One cycle of range r does damage `factor * r ** slope`."""

    factor: float
    slope: float


class Curve(NamedTuple):
    """An S-N curve in MPa. One with a single slope has its knee at zero."""

    first: PowerLaw
    beyond_knee: PowerLaw
    knee_stress: float


class FatigueLaw(NamedTuple):
    """All that turns a tension range and a wear volume into damage, for one type of chain."""

    stress_per_newton: float
    """MPa/N, after corrosion."""
    new_stress_per_newton: float
    hot_spot: Curve
    tension: PowerLaw
    nominal: PowerLaw
    scf: Floats
    """At even steps of the square root of the wear volume, in which depth is smooth."""
    scf_steps_per_root: float


class Damage(NamedTuple):
    """The damage of a row of links."""

    sums: Floats
    """[method, link]"""
    histogram: Floats
    """[generating or not, bin, COUNT or CUBES, link]"""


def new_damage(links: int) -> Damage:
    """Links with no cycles yet."""
    return Damage(np.zeros((3, links)), np.zeros((2, len(RANGE_EDGES), 2, links)))


def stress_per_newton(diameter_mm: float) -> float:
    """Nominal stress in MPa for one newton, carried by a link's two legs."""
    return 1 / (2 * math.pi * diameter_mm**2 / 4)


def scf_table_depth(settings: Fatigue, chain: Chain, wear_depth_mm: ArrayLike) -> Floats:
    """Depth of wear and corrosion together, on the scale of the SCF table. Corrosion takes from both sides."""
    depth = np.asarray(wear_depth_mm, dtype=np.float64) + chain.corrosion_mm / 2
    return depth * settings.scf_table_diameter_mm / chain.diameter_mm


def stress_concentration(settings: Fatigue, chain: Chain, wear_depth_mm: ArrayLike) -> Floats:
    """The SCF at a wear depth."""
    return scf_at(settings, scf_table_depth(settings, chain, wear_depth_mm))


def scf_at(settings: Fatigue, depth: Floats) -> Floats:
    """The SCF at a depth on the table's own scale. Past the table's end its last rise is carried on."""
    depths, factors = np.array(settings.scf_table).T
    last_rise = max(0.0, (factors[-1] - factors[-2]) / (depths[-1] - depths[-2]))
    return np.asarray(np.interp(depth, depths, factors) + last_rise * np.maximum(depth - depths[-1], 0))


def curve_of(curve: StressCurve) -> Curve:
    """A site's curve as the kernels take it."""
    first = beyond = PowerLaw(10.0**-curve.log_a, curve.slope)
    knee_stress = 0.0
    if curve.knee_cycles and curve.log_a_beyond and curve.slope_beyond:
        beyond = PowerLaw(10.0**-curve.log_a_beyond, curve.slope_beyond)
        knee_stress = (10.0**curve.log_a / curve.knee_cycles) ** (1 / curve.slope)
    return Curve(first, beyond, knee_stress)


@lru_cache(maxsize=64)
def fatigue_law(settings: Fatigue, chain: Chain) -> FatigueLaw:
    """The law for one type of chain."""
    diameter = chain.diameter_mm
    corroded = diameter - chain.corrosion_mm
    reference = chain.reference_breaking_load * breaking_load(corroded, "ORQ") / breaking_load(diameter, "ORQ")
    roots = np.linspace(0, math.sqrt(scar_volume(diameter, diameter)), _SCF_STEPS + 1)
    return FatigueLaw(
        stress_per_newton(corroded),
        stress_per_newton(diameter),
        curve_of(settings.hot_spot_curve),
        PowerLaw(reference**-chain.tn_slope / chain.tn_constant, chain.tn_slope),
        PowerLaw(1 / chain.sn_constant, chain.sn_slope),
        stress_concentration(settings, chain, scar_depth(roots**2, diameter)),
        float(1 / roots[1]),
    )


@inlined
def power_damage(law: PowerLaw, size: Lanes) -> Lanes:
    """The damage of one cycle, or of one in each lane."""
    cube = size * size * size
    if law.slope == 3.0:
        return law.factor * cube
    if law.slope == 4.0:
        return law.factor * cube * size
    if law.slope == 5.0:
        return law.factor * cube * size * size
    return law.factor * math.pow(size, law.slope)


@inlined
def _scfs(law: FatigueLaw, volumes: Floats, first: int, mask: Mask) -> Lanes:
    """Of several links, each at its worse end."""
    volume = greater(load(volumes, first, mask), load(volumes, first + 1, mask))
    position = lesser(_SCF_STEPS - 1e-6, math.sqrt(volume) * law.scf_steps_per_root)
    index = as_integers(position)
    below = pick(law.scf, index)
    return below + (position - as_floats(index)) * (pick(law.scf, index + 1) - below)


@inlined
def _scf(law: FatigueLaw, volumes: Floats, link: int) -> float:
    return float(lane(_scfs(law, volumes, link, first_lanes(1)), 0))


@inlined
def _on_curve(curve: Curve, stress: Lanes) -> Lanes:
    damage = power_damage(curve.first, stress)
    if curve.knee_stress:
        return where(stress >= curve.knee_stress, damage, power_damage(curve.beyond_knee, stress))
    return damage


@compiled
def damage_of_cycles(curve: Curve, stresses: Floats, damage: Floats) -> None:
    """Fill in the damage of one cycle of each stress range in MPa."""
    for index in range(len(stresses)):
        damage[index] = _on_curve(curve, stresses[index])


@inlined
def _hot_spot_damage(law: FatigueLaw, size: Lanes, scf: Lanes) -> Lanes:
    """The damage of one cycle of a tension range, or of one in each lane."""
    return _on_curve(law.hot_spot, size * law.stress_per_newton * scf)


@inlined
def is_cubic(curve: Curve) -> bool:
    """Whether a curve has the single slope 3."""
    return curve.first.slope == 3.0 and curve.knee_stress == 0.0


@inlined
def _bins(stress: Lanes) -> Lanes:
    return lesser(greater(leading_bits(stress, _BITS_PER_BIN) - (_FIRST_EDGE_CODE - 1), 0), _LAST_BIN)


@inlined
def add_damage_lanes(
    law: FatigueLaw, damage: Damage, volumes: Floats, first: int, mask: Mask, sizes: Lanes, count: float, state: int
) -> None:
    """Add `count` cycles of tension to each of several links. `state` is 1 if the turbine generates, else 0."""
    add_to(damage.sums[HOT_SPOT], first, count * _hot_spot_damage(law, sizes, _scfs(law, volumes, first, mask)), mask)
    add_to(damage.sums[TENSION], first, count * power_damage(law.tension, sizes), mask)
    add_to(damage.sums[NOMINAL], first, count * power_damage(law.nominal, sizes * law.stress_per_newton), mask)
    stress = sizes * law.new_stress_per_newton
    bins = _bins(stress)
    cubes = count * stress * stress * stress
    while bits(mask):
        index = lane(bins, leading(mask))
        alike = mask & (bins == index)
        held = damage.histogram[unsigned(state), unsigned(index)]
        add_to(held[COUNT], first, count, alike)
        add_to(held[CUBES], first, cubes, alike)
        mask &= ~alike


@compiled
def add_damage(law: FatigueLaw, damage: Damage, cycles: Table, volumes: Floats, generating: bool) -> None:
    """Add cycles of tension to the links that are their channels. `volumes` are those of the joints."""
    for position in range(len(cycles)):
        cycle = cycles[position]
        link = cycle["channel"]
        sizes = spread(cycle["range"])
        add_damage_lanes(law, damage, volumes, link, first_lanes(1), sizes, cycle["count"], int(generating))


@inlined
def damage_with(law: FatigueLaw, damage: float, cycles: Table, volumes: Floats, link: int) -> float:
    """The hot-spot damage that a link would have if these cycles, all its own, were added."""
    scf = _scf(law, volumes, link)
    for position in range(len(cycles)):
        damage += cycles[position]["count"] * _hot_spot_damage(law, cycles[position]["range"], scf)
    return damage


@inlined
def damage_per_cube(law: FatigueLaw, volumes: Floats, first: int, mask: Mask) -> Lanes:
    """What a cycle of one newton does to several links. On a slope of 3, a larger one does its cube times as much."""
    return _hot_spot_damage(law, 1.0, _scfs(law, volumes, first, mask))


@compiled
def _damage_by_bin(law: FatigueLaw, histogram: Floats, volumes: Floats, damage: Floats) -> None:
    for index in range(damage.shape[0]):
        for link in range(damage.shape[1]):
            count = histogram[index, COUNT, link]
            if count:
                size = np.cbrt(histogram[index, CUBES, link] / count) / law.new_stress_per_newton
                damage[index, link] = count * _hot_spot_damage(law, size, _scf(law, volumes, link))


def damage_by_range(law: FatigueLaw, histogram: Floats, volumes: Floats) -> Floats:
    """Hot-spot damage [bin, link] of a histogram [bin, COUNT or CUBES, link] at the present SCF."""
    damage = np.zeros((histogram.shape[0], histogram.shape[-1]))
    _damage_by_bin(law, np.ascontiguousarray(histogram), volumes, damage)
    return damage
