"""Taking out the noise that the low-pass filter lets through, between the waves' frequencies and the cut-off.

In a moderate sea that noise turns a sheltered line's fairlead as much as the waves do. This is an adaptive
Wiener smoother. For each degree of freedom, the noise in a sample y[k] is estimated as a weighted sum of the
curvatures y[k+j] + y[k-j] - 2 y[k], which shifts no phase and leaves steady drift alone. The weights w give the
least squared error in velocity, since sliding sums velocity: P w = c, where P is the curvatures' measured
covariance, and c their covariance with the noise, which follows from its level and the low-pass filter.
Where motion stands clear of the noise the weights leave it be, and a record with no noise is not touched.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled, inlined, unsigned
from moortwin._numba.simd import WIDTH, first_lanes, lane, load, multiply_add, store, total
from moortwin._util.arrays import Flags, Floats, Row, Table, aligned_copy
from moortwin._util.stateful import State, under_prefix, with_prefix
from moortwin.motion.filters.noise import RECORDS_AT_ONCE, noise_variances
from moortwin.motion.records import NANOSECONDS, Motion, no_motion
from moortwin.site.settings import Signal

_TAPS = 2 * WIDTH
"""Either side of a sample, at about five to a period of the cut-off."""
_SOLVE_EVERY = 100
_MEMORY_IN_TAPS = 3000.0
_PRIOR_IN_TAPS = 30.0
_LEAST_RECORDS_PER_PERIOD = 4.5
"""Of the cut-off. With fewer, interpolation colours the noise, and no band is left to measure it in."""
_LEAST_DENSITY = (0.02 * 1e-3**2,) * 3 + (0.02 * math.radians(0.002) ** 2,) * 3
"""Variance times step: 1 mm and 0.002 degrees at 50 Hz. Less noise does no harm, and is not waited for."""
_MOST_DEVIATIONS = 4.0
_PROBE = (15.0, -6.0, 1.0)
"""The sixth difference, in terms of curvatures. It sees the band round the cut-off."""
_MOST_OF_PROBE = 1.4
"""Room for the scatter of both estimates. Under 2, taking off too much cannot leave more noise than there was."""
_RIDGE = 1e-4

_MEMORY = np.dtype(
    [
        ("run", "i8"),  # samples since the last break
        ("waiting", "i8"),  # how many of the latest have not been given
        ("estimates", "i8"),
        ("density", "f8", 6),  # of the records' noise: variance times step
        ("due", "i8"),  # samples until the next solution
        ("count", "f8"),  # the weight of all that is in `products`
        ("products", "f8", (6, _TAPS, _TAPS)),
        ("changes", "f8", _TAPS),  # scratch
        ("weights", "f8", (6, _TAPS)),
        ("limit", "f8", 6),  # the most that a sample may be moved
    ]
)


@dataclass(frozen=True)
class Smoothed(Motion):
    """Motion, and how much noise the low-pass filter had lately let through when each sample was given."""

    noise: Floats
    """Standard deviations [sample, (of position in m, of tilt in rad)], each on its worst axis."""


class _Design(NamedTuple):
    """What low-passed noise of unit density looks like."""

    stride: int
    """Samples from one tap to the next."""
    variance: float
    covariance: Floats
    """Of the changes in curvature."""
    with_noise: Floats
    """Between those and the change in the noise itself."""


def _design(signal: Signal) -> _Design:
    stride = max(round(signal.working_rate_hz / (5 * signal.cutoff_hz)), 1)
    frequency, width = np.linspace(0, 4 * signal.cutoff_hz, 2000, retstep=True)
    turn = 2 * np.pi * frequency * stride / signal.working_rate_hz
    spectrum = 2 * width / (1 + (frequency / signal.cutoff_hz) ** 12)
    of_change = spectrum * (2 - 2 * np.cos(turn))
    curvatures = 2 * np.cos(np.arange(1, _TAPS + 1)[:, None] * turn) - 2
    covariance = (curvatures[:, None] * curvatures * of_change).sum(axis=-1)
    return _Design(stride, float(spectrum.sum()), covariance, (curvatures * of_change).sum(axis=-1))


class Denoiser:
    """Smooths a `Resampler`'s samples, whose delay is `filter_delay` ns, as far as the records' noise calls for."""

    def __init__(self, signal: Signal, filter_delay: int) -> None:
        self._design = _design(signal)
        self._signal = signal
        self._filter_delay = filter_delay
        self._memory = aligned_copy(np.zeros(1, _MEMORY), _MEMORY.fields["products"][1])  # type: ignore[index]
        self._records, self._samples = no_motion(), no_motion()

    @property
    def delay(self) -> int:
        """ns by which samples are now held back."""
        return round(int(self._memory[0]["waiting"]) * NANOSECONDS / self._signal.working_rate_hz)

    @property
    def noise(self) -> Floats:
        """The standard deviation, in m and rad, of what noise the low-pass filter has lately let through."""
        return np.asarray(self._memory[0]["limit"] / _MOST_DEVIATIONS)

    def advance(self, records: Motion, samples: Motion, *, is_final: bool = False) -> Smoothed:
        """Take records and the samples that they completed; give those that need wait no longer.

        Within 16 taps of a break, and with `is_final` of the end, samples are given as they are.
        """
        densities = self._densities(records, samples)
        first = len(self._samples) - int(self._memory[0]["waiting"])
        samples = self._samples + samples
        pose = samples.pose.copy()
        noise = np.empty((len(samples), 2))
        scratch = np.empty((_TAPS, _TAPS)), np.empty((2, 6, _TAPS))
        _denoise(self._design, self._memory, samples.pose, samples.follows_gap, densities, pose, noise, *scratch)
        if is_final:
            self._memory["waiting"] = 0
        self._samples = samples[-(2 * _TAPS + 1) * self._design.stride :].copy()
        end = len(samples) - int(self._memory[0]["waiting"])
        return Smoothed(samples.time, pose, samples.operating, samples.follows_gap, noise)[first:end]

    def _densities(self, records: Motion, samples: Motion) -> Floats:
        """For each sample, an estimate from the records before the one that completed it."""
        if not self._signal.denoise:
            return np.zeros((len(samples), 6))
        lasts = np.searchsorted(records.time, samples.time + self._filter_delay) - 1
        early = int(np.searchsorted(lasts, RECORDS_AT_ONCE))
        joined = self._records + records[:RECORDS_AT_ONCE]
        parts = (joined, lasts[:early] + len(self._records)), (records, lasts[early:])
        self._records = (self._records + records[-RECORDS_AT_ONCE:])[-RECORDS_AT_ONCE:].copy()
        estimates = (noise_variances(*part, _LEAST_RECORDS_PER_PERIOD * self._signal.cutoff_hz) for part in parts)
        return np.concatenate([variances * steps[:, None] for variances, steps in estimates])

    def state(self) -> State:
        """The noise level, the covariances, and the latest records and samples."""
        latest = with_prefix("records", vars(self._records)) | with_prefix("samples", vars(self._samples))
        return {"memory": self._memory.copy()} | latest

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        self._memory[:] = state["memory"]
        self._records, self._samples = (Motion(**under_prefix(name, state)) for name in ("records", "samples"))
        if not self._signal.denoise:
            self._memory["density"] = 0
            self._memory["estimates"] = 0
            self._records = no_motion()


@inlined
def _measure(design: _Design, memory: Row, densities: Floats) -> bool:
    """Returns whether there is noise to speak of."""
    if not math.isnan(densities[0]):
        memory["estimates"] += 1
        weight = 1 / min(memory["estimates"], _MEMORY_IN_TAPS * design.stride)
        for axis in range(6):
            memory["density"][axis] += weight * (densities[axis] - memory["density"][axis])
    is_noisy = False
    for axis in range(6):
        is_noisy |= memory["density"][axis] > _LEAST_DENSITY[axis]
    return is_noisy


@inlined
def _find_curvatures(design: _Design, pose: Floats, centre: int, curvatures: Floats) -> None:
    """[degree of freedom, tap]"""
    axes = first_lanes(6)
    twice = 2 * load(pose[unsigned(centre)], 0, axes)
    for tap in range(_TAPS):
        later, earlier = unsigned(centre + (tap + 1) * design.stride), unsigned(centre - (tap + 1) * design.stride)
        curvature = load(pose[later], 0, axes) + load(pose[earlier], 0, axes) - twice
        for axis in range(6):
            curvatures[axis, tap] = lane(curvature, axis)


@inlined
def _learn(memory: Row, curvatures: Floats, before: Floats) -> None:
    products = memory["products"]
    changes = memory["changes"]
    every = first_lanes(WIDTH)
    for axis in range(6):
        near = load(curvatures[axis], 0, every) - load(before[axis], 0, every)
        far = load(curvatures[axis], WIDTH, every) - load(before[axis], WIDTH, every)
        store(changes, 0, near, every)
        store(changes, WIDTH, far, every)
        for tap in range(_TAPS):
            row = products[axis, tap]
            change = changes[tap]
            store(row, 0, multiply_add(change, near, load(row, 0, every)), every)
            if tap >= WIDTH:  # Nothing above the diagonal is read, but in the probe's corner.
                store(row, WIDTH, multiply_add(change, far, load(row, WIDTH, every)), every)
    memory["count"] += 1


@inlined
def _density(design: _Design, memory: Row, axis: int) -> float:
    """The records' noise, but little more than the samples show: vibration above the cut-off is no white noise."""
    found = expected = 0.0
    for row in range(len(_PROBE)):
        for column in range(len(_PROBE)):
            found += _PROBE[row] * _PROBE[column] * memory["products"][axis, row, column]
            expected += _PROBE[row] * _PROBE[column] * design.covariance[row, column]
    return float(min(memory["density"][axis], _MOST_OF_PROBE * found / (expected * memory["count"])))


