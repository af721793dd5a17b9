"""Hydrodynamic coefficients of one or more bodies, and what is read from them."""

from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline, make_interp_spline

from moortwin._util.arrays import Flags, Floats, Integers
from moortwin.sea.dispersion import group_velocity, wave_number
from moortwin.sea.synthesis import Complexes

Mode = Literal["surge", "sway", "heave", "roll", "pitch", "yaw"]
MODES: tuple[Mode, ...] = get_args(Mode)
WIDEST_HEADING_GAP = 30.0
"""In degrees. Forces are not interpolated across more."""
ROUGH = 0.05
"""The `roughness` beyond which the frequencies do not resolve the coefficients."""
_SUBDIVISIONS = 4


@dataclass(frozen=True)
class Coefficients:
    """Six modes a body, about its origin on the waterline, in SI.

    `frequency` rises, in rad/s, and `heading` from 0 to under 2 pi. `added_mass` and `damping` are indexed by
    frequency, loaded mode and moving mode. `force` is indexed by frequency, heading and mode, per metre of wave
    amplitude. Its angle is the lead over the undisturbed elevation at that body's own origin.
    """

    frequency: Floats
    heading: Floats
    added_mass: Floats
    damping: Floats
    force: Complexes

    @property
    def heading_gaps(self) -> Floats:
        """From each heading to the next round the circle, in radians."""
        return np.diff(self.heading, append=self.heading[0] + 2 * np.pi)

    @property
    def all_round(self) -> bool:
        """Whether forces are known for every heading."""
        return bool(np.degrees(self.heading_gaps.max()) <= WIDEST_HEADING_GAP + 1e-6)

    def thinned(self, rows: Integers) -> "Coefficients":
        """With only some of its frequencies."""
        return Coefficients(
            self.frequency[rows], self.heading, self.added_mass[rows], self.damping[rows], self.force[rows]
        )

    def covers(self, heading: Floats) -> Flags:
        """Whether each heading, in radians, is in the table or between two near ones."""
        offset = (heading - self.heading[0] + 1e-4) % (2 * np.pi)
        before = np.searchsorted(self.heading - self.heading[0], offset, side="right") - 1
        on_one = offset - (self.heading[before] - self.heading[0]) <= 2e-4
        return np.asarray(on_one | (np.degrees(self.heading_gaps[before]) <= WIDEST_HEADING_GAP + 1e-6))

    def force_at(self, frequency: Floats, heading: Floats, modes: slice = slice(None)) -> Complexes:
        """A row of forces for each pair: cubic in heading, linear in frequency, and zero outside the frequencies."""
        knots = np.append(self.heading, self.heading[0] + 2 * np.pi)
        turned = knots[0] + (heading - knots[0]) % (2 * np.pi)
        (sector, along), (row, share) = _place(knots, turned), _place(self.frequency, frequency)
        first = row.min(initial=len(self.frequency) - 2)
        last = row.max(initial=0) + 1
        needed = self.force[first : max(first, last) + 1, :, modes]
        row = row - first
        # A spline's slopes are linear in its values, so one spline of the unit matrix serves every frequency and mode.
        unit = np.eye(len(self.heading))
        slopes = CubicSpline(knots, np.vstack([unit, unit[:1]]), bc_type="periodic").c[2] @ needed
        following = (sector + 1) % len(self.heading)
        rise = along**2 * (3 - 2 * along)
        bend = np.diff(knots)[sector] * along * (1 - along)
        hermite = (
            (needed, sector, 1 - rise),
            (needed, following, rise),
            (slopes, sector, bend * (1 - along)),
            (slopes, following, -bend * along),
        )
        below, above = (
            sum(weight[:, None] * values[at, column] for values, column, weight in hermite) for at in (row, row + 1)
        )
        inside = (share >= -1e-9) & (share <= 1 + 1e-9)
        return np.asarray(inside[:, None] * (below + share[:, None] * (above - below)))


