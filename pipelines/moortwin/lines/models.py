"""Making the line model that a site asks for."""

from moortwin.lines.dynamics.dynamic import DynamicLine
from moortwin.lines.dynamics.hydrodynamics import morison_pieces
from moortwin.lines.dynamics.simplified import LineEffects, SimplifiedLine
from moortwin.lines.geometry import line_geometry
from moortwin.lines.profile import LineModel
from moortwin.lines.statics.quasi_static import QuasiStaticLine, equilibrium
from moortwin.site.model import Line, Site


def line_model(site: Site, line: Line) -> LineModel:
    """The model of a line that can hang at rest."""
    if site.model.lines == "dynamic":
        return DynamicLine(site, line)
    if site.model.lines == "simplified-dynamic":
        return SimplifiedLine(line_geometry(site, line), line.anchor, line_effects(site, line))
    return QuasiStaticLine(line_geometry(site, line), line.anchor)


def line_effects(site: Site, line: Line) -> LineEffects:
    """What the simplified dynamic method adds to that line's catenary."""
    geometry = line_geometry(site, line)
    hanging = float(equilibrium(geometry, line.anchor, line.fairlead).samples[0]["touchdown"])
    return LineEffects(geometry, morison_pieces(site, line), hanging, site.site.gravity)
