"""Strength and fatigue utilisation by the factors of DNV-OS-E301 (2008, at second hand) and API RP 2SK."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from moortwin._util.arrays import Floats, Table
from moortwin.lines.restoring import StaticMooring
from moortwin.site.model import Line, Site
from moortwin.studies.design.analysis.lives import LineLife, strength_left, worst_link
from moortwin.studies.design.analysis.subject import Subject
from moortwin.studies.design.inputs import Codes, DesignStudy
from moortwin.studies.design.physics.statics import dynamic_offset, worst_case
from moortwin.studies.outcome import Check

_DNV_INTACT, _DNV_BROKEN = {1: 1.70, 2: 2.50}, {1: 1.10, 2: 1.35}
_DNV_DYNAMIC = {1: (1.10, 1.50), 2: (1.40, 2.10)}
"""Each by consequence class."""


def dnv_fatigue_factor(codes: Codes, damage_ratio: float) -> float:
    """5, rising to 8 as the lesser damage of two adjacent lines goes from 0.8 to 1 of the greater."""
    return codes.dnv_fatigue or (3.0 if codes.inspected_ashore else float(np.interp(damage_ratio, [0.8, 1], [5, 8])))


def corroded_strength(
    site: Site, lines: Iterable[Line], corrosion_factor: float = 1.0, age: float = 0.0, *, of_new: bool = False
) -> Floats:
    """The share that each line has at the end of the design life, in the worst zone and chain.

    It is of the strength that `corrosion_mm` leaves, which utilisations refer to, or else `of_new` line.
    """
    rates = site.corrosion
    rate = max(rates.splash, rates.catenary, rates.bottom) * corrosion_factor
    years = site.limits.design_life_years

    def left(name: str) -> float:
        now = site.line_types[name].strength_left
        if not (chain := site.chain(name)):
            return now if of_new else 1.0
        diameter = max(
            chain.diameter_mm - max(rate * years, chain.corrosion_mm + rate * (years - age)), 1e-3 * chain.diameter_mm
        )
        return float(strength_left(chain.diameter_mm, np.array(diameter))) / (1.0 if of_new else now)

    return np.array([min(left(segment.type) for segment in line.segments) for line in lines])


def design_checks(study: DesignStudy, site: Site, mooring: StaticMooring, cases: Table) -> Iterator[Check]:
    """Strength, offset and uplift under the design load."""
    codes = study.codes
    floater = site.floaters[0].id

    def check(
        name: str, among: Table, column: str, factor: float, limit: float = 1.0, unit: str = "", added: float = 0
    ) -> Check:
        case = worst_case(among, column)
        broken = f", line {mooring.lines[case['broken']].id} broken" * bool(case["broken"] >= 0)
        where = f"Floater {floater}, load towards {case['heading']:.4g}°{broken}"
        if not math.isfinite(case[column]):
            return Check(name, None, limit, unit, f"{where}: the lines cannot hold it.")
        line = f": line {mooring.lines[case['line']].id}, factor {factor:.3g}" * (column == "utilisation")
        return Check(name, float(case[column]) * factor + added, limit, unit, f"{where}{line}.")

    intact, broken = cases[cases["broken"] < 0], cases[cases["broken"] >= 0]
    for state, among, dnv, api in (
        ("intact", intact, codes.dnv_intact or _DNV_INTACT[codes.consequence_class], codes.api_intact),
        ("one line broken", broken, codes.dnv_broken or _DNV_BROKEN[codes.consequence_class], codes.api_broken),
    ):
        if len(among) and among["utilisation"].any():
            yield check(f"Strength, {state}, DNV", among, "utilisation", dnv / codes.strength_share)
            yield check(f"Strength, {state}, API", among, "utilisation", api)
    yield check("Offset, intact", intact, "offset", 1, site.watch_circle_m, "m", dynamic_offset(site, study.loads))
    yield check("Anchor uplift, intact", intact, "anchor_uplift", 1e-3, study.loads.anchor_uplift / 1e3, "kN")


def recorded_strength_checks(codes: Codes, subject: Subject, left: Floats) -> Iterator[Check]:
    """The greatest tension of the record, on chain as corroded as it will be at the end."""
    floater = subject.results
    is_dynamic = subject.site.model.lines != "quasi-static"
    on_mean, on_dynamic = (codes.dnv_intact or _DNV_INTACT[codes.consequence_class],) * 2
    if is_dynamic:
        on_mean, on_dynamic = codes.dnv_dynamic or _DNV_DYNAMIC[codes.consequence_class]
    for index, line in enumerate(floater.lines):
        if line.utilisation:
            _, mean, most = floater.history.tension_range(index)
            used = line.utilisation / left[index]
            note = f"Line {subject.id}/{line.line.id}, {most / 1e3:,.0f} kN at the fairlead."
            factor = on_dynamic + (on_mean - on_dynamic) * mean / most
            yield Check("Strength, as recorded, DNV", used * factor / codes.strength_share, 1.0, note=note)
            yield Check(
                "Strength, as recorded, API",
                used * (codes.api_dynamic if is_dynamic else codes.api_intact),
                1.0,
                note=note,
            )


def life_checks(codes: Codes, lives: list[LineLife]) -> Iterator[Check]:
    """Wear and fatigue over the design life, for the lines of one floater."""

    def check(
        name: str, column: str, factor: float, among: list[LineLife], below_fairlead: bool = False
    ) -> Iterator[Check]:
        if link := worst_link(among, column, below_fairlead=below_fairlead):
            factored = f", factor {factor:.3g}" * (column != "wear_share")
            note = f"Link {link['link']} of line {link['floater']}/{link['line']}{factored}."
            yield Check(name, link[column] * factor, 1.0, note=note)

    factor = lives[0].subject.site.limits.fatigue_safety_factor
    yield from check("Wear", "wear_share", 1, lives)
    yield from check("Wear below the fairlead", "wear_share", 1, lives, True)
    yield from check("Fatigue, method 1", "damage_method_1", factor, lives)
    yield from check("Fatigue, method 2", "damage_method_2", factor, lives)
    yield from check("Fatigue, method 2, below the fairlead", "damage_method_2", factor, lives, True)
    if lives[0].line.dynamics:
        yield from check("The same with line dynamics, estimated", "damage_with_dynamics", factor, lives, True)
    around = sorted(lives, key=lambda life: math.atan2(life.line.line.anchor[1], life.line.line.anchor[0]))
    damage = [float(life.columns["damage_nominal"].max()) for life in around]
    for index, life in enumerate(around):
        pairs = [
            (damage[index], damage[other]) for other in {(index + side) % len(around) for side in (-1, 1)} - {index}
        ]
        ratio = max((min(pair) / max(pair) for pair in pairs if max(pair)), default=0.0)
        yield from check("Fatigue, DNV", "damage_nominal", dnv_fatigue_factor(codes, ratio), [life])
    yield from check("Fatigue, API", "damage_tn", codes.api_fatigue, lives)


def worst_of_each(checks: Iterable[Check]) -> list[Check]:
    """For each name, the check that is nearest to failing, or furthest past it."""

    def badness(check: Check) -> tuple[bool, float]:
        return not check.passed, math.inf if check.value is None else check.utilisation or check.value

    worst: dict[str, Check] = {}
    for check in checks:
        worst[check.name] = max(worst.get(check.name, check), check, key=badness)
    return list(worst.values())
