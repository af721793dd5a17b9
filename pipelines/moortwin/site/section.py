"""What all sections of a site file have in common."""

import re
from datetime import UTC, date, datetime, time, timedelta
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field


class Section(BaseModel):
    """A table of a site file: immutable, finite, and closed to unknown keys."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


def _check_identifier(text: str) -> str:
    """Identifiers end up in column names and spreadsheet cells, where these characters would act."""
    if not text.isprintable() or text != text.strip() or text[0] in "=+-@" or set(text) & set("/\\"):
        raise ValueError(
            f"{text!r} cannot be an id. Use printable text with no slash or backslash, no space at either "
            "end, and none of = + - @ at the start"
        )
    if re.search("; *[=+@]", text):  # Many spreadsheets start a new cell at a semicolon.
        raise ValueError(f"{text!r} cannot be an id: a spreadsheet would find a formula in it. Leave out the semicolon")
    return text


def _check_point(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise ValueError(f"found {value!r}. Give three numbers, [x, y, z] in metres")
    return value


_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_YEARS = range(1900, 2116)


def read_moment(value: object) -> datetime:
    """A date, a date and time, either in ISO 8601, or seconds on the records' axis. Without a zone it is UTC."""
    if type(value) is int and value in _YEARS:
        raise ValueError(f"{value} could be a year or seconds. Write {value}-01-01, or {value}.0")
    moment = value
    try:
        if isinstance(value, str):
            moment = datetime.fromisoformat(value.strip())
        elif isinstance(value, int | float) and not isinstance(value, bool):
            moment = _EPOCH + timedelta(seconds=value)
    except (ValueError, OverflowError):
        pass
    if not isinstance(moment, date) or moment.year not in _YEARS:
        years = f"{_YEARS[0]} to {_YEARS[-1]}"
        raise ValueError(f"{value!s:.40} is no date from {years}. Write it like 2027-06-15 or 2027-06-15T08:00:00Z")
    moment = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def nanoseconds(moment: datetime) -> int:
    """A `Moment` on the records' axis."""
    return (moment - _EPOCH) // timedelta(microseconds=1) * 1000


Moment = Annotated[datetime, BeforeValidator(read_moment)]
Number = Annotated[float, Field(strict=True)]
# Bounds far beyond any real value keep every product and power of these finite.
Positive = Annotated[Number, Field(ge=1e-6, le=1e15)]
NonNegative = Annotated[Number, Field(ge=0, le=1e15)]
Slope = Annotated[Number, Field(ge=1, le=16)]
SafetyFactor = Annotated[Number, Field(ge=1, le=1000)]
Coordinate = Annotated[Number, Field(ge=-1e5, le=1e5)]
Point = Annotated[tuple[Coordinate, Coordinate, Coordinate], BeforeValidator(_check_point)]
Identifier = Annotated[str, Field(min_length=1, max_length=64), AfterValidator(_check_identifier)]
