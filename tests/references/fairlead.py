"""Stick and slip at a stopper, and the top links' hot spots, in plain NumPy with the `rainflow` package.

Nothing is tabulated: the break-out turn is found afresh for each sample's tension.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
import rainflow
from scipy.spatial.transform import Rotation

from moortwin.lines.geometry import line_geometry
from moortwin.lines.statics.quasi_static import QuasiStaticLine

FACTORS = {"A": (4.48, 0, 1.25), "B": (2.08, 1.06, 0.71), "B'": (1.65, 1.15, 0.66), "C": (1.04, 1.21, 1.50)}


class TopJoint(NamedTuple):
    """For each sample, in SI and radians."""

    horizontal: np.ndarray
    vertical: np.ndarray
    slip: np.ndarray
    moments: np.ndarray
    decay: np.ndarray


def own_forces(site, chords):
    """For lines that MoorPy's single catenary cannot take, and for speed. test_catenary.py checks these forces."""
    first = site.floater().lines[0]
    model = QuasiStaticLine(line_geometry(site, first), first.anchor)
    samples = model.advance(np.arange(len(chords)), first.anchor - chords).samples
    return samples["horizontal"], samples["vertical"]


def fitted_moment(x, kilonewtons, d):
    """N mm, for an angle in degrees and a diameter in mm."""
    p = x + 0.307 * x**3 + 0.048 * x**5
    a, b = 0.439 + 0.532 * np.tanh(1.020 * x), 0.433 + 1.640 * np.tanh(1.320 * x)
    return np.pi * d**3 / 16 * 354 * p / (0.93 + p) * (kilonewtons / (0.14 * d**2)) ** a * (d / 100) ** (2 * a + b)


def break_out(tension, diameter_mm, friction):
    """The slip moment, the decay from joint to joint, and the line's turn."""
    diameter, fitted = diameter_mm / 1e3, np.clip(diameter_mm, 84, 146)
    slip_moment, size = friction * tension * diameter / 2, diameter_mm / fitted

    def holds(degrees):
        return fitted_moment(degrees, tension / 1e3 / size**2, fitted) * size**3 / 1e3 < slip_moment

    # The fit can cross the slip moment more than once, so the first crossing is bracketed, up to 2 degrees.
    low = 0.02 * holds(0.02 * np.arange(1, 100)[:, None]).cumprod(axis=0).sum(axis=0)
    for halving in range(1, 40):
        low += 0.02 / 2**halving * holds(low + 0.02 / 2**halving)
    elastic = np.radians(low) + slip_moment * 4 * diameter / (2 * 207e9 * np.pi * diameter**4 / 32)
    q = 4 * diameter * tension * elastic / slip_moment
    decay = 1 + q / 2 - np.sqrt(q + q**2 / 4)
    return slip_moment, decay, elastic / (1 - decay)


def top_joint(site, pose, after_gap=()):
    """Of the first line, at a stopper or a swivel. The samples in `after_gap` bring no turn."""
    line, sensor = site.floater().lines[0], np.array(site.floater().sensor)
    hull = Rotation.from_euler("ZYX", pose[:, :2:-1])
    chords = line.anchor - (sensor + pose[:, :3] + hull.apply(line.fairlead - sensor))
    horizontal, vertical = own_forces(site, chords)
    heading = chords[:, :2] / np.hypot(chords[:, 0], chords[:, 1])[:, None]
    x, y, z = hull.apply(np.column_stack([heading * horizontal[:, None], -vertical]), inverse=True).T
    declination, azimuth = np.arctan2(-z, np.hypot(x, y)), np.unwrap(np.arctan2(y, x))
    turns = np.zeros((len(pose), 2))
    turns[1:, 0] = np.diff(declination)
    if line.fairlead_kind == "fixed" or line.swivel_arm:
        turns[1:, 1] = np.diff(azimuth) * np.cos((declination[1:] + declination[:-1]) / 2)
    turns[list(after_gap)] = 0

    tension, diameter_mm = np.hypot(horizontal, vertical), site.line_type(line.segments[0].type).diameter_mm
    slip_moment, decay, beta = break_out(tension, diameter_mm, site.wear.friction)
    limit = beta
    if line.swivel_arm:
        lever = line.swivel_arm + site.wear.friction * diameter_mm / 1e3 / (2 * beta)
        limit = np.minimum(beta, line.pin_friction * line.pin_radius / lever)
    elastic, slip = np.zeros((len(pose), 2)), np.zeros(len(pose))
    for index in range(1, len(pose)):
        elastic[index] = elastic[index - 1] + turns[index]
        size = np.hypot(*elastic[index])
        if size > limit[index] and index not in after_gap:
            slip[index] = size - limit[index]
            elastic[index] *= limit[index] / size
    return TopJoint(horizontal, vertical, slip * (limit == beta), (slip_moment / beta)[:, None] * elastic, decay)


def bending_damage(site, joint, link, pretension):
    """Of the worst hot spot of a link, counted from 0."""
    chain = site.line_type(site.floater().lines[0].segments[0].type)
    d = chain.diameter_mm - chain.corrosion_mm
    hanging = chain.submerged_weight * 4e-3 * chain.diameter_mm * (link + 0.5)
    of_tension = 2 * np.hypot(joint.horizontal, joint.vertical - hanging) / (np.pi * d**2)
    first, second = 1e3 * joint.moments.T * joint.decay**link / (np.pi * d**3)
    c = {"studless": 2.33, "studlink": 2.06}[chain.kind]
    g = max(1 + 0.9 * (pretension / chain.breaking_load - 0.15), 0.95)
    damages = []
    for name, (out, within), one, other in product(FACTORS, [(first, second), (second, first)], (1, -1), (1, -1)):
        kt, ko, ki = FACTORS[name]
        ko *= g if name == "C" else 1
        stress = 1.08 * (kt * of_tension + one * 1.06 * ko * 16 * out + other * 1.06 * ki * c * within)
        damages.append(sum(count * size**3 for size, count in rainflow.count_cycles(stress.tolist())) / 10**12.436)
    return max(damages)
