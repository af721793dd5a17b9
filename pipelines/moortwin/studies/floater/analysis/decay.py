"""The free-decay test: period and damping from the peaks that follow a release."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.studies.floater.inputs.parts import MOTIONS, ROTATIONS
from moortwin.studies.floater.inputs.programme import DecayTest
from moortwin.studies.floater.physics.balance import NoResultError
from moortwin.studies.floater.physics.floater import FloaterModel
from moortwin.studies.floater.physics.modes import HullModes
from moortwin.studies.floater.physics.simulation import Failure, MooredFloater, RunTiming, Simulation, attempt
from moortwin.studies.floater.physics.waves import no_forcing

_ROWS_IN_PERIOD = 100
_FAINTEST_FIRST, _FAINTEST = 0.02, 0.1
"""Of the offset. Lower peaks are left out, for other modes and the lines' own motion show in them."""


@dataclass(frozen=True)
class Decay:
    """The departure from equilibrium in m or rad, and its peaks on the side of the release, which is the first.

    `period` and `damping_ratio` are means over the cycles, and None if no peak follows the release.
    """

    time: Floats
    motion: Floats
    peak_times: Floats
    peaks: Floats
    damping_ratios: Floats
    period: float | None
    damping_ratio: float | None


def read_decay(time: Floats, motion: Floats) -> Decay:
    """The peaks of an evenly sampled record that starts from rest, and damping by the logarithmic decrement."""
    shares = motion / motion[0]
    peaks = [(time[0], 1.0)]
    crossings = np.flatnonzero((shares[:-1] <= 0) & (shares[1:] > 0)) + 1
    for start, end in pairwise([*crossings, len(shares)]):
        top = start + int(shares[start:end].argmax())
        if top == len(shares) - 1 or shares[top] < (_FAINTEST if len(peaks) > 1 else _FAINTEST_FIRST):
            break
        before, at, after = shares[top - 1 : top + 2]
        past = (before - after) / (2 * (before - 2 * at + after))  # The top of the parabola through them.
        peaks.append((time[top] + past * (time[1] - time[0]), at - past * (before - after) / 4))
    times, heights = np.transpose(peaks)
    decrements = -np.diff(np.log(heights))
    ratios = decrements / np.hypot(2 * np.pi, decrements)
    means = (float(np.diff(times).mean()), float(ratios.mean())) if len(ratios) else (None, None)
    return Decay(time, motion, times, heights * motion[0], ratios, *means)


def release(floater: FloaterModel, test: DecayTest) -> Decay | Failure:
    """Hold the floater in the shape of one mode, and let go."""
    return attempt(floater, test, partial(_release, test))


def decay_timing(test: DecayTest, modes: HullModes) -> RunTiming:
    """From the natural period of the motion that is started."""
    if not (period := modes.periods[MOTIONS.index(test.motion)]):
        raise NoResultError(f"nothing restores its {test.motion}")
    return RunTiming(period / _ROWS_IN_PERIOD, period, (test.cycles + 0.5) * period)


def _release(test: DecayTest, moored: MooredFloater) -> Decay:
    index = MOTIONS.index(test.motion)
    balance = moored.balance
    timing = decay_timing(test, moored.modes)
    offset = math.radians(test.offset) if test.motion in ROTATIONS else test.offset
    start = balance.pose + offset * moored.modes.release(index)
    simulation = Simulation(moored, no_forcing(balance), start, *timing)
    record = simulation.advance(round(timing.seconds / timing.period * _ROWS_IN_PERIOD))
    return read_decay(record.time, record.pose[:, index] - balance.pose[index])
