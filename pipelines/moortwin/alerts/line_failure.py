"""Watching for a parted line: each minute's median pose, and the lines' pull there.

A floater that has lost a line soon leaves that line's reach, so this reads the records rejected for that too.
"""

import math
from typing import NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled
from moortwin._util.arrays import Codes, Flags, Floats, Integers, Table
from moortwin._util.stateful import State, restore_parts, state_of
from moortwin.alerts.line_failure_evidence import MINUTES_JUDGED, evidence, no_minutes
from moortwin.lines.geometry import line_geometry
from moortwin.lines.statics.quasi_static import QuasiStaticLine
from moortwin.motion.cleaning.verdicts import RecordVerdicts, Verdict
from moortwin.motion.frames import positions, rotations
from moortwin.motion.records import MINUTE, NANOSECONDS
from moortwin.results.alerts import CRITICAL, WARNING
from moortwin.site.inspection_places import seen_intact
from moortwin.site.model import Floater, Site

_LONGEST_STEP_ADRIFT_S = 10
_FEWEST_SECONDS = 20
_FURTHEST = 1e6

_SECOND = np.dtype([("second", "i8"), ("pose", "f8", 6), ("operating", "i1")])
PARTING = np.dtype([("time", "i8"), ("line", "i8"), ("is_parted", "?")])


class Suspicions(NamedTuple):
    """At the ends of some minutes, in ns."""

    time: Integers
    level: Floats
    """[minute, line]: 0, `WARNING` or `CRITICAL`; NaN where there are too few records to say."""
    offset: Floats
    """The floater's mean distance from rest in that minute, m."""
    partings: Table = np.zeros(0, PARTING)
    """Each moment from which a line is held to have parted, or is held so no longer."""


