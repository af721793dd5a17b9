"""How long links last if their recorded conditions hold: the one projection behind alerts, reports and studies.

This is method 2 of Ookubo et al.: wear goes on at the recorded rate of sliding, corrosion at a steady rate, and each
year's cycles are charged at the stress concentration and diameter that the link has in the middle of that year. The
cycles come from the histogram, so a curve with two slopes is followed across its knee. All times are years since the
mooring was installed.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moortwin.arrays import Floats, Integers, Row, Table
from moortwin.compiled import compiled, inlined
from moortwin.links.fatigue import Curve, curve_of, scf_at
from moortwin.links.history import SHORTEST_FOR_OUTLOOK_S
from moortwin.links.spectrum import damage_times, gather, new_sums
from moortwin.links.usage import ZONES, Usage
from moortwin.links.wear import scar_depth, scar_volume, volume_per_newton
from moortwin.motion.records import YEAR_S
from moortwin.site.model import Site

LONGEST_LIFE_YEARS = 1000.0
"""A longer life is given as infinite."""
_DEPTH_STEPS = 8192
_STEPS_PER_DOUBLING = 8.0
_LONGEST_FIRST_STEP = 0.25
_THINNEST = 0.05
"""The share of its diameter at which a corroding bar is held, which keeps the stress finite."""
_NEWTON_STEPS = 50

_CASE = np.dtype(
    [
        ("row", "i8"),  # of the `Usage`
        ("is_past_known", "?"),
        *((name, "f8") for name in ("since", "age", "diameter", "corrosion", "corrosion_rate", "load_factor")),
        *((name, "f8", 2) for name in ("sliding", "volume", "sliding_rate", "tension")),
    ]
)


class _Laws(NamedTuple):
    curve: Curve
    steady_rate: float
    extra_rate: float
    running_in_length: float
    scf_table: Floats
    """[(depth in diameters, SCF), row]"""
    depths: Floats
    """In diameters, at even steps of the root of the volume in cubed diameters."""
    depth_steps_per_root: float


class Projection:
    """The future of some links, under a site's laws of wear, corrosion and fatigue.

    `rows` picks links of the usage, in any order and any number of times. The factors multiply each one's worn volume,
    number of cycles and rate of corrosion; `fairlead_factor`, if given, is for what wears where the hull holds the
    joint. Results are NaN for a link with under `shortest_s` of record, but for an allowance that it is known to have
    used up before the last maintenance. The date of that supposes that all its service until then was alike.
    """

    def __init__(
        self,
        site: Site,
        usage: Usage,
        rows: Integers | None = None,
        *,
        wear_factor: ArrayLike = 1.0,
        fairlead_factor: ArrayLike | None = None,
        load_factor: ArrayLike = 1.0,
        corrosion_factor: ArrayLike = 1.0,
        shortest_s: float = SHORTEST_FOR_OUTLOOK_S,
    ) -> None:
        rows = np.arange(len(usage.links)) if rows is None else rows
        self.links, self._site, self._spectra = usage.links[rows], site, (usage.yearly, usage.earlier)
        links, cases = self.links, np.empty(len(rows), _CASE)
        free = np.asarray(wear_factor)[..., None]
        held = free if fairlead_factor is None else np.asarray(fairlead_factor)[..., None]
        cases["volume"] = free * links["volume"] + (held - free) * links["held_volume"]
        cases["tension"] = np.where(links["held_ends"], held, free) * links["tension"]
        seconds = links["seconds"].sum(axis=1, keepdims=True)
        cases["sliding_rate"] = links["slid"] * YEAR_S / np.where(seconds >= max(shortest_s, 1e-9), seconds, np.nan)
        cases["row"], cases["diameter"], cases["age"] = rows, links["diameter_mm"], links["age"]
        cases["is_past_known"] = ~np.isnan(cases["sliding_rate"][:, 0]) | (usage.owed[rows] == 0)
        cases["since"], cases["sliding"], cases["load_factor"] = links["since"], links["sliding"], load_factor
        rate = np.array([getattr(site.corrosion, zone) for zone in ZONES])[links["zone"]] * corrosion_factor
        # What the user has entered as lost so far counts only where it is more than the rate explains.
        beyond_rate = np.maximum(links["corrosion_mm"] - rate * (links["age"] + links["now"] - links["since"]), 0)
        cases["corrosion_rate"], cases["corrosion"] = rate, rate * links["age"] + beyond_rate
        wear, table = site.wear, np.array(site.fatigue.scf_table).T / [[site.fatigue.scf_table_diameter_mm], [1]]
        rates = wear.steady_rate, wear.initial_rate - wear.steady_rate, wear.running_in_length
        self._cases = cases
        self._laws = _Laws(curve_of(site.fatigue.hot_spot_curve), *rates, np.ascontiguousarray(table), *_depth_table())

    def wear_depth_mm(self, years: ArrayLike) -> Floats:
        """At each link's worse end, at one time or at one for each link."""
        cases, wear = self._cases, self._site.wear
        slid = cases["sliding"] + cases["sliding_rate"] * self._elapsed(years)[:, None]
        added = cases["tension"] * (volume_per_newton(wear, slid) - volume_per_newton(wear, cases["sliding"]))
        return scar_depth((cases["volume"] + added).max(axis=1), cases["diameter"])

    def corrosion_mm(self, years: ArrayLike) -> Floats:
        """The loss of diameter."""
        lost = self._cases["corrosion"] + self._cases["corrosion_rate"] * self._elapsed(years)
        return np.asarray(np.minimum(lost, (1 - _THINNEST) * self._cases["diameter"]))

    def mean_corrosion_mm(self, years: float) -> Floats:
        """The loss of diameter half way through each link's service until then."""
        service = self.links["age"] + self._elapsed(years)
        lost = self._cases["corrosion"] + self._cases["corrosion_rate"] * (service / 2 - self.links["age"])
        return np.asarray(np.minimum(lost, (1 - _THINNEST) * self._cases["diameter"]))

    def scf(self, years: ArrayLike) -> Floats:
        """The stress concentration factor."""
        depth = self.wear_depth_mm(years) + self.corrosion_mm(years) / 2
        return scf_at(self._site.fatigue, depth * self._site.fatigue.scf_table_diameter_mm / self._cases["diameter"])

    def damage_by_year(self, years: float) -> Floats:
        """Miner's sum by method 2 at the end of each year until `years`, [link, year]. The last year may be a part."""
        ends = np.minimum(np.arange(1.0, math.ceil(years) + 1), years)
        damage = np.empty((len(self._cases), len(ends)))
        _add_years(self._laws, self._cases, *self._spectra, ends, new_sums(), damage)
        return damage

    def damage_at(self, curve: Curve, stress_factor: ArrayLike, years: float) -> Floats:
        """Miner's sum until `years` if each nominal range on the new bar is always multiplied by one factor."""
        factors, damage = np.full(len(self._cases), stress_factor, np.float64), np.empty(len(self._cases))
        _add_evenly(curve, self._cases, *self._spectra, factors, self._elapsed(years), new_sums(), damage)
        return damage

    def years_to_wear_allowance(self) -> Floats:
        """When the scar reaches its allowed depth."""
        target = np.empty(len(self._cases))
        for diameter in np.unique(self._cases["diameter"]).tolist():
            depth = self._site.limits.wear_allowance(diameter)
            target[self._cases["diameter"] == diameter] = _volume_at(depth, diameter)
        years = np.empty(len(target))
        _wear_until(self._laws, self._cases, target, years)
        return years

    def years_to_damage(self, allowed: float, horizon: float = LONGEST_LIFE_YEARS) -> Floats:
        """When Miner's sum reaches `allowed`; infinite if that is after the `horizon`."""
        years = np.empty(len(self._cases))
        _tire_until(self._laws, self._cases, *self._spectra, allowed, horizon, new_sums(), years)
        return np.where(years > horizon, np.inf, years)

    def years_to_fatigue_allowance(self, horizon: float = LONGEST_LIFE_YEARS) -> Floats:
        """When the damage times the site's safety factor reaches 1."""
        return self.years_to_damage(1 / self._site.limits.fatigue_safety_factor, horizon)

    def _elapsed(self, years: ArrayLike) -> Floats:
        return np.asarray(np.maximum(years - self._cases["since"], 0.0))


