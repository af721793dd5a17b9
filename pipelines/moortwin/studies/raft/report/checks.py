"""The pass or fail table, and the sentences above it."""

import math
from collections.abc import Iterator

from moortwin.studies.outcome import Check
from moortwin.studies.raft.analysis.columns import as_buoy
from moortwin.studies.raft.analysis.findings import RaftFindings, RaftVariant
from moortwin.studies.raft.analysis.stresses import Stress, make_row
from moortwin.studies.raft.physics.column import is_footed
from moortwin.studies.raft.physics.flexible_row import pitch_restraint

MEMBERS = ("girder", "column")


def allowable(findings: RaftFindings, member: str) -> float:
    """The allowable stress of the girder or the column, Pa."""
    return (findings.study.girder if member == "girder" else findings.study.steel).allowable_stress


def worst_in_sea(assessment: RaftVariant, sea: str, member: str) -> tuple[Stress, str, float]:
    """A member's highest stress in a sea, with the model and the peak period that give it."""
    cases = [
        (getattr(response, member), model, case.peak_period)
        for case in assessment.seas
        if case.sea == sea
        for model, response in case.models.items()
    ]
    return max(cases, key=lambda case: case[0].total)


def checks(findings: RaftFindings) -> list[Check]:
    """Of the main type of column, the mirrors, and the layouts that are marked for it."""
    return [*_stresses(findings), *_afloat(findings), *_mirrors(findings), *_layouts(findings)]


def summary(findings: RaftFindings) -> list[str]:
    """What was checked, and what the method of Endo et al. alone would say."""
    study, main = findings.study, findings.main
    raft = study.raft
    rigid = main.design_wave["rigid"]
    axial_force, span = main.girder.largest_axial_force("rigid")

    def shares(girder: float, column: float) -> str:
        girder, column = girder / allowable(findings, "girder"), column / allowable(findings, "column")
        return f"{girder:.2f} in the girder and {column:.2f} in the columns"

    sentences = [
        f"{raft.columns_per_row} by {raft.rows} columns of type {raft.column}, in a design wave "
        f"{study.wavelength:g} m long and {study.wave_height:.3g} m high.",
        f"As a rigid row in that wave, stress over allowable is {shares(rigid.girder.total, rigid.column.total)}.",
        f"That row's largest axial force in the girder is {axial_force / 1e6:,.3g} MN, in span {span}.",
    ]
    beyond = ["the girder's flexibility"] * study.flexibility.enabled + ["irregular seas"] * bool(study.seas)
    if beyond:
        worst = (max(getattr(response, member).total for response in main.responses) for member in MEMBERS)
        sentences.append(f"With {' and '.join(beyond)}, the worst is {shares(*worst)}.")
    across = "" if raft.is_square else "the girders across the rows, "
    left_out = f"{across}oblique waves, fatigue, joints, water pressure, or buckling of girders and columns"
    return [*sentences, f"Not checked: {left_out}."]


def _stress(name: str, stress: float, limit: float, note: str = "") -> Check:
    return Check(name, stress / 1e6, limit / 1e6, "MPa", note)


def _stresses(findings: RaftFindings) -> Iterator[Check]:
    for member in MEMBERS:
        title = f"{member.capitalize()} stress"
        limit = allowable(findings, member)
        for model, response in findings.main.design_wave.items():
            stress = getattr(response, member)
            yield _stress(f"{title}, design wave, {model} row", stress.total, limit, stress.place.capitalize())
        for sea, height in findings.site.sea_heights.items():
            stress, model, period = worst_in_sea(findings.main, sea, member)
            note = f"{stress.place.capitalize()}, {model} row; Hs {height:.3g} m, Tp {period:g} s"
            yield _stress(f"{title}, {sea} sea", stress.total, limit, note)


def _afloat(findings: RaftFindings) -> Iterator[Check]:
    study, main = findings.study, findings.main
    raft = study.raft
    column = main.afloat.shape
    yield Check("Metacentric height", main.afloat.metacentric_height, raft.least_metacentric_height, "m", at_least=True)
    buoy = as_buoy(study, main.afloat)
    if (overturning := -buoy.restoring()[2]) > 0:
        restraint = pitch_restraint(make_row(study), buoy.heave_stiffness)
        note = "By itself it would capsize. The girder must hold it upright"
        yield Check("A column's overturning moment", overturning / 1e6, restraint / 1e6, "MN m/rad", note)
    if study.girder_mass_per_column > raft.deck_mass_per_column:
        masses = study.girder_mass_per_column / 1e3, raft.deck_mass_per_column / 1e3
        yield Check("Girders' mass on a column", *masses, "t", "raft.deck_mass_per_column must include it, in kg")
    note = "With the flexible row's heave, which depends on its damping" if study.flexibility.enabled else "Held still"
    yield Check("Water's rise towards the girder", main.immersion, study.girder.underside, "m", note)
    name = f"Water's fall towards the {'footing' if is_footed(column) else 'keel'}"
    yield Check(name, main.immersion, column.footing_depth, "m", "If that is bared, the linear forces do not hold")
    if is_footed(column):
        yield Check("Depth of the footing", column.footing_depth, raft.least_footing_depth, "m", at_least=True)


def _mirrors(findings: RaftFindings) -> Iterator[Check]:
    if (mirrors := findings.study.mirrors) is None:
        return
    opening = mirrors.receiver_opening
    members = findings.mirrors
    for model, response in findings.main.design_wave.items():
        name = f"Step between columns, design wave, {model} row"
        yield Check(name, response.step, opening, "m", "Against the receiver's opening")
    if rib := members.rib:
        yield _stress("Mirror rib stress", rib.stress, mirrors.allowable_stress)
        miss = rib.ray_miss * (1 - mirrors.precamber)
        note = ""
        if miss > opening:
            note = f"Needs a pre-camber of {math.ceil(100 * (1 - opening / rib.ray_miss))}% of the sag"
        yield Check("Ray's miss from the rib's sag", miss, opening, "m", note)
    if members.upper_girder:
        yield _stress("Upper girder stress", members.upper_girder.stress, mirrors.allowable_stress)
    if post := members.post:
        yield Check("Post buckling", post.load / 1e6, post.allowable_load / 1e6, "MN", "Euler's load, with its factor")
        yield _stress("Post stress", post.stress, findings.study.steel.allowable_stress)


def _layouts(findings: RaftFindings) -> Iterator[Check]:
    least = findings.study.raft.least_metacentric_height
    for name, sized in findings.layouts.items():
        if not findings.study.layouts[name].checked:
            continue
        yield Check(f"Metacentric height, {name}", sized.metacentric_height, least, "m", at_least=True)
        if lost := sized.lost_leg.get("corrected"):
            note = "It has no stability left" if lost.heel_deg is None else "Until the deck's edge is awash"
            yield Check(f"Heel with a leg lost, {name}", lost.heel_deg, lost.limit_deg, "°", note)
