"""The test in an irregular sea: its record, statistics and spectra."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.sea.statistics import estimate_spectrum, zero_crossing
from moortwin.studies.floater.analysis.extremes import Extremes, extremes
from moortwin.studies.floater.inputs.programme import IrregularTest
from moortwin.studies.floater.physics.floater import FloaterModel
from moortwin.studies.floater.physics.modes import HullModes
from moortwin.studies.floater.physics.simulation import (
    Failure,
    FloaterRecord,
    MooredFloater,
    RunTiming,
    Simulation,
    attempt,
)
from moortwin.studies.floater.physics.waves import (
    HIGHEST_IN_PEAKS,
    LEAD_IN_PEAKS,
    add_gusts,
    irregular_waves,
    wave_forcing,
)

_ROWS_IN_PEAK_PERIOD = 80
_ROWS_IN_NATURAL_PERIOD = 20
_STRETCHES = 300
_PEAKS_EITHER_SIDE = 5
_PEAKS_IN_WINDOW = 50
"""Of the spectra, which then resolve the slow modes too."""


@dataclass(frozen=True)
class StormRun:
    """The channels are the wave, the six motions, then each fairlead's tension, in SI.

    Least, greatest and `extremes` are of the whole run. The other statistics leave out its lead-in.
    """

    mean: Floats
    deviation: Floats
    least: Floats
    greatest: Floats
    significant_range: Floats
    """The mean of the highest third of the ranges between up-crossings."""
    frequency: Floats
    spectra: Floats
    """[channel, frequency], per Hz."""
    extremes: Extremes
    step_s: float
    envelope: Floats
    """[least or greatest, time then channel, stretch]: the whole run in brief."""
    excerpt: Floats
    """[time then channel, sample]: some waves either side of the highest tension."""


def weather_storm(floater: FloaterModel, sea: IrregularTest, seed: int) -> tuple[StormRun, FloaterRecord] | Failure:
    """One run of a sea, from rest."""
    return attempt(floater, sea, partial(_weather, sea, seed), sea.duration)


def storm_timing(sea: IrregularTest, modes: HullModes) -> RunTiming:
    """With its lead-in, and with samples that resolve both the waves and the hull's modes."""
    row_s = _round_down(min(sea.peak_period / _ROWS_IN_PEAK_PERIOD, _shortest_period(modes) / _ROWS_IN_NATURAL_PERIOD))
    return RunTiming(row_s, sea.peak_period, LEAD_IN_PEAKS * sea.peak_period + sea.duration)


def _shortest_period(modes: HullModes) -> float:
    return min(filter(None, modes.periods), default=math.inf)


def _weather(sea: IrregularTest, seed: int, moored: MooredFloater) -> tuple[StormRun, FloaterRecord]:
    balance = moored.balance
    waves = irregular_waves(sea, seed)
    forcing = wave_forcing(balance, waves)
    add_gusts(forcing, balance, sea, seed)
    timing = storm_timing(sea, moored.modes)
    row_s = timing.row_s
    simulation = Simulation(moored, forcing, balance.pose, *timing)
    record = simulation.advance(round(timing.seconds / row_s) + 1)
    timed = np.vstack([record.time, record.wave, record.pose.T, record.tension.T])
    whole = timed[1:]
    stretches = np.linspace(0, len(record.time), _STRETCHES, endpoint=False, dtype=int)
    worst = int(record.tension.max(axis=1).argmax())
    reach = round(_PEAKS_EITHER_SIDE * sea.peak_period / row_s)
    developed = whole[:, round(waves.ramp_s / row_s) :]
    parts = max(round(sea.duration / (_PEAKS_IN_WINDOW * sea.peak_period)), 1)
    frequency, spectra = estimate_spectrum(developed, row_s, parts)
    kept = frequency <= max(HIGHEST_IN_PEAKS / sea.peak_period, 1.5 / _shortest_period(moored.modes))
    storm = StormRun(
        mean=developed.mean(axis=1),
        deviation=developed.std(axis=1),
        least=whole.min(axis=1),
        greatest=whole.max(axis=1),
        significant_range=np.array([zero_crossing(channel, row_s).highest_third for channel in developed]),
        frequency=frequency[kept],
        spectra=spectra[:, kept],
        extremes=extremes(balance, waves, record),
        step_s=row_s / simulation.steps,
        envelope=np.array([bound.reduceat(timed, stretches, axis=1) for bound in (np.minimum, np.maximum)]),
        excerpt=timed[:, max(worst - reach, 0) : worst + reach : max(reach // _STRETCHES, 1)].copy(),
    )
    return storm, record


def _round_down(seconds: float) -> float:
    """To 1, 2 or 5 times a power of ten, as a logger's would be."""
    decade = 10.0 ** math.floor(math.log10(seconds) + 1e-9)
    return decade * max(digit for digit in (1, 2, 5) if digit * decade <= seconds * (1 + 1e-8))