@inlined
def _solve_in_place(matrix: Floats, vector: Floats) -> bool:
    """By Cholesky's method. Returns False if rounding has left the matrix without a solution."""
    for row in range(_TAPS):
        for column in range(row + 1):
            rest = matrix[row, column]
            for inner in range(column):
                rest -= matrix[row, inner] * matrix[column, inner]
            if row == column and not rest > 0:
                return False
            matrix[row, column] = 1 / math.sqrt(rest) if row == column else rest * matrix[column, column]
        for inner in range(row):
            vector[row] -= matrix[row, inner] * vector[inner]
        vector[row] *= matrix[row, row]
    for row in range(_TAPS - 1, -1, -1):
        for inner in range(row + 1, _TAPS):
            vector[row] -= matrix[inner, row] * vector[inner]
        vector[row] *= matrix[row, row]
    return True


@inlined
def _solve(design: _Design, memory: Row, matrix: Floats) -> None:
    """Find the weights, and let the past fade. Until there is enough of it, pure noise makes up the covariance."""
    prior = _PRIOR_IN_TAPS * design.stride
    fading = 1 - _SOLVE_EVERY / _MEMORY_IN_TAPS
    for axis in range(6):
        density = _density(design, memory, axis)
        weights = memory["weights"][axis]
        for row in range(_TAPS):
            weights[row] = density * design.with_noise[row] * (memory["count"] + prior)
            for column in range(_TAPS):
                measured = memory["products"][axis, row, column]
                matrix[row, column] = measured + prior * density * design.covariance[row, column]
                memory["products"][axis, row, column] = fading * measured
            matrix[row, row] += _RIDGE * density * design.variance * memory["count"]
        is_solved = density > 0.1 * _LEAST_DENSITY[axis] and _solve_in_place(matrix, weights)
        memory["limit"][axis] = _MOST_DEVIATIONS * math.sqrt(density * design.variance) if is_solved else 0.0
    memory["count"] *= fading
    memory["due"] = min(_SOLVE_EVERY * design.stride, int(memory["count"]) // 8 + 1)


@inlined
def _smooth(memory: Row, curvatures: Floats, centre: int, smooth: Floats) -> None:
    every = first_lanes(WIDTH)
    for axis in range(6):
        limit = memory["limit"][axis]
        weights = memory["weights"][axis]
        own = curvatures[axis]
        if limit:
            noise = total(
                load(weights, 0, every) * load(own, 0, every) + load(weights, WIDTH, every) * load(own, WIDTH, every)
            )
            smooth[centre, axis] -= min(max(noise, -limit), limit)


@inlined
def _note_noise(memory: Row, first: int, end: int, noise: Floats) -> int:
    limit = memory["limit"]
    for sample in range(first, end):
        noise[sample, 0] = max(limit[0], limit[1], limit[2]) / _MOST_DEVIATIONS
        noise[sample, 1] = max(limit[3], limit[4]) / _MOST_DEVIATIONS
    return end


@compiled
def _denoise(
    design: _Design,
    memories: Table,
    pose: Floats,
    follows_gap: Flags,
    densities: Floats,
    smooth: Floats,
    noise: Floats,
    scratch: Floats,
    curvatures: Floats,
) -> None:
    """The last samples are the new ones, with a row of `densities` each."""
    memory = memories[0]
    reach = _TAPS * design.stride
    first = len(pose) - len(densities)
    learnt_at = -2
    noted = first - memory["waiting"]
    for index in range(first, len(pose)):
        noted = _note_noise(memory, noted, index - memory["waiting"], noise)
        if follows_gap[index]:
            memory["run"] = memory["waiting"] = 0
        memory["run"] += 1
        if not _measure(design, memory, densities[index - first]):
            memory["waiting"] = 0
            continue
        if memory["run"] > 2 * reach + design.stride:
            now, before = curvatures[index % 2], curvatures[1 - index % 2]
            if design.stride > 1 or learnt_at != index - 1:
                _find_curvatures(design, pose, index - reach - design.stride, before)
            _find_curvatures(design, pose, index - reach, now)
            _learn(memory, now, before)
            learnt_at = index
            memory["due"] -= 1
            if memory["due"] <= 0:
                _solve(design, memory, scratch)
            if memory["waiting"] == reach:
                _smooth(memory, now, index - reach, smooth)
        memory["waiting"] = min(memory["waiting"] + 1, reach)
    _note_noise(memory, noted, len(pose), noise)
