"""A root finder for rising functions that the caller steps, so that compiled code needs no callbacks.

Regula falsi with the Illinois rule (Dowell and Jarratt, 1971), and a bisection every fourth step so that
kinks cannot stall it.
"""

from typing import NamedTuple

from moortwin._numba.compiled import inlined

MOST_STEPS = 240


class Bracket(NamedTuple):
    """Two points either side of a root, and the function's values there."""

    low: float
    low_value: float
    high: float
    high_value: float
    last_moved: int = 0


@inlined
def next_guess(bracket: Bracket, step: int) -> float:
    """Where to evaluate the function next."""
    share = bracket.low_value / (bracket.low_value - bracket.high_value)
    if step % 4 == 3 or not 0.0 < share < 1.0:
        share = 0.5
    return bracket.low + share * (bracket.high - bracket.low)


@inlined
def narrowed(bracket: Bracket, guess: float, value: float) -> Bracket:
    """The bracket, given the function's value at a guess inside it."""
    if value < 0.0:
        kept = bracket.high_value * (0.5 if bracket.last_moved < 0 else 1.0)
        return Bracket(guess, value, bracket.high, kept, -1)
    kept = bracket.low_value * (0.5 if bracket.last_moved > 0 else 1.0)
    return Bracket(bracket.low, kept, guess, value, 1)
