"""The summary's rows for what has a life of its own: links, wire, rope and connectors, and what inspections found."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from moortwin.links.life.ageing import LONGEST_LIFE_YEARS
from moortwin.links.parts.results import PartResults
from moortwin.report.assessment import part_name
from moortwin.results.assessment import LineAssessment
from moortwin.results.lifetimes import Lifetime, LineLifetimes
from moortwin.site.model import Site

Row = dict[str, Any]

PART_COLUMNS = (
    *("floater", "line", "segment", "kind", "name", "arc_m", "tension_max_n", "breaking_load_share", "curve"),
    *("damage", "safety_factor", "fatigue_share", "damage_per_year", "life_years"),
)


def plain(value: float) -> float | None:
    """As JSON can hold it."""
    return (value.item() if isinstance(value, np.generic) else value) if math.isfinite(value) else None


def life_rows(floater_id: str, lifetimes: LineLifetimes, chain: LineAssessment | None) -> list[Row]:
    """A line's worst links for each allowance, its other parts, and its first to go. Neighbours would fill the list."""
    line = lifetimes.line
    projected = [*_worst_links(lifetimes, chain), *(one for one in lifetimes.parts if one.part and one.part.curve)]
    measured = [one for one in lifetimes.measured if one.reading and one.reading.has_failed]
    rows: dict[tuple[str, str], Row] = {}
    for lifetime in [*filter(None, [lifetimes.first]), *measured, *projected * (not line.is_parted)]:
        allowance = "wear" if lifetime.cause in ("wear", "corrosion") else "fatigue"
        years = plain(lifetime.years)
        row: Row = {
            "floater": floater_id,
            "line": line.line.id,
            "link": lifetime.link or None,
            "part": part_name(lifetime),
        }
        row |= _place_and_share(lifetime, chain, allowance) | {"allowance": allowance, "cause": lifetime.cause}
        row |= {"life_years": years, "remaining_years": years and lifetimes.remaining_years(lifetime)}
        rows.setdefault((row["part"], "bending" if lifetime.cause == "bending" else allowance), row)
    return list(rows.values())


def part_rows(floater_id: str, lifetimes: LineLifetimes) -> list[Row]:
    """Each wire, rope and connector, with the keys of `PART_COLUMNS` and a few more."""
    rows = []
    for lifetime in lifetimes.parts:
        if (results := lifetime.part) and results.part.kind != "bending":
            part = results.part
            row = {
                "floater": floater_id,
                "line": lifetimes.line.line.id,
                "segment": part.segment + 1,
                "kind": part.kind,
                "name": part.name,
            }
            row |= {
                "tension_max_n": plain(results.tension_max_n),
                "breaking_load_share": plain(results.breaking_load_share),
                "damage_by_curve": results.damage_by_curve,
                "not_assessed": list(part.lacks),
            }
            rows.append(row | _fatigue_of(results) | {"life_years": plain(lifetime.years)})
    return rows


def bending_row(site: Site, floater_id: str, lifetimes: LineLifetimes) -> Row | None:
    """The screening of a line's top links."""
    results = lifetimes.line.bending
    if not results or not results.seconds or lifetimes.line.is_parted:
        return None
    years = float(results.years_to_allowance(site))
    left = (1 - results.earlier_damage) / (results.damage_per_year or math.nan)
    row = {
        "floater": floater_id,
        "line": lifetimes.line.line.id,
        "link": results.link,
        "is_in_verdict": site.bending.enabled,
    }
    unfactored = None if math.isnan(years) else plain(results.since + max(left, 0.0))
    return row | _fatigue_of(results) | {"unfactored_life_years": unfactored, "life_years": plain(years)}


def first_in_bending(rows: list[Row]) -> Row | None:
    """Of some lines' screenings."""
    return min(rows, key=lambda row: (row["life_years"] or math.inf, -row["damage"]), default=None)


def inspection_rows(floater_id: str, lifetimes: LineLifetimes) -> list[Row]:
    """Every finding on a line's links, in the order of their dates."""
    rows = []
    for reading in lifetimes.evidence.readings:
        placement = reading.placement
        measurement = placement.measurement
        years = reading.years_to_allowance
        rows.append(
            {
                "place": placement.place,
                "date": f"{measurement.date:%Y-%m-%d}",
                "floater": floater_id,
                **{name: getattr(measurement, name) for name in ("line", "link", "kind", "diameter_mm")},
                "link_now": reading.link or None,
                "is_in_service": reading.is_in_service,
                "loss_mm": plain(placement.loss_mm),
                "wear_share": plain(np.maximum(reading.excess_mm, 0.0) / reading.allowance_mm),
                "has_failed": reading.has_failed and reading.is_in_service,
                "life_years": plain(years) if years <= LONGEST_LIFE_YEARS else None,
            }
        )
    return rows


def _fatigue_of(results: PartResults) -> Row:
    numbers = {name: plain(getattr(results, name)) for name in ("arc_m", "damage", "fatigue_share", "damage_per_year")}
    return numbers | {"curve": results.curve or None, "safety_factor": results.part.safety_factor}


def _worst_links(lifetimes: LineLifetimes, chain: LineAssessment | None) -> Iterator[Lifetime]:
    if not chain:
        return
    for cause, years, shares in (
        ("wear", lifetimes.wear_years, (chain.wear_share, chain.wear_share_below_fairlead)),
        ("fatigue", lifetimes.fatigue_years, (chain.fatigue_share,)),
    ):
        for values in (np.where(np.isfinite(years), -years, np.nan), *shares):
            if not np.isnan(values).all():
                row = int(np.nanargmax(values))
                yield Lifetime(float(years[row]), cause, row + 1)


def _place_and_share(lifetime: Lifetime, chain: LineAssessment | None, allowance: str) -> Row:
    if lifetime.part:
        return {"arc_m": lifetime.part.arc_m, "share": lifetime.part.fatigue_share}
    if reading := lifetime.reading:
        return {"arc_m": reading.placement.arc_m, "share": plain(reading.excess_mm / reading.allowance_mm) or 1.0}
    assert chain
    row = lifetime.link - 1
    return {"arc_m": float(chain.links.arc_m[row]), "share": float(getattr(chain, f"{allowance}_share")[row])}
