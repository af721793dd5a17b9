"""InfluxDB's line protocol. Formatting it directly is ten times as fast as the client's `Point`."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

_TAG_ESCAPES = str.maketrans({",": r"\,", " ": r"\ ", "=": r"\="})
_TEXT_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": " "})


def series(measurement: str, **tags: str | None) -> str:
    """The start of a point. Tags hold ids, which have no backslash or control character; empty ones are left out."""
    return measurement + "".join(f",{key}={tag.translate(_TAG_ESCAPES)}" for key, tag in sorted(tags.items()) if tag)


def point(start: str, time: int, fields: Mapping[str, object]) -> list[str]:
    """The line for a `series` at a time in ns, or no line if no field has a value. NaN and None are none."""
    texts = [f"{name}={text}" for name, value in fields.items() if (text := _field(value))]
    return [f"{start} {','.join(texts)} {time}"] if texts else []


def points(start: str, times: Sequence[int], columns: Mapping[str, Sequence[Any]]) -> list[str]:
    """`point` for each time, from columns of numbers or of texts."""
    lines: list[str] = []
    has_text = any(isinstance(value, str) for column in columns.values() for value in column[:1])
    templates: dict[tuple[type, ...], str] = {}
    for time, row in zip(times, zip(*columns.values(), strict=True), strict=True):
        if has_text or None in row or not math.isfinite(sum(row)):
            lines += point(start, time, dict(zip(columns, row, strict=True)))
            continue
        if (kinds := tuple(map(type, row))) not in templates:
            pairs = zip(columns, kinds, strict=True)
            templates[kinds] = ",".join(f"{name}=%di" if kind is int else f"{name}=%r" for name, kind in pairs)
        lines.append(f"{start} {templates[kinds] % row} {time}")
    return lines


def _field(value: object) -> str | None:
    if isinstance(value, str):
        return f'"{value.translate(_TEXT_ESCAPES)}"'
    if isinstance(value, int):
        return f"{value}i"
    return repr(value) if isinstance(value, float) and math.isfinite(value) else None
