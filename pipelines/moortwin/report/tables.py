"""links.csv, removed_links.csv, parts.csv and tension.csv."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from moortwin._util.arrays import Floats, Integers, Table
from moortwin._util.files import replacing, write_file
from moortwin.campaign.tension_log import TensionLog
from moortwin.motion.time.times import describe_time, seconds_text
from moortwin.report.lifetimes import PART_COLUMNS
from moortwin.report.summary import LINK_COLUMNS, Summary
from moortwin.results.floater import FloaterResults

_ARC_DECIMALS = 6
LINK_HEADINGS = ",".join(["floater", "line", *LINK_COLUMNS]).encode() + b"\n"
_REMOVED_HEADINGS = LINK_HEADINGS.replace(b"\n", b",removed,action\n")


def link_rows(floater: FloaterResults) -> bytes:
    """A row for each link, with every digit; none if the floater has not been assessed."""
    return csv_rows(
        [floater.floater.id, line.line.id, *cells]
        for line in floater.lines
        if line.links and floater.has_samples
        for cells in _link_cells(vars(line.links).__getitem__)
    )


def removed_link_rows(floater: FloaterResults) -> bytes:
    """A row for each link that maintenance has taken out, as it was then."""
    return csv_rows(
        [floater.floater.id, line.line.id, *cells, describe_time(done.event.time), done.event.action]
        for line in floater.lines
        for done in line.maintenance
        for cells in _link_cells(done.removed.__getitem__)
    )


def write_removed_links(path: Path, rows: bytes) -> None:
    """With no rows there is no such file, and one that an earlier campaign left is removed."""
    _write_if_any(path, _REMOVED_HEADINGS, rows)


def write_parts(path: Path, parts: Iterable[Summary]) -> None:
    """The same for the summary's wire, rope and connectors."""
    _write_if_any(path, csv_rows([PART_COLUMNS]), csv_rows([part[name] for name in PART_COLUMNS] for part in parts))


def _write_if_any(path: Path, headings: bytes, rows: bytes) -> None:
    if rows:
        write_file(path, headings + rows)
    elif path.is_file() and path.read_bytes().startswith(headings):
        path.unlink()


def _link_cells(column: Callable[[str], Table]) -> Iterator[tuple[object, ...]]:
    columns = (column(name).round(_ARC_DECIMALS) if name == "arc_m" else column(name) for name in LINK_COLUMNS)
    cells = (pa.array(np.ascontiguousarray(values), from_pandas=True).to_pylist() for values in columns)
    return zip(*cells, strict=True)


def write_tension(path: Path, logs: list[TensionLog]) -> None:
    """Fairlead tensions side by side, with an empty cell where a line has no value at a time."""
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    with replacing(path) as file:
        file.write(csv_rows([["time", *(name for log in logs for name in log.names)]]))
        for time, tension in _merged(logs):
            columns = [seconds_text(time), *(pa.array(column, from_pandas=True) for column in tension.T)]
            pyarrow.csv.write_csv(pa.table(columns, names=list(map(str, range(len(columns))))), file, options)


def is_tension_table(path: Path) -> bool:
    """Whether a file has the headings of `write_tension`, rather than being a user's own of the same name."""
    if not path.is_file():
        return False
    with path.open(encoding="utf-8", errors="replace") as file:
        first, *names = next(csv.reader([file.readline(100_000)]), None) or [""]
    return first == "time" and bool(names) and all("/" in name for name in names)


def csv_rows(rows: Iterable[Iterable[object]]) -> bytes:
    """Lines of a CSV file, in UTF-8. None is an empty cell."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def _merged(logs: list[TensionLog]) -> Iterator[tuple[Integers, Floats]]:
    """The logs joined on time, as far at once as all of them have been read."""
    readers = [log.read() for log in logs]
    waiting = [np.zeros(0, log.row_type) for log in logs]
    while True:
        waiting = [rows if len(rows) else next(reader, rows) for rows, reader in zip(waiting, readers, strict=True)]
        if not any(map(len, waiting)):
            return
        horizon = min(rows["time"][-1] for rows in waiting if len(rows))
        ready = [rows[rows["time"] <= horizon] for rows in waiting]
        waiting = [rows[rows["time"] > horizon] for rows in waiting]
        time = np.unique(np.concatenate([rows["time"] for rows in ready]))
        parts = [np.full((len(time), len(log.names)), np.nan) for log in logs]
        for part, rows in zip(parts, ready, strict=True):
            part[np.searchsorted(time, rows["time"])] = rows["tension"]
        yield time, np.hstack(parts)
