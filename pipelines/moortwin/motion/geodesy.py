"""From latitude and longitude, or east and north, to a floater's own axes."""

import math

import numpy as np

from moortwin._util.arrays import Floats

_OFF_THE_EARTH_M = 1e9


def east_and_north(latitude: Floats, longitude: Floats, origin: tuple[float, float, float]) -> tuple[Floats, Floats]:
    """Metres in the plane that touches WGS 84 under an origin (latitude, longitude, height), of points at its height.

    Angles are in degrees. What is no place on Earth comes out beyond the reach of any mooring.
    """
    import pymap3d

    is_known = np.isfinite(latitude) & np.isfinite(longitude)
    is_place = (np.abs(latitude) <= 90) & (np.abs(longitude) <= 360)
    heights = np.full(len(latitude), origin[2])
    east, north, _ = pymap3d.geodetic2enu(
        np.where(is_place, latitude, 0), np.where(is_place, longitude, 0), heights, *origin
    )
    otherwise = np.where(is_known, _OFF_THE_EARTH_M, np.nan)
    return np.where(is_place, east, otherwise), np.where(is_place, north, otherwise)


def along_bearing(east: Floats, north: Floats, bearing: float) -> tuple[Floats, Floats]:
    """The parts along an axis with a compass bearing in rad, and to the left of it."""
    sine, cosine = math.sin(bearing), math.cos(bearing)
    return east * sine + north * cosine, north * sine - east * cosine