@cache
def _volume_at(depth_mm: float, diameter_mm: float) -> float:
    return float(scar_volume(depth_mm, diameter_mm))


@cache
def _depth_table() -> tuple[Floats, float]:
    roots = np.linspace(0, math.sqrt(scar_volume(1.0, 1.0)), _DEPTH_STEPS + 1)
    return scar_depth(roots**2, 1.0), float(1 / roots[1])


@inlined
def _per_newton(laws: _Laws, sliding: float, further: float) -> float:
    """The volume that one newton wears away over some `further` sliding."""
    fresh = laws.extra_rate * math.exp(-sliding / laws.running_in_length) * laws.running_in_length
    return laws.steady_rate * further - fresh * math.expm1(-further / laws.running_in_length)


@inlined
def _stress_factor(laws: _Laws, case: Row, elapsed: float) -> float:
    """Hot-spot stress over the nominal stress on the new bar."""
    volume, diameter = 0.0, case["diameter"]
    for end in range(2):
        further = case["sliding_rate"][end] * elapsed if elapsed else 0.0
        added = case["tension"][end] * _per_newton(laws, case["sliding"][end], further) if further else 0.0
        volume = max(volume, case["volume"][end] + added)
    position = math.sqrt(volume / diameter**3) * laws.depth_steps_per_root
    position = min(position, _DEPTH_STEPS - 1e-6)
    index = int(position)
    lost = min((case["corrosion"] + case["corrosion_rate"] * elapsed) / diameter, 1 - _THINNEST)
    depth = laws.depths[index] + (position - index) * (laws.depths[index + 1] - laws.depths[index]) + lost / 2
    depths, factors, upper = laws.scf_table[0], laws.scf_table[1], 1
    while upper < len(depths) - 1 and depths[upper] < depth:
        upper += 1
    rise = (factors[upper] - factors[upper - 1]) / (depths[upper] - depths[upper - 1])
    scf = factors[upper] + (depth - depths[upper]) * (max(rise, 0.0) if depth > depths[upper] else rise)
    return float(scf / ((1 - lost) * (1 - lost)))


