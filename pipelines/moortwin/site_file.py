"""Loading a site file, with the table of inspections that it names."""

import hashlib
from pathlib import Path
from typing import TypeVar

from moortwin._util.files import read_bytes
from moortwin.errors import InputError
from moortwin.lines.at_rest import profiles_at_rest
from moortwin.lines.dynamics.step_check import check_steps
from moortwin.site.inspection import Inspections
from moortwin.site.load import validate_site
from moortwin.site.model import Site
from moortwin.site.toml_file import read_tables

AnyInspections = TypeVar("AnyInspections", bound=Inspections)

_START_AFRESH = "To start a site file, use `moortwin init`, or `moortwin import` on a MoorDyn file."


def load_site(path: Path | str) -> Site:
    """Read and validate a site file."""
    content = read_tables(path, "a site file", _START_AFRESH)
    site = validate_site(content, str(path))
    if not site.inspection.file:
        return site
    try:
        inspection = with_table(site.inspection, Path(path).parent)
    except InputError as error:
        raise InputError(f"{path}: inspection.file: {error}") from None
    return validate_site(content | {"inspection": inspection}, str(path))


def load_valid_site(path: Path) -> Site:
    """Load a site file, and check that every line in it can hang at rest and, if it is dynamic, be stepped."""
    site = load_site(path)
    try:
        for floater in site.floaters:
            for line in floater.lines:
                profiles_at_rest(site, floater, line)
        check_steps(site)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return site


def with_table(inspection: AnyInspections, folder: Path) -> AnyInspections:
    """With the rows of its `file` among its measurements. A relative name starts from the `folder`."""
    if not inspection.file:
        return inspection
    from moortwin.motion.readers.inspections import read_inspections

    table = read_inspections(folder / inspection.file, date_order=inspection.date_order, sheet=inspection.sheet)
    count = len(table.measurements)
    read = f"{count:,} finding{'s were' if count > 1 else ' was'} read from {inspection.file}."
    changes: dict[str, object] = {
        "measurements": (*inspection.measurements, *table.measurements),
        "notes": (*(inspection.notes or ()), read, *table.notes),
    }
    path = (folder / inspection.file).resolve()
    return inspection.model_copy(update=changes | {"read_from": (str(path), _checksum(path))})


def with_table_checked(site: Site) -> Site:
    """A saved site, marked if its table of inspections is still there and has changed since it was read."""
    if site.inspection.read_from:
        path, checksum = site.inspection.read_from
        if Path(path).is_file() and _checksum(Path(path)) != checksum:
            return site.model_copy(update={"inspection": site.inspection.model_copy(update={"is_outdated": True})})
    return site


def _checksum(path: Path) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest()
