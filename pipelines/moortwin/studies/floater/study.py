"""Running a floater study."""

from dataclasses import replace
from typing import Any

from moortwin.errors import InputError
from moortwin.site_file import load_site
from moortwin.studies.context import Context
from moortwin.studies.floater.analysis.campaign import check_folder, clear_campaign, write_campaign
from moortwin.studies.floater.analysis.cases import Case, FloaterFindings, Run, list_cases, run_case
from moortwin.studies.floater.analysis.irregular import StormRun
from moortwin.studies.floater.analysis.particulars import particulars
from moortwin.studies.floater.analysis.workload import check_workload
from moortwin.studies.floater.inputs import FloaterStudy
from moortwin.studies.floater.inputs.froude import at_scale
from moortwin.studies.floater.inputs.programme import IrregularTest
from moortwin.studies.floater.inputs.sites import with_mooring_of
from moortwin.studies.floater.physics.assembly import assemble
from moortwin.studies.floater.physics.simulation import Failure
from moortwin.studies.floater.report import verdict
from moortwin.studies.floater.report.cautions import cautions
from moortwin.studies.floater.report.chapters import chapters
from moortwin.studies.floater.report.results import results
from moortwin.studies.outcome import Outcome

_SEAS_AT_ONCE = 16
"""Their records wait in memory until they are written."""
_ASSESSMENT = {"wear", "corrosion", "fatigue", "bending", "limits", "alerts"}
"""The tables of a borrowed site that its campaigns keep."""


def run(study: FloaterStudy, context: Context) -> Outcome:
    """Run every test, and write the campaign of each irregular run."""
    own, settings, notes = _with_own_mooring(study, context)
    floater = assemble(at_scale(own))
    cases = list_cases(floater)
    check_workload(cases)
    seas = [case for case in cases if isinstance(case.test, IrregularTest)]
    for campaign in filter(None, (case.campaign for case in seas)):
        check_folder(context.out / campaign)
    runs = _run_all("Floater tests", [case for case in cases if not isinstance(case.test, IrregularTest)], context, {})
    for first in range(0, len(seas), _SEAS_AT_ONCE):
        runs += _run_all("Irregular seas", seas[first : first + _SEAS_AT_ONCE], context, settings)
    findings, calm = FloaterFindings(floater, runs), particulars(floater)
    if floater.study.model.check_convergence and (hardest := findings.hardest()):
        findings = replace(findings, refined=context.sweep("Convergence", _run_refined, [hardest.case])[0])
    return Outcome(
        headline=verdict.headline(findings, calm),
        results=results(findings, calm),
        checks=verdict.checks(findings),
        summary=verdict.summary(findings, calm, study.scaling.factor if study.scaling else None),
        warnings=notes + cautions(findings),
        chapters=chapters(findings, calm),
    )


def _with_own_mooring(study: FloaterStudy, context: Context) -> tuple[FloaterStudy, dict[str, Any], list[str]]:
    """The study, the further tables for its campaigns' site files, and warnings."""
    if not study.mooring:
        return study, {}, []
    try:
        site = load_site(context.path(study.mooring.site_file))
    except InputError as error:
        raise InputError(f"mooring.site_file: {error}") from None
    settings = {} if study.scaling else site.model_dump(mode="json", include=_ASSESSMENT, exclude_defaults=True)
    notes = ["The site file's current is not used. Each test has its own."] * bool(site.site.current)
    notes += ["The site file's maintenance is not applied. The lines are as they were laid."] * bool(site.maintenance)
    return with_mooring_of(study, site), settings, notes


def _run_all(label: str, cases: list[Case], context: Context, settings: dict[str, Any]) -> list[Run[Any]]:
    found = context.sweep(label, run_case, cases) if cases else []
    for case, (_, record) in zip(cases, found, strict=True):
        if case.campaign and record and isinstance(case.test, IrregularTest):
            write_campaign(context.out / case.campaign, case.floater, case.test, record, settings)
        elif case.campaign:
            clear_campaign(context.out / case.campaign)
    return [Run(case, result) for case, (result, _) in zip(cases, found, strict=True)]


def _run_refined(case: Case) -> StormRun | Failure:
    try:
        result = run_case(case.refined())[0]
    except InputError:
        return Failure("it would take too long. Set model.check_convergence = false to do without")
    assert isinstance(result, StormRun | Failure)
    return result
