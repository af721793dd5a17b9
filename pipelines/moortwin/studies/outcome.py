"""What a study hands back: its numbers, its checks, and the chapters of its report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Check:
    """A demand against its limit, both in `unit`. With `at_least`, the value must reach the limit instead.

    A value of None could not be worked out, and fails; `note` then says why.
    """

    name: str
    value: float | None
    limit: float
    unit: str = ""
    note: str = ""
    at_least: bool = False
    title: str = ""
    """What a reader is shown, if the `name` that programs know it by does not stand alone."""

    @property
    def utilisation(self) -> float | None:
        """The share of the limit that is used: over 1 fails. None where the ratio has no meaning."""
        if self.value is None:
            return None
        demand, capacity = (self.limit, self.value) if self.at_least else (self.value, self.limit)
        return float(demand / capacity) if capacity > 0 else None

    @property
    def passed(self) -> bool:
        """Whether the value is known and on the right side of the limit."""
        if self.value is None:
            return False
        return bool(self.value >= self.limit if self.at_least else self.value <= self.limit)


@dataclass(frozen=True)
class Table:
    """Rows under headings. Floats are shown to three figures, whole numbers in full, and None as a dash."""

    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]
    caption: str = ""

    @classmethod
    def of(cls, rows: Sequence[Mapping[str, Any]], caption: str = "") -> "Table":
        """From one or more rows that each give their cells by heading."""
        return cls(list(rows[0]), [list(row.values()) for row in rows], caption)


@dataclass(frozen=True)
class Plot:
    """`draw` makes the figure. It is called in the report's style, and only if a report is written."""

    draw: Callable[[], "Figure"]
    caption: str


Block = str | Table | Plot


@dataclass(frozen=True)
class Chapter:
    """A part of the report: paragraphs, tables and plots, in order."""

    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Outcome:
    """All that a study found.

    `headline` is flat and in SI. `results` holds the rest, as mappings, dataclasses, sequences, arrays and numbers.
    `summary` is a few sentences for the top of the report and for the terminal.
    """

    headline: Mapping[str, float | None]
    results: Mapping[str, Any] = field(default_factory=dict)
    checks: Sequence[Check] = ()
    summary: Sequence[str] = ()
    warnings: Sequence[str] = ()
    chapters: Sequence[Chapter] = ()

    @property
    def status(self) -> str:
        """That of the `assessment` in the results, if there is one; else pass or fail by the checks."""
        by_checks = "pass" if all(check.passed for check in self.checks) else "fail"
        return str(self.results.get("assessment", {}).get("status", by_checks))

    @property
    def passed(self) -> bool:
        """Whether the status is pass."""
        return self.status == "pass"

    @property
    def verdict(self) -> str:
        """The status, and how many checks fail."""
        if "assessment" not in self.results:
            return self._checks_in_words()
        reasons = len(self.results["assessment"]["reasons"])
        why = f"It cannot be relied on, for the reason{'s' * (reasons > 1)} below."
        return f"Verdict: {self.status}. {why if self.status == 'inconclusive' else self._checks_in_words()}"

    def _checks_in_words(self) -> str:
        count, failed = len(self.checks), sum(not check.passed for check in self.checks)
        if not count:
            return "Nothing was checked against a limit."
        if failed:
            return f"Fails {failed} of {count} check{'s' * (count > 1)}."
        return f"Passes all {count} checks." if count > 1 else "Passes its one check."
