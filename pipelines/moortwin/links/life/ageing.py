"""The kernels of `Projection`, each of which takes many links through the years."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Floats, Row, Table
from moortwin.links.fatigue import Curve
from moortwin.links.life.spectrum import damage_times, gather
from moortwin.links.wear import scar_depth, scar_volume

LONGEST_LIFE_YEARS = 1000.0
"""A longer life is given as infinite."""
_DEPTH_STEPS = 8192
_STEPS_PER_DOUBLING = 8.0
_LONGEST_FIRST_STEP = 0.25
THINNEST = 0.05
"""The share of its diameter at which a corroding bar is held, which keeps the stress finite."""
_NEWTON_STEPS = 50
_EARLIER_STEPS = 48

CASE = np.dtype(
    [
        ("row", "i8"),  # of the `Usage`
        ("is_past_known", "?"),
        *((name, "f8") for name in ("since", "age", "diameter", "corrosion", "corrosion_rate", "load_factor")),
        *((name, "f8", 2) for name in ("sliding", "volume", "sliding_rate", "tension")),
    ]
)


class LifeLaws(NamedTuple):
    curve: Curve
    steady_rate: float
    extra_rate: float
    running_in_length: float
    scf_table: Floats
    """[(depth in diameters, SCF), row]"""
    depths: Floats
    """In diameters, at even steps of the root of the volume in cubed diameters."""
    depth_steps_per_root: float


@cache
def depth_table() -> tuple[Floats, float]:
    roots = np.linspace(0, math.sqrt(scar_volume(1.0, 1.0)), _DEPTH_STEPS + 1)
    return scar_depth(roots**2, 1.0), float(1 / roots[1])


@inlined
def _per_newton(laws: LifeLaws, sliding: float, further: float) -> float:
    """The volume that one newton wears away over some `further` sliding."""
    fresh = laws.extra_rate * math.exp(-sliding / laws.running_in_length) * laws.running_in_length
    return laws.steady_rate * further - fresh * math.expm1(-further / laws.running_in_length)


@inlined
def _stress_factor(laws: LifeLaws, case: Row, elapsed: float) -> float:
    """Hot-spot stress over the nominal stress on the new bar. `elapsed` is negative before the last maintenance."""
    volume = 0.0
    diameter = case["diameter"]
    for end in range(2):
        slid, worn = case["sliding"][end], case["volume"][end]
        if elapsed > 0.0 and case["sliding_rate"][end]:
            worn += case["tension"][end] * _per_newton(laws, slid, case["sliding_rate"][end] * elapsed)
        elif elapsed < 0.0 and worn:
            worn *= _per_newton(laws, 0.0, slid * (1 + elapsed / case["age"])) / _per_newton(laws, 0.0, slid)
        volume = max(volume, worn)
    position = math.sqrt(volume / diameter**3) * laws.depth_steps_per_root
    position = min(position, _DEPTH_STEPS - 1e-6)
    index = int(position)
    lost = min((case["corrosion"] + case["corrosion_rate"] * elapsed) / diameter, 1 - THINNEST)
    depth = laws.depths[index] + (position - index) * (laws.depths[index + 1] - laws.depths[index]) + lost / 2
    depths = laws.scf_table[0]
    factors = laws.scf_table[1]
    upper = 1
    while upper < len(depths) - 1 and depths[upper] < depth:
        upper += 1
    rise = (factors[upper] - factors[upper - 1]) / (depths[upper] - depths[upper - 1])
    scf = factors[upper] + (depth - depths[upper]) * (max(rise, 0.0) if depth > depths[upper] else rise)
    return float(scf / ((1 - lost) * (1 - lost)))


@inlined
def _is_known(case: Row) -> bool:
    return not math.isnan(case["sliding_rate"][0])


@inlined
def _earlier_damage(
    laws: LifeLaws, case: Row, earlier: Floats, share: float, allowed: float, sums: Floats
) -> tuple[float, float]:
    """That of the first `share` of the link's service before the last maintenance, and when it reached `allowed`.

    The steps are shortest at the start, where a scar deepens fastest.
    """
    total = 0.0
    reached = math.inf
    unit = share / _EARLIER_STEPS**2
    if case["age"] > 0.0:
        filled = gather(laws.curve, earlier, case["row"], sums)
        for number in range(_EARLIER_STEPS):
            start, step = number * number * unit, (2 * number + 1) * unit
            factor = _stress_factor(laws, case, case["age"] * (start + 0.5 * step - 1))
            added = step * case["load_factor"] * damage_times(laws.curve, sums, filled, factor)
            if total < allowed <= total + added:
                reached = case["since"] + case["age"] * (start + step * (allowed - total) / added - 1)
            total += added
    return total, reached


@compiled
def add_evenly(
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
        before = damage_times(curve, sums, gather(curve, earlier, case["row"], sums), factors[index])
        rate = damage_times(curve, sums, gather(curve, yearly, case["row"], sums), factors[index])
        damage[index] = case["load_factor"] * (before + rate * elapsed[index]) if _is_known(case) else math.nan


@compiled
def add_years(
    laws: LifeLaws, cases: Table, yearly: Floats, earlier: Floats, ends: Floats, sums: Floats, damage: Floats
) -> None:
    for index in range(len(cases)):
        case = cases[index]
        start = 0.0
        if not _is_known(case):
            damage[index] = math.nan
            continue
        first = 0
        while first < len(ends) and ends[first] < case["since"]:
            share = max(1 - (case["since"] - ends[first]) / case["age"], 0.0)
            damage[index, first] = _earlier_damage(laws, case, earlier, share, math.inf, sums)[0]
            first += 1
        total = _earlier_damage(laws, case, earlier, 1.0, math.inf, sums)[0]
        filled = gather(laws.curve, yearly, case["row"], sums)
        for year in range(first, len(ends)):
            end = ends[year] - case["since"]
            factor = _stress_factor(laws, case, 0.5 * (start + end))
            total += (end - start) * case["load_factor"] * damage_times(laws.curve, sums, filled, factor)
            damage[index, year] = total
            start = end


@compiled
def fatigue_until(
    laws: LifeLaws,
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
        case = cases[index]
        elapsed = 0.0
        years[index] = math.inf if _is_known(case) else math.nan
        before, reached = _earlier_damage(laws, case, earlier, 1.0, allowed, sums)
        factor = _stress_factor(laws, case, 0.0)
        left = allowed - before
        if left <= 0.0 and case["is_past_known"]:
            years[index] = reached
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
def _sliding_to_wear(laws: LifeLaws, sliding: float, per_newton: float) -> float:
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
def wear_until(laws: LifeLaws, cases: Table, target: Floats, years: Floats) -> None:
    for index in range(len(cases)):
        case = cases[index]
        soonest = math.inf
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
