"""An alert, and a change of its level."""

from dataclasses import dataclass
from typing import Literal

from moortwin.motion.time.times import describe_time

Level = Literal["critical", "warning", "clear"]
LEVELS: tuple[Level, ...] = ("clear", "warning", "critical")
"""In the order of their numbers."""


@dataclass(frozen=True)
class Alert:
    """One finding. `line` and `link` are None where it concerns the whole floater or line."""

    kind: str
    level: Level
    message: str
    floater: str
    line: str | None = None
    link: int | None = None

    @property
    def id(self) -> str:
        """The same for the same finding in every run."""
        return "/".join(part for part in (self.kind, self.floater, self.line) if part)


@dataclass(frozen=True, kw_only=True)
class AlertEvent(Alert):
    """An alert at the moment, in ns, when its level changed."""

    time: int
    value: float

    def described(self) -> dict[str, object]:
        """As it stands in summary.json and goes to the webhook."""
        return {"id": self.id} | vars(self) | {"time": describe_time(self.time), "time_ns": self.time}


CLEAR, WARNING, CRITICAL = range(3)
