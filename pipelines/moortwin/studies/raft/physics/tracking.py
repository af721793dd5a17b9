"""The angle to the wind of a raft that follows the sun, and its wind coefficients at that angle."""

from collections.abc import Sequence

import numpy as np

from moortwin._util.arrays import Floats


def sun_position(latitude: float, declination: float, hour_angle: Floats) -> tuple[Floats, Floats]:
    """Elevation, and azimuth clockwise from north. The hour angle is zero at noon."""
    rise = np.sin(latitude) * np.sin(declination) + np.cos(latitude) * np.cos(declination) * np.cos(hour_angle)
    north = np.cos(latitude) * np.tan(declination) - np.sin(latitude) * np.cos(hour_angle)
    return np.arcsin(np.clip(rise, -1, 1)), np.arctan2(-np.sin(hour_angle), north)


def angle_to_wind(azimuth: Floats, sun_to_north: bool, wind_from: float, face_to_windward: bool) -> Floats:
    """Clockwise from facing the wind, in [-pi, pi), with the troughs along the sun's azimuth.

    At noon the troughs lie north and south, and the mirrors face east or west: whichever puts the chosen side to
    windward. Endo et al. have only the case of a wind from the east.
    """
    faces_east = face_to_windward == (wind_from % (2 * np.pi) <= np.pi)
    at_noon = np.pi / 2 if faces_east else -np.pi / 2
    turned = azimuth - (0 if sun_to_north else np.pi)
    return np.asarray((at_noon + turned - wind_from + np.pi) % (2 * np.pi) - np.pi, dtype=float)


def coefficient_at(angle: Floats, angles: Floats, values: Sequence[float], *, odd: bool) -> Floats:
    """From a table over 0 to pi. Drag is even in the angle; side force and yaw moment are odd."""
    size = np.interp(np.abs(angle), angles, values)
    return np.asarray(np.where(odd & (angle < 0), -size, size))
