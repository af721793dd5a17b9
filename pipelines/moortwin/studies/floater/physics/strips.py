"""The wetted hull as strips, and the linear part of Morison's loads on them: added mass and the waves' force.

Every end of a member bears the waves' pressure. Where two members join, their ends' forces thus cancel.
"""

import math
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.special import roots_legendre

from moortwin._util.arrays import Floats, Row, Table
from moortwin.sea.airy import Flow
from moortwin.sea.synthesis import Complexes
from moortwin.studies.floater.inputs.parts import Hull, Member, Term
from moortwin.studies.floater.physics.buoyancy import stretches, wet_disc
from moortwin.studies.floater.physics.vectors import Vector

STRIP = np.dtype(
    [
        ("place", "f8", 3),  # on the axis
        ("axis", "f8", 3),
        ("normal_froude_krylov", "f8"),  # the displaced mass, kg
        ("normal_added_mass", "f8"),
        ("plate_added_mass", "f8"),
        ("normal_drag", "f8"),  # force over speed squared, kg/m
        ("plate_drag", "f8"),
        ("face", "f8", 3),  # force over dynamic pressure, m2
    ]
)
"""A strip, or a member's end, along the hull's axes. A field that is named for a `Term` is zero if that is off."""

_PLATE_DRAG = 4.8
_FEWEST_CUT_STRIPS = 4


def cut(
    hull: Hull, members: Table, level: tuple[float, Vector], longest: float, density: float, off: Collection[Term]
) -> Table:
    """The `STRIP`s under still water, up to `longest` m each. `level` is the heave, and up along the hull's axes."""
    rows = []
    for member in members:
        given = hull.members[member["source"]]
        is_pressed = ("slender_axial_froude_krylov" if given.kind == "slender" else "axial_froude_krylov") not in off
        pressed = member["axis"] * is_pressed
        for arc, length in _stations(member, level, longest):
            (share, area, _, width) = wet_disc(member, arc, *level)
            place = member["start"] + arc * member["axis"]
            radius = math.sqrt(area / math.pi)
            displaced = density * share * area * length
            # Where the surface cuts a disc, the pressure under it has none above to balance it.
            face = np.multiply(width, "normal_froude_krylov" not in off)
            face += share * 2 * math.pi * radius * member["taper"] * pressed
            drag = density * given.drag * radius * share * length
            rows.append((place, member["axis"], displaced, given.added_mass * displaced, 0, drag, 0, face * length))
        rows += _ends(given, member, level, density, pressed)
    strips = np.array(rows, STRIP)
    for term in set(off) & set(STRIP.names or ()):
        strips[term] = 0.0
    return strips


def _stations(member: Row, level: tuple[float, Vector], longest: float) -> Iterator[tuple[float, float]]:
    """The arc and length of each strip that is at all wet."""
    for start, end in pairwise(stretches(member, *level)):
        wet = wet_disc(member, (start + end) / 2, *level)[0]
        count = math.ceil((end - start) / longest - 1e-9)
        if count and wet == 1:
            for strip in range(count):
                yield start + (end - start) * (strip + 0.5) / count, (end - start) / count
        elif count and wet > 0:
            points, weights = roots_legendre(max(count, _FEWEST_CUT_STRIPS))
            yield from zip(start + (end - start) * (points + 1) / 2, (end - start) * weights / 2, strict=True)


def _ends(given: Member, member: Row, level: tuple[float, Vector], density: float, pressed: Floats) -> Iterator[Any]:
    """A plate's axial terms act once, at its lower end."""
    bottom = 0.0 if member["axis"][2] >= 0 else member["length"]
    for arc, inwards in ((0.0, 1), (member["length"], -1)):
        (share, area, _, _) = wet_disc(member, arc, *level)
        place = member["start"] + arc * member["axis"]
        carried = drag = 0.0
        if given.kind == "plate" and arc == bottom:
            hemisphere = 2 / 3 * area * math.sqrt(area / math.pi)
            carried = density * share * (hemisphere if given.plate_volume is None else given.plate_volume)
            drag = density * share * area / 2 * (_PLATE_DRAG if given.plate_drag is None else given.plate_drag)
        if share:
            yield place, member["axis"], 0, 0, carried, 0, drag, inwards * share * area * pressed


def levers(places: Floats) -> Floats:
    """[point, xyz, motion]: how far points of the hull move for a small change in each of the six motions."""
    turned = np.cross(np.eye(3), places[:, None]).transpose(0, 2, 1)
    return np.concatenate([np.broadcast_to(np.eye(3), turned.shape), turned], axis=2)


def directional(strips: Table, normal: Floats, axial: Floats) -> Floats:
    """[strip, xyz, xyz]: a coefficient that has one value across each strip's axis and another along it."""
    along = strips["axis"][:, :, None] * strips["axis"][:, None]
    return np.asarray(normal[:, None, None] * (np.eye(3) - along) + axial[:, None, None] * along)


def about_origin(places: Floats, tensors: Floats) -> Floats:
    """The 6 x 6 matrix of masses, dampers or springs [point, xyz, xyz] that act at points of the hull."""
    lever = levers(places)
    return np.asarray(np.einsum("pai,pab,pbj->ij", lever, tensors, lever))


def added_mass(strips: Table) -> Floats:
    """The 6 x 6 matrix about the origin, in kg, kg m and kg m2."""
    return about_origin(strips["place"], directional(strips, strips["normal_added_mass"], strips["plate_added_mass"]))


def turned(strips: Table, rotation: Floats) -> Table:
    """The strips along the fixed axes, still about the hull's origin."""
    strips = strips.copy()
    for name in ("place", "axis", "face"):
        strips[name] = strips[name] @ rotation.T
    return strips


def wave_force(strips: Table, flow: Flow, angular_frequency: Floats, specific_weight: float) -> Complexes:
    """[motion, wave]: the force and moment of the flow's acceleration and pressure on strips that are held still."""
    lever = levers(strips["place"])
    normal = strips["normal_froude_krylov"] + strips["normal_added_mass"]
    inertia = directional(strips, normal, strips["plate_added_mass"])
    by_velocity, by_head = np.einsum("pai,pab->ipb", lever, inertia), np.einsum("pai,pa->ip", lever, strips["face"])
    of_acceleration = 1j * angular_frequency * np.einsum("ipb,pbw->iw", by_velocity, flow.velocity)
    of_pressure = specific_weight * np.einsum("ip,pw->iw", by_head, flow.head)
    return np.asarray(of_acceleration + of_pressure)
