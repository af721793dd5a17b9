"""Which other moorings would pass, and which of them takes the least steel.

Each is checked under the design load. For its life, the present mooring and the candidate are both run through the same
short motion, and the record's wear and damage are scaled by the ratio. The motion is moved to the mean position that
the same load would give, but is otherwise that of the present mooring.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.errors import InputError
from moortwin.lines.restoring import StaticMooring
from moortwin.links.fatigue import CUBES
from moortwin.motion.readers.recording import Recording
from moortwin.motion.records import NANOSECONDS, Records, no_records
from moortwin.motion.synthetic import SyntheticCampaign, synthetic_records
from moortwin.results.allowances import Allowances
from moortwin.results.floater import FloaterResults
from moortwin.results.inspections.readings import VOLUME_PER_DEPTH
from moortwin.site.inspection import Inspections
from moortwin.site.model import Site
from moortwin.site.settings import Signal
from moortwin.studies.context import Context
from moortwin.studies.design.analysis.codes import corroded_strength, design_checks, worst_of_each
from moortwin.studies.design.analysis.lives import project
from moortwin.studies.design.analysis.rates import Factors
from moortwin.studies.design.analysis.subject import Subject
from moortwin.studies.design.inputs import DesignStudy, Sizing
from moortwin.studies.design.physics.candidates import Candidate, candidates, present, site_with, steel_mass, with_lines
from moortwin.studies.design.physics.equilibrium import equilibria
from moortwin.studies.design.physics.statics import design_cases
from moortwin.studies.outcome import Check
from moortwin.twin.engine import Twin

LIMIT = (
    "Recorded motion belongs to the mooring that it was recorded on. Another mooring would change the floater's slow "
    "drift and its damping, which is not allowed for here. Take the ranking as a first cut, and simulate what you "
    "choose with a floater study."
)
_RATE_HZ = 5.0
_MOST_SCALING = 4.0


@dataclass(frozen=True)
class SizingTrial:
    """A candidate and how it fares. The names are those of results.json."""

    diameter_mm: float
    grade: str
    length: float
    pretension: float
    steel_mass: float | None
    anchor_radius: float | None
    passed: bool
    governed_by: str
    utilisation: float | None
    checks: dict[str, float | None]


class _Basis(NamedTuple):
    site: Site
    motion: Records
    mean_load: Floats
    mean_place: Floats
    factors: Factors
    load_factor: float
    measured_loss_mm: float


def size(study: DesignStudy, sizing: Sizing, subject: Subject, factors: Factors, context: Context) -> list[SizingTrial]:
    """All candidates: those that pass first, and each lot by steel mass."""
    site = with_lines(subject.site, subject.lines).model_copy(update={"inspection": Inspections()})
    tried = candidates(sizing, present(site))
    if sizing.motion:
        motion = _first_minutes(Recording([context.path(sizing.motion)], site, subject.id), subject.id, sizing.minutes)
    else:
        site = site.model_copy(update={"signal": Signal(cutoff_hz=0)})
        motion = _stand_in(site, subject, sizing.minutes)
    baseline = _replayed(site, motion)
    if not all(line.seconds for line in baseline.lines):
        raise InputError("sizing.motion: it has no motion that this floater's lines can follow. Give its own records.")
    recorded, simulated = _severity(subject.results), _severity(baseline)
    if (
        site.wear.friction
        and sizing.judge_fairlead
        and not recorded[0] / _MOST_SCALING <= simulated[0] <= recorded[0] * _MOST_SCALING
    ):
        # This motion is on the wrong side of the joint's threshold, so compare the moorings without it.
        site = site.model_copy(update={"wear": site.wear.model_copy(update={"friction": 0.0})})
        simulated = _severity(_replayed(site, motion))
    place = _mean_place(baseline)
    load = -StaticMooring(site, subject.lines).force(np.append(place, np.zeros(4)))[:2]
    held, free, cycles = np.divide(recorded, simulated, out=np.ones(3), where=simulated > 0)
    scaled = Factors(factors.fairlead_wear * held, factors.wear * free, factors.corrosion)
    trials = context.sweep(
        "Sizing",
        partial(
            _try,
            study,
            _Basis(site, motion, load, place, scaled, cycles, _measured_loss(subject, sizing.judge_fairlead)),
        ),
        tried,
    )
    return sorted(trials, key=lambda trial: (not trial.passed, round(trial.steel_mass or 1e30), trial.utilisation or 0))


def _try(study: DesignStudy, basis: _Basis, candidate: Candidate) -> SizingTrial:
    try:
        site = site_with(basis.site, candidate)
    except InputError as error:
        return SizingTrial(*candidate, None, None, False, f"Cannot be laid: {error}", None, {})
    mooring = StaticMooring(site, lines := site.floaters[0].lines)
    cases = design_cases(site, mooring, study.loads, corroded_strength(site, lines, float(basis.factors.corrosion)))
    checks = list(design_checks(study, site, mooring, cases))
    if all(check.passed for check in checks):
        checks += _life_checks(site, mooring, basis, bool(study.sizing and study.sizing.judge_fairlead))
    governing = worst_of_each(replace(check, name="", note=check.name) for check in checks)[0]
    sizes = steel_mass(site), float(np.hypot(*lines[0].anchor[:2]))
    values = {check.name: check.value for check in checks}
    return SizingTrial(*candidate, *sizes, governing.passed, governing.note, governing.utilisation, values)


def _life_checks(site: Site, mooring: StaticMooring, basis: _Basis, with_fairlead: bool) -> list[Check]:
    place = equilibria(mooring, basis.mean_load[None], np.ones((1, len(mooring.lines)), np.bool_))[0, :2]
    moved = replace(basis.motion, pose=basis.motion.pose + np.append(place - basis.mean_place, np.zeros(4)))
    floater = _replayed(site, moved)
    years = site.limits.design_life_years
    checks = []
    least_s = 0.9 * (moved.time[-1] - moved.time[0]) / NANOSECONDS * floater.record_counts.coverage
    is_often_rejected = floater.record_counts.rejected["unreachable"] > 0.01 * len(moved)
    if is_often_rejected or any(line.seconds < least_s for line in floater.lines):
        return [Check("Reach in the recorded motion", None, 1.0)]
    for line in floater.lines:
        if line.usage and len(rows := np.flatnonzero(with_fairlead | ~line.usage.links["is_held"])):
            projection = project(site, line.usage, basis.factors, rows, basis.load_factor * line.load_factor)
            allowances = Allowances.of(site, projection.links["diameter_mm"])
            checks.append(Check("Wear", allowances.wear_share(projection.wear_depth_mm(years)).max(), 1.0))
            if basis.measured_loss_mm:
                checks.append(Check("Wear, as measured", basis.measured_loss_mm / allowances.wear_mm.min(), 1.0))
            checks.append(Check("Fatigue", allowances.fatigue_share(projection.damage_by_year(years)).max(), 1.0))
        for part in (*line.parts, *filter(None, [line.bending] * (with_fairlead and site.bending.enabled))):
            if part.curve:
                damage = part.damage_after(site, years, basis.load_factor * line.load_factor)
                checks.append(Check(f"Fatigue, {part.part.kind}", damage * part.part.safety_factor, 1.0))
    return worst_of_each(checks)


def _measured_loss(subject: Subject, with_fairlead: bool) -> float:
    """The most that new chain would lose beyond the site's corrosion in the design life, by any reading alone, mm."""
    readings = (one for line in subject.assessment.lifetimes for one in line.evidence.readings)
    losses = (
        one.sure_excess_mm * (subject.years / one.service_years) ** (1 / VOLUME_PER_DEPTH if one.is_scar else 1.0)
        for one in readings
        if one.is_diameter and (with_fairlead or not one.is_held)
    )
    return max(losses, default=0.0)


