"""The statistics of wind, current and wave height (as Endo et al. describe their site)."""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from moortwin._util.arrays import Floats

KNOT = 1852 / 3600
"""m/s."""
HOURS_PER_YEAR = 365.25 * 24


def normal_quantile(mean: float, deviation: float, share: float) -> float:
    """The value that a normal variable stays under for a share of the time."""
    return mean + deviation * float(ndtri(share))


def short_term_current_deviation(scale: float, slowest_per_hour: float) -> float:
    """In m/s, of a -5/3 spectrum from a lowest frequency up. `scale` is its variance above one an hour, (cm/s)2."""
    return math.sqrt(scale * slowest_per_hour ** (-2 / 3)) / 100


def height_density(height: Floats, log_mean: float, log_deviation: float) -> Floats:
    """The log-normal probability density of wave height, 1/m. Endo et al. add the mean, which must be subtracted."""
    score = (np.log10(height) - log_mean) / log_deviation
    return np.asarray(np.exp(-(score**2) / 2) / (math.sqrt(2 * math.pi) * math.log(10) * log_deviation) / height)


def height_exceedance(height: float, log_mean: float, log_deviation: float) -> float:
    """The share of observations over a height in m."""
    return float(ndtr((log_mean - math.log10(height)) / log_deviation))


def return_period(exceedance: float, hours_per_observation: float) -> float:
    """The mean time in years between observations that have a given chance."""
    return hours_per_observation / HOURS_PER_YEAR / exceedance if exceedance > 0 else math.inf


def return_height(years: float, log_mean: float, log_deviation: float, hours_per_observation: float) -> float:
    """The height in m that is observed once in so many years, which must be longer than one observation."""
    return math.pow(10, normal_quantile(log_mean, -log_deviation, hours_per_observation / HOURS_PER_YEAR / years))
