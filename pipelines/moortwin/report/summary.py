"""The content of summary.json, from which the report's words and tables are also made."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import asdict
from typing import Any

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.alerts.findings import combined, weighed_findings
from moortwin.motion.cleaning.verdicts import RecordCounts
from moortwin.motion.records import NANOSECONDS
from moortwin.motion.time.times import describe_time
from moortwin.report.assessment import describe_assessment, site_assessment
from moortwin.report.basis import describe_curves, describe_model, list_assumptions, recount_notes
from moortwin.report.lifetimes import bending_row, first_in_bending, inspection_rows, life_rows, part_rows, plain
from moortwin.report.ranking import rank_farm
from moortwin.results.assessment import FloaterAssessment, LineAssessment, assess_floater
from moortwin.results.floater import FloaterResults
from moortwin.statistics.dynamics_check import Dynamics
from moortwin.statistics.measured_tension import Agreement
from moortwin.version import __version__

Summary = dict[str, Any]

LINK_COLUMNS = (
    "link",
    "arc_m",
    "tension_max_n",
    "sliding_m",
    "wear_volume_mm3",
    "wear_depth_mm",
    "scf",
    "damage",
    "damage_tn",
    "damage_nominal",
    "damage_with_bending",
    "serial",
)
_RANKINGS: dict[str, Callable[[LineAssessment], Floats]] = {
    "wear": lambda line: line.wear_share,
    "wear_below_fairlead": lambda line: line.wear_share_below_fairlead,
    "damage": lambda line: line.links.damage,
    "damage_with_bending": lambda line: line.links.damage_with_bending,
    "wear_life": lambda line: _shortness(line, "wear"),
    "fatigue_life": lambda line: _shortness(line, "fatigue"),
}


def summarise(floaters: Iterable[FloaterResults]) -> Summary:
    """The summary of a campaign, in plain values that JSON can hold."""
    sites, all_counts, described, events, found, lines = [], [], [], [], [], []
    estimated_shares, inspections, conflicts, notes = [], [], [], []
    for floater in floaters:
        sites.append(floater.site)
        all_counts.append(floater.record_counts)
        events += [event.described() for event in floater.alert_events]
        assessment = assess_floater(floater)
        described.append(_floater(floater) | {"assessment": describe_assessment(assessment)})
        found += weighed_findings(assessment)
        notes += recount_notes(floater.floater.id, floater.inherited) + list(floater.site.inspection.notes or ())
        for lifetimes in assessment.lifetimes:
            inspections += inspection_rows(floater.floater.id, lifetimes)
            conflicts += lifetimes.conflicts
        if floater.has_samples:
            lines += [_line(assessment, index) for index in range(len(floater.lines))]
            estimated_shares += assessment.condition["estimated_fatigue_share"].tolist()
    site = sites[0]
    span = sum(counts.span for counts in all_counts)
    alerts = [{"id": alert.id} | asdict(alert) for alert, _ in sorted(found, key=lambda pair: pair[0].level)]
    return {
        "version": __version__,
        "site": site.site.name,
        "synthetic": any(counts.synthetic for counts in all_counts),
        "assessment": site_assessment([floater["assessment"] for floater in described]),
        "records": _records(all_counts),
        "coverage": sum(counts.coverage * counts.span for counts in all_counts) / span if span else 0.0,
        "worst": {name: _worst_of_lines(name, lines) for name in _RANKINGS},
        "dynamics": _missed(lines, estimated_shares),
        "bending": first_in_bending([line["bending"] for line in lines if line["bending"]]),
        "inspections": {"findings": inspections, "conflicts": conflicts},
        "notes": list(dict.fromkeys(notes)),
        "alerts": alerts,
        "combined_alerts": [
            {name: getattr(alert, name) for name in ("kind", "level", "message")} for alert in combined(found)
        ],
        "alert_events": events,
        "floaters": described,
        "ranking": rank_farm(described, lines, alerts),
        "lines": lines,
        "model": describe_model(site),
        "curves": describe_curves(site),
        "line_types": {
            name: line_type.model_dump(exclude_none=True) for one in sites for name, line_type in one.line_types.items()
        },
        "assumptions": list_assumptions(sites),
    }


def _shortness(line: LineAssessment, kind: str) -> Floats:
    """The higher, the sooner an allowance is used up; NaN where it never is, or that is not known."""
    years = getattr(line.outlook, f"years_to_{kind}_allowance") if line.outlook else np.array([np.nan])
    return np.where(np.isfinite(years), -years, np.nan)


def _records(all_counts: list[RecordCounts]) -> Summary:
    rejected: Counter[str] = Counter()
    for counts in all_counts:
        rejected.update(counts.rejected)
    used = sum(counts.used for counts in all_counts)
    return {
        "read": used + rejected.total(),
        "used": used,
        "rejected": rejected.total(),
        "rejected_by_reason": dict(rejected),
        "used_by_lines_that_hold": sum(counts.adrift for counts in all_counts),
    }


def _floater(floater: FloaterResults) -> Summary:
    counts = floater.record_counts
    return {
        "id": floater.floater.id,
        "records": _records([counts]),
        "start": None if counts.first_time is None else describe_time(counts.first_time),
        "end": None if counts.last_time is None else describe_time(counts.last_time),
        "span_s": counts.span / NANOSECONDS,
        "covered_s": counts.covered / NANOSECONDS,
        "coverage": counts.coverage,
        "gaps": counts.gaps,
        "steps": counts.steps,
        "poorer_fix": counts.poorer_fix,
        "unmoved": list(counts.unmoved),
        "offset_max_m": floater.offset_max_m,
    }


def _line(of_floater: FloaterAssessment, index: int) -> Summary:
    floater = of_floater.results
    line = floater.lines[index]
    assessment = of_floater.lines.get(line.line.id)
    lifetimes = of_floater.lifetimes[index]
    least, mean, most = floater.history.tension_range(index)
    estimates = {
        "estimated_damage": line.estimated_damage,
        "estimated_years_to_fatigue_allowance": assessment and plain(assessment.estimated_years),
    }
    return {
        "floater": floater.floater.id,
        "line": line.line.id,
        "links": len(assessment.links.link) if assessment else 0,
        "assessed_s": line.seconds,
        "assessed_s_by_operation": {state.name.lower(): seconds for state, seconds in line.assessed_s.items()},
        "outlook_rests_on_s": line.usage and line.seconds_behind_rates,
        "age_years": line.age_years,
        "maintenance": _maintenance(floater, index),
        "samples_by_regime": {regime.name.lower(): count for regime, count in line.regimes.items()},
        "pretension_n": float(line.at_rest.samples[0]["tension"]),
        "tension_min_n": plain(least),
        "tension_mean_n": plain(mean),
        "tension_max_n": plain(most),
        "breaking_load_share": line.utilisation or None,
        "touchdown_range_m": line.touchdown_range,
        "dynamics": line.dynamics and _values(line.dynamics) | estimates,
        "measured": line.agreement and _values(line.agreement),
        "life_years": lifetimes.first and plain(lifetimes.first.years),
        "lives": life_rows(floater.floater.id, lifetimes, assessment),
        "parts": part_rows(floater.floater.id, lifetimes),
        "bending": bending_row(floater.site, floater.floater.id, lifetimes),
        "parted_s": line.parted_s,
        "worst": {
            name: assessment and _worst_link(assessment, values(assessment)) for name, values in _RANKINGS.items()
        },
    }


def _maintenance(floater: FloaterResults, index: int) -> list[Summary]:
    line = floater.lines[index]
    return [
        {
            "date": describe_time(event.time),
            "work": event.words,
            "note": event.note,
            "done": number < len(line.maintenance),
        }
        for number, event in enumerate(floater.site.maintenance_of(floater.floater, line.line))
    ]


def _worst_link(assessment: LineAssessment, values: Floats) -> Summary | None:
    if np.isnan(values).all():
        return None
    index = int(np.nanargmax(values))
    columns = {name: getattr(assessment.links, name) for name in LINK_COLUMNS}
    columns |= {name: getattr(assessment, name) for name in ("wear_allowance_mm", "wear_share", "fatigue_share")}
    outlook = vars(assessment.outlook) if assessment.outlook else None
    return {
        "floater": assessment.floater_id,
        "line": assessment.line.line.id,
        **{name: plain(column[index].item()) for name, column in columns.items()},
        "outlook": outlook and {name: plain(column[index].item()) for name, column in outlook.items()},
    }


def _worst_of_lines(ranking: str, lines: list[Summary]) -> Summary | None:
    candidates: list[Summary] = [line["worst"][ranking] for line in lines if line["worst"][ranking]]
    if ranking.endswith("_life"):
        key = f"years_to_{ranking.removesuffix('_life')}_allowance"
        return min(candidates, key=lambda link: link["outlook"][key], default=None)
    key = "wear_share" if ranking.startswith("wear") else ranking
    return max(candidates, key=lambda link: link[key], default=None)


def _values(results: Dynamics | Agreement) -> Summary:
    return {name: plain(value) for name, value in asdict(results).items()}


def _missed(lines: list[Summary], estimated_shares: list[float]) -> Summary | None:
    """The check on the line whose top it finds the most damaged; with no such chain, the one with most missed."""
    checked = [line for line in lines if line["dynamics"] and line["dynamics"]["damage_ratio"] is not None]
    if not checked:
        return None
    line = max(checked, key=lambda line: (line["dynamics"]["estimated_damage"] or 0, line["dynamics"]["damage_ratio"]))
    share = plain(estimated_shares[lines.index(line)])
    return {"floater": line["floater"], "line": line["line"], **line["dynamics"], "estimated_fatigue_share": share}
