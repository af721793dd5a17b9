"""Synthetic motion: seeded, plausible for a large semi-submersible, and no model of any real floater.

A wandering JONSWAP sea drives each degree of freedom through an assumed response. Slow drift and a mean
offset under thrust are added, and the turbine parks for two hours in every eight. Overlapping stretches,
each with its own sea state, are blended so that a campaign of any length takes the same memory.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.errors import InputError
from moortwin.motion.frames import positions, rotations
from moortwin.motion.records import NANOSECONDS, Records
from moortwin.sea.spectra import jonswap
from moortwin.sea.synthesis import random_amplitudes, synthesise
from moortwin.site.model import Site

GPS_NOISE = np.array([0.02, 0.02, 0.03, *np.radians([0.05, 0.05, 0.1])])
"""Standard deviations of white noise in m and rad, for each degree of freedom."""

_STRETCH_S = 600.0
_FREQUENCY = np.arange(round(0.5 * 2 * _STRETCH_S)) / (2 * _STRETCH_S)
_DOWNWIND = math.radians(200.0)
_HOUR = 3600.0
_FULL_SIZE_DEPTH = 120.0
_LIMITS = {"hours": (1e-4, 1e6), "seed": (0, 2**63), "rate_hz": (1, 500), "wave_height": (0, 20), "noise": (0, 100)}
_MOST_RECORDS = 5e9
"""For one floater: three years at 50 Hz, or thirty at 5 Hz."""


@dataclass(frozen=True)
class SyntheticCampaign:
    """What to make. `wave_height` is the mean significant height in m; `noise` scales `GPS_NOISE`."""

    hours: float
    seed: int = 0
    rate_hz: float = 50.0
    wave_height: float = 2.0
    noise: float = 0.0

    def __post_init__(self) -> None:
        for name, (least, most) in _LIMITS.items():
            if not least <= getattr(self, name) <= most:
                raise InputError(f"{name} is {getattr(self, name)}. Give a value from {least:g} to {most:g}.")
        if self.record_count > _MOST_RECORDS:
            raise InputError(
                f"hours is {self.hours:g}, which at {self.rate_hz:g} Hz makes {self.record_count:.2g} records for each "
                f"floater. Give {math.floor(_MOST_RECORDS / (_HOUR * self.rate_hz))} hours or fewer, or a lower rate."
            )

    @property
    def record_count(self) -> int:
        """For each floater."""
        return max(2, round(self.hours * _HOUR * self.rate_hz))


def synthetic_records(site: Site, floater_id: str, campaign: SyntheticCampaign) -> Iterator[Records]:
    """The motion of a floater's sensor from time zero, ten minutes at a time.

    In water shallower than 120 m the translations shrink in proportion.
    """
    floater = site.floater(floater_id)
    waves, sensor_noise = np.random.default_rng([campaign.seed, site.floaters.index(floater)]).spawn(2)
    scale = min(1.0, site.site.water_depth / _FULL_SIZE_DEPTH)
    count = round(_STRETCH_S * campaign.rate_hz)
    fade = np.sin(np.pi * np.arange(2 * count) / (2 * count))[:, None]
    earlier = fade * _stretch(campaign, 0.0, 2 * count, waves)
    for first in range(0, campaign.record_count, count):
        later = fade * _stretch(campaign, (first + count) / campaign.rate_hz, 2 * count, waves)
        seconds = np.arange(first, min(first + count, campaign.record_count)) / campaign.rate_hz
        thrust = _thrust(seconds)
        pose = (earlier[count:] + later[:count])[: len(seconds)] + thrust[:, None] * _under_full_thrust()
        pose[:, :3] *= scale
        pose[:, :3] = positions(pose, rotations(pose), (0, 0, 0), floater.sensor) - floater.sensor
        if campaign.noise:
            pose += campaign.noise * GPS_NOISE * sensor_noise.standard_normal(pose.shape)
        time = np.rint(seconds * 1e6).astype(np.int64) * (NANOSECONDS // 10**6)
        yield Records.of(time, pose, operating=thrust > 0, synthetic=True)
        earlier = later


def _thrust(seconds: Floats) -> Floats:
    """The share of full thrust: wind that comes and goes, and starts and stops that take ten minutes."""
    in_cycle = (seconds + _HOUR) % (8 * _HOUR)
    ramp = np.clip(np.minimum(in_cycle, 6 * _HOUR - in_cycle) / 600.0, 0, 1)
    return np.asarray(np.sin(np.pi / 2 * ramp) ** 2 * (0.75 + 0.25 * np.sin(seconds / (0.4 * _HOUR))))


def _under_full_thrust() -> Floats:
    along_x = math.cos(_DOWNWIND)
    along_y = math.sin(_DOWNWIND)
    heel = math.radians(3.0)
    return np.array([6.0 * along_x, 6.0 * along_y, 0.0, -heel * along_y, heel * along_x, 0.0])


def _stretch(campaign: SyntheticCampaign, seconds: float, count: int, random: np.random.Generator) -> Floats:
    """Wave and drift motion of the origin in the sea state at a time: [sample, degree of freedom]."""
    height = campaign.wave_height * (1 + 0.35 * math.sin(seconds / (1.7 * _HOUR)))
    heading = _DOWNWIND + 0.4 * math.sin(seconds / (2.9 * _HOUR))
    sea = random_amplitudes(jonswap(_FREQUENCY, height, 5.0 + 2.8 * math.sqrt(height)), 2 * _STRETCH_S, random)
    following = np.exp(-((_FREQUENCY / 0.14) ** 2))  # A large hull follows long waves and ignores short ones.
    horizontal, tilt = -0.9j * following * sea, math.radians(0.3) * 1j * following * sea
    heave = sea * following * 0.9 / (1 - (_FREQUENCY * 16) ** 2 + 0.8j * _FREQUENCY * 16)
    along_x, along_y = math.cos(heading), math.sin(heading)
    motion = np.array([horizontal * along_x, horizontal * along_y, heave, -tilt * along_y, tilt * along_x, 0 * sea])

    slow = np.exp(-0.5 * ((_FREQUENCY - 0.01) / 0.003) ** 2) / (0.003 * math.sqrt(2 * math.pi))
    drift = height * np.array([0.3, 0.15, 0.0, *np.radians([0.02, 0.05, 0.08])])
    motion += random_amplitudes(drift[:, None] ** 2 * slow, 2 * _STRETCH_S, random)
    return synthesise(motion, count).T
