"""The files that a folder of records holds."""

import os
import re
from pathlib import Path

from moortwin.errors import InputError

_ON_A_SPOTTER = re.compile(r"\d{4}_([A-Z]{3,5})\.(?i:csv|log|bin)(?:\.gz)?")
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
        visible = [name for name in names if not name.startswith((".", "~$"))]
        shown = [name for name in visible if not name.lower().endswith(_NEVER_MOTION)]
        kinds = {name: named[1].upper() for name in shown if (named := _ON_A_SPOTTER.fullmatch(name))}
        if "FLT" in kinds.values():
            shown = [name for name in shown if kinds.get(name, "FLT") == "FLT"]
        found += [Path(parent, name) for name in shown]
    return sorted(found)
