"""From a chunk's columns, of whatever type, to records."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from moortwin.arrays import Floats
from moortwin.errors import InputError
from moortwin.motion.readers.source import Chunk, MotionFile
from moortwin.motion.records import DEGREES_OF_FREEDOM, RADIANS_PER_DEGREE, Operating, Records
from moortwin.motion.times import to_nanoseconds

_MISSING = ("", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "nat")
_FAILURES = (ValueError, pa.ArrowException)
_NUMBER_MEND = "Write a number with a decimal point and no unit, or leave the cell empty."
_FLAG_MEND = "Write 1 or 0, or true or false."
_TIME_MEND = "Write seconds (not milliseconds), or ISO 8601 such as 2027-01-31T12:00:00.02Z, the same way in every row."


def to_records(source: MotionFile, chunk: Chunk) -> dict[str | None, Records]:
    """A chunk's records by floater; under None if the file has no floater column."""
    time = _converted(chunk, "time", to_nanoseconds, _TIME_MEND)
    pose = np.empty((len(time), 6))
    for axis, name in enumerate(DEGREES_OF_FREEDOM):
        scale = RADIANS_PER_DEGREE if axis >= 3 and name not in source.radians else 1.0
        np.multiply(_converted(chunk, name, _numbers, _NUMBER_MEND), scale, out=pose[:, axis])
    optional: dict[str, Any] = {}
    if "operating" in chunk.columns:
        optional["operating"] = np.nan_to_num(_converted(chunk, "operating", _flags, _FLAG_MEND), nan=Operating.UNKNOWN)
    if "quality" in chunk.columns:
        mend = "Write the fix quality as a number, 0 for no fix."
        optional["has_fix"] = _converted(chunk, "quality", _numbers, mend) != 0
    if "synthetic" in chunk.columns:
        optional["synthetic"] = _converted(chunk, "synthetic", _flags, _FLAG_MEND) == 1
    records = Records.of(time, pose, **optional)
    if "floater" not in chunk.columns:
        return {None: records}
    names = _converted(chunk, "floater", _names, "Write the floater's id as text.").dictionary_encode()
    codes = names.indices.to_numpy()
    return {name: records[codes == code] for code, name in enumerate(names.dictionary.to_pylist())}


def _numbers(column: pa.Array) -> Floats:
    return np.asarray(column.cast(pa.float64()).to_numpy(zero_copy_only=False))


def _flags(column: pa.Array) -> NDArray[np.float64]:
    with suppress(pa.ArrowInvalid):
        column = column.cast(pa.bool_()) if pa.types.is_string(column.type) else column
    values = _numbers(column)
    if np.any((values != 0) & (values != 1) & ~np.isnan(values)):
        raise ValueError("not a flag")
    return values


def _names(column: pa.Array) -> pa.Array:
    return pc.utf8_trim_whitespace(column.cast(pa.string())).fill_null("")


def _converted(chunk: Chunk, name: str, convert: Callable[[pa.Array], Any], mend: str) -> Any:
    """Convert a column as it is, or else tidied; failing that, name the first value that is at fault."""
    column = chunk.columns[name]
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_large_string(column.type) or pa.types.is_string_view(column.type):
        column = column.cast(pa.string())
    with suppress(*_FAILURES):
        return convert(column)
    if pa.types.is_string(column.type):
        column = pc.utf8_trim_whitespace(column)
        column = pc.if_else(pc.is_in(pc.utf8_lower(column), pa.array(_MISSING)), None, column)
        with suppress(*_FAILURES):
            return convert(column)
    good, bad = 0, len(column)
    while bad - good > 1:
        middle = (good + bad) // 2
        try:
            convert(column[:middle])
            good = middle
        except _FAILURES:
            bad = middle
    value = f"a {column.type}"
    with suppress(*_FAILURES):
        value = f"{column[good : good + 1].cast(pa.string())[0].as_py()!r:.60}"
    raise InputError(f"{chunk.place(good)}: cannot read {value} as {name}. {mend}")
