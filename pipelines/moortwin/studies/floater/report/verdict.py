"""The checks of a floater study, its headline and its summary."""

import math

import numpy as np

from moortwin.studies.floater.analysis.campaign import FOLDER
from moortwin.studies.floater.analysis.cases import FloaterFindings
from moortwin.studies.floater.analysis.extremes import Extremes
from moortwin.studies.floater.analysis.irregular import StormRun
from moortwin.studies.floater.analysis.particulars import Particulars
from moortwin.studies.floater.inputs.parts import MOTIONS
from moortwin.studies.floater.inputs.programme import IrregularTest, RegularTest, Weather
from moortwin.studies.floater.inputs.sites import site_of
from moortwin.studies.floater.physics.simulation import Failure
from moortwin.studies.outcome import Check

_CONVERGED_PERCENT = 5.0
_MOST_NAMED = 5
_WIDEST_YAW_DEGREES = 20.0


def checks(findings: FloaterFindings) -> list[Check]:
    """That every run gave a result, the limits in waves, and convergence."""
    failed = [run for run in findings.of(Failure) if not run.case.without]
    reasons = [f"In {run.case.name}: {run.result.reason}." for run in failed[:_MOST_NAMED]]
    more = [f"And {len(failed) - _MOST_NAMED} more."] * (len(failed) > _MOST_NAMED)
    note = " ".join(reasons + more)
    finished = [Check("Runs that gave no result", len(failed), 0, note=note)] if findings.runs else []
    return finished + _range(findings) + _limits(findings) + _convergence(findings)


def _range(findings: FloaterFindings) -> list[Check]:
    notes = [f"In {run.case.name}, {how}" for run in findings.in_waves if (how := _departure(run.result.extremes))]
    if not notes:
        return []
    return [Check("Runs beyond the model's range", len(notes), 0, note=f"{notes[0]}, so these results can be far out.")]


def _departure(extremes: Extremes) -> str | None:
    if extremes.beyond_range:
        return (
            f"an end of '{extremes.beyond_range[0]}' moves through still water. "
            "Linear wave loads need motion that is small beside draft and freeboard"
        )
    if extremes.yaw_swing > _WIDEST_YAW_DEGREES:
        return f"the hull yaws by {extremes.yaw_swing:.0f}°. The waves' loads are those on its heading without waves"
    return None


def _is_incomplete(findings: FloaterFindings) -> bool:
    """Whether a run in waves is missing. It may well have been the worst."""
    failed = [run.case for run in findings.of(Failure)]
    return any(isinstance(case.test, RegularTest | IrregularTest) and not case.without for case in failed)


def _limits(findings: FloaterFindings) -> list[Check]:
    study, runs = findings.floater.study, findings.in_waves
    if not (study.regular or study.irregular):
        return []
    offset = study.limits.offset or site_of(study, Weather()).watch_circle_m
    wanted = [("Offset", "offset", offset, "m"), ("Tilt", "tilt", study.limits.tilt, "degrees")]
    wanted += [("Hub acceleration", "hub_acceleration", study.limits.hub_acceleration, "m/s²")] * bool(study.turbine)
    found = []
    for name, field, limit, unit in wanted:
        worst = max(runs, key=lambda run: getattr(run.result.extremes, field), default=None)
        value, note = (getattr(worst.result.extremes, field), f"In {worst.case.name}.") if worst else (None, "")
        found.append(Check(name, value, limit, unit, note))
    return [_unless_missing(check, findings) for check in (*found, _strength(findings))]


def _unless_missing(check: Check, findings: FloaterFindings) -> Check:
    """A check cannot pass on the runs that happen to have finished."""
    if not _is_incomplete(findings) or (check.value is not None and not check.passed):
        return check
    rest = "" if check.value is None else f" The others come to {check.value:.3g}."
    return Check(check.name, None, check.limit, check.unit, f"A run in waves gave no result.{rest}", check.at_least)


