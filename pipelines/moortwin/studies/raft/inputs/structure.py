"""The grid, its columns and its girders."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from moortwin.site.section import Identifier, Number
from moortwin.studies.inputs import Inputs
from moortwin.studies.raft.inputs.quantities import (
    Density,
    Length,
    Mass,
    MassOrNone,
    Modulus,
    SectionProperty,
    Stress,
    Wall,
    Wavelength,
)

Count = Annotated[int, Field(strict=True, ge=2, le=100)]
Spacing = Annotated[Number, Field(ge=1, le=2000)]
Slenderness = Annotated[Number, Field(ge=2, le=2000)]
_ROUNDING = 1.05
"""How far rounded properties of a section may contradict each other."""


class Raft(Inputs):
    """A rectangular grid of equal columns. Waves travel along its rows."""

    column: Identifier
    """The type of column that is checked. The others are compared with it."""
    columns_per_row: Count
    """Along the waves."""
    rows: Count
    """Side by side."""
    spacing: Spacing
    """Of the columns in a row, centre to centre, m."""
    row_spacing: Spacing | None = None
    """Of the rows, m. The same as spacing unless given."""
    draught: Annotated[Number, Field(ge=0.1, le=1000)]
    """m."""
    deck_mass_per_column: Mass
    """Girders and all they carry, kg. Endo et al.'s is not known."""
    deck_height: Length
    """Of that mass's centre above the water, m."""
    air_height: Length | None = None
    """Of a column's steel above the water, m. The deck's height unless given."""
    least_metacentric_height: Length = 1.0
    """m. Default assumed."""
    least_footing_depth: Length = 2.5
    """Of a footing's top, m. Default assumed, to stay under water in a 5 m wave."""
    heading: Annotated[Number, Field(ge=-360, le=360)] = 0.0
    """Of the motion for which added mass is reported, degrees from the rows."""

    @property
    def across(self) -> float:
        """The spacing of the rows, m."""
        return self.row_spacing or self.spacing

    @property
    def count(self) -> int:
        """Of all columns."""
        return self.rows * self.columns_per_row

    @property
    def is_square(self) -> bool:
        """Whether it is the same along the rows as across them."""
        return (self.rows, self.across) == (self.columns_per_row, self.spacing)

    @property
    def widest_radius(self) -> float:
        """The radius at which neighbours touch, m."""
        return min(self.spacing, self.across) / 2

    @model_validator(mode="after")
    def _check_proportions(self) -> Self:
        if not 0.02 <= self.across / self.spacing <= 50:
            raise ValueError("spacing and row_spacing differ over fiftyfold. Give both in m")
        return self


class Steel(Inputs):
    """The columns' material, and the rule for their walls, into which stiffeners are smeared."""

    density: Density = 7850.0
    """kg/m³. Default assumed."""
    youngs_modulus: Modulus = 206e9
    """Pa. Default assumed."""
    allowable_stress: Stress = 98.1e6
    """Pa. Default published."""
    small_radius_over_wall: Slenderness = 50.0
    """For a radius under large_radius. Default published."""
    large_radius_over_wall: Slenderness = 75.0
    """From large_radius up. Default published."""
    large_radius: Length = 5.0
    """m. Default published."""


class GivenLoads(Inputs):
    """Amplitudes on one column in the design wave, from a test or a finer method. Seas do not use them."""

    horizontal: Annotated[Number, Field(ge=1, le=1e12)]
    """N."""
    vertical: Annotated[Number, Field(ge=-1e12, le=1e12)]
    """N, upwards under a crest."""
    depth: Annotated[Number, Field(ge=-1000, le=1000)]
    """At which the horizontal force acts, m below still water."""


class ColumnType(Inputs):
    """A plain cylinder, or a waist on a wider footing. A radius that is left out is sized to float the deck."""

    radius: Length | None = None
    """At the waterline, m."""
    footing_depth: Length | None = None
    """Of the footing's top below still water, m."""
    footing_radius: Length | None = None
    """m."""
    wave_free_at: Wavelength | None = None
    """The wavelength, m, at which the footing is to cancel the vertical force."""
    wall: Wall | None = None
    """Of a plain column or a waist, m, in place of the rule."""
    footing_wall: Wall | None = None
    """m, in place of the rule."""
    loads: GivenLoads | None = None

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        if self.wave_free_at is not None:
            if self.footing_depth or self.footing_radius:
                raise ValueError("wave_free_at finds the footing. Leave out footing_depth and footing_radius")
        elif self.footing_depth is None:
            if self.footing_radius or self.footing_wall:
                raise ValueError("a footing needs footing_depth, the depth of its top. Add it")
        elif self.radius is None:
            raise ValueError("a column with footing_depth needs radius, that of its waist. Add it")
        elif self.footing_radius and self.footing_radius <= self.radius:
            raise ValueError("footing_radius must exceed radius. For a plain column, give radius alone")
        return self


class Girder(Inputs):
    """The beam that joins the tops of a row of columns."""

    axis_height: Length
    """Above still water, m."""
    depth: Length
    """Of its section, m."""
    area: SectionProperty
    """m²."""
    second_moment: SectionProperty
    """Of area, for bending in the vertical plane, m⁴."""
    section_modulus: SectionProperty | None = None
    """m³. That of a symmetric section unless given."""
    density: Density = 2700.0
    """kg/m³. Default published, for aluminium."""
    youngs_modulus: Modulus = 70e9
    """Pa. Default assumed, for aluminium."""
    allowable_stress: Stress = 98.1e6
    """Pa. Default published."""
    carried_mass: MassOrNone = 0.0
    """Spread along each span beside its own, kg. Default assumed: all else bears straight on the columns."""

    @property
    def underside(self) -> float:
        """Its height above still water, m."""
        return self.axis_height - self.depth / 2

    @property
    def modulus(self) -> float:
        """The section modulus, m3."""
        return self.section_modulus or 2 * self.second_moment / self.depth

    @model_validator(mode="after")
    def _check_section(self) -> Self:
        if self.underside <= 0:
            raise ValueError("the girder lies in the water. Make axis_height more than half of depth")
        if self.second_moment > _ROUNDING * (most := self.area * self.depth**2 / 4):
            raise ValueError(f"no section of this area and depth has a second_moment over {most:.3g} m⁴. Check them")
        if self.modulus > _ROUNDING * (most := 2 * self.second_moment / self.depth):
            raise ValueError(f"this second_moment and depth allow a section_modulus of {most:.3g} m³ at most. Fix one")
        return self


class Flexibility(Inputs):
    """A second model of the row, in which the girder bends and the columns move with it."""

    enabled: bool = True
    """Without it, only Endo et al.'s rigid row is checked."""
    damping: Annotated[Number, Field(ge=0.005, le=0.5)] = 0.03
    """Of every mode, as a share of critical. Default assumed."""
    heave_added_mass: Annotated[Number, Field(ge=0, le=10)] = 2.0
    """Of each flat face under water, over the water's density times its radius cubed. Default assumed."""
