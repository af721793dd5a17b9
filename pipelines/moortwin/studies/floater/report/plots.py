"""The plots of a floater study."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.linalg import null_space
from scipy.spatial import ConvexHull

from moortwin._util.arrays import Floats
from moortwin.report.style import INK, MUTED, line_colour, new_figure, plain_numbers
from moortwin.sea.synthesis import Complexes
from moortwin.studies.floater.analysis.cases import Run
from moortwin.studies.floater.analysis.decay import Decay
from moortwin.studies.floater.analysis.irregular import StormRun
from moortwin.studies.floater.analysis.regular import HullResponse
from moortwin.studies.floater.analysis.static import Pulled
from moortwin.studies.floater.physics.buoyancy import end_discs
from moortwin.studies.floater.physics.floater import FloaterModel
from moortwin.studies.floater.report.channels import (
    OF_MOTIONS,
    Channel,
    force_channel,
    response_channels,
    storm_channels,
    tension_channels,
)

_KIND_COLOURS = {"column": 0, "plate": 1, "slender": 2}
_DASHES = ("-", "--", ":", "-.")


def _panels(rows: int, columns: int, row_height: float, **options: Any) -> tuple[Figure, Any]:
    """A figure, and its plots [row, column]. Each is about so many inches high."""
    gap = 0.4 if "sharex" in options else 0.8
    figure, panels = new_figure(1.1 + rows * row_height + (rows - 1) * gap, rows, columns, **options)
    figure.subplots_adjust(hspace=gap / row_height, wspace=0.06 if "sharey" in options else 0.1 * columns)
    return figure, np.reshape(np.array(panels), (rows, columns))


def _legend(figure: Figure, axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    if len(labels) > 1:
        by_label = dict(zip(labels, handles, strict=True))
        columns = max(120 * len(by_label) // sum(len(label) + 8 for label in by_label), 1)
        figure.legend(by_label.values(), by_label, loc="upper center", ncols=columns, borderaxespad=0)


def _by_variant(runs: Sequence[Run[Any]]) -> Iterator[tuple[list[Run[Any]], dict[str, Any]]]:
    """The runs with each term left out, and their style. The whole model is drawn on top."""
    terms = [None, *dict.fromkeys(run.case.without for run in runs if run.case.without)]
    for index, term in enumerate(terms):
        if group := [run for run in runs if run.case.without == term]:
            label = f"Without {term}" if term else "As modelled"
            yield group, {"color": line_colour(index), "label": label, "zorder": 9 - index}


def hull(floater: FloaterModel) -> Figure:
    """The members from the side and from above, as drawn."""
    figure, ((side, plan),) = _panels(1, 2, 2.9)
    angles = np.linspace(0, 2 * np.pi, 48)
    fairleads = np.array([line.fairlead for line in floater.lines])
    mass = floater.rigid_mass
    centre = np.array([mass[1, 5], mass[2, 3], mass[0, 4]]) / mass[0, 0]
    for axes, seen in ((side, [0, 2]), (plan, [0, 1])):
        for member, centres, radii in zip(floater.members, *end_discs(floater.members), strict=True):
            ring = np.column_stack([np.cos(angles), np.sin(angles)]) @ null_space(member["axis"][None]).T
            points = (centres[:, None] + radii[:, None, None] * ring).reshape(-1, 3)[:, seen]
            kind = floater.study.hull.members[member["source"]].kind
            outline = points[ConvexHull(points, qhull_options="QJ").vertices]
            axes.fill(*outline.T, color=line_colour(_KIND_COLOURS[kind]), alpha=0.4, label=kind.capitalize())
        axes.plot(*fairleads[:, seen].T, "v", color=INK, label="Fairlead")
        axes.plot(*centre[seen], "X", color=line_colour(3), markersize=8, label="Centre of gravity")
        axes.set(xlabel="x (m)", ylabel=f"{'xyz'[seen[1]]} (m)")
        axes.set_aspect("equal", "datalim")
    side.axhline(0, color=MUTED, linewidth=0.9)
    _legend(figure, side)
    return figure


def static(runs: Sequence[Run[Pulled]], offsets: Floats) -> Figure:
    """Offset and tensions against the pull."""
    figure, ((moved, pulled),) = _panels(1, 2, 2.0)
    floater = runs[0].case.floater
    force = force_channel(floater, "Pull")
    forces = [run.case.value * force.shown for run in runs]
    moved.plot(forces, offsets, "o-", color=INK, markersize=4)
    for index, line in enumerate(tension_channels(floater)):
        tensions = [run.result.tension[index] * line.shown for run in runs]
        pulled.plot(forces, tensions, _DASHES[index % 4], marker=".", color=line_colour(index), label=line.name)
    moved.set(xlabel=force.label, title="Offset along the pull (m)")
    pulled.set(xlabel=force.label, title=f"Fairlead tension ({force.unit})")
    _legend(figure, pulled)
    return figure


def decay(runs: Sequence[Run[Decay]], channel: Channel) -> Figure:
    """The record with its peaks, and each cycle's damping."""
    figure, ((record, damping),) = _panels(1, 2, 1.6, width_ratios=[2, 1])
    for (run,), style in _by_variant(runs):
        found = run.result
        peaks = run.result.peaks * channel.shown
        record.plot(found.time, found.motion * channel.shown, **style)
        record.plot(found.peak_times, peaks, ".", color=style["color"])
        damping.plot(np.abs(peaks[1:] + peaks[:-1]) / 2, 100 * found.damping_ratios, "o-", markersize=4, **style)
    record.set(xlabel="Time (s)", title=channel.label)
    damping.update_datalim([(0, 0)])
    damping.set(xlabel=f"Amplitude ({channel.unit})", title="Damping (% of critical)")
    _legend(figure, record)
    return figure


