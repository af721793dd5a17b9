"""Parquet files."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from moortwin.errors import InputError
from moortwin.motion.columns.selection import find_columns
from moortwin.motion.readers.source import Chunk, MotionFile, counted_from, table_file
from moortwin.site.sensors import Input

_CHUNK_RECORDS = 196_608
"""Fewer leave more of a replay's time to Python, and more no longer fit the processor's caches."""


def open_parquet(path: Path, settings: Input) -> MotionFile:
    """A Parquet table."""
    with opened_parquet(path) as file:
        headings = file.schema_arrow.names
    found = find_columns(str(path), headings, settings)
    used = {name: headings[position] for name, position in found.positions.items()}

    def chunks() -> Iterator[Chunk]:
        with opened_parquet(path) as file:
            done = 0
            for batch in file.iter_batches(_CHUNK_RECORDS, columns=list(used.values()), use_threads=False):
                columns = {name: batch[heading] for name, heading in used.items()}
                yield Chunk(columns, counted_from(f"{path}, row", done), (done + len(batch)) / file.metadata.num_rows)
                done += len(batch)

    return table_file(path, "Parquet", headings, found, settings, chunks)


@contextmanager
def opened_parquet(path: Path) -> Iterator[pq.ParquetFile]:
    """The file, with any fault in reading it raised as an `InputError`."""
    try:
        with pq.ParquetFile(path, buffer_size=2**20, pre_buffer=False, page_checksum_verification=True) as file:
            yield file
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        reason = " ".join(str(error).split())[:200]
        raise InputError(f"{path}: not a whole Parquet file ({reason}). Copy or export it again.") from None
