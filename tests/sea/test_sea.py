"""The sea module against closed forms."""

import numpy as np
import pytest
from scipy import integrate, stats

from moortwin.sea.spectra import PEAK_PERIOD_RATIO, bretschneider_mitsuyasu, jonswap
from moortwin.sea.spreading import random_offsets, spreading_density, spreading_parameter
from moortwin.sea.statistics import Cycles, estimate_spectrum, harmonic_fit, zero_crossing
from moortwin.sea.synthesis import harmonics, ramp, random_amplitudes, synthesise
from moortwin.sea.waves import Mirror, Waves, reaching
from moortwin.sea.wind import davenport, gusts, scaled_to_gust_factor


def band_variances(frequency, density, edges):
    return np.histogram(frequency, edges, weights=density)[0] * frequency[1]


def test_bretschneider_mitsuyasu_has_its_closed_form_variance_and_peak():
    frequency = np.linspace(0, 5, 500_001)
    density = bretschneider_mitsuyasu(frequency, 2.0, 10.0)
    assert np.trapezoid(density, frequency) == pytest.approx(0.257 * 2.0**2 / (4 * 1.03), rel=1e-5)
    assert 1 / frequency[density.argmax()] == pytest.approx(PEAK_PERIOD_RATIO * 10, rel=1e-3)


@pytest.mark.parametrize("spectrum", [bretschneider_mitsuyasu, jonswap])
def test_a_synthesised_sea_returns_its_spectrum(spectrum):
    frequency = harmonics(40_000, 0.5)
    density = spectrum(frequency, 2.0, 10.0)
    elevation = synthesise(random_amplitudes(density, 40_000, np.random.default_rng(1)), 200_000)
    edges = np.array([0.07, 0.09, 0.11, 0.14, 0.2, 0.3, 0.45]) + 1e-6
    found = band_variances(*estimate_spectrum(elevation, 0.2), edges)
    assert found == pytest.approx(band_variances(frequency, density, edges), rel=0.03)
    # Rayleigh's ratio is 1.27. Seas of a finite bandwidth have a significant height a little under 4 sqrt(m0).
    cycles = zero_crossing(elevation, 0.2)
    assert 1.86 < cycles.highest_third < 2.0
    assert cycles.highest_tenth / cycles.highest_third == pytest.approx(1.27, rel=0.03)


def test_davenport_has_its_closed_form_variance():
    variance, _ = integrate.quad(lambda frequency: davenport(frequency, 70.0, 0.003), 0, np.inf)
    assert variance == pytest.approx(6 * 0.003 * 70**2)


def test_a_synthesised_wind_returns_its_spectrum():
    departure = gusts(200_000, 0.2, 70.0, 0.003, 1.0, np.random.default_rng(2))
    edges = np.array([0.01, 0.03, 0.1, 0.3, 0.9, 1.01, 2.5]) + 1e-6
    above = 6 * 0.003 * 70**2 * (1 + (1200 * np.minimum(edges, 1.0) / 70) ** 2) ** (-1 / 3)  # The integral to infinity.
    found = band_variances(*estimate_spectrum(departure, 0.2), edges)
    assert found == pytest.approx(-np.diff(above), rel=0.03, abs=1e-6)
    assert 70 + scaled_to_gust_factor(departure, 70.0, 1.4).max() == pytest.approx(98)
    assert not scaled_to_gust_factor(np.zeros(4), 70.0, 1.4).any()


def test_the_spreading_parameter_falls_away_from_the_peak():
    found = spreading_parameter(np.array([0, 0.05, 0.1, 0.4]), 0.1, 10)
    assert found == pytest.approx([0, 10 / 32, 10, 10 / 32])


@pytest.mark.parametrize("parameter", [0.0, 0.3, 10.0, 75.0, 1e4])
def test_headings_are_drawn_from_the_density_found_by_quadrature(parameter):
    offset = np.linspace(-np.pi / 2, np.pi / 2, 20_001)
    shape = np.cos(offset / 2) ** (2 * parameter)
    below = integrate.cumulative_trapezoid(shape, offset, initial=0)
    assert spreading_density(offset[::100], parameter) == pytest.approx(shape[::100] / below[-1], rel=1e-6)
    assert spreading_density(1.6, parameter) == 0
    drawn = random_offsets(np.full(5000, parameter), np.random.default_rng(3))
    assert stats.kstest(drawn, lambda value: np.interp(value, offset, below / below[-1])).pvalue > 0.01


