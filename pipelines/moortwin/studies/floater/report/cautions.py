"""Warnings: where a study leaves the range of its model, or its file looks like a slip."""

import math
from collections.abc import Iterator

import numpy as np

from moortwin._util.arrays import Flags, Floats
from moortwin.sea.dispersion import wave_number
from moortwin.sea.spectra import jonswap
from moortwin.site.model import raised_anchor_notes
from moortwin.studies.floater.analysis.cases import FloaterFindings
from moortwin.studies.floater.analysis.regular import HullResponse
from moortwin.studies.floater.inputs.parts import Term
from moortwin.studies.floater.inputs.programme import Weather
from moortwin.studies.floater.inputs.sites import site_of
from moortwin.studies.floater.physics.assembly import design_volume
from moortwin.studies.floater.physics.ends import lie_within, uncounted_heave_volume
from moortwin.studies.floater.physics.floater import FloaterModel, tilt
from moortwin.studies.floater.physics.simulation import Failure
from moortwin.studies.floater.physics.strips import added_mass, cut

_DIAMETERS_IN_WAVE, _STRIPS_IN_WAVE = 5.0, 10.0
"""Morison's equation needs a wave this long, and so do the strips."""
_SLICES = 128
_UNCOUNTED_MASS = 0.1
_ROUNDED_INERTIA = 1.05
_FEWEST_WAVES = 250
_WAVES_IN_STORM = 1000
_LEAST_THRUST = 5e-5
"""Of the floater's weight. That of the example is a hundred times this, so a curve in kN falls below it."""
_SHORT_ENERGY = 0.1
_OVERLAP = 0.005
_OFF_DRAFT = 0.01
_OFF_LEVEL = math.radians(0.5)


def cautions(findings: FloaterFindings) -> list[str]:
    """All that apply."""
    floater = findings.floater
    anchors = raised_anchor_notes(site_of(floater.study, Weather()))
    of_design = [*_of_hull(floater), *_of_masses(floater), *anchors]
    return [*of_design, *_of_model(floater), *_of_waves(floater), *_of_runs(findings)]


def _of_hull(floater: FloaterModel) -> Iterator[str]:
    rest = floater.rest
    far = _OFF_DRAFT * floater.size
    departures = {
        f"{abs(rest[2]):.2g} m {'higher' if rest[2] > 0 else 'deeper'}": abs(rest[2]) > far,
        f"{np.hypot(*rest[:2]):.3g} m aside": np.hypot(*rest[:2]) > far,
        f"tilted by {np.degrees(tilt(rest)):.1f}°": tilt(rest) > _OFF_LEVEL,
        f"turned by {np.degrees(rest[5]):.1f}°": abs(rest[5]) > _OFF_LEVEL,
    }
    if how := " and ".join(words for words, is_so in departures.items() if is_so):
        yield (
            f"In a calm it does not float as drawn: it lies {how}. The results are for that pose. "
            "Check the masses and the lines."
        )
    if (share := _overlap(floater) / design_volume(floater)) > _OVERLAP:
        yield (
            f"Members overlap by about {100 * share:.2g}% of the displacement, which is counted twice. "
            "End each at the face of the one that it meets."
        )


def _of_masses(floater: FloaterModel) -> Iterator[str]:
    least, middle, greatest = floater.principal_inertias
    if greatest > _ROUNDED_INERTIA * (least + middle):
        yield "One moment of inertia exceeds the sum of the other two, as no real body's does. Check hull.masses."
    uncounted = floater.water.water_density * uncounted_heave_volume(floater)
    counted = floater.rigid_mass[2, 2] + added_mass(floater.body(floater.rest, floater.pulls(Weather())).strips)[2, 2]
    if (share := uncounted.sum() / counted) > _UNCOUNTED_MASS:
        yield (
            f"Only a plate has added mass and drag along its axis. Flat bottoms, such as that of "
            f"'{floater.name_of(int(uncounted.argmax()))}', would add about {share:.0%} to the mass in heave, so the "
            'natural periods are too short. Give such members kind = "plate".'
        )


def _overlap(floater: FloaterModel) -> float:
    """The volume in m3 of the wet strips whose centres lie within a wider member."""
    members = floater.members
    volume = 0.0
    widths = members["radius"] + members["taper"] * members["length"] / 2
    order = np.argsort(widths, kind="stable")
    for rank, index in enumerate(order):
        one = members[index : index + 1]
        longest = members["length"][index] / _SLICES
        strips = cut(floater.study.hull, one, (0.0, (0.0, 0.0, 1.0)), longest, 1.0, ())
        volume += strips["normal_froude_krylov"][lie_within(strips["place"], members[order[rank + 1 :]])].sum()
    return volume


