"""Warnings: where a formula is used outside its range, or a result rests on a guess."""

import math
from collections.abc import Iterator

import numpy as np

from moortwin.studies.raft.analysis.findings import RaftFindings, RaftVariant
from moortwin.studies.raft.physics.column import is_footed
from moortwin.studies.raft.physics.wave_loads import LEAST_SLENDERNESS, shortest_valid_wave

_NOTABLE = 0.1
"""A share by which a result may be off before it is warned of."""
_DRAG_MATTERS = 10.0
"""The Keulegan-Carpenter number from which drag, with a coefficient near 1, adds to the peak of the inertia force."""
_CROWDED = 0.4
"""Diameter over spacing at which neighbours change the added mass by about a quarter."""
_SUPERCRITICAL = 5e5
_STEEPEST_SEA = 1 / 15
"""Of significant height over the length of a wave at the peak period."""
_RARE_YEARS = 10.0


def warnings(findings: RaftFindings) -> list[str]:
    """Those on the raft as a whole, then on its main column, then one line for each other type that needs it."""
    found = [*_rows(findings), *_waves(findings), *_wind_and_mirrors(findings)]
    main = findings.study.raft.column
    for name in sorted(findings.columns, key=lambda name: name != main):
        problems = list(_column(findings, name, findings.columns[name]))
        if name == main:
            found += [f"Type {name}: {problem}" for problem in problems]
        elif problems:
            found.append(f"Type {name}, which is only compared: {' '.join(problems)}")
    return found


def _rows(findings: RaftFindings) -> Iterator[str]:
    study, raft = findings.study, findings.study.raft
    if not study.flexibility.enabled:
        yield "Only the rigid row was checked. A long girder can resonate, at several times these stresses."
    else:
        cases = findings.main.cases
        rigid, flexible = (max(case[model].girder.total for case in cases) for model in ("rigid", "flexible"))
        if flexible > (1 + _NOTABLE) * rigid:
            yield (
                f"The flexible row has {flexible / rigid:.1f} times the rigid row's highest girder stress. Near "
                f"resonance it depends on flexibility.damping, here {study.flexibility.damping:.1%}: try other values."
            )
        elif rigid > (1 + _NOTABLE) * flexible:
            yield (
                f"The rigid row has {rigid / flexible:.1f} times the flexible row's highest girder stress, and the "
                "higher counts. It errs high in long waves, for it does not let the raft rise and tilt with them."
            )
    if not raft.is_square:
        yield (
            "The grid is not square, and only waves along the rows were checked. For the girders across them, run it "
            "again with rows and columns_per_row swapped, and the two spacings."
        )


def _waves(findings: RaftFindings) -> Iterator[str]:
    study, site = findings.study, findings.site
    if not study.seas:
        yield "Only one regular wave was checked, and other lengths may be worse. Add [seas.NAME] tables."
    if (years := site.design_wave_return_years) is not None and years < _RARE_YEARS:
        yield f"The site sees the design wave's height every {years:.2g} years. Give a rarer design_wave.height."
    if not study.design_wave.diffraction:
        yield "Without diffraction, horizontal wave forces are about half the true ones. Do not design to them."
    deep_length = study.site.gravity / (2 * math.pi)
    longest = max([study.wavelength, *(deep_length * max(sea.peak_periods) ** 2 for sea in study.seas.values())])
    if (depth := study.site.water_depth) and depth < longest / 2:
        yield f"Waves {longest:,.0f} m long feel a bed at {depth:g} m, but forces are for deep water and may be low."
    for name, height in site.sea_heights.items():
        if height > _STEEPEST_SEA * deep_length * (period := min(study.seas[name].peak_periods)) ** 2:
            yield f"The {name} sea would break: {height:.3g} m is too high for {period:g} s. Lengthen its peak_periods."


def _wind_and_mirrors(findings: RaftFindings) -> Iterator[str]:
    study = findings.study
    if findings.site.wind_control < (normal := findings.site.wind_control_normal):
        yield f"The control wind is under the normal quantile, {normal:.3g} m/s. Set wind.control_margin for this site."
    if study.wind_load and (tracking := study.wind_load.tracking) and not tracking.measured:
        yield "The wind's coefficients in wind_load.tracking are not marked as measured. Do not design to those loads."
    for label, beam in (("rib", findings.mirrors.rib), ("upper girder", findings.mirrors.upper_girder)):
        if beam and beam.slope_deg > 10:
            yield f"The mirror's {label} slopes by {beam.slope_deg:,.0f}°, which is beyond linear beam theory."


def _column(findings: RaftFindings, name: str, assessment: RaftVariant) -> Iterator[str]:
    study = findings.study
    column = assessment.afloat.shape
    simplified = study.columns[name].loads is None
    shortest = shortest_valid_wave(column)
    if simplified and study.wavelength < shortest:
        yield f"The design wave is shorter than the {shortest:,.0f} m that the simplified forces need."
    if (share := max((sea.share_outside for sea in assessment.seas), default=0)) > _NOTABLE:
        yield (
            f"Up to {share:.0%} of the girder's bending variance in a sea is from waves under {shortest:,.0f} m, "
            "too short for the simplified forces."
        )
    if column.draught <= LEAST_SLENDERNESS * column.footing_radius and (simplified or study.seas):
        yield f"The draught is {column.draught / column.footing_radius:.2g} radii; the simplified forces need over 2."
    if simplified:
        yield from _against_panels(findings, assessment)
    if is_footed(column) and simplified and not assessment.capytaine:
        yield "The simplified vertical force on a footing can be far too low: set capytaine.compare."
    elif is_footed(column) and study.seas:
        yield "The seas use the simplified vertical force, which on a footing can be far too low."
    if (fall := assessment.immersion) > column.footing_depth:
        part = "footing" if is_footed(column) else "keel"
        yield f"The water falls {fall:.3g} m and bares the {part}: linear theory fails, and slamming is left out."
    crest = max(case["rigid"].immersion for case in assessment.cases)
    if (sweep := math.pi * crest / column.radius) > _DRAG_MATTERS:
        yield f"The Keulegan-Carpenter number reaches {sweep:.0f}: the waves' drag matters, and is left out."
    if (crowding := column.footing_radius / study.raft.widest_radius) > _CROWDED:
        yield f"The diameter is {crowding:.0%} of the spacing, but forces are those on a column alone."
    if 0 < (reynolds := assessment.forces.reynolds_number) < _SUPERCRITICAL and study.current.drag_coefficient < 1:
        yield f"At a Reynolds number of {reynolds:,.0f}, current.drag_coefficient should be nearer 1.2."


def _against_panels(findings: RaftFindings, assessment: RaftVariant) -> Iterator[str]:
    study = findings.study
    panels = assessment.capytaine
    if panels is None:
        return
    if study.wavelength not in panels.wavelengths:
        yield "Capytaine was not run for the design wave, which is too short for this column or for capytaine.panels."
    else:
        at = int(np.searchsorted(panels.wavelengths, study.wavelength))
        for part in ("horizontal", "vertical"):
            finer = abs(getattr(panels.loads, part)[at]) * study.wave_height / 2
            if finer > (1 + _NOTABLE) * abs(used := getattr(assessment.forces, part)):
                yield (
                    f"Capytaine's {part} force in the design wave is {finer / 1e3:,.1f} kN, but the stresses rest on "
                    f"{abs(used) / 1e3:,.1f} kN. Give its figures as this type's loads."
                )
