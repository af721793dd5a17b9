"""The plots of a floater's life."""

from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from moortwin._util.arrays import Floats
from moortwin.motion.records import Operating
from moortwin.report.plots import ARC_LABEL, DRAWN_EDGES, along
from moortwin.report.style import (
    DASHED,
    INK,
    MUTED,
    legend_on_top,
    line_colour,
    logarithmic_ticks,
    new_figure,
    plain_numbers,
)
from moortwin.statistics.motion_climate import MotionClimate
from moortwin.studies.design.analysis.bands import Spot, band
from moortwin.studies.design.analysis.lives import LineLife
from moortwin.studies.design.analysis.operation import ByOperation
from moortwin.studies.design.analysis.rates import Rates, expected_loss

_BAND: dict[str, Any] = {"linewidth": 2.5, "markersize": 11, "markeredgewidth": 1.5}
_DENSITY = LinearSegmentedColormap.from_list("density", ["#cfe3f1", "#0072b2", "#0a2540"])
_MOST_CELLS = 40
_LONGEST_SHOWN = 1000.0


def _colour(life: LineLife) -> str:
    return line_colour([line.id for line in life.subject.lines].index(life.line.line.id))


def _along(life: LineLife, values: Floats) -> tuple[Floats, Floats]:
    assert life.line.links
    return along(life.line.links, values)


def wear_along(lives: list[LineLife]) -> Figure:
    """Depth at the end of the design life. The fairlead has its own scale, or it would flatten the rest."""
    figure, (top, below) = new_figure(3.6, 1, 2, width_ratios=[1, 3.6])
    figure.subplots_adjust(wspace=0.17)
    for index, life in enumerate(lives):
        depth, is_held = life.columns["wear_depth_mm"], life.usage.links["is_held"]
        top.bar(index, depth.max(where=is_held, initial=0), color=_colour(life), width=0.7)
        free = np.where(is_held, np.nan, depth)
        below.plot(*_along(life, free), color=_colour(life), label=f"Line {life.line.line.id}")
    allowance = lives[0].subject.site.limits.wear_allowance(lives[0].usage.links["diameter_mm"][0])
    for axes in (top, below):
        if axes.get_ylim()[1] > allowance / 3:
            axes.axhline(allowance, label="Allowance", color=INK, **DASHED)
        axes.set_ylim(0, None)
    top.set(title="At the fairlead", ylabel="Wear depth (mm)", xticks=[])
    below.set(title="Below the fairlead", xlabel=ARC_LABEL, xlim=(0, None))
    legend_on_top(figure, below)
    return figure


def two_methods(life: LineLife) -> Figure:
    """Unfactored damage along one line."""
    figure, (axes,) = new_figure(3.6, 1, 1)
    is_held = life.usage.links["is_held"]
    for method, colour in ((1, MUTED), (2, _colour(life))):
        damage = life.columns[f"damage_method_{method}"]
        axes.plot(*_along(life, np.where(is_held, np.nan, damage)), color=colour, label=f"Method {method}")
    held = life.columns["damage_method_2"].max(where=is_held, initial=0)
    title = f"Line {life.name}, below the fairlead" + f". At the fairlead, method 2 gives {held:.3g}" * bool(held)
    axes.set(title=title, xlabel=ARC_LABEL, ylabel="Miner's sum", xlim=(0, None), ylim=(0, 1.08 * axes.get_ylim()[1]))
    axes.yaxis.set_major_formatter(plain_numbers())
    legend_on_top(figure, axes)
    return figure


def by_year(spots: list[Spot]) -> Figure:
    """Metal lost, SCF and damage at some links."""
    figure, (depth, scf, damage) = new_figure(3.5, 1, 3, sharex=True)
    figure.subplots_adjust(left=0.06, wspace=0.24)
    for index, spot in enumerate(spots):
        life = spot.life
        end, since = life.subject.years, life.usage.links["since"][spot.row]
        years = np.linspace(min(since, end), end, 81)
        projection = life.projection(np.full(len(years), spot.row))
        colour = line_colour(index)
        label = f"{spot.place.capitalize()}: link {life.columns['link'][spot.row]} of line {life.line.line.id}"
        lost = projection.wear_depth_mm(years) + projection.corrosion_mm(years) / 2
        depth.plot(years, lost, color=colour, label=label)
        scf.plot(years, projection.scf(years), color=colour)
        sums = life.projection(np.array([spot.row])).damage_by_year(end)[0]
        ends = np.minimum(np.arange(1, len(sums) + 1), end)
        damage.plot(ends[ends > since], sums[ends > since], ".-", color=colour, markersize=3)
    for axes, title in ((depth, "Depth of wear and corrosion (mm)"), (scf, "SCF"), (damage, "Miner's sum, method 2")):
        axes.set(title=title, xlabel="Years since installation", xlim=(0, None), ylim=(0, None))
        axes.yaxis.set_major_formatter(plain_numbers())
    legend_on_top(figure, depth)
    return figure


