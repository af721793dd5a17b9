"""The chapters of a design report that follow from the record."""

from functools import partial
from typing import Any

from moortwin.motion.time.times import describe_years
from moortwin.report import plots
from moortwin.report.basis import describe_curves
from moortwin.report.lifetimes import part_rows
from moortwin.studies.design.analysis.bands import Spot, band
from moortwin.studies.design.analysis.lives import LineLife, worst_link
from moortwin.studies.design.analysis.operation import by_operation, positions_by_operation
from moortwin.studies.design.analysis.subject import Subject
from moortwin.studies.design.inputs import DesignStudy
from moortwin.studies.design.report import life_plots
from moortwin.studies.design.report.life_part import RATES, WORST, LifePart
from moortwin.studies.outcome import Block, Chapter, Plot, Table

_MOST_FINDINGS = 30
_BANDS = {
    "first_allowance": "The first allowance is used up",
    "wear": "Wear allowance",
    "wear_below_fairlead": "Wear allowance, below the fairlead",
    "fatigue_failure": "Fatigue failure",
    "fatigue_failure_below_fairlead": "Fatigue failure, below the fairlead",
}


def life_chapters(part: LifePart, study: DesignStudy, subject: Subject) -> list[Chapter]:
    """The tables are for all floaters, and the plots for one."""
    own = [life for life in part.lives if life.subject is subject]
    below = worst_link(own, "damage_method_2", below_fairlead=True) or worst_link(own, "damage_method_2") or {}
    damaged = next(life for life in own if life.line.line.id == below["line"])
    return [
        _inspection(part, study),
        _life(part, study, subject, own, damaged),
        _uncertainty(part, subject),
        _as_recorded(subject, damaged),
    ]


def parts_chapter(subject: Subject) -> list[Chapter]:
    """Wire, rope and connectors, if a floater has any."""
    parts = [row for lifetimes in subject.assessment.lifetimes for row in part_rows(subject.id, lifetimes)]
    if not parts:
        return []
    rows = [
        {
            "Line": f"{row['floater']}/{row['line']}",
            "Part": row["name"].removeprefix("the "),
            "Curve": row["curve"] or "none",
            "% of breaking load": row["breaking_load_share"] and 100 * row["breaking_load_share"],
            "Damage a year": row["damage_per_year"],
            "Safety factor": row["curve"] and row["safety_factor"],
            "Life (years)": row["life_years"],
        }
        for row in parts
    ]
    lines = subject.results.lines
    blocks: list[Block] = [*dict.fromkeys(filter(None, (part.part.assumed for line in lines for part in line.parts)))]
    blocks.append(
        Table.of(
            rows,
            "Each at the end and on the curve that give it the shortest life. A dash for a life is over 1,000 years, "
            "or not known.",
        )
    )
    if any(part.damage > 0 for line in lines for part in line.parts):
        blocks.append(
            Plot(
                partial(plots.part_damage, subject.results),
                "Each line's most damaged part of each kind, as counted so far.",
            )
        )
    return [Chapter(f"Wire, rope and connectors of floater {subject.id}", blocks)]


def findings_chapter(findings: list[dict[str, Any]], conflicts: list[str]) -> list[Chapter]:
    """What inspections have found, the worst first."""
    if not findings:
        return []
    rows = [
        {
            "Line": f"{row['floater']}/{row['line']}",
            "Link then": row["link"],
            "Link now": row["link_now"],
            "Date": row["date"],
            "Kind": row["kind"],
            "Loss (mm)": row["loss_mm"],
            "% of wear allowance": row["wear_share"] and 100 * row["wear_share"],
            "Life by this alone (years)": row["life_years"],
        }
        for row in sorted(findings, key=lambda row: (row["life_years"] is None, row["life_years"]))[:_MOST_FINDINGS]
    ]
    caption = (
        f"The worst first; all {len(findings):,} are in results.json. Loss beyond the site's rate of corrosion uses "
        "up the wear allowance."
    )
    return [Chapter("What inspections have found", [*conflicts[:_MOST_FINDINGS], Table.of(rows, caption)])]


def _inspection(part: LifePart, study: DesignStudy) -> Chapter:
    rows = [
        [
            rank,
            f"{visit.floater}/{visit.line}",
            visit.links.removeprefix("the "),
            visit.place if visit.link else "\N{EN DASH}",
            visit.look_for,
            "now" if visit.is_overdue else visit.due_date or f"year {visit.due_years:.3g}",
            f"{study.inspection.interval_years:g}-year interval" if visit.reason == "interval" else visit.reason,
            "\N{EN DASH}" if visit.allowance_p10_years is None else describe_years(visit.allowance_p10_years),
        ]
        for rank, visit in enumerate(part.plan[: study.inspection.listed], 1)
    ]
    caption = (
        "A place is due when an allowance has one chance in ten of being used up, or at the end of the interval since "
        "it was fitted or last found in good order. The links named are within 10% of the worst there."
    )
    headings = "Rank", "Line", "Links", "Place", "Look for", "By", "Because of", "P10 of the allowance"
    return Chapter("What to inspect next", [Table(headings, rows, caption)])


