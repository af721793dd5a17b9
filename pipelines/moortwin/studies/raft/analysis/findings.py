"""Working out all that a raft study reports."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.studies.context import Context
from moortwin.studies.raft.analysis import environment, stresses
from moortwin.studies.raft.analysis.columns import Afloat, set_afloat
from moortwin.studies.raft.analysis.layouts import Sized, size_layout
from moortwin.studies.raft.analysis.mirrors import MirrorMembers, load_mirrors
from moortwin.studies.raft.analysis.stresses import RowResponse, SeaResponse
from moortwin.studies.raft.analysis.water_forces import WaterForces, design_loads, design_wave_number, water_forces
from moortwin.studies.raft.inputs import RaftStudy
from moortwin.studies.raft.physics.panels import PanelLoads, panel_loads
from moortwin.studies.raft.physics.rigid_row import Phasors, RowForces, girder_moments

_AROUND_DESIGN_WAVE = (0.3, 0.4, 0.5, 0.65, 0.8, 1.15, 1.35, 1.6, 2.0, 3.0)


@dataclass(frozen=True)
class AlongGirder:
    """Amplitudes in the design wave for each span, in N and N m. Moments are at a span's start and end.

    The moment is split by its cause for the rigid row; the rest is by model.
    """

    moment_of_horizontal: Floats
    moment_of_vertical: Floats
    moment: dict[str, Floats]
    axial_force: dict[str, Floats]

    def largest_axial_force(self, model: str) -> tuple[float, int]:
        """The amplitude in N, and the number from 1 of the span that has it. Of mirrored spans, the first."""
        forces = self.axial_force[model]
        return float(forces.max()), int(np.argmax(forces >= forces.max() * (1 - 1e-9))) + 1


@dataclass(frozen=True)
class RaftVariant:
    """A raft on one type of column."""

    afloat: Afloat
    forces: WaterForces
    natural_periods: Floats
    girder: AlongGirder
    design_wave: dict[str, RowResponse]
    seas: list[SeaResponse]
    capytaine: PanelLoads | None

    @property
    def cases(self) -> list[dict[str, RowResponse]]:
        """The response by model, to the design wave and to every sea."""
        return [self.design_wave, *(sea.models for sea in self.seas)]

    @property
    def responses(self) -> list[RowResponse]:
        """To the design wave and every sea, by every model."""
        return [response for case in self.cases for response in case.values()]

    @property
    def immersion(self) -> float:
        """The furthest that the water rises or falls along a column, m."""
        return max(response.immersion for response in self.responses)


@dataclass(frozen=True)
class RaftFindings:
    """A study, and its results in SI."""

    study: RaftStudy
    site: environment.SiteConditions
    wind: dict[str, environment.WindForces]
    days: list[environment.Day]
    columns: dict[str, RaftVariant]
    layouts: dict[str, Sized]
    mirrors: MirrorMembers

    @property
    def main(self) -> RaftVariant:
        """The raft on the type of column that is checked."""
        return self.columns[self.study.raft.column]

    @property
    def middle_span(self) -> int:
        """Its number from 1. Of two, the later."""
        return (self.study.raft.columns_per_row + 1) // 2


def find(study: RaftStudy, context: Context) -> RaftFindings:
    """Whatever may prove impossible is worked out before whatever is slow."""
    site = environment.conditions(study)
    layouts = {name: size_layout(study, name) for name in study.layouts}
    afloat = {name: set_afloat(study, name) for name in study.columns}
    assessments = context.sweep("Column types", partial(_assess, study, site), list(afloat.items()))
    wind = {}
    days = []
    if load := study.wind_load:
        speeds = {"rms": site.wind_rms, "control": site.wind_control, "gust": site.gust_peak[1]}
        wind = {name: environment.wind_forces(study, load, speed) for name, speed in speeds.items()}
        if tracking := load.tracking:
            follow = partial(environment.follow_sun, tracking, study.wind.from_bearing)
            days = [follow(declination, mode) for declination in tracking.declinations for mode in "AB"]
    columns = dict(zip(afloat, assessments, strict=True))
    return RaftFindings(study, site, wind, days, columns, layouts, load_mirrors(study))


def _assess(study: RaftStudy, site: environment.SiteConditions, case: tuple[str, Afloat]) -> RaftVariant:
    name, afloat = case
    column = afloat.shape
    (models, periods) = stresses.make_models(study, afloat)
    number, loads = design_wave_number(study), design_loads(study, name, afloat.shape)

    def size(per_metre: Phasors) -> Floats:
        return np.asarray(np.abs(per_metre[0]) * study.wave_height / 2)

    peaks = {kind: RowForces(*map(size, model(number, loads))) for kind, model in models.items()}
    of_horizontal, of_vertical = map(size, girder_moments(stresses.make_row(study), number, loads))
    return RaftVariant(
        afloat=afloat,
        forces=water_forces(study, name, afloat, site),
        natural_periods=periods,
        girder=AlongGirder(
            of_horizontal,
            of_vertical,
            {kind: forces.girder_moment for kind, forces in peaks.items()},
            {kind: forces.girder_axial for kind, forces in peaks.items()},
        ),
        design_wave={kind: stresses.respond(study, column, forces) for kind, forces in peaks.items()},
        seas=stresses.respond_to_seas(study, column, models, site.sea_heights),
        capytaine=_solve_panels(study, afloat) if study.capytaine.compare else None,
    )


def _solve_panels(study: RaftStudy, afloat: Afloat) -> PanelLoads:
    others = study.capytaine.wavelengths or [share * study.wavelength for share in _AROUND_DESIGN_WAVE]
    wavelengths = sorted({study.wavelength, *others})
    return panel_loads(afloat.shape, wavelengths, study.capytaine.panels, study.site.water_density, study.site.gravity)
