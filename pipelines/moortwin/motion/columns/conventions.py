"""From what a sensor reports, in its own axes and signs, to the pose in the floater's frame."""

import math

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.errors import InputError
from moortwin.motion.columns.selection import ColumnLayout
from moortwin.motion.frames import rotations
from moortwin.motion.geodesy import along_bearing, east_and_north
from moortwin.motion.records import RADIANS_PER_DEGREE
from moortwin.site.model import Floater
from moortwin.site.sensors import Input, Origin, setting

_MOST_ANGLE = 4 * math.pi
"""A larger one is a logger's code for no value, and must not be wrapped into a likely one."""
_WORDS = {
    "floater": "x forward, y to port",
    "frd": "x forward, y to starboard",
    "enu": "x east, y north",
    "ned": "x north, y east",
}


class Conversion:
    """Turns the values of a `ColumnLayout` into a floater's poses. Each record is converted by itself.

    Raises `InputError`, naming `place`, if the site file leaves their meaning open.
    """

    def __init__(self, place: str, layout: ColumnLayout, floater: Floater) -> None:
        settings = Input() if layout.is_final else floater.input
        self._layout = layout
        self._sensor = floater.sensor
        self._missing = settings.missing
        self._axes = layout.axes or settings.axes or "floater"
        is_z_down = self._axes in ("frd", "ned")
        self._horizontal = layout.quantities[0] or layout.quantities[1]
        self._vertical, self._heading = layout.quantities[2], layout.quantities[5]
        is_down = settings.heave == "down" if settings.heave else is_z_down
        self._is_down = self._vertical == "down" or (is_down and self._vertical in ("heave", "z"))
        self._is_starboard_up = settings.roll == "starboard-up"
        self._is_bow_up = settings.pitch == "bow-up" if settings.pitch else is_z_down
        self._mounting = -math.radians(settings.sensor_heading)
        is_flipped = self._is_starboard_up or self._is_bow_up
        is_turned = self._axes != "floater" or self._is_compass or is_flipped or self._mounting
        self._keeps_degrees = not is_turned and layout.scales[3:] == ColumnLayout().scales[3:]
        self._origin = self._checked_origin(f"{place}: for floater '{floater.id}',", floater, settings)

    def __call__(self, values: Floats) -> Floats:
        """Poses [record, 6] in m and rad from values in the same order. The values are overwritten."""
        with np.errstate(invalid="ignore", over="ignore"):
            if self._missing:
                values[np.isin(values, self._missing)] = np.nan
            for axis, scale in enumerate(self._layout.scales):
                if scale != 1:
                    values[:, axis] *= scale
            absent = [axis for axis, name in enumerate(self._layout.quantities) if name is None]
            values[:, absent] = 0.0
            self._place(values)
            self._orient(values)
            if not self._keeps_degrees:  # Only an angle that some number of degrees gives can pass through a message.
                values[:, 3:] = values[:, 3:] / RADIANS_PER_DEGREE * RADIANS_PER_DEGREE
            values[:, absent] = 0.0
        return values

    def describe(self) -> str:
        """The directions in which the values are taken, in words."""
        words = [_WORDS[self._axes]] * (self._horizontal in ("surge", "sway", "x", "y"))
        words += [f"{self._vertical} {'down' if self._is_down else 'up'}"] * (self._vertical in ("heave", "z"))
        words += [f"roll {'starboard' if self._is_starboard_up else 'port'} up"] * bool(self._layout.quantities[3])
        words += [f"pitch bow {'up' if self._is_bow_up else 'down'}"] * bool(self._layout.quantities[4])
        turns = {"floater": "to port", "frd": "to starboard", "enu": "anticlockwise from east"}
        turn = "clockwise from north" if self._is_compass else turns[self._axes]
        return ", ".join(words + [f"{self._heading} {turn}"] * bool(self._heading))

    @property
    def _is_compass(self) -> bool:
        return self._heading == "heading" or self._axes == "ned"

    def _checked_origin(self, start: str, floater: Floater, settings: Input) -> Origin:
        names = [name for name in self._layout.quantities if name]
        on_earth = [name for name in names if name in ("latitude", "longitude", "east", "north", "heading")]
        is_turned = self._axes in ("enu", "ned") and bool(self._horizontal or self._heading)
        needed = ["latitude", "longitude"] * (self._horizontal in ("latitude", "longitude"))
        needed += ["height"] * (self._vertical == "height") + ["heading"] * bool(on_earth or is_turned)
        if lacking := [key for key in needed if floater.origin is None or getattr(floater.origin, key) is None]:
            given = ", ".join([*on_earth, *["height"] * (self._vertical == "height")]) or f"{self._axes.upper()} axes"
            other = ', or vertical = "heave" under [floaters.input]' * (lacking == ["height"])
            raise InputError(
                f"{start} the records give {given}, but its place at rest is not known. Set its surveyed "
                f"{', '.join(lacking)} under [floaters.origin] in the site file{other}."
            )
        if self._horizontal in ("latitude", "longitude") and None in self._layout.quantities[:2]:
            raise InputError(f"{start} latitude and longitude go together. Take surge and sway out of input.absent.")
        if self._horizontal in ("surge", "sway") and self._axes in ("enu", "ned"):
            along, first, second = ("frd", "north", "east") if self._axes == "ned" else ("floater", "east", "north")
            choice = f'axes = "{along}"'
            raise InputError(
                f'{start} surge and sway are along the hull, but axes = "{self._axes}" is along the compass. If they '
                f'are as named, {setting(choice)}. If not, set columns = {{ {first} = "surge", {second} = "sway" }}.'
            )
        unsigned = [name for name in names if name in ("heave", "z", "roll", "pitch", "yaw")]
        if on_earth and unsigned and not (self._layout.axes or settings.axes):
            choices = 'axes = "ned" (heave down, pitch bow up, yaw from north) or "enu" (heave up, bow down, from east)'
            if self._horizontal in ("surge", "sway"):
                choices = 'axes = "frd" (sway to starboard, heave down, bow up) or "floater" (to port, up, bow down)'
            raise InputError(
                f"{start} the records give {on_earth[0]}, and sensors that do so differ in the signs of "
                f"{', '.join(unsigned)}. Look them up, and {setting(choices)}; heave, roll and pitch there "
                "each change one sign."
            )
        return floater.origin or Origin(heading=0.0)

    def _place(self, pose: Floats) -> None:
        origin = self._origin
        first = pose[:, 0]
        second = pose[:, 1]
        bearing = math.radians(origin.heading)
        if self._horizontal == "latitude":
            at_rest = (origin.latitude or 0.0, origin.longitude or 0.0, (origin.height or 0.0) + self._sensor[2])
            x, y = along_bearing(*east_and_north(first, second, at_rest), bearing)
            pose[:, 0], pose[:, 1] = x - self._sensor[0], y - self._sensor[1]
        elif self._horizontal in ("east", "north") or self._axes == "enu":
            pose[:, 0], pose[:, 1] = along_bearing(first, second, bearing)
        elif self._axes == "ned":
            pose[:, 0], pose[:, 1] = along_bearing(second, first, bearing)
        else:
            if self._axes == "frd":
                pose[:, 1] *= -1
            if self._mounting:
                pose[:, 0], pose[:, 1] = along_bearing(first, second, math.pi / 2 + self._mounting)
        if self._vertical == "height":
            pose[:, 2] -= (origin.height or 0.0) + self._sensor[2]
        elif self._is_down:
            pose[:, 2] *= -1

    def _orient(self, pose: Floats) -> None:
        if self._is_starboard_up:
            pose[:, 3] = -_wrapped(pose[:, 3])
        if self._is_bow_up:
            pose[:, 4] = -_wrapped(pose[:, 4])
        # First the yaw of the sensor's own forward axis, from the floater's x axis at rest.
        if not self._heading:
            pose[:, 5] = self._mounting
        elif self._is_compass:
            pose[:, 5] = _wrapped(-pose[:, 5], math.radians(self._origin.heading))
        elif self._axes == "enu":
            pose[:, 5] = _wrapped(pose[:, 5], math.radians(self._origin.heading) - math.pi / 2)
        elif self._axes == "frd" or self._mounting:
            pose[:, 5] = _wrapped(-pose[:, 5] if self._axes == "frd" else pose[:, 5], self._mounting)
        if self._mounting:
            is_valid = (np.abs(pose[:, 3:]) <= _MOST_ANGLE).all(axis=1)
            pose[is_valid, 3:] = _of_hull(pose[is_valid], self._mounting)


def _wrapped(angle: Floats, plus: float = 0.0) -> Floats:
    turned = angle + plus
    return np.where(np.abs(angle) <= _MOST_ANGLE, turned - 2 * math.pi * np.rint(turned / (2 * math.pi)), angle)


def _of_hull(pose: Floats, mounting: float) -> Floats:
    """The hull's roll, pitch and yaw from those of a sensor that is turned anticlockwise on it: R Rz(-mounting)."""
    rotation = rotations(pose)
    sine = math.sin(mounting)
    cosine = math.cos(mounting)
    forward = rotation[:, :, 0] * cosine - rotation[:, :, 1] * sine
    port_up = rotation[:, 2, 0] * sine + rotation[:, 2, 1] * cosine
    pitch = np.arctan2(-forward[:, 2], np.hypot(forward[:, 0], forward[:, 1]))
    return np.column_stack([np.arctan2(port_up, rotation[:, 2, 2]), pitch, np.arctan2(forward[:, 1], forward[:, 0])])
