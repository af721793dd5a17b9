"""OpenFAST output, as text (.out) and binary (.outb)."""

import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa

from moortwin._util.arrays import Floats
from moortwin._util.files import open_input
from moortwin.errors import InputError
from moortwin.motion.columns.headings import units_of
from moortwin.motion.columns.load_cells import find_tensions
from moortwin.motion.columns.selection import ColumnLayout, NoMotionError
from moortwin.motion.readers.source import Chunk, MotionFile, counted_from
from moortwin.motion.readers.text import Text, wrong_length
from moortwin.motion.records import DEGREES_OF_FREEDOM

_CHANNELS = {"time": "Time"} | {name: f"Ptfm{name.title()}" for name in DEGREES_OF_FREEDOM}
_UNITS = dict(zip(_CHANNELS, [("s", "sec")] + 3 * [("m",)] + 3 * [("deg", "rad")], strict=True))
_CHUNK_BYTES = 2**22
_PACKED_TIME = 1
_PACKED = 2
_UNPACKED = 3
_PACKED_WITH_NAME_LENGTH = 4


def _motion_file(
    path: Path, form: str, names: list[str], units: list[str], read: Callable[[dict[str, int]], Iterator[Chunk]]
) -> MotionFile:
    """Find the platform's channels and check their units; `read` takes their positions."""
    lower = [name.lower() for name in names]
    if missing := [channel for channel in _CHANNELS.values() if channel.lower() not in lower]:
        raise InputError(f"{path}: no channel {', '.join(missing)}. Add it to ElastoDyn's OutList and run again.")
    positions = {name: lower.index(channel.lower()) for name, channel in _CHANNELS.items()}
    found = {name: units[position].strip("()[] ").lower() for name, position in positions.items()}
    for name, unit in found.items():
        if unit not in _UNITS[name]:
            raise InputError(f"{path}: {_CHANNELS[name]} is in '{unit}'. Write it in {_UNITS[name][0]}.")
    tensions = find_tensions(names, units)
    positions |= {name: position for name, (position, _) in tensions.items()}
    scales = tuple(units_of(name)[found[name]] for name in DEGREES_OF_FREEDOM)
    tension_scales = tuple((name, scale) for name, (_, scale) in tensions.items())
    layout = ColumnLayout(scales=scales, is_final=True, tension_scales=tension_scales)
    used = _CHANNELS | {name: names[positions[name]] for name in tensions}
    ignored = [name for position, name in enumerate(names) if position not in positions.values()]
    return MotionFile(path, form, used, ignored, partial(read, positions), layout, gives_origin=True, units=found)


def open_text_output(text: Text) -> MotionFile:
    """A .out file: titles, a row of names that starts with Time, a row of units, and the values."""
    path = text.path
    head = [line.lower() for line in text.head]
    number = next((at for at, line in enumerate(head, start=1) if line.split()[:1] == ["time"] and "ptfm" in line), 0)
    if not number:
        raise NoMotionError(
            f"{path}: found no row of channel names with Time and PtfmSurge. Give OpenFAST's main "
            "output, with the six platform motions in ElastoDyn's OutList; name a CSV file .csv."
        )
    names, units = text.head[number - 1].split(), "".join(text.head[number : number + 1]).split()
    if len(units) != len(names):
        raise InputError(f"{path}, line {number + 1}: expected a unit for each channel. Restore that row.")

    def read(positions: dict[str, int]) -> Iterator[Chunk]:
        is_last_read = max(positions.values()) == len(names) - 1 == list(positions.values())[-1]
        for lines in text.lines(number + 1):
            lines = replace(lines, text="\n".join(line.strip() for line in lines.text.split("\n")))
            rows = list[list[str]]()
            is_cut = False
            unended = lines.first + lines.text.count("\n")
            for line_number, line in lines.numbered():
                # Every value of a channel is written to the same length.
                cells = line.split()
                usual = len(rows[-1][-1].lstrip("-")) if rows else 0
                is_short = len(cells) < len(names) or (is_last_read and len(cells[-1].lstrip("-")) < usual)
                if not (is_cut := is_short and line_number == unended) and len(cells) != len(names):
                    raise wrong_length(f"{path}, line {line_number}", len(cells), len(names))
                rows.append(["" if is_cut else cells[position] for position in positions.values()])
            if rows:
                columns = dict(zip(positions, map(pa.array, zip(*rows, strict=True)), strict=True))
                yield Chunk(columns, lines.place, lines.progress, (np.arange(len(rows)) == len(rows) - 1) & is_cut)

    return _motion_file(path, "OpenFAST text", names, units, read)


