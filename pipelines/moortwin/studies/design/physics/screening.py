"""Ookubo et al.'s screening of line dynamics: what regular motion of a fairlead does to its tension."""

from dataclasses import dataclass

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.lines.geometry import line_geometry
from moortwin.lines.models import line_effects
from moortwin.lines.statics.quasi_static import QuasiStaticLine
from moortwin.site.model import Line, Site


@dataclass(frozen=True)
class Screen:
    """One amplitude in m against periods in s. Forces are amplitudes at the fairlead, N."""

    amplitude: float
    period: Floats
    restoring: float
    inertia: Floats
    """It opposes the restoring force."""
    drag: Floats
    lower_bound: Floats
    upper_bound: Floats
    alpha: Floats
    alpha_h: float
    alpha_h_modified: float
    quasi_static_from: float
    """The period above which alpha is under the modified alpha_H."""
    snap_under: float | None
    """The longest of the periods at which the upper bound would leave the line slack at the bed."""


def screen(site: Site, line: Line, amplitude: float, period: Floats) -> Screen:
    """For horizontal motion in the line's plane, about its shape at rest. NaN if the line cannot reach so far."""
    away = np.subtract(line.fairlead, line.anchor) * [1, 1, 0]
    away = away / size if (size := np.linalg.norm(away)) else np.array([-1.0, 0, 0])
    places = line.fairlead + np.outer([0, amplitude, -amplitude], away)
    profile = QuasiStaticLine(line_geometry(site, line), line.anchor).advance(np.arange(3), places)
    restoring = float(profile.samples["tension"][1] - profile.samples["tension"][2]) / 2
    moving, speeding = line_effects(site, line).of_unit_motion(profile, away)
    frequency = 2 * np.pi / period
    gravity = site.site.gravity
    inertia = speeding["added"][0] * amplitude * frequency**2
    drag = abs(moving["added"][0]) * (amplitude * frequency) ** 2
    upper_bound = abs(restoring) + np.abs(inertia) + drag
    alpha_h = restoring / (moving["inertia"] * gravity)
    modified = alpha_h / max(1.0, moving["drag"] * amplitude / moving["inertia"])
    slack = period[upper_bound >= moving["lowest"]]
    return Screen(
        amplitude,
        period,
        restoring,
        inertia,
        drag,
        np.maximum(np.abs(restoring - inertia), drag),
        upper_bound,
        amplitude * frequency**2 / gravity,
        float(alpha_h),
        float(modified),
        float(2 * np.pi * np.sqrt(amplitude / (gravity * modified))) if modified > 0 else np.inf,
        float(slack.max()) if len(slack) else None,
    )
