"""Endo et al.'s forces in a row of columns under one girder, which is taken as too stiff to move them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from moortwin._util.arrays import Floats
from moortwin.studies.raft.physics.wave_loads import WaveLoads

Phasors = NDArray[Any]
"""Complex amplitudes of exp(iwt), or their sizes."""


@dataclass(frozen=True)
class ColumnRow:
    """Columns `span` m apart. The girder's axis and underside are m above water; its stiffnesses are N m2 and N."""

    count: int
    span: float
    axis_height: float
    underside: float
    bending_stiffness: float
    axial_stiffness: float

    def phases(self, wave_number: Floats) -> Phasors:
        """Of each wave at each column."""
        return np.exp(-1j * np.outer(wave_number, self.span * np.arange(self.count)))


class RowForces(NamedTuple):
    """In N, N m and m per metre of amplitude. The first axis is of waves, and the second of spans or columns."""

    girder_moment: Phasors
    """Hogging, at the start and end of a span."""
    girder_axial: Phasors
    """Compression."""
    column_moment: Phasors
    """Under the girder and at the waterline."""
    column_axial: Phasors
    """At the same two sections."""
    step: Phasors
    """The difference in height between neighbours."""
    immersion: Phasors
    """How far the water rises along a column."""


def girder_moments(row: ColumnRow, wave_number: Floats, loads: WaveLoads) -> tuple[Phasors, Phasors]:
    """The moments from the horizontal and from the vertical forces, at both ends of every span.

    Each column's inertia takes the row's mean force, and an equal share of the couple that is left. So a wave that
    loads all columns in phase gives nothing, and is outside the method.
    """
    unbalanced = _unbalanced(row, wave_number)
    couple = 1j * (loads.moment + row.axis_height * loads.horizontal)[:, None] * unbalanced[:, :-1]
    shear = loads.vertical[:, None] * unbalanced[:, :-1]
    at_ends = -row.span * np.cumsum(shear, axis=1)
    relief = at_ends[:, -1:] * np.arange(1, row.count) / row.count
    of_vertical = np.stack([at_ends + row.span * shear - relief, at_ends - relief], axis=-1)
    return np.stack([couple, couple], axis=-1), of_vertical


def rigid_forces(row: ColumnRow, wave_number: Floats, loads: WaveLoads) -> RowForces:
    """Each column is a still cantilever under the whole load. The step is that of an endless row pushed up and down."""
    of_horizontal, of_vertical = girder_moments(row, wave_number, loads)
    at_sections = np.stack([loads.moment + row.underside * loads.horizontal, loads.moment], axis=-1)
    return RowForces(
        girder_moment=of_horizontal + of_vertical,
        girder_axial=1j * loads.horizontal[:, None] * _unbalanced(row, wave_number)[:, :-1],
        column_moment=1j * at_sections[:, None],
        column_axial=np.stack([loads.vertical, loads.vertical], axis=-1)[:, None],
        step=loads.vertical[:, None] * row.span**3 / (24 * row.bending_stiffness),
        immersion=np.ones((len(wave_number), 1)),
    )


def _unbalanced(row: ColumnRow, wave_number: Floats) -> Phasors:
    """The sum over the columns up to each one of a unit load, less its mean."""
    phases = row.phases(wave_number)
    return np.cumsum(phases - phases.mean(axis=1, keepdims=True), axis=1)
