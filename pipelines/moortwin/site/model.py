"""A site: its water, its floaters and their lines."""

import math
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import fields
from itertools import accumulate
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from moortwin.errors import InputError, suggestion
from moortwin.site.inspection import Inspections
from moortwin.site.inspection_places import place_measurements
from moortwin.site.line_types import Chain, Connector, LineType, Material
from moortwin.site.live import Influx, Kafka, Service
from moortwin.site.maintenance import Maintenance
from moortwin.site.section import Coordinate, Identifier, Moment, NonNegative, Number, Point, Section, nanoseconds
from moortwin.site.sensors import Input, Origin
from moortwin.site.settings import Alerts, Bending, Corrosion, Fatigue, Limits, Model, Signal, Wear

MOST_LINKS_PER_FLOATER = 200_000
_INTACT_TENSION_SHARE = 0.6
_ON_THE_BED = 0.01
"""An anchor within this many metres of the water depth lies on the seabed."""


_Speed = Annotated[Number, Field(ge=-10, le=10)]


class Water(Section):
    """The `[site]` table."""

    name: Annotated[str, Field(max_length=200)] = "site"
    water_depth: Annotated[Number, Field(gt=0, le=12_000)]
    water_density: Annotated[Number, Field(ge=500, le=2000)] = 1025.0
    gravity: Annotated[Number, Field(ge=1, le=100)] = 9.80665
    current: tuple[tuple[Coordinate, _Speed, _Speed], ...] | None = None
    """Steady, for dynamic lines: rows of z in m, and the water's velocity along each floater's x and y in m/s."""

    @field_validator("current")
    @classmethod
    def _check_current(cls, rows: tuple[Point, ...] | None) -> tuple[Point, ...] | None:
        if rows and (len({row[0] for row in rows}) < len(rows) or max(rows)[0] > 0):
            raise ValueError("give rows of [z, x speed, y speed], each with its own z of 0 or less")
        return rows


class Segment(Section):
    """A uniform stretch of line (unstretched length, m), with any clump weight or buoy at its lower end."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    type: str
    """Its name in `[line_types]`. Segments run from the fairlead down."""
    length: Annotated[Number, Field(ge=1e-3, le=1e5)]
    """Unstretched, m."""
    point_mass: NonNegative = 0.0
    """Of a clump weight or buoy at its lower end, kg."""
    point_volume: NonNegative = 0.0
    """What that displaces, m3."""
    connector: Connector | None = None
    """What joins it to the next. Where chain meets another type, a Kenter link unless given."""


class Line(Section):
    """One mooring line, in its floater's frame at rest. Angles are in degrees."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    id: Identifier
    """The line's name in results."""
    fairlead: Point
    """With the floater at rest, m."""
    anchor: Point
    """In the same frame, m."""
    segments: Annotated[tuple[Segment, ...], Field(min_length=1, max_length=200)]
    seabed_slope: Annotated[Number, Field(ge=-45, le=45)] | None = None
    """Lays the bed through the anchor, rising by this many degrees towards the floater."""
    fairlead_kind: Literal["fixed", "swivel", "shoe"] = "fixed"
    """How the chain leaves the hull. It bears on the top links' wear and fatigue, not on the tension."""
    shoe_radius: Annotated[Number, Field(gt=0, le=50)] | None = None
    """m."""
    shoe_entry_angle: Annotated[Number, Field(ge=0, le=90)] = 90.0
    """Degrees below the horizontal at which the chain runs on to a shoe, if there is one."""
    swivel_arm: Annotated[Number, Field(gt=0, le=50)] | None = None
    """m from the pins to the stopper. It makes a swivel a stopper that pivots on both axes."""
    pin_radius: Annotated[Number, Field(gt=0, le=5)] | None = None
    """Of that stopper's pins, m."""
    pin_friction: Annotated[Number, Field(ge=0, le=2)] | None = None
    """Of those pins; 0.15 unless given (assumed)."""

    @property
    def length(self) -> float:
        """Unstretched length, m."""
        return sum(segment.length for segment in self.segments)

    @model_validator(mode="after")
    def _check_ends(self) -> Self:
        if (self.fairlead_kind == "shoe") != (self.shoe_radius is not None):
            raise ValueError('give fairlead_kind = "shoe" and shoe_radius (m) together, or neither')
        pivot = (self.swivel_arm, self.pin_radius, self.pin_friction)
        if pivot != (None,) * 3 and not (self.fairlead_kind == "swivel" and self.swivel_arm and self.pin_radius):
            raise ValueError('a pivoting stopper needs fairlead_kind = "swivel", and swivel_arm and pin_radius in m')
        if self.segments[-1].connector:
            raise ValueError(
                "a connector sits at the lower end of its segment, and the last segment ends at the anchor. Move it "
                "to the segment above, or split the segment where the connector is"
            )
        if self.segments[-1].point_mass or self.segments[-1].point_volume:
            raise ValueError(
                "a clump weight or buoy sits at the lower end of its segment, and the last segment ends at "
                "the anchor. Move point_mass and point_volume to the segment above"
            )
        return self


