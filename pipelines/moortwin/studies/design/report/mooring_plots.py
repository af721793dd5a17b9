"""The plots of a mooring's statics, its screening and its sizing."""

import numpy as np
from matplotlib import ticker
from matplotlib.figure import Figure

from moortwin._util.arrays import Table
from moortwin.report.style import DASHED, INK, MUTED, legend_on_top, line_colour, new_figure, plain_numbers
from moortwin.site.model import Line
from moortwin.studies.design.analysis.sizing import SizingTrial
from moortwin.studies.design.physics.screening import Screen
from moortwin.studies.design.physics.statics import OffsetCurve

_ALPHA = "\N{GREEK SMALL LETTER ALPHA}"


def restoring(curves: list[OffsetCurve], thrust: float) -> Figure:
    """Force and greatest tension against offset."""
    figure, (force, tension) = new_figure(3.6, 1, 2, sharex=True)
    for index, curve in enumerate(curves):
        force.plot(curve.offset, curve.force / 1e3, color=line_colour(index), label=f"Towards {curve.heading:.4g}°")
        tension.plot(curve.offset, curve.tension / 1e3, color=line_colour(index))
    if thrust / 1e3 < 2 * force.get_ylim()[1]:
        force.axhline(thrust / 1e3, color=INK, label="Thrust", **DASHED)
    for axes, title in ((force, "Restoring force (kN)"), (tension, "Greatest fairlead tension (kN)")):
        axes.set(title=title, xlabel="Offset (m)", xlim=(0, None))
        axes.yaxis.set_major_formatter(plain_numbers())
    legend_on_top(figure, force)
    return figure


def offsets(cases: Table, lines: list[Line], watch_circle: float) -> Figure:
    """Where the floater comes to rest as the thrust goes round."""
    figure, (intact, broken) = new_figure(4.6, 1, 2)
    figure.subplots_adjust(wspace=0.24)
    circle = watch_circle * np.exp(1j * np.linspace(0, 2 * np.pi, 121))
    for index in np.unique(cases["broken"]).tolist():
        poses = cases["pose"][cases["broken"] == index]
        x, y, _ = np.vstack([poses, poses[0]]).T
        colour, label = (INK, "Intact") if index < 0 else (line_colour(index), f"Without {lines[index].id}")
        for axes in (intact, broken) if index < 0 else (broken,):
            axes.plot(x, y, ".-", color=colour, label=label, markersize=3, linewidth=0.9)
    for axes, title in ((intact, "All lines intact"), (broken, "One line broken")):
        axes.plot(circle.real, circle.imag, color=MUTED, label="Watch circle", **DASHED)
        axes.set(title=title, xlabel="x (m)", ylabel="y (m)")
        axes.set_aspect("equal", "datalim")
    legend_on_top(figure, broken)
    return figure


def screening(screens: list[Screen]) -> Figure:
    """For each amplitude: the parts of the tension with its bounds, and alpha with its limits."""
    figure, panels = new_figure(5.8, 2, len(screens), sharex=True)
    figure.subplots_adjust(left=0.08, wspace=0.26, hspace=0.16)
    for tension, alpha, screen in zip(panels, panels[len(screens) :], screens, strict=False):
        period = screen.period
        bounds = (screen.lower_bound / 1e3, screen.upper_bound / 1e3)
        tension.fill_between(period, *bounds, color=MUTED, alpha=0.2, linewidth=0, label="Bounds of the sum")
        for index, name in enumerate(("restoring", "inertia", "drag")):
            force = np.abs(np.broadcast_to(getattr(screen, name), period.shape)) / 1e3
            tension.plot(period, force, color=line_colour(index), label=name.capitalize())
        tension.set(title=f"Amplitude {screen.amplitude:.3g} m", ylim=(0, None), xlim=(period[0], period[-1]))
        tension.yaxis.set_major_formatter(plain_numbers())
        alpha.plot(period, screen.alpha, color=INK, label=_ALPHA)
        for index, name, value in ((3, "", screen.alpha_h), (4, ", modified", screen.alpha_h_modified)):
            alpha.axhline(value, color=line_colour(index), linestyle=(index, (4, 3)), label=f"{_ALPHA}H{name}")
        alpha.set(xlabel="Period (s)", yscale="log")
        alpha.yaxis.set_major_formatter(plain_numbers())
        alpha.yaxis.set_minor_formatter(ticker.NullFormatter())
    panels[0].set_ylabel("Amplitude of fairlead tension (kN)")
    panels[len(screens)].set_ylabel("Acceleration (g)")
    panels[-1].legend(loc="lower left", fontsize=8.5)
    legend_on_top(figure, panels[0])
    return figure


def sizing(trials: list[SizingTrial]) -> Figure:
    """The governing utilisation against the mass of steel."""
    figure, (axes,) = new_figure(3.6, 1, 1)
    for passed, marker, colour, label in ((True, "o", line_colour(0), "Passes"), (False, "x", line_colour(3), "Fails")):
        own = [one for one in trials if one.passed == passed]
        points = [(one.steel_mass / 1e3, one.utilisation) for one in own if one.steel_mass and one.utilisation]
        axes.plot(*np.reshape(points, (-1, 2)).T, marker, color=colour, markersize=5, label=label)
    axes.axhline(1, color=INK, **DASHED)
    axes.set(xlabel="Steel in all lines (t)", ylabel="Governing utilisation", ylim=(0, None))
    axes.xaxis.set_major_formatter(plain_numbers())
    legend_on_top(figure, axes)
    return figure
