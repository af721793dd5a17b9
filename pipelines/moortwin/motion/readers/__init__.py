"""Streaming readers of motion files. Memory does not grow with the file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from moortwin.errors import InputError, suggestion
from moortwin.files import open_input
from moortwin.motion.readers.convert import to_records
from moortwin.motion.readers.delimited import open_csv
from moortwin.motion.readers.openfast import open_binary_output, open_text_output
from moortwin.motion.readers.parquet import open_parquet
from moortwin.motion.readers.source import MotionFile
from moortwin.motion.records import NO_TIME, Records
from moortwin.site.model import Floater, Site

__all__ = ["Block", "MotionFile", "in_time_order", "open_motion", "read_blocks", "reading_warnings"]

_STAMPS_TO_ORDER_BY = 9
_BY_SUFFIX = {".parquet": open_parquet, ".pq": open_parquet, ".outb": open_binary_output, ".out": open_text_output}


@dataclass(frozen=True)
class Block:
    """Records by floater id, and the share of their file read so far."""

    records: dict[str, Records]
    progress: float


def open_motion(path: Path | str) -> MotionFile:
    """Check the header of a CSV, Parquet or OpenFAST file."""
    path = Path(path)
    if path.exists() and not (path.is_file() or path.is_dir()):
        raise InputError(f"{path}: this is a pipe or a device, and cannot be read twice. Save it to a file first.")
    with open_input(path) as file:
        is_parquet = file.read(4) == b"PAR1"
    return (open_parquet if is_parquet else _BY_SUFFIX.get(path.suffix.lower(), open_csv))(path)


def reading_warnings(source: MotionFile, floaters: Sequence[Floater]) -> list[str]:
    """Likely mistakes in pairing a file with floaters."""
    return [
        f"OpenFAST gives the motion of the platform's reference point, but floater '{floater.id}' has its sensor "
        f"at {list(floater.sensor)}. Unless that is the reference point, set sensor = [0, 0, 0] for this file."
        for floater in floaters
        if source.gives_origin and any(floater.sensor)
    ]


def read_blocks(source: MotionFile, site: Site, floater_id: str | None = None) -> Iterator[Block]:
    """A file's records for the site's floaters.

    `floater_id` says whose the records are if the file does not, and otherwise picks one floater's.
    """
    known = [floater.id for floater in site.floaters]
    only = None if floater_id is None else site.floater(floater_id).id
    if only is None and "floater" not in source.headings and len(known) > 1:
        raise InputError(
            f"{source.path}: there is no floater column, and the site has several floaters "
            f"({', '.join(known)}). Say whose motion this is with --floater."
        )
    for chunk in source.chunks():
        by_floater = {
            (only or known[0]) if name is None else name: records for name, records in to_records(source, chunk).items()
        }
        if only is not None:
            by_floater = {name: records for name, records in by_floater.items() if name == only}
        for name in by_floater:
            if name not in known:
                cells = [str("" if cell is None else cell).strip() for cell in chunk.columns["floater"].to_pylist()]
                raise InputError(
                    f"{chunk.place(cells.index(name) if name in cells else 0)}: the site has no floater "
                    f"{name!r:.70}. {suggestion(name, known)} To pass over other floaters, use --floater."
                )
        yield Block(by_floater, chunk.progress)


def in_time_order(sources: list[MotionFile], site: Site, floater_id: str | None) -> list[tuple[int, MotionFile]]:
    """Files with their starts in ns: the median of the first few times, which one bad stamp cannot move.

    Empty files are left out, and it is an error if all are.
    """
    starts = []
    for source in sources:
        for block in read_blocks(source, site, floater_id):
            times = np.concatenate([np.zeros(0, np.int64), *(records.time for records in block.records.values())])
            if len(times := np.sort(times[times != NO_TIME][:_STAMPS_TO_ORDER_BY])):
                starts.append((int(times[(len(times) - 1) // 2]), source))
                break
    if not starts:
        whose = "" if floater_id is None else f" of floater '{floater_id}'"
        names = ", ".join(str(source.path) for source in sources[:3]) or "replay"
        raise InputError(f"{names}: there are no records{whose} with a time. Give a file that has some.")
    return sorted(starts, key=lambda pair: pair[0])
