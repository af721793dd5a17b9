"""What a column's heading means: the quantity, by any of its usual names, and the unit."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from moortwin.motion.records import RADIANS_PER_DEGREE

_NAMES = {
    "time": "t timestamp datetime dateandtime dateheure utc utctime timeutc timestamputc datetimeutc gpstime epoch "
    "epochtime unixtime unixtimestamp gpsepochtime localtime timelocal elapsed elapsedtime zeit temps tid "
    "時刻 時間 日時",
    "date": "datum dato utcdate dateutc 日付 年月日",
    "surge": "ptfmsurge platformsurge サージ",
    "sway": "ptfmsway platformsway スウェイ",
    "heave": "ptfmheave platformheave ヒーブ",
    "x": "dx posx xpos positionx dispx xdisp displacementx outx",
    "y": "dy posy ypos positiony dispy ydisp displacementy outy",
    "z": "dz posz zpos positionz dispz zdisp displacementz outz",
    "roll": "ptfmroll platformroll rollangle rx rotx phi ロール",
    "pitch": "ptfmpitch platformpitch pitchangle ry roty theta ピッチ",
    "yaw": "ptfmyaw platformyaw yawangle rz rotz psi ヨー",
    "latitude": "lat gpslat gpslatitude 緯度",
    "longitude": "lon long lng gpslon gpslong gpslongitude 経度",
    "height": "alt altitude elevation hgt hmsl ellipsoidheight ellipsoidalheight gpsalt gpsaltitude "
    "gpsheight 高度 標高",
    "east": "deast",
    "north": "dnorth",
    "up": "dup",
    "down": "ddown",
    "heading": "hdg hdt trueheading headingtrue gyroheading azimuth 方位",
    "floater": "floaterid",
    "operating": "generating",
    "quality": "fixquality gpsquality ggaquality",
    "synthetic": "",
    "floater_frame": "floaterframe",
}
_QUANTITIES = {name: quantity for quantity, names in _NAMES.items() for name in (quantity, *names.split())}


def _spellings(units: dict[str, float]) -> dict[str, float]:
    return {word: size for words, size in units.items() for word in words.split()}


LENGTHS = _spellings(
    {
        "m meter meters metre metres": 1.0,
        "cm centimeters centimetres": 0.01,
        "mm millimeters millimetres": 0.001,
        "ft foot feet": 0.3048,
        "in inch inches": 0.0254,
    }
)
ANGLES = _spellings(
    {
        "deg degs degree degrees ° o 度 dd degt degtrue °t °true degreestrue decimaldegrees "
        "degn dege °n °e degreesnorth degreeseast": RADIANS_PER_DEGREE,
        "rad rads radian radians": 1.0,
        "mrad": 0.001,
        "arcmin": math.pi / 10_800,
    }
)
TIMES = _spellings(
    {
        "s sec secs second seconds 秒": 1.0,
        "ms msec millis milliseconds": 1e-3,
        "us μs usec microseconds": 1e-6,
        "ns nsec nanoseconds": 1e-9,
        "min minutes": 60.0,
        "h hr hrs hours": 3600.0,
        "d days": 86_400.0,
    }
)
"""Sizes in m, rad and s, by every spelling as `plain_unit` gives it."""
_ANGULAR = ("roll", "pitch", "yaw", "heading", "latitude", "longitude")
_UNITLESS = ("date", "floater", "operating", "quality", "synthetic", "floater_frame")
_BRACKETED = re.compile(r"(.*?)[(\[{]([^(\[{]*)[)\]}]\W*")
_SUFFIXED = re.compile(r"(.+?)(?: in |[\s_/,.:-]+|(?<=[a-z])(?=[A-Z°]))([^\s_/,.:-]+)")
_DIRECTED = re.compile(r"(\w*?)\W*(?:positive|pos|\+ve)?\W*(up|down)(?:wards?)?\W*(?:positive|pos|ve)?", re.IGNORECASE)
_LONGEST_HEADING = 120


class Heading(NamedTuple):
    """A heading as it is written, and its parts."""

    text: str
    stem: str
    quantity: str | None
    unit: str
    """As written; empty if there is none."""


def units_of(quantity: str) -> dict[str, float]:
    """The units that a quantity may have."""
    if quantity in _UNITLESS:
        return {}
    return TIMES if quantity == "time" else ANGLES if quantity in _ANGULAR else LENGTHS


def names_no_time_unit(written: str) -> bool:
    """Whether what stands in a time's heading in place of a unit is nothing, or only says what the values show."""
    return re.fullmatch(r"ts|iso.*|rfc.*|unix|posix|epoch|gps|.*(yy|hh|dd).*|", plain_unit(written)) is not None


def plain_name(text: str) -> str:
    """Letters and digits alone, in lower case."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


def plain_unit(text: str) -> str:
    """A unit without brackets, spaces or case. Empty for the signs that stand for none."""
    plain = re.sub(r"[\s_.()\[\]{}]", "", unicodedata.normalize("NFKC", text.replace("˚", "°")).casefold())
    return "" if plain == "-" else plain


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    """Takes `Roll [rad]`, `x(mm)`, `roll_deg`, `Heave in m` and the like.

    Outside brackets only a known unit counts as one, so that `surge_std` is some other quantity.
    """
    plain = unicodedata.normalize("NFKC", text).strip()[:_LONGEST_HEADING]
    if bracketed := _BRACKETED.fullmatch(plain):
        quantity, unit = _QUANTITIES.get(plain_name(bracketed[1])), bracketed[2].strip()
        if quantity in ("heave", "z") and (directed := _DIRECTED.fullmatch(unit)):
            quantity = directed[2].lower()
            unit = directed[1]
        return Heading(text, bracketed[1].strip(), quantity, unit)
    if suffixed := _SUFFIXED.fullmatch(plain):
        quantity, unit = _QUANTITIES.get(plain_name(suffixed[1])), plain_unit(suffixed[2])
        if unit in (units_of(quantity) if quantity else LENGTHS | ANGLES | TIMES):
            return Heading(text, suffixed[1], quantity, suffixed[2])
    return Heading(text, plain, _QUANTITIES.get(plain_name(plain)), "")
