"""Streaming readers of motion files. Memory does not grow with the file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from moortwin.errors import InputError
from moortwin.motion.columns import load_cells
from moortwin.motion.columns.selection import NoMotionError
from moortwin.motion.readers.convert import Converter, lacks_bearing
from moortwin.motion.readers.folders import files_in
from moortwin.motion.readers.formats import FORMATS, UnknownFile
from moortwin.motion.readers.source import MotionFile
from moortwin.motion.records import NO_TIME, Records
from moortwin.site.model import Floater, Site
from moortwin.site.sensors import Input

__all__ = ["Block", "MotionFile", "in_time_order", "open_all", "open_motion", "read_blocks", "reading_warnings"]

_STAMPS_TO_ORDER_BY = 9


@dataclass(frozen=True)
class Block:
    """Records by floater id, and the share of their file read so far."""

    records: dict[str, Records]
    progress: float


def open_motion(path: Path | str, site: Site | None = None, floater_id: str | None = None) -> MotionFile:
    """Tell a file's format, mostly by its content, and check its header.

    With a `site`, the `[floaters.input]` of the floater, or of them all, says what the file does not.
    """
    settings = _shared_settings(path, site, floater_id)
    file = UnknownFile(Path(path), settings)
    return next(form for form in FORMATS.values() if form.matches(file)).open(file)


def _shared_settings(path: Path | str, site: Site | None, floater_id: str | None) -> Input:
    first, *others = [floater.input for floater in site.selected(floater_id)] if site else [Input()]
    if any(other.of_file != first.of_file for other in others):
        raise InputError(
            f"{path}: the site's floaters differ in how their files are read ([floaters.input]). "
            "Say whose motion to read with --floater."
        )
    return first


def open_all(
    paths: Sequence[Path | str], site: Site, floater_id: str | None = None
) -> tuple[list[MotionFile], list[str]]:
    """Files, and those within folders; and a note on each file in a folder that was passed over as no motion."""
    sources = list[MotionFile]()
    notes = list[str]()
    for path in map(Path, paths):
        if not path.is_dir():
            sources.append(open_motion(path, site, floater_id))
            continue
        before = len(sources)
        refusals = []
        for inner in files_in(path):
            try:
                sources.append(open_motion(inner, site, floater_id))
            except NoMotionError as error:
                refusals.append(str(error))
                notes.append(f"Passed over {inner}, which holds no motion; `moortwin check SITE FILE` says why.")
        if len(sources) == before:
            raise InputError(f"{path}: this folder holds no motion file. {(refusals or ['Check the path.'])[0]}")
    return sources, notes


def reading_warnings(source: MotionFile, floaters: Sequence[Floater]) -> list[str]:
    """What a file leaves in doubt, and likely mistakes in pairing it with floaters."""
    warnings = list(source.warnings)
    of_lines = {name for floater in floaters for name in load_cells.lines_measured(floater, source.headings).values()}
    warnings += [
        f"The column {heading!r:.40} is not used, since no line has that id. Name it after its line, as tension_ID."
        for name, heading in source.headings.items()
        if name.startswith(load_cells.PREFIX) and name not in of_lines
    ]
    for floater in floaters:
        if source.gives_origin and any(floater.sensor):
            warnings.append(
                f"OpenFAST gives the motion of the platform's reference point, but floater '{floater.id}' has its "
                f"sensor at {list(floater.sensor)}. Unless that is the reference point, set sensor = [0, 0, 0] for "
                "this file."
            )
        if lacks_bearing(source, floater):
            warnings.append(
                f"The x axis of floater '{floater.id}' is taken to point east. If it does not, set its heading under "
                "[floaters.origin] in the site file."
            )
    return warnings


def read_blocks(source: MotionFile, site: Site, floater_id: str | None = None) -> Iterator[Block]:
    """A file's records for the site's floaters, in their frames.

    `floater_id` says whose the records are if the file does not, and otherwise picks one floater's.
    """
    converter = Converter(source, site, floater_id)
    return (Block(converter.records(chunk), chunk.progress) for chunk in source.chunks())


def in_time_order(sources: list[MotionFile], site: Site, floater_id: str | None) -> list[tuple[int, MotionFile]]:
    """Files with their starts in ns: the median of the first few times, which one bad stamp cannot move.

    A receiver's clock counts only once it has a fix. Files with no time come last, so that their records are
    still accounted for, and it is an error if all are such.
    """
    starts = [(_start(source, site, floater_id), source) for source in sources]
    timed = sorted([(start, source) for start, source in starts if start is not None], key=lambda pair: pair[0])
    if not timed:
        whose = "" if floater_id is None else f" of floater '{floater_id}'"
        names = ", ".join(str(source.path) for source in sources[:3]) or "replay"
        raise InputError(f"{names}: there are no records{whose} with a time. Give a file that has some.")
    return timed + [(timed[-1][0], source) for start, source in starts if start is None]


def _start(source: MotionFile, site: Site, floater_id: str | None) -> int | None:
    unfixed = None
    for block in read_blocks(source, site, floater_id):
        for records in block.records.values():
            is_timed = records.time != NO_TIME
            if len(times := np.sort(records.time[is_timed & records.has_fix][:_STAMPS_TO_ORDER_BY])):
                return int(times[(len(times) - 1) // 2])
            unfixed = int(records.time[is_timed][0]) if unfixed is None and is_timed.any() else unfixed
    return unfixed
