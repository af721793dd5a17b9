"""Writing records as the standard CSV or Parquet table."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from moortwin._util.files import replacing
from moortwin.errors import InputError
from moortwin.motion.records import DEGREES_OF_FREEDOM, NANOSECONDS, Operating, Records
from moortwin.motion.time.times import seconds_text

_DECIMALS = 6


def write_records(
    path: Path, blocks: Iterable[dict[str, Records]], *, marks_frame: bool = False, names_floater: bool = False
) -> None:
    """Write blocks of records by floater id, as the suffix says, to a micrometre and a microdegree.

    Every block must hold the same floaters. If there is only one, there is a floater column only with `names_floater`.
    With `marks_frame`, a column tells readers to apply no sensor's conventions.
    """
    if path.suffix.lower() not in (".csv", ".parquet"):
        raise InputError(f"{path}: cannot tell which format to write. End the name in .csv or .parquet.")
    is_text = path.suffix.lower() == ".csv"
    with replacing(path) as file:
        writer = None
        for block in blocks:
            table = _table(block, is_text, names_floater)
            if marks_frame:
                table = table.append_column("floater_frame", pa.array(np.ones(len(table), np.int8)))
            if is_text:
                if file.tell() == 0:
                    file.write(",".join(table.column_names).encode() + b"\n")
                quoting = "needed" if any(set(name) & set(',"') for name in block) else "none"
                options = pyarrow.csv.WriteOptions(include_header=False, quoting_style=quoting)
                pyarrow.csv.write_csv(table, file, options)
            else:
                writer = writer or pq.ParquetWriter(file, table.schema, use_dictionary=table.column_names[7:])
                writer.write_table(table)
        if writer:
            writer.close()


def _table(block: dict[str, Records], is_text: bool, names_floater: bool) -> pa.Table:
    first, *others = block.values()
    records = sum(others, first)
    order = np.argsort(records.time, kind="stable")
    records = records[order]
    values = np.hstack([records.pose[:, :3], np.degrees(records.pose[:, 3:])]).round(_DECIMALS)
    columns = {"time": seconds_text(records.time) if is_text else records.time / NANOSECONDS}
    columns |= dict(zip(DEGREES_OF_FREEDOM, values.T, strict=True))
    if others or names_floater:
        columns["floater"] = np.repeat(list(block), [len(part) for part in block.values()])[order]
    columns["operating"] = pa.array(records.operating, mask=records.operating == Operating.UNKNOWN)
    columns["synthetic"] = records.synthetic.astype(np.int8)
    return pa.table(columns)
