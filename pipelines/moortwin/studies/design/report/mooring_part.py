"""The part of a design study that follows from the mooring alone: its statics, and the screening of one line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from moortwin._util import arrays
from moortwin.errors import InputError, suggestion
from moortwin.lines.restoring import StaticMooring
from moortwin.motion.records import DEGREES_OF_FREEDOM
from moortwin.studies.design.analysis.codes import (
    corroded_strength,
    design_checks,
    life_checks,
    recorded_strength_checks,
    redundancy_warnings,
)
from moortwin.studies.design.analysis.lives import LineLife
from moortwin.studies.design.analysis.sizing import LIMIT, SizingTrial
from moortwin.studies.design.analysis.subject import Subject
from moortwin.studies.design.inputs import Codes, DesignStudy
from moortwin.studies.design.physics import statics
from moortwin.studies.design.physics.screening import Screen, screen
from moortwin.studies.design.report import mooring_plots
from moortwin.studies.outcome import Block, Chapter, Check, Plot, Table

_AMPLITUDES_IN_DEPTHS = (1 / 120, 3 / 120, 6 / 120)
_PERIODS = 101
_NEGLIGIBLE = 1e-4
_MOST_TRIALS_SHOWN = 15


@dataclass(frozen=True)
class MooringPart:
    """For one floater, as maintenance has left it."""

    study: DesignStudy
    subject: Subject
    mooring: StaticMooring
    strength_left: arrays.Floats
    strength_left_of_new: arrays.Floats
    cases: arrays.Table
    stiffness: arrays.Floats

    @classmethod
    def of(cls, study: DesignStudy, subject: Subject, corrosion_factor: float) -> "MooringPart":
        """Work it out."""
        ageing = subject.site, subject.lines, corrosion_factor, subject.results.lines[0].age_years
        mooring = StaticMooring(subject.site, subject.lines)
        left = corroded_strength(*ageing)
        cases = statics.design_cases(subject.site, mooring, study.loads, left)
        return cls(study, subject, mooring, left, corroded_strength(*ageing, of_new=True), cases, mooring.stiffness())

    def checks(self) -> Iterator[Check]:
        """Under the design load, and as recorded."""
        yield from design_checks(self.study, self.subject.site, self.mooring, self.cases)
        yield from recorded_strength_checks(self.study.codes, self.subject, self.strength_left)

    def warnings(self, lives: Sequence[LineLife] = ()) -> Iterator[str]:
        """On the consequence class. With the floater's `lives`, fatigue counts in it."""

        def checks_by(codes: Codes) -> Iterator[Check]:
            yield from replace(self, study=self.study.model_copy(update={"codes": codes})).checks()
            yield from life_checks(codes, list(lives)) if lives else ()

        yield from redundancy_warnings(self.study, self.subject.site, self.cases, checks_by)

    def results(self) -> dict[str, Any]:
        """For results.json."""
        names = [line.id for line in self.mooring.lines]
        cases = []
        for case in self.cases:
            lines = {"broken": names[case["broken"]] if case["broken"] >= 0 else None, "line": names[case["line"]]}
            cases.append({name: case[name] for name in case.dtype.names} | lines)
        return {
            "stiffness": self.stiffness,
            "periods": statics.horizontal_periods(self.stiffness, self.study.hull),
            "strength_left": dict(zip(names, self.strength_left_of_new, strict=True)),
            "restoring_curves": statics.restoring_curves(self.mooring, self.subject.site.watch_circle_m),
            "design_cases": cases,
        }

    def chapter(self) -> Chapter:
        """Restoring curves, stiffness, periods and the design cases."""
        site = self.subject.site
        loads = self.study.loads
        lines = list(self.mooring.lines)
        curves = statics.restoring_curves(self.mooring, site.watch_circle_m)
        offsets = partial(mooring_plots.offsets, self.cases, lines, site.watch_circle_m)
        by_axis = statics.horizontal_periods(self.stiffness, self.study.hull)
        periods = ", ".join(f"{period:.3g} s in {name}" for name, period in by_axis.items() if period)
        no_periods = "For the natural periods, give hull.mass and hull.yaw_inertia."
        worst = [self._worst_with_broken(index) for index in np.unique(self.cases["broken"]).tolist()]
        blocks: list[Block] = [
            f"A thrust of {loads.thrust / 1e3:,.6g} kN acts at the origin from each side in turn, and the floater is "
            f"free in surge, sway and yaw. Tension is quasi-static, with {statics.dynamic_offset(site, loads):.3g} m "
            f"more offset for the waves. Strength is that after {self.subject.years:g} years of corrosion, "
            "without wear.",
            Table.of(worst, "The worst heading for each. A dash is no equilibrium, and ∞ a line that would part."),
            Plot(offsets, "Mean positions as the thrust goes round."),
            Plot(partial(mooring_plots.restoring, curves, loads.thrust), "Restoring curves, out to the watch circle."),
            _stiffness_table(self.stiffness),
            f"The natural periods are {periods}." if periods else no_periods,
        ]
        return Chapter(f"Statics of floater {self.subject.id}", blocks)

    def _worst_with_broken(self, index: int) -> dict[str, Any]:
        """Over all headings, without the line at an index, or intact for -1."""
        among = self.cases[self.cases["broken"] == index]
        return {
            "Lines": f"Without line {self.mooring.lines[index].id}" if index >= 0 else "Intact",
            "Mean offset (m)": among["offset"].max(),
            "Tension (kN)": among["tension"].max() / 1e3,
            "% of corroded strength": 100 * among["utilisation"].max(),
            "Anchor uplift (kN)": among["anchor_uplift"].max() / 1e3,
            "Least on the bed (m)": among["grounded"].min(),
        }


