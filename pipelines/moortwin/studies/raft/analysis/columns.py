"""Each type of column in the file, given its missing sizes and set afloat."""

import math
from dataclasses import dataclass, replace

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.errors import InputError
from moortwin.studies.raft.inputs import RaftStudy
from moortwin.studies.raft.physics import hull
from moortwin.studies.raft.physics.added_mass import added_mass_coefficient
from moortwin.studies.raft.physics.column import (
    Column,
    Lump,
    grid_metacentric_height,
    line_spread,
    steel_lumps,
    water_lumps,
)
from moortwin.studies.raft.physics.flexible_row import Buoy

_ROUNDING = 0.005
"""The share of its displacement that a column of rounded sizes may lack."""


@dataclass(frozen=True)
class Afloat:
    """A column under its share of the deck, in kg and m. Spare buoyancy is taken up by ballast at the keel."""

    shape: Column
    displacement: float
    steel_mass: float
    ballast: float
    metacentric_height: float
    wave_free_roots: list[Column]
    """If it is to be wave-free: every footing that would do on its waist."""


def set_afloat(study: RaftStudy, name: str) -> Afloat:
    """One type of column. Raises InputError if it cannot be had."""
    kind = study.columns[name]
    yard = make_yard(study, name)
    key = f"columns.{name}"
    for part in ("radius", "footing_radius"):
        if (radius := getattr(kind, part)) and radius >= yard.widest:
            raise InputError(f"{key}.{part}: at {radius:g} m the columns touch. Keep it under {yard.widest:g} m.")
    roots = _wave_free(study, name, kind.wave_free_at) if kind.wave_free_at else []
    column = hull.smallest(roots, study.raft.least_footing_depth) or _sized(study, name)
    if column.wall > column.radius or column.footing_wall > column.footing_radius:
        raise InputError(f"{key}: a wall is thicker than its radius. Give wall and footing_wall in m.")

    displacement = yard.water_density * column.volume
    capacity = column.capacity(yard.water_density, yard.steel_density)
    if capacity < yard.load - _ROUNDING * displacement:
        raise InputError(
            f"{key}: the raft cannot float at this draught. A column displaces {displacement / 1e3:,.1f} t, but its "
            f"steel is {(displacement - capacity) / 1e3:,.1f} t and its deck {yard.load / 1e3:,.1f} t. Leave out "
            f"{'footing_radius' if kind.footing_radius else 'radius'} to have it sized, or lighten the deck."
        )
    ballast = capacity - yard.load if capacity - yard.load > 1e-6 * displacement else 0.0
    height = _metacentric_height(study, column, ballast)
    return Afloat(column, displacement, displacement - capacity, ballast, height, roots)


def make_yard(study: RaftStudy, name: str) -> hull.Yard:
    """What a type of column is sized for."""
    raft, steel, kind = study.raft, study.steel, study.columns[name]
    return hull.Yard(
        load=raft.deck_mass_per_column,
        draught=raft.draught,
        top=study.air_height,
        widest=raft.widest_radius,
        water_density=study.site.water_density,
        steel_density=steel.density,
        slenderness=(steel.small_radius_over_wall, steel.large_radius_over_wall),
        large_radius=steel.large_radius,
        wall=kind.wall,
        footing_wall=kind.footing_wall,
    )


def added_mass(study: RaftStudy, column: Column, *, along: bool) -> list[Lump]:
    """Of the waist and the footing by strip theory, for motion along the rows or across them."""
    spacings = (study.raft.spacing, study.raft.across)[:: 1 if along else -1]
    parts = zip((column.radius, column.footing_radius), water_lumps(column, study.site.water_density), strict=True)
    return [water._replace(mass=water.mass * added_mass_coefficient(radius, *spacings)) for radius, water in parts]


