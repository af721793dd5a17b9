"""Refusing dynamic lines whose stable step is so short that a run would seem to hang.

Steps are counted in a swing, sqrt(hanging length / g), which makes the count the same at any Froude scale. Full-size
chain needs about a thousand, and steel chain in a tank some tens of thousands. All the limits are assumed.
"""

import math

from moortwin.errors import InputError
from moortwin.lines.dynamics.dynamic import DynamicLine
from moortwin.site.model import Line, Site
from moortwin.site.settings import Model

_MOST_STEPS_IN_SWING = 1e6
_MOST_STEPS_IF_TOO_STIFF = 1e5
_SHORTEST_STEP_S = 1e-7
_STEEL_WAVE_SPEED = 5e3
"""sqrt(E / density), m/s."""
_FASTEST_WAVE_SPEED = 10 * _STEEL_WAVE_SPEED
"""No real line has so high a sqrt(EA / mass per length)."""


def check_steps(site: Site) -> None:
    """Raise an `InputError` that names the keys to change, if a dynamic line needs absurdly short steps.

    The lines must be able to hang at rest. Each is checked as it was laid, and after each piece of maintenance.
    """
    if site.model.lines != "dynamic":
        return
    for floater in site.floaters:
        for line in floater.lines:
            for stage in site.stages(floater, line):
                _check_line(site, stage, f"{floater.id}/{line.id}" if len(site.floaters) > 1 else line.id)


def _check_line(site: Site, line: Line, name: str) -> None:
    model = DynamicLine(site, line)
    stiffest = max((segment.type for segment in line.segments), key=lambda kind: _wave_speed(site, kind))
    is_too_stiff = _wave_speed(site, stiffest) > _FASTEST_WAVE_SPEED
    most_steps = _MOST_STEPS_IF_TOO_STIFF if is_too_stiff else _MOST_STEPS_IN_SWING
    if model.step_s >= max(model.swing_s / most_steps, _SHORTEST_STEP_S):
        return
    fix = _fix_type(site, stiffest) if is_too_stiff else _fix_mesh(site.model, model)
    raise InputError(
        f"the lines need steps of {model.step_s:.2g} s, too short to run. In line '{name}', {fix}, or set "
        'model.lines = "quasi-static".'
    )


def _wave_speed(site: Site, kind: str) -> float:
    """Along a line type, m/s."""
    material = site.material(kind)
    return math.sqrt(material.axial_stiffness / material.mass_per_length)


def _fix_type(site: Site, kind: str) -> str:
    material = site.material(kind)
    return (
        f"line_types.{kind}.axial_stiffness is {material.axial_stiffness:.3g} N, and solid steel of its "
        f"mass_per_length, {material.mass_per_length:.3g} kg/m, has only "
        f"{material.mass_per_length * _STEEL_WAVE_SPEED**2:.2g} N. Correct one of the two"
    )


def _fix_mesh(settings: Model, model: DynamicLine) -> str:
    usual = Model()
    fixes = [f"lower model.refinement from {settings.refinement:g}"] * (settings.refinement > usual.refinement)
    fixes += [f"lower the lines' damping from {settings.damping:g}"] * (settings.damping > usual.damping)
    fixes += ["check the length and axial_stiffness of its segments"]
    return f"the shortest element is {model.mesh.lengths.min():.2g} m long. {', '.join(fixes).capitalize()}"
