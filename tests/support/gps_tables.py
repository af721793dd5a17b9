"""Synthetic GPS records as a table."""

import numpy as np

from support.builders import waves
from support.sensors import ORIGIN, geodetic, marine_attitude

TIME, POSE = waves(40, scale=5)
GPS = "time,Lat,Lon,Alt [m],roll,pitch,Heading"


def table(header, *columns):
    return "\n".join([header, *(",".join(map(repr, row)) for row in np.column_stack([TIME, *columns]).tolist())])


def gps_table(origin=ORIGIN, sensor_heading=0.0):
    return table(GPS, *geodetic(POSE, origin), *marine_attitude(POSE, origin, sensor_heading)[::-1])
