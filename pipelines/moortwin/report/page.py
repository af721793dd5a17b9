"""report.html: one page that needs no other file."""

from typing import Any

from moortwin.motion.records import NANOSECONDS
from moortwin.motion.time.times import describe_duration, describe_years
from moortwin.report import plots
from moortwin.report.markup import templates
from moortwin.report.style import as_data_address, line_colour, plot_style
from moortwin.report.summary import Summary
from moortwin.report.verdict import TONES, bending_words, coverage, link_name, share, verdict
from moortwin.results.floater import FloaterResults

MOST_FLOATERS_PLOTTED = 6


def render_report(summary: Summary, floaters: list[FloaterResults]) -> str:
    """The page for a campaign, with the plots of some floaters."""
    environment = templates()
    environment.filters |= {
        "share": share,
        "coverage": coverage,
        "lifetime": describe_years,
        "link_name": link_name,
        "bending_words": bending_words,
        "duration": describe_duration,
        "colour": line_colour,
        "whole": lambda value, unit=1: "\N{EN DASH}" if value is None else f"{value / unit:,.0f}",
    }
    with plot_style():
        sections = [_section(floater) for floater in floaters if floater.has_samples]
    return environment.get_template("replay.html").render(
        summary=summary, verdict=verdict(summary), sections=sections, tones=TONES
    )


def _section(floater: FloaterResults) -> dict[str, Any]:
    section: dict[str, Any] = {
        "id": floater.floater.id,
        "bucket": describe_duration(floater.history.width / NANOSECONDS),
        "plan": as_data_address(plots.plan_view(floater)),
        "time": as_data_address(plots.against_time(floater)),
    }
    if chains := [(line, line.links) for line in floater.lines if line.links is not None]:
        section["along"] = as_data_address(plots.along_lines(floater))
        line, links = max(chains, key=lambda pair: pair[1].damage.max())
        if links.damage_by_range.max() > 0:
            section |= {"map": as_data_address(plots.damage_map(line, links)), "map_line": line.line.id}
    if any(part.damage > 0 for line in floater.lines for part in line.parts):
        section["parts"] = as_data_address(plots.part_damage(floater))
    return section
