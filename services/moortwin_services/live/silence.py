"""The alert for a floater that has stopped sending, which only a clock can tell."""

import time
from collections import Counter
from collections.abc import Iterable

from moortwin.alerts.kinds import WORKER_KINDS
from moortwin.results.alerts import LEVELS
from moortwin.site.model import Site
from moortwin_services.live.outputs import Outbox

_CLEARS_AFTER_S = 10
"""Of motion. A stray record now and then does not end the alert."""


class Silence:
    """Watches the floaters of one partition. Records that are all rejected are silence too."""

    def __init__(self, site: Site, levels: dict[str, int], outbox: Outbox) -> None:
        self._site = site
        self._outbox = outbox
        self.levels = dict(levels)
        self._since = time.monotonic()
        self._heard_at = dict[str, float]()
        self._covered_s = Counter[str]()

    def heard(self, floater_id: str, seconds: int) -> None:
        """Note that a floater's motion has just closed some whole seconds."""
        self._heard_at[floater_id] = time.monotonic()
        if floater_id in self.levels:
            self._covered_s[floater_id] += seconds
            if self._covered_s[floater_id] >= _CLEARS_AFTER_S:
                self._clear(floater_id)

    def check(self, floater_ids: Iterable[str]) -> None:
        """Raise what is due. Call it only when no message is waiting, and with all that are expected here."""
        quiet = {name: time.monotonic() - self._heard_at.get(name, self._since) for name in floater_ids}
        for name in self.levels.keys() - quiet.keys():
            self._clear(name)
        for name, seconds in quiet.items():
            if level := LEVELS.index(WORKER_KINDS["silent"].level_of(self._site, seconds)):
                self._covered_s[name] = 0
                if level > self.levels.get(name, 0):
                    self.levels[name] = level
                    self._outbox.raise_own("silent", name, seconds)

    def _clear(self, floater_id: str) -> None:
        del self.levels[floater_id], self._covered_s[floater_id]
        self._outbox.clear_own("silent", floater_id)
