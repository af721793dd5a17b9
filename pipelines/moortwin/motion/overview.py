"""What a file holds for one floater, found without running the lines; and the mistakes that it suggests."""

from collections.abc import Iterator

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.motion.cleaning.cleaner import Cleaner
from moortwin.motion.filters.noise import RECORDS_AT_ONCE, noise_variances
from moortwin.motion.records import DEGREES_OF_FREEDOM, LATEST_TIME, NANOSECONDS, Motion, Records, no_motion, no_records
from moortwin.site.model import Floater, Site
from moortwin.site.sensors import setting

LEAST_RATE_FOR_NOISE_HZ = 4.0
_SAMPLE_RECORDS = 60_000
_LEAST_TO_JUDGE = 20
_LONGEST_STEP_FOR_SPIKES_S = 0.6
_FAR_IN_HEAVE_M = 4.0
_FAR_IN_ANGLE_DEG = 15.0
_SMALL_TILT_DEG, _SMALL_TILT_PER_M, _PLAIN_MOTION_M = 0.25, 0.05, 0.1
"""A floater tilts a tenth of a degree or more for each metre that it moves. 0.25 is 14 degrees in radians."""


class RecordOverview:
    """The counts of a floater's records, and the extent and noise of those that would be used."""

    def __init__(self, cleaner: Cleaner) -> None:
        self.cleaner = cleaner
        self.least = np.full(6, np.inf)
        self.most = np.full(6, -np.inf)
        self._sum = np.zeros(6)
        self._variance_sum = np.zeros(6)
        self._estimates = 0
        self._last_time = np.zeros(0, np.int64)
        self.longest_step = 0
        """ns between records that are used."""
        self.first_records, self.first_motion = no_records(), no_motion()
        """Some of the first that have a fix, and of the first that are used."""

    def take(self, records: Records) -> None:
        """Add the next records."""
        if room := _SAMPLE_RECORDS - len(self.first_records):
            self.first_records += records[np.flatnonzero(records.has_fix)[:room]]
        self._add(self.cleaner.advance(records))

    def finish(self) -> None:
        """Add the records that were waiting for more."""
        self._add(self.cleaner.judge(no_records(), is_final=True)[0])

    @property
    def mean(self) -> Floats:
        """The mean pose, in m and rad."""
        return self._sum / max(self.cleaner.counts().used, 1)

    @property
    def noise(self) -> Floats | None:
        """Standard deviations of white noise in m and rad; None if the records are too far apart to tell."""
        return np.sqrt(self._variance_sum / self._estimates) if self._estimates >= _LEAST_TO_JUDGE else None

    def _add(self, motion: Motion) -> None:
        pose, time = motion.pose.copy(), np.concatenate([self._last_time, motion.time])
        pose[:, 3:] = _near_zero(pose[:, 3:])
        self.least = np.minimum(self.least, pose.min(axis=0, initial=np.inf))
        self.most = np.maximum(self.most, pose.max(axis=0, initial=-np.inf))
        self._sum += pose.sum(axis=0)
        self.longest_step = int(np.diff(time).max(initial=self.longest_step))
        self._last_time = time[-1:]
        variances, steps = noise_variances(motion, np.arange(0, len(motion), RECORDS_AT_ONCE), LEAST_RATE_FOR_NOISE_HZ)
        self._variance_sum += np.nansum(variances, axis=0)
        self._estimates += int(np.isfinite(steps).sum())
        if room := _SAMPLE_RECORDS - len(self.first_motion):
            self.first_motion += motion[:room]


def likely_mistakes(site: Site, floater: Floater, records: Records) -> list[str]:
    """Sentences on the units and datums that some of a floater's first records throw doubt on."""
    is_whole = records.has_fix & np.isfinite(records.pose).all(axis=1) & (np.abs(records.time / LATEST_TIME) <= 1)
    if len(records := records[np.flatnonzero(is_whole)[:_SAMPLE_RECORDS]]) < _LEAST_TO_JUDGE:
        return []
    pose = np.clip(records.pose, -1e12, 1e12)
    pose[:, 3:] = np.degrees(np.where(np.abs(pose[:, 3:]) <= 2 * np.pi, _near_zero(pose[:, 3:]), pose[:, 3:]))
    # Percentiles, so that spikes count for nothing.
    low, middle, high = np.percentile(pose, [16, 50, 84], axis=0)
    step_s = float(np.median(np.diff(np.sort(records.time)).astype(np.float64))) / NANOSECONDS
    doubts = [*_of_units(site, middle, (high - low) / 2), *_of_datum(site, middle)]
    doubts += [*_of_rate(site, step_s), *_of_repeats(site, pose, step_s)]
    return [f"Floater '{floater.id}': {doubt}" for doubt in doubts]


