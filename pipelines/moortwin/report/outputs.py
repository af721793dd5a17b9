"""Writing all of a campaign's output files."""

import json
from pathlib import Path

from moortwin.files import write_file
from moortwin.report.page import render_report
from moortwin.report.summary import Summary, summarise
from moortwin.report.tables import is_tension_table, write_links, write_removed_links, write_tension
from moortwin.twin.engine import Twin
from moortwin.twin.tension_log import TensionLog


def write_outputs(twins: list[Twin], out: Path | str, state_folder: Path | None = None) -> Summary:
    """Write summary.json, links.csv and report.html, and return the summary.

    tension.csv is written too if `state_folder` has tension logs. One that an earlier campaign left is removed.
    """
    out, floaters = Path(out), [twin.results() for twin in twins]
    summary = summarise(floaters)
    write_links(out / "links.csv", floaters)
    write_removed_links(out / "removed_links.csv", floaters)
    write_file(out / "summary.json", json.dumps(summary, indent=2, allow_nan=False, ensure_ascii=False) + "\n")
    if state_folder and (logs := [log for twin in twins if (log := TensionLog(state_folder, twin)).exists()]):
        write_tension(out / "tension.csv", logs)
    elif is_tension_table(out / "tension.csv"):
        (out / "tension.csv").unlink()
    write_file(out / "report.html", render_report(summary, floaters))
    return summary
