"""What inspections have found, as a site file, a study or a table gives it."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from moortwin.site.section import Moment, Number, Section, read_moment

MOST_MEASUREMENTS = 5000
DIAMETER_KINDS = ("crown", "double", "side")
CRACK_KINDS = ("crack", "no-crack")

FIRST_YEAR_OF_DATES = 1995
"""Beside records whose times are seconds, an earlier moment is taken for seconds too."""
_Diameter = Annotated[Number, Field(ge=0.5, le=600)]
_Link = Annotated[int, Field(ge=1, le=10**7, strict=True)]


class Measurement(Section):
    """One finding: a measured diameter, the result of a search for cracks, or a line that was seen to be intact."""

    date: Moment
    floater: str | None = None
    line: str
    link: _Link | None = None
    """As it was numbered on that day."""
    diameter_mm: _Diameter | None = None
    kind: Literal["crown", "double", "side", "crack", "no-crack", "intact"] = "crown"
    new_diameter_mm: _Diameter | None = None
    source: Annotated[str, Field(max_length=5000)] | None = None
    """Where it comes from, for messages. A row of a table has its file and line here."""

    @property
    def bar_mm(self) -> float | None:
        """The measured diameter of one bar."""
        return self.diameter_mm and self.diameter_mm / (2 if self.kind == "double" else 1)

    @model_validator(mode="after")
    def _check_keys_suit_kind(self) -> Self:
        if self.kind == "intact" and self.link:
            raise ValueError('link: kind = "intact" is said of a whole line. Leave the link out')
        if self.kind != "intact" and not self.link:
            raise ValueError("link: missing. Add it")
        if self.kind in DIAMETER_KINDS and not self.diameter_mm:
            raise ValueError('diameter_mm: missing. Add it, or for a search for cracks give kind "crack" or "no-crack"')
        if self.kind not in DIAMETER_KINDS and (self.diameter_mm or self.new_diameter_mm):
            raise ValueError(f'diameter_mm: kind = "{self.kind}" has none. Give the diameter an entry of its own')
        return self


class Inspections(Section):
    """The `[inspection]` table of a site file."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    measurements: Annotated[tuple[Measurement, ...], Field(max_length=2 * MOST_MEASUREMENTS)] = ()
    """Measured diameters, and searches for cracks."""
    file: str | None = None
    """A table of more, with the same names as headings. A relative name starts from this file's folder."""
    date_order: Literal["day-first", "month-first", "year-first"] | None = None
    """Of the dates in that table, if they leave it open."""
    sheet: str | None = None
    """Of that table, if it is a workbook with several."""
    time_zero: Moment | None = None
    """The date at 0 s, if the findings have dates and the records' times are seconds."""
    error_mm: Annotated[Number, Field(ge=0.01, le=50)] = 0.5
    """Standard deviation of one bar's measured loss, with the doubt about its size as new (assumed)."""
    notes: tuple[str, ...] | None = None
    """Sentences for the report. Once the file has been read, they name its columns that were not used."""
    read_from: tuple[str, str] | None = None
    """Once it has been read, its full path and its checksum."""
    is_outdated: bool | None = None
    """Whether it has been found to have changed since."""

    def on_axis(self, measurement: Measurement) -> datetime:
        """When it was made, on the records' own axis."""
        if self.time_zero and measurement.date.year >= FIRST_YEAR_OF_DATES:
            return read_moment(0.0) + (measurement.date - self.time_zero)
        return measurement.date
