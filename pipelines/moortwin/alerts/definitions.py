"""What a row of the table of alert kinds holds, and how it turns a value into a level and a message."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moortwin._util.arrays import Flags, Floats, Table
from moortwin.motion.time.times import describe_duration, describe_time, describe_years
from moortwin.results.alerts import Level
from moortwin.results.assessment import FloaterAssessment
from moortwin.site.model import Site


class Limit(NamedTuple):
    """A level is reached when `column test threshold` is true."""

    column: str
    test: Literal[">=", ">", "<=", "<"]
    threshold: float | Callable[[Site], float]
    title: str = ""
    """Where that of the kind does not fit this column."""

    def at(self, site: Site) -> float:
        """The threshold on a site."""
        return self.threshold(site) if callable(self.threshold) else self.threshold

    def is_reached(self, site: Site, values: ArrayLike) -> Flags:
        """For each value. NaN reaches nothing."""
        return np.asarray(_TESTS[self.test](values, self.at(site)))

    def share(self, site: Site, values: Table) -> Floats:
        """How near each value is, for the hysteresis: 1 or more just where it `is_reached`."""
        if self.test[0] == ">":
            shares: Floats = values / self.at(site)
        else:
            with np.errstate(divide="ignore", over="ignore"):
                shares = self.at(site) / values
        return shares if self.test[-1] == "=" else np.nextafter(shares, 0)


_TESTS = {">=": np.greater_equal, ">": np.greater, "<=": np.less_equal, "<": np.less}


class Headline(NamedTuple):
    """What leads a report while an alert is critical. Of several, the lowest rank does."""

    rank: int
    text: str


class Finding(NamedTuple):
    """A limit that a campaign has reached, on one line or on the whole floater."""

    assessment: FloaterAssessment
    number: int
    """Of the line, from 0."""
    level: Level
    limit: Limit


@dataclass(frozen=True)
class AlertKind:
    """One row of the table."""

    name: str
    title: str
    words: str
    """A template; see `message`. A kind whose words have `{line}` is judged for each line."""
    warning: Limit | None = None
    critical: Limit | None = None
    value: str = ""
    """The column whose value goes into the words, if not that of the first limit."""
    link: str = ""
    """The column that names the link."""
    live_after_s: float = 0.0
    """Live, it is judged only once so much has been recorded."""
    detail: Callable[[Finding], str] | None = None
    """What a report, which has all the results at hand, puts for `{detail}`."""
    live_detail: str = ""
    headline: Headline | None = None

    @cached_property
    def limits(self) -> dict[Level, Limit]:
        """Those that it has, the lower first."""
        both: dict[Level, Limit | None] = {"warning": self.warning, "critical": self.critical}
        return {level: limit for level, limit in both.items() if limit}

    @cached_property
    def value_column(self) -> str:
        """A set of readings that has this column has all that the kind reads."""
        return self.value or next(iter(self.limits.values())).column

    @property
    def is_of_line(self) -> bool:
        """Else it is of the whole floater, or of a worker."""
        return "{line}" in self.words

    def level_of(self, site: Site, values: float | Mapping[str, float]) -> Level:
        """The highest level that one value reaches, or a value for each column."""
        for level, limit in reversed(self.limits.items()):
            if limit.is_reached(site, values[limit.column] if isinstance(values, Mapping) else values):
                return level
        return "clear"

    def message(
        self, site: Site, value: float, floater: str, line: str | None = None, link: int = 0, **fields: str
    ) -> str:
        """The words, in which a value may also stand as `years`, as a `duration` or a `time` in s, or a `plural`."""
        fields = {"detail": self.live_detail} | fields
        fields |= {"line": f"{floater}/{line}", "at_link": f" at link {link}" * bool(link)}
        fields["part"] = part_words(link)
        fields |= {name: form(value) for name, form in _FORMS.items() if f"{{{name}}}" in self.words}
        return self.words.format(site=site, value=value, floater=floater, link=link, **fields)


_FORMS: dict[str, Callable[[float], str]] = {
    "years": describe_years,
    "duration": describe_duration,
    "time": lambda seconds: describe_time(1000 * round(1e6 * seconds)),
    "plural": lambda count: "s" * (count != 1),
}


def part_words(link: int | None) -> str:
    """For a link's number, or for none."""
    return f"link {link}" if link else "a wire, rope or connector"


def cleared_message(kind: str, floater: str, line: str | None) -> str:
    """The words for the end of an alert."""
    subject = f"floater {floater}" if line is None else f"line {floater}/{line}"
    return f"The {kind.replace('_', ' ')} alert for {subject} has cleared."
