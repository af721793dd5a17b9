"""The white noise of a sensor, measured where a floater has no motion of its own: from one record to the next."""

import numpy as np

from moortwin._numba.compiled import compiled
from moortwin._util.arrays import Flags, Floats, Integers
from moortwin.motion.frames import change_of
from moortwin.motion.records import NANOSECONDS, Motion

RECORDS_AT_ONCE = 6


def noise_variances(motion: Motion, lasts: Integers, least_rate_hz: float) -> tuple[Floats, Floats]:
    """Estimates from the six records up to each index in `lasts`: variances [index, 6], and their step in s.

    The fifth divided difference of smooth motion is nearly nothing, however the records are spaced; scaled to
    unit gain, its square is in the mean the noise's variance, in m2 or rad2. The result is NaN where the
    records have a break, or come at under `least_rate_hz`.
    """
    variances, steps = np.full((len(lasts), 6), np.nan), np.full(len(lasts), np.nan)
    longest = (RECORDS_AT_ONCE - 1) * NANOSECONDS / least_rate_hz
    _estimate(motion.time, motion.pose, motion.follows_gap, lasts, longest, np.empty(RECORDS_AT_ONCE), variances, steps)
    return variances, steps


@compiled
def _estimate(
    time: Integers,
    pose: Floats,
    follows_gap: Flags,
    lasts: Integers,
    longest: float,
    weights: Floats,
    variances: Floats,
    steps: Floats,
) -> None:
    for row in range(len(lasts)):
        first = lasts[row] + 1 - RECORDS_AT_ONCE
        if first < 0 or time[lasts[row]] - time[first] > longest or follows_gap[first + 1 : lasts[row] + 1].any():
            continue
        gain = 0.0
        for one in range(RECORDS_AT_ONCE):
            product = 1.0
            for other in range(RECORDS_AT_ONCE):
                product *= time[first + one] - time[first + other] if other != one else 1
            weights[one] = 1 / product
            gain += weights[one] ** 2
        for axis in range(6):
            difference = 0.0
            for one in range(1, RECORDS_AT_ONCE):
                difference += weights[one] * change_of(axis, pose[first + one, axis], pose[first, axis])
            variances[row, axis] = difference**2 / gain
        steps[row] = (time[lasts[row]] - time[first]) / (NANOSECONDS * (RECORDS_AT_ONCE - 1))
