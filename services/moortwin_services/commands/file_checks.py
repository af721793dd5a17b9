"""The part of the `check` command that shows how motion files are read."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from moortwin.errors import InputError
from moortwin.motion.columns.load_cells import lines_measured
from moortwin.motion.overview import LEAST_RATE_FOR_NOISE_HZ, RecordOverview, likely_mistakes
from moortwin.motion.readers import MotionFile, in_time_order, open_all, reading_warnings
from moortwin.motion.readers.convert import Converter
from moortwin.motion.records import DEGREES_OF_FREEDOM, NANOSECONDS, RADIANS_PER_DEGREE
from moortwin.motion.time.times import describe_duration, describe_time
from moortwin.site.model import Floater, Site
from moortwin.twin.engine import Twin
from moortwin.twin.noise_effect import MOST_TOLD_APART, added_share
from moortwin_services.terminal import note, print_table, printable, progress_bar

_MOST_IGNORED_SHOWN = 8
_MOST_ADDED = 0.05
_UNIT_NAMES = (
    {1.0: "m", 0.01: "cm", 0.001: "mm", 0.3048: "ft", 0.0254: "in"},
    {RADIANS_PER_DEGREE: "deg", 1.0: "rad", 0.001: "mrad"},
)


def check_files(path: Path, site: Site, floater_id: str | None) -> None:
    """Show what a file, or a folder of them, holds for a site."""
    floaters, (opened, notes) = site.selected(floater_id), open_all([path], site, floater_id)
    sources = opened if len(opened) == 1 else [source for _, source in in_time_order(opened, site, floater_id)]
    overviews = {floater.id: RecordOverview(Twin(site, floater.id).cleaner) for floater in floaters}
    readings: dict[str, list[Path]] = {}
    with progress_bar("Reading") as progress:
        for done, source in enumerate(sources):
            converter = Converter(source, site, floater_id)
            met = set[str]()
            for chunk in source.chunks():
                for name, records in converter.records(chunk).items():
                    overviews[name].take(records)
                    met.add(name)
                progress((done + chunk.progress) / len(sources))
            reading = "\n".join(map(printable, _reading(source, converter, [one for one in floaters if one.id in met])))
            readings.setdefault(reading, []).append(source.path)
            notes += reading_warnings(source, floaters) + converter.stamps.warnings
    for reading, (first, *others) in readings.items():
        print(f"\n{printable(str(first))} {f'and {len(others):,} more are' if others else 'is'} read as {reading}")
    for floater in floaters:
        overview = overviews[floater.id]
        overview.finish()
        _show_overview(floater.id, overview)
        notes += [*likely_mistakes(site, floater, overview.first_records), *_doubts(site, floater, overview)]
    for text in dict.fromkeys(notes):
        note(text)
    if not any(overview.cleaner.counts().used for overview in overviews.values()):
        raise InputError(f"{path}: no record could be used. Check the file's content and its units.")


def _reading(source: MotionFile, converter: Converter, floaters: list[Floater]) -> Iterator[str]:
    details = ", ".join((*source.details, *["decimal commas"] * (converter.numbers.decimal == ",")))
    form = source.format + f" ({details})" * bool(details)
    headings = dict.fromkeys(source.headings.values())
    yield f"{form}, using {', '.join(headings)}."
    yield f"  time: {source.headings['time']}, as {converter.stamps.form or 'nothing: it is empty'}"
    for axis, (name, quantity, scale) in enumerate(zip(DEGREES_OF_FREEDOM, *source.layout[:2], strict=True)):
        if quantity in ("latitude", "longitude"):
            yield f"  {quantity}: {source.headings[quantity]}, in {'deg' if scale == 1 else source.units[quantity]}"
        elif quantity:
            unit = _UNIT_NAMES[axis >= 3].get(scale) or source.units[quantity]
            yield f"  {name if len(quantity) == 1 else quantity}: {source.headings[quantity]}, in {unit}"
        else:
            yield f"  {name}: not measured, and taken as zero"
    scales = dict(source.layout.tension_scales)
    for name in dict.fromkeys(name for floater in floaters for name in lines_measured(floater, scales).values()):
        yield f"  measured {name}: {source.headings[name]}, in units of {scales[name]:g} N"
    for directions in dict.fromkeys(converter.conversion(floater).describe() for floater in floaters):
        yield f"  Positive: {directions}."
    if source.ignored:
        more = len(source.ignored) - _MOST_IGNORED_SHOWN
        shown = ", ".join(text[:40] for text in source.ignored[:_MOST_IGNORED_SHOWN])
        yield f"Not used: {shown}{f' and {more} more' * (more > 0)}."


def _show_overview(floater_id: str, overview: RecordOverview) -> None:
    counts = overview.cleaner.counts()
    reasons = f"; rejected: {counts.reasons}" if counts.reasons else ""
    print(f"\nFloater {floater_id}: {counts.used:,} of {counts.read:,} records would be used{reasons}.")
    if counts.first_time is None or counts.last_time is None:
        return
    longest = f" (the longest {describe_duration(overview.longest_step / NANOSECONDS)})" * bool(counts.gaps)
    steps = f" Steps that are not counted as motion: {counts.steps:,}." * bool(counts.steps)
    print(
        f"From {describe_time(counts.first_time)} to {describe_time(counts.last_time)} "
        f"({describe_duration(counts.span / NANOSECONDS)}) at {counts.rate_hz:.4g} Hz, with "
        f"{counts.gaps:,} gap{'s' * (counts.gaps != 1)}{longest} "
        f"and {counts.coverage:.1%} coverage.{steps}{' Marked as synthetic.' * bool(counts.synthetic)}\n"
    )
    rows = {"least": overview.least, "mean": overview.mean, "most": overview.most, "noise": overview.noise}
    headings = (f"{name} {'m' if axis < 3 else 'deg'}" for axis, name in enumerate(DEGREES_OF_FREEDOM))
    shown = {label: (*row[:3], *np.degrees(row[3:])) for label, row in rows.items() if row is not None}
    print_table(["", *headings], ([label, *(f"{value:z.3f}" for value in row)] for label, row in shown.items()))
    if overview.noise is None:
        print(f"Noise cannot be told from motion: that takes half a minute at {LEAST_RATE_FOR_NOISE_HZ:g} Hz or more.")


def _doubts(site: Site, floater: Floater, overview: RecordOverview) -> Iterator[str]:
    counts = overview.cleaner.counts()
    if len(counts.unmoved) == len(DEGREES_OF_FREEDOM):
        yield f"Floater '{floater.id}': no value ever changes. The sensor may be frozen."
    added = None if overview.noise is None else added_share(site, floater.id, overview.first_motion, overview.noise)
    if added and added[0] > _MOST_ADDED:
        signal = site.signal
        fix = "Lower signal.cutoff_hz towards the fastest real motion, or log faster."
        if not (signal.cutoff_hz and signal.denoise):
            fix = "Set cutoff_hz = 1 and denoise = true under [signal]."
        amount = f"roughly {added[0]:.0%}" if added[0] < MOST_TOLD_APART else "a quarter or more"
        yield f"Floater '{floater.id}': at first, noise inflates wear or damage on line {added[1]} by {amount}. {fix}"