def as_buoy(study: RaftStudy, afloat: Afloat) -> Buoy:
    """The column as the flexible row sees it."""
    column = afloat.shape
    density = study.site.water_density
    *own, deck = _lumps(study, column, afloat.ballast)
    faces = 2 * column.footing_radius**3 - column.radius**3
    heave_stiffness = density * study.site.gravity * math.pi * column.radius**2
    return Buoy(
        own=own,
        deck=deck,
        displaced=water_lumps(column, density),
        sideways=added_mass(study, column, along=True),
        heave_added_mass=study.flexibility.heave_added_mass * density * faces,
        heave_stiffness=heave_stiffness,
        waterplane_stiffness=heave_stiffness * column.radius**2 / 4,
        gravity=study.site.gravity,
    )


def stability_against_draught(study: RaftStudy, name: str, afloat: Afloat, draughts: Floats) -> Floats:
    """The metacentric height in m, with the column sized anew in the same proportions. NaN where none floats."""
    column = afloat.shape
    yard = make_yard(study, name)
    heights = []
    for draught in draughts:
        other = replace(yard, draught=draught, load=yard.load + afloat.ballast)
        depth = draught * column.footing_depth / column.draught
        sized = hull.size_in_proportion(other, column.radius / column.footing_radius, depth)
        heights.append(_metacentric_height(study, sized, afloat.ballast) if sized else np.nan)
    return np.array(heights)


def _lumps(study: RaftStudy, column: Column, ballast: float) -> list[Lump]:
    raft = study.raft
    deck = Lump(raft.deck_mass_per_column, raft.deck_height, raft.deck_height)
    return [*steel_lumps(column, study.steel.density), Lump(ballast, -column.draught, -column.draught), deck]


def _metacentric_height(study: RaftStudy, column: Column, ballast: float) -> float:
    raft = study.raft
    weaker = min(line_spread(raft.columns_per_row, raft.spacing), line_spread(raft.rows, raft.across))
    return grid_metacentric_height(column, _lumps(study, column, ballast), weaker)


def _sized(study: RaftStudy, name: str) -> Column:
    kind = study.columns[name]
    yard = make_yard(study, name)
    densities = yard.water_density, yard.steel_density
    if kind.radius is None:
        column = hull.size_in_proportion(yard, 1.0, yard.draught)
    elif kind.footing_depth is None or kind.footing_radius:
        column = yard.column(kind.radius, kind.footing_radius or kind.radius, kind.footing_depth or yard.draught)
    elif yard.column(kind.radius, kind.radius, yard.draught).capacity(*densities) > yard.load:
        raise InputError(
            f"columns.{name}: this waist floats the deck with no footing. Narrow it, or give footing_radius."
        )
    else:
        column = hull.size_footing(yard, kind.radius, kind.footing_depth)
    if column is None:
        raise InputError(
            f"columns.{name}: the raft cannot float. No radius under {yard.widest:g} m, where the columns touch, "
            "carries the deck and its own steel. Raise raft.draught, lower raft.deck_mass_per_column or thin the walls."
        )
    return column


def _wave_free(study: RaftStudy, name: str, wavelength: float) -> list[Column]:
    """The roots on the waist that is given, or else on the best one. At least one is deep enough."""
    radius = study.columns[name].radius
    yard = make_yard(study, name)
    least = study.raft.least_footing_depth
    if radius and hull.smallest(roots := hull.wave_free_columns(yard, radius, wavelength), least):
        return roots
    best = hull.smallest(hull.wave_free_family(yard, wavelength, least), least)
    problem = f"floats the deck, lies {least:g} m under water and cancels the vertical force at {wavelength:g} m"
    if best is None:
        raise InputError(
            f"columns.{name}.wave_free_at: on no waist is there a footing that {problem}. "
            "Try another wavelength or raft.draught, or give footing_depth instead."
        )
    if radius:
        raise InputError(
            f"columns.{name}.radius: on a waist of {radius:g} m there is no footing that {problem}. "
            f"Leave radius out: the smallest wave-free column has {best.radius:.3g} m."
        )
    return hull.wave_free_columns(yard, best.radius, wavelength)
