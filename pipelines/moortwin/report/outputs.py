"""Writing all of a campaign's output files."""

import json
from collections.abc import Iterator
from pathlib import Path

from moortwin._util.files import replacing, write_file
from moortwin.campaign.tension_log import TensionLog
from moortwin.report.page import MOST_FLOATERS_PLOTTED, render_report
from moortwin.report.summary import Summary, summarise
from moortwin.report.tables import (
    LINK_HEADINGS,
    is_tension_table,
    link_rows,
    removed_link_rows,
    write_parts,
    write_removed_links,
    write_tension,
)
from moortwin.results.floater import FloaterResults
from moortwin.twin.engine import Twin


def write_outputs(twins: list[Twin], out: Path | str, state_folder: Path | None = None) -> Summary:
    """Write summary.json, links.csv, report.html and any removed_links.csv and parts.csv, and return the summary.

    tension.csv is written too if `state_folder` has tension logs. One that an earlier campaign left is removed.
    """
    out = Path(out)
    removed = list[bytes]()
    kept = list[FloaterResults]()
    with replacing(out / "links.csv") as file:
        file.write(LINK_HEADINGS)

        def floaters() -> Iterator[FloaterResults]:
            """One at a time: a farm's results would fill the memory."""
            for twin in twins:
                floater = twin.results()
                file.write(link_rows(floater))
                removed.append(removed_link_rows(floater))
                if len(twins) <= MOST_FLOATERS_PLOTTED:
                    kept.append(floater)
                yield floater

        summary = summarise(floaters())
    write_removed_links(out / "removed_links.csv", b"".join(removed))
    write_parts(out / "parts.csv", (part for line in summary["lines"] for part in line["parts"]))
    write_file(out / "summary.json", json.dumps(summary, indent=2, allow_nan=False, ensure_ascii=False) + "\n")
    if state_folder and (logs := [log for twin in twins if (log := TensionLog(state_folder, twin)).exists()]):
        write_tension(out / "tension.csv", logs)
    elif is_tension_table(out / "tension.csv"):
        (out / "tension.csv").unlink()
    by_id = {twin.floater.id: twin for twin in twins}
    urgent = summary["ranking"]["floaters"][:MOST_FLOATERS_PLOTTED]
    write_file(out / "report.html", render_report(summary, kept or [by_id[row["floater"]].results() for row in urgent]))
    return summary
