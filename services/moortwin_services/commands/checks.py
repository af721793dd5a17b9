"""The `check` command."""

import math
from pathlib import Path

from moortwin.lines.at_rest import load_valid_site, profile_at_rest
from moortwin.lines.dynamics.dynamic import DynamicLine
from moortwin.lines.profile import Regime
from moortwin.site.model import Floater, Line, Site, raised_anchor_notes
from moortwin_services.commands.file_checks import check_files
from moortwin_services.terminal import note, print_table

_AT_REST_HEADINGS = (
    "line",
    "links",
    "pretension kN",
    "of breaking load",
    "horizontal kN",
    "angle deg",
    "touchdown m",
    "on the bed m",
    "regime",
)


_MESH_HEADINGS = ("line", "elements", "shortest m", "longest m", "step ms", "settles in s")


def check(site_path: Path, motion_path: Path | None, floater_id: str | None) -> None:
    """Show a site's lines at rest, and what a motion file holds for it."""
    site = load_valid_site(site_path)
    floaters = site.selected(floater_id)
    print(f"{site_path} is valid. At rest, with angles below the horizontal and arcs from the fairlead:\n")
    lines = [(floater, line) for floater in floaters for line in floater.lines]
    print_table(_AT_REST_HEADINGS, (_at_rest(site, floater, line) for floater, line in lines))
    if site.model.lines == "dynamic":
        print("\nAs lumped masses:\n")
        print_table(_MESH_HEADINGS, (_mesh(site, floater, line) for floater, line in lines))
    for text in raised_anchor_notes(site):
        note(text)
    if motion_path:
        check_files(motion_path, site, floater_id)


def _at_rest(site: Site, floater: Floater, line: Line) -> list[str]:
    profile = profile_at_rest(site, floater, line)
    sample = profile.samples[0]
    spans = profile.spans[0, : sample["span_count"]]
    grounded = (spans["end"] - spans["start"]) @ spans["grounded"]
    return [
        f"{floater.id}/{line.id}",
        str(site.link_count(line)),
        f"{sample['tension'] / 1e3:.5g}",
        f"{sample['utilisation']:.1%}" if sample["utilisation"] else "unknown",
        f"{sample['horizontal'] / 1e3:.5g}",
        f"{math.degrees(math.atan2(sample['vertical'], sample['horizontal'])):.1f}",
        f"{sample['touchdown']:.1f}" if sample["touchdown"] < line.length else "none",
        f"{grounded:.1f}",
        Regime(sample["regime"]).name.lower(),
    ]


def _mesh(site: Site, floater: Floater, line: Line) -> list[str]:
    model = DynamicLine(site, line)
    figures = model.mesh.lengths.min(), model.mesh.lengths.max(), 1e3 * model.step_s, model.settling_s
    return [f"{floater.id}/{line.id}", str(len(model.mesh.lengths)), *(f"{value:.3g}" for value in figures)]
