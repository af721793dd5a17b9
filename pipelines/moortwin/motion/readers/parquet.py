"""Parquet files."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from moortwin.errors import InputError
from moortwin.motion.readers.source import CHUNK_RECORDS, Chunk, MotionFile, find_columns


def open_parquet(path: Path) -> MotionFile:
    """A Parquet table with the standard columns."""
    with _opened(path) as file:
        headings = file.schema_arrow.names
    used = {name: headings[position] for name, position in find_columns(str(path), headings).items()}

    def chunks() -> Iterator[Chunk]:
        with _opened(path) as file:
            done = 0
            for batch in file.iter_batches(CHUNK_RECORDS, columns=list(used.values()), use_threads=False):
                columns = {name: batch[heading] for name, heading in used.items()}
                yield Chunk(columns, partial(_place, path, done), (done + len(batch)) / file.metadata.num_rows)
                done += len(batch)

    return MotionFile(path, "Parquet", used, [name for name in headings if name not in used.values()], chunks)


def _place(path: Path, before: int, record: int) -> str:
    return f"{path}, row {before + record + 1}"


@contextmanager
def _opened(path: Path) -> Iterator[pq.ParquetFile]:
    try:
        with pq.ParquetFile(path, buffer_size=2**20, pre_buffer=False, page_checksum_verification=True) as file:
            yield file
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        reason = " ".join(str(error).split())[:200]
        raise InputError(f"{path}: not a whole Parquet file ({reason}). Copy or export it again.") from None
