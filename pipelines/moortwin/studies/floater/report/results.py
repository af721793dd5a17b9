"""A floater study's numbers, as results.json has them. A key's last word is its unit, where it is not plain SI."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.studies.floater.analysis.cases import FloaterFindings, Run
from moortwin.studies.floater.analysis.decay import Decay
from moortwin.studies.floater.analysis.extremes import Extremes
from moortwin.studies.floater.analysis.irregular import StormRun
from moortwin.studies.floater.analysis.particulars import Particulars
from moortwin.studies.floater.analysis.regular import HullResponse
from moortwin.studies.floater.analysis.static import Pulled
from moortwin.studies.floater.inputs.parts import MOTIONS
from moortwin.studies.floater.inputs.programme import DecayTest, IrregularTest, RegularTest, StaticTest
from moortwin.studies.floater.physics.simulation import Failure
from moortwin.studies.floater.report.channels import (
    OF_MOTIONS,
    Channel,
    response_channels,
    storm_channels,
    tension_channels,
)

_KINDS = {"static": StaticTest, "decay": DecayTest, "regular": RegularTest, "irregular": IrregularTest}
_VALUES = {"static": "force_n", "regular": "period_s", "irregular": "seed"}


def results(findings: FloaterFindings, calm: Particulars) -> dict[str, Any]:
    """The floater at rest, and a list of runs for each kind of test."""
    runs = {
        kind: [_entry(kind, run) for run in findings.runs if isinstance(run.case.test, test)]
        for kind, test in _KINDS.items()
    }
    return {"synthetic": True, "at_rest": vars(calm) | {"pose": _named(OF_MOTIONS, calm.pose)}, **runs}


def _entry(kind: str, run: Run[Any]) -> dict[str, Any]:
    case, result, floater = run.case, run.result, run.case.floater
    entry: dict[str, Any] = {"test": case.key, "name": case.name, "without": case.without, "failure": None}
    entry |= {_VALUES[kind]: case.value} if kind in _VALUES else {}
    match result:
        case Failure():
            return entry | {"failure": result.reason}
        case Pulled():
            return entry | _named(OF_MOTIONS, result.pose) | _named(tension_channels(floater), result.tension)
        case Decay():
            assert isinstance(case.test, DecayTest)
            channel = OF_MOTIONS[MOTIONS.index(case.test.motion)]
            means = {"motion": case.test.motion, "period_s": result.period, "damping_ratio": result.damping_ratio}
            peaks = {"time_s": result.peak_times, channel.key: result.peaks * channel.filed}
            return entry | means | {"peaks": peaks, "damping_ratios": result.damping_ratios}
        case HullResponse():
            channels = response_channels(floater)
            harmonics = result.harmonics
            return entry | {
                "amplitude_per_m": _named(channels, np.abs(harmonics)),
                "lead_deg": dict(zip((each.key for each in channels), np.angle(harmonics, deg=True), strict=True)),
                "mean": _named(OF_MOTIONS, result.mean_pose),
                "extremes": _extremes(result.extremes),
            }
    return entry | _storm(run)


def _storm(run: Run[StormRun]) -> dict[str, Any]:
    storm = run.result
    channels = storm_channels(run.case.floater)
    statistics = ("mean", "deviation", "least", "greatest", "significant_range")
    spectra = {each.key: density * each.filed**2 for each, density in zip(channels, storm.spectra, strict=True)}
    return {
        "campaign": run.case.campaign,
        "step_s": storm.step_s,
        "extremes": _extremes(storm.extremes),
        **{name: _named(channels, getattr(storm, name)) for name in statistics},
        "spectra_per_hz": {"frequency_hz": storm.frequency, **spectra},
    }


def _extremes(extremes: Extremes) -> dict[str, Any]:
    return {f"{key}_deg" if key in ("tilt", "yaw_swing") else key: value for key, value in vars(extremes).items()}


def _named(channels: Sequence[Channel], values: Floats) -> dict[str, Any]:
    return {channel.key: value * channel.filed for channel, value in zip(channels, values, strict=True)}
