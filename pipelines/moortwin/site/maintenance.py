"""Dated work on a line, as the site file records it."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from moortwin.site.section import Moment, Number, Section, nanoseconds

_Count = Annotated[int, Field(ge=1, le=100_000, strict=True)]


class Maintenance(Section):
    """A `[[maintenance]]` table. Chain is paid in or out at the fairlead, by `links` or by a `length` in m."""

    date: Moment
    floater: str | None = None
    line: str
    action: Literal["replace", "pay-in", "pay-out"]
    segment: _Count | None = None
    """The one that is replaced, from 1 at the fairlead. Without it, the whole line is."""
    type: str | None = None
    """Of the new segment, if it differs from the old; so too `length`."""
    length: Annotated[Number, Field(ge=1e-3, le=1e5)] | None = None
    links: _Count | None = None
    note: Annotated[str, Field(max_length=500)] | None = None

    @property
    def time(self) -> int:
        """ns on the records' axis."""
        return nanoseconds(self.date)

    def replaces(self, index: int) -> bool:
        """Whether the segment at an index from 0 is replaced."""
        return self.action == "replace" and self.segment in (None, index + 1)

    @property
    def words(self) -> str:
        """What was done."""
        if self.action == "replace":
            return f"segment {self.segment} replaced" if self.segment else "line replaced"
        amount = f"{self.links} link{'s' * (self.links > 1)}" if self.links else f"{self.length:g} m"
        return f"{amount} paid {self.action.removeprefix('pay-')}"

    @field_validator("date", mode="before")
    @classmethod
    def _check_zone(cls, value: object) -> object:
        """The records' clock may be local, and work that is hours off would go to the wrong links."""
        if re.fullmatch(r"\s*[\d-]+[T ][\d:.,]+\s*", str(value)):
            raise ValueError(f"{value} has no time zone. End it in Z for UTC, or in an offset such as +09:00")
        return value

    @model_validator(mode="after")
    def _check_keys_suit_action(self) -> Self:
        if self.action == "replace":
            if self.links:
                raise ValueError("links is for pay-in and pay-out. For a new segment of another size, give length")
            if (self.type or self.length) and not self.segment:
                raise ValueError("type and length describe one new segment. Say which, as segment = 1")
        elif self.segment or self.type:
            raise ValueError(f"{self.action} changes the top segment's length alone. Leave out segment and type")
        elif (self.links is None) == (self.length is None):
            raise ValueError(f"{self.action} needs an amount. Give either links, or length in m")
        return self
