"""The files that a folder of records holds."""

import os
from pathlib import Path

from moortwin.errors import InputError

_NEVER_MOTION = (".toml", ".md", ".html", ".pdf", ".png", ".jpg", ".state", ".tension", ".ini", ".db")


def files_in(folder: Path) -> list[Path]:
    """Those that could hold motion, also in folders within it, by name. Hidden files and editors' locks are left out.

    On a Spotter's card only the displacements are motion, although other files have times and positions.
    """

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: {error.strerror}. Check the path and its permissions.")

    found = []
    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if not name.startswith((".", "__MACOSX"))]
        shown = [
            name for name in names if not name.startswith((".", "~$")) and not name.lower().endswith(_NEVER_MOTION)
        ]
        found += [Path(parent, name) for name in [name for name in shown if "_flt.csv" in name.lower()] or shown]
    return sorted(found)
