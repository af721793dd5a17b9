"""The chapters on the columns, the waves' forces and the stresses that follow."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from moortwin.studies.outcome import Block, Chapter, Plot, Table
from moortwin.studies.raft.analysis.findings import AlongGirder, RaftFindings, RaftVariant
from moortwin.studies.raft.analysis.water_forces import unit_loads
from moortwin.studies.raft.physics.column import is_footed
from moortwin.studies.raft.physics.members import ray_miss
from moortwin.studies.raft.report import plots
from moortwin.studies.raft.report.checks import MEMBERS, allowable, worst_in_sea

Blocks = list[Block]


def by_type(findings: RaftFindings, rows: Callable[[RaftVariant], dict[str, Any]], caption: str = "") -> Table:
    """A table with a column for each type, from the labelled values of each."""
    values = [rows(assessment) for assessment in findings.columns.values()]
    main = findings.study.raft.column
    headings = ["", *(f"Type {name}" + " (checked)" * (name == main) for name in findings.columns)]
    return Table(headings, [[label, *(one[label] for one in values)] for label in values[0]], caption)


def column_types(findings: RaftFindings) -> Chapter:
    """Their sizes, and their utilisations side by side."""

    def utilisations(assessment: RaftVariant) -> dict[str, float]:
        shares: dict[str, float] = {}
        for member in MEMBERS:
            cases = {f"design wave, {kind} row": getattr(one, member) for kind, one in assessment.design_wave.items()}
            cases |= {f"{sea} sea": worst_in_sea(assessment, sea, member)[0] for sea in findings.study.seas}
            limit = allowable(findings, member)
            shares |= {f"{member.capitalize()}, {case}": stress.total / limit for case, stress in cases.items()}
        return shares

    blocks: Blocks = [
        by_type(findings, utilisations, "Stress over the allowable, for the same raft on each type. Over 1 fails."),
        by_type(findings, _sizes, "For one column. Spare buoyancy is taken up by ballast at the keel."),
    ]
    for name, kind in findings.study.columns.items():
        if kind.wave_free_at:
            caption = (
                f"The search for type {name}: columns that float the deck, and have no vertical force at "
                f"{kind.wave_free_at:g} m by the simplified formula. The true null lies at a longer wave."
            )
            blocks.append(Plot(partial(plots.wave_free_search, findings, name, kind.wave_free_at), caption))
    return Chapter("Column types", blocks)


def _sizes(assessment: RaftVariant) -> dict[str, float | None]:
    afloat, column = assessment.afloat, assessment.afloat.shape
    footed = is_footed(column)
    return {
        "Radius at the waterline (m)": column.radius,
        "Wall there (mm)": 1e3 * column.wall,
        "Footing's radius (m)": column.footing_radius if footed else None,
        "Footing's depth (m)": column.footing_depth if footed else None,
        "Displacement (t)": afloat.displacement / 1e3,
        "Steel (t)": afloat.steel_mass / 1e3,
        "Ballast (t)": afloat.ballast / 1e3,
        "The raft's metacentric height (m)": afloat.metacentric_height,
    }


def wave_forces(findings: RaftFindings) -> Chapter:
    """In the design wave, against wavelength, and beside Capytaine's."""

    def forces(assessment: RaftVariant) -> dict[str, float]:
        forces = assessment.forces
        on_raft = abs(forces.horizontal) * forces.array_factor
        return {
            "Horizontal force (MN)": forces.horizontal / 1e6,
            "Depth at which it acts (m)": forces.depth,
            "Vertical force, upwards under a crest (MN)": round(forces.vertical, 1) / 1e6,
            "Net horizontal force on the raft, in this wave (MN)": round(on_raft, 1) / 1e6,
        }

    given = [name for name, kind in findings.study.columns.items() if kind.loads]
    source = f" The file gives those of type {', '.join(given)}." if given else ""
    caption = "Simplified forces per metre of wave amplitude, dotted outside their range. "
    compared = findings.study.capytaine.compare
    caption += "Rings are Capytaine's." if compared else "Set capytaine.compare to see a panel method beside them."
    blocks: Blocks = [
        by_type(findings, forces, f"Amplitudes in the design wave, on one fixed column but for the last.{source}"),
        Plot(partial(plots.forces_against_wavelength, findings), caption),
    ]
    if compared:
        caption = "In the design wave. The null is where Capytaine's vertical force changes sign, by interpolation."
        blocks.append(by_type(findings, partial(_beside_panels, findings), caption))
    return Chapter("Wave forces", blocks)


