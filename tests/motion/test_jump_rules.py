"""The jump screen has its rules twice: record by record, and as a shortcut for all axes at once. They must agree."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from moortwin.motion.cleaning.jumps import JumpScreen
from moortwin.motion.cleaning.verdicts import Verdict
from moortwin.site.settings import Signal
from support.builders import records, waves

COUNT = 1500
FAULTS = ("spike", "step", "gap", "repeat", "zeros", "fix", "rejected", "frozen", "wrap", "borderline")


def faulty_motion(seed, rate, noise, faults):
    """Synthetic. Borderline jumps are of about the tolerance, where the two forms are likeliest to part."""
    random = np.random.default_rng(seed)
    time, pose = waves(COUNT / rate, rate, seed)
    pose += noise * random.standard_normal(pose.shape) * [1, 1, 2, 0.02, 0.02, 0.05]
    quality = np.full(COUNT, 4)
    verdicts = np.zeros(COUNT, np.int8)
    for fault in faults:
        first = random.integers(1, COUNT)
        span = slice(first, first + random.integers(1, 60))
        axis = random.integers(6)
        unit = 1.0 if axis < 3 else 0.07
        match fault:
            case "spike":
                pose[span, axis] += unit * 10 ** random.uniform(-1, 2)
            case "step":
                pose[first:, axis] += unit * 10 ** random.uniform(-1, 1)
            case "borderline":
                pose[first::37, axis] += unit * np.geomspace(0.02, 3, len(pose[first::37]))
            case "gap":
                time[first:] += random.uniform(0.5, 4)
            case "repeat":
                pose[first:, axis] = pose[first + np.arange(COUNT - first) // 7 * 7, axis]
            case "zeros":
                pose[span] = 0
            case "fix":
                quality[span] = random.choice([1, 5])
                pose[span, :3] += random.uniform(0, 2)
            case "wrap":
                pose[:, 5] %= 2 * np.pi
            case _:
                verdicts[span] = Verdict.FROZEN if fault == "frozen" else Verdict.NO_FIX
    return records(time, pose, quality=quality), verdicts


@settings(max_examples=300)
@given(
    st.integers(0, 10**6),
    st.sampled_from([2, 10, 50]),
    st.sampled_from([0, 0.002, 0.02]),
    st.lists(st.sampled_from(FAULTS), max_size=8),
)
def test_the_shortcut_changes_no_verdict_and_no_bit_of_state(seed, rate, noise, faults):
    block, verdicts = faulty_motion(seed, rate, noise, faults)
    outcomes = []
    for takes_shortcut in (True, False):
        screen = JumpScreen(Signal())
        screen._rules = screen._rules._replace(takes_shortcut=takes_shortcut)
        screened, *judged = screen.advance(block, verdicts)
        outcomes.append(
            [array.tobytes() for array in (screened.pose, *judged, screen.is_step, *screen.state().values())]
        )
    assert outcomes[0] == outcomes[1]
