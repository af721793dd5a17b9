"""The memory of the water: retardation functions and the added mass at infinite frequency."""

import numpy as np
from scipy.fft import irfft, next_fast_len
from scipy.signal.windows import bohman

from moortwin._util.arrays import Floats
from moortwin.sea.synthesis import Complexes
from moortwin.studies.plant.inputs.coefficients import Coefficients, interpolate

_MOST_SAMPLES = 2**18


def dissipative(damping: Floats, inertia: Floats) -> Floats:
    """The symmetric part of each matrix, without its negative eigenvalues: water cannot drive a body that it damps.

    `inertia`, one value for each mode, puts translations and rotations into the same unit.
    """
    scale = np.sqrt(np.outer(inertia, inertia))
    values, vectors = np.linalg.eigh((damping + damping.mT) / (2 * scale))
    return np.asarray((vectors * np.maximum(values, 0)[:, None]) @ vectors.mT * scale)


def down_to_zero(frequency: Floats, damping: Floats) -> tuple[Floats, Floats]:
    """Both, continued below the lowest frequency on the parabola that keeps the slope there and ends at no damping."""
    share = np.linspace(0, 1, 16, endpoint=False)[1:, None, None]
    slope = (damping[1] - damping[0]) / (frequency[1] - frequency[0])
    below = share * (damping[0] + (share - 1) * (frequency[0] * slope - damping[0]))
    return np.concatenate([frequency[0] * share.ravel(), frequency]), np.concatenate([below, damping])


def retardation(frequency: Floats, damping: Floats, step: float, duration: float) -> Floats:
    """L(t) = (2/pi) int B(w) cos(w t) dw at t = 0, step, 2 step... up to `duration`, indexed by time and two modes.

    B is linear between the frequencies (rad/s) and down to zero, and falls as w^-3 above them. L is faded out by
    Bohman's window. Its transform is nowhere negative, so no length of memory can make the damping negative.
    """
    lags = round(duration / step)
    resolving = 2 * np.pi / (step * np.diff(frequency).min())
    count = 2 * next_fast_len(max(2 * lags, int(min(resolving, _MOST_SAMPLES) / 2)), real=True)
    fine = 2 * np.pi * np.fft.rfftfreq(count, step)
    ends = np.minimum(fine / frequency[0], 1) * (frequency[-1] / np.maximum(fine, frequency[-1])) ** 3
    fade = 2 / step * bohman(2 * lags + 1)[lags:]
    functions = np.empty((lags + 1, *damping.shape[1:]))
    for one, other in zip(*np.triu_indices(damping.shape[1]), strict=True):
        function = fade * irfft(ends * np.interp(fine, frequency, damping[:, one, other]), count)[: lags + 1]
        functions[:, one, other] = functions[:, other, one] = function
    return functions


def transform(functions: Floats, step: float, frequency: Floats) -> Complexes:
    """int L(t) exp(-i w t) dt by the trapezoidal rule, as the time stepping has it: B(w) + i w (A(w) - A(inf))."""
    time = step * np.arange(len(functions))
    flat = functions.reshape(len(functions), -1)
    parts = np.array_split(frequency[:, None], 1 + len(frequency) * len(time) // 2**22)
    sums = np.concatenate([np.cos(part * time) @ flat - 1j * (np.sin(part * time) @ flat) for part in parts])
    return np.asarray(step * (sums.reshape(-1, *functions.shape[1:]) - functions[0] / 2))


def infinite_added_mass(table: Coefficients, functions: Floats, step: float, band: tuple[float, float]) -> Floats:
    """The median over a band, in rad/s, of Ogilvie's A(w) + (1/w) int L(t) sin(w t) dt."""
    frequency = np.linspace(*band, 61)
    from_memory = transform(functions, step, frequency).imag / frequency[:, None, None]
    median = np.median(interpolate(table.frequency, table.added_mass, frequency) - from_memory, axis=0)
    return np.asarray((median + median.T) / 2)
