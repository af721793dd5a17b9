"""The plots of a raft study."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from moortwin.report.style import INK, MUTED, WIDTH, line_colour, logarithmic_ticks
from moortwin.studies.raft.analysis.columns import make_yard, stability_against_draught
from moortwin.studies.raft.analysis.environment import HOURS, side_length
from moortwin.studies.raft.analysis.findings import RaftFindings
from moortwin.studies.raft.analysis.layouts import make_legs
from moortwin.studies.raft.analysis.stresses import make_models
from moortwin.studies.raft.analysis.water_forces import unit_loads
from moortwin.studies.raft.physics import climate, hull, stability, wave_loads

_MODEL_COLOURS = {"rigid": line_colour(0), "flexible": line_colour(3)}


def _figure(height: float, count: int = 1, across: int = 3) -> tuple[Figure, list[Axes]]:
    figure = Figure(layout="constrained")
    rows = math.ceil(count / across)
    figure.set_size_inches(WIDTH, height * rows)
    return figure, [figure.add_subplot(rows, min(count, across), place + 1) for place in range(count)]


def _legend(figure: Figure, axes: Axes) -> Figure:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def _logarithmic(axes: Axes, label: str) -> None:
    axes.set(xscale="log", xlabel=label, xmargin=0)
    logarithmic_ticks(axes.xaxis, ticker.StrMethodFormatter("{x:g}"))


def forces_against_wavelength(findings: RaftFindings) -> Figure:
    """On one column of each type, and on the whole raft."""
    study, raft = findings.study, findings.study.raft
    figure, panels = _figure(2.8, 4, 2)
    lengths = study.wavelength * np.geomspace(0.2, 5, 900)
    factor = wave_loads.array_factor(lengths, raft.columns_per_row, raft.rows, raft.spacing)
    for index, (name, assessment) in enumerate(findings.columns.items()):
        column = assessment.afloat.shape
        colour = line_colour(index)
        loads = unit_loads(study, column, 2 * np.pi / lengths)
        valid = lengths >= wave_loads.shortest_valid_wave(column)
        curves = [loads.horizontal, loads.vertical, loads.moment]
        curves += [np.abs(loads.horizontal) * factor] * (name == raft.column)
        for axes, curve in zip(panels, curves, strict=False):
            axes.plot(lengths, np.where(valid, curve / 1e6, np.nan), color=colour, label=f"Type {name}")
            axes.plot(lengths[~valid], curve[~valid] / 1e6, color=colour, linestyle=":")
        if solved := assessment.capytaine:
            for axes, curve in zip(panels, vars(solved.loads).values(), strict=False):
                axes.plot(solved.wavelengths, curve / 1e6, "o", color=colour, markersize=4.5, markerfacecolor="white")
    titles = ("Horizontal force (MN/m)", "Vertical force (MN/m)", "Moment about the waterline (MN m/m)")
    for axes, title in zip(panels, (*titles, f"Horizontal force on all {raft.count:,} columns (MN/m)"), strict=True):
        axes.axvline(study.wavelength, color=MUTED, linewidth=0.8, linestyle="--", label="Design wave")
        axes.axhline(0, color=INK, linewidth=0.8)
        axes.set_title(title)
        _logarithmic(axes, "Wavelength (m)")
    return _legend(figure, panels[0])


def wave_free_search(findings: RaftFindings, name: str, wavelength: float) -> Figure:
    """Every waist's roots, and the one chosen."""
    figure, panels = _figure(2.9, 3)
    chosen, least = findings.columns[name].afloat.shape, findings.study.raft.least_footing_depth
    yard = make_yard(findings.study, name)
    waists = chosen.radius * np.linspace(0.6, 1.3, 211)
    family = [column for waist in waists for column in hull.wave_free_columns(yard, float(waist), wavelength)]
    titles = {"footing_depth": "Footing's depth (m)", "footing_radius": "Footing's radius (m)", "volume": "Volume (m³)"}
    for axes, (key, title) in zip(panels, titles.items(), strict=True):
        for deep, colour, label in ((True, line_colour(0), "Wave-free and afloat"), (False, MUTED, "Too shallow")):
            if columns := [column for column in family if (column.footing_depth >= least) == deep]:
                points = np.transpose([(column.radius, getattr(column, key)) for column in columns])
                axes.plot(*points, ".", color=colour, markersize=4, label=label)
        axes.plot(chosen.radius, getattr(chosen, key), "o", color=line_colour(3), label=f"Type {name}")
        axes.set(title=title, xlabel="Radius of the waist (m)")
    return _legend(figure, panels[0])


def moments_along_girder(findings: RaftFindings) -> Figure:
    """In the design wave."""
    figure, panels = _figure(2.1, 3, 1)
    bending, causes, axial = panels
    girder, raft = findings.main.girder, findings.study.raft
    places = raft.spacing * np.repeat(np.arange(raft.columns_per_row), 2)[1:-1]
    for model, moment in girder.moment.items():
        style: dict[str, Any] = {"color": _MODEL_COLOURS[model], "label": f"{model.capitalize()} row", "linewidth": 1.7}
        bending.plot(places, moment.ravel() / 1e6, **style)
        axial.plot(places, np.repeat(girder.axial_force[model], 2) / 1e6, **style)
    causes.plot(places, girder.moment_of_horizontal.ravel() / 1e6, color=line_colour(2), label="Horizontal forces")
    causes.plot(places, girder.moment_of_vertical.ravel() / 1e6, color=line_colour(4), label="Vertical forces")
    titles = ("Bending moment (MN m)", "The rigid row's, by cause (MN m)", "Axial force (MN)")
    for axes, title in zip(panels, titles, strict=True):
        axes.set(title=title, ylim=(0, None))
    axial.set_xlabel("Distance from the first column that the wave meets (m)")
    for axes in (bending, causes):
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    return figure


