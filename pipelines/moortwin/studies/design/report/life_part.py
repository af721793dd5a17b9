"""The part of a design study that follows from the record: lives, their scatter, and what to inspect."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.motion.time.times import describe_years
from moortwin.report.tables import csv_rows
from moortwin.studies.design.analysis import bands
from moortwin.studies.design.analysis.bands import Spot, band
from moortwin.studies.design.analysis.judgement import reading_checks
from moortwin.studies.design.analysis.lives import AS_GIVEN, LineLife, line_lives, worst_link
from moortwin.studies.design.analysis.operation import by_operation
from moortwin.studies.design.analysis.plan import Visit, findings_on, inspection_plan
from moortwin.studies.design.analysis.rates import Factors, Rates, expected_loss
from moortwin.studies.design.analysis.subject import Subject
from moortwin.studies.design.inputs import DesignStudy
from moortwin.studies.outcome import Check

WORST = {
    "method_1": ("Damage, method 1", "damage_method_1", False),
    "method_2": ("Damage, method 2", "damage_method_2", False),
    "method_2_below_fairlead": ("The same, below the fairlead", "damage_method_2", True),
    "wear": ("Wear", "wear_depth_mm", False),
    "wear_below_fairlead": ("The same, below the fairlead", "wear_depth_mm", True),
}
RATES = {"fairlead_wear": "Wear at the fairlead", "wear": "Wear elsewhere", "corrosion": "Corrosion"}


@dataclass(frozen=True)
class LifePart:
    """For all floaters, which must have some chain."""

    lives: list[LineLife]
    rates: Rates
    spots: list[Spot]
    draws: dict[str, Floats]
    draws_before: dict[str, Floats]
    """Without the measurements; empty if there are none."""
    plan: list[Visit]

    @classmethod
    def of(
        cls, study: DesignStudy, lives: list[LineLife], rates: Rates, floaters: Sequence[Subject] = ()
    ) -> "LifePart":
        """Work it out. The `floaters` are all that are studied, with or without lives."""
        subjects = list({life.subject.id: life.subject for life in lives}.values())
        about_best = Factors(*(draws / np.median(draws) for draws in rates.after))
        spots = bands.hot_spots(study, lives, rates.before, about_best if rates.readings else None)
        parts = [part for subject in subjects for part in bands.part_spots(study, subject)]
        unmeasured = []
        if any(findings_on(life, rates) for life in lives):
            names = {life.name for life in lives}
            plain = (life for subject in subjects for life in line_lives(subject, AS_GIVEN, study.life.scf_method_1))
            unmeasured = bands.hot_spots(study, [life for life in plain if life.name in names], rates.before)
        draws, before = bands.first_to_go(spots), bands.first_to_go(unmeasured)
        found = [one.years_to_allowance for life in lives for one in findings_on(life, rates)]
        for first, soonest in ((draws, min(found, default=np.inf)), (before, np.inf)):
            if first:
                of_parts = (part.years for part in parts)
                first["first_allowance"] = np.min([first["first_allowance"], *of_parts], axis=0).clip(max=soonest)
        return cls(
            lives, rates, spots, draws, before, inspection_plan(study, spots, rates, unmeasured, parts, floaters)
        )

    @property
    def most_urgent(self) -> Subject:
        """The floater whose allowance is likely to end first."""
        years_left = [band(np.minimum(spot.wear, spot.fatigue))[1] - spot.life.line.age_years for spot in self.spots]
        return self.spots[np.argmin(years_left)].life.subject

    def worst(self, column: str, below_fairlead: bool = False) -> dict[str, Any]:
        """See `worst_link`. A line with nothing below its fairlead gives the fairlead."""
        return worst_link(self.lives, column, below_fairlead=below_fairlead) or worst_link(self.lives, column) or {}

    def headline(self) -> dict[str, float]:
        """Each is that of the link which is worst in that way."""
        method_1 = self.worst("damage_method_1")
        first = band(self.draws["first_allowance"])
        lives = "life_years", "years_to_wear_allowance", "years_to_fatigue_allowance"
        return {
            "damage_method_1": method_1["damage_method_1"],
            "damage_method_2": self.worst("damage_method_2")["damage_method_2"],
            "corroded_diameter_method_1": method_1["corroded_diameter_method_1_mm"] / 1e3,
            "wear_depth_max": self.worst("wear_depth_mm")["wear_depth_mm"] / 1e3,
            "wear_depth_max_below_fairlead": self.worst("wear_depth_mm", True)["wear_depth_mm"] / 1e3,
            **{name: self.worst(name)[name] for name in lives},
            **{f"years_to_first_allowance_p{share}": years for share, years in zip((10, 50, 90), first, strict=True)},
        }

    def measured_checks(self) -> Iterator[Check]:
        """Each measured scar against its allowance, whatever the model makes of it."""
        for life in self.lives:
            for reading in findings_on(life, self.rates):
                yield from reading_checks(reading)

    def summary(self) -> Iterator[str]:
        """When each of the chain's allowances ends, and what to inspect first."""
        has_dynamics = any(life.line.load_factor > 1.05 for life in self.lives)
        for name, column in (
            ("wear allowance", "years_to_wear_allowance"),
            (
                "fatigue allowance" + ", with estimated line dynamics," * has_dynamics,
                "years_to_fatigue_allowance_with_dynamics",
            ),
        ):
            first, below = self.worst(column), self.worst(column, True)
            sentence = f"In detail, the chain's {name} lasts {self._lasts(first, column)}."
            yield sentence + f" Below the fairlead it lasts {self._lasts(below, column)}." * (
                below[column] > first[column]
            )
        visit = self.plan[0]
        due = f"by {visit.due_date}" if visit.due_date else f"within {describe_years(visit.due_years)} of installation"
        when = "now" if visit.is_overdue else due
        yield f"Inspect {visit.links} of line {visit.floater}/{visit.line} first, {when}."

    def results(self) -> dict[str, Any]:
        """For results.json."""
        factors = zip(RATES, self.rates.best, self.rates.after, self.rates.before, strict=True)
        return {
            "worst": {name: self.worst(*choice[1:]) for name, choice in WORST.items()}
            | {f"{kind}_life": self.worst(f"years_to_{kind}_allowance") for kind in ("wear", "fatigue")},
            "hot_spots": [self._described(spot) for spot in self.spots],
            "bands": {name: band(draws) for name, draws in self.draws.items()},
            "bands_without_measurements": {name: band(draws) for name, draws in self.draws_before.items()},
            "rate_factors": {
                name: {"used": used, "band": band(after), "band_without_measurements": band(before)}
                for name, used, after, before in factors
            },
            "measurements": self._measurements(),
            "inspection_plan": self.plan,
            "operation": {
                life.name: {
                    part.state: {"seconds": part.seconds, "damage_per_year": part.damage.sum(axis=0).max()}
                    for part in by_operation(life)
                }
                for life in self.lives
            },
        }

    def link_table(self) -> str:
        """The text of life.csv. A life of over 1,000 years is an empty cell."""
        rows: list[list[Any]] = [["floater", "line", *self.lives[0].columns, "allowance_date"]]
        for life in self.lives:
            first = life.columns["years_to_first_allowance"]
            for *cells, years in zip(*(column.tolist() for column in (*life.columns.values(), first)), strict=True):
                cells = [None if cell == np.inf else cell for cell in cells]
                rows.append([life.subject.id, life.line.line.id, *cells, life.subject.date_at(years)])
        return csv_rows(rows).decode()

    def _measurements(self) -> list[dict[str, Any]]:
        """Every diameter. Only those that updated the rates have the loss at the site's rates and at the updated."""
        expected = {one.place: expected_loss(self.rates, one) for one in self.rates.readings}
        subjects = {life.subject.id: life.subject for life in self.lives}.values()
        readings = (
            one for subject in subjects for line in subject.assessment.lifetimes for one in line.evidence.readings
        )
        placements = [
            one.placement
            for one in (*filter(None, (one.finding for one in self.rates.readings)), *readings)
            if one.is_diameter
        ]
        rows = {
            one.place: {"place": one.place, "loss_mm": one.loss_mm, "expected_mm": expected.get(one.place)}
            for one in placements
        }
        return list(rows.values())

    def _lasts(self, link: dict[str, Any], column: str) -> str:
        years = link[column]
        date = next(life.subject for life in self.lives if life.subject.id == link["floater"]).date_at(years)
        where = f", on link {link['link']} of line {link['floater']}/{link['line']}" * bool(np.isfinite(years))
        return describe_years(years) + f", until {date}" * bool(date) + where

    def _described(self, spot: Spot) -> dict[str, Any]:
        end = spot.life.subject.years
        years = np.minimum(np.arange(1, np.ceil(end) + 1), end)
        projection = spot.life.projection(np.full(len(years), spot.row))
        by_year = {
            "years": years,
            "wear_depth_mm": projection.wear_depth_mm(years),
            "corrosion_mm": projection.corrosion_mm(years),
            "scf": projection.scf(years),
            "damage": projection.damage_by_year(end)[0],
        }
        scatter = {"wear_band": band(spot.wear), "fatigue_failure_band": band(spot.failure)}
        return {"place": spot.place} | spot.life.described(spot.row) | scatter | {"by_year": by_year}
