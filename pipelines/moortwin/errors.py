"""The errors that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input or configuration. The message names the place and the fix."""


class MissingExtraError(InputError):
    """An optional part of the package is not installed."""

    def __init__(self, job: str, extra: str) -> None:
        super().__init__(job, extra)

    def __str__(self) -> str:
        job, extra = self.args
        fix = f"pip install '.[{extra}]' in the checkout, or add [{extra}] to the wheel's name"
        return f"{job} needs the {extra} extra. Install it with {fix}."


class OutageError(ConnectionError):
    """A server cannot be reached, or refuses for now. The message names it. Trying again may succeed."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice nearest to a mistyped word, or else lists them all."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    return f"Use one of: {', '.join(by_lower_case.values())}."
