"""The loads of waves and wind in one storm.

A record is one period of its harmonics, so it never repeats and has its spectrum's whole variance. The ramp that
leads into it is made of its own end.
"""

from dataclasses import dataclass

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.errors import InputError
from moortwin.sea.dispersion import wave_number
from moortwin.sea.spectra import PEAK_PERIOD_RATIO, bretschneider_mitsuyasu, jonswap
from moortwin.sea.spreading import random_offsets, spreading_parameter
from moortwin.sea.synthesis import Complexes, harmonics, ramp, random_amplitudes, synthesise
from moortwin.sea.waves import Mirror, Waves, reaching
from moortwin.sea.wind import gusts, scaled_to_gust_factor
from moortwin.studies.plant.inputs import PlantStudy
from moortwin.studies.plant.inputs.bodies import Body
from moortwin.studies.plant.inputs.coefficients import WIDEST_HEADING_GAP, Coefficients
from moortwin.studies.plant.inputs.loads import GustingWind, IrregularSea
from moortwin.studies.plant.physics.rigid import horizontal, line_of_action


@dataclass(frozen=True)
class Storm:
    """One record of a sea. Headings are in degrees."""

    sea: IrregularSea
    wave_heading: float
    wind_heading: float
    seed: int


@dataclass(frozen=True)
class StormLoads:
    """A row for each step from time 0. The record proper starts at row `start`, after the ramp.

    `total` has a column for each mode. `elevation` (m, with reflections, as if there were no bodies) and
    `wind_force` (N) have one for each body. `wind_speed`, in m/s, is not ramped.
    """

    total: Floats
    elevation: Floats
    wind_force: Floats
    wind_speed: Floats
    start: int


def spectrum(sea: IrregularSea, frequency: Floats) -> Floats:
    """In m2/Hz at frequencies in Hz."""
    if sea.spectrum == "jonswap":
        return jonswap(frequency, sea.height, sea.period, sea.peakedness or 3.3)
    return bretschneider_mitsuyasu(frequency, sea.height, sea.period)


def peak_frequency(sea: IrregularSea) -> float:
    """In Hz."""
    return 1 / (sea.period * (1 if sea.spectrum == "jonswap" else PEAK_PERIOD_RATIO))


def require_headings(table: Coefficients, heading: Floats, waves: str) -> None:
    """Refuse headings, in radians, whose forces would be a guess. `waves` says whose they are."""
    if len(unknown := heading[~table.covers(heading)]):
        raise InputError(
            f"wamit.files: {waves} travel towards {np.degrees(unknown[0]) % 360:.1f}°, where there are no forces. "
            f"Run WAMIT all round, {WIDEST_HEADING_GAP:g}° apart at most, or set wamit.mirror for a symmetric hull."
        )


def storm_loads(study: PlantStudy, table: Coefficients, storm: Storm) -> StormLoads:
    """A seed gives the same phases at every heading and every time step."""
    step = study.solver.step
    count, start = round(study.sweep.duration / step), int(np.ceil(study.solver.ramp / step - 1e-9))
    phases, headings, gusting = np.random.default_rng(storm.seed).spawn(3)
    frequency = harmonics(count * step, 0.5 / step)
    offsets = np.zeros_like(frequency)
    if storm.sea.spreading:
        parameter = spreading_parameter(frequency, peak_frequency(storm.sea), storm.sea.spreading)
        offsets = random_offsets(parameter, headings)
    waves = Waves(
        random_amplitudes(spectrum(storm.sea, frequency), count * step, phases),
        wave_number(2 * np.pi * frequency, study.water.depth, study.water.gravity),
        np.radians(storm.wave_heading) + offsets,
    )
    total, elevation = (synthesise(part, count).T for part in _wave_loads(study, table, 2 * np.pi * frequency, waves))
    wind_force = np.zeros_like(elevation)
    speed = np.zeros(count)
    if study.wind:
        speed = wind_speed(study.wind, count, step, gusting)
        for index, body in enumerate(study.bodies):
            wind_force[:, index] = wind_coefficient(study.wind, body, storm.wind_heading) * speed * np.abs(speed)
            height = (body.building_height or 0) / 2 if body.wind_height is None else body.wind_height
            line = line_of_action((0, 0, height), horizontal(storm.wind_heading))
            total[:, 6 * index : 6 * index + 6] += np.outer(wind_force[:, index], line)
    rows = np.arange(-start, count) % count
    rising = ramp(step * np.arange(start + count, dtype=float), study.solver.ramp)[:, None]
    return StormLoads(rising * total[rows], rising * elevation[rows], rising * wind_force[rows], speed[rows], start)


def wind_speed(wind: GustingWind, count: int, step: float, random: np.random.Generator) -> Floats:
    """One record, in m/s."""
    departure = gusts(count, step, wind.speed, wind.surface_drag, wind.cutoff_hz, random)
    if wind.gust_factor:
        departure = scaled_to_gust_factor(departure, wind.speed, wind.gust_factor)
    return wind.speed + departure


def wind_coefficient(wind: GustingWind, body: Body, heading: float) -> float:
    """The force along a heading in degrees, over the square of the speed, in N s2/m2."""
    areas = body.wind_areas or np.array([body.breadth, body.length]) * (body.building_height or 0)
    return float(0.5 * wind.air_density * wind.force_coefficient * np.dot(areas, horizontal(heading)[:2] ** 2))


def _wave_loads(study: PlantStudy, table: Coefficients, frequency: Floats, waves: Waves) -> tuple[Complexes, Complexes]:
    """The harmonics of the load on each mode, and of the elevation at each body."""
    walls = [
        Mirror(complex(*wall.start), complex(*wall.end), wall.reflection, np.radians(wall.phase_lag))
        for wall in study.walls or ()
    ]
    force = np.zeros((6 * len(study.bodies), len(frequency)), dtype=complex)
    elevation = np.zeros((len(study.bodies), len(frequency)), dtype=complex)
    known = (frequency >= table.frequency[0]) & (frequency <= table.frequency[-1])
    for index, body in enumerate(study.bodies):
        own = slice(6 * index, 6 * index + 6)
        point = complex(*body.position)
        for number, train in enumerate(reaching(point, waves, walls)):
            here = train.elevation(point)
            acting = known & (here != 0)
            require_headings(table, train.heading[acting], "reflected waves" if number else "the sea's waves")
            force[own, acting] += here[acting] * table.force_at(frequency[acting], train.heading[acting], own).T
            elevation[index] += here
    return force, elevation
