"""Random signals with a given spectrum."""

import numpy as np
from numpy.typing import NDArray

from moortwin.arrays import Floats


def random_amplitudes(density: Floats, duration: float, random: np.random.Generator) -> NDArray[np.complex128]:
    """Complex amplitudes with random phases, for a one-sided spectrum given at 0, 1/duration, 2/duration..."""
    return np.asarray(np.sqrt(2 * density / duration) * np.exp(2j * np.pi * random.random(density.shape)))


def synthesise(amplitudes: NDArray[np.complex128], count: int) -> Floats:
    """One period of the sum of the harmonics along the last axis, as `count` samples. It has no mean."""
    spectrum = amplitudes[..., : (count + 1) // 2] * (count / 2)
    spectrum[..., 0] = 0
    return np.fft.irfft(spectrum, count)
