"""What the link kernel computes, in plain NumPy, with MoorPy for the catenary and pyLife for the cycles.

Every link at every sample is held in one array, and no shortcut is taken.
"""

from itertools import chain

import numpy as np
from moorpy.Catenary import catenary
from pylife.stress.rainflow import FourPointDetector, FullRecorder
from scipy.integrate import dblquad
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation


def scar_volume(depth, diameter):
    """The double integral as it is defined, in mm3."""
    radius, limit = 0.65 * diameter, np.arcsin(0.5 / 0.65)
    return dblquad(
        lambda y, _: 2 * np.sqrt(y * (diameter - y)) * (radius + y),
        -limit,
        limit,
        0,
        lambda angle: depth * np.cos(np.pi * angle / (2 * limit)),
        epsrel=1e-7,
    )[0]


def scar_depth_function(diameter):
    depths = diameter * np.linspace(0, 0.7, 15) ** 2
    spline = CubicSpline([scar_volume(depth, diameter) ** (2 / 3) for depth in depths], depths)
    return lambda volume: spline(volume ** (2 / 3))


def cycles_of(series):
    """Ranges, counts, and the sample at which each closes by coming back to its start; the last one for a half."""
    detector = FourPointDetector(recorder=FullRecorder()).process(series)
    found, halves = detector.recorder, np.abs(np.diff(detector.residuals))
    closed = np.abs(found.values_from - found.values_to)
    when = (
        turn + np.argmax((series[turn:] - start) * (start - series[turn]) >= 0)
        for start, turn in zip(found.values_from, found.index_to.astype(int), strict=True)
    )
    counts = np.repeat([1.0, 0.5], [len(closed), len(halves)])
    return np.concatenate([closed, halves]), counts, chain(when, [len(series) - 1] * len(halves))


def moorpy_forces(site, chords):
    """Fairlead forces [sample] of a uniform line, for vectors from the fairlead to the anchor."""
    (segment,) = site.floater().lines[0].segments
    material = site.material(segment.type)
    properties = segment.length, material.axial_stiffness, material.submerged_weight, material.seabed_friction
    solutions = [catenary(np.hypot(x, y), -z, *properties, Tol=1e-9)[4] for x, y, z in chords]
    return np.array([[info["HF"], info["VF"]] for info in solutions]).T


def reference_links(site, pose, forces=moorpy_forces):
    """The columns of links.csv for the first line: chain and clump weights, on a level bed, at a stopper."""
    line, sensor = site.floater().lines[0], np.array(site.floater().sensor)
    hull = Rotation.from_euler("ZYX", pose[:, :2:-1])
    chords = line.anchor - (sensor + pose[:, :3] + hull.apply(line.fairlead - sensor))
    horizontal, vertical = forces(site, chords)

    weights, types, above = [], [], 0.0  # The weight that hangs between the fairlead and each link's middle.
    for segment in line.segments:
        line_type = site.line_type(segment.type)
        pitch = 4e-3 * line_type.diameter_mm
        weights += list(above + line_type.submerged_weight * pitch * (np.arange(round(segment.length / pitch)) + 0.5))
        types += [line_type] * (len(weights) - len(types))
        above += line_type.submerged_weight * segment.length + segment.point_mass * 9.80665
    diameter = np.array([line_type.diameter_mm for line_type in types])
    lift = vertical[:, None] - weights
    dragged = np.maximum(horizontal[:, None] + types[-1].seabed_friction * lift, 0)
    tension = np.where(lift > 0, np.hypot(horizontal[:, None], lift), dragged)
    inclination = np.arctan2(np.maximum(lift, 0), horizontal[:, None])

    heading = chords[:, :2] / np.hypot(chords[:, 0], chords[:, 1])[:, None]
    leaving = np.column_stack([heading * horizontal[:, None], -vertical]) / np.hypot(horizontal, vertical)[:, None]
    in_hull = hull.apply(leaving, inverse=True)
    top_turn = np.arcsin(np.linalg.norm(np.cross(in_hull[1:], in_hull[:-1]), axis=1))
    turn = np.column_stack([top_turn, np.abs(np.diff(np.diff(inclination, axis=1, append=0), axis=0))])
    padded = np.pad(tension, ((0, 0), (1, 1)), "edge")
    joint_tension = (padded[1:, 1:] + padded[1:, :-1]) / 2

    wear, ends = site.wear, []
    for joints in (slice(0, -1), slice(1, None)):
        slid = 0.65e-3 * diameter * turn[:, joints]
        fresh = np.exp(-(slid.cumsum(axis=0) - slid / 2) / wear.running_in_length)
        rate = wear.steady_rate + (wear.initial_rate - wear.steady_rate) * fresh
        ends.append((slid.sum(axis=0), (rate * joint_tension[:, joints] * slid).cumsum(axis=0)))
    volume = np.maximum(ends[0][1], ends[1][1])
    columns = {
        "tension_max_n": tension.max(axis=0),
        "sliding_m": np.where(ends[1][1][-1] > ends[0][1][-1], ends[1][0], ends[0][0]),
        "wear_volume_mm3": volume[-1],
    }

    depth_of, rows = {size: scar_depth_function(size) for size in set(diameter)}, []
    for link, line_type in enumerate(types):
        size = diameter[link]
        ranges, counts, when = cycles_of(tension[:, link])
        depth = depth_of[size](volume[np.array([*when, 0]) - 1, link])
        scf = np.interp(depth * 132 / size, [0, 8, 16, 24], [4.0, 4.56, 5.12, 6.4])
        stress = ranges / (2 * np.pi * size**2 / 4)
        nominal_constant, tension_constant = {"studlink": (1.2e11, 1000), "studless": (6e10, 316)}[line_type.kind]
        orq_load = 21.1 * size**2 * (44 - 0.08 * size)
        rows.append(
            {
                "wear_depth_mm": depth[-1],
                "scf": scf[-1],
                "damage": counts @ (scf[:-1] * stress) ** 3 / 10**12.436,
                "damage_nominal": counts @ stress**3 / nominal_constant,
                "damage_tn": counts @ (ranges / orq_load) ** 3 / tension_constant,
            }
        )
    return columns | {name: np.array([row[name] for row in rows]) for name in rows[0]}
