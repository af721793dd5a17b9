"""From the motion of the sensor to that of any point of the hull."""

import math

import numpy as np
from numpy.typing import ArrayLike

from moortwin._numba.compiled import compiled, inlined, unsigned
from moortwin._util.arrays import Flags, Floats

Vector = tuple[float, float, float]


@inlined
def rotation_rows(roll: float, pitch: float, yaw: float) -> tuple[Vector, Vector, Vector]:
    """The rows of Rz(yaw) Ry(pitch) Rx(roll)."""
    sin_roll, cos_roll = math.sin(roll), math.cos(roll)
    sin_pitch, cos_pitch = math.sin(pitch), math.cos(pitch)
    sin_yaw, cos_yaw = math.sin(yaw), math.cos(yaw)
    tilt_y, tilt_z = sin_pitch * sin_roll, sin_pitch * cos_roll
    return (
        (cos_yaw * cos_pitch, cos_yaw * tilt_y - sin_yaw * cos_roll, cos_yaw * tilt_z + sin_yaw * sin_roll),
        (sin_yaw * cos_pitch, sin_yaw * tilt_y + cos_yaw * cos_roll, sin_yaw * tilt_z - cos_yaw * sin_roll),
        (-sin_pitch, cos_pitch * sin_roll, cos_pitch * cos_roll),
    )


@inlined
def change_of(axis: int, value: float, earlier: float) -> float:
    """The change in one degree of freedom; for an angle in rad, the short way round."""
    change = value - earlier
    if axis >= 3 and abs(change) > math.pi:
        change -= 2 * math.pi * np.rint(change / (2 * math.pi))
    return change


@compiled
def _fill_rotations(pose: Floats, rotation: Floats) -> None:
    for index in range(len(pose)):
        rows = rotation_rows(pose[index, 3], pose[index, 4], pose[index, 5])
        for row in range(3):
            for column in range(3):
                rotation[index, row, column] = rows[row][column]


def rotations(pose: Floats) -> Floats:
    """R = Rz(yaw) Ry(pitch) Rx(roll) for each pose: [sample, 3, 3]."""
    rotation = np.empty((len(pose), 3, 3))
    _fill_rotations(pose, rotation)
    return rotation


@compiled
def _fill_positions(pose: Floats, rotation: Floats, sensor: Floats, arm: Floats, position: Floats) -> None:
    x, y, z = arm[0], arm[1], arm[2]
    start = sensor[0], sensor[1], sensor[2]
    for number in range(len(pose)):
        index = unsigned(number)
        for axis in range(3):
            turned = rotation[index, axis, 0] * x + rotation[index, axis, 1] * y + rotation[index, axis, 2] * z
            position[index, axis] = start[axis] + pose[index, axis] + turned


def positions(pose: Floats, rotation: Floats, sensor: ArrayLike, point: ArrayLike) -> Floats:
    """Where a point of the hull is at each pose: sensor + d + R (point - sensor), [sample, xyz] in m."""
    sensor = np.array(sensor, dtype=np.float64)
    position = np.empty((len(pose), 3))
    _fill_positions(pose, rotation, sensor, np.asarray(point) - sensor, position)
    return position


class Reach:
    """Tells the poses that would take a fairlead further from its anchor than its line can stretch."""

    def __init__(self, sensor: ArrayLike, fairleads: ArrayLike, anchors: ArrayLike, reaches: ArrayLike) -> None:
        self._arms = np.subtract(fairleads, sensor, dtype=np.float64)
        self._anchors = np.subtract(anchors, sensor, dtype=np.float64)
        self._reaches = np.array(reaches, dtype=np.float64)
        self._margin = float(np.min(self._reaches - np.linalg.norm(self._arms - self._anchors, axis=1)))
        self._longest_arm = float(np.linalg.norm(self._arms, axis=1).max())

    def without(self, lines: Flags) -> "Reach":
        """That of the other lines alone."""
        others = ~lines
        return Reach(np.zeros(3), self._arms[others], self._anchors[others], self._reaches[others])

    @property
    def lines(self) -> int:
        """How many there are."""
        return len(self._reaches)

    def is_beyond(self, pose: Floats) -> Flags:
        """For each pose, whether it is out of reach of any line."""
        beyond = np.zeros(len(pose), np.bool_)
        _mark_beyond(pose, self._arms, self._anchors, self._reaches, self._margin, self._longest_arm, beyond)
        return beyond


@compiled
def _mark_beyond(
    pose: Floats, arms: Floats, anchors: Floats, reaches: Floats, margin: float, longest_arm: float, beyond: Flags
) -> None:
    for index in range(len(pose)):
        record = pose[index]
        shift = math.sqrt(record[0] ** 2 + record[1] ** 2 + record[2] ** 2)
        # No fairlead moves further than this bound, which spares nearly every record the trigonometry.
        if shift + longest_arm * (abs(record[3]) + abs(record[4]) + abs(record[5])) <= margin:
            continue
        rows = rotation_rows(record[3], record[4], record[5])
        for line in range(len(reaches)):
            arm = arms[line]
            squared = 0.0
            for axis in range(3):
                turned = rows[axis][0] * arm[0] + rows[axis][1] * arm[1] + rows[axis][2] * arm[2]
                squared += (record[axis] + turned - anchors[line, axis]) ** 2
            beyond[index] |= squared > reaches[line] ** 2
