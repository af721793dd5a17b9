"""Running a raft study."""

from typing import Any

from moortwin.studies.context import Context
from moortwin.studies.outcome import Outcome
from moortwin.studies.raft.analysis.findings import RaftFindings, find
from moortwin.studies.raft.inputs import RaftStudy
from moortwin.studies.raft.report import cautions, checks, raft_chapters, site_chapters


def run(study: RaftStudy, context: Context) -> Outcome:
    """Check the raft on its main type of column, and compare the others with it."""
    findings = find(study, context)
    chapters = [
        raft_chapters.column_types(findings),
        raft_chapters.wave_forces(findings),
        raft_chapters.girder(findings),
        raft_chapters.seas(findings),
        raft_chapters.mirrors(findings),
        site_chapters.stability(findings),
        site_chapters.steady_loads(findings),
        site_chapters.site(findings),
    ]
    return Outcome(
        headline=_headline(findings),
        results=_results(findings),
        checks=checks.checks(findings),
        summary=checks.summary(findings),
        warnings=cautions.warnings(findings),
        chapters=[chapter for chapter in chapters if chapter.blocks],
    )


def _headline(findings: RaftFindings) -> dict[str, float]:
    main = findings.main
    return {
        "wind_rms": findings.site.wind_rms,
        "column_radius": main.afloat.shape.radius,
        "metacentric_height": main.afloat.metacentric_height,
        "added_mass_coefficient": main.forces.added_mass_coefficient,
        "wave_force_horizontal": abs(main.forces.horizontal),
        "wave_force_vertical": abs(main.forces.vertical),
        "current_drag_per_column": main.forces.current_drag,
        "girder_axial_force_max": main.girder.largest_axial_force("rigid")[0],
        "girder_axial_force": float(main.girder.axial_force["rigid"][findings.middle_span - 1]),
        "girder_stress_max": max(response.girder.total for response in main.responses),
        "column_stress_max": max(response.column.total for response in main.responses),
    }


def _results(findings: RaftFindings) -> dict[str, Any]:
    study = findings.study
    days = [
        {"declination_deg": day.declination, "mode": day.mode, "tracking_hours": day.tracking_hours}
        | {
            f"mean_{key}_coefficient": None if (curve := getattr(day, key)) is None else curve.mean()
            for key in ("drag", "side_force", "yaw_moment")
        }
        for day in findings.days
    ]
    return {
        "design_wave": {"wavelength": study.wavelength, "height": study.wave_height},
        "site": findings.site,
        "wind_load": findings.wind,
        "tracking": days,
        "columns": findings.columns,
        "layouts": findings.layouts,
        "mirrors": findings.mirrors,
    }
