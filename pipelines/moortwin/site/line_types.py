"""A line type as the user gives it, and as the catalogue completes it."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from moortwin.site import catalogue
from moortwin.site.section import NonNegative, Number, Positive, SafetyFactor, Section, Slope

Kind = Literal["studlink", "studless", "wire", "rope"]


class LineType(Section):
    """A `[line_types.NAME]` table, in SI except where a key says mm."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    kind: Kind
    """Chain, with or without studs, has links and is in the catalogue. Wire and rope are assessed at their ends."""
    diameter_mm: Positive | None = None
    """Of a chain's bar when new, or of a wire or rope, mm."""
    grade: catalogue.Grade = "R3"
    """Of chain. It sets the breaking load, unless that is given."""
    corrosion_mm: NonNegative = 0.0
    """The diameter lost so far, mm."""
    mass_per_length: Positive | None = None
    """In air, kg/m."""
    submerged_weight: Annotated[Number, Field(ge=-1e7, le=1e7)] | None = None
    """N/m, negative if it floats."""
    axial_stiffness: Positive | None = None
    """EA, N."""
    breaking_load: Positive | None = None
    """When new, N."""
    reference_breaking_load: Positive | None = None
    """That the T-N curve refers to, N."""
    seabed_friction: Annotated[Number, Field(ge=0, le=5)] = 0.0
    """The coefficient of friction along the line."""
    volume_diameter: Positive | None = None
    """Of a cylinder with the same displacement, m. Drag and added mass refer to it."""
    drag_normal: NonNegative | None = None
    """The drag coefficient across the line."""
    drag_axial: NonNegative | None = None
    """The drag coefficient along the line, on the circumference."""
    added_mass_normal: NonNegative | None = None
    """The added mass coefficient across the line."""
    added_mass_axial: NonNegative | None = None
    """The added mass coefficient along the line."""
    sn_constant: Annotated[Number, Field(ge=1)] | None = None
    """Of the nominal S-N curve: the cycles to failure at a stress range of 1 MPa."""
    sn_slope: Slope | None = None
    """The exponent of the S-N curve."""
    tn_constant: Positive | None = None
    """Of the T-N curve: the cycles to failure at a range of the reference breaking load."""
    tn_slope: Slope | None = None
    """The exponent of the T-N curve."""
    construction: catalogue.Construction | None = None
    """Of wire. It picks the fatigue curves; without it, those of six-strand wire are taken, which are the lower."""
    material: Literal["polyester", "nylon", "hmpe", "aramid"] | None = None
    """Of rope. Only polyester has a fatigue curve in the catalogue."""
    fatigue_safety_factor: SafetyFactor | None = None
    """Of wire or rope. By default the site's, and at least 60 for polyester."""

    @property
    def is_chain(self) -> bool:
        """Whether the type has links."""
        return self.kind in catalogue.CHAIN_KINDS

    @property
    def strength_left(self) -> float:
        """The share of the breaking load that `corrosion_mm` leaves: by the catalogue for chain, and else by area."""
        if not (self.corrosion_mm and self.diameter_mm):
            return 1.0
        left = self.diameter_mm - self.corrosion_mm
        if self.is_chain:
            return catalogue.breaking_load(left, self.grade) / catalogue.breaking_load(self.diameter_mm, self.grade)
        return (left / self.diameter_mm) ** 2

    @model_validator(mode="after")
    def _check_enough_is_given(self) -> Self:
        if self.is_chain:
            if self.diameter_mm is None or not 1 <= self.diameter_mm <= 275:
                raise ValueError("chain needs diameter_mm: the bar's diameter in millimetres, from 1 to 275")
            if self.corrosion_mm >= self.diameter_mm / 2:
                raise ValueError("corrosion_mm is half of diameter_mm or more. Give the loss of diameter")
        elif self.mass_per_length is None or self.axial_stiffness is None:
            raise ValueError(f"the catalogue has no {self.kind}. Give mass_per_length and axial_stiffness")
        elif self.submerged_weight is None and self.volume_diameter is None and self.diameter_mm is None:
            raise ValueError("its buoyancy is unknown. Give submerged_weight, volume_diameter or diameter_mm")
        elif self.corrosion_mm and self.corrosion_mm >= (self.diameter_mm or 0):
            raise ValueError("it has corrosion_mm, but no larger diameter_mm to take it from. Give both, in mm")
        return self

    @model_validator(mode="after")
    def _check_keys_suit_kind(self) -> Self:
        if self.construction and self.kind != "wire":
            fix = 'Give material = "polyester" or the like' if self.kind == "rope" else "Leave it out"
            raise ValueError(f"construction is for wire, and this is {self.kind}. {fix}")
        if self.material and self.kind != "rope":
            raise ValueError(f"material is for rope, and this is {self.kind}. Leave it out")
        if self.fatigue_safety_factor and self.is_chain:
            raise ValueError("fatigue_safety_factor is for wire and rope. Set that of chain under [limits]")
        return self

    def completed(self, water_density: float, gravity: float) -> "LineType":
        """This type with all that the user left out taken from the catalogue."""
        values = (self._catalogue_values() if self.is_chain else {}) | self.model_dump(exclude_none=True)
        if self.submerged_weight is None:
            mass = values["mass_per_length"]
            if self.is_chain and self.volume_diameter is None:
                displaced = mass * catalogue.BUOYANT_SHARE * water_density / catalogue.SEAWATER_DENSITY
            else:
                diameter = self.volume_diameter or values["diameter_mm"] / 1e3
                displaced = water_density * math.pi * diameter**2 / 4
            values["submerged_weight"] = (mass - displaced) * gravity
        return self.model_copy(update=values)

    def _catalogue_values(self) -> dict[str, Any]:
        assert self.diameter_mm is not None
        kind = catalogue.CHAIN_KINDS[self.kind]
        bar = self.diameter_mm / 1e3
        return {
            "mass_per_length": kind.mass * bar**2,
            "axial_stiffness": kind.stiffness * bar**2,
            "breaking_load": catalogue.breaking_load(self.diameter_mm, self.grade),
            # API's T-N curves refer to ORQ chain whatever the grade: an R4 load would double the life.
            "reference_breaking_load": catalogue.breaking_load(self.diameter_mm, "ORQ"),
            "volume_diameter": kind.volume_diameter * bar,
            "drag_normal": kind.drag_normal,
            "drag_axial": kind.drag_axial,
            "added_mass_normal": kind.added_mass_normal,
            "added_mass_axial": kind.added_mass_axial,
            "sn_constant": kind.sn_constant,
            "sn_slope": kind.slope,
            "tn_constant": kind.tn_constant,
            "tn_slope": kind.slope,
        }


