"""Which links corrode at which rate."""

import numpy as np

from moortwin._util.arrays import Codes, Floats
from moortwin.lines.profile import Profile
from moortwin.links.usage import ZONES

_STEPS = 200


def splash_length(at_rest: Profile, fairlead_z: float, splash_depth_m: float) -> float:
    """The arc in m at which a line at rest first lies deeper than the splash zone."""
    elevation = fairlead_z
    for span in at_rest.spans[0, : at_rest.samples[0]["span_count"]]:
        if elevation <= -splash_depth_m or span["grounded"]:
            return float(span["start"])
        step = (span["end"] - span["start"]) / _STEPS
        vertical = span["vertical"] - span["loss"] * step * (np.arange(_STEPS) + 0.5)
        elevations = elevation - step * np.cumsum(vertical / np.hypot(span["horizontal"], vertical))
        if len(under := np.flatnonzero(elevations <= -splash_depth_m)):
            return float(span["start"] + step * (under[0] + 1))
        elevation = elevations[-1]
    return np.inf


def zones_at(arcs: Floats, splash_to: float, bottom_from: float) -> Codes:
    """The number in `ZONES` of each arc in m."""
    splash, catenary, bottom = range(len(ZONES))
    return np.select([arcs < splash_to, arcs >= bottom_from], [splash, bottom], catenary).astype(np.int8)
