"""The plots of a replay, for one floater."""

import math
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure
from numpy.typing import NDArray

from moortwin._util.arrays import Floats
from moortwin.links.fatigue import RANGE_EDGES
from moortwin.links.results import LinkResults
from moortwin.motion.records import NANOSECONDS
from moortwin.motion.time.times import duration_unit, is_date
from moortwin.report.style import DASHED, INK, legend_on_top, line_colour, logarithmic_ticks, new_figure, plain_numbers
from moortwin.results.floater import FloaterResults
from moortwin.results.line import LineResults
from moortwin.site.catalogue import PITCH_IN_DIAMETERS

ARC_LABEL = "Distance along the line from the fairlead (m)"
DRAWN_EDGES = np.array([RANGE_EDGES[1] / 2, *RANGE_EDGES[1:], RANGE_EDGES[-1] * 2])
"""Of the bins of stress range, MPa. The first and last are given a width that a logarithmic axis can show."""
_SHADES = LinearSegmentedColormap.from_list("damage", ["#fdf3e1", "#f2b45c", "#c8502a", "#4a1020"])
_DECADES_OF_DAMAGE = 2
_FEWEST_BINS_SHOWN = 12
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _style_of(floater: FloaterResults, index: int) -> dict[str, Any]:
    return {"color": line_colour(index), "label": f"Line {floater.lines[index].line.id}"}


def plan_view(floater: FloaterResults) -> Figure:
    """The lines from above with their touchdown zones, and where the floater has been."""
    figure, (plan, track) = new_figure(4.5, 1, 2)
    figure.subplots_adjust(wspace=0.24)
    for index, results in enumerate(floater.lines):
        line = results.line
        colour = line_colour(index)
        top, bottom = np.array(line.fairlead[:2]), np.array(line.anchor[:2])
        plan.plot(*np.transpose([top, bottom]), color=colour, marker="s", markevery=[1], markersize=5)
        span = max(float(np.linalg.norm(bottom - top)), 1e-9)
        rise = -11 if bottom[1] < top[1] - 0.1 * span else 10
        plan.annotate(line.id, tuple(bottom), (0, rise), textcoords="offset points", ha="center", va="center")
        if results.touchdown_range:
            shares = np.minimum((line.length - np.array(results.touchdown_range)) / span, 1)
            zone = bottom + shares[:, None] * (top - bottom)
            plan.plot(*zone.T, color=colour, linewidth=6, alpha=0.55, solid_capstyle="butt")
    fairleads = np.array([line.fairlead[:2] for line in floater.floater.lines])
    plan.fill(*fairleads[np.argsort(np.arctan2(fairleads[:, 1], fairleads[:, 0]))].T, color=INK, zorder=3)
    plan.margins(0.1)
    plan.set_title("Lines, anchors and touchdown zones")

    track.plot(*floater.history.means("offset").T, ".", color=line_colour(0), markersize=3.5, alpha=0.45)
    track.plot(0, 0, "+", color=INK, markersize=14)
    track.margins(0.15)
    track.set_title("Position of the floater")
    for axes in (plan, track):
        axes.set(xlabel="x (m)", ylabel="y (m)")
        axes.set_aspect("equal", "datalim")
    return figure


def along_lines(floater: FloaterResults) -> Figure:
    """Wear depth and damage of every link. The fairlead has its own scale, or it would flatten the rest."""
    figure, (top_wear, wear, top_damage, damage) = new_figure(5.8, 2, 2, sharex="col", width_ratios=[1, 3.6])
    figure.subplots_adjust(wspace=0.17)
    for index, line in enumerate(floater.lines):
        if (links := line.links) is None:
            continue
        style = _style_of(floater, index)
        is_held = links.link <= line.held_joints
        wear.plot(*along(links, np.where(is_held, np.nan, links.wear_depth_mm)), **style)
        damage.plot(*along(links, links.damage), **style)
        for axes, values in ((top_wear, links.wear_depth_mm), (top_damage, links.damage)):
            axes.bar(index, values.max(where=is_held, initial=0), color=style["color"], width=0.7)
    for axes in (top_wear, wear, top_damage, damage):
        axes.yaxis.set_major_formatter(plain_numbers())
        axes.set_ylim(0, None)
    top_damage.set(ylim=damage.get_ylim())
    power = min(3 * math.floor(math.log10(damage.get_ylim()[1]) / 3), 0)
    for axes in (top_damage, damage):
        axes.yaxis.set_major_formatter(lambda value, _: f"{value / 10**power:g}")
    factor = f" (\N{MULTIPLICATION SIGN} 10{str(power).translate(_SUPERSCRIPTS)})" if power else ""
    top_wear.set(title="At the fairlead", ylabel="Wear depth (mm)", xticks=[])
    top_damage.set(title="At the fairlead", ylabel=f"Miner's sum{factor}", xticks=[])
    wear.set_title("Wear depth below the fairlead (mm)")
    longest = max(line.line.length for line in floater.lines)
    damage.set(title=f"Fatigue damage{factor}", xlabel=ARC_LABEL, xlim=(0, 1.01 * longest))
    legend_on_top(figure, wear)
    return figure


def along(links: LinkResults, values: Floats) -> tuple[Floats, Floats]:
    """Arcs and values to plot, with a break where wire or rope lies between two chains."""
    breaks = 1 + np.flatnonzero(np.diff(links.arc_m) > 1.5 * _pitch(links).max())
    return np.insert(links.arc_m, breaks, np.nan), np.insert(values, breaks, np.nan)


