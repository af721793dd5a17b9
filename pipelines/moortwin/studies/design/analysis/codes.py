"""Strength and fatigue utilisation by the factors of DNV-OS-E301 (2008), DNV-ST-0119 and API RP 2SK.

The DNV standards are known here only at second hand or from memory.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from moortwin._util.arrays import Floats, Table
from moortwin.lines.restoring import StaticMooring
from moortwin.links.life.projection import corrosion_rates
from moortwin.site.model import Line, Site
from moortwin.studies.design.analysis.lives import LineLife, strength_left, worst_link
from moortwin.studies.design.analysis.subject import Subject
from moortwin.studies.design.inputs import Codes, DesignStudy
from moortwin.studies.design.physics.statics import dynamic_offset, worst_case
from moortwin.studies.outcome import Check

_DNV_INTACT, _DNV_BROKEN = {1: 1.70, 2: 2.50}, {1: 1.10, 2: 1.35}
_DNV_DYNAMIC = {1: (1.10, 1.50), 2: (1.40, 2.10)}
"""Each by consequence class."""

_ST_0119 = "DNV-ST-0119"
_ST_0119_INTACT = {1: (1.3, 1.75), 2: (1.5, 2.2)}
"""On the mean and on the dynamic tension, by consequence class (second-hand)."""
_ST_0119_BROKEN = {1: (1.0, 1.10), 2: (1.0, 1.25)}
"""The same with one line broken (second-hand)."""
_ST_0119_FATIGUE = {1: 5.0, 2: 10.0}
"""On the nominal S-N damage, by consequence class (from memory)."""


def dnv_fatigue_factor(codes: Codes, damage_ratio: float) -> float:
    """5, rising to 8 as the lesser damage of two adjacent lines goes from 0.8 to 1 of the greater."""
    return codes.dnv_fatigue or (3.0 if codes.inspected_ashore else float(np.interp(damage_ratio, [0.8, 1], [5, 8])))


def st_0119_fatigue_factor(codes: Codes) -> float:
    """DNV-ST-0119's factor on the nominal S-N damage: 5 in consequence class 1, and 10 in class 2 (from memory)."""
    return codes.st_0119_fatigue or _ST_0119_FATIGUE[codes.consequence_class]


def st_0119_strength_factors(codes: Codes, *, broken: bool = False) -> tuple[float, float]:
    """DNV-ST-0119's factors on the mean and on the dynamic tension, intact or with one line broken (second-hand)."""
    if broken:
        return codes.st_0119_broken or _ST_0119_BROKEN[codes.consequence_class]
    return codes.st_0119_intact or _ST_0119_INTACT[codes.consequence_class]


def st_0119_utilisation(
    codes: Codes, mean: Floats | float, greatest: Floats | float, *, broken: bool = False
) -> Floats:
    """The factored mean and dynamic tension over the characteristic strength, by DNV-ST-0119. Over 1 fails.

    `mean` and `greatest` are tensions of the same line, as shares of its breaking load. The dynamic tension is what
    the greatest has over the mean.
    """
    on_mean, on_dynamic = st_0119_strength_factors(codes, broken=broken)
    dynamic = np.maximum(greatest - np.where(np.isinf(mean), 0.0, mean), 0)
    return np.asarray((on_mean * mean + on_dynamic * dynamic) / codes.strength_share)


