"""The tables of a floater that say where it lies on the Earth, and how its sensors report."""

import codecs
import datetime
import re
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field

from moortwin.site.section import Number, Section

_Motion = Literal["surge", "sway", "heave", "roll", "pitch", "yaw"]
_Navigation = Literal["latitude", "longitude", "height", "east", "north", "up", "down", "heading"]
Quantity = Literal["time", "date", _Motion, _Navigation, "floater", "operating", "quality"]
Axes = Literal["floater", "frd", "enu", "ned"]
_Bearing = Annotated[Number, Field(ge=-360, le=360)]
_Text = Annotated[str, Field(min_length=1, max_length=255)]


def parse_zone(name: str) -> datetime.tzinfo:
    """A zone such as Asia/Tokyo, UTC+9 or -03:30. Raises ValueError for anything else."""
    if offset := re.fullmatch(r"(?:UTC|GMT)? ?([+-])(\d{1,2}):?([0-5]\d)?", name.upper()):
        shift = datetime.timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        if shift <= datetime.timedelta(hours=14):
            return datetime.timezone(-shift if offset[1] == "-" else shift)
    try:
        if re.fullmatch(r"[A-Za-z][\w+-]*(/[\w+-]+)*", name):
            return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        pass
    raise ValueError(f'{name!r:.60} is no time zone. Write it like "Asia/Tokyo", "UTC" or "+09:00"')


def _check_zone(name: str) -> str:
    parse_zone(name)
    return name


def _check_encoding(name: str) -> str:
    try:
        if "1,2".encode(name).decode(name, "replace") == "1,2" and "escape" not in codecs.lookup(name).name:
            return name
    except (LookupError, ValueError):
        pass
    raise ValueError(f'{name!r:.60} is no text encoding. Write it like "cp1252", "cp932" or "utf-16-le"')


class Origin(Section):
    """The survey of a floater at rest, in degrees and m, on the datum that its receiver uses."""

    heading: _Bearing
    """The true bearing of its x axis."""
    latitude: Annotated[Number, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[Number, Field(ge=-180, le=360)] | None = None
    height: Annotated[Number, Field(ge=-1000, le=10_000)] | None = None
    """Of still water."""


class Input(Section):
    """What a floater's files and messages do not say for themselves. Whatever they do say comes first."""

    axes: Axes | None = None
    heave: Literal["up", "down"] | None = None
    roll: Literal["port-up", "starboard-up"] | None = None
    pitch: Literal["bow-down", "bow-up"] | None = None
    sensor_heading: _Bearing = 0.0
    vertical: Literal["height", "heave"] | None = None
    absent: tuple[_Motion, ...] = ()
    columns: dict[Quantity, _Text] = Field(default_factory=dict)
    length_unit: Literal["m", "cm", "mm", "ft", "in"] | None = None
    angle_unit: Literal["deg", "rad", "mrad"] | None = None
    time_unit: Literal["s", "ms", "us", "ns", "min", "h", "d", "s-of-day", "hhmmss", "excel"] | None = None
    time_zone: Annotated[str, AfterValidator(_check_zone)] | None = None
    date_order: Literal["day-first", "month-first", "year-first"] | None = None
    date: datetime.date | None = None
    decimal: Literal[".", ","] | None = None
    missing: tuple[Number, ...] = ()
    skip_bad_rows: bool = False
    attitude_first: bool = False
    encoding: Annotated[str, AfterValidator(_check_encoding)] | None = None
    sheet: _Text | None = None
    talker: Annotated[str, Field(pattern="^[A-Z0-9]{2}$")] | None = None

    @property
    def zone(self) -> datetime.tzinfo | None:
        """That of `time_zone`."""
        return parse_zone(self.time_zone) if self.time_zone else None

    @property
    def of_file(self) -> "Input":
        """Without the directions, in which floaters that share a file may differ."""
        return self.model_copy(update={"heave": None, "roll": None, "pitch": None, "axes": None, "sensor_heading": 0.0})


def setting(text: str) -> str:
    """Words that point a user to a key of `Input`."""
    return f"set {text} under [floaters.input] in the site file"
