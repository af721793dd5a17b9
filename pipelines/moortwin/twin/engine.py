"""The engine: records in, the state of every link out."""

import copy
import math
from collections import deque
from dataclasses import replace
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from moortwin._numba.compiled import default_threads
from moortwin._util.arrays import Floats, Integers, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.alerts.line_failure import FailureWatch, Suspicions
from moortwin.alerts.readings import Noise
from moortwin.alerts.streaming import AlertMonitor
from moortwin.errors import InputError
from moortwin.motion.cleaning.cleaner import Cleaner
from moortwin.motion.cleaning.verdicts import RecordVerdicts
from moortwin.motion.filters.denoise import Denoiser, Smoothed
from moortwin.motion.filters.resample import Resampler
from moortwin.motion.frames import Reach, positions
from moortwin.motion.records import NO_TIME, SECOND, Motion, Records, no_records
from moortwin.results.block import Completed, Observed, Samples
from moortwin.results.condition import assessed_condition
from moortwin.results.floater import FloaterResults
from moortwin.results.snapshots import snapshots_due
from moortwin.results.verdict import Grounds, judge
from moortwin.site.model import Site
from moortwin.state import file_format
from moortwin.state.compatibility import check_same, floater_site
from moortwin.state.earlier_defaults import as_counted, saved_site, with_inherited
from moortwin.state.migration import migrated
from moortwin.statistics.floater_windows import ClosedWindows, FloaterWindows
from moortwin.statistics.measured_tension import LOAD_CELL, TensionComparison
from moortwin.statistics.motion_climate import ClimateRecorder
from moortwin.statistics.trends import Trends
from moortwin.statistics.windows import Sampled
from moortwin.twin.all_lines import AllLines
from moortwin.twin.block import SampleBlock
from moortwin.twin.intake import take_in
from moortwin.twin.threads import WhenFree

Cleaned = tuple[Motion, RecordVerdicts]