def stress_against_period(findings: RaftFindings) -> Figure:
    """The girder's bending at its worst place, for each period."""
    figure, (axes,) = _figure(3.2)
    study, afloat = findings.study, findings.main.afloat
    design = math.sqrt(2 * math.pi * study.wavelength / study.site.gravity)
    peaks = [design, *(sea.peak_period for sea in findings.main.seas)]
    periods = np.geomspace(0.4 * min(peaks), 1.4 * max(peaks), 1200)
    numbers = (2 * np.pi / periods) ** 2 / study.site.gravity
    for kind, model in make_models(study, afloat)[0].items():
        moment = np.abs(model(numbers, unit_loads(study, afloat.shape, numbers)).girder_moment).max(axis=(1, 2))
        stress = moment / study.girder.modulus
        axes.plot(periods, stress / 1e6, color=_MODEL_COLOURS[kind], label=f"{kind.capitalize()} row")
    axes.axvline(design, color=MUTED, linewidth=0.8, linestyle="--", label="Design wave")
    axes.set(title="Bending stress per metre of wave amplitude (MPa/m)", xlabel="Wave period (s)", ylim=(0, None))
    return _legend(figure, axes)


def metacentric_heights(findings: RaftFindings) -> Figure:
    """Of the raft and of each layout, on scales of their own."""
    study, name = findings.study, findings.study.raft.column
    figure, panels = _figure(2.8, 1 + len(findings.layouts), 2 if len(findings.layouts) == 3 else 3)
    draughts = study.raft.draught * np.geomspace(0.25, 8, 46)
    afloat = findings.main.afloat
    heights = stability_against_draught(study, name, afloat, draughts)
    cases = [(f"This raft, type {name}", draughts, heights, study.raft.draught, afloat.metacentric_height)]
    for name, sized in findings.layouts.items():
        marks = [own := study.layouts[name].draught, *sized.limiting_draughts[:1]]
        draughts = np.geomspace(min(marks) / 2, 2.5 * max(marks), 200)
        heights = stability.metacentric_height(replace(make_legs(study, name), draught=draughts))
        cases.append((name, draughts, heights, own, sized.metacentric_height))
    for axes, (title, draughts, heights, *point) in zip(panels, cases, strict=True):
        axes.axhline(0, color=INK, linewidth=0.8)
        axes.plot(draughts, heights, color=line_colour(0))
        axes.plot(*point, "o", color=line_colour(3))
        axes.set(title=title, ylabel="GM (m)")
        _logarithmic(axes, "Draught (m)")
    return figure


def wind_through_day(findings: RaftFindings) -> Figure:
    """In the mode chosen, at the root-mean-square wind."""
    load = findings.study.wind_load
    force = findings.wind["rms"].per_coefficient / 1e3
    assert load is not None
    assert load.tracking is not None
    parts = [
        ("drag", "Drag (kN)", force),
        ("side_force", "Side force (kN)", force),
        ("yaw_moment", "Yaw moment (MN m)", force * side_length(findings.study, load) / 2e3),
    ]
    parts = [part for part in parts if getattr(load.tracking, part[0])]
    figure, panels = _figure(3.0, len(parts))
    for axes, (key, title, scale) in zip(panels, parts, strict=True):
        for index, day in enumerate(day for day in findings.days if day.mode == load.tracking.mode):
            axes.plot(HOURS, scale * getattr(day, key), color=line_colour(index), label=f"Sun at {day.declination:g}°")
        axes.set(title=title, xlabel="Solar time (h)", xlim=(0, 24), xticks=range(0, 25, 3))
    panels[0].axhline(force * load.mean_drag, color=MUTED, linewidth=0.8, linestyle="--", label="Design mean")
    panels[0].set_ylim(bottom=0)
    return _legend(figure, panels[0])


def wave_heights(findings: RaftFindings) -> Figure:
    """How often each height is observed."""
    waves = findings.study.wave_climate
    assert waves is not None
    figure, (density, rarity) = _figure(2.7, 2)
    heights = 10 ** (waves.log_mean + waves.log_deviation * np.linspace(-4, 4.3, 300))
    density.plot(heights, climate.height_density(heights, waves.log_mean, waves.log_deviation), color=line_colour(0))
    density.set(title="Probability density (1/m)", xlabel="Wave height (m)", xlim=(0, heights[250]), ylim=(0, None))
    chances = [climate.height_exceedance(height, waves.log_mean, waves.log_deviation) for height in heights]
    years = [climate.return_period(chance, waves.hours_per_observation) for chance in chances]
    rarity.semilogy(heights, years, color=line_colour(0))
    rarity.set(title="Return period (years)", xlabel="Wave height (m)", xlim=(0, None))
    rarity.yaxis.set_major_formatter("{x:g}")
    rarity.yaxis.set_minor_locator(ticker.NullLocator())
    return figure
