"""Which parts a line has besides its chain, and the fatigue curves of each."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moortwin._util.arrays import Floats
from moortwin.site import catalogue
from moortwin.site.line_types import Connector, LineType
from moortwin.site.model import Line, Site

PartKind = Literal["wire", "rope", "connector", "bending"]
TOP, BOTTOM = range(2)


class TensionCurve(NamedTuple):
    """N = constant 10^(-fall mean / reference) (range / reference)^-slope, for tensions in N."""

    name: str
    constant: float
    slope: float
    reference: float
    fall: float = 0.0

    def damage(self, ranges: ArrayLike, means: ArrayLike = 0.0) -> Floats:
        """Of one cycle of each range, about a mean tension."""
        for_mean = 10 ** (self.fall * np.divide(means, self.reference))
        return np.asarray(for_mean * np.divide(ranges, self.reference) ** self.slope / self.constant)


@dataclass(frozen=True)
class Part:
    """A segment of wire or rope, a connecting link, or a top link in bending."""

    kind: PartKind
    name: str
    """In words that can be followed by "of line ..."."""
    segment: int
    """From 0. A connector has that above it."""
    safety_factor: float
    ends: tuple[tuple[int, int], ...] = ()
    """Where its tension is counted: each a segment, and its `TOP` or `BOTTOM`."""
    curves: tuple[TensionCurve, ...] = ()
    """The one that gives the most damage governs."""
    breaking_load: float | None = None
    steel: tuple[float, float] | None = None
    """Of a bar that corrodes as chain does: its diameter when new, and the loss that has been entered, in mm."""
    assumed: str = ""
    """What was taken for want of an input, in sentences."""
    lacks: tuple[str, ...] = ()
    """A sentence for each thing that cannot be assessed, with the input that it needs."""


def parts_of(site: Site, line: Line) -> Iterator[Part]:
    """From the fairlead down."""
    for index, segment in enumerate(line.segments):
        if not site.line_types[segment.type].is_chain:
            yield _wire_or_rope(site, line, index)
        if index + 1 < len(line.segments) and (connector := _connector(site, line, index)):
            yield connector


def wire_and_rope_curves(line_type: LineType) -> tuple[TensionCurve, ...]:
    """The type's own curves if it has any, and else the catalogue's. Those that lack an input are left out."""
    breaking = line_type.reference_breaking_load or line_type.breaking_load
    breaking = breaking and breaking * line_type.strength_left
    area = line_type.diameter_mm and math.pi * (line_type.diameter_mm - line_type.corrosion_mm) ** 2 / 4
    wire = catalogue.WIRE_CURVES[line_type.construction or "six-strand"] if line_type.kind == "wire" else None
    tension: tuple[str, float | None, float | None, float] | None = None
    stress: tuple[str, float | None, float | None] | None = None
    if wire:
        tension = f"API RP 2SK, {wire.name}", 10**wire.tn_log, wire.tn_slope, wire.tn_log_fall
        stress = f"DNV-OS-E301, {wire.name}", wire.sn_constant, wire.sn_slope
    elif line_type.material == "polyester":
        tension = "DNVGL-OS-E301, polyester", *catalogue.POLYESTER_CURVE, 0.0
    if _has_own_curve(line_type):
        own_tension = "its own T-N curve", line_type.tn_constant, line_type.tn_slope, 0.0
        own_stress = "its own S-N curve", line_type.sn_constant, line_type.sn_slope
        tension, stress = own_tension, own_stress
    curves = []
    if tension and tension[1] and tension[2] and breaking:
        curves.append(TensionCurve(tension[0], tension[1], tension[2], breaking, tension[3]))
    if stress and stress[1] and stress[2] and area:
        curves.append(TensionCurve(stress[0], stress[1], stress[2], area))
    return tuple(curves)


def _has_own_curve(line_type: LineType) -> bool:
    return any((line_type.tn_constant, line_type.tn_slope, line_type.sn_constant, line_type.sn_slope))


def _wire_or_rope(site: Site, line: Line, index: int) -> Part:
    name = line.segments[index].type
    line_type = site.line_types[name]
    kind: PartKind = "wire" if line_type.kind == "wire" else "rope"
    curves = wire_and_rope_curves(line_type)
    is_own = _has_own_curve(line_type)
    factor = site.limits.fatigue_safety_factor
    if line_type.material == "polyester":
        factor = max(factor, catalogue.POLYESTER_SAFETY_FACTOR)
    assumed = " ".join(_assumed_of_wire(name, line_type)) if kind == "wire" and curves and not is_own else ""
    lacks = list(_lacks(name, line_type, len(curves)))
    above = sum(segment.length for segment in line.segments[:index])
    if line.shoe_radius and above <= line.shoe_radius * math.radians(line.shoe_entry_angle):
        lacks.append(
            f"Line type {name} can bend over a shoe, and only its tension is counted. Assess its bending apart."
        )
    return Part(
        kind,
        f"the {kind} in segment {index + 1}",
        index,
        line_type.fatigue_safety_factor or factor,
        ((index, TOP), (index, BOTTOM)),
        curves,
        line_type.breaking_load and line_type.breaking_load * line_type.strength_left,
        assumed=assumed,
        lacks=tuple(lacks),
    )


def _assumed_of_wire(name: str, line_type: LineType) -> Iterator[str]:
    if not line_type.construction:
        yield (
            f"Line type {name} has no construction, so it is taken for six-strand wire, whose fatigue curves are the "
            'lower. If it is spiral strand, give it construction = "spiral-strand".'
        )
    if not line_type.diameter_mm:
        yield f"Line type {name} has no diameter_mm, so its fatigue rests on API RP 2SK's curve without DNV-OS-E301's."


def _lacks(name: str, line_type: LineType, curves: int) -> Iterator[str]:
    subject = f"Line type {name} is {line_type.material or line_type.kind}"
    own_curves = bool(line_type.tn_constant or line_type.tn_slope) + bool(line_type.sn_constant or line_type.sn_slope)
    if curves < own_curves:
        yield (
            f"{subject} whose own fatigue curve is not complete. Give tn_constant, tn_slope and breaking_load, or "
            "sn_constant, sn_slope and diameter_mm."
        )
    elif not curves and line_type.kind == "rope" and line_type.material != "polyester":
        or_material = ', or material = "polyester" if it is that' * (not line_type.material)
        yield f"{subject} with no fatigue curve. Give it tn_constant and tn_slope{or_material}."
    if not line_type.breaking_load:
        unknown = "its strength is" if curves else "its strength and its fatigue are"
        yield f"{subject} with no breaking_load, so {unknown} not assessed. Give that, and replay from the start."


def _connector(site: Site, line: Line, index: int) -> Part | None:
    above, below = line.segments[index : index + 2]
    types = [site.line_type(segment.type) for segment in (above, below)]
    chain = min((one for one in types if one.is_chain), key=lambda one: one.diameter_mm or 0, default=None)
    is_assumed = above.connector is None
    connector = above.connector or Connector()
    if connector.kind == "as-chain" or (is_assumed and (above.type == below.type or not chain)):
        return None
    diameter = connector.diameter_mm or (chain and chain.diameter_mm)
    lost = chain.corrosion_mm if chain and not connector.diameter_mm else 0.0
    constant = connector.tn_constant or (catalogue.CONNECTOR_CURVE[0] if connector.kind != "other" else None)
    curves = []
    lacks = []
    if diameter and constant:
        source = "its own T-N curve" if connector.tn_constant or connector.tn_slope else "API RP 2SK, connecting link"
        slope = connector.tn_slope or catalogue.CONNECTOR_CURVE[1]
        curves.append(TensionCurve(source, constant, slope, catalogue.breaking_load(diameter - lost, "ORQ")))
    else:
        needs = " and ".join(key for key, value in (("diameter_mm", diameter), ("tn_constant", constant)) if not value)
        lacks.append(f"The connector below line type {above.type} has no fatigue curve. Give it {needs}.")
    assumed = (
        "Where chain meets another line type and no connector is given, a Kenter link of the smaller chain's size is "
        'taken. For one that lasts as long as the chain, give the segment above it connector = "as-chain".'
    )
    loads = [one.breaking_load * one.strength_left for one in types if one.is_chain and one.breaking_load]
    return Part(
        "connector",
        f"the {'assumed Kenter link' if is_assumed else 'connector'} below segment {index + 1}",
        index,
        site.limits.fatigue_safety_factor,
        ((index, BOTTOM), (index + 1, TOP)),  # A clump weight or a buoy there makes the two differ.
        tuple(curves),
        connector.breaking_load or min(loads, default=None),
        (diameter, lost) if diameter else None,
        assumed * is_assumed,
        tuple(lacks),
    )