class Twin(SavedAttributes):
    """The twin of one floater. It touches no file, clock or socket.

    Its state depends only on the records and their order: not on how they are split into blocks, on saving
    and restoring, or on the number of threads.
    """

    saved_as: ClassVar = {
        "cleaner": "admission",
        "_resampler": "resampler",
        "_denoiser": "denoiser",
        "_lines": "",
        "_trends": "history",
        "_comparison": "comparison",
        "_climate": "weather",
        "_windows": "monitor",
        "_failure": "monitor.failure",
        "_monitor": "monitor",
    }

    def __init__(self, site: Site, floater_id: str | None = None, *, threads: int | None = None) -> None:
        if site.inspection.file and site.inspection.notes is None:
            raise InputError(
                f"inspection.file: {site.inspection.file} has not been read. Load the site with load_site."
            )
        self.floater = floater = site.floater(floater_id)
        self.site = site = floater_site(site, floater)
        self._threads = threads or default_threads()
        self._lines = AllLines(site, floater, self._threads)
        fairleads = [line.fairlead for line in floater.lines]
        anchors = [line.anchor for line in floater.lines]
        reach = Reach(floater.sensor, fairleads, anchors, [line.reach for line in self._lines.twins])
        signal = site.signal
        self.cleaner = Cleaner(signal.max_gap_s, reach, signal)
        self._resampler = Resampler(signal.cutoff_hz, signal.working_rate_hz) if signal.cutoff_hz else None
        self._denoiser = Denoiser(signal, self._resampler.delay) if self._resampler else None
        self._trends = Trends(len(floater.lines))
        self._comparison = TensionComparison(site, len(floater.lines))
        self._climate = ClimateRecorder(site.site.water_depth)
        self._windows = FloaterWindows(len(floater.lines), signal.max_gap_s)
        self._failure = FailureWatch(site, floater)
        self._suspicions = deque[list[Suspicions]]()  # Of each block that has been cleaned, and not yet completed.
        self._monitor = AlertMonitor(site, floater)
        self.inherited: tuple[str, ...] = ()
        """The keys that have an earlier release's defaults, because the campaign began under it."""

    def advance(self, block: Records, *, snapshot_every_s: int | None = None) -> Completed:
        """Take the next records, and return the samples, windows and alerts that they complete.

        Snapshots of every link are taken only if an interval is given. They change no state.
        """
        return self.complete(self.clean(block), snapshot_every_s=snapshot_every_s)

    def clean(self, block: Records, *, is_final: bool = False) -> Cleaned:
        """The first half of `advance`. It may run in another thread while the block before is being completed.

        Every result must be passed to `complete`, in order, before the twin is read or saved.
        """
        if block.tension.shape[1] not in (0, len(self.floater.lines)):
            raise InputError(f"The records have {block.tension.shape[1]} tensions. Give one for each line, or none.")
        motion, verdicts, suspicions = take_in(self.cleaner, self._failure, block, is_final=is_final)
        self._suspicions.append(suspicions)
        if self._resampler and self._denoiser:
            motion = self._denoiser.advance(motion, self._resampler.advance(motion), is_final=is_final)
        return motion, verdicts

    def complete(
        self, cleaned: Cleaned, *, snapshot_every_s: int | None = None, when_free: WhenFree = None
    ) -> Completed:
        """The second half of `advance`. `when_free` may be called, on any thread, once a core has no line left."""
        motion, verdicts = cleaned
        block = self._open_block(motion)
        suspicions = self._suspicions.popleft() if self._suspicions else []
        for some in suspicions:
            self._lines.expect(some.partings)
        snapshots = self._lines.advance(block, self._snapshots_due(motion.time, snapshot_every_s), when_free)
        samples = _samples_of(block)
        windows, noise = self._update_statistics(block, samples, verdicts)
        condition = assessed_condition(self.site, block.readings)
        alerts = self._monitor.advance(suspicions, windows, condition, noise)
        judged = judge(Grounds(self.site, condition, windows.standing))
        observed = Observed(windows.seconds, windows.second_quality, windows.minutes, condition, alerts, judged)
        return Completed(**vars(samples), observed=observed, snapshots=snapshots)

    @property
    def last_sample_time(self) -> int | None:
        """The time in ns of the latest sample given, if there has been one."""
        return self._lines.twins[0].last_time

    @property
    def second_closes_at(self) -> int:
        """A time in ns before which no record can close the present second. A driver may gather them until then."""
        if self.last_sample_time is None:
            return NO_TIME
        return (self.last_sample_time // SECOND + 1) * SECOND + self.delay

    @property
    def delay(self) -> int:
        """ns by which the filters now hold samples back."""
        return sum(stage.delay for stage in (self._resampler, self._denoiser) if stage)

    def last_samples(self) -> Samples:
        """The samples still to come if no more records do: `results` has them. Nothing changes."""
        return self._ended()[1] if self._is_waiting else self.advance(no_records())

    def unfinished_quality(self) -> Table:
        """A `QUALITY` window for all records that are in no closed second. Nothing changes."""
        return self._windows.second_quality.unfinished(self.cleaner.ended()[1])

    def results(self) -> FloaterResults:
        """Everything as it would stand if no more records came, open cycles counted as halves. Nothing changes."""
        twin = self._ended()[0] if self._is_waiting else self
        lines = twin._lines.results(with_usage=True)
        measured = zip(lines, twin._comparison.results(), twin._comparison.load_cells()[:, None], strict=True)
        noise = twin._denoiser.noise if twin._denoiser else np.zeros(6)
        return FloaterResults(
            self.site,
            twin.cleaner.counts(),
            [replace(line, agreement=agreement, load_cell=load_cell) for line, agreement, load_cell in measured],
            copy.deepcopy(twin._trends),
            twin._monitor.events(),
            twin._windows.offset_max,
            twin._climate.results(),
            float(twin._noise_at_fairlead(noise[:3].max(), noise[3:5].max())),
            twin._windows.record_totals(),
            twin._windows.standing.months_s,
            self.inherited,
            twin._windows.stuck.share,
        )

    @property
    def _is_waiting(self) -> bool:
        return self.cleaner.has_waiting or bool(self._denoiser and self._denoiser.delay)

    def _ended(self) -> tuple["Twin", Completed]:
        """A copy that has been told that no more records will come, and what that completed."""
        twin = Twin(self.site, threads=self._threads)
        twin.restore(self.state())
        return twin, twin.complete(twin.clean(no_records(), is_final=True))

    def saved(self) -> file_format.Saved:
        """A copy of the whole state, with the description of the floater."""
        description = self.site.model_dump(mode="json", exclude={"kafka", "influx", "service"}, exclude_none=True)
        return file_format.Saved(with_inherited(description, self.inherited), self.state())

    def to_bytes(self) -> bytes:
        """What is `saved`, versioned and checksummed."""
        return file_format.encode(*self.saved())

    @classmethod
    def from_bytes(
        cls, data: bytes, site: Site | None = None, *, source: str = "state", threads: int | None = None
    ) -> Self:
        """A twin that continues from `to_bytes`; `source` names the bytes in errors.

        With a `site`, state that was made for another geometry or other settings is refused.
        """
        return cls.from_saved(file_format.decode(data, source), site, source=source, threads=threads)

    @classmethod
    def from_saved(
        cls, content: file_format.Saved, site: Site | None = None, *, source: str = "state", threads: int | None = None
    ) -> Self:
        """As `from_bytes`, for state that has been decoded."""
        saved, inherited = saved_site(content.site, source)
        floater_id = saved.floaters[0].id
        if site and all(floater.id != floater_id for floater in site.floaters):
            raise InputError(
                f"{source}: this is the state of floater '{floater_id}', which the site does not have. "
                "Restore its id in the site file, or replay into another folder."
            )
        site, inherited = as_counted(saved, site) if site else (saved, inherited)
        twin = cls(site, floater_id, threads=threads)
        twin.inherited = inherited
        check_same(saved, twin.site, content.state, source)
        twin.restore(migrated(content.state, twin.state, saved))
        return twin

    def _open_block(self, motion: Motion) -> SampleBlock:
        starts_trend = self._trends.prepare(motion.time)
        ends_minute = self._windows.minutes.closing(motion.time)
        return SampleBlock.of(motion, self.floater, starts_trend, ends_minute)

    def _update_statistics(
        self, block: SampleBlock, samples: Samples, verdicts: RecordVerdicts
    ) -> tuple[ClosedWindows, Noise]:
        """Returns the windows that the block closed, and the noise at the end of each minute."""
        motion = block.motion
        origin = positions(motion.pose, block.rotation, self.floater.sensor, (0.0, 0.0, 0.0))[:, :2].copy()
        sampled = Sampled(motion.time, motion.pose, origin, block.traces)
        self._trends.add(sampled, block.starts_trend, block.sliding)
        load_cells = self._comparison.advance(verdicts, motion.time, samples.tension, block.ends_minute)
        if len(load_cells):
            block.readings.condition[list(LOAD_CELL.names or ())] = load_cells
        significant_m = self._climate.advance(motion.time, motion.pose, origin, motion.operating)[block.ends_minute]
        noise_m = np.zeros(len(significant_m))
        if len(noise_m) and isinstance(motion, Smoothed):
            noise_m = self._noise_at_fairlead(*motion.noise[block.ends_minute].T)
        return self._windows.advance(verdicts, sampled), Noise(noise_m, significant_m)

    def _noise_at_fairlead(self, of_position_m: ArrayLike, of_tilt: ArrayLike) -> Floats:
        arm = max(math.dist(line.fairlead, self.floater.sensor) for line in self.floater.lines)
        return np.asarray(np.hypot(of_position_m, np.multiply(arm, of_tilt)))

    def _snapshots_due(self, time: Integers, every_s: int | None) -> dict[int, int]:
        if not (every_s and len(time)):
            return {}
        last = self.last_sample_time
        start = self._trends.start
        return dict(snapshots_due(self.floater.id, start, start if last is None else last, time, every_s))


def _samples_of(block: SampleBlock) -> Samples:
    by_line = (block.traces[name].T.copy() for name in ("tension", "touchdown", "regime"))
    return Samples(block.motion.time, block.motion.pose, *by_line)
