"""Writing a run as a campaign: a site file and synthetic motion that `replay` and `publish` take as they are."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
import tomlkit

from moortwin._util.files import make_folder, read_bytes, replacing, write_file
from moortwin.errors import InputError
from moortwin.motion.records import NANOSECONDS, Operating, Records
from moortwin.motion.writer import write_records
from moortwin.site.settings import Signal
from moortwin.studies.floater.inputs.programme import IrregularTest
from moortwin.studies.floater.inputs.sites import FLOATER_ID, site_tables
from moortwin.studies.floater.physics.floater import FloaterModel
from moortwin.studies.floater.physics.simulation import FloaterRecord

FOLDER = "campaigns"
SITE = "site.toml"
MOTION = "motion.csv"
TENSION = "study_tension.csv"
_CHECKSUMS = "SHA256SUMS"
_PREFACE = """\
# The mooring, line model and current of a floater study, for the synthetic motion beside this file:
#     moortwin replay site.toml motion.csv --out replay
# That motion has no noise, so it is not filtered. Leave [signal] out to replay measured records.

"""


def check_folder(folder: Path) -> None:
    """Make sure that writing a campaign here would replace nothing but what a study wrote, unchanged."""
    for place in (folder.parent, folder):
        if place.exists():
            make_folder(place)
    known = read_bytes(folder / _CHECKSUMS).splitlines() if (folder / _CHECKSUMS).exists() else []
    for path in (folder / name for name in (SITE, MOTION, TENSION)):
        if path.exists() and _checksum(path) not in known:
            raise InputError(
                f"{path}: the study would replace this, but it was changed or is not the study's. "
                "Move it away, or choose another folder for the output."
            )


def clear_campaign(folder: Path) -> None:
    """Remove an earlier run's campaign, which would pass for that of a run that has failed."""
    check_folder(folder)
    for name in (SITE, MOTION, TENSION, _CHECKSUMS):
        (folder / name).unlink(missing_ok=True)


def write_campaign(
    folder: Path, floater: FloaterModel, sea: IrregularTest, record: FloaterRecord, settings: Mapping[str, Any]
) -> None:
    """Write the site, the motion of the hull's origin, and the study's own tensions. `settings` are more tables."""
    clear_campaign(folder)
    tables = site_tables(floater.study, sea) | dict(settings)
    tables["site"]["name"] = f"synthetic: {folder.name}"
    tables["signal"] = {"cutoff_hz": 0.0, "max_gap_s": max(Signal().max_gap_s, 2 * record.row_s)}
    if floater.study.limits.offset:
        tables["limits"] = tables.get("limits", {}) | {"watch_circle_m": floater.study.limits.offset}
    time = np.rint(record.time * NANOSECONDS).astype(np.int64)
    running = Operating.GENERATING if floater.is_generating(sea) else Operating.PARKED
    records = Records.of(time, record.pose, running if floater.study.turbine else Operating.UNKNOWN, synthetic=True)
    tensions = {f"{FLOATER_ID}/{line.id}": each for line, each in zip(floater.lines, record.tension.T, strict=True)}
    try:
        write_file(folder / SITE, _PREFACE + tomlkit.dumps(tables))
        write_records(folder / MOTION, [{FLOATER_ID: records}])
        with replacing(folder / TENSION) as file:
            pyarrow.csv.write_csv(pa.table({"time": time / NANOSECONDS, **tensions}), file)
    finally:
        written = [folder / name for name in (SITE, MOTION, TENSION) if (folder / name).exists()]
        write_file(folder / _CHECKSUMS, b"".join(_checksum(path) + b"\n" for path in written))


def _checksum(path: Path) -> bytes:
    """A line as sha256sum writes it."""
    return f"{hashlib.sha256(read_bytes(path)).hexdigest()}  {path.name}".encode()