def responses(
    runs: Sequence[Run[HullResponse]], shown: Sequence[int], linear: tuple[Floats, Complexes] | None
) -> Figure:
    """Amplitude and phase against period. `linear` has periods, and linear theory's motions at them."""
    figure, panels = _panels(len(shown), 2, 1.2, sharex=True, width_ratios=[3, 2])
    channels = response_channels(runs[0].case.floater)
    for index, (amplitude, phase) in zip(shown, panels, strict=True):
        channel = channels[index]
        for group, style in _by_variant(runs):
            periods, values = [run.case.value for run in group], [run.result.harmonics[index] for run in group]
            amplitude.plot(periods, np.abs(values) * channel.shown, "o-", markersize=3.5, **style)
            phase.plot(periods, np.angle(values, deg=True), "o", markersize=3.5, **style)
        amplitude.set(title=f"{channel.name} ({channel.unit} per m)", ylim=(0, 1.25 * amplitude.dataLim.y1 or 1))
        phase.set(title="Lead over the crest (°)", ylim=(-200, 200), yticks=[-180, 0, 180])
        if linear and index < len(OF_MOTIONS):
            theory = np.abs(linear[1][:, index]) * channel.shown
            amplitude.plot(linear[0], theory, ":", color=MUTED, label="Linear, with no drag")
    for axes in panels[-1]:
        axes.set_xlabel("Wave period (s)")
    _legend(figure, panels[0, 0])
    return figure


def series(run: Run[StormRun], shown: Sequence[int]) -> Figure:
    """The whole run as a band, and the waves around its highest tension."""
    figure, panels = _panels(len(shown), 2, 0.95, sharex="col", sharey="row", width_ratios=[3, 2])
    channels = storm_channels(run.case.floater)
    (least, greatest) = run.result.envelope
    excerpt = run.result.excerpt
    for index, (whole, close) in zip(shown, panels, strict=True):
        channel = channels[index]
        band = least[1 + index] * channel.shown, greatest[1 + index] * channel.shown
        whole.fill_between(least[0], *band, color=line_colour(0), linewidth=0.5)
        whole.axvspan(excerpt[0, 0], excerpt[0, -1], color=line_colour(1), alpha=0.25, linewidth=0, zorder=0)
        close.plot(excerpt[0], excerpt[1 + index] * channel.shown, color=line_colour(0))
        whole.set_title(channel.label)
    for axes in panels[-1]:
        axes.set(xlabel="Time (s)", xmargin=0)
    return figure


def spectra(runs: Sequence[Run[StormRun]], shown: Sequence[int]) -> Figure:
    """On a logarithmic scale, which shows the slow modes beside the waves."""
    figure, panels = _panels(math.ceil(len(shown) / 3), 3, 1.4)
    channels = storm_channels(runs[0].case.floater)
    for index, axes in zip(shown, panels.flat, strict=False):
        channel = channels[index]
        for (run,), style in _by_variant(runs):
            density = np.maximum(run.result.spectra[index, 1:] * channel.shown**2, 1e-30)
            axes.semilogy(run.result.frequency[1:], density, linewidth=1, **style)
        top = 2 * axes.dataLim.y1
        axes.set(title=f"{channel.name} ({channel.unit}²/Hz)", xlabel="Frequency (Hz)", ylim=(1e-5 * top, top), xlim=0)
        axes.minorticks_off()
        axes.yaxis.set_major_formatter(plain_numbers())
    for axes in panels.flat[len(shown) :]:
        axes.remove()
    _legend(figure, panels[0, 0])
    return figure
