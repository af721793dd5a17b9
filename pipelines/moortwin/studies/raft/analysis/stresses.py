"""The stresses in a row's girder and columns, in the design wave and in irregular seas."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from moortwin._util.arrays import Flags, Floats
from moortwin.sea.dispersion import wave_number
from moortwin.sea.spectra import jonswap
from moortwin.studies.raft.analysis.columns import Afloat, as_buoy
from moortwin.studies.raft.analysis.water_forces import unit_loads
from moortwin.studies.raft.inputs import RaftStudy
from moortwin.studies.raft.physics.column import Column, tube_section
from moortwin.studies.raft.physics.extremes import extreme, frequency_grid
from moortwin.studies.raft.physics.flexible_row import flexible_forces, natural_modes
from moortwin.studies.raft.physics.rigid_row import ColumnRow, RowForces, rigid_forces
from moortwin.studies.raft.physics.wave_loads import WaveLoads, shortest_valid_wave

Model = Callable[[Floats, WaveLoads], RowForces]
"""Turns wave numbers and their loads on a column into forces."""


@dataclass(frozen=True)
class Stress:
    """At a member's worst place, Pa. The parts are summed as if they peaked together."""

    total: float
    bending: float
    axial: float
    static: float
    place: str


@dataclass(frozen=True)
class RowResponse:
    """Of a row to one wave or sea."""

    girder: Stress
    column: Stress
    step: float
    """The greatest difference in height between neighbours, m."""
    immersion: float
    """The furthest that the water rises or falls along a column, m."""


@dataclass(frozen=True)
class SeaResponse:
    """The extremes in one sea at one peak period, by model.

    `share_outside` is the part of the girder's greatest bending variance that comes from waves too short for the
    simplified forces, in whichever model has more.
    """

    sea: str
    significant_height: float
    peak_period: float
    share_outside: float
    models: dict[str, RowResponse]


def make_row(study: RaftStudy) -> ColumnRow:
    """One row along the waves."""
    girder, raft = study.girder, study.raft
    bending, axial = girder.youngs_modulus * girder.second_moment, girder.youngs_modulus * girder.area
    return ColumnRow(raft.columns_per_row, raft.spacing, girder.axis_height, girder.underside, bending, axial)


def make_models(study: RaftStudy, afloat: Afloat) -> tuple[dict[str, Model], Floats]:
    """The rigid row, and unless it is switched off, the flexible one with its natural periods in s."""
    row = make_row(study)
    flexibility = study.flexibility
    models: dict[str, Model] = {"rigid": partial(rigid_forces, row)}
    if not flexibility.enabled:
        return models, np.empty(0)
    buoy = as_buoy(study, afloat)
    modes = natural_modes(row, buoy)
    models["flexible"] = partial(flexible_forces, row, buoy, modes, flexibility.damping)
    return models, modes.periods


def respond(study: RaftStudy, column: Column, peaks: RowForces) -> RowResponse:
    """From the size of each force in one wave or sea, so without the axis of waves."""
    girder, gravity, span = study.girder, study.site.gravity, study.raft.spacing
    of_weight = np.array(gravity * study.span_mass * span / 12 / girder.modulus)
    in_girder = (peaks.girder_moment / girder.modulus, peaks.girder_axial[:, None] / girder.area)
    area, second_moment = tube_section(column.radius, column.wall)
    in_column = (peaks.column_moment * column.radius / second_moment, peaks.column_axial / area)
    of_deck = study.raft.deck_mass_per_column * gravity / area
    static = np.array([of_deck, of_deck + study.steel.density * gravity * girder.underside])
    return RowResponse(
        girder=_worst((*in_girder, of_weight), lambda index, end: f"{('start', 'end')[end]} of span {index + 1}"),
        column=_worst((*in_column, static), lambda _, section: ("under the girder", "at the waterline")[section]),
        step=float(peaks.step.max()),
        immersion=float(peaks.immersion.max()),
    )


def _worst(parts: tuple[Floats, Floats, Floats], place: Callable[[int, int], str]) -> Stress:
    bending, axial, static = np.broadcast_arrays(*parts)
    total = bending + axial + static
    first, second = np.argwhere(total >= total.max() * (1 - 1e-9))[0]  # Of mirrored places, always the first.
    at = (first, second)
    return Stress(float(total[at]), float(bending[at]), float(axial[at]), float(static[at]), place(first, second))


def respond_to_seas(
    study: RaftStudy, column: Column, models: dict[str, Model], heights: dict[str, float]
) -> list[SeaResponse]:
    """Every sea at every peak period. `heights` are the seas' significant heights, m."""
    responses = []
    for name, sea in study.seas.items():
        frequency = frequency_grid(sea.peak_periods)
        numbers = wave_number(2 * np.pi * frequency, np.inf, study.site.gravity)
        too_short = 2 * np.pi / numbers < shortest_valid_wave(column)
        loads = unit_loads(study, column, numbers)
        transfers = {kind: model(numbers, loads) for kind, model in models.items()}
        for period in sea.peak_periods:
            spectrum = jonswap(frequency, heights[name], period, sea.peakedness)
            peak = partial(
                extreme, frequency=frequency, spectrum=spectrum, seconds=3600 * sea.hours, exceedance=sea.exceedance
            )
            by_model = {kind: respond(study, column, RowForces(*map(peak, part))) for kind, part in transfers.items()}
            outside = max(_share(part, spectrum * frequency, too_short) for part in transfers.values())
            responses.append(SeaResponse(name, heights[name], period, outside, by_model))
    return responses


def _share(forces: RowForces, weights: Floats, chosen: Flags) -> float:
    squares = np.abs(forces.girder_moment).reshape(len(weights), -1) ** 2
    worst = weights * squares[:, np.argmax(weights @ squares)]
    return float(worst @ chosen / worst.sum())
