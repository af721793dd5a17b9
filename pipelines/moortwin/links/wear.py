"""Archard wear between links, and the scar that it leaves.

After Ookubo et al., "Design of Mooring System of Fukushima Floating Offshore Wind Farm Demonstration
Project". Volumes are in mm3, depths and diameters in mm, sliding in m and tension in N.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moortwin._numba.compiled import inlined
from moortwin._numba.simd import Lanes, Mask, load, multiply_add, store
from moortwin._util.arrays import Floats
from moortwin.site.settings import Wear

BEND_RADIUS = 0.65
"""The radius of a link's inner bend, in bar diameters. A joint slides this far for each radian."""


class WearLaw(NamedTuple):
    """The wear rate is `steady_rate + extra_rate * exp(-sliding * running_in_per_metre)`, in mm3/(N m)."""

    sliding_per_radian: float
    steady_rate: float
    extra_rate: float
    running_in_per_metre: float


class Joints(NamedTuple):
    """The state of a row of joints. Each of the two link ends at a joint loses its `volume`."""

    angle: Floats
    sliding: Floats
    volume: Floats
    freshness: Floats
    """exp(-sliding * running_in_per_metre), kept so that no step needs an exponential."""


def wear_law(settings: Wear, diameter_mm: float) -> WearLaw:
    """The law for one size of chain."""
    extra_rate = settings.initial_rate - settings.steady_rate
    return WearLaw(BEND_RADIUS * diameter_mm / 1e3, settings.steady_rate, extra_rate, 1 / settings.running_in_length)


@inlined
def wear_joint(law: WearLaw, joints: Joints, joint: int, turn: float, tension: float) -> None:
    """Slide a joint through a turn in rad, at a tension in N."""
    slid = law.sliding_per_radian * turn
    share = slid * law.running_in_per_metre
    fresh = joints.freshness[joint] * (1.0 - share * (0.5 - share * (1.0 / 6.0)))  # Its mean over the step.
    joints.sliding[joint] += slid
    joints.volume[joint] += (law.steady_rate + law.extra_rate * fresh) * tension * slid
    joints.freshness[joint] -= fresh * share


@inlined
def wear_slightly(law: WearLaw, joints: Joints, first: int, mask: Mask, slid: Lanes, both_tensions: Lanes) -> None:
    """The same for several joints, whose slides in m are too short beside the running-in length to change the rate."""
    fresh = load(joints.freshness, first, mask)
    half_rate = multiply_add(0.5 * law.extra_rate, fresh, 0.5 * law.steady_rate)
    store(joints.sliding, first, load(joints.sliding, first, mask) + slid, mask)
    store(joints.volume, first, multiply_add(half_rate * both_tensions, slid, load(joints.volume, first, mask)), mask)
    store(joints.freshness, first, multiply_add(-law.running_in_per_metre * fresh, slid, fresh), mask)


def volume_per_newton(settings: Wear, sliding: Floats) -> Floats:
    """What a new joint loses over a distance, for each newton of tension."""
    run_in = -settings.running_in_length * np.expm1(-sliding / settings.running_in_length)
    return np.asarray(settings.steady_rate * sliding + (settings.initial_rate - settings.steady_rate) * run_in)


def scar_volume(depth_mm: ArrayLike, diameter_mm: float) -> Floats:
    """The volume of a scar whose greatest depth is from zero to the diameter.

    Round the inner bend the depth is d cos(pi t / (2 t0)) for |t| <= t0 = asin(0.5 / 0.65). At each angle t
    the scar is a circular segment of the bar, at the radius of the bend plus its own depth.
    """
    nodes, weights = np.polynomial.legendre.leggauss(48)
    depth = np.asarray(depth_mm, dtype=np.float64)[..., None] * np.cos(np.pi / 4 * (nodes + 1))
    radius = diameter_mm / 2
    half_angle = 2 * np.arcsin(np.sqrt(depth / diameter_mm))
    area = radius**2 * (half_angle - np.sin(2 * half_angle) / 2)
    moment_about_centre = 2 / 3 * (radius * np.sin(half_angle)) ** 3
    section = (BEND_RADIUS * diameter_mm + radius) * area - moment_about_centre
    return np.asarray(np.arcsin(0.5 / BEND_RADIUS) * (section * weights).sum(axis=-1))


@cache
def _unit_scar() -> tuple[Floats, Floats]:
    """Volume to the power 2/3, in which depth is nearly linear, and depth, for a bar of diameter one."""
    depth = np.linspace(0, 1, 2049) ** 2
    return scar_volume(depth, 1.0) ** (2 / 3), depth


def scar_depth(volume_mm3: ArrayLike, diameter_mm: float | Floats) -> Floats:
    """The inverse of `scar_volume`. It stops at the diameter, where the bar is worn through."""
    scaled = np.cbrt(np.asarray(volume_mm3, dtype=np.float64)) ** 2 / diameter_mm**2
    return np.asarray(diameter_mm * np.interp(scaled, *_unit_scar()))
