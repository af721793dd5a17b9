"""The `check` command."""

import math
from pathlib import Path

from moortwin.lines.at_rest import profile_at_rest
from moortwin.lines.dynamics.dynamic import DynamicLine
from moortwin.lines.profile import Regime
from moortwin.links.parts.curves import Part, parts_of
from moortwin.site.model import Floater, Line, Site, raised_anchor_notes
from moortwin.site_file import load_valid_site
from moortwin_services.commands.file_checks import check_files
from moortwin_services.commands.inspection_checks import check_inspections
from moortwin_services.terminal import note, print_table


def check(site_path: Path, motion_path: Path | None, floater_id: str | None) -> None:
    """Show a site's lines at rest, their parts and inspections, and what a motion file holds for it."""
    site = load_valid_site(site_path)
    floaters = site.selected(floater_id)
    print(f"{site_path} is valid. At rest, with angles below the horizontal and arcs from the fairlead:\n")
    lines = [(floater, line) for floater in floaters for line in floater.lines]
    _print_rows([_at_rest(site, floater, line) for floater, line in lines])
    if site.model.lines == "dynamic":
        print("\nAs lumped masses:\n")
        _print_rows([_mesh(site, floater, line) for floater, line in lines])
    _check_parts(site, lines)
    check_inspections(site, floaters)
    for text in raised_anchor_notes(site):
        note(text)
    if motion_path:
        check_files(motion_path, site, floater_id)


def _check_parts(site: Site, lines: list[tuple[Floater, Line]]) -> None:
    """Those that maintenance puts in are shown too."""
    parts = dict.fromkeys(
        (f"{floater.id}/{line.id}", part)
        for floater, line in lines
        for stage in site.stages(floater, line)
        for part in parts_of(site, stage)
    )
    if not parts:
        return
    print("\nWire, rope and connectors. Of several fatigue curves, that which gives the most damage governs:\n")
    _print_rows([_part_row(line_name, part) for line_name, part in parts])
    for sentence in dict.fromkeys(text for _, part in parts for text in (part.assumed, *part.lacks) if text):
        note(sentence)


def _part_row(line_name: str, part: Part) -> dict[str, str]:
    return {
        "line": line_name,
        "part": part.name,
        "breaking load kN": f"{part.breaking_load / 1e3:.5g}" if part.breaking_load else "unknown",
        "safety factor": f"{part.safety_factor:g}",
        "fatigue curve": "; ".join(curve.name for curve in part.curves) or "none",
    }


def _print_rows(rows: list[dict[str, str]]) -> None:
    print_table(list(rows[0]), [list(row.values()) for row in rows])


def _at_rest(site: Site, floater: Floater, line: Line) -> dict[str, str]:
    profile = profile_at_rest(site, floater, line)
    sample = profile.samples[0]
    spans = profile.spans[0, : sample["span_count"]]
    grounded = (spans["end"] - spans["start"]) @ spans["grounded"]
    return {
        "line": f"{floater.id}/{line.id}",
        "links": str(site.link_count(line)),
        "pretension kN": f"{sample['tension'] / 1e3:.5g}",
        "of breaking load": f"{sample['utilisation']:.1%}" if sample["utilisation"] else "unknown",
        "horizontal kN": f"{sample['horizontal'] / 1e3:.5g}",
        "angle deg": f"{math.degrees(math.atan2(sample['vertical'], sample['horizontal'])):.1f}",
        "touchdown m": f"{sample['touchdown']:.1f}" if sample["touchdown"] < line.length else "none",
        "on the bed m": f"{grounded:.1f}",
        "regime": Regime(sample["regime"]).name.lower(),
    }


def _mesh(site: Site, floater: Floater, line: Line) -> dict[str, str]:
    model = DynamicLine(site, line)
    return {
        "line": f"{floater.id}/{line.id}",
        "elements": str(len(model.mesh.lengths)),
        "shortest m": f"{model.mesh.lengths.min():.3g}",
        "longest m": f"{model.mesh.lengths.max():.3g}",
        "step ms": f"{1e3 * model.step_s:.3g}",
        "settles in s": f"{model.settling_s:.3g}",
    }
