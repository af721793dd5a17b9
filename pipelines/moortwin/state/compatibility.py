"""What a saved state was made for, and whether it may be continued under a given site."""

from collections.abc import Iterable, Iterator
from typing import Any

from moortwin._util.stateful import State
from moortwin.errors import InputError
from moortwin.motion.time.times import describe_time
from moortwin.site.inspection_places import named_measurements
from moortwin.site.maintenance import Maintenance
from moortwin.site.model import Floater, Site

_MAY_CHANGE = {"corrosion_mm", "drag_normal", "drag_axial", "added_mass_normal", "added_mass_axial"}
"""Corrosion grows, and applies from when it is entered. So do the others, and the current and the mesh."""
_OF_CURVES = {"construction", "material", "fatigue_safety_factor", "reference_breaking_load"}
_OF_CURVES |= {"sn_constant", "sn_slope", "tn_constant", "tn_slope"}
"""Those of wire and rope may change too, since their cycles are kept apart from any curve. So may connectors."""
_SHAPES_SAMPLES = {"cutoff_hz", "max_gap_s"}
"""The rest of `[signal]` tunes the cleaning, and may follow the sensor."""
_MOST_SHOWN = 4


def floater_site(site: Site, floater: Floater) -> Site:
    """The site cut down to one floater, with every catalogue value written out."""
    events = tuple(event.model_copy(update={"floater": floater.id}) for event in site.maintenance_of(floater))
    types = {name: site.line_type(name) for name in _type_names(floater, events)}
    found = tuple(
        measurement.model_copy(update={"floater": floater.id, "source": place})
        for place, measurement in named_measurements(site)
        if measurement.floater in (None, floater.id)
    )
    inspection = site.inspection.model_copy(update={"measurements": found})
    changes = {"floaters": (floater,), "line_types": types, "maintenance": events, "inspection": inspection}
    return site.model_copy(update=changes)


def check_same(saved: Site, present: Site, state: State, source: str) -> None:
    """Refuse to add to totals that were counted for another geometry or with other settings.

    Maintenance may be added and changed until the state has honoured it.
    """
    lines = enumerate(saved.floaters[0].lines)
    done = {line.id: len(state.get(f"line{index}.logbook.after_sample", ())) for index, line in lines}
    before, now = dict(_decisive_values(saved, done)), dict(_decisive_values(present, done))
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


def _type_names(floater: Floater, events: Iterable[Maintenance]) -> list[str]:
    laid = {segment.type for line in floater.lines for segment in line.segments}
    return sorted(laid | {event.type for event in events if event.type})


def _decisive_values(site: Site, done: dict[str, int]) -> Iterator[tuple[str, Any]]:
    floater = site.floaters[0]
    events = list[Maintenance]()
    yield "the list of lines", [line.id for line in floater.lines]
    yield "sensor", list(floater.sensor)
    for line in floater.lines:
        yield from _flatten(f"line '{line.id}' ", line.model_dump(mode="json", exclude={"segments"}))
        for number, segment in enumerate(line.segments, start=1):
            yield from _flatten(f"line '{line.id}' segment {number} ", segment.model_dump(exclude={"connector"}))
        for number, event in enumerate(site.maintenance_of(floater, line)[: done.get(line.id, 0)], start=1):
            events.append(event)
            described = event.model_dump(mode="json", exclude={"floater", "line", "note"})
            yield from _flatten(f"line '{line.id}' maintenance {number} ", described)
    if events:  # The ages of its links were worked out from this.
        yield "the earliest date of installed and maintenance", describe_time(site.in_service_by(floater))
    for name in _type_names(floater, events):
        line_type = site.line_types[name]
        may_change = _MAY_CHANGE if line_type.is_chain else _MAY_CHANGE | _OF_CURVES
        yield from _flatten(f"line_types.{name}.", line_type.model_dump(exclude=may_change))
    yield from _flatten("site.", site.site.model_dump(exclude={"name", "current"}))
    yield from _flatten("signal.", site.signal.model_dump(include=_SHAPES_SAMPLES))
    yield "signal.rate_hz", site.signal.working_rate_hz
    yield from _flatten("model.", site.model.model_dump(include={"lines"}))
    for section in ("wear", "fatigue", "bending"):
        yield from _flatten(f"{section}.", getattr(site, section).model_dump(mode="json", exclude={"safety_factor"}))


def _flatten(prefix: str, values: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    return ((prefix + key, value) for key, value in values.items() if value is not None)
