"""Tension and direction at the middle of each link, and the angles between links, for one sample."""

import math
from typing import NamedTuple

import numpy as np

from moortwin.arrays import Floats, Table
from moortwin.compiled import compiled, inlined

_SERIES_LIMIT = 1 / 32
"""Up to this tangent, four terms of the arctangent's series are good to one part in 1e13."""


class Stations(NamedTuple):
    """Points along a line. (`run`, `drop`) points down the line, and is of any length."""

    arc: Floats
    run: Floats
    drop: Floats
    tension: Floats


def new_stations(arc: Floats) -> Stations:
    """Room for the values at rising arcs in m."""
    return Stations(arc, np.zeros(len(arc)), np.zeros(len(arc)), np.zeros(len(arc)))


@compiled
def stations_before(arcs: Floats, arc: float) -> int:
    """How many of the rising `arcs` are less than `arc`."""
    low, high = 0, len(arcs)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if arcs[middle] < arc else (low, middle)
    return low


@compiled
def fill_stations(stations: Stations, spans: Table, bed_sine: float, bed_cosine: float) -> None:
    """Evaluate the spans of one sample at the stations."""
    first = 0
    for index in range(len(spans)):
        span = spans[index]
        end = len(stations.arc) if index == len(spans) - 1 else stations_before(stations.arc, span["end"])
        arc, tension = stations.arc[first:end], stations.tension[first:end]
        run, drop = stations.run[first:end], stations.drop[first:end]
        start, horizontal, vertical, loss = span["start"], span["horizontal"], span["vertical"], span["loss"]
        if span["grounded"]:
            for station in range(len(arc)):
                run[station], drop[station] = bed_cosine, bed_sine
                tension[station] = max(horizontal - loss * (arc[station] - start), 0.0)
        else:
            for station in range(len(arc)):
                lift = vertical - loss * (arc[station] - start)
                run[station], drop[station] = horizontal, lift
                tension[station] = math.sqrt(horizontal * horizontal + lift * lift)
        first = max(first, end)


@inlined
def _cross_and_dot(run: float, drop: float, next_run: float, next_drop: float) -> tuple[float, float]:
    return drop * next_run - run * next_drop, run * next_run + drop * next_drop


@compiled
def joint_angles(stations: Stations, angles: Floats) -> None:
    """The angle in rad between each station and the next.

    A series that vectorises serves for nearly all; the few sharp joints are done again exactly.
    """
    run, drop, next_run, next_drop = stations.run, stations.drop, stations.run[1:], stations.drop[1:]
    sharp = 0
    for joint in range(len(angles)):
        cross, dot = _cross_and_dot(run[joint], drop[joint], next_run[joint], next_drop[joint])
        tangent = cross / dot
        square = tangent * tangent
        angles[joint] = tangent * (1.0 - square * (1.0 / 3.0 - square * (0.2 - square * (1.0 / 7.0))))
        sharp += abs(cross) >= _SERIES_LIMIT * dot
    if sharp:
        for joint in range(len(angles)):
            cross, dot = _cross_and_dot(run[joint], drop[joint], next_run[joint], next_drop[joint])
            if abs(cross) >= _SERIES_LIMIT * dot:
                angles[joint] = math.atan2(cross, dot)
