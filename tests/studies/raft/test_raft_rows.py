"""The rigid and the flexible row, and their extremes in irregular seas."""

import math
from dataclasses import replace

import numpy as np
import pytest

from moortwin.sea.spectra import jonswap
from moortwin.studies.raft.analysis.columns import as_buoy
from moortwin.studies.raft.analysis.stresses import make_models
from moortwin.studies.raft.analysis.water_forces import unit_loads
from moortwin.studies.raft.physics.column import Lump
from moortwin.studies.raft.physics.extremes import extreme, frequency_grid
from moortwin.studies.raft.physics.flexible_row import Buoy, flexible_forces, natural_modes
from moortwin.studies.raft.physics.rigid_row import ColumnRow, girder_moments, rigid_forces
from moortwin.studies.raft.physics.wave_loads import WaveLoads
from support.raft_studies import PAPER, SMALL, findings

GRAVITY = 9.80665
ROW = ColumnRow(
    count=11, span=100.0, axis_height=45.0, underside=40.0, bending_stiffness=4.375e12, axial_stiffness=3.08e11
)


def bead(mass=1e7):
    """A mass on the girder's axis, on a spring of 3 MN/m, with no stiffness and next to no inertia in pitch."""
    lumps = [Lump(mass, 44.0, 46.0)]
    return Buoy(lumps, Lump(0.0, 45.0, 45.0), lumps, [], 0.0, 3e6, 0.0, GRAVITY)


def loads(horizontal, vertical, moment):
    return WaveLoads(*np.array([[horizontal], [vertical], [moment]], float))


def wave(length):
    return np.array([2 * math.pi / length])


def flexible(row, buoy, length, applied, damping=0.0):
    return flexible_forces(row, buoy, natural_modes(row, buoy), damping, wave(length), applied)


def test_the_middle_of_the_rigid_row_has_its_closed_form():
    of_horizontal, of_vertical = girder_moments(ROW, wave(200), loads(1, 1, 12))
    assert of_horizontal[0, 5, 0] == pytest.approx(-6j / 11 * 57)
    assert of_vertical[0, 5, 0] == pytest.approx(-18 * 100 / 11)


@pytest.mark.parametrize(("count", "length"), [(2, 200), (6, 200), (11, 137), (7, 900)])
def test_the_rigid_row_equals_the_papers_sums_term_by_term(count, length):
    phase = np.exp(-1j * wave(length) * 100 * np.arange(count))
    along, up = 3j * (phase - phase.mean()), -2 * (phase - phase.mean())
    left_over = -sum(up[j] * (count - 1 - j) * 100 for j in range(count))
    expected = [
        [
            sum(along[j] * (12 + 45) - 100 * up[j] * (span - 1 - j + end) for j in range(span))
            - span * left_over / count
            for end in (0, 1)
        ]
        for span in range(1, count)
    ]
    forces = rigid_forces(replace(ROW, count=count), wave(length), loads(3, -2, 36))
    assert forces.girder_moment[0] == pytest.approx(np.array(expected), abs=1e-9)
    assert forces.girder_axial[0] == pytest.approx(np.cumsum(along)[:-1], abs=1e-9)


def test_a_very_stiff_flexible_row_is_the_rigid_one():
    """The horizontal force acts through the mass, for only then do the two models place its reaction alike."""
    stiff, applied = replace(ROW, bending_stiffness=1e17, axial_stiffness=1e16), loads(2e6, 1e6, -45 * 2e6)
    found, expected = flexible(stiff, bead(), 200, applied), rigid_forces(stiff, wave(200), applied)
    assert found.girder_moment == pytest.approx(expected.girder_moment, rel=1e-3, abs=1e4)
    assert found.girder_axial == pytest.approx(expected.girder_axial, rel=1e-3)


def test_natural_periods_are_those_of_a_free_beam_on_an_elastic_bed():
    row = replace(ROW, count=80, span=12.0, bending_stiffness=1e14, axial_stiffness=1e15)
    stiffness = 3e6 + 1e14 * 12 * (np.array([0, 0, 4.7300, 7.8532, 10.9956]) / 960) ** 4
    assert natural_modes(row, bead()).periods[:5] == pytest.approx(2 * np.pi * np.sqrt(1e7 / stiffness), rel=2e-3)