def _stiffness_table(stiffness: arrays.Floats) -> Table:
    scale = np.sqrt(np.abs(np.outer(np.diag(stiffness), np.diag(stiffness))))
    shown = np.where(np.abs(stiffness) < _NEGLIGIBLE * scale, 0.0, stiffness) / 1e3
    axes = [name.capitalize() for name in DEGREES_OF_FREEDOM]
    rows = [[name, *row] for name, row in zip(axes, shown.tolist(), strict=True)]
    return Table(("Stiffness", *axes), rows, "The lines' stiffness at rest, about the origin, in kN, m and rad.")


def screens_of(study: DesignStudy, subject: Subject) -> tuple[str, list[Screen]]:
    """The line that is screened, and each amplitude that it can reach."""
    lines = {line.line.id: line for line in subject.results.lines}
    damage = {name: line.links.damage.max() if line.links else 0.0 for name, line in lines.items()}
    name = study.screening.line or max(damage, key=damage.__getitem__)
    if name not in lines:
        raise InputError(f"screening.line: floater '{subject.id}' has no line '{name}'. {suggestion(name, lines)}")
    depth = subject.site.site.water_depth
    amplitudes = study.screening.amplitudes or [share * depth for share in _AMPLITUDES_IN_DEPTHS]
    shortest, longest = study.screening.periods
    if shortest >= longest:
        raise InputError("screening.periods: give the shortest and then the longest, as [5, 30].")
    periods = np.geomspace(shortest, longest, _PERIODS)
    screens = (screen(subject.site, lines[name].line, size, periods) for size in amplitudes)
    return name, [one for one in screens if one.restoring > 0]


def screening_chapter(name: str, screens: list[Screen]) -> Chapter:
    """When quasi-static tension is enough."""
    alpha = "\N{GREEK SMALL LETTER ALPHA}"
    rows = [
        [one.amplitude, one.restoring / 1e3, one.alpha_h, one.alpha_h_modified, one.quasi_static_from, one.snap_under]
        for one in screens
    ]
    criteria = f"{alpha}H", "Modified", "Quasi-static above (s)", "Snap risk under (s)"
    headings = "Amplitude (m)", "Restoring (kN)", *criteria
    blocks: list[Block] = [
        "The fairlead moves to and fro in the line's plane. Ookubo et al. take quasi-static tension to hold while "
        f"its acceleration {alpha} is under the modified {alpha}H. Even then drag may add to the damage. The line's "
        "stretch is left out, so the bounds are too high for a taut line.",
        Table(headings, rows, "An amplitude that the line cannot reach, or that changes no tension, is left out."),
    ]
    if screens:
        caption = "The parts of the tension with the bounds of their sum, and the criterion, against period."
        blocks.append(Plot(partial(mooring_plots.screening, screens), caption))
    return Chapter(f"Screening of line dynamics, line {name}", blocks)


def sizing_chapter(trials: list[SizingTrial], with_fairlead: bool) -> Chapter:
    """Other moorings, by steel mass."""
    passing = sum(trial.passed for trial in trials)
    rows = [
        {
            "Diameter (mm)": one.diameter_mm,
            "Grade": one.grade,
            "Length (m)": one.length,
            "Pretension (kN)": one.pretension / 1e3,
            "Anchor radius (m)": one.anchor_radius,
            "Steel (t)": one.steel_mass and one.steel_mass / 1e3,
            "Governed by": one.governed_by,
            "Utilisation": one.utilisation,
            "Passes": one.passed,
        }
        for one in trials[:_MOST_TRIALS_SHOWN]
    ]
    caption = "Each mooring's worst check. One that lifts a drag anchor or cannot be laid has no point."
    blocks: list[Block] = [
        f"{passing} of {len(trials)} moorings pass the design load's checks, and last in wear and in factored "
        f"fatigue by method 2{'' if with_fairlead else ' below the fairlead'}. {LIMIT}",
        "Diameter, length and pretension are those of the first line and its top chain. All other chain and lines "
        "keep their present ratio to these, and all chain takes the grade.",
        Table.of(rows, "Those that pass come first, by steel mass. All are in results.json."),
        Plot(partial(mooring_plots.sizing, trials), caption),
    ]
    return Chapter("Sizing", blocks)