def _of_model(floater: FloaterModel) -> Iterator[str]:
    study = floater.study
    if study.model.switched_off:
        yield f"These terms are left out of every result: {', '.join(study.model.switched_off)}."
    if study.model.lines == "quasi-static" and (study.regular or study.irregular):
        yield (
            "Quasi-static lines have no drag or inertia, and feel no current. In waves they can miss most of the "
            "range of tension, so use dynamic lines for any tension that you will act on."
        )
    thrust = max(force for _, force in study.turbine.thrust_curve) if study.turbine else 0.0
    if 0 < thrust < _LEAST_THRUST * floater.rigid_mass[0, 0] * floater.water.gravity:
        yield f"turbine.thrust_curve peaks at {thrust:.3g} N, which is next to nothing on this hull. Give it in N."
    kinds = {member.kind for member in study.hull.members}
    for key, test in study.trials():
        absent: dict[Term, bool] = {
            "slender_axial_froude_krylov": "slender" not in kinds,
            "plate_added_mass": "plate" not in kinds,
            "plate_drag": "plate" not in kinds,
            "radiation_damping": not study.damping.radiation,
            "rayleigh_damping": not (study.damping.surge_ratio or study.damping.pitch_ratio),
            "rotor_damping": not test.wind,
            "line_fluid_loads": study.model.lines == "quasi-static",
        }
        for term in test.compare_without:
            if absent.get(term) or term in study.model.switched_off:
                yield f"{key} has no {term} to leave out, so that comparison shows nothing."


def _of_waves(floater: FloaterModel) -> Iterator[str]:
    study = floater.study
    water = floater.water
    widest = 0.0
    for index, member in enumerate(floater.members):
        lowest, highest = floater.end_heights(floater.rest[None], index)
        if lowest.min() < 0 < highest.max():
            widest = max(widest, 2 * (member["radius"] + max(member["taper"], 0) * member["length"]))
    shortest = max(_DIAMETERS_IN_WAVE * widest, _STRIPS_IN_WAVE * floater.strip_length)
    reason = f"for Morison's equation on a {widest:.3g} m column. Their loads come out too high"
    reason = reason if shortest == _DIAMETERS_IN_WAVE * widest else "for the strips. Lower hull.strip_length"

    def is_short(frequency: float | Floats) -> Flags:
        return wave_number(2 * np.pi * frequency, water.water_depth, water.gravity) * shortest > 2 * np.pi

    for test in study.regular:
        if short := [period for period in test.periods if is_short(1 / period)]:
            yield f"In waves '{test.name}', those of {max(short):.3g} s and less are too short {reason}."
    for sea in study.irregular:
        frequency = np.linspace(0.3, 8, 800) / sea.peak_period
        energy = jonswap(frequency, sea.significant_height, sea.peak_period, sea.peakedness)
        if (share := energy[is_short(frequency)].sum() / energy.sum()) > _SHORT_ENERGY:
            yield f"In sea '{sea.name}', {share:.0%} of the energy is in waves that are too short {reason}."
        if (count := len(sea.seeds) * sea.duration / sea.peak_period) < _FEWEST_WAVES:
            more = math.sqrt(math.log(_WAVES_IN_STORM) / math.log(count)) - 1  # By Rayleigh's distribution.
            yield (
                f"Sea '{sea.name}' has only about {count:.0f} waves. The highest of a storm's {_WAVES_IN_STORM:,} is "
                f"some {more:.0%} higher, so the extremes are too low. Lengthen its duration, or give more seeds."
            )
    if study.irregular:
        yield (
            "The waves' loads are linear but for drag. With no second-order drift, slow motion, offsets and the "
            "highest tensions are likely to be too low. drift_force adds the mean of it."
        )


def _of_runs(findings: FloaterFindings) -> Iterator[str]:
    for run in findings.of(Failure):
        if run.case.without:
            yield f"There is no result for {run.case.name}: {run.result.reason}."
    for waves in findings.of(HullResponse):
        if waves.result.is_parametric and not waves.case.without:
            yield (
                f"In {waves.case.name}, a swing builds up at twice the waves' period: a parametric resonance, which "
                "depends on the damping. The limits are judged with it, but the amplitudes leave it out."
            )
    for field, sentence in (
        ("slack_lines", "the tension falls to nothing in line {}. The snap loads that follow are uncertain."),
        ("awash", "the surface passes an end of {}. Linear wave loads do not hold there, and there is no slamming."),
    ):
        if runs := [run for run in findings.in_waves if getattr(run.result.extremes, field)]:
            names = dict.fromkeys(f"'{name}'" for run in runs for name in getattr(run.result.extremes, field))
            others = f" and {len(runs) - 1} more" if len(runs) > 1 else ""
            yield f"In {runs[0].case.name}{others}, {sentence.format(' and '.join(names))}"
