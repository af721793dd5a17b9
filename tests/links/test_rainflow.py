"""Rainflow counting against worked cases, pyLife and the `rainflow` package."""

from collections import Counter

import numpy as np
import pytest
import rainflow as astm
from hypothesis import given
from hypothesis import strategies as st

from moortwin.links.rainflow import RESIDUE_CAPACITY, count_series, new_counter, peaks, pending_cycles
from references.links import cycles_of


def tally(ranges, counts):
    totals = Counter()
    for size, count in zip(ranges, counts, strict=True):
        if size:
            totals[float(size)] += float(count)
    return dict(totals)


def count(*pieces):
    counter = new_counter(1)
    cycles = np.concatenate([*(count_series(counter, piece) for piece in pieces), pending_cycles(counter)])
    assert (cycles["range"] > 0).all()
    return tally(cycles["range"], cycles["count"])


def cubes(totals):
    return sum(number * size**3 for size, number in totals.items())


@pytest.mark.parametrize(
    ("series", "expected"),
    [
        ([], {}),
        ([7, 7, 7, 7], {}),
        ([1, 2, 3, 4], {3: 0.5}),
        ([0, 5, 5, 5, 2, 2, 4, 4, 0], {2: 1, 5: 1}),
        ([10, 30, 10, 30, 10], {20: 2}),
        ([0, 8, np.nan, 2, 6, 0], {4: 1, 8: 1}),
        ([0, 4, 3, 6, 7, 10, 5, 6, 0], {1: 2, 10: 1}),
        ([-2, 1, -3, 5, -1, 3, -4, 4, -2], {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}),  # ASTM E1049's example
    ],
)
def test_worked_cases_cut_at_every_position(series, expected):
    for cut in range(len(series) + 1):
        assert count(series[:cut], series[cut:]) == expected


def test_residue_is_damage_and_reading_it_changes_nothing():
    counter = new_counter(1)
    closed = count_series(counter, [0, 10, 4, 6, 1, 12])
    before = [array.copy() for array in counter]
    cycles = np.concatenate([closed, pending_cycles(counter)])
    assert (cycles["range"][cycles["count"] == 1] ** 3).sum() == 737
    assert cycles["count"] @ cycles["range"] ** 3 == 1601
    assert all(map(np.array_equal, before, counter))


@pytest.mark.parametrize("kind", ["white", "walk", "narrow band", "coarse"])
def test_agrees_exactly_with_pylife_and_rainflow(kind):
    noise = np.random.default_rng(1).standard_normal(50_000)
    series = {
        "white": noise,
        "walk": noise.cumsum(),
        "narrow band": np.convolve(noise, np.hanning(200) * np.sin(np.arange(200) / 2)),
        "coarse": (2 * noise).round(),
    }[kind]
    ours = count(*np.array_split(series, 7))
    assert ours == tally(*cycles_of(series)[:2])
    assert ours == tally(*zip(*astm.count_cycles(series), strict=True))


@given(st.lists(st.integers(-6, 6), min_size=3, max_size=60), st.integers(0, 60))
def test_ties_and_plateaus_agree_with_rainflow(series, cut):
    expected = {size: number for size, number in astm.count_cycles(series) if size}
    assert count(series[:cut], series[cut:]) == expected


def test_a_growing_signal_overflows_the_residue_and_stays_exact():
    series = np.arange(20 * RESIDUE_CAPACITY) * (-1.0) ** np.arange(20 * RESIDUE_CAPACITY)
    assert count(series) == dict(astm.count_cycles(series))


@pytest.mark.parametrize("ending", [[], [5000.0, -5000.0]])
def test_a_dying_signal_overflows_the_residue_and_keeps_its_damage(ending):
    series = np.append(np.arange(20 * RESIDUE_CAPACITY, 0, -1) * (-1.0) ** np.arange(20 * RESIDUE_CAPACITY), ending)
    assert cubes(count(series)) == pytest.approx(cubes(dict(astm.count_cycles(series))), rel=2e-3)
    counter = new_counter(1)
    count_series(counter, series)
    assert peaks(counter) == series.max()
