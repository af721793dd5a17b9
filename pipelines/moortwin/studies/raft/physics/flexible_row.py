"""The same row as a floating plane frame: an elastic girder on rigid columns that have mass and buoyancy.

A long row bends at the periods of the waves, which Endo et al.'s rigid row cannot show. Each column surges, heaves
and pitches about its own waterline. Spans are massless Euler-Bernoulli beams, and all modes share one damping ratio.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from moortwin._util.arrays import Floats
from moortwin.studies.raft.physics.column import Lump, moments
from moortwin.studies.raft.physics.rigid_row import ColumnRow, RowForces
from moortwin.studies.raft.physics.wave_loads import WaveLoads

_FREE = 1e-3
"""An angular frequency, rad/s, under which a mode has no stiffness but that of rounding."""


@dataclass(frozen=True)
class Buoy:
    """One column with its share of the deck. The water adds `sideways` lumps, and `heave_added_mass` in kg.

    The waterplane gives `heave_stiffness` in N/m and `waterplane_stiffness` in N m a radian.
    """

    own: Sequence[Lump]
    deck: Lump
    displaced: Sequence[Lump]
    sideways: Sequence[Lump]
    heave_added_mass: float
    heave_stiffness: float
    waterplane_stiffness: float
    gravity: float

    def inertia(self, below: float = math.inf) -> Floats:
        """The mass matrix of the whole, or of what hangs under a section of the column."""
        solid = self._solid(below)
        mass, first, second = moments([*solid, *self.sideways], below)
        heaving = moments(solid, below)[0] + self.heave_added_mass
        return np.array([[mass, 0, -first], [0, heaving, 0], [-first, 0, second]])

    def restoring(self, below: float = math.inf) -> Floats:
        """The same part's hydrostatic stiffness in surge, heave and pitch. A section's is about its own height."""
        net, lever, _ = np.subtract(moments(self.displaced), moments(self._solid(below), below))
        righting = self.gravity * (lever if math.isinf(below) else lever - net * below)
        return np.array([0, self.heave_stiffness, self.waterplane_stiffness + righting])

    def _solid(self, below: float) -> Sequence[Lump]:
        return [*self.own, self.deck] if math.isinf(below) else self.own


@dataclass(frozen=True)
class RowModes:
    """Angular frequencies, rising from the free surge, and shapes of unit modal mass, one to a column of the array."""

    frequencies: Floats
    shapes: Floats

    @property
    def periods(self) -> Floats:
        """In s, without the free surge, or any mode in which the row falls over."""
        return np.asarray(2 * np.pi / self.frequencies[self.frequencies > _FREE])


def natural_modes(row: ColumnRow, buoy: Buoy) -> RowModes:
    """Of the row afloat."""
    stiffness = np.kron(np.eye(row.count), np.diag(buoy.restoring()))
    to_axis = np.kron(np.eye(2), [[1, 0, -row.axis_height], [0, 1, 0], [0, 0, 1]])
    span = to_axis.T @ _span_stiffness(row) @ to_axis
    for start in range(0, 3 * (row.count - 1), 3):
        stiffness[start : start + 6, start : start + 6] += span
    squares, shapes = eigh(stiffness, np.kron(np.eye(row.count), buoy.inertia()))
    return RowModes(np.sqrt(np.maximum(squares, 0)), shapes)


def pitch_restraint(row: ColumnRow, heave_stiffness: float) -> float:
    """The least moment in N m a radian with which the girder and the row's buoyancy resist the columns' leaning.

    The row topples if each column by itself has a greater overturning moment, whatever the rigid raft's stability.
    """
    stiffness = np.diag(np.tile([heave_stiffness, 0.0], row.count))
    bending = _span_stiffness(row)[np.ix_([1, 2, 4, 5], [1, 2, 4, 5])]
    for start in range(0, 2 * (row.count - 1), 2):
        stiffness[start : start + 4, start : start + 4] += bending
    rising, coupling, leaning = stiffness[::2, ::2], stiffness[::2, 1::2], stiffness[1::2, 1::2]
    return float(np.linalg.eigvalsh(leaning - coupling.T @ np.linalg.solve(rising, coupling))[0])


def flexible_forces(
    row: ColumnRow, buoy: Buoy, modes: RowModes, damping: float, wave_number: Floats, loads: WaveLoads
) -> RowForces:
    """The steady response to deep-water waves, summed over all modes."""
    on_one = np.stack([1j * loads.horizontal, loads.vertical, 1j * loads.moment], axis=-1)
    applied = row.phases(wave_number)[:, :, None] * on_one[:, None, :]
    frequency = np.sqrt(buoy.gravity * wave_number)[:, None]
    resistance = 2j * damping * modes.frequencies * frequency - frequency**2
    amplitudes = applied.reshape(len(wave_number), -1) @ modes.shapes / (modes.frequencies**2 + resistance)
    motion = (amplitudes @ modes.shapes.T).reshape(applied.shape)
    acceleration = ((resistance * amplitudes) @ modes.shapes.T).reshape(applied.shape)  # With damping, as a like force.

    at_axis = motion - row.axis_height * motion[..., 2:] * [1, 0, 0]
    at_ends = np.concatenate([at_axis[:, :-1], at_axis[:, 1:]], axis=-1) @ _span_stiffness(row)
    upper, lower = (
        applied - motion * buoy.restoring(below) - acceleration @ buoy.inertia(below) for below in (row.underside, 0.0)
    )
    return RowForces(
        girder_moment=at_ends[..., [2, 5]] * [1, -1],
        girder_axial=at_ends[..., 0],
        column_moment=np.stack([upper[..., 2] + row.underside * upper[..., 0], lower[..., 2]], axis=-1),
        column_axial=np.stack([upper[..., 1], lower[..., 1]], axis=-1),
        step=np.diff(motion[..., 1], axis=1),
        immersion=row.phases(wave_number) - motion[..., 1],
    )


def _span_stiffness(row: ColumnRow) -> Floats:
    """For the travel, rise and rotation of one end and then of the other."""
    stretch = np.array([-1, 0, 0, 1, 0, 0])
    chord = np.array([0, -1, 0, 0, 1, 0]) / row.span
    end_rotations = np.eye(6)[[2, 5]] - chord
    bending = end_rotations.T @ np.array([[4, 2], [2, 4]]) @ end_rotations
    return np.asarray((row.axial_stiffness * np.outer(stretch, stretch) + row.bending_stiffness * bending) / row.span)
