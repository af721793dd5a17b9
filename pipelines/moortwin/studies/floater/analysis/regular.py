"""The test in regular waves: amplitudes and phases, once the response is steady."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.sea.statistics import harmonic_fit
from moortwin.sea.synthesis import Complexes
from moortwin.studies.floater.analysis.extremes import Extremes, extremes
from moortwin.studies.floater.inputs.programme import RegularTest
from moortwin.studies.floater.physics.balance import NoResultError
from moortwin.studies.floater.physics.floater import FloaterModel
from moortwin.studies.floater.physics.simulation import (
    Failure,
    FloaterRecord,
    MooredFloater,
    RunTiming,
    Simulation,
    attempt,
)
from moortwin.studies.floater.physics.waves import regular_waves, wave_forcing

_ROWS_IN_PERIOD = 80
_LEAD_IN_PERIODS = 16
_WINDOWS = [(16, 0.005)] * 20 + [(160, 0.02)] * 2
"""The periods in each, and the share by which an amplitude may differ from that of the window before. The long ones
average a response that never quite repeats, as when a line goes slack."""
_MOST_PERIODS = _LEAD_IN_PERIODS + sum(periods for periods, _ in _WINDOWS)
_SMALL = 0.05
"""An amplitude under this share of the largest of its kind is judged as if it were that large."""
_NEAR_DOUBLE = 0.3
"""A mode whose period is within this share of twice the waves' may grow by parametric resonance (Mathieu's)."""
_NUDGE = 1e-4
"""Of the wave's height: how far off balance such a mode starts. In a symmetric set-up nothing else would stir it."""
_PARAMETRIC = 0.1
"""A swing at twice the waves' period is reported from this share of the largest first harmonic."""


@dataclass(frozen=True)
class HullResponse:
    """First harmonics for each metre of wave amplitude, in m, rad and N. Their angles lead the crest at the origin."""

    motion: Complexes
    heave_force: complex
    tension: Complexes
    mean_pose: Floats
    extremes: Extremes
    is_parametric: bool
    """Whether the hull also swings at twice the waves' period, or is still beginning to at the end of the run."""

    @property
    def harmonics(self) -> Complexes:
        """The motions, the heave force and the tensions in one row."""
        return np.concatenate([self.motion, [self.heave_force], self.tension])


def respond(floater: FloaterModel, test: RegularTest, period: float) -> HullResponse | Failure:
    """The steady response to one of a test's periods, s."""
    return attempt(floater, test, partial(_respond, test, period), _MOST_PERIODS * period)


def regular_timing(period: float) -> RunTiming:
    """In waves of a period in s, if the response never becomes steady."""
    return RunTiming(period / _ROWS_IN_PERIOD, period, _MOST_PERIODS * period)


def _respond(test: RegularTest, period: float, moored: MooredFloater) -> HullResponse:
    balance = moored.balance
    waves = regular_waves(test.height, period, test.heading, _LEAD_IN_PERIODS * period)
    forcing = wave_forcing(balance, waves)
    sizes = balance.floater.scales
    nudge = _NUDGE * test.height / balance.floater.size
    prone = [
        index for index, own in enumerate(moored.modes.periods) if own and abs(own / period / 2 - 1) < _NEAR_DOUBLE
    ]
    start = balance.pose + sum(nudge * sizes[index] * moored.modes.release(index) for index in prone)
    simulation = Simulation(moored, forcing, start, *regular_timing(period))
    simulation.advance(_LEAD_IN_PERIODS * _ROWS_IN_PERIOD)
    earlier = None
    swings = []
    for periods, tolerance in _WINDOWS:
        record = simulation.advance(periods * _ROWS_IN_PERIOD)
        motion = _fit(record, record.pose, period)
        force = _fit(record, record.heave_force[:, None], period)
        tension = _fit(record, record.tension, period)
        later = (motion / sizes, force, tension)
        mean = record.pose.mean(axis=0)
        swings.append(np.abs(_fit(record, record.pose / sizes, 2 * period))[prone])
        is_parametric = bool(np.linalg.norm(swings[-1]) > _PARAMETRIC * np.abs(later[0]).max())
        # A full-grown swing may go on passing between modes, as a spar's does from roll to pitch.
        watched = np.linalg.norm(swings, axis=1) if is_parametric else np.array(swings)
        is_bounded = not prone or _has_stopped_growing(np.maximum(watched, nudge / 10), tolerance)
        if earlier and (is_bounded or len(swings) == len(_WINDOWS)) and max(map(_change, earlier, later)) <= tolerance:
            per_metre = 2 / test.height
            harmonics = motion * per_metre, complex(force[0]) * per_metre, tension * per_metre
            return HullResponse(*harmonics, mean, extremes(balance, waves, record), is_parametric or not is_bounded)
        earlier = later
    steepest = extremes(balance, waves, record).tilt
    cause = f", in a parametric resonance at twice their period that tilts it by {steepest:.1f}°" * is_parametric
    raise NoResultError(f"the response is not steady after {_MOST_PERIODS} waves{cause}")


def _has_stopped_growing(swings: Floats, tolerance: float) -> bool:
    """Over the last three windows. The first harmonics are steady long before a parametric swing shows in them."""
    return len(swings) >= 3 and bool((swings[-2:] <= (1 + tolerance) * swings[-3:-1]).all())


def _fit(record: FloaterRecord, values: Floats, period: float) -> Complexes:
    """Under a Hann window, which keeps out the slow swings that the start leaves behind."""
    window = 1 - np.cos(2 * np.pi * np.arange(len(values)) / len(values))
    return harmonic_fit(record.time, (values - values.mean(axis=0)).T * window, period)


def _change(earlier: Complexes, later: Complexes) -> float:
    sizes = np.maximum(np.abs(later), _SMALL * np.abs(later).max())
    return float((np.abs(later - earlier) / (sizes + 1e-7)).max())
