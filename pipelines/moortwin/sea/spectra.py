"""Wave spectra."""

import numpy as np

from moortwin._util.arrays import Floats

PEAK_PERIOD_RATIO = 1.05
"""The peak period of a Bretschneider-Mitsuyasu sea over its significant period."""


def jonswap(frequency: Floats, significant_height: float, peak_period: float, peakedness: float = 3.3) -> Floats:
    """The JONSWAP spectrum in m2/Hz at frequencies in Hz, for a height in m and a period in s.

    The factor 1 - 0.287 ln(peakedness) keeps the variance within 1% of height^2 / 16 for a peakedness of
    1 to 7 (DNV-RP-C205).
    """
    ratio = np.maximum(frequency * peak_period, 0.1)
    width = np.where(ratio <= 1, 0.07, 0.09)
    developed = 5 / 16 * significant_height**2 * peak_period * ratio**-5 * np.exp(-1.25 * ratio**-4)
    peak = peakedness ** np.exp(-0.5 * ((ratio - 1) / width) ** 2)
    return np.asarray((1 - 0.287 * np.log(peakedness)) * developed * peak)


def bretschneider_mitsuyasu(frequency: Floats, significant_height: float, significant_period: float) -> Floats:
    """The Bretschneider-Mitsuyasu spectrum in m2/Hz at frequencies in Hz, for a height in m and a period in s.

    The period is the mean of the highest third of the waves. The spectrum peaks at `PEAK_PERIOD_RATIO` times it.
    """
    ratio = np.maximum(frequency * significant_period, 0.1)
    return np.asarray(0.257 * significant_height**2 * significant_period * ratio**-5 * np.exp(-1.03 * ratio**-4))