def _life(part: LifePart, study: DesignStudy, subject: Subject, own: list[LineLife], damaged: LineLife) -> Chapter:
    columns = "wear_depth_mm", "scf", "damage_method_1", "damage_method_2", "life_years"
    rows = [
        [label, f"{link['floater']}/{link['line']}", link["link"], link["zone"], *(link[name] for name in columns)]
        for label, *choice in WORST.values()
        if (link := part.worst(*choice))  # type: ignore[arg-type]
    ]
    headings = "Worst in", "Line", "Link", "Zone", "Wear (mm)", "SCF", "Method 1", "Method 2", "Years to a sum of 1"
    spots = sorted((spot for spot in part.spots if spot.life.subject is subject), key=_severity)
    worst_by_place = {spot.place: spot for spot in spots}
    by_year = partial(life_plots.by_year, list(worst_by_place.values())[::-1])
    wear = partial(life_plots.wear_along, own)
    two_methods = partial(life_plots.two_methods, damaged)
    rates = subject.site.corrosion
    blocks: list[Block] = [
        "The record is scaled from the time that it covers. Damage is on "
        f"{describe_curves(subject.site)['hot_spot']['name']}, with no safety factor. Method 1 has an SCF of "
        f"{study.life.scf_method_1:g} and the diameter of mid-life throughout; method 2 follows each link's own depth "
        f"and diameter year by year. Corrosion takes {rates.splash:g}, {rates.catenary:g} and {rates.bottom:g} mm of "
        "diameter a year in the splash zone, the catenary and at the bottom. Every link is in life.csv.",
        Table(headings, rows),
        Plot(wear, f"Wear along the lines of floater {subject.id}. Note the two scales."),
        Plot(two_methods, "The two methods along the most damaged line. A step is a change of zone or of chain."),
        Plot(by_year, "Depth, SCF and damage by year, at the worst link of each kind."),
    ]
    return Chapter(f"Wear and damage after {subject.years:g} years", blocks)


def _uncertainty(part: LifePart, subject: Subject) -> Chapter:
    rows = {_BANDS[name]: (part.draws[name], part.draws_before.get(name)) for name in _BANDS if name in part.draws}
    bands = [[name, *band(draws)] for name, (draws, _) in rows.items()]
    blocks: list[Block] = [
        "Lives are drawn from the scatter of the rates of wear and corrosion, of the S-N curve and of the weather. "
        "There is one chance in ten of a life under P10. Failure is an unfactored sum of 1 on a drawn curve, which "
        "mostly lies above the design curve; all links share that draw, so the weakest of many is not allowed for. "
        "Quasi-static damage is raised by the estimate of what it misses. These bands are detail: the verdict has "
        "one life.",
        Table(("Years until", "P10", "P50", "P90"), bands, "∞ is over 1,000 years."),
        Plot(partial(life_plots.life_bands, rows, subject.years), "The bands of life."),
    ]
    if part.rates.readings:
        factors = zip(RATES.values(), part.rates.best, part.rates.after, part.rates.before, strict=True)
        headings = "Factor on the site's rate", "Best estimate", "P10", "P50", "P90", "P10 before", "P90 before"
        updates = [[name, float(used), *band(after), *band(before)[::2]] for name, used, after, before in factors]
        comparison = partial(life_plots.measured_against_expected, part.rates)
        blocks += [
            f"Taken together, the thinnest readings of {len(part.rates.readings):,} places give these rates. They "
            "narrow "
            "the bands of the links that were measured. No other link's life is lengthened by them.",
            Table(headings, updates),
            Plot(comparison, "Measured against expected loss of diameter."),
        ]
    return Chapter("How sure this is", blocks)


def _as_recorded(subject: Subject, damaged: LineLife) -> Chapter:
    climate = subject.results.climate
    parts = by_operation(damaged)
    links = damaged.line.links
    blocks: list[Block] = []
    if places := positions_by_operation(climate):
        rows = [
            [state.capitalize(), 100 * one["share"], *(round(one[name], 2) for name in ("x", "y", "spread"))]
            for state, one in places.items()
        ]
        caption = "Density of the ten-minute mean positions. The cross is the position at rest."
        blocks += [
            f"The significant motion has a mean of {climate.mean_m:.2g} m, and reached {climate.greatest_m:.2g} m.",
            Table(("Turbine", "% of the time", "Mean x (m)", "Mean y (m)", "Spread (m, rms)"), rows),
            Plot(partial(life_plots.position_density, climate), caption),
        ]
    if any(part.damage.any() for part in parts):
        caption = (
            "Damage if a whole year were spent in each state, on new links. A cycle counts where it closes, even "
            "one of starting and stopping."
        )
        blocks.append(Plot(partial(life_plots.damage_by_operation, damaged, parts), caption))
    if links and links.damage_by_range.any():
        caption = (
            f"Damage so far by link and stress range, on line {damaged.name}. Dashed lines bound its touchdown zone."
        )
        blocks.append(Plot(partial(plots.damage_map, damaged.line, links), caption))
    blocks.append(Plot(partial(plots.against_time, subject.results), "Tension and sliding against time."))
    return Chapter(f"The record of floater {subject.id}: generating against parked", blocks)


def _severity(spot: Spot) -> float:
    return float(spot.life.columns["damage_method_2" if spot.place == "most fatigue" else "wear_share"][spot.row])
