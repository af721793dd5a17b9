"""Reading a column's cells as numbers, flags or names, and finding the first that is none."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moortwin._util.arrays import Floats
from moortwin.errors import InputError
from moortwin.motion.readers.source import SKIPPING, Chunk
from moortwin.site.sensors import setting

Result = TypeVar("Result")

_MISSING = ("", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "nat", "-", "--")
_MOST_FORGIVEN = 1000
_FAILURES = (ValueError, pa.ArrowException)
_WORDS_FOR_FLAGS = {"true": 1.0, "yes": 1.0, "generating": 1.0, "false": 0.0, "no": 0.0, "parked": 0.0}


def plain(column: pa.Array) -> pa.Array:
    """A column with any kind of text as Arrow's plain strings."""
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    is_text = pa.types.is_large_string(column.type) or pa.types.is_string_view(column.type)
    return column.cast(pa.string()) if is_text else column


def tidied(column: pa.Array) -> pa.Array:
    """Text without spaces round it or a printer's minus, and null for the words that mean no value."""
    if not pa.types.is_string(column.type):
        return column
    column = pc.replace_substring(pc.utf8_trim_whitespace(column), "\N{MINUS SIGN}", "-")
    return pc.if_else(pc.is_in(pc.utf8_lower(column), pa.array(_MISSING)), None, column)


def converted(chunk: Chunk, name: str, convert: Callable[[pa.Array], Result], fix: str) -> Result:
    """Convert a column as it is, or else tidied; failing that, name the first value that is at fault."""
    column = plain(chunk.columns[name])
    with suppress(*_FAILURES):
        return convert(column)
    column = tidied(column)
    with suppress(*_FAILURES):
        return convert(column)
    faults = list(islice(_faults(column, convert, 0, len(column)), 1 + _MOST_FORGIVEN * chunk.forgives)) or [0]
    if chunk.forgives and len(faults) <= min(_MOST_FORGIVEN, len(column) // 2):
        with suppress(*_FAILURES):
            return convert(pc.if_else(pa.array(np.isin(np.arange(len(column)), faults)), None, column))
    value = f"a {column.type}"
    with suppress(*_FAILURES):
        value = f"{column[faults[0] :][:1].cast(pa.string())[0].as_py()!r:.60}"
    otherwise = "Too many rows are like it to be skipped." if chunk.forgives else SKIPPING * (faults[0] > 0)
    raise InputError(f"{chunk.place(faults[0])}: cannot read {value} as {name}. {fix} {otherwise}".strip())


def _faults(column: pa.Array, convert: Callable[[pa.Array], object], first: int, end: int) -> Iterator[int]:
    try:
        convert(column[first:end])
    except _FAILURES:
        if end - first <= 1:
            yield first
        else:
            yield from _faults(column, convert, first, (first + end) // 2)
            yield from _faults(column, convert, (first + end) // 2, end)


def flags(column: pa.Array) -> Floats:
    """1 and 0 for the usual ways to say yes and no; NaN where there is nothing."""
    if pa.types.is_string(column.type):
        with suppress(pa.ArrowInvalid):
            return _floats(column.cast(pa.bool_()))
        word = pc.index_in(pc.utf8_lower(column), pa.array(list(_WORDS_FOR_FLAGS)))
        column = pc.coalesce(pa.array(list(map(str, _WORDS_FOR_FLAGS.values()))).take(word), column)
        column = pc.replace_substring(column, ",", ".")
    values = _floats(column)
    if np.any((values != 0) & (values != 1) & ~np.isnan(values)):
        raise ValueError("not a flag")
    return values


class Numbers:
    """Reads one file's numbers. Its decimal mark, unless given, is settled by the first chunk that has a comma."""

    def __init__(self, decimal: str | None) -> None:
        self.decimal = decimal
        self._is_declared = bool(decimal)

    def read(self, chunk: Chunk, names: list[str]) -> list[Floats]:
        """Some columns as numbers."""
        if self.decimal != "," or not names:
            with suppress(*_FAILURES):
                return [_floats(chunk.columns[name]) for name in names]
        self.decimal = self.decimal or _decimal_mark(chunk, names)
        mark = "comma, as the other rows have," if self.decimal == "," else "point"
        fix = f"Write a number with a decimal {mark} and no unit, or leave the cell empty."
        if self.decimal and not self._is_declared:
            choice = f'decimal = "{self.decimal}"'
            fix += f" If a mark in it separates thousands, {setting(choice)}."
        return [converted(chunk, name, self._convert, fix) for name in names]

    def _convert(self, column: pa.Array) -> Floats:
        if not self.decimal or not pa.types.is_string(column.type):
            return _floats(column)
        thousands = "." if self.decimal == "," else ","
        marks = f"[{thousands}\\x{{a0}}\\x{{202f}} ']"
        if pc.any(pc.match_substring_regex(column, marks)).as_py():
            # A lone 1.750 among decimal commas is as likely a slip as it is 1750.
            decimals = rf"([{self.decimal}]\d*)" + "?" * self._is_declared
            is_grouped = pc.match_substring_regex(column, rf"^[-+]?[1-9]\d{{0,2}}({marks}\d{{3}})+{decimals}$")
            column = pc.if_else(is_grouped, pc.replace_substring_regex(column, marks, ""), column)
            if pc.any(pc.match_substring(column, thousands)).as_py():
                raise ValueError("the other decimal mark")
        return _floats(pc.replace_substring(column, ",", "."))


def _floats(column: pa.Array) -> Floats:
    return np.asarray(column.cast(pa.float64()).to_numpy(zero_copy_only=False))


def _decimal_mark(chunk: Chunk, names: list[str]) -> str | None:
    """The mark that some cell shows to be no separator of thousands. None if no cell has a comma."""
    columns = {name: tidied(plain(chunk.columns[name])) for name in names}
    texts = {name: column for name, column in columns.items() if pa.types.is_string(column.type)}
    commas = {name: pc.index(pc.match_substring(column, ","), True).as_py() for name, column in texts.items()}
    if not (first := min(((row, name) for name, row in commas.items() if row >= 0), default=None)):
        return None
    cells = pa.concat_arrays(list(texts.values()))
    votes = {}
    for mark in ".,":
        is_last = pc.match_substring_regex(cells, rf"[{mark}]\d*([eE][-+]?\d+)?$")
        could_group = pc.match_substring_regex(cells, rf"^[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+$")
        votes[mark] = pc.sum(pc.and_not(is_last, could_group)).as_py() or 0
    if not any(votes.values()):
        choice = 'decimal = "," or "."'
        raise InputError(
            f"{chunk.place(first[0])}: the comma in {texts[first[1]][first[0]].as_py()!r:.60} could mark decimals or "
            f"thousands. To say which mark is decimal, {setting(choice)}."
        )
    return max(votes, key=votes.__getitem__)
