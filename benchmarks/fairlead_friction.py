"""What friction does to wear and bending at the fairlead, on a synthetic day of the example floater.

The expected figures are those of a separate NumPy prototype on the same motion. None has met a measurement.
"""

import argparse

from support.fairlead_day import FairleadFigures, fairlead_figures

PIVOT = {"fairlead_kind": "swivel", "swivel_arm": 2.5, "pin_radius": 0.15, "pin_friction": 0.15}
CASES = (
    ("quasi-static", 0.0, {}, (8183, 40.6, 1.6, None)),
    ("quasi-static", 0.15, {}, (2998, 21.4, 4.3, None)),
    ("quasi-static", 0.3, {}, (1319, 12.7, 9.8, 1.3)),
    ("quasi-static", 0.5, {}, (531, 7.1, 24, None)),
    ("quasi-static", 0.3, PIVOT, (0, 0, None, 6.5)),
    ("dynamic", 0.0, {}, (7172, 37.3, 1.8, None)),
    ("dynamic", 0.15, {}, (2133, 17.2, 6.0, None)),
    ("dynamic", 0.3, {}, (992, 10.5, 13.0, 2.4)),
    ("dynamic", 0.5, {}, (385, 5.8, 34, None)),
    ("dynamic", 0.3, PIVOT, (0, 0, None, 10.4)),
)
"""The line model, the friction, changes to every line, and the expected `FairleadFigures`."""


def beside(found: float, expected: float | None) -> str:
    if not expected:
        return f"{found:.4g}" if expected is None else f"{found:.4g} (0)"
    return f"{found:.4g} ({expected:g}, {found / expected - 1:+.1%})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", choices=["quasi-static", "dynamic"], help="only this line model")
    only = parser.parse_args().lines
    print(" | ".join(["lines", "friction", "stopper", *FairleadFigures._fields]), "| each beside what is expected")
    for model, friction, changes, expected in CASES:
        if only in (None, model):
            cells = map(beside, fairlead_figures(model, friction, **changes), expected)
            print(" | ".join([model, f"{friction:g}", "pivoting" if changes else "fixed", *cells]), flush=True)


if __name__ == "__main__":
    main()