def _place(knots: Floats, values: Floats) -> tuple[Integers, Floats]:
    """The interval that holds each value, or the nearest, and how far along it the value lies."""
    index = np.clip(np.searchsorted(knots, values, side="right") - 1, 0, len(knots) - 2)
    return index, (values - knots[index]) / (knots[index + 1] - knots[index])


def interpolate(knots: Floats, matrices: Floats, frequency: Floats) -> Floats:
    """Matrices at other frequencies: linear between the knots, and constant beyond them."""
    row, share = _place(knots, frequency)
    return np.asarray(matrices[row] + np.clip(share, 0, 1)[:, None, None] * (matrices[row + 1] - matrices[row]))


def position_phase(number: Floats, heading: Floats, positions: Floats) -> Complexes:
    """For each mode, the elevation at its body's position (x, y) over that at the origin.

    Wave numbers and headings broadcast, and the modes are a last axis.
    """
    along = np.cos(heading)[..., None] * positions[:, 0] + np.sin(heading)[..., None] * positions[:, 1]
    return np.repeat(np.exp(-1j * number[..., None] * along), 6, axis=-1)


def damping_from_forces(table: Coefficients, positions: Floats, depth: float, density: float, gravity: float) -> Floats:
    """The damping that the forces imply, by the Haskind relation: k mean(F F*) / (4 rho g cg) over all headings."""
    number = wave_number(table.frequency, depth, gravity)
    force = table.force * position_phase(number[:, None], table.heading, positions)
    weight = (table.heading_gaps + np.roll(table.heading_gaps, 1)) / (4 * np.pi)
    mean = np.einsum("h,fhi,fhj->fij", weight, force, force.conj()).real
    factor = number / (4 * density * gravity * group_velocity(table.frequency, depth, gravity))
    return np.asarray(factor[:, None, None] * mean)


def roughness(frequency: Floats, added_mass: Floats, damping: Floats, inertia: Floats) -> Floats:
    """How far each mode's coefficients lie from the line between their neighbours, as a share of its whole inertia.

    Damping counts as the imaginary mass B / w. A resonance that the frequencies do not resolve shows as a high value.
    """
    mass, friction = (np.linalg.diagonal(matrices) for matrices in (added_mass, damping))
    share = ((frequency[1:-1] - frequency[:-2]) / (frequency[2:] - frequency[:-2]))[:, None]
    off_mass, off_friction = (row[1:-1] - row[:-2] - share * (row[2:] - row[:-2]) for row in (mass, friction))
    off = np.hypot(off_mass, off_friction / frequency[1:-1, None])
    return np.pad(off / (inertia + np.hypot(mass, friction / frequency[:, None])[1:-1]), ((1, 1), (0, 0)))


def densified(table: Coefficients, inertia: Floats) -> Coefficients:
    """With three more frequencies in each step: on cubic splines where it is smooth, and straight lines where rough.

    Straight lines throughout would overstate the damping at its minima, and so flatten the sharpest responses.
    A spline through an unresolved resonance would swing wildly.
    """
    knots = table.frequency
    frequency = np.interp(np.arange((len(knots) - 1) * _SUBDIVISIONS + 1) / _SUBDIVISIONS, range(len(knots)), knots)
    smooth = np.flatnonzero(roughness(knots, table.added_mass, table.damping, inertia).max(axis=1) <= ROUGH)
    runs = [run for run in np.split(smooth, np.flatnonzero(np.diff(smooth) > 1) + 1) if len(run) > 3]

    def dense(values: NDArray[Any]) -> NDArray[Any]:
        result = make_interp_spline(knots, values, k=1)(frequency)
        for run in runs:
            rows = slice(run[0] * _SUBDIVISIONS, run[-1] * _SUBDIVISIONS)
            result[rows] = CubicSpline(knots[run], values[run])(frequency[rows])
        return result

    return Coefficients(frequency, table.heading, dense(table.added_mass), dense(table.damping), dense(table.force))
