"""Endo et al.'s simplified forces of deep-water waves on a fixed column, and their sum over an array."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import diric, h1vp, jv

from moortwin._util.arrays import Floats
from moortwin.studies.raft.physics.column import Column, is_footed

LEAST_SLENDERNESS = 2.0
"""The forces hold for a draught of more than this many radii."""
_LONG_WAVE, _SHORT_WAVE = 1e-4, 1e3
"""Products of wave number and radius beyond which the drift coefficient is 0 and 1, to within 0.001."""


@dataclass(frozen=True)
class WaveLoads:
    """Signed amplitudes for each wave, in N and N m per metre of the wave's amplitude.

    Under a surface cos(wt - kx), the column at x = 0 feels -horizontal sin wt along x, and vertical cos wt upwards.
    The moment is about still water, as if the horizontal force acted at a depth of moment / horizontal.
    """

    horizontal: Floats
    vertical: Floats
    moment: Floats


def force_factor(size: Floats) -> Floats:
    """Endo et al.'s F: a wave's mean pressure on a disc over that at its centre. `size` is wave number x radius."""
    return np.asarray(jv(0, size) + jv(2, size))  # 2 J1(x) / x, also at zero.


def moment_factor(size: Floats) -> Floats:
    """Endo et al.'s G, for the moment of that pressure: 2 J2(x) / x."""
    return np.asarray((jv(1, size) + jv(3, size)) / 2)


def column_loads(column: Column, wave_number: Floats, specific_weight: float, *, diffraction: bool = True) -> WaveLoads:
    """Per metre of amplitude: the undisturbed wave's pressure, doubled on the sides to stand for diffraction.

    Valid for waves longer than `shortest_valid_wave` and columns deeper than `LEAST_SLENDERNESS`. The vertical
    force has no diffraction, so it is high on a plain column and often low on a footed one.
    """
    radii = np.array([[column.radius], [column.footing_radius]])
    waist, footing = radii**2 * force_factor(wave_number * radii)
    waist_arm, footing_arm = radii**3 * moment_factor(wave_number * radii)
    depths = wave_number * np.array([[column.footing_depth], [column.draught]])
    at_step, at_keel = np.exp(-depths)
    above_step, above_keel = -np.expm1(-depths) - depths * np.exp(-depths)  # The pressure's moment down to each.
    sides = 2 if diffraction else 1
    of_sides = sides * (waist * above_step + footing * (above_keel - above_step)) / wave_number
    of_faces = waist_arm * at_step - footing_arm * (at_step - at_keel)
    scale = np.pi * specific_weight
    return WaveLoads(
        horizontal=scale * sides * (waist * (1 - at_step) + footing * (at_step - at_keel)),
        vertical=scale * (waist * at_step - footing * (at_step - at_keel)),
        moment=scale * (of_sides - of_faces),
    )


def shortest_valid_wave(column: Column) -> float:
    """In m: wave number times waterline radius must be under 0.6, or 0.3 with a footing."""
    return 2 * math.pi * column.radius / (0.3 if is_footed(column) else 0.6)


def array_factor(wavelength: ArrayLike, columns_per_row: int, rows: int, spacing: float) -> Floats:
    """The force on all columns over that on one, for waves along the rows. No column shelters another."""
    return rows * columns_per_row * np.abs(diric(2 * np.pi * spacing / np.asarray(wavelength), columns_per_row))


def drift_coefficient(size: float) -> float:
    """Havelock's C_R for a deep cylinder, whose mean force is 2/3 C_R rho g amplitude^2 radius."""
    if not _LONG_WAVE <= size <= _SHORT_WAVE:
        return float(size > _SHORT_WAVE)
    order = np.arange(math.ceil(size + 4 * size ** (1 / 3)) + 8)
    inverse = np.abs(h1vp(order, size)) ** -2.0
    terms = (1 - order[:-1] * order[1:] / size**2) ** 2 * inverse[:-1] * inverse[1:]
    return float(6 / (np.pi**2 * size**3) * terms.sum())
