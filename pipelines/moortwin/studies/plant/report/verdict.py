"""The checks against the limits, the headline, and what is said about them."""

import math
from collections.abc import Iterator

import numpy as np

from moortwin.studies.outcome import Check
from moortwin.studies.plant.analysis.findings import PlantFindings, Quantity, by_condition, extreme, peaks_by_seed
from moortwin.studies.plant.inputs import PlantStudy
from moortwin.studies.plant.inputs.coefficients import MODES
from moortwin.studies.plant.physics.linear import natural_periods

_HEADLINE: dict[str, Quantity] = {
    "fender_deflection_max": "deflection",
    "fender_force_max": "reaction",
    "heave_max": "heave",
    "rotation_max": "rotation",
    "wind_force_max": "wind_force",
}


def limits(study: PlantStudy) -> dict[Quantity, tuple[str, float, str, float]]:
    """For each quantity that has an acceptance limit: its name, the limit, their unit, and that unit's count in SI."""
    return {
        "deflection": ("Fender deflection", study.fenders.allowable_deflection, "m", 1.0),
        "heave": ("Heave", study.limits.heave, "m", 1.0),
        "rotation": ("Rotation", study.limits.rotation, "degrees", math.degrees(1)),
    }


def headline(findings: PlantFindings) -> dict[str, float | None]:
    """In SI. A largest value is unknown if any storm did not converge. The periods are the first body's."""
    storms = findings.storms if len(findings.finished) == len(findings.storms) else ()
    largest = {key: extreme(storms, quantity) for key, quantity in _HEADLINE.items()}
    periods = zip(MODES, natural_periods(findings.model), strict=False)
    maxima = {key: found.value if found else None for key, found in largest.items()}
    return maxima | {f"natural_period_{mode}": float(period) for mode, period in periods}


def checks(findings: PlantFindings) -> list[Check]:
    """Storms are held to the limits. Regular tests need only converge."""
    study = findings.study
    found = []
    if findings.storms:
        found = [_check(findings, quantity, *limit) for quantity, limit in limits(study).items()]
        failure = study.fenders.failure_deflection
        found.insert(1, _check(findings, "deflection", "Fender deflection against failure", failure, "m", 1.0))
        found.append(_keel_check(findings))
    stopped = len(findings.storms) - len(findings.finished) + sum(not test.converged for test in findings.tests)
    return [*found, Check("Runs that did not converge", stopped, 0)] if stopped else found


def _check(findings: PlantFindings, quantity: Quantity, name: str, limit: float, unit: str, factor: float) -> Check:
    found = extreme(findings.storms, quantity)
    if not found or len(findings.finished) < len(findings.storms):
        return Check(name, None, limit, unit, "Unknown: not every storm converged.")
    return Check(name, found.value * factor, limit, unit, f"Largest: {found.where}, in {found.storm.name}")


def _keel_check(findings: PlantFindings) -> Check:
    """Of the body that uses most of its own clearance."""
    study = findings.study
    name = "Drop of a hull's corner, against the clearance under it"
    clearance = {body.id: study.water.depth - body.draught for body in study.bodies}
    if len(findings.finished) < len(findings.storms):
        return Check(name, None, min(clearance.values()), "m", "Unknown: not every storm converged.")
    drops = [(drop, body, storm) for storm in findings.storms for body, drop in storm.keel_drop.items()]
    drop, body, storm = max(drops, key=lambda each: each[0] / clearance[each[1]])
    return Check(name, drop, clearance[body], "m", f"Largest: {body}, in {storm.name}")


def summary(findings: PlantFindings) -> Iterator[str]:
    """What went worst, and what was run."""
    study, storms = findings.study, findings.storms
    if failed := [storm for storm in storms if storm.failed_at is not None]:
        yield (
            f"A fender is past its failure deflection in {len(failed)} of {len(storms)} storms, first in "
            f"{failed[0].name}, at {failed[0].failed_at:,.0f} s. The runs go on as if it held: "
            "in truth the body could break free, and every later value would be wrong."
        )
    if stopped := [storm for storm in storms if storm.stopped_at is not None]:
        yield (
            f"{len(stopped)} of {len(storms)} storms did not converge, first in {stopped[0].name}, at "
            f"{stopped[0].stopped_at:,.1f} s. Shorten solver.step, and check the drag and the fenders' stiffness."
        )
    elif worst := extreme(storms, "deflection"):
        seeds = peaks_by_seed(by_condition(storms)[worst.storm.condition], "deflection")
        others = f" The mildest seed gives {min(seeds):.3g} m there." if len(seeds) > 1 else ""
        yield (
            f"The largest fender deflection in {len(storms)} storm{'s' * (len(storms) > 1)} of "
            f"{study.sweep.duration:,g} s is {worst.value:.3g} m, in {worst.storm.condition}.{others}"
        )
    else:
        yield "There is no [[seas]] table, and only storms are held to the limits."


def result_warnings(findings: PlantFindings) -> Iterator[str]:
    """What the runs themselves give cause to doubt."""
    study = findings.study
    for quantity, (name, limit, _unit, factor) in limits(study).items():
        groups = [peaks_by_seed(group, quantity) for group in by_condition(findings.finished).values()]
        reach = [np.mean(seeds) + 2 * np.std(seeds, ddof=1) for seeds in groups if len(seeds) > 1]
        if reach and max(map(max, groups)) * factor <= limit < max(reach) * factor:
            yield f"{name} passes by less than its scatter between seeds. Another seed may fail: run more."
    if findings.storms and len(study.sweep.seeds) == 1:
        yield "With one seed, the scatter of the peaks is unknown. Run more."
    for fit in findings.fits:
        if not fit.met:
            reason = "It is lower even without drag" if not fit.drag else "The fit did not settle"
            yield f"The response in {fit.mode} is {fit.fitted:.3g}, and {fit.measured:g} was measured. {reason}."
    failure = study.fenders.failure_deflection
    tests = findings.tests
    troubles = {
        "The run did not converge": [test.wave for test in tests if not test.converged],
        "The response did not become steady": [test.wave for test in tests if test.converged and not test.steady],
        "A fender is past its failure deflection": [test.wave for test in tests if test.deflection > failure],
    }
    for what, waves in troubles.items():
        if waves:
            yield (
                f"{what} in {len(waves)} of {len(tests)} regular tests, such as "
                f"{waves[0].height:g} m at {waves[0].period:g} s and {waves[0].heading:g}°."
            )
