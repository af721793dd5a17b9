"""The sizing and stability of the layouts that the raft is compared with."""

import math
from dataclasses import dataclass

from moortwin.errors import InputError
from moortwin.studies.raft.inputs import RaftStudy
from moortwin.studies.raft.physics import stability
from moortwin.studies.raft.physics.stability import Legs


@dataclass(frozen=True)
class Damaged:
    """After the loss of a corner leg, in m and degrees. There is no heel without a positive metacentric height."""

    sinkage: float
    metacentric_height: float
    heel_deg: float | None
    limit_deg: float
    limiting_waist_ratio: float | None

    @property
    def survives(self) -> bool:
        """Whether it comes to rest with the deck's edge out of the water."""
        return self.heel_deg is not None and self.heel_deg <= self.limit_deg


@dataclass(frozen=True)
class Sized:
    """One layout, in m and kg. A limiting value brings the metacentric height to zero, with the legs sized anew.

    `limit_deg` is the heel that puts the deck's edge awash. `lost_leg` holds "corrected", and "paper" if asked for.
    """

    radius: float
    steel_mass: float
    metacentric_height: float
    limit_deg: float | None
    limiting_draughts: list[float]
    limiting_waist_ratio: float | None
    limiting_ballasts: list[float]
    lost_leg: dict[str, Damaged]


def make_legs(study: RaftStudy, name: str) -> Legs:
    """A layout as the formulas take it."""
    layout = study.layouts[name]
    return Legs(
        count=layout.legs,
        spacing=layout.spacing or 0.0,
        deck_mass=layout.deck_mass,
        deck_height=layout.deck_height,
        draught=layout.draught,
        wall=layout.wall,
        water_density=study.site.water_density,
        steel_density=study.steel.density,
        ballast=layout.ballast,
        waist_ratio=layout.waist_ratio,
        steel_centre=1 / 2 if layout.steel_centre == "half" else 1 / 3,
    )


def size_layout(study: RaftStudy, name: str) -> Sized:
    """Raises InputError if it cannot float."""
    layout = study.layouts[name]
    legs = make_legs(study, name)
    if layout.draught <= legs.least_draught:
        raise InputError(
            f"layouts.{name}: it cannot float, for a leg's end plates outweigh the water that it displaces. "
            f"Make draught more than {legs.least_draught:.3g} m, or thin the wall, which is in m."
        )
    if math.isnan(legs.radius):
        raise InputError(
            f"layouts.{name}: it cannot float, for legs wide enough would touch. "
            "Raise draught or spacing, or lower deck_mass, ballast or wall."
        )
    variants = ("corrected", "paper")[: 1 + layout.paper_variant] if layout.legs == 5 else ()
    return Sized(
        radius=float(legs.radius),
        steel_mass=float(legs.steel_mass),
        metacentric_height=float(stability.metacentric_height(legs)),
        limit_deg=math.degrees(math.atan(legs.deck_height / legs.reach)) if legs.reach else None,
        limiting_draughts=stability.limiting_draughts(legs),
        limiting_waist_ratio=stability.limiting_waist(legs),
        limiting_ballasts=stability.limiting_ballasts(legs),
        lost_leg={variant: _damage(legs, variant == "paper") for variant in variants},
    )


def _damage(legs: Legs, as_published: bool) -> Damaged:
    lost = stability.lose_corner(legs, as_published=as_published)
    return Damaged(
        sinkage=float(lost.sinkage),
        metacentric_height=float(lost.metacentric_height),
        heel_deg=None if math.isnan(lost.heel) else math.degrees(lost.heel),
        limit_deg=math.degrees(lost.limit),
        limiting_waist_ratio=stability.limiting_waist(
            legs, lambda trial: stability.lose_corner(trial, as_published=as_published).metacentric_height
        ),
    )
