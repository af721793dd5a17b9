"""Defaults that have changed. A campaign keeps those that it was counted with, wherever its site file is silent."""

from typing import Any

from moortwin.site.load import validate_site
from moortwin.site.model import Site

EARLIER_DEFAULTS = {"wear.friction": 0.0}
"""By key, the value that was taken when state which lacks that key was counted."""
_INHERITED = "inherited"


def saved_site(description: dict[str, Any], source: str) -> tuple[Site, tuple[str, ...]]:
    """The site that a state describes, and the keys in which it has an earlier default."""
    description = dict(description)
    inherited = list(description.pop(_INHERITED, ()))
    for key, value in EARLIER_DEFAULTS.items():
        section, name = key.split(".")
        if name not in description.get(section, {}):
            description[section] = description.get(section, {}) | {name: value}
            inherited.append(key)
    return validate_site(description, source), tuple(inherited)


def with_inherited(description: dict[str, Any], inherited: tuple[str, ...]) -> dict[str, Any]:
    """A site's description as it is saved."""
    return description | {_INHERITED: list(inherited)} if inherited else description


def as_counted(saved: Site, present: Site) -> tuple[Site, tuple[str, ...]]:
    """The present site with the earlier defaults that its state was counted with, and their keys."""
    inherited = []
    for key, value in EARLIER_DEFAULTS.items():
        section, name = key.split(".")
        table = getattr(present, section)
        if name not in table.model_fields_set and getattr(getattr(saved, section), name) == value:
            present = present.model_copy(update={section: table.model_copy(update={name: value})})
            inherited.append(key)
    return present, tuple(inherited)