def test_a_stiff_row_pitches_at_the_period_of_its_metacentric_height():
    changes = {"raft.columns_per_row": 2, "raft.row_spacing": 40.0, "girder.youngs_modulus": 1e13}
    raft = findings(SMALL, changes)
    afloat, inertia = raft.main.afloat, as_buoy(raft.study, raft.main.afloat).inertia()
    about_centre = inertia[2, 2] - inertia[0, 2] ** 2 / inertia[0, 0] + inertia[1, 1] * 12**2
    period = 2 * math.pi * math.sqrt(about_centre / (GRAVITY * afloat.displacement * afloat.metacentric_height))
    assert raft.main.natural_periods[0] == pytest.approx(period, rel=1e-3)


def test_far_from_its_ends_a_flexible_row_steps_as_an_endless_beam():
    step = flexible(replace(ROW, count=61), bead(1e3), 200, loads(0, 5e6, 0)).step[0, 30]
    assert abs(step) == pytest.approx(2 * 5e6 / (48 * 4.375e12 / 100**3 + 3e6), rel=1e-4)


def test_two_beads_resonate_as_a_damped_spring():
    row = replace(ROW, count=2, axial_stiffness=1e7 * 100 / 2 * GRAVITY * wave(200)[0])
    axial = flexible(row, bead(), 200, loads(1e6, 0, -45e6), damping=0.02).girder_axial
    assert abs(axial[0, 0]) == pytest.approx(1e6 / (2 * 0.02))


def test_the_water_rises_along_beads_that_heave_as_damped_springs():
    free = replace(ROW, bending_stiffness=1e7)
    ratio = GRAVITY * wave(200)[0] / 0.3
    heave = 1e6 / 3e6 / (1 - ratio + 0.1j * math.sqrt(ratio))
    immersion = flexible(free, bead(), 200, loads(0, 1e6, 0), damping=0.05).immersion
    assert abs(immersion) == pytest.approx(abs(1 - heave), rel=0.01)


def test_each_joint_of_the_flexible_row_is_in_equilibrium():
    """With no deck, the girder's forces change at a joint by just what the column brings to it."""
    raft = findings(PAPER)
    buoy = as_buoy(raft.study, raft.main.afloat)
    buoy = replace(buoy, own=[Lump(raft.main.afloat.displacement, -30.0, 39.0)], deck=Lump(0.0, 50.0, 50.0))
    forces = flexible(replace(ROW, underside=45.0), buoy, 137, loads(3e6, 1e6, 40e6), damping=0.03)
    start, end = forces.girder_moment[0].T
    assert np.append(start, 0) - np.append(0, end) == pytest.approx(forces.column_moment[0, :, 0], rel=1e-6)
    assert np.diff((start - end) / 100, prepend=0, append=0) == pytest.approx(forces.column_axial[0, :, 0], rel=1e-6)


def test_the_highest_crest_is_rayleighs():
    """A Pierson-Moskowitz sea crosses zero every 0.710 peak periods; the grid's end makes that 0.72."""
    frequency = frequency_grid([10.0])
    arguments = np.ones_like(frequency), frequency, jonswap(frequency, 4.0, 10.0, 1.0), 7100
    assert extreme(*arguments, 1 - 1 / math.e) == pytest.approx(math.sqrt(2 * math.log(1000)), rel=0.003)
    assert extreme(*arguments, 0.01) == pytest.approx(math.sqrt(2 * math.log(1000 / 0.01005)), rel=0.003)


@pytest.mark.parametrize("model", ["rigid", "flexible"])
def test_the_extreme_bending_is_that_of_simulated_seas(model):
    """Sixty hours of random waves. An even chance of passing a level means ln 2 crossings an hour, if independent."""
    sea = {"significant_height": 3.0, "peak_periods": [10.0], "hours": 1.0, "exceedance": 0.5}
    raft = findings(PAPER, {"seas.it": sea})
    girder = raft.main.seas[0].models[model].girder
    frequency = np.arange(1, 2000) / 3600
    numbers = (2 * np.pi * frequency) ** 2 / GRAVITY
    forces = make_models(raft.study, raft.main.afloat)[0][model](
        numbers, unit_loads(raft.study, raft.main.afloat.shape, numbers)
    )
    end, *_, span = girder.place.split()
    transfer = forces.girder_moment[:, int(span) - 1, int(end == "end")] / 12.5
    noise = np.random.default_rng(7).normal(size=(60, len(frequency), 2)) @ [1, 1j]
    amplitudes = np.pad(noise * transfer * np.sqrt(jonswap(frequency, 3.0, 10.0) / 3600), ((0, 0), (1, 0)))
    records = np.fft.irfft(amplitudes, 2**14) * 2**13
    inner = records[:, 1:-1]
    peaks = np.sort(inner[(inner > records[:, :-2]) & (inner > records[:, 2:])])
    assert girder.bending == pytest.approx(peaks[-round(60 * math.log(2))], rel=0.04)
