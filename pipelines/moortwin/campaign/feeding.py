"""Feeding blocks of records to twins, with checkpoints on the way."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from moortwin.campaign import state_folder
from moortwin.campaign.claim import Claim
from moortwin.campaign.sink import Sink
from moortwin.campaign.tension_log import TensionLog
from moortwin.errors import InputError
from moortwin.motion.cleaning.overlap import Overlap
from moortwin.motion.readers import Block
from moortwin.twin.engine import Cleaned, Twin

_CHECKPOINT_EVERY_S = 30.0
_BLOCKS_AHEAD = 2
_CleanedBlock = tuple[dict[str, Cleaned], float]


class Campaign:
    """One floater's twin, its tension log if it has one, and the records that it had counted before."""

    def __init__(self, twin: Twin, claim: Claim, tension: bool, sink: Sink | None) -> None:
        claim.check()
        self.twin = twin
        self._claim = claim
        self._sink = sink
        self.overlap = Overlap(twin.cleaner.counted())
        log = TensionLog(claim.folder, twin)
        self._log = log if tension or log.exists() else None
        if self._log:
            self._log.start()

    def take(self, cleaned: Cleaned, when_free: Callable[[], None] | None = None) -> None:
        """Advance the twin, and pass on what that completes."""
        every_s = self._sink.snapshot_every_s if self._sink else None
        completed = self.twin.complete(cleaned, snapshot_every_s=every_s, when_free=when_free)
        self._claim.check()
        if self._log:
            self._log.append(completed)
        if self._sink:
            self._sink.add(self.twin, completed)

    def save(self) -> None:
        """The outputs first, and the state that covers them last."""
        if self._sink:
            self._sink.flush()
        self._claim.check()
        if self._log:
            self._log.sync()
        state_folder.save_twin(self._claim.folder, self.twin)


def run_campaigns(campaigns: dict[str, Campaign], blocks: Iterator[Block], progress: Callable[[float], None]) -> None:
    """Read and clean ahead of the twins. A fault in a file leaves the state saved as far as it was read."""

    def save_all() -> float:
        for campaign in campaigns.values():
            campaign.save()
        return time.monotonic()

    def clean_all() -> Iterator[_CleanedBlock]:
        for block in blocks:
            own = {name: (campaigns[name], records) for name, records in block.records.items()}
            yield {name: one.twin.clean(one.overlap.advance(new)) for name, (one, new) in own.items()}, block.progress

    def read(when: Event | None = None) -> _CleanedBlock | None:
        if when:
            when.wait()
        return next(cleaned, None)

    def next_block() -> _CleanedBlock | None:
        try:
            return upcoming.popleft().result()
        except InputError as error:
            save_all()
            raise InputError(f"{error} Then run again; with --resume it continues from its saved state.") from None

    saved_at = save_all()
    cleaned = clean_all()
    with ThreadPoolExecutor(1, thread_name_prefix="moortwin-reader") as reader:
        upcoming = deque(reader.submit(read) for _ in range(_BLOCKS_AHEAD))
        while block := next_block():
            # The next reading starts when the lines leave a core free, and so fills the time between two blocks.
            is_free = Event()
            try:
                if time.monotonic() - saved_at < _CHECKPOINT_EVERY_S:
                    upcoming.append(reader.submit(read, is_free))
                for name, own in block[0].items():
                    campaigns[name].take(own, is_free.set)
            finally:
                is_free.set()
            progress(block[1])
            if not upcoming:  # A twin can be saved only while none of it is ahead.
                saved_at = save_all()
                upcoming.extend(reader.submit(read) for _ in range(_BLOCKS_AHEAD))
    for campaign in campaigns.values():
        campaign.take(campaign.twin.clean(campaign.overlap.finish()))
    save_all()
