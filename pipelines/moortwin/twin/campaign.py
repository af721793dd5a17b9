"""Feeding blocks of records to twins, with checkpoints on the way."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Protocol

from moortwin.errors import InputError
from moortwin.motion.overlap import Overlap
from moortwin.motion.readers import Block
from moortwin.twin import store
from moortwin.twin.engine import Cleaned, Completed, Twin
from moortwin.twin.tension_log import TensionLog

_CHECKPOINT_EVERY_S = 30.0


class Sink(Protocol):
    """Somewhere that results go as they are completed."""

    snapshot_every_s: int

    def add(self, twin: Twin, completed: Completed) -> None:
        """Take what a twin has just completed."""

    def flush(self) -> None:
        """Return once all that was added is stored. State is saved only after this."""


class Campaign:
    """One floater's twin, its tension log if it has one, and the records that it had counted before."""

    def __init__(self, twin: Twin, folder: Path, tension: bool, sink: Sink | None) -> None:
        self.twin, self._folder, self._sink = twin, folder, sink
        self.overlap = Overlap(twin.admission.counted())
        log = TensionLog(folder, twin)
        self._log = log if tension or log.exists() else None
        if self._log:
            self._log.start()

    def take(self, cleaned: Cleaned) -> None:
        """Advance the twin, and pass on what that completes."""
        completed = self.twin.complete(cleaned, snapshot_every_s=self._sink.snapshot_every_s if self._sink else None)
        if self._log:
            self._log.append(completed)
        if self._sink:
            self._sink.add(self.twin, completed)

    def save(self) -> None:
        """The outputs first, and the state that covers them last."""
        if self._sink:
            self._sink.flush()
        if self._log:
            self._log.sync()
        store.save_twin(self._folder, self.twin)


def run_campaigns(campaigns: dict[str, Campaign], blocks: Iterator[Block], progress: Callable[[float], None]) -> None:
    """Read and clean one block ahead of the twins. A fault in a file leaves the state saved as far as it was read."""

    def save_all() -> float:
        for campaign in campaigns.values():
            campaign.save()
        return time.monotonic()

    def read() -> tuple[dict[str, Cleaned], float] | None:
        if (block := next(blocks, None)) is None:
            return None
        own = {name: (campaigns[name], records) for name, records in block.records.items()}
        return {
            name: one.twin.clean(one.overlap.advance(records)) for name, (one, records) in own.items()
        }, block.progress

    saved_at = save_all()
    with ThreadPoolExecutor(1, thread_name_prefix="moortwin-reader") as reader:
        upcoming = reader.submit(read)
        try:
            while block := upcoming.result():
                # A twin can be saved only while none of it is ahead.
                is_due = time.monotonic() - saved_at >= _CHECKPOINT_EVERY_S
                if not is_due:
                    upcoming = reader.submit(read)
                for name, cleaned in block[0].items():
                    campaigns[name].take(cleaned)
                progress(block[1])
                if is_due:
                    saved_at, upcoming = save_all(), reader.submit(read)
        except InputError as error:
            save_all()
            raise InputError(f"{error} Then run again; with --resume it continues from its saved state.") from None
    for campaign in campaigns.values():
        campaign.take(campaign.twin.clean(campaign.overlap.finish()))
    save_all()
