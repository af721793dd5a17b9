"""A design study's assessment: that of the record, with the study's own checks added."""

import math
from collections.abc import Iterator

from moortwin.links.history import SHORTEST_FOR_OUTLOOK_S
from moortwin.links.life.projection import LONGEST_LIFE_YEARS
from moortwin.report.assessment import Assessment, describe_assessment, part_name, site_assessment
from moortwin.results.inspections.readings import Reading
from moortwin.results.verdict import REASONS, limit_shares
from moortwin.studies.design.analysis.record import too_calm
from moortwin.studies.design.analysis.subject import Subject
from moortwin.studies.design.inputs import DesignStudy
from moortwin.studies.outcome import Check

_PART_CHECKS = {
    "wire": "Fatigue of wire",
    "rope": "Fatigue of rope",
    "connector": "Fatigue of connectors",
    "bending": "Fatigue with bending",
}


def assessment_checks(subject: Subject) -> Iterator[Check]:
    """The one life, the limits of the record, the fatigue of each part that is no chain, and what was found."""
    assessment = subject.assessment
    verdict = assessment.verdict
    if not math.isnan(years := float(verdict["life_years"])):
        note = f"Floater {subject.id}: the best estimate for its first part to go."
        yield Check("Life", min(years, LONGEST_LIFE_YEARS), subject.years, "years", note, at_least=True)
    for cause, (shares, _) in limit_shares(assessment.grounds).items():
        if (shares >= 1).any():
            yield Check(
                f"Limit on {cause}, as recorded", float(shares[shares >= 1].max()), 1.0, note=f"Floater {subject.id}."
            )
    for lifetimes in assessment.lifetimes:
        line = f"line {subject.id}/{lifetimes.line.line.id}"
        for lifetime in lifetimes.parts:
            part = lifetime.part
            if part and part.curve and part.seconds >= SHORTEST_FOR_OUTLOOK_S and not lifetimes.line.is_parted:
                factor = part.part.safety_factor
                damage = part.damage_after(subject.site, subject.years, lifetimes.line.load_factor)
                note = f"On {part_name(lifetime)} of {line}, by {part.curve}, factor {factor:.3g}."
                yield Check(_PART_CHECKS[part.part.kind], damage * factor, 1.0, note=note)
        for reading in lifetimes.evidence.readings:
            yield from reading_checks(reading)


def reading_checks(reading: Reading) -> Iterator[Check]:
    """A finding on a link that is in service, whatever the model makes of it."""
    placement = reading.placement
    link = reading.link or placement.measurement.link
    note = (
        f"Link {link} of line {placement.identity.floater}/{placement.identity.line}, on "
        f"{placement.measurement.date:%Y-%m-%d}."
    )
    if reading.is_in_service and reading.is_diameter:
        yield Check("Wear, as measured", max(reading.excess_mm, 0.0) / reading.allowance_mm, 1.0, note=note)
    elif reading.is_in_service:
        yield Check("Cracks found", float(reading.has_failed), 0.0, note=note)


def assessment_of(study: DesignStudy, subject: Subject, checks: list[Check]) -> Assessment:
    """With the checks of this floater that count."""
    assessment = describe_assessment(subject.assessment)
    why = assessment["explanations"]
    if "short_record" not in why and (calm := too_calm(subject, study.record)):
        why = why | {"short_record": f"{calm} Add a rougher year, or lower the limit under [record]."}
    failed = list(dict.fromkeys(check.name for check in checks if not check.passed))
    status = "fail" if failed or assessment["status"] == "fail" else "inconclusive" if why else "pass"
    why = {code: why[code] for code in REASONS if code in why}
    return assessment | {"status": status, "reasons": list(why), "explanations": why, "failed_checks": failed}


def of_site(floaters: dict[str, Assessment]) -> Assessment:
    """From each floater's `assessment_of`."""
    failed = dict.fromkeys(name for one in floaters.values() for name in one["failed_checks"])
    return site_assessment(list(floaters.values())) | {"failed_checks": list(failed)}
