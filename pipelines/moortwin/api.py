"""The short way in from Python: what the commands do, with results as tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import pyarrow as pa

from moortwin.campaign import run as replaying
from moortwin.campaign.state_folder import find_state_folder, load_twins
from moortwin.campaign.tension_log import TensionLog
from moortwin.errors import InputError
from moortwin.report.summary import LINK_COLUMNS, Summary, summarise
from moortwin.results.assessment import assess_floater
from moortwin.site.model import Site
from moortwin.site_file import load_valid_site
from moortwin.twin.engine import Twin
from moortwin.workers import Workers

File = Path | str


@dataclass(frozen=True, repr=False)
class Results:
    """A campaign as it stands."""

    twins: list[Twin]
    state_folder: Path
    notes: Sequence[str] = ()
    """What the command would have told of the files."""
    _fingerprints: list[str | None] = field(init=False, default_factory=list)

    def __post_init__(self) -> None:
        self._fingerprints.extend(TensionLog(self.state_folder, twin).fingerprint() for twin in self.twins)

    @cached_property
    def summary(self) -> Summary:
        """The content of summary.json."""
        return summarise(twin.results() for twin in self.twins)

    @cached_property
    def links(self) -> pa.Table:
        """The columns of links.csv, then each link's outlook. `.to_pandas()` makes a data frame of it."""
        tables = []
        for twin in self.twins:
            for name, line in assess_floater(twin.results()).lines.items():
                if line.outlook:
                    count = len(line.links.link)
                    columns = {"floater": [line.floater_id] * count, "line": [name] * count}
                    columns |= {key: getattr(line.links, key) for key in LINK_COLUMNS}
                    tables.append(pa.table(columns | vars(line.outlook)))
        return pa.concat_tables(tables) if tables else pa.table({})

    def tension(self, floater: str | None = None) -> pa.Table:
        """`time` in seconds and each line's fairlead tension in N, for one floater or the only one."""
        twins = [twin for twin in self.twins if floater in (None, twin.floater.id)]
        if len(twins) != 1:
            raise InputError(f"Name one of the floaters: {', '.join(twin.floater.id for twin in self.twins)}.")
        if not (log := self._own_log(twins[0])):
            raise InputError(f"{self.state_folder}: no tension was logged. Replay with tension=True.")
        rows = np.concatenate([np.zeros(0, log.row_type), *log.read()])
        return pa.table({"time": rows["time"] / 1e9} | dict(zip(log.names, rows["tension"].T, strict=True)))

    def write(self, out: File) -> Path:
        """Write the command's output files into a folder, and return the path of the report."""
        from moortwin.report.outputs import write_outputs

        logs = [log for twin in self.twins if (log := self._own_log(twin))]
        write_outputs(self.twins, out, self.state_folder if logs else None)
        return Path(out) / "report.html"

    def _own_log(self, twin: Twin) -> TensionLog | None:
        """Tension stays on the disk, where a later replay may have replaced it."""
        log = TensionLog(self.state_folder, twin)
        then = self._fingerprints[self.twins.index(twin)]
        if then and log.fingerprint() != then:
            raise InputError(
                f"{self.state_folder}: another replay has replaced the tension of these results. Open the state that "
                "it set aside beside this folder, with open_results, or give each replay its own folder."
            )
        return log if then else None

    def __repr__(self) -> str:
        from moortwin.report.verdict import verdict

        judged = verdict(self.summary)
        synthetic = ["Synthetic motion."] * self.summary["synthetic"]
        return "\n".join([*synthetic, judged.headline, *judged.sentences, *self.summary["notes"]])


def replay(
    site: Site | File,
    files: File | Sequence[File],
    out: File,
    *,
    floater: str | None = None,
    resume: bool = False,
    tension: bool = False,
    workers: Workers | None = None,
) -> Results:
    """As `moortwin replay`, but only the state is written under `out`. Raises `InputError` for bad input."""
    site = site if isinstance(site, Site) else load_valid_site(Path(site))
    paths = [files] if isinstance(files, Path | str) else files
    if len(getattr(paths, "shape", ())) > 1:
        raise InputError("replay takes the paths of files. Save a table first, as with frame.to_parquet(path).")
    done = replaying.replay(site, paths, out, floater_id=floater, resume=resume, tension=tension, workers=workers)
    return Results(done.twins, done.state_folder, done.notes)


def open_results(folder: File) -> Results:
    """What a replay or a worker has saved in a folder, which is only read."""
    state = find_state_folder(Path(folder))
    return Results(load_twins(state), state)