@inlined
def _is_known(case: Row) -> bool:
    return not math.isnan(case["sliding_rate"][0])


@inlined
def _earlier_damage(curve: Curve, case: Row, earlier: Floats, factor: float, sums: Floats) -> float:
    return float(case["load_factor"] * damage_times(curve, sums, gather(curve, earlier, case["row"], sums), factor))


@compiled
def _add_evenly(
    curve: Curve,
    cases: Table,
    yearly: Floats,
    earlier: Floats,
    factors: Floats,
    elapsed: Floats,
    sums: Floats,
    damage: Floats,
) -> None:
    for index in range(len(cases)):
        case = cases[index]
        before = _earlier_damage(curve, case, earlier, factors[index], sums)
        rate = damage_times(curve, sums, gather(curve, yearly, case["row"], sums), factors[index])
        damage[index] = before + case["load_factor"] * rate * elapsed[index] if _is_known(case) else math.nan


@compiled
def _add_years(
    laws: _Laws, cases: Table, yearly: Floats, earlier: Floats, ends: Floats, sums: Floats, damage: Floats
) -> None:
    """Cycles from before the last maintenance are charged at the stress that the link had then, which is cautious."""
    for index in range(len(cases)):
        case, start = cases[index], 0.0
        if not _is_known(case):
            damage[index] = math.nan
            continue
        total = _earlier_damage(laws.curve, case, earlier, _stress_factor(laws, case, 0.0), sums)
        filled = gather(laws.curve, yearly, case["row"], sums)
        for year in range(len(ends)):
            end = max(ends[year] - case["since"], 0.0)
            factor = _stress_factor(laws, case, 0.5 * (start + end))
            total += (end - start) * case["load_factor"] * damage_times(laws.curve, sums, filled, factor)
            damage[index, year], start = total, end


