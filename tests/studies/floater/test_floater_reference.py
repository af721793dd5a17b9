"""The example floater, OC4 DeepCwind, against published values and an independent linear calculation of it.

"Published" is the OC4 definition, NREL/TP-5000-60601, at second hand. "Calculated" is a separate rigid-body model of
the same members, with linearised lines and moments about the origin.
"""

import math

import numpy as np
import pytest

from moortwin.lines.models import line_model
from moortwin.motion.readers.openfast import read_binary_header
from moortwin.sea.airy import airy_flow
from moortwin.sea.statistics import harmonic_fit
from moortwin.studies.floater.analysis.decay import release
from moortwin.studies.floater.analysis.particulars import particulars
from moortwin.studies.floater.analysis.regular import respond
from moortwin.studies.floater.inputs.programme import DecayTest, RegularTest, Weather
from moortwin.studies.floater.inputs.sites import site_of
from moortwin.studies.floater.physics.balance import find_balance
from moortwin.studies.floater.physics.strips import wave_force
from moortwin.studies.floater.physics.waves import linear_response
from support.floater_studies import NO_DRAG, floater_of, oc4, oc4_tables


@pytest.fixture(scope="module")
def calm():
    return particulars(oc4())


def test_volume_and_hydrostatic_stiffness_are_as_published(calm):
    assert calm.displaced_volume == pytest.approx(13_917, rel=0.005)
    assert np.diag(calm.buoyancy_stiffness)[2:5] == pytest.approx([3.836e6, -3.776e8, -3.776e8], rel=0.02)


def test_mooring_stiffness_is_as_published_and_its_forces_as_calculated(calm):
    assert np.diag(calm.mooring_stiffness)[[0, 2, 4]] == pytest.approx([7.08e4, 1.91e4, 8.73e7], rel=0.02)
    assert calm.pretension == pytest.approx([1105e3] * 3, rel=0.02)
    surged = find_balance(oc4(), Weather()).mooring.force([[10, 0, 0, 0, 0, 0], [-10, 0, 0, 0, 0, 0]])
    assert surged[:, 0] == pytest.approx([-882e3, 641e3], rel=0.02)


def test_natural_periods_are_as_published_and_as_calculated(calm):
    surge, sway, heave, roll, pitch, yaw = calm.natural_periods
    assert [surge, sway] == pytest.approx([107.5, 113.6], rel=0.08)
    assert heave == pytest.approx(17.3, rel=0.03)
    assert [roll, pitch] == pytest.approx([26.7, 26.8], rel=0.07)
    assert yaw == pytest.approx(80.6, rel=0.05)
    assert calm.natural_periods == pytest.approx([113.5, 113.5, 17.3, 25.5, 25.5, 80.6], rel=0.005)


def test_the_hemisphere_on_each_plate_gives_the_published_periods_unfitted():
    tables = oc4_tables()
    del tables["hull"]["members"][2]["plate_volume"]
    _, _, heave, _, pitch, _ = particulars(floater_of(tables)).natural_periods
    assert heave == pytest.approx(17.3, rel=0.08)
    assert pitch == pytest.approx(26.8, rel=0.1)
    assert [heave, pitch] == pytest.approx([16.2, 24.4], rel=0.005)


def test_the_hemisphere_as_the_paper_prints_it_would_nearly_double_the_heave_period():
    tables = oc4_tables()
    tables["hull"]["members"][2]["plate_volume"] = 2 / 3 * math.pi * 24**3
    assert particulars(floater_of(tables)).natural_periods[2] == pytest.approx(32.6, rel=0.03)


@pytest.mark.parametrize(
    ("motion", "offset", "peak", "period"), [("surge", 5.0, 4.0, 113.5), ("heave", 2.0, 1.23, 17.3)]
)
def test_first_peaks_under_hull_drag_are_as_calculated(motion, offset, peak, period):
    decay = release(oc4(), DecayTest(motion=motion, offset=offset))
    print("first peak", decay.peaks[1])
    assert decay.peaks[1] == pytest.approx(peak, rel=0.1)
    assert decay.period == pytest.approx(period, rel=0.03)


def test_undamped_response_at_10_s_is_as_calculated():
    motion = np.abs(respond(oc4(off=NO_DRAG), RegularTest(height=0.2, periods=[10.0]), 10.0).motion)
    print("response", motion)
    assert [motion[0], motion[2], math.degrees(motion[4])] == pytest.approx([0.374, 0.202, 0.349], rel=0.1)


