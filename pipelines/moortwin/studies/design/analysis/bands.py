"""The scatter of life at each line's hot spots."""

import math
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.links.fairlead import MOTION_SCALES, SlipByScale
from moortwin.links.life.projection import Projection
from moortwin.links.parts.results import PartResults
from moortwin.links.usage import Usage
from moortwin.links.wear import BEND_RADIUS
from moortwin.results.inspections.readings import VOLUME_PER_DEPTH
from moortwin.results.line import LineResults
from moortwin.studies.design.analysis.lives import LineLife
from moortwin.studies.design.analysis.rates import Factors
from moortwin.studies.design.analysis.record import weather_deviations
from moortwin.studies.design.analysis.subject import Subject
from moortwin.studies.design.inputs import DesignStudy

PERCENTILES = (10, 50, 90)
_NEARLY_AS_BAD = 0.9


@dataclass(frozen=True)
class Spot:
    """A line's worst link of one kind, with draws of its life in years since installation."""

    life: LineLife
    row: int
    place: str
    links: tuple[int, int]
    """The first and last of the neighbours that are nearly as bad."""
    wear: Floats
    """Until the wear allowance is used up."""
    failure: Floats
    """Until Miner's sum reaches 1 on a drawn S-N curve."""
    fatigue: Floats
    """Until the factored damage on the design curve reaches 1."""


class PartSpot(NamedTuple):
    """A wire, rope or connector, or a link in bending, with draws of the years until its allowance is used up."""

    subject: Subject
    line: LineResults
    part: PartResults
    years: Floats


def band(draws: Floats) -> list[float]:
    """P10, P50 and P90. Each is one of the draws, since some may be infinite."""
    return list(map(float, np.percentile(draws, PERCENTILES, method="inverted_cdf")))


def hot_spots(
    study: DesignStudy, lives: list[LineLife], factors: Factors, measured: Factors | None = None
) -> list[Spot]:
    """All lines share each draw of the rates, the curve and the weather. Each link has its own scatter besides.

    A link whose own scar has been measured takes the `measured` draws of its rate of wear.
    """
    scatter = study.uncertainty
    spots = []
    curve, _, motion = _shared_draws(study)
    endurance = 10 ** (scatter.curve * (scatter.curve_margin + curve))
    for life in lives:
        site, chain = life.subject.site, life.chain
        load = _loads(study, life.subject, life.line)
        for row, place, links in _worst_places(life):
            random = np.random.default_rng([scatter.seed, 2, zlib.crc32(life.name.encode()), row])
            own = np.exp(scatter.link_to_link * random.standard_normal((2, scatter.samples)))
            on_volume = own[0] ** VOLUME_PER_DEPTH
            wear = measured if measured and chain and chain.has_own_scar[row] else factors
            usage, on_fairlead, sliding = life.usage, wear.fairlead_wear, None
            if wear is factors and life.usage.links["is_held"][row]:
                usage, on_fairlead, sliding = _with_threshold(study, life, row, on_fairlead, motion)
            drawn = partial(
                Projection,
                site,
                usage,
                np.full(scatter.samples, row),
                wear_factor=wear.wear * on_volume,
                fairlead_factor=on_fairlead * on_volume,
                fairlead_sliding=sliding,
                corrosion_factor=factors.corrosion * own[1],
                shortest_s=0,
            )
            projection = drawn(load_factor=load)
            worn = chain.years_to_wear_allowance(site, projection) if chain else projection.years_to_wear_allowance()
            failure = drawn(load_factor=load / endurance).years_to_damage(1.0)
            spots.append(Spot(life, row, place, links, worn, failure, projection.years_to_fatigue_allowance()))
    return spots


def part_spots(study: DesignStudy, subject: Subject) -> Iterator[PartSpot]:
    """The weather alone is drawn for these."""
    for lifetimes in subject.assessment.lifetimes:
        loads = _loads(study, subject, lifetimes.line)
        for lifetime in lifetimes.parts:
            if lifetime.part and not math.isnan(lifetime.years) and not lifetimes.line.is_parted:
                yield PartSpot(
                    subject, lifetimes.line, lifetime.part, lifetime.part.years_to_allowance(subject.site, loads)
                )


