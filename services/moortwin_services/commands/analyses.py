"""The commands that run a study."""

from pathlib import Path

from moortwin.errors import InputError
from moortwin.studies.run import load_study, run_study
from moortwin.workers import Workers
from moortwin_services.terminal import note, printable, progress_bar


def analyze(study: Path, out: Path, replay: Path | None, workers: Workers) -> None:
    """Run one study, and say what it found."""
    outcome = run_study(study, out, replay, progress=progress_bar, workers=workers)
    failed = [f"  Fails: {check.title or check.name}" for check in outcome.checks if not check.passed]
    warnings = [f"warning: {warning}" for warning in outcome.warnings]
    print(printable("\n".join([outcome.verdict, *failed, *outcome.summary, *warnings])))
    print(f"Report: {out / 'report.html'}")


def plan_studies(studies: list[Path], replay_out: Path) -> dict[Path, Path]:
    """The folder of each study that is to follow a replay. A faulty file is found now, not hours later."""
    folders: dict[Path, Path] = {}
    for study in dict.fromkeys(studies):
        load_study(study)
        folder = replay_out / "studies" / study.stem
        if folder in folders.values():
            raise InputError(f"{study}: another study has this name, and both would write to {folder}. Rename one.")
        folders[study] = folder
    return folders


def follow_replay(planned: dict[Path, Path], replay_out: Path, workers: Workers) -> None:
    """Run the studies of `plan_studies`."""
    for results in sorted(replay_out.glob("studies/*/results.json")):
        if results.parent not in planned.values():
            note(f"{results.parent} is the study of an earlier run. Add --analyze to renew it.")
    for study, folder in planned.items():
        print()
        analyze(study, folder, replay_out, workers)
