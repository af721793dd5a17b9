"""The study's water and lines as one of the twin's sites, and the other way round."""

import math
from typing import Any

from moortwin.errors import InputError
from moortwin.site.load import validate_site
from moortwin.site.model import Site
from moortwin.site.toml_file import validate
from moortwin.studies.floater.inputs import FloaterStudy
from moortwin.studies.floater.inputs.programme import Weather

FLOATER_ID = "a"
_NO_FLUID_LOADS = dict.fromkeys(("drag_normal", "drag_axial", "added_mass_normal", "added_mass_axial"), 0.0)


def with_mooring_of(study: FloaterStudy, site: Site) -> FloaterStudy:
    """A study that names a site file, with that site's water, lines and watch circle written into it."""
    assert study.mooring is not None
    try:
        floater = site.floater(study.mooring.floater)
    except InputError as error:
        raise InputError(f"mooring.floater: {error}") from None
    water = site.site.model_dump(exclude={"name", "current"})
    own = {"site": water, "line_types": site.line_types, "lines": floater.lines, "mooring": None}
    limits = study.limits.model_copy(update={"offset": study.limits.offset or site.limits.watch_circle_m})
    return validate(FloaterStudy, dict(study) | own | {"limits": limits}, "with mooring.site_file")


def site_tables(study: FloaterStudy, weather: Weather) -> dict[str, Any]:
    """The tables of a site file with the study's lines and line model, in a test's current."""
    assert study.site is not None
    given = study.model_dump(mode="json", include={"line_types", "lines"}, exclude_defaults=True)
    still = _NO_FLUID_LOADS if "line_fluid_loads" in study.model.switched_off else {}
    current = {"current": current_rows(weather)} if weather.current else {}
    model = {"lines": study.model.lines, "refinement": study.model.refinement, "damping": study.model.line_damping}
    return {
        "site": study.site.model_dump() | current,
        "model": model,
        "line_types": {name: values | still for name, values in given["line_types"].items()},
        "floaters": [{"id": FLOATER_ID, "lines": given["lines"]}],
    }


def site_of(study: FloaterStudy, weather: Weather) -> Site:
    """Those tables as a site."""
    return validate_site(site_tables(study, weather), "lines")


def direction(weather: Weather, own_heading: float | None = None) -> tuple[float, float, float]:
    """The unit vector of a heading in degrees, or else of the waves'."""
    angle = math.radians(weather.heading if own_heading is None else own_heading)
    return math.cos(angle), math.sin(angle), 0.0


def current_rows(weather: Weather) -> list[list[float]]:
    """Rows of z in m and the current along x and y in m/s, with z rising. Beyond its ends it stays as there."""
    x, y, _ = direction(weather, weather.current_heading)
    profile = sorted(weather.current_profile or [(0.0, 1.0)])
    return [[z, weather.current * share * x, weather.current * share * y] for z, share in profile]
