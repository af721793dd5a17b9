"""The natural modes of a floater that is linearised about an equilibrium, and Rayleigh damping on them."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.optimize import linear_sum_assignment

from moortwin._util.arrays import Floats

_SAME_FREQUENCY = 0.02
"""Of the squares. Modes this close, such as a round hull's surge and sway, may be mixed at will."""


class HullModes(NamedTuple):
    """Six modes, each in the place of the motion that has most of its energy."""

    mass: Floats
    stiffness: Floats
    squares: Floats
    """Of the angular frequencies, 1/s2: zero if nothing restores the mode, and negative if it is unstable."""
    shapes: Floats
    """[motion, mode], each of unit modal mass."""

    @property
    def periods(self) -> list[float | None]:
        """s; None where nothing restores the mode."""
        return [2 * math.pi / math.sqrt(square) if square > 0 else None for square in self.squares]

    def ratios(self, damping: Floats) -> list[float | None]:
        """Each mode's share of critical damping, under a 6 x 6 linear damping."""
        rates = np.einsum("im,ij,jm->m", self.shapes, damping, self.shapes)
        by_mode = zip(rates, self.periods, strict=True)
        return [period and float(rate) * period / (4 * math.pi) for rate, period in by_mode]

    def release(self, motion: int) -> Floats:
        """A displacement, of 1 in a motion, that starts no mode of another period."""
        shapes = self.shapes[:, np.isclose(self.squares, self.squares[motion], rtol=_SAME_FREQUENCY, atol=0)]
        shape = shapes @ shapes.T @ self.mass[:, motion]
        return np.asarray(shape / shape[motion])


def natural_modes(mass: Floats, stiffness: Floats, least_square: float) -> HullModes:
    """The modes of 6 x 6 matrices. A squared angular frequency that is under `least_square` in size counts as none."""
    symmetric = (stiffness + stiffness.T) / 2
    # Drag has no potential, so in a current the symmetric part gives the shapes but can show a false instability.
    shapes = eigh(symmetric, mass)[1]
    squares = np.sort(np.linalg.eigvals(np.linalg.solve(mass, stiffness)).real)
    order = linear_sum_assignment(shapes * (mass @ shapes), maximize=True)[1]
    return HullModes(mass, symmetric, np.where(np.abs(squares) < least_square, 0.0, squares)[order], shapes[:, order])


def rayleigh_factors(frequencies: tuple[float, float], ratios: tuple[float, float]) -> tuple[float, float]:
    """The a in 1/s and b in s for which a M + b K has these shares of critical damping at two frequencies in rad/s."""
    (first, second) = frequencies
    (at_first, at_second) = ratios
    spread = (second**2 - first**2) / 2
    of_mass = first * second * (at_first * second - at_second * first) / spread
    of_stiffness = (at_second * second - at_first * first) / spread
    return of_mass, of_stiffness
