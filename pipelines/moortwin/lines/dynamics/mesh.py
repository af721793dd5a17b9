"""Dividing a line into elements and nodes, and choosing a time step that is stable on them."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Floats, Table
from moortwin.lines.geometry import Geometry

MOST_ELEMENTS = 1000
_ELEMENTS_IN_HANGING_LENGTH, _ELEMENTS_IN_BEND = 20.0, 4.0
"""The size of the bend at touchdown is its radius, H / w, and that of an arch is half its length."""
_MOST_IN_HANGING_LENGTH = 48.0
_FINE_BEYOND_TOUCHDOWN, _GROWTH, _COARSEST = 0.3, 0.3, 4.0
"""Elements on the bed lengthen by 0.3 of their distance from where the line may lift, up to four times."""
_MOST_TURN, _MOST_IN_PIECE = 0.05, 8.0
"""A short, heavy segment of a long line gets up to eight elements of its own, to turn by 0.05 rad in each."""
_SAFETY = 0.9
_GRID = 20_001


class Mesh(NamedTuple):
    """Node 0 is the fairlead, and element i joins nodes i and i + 1."""

    arcs: Floats
    """Of the nodes: unstretched, from the fairlead, m."""

    @property
    def lengths(self) -> Floats:
        """Of the elements, m."""
        return np.diff(self.arcs)

    def in_elements(self, pieces: Table, totals: Floats) -> Floats:
        """What each element holds of a quantity that is spread evenly over each piece."""
        return np.asarray(self._overlaps(pieces)[0] @ totals)

    def above_middles(self, pieces: Table, totals: Floats) -> Floats:
        """The mean over each element of how much of a quantity lies above."""
        return np.asarray(self._overlaps(pieces)[1] @ totals)

    def at_nodes(self, pieces: Table, totals: Floats) -> Floats:
        """A quantity shared out among the nodes by the lever rule."""
        return np.diff(np.concatenate([[0.0], self.above_middles(pieces, totals), [totals.sum()]]))

    def _overlaps(self, pieces: Table) -> tuple[Floats, Floats]:
        """[element, piece]: the share of a piece in an element, and the mean share of it that is above."""
        past = self.arcs[:, None] - pieces["start"]
        length = np.where(pieces["length"] > 0, pieces["length"], 1.0)
        within = np.clip(past, 0, pieces["length"])
        integral = within**2 / (2 * length) + np.maximum(past - pieces["length"], 0)
        return np.diff(within / length, axis=0), np.diff(integral, axis=0) / self.lengths[:, None]


def design_mesh(
    geometry: Geometry, hanging: float, smallest_bend: float, lifts_to: float, horizontal: float, refinement: float
) -> Mesh:
    """A mesh for a line that at rest hangs for `hanging` m and has no bend or arch smaller than a size in m.

    Its horizontal force is in N. Beyond the arc `lifts_to` it lies on the bed even at a large offset. Segments' ends
    get nodes, unless they are within half an element of another: a short shackle would otherwise set the time step.
    """
    pieces = geometry.pieces
    length = float(pieces["start"][-1] + pieces["length"][-1])
    fine = max(
        min(hanging / _ELEMENTS_IN_HANGING_LENGTH, smallest_bend / _ELEMENTS_IN_BEND), hanging / _MOST_IN_HANGING_LENGTH
    )
    grid = np.linspace(0, length, _GRID)
    beyond = np.maximum(grid - lifts_to - _FINE_BEYOND_TOUCHDOWN * hanging, 0)
    piece = pieces[np.searchsorted(pieces["start"], grid, "right") - 1]
    radius = horizontal * piece["length"] / np.maximum(np.abs(piece["weight"]), 1e-300)
    own = np.minimum(
        fine, np.maximum(np.maximum(_MOST_TURN * radius, piece["length"] / _MOST_IN_PIECE), fine / _MOST_IN_PIECE)
    )
    sizes = np.minimum(own + _GROWTH * beyond, _COARSEST * fine) / refinement
    counts = np.concatenate([[0.0], np.cumsum(np.diff(grid) / sizes[1:])])
    counts *= min(1.0, (MOST_ELEMENTS - len(pieces)) / counts[-1])
    marks = [0.0]
    for arc in [*pieces["start"][pieces["length"] == 0], *pieces["start"]]:
        mark = float(np.interp(arc, grid, counts))
        marks += [mark] * all(abs(mark - other) >= 0.5 for other in (*marks, counts[-1]))
    steps = [
        np.linspace(first, last, max(round(last - first), 1) + 1)[1:]
        for first, last in pairwise(sorted([*marks, counts[-1]]))
    ]
    return Mesh(np.interp(np.concatenate([[0.0], *steps]), counts, grid))


def stable_step(stiffness: Floats, damping: Floats, node_masses: Floats) -> float:
    """A step in s for the semi-implicit Euler method, from the elements' N/m and N s/m, and the nodes' least kg.

    Gershgorin's circles bound the fastest mode. The method is stable while k dt^2 + 2 c dt < 4 m.
    """
    springs, dampers = (2 * (values[1:] + values[:-1]) / node_masses[1:-1] for values in (stiffness, damping))
    return _SAFETY * float(np.min(4 / (dampers + np.sqrt(dampers**2 + 4 * springs)), initial=math.inf))