def corroded_strength(
    site: Site, lines: Iterable[Line], corrosion_factor: float = 1.0, age: float = 0.0, *, of_new: bool = False
) -> Floats:
    """The share that each line has at the end of the design life, in the worst zone and chain.

    It is of the strength that `corrosion_mm` leaves, which utilisations refer to, or else `of_new` line.
    """
    rate = corrosion_rates(site).max() * corrosion_factor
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

    def place(case: Table) -> str:
        broken = f", line {mooring.lines[case['broken']].id} broken" * bool(case["broken"] >= 0)
        return f"Floater {floater}, load towards {case['heading']:.4g}°{broken}"

    def check(
        name: str, among: Table, column: str, factor: float, limit: float = 1.0, unit: str = "", added: float = 0
    ) -> Check:
        case = worst_case(among, column)
        where = place(case)
        if not math.isfinite(case[column]):
            return Check(name, None, limit, unit, f"{where}: the lines cannot hold it.")
        line = f": line {mooring.lines[case['line']].id}, factor {factor:.3g}" * (column == "utilisation")
        return Check(name, float(case[column]) * factor + added, limit, unit, f"{where}{line}.")

    def st_0119_check(name: str, among: Table) -> Check:
        """The line that governs need not be the one with the greatest tension, for the two parts count differently."""
        is_broken = bool(among["broken"][0] >= 0)
        used = st_0119_utilisation(codes, among["mean_utilisations"], among["utilisations"], broken=is_broken)
        case, line = np.unravel_index(used.argmax(), used.shape)
        where = place(among[case])
        if not math.isfinite(used[case, line]):
            return Check(name, None, 1.0, note=f"{where}: the lines cannot hold it.")
        on_mean, on_dynamic = st_0119_strength_factors(codes, broken=is_broken)
        factors = f"factors {on_mean:.3g} on the mean and {on_dynamic:.3g} on the rest"
        return Check(name, float(used[case, line]), 1.0, note=f"{where}: line {mooring.lines[line].id}, {factors}.")

    intact, broken = cases[cases["broken"] < 0], cases[cases["broken"] >= 0]
    for state, among, dnv, api in (
        ("intact", intact, codes.dnv_intact or _DNV_INTACT[codes.consequence_class], codes.api_intact),
        ("one line broken", broken, codes.dnv_broken or _DNV_BROKEN[codes.consequence_class], codes.api_broken),
    ):
        if len(among) and among["utilisation"].any():
            yield check(f"Strength, {state}, DNV", among, "utilisation", dnv / codes.strength_share)
            yield st_0119_check(f"Strength, {state}, {_ST_0119}", among)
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
            factored = float(st_0119_utilisation(codes, used * mean / most, used))
            yield Check(f"Strength, as recorded, {_ST_0119}", factored, 1.0, note=note)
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
            chain_only = " Of the chain alone." * (column != "wear_share" and bool(lives[0].line.parts))
            note = f"Link {link['link']} of line {link['floater']}/{link['line']}{factored}.{chain_only}"
            yield Check(name, link[column] * factor, 1.0, note=note)

    factor = lives[0].subject.site.limits.fatigue_safety_factor
    yield from check("Wear", "wear_share", 1, lives)
    yield from check("Wear below the fairlead", "wear_share", 1, lives, True)
    yield from check("Fatigue, method 1", "damage_method_1", factor, lives)
    yield from check("Fatigue, method 2", "damage_method_2", factor, lives)
    yield from check("Fatigue, method 2, below the fairlead", "damage_method_2", factor, lives, True)
    if lives[0].line.dynamics:
        for one in check("The same with line dynamics, estimated", "damage_with_dynamics", factor, lives, True):
            yield replace(one, title="Fatigue below the fairlead, with estimated line dynamics")
    around = sorted(lives, key=lambda life: math.atan2(life.line.line.anchor[1], life.line.line.anchor[0]))
    damage = [float(life.columns["damage_nominal"].max()) for life in around]
    for index, life in enumerate(around):
        pairs = [
            (damage[index], damage[other]) for other in {(index + side) % len(around) for side in (-1, 1)} - {index}
        ]
        ratio = max((min(pair) / max(pair) for pair in pairs if max(pair)), default=0.0)
        yield from check("Fatigue, DNV", "damage_nominal", dnv_fatigue_factor(codes, ratio), [life])
    yield from check(f"Fatigue, {_ST_0119}", "damage_nominal", st_0119_fatigue_factor(codes), lives)
    yield from check("Fatigue, API", "damage_tn", codes.api_fatigue, lives)


def redundancy_warnings(
    study: DesignStudy, site: Site, cases: Table, checks_by: Callable[[Codes], Iterable[Check]]
) -> Iterator[str]:
    """One sentence, if a mooring without redundancy passes a check of DNV-ST-0119 only as class 1 is the default.

    The standard takes such a mooring as class 2 (from memory). Here it is one whose floater leaves its watch circle
    on losing a line. `checks_by` gives the floater's checks under a set of factors.
    """
    codes = study.codes
    offsets = cases["offset"][cases["broken"] >= 0] + dynamic_offset(site, study.loads)
    is_redundant = len(offsets) > 0 and (offsets <= site.watch_circle_m).all()
    if is_redundant or "consequence_class" in codes.model_fields_set:
        return
    passed = {check.name for check in worst_of_each(checks_by(codes)) if check.passed and _ST_0119 in check.name}
    in_class_2 = worst_of_each(checks_by(codes.model_copy(update={"consequence_class": 2})))
    failed = [
        f'"{check.name}" at {check.utilisation:.3g}'
        for check in in_class_2
        if check.name in passed and not check.passed
    ]
    if failed:
        yield (
            f"Floater {site.floaters[0].id} leaves its watch circle on losing a line, and {_ST_0119} takes a mooring "
            f"without redundancy as consequence class 2 (from memory), in which it would fail {' and '.join(failed)}: "
            "class 1 is only the default, so set codes.consequence_class."
        )


def worst_of_each(checks: Iterable[Check]) -> list[Check]:
    """For each name, the check that is nearest to failing, or furthest past it."""

    def badness(check: Check) -> tuple[bool, float]:
        return not check.passed, math.inf if check.value is None else check.utilisation or check.value

    worst: dict[str, Check] = {}
    for check in checks:
        worst[check.name] = max(worst.get(check.name, check), check, key=badness)
    return list(worst.values())
