"""The site's figures, and the wind's load on the raft."""

import math
from dataclasses import dataclass

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.errors import InputError
from moortwin.studies.raft.inputs import RaftStudy
from moortwin.studies.raft.inputs.solar import Tracking, WindLoad
from moortwin.studies.raft.physics import climate
from moortwin.studies.raft.physics.tracking import angle_to_wind, coefficient_at, sun_position

HOURS = (np.arange(1440) + 0.5) / 60
"""The middle of each minute of a day, in solar time."""
_HIGHEST_SEA = 30.0


@dataclass(frozen=True)
class SiteConditions:
    """Speeds in m/s, heights in m and the gust's period in s. `sea_heights` are significant, by the sea's name."""

    wind_rms: float
    wind_control: float
    wind_control_observed: float
    wind_control_normal: float
    gust_deviation: tuple[float, float]
    gust_amplitude: float
    gust_period: float
    gust_peak: tuple[float, float]
    current_mean: float
    current_greatest: float
    current_deviation: float
    current_short_term_deviation: float
    design_wave_exceedance: float | None
    design_wave_return_years: float | None
    sea_heights: dict[str, float]


@dataclass(frozen=True)
class Day:
    """The coefficients of a tracking raft at each of `HOURS`. Those with no table are None."""

    declination: float
    mode: str
    tracking_hours: float
    drag: Floats
    side_force: Floats | None
    yaw_moment: Floats | None


@dataclass(frozen=True)
class WindForces:
    """In N and N m, at a speed in m/s. The means have the design coefficients, and the peaks the tables' largest."""

    speed: float
    per_coefficient: float
    mean_drag: float
    mean_side_force: float
    peak_drag: float | None
    peak_side_force: float | None
    peak_yaw_moment: float | None


def conditions(study: RaftStudy) -> SiteConditions:
    """Work out the site's figures."""
    wind, current, waves = study.wind, study.current, study.wave_climate
    observed = wind.mean + wind.control_margin
    normal = climate.normal_quantile(wind.mean, wind.deviation, wind.control_share)
    least, greatest = (speed * climate.KNOT for speed in current.range_knots)
    short_term = climate.short_term_current_deviation(current.fluctuation_scale, current.slowest_fluctuation_per_hour)
    exceedance = years = None
    if waves:
        exceedance = climate.height_exceedance(study.wave_height, waves.log_mean, waves.log_deviation)
        years = climate.return_period(exceedance, waves.hours_per_observation)
    return SiteConditions(
        wind_rms=math.hypot(wind.mean, wind.deviation),
        wind_control=observed if wind.control == "observed" else normal,
        wind_control_observed=observed,
        wind_control_normal=normal,
        gust_deviation=(wind.gust_deviation[0] * wind.mean, wind.gust_deviation[1] * wind.mean),
        gust_amplitude=wind.gust_amplitude * wind.mean,
        gust_period=wind.gust_wavelength / wind.mean,
        gust_peak=(wind.gust_peak[0] * wind.mean, wind.gust_peak[1] * wind.mean),
        current_mean=(least + greatest) / 2,
        current_greatest=greatest,
        current_deviation=(greatest - least) / 4,
        current_short_term_deviation=short_term,
        design_wave_exceedance=exceedance,
        design_wave_return_years=years,
        sea_heights={name: _sea_height(study, name) for name in study.seas},
    )


def _sea_height(study: RaftStudy, name: str) -> float:
    sea, waves = study.seas[name], study.wave_climate
    if sea.significant_height is not None:
        return sea.significant_height
    assert waves is not None
    assert sea.return_period_years is not None
    height = climate.return_height(
        sea.return_period_years, waves.log_mean, waves.log_deviation, waves.hours_per_observation
    )
    if height > _HIGHEST_SEA:
        raise InputError(
            f"seas.{name}: the wave climate gives a significant height of {height:,.0f} m, which no sea has. "
            "Check that wave_climate is of base-10 logarithms of metres."
        )
    return height


def side_length(study: RaftStudy, load: WindLoad) -> float:
    """That the wind's coefficients refer to, m."""
    raft = study.raft
    return load.side_length or max((raft.columns_per_row - 1) * raft.spacing, (raft.rows - 1) * raft.across)


def wind_forces(study: RaftStudy, load: WindLoad, speed: float) -> WindForces:
    """On the whole raft."""
    side = side_length(study, load)
    tracking = load.tracking
    force = study.site.air_density * speed**2 / 2 * side * load.frontal_height
    curves = (tracking.drag, tracking.side_force, tracking.yaw_moment) if tracking else (None, None, None)
    drag, side_force, yaw_moment = (
        force * arm * max(map(abs, curve)) if curve else None
        for curve, arm in zip(curves, (1, 1, side / 2), strict=True)
    )
    return WindForces(speed, force, force * load.mean_drag, force * load.mean_side_force, drag, side_force, yaw_moment)


def follow_sun(tracking: Tracking, wind_from: float, declination: float, mode: str) -> Day:
    """One day in one mode. The wind's bearing and the declination are in degrees."""
    hour_angle = np.radians(15 * (HOURS - 12))
    elevation, azimuth = sun_position(math.radians(tracking.latitude), math.radians(declination), hour_angle)
    following = elevation >= math.radians(tracking.least_elevation)
    angles = np.radians(tracking.angles)
    to_wind = angle_to_wind(azimuth, declination >= tracking.latitude, math.radians(wind_from), mode == "A")
    angle = np.where(following, to_wind, angles[np.argmin(tracking.drag)])
    side_force, yaw_moment = (
        coefficient_at(angle, angles, curve, odd=True) if curve else None
        for curve in (tracking.side_force, tracking.yaw_moment)
    )
    drag = coefficient_at(angle, angles, tracking.drag, odd=False)
    return Day(declination, mode, 24 * float(following.mean()), drag, side_force, yaw_moment)
