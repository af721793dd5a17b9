"""How long links last if their recorded conditions hold: the one projection behind alerts, reports and studies.

This is method 2 of Ookubo et al.: wear goes on at the recorded rate of sliding, corrosion at a steady rate, and each
year's cycles are counted at the stress concentration and diameter that the link has in the middle of that year. The
cycles come from the histogram, so a curve with two slopes is followed across its knee. A link's sliding and cycles from
before the last maintenance are spread evenly over its service until then. All times are years since the mooring was
installed.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from moortwin._util.arrays import Floats, Integers
from moortwin.links.fatigue import Curve, curve_of, scf_at
from moortwin.links.history import SHORTEST_FOR_OUTLOOK_S
from moortwin.links.life.ageing import (
    CASE,
    THINNEST,
    LifeLaws,
    add_evenly,
    add_years,
    depth_table,
    fatigue_until,
    wear_until,
)
from moortwin.links.life.ageing import LONGEST_LIFE_YEARS as LONGEST_LIFE_YEARS
from moortwin.links.life.spectrum import new_sums
from moortwin.links.usage import ZONES, Usage
from moortwin.links.wear import scar_depth, scar_volume, volume_per_newton
from moortwin.motion.records import YEAR_S
from moortwin.site.model import Site


class Projection:
    """The future of some links, under a site's laws of wear, corrosion and fatigue.

    `rows` picks links of the usage, in any order and any number of times. The factors multiply each one's worn volume,
    number of cycles and rate of corrosion; `fairlead_factor`, if given, is for what wears where the hull holds the
    joint, and `fairlead_sliding` replaces how far that joint slides, in m a year. Results are NaN for a link with under
    `shortest_s` of record, but for an allowance that it is known to have used up before the last maintenance.
    """

    def __init__(
        self,
        site: Site,
        usage: Usage,
        rows: Integers | None = None,
        *,
        wear_factor: ArrayLike = 1.0,
        fairlead_factor: ArrayLike | None = None,
        fairlead_sliding: Floats | None = None,
        load_factor: ArrayLike = 1.0,
        corrosion_factor: ArrayLike = 1.0,
        shortest_s: float = SHORTEST_FOR_OUTLOOK_S,
    ) -> None:
        rows = np.arange(len(usage.links)) if rows is None else rows
        self.rows = rows
        self.links = usage.links[rows]
        self._site = site
        self._spectra = (usage.yearly, usage.earlier)
        links = self.links
        cases = np.empty(len(rows), CASE)
        free = np.asarray(wear_factor)[..., None]
        held = free if fairlead_factor is None else np.asarray(fairlead_factor)[..., None]
        cases["volume"] = free * links["volume"] + (held - free) * links["held_volume"]
        cases["tension"] = np.where(links["held_ends"], held, free) * links["tension"]
        seconds = links["seconds"].sum(axis=1, keepdims=True)
        cases["sliding_rate"] = links["slid"] * YEAR_S / np.where(seconds >= max(shortest_s, 1e-9), seconds, np.nan)
        if fairlead_sliding is not None:
            cases["sliding_rate"] = np.where(links["held_ends"], fairlead_sliding[:, None], cases["sliding_rate"])
        cases["row"] = rows
        cases["diameter"] = links["diameter_mm"]
        cases["age"] = links["age"]
        cases["is_past_known"] = ~np.isnan(cases["sliding_rate"][:, 0]) | (usage.owed[rows] == 0)
        cases["since"] = links["since"]
        cases["sliding"] = links["sliding"]
        cases["load_factor"] = load_factor
        rate = corrosion_rates(site)[links["zone"]] * corrosion_factor * usage.corrosion_factor[rows]
        # What the user has entered as lost so far counts only where it is more than the rate explains.
        beyond_rate = np.maximum(links["corrosion_mm"] - rate * (links["age"] + links["now"] - links["since"]), 0)
        cases["corrosion_rate"] = rate
        cases["corrosion"] = rate * links["age"] + beyond_rate
        wear = site.wear
        table = np.array(site.fatigue.scf_table).T / [[site.fatigue.scf_table_diameter_mm], [1]]
        rates = wear.steady_rate, wear.initial_rate - wear.steady_rate, wear.running_in_length
        self._cases = cases
        self._laws = LifeLaws(
            curve_of(site.fatigue.hot_spot_curve), *rates, np.ascontiguousarray(table), *depth_table()
        )

    def wear_depth_mm(self, years: ArrayLike) -> Floats:
        """At each link's worse end, at one time or at one for each link."""
        cases = self._cases
        wear = self._site.wear
        slid = cases["sliding"] + cases["sliding_rate"] * self._elapsed(years)[:, None]
        added = cases["tension"] * (volume_per_newton(wear, slid) - volume_per_newton(wear, cases["sliding"]))
        whole = volume_per_newton(wear, cases["sliding"])
        ago = np.minimum(self._from_since(years), 0.0)
        share = 1 + ago / np.where(ago < 0, cases["age"], 1.0)
        so_far = volume_per_newton(wear, cases["sliding"] * share[:, None]) / np.where(whole > 0, whole, 1.0)
        return scar_depth((cases["volume"] * so_far + added).max(axis=1), cases["diameter"])

    def corrosion_mm(self, years: ArrayLike) -> Floats:
        """The loss of diameter."""
        lost = self._cases["corrosion"] + self._cases["corrosion_rate"] * self._from_since(years)
        return np.asarray(np.clip(lost, 0.0, (1 - THINNEST) * self._cases["diameter"]))

    def mean_corrosion_mm(self, years: float) -> Floats:
        """The loss of diameter half way through each link's service until then."""
        service = self.links["age"] + self._elapsed(years)
        lost = self._cases["corrosion"] + self._cases["corrosion_rate"] * (service / 2 - self.links["age"])
        return np.asarray(np.minimum(lost, (1 - THINNEST) * self._cases["diameter"]))

    def scf(self, years: ArrayLike) -> Floats:
        """The stress concentration factor."""
        depth = self.wear_depth_mm(years) + self.corrosion_mm(years) / 2
        return scf_at(self._site.fatigue, depth * self._site.fatigue.scf_table_diameter_mm / self._cases["diameter"])

    def damage_by_year(self, years: float) -> Floats:
        """Miner's sum by method 2 at the end of each year until `years`, [link, year]. The last year may be a part."""
        ends = np.minimum(np.arange(1.0, math.ceil(years) + 1), years)
        damage = np.empty((len(self._cases), len(ends)))
        add_years(self._laws, self._cases, *self._spectra, ends, new_sums(), damage)
        return damage

    def damage_at(self, curve: Curve, stress_factor: ArrayLike, years: float) -> Floats:
        """Miner's sum until `years` if each nominal range on the new bar is always multiplied by one factor."""
        factors, damage = np.full(len(self._cases), stress_factor, np.float64), np.empty(len(self._cases))
        add_evenly(curve, self._cases, *self._spectra, factors, self._elapsed(years), new_sums(), damage)
        return damage

    def years_to_wear_allowance(self) -> Floats:
        """When the scar reaches its allowed depth."""
        target = np.empty(len(self._cases))
        for diameter in np.unique(self._cases["diameter"]).tolist():
            depth = self._site.limits.wear_allowance(diameter)
            target[self._cases["diameter"] == diameter] = _volume_at(depth, diameter)
        years = np.empty(len(target))
        wear_until(self._laws, self._cases, target, years)
        return years

    def years_to_damage(self, allowed: float, horizon: float = LONGEST_LIFE_YEARS) -> Floats:
        """When Miner's sum reaches `allowed`; infinite if that is after the `horizon`."""
        years = np.empty(len(self._cases))
        fatigue_until(self._laws, self._cases, *self._spectra, allowed, horizon, new_sums(), years)
        return np.where(years > horizon, np.inf, years)

    def years_to_fatigue_allowance(self, horizon: float = LONGEST_LIFE_YEARS) -> Floats:
        """When the damage times the site's safety factor reaches 1."""
        return self.years_to_damage(1 / self._site.limits.fatigue_safety_factor, horizon)

    def _from_since(self, years: ArrayLike) -> Floats:
        """Negative before the last maintenance, as far back as the link was in service."""
        return np.asarray(np.maximum(years - self._cases["since"], -self._cases["age"]))

    def _elapsed(self, years: ArrayLike) -> Floats:
        return np.asarray(np.maximum(years - self._cases["since"], 0.0))


def corrosion_rates(site: Site) -> Floats:
    """In each of `ZONES`, mm of diameter a year. None is quite zero, so that a factor on it can give any rate."""
    return np.maximum([getattr(site.corrosion, zone) for zone in ZONES], 1e-30)


@cache
def _volume_at(depth_mm: float, diameter_mm: float) -> float:
    return float(scar_volume(depth_mm, diameter_mm))