class FailureWatch:
    """Watches one floater."""

    def __init__(self, site: Site, floater: Floater) -> None:
        self._site = site
        self._floater = floater
        lines = len(floater.lines)
        self._dates = [np.array([event.time for event in site.maintenance_of(floater, line)]) for line in floater.lines]
        self._seen_intact = [np.array(seen_intact(site, floater, line)) for line in floater.lines]
        self._sightings = np.zeros(lines, np.int64)
        self._stages = [site.stages(floater, line) for line in floater.lines]
        self._adopt(np.zeros(lines, np.int64))
        self._seconds = np.zeros(0, _SECOND)
        self.suspected = np.zeros(lines, np.bool_)
        self._minutes = no_minutes(lines)

    def advance(self, judged: RecordVerdicts) -> Suspicions | None:
        """Take the next records. There is a result if they end a minute."""
        picked = np.empty(len(judged.time), np.int64)
        verdicts = judged.verdicts
        if judged.is_adrift.any():
            verdicts = np.where(judged.is_adrift, np.int8(Verdict.USED), verdicts)
        picked = picked[: _pick(self._seconds["second"][-1:].copy(), judged.time, verdicts, picked)]
        new = np.empty(len(picked), _SECOND)
        new["second"] = judged.time[picked] // NANOSECONDS
        new["pose"] = judged.pose[picked]
        new["operating"] = judged.operating[picked]
        seconds = np.concatenate([self._seconds, new])
        ended = int(np.searchsorted(seconds["second"], seconds["second"][-1] // 60 * 60)) if len(new) else 0
        self._seconds = seconds[ended:].copy()
        return self._of_minutes(*_medians(seconds[:ended])) if ended else None

    def _of_minutes(self, minute: Integers, pose: Floats, states: Integers) -> Suspicions | None:
        if not len(minute):
            return None
        end = (minute + 1) * MINUTE
        stages = np.column_stack([np.searchsorted(dates, end) for dates in self._dates])
        sightings = np.column_stack([np.searchsorted(dates, end) for dates in self._seen_intact])
        level = np.empty(stages.shape)
        is_parted = np.vstack([self.suspected, np.empty(stages.shape, np.bool_)])
        for part in np.split(
            np.arange(len(minute)), 1 + np.flatnonzero(np.diff(stages + sightings, axis=0).any(axis=1))
        ):
            if (changed := (stages[part[0]] != self._stage) | (sightings[part[0]] > self._sightings)).any():
                self._adopt(stages[part[0]])
                if (self.suspected & changed).any():  # The same minutes would raise the same suspicion.
                    self._minutes = no_minutes(len(changed))
                self.suspected = self.suspected & ~changed
            self._sightings = sightings[part[0]].copy()
            level[part], is_parted[part + 1] = self._judge(minute[part], pose[part], states[part])
        rows, lines = np.nonzero(np.diff(is_parted, axis=0))
        partings = np.empty(len(rows), PARTING)
        partings["time"], partings["line"], partings["is_parted"] = end[rows], lines, is_parted[rows + 1, lines]
        origin = positions(pose, rotations(pose), self._floater.sensor, (0.0, 0.0, 0.0))
        return Suspicions(end, level, np.sqrt(origin[:, 0] ** 2 + origin[:, 1] ** 2), partings)

    def state(self) -> State:
        """The open minute, the last closed ones, and who is suspected."""
        own = {"seconds": self._seconds, "minutes": self._minutes, "suspected": self.suspected.copy()}
        return own | {"stage": self._stage.copy(), "sightings": self._sightings.copy()} | state_of(self._models)

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        self._seconds = state["seconds"]
        self._minutes = state["minutes"]
        self.suspected = state["suspected"].copy()
        self._sightings = state["sightings"].copy()
        self._adopt(np.minimum(state["stage"], [len(dates) for dates in self._dates]))
        restore_parts(self._models, state)

    def _adopt(self, stage: Integers) -> None:
        """Take each line as it is after so many events."""
        self._stage, self._lines = stage, [stages[number] for stages, number in zip(self._stages, stage, strict=True)]
        geometries = [line_geometry(self._site, line) for line in self._lines]
        pairs = enumerate(zip(geometries, self._lines, strict=True))
        self._models = {f"line{index}": QuasiStaticLine(geometry, line.anchor) for index, (geometry, line) in pairs}
        self._limits = [float(geometry.pieces["tension_limit"].min()) for geometry in geometries]
        # The limit is twice the breaking load, so this is half of it: more than any design allows for all loads.
        self._mean_load = self._site.limits.mean_load_n or max(self._limits) / 4

    def _judge(self, minute: Integers, pose: Floats, states: Integers) -> tuple[Floats, Flags]:
        """The level of each line's alert, and whether the line is suspected: [minute, line]."""
        new = np.zeros(len(minute), self._minutes.dtype)
        rotation = rotations(pose)
        new["minute"] = minute
        new["states"] = states
        new["tilt"] = rotation[:, 0, 2] + 1j * rotation[:, 1, 2]
        for index, (line, model) in enumerate(zip(self._lines, self._models.values(), strict=True)):
            fairlead = positions(pose, rotation, self._floater.sensor, line.fairlead)
            pull = model.advance(minute, fairlead).samples["horizontal"]
            x, y = (line.anchor[:2] - fairlead[:, :2]).T
            scale = np.where(np.isnan(pull), self._limits[index], pull) / np.maximum(np.sqrt(x * x + y * y), 1e-9)
            new["lost"][:, index] = np.isnan(pull)
            new["pull"][:, index] = x * scale + 1j * (y * scale)
        minutes = np.concatenate([self._minutes, new])
        self._minutes = minutes[1 - MINUTES_JUDGED :].copy()
        most_tilt = math.radians(self._site.alerts.line_failure_tilt)
        is_known, is_overloaded, has_jumped, is_near_rest = evidence(minutes, self._mean_load, most_tilt)
        rows = np.arange(1, len(new) + 1)[:, None]
        raised = np.maximum.accumulate(np.where(is_overloaded | has_jumped, rows, self.suspected - 1))
        suspected = raised >= np.maximum.accumulate(np.where(is_near_rest, rows, 0))
        self.suspected = suspected[-1].copy()
        return np.where(is_known, np.where(is_overloaded, CRITICAL, WARNING * suspected), np.nan), suspected


def _medians(seconds: Table) -> tuple[Integers, Floats, Integers]:
    """For each minute with enough seconds: its number, its median pose, and a bit for each state of `Operating`."""
    minute, firsts, rows, counts = np.unique(seconds["second"] // 60, True, True, True)
    poses = np.full((len(minute), 6, 60), np.nan)
    poses[rows, :, seconds["second"] % 60] = seconds["pose"]
    median = np.sort(poses, axis=2)[np.arange(len(minute)), :, counts // 2]
    states = np.bitwise_or.reduceat(1 << seconds["operating"].astype(np.int64), firsts)
    is_enough = counts >= _FEWEST_SECONDS
    return minute[is_enough], np.clip(median[is_enough], -_FURTHEST, _FURTHEST), states[is_enough]


@compiled
def _pick(last_second: Integers, times: Integers, verdicts: Codes, picked: Integers) -> int:
    """The first record of each second. One that was out of reach may have a wild stamp, so it must follow closely."""
    started = len(last_second) > 0
    last = last_second[0] if len(last_second) else 0
    count = 0
    for index in range(len(times)):
        if started and times[index] < (last + 1) * NANOSECONDS:
            continue
        second = times[index] // NANOSECONDS
        is_adrift = verdicts[index] == Verdict.UNREACHABLE.value and started and second <= last + _LONGEST_STEP_ADRIFT_S
        if verdicts[index] < Verdict.HELD.value or is_adrift:
            started = True
            last = second
            picked[count] = index
            count += 1
    return count