def _beside_panels(findings: RaftFindings, assessment: RaftVariant) -> dict[str, float | None]:
    study = findings.study
    solved = assessment.capytaine
    assert solved is not None
    simple = unit_loads(study, assessment.afloat.shape, np.array([2 * np.pi / study.wavelength]))
    at = np.flatnonzero(solved.wavelengths == study.wavelength)
    rows: dict[str, float | None] = {}
    for part in ("horizontal", "vertical"):
        for method, values in (("simplified", getattr(simple, part)), ("Capytaine", getattr(solved.loads, part)[at])):
            force = round(values[0] * study.wave_height / 2, 1) / 1e6 if len(values) else None
            rows[f"{part.capitalize()} force, {method} (MN)"] = force
    depth = solved.loads.moment[at] / solved.loads.horizontal[at]
    return rows | {
        "Depth of the horizontal force, Capytaine (m)": depth[0] if len(at) else None,
        "Null of the vertical force, Capytaine (m)": solved.null,
        "Panels": solved.panels,
    }


def girder(findings: RaftFindings) -> Chapter:
    """The two models of the row, in the design wave."""
    main, span = findings.main, findings.middle_span
    text = (
        "The rigid row is the method of Endo et al.: each column's inertia takes the row's mean force, and the girder "
        "carries the rest."
    )
    if len(main.natural_periods):
        periods = ", ".join(f"{period:.3g}" for period in main.natural_periods[:8])
        text += (
            " In the flexible row the girder bends, and the columns move against their mass and buoyancy. Its longest "
            f"natural periods are {periods} s. Waves near these can make it resonate."
        )
    rows = []
    for member in MEMBERS:
        for model, response in main.design_wave.items():
            stress = getattr(response, member)
            parts = (stress.bending, stress.axial, stress.static, stress.total)
            rows.append([f"{member.capitalize()}, {model} row", stress.place, *(round(part) / 1e6 for part in parts)])
    largest = " ".join(_largest_forces(main.girder, model) for model in main.design_wave)
    amplitudes = (
        f"Amplitudes in the design wave, joined straight between the ends of each span. {largest} At the start of the "
        f"middle span, number {span}, the rigid row has {main.girder.moment['rigid'][span - 1, 0] / 1e6:,.1f} MN m and "
        f"{main.girder.axial_force['rigid'][span - 1] / 1e6:,.2f} MN."
    )
    caption = "In the design wave, MPa. The parts are summed as if they peaked together."
    blocks: Blocks = [
        text,
        Plot(partial(plots.moments_along_girder, findings), amplitudes),
        Table(["Member", "Worst place", "Bending", "Axial", "Weight", "Sum"], rows, caption),
        Plot(partial(plots.stress_against_period, findings), "At the girder's worst place for each period."),
    ]
    return Chapter("Girder and columns", blocks)


def _largest_forces(along: AlongGirder, model: str) -> str:
    force, span = along.largest_axial_force(model)
    return (
        f"The {model} row's largest moment is {along.moment[model].max() / 1e6:,.1f} MN m, and its largest axial force "
        f"{force / 1e6:,.2f} MN, in span {span}."
    )


def seas(findings: RaftFindings) -> Chapter:
    """The extremes at each peak period."""
    cases, models = findings.main.seas, findings.main.design_wave
    headings = [f"{member.capitalize()}, {model}" for member in MEMBERS for model in models]
    rows = [
        [case.sea, case.significant_height, case.peak_period, max(one.immersion for one in case.models.values())]
        + [getattr(case.models[model], member).total / 1e6 for member in MEMBERS for model in models]
        for case in cases
    ]
    caption = (
        "Extreme stresses in MPa, with weight, in long-crested seas along the rows. They are the most probable maxima "
        "unless a sea's exceedance says otherwise."
    )
    table = Table(["Sea", "Hs (m)", "Tp (s)", "Water's rise (m)", *headings], rows, caption)
    return Chapter("Irregular seas", [table] if cases else [])


def mirrors(findings: RaftFindings) -> Chapter:
    """What bends them, and how far that throws the rays."""
    if findings.study.mirrors is None:
        return Chapter("Mirrors", [])
    caption = (
        "Without pre-camber. The rigid row's step is that of an endless row whose columns are pushed up and down in "
        "turn: it leaves out the bending of the row as a whole."
    )
    headings = ["Cause", "Stress (MPa)", "Sag or step (m)", "Slope (°)", "Ray's miss (m)"]
    return Chapter("Mirrors", [Table(headings, list(_bends(findings, findings.study.mirrors.ray_length)), caption)])


def _bends(findings: RaftFindings, ray_length: float) -> Iterator[list[Any]]:
    for label, beam in (("Rib", findings.mirrors.rib), ("Upper girder", findings.mirrors.upper_girder)):
        if beam:
            yield [label, beam.stress / 1e6, beam.sag, beam.slope_deg, beam.ray_miss]
    for model, response in findings.main.design_wave.items():
        step = round(response.step, 6)
        tilt = step / findings.study.raft.spacing
        yield [f"Design wave, {model} row", None, step, np.degrees(tilt), ray_miss(tilt, ray_length)]