def _strength(findings: FloaterFindings) -> Check:
    study = findings.floater.study
    name = "Safety factor of the lines"
    site = site_of(study, Weather())
    limit = study.limits.safety_factor
    for segment in (segment for line in findings.floater.lines for segment in line.segments):
        if site.material(segment.type).breaking_load is None:
            return Check(name, None, limit, note=f"Give line_types.{segment.type}.breaking_load.", at_least=True)
    worst = max(findings.in_waves, key=lambda run: run.result.extremes.utilisation, default=None)
    if not worst:
        return Check(name, None, limit, at_least=True)
    note = f"Line {worst.result.extremes.utilised_line}, in {worst.case.name}."
    return Check(name, 1 / max(worst.result.extremes.utilisation, 1e-9), limit, note=note, at_least=True)


def _convergence(findings: FloaterFindings) -> list[Check]:
    hardest = findings.hardest()
    refined = findings.refined
    name = "Change at twice the resolution"
    if not hardest or not refined:
        return []
    if isinstance(refined, Failure):
        return [Check(name, None, _CONVERGED_PERCENT, "%", f"In {hardest.case.name}, refined: {refined.reason}.")]
    coarse, fine = _measures(hardest.result), _measures(refined)
    changes = {key: 100 * abs(coarse[key] - fine[key]) / max(fine[key], 1e-6) for key in fine}
    most = max(changes, key=changes.__getitem__)
    note = f"In {hardest.case.name}, with half the time step and line elements, {most} changes most."
    if changes[most] > _CONVERGED_PERCENT:
        note += " It has not converged. Raise model.refinement and model.step_division."
    return [Check(name, changes[most], _CONVERGED_PERCENT, "%", note)]


def _measures(storm: StormRun) -> dict[str, float]:
    return {
        "the offset": storm.extremes.offset,
        "the tilt": storm.extremes.tilt,
        "the hub's acceleration": storm.extremes.hub_acceleration or 0.0,
        "the highest tension": storm.extremes.tension,
        "the safety factor": storm.extremes.utilisation,
        "the tension's standard deviation": float(storm.deviation[1 + len(MOTIONS) :].max()),
    }


def headline(findings: FloaterFindings, calm: Particulars) -> dict[str, float | None]:
    """In SI, so the tilt is in rad. The maxima are None unless there are runs in waves, and all gave a result."""
    extremes = [] if _is_incomplete(findings) else [run.result.extremes for run in findings.in_waves]
    has_hub = findings.floater.study.turbine is not None
    return {
        **{f"natural_period_{motion}": period for motion, period in zip(MOTIONS, calm.natural_periods, strict=True)},
        "displaced_volume": calm.displaced_volume,
        "pretension_max": float(np.max(calm.pretension)),
        "offset_max": max((each.offset for each in extremes), default=None),
        "tilt_max": max((math.radians(each.tilt) for each in extremes), default=None),
        "hub_acceleration_max": max((each.hub_acceleration for each in extremes if has_hub), default=None),
        "tension_max": max((each.tension for each in extremes), default=None),
    }


def summary(findings: FloaterFindings, calm: Particulars, factor: float | None) -> list[str]:
    """A few sentences. `factor` is that of the Froude scaling."""
    surge, _, heave, _, pitch, _ = (f"{period:.4g} s" if period else "none" for period in calm.natural_periods)
    sentences = [f"Natural periods: {surge} in surge, {heave} in heave and {pitch} in pitch."]
    if factor:
        sentences.append(f"All results are Froude-scaled, to {factor:g} times the lengths in the file.")
    if not (findings.floater.study.regular or findings.floater.study.irregular):
        sentences.append("There is no test in waves, so offset, tilt and the lines' safety factor were not judged.")
    if findings.hardest():
        sentences.append(
            f"The synthetic motion of each irregular run is under {FOLDER}/, with a site file to replay it."
        )
    return sentences
