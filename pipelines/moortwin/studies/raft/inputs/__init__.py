"""The file of a raft study."""

from typing import Self

from pydantic import Field, model_validator

from moortwin.errors import suggestion
from moortwin.site.section import Identifier
from moortwin.studies.inputs import StudyFile
from moortwin.studies.raft.inputs.options import LegLayout, PanelComparison
from moortwin.studies.raft.inputs.site import Current, DesignWave, LongCrestedSea, RaftSite, WaveClimate, WindClimate
from moortwin.studies.raft.inputs.solar import Mirrors, WindLoad
from moortwin.studies.raft.inputs.structure import ColumnType, Flexibility, Girder, Raft, Steel

_BREAKING_STEEPNESS = 1 / 7
_IN_PHASE = 0.05
"""Neighbours whose loads differ by less than this share of a cycle count as in phase."""


class RaftStudy(StudyFile):
    """A raft at a site."""

    site: RaftSite = RaftSite()
    wind: WindClimate
    current: Current
    wave_climate: WaveClimate | None = None
    design_wave: DesignWave = DesignWave()
    seas: dict[Identifier, LongCrestedSea] = Field(default_factory=dict, max_length=12)
    raft: Raft
    steel: Steel = Steel()
    columns: dict[Identifier, ColumnType] = Field(min_length=1, max_length=8)
    girder: Girder
    flexibility: Flexibility = Flexibility()
    wind_load: WindLoad | None = None
    mirrors: Mirrors | None = None
    layouts: dict[Identifier, LegLayout] = Field(default_factory=dict, max_length=11)
    capytaine: PanelComparison = PanelComparison()

    @property
    def wavelength(self) -> float:
        """Of the design wave, m."""
        return self.design_wave.wavelength or 2 * self.raft.spacing

    @property
    def wave_height(self) -> float:
        """Of the design wave, m."""
        return self.design_wave.height or self.design_wave.steepness * self.wavelength

    @property
    def air_height(self) -> float:
        """Of a column's top, m."""
        return self.raft.air_height or self.raft.deck_height

    @property
    def span_mass(self) -> float:
        """Of one span of the girder with what it carries, kg."""
        return self.girder.density * self.girder.area * self.raft.spacing + self.girder.carried_mass

    @property
    def girder_mass_per_column(self) -> float:
        """Of the girders along the rows, kg."""
        return self.span_mass * (1 - 1 / self.raft.columns_per_row)

    @model_validator(mode="after")
    def _check_structure(self) -> Self:
        raft = self.raft
        if raft.column not in self.columns:
            raise ValueError(
                f"raft.column: no [columns.{raft.column}] is given. {suggestion(raft.column, self.columns)}"
            )
        for name, column in self.columns.items():
            if (column.footing_depth or 0) >= raft.draught:
                raise ValueError(
                    f"columns.{name}.footing_depth: this is at or below the keel. Make it under the draught"
                )
        if self.air_height < self.girder.underside * (1 - 1e-9):
            raise ValueError(
                f"raft.{'air_height' if raft.air_height else 'deck_height'}: the columns end below the girder, whose "
                f"underside is {self.girder.underside:g} m up. Raise it, or lower girder.axis_height"
            )
        if self.site.water_depth is not None and self.site.water_depth <= raft.draught:
            raise ValueError("site.water_depth: the raft is aground. Make raft.draught less than this")
        return self

    @model_validator(mode="after")
    def _check_waves(self) -> Self:
        cycles = self.raft.spacing / self.wavelength
        if cycles > 0.5 and abs(cycles - round(cycles)) < _IN_PHASE:
            raise ValueError(
                f"design_wave.wavelength: {self.wavelength:g} m loads all columns in phase, so the rigid row would "
                f"show next to no stress. Choose another, such as {2 * self.raft.spacing:g}"
            )
        if self.wave_height > _BREAKING_STEEPNESS * self.wavelength:
            raise ValueError(
                f"design_wave: a wave {self.wavelength:g} m long breaks before it is {self.wave_height:g} m high. "
                "Lower its height, or give a wavelength of at least seven times that"
            )
        for name, sea in self.seas.items():
            if sea.return_period_years and self.wave_climate is None:
                raise ValueError(f"seas.{name}: return_period_years needs [wave_climate]. Add it, or give the height")
        return self
