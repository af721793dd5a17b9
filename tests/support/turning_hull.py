"""A hull that turns about its one fairlead, so that the line keeps its shape and its tension of 1 MN."""

import numpy as np

from moortwin.twin.engine import Twin
from support.builders import line, make_site, only, records

ROLL, PITCH, YAW = 3, 4, 5
PIVOT = {"fairlead_kind": "swivel", "swivel_arm": 2.5, "pin_radius": 0.15, "pin_friction": 0.15}


def site_at_1_mn(fairlead=None, **sections):
    return make_site([line(anchor=[694.37, 0, -120], **fairlead or {})], sensor=(30, 0, -10), **sections)


def line_after(site, time, pose):
    twin = Twin(site, threads=1)
    twin.advance(records(time, pose))
    return twin.results().lines[0]


def swung(site, axis, degrees, cycles):
    """The line after whole cycles of a sine with that amplitude."""
    angles = np.radians(degrees) * np.sin(np.linspace(0, 2 * np.pi * cycles, 16 * cycles + 1))
    return line_after(site, np.arange(len(angles)) / 5, only(axis, angles))


def per_cycle(site, axis, degrees, read):
    """What each cycle adds to something that is `read` from the line, once the first ones are over."""
    return (read(swung(site, axis, degrees, 12)) - read(swung(site, axis, degrees, 2))) / 10