@dataclass(frozen=True)
class BinaryOutput:
    """The header of a .outb file. Channel 0 is time."""

    path: Path
    kind: int
    names: list[str]
    units: list[str]
    steps: int
    time_constants: tuple[float, float]
    scales: Floats
    offsets: Floats
    data_start: int

    @property
    def value_type(self) -> np.dtype[Any]:
        """How each value is stored."""
        return np.dtype("<f8" if self.kind == _UNPACKED else "<i2")

    @property
    def row_bytes(self) -> int:
        """The size of one step's values."""
        return len(self.scales) * self.value_type.itemsize

    @property
    def values_start(self) -> int:
        """Where the values begin: after the times, in the kind that stores them."""
        return self.data_start + (4 * self.steps if self.kind == _PACKED_TIME else 0)

    def read(self, first: int, count: int, channels: list[int]) -> list[Floats]:
        """Some channels over `count` steps, in the file's units."""
        with open_input(self.path) as file:
            if self.kind == _PACKED_TIME:
                file.seek(self.data_start + 4 * first)
                scale, offset = self.time_constants
                time = (np.frombuffer(file.read(4 * count), "<i4") - offset) / scale
            else:
                time = self.time_constants[0] + self.time_constants[1] * np.arange(first, first + count)
            file.seek(self.values_start + first * self.row_bytes)
            values = np.frombuffer(file.read(count * self.row_bytes), self.value_type).reshape(count, -1)
        with np.errstate(all="ignore"):
            return [
                (values[:, channel - 1] - self.offsets[channel - 1]) / self.scales[channel - 1] if channel else time
                for channel in channels
            ]


def read_binary_header(path: Path) -> BinaryOutput:
    """The header of a .outb file of any of the four kinds, checked against the file's size."""
    with open_input(path) as file:
        size = path.stat().st_size
        try:
            output = _parse_header(path, file, size)
        except (struct.error, ValueError):
            raise InputError(f"{path}: this has no OpenFAST binary header. Check that it is a .outb file.") from None
    if (expected := output.values_start + output.steps * output.row_bytes) > size:
        raise InputError(f"{path}: cut off after {size:,} of {expected:,} bytes. Copy or write it again.")
    return output


def _parse_header(path: Path, file: BinaryIO, size: int) -> BinaryOutput:
    def take(count: int) -> bytes:
        if not 0 <= count <= size - file.tell():
            raise ValueError
        return file.read(count)

    def unpack(layout: str) -> tuple[Any, ...]:
        return struct.unpack(layout, take(struct.calcsize(layout)))

    (kind,) = unpack("<h")
    (name_length,) = unpack("<h") if kind == _PACKED_WITH_NAME_LENGTH else (10,)
    channels, steps, *time_constants = unpack("<iidd")
    if not (_PACKED_TIME <= kind <= _PACKED_WITH_NAME_LENGTH and name_length > 0 and steps >= 0):
        raise ValueError
    if not 0 < channels < size or not np.isfinite(time_constants).all() or time_constants[kind != _PACKED_TIME] <= 0:
        raise ValueError
    scales, offsets = np.ones(channels), np.zeros(channels)
    if kind != _UNPACKED:
        scales, offsets = np.array(unpack(f"<{2 * channels}f")).reshape(2, -1)
    take(*unpack("<i"))
    names, units = ([take(name_length).decode("latin-1").strip() for _ in range(channels + 1)] for _ in range(2))
    constants = (time_constants[0], time_constants[1])
    return BinaryOutput(path, kind, names, units, steps, constants, scales, offsets, file.tell())


def open_binary_output(path: Path) -> MotionFile:
    """A .outb file."""
    output = read_binary_header(path)

    def read(positions: dict[str, int]) -> Iterator[Chunk]:
        at_once = max(1, _CHUNK_BYTES // output.row_bytes)
        for first in range(0, output.steps, at_once):
            count = min(at_once, output.steps - first)
            values = map(pa.array, output.read(first, count, list(positions.values())))
            columns = dict(zip(positions, values, strict=True))
            yield Chunk(columns, counted_from(f"{path}, step", first), (first + count) / output.steps)

    return _motion_file(path, "OpenFAST binary", output.names, output.units, read)