class Floater(Section):
    """A floater: the point whose motion is recorded, how it is reported, and its lines."""

    id: Identifier
    sensor: Point = (0.0, 0.0, 0.0)
    installed: Moment | None = None
    origin: Origin | None = None
    input: Input = Input()
    lines: Annotated[tuple[Line, ...], Field(min_length=1, max_length=100)]

    @model_validator(mode="after")
    def _check_ids(self) -> Self:
        _refuse_repeats("line", (line.id for line in self.lines))
        return self


class Site(Section):
    """A whole site file."""

    site: Water
    line_types: Annotated[dict[str, LineType], Field(min_length=1)]
    floaters: Annotated[tuple[Floater, ...], Field(min_length=1)]
    maintenance: Annotated[tuple[Maintenance, ...], Field(max_length=100_000)] = ()
    model: Model = Model()
    signal: Signal = Signal()
    wear: Wear = Wear()
    fatigue: Fatigue = Fatigue()
    corrosion: Corrosion = Corrosion()
    bending: Bending = Bending()
    inspection: Inspections = Inspections()
    limits: Limits = Limits()
    alerts: Alerts = Alerts()
    kafka: Kafka = Kafka()
    influx: Influx = Influx()
    service: Service = Service()

    @property
    def watch_circle_m(self) -> float:
        """How far a floater may move from rest: unless given, an assumed quarter of the water depth."""
        return self.limits.watch_circle_m or self.site.water_depth / 4

    @property
    def tension_limit(self) -> float:
        """The share of its breaking load that a line may carry: unless given, API RP 2SK's 1/1.67 for intact lines."""
        return self.limits.tension_share or min(_INTACT_TENSION_SHARE, self.alerts.tension_critical)

    def floater(self, floater_id: str | None = None) -> Floater:
        """The floater of that id, or the site's only one."""
        by_id = {floater.id: floater for floater in self.floaters}
        if floater_id is None:
            if len(by_id) > 1:
                raise InputError(f"The site has several floaters ({', '.join(by_id)}). Name one of them.")
            return self.floaters[0]
        if floater_id not in by_id:
            raise InputError(f"The site has no floater '{floater_id}'. {suggestion(floater_id, by_id)}")
        return by_id[floater_id]

    def selected(self, floater_id: str | None) -> tuple[Floater, ...]:
        """The floater of that id alone, or all of them."""
        return self.floaters if floater_id is None else (self.floater(floater_id),)

    def line_type(self, name: str) -> LineType:
        """A line type, completed from the catalogue."""
        return self.line_types[name].completed(self.site.water_density, self.site.gravity)

    def material(self, name: str) -> Material:
        """The static properties of a line type."""
        return Material(**self._values(name, Material))

    def chain(self, name: str) -> Chain | None:
        """The link properties of a line type; None for wire and rope."""
        return Chain(**self._values(name, Chain)) if self.line_types[name].is_chain else None

    def link_count(self, line: Line, segments: int | None = None) -> int:
        """The number of chain links in a line, or in its first few segments."""
        parts = line.segments[:segments]
        return sum(chain.link_count(part.length) for part in parts if (chain := self.chain(part.type)))

    def link_at(self, line: Line, arc: float) -> int | None:
        """The number of the link at an unstretched arc in m from the fairlead; None on wire or rope."""
        for index, segment in enumerate(line.segments):
            if 0 <= arc < segment.length and (chain := self.chain(segment.type)):
                return self.link_count(line, index) + min(int(arc / chain.pitch) + 1, chain.link_count(segment.length))
            arc -= segment.length
        return None

    def anchor_clearance(self, line: Line) -> float:
        """The anchor point's height above the seabed, m. A sloping bed passes through the anchor."""
        height = line.anchor[2] + self.site.water_depth
        return 0.0 if line.seabed_slope is not None or abs(height) <= _ON_THE_BED else height

    def maintenance_of(self, floater: Floater, line: Line | None = None) -> list[Maintenance]:
        """The work on a floater or on one of its lines, in the order of its dates."""
        own = (event for event in self.maintenance if event.floater in (None, floater.id))
        return sorted((event for event in own if line is None or event.line == line.id), key=lambda event: event.date)

    def in_service_by(self, floater: Floater) -> int:
        """The earliest time in ns at which the site file has the mooring in place; far ahead if it has none."""
        moments = [floater.installed, *(event.date for event in self.maintenance_of(floater))]
        return min((nanoseconds(moment) for moment in moments if moment), default=2**63 - 1)

    def stages(self, floater: Floater, line: Line) -> list[Line]:
        """A line as it was laid, and after each piece of maintenance."""
        return list(accumulate(self.maintenance_of(floater, line), self._maintained, initial=line))

    def line_at(self, floater: Floater, line: Line, time: int) -> Line:
        """A line as it is at a time in ns."""
        return self.stages(floater, line)[sum(event.time <= time for event in self.maintenance_of(floater, line))]

    def _maintained(self, line: Line, event: Maintenance) -> Line:
        place = f"maintenance[{self.maintenance.index(event) + 1}]"
        index = (event.segment or 1) - 1
        if index >= len(line.segments):
            raise ValueError(f"{place}.segment: line '{line.id}' has only {len(line.segments)}. Count from the top")
        old = line.segments[index]
        chain = self.chain(line.segments[index].type)
        name, length = event.type or old.type, event.length or old.length
        if name not in self.line_types:
            raise ValueError(f"{place}.type: '{name}' is not in [line_types]. {suggestion(name, self.line_types)}")
        if self.line_types[name].is_chain != bool(chain):
            raise ValueError(f"{place}.type: chain cannot replace wire or rope, nor they chain. Start a new campaign")
        if event.action != "replace":
            if event.links and not chain:
                raise ValueError(f"{place}.links: the top of line '{line.id}' is no chain. Give length instead")
            if chain and event.length and event.length < chain.pitch / 2:
                raise ValueError(f"{place}.length: under half a link of {chain.pitch:g} m. Give it in m, or give links")
            paid = chain.pitch * (event.links or chain.link_count(length)) if chain else length
            length = old.length + (paid if event.action == "pay-out" else -paid)
            if length < (chain.pitch if chain else 1e-3):
                raise ValueError(f"{place}: the top segment of line '{line.id}' is {old.length:g} m long. Pay in less")
        segments = (*line.segments[:index], old.model_copy(update={"type": name, "length": length}))
        return line.model_copy(update={"segments": (*segments, *line.segments[index + 1 :])})

    def _values(self, name: str, view: type[Material | Chain]) -> dict[str, Any]:
        completed = self.line_type(name)
        return {field.name: getattr(completed, field.name) for field in fields(view)}

    @model_validator(mode="after")
    def _check_floaters(self) -> Self:
        _refuse_repeats("floater", (floater.id for floater in self.floaters))
        self._check_maintenance()
        for floater in self.floaters:
            for line in floater.lines:
                self._check_line(line, f"floater '{floater.id}', line '{line.id}'")
            links = sum(max(map(self.link_count, self.stages(floater, line))) for line in floater.lines)
            if links > MOST_LINKS_PER_FLOATER:
                raise ValueError(
                    f"floater '{floater.id}' has {links:,} links, and the limit is "
                    f"{MOST_LINKS_PER_FLOATER:,}. Check that lengths are in m and diameter_mm is in mm"
                )
        try:
            place_measurements(self)
        except InputError as error:
            raise ValueError(str(error)) from None
        return self

    def _check_maintenance(self) -> None:
        seen = set()
        for number, event in enumerate(self.maintenance, 1):
            place = f"maintenance[{number}]"
            try:
                floater = self.floater(event.floater)
            except InputError as error:
                raise ValueError(f"{place}.floater: {error}") from None
            if floater.installed and event.date < floater.installed:
                raise ValueError(f"{place}.date is before the floater's `installed`. Correct one of them")
            if event.line not in (lines := [line.id for line in floater.lines]):
                raise ValueError(f"{place}.line: there is no '{event.line}'. {suggestion(event.line, lines)}")
            if event in seen:
                raise ValueError(f"{place} repeats an earlier entry. Remove it, or give it its own time")
            seen.add(event)

    def _check_line(self, line: Line, place: str) -> None:
        for name in (segment.type for segment in line.segments):
            if name not in self.line_types:
                hint = suggestion(name, self.line_types)
                raise ValueError(f"{place}: segment type '{name}' is not in [line_types]. {hint}")
        if line.anchor[2] >= 0:
            raise ValueError(f"{place}: the anchor is not under water. z is up, so make its z negative")
        clearance = self.anchor_clearance(line)
        if clearance < 0:
            raise ValueError(
                f"{place}: the anchor at z = {line.anchor[2]:g} is below the seabed at water_depth = "
                f"{self.site.water_depth:g}. Correct one of them, or give seabed_slope (0 for level) to "
                "lay the bed through the anchor"
            )
        span = math.dist(line.fairlead[:2], line.anchor[:2])
        if line.fairlead[2] <= line.anchor[2] - clearance + span * math.tan(math.radians(line.seabed_slope or 0)):
            raise ValueError(
                f"{place}: the fairlead is at or below the seabed. Check fairlead, anchor and seabed_slope"
            )
        top = self.chain(line.segments[0].type)
        if top and line.shoe_radius and line.shoe_radius < top.pitch:
            raise ValueError(f"{place}: shoe_radius is less than one link ({top.pitch:g} m). Give it in m")


def raised_anchor_notes(site: Site) -> list[str]:
    """A sentence for each anchor above the seabed: that is allowed, but is more often a wrong depth."""
    return [
        f"The anchor of line {floater.id}/{line.id} is taken to be {clearance:.3g} m above the seabed. "
        "If it lies on the bed, correct water_depth or give the line a seabed_slope."
        for floater in site.floaters
        for line in floater.lines
        if (clearance := site.anchor_clearance(line))
    ]


def _refuse_repeats(what: str, identifiers: Iterable[str]) -> None:
    identifier, count = Counter(unicodedata.normalize("NFC", text) for text in identifiers).most_common(1)[0]
    if count > 1:
        raise ValueError(f"{count} {what}s have the id '{identifier}'. Give each its own")
