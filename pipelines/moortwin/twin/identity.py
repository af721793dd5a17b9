"""What a saved state was made for, and whether it may be continued under a given site."""

from collections.abc import Iterator
from typing import Any

from moortwin.errors import InputError
from moortwin.site.model import Floater, Site

_MAY_CHANGE = {"corrosion_mm", "drag_normal", "drag_axial", "added_mass_normal", "added_mass_axial"}
"""Corrosion grows, and applies from when it is entered. So do the others, and the current and the mesh."""
_SHAPES_SAMPLES = {"cutoff_hz", "max_gap_s"}
"""The rest of `[signal]` tunes the cleaning, and may follow the sensor."""
_MOST_SHOWN = 4


def floater_site(site: Site, floater: Floater) -> Site:
    """The site cut down to one floater, with every catalogue value written out."""
    names = sorted({segment.type for line in floater.lines for segment in line.segments})
    return site.model_copy(
        update={"floaters": (floater,), "line_types": {name: site.line_type(name) for name in names}}
    )


def check_same(saved: Site, present: Site, source: str) -> None:
    """Refuse to add to totals that were counted for another geometry or with other settings."""
    before, now = dict(_decisive_values(saved)), dict(_decisive_values(present))
    changes = [
        f"{key} was {before.get(key, 'not set')} and is now {now.get(key, 'not set')}"
        for key in before | now
        if before.get(key) != now.get(key)
    ]
    if changes:
        more = f"; and {len(changes) - _MOST_SHOWN} more" if len(changes) > _MOST_SHOWN else ""
        raise InputError(
            f"{source}: the state of floater '{saved.floaters[0].id}' was made for another geometry or other "
            f"settings: {'; '.join(changes[:_MOST_SHOWN])}{more}. Restore the site file, or replay the "
            "campaign from its start into another folder."
        )


def _decisive_values(site: Site) -> Iterator[tuple[str, Any]]:
    floater = site.floaters[0]
    yield "the list of lines", [line.id for line in floater.lines]
    yield "sensor", list(floater.sensor)
    for line in floater.lines:
        yield from _flatten(f"line '{line.id}' ", line.model_dump(mode="json", exclude={"segments"}))
        for number, segment in enumerate(line.segments, start=1):
            yield from _flatten(f"line '{line.id}' segment {number} ", segment.model_dump())
    for name, line_type in site.line_types.items():
        yield from _flatten(f"line_types.{name}.", line_type.model_dump(exclude=_MAY_CHANGE))
    yield from _flatten("site.", site.site.model_dump(exclude={"name", "current"}))
    yield from _flatten("signal.", site.signal.model_dump(include=_SHAPES_SAMPLES))
    yield "signal.rate_hz", site.signal.working_rate_hz
    yield from _flatten("model.", site.model.model_dump(include={"lines"}))
    for section in ("wear", "fatigue", "bending"):
        yield from _flatten(f"{section}.", getattr(site, section).model_dump(mode="json"))


def _flatten(prefix: str, values: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    return ((prefix + key, value) for key, value in values.items() if value is not None)