@compiled
def _tire_until(
    laws: _Laws,
    cases: Table,
    yearly: Floats,
    earlier: Floats,
    allowed: float,
    horizon: float,
    sums: Floats,
    years: Floats,
) -> None:
    """In steps that grow with the time gone, since a life may be days or centuries."""
    for index in range(len(cases)):
        case, elapsed = cases[index], 0.0
        years[index] = math.inf if _is_known(case) else math.nan
        factor = _stress_factor(laws, case, 0.0)
        left = allowed - _earlier_damage(laws.curve, case, earlier, factor, sums)
        if left <= 0.0 and case["is_past_known"]:
            years[index] = case["since"] + case["age"] * left / (allowed - left)
        if left <= 0.0 or not _is_known(case):
            continue
        filled = gather(laws.curve, yearly, case["row"], sums)
        rate = case["load_factor"] * damage_times(laws.curve, sums, filled, factor)
        first_step = min(max(left / rate / _STEPS_PER_DOUBLING**2, 1e-9), _LONGEST_FIRST_STEP)
        while rate > 0.0 and case["since"] + elapsed < horizon:
            step = max(elapsed / _STEPS_PER_DOUBLING, first_step)
            factor = _stress_factor(laws, case, elapsed + 0.5 * step)
            rate = case["load_factor"] * damage_times(laws.curve, sums, filled, factor)
            if rate * step >= left:
                # The rate in the middle of the part of the step that is needed.
                factor = _stress_factor(laws, case, elapsed + 0.5 * left / rate)
                rate = case["load_factor"] * damage_times(laws.curve, sums, filled, factor)
                years[index] = case["since"] + elapsed + left / rate
                break
            left, elapsed = left - rate * step, elapsed + step


@inlined
def _sliding_to_wear(laws: _Laws, sliding: float, per_newton: float) -> float:
    """The inverse of `_per_newton`, by Newton's method from below."""
    extra = laws.extra_rate * math.exp(-sliding / laws.running_in_length)
    if laws.steady_rate == 0.0 and per_newton >= extra * laws.running_in_length:
        return math.inf
    further = per_newton / (laws.steady_rate + max(extra, 0.0))
    for _ in range(_NEWTON_STEPS):
        rate = laws.steady_rate + extra * math.exp(-further / laws.running_in_length)
        change = (per_newton - _per_newton(laws, sliding, further)) / rate
        further += change
        if abs(change) <= 1e-9 * further:
            break
    return further


@compiled
def _wear_until(laws: _Laws, cases: Table, target: Floats, years: Floats) -> None:
    for index in range(len(cases)):
        case, soonest = cases[index], math.inf
        for end in range(2):
            left = target[index] - case["volume"][end]
            if left <= 0.0:
                slid = case["sliding"][end]
                further = _sliding_to_wear(
                    laws, 0.0, _per_newton(laws, 0.0, slid) * target[index] / case["volume"][end]
                )
                soonest = min(soonest, case["age"] * (min(further / slid, 1.0) - 1))
            elif case["sliding_rate"][end] * case["tension"][end] > 0.0:
                further = _sliding_to_wear(laws, case["sliding"][end], left / case["tension"][end])
                soonest = min(soonest, further / case["sliding_rate"][end])
        life = case["since"] + soonest
        is_known = case["is_past_known"] if soonest <= 0.0 else _is_known(case)
        years[index] = (life if life <= LONGEST_LIFE_YEARS else math.inf) if is_known else math.nan