def test_the_slender_members_axial_force_changes_heave_by_under_5_percent():
    waves = RegularTest(height=5.0, periods=[8.0, 10.0, 12.0, 14.0, 16.0, 18.0, 20.0, 25.0])
    whole, without = (
        np.array([abs(respond(floater, waves, period).motion[2]) for period in waves.periods])
        for floater in (oc4(), oc4(off=["slender_axial_froude_krylov"]))
    )
    print("changes", without / whole - 1)
    assert 0.01 < np.abs(without / whole - 1).max() < 0.05


@pytest.mark.parametrize(
    ("model", "off", "half_range", "harmonic"),
    [("dynamic", [], 104e3, 94.7e3), ("dynamic", ["line_fluid_loads"], 44e3, 34.6e3), ("quasi-static", [], 46e3, 46e3)],
)
def test_tension_of_a_driven_line_is_as_calculated(model, off, half_range, harmonic):
    """The dynamic first harmonics are MoorDyn 2.7.2's, with 60 segments."""
    site, time = site_of(oc4(model, off).study, Weather()), np.arange(4000) / 10
    line = site.floater().lines[1]
    fairlead = line.fairlead + np.outer(np.sin(2 * np.pi * time / 10) * np.minimum(time / 100, 1), [1, 0, 0])
    tension = line_model(site, line).advance(np.arange(4000) * 10**8, fairlead).samples["tension"]
    print("half the range", np.ptp(tension[2000:]) / 2)
    assert np.ptp(tension[2000:]) / 2 == pytest.approx(half_range, rel=0.2)
    assert abs(harmonic_fit(time[2000:], tension[2000:], 10)) == pytest.approx(harmonic, rel=0.02)


def test_radiation_damping_adds_its_closed_form_to_surge_decay(calm):
    damping, test = {"radiation": [{"motion": "surge", "coefficient": 7.4e4}]}, DecayTest(motion="surge", offset=0.1)
    damped, bare = (release(oc4(off=off, damping=damping), test) for off in ([], ["radiation_damping"]))
    expected = 7.4e4 / (2 * (2 * math.pi / calm.natural_periods[0]) * (calm.mass + calm.added_mass)[0, 0])
    print("adds", damped.damping_ratios[0] - bare.damping_ratios[0], expected)
    assert damped.damping_ratios[0] - bare.damping_ratios[0] == pytest.approx(expected, rel=0.02)


def test_small_waves_in_the_time_domain_match_the_frequency_domain_within_2_percent():
    floater = oc4(off=NO_DRAG, damping={"surge_ratio": 0.05, "pitch_ratio": 0.05})
    waves = RegularTest(height=0.1, periods=[6.0, 12.0, 17.3, 25.5], heading=40.0)
    expected = linear_response(find_balance(floater, waves), np.array(waves.periods), 40.0)
    found = np.array([respond(floater, waves, period).motion for period in waves.periods])
    print("worst", np.abs(found / expected - 1).max(axis=0))
    np.testing.assert_allclose(found, expected, rtol=0.02)


def test_wave_force_follows_potential_flow_in_openfast(public_data):
    """OpenFAST's own wave is put through Morison's loads. Both ends of its 60 s are left out."""
    output = read_binary_header(next((public_data / "oc4_semi").glob("*.outb")))
    names = ("Wave1Elev", "B1WvsFxi", "B1WvsFzi", "B1WvsMyi")
    wave, *theirs = output.read(0, output.steps, [output.names.index(name) for name in names])
    body, count = find_balance(oc4(), Weather()).body, 8 * len(wave)
    frequency = 2 * np.pi * np.fft.rfftfreq(count, 1 / 80)[1:130]
    flow = airy_flow(body.strips["place"], frequency, 0.0, 200.0, 9.80665)
    force = wave_force(body.strips, flow, frequency, body.specific_weight)[[0, 2, 4]] * np.fft.rfft(wave, count)[1:130]
    for our, their in zip(np.fft.irfft(np.pad(force, [(0, 0), (1, 0)]), count), theirs, strict=True):
        our, their = our[800:4000], their[800:4000]
        print("ratio and correlation", our.std() / their.std(), np.corrcoef(our, their)[0, 1])
        assert our.std() == pytest.approx(their.std(), rel=0.15)
        assert np.corrcoef(our, their)[0, 1] > 0.9
