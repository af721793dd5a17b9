"""Replaying recorded files through the twins of a site, with checkpoints on the way."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from moortwin.errors import InputError
from moortwin.files import make_folder
from moortwin.motion.overlap import Overlap
from moortwin.motion.readers import Block
from moortwin.motion.readers.recording import Recording
from moortwin.motion.records import Records
from moortwin.site.model import Site
from moortwin.twin import store
from moortwin.twin.engine import Completed, Twin
from moortwin.twin.tension_log import TensionLog

_CHECKPOINT_EVERY_S = 30.0


@dataclass(frozen=True)
class Replayed:
    """The twins after a replay, where their state is saved, and what the user should be told."""

    twins: list[Twin]
    state_folder: Path
    notes: list[str]


class Sink(Protocol):
    """Somewhere that results go as they are completed."""

    snapshot_every_s: int

    def add(self, twin: Twin, completed: Completed) -> None:
        """Take what a twin has just completed."""

    def flush(self) -> None:
        """Return once all that was added is stored. State is saved only after this."""


class _Campaign:
    """One floater's twin, its tension log if it has one, and the records that it had counted before."""

    def __init__(self, twin: Twin, folder: Path, tension: bool, sink: Sink | None) -> None:
        self.twin, self._folder, self._sink = twin, folder, sink
        self.overlap = Overlap(twin.admission.counted())
        log = TensionLog(folder, twin)
        self._log = log if tension or log.exists() else None
        if self._log:
            self._log.start()

    def take(self, records: Records) -> None:
        completed = self.twin.advance(records, snapshot_every_s=self._sink.snapshot_every_s if self._sink else None)
        if self._log:
            self._log.append(completed)
        if self._sink:
            self._sink.add(self.twin, completed)

    def save(self) -> None:
        if self._sink:
            self._sink.flush()
        if self._log:
            self._log.sync()
        store.save_twin(self._folder, self.twin)


def replay(
    site: Site,
    paths: Sequence[Path | str],
    out: Path | str,
    *,
    floater_id: str | None = None,
    resume: bool = False,
    tension: bool = False,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
    sink: Sink | None = None,
) -> Replayed:
    """Run files and folders of them, in the order of their times, through the twins, and save their state under `out`.

    With `resume` the state there is continued, and records within the time that it covers are passed over.
    Otherwise it is set aside. With `tension`, fairlead tensions are logged, from then on in every resume
    too. `progress` is told the share of the input done.
    """
    folder = Path(out) / store.STATE_FOLDER
    floaters = site.selected(floater_id)
    if resume and not store.has_state(folder):
        raise InputError(f"{folder}: there is no state to resume. Check --out, or leave out --resume to start.")
    twins = {twin.floater.id: twin for twin in (store.load_twins(folder, site, threads) if resume else [])}
    new = [floater.id for floater in floaters if floater.id not in twins]
    twins |= {name: Twin(site, name, threads=threads) for name in new}
    notes = [f"Floater '{name}' had no saved state, and starts from new chain." for name in new if resume]

    recording = Recording(paths, site, floater_id)
    notes += recording.notes
    make_folder(Path(out))
    earlier = None if resume else store.set_aside(folder)
    make_folder(folder)
    campaigns = {name: _Campaign(twin, folder, tension, sink) for name, twin in twins.items()}
    _run(campaigns, recording.blocks(), progress or (lambda _: None))

    if earlier and not store.discard_if_same(earlier, folder):
        notes.append(f"This is a new campaign; --resume continues one. The earlier state is kept in {earlier}.")
    notes += [
        f"Floater '{name}': passed over {campaign.overlap.dropped:,} records in the time that its state covered."
        for name, campaign in campaigns.items()
        if campaign.overlap.dropped
    ]
    return Replayed(store.in_order(list(twins.values())), folder, notes)


def _run(campaigns: dict[str, _Campaign], blocks: Iterator[Block], progress: Callable[[float], None]) -> None:
    """Read one block ahead of the twins. A fault in a file leaves the state saved as far as it was read."""

    def save_all() -> float:
        for campaign in campaigns.values():
            campaign.save()
        return time.monotonic()

    saved_at = save_all()
    with ThreadPoolExecutor(1, thread_name_prefix="moortwin-reader") as reader:
        upcoming = reader.submit(next, blocks, None)
        try:
            while (block := upcoming.result()) is not None:
                upcoming = reader.submit(next, blocks, None)
                for name, records in block.records.items():
                    campaigns[name].take(campaigns[name].overlap.advance(records))
                progress(block.progress)
                if time.monotonic() - saved_at >= _CHECKPOINT_EVERY_S:
                    saved_at = save_all()
        except InputError as error:
            save_all()
            raise InputError(f"{error} Then run again; with --resume it continues from its saved state.") from None
    for campaign in campaigns.values():
        campaign.take(campaign.overlap.finish())
    save_all()
