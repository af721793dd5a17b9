"""The chapters on stability, the steady loads and the site."""

from functools import partial
from typing import Any

from moortwin.studies.outcome import Chapter, Plot, Table
from moortwin.studies.raft.analysis.findings import RaftFindings, RaftVariant
from moortwin.studies.raft.report import plots
from moortwin.studies.raft.report.raft_chapters import Blocks, by_type

_SPEEDS = {"rms": "Root mean square", "control": "Control", "gust": "Peak gust on the mean"}


def stability(findings: RaftFindings) -> Chapter:
    """Of the raft, and of the layouts that it is compared with."""
    caption = "Metacentric height of a rigid deck, with the columns sized anew at each draught. The dot is as given."
    blocks: Blocks = [Plot(partial(plots.metacentric_heights, findings), caption)]
    intact: list[list[Any]] = [
        [
            *(name, sized.radius, sized.steel_mass / 1e3, sized.metacentric_height, sized.limit_deg),
            *(_first(sized.limiting_draughts), sized.limiting_waist_ratio, _first(sized.limiting_ballasts, 1e3)),
        ]
        for name, sized in findings.layouts.items()
    ]
    if intact:
        headings = ["Layout", "Radius (m)", "Steel (t)", "GM (m)", "Deck awash (°)"]
        caption = "A limiting value is the least at which GM changes sign, with the rest as given. A dash means none."
        limiting = ["Limiting draught (m)", "Limiting waist", "Limiting ballast (t)"]
        blocks.append(Table(headings + limiting, intact, caption))
    damaged = [
        [
            name + " (as published)" * (variant == "paper"),
            *(lost.sinkage, lost.metacentric_height, lost.heel_deg, lost.limit_deg, lost.limiting_waist_ratio),
            lost.survives if variant == "corrected" else None,
        ]
        for name, sized in findings.layouts.items()
        for variant, lost in sized.lost_leg.items()
    ]
    if damaged:
        headings = ["Corner leg lost", "Sinkage (m)", "GM (m)", "Heel (°)", "Limit (°)", "Limiting waist", "Survives"]
        caption = "The heel is by initial stability: past the limit it only means capsize."
        if any("paper" in sized.lost_leg for sized in findings.layouts.values()):
            caption += " The published method leaves out the shift of buoyancy, and its heel is far too small."
        blocks.append(Table(headings, damaged, caption))
    return Chapter("Stability", blocks)


def _first(values: list[float], unit: float = 1.0) -> float | None:
    return values[0] / unit if values else None


def steady_loads(findings: RaftFindings) -> Chapter:
    """What moorings or thrusters must hold against, and the added mass that they must move."""
    count = findings.study.raft.count

    def loads(assessment: RaftVariant) -> dict[str, float]:
        forces = assessment.forces
        return {
            "Drag on a column, mean current (kN)": forces.current_drag / 1e3,
            "Reynolds number there (millions)": forces.reynolds_number / 1e6,
            "Drag on the raft, mean current (kN)": count * forces.current_drag / 1e3,
            "Drag on the raft, greatest current (kN)": count * forces.current_drag_greatest / 1e3,
            "Drift force on the raft, design wave (kN)": count * forces.drift / 1e3,
            "Added mass coefficient": forces.added_mass_coefficient,
            "Added mass of the raft (t)": count * forces.added_mass / 1e3,
            "Added inertia in yaw (t m²)": forces.yaw_added_inertia / 1e3,
        }

    caption = (
        "No column shelters another. Drift is Havelock's, for a cylinder of the waterline's radius and great depth."
    )
    blocks: Blocks = [by_type(findings, loads, caption)]
    if findings.wind:
        blocks.append(_wind_table(findings))
    if findings.days:
        caption = "On the raft as it follows the sun, in the root-mean-square wind, by the sun's declination."
        blocks.append(Plot(partial(plots.wind_through_day, findings), caption))
        rows = [
            [f"{first.declination:g}°", first.tracking_hours, first.drag.mean(), second.drag.mean()]
            for first, second in zip(findings.days[::2], findings.days[1::2], strict=True)
        ]
        headings = ["Sun's declination", "Tracking (h)", "Mode A, face to windward", "Mode B, back to windward"]
        blocks.append(Table(headings, rows, "Drag coefficient, as a mean over 24 hours."))
    return Chapter("Wind, current and added mass", blocks)


def _wind_table(findings: RaftFindings) -> Table:
    parts = {
        "speed": ("Speed (m/s)", 1.0),
        "mean_drag": ("Mean drag (kN)", 1e3),
        "mean_side_force": ("Mean side force (kN)", 1e3),
        "peak_drag": ("Peak drag (kN)", 1e3),
        "peak_side_force": ("Peak side force (kN)", 1e3),
        "peak_yaw_moment": ("Peak yaw moment (MN m)", 1e6),
    }
    parts = {key: part for key, part in parts.items() if getattr(findings.wind["rms"], key) is not None}
    rows = [
        [_SPEEDS[name], *(getattr(forces, key) / unit for key, (_, unit) in parts.items())]
        for name, forces in findings.wind.items()
    ]
    caption = "On the whole raft. Means have the design coefficients, and peaks are at the worst angle to the wind."
    return Table(["Wind", *(heading for heading, _ in parts.values())], rows, caption)


def site(findings: RaftFindings) -> Chapter:
    """Its statistics."""
    site, height = findings.site, findings.study.wave_height
    rows: list[list[Any]] = [
        ["Wind, root mean square (m/s)", site.wind_rms],
        ["Control wind, observed (m/s)", site.wind_control_observed],
        ["Control wind, normal quantile (m/s)", site.wind_control_normal],
        ["Gusts' standard deviation (m/s)", "{:.3g} to {:.3g}".format(*site.gust_deviation)],
        ["A typical gust's amplitude (m/s)", site.gust_amplitude],
        ["A typical gust's period (s)", site.gust_period],
        ["Peak of 2 to 3 s on the mean wind (m/s)", "{:.3g} to {:.3g}".format(*site.gust_peak)],
        ["Current, mean (m/s)", site.current_mean],
        ["Current's standard deviation, long-term (m/s)", site.current_deviation],
        ["Current's standard deviation, short-term (m/s)", site.current_short_term_deviation],
    ]
    blocks: Blocks = [Table(["", "Value"], rows)]
    if findings.study.wave_climate:
        rows.append([f"Share of observed wave heights over {height:.3g} m", site.design_wave_exceedance])
        rows.append(["Their return period (years)", site.design_wave_return_years])
        caption = "Observed heights, taken as significant. The highest wave of a sea is nearly twice as high."
        blocks.append(Plot(partial(plots.wave_heights, findings), caption))
    return Chapter("Site", blocks)