class Connector(Section):
    """The connecting link at the lower end of a segment. Its kind alone may stand for the whole table."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    kind: Literal["kenter", "baldt", "as-chain", "other"] = "kenter"
    """One that is `as-chain` is no weaker than the chain beside it, and is not assessed apart."""
    diameter_mm: Annotated[Number, Field(ge=1, le=275)] | None = None
    """Nominal. By default that of the smaller chain that it joins."""
    breaking_load: Positive | None = None
    """N, if it is less than that of the segments that it joins."""
    tn_constant: Positive | None = None
    """Of its own T-N curve, on the breaking load of ORQ chain of its diameter."""
    tn_slope: Slope | None = None
    """The exponent of that curve; 3 unless given."""

    @model_validator(mode="before")
    @classmethod
    def _from_kind(cls, value: object) -> object:
        return {"kind": value.lower()} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _check_keys_suit_kind(self) -> Self:
        if self.kind == "as-chain" and (self.diameter_mm or self.tn_constant or self.tn_slope):
            raise ValueError('a connector that is "as-chain" has no size or curve of its own. Give another kind')
        return self


@dataclass(frozen=True)
class Material:
    """What the statics of a line need from a completed type."""

    mass_per_length: float
    submerged_weight: float
    axial_stiffness: float
    seabed_friction: float
    breaking_load: float | None
    """When new."""
    strength_left: float = 1.0


@dataclass(frozen=True)
class Chain:
    """What wear and fatigue need from a completed chain type."""

    diameter_mm: float
    corrosion_mm: float
    reference_breaking_load: float
    sn_constant: float
    sn_slope: float
    tn_constant: float
    tn_slope: float

    @property
    def pitch(self) -> float:
        """The length that one link adds to the line, m."""
        return catalogue.PITCH_IN_DIAMETERS * self.diameter_mm / 1e3

    def link_count(self, length: float) -> int:
        """The number of links in a length in metres."""
        return max(1, round(length / self.pitch))
