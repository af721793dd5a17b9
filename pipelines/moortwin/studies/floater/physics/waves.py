"""Waves and gusts, as the table of departures from steady weather that drives a run.

The flow is that at the hull's mean pose, up to still water: linear theory, with no slow drift.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.fft import next_fast_len

from moortwin._util.arrays import Floats
from moortwin.errors import InputError
from moortwin.sea.airy import airy_flow
from moortwin.sea.spectra import jonswap
from moortwin.sea.spreading import random_offsets, spreading_parameter
from moortwin.sea.synthesis import Complexes, harmonics, ramp, random_amplitudes, synthesise
from moortwin.sea.wind import gusts
from moortwin.studies.floater.inputs.programme import DAVENPORT_LENGTH, IrregularTest
from moortwin.studies.floater.physics.balance import Balance
from moortwin.studies.floater.physics.floater import rotation_of
from moortwin.studies.floater.physics.loads import ELEVATION, FORCE, ROTOR, WATER, WIND
from moortwin.studies.floater.physics.stepping import Forcing
from moortwin.studies.floater.physics.strips import turned, wave_force

HIGHEST_IN_PEAKS = 4.0
"""Waves and gusts end at this many times the peak frequency, which leaves out 0.5% of the waves' energy at most."""
LEAD_IN_PEAKS = 5.0
_ROWS_IN_SHORTEST_WAVE = 10
_ROWS_IN_REGULAR_WAVE = 64
_DAVENPORT_VARIANCE = 6.0
_MOST_CELLS = 2e8
_CELLS_AT_ONCE = 1e6


class WaveTrain(NamedTuple):
    """Harmonics that repeat after `period` s, and are eased in over `ramp_s`. They are tabled in `rows` rows."""

    amplitudes: Complexes
    """Of the elevation at the hull's origin, from the first harmonic on, m."""
    headings: Floats
    period: float
    rows: int
    ramp_s: float

    @property
    def angular_frequency(self) -> Floats:
        """rad/s."""
        return 2 * np.pi * np.arange(1, len(self.amplitudes) + 1) / self.period

    def series(self, transfer: Complexes) -> Floats:
        """The rows of whatever has a transfer function [..., wave]."""
        amplitudes = transfer * self.amplitudes
        return synthesise(np.concatenate([np.zeros_like(amplitudes[..., :1]), amplitudes], axis=-1), self.rows)

    def at(self, transfer: Complexes, time: Floats) -> Floats:
        """One such thing at times in s, as eased in."""
        rows = np.arange(self.rows) * self.period / self.rows
        return np.interp(time, rows, self.series(transfer), period=self.period) * ramp(time, self.ramp_s)


def regular_waves(height: float, period: float, heading: float, ramp_s: float) -> WaveTrain:
    """Waves of a height in m that go to a heading in degrees, with a crest at the origin after each period."""
    return WaveTrain(np.array([height / 2 + 0j]), np.radians([heading]), period, _ROWS_IN_REGULAR_WAVE, ramp_s)


def irregular_waves(sea: IrregularTest, seed: int) -> WaveTrain:
    """A sea that does not repeat within its duration. Each harmonic has a random phase and one heading."""
    phases, headings, _ = np.random.default_rng(seed).spawn(3)
    # The count is rounded first, so that a Froude-scaled sea has the same harmonics.
    count = math.floor(round(HIGHEST_IN_PEAKS * sea.duration / sea.peak_period, 6))
    if count * _ROWS_IN_SHORTEST_WAVE * WATER > _MOST_CELLS:
        raise InputError("duration is too long to hold in memory. Shorten it, and give several seeds.")
    frequency = harmonics(sea.duration, count / sea.duration)[1:]
    spectrum = jonswap(frequency, sea.significant_height, sea.peak_period, sea.peakedness)
    amplitudes = random_amplitudes(spectrum, sea.duration, phases)
    offsets = np.zeros(count)
    if sea.spreading:
        offsets = random_offsets(spreading_parameter(frequency, 1 / sea.peak_period, sea.spreading), headings)
    rows = next_fast_len(_ROWS_IN_SHORTEST_WAVE * count, real=True)
    ramp_s = LEAD_IN_PEAKS * sea.peak_period
    return WaveTrain(amplitudes, math.radians(sea.heading) + offsets, sea.duration, rows, ramp_s)


