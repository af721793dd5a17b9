"""Tables of text: CSV and its kin, Campbell Scientific's TOA5, and a Sofar Spotter's displacements."""

from collections.abc import Iterator
from dataclasses import replace

import pyarrow.compute as pc

from moortwin.motion.columns.selection import Columns, find_columns
from moortwin.motion.readers.header import DELIMITERS, Header, find_header
from moortwin.motion.readers.rows import Rows
from moortwin.motion.readers.source import Chunk, MotionFile, table_file
from moortwin.motion.readers.text import Text
from moortwin.site.sensors import Input, setting

_SPOTTER_HEADINGS = ["gps_epoch_time(s)", "outx(mm)", "outy(mm)", "outz(mm)"]
_SPOTTER = Input(absent=("roll", "pitch", "yaw"))
_SPOTTER_WARNING = (
    "A Spotter measures no rotation, so roll, pitch and yaw are taken as zero. Its displacements are high-pass "
    "filtered, so they lack the mean offset and slow drift. Rows that it has flagged are rejected as no_fix."
)


def open_table(text: Text, settings: Input, form: str = "CSV") -> MotionFile:
    """A table with a row of headings, among any titles, remarks, units and empty rows."""
    header = find_header(text, settings)
    place = f"{text.where} {header.number}"
    width = len(header.headings)
    is_spotter = [heading.strip().lower() for heading in header.headings[1:5]] == _SPOTTER_HEADINGS
    if is_spotter:
        form = "Sofar Spotter"
        columns = _spotter_columns(place, header)
        if columns.positions["quality"] == width:
            header = replace(header, headings=[*header.headings, "flag"])
    else:
        form = "Campbell TOA5" if text.head[0].lstrip('"').startswith("TOA5") else form
        columns = find_columns(place + f" ({form})" * ("TOA5" in form), header.headings, settings, header.units)
    first_lines = text.head[header.length :]
    rows = Rows(header, columns.positions, first_lines, may_lack=int(is_spotter), forgives=settings.skip_bad_rows)

    def chunks() -> Iterator[Chunk]:
        for lines in text.lines(header.length):
            for chunk in rows.chunks(lines):
                yield _with_flags(chunk) if is_spotter else chunk

    details = (*text.details, *[f"separated by {DELIMITERS[header.delimiter]}"] * (form != "xlsx"))
    details += (f"headings in {text.where.rpartition(' ')[2]} {header.number}",)
    warnings = (_SPOTTER_WARNING,) if is_spotter else _unit_warnings(text, header, columns, settings)
    source = table_file(text.path, form, header.headings, columns, settings, chunks)
    return replace(source, details=details, warnings=source.warnings + warnings)


def _spotter_columns(place: str, header: Header) -> Columns:
    """x is east and y north. The last column, which often has no heading, flags doubtful rows."""
    columns = find_columns(place, header.headings[:5], _SPOTTER)
    flag = len(header.headings) - (header.headings[-1].strip().lower() in ("", "flag"))
    layout = columns.layout._replace(axes="enu")
    return Columns(columns.positions | {"quality": flag}, columns.units, layout)


def _with_flags(chunk: Chunk) -> Chunk:
    is_plain = pc.equal(pc.utf8_trim_whitespace(chunk.columns["quality"]), "")
    return replace(chunk, columns=chunk.columns | {"quality": pc.if_else(is_plain, None, 0.0)})


def _unit_warnings(text: Text, header: Header, columns: Columns, settings: Input) -> tuple[str, ...]:
    is_declared = settings.length_unit or settings.angle_unit
    has_units = any(columns.units[name] for name in columns.layout.quantities if name)
    if not header.units_in_title or is_declared or has_units:
        return ()
    return (
        f"{text.path} mentions '{header.units_in_title}' above its values, but no column has a unit, so they are "
        f"read as metres and degrees. If that is wrong, {setting('length_unit or angle_unit')}.",
    )