def test_zero_crossing_statistics_of_cycles_with_known_ranges():
    cycle = np.sin(2 * np.pi * (np.arange(402) + 0.5) / 402)
    amplitudes = [1, *np.random.default_rng(4).permutation(np.arange(1, 31)), 1]
    found = zero_crossing(7 + np.concatenate([amplitude * cycle for amplitude in amplitudes]), 0.01)
    assert (found.count, found.maximum, found.highest_tenth, found.highest_third) == pytest.approx((30, 60, 58, 51))
    assert (found.mean_period, found.significant_period) == pytest.approx((4.02, 4.02), rel=1e-3)


@pytest.mark.parametrize("record", [np.zeros(9), np.arange(9.0), np.ones(1)])
def test_a_record_without_a_whole_cycle_has_none(record):
    assert zero_crossing(record, 1.0) == Cycles()


def test_a_harmonic_fit_finds_amplitude_and_lead_in_part_of_a_period():
    time = np.linspace(3, 10, 50)
    records = np.array([5 + 2 * np.cos(2 * np.pi * time / 9 + 0.7), np.sin(2 * np.pi * time / 9)])
    assert harmonic_fit(time, records, 9.0) == pytest.approx([2 * np.exp(0.7j), -1j])
    assert harmonic_fit(time, records[1], 9.0) == pytest.approx(-1j)


def test_the_ramp_rises_from_nothing_to_one():
    assert ramp(np.array([-1.0, 0, 50, 100, 300]), 100) == pytest.approx([0, 0, 0.5, 1, 1])
    assert ramp(np.array([0.0, 1.0]), 0) == pytest.approx([1, 1])


def elevation_at(point, heading, walls, number=0.05):
    waves = Waves(np.ones(1, dtype=complex), np.array([number]), np.radians([heading]))
    return sum(train.elevation(point)[0] for train in reaching(point, waves, walls))


@pytest.mark.parametrize("heading", [0, 35, -70])
def test_a_full_reflection_makes_the_standing_wave(heading):
    across, along = 0.05 * np.cos(np.radians(heading)), 0.05 * np.sin(np.radians(heading))
    for x in np.linspace(-100, 199, 14):
        standing = 2 * np.cos(across * (x - 200)) * np.exp(-1j * (across * 200 + along * 7))
        assert elevation_at(x + 7j, heading, [Mirror(200 - 1e4j, 200 + 1e4j, 1.0)]) == pytest.approx(standing)


def test_a_partial_reflection_gives_healys_envelope_and_a_lag_delays_it():
    wall = Mirror(1e4j, -1e4j, 0.4)
    assert abs(elevation_at(-np.pi / 0.05, 0, [wall])) == pytest.approx(1.4)
    assert abs(elevation_at(-np.pi / 0.1, 0, [wall])) == pytest.approx(0.6)
    assert elevation_at(-1e-3, 0, [Mirror(1e4j, -1e4j, 0.4, np.pi / 2)]) == pytest.approx(1 - 0.4j, abs=1e-3)


@pytest.mark.parametrize(("point", "heading"), [(-40 - 90j, 30), (-90 - 10j, 30), (-60 - 60j, 45)])
def test_a_right_angled_corner_makes_the_doubly_standing_wave(point, heading):
    """The exact solution has four waves: the two orders of a second reflection are one wave, and count once."""
    walls = [Mirror(0, -1e4, 1.0), Mirror(0, -1e4j, 1.0)]
    number = 0.05 * np.exp(1j * np.radians(heading))
    exact = 4 * np.cos(number.real * point.real) * np.cos(number.imag * point.imag)
    assert elevation_at(point, heading, walls) == pytest.approx(exact)


@pytest.mark.parametrize(
    ("heading", "wall"),
    [(180, Mirror(50 - 1e4j, 50 + 1e4j, 1)), (90, Mirror(50 - 1e4j, 50 + 1e4j, 1)), (0, Mirror(50 + 9j, 50 + 99j, 1))],
)
def test_nothing_returns_from_a_wall_that_the_waves_leave_or_follow_or_whose_reflection_passes_by(heading, wall):
    assert elevation_at(0, heading, [wall]) == 1


def test_a_wall_behind_another_reflects_nothing():
    near, far = Mirror(50 - 1e4j, 50 + 1e4j, 0.0), Mirror(80 - 1e4j, 80 + 1e4j, 1.0)
    assert elevation_at(0, 10, [near, far]) == 1
