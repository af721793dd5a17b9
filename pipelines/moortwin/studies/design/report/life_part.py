"""The part of a design study that follows from the record: lives, their scatter, and what to inspect."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.motion.time.times import describe_years
from moortwin.report.tables import csv_rows
from moortwin.studies.design.analysis import bands
from moortwin.studies.design.analysis.bands import Spot, Visit, band
from moortwin.studies.design.analysis.lives import LineLife, worst_link
from moortwin.studies.design.analysis.operation import by_operation
from moortwin.studies.design.analysis.rates import Rates, expected_loss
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
    def of(cls, study: DesignStudy, lives: list[LineLife], rates: Rates) -> "LifePart":
        """Work it out."""
        spots = bands.hot_spots(study, lives, rates.after)
        before = bands.first_to_go(bands.hot_spots(study, lives, rates.before)) if rates.readings else {}
        return cls(lives, rates, spots, bands.first_to_go(spots), before, bands.inspection_plan(study, spots, rates))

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
        for reading, life, link in bands.still_in_service(self.lives, self.rates):
            share = reading.scar_mm(self.rates.best.corrosion) / reading.allowance_mm
            day = reading.measurement.date.date()
            yield Check("Wear, as measured", share, 1.0, note=f"Link {link} of line {life.name}, on {day}.")

    def summary(self) -> Iterator[str]:
        """When each allowance ends, and what to inspect first."""
        for kind in ("wear", "fatigue"):
            column = f"years_to_{kind}_allowance"
            first, below = self.worst(column), self.worst(column, True)
            sentence = f"The {kind} allowance lasts {_lasts(first, kind)}."
            yield sentence + f" Below the fairlead it lasts {_lasts(below, kind)}." * (below[column] > first[column])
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
            "measurements": [
                {"place": one.place, "loss_mm": one.loss_mm, "expected_mm": expected_loss(self.rates, one)}
                for one in self.rates.readings
            ],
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
            first = np.minimum(life.columns["years_to_wear_allowance"], life.columns["years_to_fatigue_allowance"])
            for *cells, years in zip(*(column.tolist() for column in (*life.columns.values(), first)), strict=True):
                cells = [None if cell == np.inf else cell for cell in cells]
                rows.append([life.subject.id, life.line.line.id, *cells, life.subject.date_at(years)])
        return csv_rows(rows).decode()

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


def _lasts(link: dict[str, Any], kind: str) -> str:
    years, date = link[f"years_to_{kind}_allowance"], link[f"{kind}_allowance_date"]
    where = f", on link {link['link']} of line {link['floater']}/{link['line']}" * bool(np.isfinite(years))
    return describe_years(years) + f", until {date}" * bool(date) + where
