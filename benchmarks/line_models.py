"""The three line models beside a finely meshed MoorDyn, and the dynamic one's speed beside MoorDyn at its cheapest.

Both programs get one line and the same synthetic motion, on one thread. Only their stepping is timed, without
start-up. Run this on an otherwise idle machine; it takes about ten minutes.
"""

import statistics
import time
from contextlib import suppress

import numpy as np

from moortwin._util.examples import example_path
from moortwin.motion.synthetic import SyntheticCampaign, synthetic_records
from moortwin.site_file import load_site
from moortwin.twin.engine import Twin
from references.dynamics import CASES, Case, damage, ours, theirs

SECONDS, FINE_SEGMENTS, RUNS = 440, 240, 5
SEGMENTS, COURANTS = (10, 14, 20, 24, 28, 34, 40, 48, 56, 67, 80, 95, 112, 134, 160, 190, 224), (0.9, 0.8, 0.6, 0.4)
REFINEMENTS = (0.25, 0.35, 0.5, 0.7, 1.0)


def is_close(tensions: np.ndarray, expected: np.ndarray) -> bool:
    return bool(np.isfinite(tensions).all() and np.abs(damage(tensions) / expected - 1).max() <= 0.1)


def cheapest_moordyn(case: Case, expected: np.ndarray) -> tuple[int, float, float]:
    """The segments and the step, in wave crossings of one, that first come within 10%; and the seconds taken."""
    for segments in SEGMENTS:
        for courant in COURANTS:
            with suppress(RuntimeError):
                tensions = theirs(case, SECONDS, segments, courant, damping=0.3)[0]
                if is_close(tensions, expected):
                    runs = (theirs(case, SECONDS, segments, courant, damping=0.3)[1] for _ in range(3))
                    return segments, courant, statistics.median(runs)
                if np.isfinite(tensions).all() and (damage(tensions) < 5 * expected).all():
                    break  # It is stable, and a shorter step then changes nothing.
    raise SystemExit(f"No MoorDyn mesh comes within 10% for {case}.")


def our_seconds(case: Case, refinement: float) -> float:
    return statistics.median(ours(case, SECONDS, case.site(refinement=refinement))[1] for _ in range(RUNS))


def whole_floater(model: str, hours: float) -> float:
    """Times real time for the example floater's 7,956 links, on all cores."""
    site = load_site(example_path("site.toml"))
    site = site.model_copy(update={"model": site.model.model_copy(update={"lines": model})})
    first, *blocks = synthetic_records(site, "a", SyntheticCampaign(hours + 1 / 6, noise=1))
    twin = Twin(site)
    twin.advance(first)
    start = time.perf_counter()
    for block in blocks:
        twin.advance(block)
    return hours * 3600 / (time.perf_counter() - start)


def main() -> None:
    print("Damage over MoorDyn's at the fairlead, mid-line and near touchdown: quasi-static; simplified; dynamic.")
    at_default, at_coarsest = [], []
    for name, case in CASES.items():
        expected = damage(theirs(case, SECONDS, FINE_SEGMENTS)[0])
        models = ("quasi-static", "simplified-dynamic", "dynamic")
        ratios = (damage(ours(case, SECONDS, case.site(model))[0]) / expected for model in models)
        print(f"{name}: {'; '.join(' '.join(f'{value:.3f}' for value in row) for row in ratios)}")
        segments, courant, seconds = cheapest_moordyn(case, expected)
        enough = (one for one in REFINEMENTS if is_close(ours(case, SECONDS, case.site(refinement=one))[0], expected))
        coarsest = next(enough)
        at_default.append(seconds / our_seconds(case, 1.0))
        at_coarsest.append(seconds / our_seconds(case, coarsest))
        print(
            f"  MoorDyn with {segments} segments and a step of {courant:g}: {SECONDS / seconds:,.0f} times real time. "
            f"Dynamic: {at_default[-1]:.0f} times as fast, or {at_coarsest[-1]:.0f} at refinement {coarsest:g}",
            flush=True,
        )
    for label, ratios in (("default mesh", at_default), ("coarsest mesh within 10%", at_coarsest)):
        print(f"With its {label}: median {statistics.median(ratios):.0f}, from {min(ratios):.0f} to {max(ratios):.0f}")
    for model in models:
        print(f"The example floater, {model}: {whole_floater(model, 4):,.0f} times real time")


if __name__ == "__main__":
    main()
