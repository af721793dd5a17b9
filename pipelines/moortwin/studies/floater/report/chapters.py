"""The chapters of a floater study's report."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from moortwin.studies.floater.analysis.campaign import MOTION, SITE
from moortwin.studies.floater.analysis.cases import FloaterFindings
from moortwin.studies.floater.analysis.decay import Decay
from moortwin.studies.floater.analysis.irregular import StormRun
from moortwin.studies.floater.analysis.particulars import Particulars
from moortwin.studies.floater.analysis.regular import HullResponse
from moortwin.studies.floater.analysis.static import Pulled
from moortwin.studies.floater.inputs.parts import MOTIONS
from moortwin.studies.floater.inputs.programme import DecayTest, IrregularTest, RegularTest, StaticTest, Weather
from moortwin.studies.floater.inputs.sites import direction
from moortwin.studies.floater.physics.balance import NoResultError, find_balance
from moortwin.studies.floater.physics.floater import FloaterModel, tilt
from moortwin.studies.floater.physics.simulation import Failure
from moortwin.studies.floater.physics.waves import linear_response
from moortwin.studies.floater.report import plots
from moortwin.studies.floater.report.channels import (
    OF_MOTIONS,
    force_channel,
    response_channels,
    stirred,
    storm_channels,
)
from moortwin.studies.outcome import Chapter, Plot, Table

Block = str | Table | Plot
_FIRST_LINE = 1 + len(MOTIONS)
"""Among the channels of a storm, and among those of a response."""


def chapters(findings: FloaterFindings, calm: Particulars) -> list[Chapter]:
    """One on the floater, and one on each test."""
    found = [Chapter("The floater in a calm", list(_calm(findings.floater, calm)))]
    for key, test in {run.case.key: run.case.test for run in findings.runs}.items():
        match test:
            case StaticTest():
                title = f"Static pull towards {test.heading:g}°"
                blocks = _static(findings, key, test)
            case DecayTest():
                title = f"Free decay in {test.motion}"
                blocks = _decay(findings, key, test)
            case RegularTest():
                title = f"Waves '{test.name}': regular, {test.height:.3g} m"
                blocks = _regular(findings, key, test)
            case IrregularTest():
                title = f"Sea '{test.name}': irregular"
                blocks = _irregular(findings, key, test)
        failures = [f"No result for {run.case.name}: {run.result.reason}." for run in findings.of(Failure, key)]
        found.append(Chapter(title, [*failures, *blocks]))
    return found


def _calm(floater: FloaterModel, calm: Particulars) -> Iterator[Block]:
    force = force_channel(floater, "")
    tensions = " to ".join(dict.fromkeys(f"{each(calm.pretension) * force.shown:,.4g}" for each in (np.min, np.max)))
    yield (
        f"It displaces {calm.displaced_volume:,.5g} m³ as drawn. The pretension at the fairleads is {tensions} "
        f"{force.unit}. The tests in the time domain use {floater.study.model.lines} lines."
    )
    yield Plot(partial(plots.hull, floater), "The members as drawn, from the side and from above.")
    matrices = calm.mass, calm.added_mass, calm.mooring_stiffness, calm.stiffness
    rows = []
    for index, ratio in enumerate(calm.linear_damping_ratios):
        diagonal = [float(f"{matrix[index, index]:.3g}") for matrix in matrices]
        rows.append([OF_MOTIONS[index].name, calm.natural_periods[index], ratio and 100 * ratio, *diagonal])
    yield Table(
        ["Motion", "Period (s)", "Linear damping (%)", "Mass", "Added mass", "Mooring stiffness", "All stiffness"],
        rows,
        "The periods are those of the coupled modes, on catenaries. Masses are in kg or kg m², and stiffnesses in N/m "
        "or N m/rad, about the origin. Linear damping is radiation and Rayleigh damping, without drag.",
    )


def _weather(floater: FloaterModel, test: Weather) -> str:
    def towards(heading: float | None) -> str:
        return f"towards {test.heading if heading is None else heading:g}°"

    state = "generating" if floater.is_generating(test) else "parked"
    parts = [f"a current of {test.current:.3g} m/s {towards(test.current_heading)}"] * bool(test.current)
    parts += [f"a wind of {test.wind:.3g} m/s {towards(test.wind_heading)}, with the turbine {state}"] * bool(test.wind)
    return f"There is {' and '.join(parts) or 'no wind or current'}."


def _static(findings: FloaterFindings, key: str, test: StaticTest) -> Iterator[Block]:
    if runs := findings.of(Pulled, key):
        floater = findings.floater
        force = force_channel(findings.floater, "Pull")
        poses = np.array([run.result.pose for run in runs])
        offsets = ((poses - floater.rest)[:, :3] @ direction(Weather(heading=test.heading))).round(6)
        yield Plot(partial(plots.static, runs, offsets), "On catenaries, with the hull free in all six motions.")
        rows = [
            [run.case.value * force.shown, offset, round(angle, 3), run.result.tension.max() * force.shown]
            for run, offset, angle in zip(runs, offsets, np.degrees(tilt(poses)), strict=True)
        ]
        yield Table([force.label, "Offset (m)", "Tilt (°)", f"Highest tension ({force.unit})"], rows)


def _decay(findings: FloaterFindings, key: str, test: DecayTest) -> Iterator[Block]:
    channel = OF_MOTIONS[MOTIONS.index(test.motion)]
    if runs := findings.of(Decay, key):
        caption = f"Let go {test.offset:.3g} {channel.unit} from equilibrium. {_weather(findings.floater, test)}"
        yield Plot(partial(plots.decay, runs, channel), caption.replace(" °", "°"))
        rows = []
        for run in runs:
            name = f"Without {run.case.without}" if run.case.without else "As modelled"
            decay = run.result
            first = [decay.peaks[1] * channel.shown, 100 * decay.damping_ratios[0]] if decay.period else [None, None]
            rows.append([name, decay.period, *first, decay.damping_ratio and 100 * decay.damping_ratio])
        of_first = [f"First peak ({channel.unit})", "First cycle's damping (%)"]
        headings = ["Run", "Period (s)", *of_first, "Mean damping (%)"]
        has_gaps = not all(run.result.period for run in runs)
        yield Table(headings, rows, "A dash: it is so damped that no clear peak follows the release." * has_gaps)


def _regular(findings: FloaterFindings, key: str, test: RegularTest) -> Iterator[Block]:
    floater = findings.floater
    runs = findings.of(HullResponse, key)
    linear = None
    if not runs:
        return
    sizes = np.abs([run.result.harmonics for run in runs]).max(axis=0)
    channels = response_channels(floater)
    shown = [*stirred(floater, sizes[: len(MOTIONS)]), len(MOTIONS), _FIRST_LINE + int(sizes[_FIRST_LINE:].argmax())]
    with suppress(NoResultError):
        periods = np.geomspace(min(test.periods), max(test.periods), 300)
        linear = periods, linear_response(find_balance(floater, test), periods, test.heading)
    yield (
        f"The waves go towards {test.heading:g}°. {_weather(floater, test)} Amplitudes are first harmonics, for each "
        "metre of wave amplitude. The heave force is the waves' on the hull held still, and the drag."
    )
    caption = "The motions that respond, and the line that varies most."
    yield Plot(partial(plots.responses, runs, shown, linear), caption)
    rows = [
        [run.case.value, *(abs(run.result.harmonics[index]) * channels[index].shown for index in shown)]
        for run in runs
        if not run.case.without
    ]
    yield Table(["Period (s)", *(f"{channels[index].name} ({channels[index].unit}/m)" for index in shown)], rows)


def _irregular(findings: FloaterFindings, key: str, sea: IrregularTest) -> Iterator[Block]:
    floater = findings.floater
    hardest = findings.hardest(key)
    if not hardest:
        return
    storm = hardest.result
    channels = storm_channels(floater)
    runs = findings.of(StormRun, key)
    alike = [run for run in runs if run.case.value == hardest.case.value]
    folder = hardest.case.campaign
    motions = [1 + motion for motion in stirred(floater, storm.deviation[1:_FIRST_LINE])]
    shown = [0, *motions, _FIRST_LINE + int(storm.greatest[_FIRST_LINE:].argmax())]
    force = force_channel(floater, "")
    yield (
        f"Synthetic waves of {sea.significant_height:.3g} m significant height and {sea.peak_period:.3g} s peak "
        f"period go towards {sea.heading:g}° for {sea.duration:,.5g} s. {_weather(floater, sea)} The extremes differ "
        f"from seed to seed. For wear and fatigue, run: moortwin replay {folder}/{SITE} "
        f"{folder}/{MOTION} --out replay"
    )
    headings = ["Run", "Offset (m)", "Tilt (°)", "Hub acceleration (m/s²)", f"Fairlead tension ({force.unit})"]
    rows = []
    for run in runs:
        most = run.result.extremes
        rows.append([run.case.name, most.offset, most.tilt, most.hub_acceleration, most.tension * force.shown])
    which = f" What follows is of {hardest.case.name}, which loads a line most." if len(sea.seeds) > 1 else ""
    yield Table(headings, rows, f"The highest values.{which}")
    yield Plot(partial(plots.series, hardest, shown), "The whole run, and the waves around its highest tension.")
    yield Plot(partial(plots.spectra, alike, shown), "Spectra, after the lead-in.")
    others = [run for run in alike if run.case.without]
    columns = [storm.mean, storm.least, storm.greatest, storm.deviation, *(run.result.deviation for run in others)]
    compared = [f"without {run.case.without}" for run in others]
    rows = []
    for index in (0, *motions, *range(_FIRST_LINE, len(channels))):
        values = [column[index] * channels[index].shown for column in columns]
        # A value that is nothing beside its channel's standard deviation is shown as zero.
        negligible = 1e-3 * (storm.deviation[index] * channels[index].shown)
        rows.append([channels[index].label, *(value if abs(value) > negligible else 0.0 for value in values)])
    yield Table(["", "Mean", "Least", "Greatest", "Standard deviation", *compared], rows)
