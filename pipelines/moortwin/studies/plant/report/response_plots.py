"""Plots of the response to regular waves, and of the coefficients behind it."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from moortwin._util.arrays import Floats
from moortwin.report.style import INK, MUTED, WIDTH, line_colour
from moortwin.studies.plant.analysis.regular import RegularResult
from moortwin.studies.plant.inputs.coefficients import MODES, Coefficients
from moortwin.studies.plant.physics.linear import response
from moortwin.studies.plant.physics.memory import transform
from moortwin.studies.plant.physics.model import PlantModel

PER_METRE = np.array([1, 1, 1, *np.degrees([1, 1, 1])])
"""Turns a body's six motions into m and degrees."""


def amplitude_plot(model: PlantModel, headings: Sequence[float], body: int, periods: tuple[float, float]) -> Figure:
    """A body's motions per metre of wave amplitude on linear springs, between two periods in s."""
    figure, panels = _mode_panels()
    for index, heading in enumerate(headings):
        period, amplitudes = _linear_curves(model, heading, body, periods)
        for axes, values in zip(panels, amplitudes.T, strict=True):
            axes.plot(period, values, color=line_colour(index), label=f"{heading:g}°")
    return _finished(figure)


def regular_plot(model: PlantModel, tests: Sequence[RegularResult], body: int) -> Figure:
    """The tests at one heading, beside the response on linear springs."""
    (figure, panels) = _mode_panels()
    periods = [test.wave.period for test in tests]
    period, amplitudes = _linear_curves(model, tests[0].wave.heading, body, (0.9 * min(periods), 1.1 * max(periods)))
    for axes, values in zip(panels, amplitudes.T, strict=True):
        axes.plot(period, values, color=MUTED, linewidth=1.0, label="Linear springs, no drag")
    for index, height in enumerate(sorted({test.wave.height for test in tests})):
        own = [test for test in tests if test.wave.height == height]
        amplitudes = np.array([test.amplitude[6 * body : 6 * body + 6] for test in own]) * PER_METRE / (height / 2)
        period = np.array([test.wave.period for test in own])
        marker = "os^Dv<>p"[index]
        for axes, values in zip(panels, amplitudes.T, strict=True):
            axes.plot(period, values, marker, color=line_colour(index), markersize=4, label=f"Waves of {height:g} m")
    return _finished(figure)


def retardation_plot(model: PlantModel, names: Sequence[str]) -> Figure:
    """The first body's memory of its own motion, and of the same motion of the second."""
    figure = Figure(figsize=(WIDTH, 4.4), layout="constrained")
    time = model.step * np.arange(len(model.retardation))
    shown = time <= 30 * 2 * np.pi / model.table.frequency[-1]
    for mode, axes in enumerate(figure.subplots(2, 3, sharex=True).flat):
        for other, name in enumerate(names[:2]):
            values = model.retardation[shown, mode, 6 * other + mode]
            axes.plot(time[shown], values, color=line_colour(other), linewidth=1.0, label=f"Motion of {name}")
        axes.set(title=f"{MODES[mode].capitalize()}, {'N/m' if mode < 3 else 'N m/rad'}", xlabel="Time, s" * (mode > 2))
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


def coefficient_plot(model: PlantModel, table: Coefficients) -> Figure:
    """The first body's added mass and damping, as given and as its retardation functions return them."""
    figure = Figure(figsize=(WIDTH, 4.6), layout="constrained")
    fine = model.table.frequency[model.table.frequency < np.pi / model.step]
    remembered = transform(model.retardation[:, :6, :6], model.step, fine)
    rebuilt = model.infinite_added_mass[:6, :6] + remembered.imag / fine[:, None, None], remembered.real
    grid = figure.subplots(2, 3, sharex=True)
    for row, (given, found) in enumerate(zip((table.added_mass, table.damping), rebuilt, strict=True)):
        for axes, mode in zip(grid[row], (0, 2, 4), strict=True):
            axes.plot(fine, found[:, mode, mode], color=line_colour(0), linewidth=1.0, label="From the memory")
            axes.plot(table.frequency, given[:, mode, mode], ".", color=INK, markersize=2.5, label="As given")
            unit = ("kg", "kg m²", "N s/m", "N m s")[2 * row + (mode > 2)]
            axes.set_title(f"{MODES[mode].capitalize()} {('added mass', 'damping')[row]}, {unit}")
            axes.set_xlabel("Frequency, rad/s" * row)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


def _linear_curves(model: PlantModel, heading: float, body: int, periods: tuple[float, float]) -> tuple[Floats, Floats]:
    ends = np.clip(2 * np.pi / np.array(periods), *model.table.frequency[[0, -1]])
    frequency = np.geomspace(ends[0], ends[1], 400)
    motion = response(model, frequency, np.radians(heading))[:, 6 * body : 6 * body + 6]
    return 2 * np.pi / frequency, np.abs(motion) * PER_METRE


def _mode_panels() -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(WIDTH, 4.6), layout="constrained")
    for mode, axes in enumerate(figure.subplots(2, 3, sharex=True).flat):
        axes.set_title(f"{MODES[mode].capitalize()}, {'m/m' if mode < 3 else 'degrees/m'}")
        axes.set_xlabel("Wave period, s" * (mode > 2))
    return figure, figure.axes


def _finished(figure: Figure) -> Figure:
    """A mode that symmetry leaves at rest is not magnified until its rounding shows."""
    for group in (figure.axes[:3], figure.axes[3:]):
        least = max(1e-9, 0.02 * max(axes.dataLim.y1 for axes in group))
        for axes in group:
            axes.set_ylim(0, 1.08 * max(axes.dataLim.y1, least))
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=5)
    return figure
