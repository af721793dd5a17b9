"""What GPS and motion sensors would report of a synthetic motion, worked out with PROJ and SciPy alone."""

from datetime import UTC, datetime
from functools import reduce
from operator import xor

import numpy as np
from pyproj import Transformer
from scipy.spatial.transform import Rotation

ORIGIN = {"latitude": 37.3092, "longitude": 141.2631, "height": 41.5, "heading": 310.0}
ANTENNA = (12.0, -7.0, 24.0)
MIDNIGHT = 1_798_761_600
"""Seconds: 2027-01-01T00:00:00Z."""
_TO_NED = np.array([[0, 1, 0], [1, 0, 0], [0, 0, -1]])
_FORWARD_RIGHT_DOWN = np.diag([1, -1, -1])


def to_east_north_up(origin=ORIGIN):
    return Rotation.from_euler("z", 90 - origin["heading"], degrees=True)


def geodetic(pose, origin=ORIGIN, antenna=ANTENNA):
    """The antenna's latitude, longitude and height."""
    place = f"+lat_0={origin['latitude']} +lon_0={origin['longitude']} +h_0={origin['height']}"
    pipeline = f"+proj=pipeline +step +proj=cart +ellps=WGS84 +step +proj=topocentric +ellps=WGS84 {place}"
    local = to_east_north_up(origin).apply(pose[:, :3] + antenna)
    longitude, latitude, height = Transformer.from_pipeline(pipeline).transform(*local.T, direction="INVERSE")
    return latitude, longitude, height


def marine_attitude(pose, origin=ORIGIN, sensor_heading=0.0):
    """Compass heading, pitch bow up and roll port up, in degrees, of a sensor that is turned clockwise on the hull."""
    hull = to_east_north_up(origin) * Rotation.from_euler("ZYX", pose[:, :2:-1])
    sensor = (hull * Rotation.from_euler("z", -sensor_heading, degrees=True)).as_matrix()
    heading, pitch, roll = Rotation.from_matrix(_TO_NED @ sensor @ _FORWARD_RIGHT_DOWN).as_euler("ZYX", degrees=True).T
    return heading % 360, pitch, roll


def sentence(body):
    return f"${body}*{reduce(xor, body.encode(), 0):02X}"


def clock(seconds):
    return datetime.fromtimestamp(round(seconds, 3), UTC).strftime("%H%M%S.%f")[:-3]


def gga(seconds, latitude=ORIGIN["latitude"], longitude=ORIGIN["longitude"], height=41.5, quality=4, talker="GP"):
    def angle(degrees, digits, sides):
        return f"{int(abs(degrees)):0{digits}d}{abs(degrees) % 1 * 60:010.7f},{sides[int(degrees < 0)]}"

    place = f"{angle(latitude, 2, 'NS')},{angle(longitude, 3, 'EW')}"
    return sentence(f"{talker}GGA,{clock(seconds)},{place},{quality},12,0.7,{height:.3f},M,40.1,M,1,0001")


def zda(seconds):
    return sentence(f"GPZDA,{clock(seconds)},{datetime.fromtimestamp(seconds, UTC):%d,%m,%Y},,")


def pashr(seconds, heading=ORIGIN["heading"], pitch=0.0, roll=0.0, heave=0.0):
    return sentence(f"PASHR,{clock(seconds)},{heading:.2f},T,{roll:+.2f},{pitch:+.2f},{heave:+.2f},0.1,0.1,0.1,2,1")


def psxn(heading=ORIGIN["heading"], pitch=0.0, roll=0.0, heave=0.0):
    return sentence(f"PSXN,23,{roll:.2f},{pitch:.2f},{heading:.2f},{heave:.2f}")


def nmea_log(time, pose, attitude="PASHR", origin=ORIGIN):
    """A position and an attitude for each record, and the date after every twenty-fifth."""
    lines = []
    for index, (seconds, *values) in enumerate(
        zip(time, *geodetic(pose, origin), *marine_attitude(pose, origin), strict=True)
    ):
        lines += [gga(seconds, *values[:3]), pashr(seconds, *values[3:]) if attitude == "PASHR" else psxn(*values[3:])]
        lines += [zda(seconds)] * (index % 25 == 3)
    return "\r\n".join(lines) + "\r\n"
