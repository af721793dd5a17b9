"""Loading a study file of any kind, and running it."""

from dataclasses import replace
from importlib import import_module
from pathlib import Path
from types import ModuleType

from moortwin._util.files import make_folder
from moortwin.errors import InputError, suggestion
from moortwin.site.toml_file import read_tables, validate
from moortwin.studies.context import Context, Progress, no_progress
from moortwin.studies.inputs import StudyFile
from moortwin.studies.outcome import Outcome
from moortwin.workers import Workers

KINDS = ("design", "raft", "plant", "floater")
"""Each is a package with the model of its file, such as `inputs.RaftStudy`, and `study.run(study, context)`."""

_KINDS_THAT_READ_RECORDS = ("design",)
_START_AFRESH = "`moortwin init` writes an example of each kind of study."


def load_study(path: Path | str) -> StudyFile:
    """Read and validate a study file."""
    content = read_tables(path, "a study file", _START_AFRESH)
    kind = content.get("kind")
    if kind is None and "floaters" in content and "site" in content:
        raise InputError(f"{path}: this is a site file, not a study. {_START_AFRESH}")
    if kind is None:
        raise InputError(f'{path}: kind: missing. Start the file with kind = "...". {suggestion("", KINDS)}')
    if kind not in KINDS:
        raise InputError(f"{path}: kind: found {kind!r:.60}. {suggestion(str(kind), KINDS)}")
    study: StudyFile = validate(getattr(_part(kind, "inputs"), f"{kind.title()}Study"), content, str(path))
    return study


def run_study(
    path: Path | str,
    out: Path | str,
    replay: Path | str | None = None,
    *,
    progress: Progress = no_progress,
    workers: Workers | None = None,
) -> Outcome:
    """Run the study in a file, and write results.json and report.html into `out`.

    A design study needs `replay`, the output folder of a replay or the state folder of a worker. The others make no
    use of it, and warn of that. Sweeps run in this process unless `workers` are given.
    """
    from moortwin.studies.outputs import write_results

    study = load_study(path)
    context = Context(Path(path), Path(out), Path(replay) if replay else None, progress, workers or Workers())
    if (context.out / "summary.json").is_file() and (context.out / "links.csv").is_file():
        raise InputError(
            f"{out}: a replay's report is in this folder, and the study's would replace it. "
            f"Choose another, such as {context.out / context.source.stem}."
        )
    make_folder(context.out)
    try:
        outcome: Outcome = _part(study.kind, "study").run(study, context)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if context.replay and study.kind not in _KINDS_THAT_READ_RECORDS:
        unused = (
            f"A {study.kind} study makes no use of the replayed records: its results follow from {context.source.name} "
            "and are the same without them. Only a design study reads a replay."
        )
        outcome = replace(outcome, warnings=[unused, *outcome.warnings])
    write_results(study, outcome, context.out)
    return outcome


def _part(kind: str, name: str) -> ModuleType:
    return import_module(f"moortwin.studies.{kind}.{name}")
