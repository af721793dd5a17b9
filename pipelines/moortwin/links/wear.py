"""Archard wear between links, and the scar that it leaves.

After Ookubo et al., "Design of Mooring System of Fukushima Floating Offshore Wind Farm Demonstration
Project". Volumes are in mm3, depths and diameters in mm, sliding in m and tension in N.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moortwin.arrays import Floats
from moortwin.compiled import inlined
from moortwin.site.settings import Wear

BEND_RADIUS = 0.65
"""The radius of a link's inner bend, in bar diameters. A joint slides this far for each radian."""


class WearLaw(NamedTuple):
    """The wear rate is `steady_rate + extra_rate * exp(-sliding / running_in_length)`, in mm3/(N m)."""

    sliding_per_radian: float
    steady_rate: float
    extra_rate: float
    running_in_length: float


class Joints(NamedTuple):
    """The state of a row of joints. Each of the two link ends at a joint loses its `volume`."""

    angle: Floats
    sliding: Floats
    volume: Floats
    freshness: Floats
    """exp(-sliding / running_in_length), kept so that no step needs an exponential."""


def wear_law(settings: Wear, diameter_mm: float) -> WearLaw:
    """The law for one size of chain."""
    extra_rate = settings.initial_rate - settings.steady_rate
    return WearLaw(BEND_RADIUS * diameter_mm / 1e3, settings.steady_rate, extra_rate, settings.running_in_length)


def new_joints(count: int) -> Joints:
    """Joints that have never moved."""
    return Joints(np.zeros(count), np.zeros(count), np.zeros(count), np.ones(count))


@inlined
def wear_joints(law: WearLaw, joints: Joints, turns: Floats, tensions: Floats) -> None:
    """Slide the first joints by their `turns` (rad), each at the mean of the `tensions` either side of it."""
    sliding, volume, freshness = joints.sliding, joints.volume, joints.freshness
    per_length, below = 1.0 / law.running_in_length, tensions[1:]
    for joint in range(len(turns)):
        slid = law.sliding_per_radian * turns[joint]
        share = slid * per_length
        mean_decay = 1.0 - 0.5 * share * (1.0 - share * (1.0 / 3.0))  # (1 - exp(-x)) / x for small x
        fresh = freshness[joint] * mean_decay
        tension = 0.5 * (tensions[joint] + below[joint])
        sliding[joint] += slid
        volume[joint] += (law.steady_rate + law.extra_rate * fresh) * tension * slid
        freshness[joint] -= fresh * share


def extrapolated_volume(settings: Wear, sliding: Floats, volume: Floats, factor: float) -> Floats:
    """The volume lost if the sliding so far grows by `factor` at the same tension, running in on the way."""

    def per_newton(distance: Floats) -> Floats:
        run_in = -settings.running_in_length * np.expm1(-distance / settings.running_in_length)
        return settings.steady_rate * distance + (settings.initial_rate - settings.steady_rate) * run_in

    so_far = per_newton(sliding)
    return np.asarray(np.divide(volume * per_newton(factor * sliding), so_far, np.zeros_like(volume), where=so_far > 0))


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
