"""Running a design study."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from moortwin._util.files import write_file
from moortwin.campaign.state_folder import find_state_folder, load_twins
from moortwin.errors import InputError
from moortwin.motion.time.times import describe_duration
from moortwin.report.assessment import reason_sentences
from moortwin.report.basis import recount_notes
from moortwin.report.lifetimes import bending_row, first_in_bending, inspection_rows, part_rows
from moortwin.report.verdict import bending_words
from moortwin.site_file import with_table
from moortwin.studies.context import Context
from moortwin.studies.design.analysis.codes import life_checks, worst_of_each
from moortwin.studies.design.analysis.judgement import assessment_checks, assessment_of, of_site
from moortwin.studies.design.analysis.lives import LineLife, inspected_lives, worst_corrosion
from moortwin.studies.design.analysis.operation import positions_by_operation
from moortwin.studies.design.analysis.rates import (
    Factors,
    date_warnings,
    reading_warnings,
    readings_with_record,
    update_rates,
)
from moortwin.studies.design.analysis.record import record_checks, record_warnings, recorded_s, weather_deviations
from moortwin.studies.design.analysis.sizing import LIMIT, size
from moortwin.studies.design.analysis.subject import Subject, all_subjects, by_floater, with_motion
from moortwin.studies.design.inputs import DesignStudy
from moortwin.studies.design.report.life_chapters import findings_chapter, life_chapters, parts_chapter
from moortwin.studies.design.report.life_part import LifePart
from moortwin.studies.design.report.mooring_part import MooringPart, screening_chapter, screens_of, sizing_chapter
from moortwin.studies.outcome import Check, Outcome

_OF_LIFE = ("damage_method_1", "damage_method_2", "corroded_diameter_method_1", "wear_depth_max", "life_years")


def run(study: DesignStudy, context: Context) -> Outcome:
    """Study the saved state of a replay or a worker, which is only read. Also writes life.csv."""
    if context.replay is None:
        raise InputError("a design study needs recorded motion. Add --replay with a replay's --out folder.")
    floaters, notes = _inspected_subjects(study, context, context.replay)
    if not any(line.seconds for one in floaters for line in one.results.lines) and (
        failed := _by_findings_alone(study, floaters, notes)
    ):
        return failed
    subjects = with_motion(floaters)
    rates = update_rates(study, subjects, [one for subject in subjects for one in readings_with_record(subject)])
    lives = {subject.id: inspected_lives(subject, study.life.scf_method_1) for subject in subjects}
    moorings = {subject.id: MooringPart.of(study, subject, worst_corrosion(subject)) for subject in subjects}
    life = (
        LifePart.of(study, every, rates, floaters)
        if (every := [one for own in lives.values() for one in own])
        else None
    )
    checks = {
        subject.id: _checks(study, subject, lives.get(subject.id), moorings.get(subject.id)) for subject in floaters
    }
    judged = {subject.id: assessment_of(study, subject, checks[subject.id]) for subject in floaters}
    assessment = of_site(judged)
    shown = next((one for one in subjects if one.id == assessment["floater"] and (lives[one.id] or not life)), None)
    shown = shown or (life.most_urgent if life else subjects[0])
    line, screens = screens_of(study, shown)
    lifetimes = [(subject.id, one) for subject in floaters for one in subject.assessment.lifetimes]
    findings = [row for name, one in lifetimes for row in inspection_rows(name, one)]
    conflicts = [sentence for _, one in lifetimes for sentence in one.conflicts]
    screenings = [
        row
        for subject in subjects
        for one in subject.assessment.lifetimes
        if (row := bending_row(subject.site, subject.id, one))
    ]
    bending = first_in_bending(screenings)

    warnings = [
        *reason_sentences(assessment),
        *_warnings(study, subjects, life),
        *reading_warnings(study, rates),
        *date_warnings(rates),
    ]
    warnings += [warning for name, mooring in moorings.items() for warning in mooring.warnings(lives[name])]
    chapters = life_chapters(life, study, shown) if life else []
    chapters[1:1] = [*findings_chapter(findings, conflicts), *parts_chapter(shown)]
    chapters += [moorings[shown.id].chapter(), screening_chapter(f"{shown.id}/{line}", screens)]
    is_synthetic = any(subject.results.record_counts.synthetic for subject in subjects)
    described = {subject.id: _record(study, subject) | moorings[subject.id].results() for subject in subjects}
    results: dict[str, Any] = {
        "assessment": assessment,
        "synthetic": is_synthetic,
        "years": shown.years,
        **(life.results() if life else {}),
        "parts": [row for name, one in lifetimes for row in part_rows(name, one)],
        "bending": bending,
        "inspections": {"findings": findings, "conflicts": conflicts},
        "floaters": {name: described.get(name, {}) | {"assessment": one} for name, one in judged.items()},
        "screening": {"floater": shown.id, "line": line, "amplitudes": screens},
    }
    if study.sizing and life:
        spread = shown.assessment.lifetimes[0].evidence.spread
        factors = Factors(*np.array([spread.fairlead_wear, spread.wear, worst_corrosion(shown)]))
        trials = size(study, study.sizing, shown, factors, context)
        results["sizing"] = {"floater": shown.id, "limit": LIMIT, "moorings": trials}
        chapters.append(sizing_chapter(trials, study.sizing.judge_fairlead))
    if life:
        write_file(context.out / "life.csv", life.link_table())
    motion = f"{describe_duration(min(map(recorded_s, subjects)))} of {'synthetic ' * is_synthetic}motion"
    return Outcome(
        headline=life.headline() if life else dict.fromkeys(_OF_LIFE),
        results=results,
        checks=worst_of_each(
            [*(check for own in checks.values() for check in own), *_unrated_checks(study, subjects, every)]
        ),
        summary=[
            assessment["life"],
            *assessment["limits_passed"],
            *(life.summary() if life else ()),
            *([f"{bending_words(bending)}."] if bending else []),
            f"This rests on {motion}, and {shown.site.model.lines} lines.",
            *notes,
        ],
        warnings=list(dict.fromkeys(warnings)),
        chapters=chapters,
    )


def _inspected_subjects(study: DesignStudy, context: Context, replay: Path) -> tuple[list[Subject], list[str]]:
    """Every floater that is studied, with the study's findings beside its site's; and notes on what was read."""
    twins = load_twins(find_state_folder(replay))
    subjects = all_subjects(study, twins)
    inspection = with_table(study.inspection, context.source.parent)
    named = {
        one.source or f"inspection.measurements[{number}]": one for number, one in enumerate(inspection.measurements, 1)
    }
    own = by_floater(named, subjects, study.floater, {twin.floater.id for twin in twins})
    notes = [
        note
        for one in subjects
        for note in (*recount_notes(one.id, one.results.inherited), *(one.site.inspection.notes or ()))
    ]
    notes += inspection.notes or ()
    if others := len(named) - sum(map(len, own.values())):
        notes.append(f"{others:,} of the findings are of other floaters than {study.floater}, and are not used here.")
    return [subject.with_measurements(own[subject.id]) for subject in subjects], list(dict.fromkeys(notes))


def _by_findings_alone(study: DesignStudy, floaters: list[Subject], notes: list[str]) -> Outcome | None:
    """With no motion at all there is nothing to study, unless an inspection has failed a floater."""
    checks = {subject.id: list(assessment_checks(subject)) for subject in floaters}
    judged = {subject.id: assessment_of(study, subject, checks[subject.id]) for subject in floaters}
    assessment = of_site(judged)
    if assessment["status"] != "fail":
        return None
    return Outcome(
        headline=dict.fromkeys(_OF_LIFE),
        results={"assessment": assessment, "floaters": {name: {"assessment": one} for name, one in judged.items()}},
        checks=worst_of_each(check for own in checks.values() for check in own),
        summary=[assessment["life"], *notes],
        warnings=reason_sentences(assessment),
    )


def _checks(
    study: DesignStudy, subject: Subject, lives: list[LineLife] | None, mooring: MooringPart | None
) -> list[Check]:
    """Those of one floater that count in its verdict. A line with under half an hour of record has none of its life."""
    rated = [life for life in lives or () if life.usage.is_long_enough]
    return [
        *assessment_checks(subject),
        *(life_checks(study.codes, rated) if rated else ()),
        *(mooring.checks() if mooring else ()),
    ]


def _unrated_checks(study: DesignStudy, subjects: list[Subject], lives: list[LineLife]) -> Iterator[Check]:
    """Those that are listed, but do not count: of lines with under half an hour of record."""
    yield from record_checks(subjects)
    for subject in subjects:
        if own := [life for life in lives if life.subject is subject and not life.usage.is_long_enough]:
            yield from life_checks(study.codes, own)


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


def _warnings(study: DesignStudy, subjects: list[Subject], life: LifePart | None) -> Iterator[str]:
    site = subjects[0].site
    for subject in subjects:
        yield from record_warnings(subject, study.record)
        if subject.years != subject.design_life_years:
            yield (
                f"Floater {subject.id} is past its design life, so it is checked to an age of {subject.years:g} years. "
                "Set life.years."
            )
    if not life:
        return
    assessed = {one.name for one in life.lives}
    for subject in subjects:
        for line in subject.results.lines:
            if line.usage and not line.is_parted and (name := f"{subject.id}/{line.line.id}") not in assessed:
                yield (
                    f"Line {name} has no motion that it could follow since it was laid or worked on, and is in no "
                    "life here."
                )
    if not site.wear.friction and life.worst("wear_share")["wear_share"] > max(
        life.worst("wear_share", True)["wear_share"], 1
    ):
        yield (
            "With wear.friction = 0, wear at the fairlead is a high estimate: friction locks real links for small "
            "turns. Replay with friction, or measure the link and enter it under [inspection]."
        )
    depth, last = site.fatigue.scf_table[-1]
    if (link := life.worst("scf"))["scf"] > last:
        yield (
            f"Link {link['link']} of line {link['floater']}/{link['line']} passes the end of the SCF table, at "
            f"{depth:g} mm. Its SCF is then extrapolated, and its damage by method 2 may be far out."
        )