def _replayed(site: Site, motion: Records) -> FloaterResults:
    twin = Twin(site, threads=1)
    twin.advance(motion)
    return twin.results()


def _severity(floater: FloaterResults) -> Floats:
    """A second's worth, at the worst link: of work at the fairlead, of work elsewhere, and of cubed stress ranges."""
    worst = np.zeros(3)
    for line in floater.lines:
        if line.usage and (seconds := line.usage.links["seconds"].sum(axis=1)).all():
            links = line.usage.links
            work = (links["slid"] * links["tension"]).max(axis=1) / seconds
            cubes = line.load_factor * line.usage.histogram[:, :, CUBES].sum(axis=(0, 1)) / seconds
            worst = np.maximum(worst, np.max([work * links["is_held"], work * ~links["is_held"], cubes], axis=1))
    return worst


def _mean_place(floater: FloaterResults) -> Floats:
    history = floater.history
    return np.asarray(np.average(np.nan_to_num(history.means("offset")), axis=0, weights=history.buckets["samples"]))


def _stand_in(site: Site, subject: Subject, minutes: float) -> Records:
    """Synthetic motion about the record's mean position, as large as the cubic mean of its sea states."""
    motion = sum(synthetic_records(site, subject.id, SyntheticCampaign(minutes / 60, rate_hz=_RATE_HZ)), no_records())
    steps = np.linspace(-1, 1, len(motion))
    pose = (
        motion.pose - np.polynomial.polynomial.polyval(steps, np.polynomial.polynomial.polyfit(steps, motion.pose, 1)).T
    )
    by_minute = np.array_split(pose[:, :3], round(minutes))
    size = 4 * np.sqrt(np.mean([part.var(axis=0).sum() for part in by_minute]))
    pose *= np.nan_to_num(subject.results.climate.cubic_mean_m / size, nan=1.0)
    pose[:, :2] += _mean_place(subject.results)
    return replace(motion, pose=np.ascontiguousarray(pose))


def _first_minutes(recording: Recording, floater_id: str, minutes: float) -> Records:
    motion = no_records()
    for block in recording.blocks():
        motion += block.records.get(floater_id, no_records())
        if len(motion):
            start = np.median(motion.time[:9])
            if np.median(motion.time[-9:]) - start >= minutes * 60 * NANOSECONDS:
                return motion[motion.time < start + minutes * 60 * NANOSECONDS]
    return motion
