"""The life of every link, by the two methods of Ookubo et al. and on the codes' own curves."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from moortwin._util.arrays import Floats, Table
from moortwin.links.fatigue import Curve, PowerLaw, curve_of, stress_per_newton
from moortwin.links.life.projection import Projection, corrosion_rates
from moortwin.links.usage import ZONES, Usage
from moortwin.results.allowances import Allowances
from moortwin.results.inspections.effects import InspectedChain
from moortwin.results.inspections.readings import VOLUME_PER_DEPTH
from moortwin.results.line import LineResults
from moortwin.site.catalogue import breaking_load
from moortwin.site.model import Site
from moortwin.studies.design.analysis.rates import Factors
from moortwin.studies.design.analysis.subject import Subject

AS_GIVEN = Factors(*np.ones(3))
"""The site's own rates."""


@dataclass(frozen=True)
class LineLife:
    """The chain of one line over the design life. `columns` are those of life.csv, with a value for each link."""

    subject: Subject
    line: LineResults
    usage: Usage
    factors: Factors
    columns: dict[str, Table]

    @property
    def chain(self) -> InspectedChain | None:
        """What inspections have found, if the `usage` has that in it."""
        return _inspected(self.subject, self.usage)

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


def inspected_lives(subject: Subject, scf_method_1: float) -> list[LineLife]:
    """As the assessment has them: with what inspections found, and without any line that is held to have parted."""
    usages = {one.line.line.id: one.chain.usage for one in subject.assessment.lifetimes if one.chain}
    return [life for life in line_lives(subject, AS_GIVEN, scf_method_1, usages) if not life.line.is_parted]


def worst_corrosion(subject: Subject) -> float:
    """The factor on the site's highest rate of corrosion that covers every link."""
    by_zone = corrosion_rates(subject.site)
    usages = (one.chain.usage for one in subject.assessment.lifetimes if one.chain)
    fastest = max(((by_zone[one.links["zone"]] * one.corrosion_factor).max() for one in usages), default=0.0)
    return float(max(fastest / by_zone.max(), 1.0))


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


def _inspected(subject: Subject, usage: Usage) -> InspectedChain | None:
    return next((one.chain for one in subject.assessment.lifetimes if one.chain and one.chain.usage is usage), None)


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
    chain = _inspected(subject, usage)
    used = chain.allowance_used_mm(projection, years) if chain else depth
    wear_years = chain.years_to_wear_allowance(site, projection) if chain else projection.years_to_wear_allowance()
    with_dynamics = project(site, usage, factors, load_factor=line.load_factor).years_to_fatigue_allowance()
    wear_share = Allowances.of(site, diameter).wear_share(used)
    if chain:  # A measured scar that the record cannot explain grows by its own law.
        by_readings = (years / np.maximum(chain.measured_years, 1e-3)) ** (1 / VOLUME_PER_DEPTH)
        wear_share = np.where(by_readings >= 1, np.maximum(wear_share, by_readings), wear_share)
    return {
        **{name: links[name] for name in ("link", "serial", "arc_m")},
        "zone": np.array(ZONES)[links["zone"]],
        "wear_depth_mm": depth,
        "wear_share": wear_share,
        "corrosion_mm": projection.corrosion_mm(years),
        "scf": projection.scf(years),
        "corroded_diameter_method_1_mm": corroded,
        "damage_method_1": projection.damage_at(curve_of(site.fatigue.hot_spot_curve), scf * thinning, years),
        "damage_method_2": method_2,
        "damage_with_dynamics": method_2 * line.load_factor,
        "damage_nominal": nominal,
        "damage_tn": on_tension,
        "life_years": projection.years_to_damage(1.0),
        "years_to_fatigue_allowance": projection.years_to_fatigue_allowance(),
        "years_to_wear_allowance": wear_years,
        "years_to_fatigue_allowance_with_dynamics": with_dynamics,
        "years_to_first_allowance": np.minimum(wear_years, with_dynamics),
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
