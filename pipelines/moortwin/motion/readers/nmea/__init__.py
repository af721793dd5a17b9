"""NMEA 0183, from a log or as it arrives."""

import datetime
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

import numpy as np
import pyarrow as pa

from moortwin.errors import InputError
from moortwin.motion.readers.nmea.epochs import Assembler, Epoch
from moortwin.motion.readers.nmea.plan import Plan, plan_reading
from moortwin.motion.readers.nmea.sentences import SENTENCE, Sentence, read_sentences
from moortwin.motion.readers.source import Chunk, MotionFile
from moortwin.motion.readers.text import Text
from moortwin.motion.records import DAMAGED, NANOSECONDS, NO_TIME
from moortwin.motion.time.calendars import DAY
from moortwin.site.sensors import Input, setting

_LINES_TO_PLAN_FROM = 20_000
_STREAM_TO_PLAN_FROM = 3 * NANOSECONDS
_MOST_LINES_OF_STREAM = 2000
_SIMULATED = 8
_EPOCH = np.dtype([(name, "i8" if name == "time" else "f8") for name in Epoch._fields])


def is_nmea(text: Text) -> bool:
    """Whether a good part of the first lines hold sentences."""
    lines = [line for line in text.head if line.strip() and not line.startswith("#")]
    return 4 * sum(SENTENCE.search(line) is not None for line in lines) > len(lines)


def open_nmea(text: Text, settings: Input) -> MotionFile:
    """A log of sentences, each with or without a logger's stamp."""

    def parts() -> Iterator[tuple[list[str], float]]:
        return ((lines.text.split("\n"), lines.progress) for lines in text.lines(0))

    sentences = _first_sentences((line for lines, _ in parts() for line in lines), settings)
    plan = plan_reading(text.path, sentences, settings)

    def chunks() -> Iterator[Chunk]:
        return _chunks(text.path, plan, ((_sentences(lines, settings), progress) for lines, progress in parts()))

    return replace(_motion_file(text.path, plan, sentences, chunks), details=text.details)


def open_nmea_stream(name: str, batches: Iterator[list[str]], settings: Input, now: int) -> MotionFile:
    """Lines as they arrive, which can be read only once. It waits for three seconds of them, to see what they hold.

    Sentences that give no date are taken to start within twelve hours of `now`, in ns.
    """
    sentences = list[Sentence]()
    count = 0
    for lines in batches:
        sentences += _sentences(lines, settings)
        count += len(lines)
        times = [sentence.time_of_day for sentence in sentences if sentence.time_of_day is not None]
        if count >= _MOST_LINES_OF_STREAM or (times and (times[-1] - times[0]) % DAY >= _STREAM_TO_PLAN_FROM):
            break
    if not sentences:
        raise InputError(
            f"{name}: no NMEA sentence came in {count:,} lines. Pipe in a receiver; give other motion as a file."
        )
    plan = plan_reading(Path(name), sentences, settings, now)
    parts = chain([(sentences, 0.0)], ((_sentences(lines, settings), 0.0) for lines in batches))
    return _motion_file(Path(name), plan, sentences, lambda: _chunks(Path(name), plan, parts))


def _first_sentences(lines: Iterator[str], settings: Input) -> list[Sentence]:
    """Those to plan from. A receiver may send no attitude or date until it has a fix."""
    before = list[Sentence]()
    while batch := list(islice(lines, _LINES_TO_PLAN_FROM // 2)):
        sentences = _sentences(batch, settings)
        if any(sentence.kind in ("GGA", "RMC") and sentence.quality > 0 for sentence in sentences):
            return sentences + _sentences(islice(lines, _LINES_TO_PLAN_FROM // 2), settings)
        before = before or sentences
    return before


def _sentences(lines: Iterable[str], settings: Input) -> list[Sentence]:
    zone = settings.zone or datetime.UTC
    return [sentence for line in lines if not line.startswith("#") for sentence in read_sentences(line, zone)]


def _motion_file(
    path: Path, plan: Plan, sentences: list[Sentence], chunks: Callable[[], Iterator[Chunk]]
) -> MotionFile:
    headings = plan.headings()
    warnings = []
    if not plan.has_checksums:
        warnings.append(f"The sentences of {path} have no checksums, so a garbled one cannot be told from a valid one.")
    if abs(plan.stamp_offset) > DAY:
        warnings.append(
            f"In {path} the receiver's date is {abs(plan.stamp_offset) / DAY:,.0f} days from the logger's, and is the "
            "one used. An old receiver can be 7,168 days behind."
        )
    if _may_send_attitude_first(plan, sentences):
        choice = "attitude_first = true"
        warnings.append(
            f"{path} starts with an attitude that has no time. Such are taken to belong to the position before them. "
            f"If the sensor sends them before their position, {setting(choice)}."
        )
    ignored = sorted({sentence.kind for sentence in sentences} - {*headings.values(), "ZDA", "RMC", "PSXN,20"})
    return MotionFile(path, "NMEA 0183", headings, ignored, chunks, plan.layout, warnings=tuple(warnings))


def _may_send_attitude_first(plan: Plan, sentences: list[Sentence]) -> bool:
    first = sentences[0]
    is_untimed = (first.kind, first.talker) in plan.attitude.values() and first.time_of_day is None
    return is_untimed and not (first.stamp or first.is_damaged or plan.is_attitude_first)


def _chunks(path: Path, plan: Plan, parts: Iterable[tuple[list[Sentence], float]]) -> Iterator[Chunk]:
    assembler = Assembler(plan)
    for sentences, progress in parts:
        if epochs := assembler.advance(sentences):
            yield _chunk(path, plan, epochs, progress)
    if epochs := assembler.finish():
        yield _chunk(path, plan, epochs, 1.0)


def _chunk(path: Path, plan: Plan, epochs: list[Epoch], progress: float) -> Chunk:
    table = np.array(epochs, _EPOCH)
    names = zip(plan.layout.quantities, Epoch._fields[1:7], strict=True)
    columns = {name: pa.array(table[field]) for name, field in (*names, ("quality", "quality")) if name}
    columns["time"] = pa.array(table["time"], pa.timestamp("ns", "UTC"), mask=table["time"] == NO_TIME)
    columns["synthetic"] = pa.array(table["quality"] == _SIMULATED)
    return Chunk(columns, lambda _: str(path), progress, table["quality"] == DAMAGED)
