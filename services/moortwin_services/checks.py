"""The `check` command."""

import math
from pathlib import Path

import numpy as np

from moortwin.errors import InputError
from moortwin.lines.at_rest import load_sound_site, profile_at_rest
from moortwin.lines.profile import Regime
from moortwin.motion.readers import MotionFile, open_motion, read_blocks, reading_warnings
from moortwin.motion.records import DEGREES_OF_FREEDOM, NANOSECONDS
from moortwin.motion.survey import Survey
from moortwin.motion.times import describe_duration, describe_time
from moortwin.site.model import Floater, Line, Site, raised_anchor_notes
from moortwin.twin.engine import Twin
from moortwin_services.terminal import note, print_table, progress_bar

_MOST_IGNORED_SHOWN = 8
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


def check(site_path: Path, motion_path: Path | None, floater_id: str | None) -> None:
    """Show a site's lines at rest, and what a motion file holds for it."""
    site = load_sound_site(site_path)
    floaters = site.selected(floater_id)
    source = open_motion(motion_path) if motion_path else None
    print(f"{site_path} is valid. At rest, with angles below the horizontal and arcs from the fairlead:\n")
    lines = [(floater, line) for floater in floaters for line in floater.lines]
    print_table(_AT_REST_HEADINGS, (_at_rest(site, floater, line) for floater, line in lines))
    for text in raised_anchor_notes(site):
        note(text)
    if source:
        _show_file(source, site, floaters, floater_id)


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


def _show_file(source: MotionFile, site: Site, floaters: tuple[Floater, ...], floater_id: str | None) -> None:
    surveys = {floater.id: Survey(Twin(site, floater.id).admission) for floater in floaters}
    with progress_bar("Reading") as progress:
        for block in read_blocks(source, site, floater_id):
            for name, records in block.records.items():
                surveys[name].take(records)
            progress(block.progress)
    print(f"\n{source.path} is read as {source.format}, using {', '.join(source.headings.values())}.")
    if source.ignored:
        more = len(source.ignored) - _MOST_IGNORED_SHOWN
        print(f"Not used: {', '.join(source.ignored[:_MOST_IGNORED_SHOWN])}{f' and {more} more' * (more > 0)}.")
    for name, survey in surveys.items():
        _show_survey(name, survey)
    for text in reading_warnings(source, floaters):
        note(text)
    if not any(survey.admission.account().used for survey in surveys.values()):
        raise InputError(f"{source.path}: no record could be used. Check the file's content and its units.")


def _show_survey(floater_id: str, survey: Survey) -> None:
    account = survey.admission.account()
    reasons = f"; rejected: {account.reasons}" if account.reasons else ""
    print(f"\nFloater {floater_id}: {account.used:,} of {account.read:,} records would be used{reasons}.")
    if account.first_time is None or account.last_time is None:
        return
    print(
        f"From {describe_time(account.first_time)} to {describe_time(account.last_time)} "
        f"({describe_duration(account.span / NANOSECONDS)}) at {account.rate_hz:.4g} Hz, with "
        f"{account.gaps:,} gap{'s' * (account.gaps != 1)} "
        f"and {account.coverage:.1%} coverage.{' Marked as synthetic.' * bool(account.synthetic)}\n"
    )
    extent = np.array([survey.least, survey.mean, survey.most])
    extent[:, 3:] = np.degrees(extent[:, 3:])
    headings = (f"{name} {'m' if axis < 3 else 'deg'}" for axis, name in enumerate(DEGREES_OF_FREEDOM))
    rows = (
        [label, *(f"{value:.3f}" for value in row)]
        for label, row in zip(("least", "mean", "most"), extent, strict=True)
    )
    print_table(["", *headings], rows)
