"""Writing a study's results.json and report.html."""

import dataclasses
import json
import math
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from moortwin._util.files import write_file
from moortwin.report.markup import figure, templates
from moortwin.report.style import as_data_address, plot_style
from moortwin.studies.inputs import StudyFile, entries
from moortwin.studies.outcome import Outcome, Plot, Table
from moortwin.version import __version__


def write_results(study: StudyFile, outcome: Outcome, out: Path) -> None:
    """Write both files into a folder. Neither is touched unless both could be made."""
    checks = [vars(check) | {"utilisation": check.utilisation, "passed": check.passed} for check in outcome.checks]
    results = {
        "kind": study.kind,
        "title": _title(study),
        "version": __version__,
        "passed": outcome.passed,
        "headline": outcome.headline,
        "summary": outcome.summary,
        "checks": checks,
        "warnings": outcome.warnings,
        **outcome.results,
        "inputs": study.model_dump(mode="json"),
    }
    text = json.dumps(_plain(results), indent=2, allow_nan=False, ensure_ascii=False) + "\n"
    page = _render(study, outcome)
    write_file(out / "results.json", text)
    write_file(out / "report.html", page)


def _title(study: StudyFile) -> str:
    return study.title or f"{study.kind.capitalize()} study"


def _plain(value: Any) -> Any:
    """As JSON can hold it. A number that is not finite becomes null."""
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if dataclasses.is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): _plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(part) for part in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _render(study: StudyFile, outcome: Outcome) -> str:
    environment = templates()
    environment.filters |= {"cell": _cell, "drawn": _drawn, "setting": partial(json.dumps, ensure_ascii=False)}
    environment.tests["table"] = lambda block: isinstance(block, Table)
    return environment.get_template("study.html").render(
        title=_title(study), kind=study.kind, outcome=outcome, inputs=list(entries(study)), version=__version__
    )


def _drawn(plot: Plot) -> str:
    with plot_style():
        return as_data_address(plot.draw())


def _cell(value: Any) -> str:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    return value if isinstance(value, str) else figure(value)
