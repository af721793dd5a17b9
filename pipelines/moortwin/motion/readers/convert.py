"""From a file's chunks, of whatever type, to each floater's records."""

import unicodedata
from collections.abc import Container
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moortwin._util.arrays import Floats, Integers
from moortwin.errors import InputError, suggestion
from moortwin.motion.columns.conventions import Conversion
from moortwin.motion.columns.load_cells import lines_measured
from moortwin.motion.readers.cells import Numbers, converted, flags
from moortwin.motion.readers.source import Chunk, MotionFile
from moortwin.motion.readers.stamps import Stamps
from moortwin.motion.records import DAMAGED, UNKNOWN_QUALITY, Operating, Records, quality_codes
from moortwin.site.model import Floater, Site
from moortwin.site.sensors import Origin

_X_EAST = Origin(heading=90.0)


def lacks_bearing(source: MotionFile, floater: Floater) -> bool:
    """Whether a buoy's east and north will be taken for a floater's x and y, for want of its heading."""
    return source.format == "Sofar Spotter" and floater.origin is None


class Converter:
    """Reads the chunks of one pass through a file.

    `floater_id` says whose the records are if the file does not, and otherwise picks one floater's.
    """

    def __init__(self, source: MotionFile, site: Site, floater_id: str | None) -> None:
        self._source = source
        self._site = site
        self._picks_one = floater_id is not None
        self._floaters = {unicodedata.normalize("NFC", floater.id): floater for floater in site.selected(floater_id)}
        if "floater" not in source.headings and len(self._floaters) > 1:
            raise InputError(
                f"{source.path}: there is no floater column, and the site has several floaters "
                f"({', '.join(self._floaters)}). Say whose motion this is with --floater."
            )
        self._conversions: dict[str, Conversion] = {}
        self._last_name = ""
        self.stamps = Stamps(source)
        self.numbers = Numbers(source.settings.decimal)

    def conversion(self, floater: Floater) -> Conversion:
        """How the file's values become a floater's poses."""
        if floater.id not in self._conversions:
            if lacks_bearing(self._source, floater):
                floater = floater.model_copy(update={"origin": _X_EAST})
            self._conversions[floater.id] = Conversion(str(self._source.path), self._source.layout, floater)
        return self._conversions[floater.id]

    def floaters_in(self, chunk: Chunk) -> list[str]:
        """The ids of those that have records in a chunk."""
        chunk = replace(chunk, forgives=self._source.settings.skip_bad_rows)
        return [floater.id for floater, _ in self._by_floater(chunk)]

    def records(self, chunk: Chunk, only: Container[str] | None = None) -> dict[str, Records]:
        """A chunk's records by floater id, for all or `only` some."""
        chunk = replace(chunk, forgives=self._source.settings.skip_bad_rows)
        given = self._as_given(chunk)
        found = {}
        for floater, rows in self._by_floater(chunk):
            if only is not None and floater.id not in only:
                continue
            own = given if rows is None else given[rows]
            tension = self._tension(chunk, floater)[slice(None) if rows is None else rows]
            found[floater.id] = replace(own, pose=self.conversion(floater)(own.pose), tension=tension)
        return found

    def _tension(self, chunk: Chunk, floater: Floater) -> Floats:
        scales = dict(self._source.layout.tension_scales)
        measured = lines_measured(floater, scales)
        tension = np.full((len(chunk.columns["time"]), len(floater.lines) * bool(measured)), np.nan)
        columns = self.numbers.read(chunk, list(measured.values()))
        with np.errstate(over="ignore"):
            for (line, name), values in zip(measured.items(), columns, strict=True):
                tension[:, line] = np.where(np.isin(values, floater.input.missing), np.nan, values) * scales[name]
        return np.where(np.isfinite(tension), tension, np.nan)

    def _as_given(self, chunk: Chunk) -> Records:
        time = self.stamps.read(chunk)
        quantities = self._source.layout.quantities
        names = [name for name in (*quantities, "quality") if name in chunk.columns]
        numbers = dict(zip(names, self.numbers.read(chunk, names), strict=True))
        pose = np.zeros((len(time), 6))
        for axis, name in enumerate(quantities):
            if name:
                pose[:, axis] = numbers[name]
        quality = quality_codes(numbers["quality"]) if "quality" in numbers else np.int8(UNKNOWN_QUALITY)
        if chunk.damaged is not None:
            quality = np.where(chunk.damaged, DAMAGED, quality)
        operating = np.nan_to_num(_flag_column(chunk, "operating"), nan=Operating.UNKNOWN)
        synthetic = _flag_column(chunk, "synthetic") == 1
        return Records.of(time, pose, operating, synthetic=synthetic, quality=quality, doubts_unit=False)

    def _by_floater(self, chunk: Chunk) -> list[tuple[Floater, Integers | None]]:
        """Each floater's rows; None for all."""
        if "floater" not in chunk.columns:
            return [(floater, None) for floater in self._floaters.values()]
        names = converted(chunk, "floater", _names, "Write the floater's id as text.")
        if chunk.damaged is not None:  # A damaged row counts against the floater of the one before.
            names = pc.fill_null_forward(pc.if_else(pa.array(chunk.damaged), None, names))
            names = names.fill_null(self._last_name or next(iter(self._floaters)))
        self._last_name = names[-1].as_py() if len(names) else self._last_name
        names = names.dictionary_encode()
        codes = names.indices.to_numpy()
        found = list[tuple[Floater, Integers | None]]()
        spellings = [unicodedata.normalize("NFC", name) for name in names.dictionary.to_pylist()]
        if len(self._site.floaters) == 1:
            spellings = [name or next(iter(self._floaters)) for name in spellings]
        numbers = {name: number for number, name in enumerate(dict.fromkeys(spellings))}
        whose = np.array([numbers[name] for name in spellings], np.min_scalar_type(len(numbers)))[codes]
        rows = np.split(np.argsort(whose, kind="stable"), np.cumsum(np.bincount(whose))[:-1])
        for name, own in zip(numbers, rows, strict=False):
            if name in self._floaters:
                found.append((self._floaters[name], own if len(numbers) > 1 else None))
            elif not self._picks_one:
                raise InputError(
                    f"{chunk.place(int(own[0]))}: the site has no floater "
                    f"{name!r:.70}. {suggestion(name, self._floaters)} To pass over other floaters, use --floater."
                )
        return found


def _flag_column(chunk: Chunk, name: str) -> Floats | float:
    """1 or 0 for each record; NaN where a cell, or the whole column, is missing."""
    return converted(chunk, name, flags, "Write 1 or 0, or true or false.") if name in chunk.columns else np.nan


def _names(column: pa.Array) -> pa.Array:
    return pc.utf8_trim_whitespace(column.cast(pa.string())).fill_null("")
