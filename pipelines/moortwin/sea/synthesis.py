"""Random signals with a given spectrum.

A complex amplitude `a` at the frequency f stands for the signal Re(a exp(2 pi i f t)): its angle is a lead.
"""

import numpy as np
from numpy.typing import NDArray

from moortwin._util.arrays import Floats

Complexes = NDArray[np.complex128]


def harmonics(duration: float, highest: float) -> Floats:
    """The frequencies 0, 1/duration, 2/duration... up to `highest`, in Hz. Their sum repeats after `duration` s."""
    return np.arange(int(highest * duration * (1 + 1e-12)) + 1) / duration


def random_amplitudes(density: Floats, duration: float, random: np.random.Generator) -> Complexes:
    """Complex amplitudes with random phases, for a one-sided spectrum given at 0, 1/duration, 2/duration..."""
    return np.asarray(np.sqrt(2 * density / duration) * np.exp(2j * np.pi * random.random(density.shape)))


def synthesise(amplitudes: Complexes, count: int) -> Floats:
    """One period of the sum of the harmonics along the last axis, as `count` samples. It has no mean."""
    spectrum = amplitudes[..., : (count + 1) // 2] * (count / 2)
    spectrum[..., 0] = 0
    return np.fft.irfft(spectrum, count)


def ramp(time: Floats, duration: float) -> Floats:
    """Half a cosine from 0 at time 0 to 1 at `duration` s and after, which starts loads without a jolt."""
    if duration == 0:
        return np.ones_like(time)
    return np.asarray(0.5 - 0.5 * np.cos(np.pi * np.clip(time, 0, duration) / duration))