def sliding_at(slip: SlipByScale, scales: Floats) -> Floats:
    """The slip of a stopper's joint if the motion were so many times the recorded, in the unit of `slip`."""
    within = np.interp(scales, [0.0, *MOTION_SCALES], [0.0, *slip.slip])
    # Past the last scale nearly all that is added slips, unless the stopper pivots and nothing does.
    rise = slip.turn if slip.slip[-1] else 0.0
    return np.asarray(within + rise * np.maximum(scales - MOTION_SCALES[-1], 0.0))


def _shared_draws(study: DesignStudy) -> Floats:
    """Standard normal: for the curve, for the weather's damage, and for its motion."""
    return np.random.default_rng([study.uncertainty.seed, 1]).standard_normal((3, study.uncertainty.samples))


def _loads(study: DesignStudy, subject: Subject, line: LineResults) -> Floats:
    deviation = weather_deviations(subject, study.uncertainty)[1]
    return np.asarray(line.load_factor * np.exp(deviation * _shared_draws(study)[1] + deviation**2 / 2))


def _with_threshold(
    study: DesignStudy, life: LineLife, row: int, factors: Floats, normal: Floats
) -> tuple[Usage, Floats, Floats | None]:
    """The usage, the factors on the rate alone, and the sliding in m a year, for a joint that sticks.

    Each factor is the product of one for the rate and one for the weather. The second is drawn out of it, and taken
    through the joint's own law: rougher weather wears it more than in proportion, even if the record never did.
    """
    if not (slip := life.line.fairlead_slip):
        return life.usage, factors, None
    scatter = study.uncertainty
    deviation = weather_deviations(life.subject, scatter)[0]
    share = deviation**2 / (deviation**2 + scatter.fairlead_wear_rate**2)
    weather = np.exp(
        (1 - share) * deviation**2 / 2 + share * np.log(factors) + deviation * math.sqrt(1 - share) * normal
    )
    # The long term also has the spread of sea states that the record lacks.
    seen = np.nan_to_num(life.subject.results.climate.variation)
    unseen = math.sqrt(max(math.log1p(scatter.motion_variation**2) - math.log1p(seen**2), 0.0))
    nodes, weights = np.polynomial.hermite_e.hermegauss(9)
    turned = sliding_at(slip, weather[:, None] * np.exp(unseen * nodes - unseen**2 / 2)) @ (weights / weights.sum())
    links = life.usage.links.copy()
    links["tension"][row] = np.where(links["slid"][row] > 0, links["tension"][row], slip.tension)
    return life.usage._replace(links=links), factors / weather, turned * BEND_RADIUS * links["diameter_mm"][row] / 1e3


def first_to_go(spots: list[Spot]) -> dict[str, Floats]:
    """Draws of the life of the first spot to go, in each way."""
    free = [spot for spot in spots if not spot.life.usage.links["is_held"][spot.row]]
    draws = {
        "wear": [spot.wear for spot in spots],
        "wear_below_fairlead": [spot.wear for spot in free],
        "fatigue_failure": [spot.failure for spot in spots],
        "fatigue_failure_below_fairlead": [spot.failure for spot in free],
        "first_allowance": [np.minimum(spot.wear, spot.fatigue) for spot in spots],
    }
    return {name: np.min(years, axis=0) for name, years in draws.items() if years}


def _worst_places(life: LineLife) -> Iterator[tuple[int, str, tuple[int, int]]]:
    """The fairlead, and below it the link that wears out first and the one with the shortest fatigue life."""
    columns = life.columns
    is_held = life.usage.links["is_held"]
    taken = set()
    wear, fatigue = (columns[f"years_to_{kind}_allowance"] for kind in ("wear", "fatigue"))
    for place, among, years, amount in (
        ("fairlead", is_held, np.minimum(wear, fatigue), columns["wear_share"]),
        ("most wear", ~is_held, wear, columns["wear_share"]),
        ("most fatigue", ~is_held, fatigue, columns["damage_method_2"]),
    ):
        if among.any() and (row := int(np.lexsort([-amount, years, ~among])[0])) not in taken:
            taken.add(row)
            breaks = np.flatnonzero(~among | (amount < _NEARLY_AS_BAD * amount[row]))
            first, last = breaks[breaks < row].max(initial=-1) + 1, breaks[breaks > row].min(initial=len(among)) - 1
            yield row, place, (int(columns["link"][first]), int(columns["link"][last]))
