"""Plots of the storms."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from moortwin._util.arrays import Floats
from moortwin.report.style import INK, WIDTH, line_colour
from moortwin.sea.statistics import estimate_spectrum
from moortwin.sea.wind import davenport
from moortwin.studies.plant.analysis.findings import PlantFindings, by_condition, peaks_by_seed
from moortwin.studies.plant.inputs import PlantStudy
from moortwin.studies.plant.inputs.loads import IrregularSea
from moortwin.studies.plant.physics.loads import StormLoads, peak_frequency, spectrum
from moortwin.studies.plant.physics.stepping import PlantRecord
from moortwin.studies.plant.report.verdict import limits

_LIMIT: dict[str, Any] = {"color": line_colour(3), "linewidth": 1.0, "linestyle": "--"}
_MOST_CONDITIONS = 30


def sweep_plot(findings: PlantFindings) -> Figure:
    """Each storm's peaks beside the limits. Of a long sweep, the conditions that come nearest to any limit."""
    bounds, groups = limits(findings.study), by_condition(findings.finished)

    def use(name: str) -> float:
        return max(max(peaks_by_seed(groups[name], key)) * bound[3] / bound[1] for key, bound in bounds.items())

    nearest = sorted(groups, key=use)[-_MOST_CONDITIONS:]
    names = [name for name in groups if name in nearest]
    figure = Figure(figsize=(WIDTH, 1.0 + 0.3 * len(names)), layout="constrained")
    panels = figure.subplots(1, 3, sharey=True)
    for axes, (quantity, (name, limit, unit, factor)) in zip(panels, bounds.items(), strict=True):
        for row, condition in enumerate(names):
            values = factor * np.array(peaks_by_seed(groups[condition], quantity))
            colours = [line_colour(3 if value > limit else 0) for value in values]
            axes.scatter(values, np.full(len(values), row), s=24, c=colours, alpha=0.75, linewidths=0)
        axes.axvline(limit, **_LIMIT)
        axes.set(xlabel=f"{name}, {unit}", xlim=(0, 1.08 * axes.dataLim.x1))
    panels[0].set(yticks=range(len(names)), yticklabels=names, ylim=(len(names) - 0.5, -0.5))
    return figure


def series_plot(
    study: PlantStudy, sea: IrregularSea, loads: StormLoads, record: PlantRecord, device: int, body: int
) -> Figure:
    """The whole storm, and twenty waves around the device's largest deflection."""
    time = study.solver.step * np.arange(len(record.motion))
    own = record.motion[:, 6 * body : 6 * body + 6]
    turn = 3 + int(np.abs(own[:, 3:]).max(axis=0).argmax())
    rows: list[tuple[str, Floats, float | None]] = [
        ("Waves, m", loads.elevation[:, body], None),
        *([("Wind, MN", loads.wind_force[:, body] / 1e6, None)] if study.wind else []),
        ("Fender, m", record.deflection[:, device], study.fenders.allowable_deflection),
        ("Heave, m", own[:, 2], study.limits.heave),
        (f"{('Roll', 'Pitch', 'Yaw')[turn - 3]}, degrees", np.degrees(own[:, turn]), study.limits.rotation),
    ]
    near = np.abs(time - time[np.abs(record.deflection[:, device]).argmax()]) <= 10 * sea.period
    figure = Figure(figsize=(WIDTH, 0.5 + 1.25 * len(rows)), layout="constrained")
    grid = figure.subplots(len(rows), 2, sharex="col", sharey="row", width_ratios=(3, 2))
    for (whole, close), (label, values, limit) in zip(grid, rows, strict=True):
        whole.plot(time, values, color=line_colour(0), linewidth=0.4, rasterized=True)
        whole.axvspan(*time[near][[0, -1]], color=line_colour(1), alpha=0.25, linewidth=0)
        close.plot(time[near], values[near], color=line_colour(0), linewidth=1.0)
        whole.set_ylabel(label)
        for axes in (whole, close):
            axes.margins(x=0)
            for level in (-limit, limit) if limit else ():
                axes.axhline(level, **_LIMIT)
    for axes in grid[-1]:
        axes.set_xlabel("Time, s")
    figure.align_ylabels()
    return figure


def loop_plot(study: PlantStudy, record: PlantRecord, device: int) -> Figure:
    """A device's reaction against its deflection."""
    figure = Figure(figsize=(WIDTH, 3.4), layout="constrained")
    axes = figure.subplots()
    fenders = study.fenders
    path = record.deflection[:, device], record.reaction[:, device] / 1e6
    axes.plot(*path, color=line_colour(0), linewidth=0.6, rasterized=True)
    for sign in (-1, 1):
        axes.axvline(sign * fenders.allowable_deflection, label="Allowable" if sign > 0 else None, **_LIMIT)
        axes.axvline(sign * fenders.failure_deflection, color=INK, linewidth=1.0, label="Failure" if sign > 0 else None)
    axes.set(xlabel="Deflection, m", ylabel="Reaction, MN")
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def spectra_plot(
    study: PlantStudy, sea: IrregularSea, loads: StormLoads, record: PlantRecord, device: int, body: int
) -> Figure:
    """The spectra of the waves, the wind and the device's deflection, from their records."""
    figure = Figure(figsize=(WIDTH, 3.0), layout="constrained")
    panels = figure.subplots(1, 3 if study.wind else 2)
    step = study.solver.step
    highest = 3 * peak_frequency(sea)
    frequency = _estimate(panels[0], "Waves, m²/Hz", loads.elevation[loads.start :, body], step, highest)
    panels[0].plot(frequency, spectrum(sea, frequency), color=INK, linewidth=1.0, linestyle="--", label="Target")
    _estimate(panels[-1], "Fender deflection, m²/Hz", record.deflection[loads.start :, device], step, highest)
    if wind := study.wind:
        frequency = _estimate(panels[1], "Wind, (m/s)²/Hz", loads.wind_speed[loads.start :], step, wind.cutoff_hz)[1:]
        target = davenport(frequency, wind.speed, wind.surface_drag)
        panels[1].plot(frequency, target, color=INK, linewidth=1.0, linestyle="--")
        if len(frequency) > 1:
            panels[1].set(xscale="log", yscale="log")
            panels[1].set(xlim=frequency[[0, -1]], ylim=(target.min() / 10, 5 * target.max()))
            for axis in (panels[1].xaxis, panels[1].yaxis):
                axis.set_major_formatter("{x:g}")
                axis.set_minor_formatter("")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


def _estimate(axes: Axes, title: str, values: Floats, step: float, highest: float) -> Floats:
    frequency, density = estimate_spectrum(values, step, parts=12)
    shown = frequency <= highest
    axes.plot(frequency[shown], density[shown], color=line_colour(0), linewidth=1.0, label="From the record")
    axes.set(title=title, xlabel="Frequency, Hz")
    return frequency[shown]
