"""Lanes against NumPy, bit for bit."""

import math

import numba
import numpy as np
import pytest

from moortwin._numba import simd

VALUES = np.array([0.5, -2.0, np.nan, 0.0, 7.25, np.inf, 1e-310, 3.0])
OTHERS = np.array([1.5, -2.0, 1.0, -0.0, 0.1, 2.0, 3.0, np.nan])


@numba.njit(error_model="numpy")
def worked(values, others, whole, results):
    every = simd.first_lanes(8)
    one, other, counts = simd.load(values, 0, every), simd.load(others, 0, every), simd.load(whole, 0, every)
    for row, result in enumerate(
        (
            (2 - one) * other / (-other + 0.3),
            math.sqrt(abs(one)),
            simd.where((one < other) | ~(one >= 1) & (one != other), one, 9.0),
            simd.where((counts > 2) & (counts <= 5) | (counts == 0), 1.0, 0.0),
            simd.as_floats(simd.as_integers(simd.numbers_from(-3) * 0.7) - counts),
            simd.pick(values, counts),
            simd.shifted(one, other, 3),
            simd.running_sum(simd.packed((1.0, 2.0, 4.0)) + simd.spread(1.0)),
        )
    ):
        simd.store(results[row], 0, result, every)
    return simd.bits(one > 0.6), simd.leading(one > 0.6), simd.lane(one, 4), simd.total(simd.numbers_from(1))


def test_lanes_work_as_arrays_do():
    whole, results = np.array([7, 0, 3, 3, 5, 1, 6, 2]), np.empty((8, 8))
    assert worked(VALUES, OTHERS, whole, results) == (0b10110000, 4, 7.25, 36)
    with np.errstate(all="ignore"):
        expected = [
            (2 - VALUES) * OTHERS / (-OTHERS + 0.3),
            np.sqrt(abs(VALUES)),
            np.where((VALUES < OTHERS) | ~(VALUES >= 1) & (VALUES != OTHERS), VALUES, 9),
            np.isin(whole, [0, 3, 4, 5]),
            np.trunc(np.arange(-3, 5) * 0.7) - whole,
            VALUES[whole],
            np.append(VALUES[-3:], OTHERS[:5]),
            np.cumsum([2, 3, 5, 1, 1, 1, 1, 1]),
        ]
    np.testing.assert_array_equal(results, expected)


@numba.njit(boundscheck=True)
def doubled(row, start, count):
    mask = simd.first_lanes(count)
    simd.store(row, start, 2 * simd.load(row, start, mask), mask)


def test_a_mask_keeps_to_its_row_and_the_bounds_check_sees_one_that_does_not():
    room = np.ones(12)
    doubled(room[:5], 2, 3)
    doubled(room[:5], 9, 0)
    assert room.tolist() == [1, 1, 2, 2, 2] + [1] * 7
    with pytest.raises(IndexError):
        doubled(room[:5], 2, 4)
