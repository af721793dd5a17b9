"""What is read from a record of waves, or of a response to them."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import welch

from moortwin._util.arrays import Floats
from moortwin.sea.synthesis import Complexes


@dataclass(frozen=True)
class Cycles:
    """The whole cycles between up-crossings of a record's mean. Ranges run from trough to crest, in its unit.

    `highest_tenth` and `highest_third` are means, of one cycle at least. Periods are in s, and `significant_period`
    is the mean of the highest third. All are zero where there is no whole cycle.
    """

    count: int = 0
    maximum: float = 0.0
    highest_tenth: float = 0.0
    highest_third: float = 0.0
    mean_period: float = 0.0
    significant_period: float = 0.0


def zero_crossing(record: Floats, step: float) -> Cycles:
    """The statistics of one record whose samples are `step` s apart."""
    centred = record - record.mean()
    before = np.flatnonzero((centred[:-1] < 0) & (centred[1:] >= 0))
    if len(before) < 2:
        return Cycles()
    ranges = (np.maximum.reduceat(centred, before + 1) - np.minimum.reduceat(centred, before + 1))[:-1]
    periods = step * np.diff(before + centred[before] / (centred[before] - centred[before + 1]))
    by_range = np.argsort(-ranges, kind="stable")
    tenth, third = (by_range[: max(len(ranges) // parts, 1)] for parts in (10, 3))
    return Cycles(
        count=len(ranges),
        maximum=float(ranges.max()),
        highest_tenth=float(ranges[tenth].mean()),
        highest_third=float(ranges[third].mean()),
        mean_period=float(periods.mean()),
        significant_period=float(periods[third].mean()),
    )


def estimate_spectrum(records: Floats, step: float, parts: int = 8) -> tuple[Floats, Floats]:
    """Frequencies in Hz, and the one-sided density per Hz of the records along the last axis, by Welch's method.

    Each window is one of `parts` of the record long: more of them give a smoother and coarser estimate.
    """
    count = records.shape[-1]
    frequency, density = welch(records, fs=1 / step, nperseg=max(count // parts, min(count, 16)))
    return np.asarray(frequency, dtype=float), np.asarray(density, dtype=float)


def harmonic_fit(time: Floats, records: Floats, period: float) -> Complexes:
    """The complex amplitude `a` for which a mean plus Re(a exp(2 pi i time / period)) best fits each record.

    Time runs along the last axis of `records`, which has one or two. Whole periods keep other harmonics out.
    """
    angle = 2 * np.pi * time / period
    basis = np.column_stack([np.cos(angle), -np.sin(angle), np.ones_like(angle)])
    real, imaginary, _mean = np.linalg.lstsq(basis, records.T)[0]
    return np.asarray(real + 1j * imaginary)
