"""Froude scaling of a study. Gravity stays the same, so times go with the square root of lengths."""

from typing import Any, NamedTuple

from moortwin.errors import InputError
from moortwin.site.toml_file import validate
from moortwin.studies.floater.inputs import FloaterStudy
from moortwin.studies.floater.inputs.parts import ROTATIONS
from moortwin.studies.floater.inputs.programme import DAVENPORT_LENGTH


class Dimension(NamedTuple):
    """The powers of the ratio of lengths and of the ratio of densities that a quantity goes with."""

    length: float = 0
    density: float = 0


PURE, LENGTH, TIME, FORCE = Dimension(), Dimension(1), Dimension(0.5), Dimension(3, 1)
_SPEED = TIME
_FREQUENCY = Dimension(-0.5)
_PER_LENGTH = Dimension(2, 1)
_DAMPING = Dimension(2.5, 1)
_THINNEST_CHAIN_MM = 1.0
_STRENGTHS = ("breaking_load", "reference_breaking_load")

DIMENSIONS: dict[str, Dimension | tuple[Dimension, Dimension]] = {
    **dict.fromkeys(("water_depth", "start", "end", "diameter", "end_diameter", "centre", "strip_length"), LENGTH),
    **dict.fromkeys(("hub", "windage_centre", "offset", "point", "height", "significant_height"), LENGTH),
    **dict.fromkeys(("gust_length", "diameter_mm", "corrosion_mm", "volume_diameter", "fairlead", "anchor"), LENGTH),
    **dict.fromkeys(("length", "shoe_radius", "swivel_arm", "pin_radius"), LENGTH),
    **dict.fromkeys(("parked_drag_area", "windage_drag_area"), Dimension(2)),
    **dict.fromkeys(("plate_volume", "point_volume"), Dimension(3)),
    **dict.fromkeys(("periods", "peak_period", "duration"), TIME),
    **dict.fromkeys(("current", "wind"), _SPEED),
    **dict.fromkeys(("water_density", "air_density"), Dimension(0, 1)),
    **dict.fromkeys(("mass", "point_mass", "forces", "drift_force", "axial_stiffness", *_STRENGTHS), FORCE),
    **dict.fromkeys(("mass_per_length", "submerged_weight", "surge", "sway", "heave"), _PER_LENGTH),
    **dict.fromkeys(("roll", "pitch", "yaw"), Dimension(4, 1)),
    "inertia": Dimension(5, 1),
    "coefficient": _DAMPING,
    "band": _FREQUENCY,
    "curve": (_FREQUENCY, _DAMPING),
    "thrust_curve": (_SPEED, FORCE),
    "current_profile": (LENGTH, PURE),
}
"""By key. The motions are keys of `extra_stiffness`. All other keys keep their values."""
_OF_ROTATIONS: dict[str, Dimension | tuple[Dimension, Dimension]] = {
    "offset": PURE,
    "coefficient": Dimension(4.5, 1),
    "curve": (_FREQUENCY, Dimension(4.5, 1)),
}


def at_scale(study: FloaterStudy) -> FloaterStudy:
    """The study as its `[scaling]` asks. It must have its own water and lines.

    The catalogue completes the line types first, so that they stay similar. But steel is no stronger in a model, so
    when scaling up, a strength that was not given is left to the catalogue at the new size. Davenport's
    gust length, too, belongs to the larger of the two scales.
    """
    if study.scaling is None:
        return study
    assert study.site is not None
    assert study.line_types is not None
    water, factor = study.site, study.scaling.factor
    ratios = factor, (study.scaling.water_density or water.water_density) / water.water_density
    content = _scaled(study.model_dump(exclude_none=True, exclude={"scaling", "line_types"}), ratios)
    for sea in content["irregular"] if factor < 1 else ():
        sea.setdefault("gust_length", factor * DAVENPORT_LENGTH)
    content["line_types"] = {}
    for name, given in study.line_types.items():
        left = {key for key in _STRENGTHS if factor > 1 and getattr(given, key) is None}
        completed = given.completed(water.water_density, water.gravity).model_dump(exclude_none=True, exclude=left)
        scaled = content["line_types"][name] = _scaled(completed, ratios)
        if given.is_chain and factor < 1 and scaled["diameter_mm"] < _THINNEST_CHAIN_MM:
            scaled["kind"] = "wire"  # It moves the same, but the twin counts no links in it.
    try:
        return validate(FloaterStudy, content, f"scaling.factor: once scaled by {factor:g}")
    except InputError as error:
        raise InputError(f"{error} Check that the file is at the scale that the factor starts from.") from None


def _scaled(table: dict[str, Any], ratios: tuple[float, float]) -> dict[str, Any]:
    dimensions = DIMENSIONS | (_OF_ROTATIONS if table.get("motion") in ROTATIONS else {})
    return {key: _value(value, dimensions.get(key, PURE), ratios) for key, value in table.items()}


def _value(value: Any, dimension: Dimension | tuple[Dimension, Dimension], ratios: tuple[float, float]) -> Any:
    if not isinstance(dimension, Dimension):
        return [[_value(*pair, ratios) for pair in zip(row, dimension, strict=True)] for row in value]
    if isinstance(value, dict):
        return _scaled(value, ratios)
    if isinstance(value, tuple):
        return [_value(part, dimension, ratios) for part in value]
    return value if dimension == PURE else value * ratios[0] ** dimension.length * ratios[1] ** dimension.density
