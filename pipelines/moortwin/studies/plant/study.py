"""The plant study, from its file to its outcome."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from moortwin.errors import InputError
from moortwin.studies.context import Context
from moortwin.studies.outcome import Outcome
from moortwin.studies.plant.analysis import validity
from moortwin.studies.plant.analysis.accuracy import flaw_matters, with_enough_memory
from moortwin.studies.plant.analysis.drag import Fit, fit_drag
from moortwin.studies.plant.analysis.findings import PlantFindings
from moortwin.studies.plant.analysis.regular import run_regular, waves_of
from moortwin.studies.plant.analysis.sources import find_coefficients, problem_of
from moortwin.studies.plant.analysis.storms import run_storm, storms_of
from moortwin.studies.plant.inputs import PlantStudy
from moortwin.studies.plant.physics import quality
from moortwin.studies.plant.physics.linear import natural_periods
from moortwin.studies.plant.physics.model import added_mass_band, hydrostatics_of, mass_matrix
from moortwin.studies.plant.report import verdict
from moortwin.studies.plant.report.chapters import chapters


def run(study: PlantStudy, context: Context) -> Outcome:
    """Find the coefficients, fit any drag, and run the regular tests and the storms."""
    findings = investigate(study, context)
    return Outcome(
        headline=verdict.headline(findings),
        results=_results(findings),
        checks=verdict.checks(findings),
        summary=list(verdict.summary(findings)),
        warnings=[*validity.validity_warnings(findings), *verdict.result_warnings(findings)],
        chapters=chapters(findings),
    )


def investigate(study: PlantStudy, context: Context) -> PlantFindings:
    """All the numbers of a study, without their report."""
    validity.require_walls_clear(study)
    if not study.wamit:  # What can be refused is refused before minutes of computing.
        hydrostatics_of(study, None)
        problem = problem_of(study)
        validity.require_frequencies(study, problem.lowest_frequency, problem.highest_frequency)
        added_mass_band(study.solver, problem.lowest_frequency, problem.highest_frequency)
    source = find_coefficients(study, context)
    table = source.table
    quality.require_consistent(study, table)
    validity.require_frequencies(study, table.frequency[0], table.frequency[-1])
    validity.require_regular_headings(study, table)
    flaws = quality.find_flaws(study, table, np.diag(mass_matrix(study)))
    if study.solver.damping == "forces":
        if not table.all_round:
            raise InputError('solver.damping: "forces" needs headings all round. Set wamit.mirror, or leave it out.')
        table = replace(table, damping=quality.implied_damping(study, table))
    model, errors = with_enough_memory(study, table, hydrostatics_of(study, source.hydrostatics))
    flaws = [replace(flaw, excited=flaw_matters(study, model, flaw)) for flaw in flaws]
    fits: list[Fit] = []
    if study.measured_peaks:
        with context.progress("Fitting the drag") as tell:
            model, fits = fit_drag(study, model, tell)
    tests = context.sweep("Regular waves", partial(run_regular, model, study.solver.ramp), waves_of(study))
    storms = context.sweep("Storms", partial(run_storm, study, model), storms_of(study))
    return PlantFindings(study, source, model, errors, flaws, fits, tests, storms)


def _results(findings: PlantFindings) -> dict[str, Any]:
    model = findings.model
    return {
        "modes": findings.study.mode_names,
        "natural_periods": natural_periods(model),
        "infinite_added_mass": model.infinite_added_mass,
        "memory": model.memory,
        "newmark_beta": model.beta,
        "stepping_errors": findings.stepping_errors,
        "drag": model.drag,
        "drag_fits": findings.fits,
        "coefficient_flaws": findings.flaws,
        "regular": findings.tests,
        "storms": findings.storms,
    }