def _pitch(links: LinkResults) -> Floats:
    return PITCH_IN_DIAMETERS * links.diameter_mm / 1e3


def damage_map(line: LineResults, links: LinkResults) -> Figure:
    """The damage of one line by link and by stress range. Some link must have been damaged."""
    figure, (axes,) = new_figure(3.7, 1, 1)
    figure.subplots_adjust(top=0.96)
    damage = links.damage_by_range / np.diff(np.log2(DRAWN_EDGES))[:, None]
    most = damage.max()
    least = most / 10**_DECADES_OF_DAMAGE
    shown = np.flatnonzero(damage.max(axis=1) >= least)
    bins = slice(max(min(shown[0] - 1, shown[-1] - _FEWEST_BINS_SHOWN), 0), shown[-1] + 2)
    # Every second column is the space between two links: nothing, unless wire or rope lies there.
    half_pitch = _pitch(links) / 2
    arcs = np.maximum.accumulate(np.column_stack([links.arc_m - half_pitch, links.arc_m + half_pitch]).ravel())
    cells = np.zeros((len(damage), len(arcs) - 1))
    cells[:, ::2] = damage
    ranges = DRAWN_EDGES[bins.start : bins.stop + 1]
    visible = np.ma.masked_less(cells[bins], least)
    mesh = axes.pcolormesh(arcs, ranges, visible, norm=LogNorm(least, most), cmap=_SHADES, rasterized=True)
    for arc in line.touchdown_range or ():
        axes.axvline(arc, color=INK, **DASHED)
    axes.set(yscale="log", xlabel=ARC_LABEL, ylabel="Nominal stress range (MPa)")
    axes.grid(False)
    logarithmic_ticks(axes.yaxis, plain_numbers())
    bar = figure.colorbar(mesh, label="Damage of a link per doubling of range", pad=0.015, fraction=0.11, format="%.0e")
    bar.ax.minorticks_off()
    return figure


def against_time(floater: FloaterResults) -> Figure:
    """Fairlead tension, and the sliding of the busiest joints."""
    figure, (tension, top, below) = new_figure(7.2, 3, 1, sharex=True, height_ratios=[1.6, 1, 1])
    history = floater.history
    count = np.flatnonzero(history.buckets["samples"])[-1] + 1
    buckets = history.buckets[:count]
    means = history.means("tension")[:count] / 1e3
    time = _time_axis(below, history.start + history.width * np.arange(count))
    # Buckets narrower than the samples' step are empty without there being a gap.
    step = NANOSECONDS * floater.site.signal.max_gap_s / history.width
    filled = np.flatnonzero(buckets["samples"])
    drawn = np.union1d(filled, filled[:-1][np.diff(filled) > step + 1] + 1)
    time = time[drawn]
    buckets = buckets[drawn]
    means = means[drawn]
    for index in range(len(floater.lines)):
        style = _style_of(floater, index)
        least, most = buckets["tension_min"][:, index] / 1e3, buckets["tension_max"][:, index] / 1e3
        tension.fill_between(time, least, most, color=style["color"], alpha=0.22, linewidth=0, rasterized=True)
        tension.plot(time, means[:, index], linewidth=0.9, **style)
        top.plot(time, buckets["sliding"][:, index, 0], **style)
        below.plot(time, buckets["sliding"][:, index, 1], **style)
    tension.set_title("Fairlead tension (kN)")
    top.set_title("Sliding so far of the busiest joint at the fairlead (m)")
    below.set_title("Sliding so far of the busiest joint below the fairlead (m)")
    for axes in (tension, top, below):
        axes.yaxis.set_major_formatter(plain_numbers())
        axes.margins(x=0)
    for axes in (top, below):
        axes.set_ylim(0, None)
    legend_on_top(figure, tension)
    return figure


def _time_axis(axes: Axes, time: NDArray[np.int64]) -> NDArray[Any]:
    if is_date(int(time[0])):
        locator = dates.AutoDateLocator()
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
        axes.set_xlabel("Time (UTC)")
        return time.astype("datetime64[ns]")
    unit, size = duration_unit((time[-1] - time[0]) / NANOSECONDS)
    axes.set_xlabel(f"Time ({unit})")
    return time / (size * NANOSECONDS)


def part_damage(floater: FloaterResults) -> Figure:
    """For each kind of wire, rope or connector that has a curve: which tension ranges have done the damage."""
    found = [(index, part) for index, line in enumerate(floater.lines) for part in line.parts if part.damage > 0]
    kinds = list(dict.fromkeys(part.part.kind for _, part in found))
    figure, panels = new_figure(3.4, 1, len(kinds))
    figure.subplots_adjust(wspace=0.32)
    for kind, axes in zip(kinds, panels, strict=True):
        for index in range(len(floater.lines)):
            if own := [part for number, part in found if number == index and part.part.kind == kind]:
                worst = max(own, key=lambda part: part.fatigue_share)
                ranges, damage = worst.by_range
                shares = 100 * worst.part.safety_factor * np.cumsum(damage)
                axes.plot(
                    np.append(0, ranges / 1e3),
                    np.append(0, shares),
                    drawstyle="steps-post",
                    **_style_of(floater, index),
                )
        axes.set(title=kind.capitalize(), xlabel="Tension range (kN)", xlim=(0, None), ylim=(0, None))
        axes.yaxis.set_major_formatter(plain_numbers())
    panels[0].set_ylabel("Allowance used up to that range (%)")
    legend_on_top(figure, panels[0])
    return figure