def _near_zero(angles: Floats) -> Floats:
    return np.asarray(angles - 2 * np.pi * np.rint(angles / (2 * np.pi)))


def _of_units(site: Site, middle: Floats, spread: Floats) -> Iterator[str]:
    moves, tilts = spread[:3].max(), spread[3:5].max()
    is_slight = np.max(np.abs(middle[3:5]) + spread[3:5]) < _SMALL_TILT_DEG and 0 < tilts < _SMALL_TILT_PER_M * moves
    if moves > site.watch_circle_m:
        fix = setting('length_unit = "mm" or "cm"')
        yield f"its position varies by {moves:,.0f} m rms. If the lengths are not in metres, {fix}."
    elif is_slight and moves > _PLAIN_MOTION_M:
        fix = setting('angle_unit = "rad"')
        yield (
            f"it tilts only {tilts:.2g} degrees rms while it moves {moves:.2g} m. If the angles are in radians, "
            f"head their columns like `roll [rad]`, or {fix}."
        )
    if tilts > 2 * _FAR_IN_ANGLE_DEG:
        yield f"it tilts by {tilts:.0f} degrees rms. Check that angles given as radians are not degrees."


def _of_datum(site: Site, middle: Floats) -> Iterator[str]:
    limits = [site.watch_circle_m / 2] * 2 + [_FAR_IN_HEAVE_M] + [_FAR_IN_ANGLE_DEG] * 3
    far = [
        f"{name} {value:,.1f} {'m' if axis < 3 else 'deg'}"
        for axis, (name, value, limit) in enumerate(zip(DEGREES_OF_FREEDOM, middle, limits, strict=True))
        if abs(value) > limit
    ]
    if far:
        yield (
            f"its mean position is far from rest: {', '.join(far)}. Unless it was so, check that the records are "
            "displacements of the sensor, or for GPS its [floaters.origin], sensor and input.sensor_heading."
        )


def _of_repeats(site: Site, pose: Floats, step_s: float) -> Iterator[str]:
    """A coarse sensor repeats values too, but at no steady beat."""
    beats = {}
    for name, values in zip(DEGREES_OF_FREEDOM, pose.T, strict=True):
        if len(rows := np.diff(np.flatnonzero(np.abs(np.diff(values)) > 1e-4))) >= _LEAST_TO_JUDGE:
            usual = float(np.median(rows))
            is_steady = usual > 1 and np.mean(np.abs(rows - usual) <= usual // 5) > 0.8
            if is_steady and usual * step_s * site.signal.cutoff_hz > 0.4:
                beats[name] = 1 / (usual * step_s)
    if beats:
        yield (
            f"{', '.join(beats)} take a new value only {min(beats.values()):.2g} times a second, and are repeated in "
            f"between. The steps inflate wear and damage. Set signal.cutoff_hz = {0.39 * min(beats.values()):.2f}."
        )


def _of_rate(site: Site, step_s: float) -> Iterator[str]:
    if step_s > site.signal.max_gap_s:
        fix = setting('time_unit = "ms"')
        yield f"its records are {step_s:g} s apart, so every step is a gap. If time is in milliseconds, {fix}."
    elif step_s > _LONGEST_STEP_FOR_SPIKES_S and site.signal.cutoff_hz:
        yield f"its records are {step_s:.2g} s apart, so only spikes of many metres can be told from motion."
    elif step_s == 0:
        yield "most records share their time with another. Save the times with their fractions of a second."
    elif step_s < 2e-4:
        yield f"its records are {step_s:.2g} s apart. If time is in days or hours, {setting('time_unit')}."
