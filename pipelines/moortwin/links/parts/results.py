"""What a part has been through, and how long it lasts if that goes on."""

import math
from dataclasses import dataclass, field

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.links.history import SHORTEST_FOR_OUTLOOK_S
from moortwin.links.life.ageing import LONGEST_LIFE_YEARS, THINNEST
from moortwin.links.life.projection import corrosion_rates
from moortwin.links.parts.curves import Part, parts_of
from moortwin.links.parts.spectra import EARLIER, OF_PART, OF_PLACE, EndSpectra, damage_by_bin
from moortwin.links.segment import Moment, TopBending
from moortwin.motion.records import YEAR_S
from moortwin.site.model import Line, Site

_BENDING_CURVE = "BV NI604's hot spots, on B1 in free corrosion"


@dataclass(frozen=True)
class PartResults:
    """At the end and on the curve that give a part the shortest life. With no curve, the damage is NaN."""

    part: Part
    arc_m: float
    tension_max_n: float
    seconds: float
    """That the yearly rate rests on."""
    curve: str = ""
    slope: float = 3.0
    damage: float = math.nan
    """Miner's sum as counted so far, with no safety factor."""
    earlier_damage: float = math.nan
    """That of the years before `since`, recorded or not."""
    damage_per_year: float = math.nan
    since: float = 0.0
    """Years after installation."""
    link: int = 0
    """Of a link in bending."""
    damage_by_curve: dict[str, float] = field(default_factory=dict)
    by_range: tuple[Floats, Floats] = (np.zeros(0), np.zeros(0))
    """Tension ranges in N, and the damage that each has done."""

    @property
    def fatigue_share(self) -> float:
        """Of the allowance, as counted so far."""
        return self.damage * self.part.safety_factor

    @property
    def breaking_load_share(self) -> float:
        """Of its greatest tension; NaN if either is not known."""
        return self.tension_max_n / (self.part.breaking_load or math.nan)

    def damage_after(self, site: Site, years: float, load_factor: float = 1.0) -> float:
        """Miner's sum some years after installation. `load_factor` is on the damage of a curve with slope 3."""
        return float(
            self._scale(site, load_factor) * (self.earlier_damage + self.damage_per_year * max(years - self.since, 0.0))
        )

    def years_to_allowance(self, site: Site, load_factor: Floats | float = 1.0) -> Floats:
        """From installation. Infinite past 1,000 years; NaN with no curve, or with too short a record."""
        allowed = 1 / (self.part.safety_factor * self._scale(site, load_factor))
        with np.errstate(divide="ignore", invalid="ignore"):
            ahead = self.since + (allowed - self.earlier_damage) / self.damage_per_year
            behind = self.since * allowed / self.earlier_damage
        if self.seconds < SHORTEST_FOR_OUTLOOK_S:
            ahead = np.full_like(allowed, np.nan)
        years = np.where(allowed <= self.earlier_damage, behind, ahead)
        return np.where(years > LONGEST_LIFE_YEARS, np.inf, years)

    def _scale(self, site: Site, load_factor: Floats | float) -> Floats:
        """Steel is taken at its diameter half way through the design life, in the zone that corrodes fastest."""
        # Bending comes of the line's turning, which a quasi-static line does not understate as it does tension.
        on_stress = np.cbrt(np.ones_like(load_factor) if self.part.kind == "bending" else load_factor)
        if self.part.steel:
            diameter, entered = self.part.steel
            rate = corrosion_rates(site).max()
            lost = max(rate * site.limits.design_life_years / 2, entered)
            on_stress = on_stress * ((diameter - entered) / max(diameter - lost, THINNEST * diameter)) ** 2
        return np.asarray(on_stress**self.slope)


def part_results(site: Site, line: Line, spectra: EndSpectra, now: Moment) -> list[PartResults]:
    """Of a line's wire, rope and connectors."""
    closed = spectra.closed()
    return [_worst_of(site, part, spectra, closed, now) for part in parts_of(site, line)]


def bending_results(site: Site, line: Line, top: TopBending) -> PartResults:
    """Of the top link that bending would wear out first."""
    chain = site.chain(line.segments[0].type)
    assert chain
    at_end = top.earlier + top.yearly * max(site.limits.design_life_years - top.since, 0.0)
    index = int((top.damage if np.isnan(at_end).any() else at_end).argmax())  # Just after work there is no rate.
    steel = chain.diameter_mm, chain.corrosion_mm
    return PartResults(
        Part("bending", f"link {index + 1}", 0, site.bending.safety_factor, steel=steel),
        arc_m=(index + 0.5) * chain.pitch,
        tension_max_n=math.nan,
        seconds=top.seconds,
        curve=_BENDING_CURVE,
        damage=float(top.damage[index]),
        earlier_damage=float(top.earlier[index]),
        damage_per_year=float(top.yearly[index]),
        since=top.since,
        link=index + 1,
    )


def _worst_of(site: Site, part: Part, spectra: EndSpectra, closed: Floats, now: Moment) -> PartResults:
    numbers = [spectra.places.index(place) for place in part.ends]
    peak = float(spectra.ends["peak"][numbers].max()) or math.nan
    seconds = float(now.assessed_s.sum() - max(spectra.ends["from_s"][numbers].max(), now.upgraded_at_s))
    candidates = []
    by_curve: dict[str, float] = {}
    for curve in part.curves:
        for number in numbers:
            of_place, of_part, earlier = (
                damage_by_bin(curve, closed[number, one]) for one in (OF_PLACE, OF_PART, EARLIER)
            )
            counted = float(of_part[1].sum())
            by_curve[curve.name] = max(by_curve.get(curve.name, 0.0), counted)
            candidates.append(
                PartResults(
                    part,
                    arc_m=round(float(spectra.arcs[number]), 3),
                    tension_max_n=peak,
                    seconds=seconds,
                    curve=curve.name,
                    slope=curve.slope,
                    damage=counted,
                    earlier_damage=float(earlier[1].sum()),
                    damage_per_year=float(of_place[1].sum()) * YEAR_S / (seconds or math.nan),
                    since=float(spectra.ends["since"][number]),
                    damage_by_curve=by_curve,
                    by_range=of_part,
                )
            )
    years = max(site.limits.design_life_years, now.years)
    with_no_curve = PartResults(part, round(float(spectra.arcs[numbers[0]]), 3), peak, seconds)
    return max(
        candidates, key=lambda one: (np.nan_to_num(one.damage_after(site, years)), one.damage), default=with_no_curve
    )
