"""The life of every link, by the two methods of Ookubo et al. and on the codes' own curves."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from moortwin._util.arrays import Floats, Table
from moortwin.links.fatigue import Curve, PowerLaw, curve_of, stress_per_newton
from moortwin.links.life.projection import Projection
from moortwin.links.usage import ZONES, Usage
from moortwin.results.allowances import Allowances
from moortwin.results.line import LineResults
from moortwin.site.catalogue import breaking_load
from moortwin.site.model import Site
from moortwin.studies.design.analysis.rates import Factors
from moortwin.studies.design.analysis.subject import Subject, missed_by_statics


@dataclass(frozen=True)
class LineLife:
    """The chain of one line over the design life. `columns` are those of life.csv, with a value for each link."""

    subject: Subject
    line: LineResults
    usage: Usage
    factors: Factors
    columns: dict[str, Table]

    @property
    def name(self) -> str:
        """With the floater's."""
        return f"{self.subject.id}/{self.line.line.id}"

    def projection(self, rows: Table | None = None, load_factor: float = 1.0) -> Projection:
        """Of all its links or some."""
        return project(self.subject.site, self.usage, self.factors, rows, load_factor)

    def described(self, row: int) -> dict[str, Any]:
        """One link, as results.json has it."""
        values = {name: column[row].item() for name, column in self.columns.items()}
        dates = {
            f"{kind}_allowance_date": self.subject.date_at(values[f"years_to_{kind}_allowance"])
            for kind in ("wear", "fatigue")
        }
        return {"floater": self.subject.id, "line": self.line.line.id} | values | dates


def project(
    site: Site, usage: Usage, factors: Factors, rows: Table | None = None, load_factor: float = 1.0
) -> Projection:
    """The projection of a study, which unlike the live one draws on a record of any length."""
    return Projection(
        site,
        usage,
        rows,
        wear_factor=factors.wear,
        fairlead_factor=factors.fairlead_wear,
        load_factor=load_factor,
        corrosion_factor=factors.corrosion,
        shortest_s=0,
    )


def line_lives(
    subject: Subject, factors: Factors, scf_method_1: float, usages: Mapping[str, Usage] | None = None
) -> Iterator[LineLife]:
    """For each line that has chain, and some record since it was last worked on. `usages` replace the lines' own."""
    for line in subject.results.lines:
        usage = (usages or {}).get(line.line.id, line.usage)
        if usage and usage.links["seconds"].sum(axis=1).all():
            yield LineLife(subject, line, usage, factors, _columns(subject, line, usage, factors, scf_method_1))


def worst_link(lives: list[LineLife], column: str, *, below_fairlead: bool = False) -> dict[str, Any] | None:
    """The link with the most of something, or for a column of years the least."""
    candidates = []
    for life in lives:
        values = life.columns[column] * (-1 if "years" in column else 1)
        if len(rows := np.flatnonzero(~(life.usage.links["is_held"] & below_fairlead))):
            row = int(rows[values[rows].argmax()])
            candidates.append((values[row], life, row))
    if not candidates:
        return None
    _, life, row = max(candidates, key=lambda candidate: candidate[0])
    return life.described(row)


def _columns(subject: Subject, line: LineResults, usage: Usage, factors: Factors, scf: float) -> dict[str, Table]:
    site = subject.site
    years = subject.years
    links = usage.links
    projection = project(site, usage, factors)
    diameter = links["diameter_mm"]
    corroded = diameter - projection.mean_corrosion_mm(years)
    depth = projection.wear_depth_mm(years)
    thinning = (diameter / corroded) ** 2
    method_2 = projection.damage_by_year(years)[:, -1]
    nominal, on_tension = _on_chain_curves(subject, line, projection, corroded)
    return {
        **{name: links[name] for name in ("link", "serial", "arc_m")},
        "zone": np.array(ZONES)[links["zone"]],
        "wear_depth_mm": depth,
        "wear_share": Allowances.of(site, diameter).wear_share(depth),
        "corrosion_mm": projection.corrosion_mm(years),
        "scf": projection.scf(years),
        "corroded_diameter_method_1_mm": corroded,
        "damage_method_1": projection.damage_at(curve_of(site.fatigue.hot_spot_curve), scf * thinning, years),
        "damage_method_2": method_2,
        "damage_with_dynamics": method_2 * missed_by_statics(line),
        "damage_nominal": nominal,
        "damage_tn": on_tension,
        "life_years": projection.years_to_damage(1.0),
        "years_to_fatigue_allowance": projection.years_to_fatigue_allowance(),
        "years_to_wear_allowance": projection.years_to_wear_allowance(),
    }


def _on_chain_curves(subject: Subject, line: LineResults, projection: Projection, corroded: Floats) -> Floats:
    """Damage on each type's nominal S-N curve and on its T-N curve, at the diameter of mid-life: [curve, link]."""
    site = subject.site
    damage = np.empty((2, len(corroded)))
    for index, segment in enumerate(line.line.segments):
        if chain := site.chain(segment.type):
            own = slice(site.link_count(line.line, index), site.link_count(line.line, index + 1))
            diameter = chain.diameter_mm
            reference = chain.reference_breaking_load * strength_left(diameter, corroded)
            laws = PowerLaw(1 / chain.sn_constant, chain.sn_slope), PowerLaw(1 / chain.tn_constant, chain.tn_slope)
            scales = (diameter / corroded) ** 2, 1 / (stress_per_newton(diameter) * reference)
            for row, (law, scale) in enumerate(zip(laws, scales, strict=True)):
                damage[row, own] = projection.damage_at(Curve(law, law, 0.0), scale, subject.years)[own]
    return damage


def strength_left(diameter_mm: float | Floats, corroded_mm: Floats) -> Floats:
    """The share of its breaking load that corroded chain keeps."""
    loads = np.vectorize(breaking_load)
    return np.asarray(loads(corroded_mm, "ORQ") / loads(diameter_mm, "ORQ"))