def no_forcing(balance: Balance) -> Forcing:
    """Steady weather alone."""
    return Forcing(balance.steady, np.zeros((1, len(balance.steady)), np.float32), 1.0, 1.0)


def check_flow(balance: Balance, waves: WaveTrain) -> None:
    """Refuse waves whose flow at every strip would not fit in memory."""
    if waves.rows * len(balance.steady) > _MOST_CELLS:
        raise InputError(
            "the flow would be too large to hold in memory. Shorten duration and give several seeds, "
            "or lengthen hull.strip_length."
        )


def wave_forcing(balance: Balance, waves: WaveTrain) -> Forcing:
    """Steady weather and waves."""
    check_flow(balance, waves)
    water = balance.floater.water
    frequency = waves.angular_frequency
    strips = turned(balance.body.strips, rotation_of(balance.pose))
    table = np.zeros((waves.rows, len(balance.steady)), np.float32)
    force = np.zeros((6, len(frequency)), complex)
    at_once = math.ceil(_CELLS_AT_ONCE / (3 * waves.rows))
    for first in range(0, len(strips), at_once):
        some = strips[first : first + at_once]
        places = some["place"] + [0, 0, balance.pose[2]]
        flow = airy_flow(places, frequency, waves.headings, water.water_depth, water.gravity)
        force += wave_force(some, flow, frequency, balance.body.specific_weight)
        columns = slice(WATER + 3 * first, WATER + 3 * (first + len(some)))
        table[:, columns] = waves.series(flow.velocity).reshape(-1, waves.rows).T
    force[3:] = rotation_of(balance.pose).T @ force[3:]
    table[:, ELEVATION] = waves.series(np.ones(1, complex))
    table[:, FORCE:WIND] = waves.series(force).T
    return Forcing(balance.steady, table, waves.period / waves.rows, waves.ramp_s)


def add_gusts(forcing: Forcing, balance: Balance, sea: IrregularTest, seed: int) -> None:
    """Write a sea's gusts into its forcing. They are the same all over the rotor."""
    if not (sea.wind and sea.turbulence):
        return
    faster = DAVENPORT_LENGTH / (sea.gust_length or DAVENPORT_LENGTH)
    highest = HIGHEST_IN_PEAKS / sea.peak_period
    random = np.random.default_rng(seed).spawn(3)[2]
    surface_drag = sea.turbulence**2 / _DAVENPORT_VARIANCE
    departure = gusts(len(forcing.table), forcing.row_s * faster, sea.wind, surface_drag, highest / faster, random)
    forcing.table[:, WIND] = departure
    forcing.table[:, ROTOR] = balance.floater.rotor_drag(sea, sea.wind + departure) - forcing.steady[ROTOR]


def linear_response(balance: Balance, periods: Floats, heading: float) -> Complexes:
    """[period, motion]: the response to waves of 1 m amplitude by linear theory, with no drag."""
    water = balance.floater.water
    frequency = 2 * np.pi / periods
    strips = turned(balance.body.strips, rotation_of(balance.pose))
    places = strips["place"] + [0, 0, balance.pose[2]]
    flow = airy_flow(places, frequency, math.radians(heading), water.water_depth, water.gravity)
    force = wave_force(strips, flow, frequency, balance.body.specific_weight)
    each = frequency[:, None, None]
    impedance = balance.stiffness + 1j * each * balance.damping - each**2 * balance.mass
    return np.asarray(np.linalg.solve(impedance, force.T[..., None])[..., 0])
