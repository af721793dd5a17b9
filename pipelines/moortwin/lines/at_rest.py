"""Lines with their floater at rest, where a site that cannot be right shows itself."""

import numpy as np

from moortwin.errors import InputError
from moortwin.lines.geometry import line_geometry
from moortwin.lines.profile import Profile, Regime
from moortwin.lines.statics.quasi_static import equilibrium
from moortwin.site.model import Floater, Line, Site

_FIX_AT_REST = {
    Regime.UNREACHABLE: "would be stretched past twice its breaking load. Check its length, fairlead and anchor",
    Regime.SURFACED: "would float at the surface, which cannot be modelled. Check its buoys and weights",
    Regime.UNSOLVED: "has no equilibrium that can be found. Check its weights, or try it without seabed_friction",
}


def profile_at_rest(site: Site, floater: Floater, line: Line) -> Profile:
    """How a line hangs with its floater at rest. It is an error if it cannot."""
    profile = equilibrium(line_geometry(site, line), line.anchor, line.fairlead)
    regime = Regime(profile.samples[0]["regime"])
    if regime in _FIX_AT_REST:
        chord = np.linalg.norm(np.subtract(line.fairlead, line.anchor))
        raise InputError(
            f"floater '{floater.id}', line '{line.id}': at rest, {line.length:g} m of line between ends "
            f"{chord:.1f} m apart {_FIX_AT_REST[regime]}."
        )
    return profile


def profiles_at_rest(site: Site, floater: Floater, line: Line) -> list[Profile]:
    """The same as the line was laid, and after each piece of maintenance."""
    profiles = []
    for event, stage in zip([None, *site.maintenance_of(floater, line)], site.stages(floater, line), strict=True):
        try:
            profiles.append(profile_at_rest(site, floater, stage))
        except InputError as error:
            raise InputError(f"with the maintenance of {event.date:%Y-%m-%d}, {error}" if event else error) from None
    return profiles
