"""What waves, current and its own motion do to one type of column, and to a raft of them."""

import math
from dataclasses import dataclass

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.studies.raft.analysis.columns import Afloat, added_mass
from moortwin.studies.raft.analysis.environment import SiteConditions
from moortwin.studies.raft.inputs import RaftStudy
from moortwin.studies.raft.physics.added_mass import at_heading
from moortwin.studies.raft.physics.column import Column, line_spread
from moortwin.studies.raft.physics.wave_loads import WaveLoads, array_factor, column_loads, drift_coefficient


@dataclass(frozen=True)
class WaterForces:
    """On one column, in SI. Wave forces are amplitudes in the design wave, and the horizontal one acts at `depth`.

    The added mass is at the raft's heading, and `yaw_added_inertia` is of the whole raft.
    """

    horizontal: float
    vertical: float
    moment: float
    depth: float
    horizontal_ratio: float
    """Over the specific weight times amplitude times volume, divided by the draught: Endo et al.'s scale."""
    vertical_ratio: float
    moment_ratio: float
    """Over the specific weight times amplitude times volume."""
    array_factor: float
    drift_coefficient: float
    drift: float
    current_drag: float
    current_drag_greatest: float
    reynolds_number: float
    added_mass: float
    added_mass_coefficient: float
    yaw_added_inertia: float


def unit_loads(study: RaftStudy, column: Column, wave_number: Floats) -> WaveLoads:
    """The simplified loads per metre of amplitude."""
    specific_weight = study.site.water_density * study.site.gravity
    return column_loads(column, wave_number, specific_weight, diffraction=study.design_wave.diffraction)


def design_wave_number(study: RaftStudy) -> Floats:
    """In rad/m, as an array of one."""
    return np.array([2 * np.pi / study.wavelength])


def design_loads(study: RaftStudy, name: str, column: Column) -> WaveLoads:
    """Per metre of the design wave's amplitude: those in the file, if any."""
    if given := study.columns[name].loads:
        amplitudes = np.array([[given.horizontal], [given.vertical], [given.horizontal * given.depth]])
        return WaveLoads(*amplitudes / (study.wave_height / 2))
    return unit_loads(study, column, design_wave_number(study))


def water_forces(study: RaftStudy, name: str, afloat: Afloat, site: SiteConditions) -> WaterForces:
    """No column shelters another, from waves or from current."""
    column = afloat.shape
    raft = study.raft
    current = study.current
    density = study.site.water_density
    loads = design_loads(study, name, column)
    amplitude = study.wave_height / 2
    horizontal, vertical, moment = (
        amplitude * float(part[0]) for part in (loads.horizontal, loads.vertical, loads.moment)
    )
    scale = study.site.gravity * afloat.displacement * amplitude
    drift = drift_coefficient(2 * math.pi * column.radius / study.wavelength)
    area = 2 * (column.radius * column.footing_depth + column.footing_radius * (column.draught - column.footing_depth))
    drag = density / 2 * area * current.drag_coefficient * current.aspect_factor * current.roughness_factor
    along, across = (sum(lump.mass for lump in added_mass(study, column, along=way)) for way in (True, False))
    mass = at_heading(along, across, math.radians(raft.heading))
    yaw = along * line_spread(raft.rows, raft.across) + across * line_spread(raft.columns_per_row, raft.spacing)
    return WaterForces(
        horizontal=horizontal,
        vertical=vertical,
        moment=moment,
        depth=moment / horizontal,
        horizontal_ratio=horizontal * column.draught / scale,
        vertical_ratio=vertical * column.draught / scale,
        moment_ratio=moment / scale,
        array_factor=float(array_factor(study.wavelength, raft.columns_per_row, raft.rows, raft.spacing)),
        drift_coefficient=drift,
        drift=2 / 3 * drift * density * study.site.gravity * amplitude**2 * column.radius,
        current_drag=drag * site.current_mean**2,
        current_drag_greatest=drag * site.current_greatest**2,
        reynolds_number=2 * column.radius * site.current_mean / study.site.viscosity,
        added_mass=mass,
        added_mass_coefficient=mass / afloat.displacement,
        yaw_added_inertia=raft.count * yaw,
    )
