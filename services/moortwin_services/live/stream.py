"""One floater's twin, with its place in the partition."""

import random
import time

from moortwin.motion.cleaning.overlap import Overlap
from moortwin.results.block import Completed
from moortwin.state.file_format import Saved
from moortwin.twin.engine import Twin
from moortwin_services.broker.messages import Row, as_records
from moortwin_services.live.progress import MessageMark, Position
from moortwin_services.live.recovery import progress_of

_SHORTEST_GATHER_S = 0.25
_LONGEST_GATHER_S = 2.0
_MOST_ROWS = 20_000


class Stream:
    """Gathers records, so that the twin takes them in blocks."""

    def __init__(
        self,
        twin: Twin,
        next_offset: int,
        saved_offset: int | None,
        *,
        overlaps: bool,
        mark: MessageMark | None = None,
    ) -> None:
        self.twin = twin
        self.rows = list[Row]()
        self.next_offset = next_offset
        """Earlier messages are in the twin or the rows already."""
        self.saved_offset = saved_offset
        """That of the last checkpoint."""
        self.first_unsaved: int | None = None
        """The offset of the first message since then."""
        self.needs_saving = False
        self.mark = mark
        """That of the checkpoint that it came from, until the partition has checked it."""
        self._advanced_at = time.monotonic()
        # A farm's floaters start together, and would then all be saved at the same moment ever after.
        self.saved_at = self._advanced_at - random.uniform(0, twin.site.service.checkpoint_every_s)
        self._overlap = Overlap(twin.cleaner.counted()) if overlaps else None

    def take(self, offset: int, rows: list[Row]) -> None:
        """Take a message's records, unless the twin has had them."""
        if offset >= self.next_offset:
            self.rows += rows
            self.next_offset = offset + 1
            self.needs_saving = True
            if self.first_unsaved is None:
                self.first_unsaved = offset

    def is_due(self) -> bool:
        """Whether to advance. One record costs about as much as a second of them, so it waits for a whole one."""
        waited = time.monotonic() - self._advanced_at
        if not self.rows or (waited < _SHORTEST_GATHER_S and len(self.rows) < _MOST_ROWS):
            return False
        return waited >= _LONGEST_GATHER_S or self.rows[-1][0] >= self.twin.second_closes_at

    def read_again(self, offset: int) -> None:
        """Go back in a log that has been rewritten, passing over the records that the twin has had."""
        self.next_offset = offset
        self.saved_offset = None
        self.first_unsaved = None
        self.needs_saving = True
        self._overlap = Overlap(self.twin.cleaner.counted())

    def advance(self, snapshot_every_s: int) -> Completed:
        """Give the twin all the rows."""
        records = as_records(self.rows)
        self.rows = []
        self._advanced_at = time.monotonic()
        if not self._overlap:
            return self.twin.advance(records, snapshot_every_s=snapshot_every_s)
        used = self.twin.cleaner.counts().used
        # No record may be left waiting outside the twin, where a checkpoint would miss it.
        records = self._overlap.advance(records) + self._overlap.finish()
        completed = self.twin.advance(records, snapshot_every_s=snapshot_every_s)
        if self.twin.cleaner.counts().used > used:
            self._overlap = None
        return completed

    def checkpoint(self, read_to: Position) -> Saved:
        """The state, given how far the partition has been read and that there are no rows."""
        self.saved_offset = self.next_offset = max(read_to.offset, self.next_offset)
        self.first_unsaved = None
        self.needs_saving = False
        self.saved_at = time.monotonic()
        own = {"offset": self.saved_offset, "overlaps": bool(self._overlap), "progress": progress_of(self.twin)}
        return self.twin.saved()._replace(position=read_to.model_dump() | own)
