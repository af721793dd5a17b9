"""Running a design study."""

from collections.abc import Iterator
from typing import Any

from moortwin._util.files import write_file
from moortwin.campaign.state_folder import find_state_folder, load_twins
from moortwin.errors import InputError
from moortwin.motion.time.times import describe_duration
from moortwin.report.basis import MODEL_WARNINGS
from moortwin.studies.context import Context
from moortwin.studies.design.analysis.codes import life_checks, worst_of_each
from moortwin.studies.design.analysis.lives import line_lives
from moortwin.studies.design.analysis.operation import positions_by_operation
from moortwin.studies.design.analysis.rates import (
    date_warnings,
    misfit_checks,
    place_readings,
    reading_warnings,
    update_rates,
)
from moortwin.studies.design.analysis.record import record_checks, record_warnings, recorded_s, weather_deviations
from moortwin.studies.design.analysis.sizing import LIMIT, size
from moortwin.studies.design.analysis.subject import Subject, missed_by_statics, subjects_of
from moortwin.studies.design.analysis.thin_links import measured_usages, worst_corrosion
from moortwin.studies.design.inputs import DesignStudy, Measurement
from moortwin.studies.design.inputs.measurements import read_measurements
from moortwin.studies.design.report.life_chapters import life_chapters
from moortwin.studies.design.report.life_part import LifePart
from moortwin.studies.design.report.mooring_part import MooringPart, screening_chapter, screens_of, sizing_chapter
from moortwin.studies.outcome import Outcome

_OF_LIFE = ("damage_method_1", "damage_method_2", "corroded_diameter_method_1", "wear_depth_max", "life_years")


def run(study: DesignStudy, context: Context) -> Outcome:
    """Study the saved state of a replay or a worker, which is only read. Also writes life.csv."""
    if context.replay is None:
        raise InputError("a design study needs recorded motion. Add --replay with a replay's --out folder.")
    subjects = subjects_of(study, load_twins(find_state_folder(context.replay)))
    rates = update_rates(study, subjects, place_readings(_measurements(study, context), subjects, study.floater))
    lives, moorings = {}, {}
    for subject in subjects:
        usages = measured_usages(study, subject, rates)
        lives[subject.id] = list(line_lives(subject, rates.best, study.life.scf_method_1, usages))
        moorings[subject.id] = MooringPart.of(study, subject, worst_corrosion(subject, usages, rates))
    life = LifePart.of(study, every, rates) if (every := [one for own in lives.values() for one in own]) else None
    shown = life.most_urgent if life else subjects[0]
    line, screens = screens_of(study, shown)

    checks = [check for own in lives.values() if own for check in life_checks(study.codes, own)]
    checks += [*life.measured_checks(), *misfit_checks(study, rates), *record_checks(subjects)] if life else []
    checks += [check for mooring in moorings.values() for check in mooring.checks()]
    warnings = [warning for subject in subjects for warning in record_warnings(subject, study.record)]
    warnings += [
        f"Floater {subject.id} is past its design life, so it is checked to an age of {subject.years:g} years. Set "
        "life.years."
        for subject in subjects
        if subject.years != (study.life.years or subject.results.site.limits.design_life_years)
    ]
    warnings += [*_model_warnings(subjects, life), *reading_warnings(study, rates), *date_warnings(rates)]
    warnings += [warning for mooring in moorings.values() for warning in mooring.warnings()]
    chapters = life_chapters(life, study, shown) if life else []
    chapters += [moorings[shown.id].chapter(), screening_chapter(f"{shown.id}/{line}", screens)]
    results: dict[str, Any] = {
        "synthetic": any(subject.results.record_counts.synthetic for subject in subjects),
        "years": shown.years,
        **(life.results() if life else {}),
        "floaters": {subject.id: _record(study, subject) | moorings[subject.id].results() for subject in subjects},
        "screening": {"floater": shown.id, "line": line, "amplitudes": screens},
    }
    if study.sizing and life:
        trials = size(study, study.sizing, shown, rates.best, context)
        results["sizing"] = {"floater": shown.id, "limit": LIMIT, "moorings": trials}
        chapters.append(sizing_chapter(trials, study.sizing.judge_fairlead))
    if life:
        write_file(context.out / "life.csv", life.link_table())
    basis = (
        f"This rests on {describe_duration(min(map(recorded_s, subjects)))} of motion, and {shown.site.model.lines} "
        "lines."
    )
    return Outcome(
        headline=life.headline() if life else dict.fromkeys(_OF_LIFE),
        results=results,
        checks=worst_of_each(checks),
        summary=[*life.summary(), basis] if life else ["No chain could be assessed, so there are no lives.", basis],
        warnings=list(dict.fromkeys(warnings)),
        chapters=chapters,
    )


def _measurements(study: DesignStudy, context: Context) -> dict[str, Measurement]:
    inline = {f"inspection.measurements[{number}]": one for number, one in enumerate(study.inspection.measurements, 1)}
    return inline | (read_measurements(context.path(study.inspection.file)) if study.inspection.file else {})


def _record(study: DesignStudy, subject: Subject) -> dict[str, Any]:
    climate = subject.results.climate
    return {
        "recorded_s": recorded_s(subject),
        "installed": subject.date_at(0),
        "age_years": subject.results.lines[0].age_years,
        "significant_motion": {"mean": climate.mean_m, "greatest": climate.greatest_m},
        "weather_deviations": dict(
            zip(("wear", "damage"), weather_deviations(subject, study.uncertainty), strict=True)
        ),
        "positions": positions_by_operation(climate),
    }


def _model_warnings(subjects: list[Subject], life: LifePart | None) -> Iterator[str]:
    site = subjects[0].site
    missed = max(missed_by_statics(line) for subject in subjects for line in subject.results.lines)
    estimate = f' It is estimated at up to {missed:.3g} times the counted here: replay with model.lines = "dynamic".'
    yield MODEL_WARNINGS[site.model.lines] + estimate * (missed >= site.alerts.dynamics_warning)
    if not life:
        return
    assessed = {one.name for one in life.lives}
    for subject in subjects:
        for line in subject.results.lines:
            if line.usage and (name := f"{subject.id}/{line.line.id}") not in assessed:
                yield (
                    f"Line {name} has no motion that it could follow since it was laid or worked on, and is in no "
                    "life here."
                )
    if (
        life.worst("wear_share")["wear_share"] > max(life.worst("wear_share", True)["wear_share"], 1)
        and life.rates.best.fairlead_wear == 1
    ):
        yield (
            "Wear at the fairlead is a high estimate, since friction locks real links for small turns. It also "
            "raises that link's SCF and damage. Measure the link, and enter it under [inspection]."
        )
    depth, last = site.fatigue.scf_table[-1]
    if (link := life.worst("scf"))["scf"] > last:
        yield (
            f"Link {link['link']} of line {link['floater']}/{link['line']} passes the end of the SCF table, at "
            f"{depth:g} mm. Its SCF is then extrapolated, and its damage by method 2 may be far out."
        )