def position_density(climate: MotionClimate) -> Figure:
    """The share of ten-minute mean positions in each square, for each state of the turbine."""
    places = climate.places
    order = (Operating.GENERATING, Operating.PARKED, Operating.UNKNOWN)
    states = [state for state in order if state in places["operating"]]
    figure, panels = new_figure(4.0, 1, len(states), sharex=True, sharey=True)
    figure.subplots_adjust(top=0.92, right=0.93, left=0.07, wspace=0.25)
    cells = np.append(np.column_stack([places["x"], places["y"]]), [[0, 0]], axis=0)
    merged = int(np.ptp(cells, axis=0).max()) // _MOST_CELLS + 1
    first = (cells.min(axis=0) + cells.max(axis=0) - merged * (_MOST_CELLS + 4)) // 2
    edges = [(start - 0.5 + merged * np.arange(_MOST_CELLS + 5)) * climate.cell_m for start in first]
    for axes, state in zip(panels, states, strict=True):
        own = places[places["operating"] == state]
        shares = 100 * own["samples"] / own["samples"].sum()
        density = np.histogram2d(own["x"] * climate.cell_m, own["y"] * climate.cell_m, edges, weights=shares)[0]
        mesh = axes.pcolormesh(*edges, np.ma.masked_equal(density.T, 0), cmap=_DENSITY, vmin=0, rasterized=True)
        axes.plot(0, 0, "+", color="#d55e00", markersize=14)
        title = "State unknown" if state == Operating.UNKNOWN else state.name.capitalize()
        axes.set(title=title, xlabel="x (m)", aspect="equal")
        figure.colorbar(mesh, label="% of that time", fraction=0.045, pad=0.03)
    panels[0].set_ylabel("y (m)")
    return figure


def damage_by_operation(life: LineLife, parts: list[ByOperation]) -> Figure:
    """A year of each state: along one line, and by stress range at its most damaged link."""
    figure, (by_link, by_range) = new_figure(3.6, 1, 2, width_ratios=[1.5, 1])
    figure.subplots_adjust(wspace=0.25)
    row = int(sum(part.damage.sum(axis=0) * part.seconds for part in parts).argmax())  # type: ignore[union-attr]
    density = np.array([part.damage[:, row] for part in parts]) / np.diff(np.log2(DRAWN_EDGES))
    for index, part in enumerate(parts):
        by_link.plot(*_along(life, part.damage.sum(axis=0)), color=line_colour(index), label=part.state.capitalize())
        by_range.stairs(density[index], DRAWN_EDGES, color=line_colour(index), linewidth=1.3)
    shown = np.flatnonzero(density.max(axis=0) >= density.max() / 300)
    by_link.set(title=f"Damage in a year, line {life.name}", xlabel=ARC_LABEL, xlim=(0, None), ylim=(0, None))
    ranges = (DRAWN_EDGES[shown[0]] / 1.3, DRAWN_EDGES[shown[-1] + 1] * 1.3)
    by_range.set(xscale="log", xlabel="Nominal stress range (MPa)", xlim=ranges)
    by_range.set_title(f"Link {life.columns['link'][row]}, per doubling of range")
    logarithmic_ticks(by_range.xaxis, plain_numbers())
    for axes in (by_link, by_range):
        axes.yaxis.set_major_formatter(plain_numbers())
    legend_on_top(figure, by_link)
    return figure


def life_bands(rows: dict[str, tuple[Floats, Floats | None]], design_years: float) -> Figure:
    """P10 to P90 of some lives, each given as its draws now and, if there were measurements, before them."""
    figure, (axes,) = new_figure(1.3 + 0.45 * len(rows), 1, 1)
    figure.subplots_adjust(left=0.3, right=0.97)
    for place, (after, before) in enumerate(rows.values()):
        for draws, shift, colour, label in (
            (after, 0.0, line_colour(0), "P10, P50 and P90"),
            (before, 0.25, MUTED, "Without the measurements"),
        ):
            if draws is not None:
                years = np.clip(band(draws), 1e-3, _LONGEST_SHOWN)
                axes.plot(years, [place + shift] * 3, "|-", color=colour, label=label * (not place), **_BAND)
    axes.axvline(design_years, label="Design life", color=INK, **DASHED)
    axes.set(xscale="log", xlabel="Years since installation, up to 1,000", ylim=(len(rows) - 0.4, -0.6))
    axes.set_yticks(range(len(rows)), list(rows))
    axes.xaxis.set_major_formatter(plain_numbers())
    axes.xaxis.set_minor_formatter(ticker.NullFormatter())
    legend_on_top(figure, axes)
    return figure


def measured_against_expected(rates: Rates) -> Figure:
    """Each measured loss, against the model's at the site's rates and at the updated ones."""
    figure, panels = new_figure(4.0, 1, 2, sharey=True)
    measured = np.array([one.loss_mm for one in rates.readings])
    expected = np.array([expected_loss(rates, one) for one in rates.readings])
    crowns = ["Crown at the fairlead" if one.is_held else "Crown" for one in rates.readings]
    kinds = np.where([one.measurement.kind == "side" for one in rates.readings], "Side", crowns)
    for axes, values, title in zip(panels, expected.T, ("At the site's rates", "At the updated rates"), strict=True):
        for index, kind in enumerate(np.unique(kinds)):
            own = kinds == kind
            axes.plot(values[own], measured[own], "o", color=line_colour(index), markersize=4, label=kind)
        axes.axline((0, 0), slope=1, color=INK, **DASHED)
        axes.set(title=title, xlabel="Expected loss of diameter (mm)")
    panels[0].set_ylabel("Measured loss (mm)")
    legend_on_top(figure, panels[0])
    return figure
