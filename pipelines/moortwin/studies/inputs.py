"""What all study files have in common, and the list of inputs that every report shows."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, ConfigDict

from moortwin.site.section import Section


class Inputs(Section):
    """A table of a study file. The docstring under each key is shown beside its value in the report."""

    model_config = ConfigDict(use_attribute_docstrings=True)


class StudyFile(Inputs):
    """The top of a study file."""

    kind: str
    """The kind of study."""
    title: str | None = None
    """The heading of the report."""


@dataclass(frozen=True)
class Entry:
    """One input. It is `given` if the file has it, and otherwise a default."""

    key: str
    value: Any
    given: bool
    meaning: str


def entries(table: BaseModel, prefix: str = "") -> Iterator[Entry]:
    """Every input that has a value, under the key that an error would name."""
    for name, field in type(table).model_fields.items():
        key = prefix + name
        value = getattr(table, name)
        if inner := _tables(key, value):
            for place, part in inner.items():
                yield from entries(part, f"{place}.")
        elif value is not None:
            meaning = " ".join((field.description or "").replace("`", "").split())
            as_json = table.model_dump(mode="json", include={name})[name]
            yield Entry(key, as_json, name in table.model_fields_set, meaning)


def _tables(key: str, value: Any) -> dict[str, BaseModel]:
    places = {key: value}
    if isinstance(value, dict):
        places = {f"{key}.{name}": part for name, part in value.items()}
    elif isinstance(value, tuple):
        places = {f"{key}[{number}]": part for number, part in enumerate(value, 1)}
    return {place: part for place, part in places.items() if isinstance(part, BaseModel)}
