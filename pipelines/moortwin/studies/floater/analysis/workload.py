"""Refusing, before any test is run, a study that would seem to hang or would not fit in memory."""

from collections import defaultdict

from moortwin.errors import InputError
from moortwin.lines.dynamics.step_check import check_steps
from moortwin.studies.floater.analysis.cases import Case
from moortwin.studies.floater.analysis.decay import decay_timing
from moortwin.studies.floater.analysis.irregular import storm_timing
from moortwin.studies.floater.analysis.regular import regular_timing
from moortwin.studies.floater.inputs.programme import DecayTest, IrregularTest, RegularTest, StaticTest
from moortwin.studies.floater.inputs.sites import site_of
from moortwin.studies.floater.physics.balance import NoResultError, find_balance
from moortwin.studies.floater.physics.simulation import MooredFloater, Simulation, check_record
from moortwin.studies.floater.physics.waves import check_flow, irregular_waves, no_forcing

_NODE_STEPS_IN_DAY = 2e13
"""On one core, at about 4 ns each."""
_MOST_DAYS = 7


def check_workload(cases: list[Case]) -> None:
    """Raise an `InputError` that names the test, if one of its runs is too large, or all the runs together are.

    Each test is judged by its longest run. Seas come first, for they are the likeliest to be refused.
    """
    runs_of = defaultdict(list)
    for case in sorted(cases, key=lambda case: not isinstance(case.test, IrregularTest)):
        runs_of[case.key, case.without].append(case)
    days: dict[str, float] = defaultdict(float)
    for (key, _), runs in runs_of.items():
        try:
            days[key] += len(runs) * _work(max(runs, key=lambda case: case.value)) / _NODE_STEPS_IN_DAY
        except NoResultError:
            continue  # The run will fail, and the report will say why.
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
    if (total := sum(days.values())) > _MOST_DAYS:
        raise InputError(
            f"the {len(cases):,} runs would take up to {total:.0f} days on one core, and the limit is {_MOST_DAYS}. "
            f"The largest test is {max(days, key=days.__getitem__)}. Give fewer tests, seeds or periods, or split the "
            "study."
        )


def _work(case: Case) -> float:
    """In steps of a line's node, without the shorter hull steps that the drag of steep waves may ask for."""
    test = case.test
    if isinstance(test, StaticTest):
        return 0.0
    check_steps(site_of(case.floater.study, test))
    balance = find_balance(case.floater, test)
    match test:
        case DecayTest():
            timing = decay_timing(test, balance.modes())
        case RegularTest():
            timing = regular_timing(case.value)
        case IrregularTest():
            check_flow(balance, irregular_waves(test, int(case.value)))
            timing = storm_timing(test, balance.modes())
            check_record(timing.seconds / timing.row_s, len(balance.mooring.lines))
    moored = MooredFloater(case.floater, test, seconds=timing.seconds)
    return Simulation(moored, no_forcing(moored.balance), moored.balance.pose, *timing).work
