"""The example floater, OC4 DeepCwind, changed and assembled."""

import tomllib

from moortwin._util.examples import example_path
from moortwin.site.toml_file import validate
from moortwin.studies.floater.inputs import FloaterStudy
from moortwin.studies.floater.inputs.froude import at_scale
from moortwin.studies.floater.physics.assembly import assemble

NO_DRAG = ["normal_drag", "plate_drag"]


def oc4_tables(model="quasi-static", off=(), **tables):
    """The example's tables, without its tests."""
    content = tomllib.loads(example_path("studies/floater.toml").read_text(encoding="utf-8"))
    content = {key: value for key, value in content.items() if key not in ("static", "decay", "regular", "irregular")}
    return content | {"model": {"lines": model, "switched_off": list(off)}} | tables


def floater_of(tables):
    return assemble(at_scale(validate(FloaterStudy, tables, "test")))


def oc4(*arguments, **options):
    return floater_of(oc4_tables(*arguments, **options))
