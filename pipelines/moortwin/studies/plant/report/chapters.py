"""The chapters of a plant study's report."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from moortwin.studies.outcome import Chapter, Plot, Table
from moortwin.studies.plant.analysis.findings import PlantFindings, Quantity, by_condition, extreme, peaks_by_seed
from moortwin.studies.plant.analysis.storms import Statistics, StormResult, storm_record, storms_of
from moortwin.studies.plant.physics.linear import natural_periods
from moortwin.studies.plant.physics.model import device_names
from moortwin.studies.plant.report import response_plots, storm_plots
from moortwin.studies.plant.report.response_plots import PER_METRE

Blocks = Iterator[str | Table | Plot]
_MOST_HEADINGS = 6
_STORM_COLUMNS: dict[Quantity, float] = {"deflection": 1, "reaction": 1e-6, "heave": 1, "rotation": 180 / np.pi}
_LEFT_OUT = (
    "Waves and motions are linear. There are no drift forces, current, tide or tsunami, and the dolphins are rigid. "
    "Walls reflect the sea, but not the waves that the bodies make, and they shelter nothing."
)


def chapters(findings: PlantFindings) -> list[Chapter]:
    """Those that have something to show. Plots of one body are of that with the largest fender deflection."""
    worst = extreme(findings.storms, "deflection")
    device = device_names(findings.study).index(worst.where) if worst else 0
    body = int(np.flatnonzero(findings.model.mooring.lines[device])[0]) // 6
    parts: dict[str, Iterable[str | Table | Plot]] = {
        "Storms": _storms(findings),
        "The storm with the largest deflection": _worst_storm(findings, worst.storm, device, body) if worst else [],
        "Response amplitudes": _amplitudes(findings, body),
        "Fitted drag": _drag(findings),
        "Coefficients and memory": _coefficients(findings),
        "What the model leaves out": [_LEFT_OUT],
    }
    return [Chapter(title, blocks) for title, part in parts.items() if (blocks := list(part))]


def _storms(findings: PlantFindings) -> Blocks:
    if not findings.storms:
        return
    if findings.finished:
        caption = "The peaks of each storm, one dot a seed. The dashed lines are the limits."
        yield Plot(partial(storm_plots.sweep_plot, findings), caption)
    rows = []
    for name, group in by_condition(findings.storms).items():
        stopped, failed = sum(s.stopped_at is not None for s in group), sum(s.failed_at is not None for s in group)
        largest = [
            None if stopped else factor * max(peaks_by_seed(group, quantity))
            for quantity, factor in _STORM_COLUMNS.items()
        ]
        remarks = [f"fender fails in {failed}"] * bool(failed) + [f"{stopped} did not converge"] * bool(stopped)
        rows.append([name, *largest, "; ".join(remarks)])
    headings = ["Sea and headings", "Fender, m", "Reaction, MN", "Heave, m", "Rotation, degrees", "Remarks"]
    caption = "The largest absolute values over all seeds and bodies. A reaction is a whole device's."
    yield Table(headings, rows, caption)


def _worst_storm(findings: PlantFindings, result: StormResult, device: int, body: int) -> Blocks:
    study = findings.study
    storm = storms_of(study)[findings.storms.index(result)]
    loads, record = storm_record(study, findings.model, storm)
    name = study.bodies[body].id
    yield f"This is {result.name}. The plots are of {device_names(study)[device]}, and of the body {name}."
    yield Plot(
        partial(storm_plots.series_plot, study, storm.sea, loads, record, device, body),
        "The whole record, and the shaded part enlarged. The waves are those at the body's place, were it not there.",
    )
    yield Plot(partial(storm_plots.loop_plot, study, record, device), "The fender's loops. Their area is energy lost.")
    caption = "The waves' target is without reflections, and the wind's is before it is scaled to a gust factor."
    yield Plot(partial(storm_plots.spectra_plot, study, storm.sea, loads, record, device, body), caption)
    rows = [_statistics_row(f"waves at {name}, m", result.elevation[name], 1.0)]
    for mode, (label, statistics) in enumerate(result.motion.items()):
        rows.append(_statistics_row(f"{label}, {'m' if mode % 6 < 3 else 'degrees'}", statistics, PER_METRE[mode % 6]))
    rows += [_statistics_row(f"{label}, m", statistics, 1.0) for label, statistics in result.deflection.items()]
    headings = ["Signal", "Peak", "Mean", "Standard deviation", "Largest range", "Highest 1/10", "Highest 1/3"]
    caption = "The peak is absolute. Ranges run from trough to crest, between up-crossings of the mean."
    yield Table(headings, rows, caption)


def _statistics_row(label: str, found: Statistics, factor: float) -> list[str | float]:
    ranges = found.cycles.maximum, found.cycles.highest_tenth, found.cycles.highest_third
    values = found.peak, found.mean, found.standard_deviation, *ranges
    return [label, *(factor * value if abs(value) > max(1e-3 * found.peak, 1e-9) else 0.0 for value in values)]


def _amplitudes(findings: PlantFindings, body: int) -> Blocks:
    study, model = findings.study, findings.model
    periods = 0.45 * min(study.wave_periods()), 2.5 * max(study.wave_periods())
    name = study.bodies[body].id
    asked = study.sweep.wave_headings if study.seas else [peak.heading for peak in study.measured_peaks or ()]
    if headings := list(dict.fromkeys(asked)):
        headings = headings[:: -(-len(headings) // _MOST_HEADINGS)]
        caption = f"The motions of {name} per metre of wave amplitude, by heading, on linear springs and without drag."
        yield Plot(partial(response_plots.amplitude_plot, model, headings, body, periods), caption)
    rows = [[each.id, *row] for each, row in zip(study.bodies, natural_periods(model).reshape(-1, 6), strict=True)]
    caption = "Natural periods in s, of each mode with the others held and the fenders before their plateau."
    yield Table(["Body", "Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw"], rows, caption)
    for heading in dict.fromkeys(test.wave.heading for test in findings.tests):
        tests = [test for test in findings.tests if test.wave.heading == heading]
        caption = f"The motions of {name} on its fenders in regular waves at {heading:g}°, as first harmonics."
        yield Plot(partial(response_plots.regular_plot, model, tests, body), caption)


def _drag(findings: PlantFindings) -> Blocks:
    if findings.fits:
        rows = [[fit.mode, fit.measured, fit.without_drag, fit.fitted, fit.drag] for fit in findings.fits]
        caption = "Responses on linear springs, in m/m or degrees/m. The storms and regular tests use this drag."
        yield Table(["Mode", "Measured", "Without drag", "With it", "Drag, N s²/m² or N m s²"], rows, caption)


def _coefficients(findings: PlantFindings) -> Blocks:
    study, model, table = findings.study, findings.model, findings.source.table
    tested = "negative damping and for resonances that their frequencies miss"
    tested += ", and their damping was compared with their forces" * table.all_round
    yield (
        f"{findings.source.origin} They have {len(table.frequency)} frequencies from {table.frequency[0]:.3g} to "
        f"{table.frequency[-1]:.3g} rad/s, and {len(table.heading)} headings. They were searched for {tested}. "
        + ("That found the following." if findings.flaws else "That found nothing.")
    )
    if findings.flaws:
        headings = ["Flaw", "Worst in", "From, rad/s", "To, rad/s", "Size, % of inertia", "Excited by these waves"]
        yield Table(headings, [[f.kind, f.mode, f.lowest, f.highest, 100 * f.size, f.excited] for f in findings.flaws])
    names = [body.id for body in study.bodies]
    yield Plot(
        partial(response_plots.retardation_plot, model, names),
        f"Retardation functions: the load on {names[0]} after a sudden move in the same mode. "
        f"The runs remember {model.memory:,g} s.",
    )
    caption = f"The coefficients of {names[0]}. Where the line leaves the dots, the time stepping does not follow them."
    yield Plot(partial(response_plots.coefficient_plot, model, table), caption)
