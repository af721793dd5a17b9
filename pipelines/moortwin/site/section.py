"""What all sections of a site file have in common."""

import re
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


Number = Annotated[float, Field(strict=True)]
# Bounds far beyond any real value keep every product and power of these finite.
Positive = Annotated[Number, Field(ge=1e-6, le=1e15)]
NonNegative = Annotated[Number, Field(ge=0, le=1e15)]
Slope = Annotated[Number, Field(ge=1, le=12)]
Coordinate = Annotated[Number, Field(ge=-1e5, le=1e5)]
Point = Annotated[tuple[Coordinate, Coordinate, Coordinate], BeforeValidator(_check_point)]
Identifier = Annotated[str, Field(min_length=1, max_length=64), AfterValidator(_check_identifier)]
