"""A study's tests as independent cases, and what came of each."""

from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from moortwin.errors import InputError
from moortwin.studies.floater.analysis.campaign import FOLDER
from moortwin.studies.floater.analysis.decay import Decay, release
from moortwin.studies.floater.analysis.irregular import StormRun, weather_storm
from moortwin.studies.floater.analysis.regular import HullResponse, respond
from moortwin.studies.floater.analysis.static import Pulled, pull
from moortwin.studies.floater.inputs.parts import Term
from moortwin.studies.floater.inputs.programme import DecayTest, IrregularTest, RegularTest, StaticTest
from moortwin.studies.floater.physics.assembly import assemble
from moortwin.studies.floater.physics.floater import FloaterModel
from moortwin.studies.floater.physics.simulation import Failure, FloaterRecord

Result = TypeVar("Result")
_FINEST_MESH = 16.0


@dataclass(frozen=True)
class Case:
    """One run of a test: at a force, a period or a seed, and perhaps `without` a term. `key` is the test's."""

    floater: FloaterModel
    key: str
    test: StaticTest | DecayTest | RegularTest | IrregularTest
    value: float = 0
    without: Term | None = None

    @property
    def name(self) -> str:
        """For the reader."""
        match self.test:
            case StaticTest():
                name = f"{self.key} at {self.value:,.12g} N"
            case DecayTest():
                name = f"{self.key} in {self.test.motion}"
            case RegularTest():
                name = f"waves '{self.test.name}' at {self.value:.4g} s"
            case IrregularTest():
                name = f"sea '{self.test.run_name(int(self.value))}'"
        return f"{name} without {self.without}" if self.without else name

    @property
    def campaign(self) -> str | None:
        """The folder of its campaign within the study's, if it writes one."""
        if isinstance(self.test, IrregularTest) and not self.without:
            return f"{FOLDER}/{self.test.run_name(int(self.value))}"
        return None

    def refined(self) -> "Case":
        """With half the hull's step, and half the lines' elements."""
        model = self.floater.study.model
        finer = {"step_division": 2 * model.step_division, "refinement": min(2 * model.refinement, _FINEST_MESH)}
        return replace(self, floater=replace(self.floater, study=self.floater.study.remodelled(**finer)))


@dataclass(frozen=True)
class Run(Generic[Result]):
    """A case and its result."""

    case: Case
    result: Result


@dataclass(frozen=True)
class FloaterFindings:
    """All the runs of a study. `refined` is the repeat of `hardest`, if one was made."""

    floater: FloaterModel
    runs: list[Run[Any]]
    refined: StormRun | Failure | None = None

    def of(self, kind: type[Result], key: str | None = None) -> list[Run[Result]]:
        """The runs with a kind of result: all of them, or those of one test."""
        return [run for run in self.runs if isinstance(run.result, kind) and key in (None, run.case.key)]

    @property
    def in_waves(self) -> list[Run[Any]]:
        """The runs that the limits apply to: those in waves, but for the comparisons."""
        return [run for run in self.runs if isinstance(run.result, HullResponse | StormRun) and not run.case.without]

    def hardest(self, key: str | None = None) -> Run[StormRun] | None:
        """Of the irregular runs that are no comparison, the one that loads a line most."""
        runs = [run for run in self.of(StormRun, key) if not run.case.without]
        return max(runs, key=lambda run: (run.result.extremes.utilisation, run.result.extremes.tension), default=None)


def list_cases(floater: FloaterModel) -> list[Case]:
    """Every run that a floater's study asks for."""
    study = floater.study
    floaters = dict[Term | None, FloaterModel]({None: floater})
    cases = [
        Case(floater, f"static[{number}]", test, force)
        for number, test in enumerate(study.static, 1)
        for force in sorted(set(test.forces))
    ]
    for key, test in study.trials():
        values: list[float] = sorted(set(test.periods)) if isinstance(test, RegularTest) else [0]
        values = list(test.seeds) if isinstance(test, IrregularTest) else values
        for term in dict.fromkeys([None, *test.compare_without]):
            if term not in floaters:
                floaters[term] = assemble(study, term)
            cases += [Case(floaters[term], key, test, value, term) for value in values]
    return cases


def run_case(case: Case) -> tuple[Pulled | Decay | HullResponse | StormRun | Failure, FloaterRecord | None]:
    """The result, and the record if it is to be a campaign."""
    try:
        match case.test:
            case StaticTest():
                return pull(case.floater, case.test, case.value), None
            case DecayTest():
                return release(case.floater, case.test), None
            case RegularTest():
                return respond(case.floater, case.test, case.value), None
            case IrregularTest():
                found = weather_storm(case.floater, case.test, int(case.value))
                return (found, None) if isinstance(found, Failure) else (found[0], None if case.without else found[1])
    except InputError as error:
        raise InputError(f"{case.key}: {error}") from None
