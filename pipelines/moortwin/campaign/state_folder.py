"""A campaign's state folder: one file for each floater, each replaced atomically."""

import filecmp
import hashlib
import re
import shutil
from itertools import count
from pathlib import Path

from moortwin._util.files import read_bytes, write_file
from moortwin.errors import InputError
from moortwin.site.model import Site
from moortwin.site_file import with_table_checked
from moortwin.twin.engine import Twin

STATE_FOLDER = "state"
_SUFFIX = ".state"


def floater_path(folder: Path, floater_id: str, suffix: str = _SUFFIX) -> Path:
    """A floater's file. Its name is safe and distinct for any id, on any file system."""
    readable = re.sub(r"[^A-Za-z0-9]+", "_", floater_id)
    return folder / f"{readable}-{hashlib.sha256(floater_id.encode()).hexdigest()[:12]}{suffix}"


def state_files(folder: Path) -> list[Path]:
    """The saved states in a folder."""
    return sorted(folder.glob(f"*{_SUFFIX}"))


def has_state(folder: Path) -> bool:
    """Whether a folder holds saved state."""
    return bool(state_files(folder))


def find_state_folder(path: Path) -> Path:
    """A state folder, given either itself or the output folder that holds it."""
    for folder in (path, path / STATE_FOLDER):
        if has_state(folder):
            return folder
    raise InputError(f"{path}: there is no saved state here. Give a replay's --out folder, or a worker's --state.")


def save_twin(folder: Path, twin: Twin) -> None:
    """Replace a floater's saved state."""
    write_file(floater_path(folder, twin.floater.id), twin.to_bytes())


def load_twins(folder: Path, site: Site | None = None, threads: int | None = None) -> list[Twin]:
    """Every floater saved in a folder; with a `site`, only if each may be continued under it."""
    twins = []
    for path in state_files(folder):
        twin = Twin.from_bytes(read_bytes(path), site, source=str(path), threads=threads)
        if path != (expected := floater_path(folder, twin.floater.id)):
            raise InputError(
                f"{path}: the state of floater '{twin.floater.id}' belongs in {expected.name}. "
                "Rename this file, or move it out of the folder if it is a copy."
            )
        if not site:
            twin.site = with_table_checked(twin.site)
        twins.append(twin)
    return in_order(twins)


def in_order(twins: list[Twin]) -> list[Twin]:
    """Twins in the order of all outputs: by id, with numbers in ids compared as numbers."""
    return sorted(
        twins, key=lambda twin: (re.sub(r"\d+", lambda run: run[0].zfill(64), twin.floater.id), twin.floater.id)
    )


def set_aside(folder: Path) -> Path | None:
    """Rename an earlier campaign's state folder to the first free `state.N`, so that nothing is lost."""
    if not folder.is_dir() or not any(folder.iterdir()):
        return None
    names = (folder.with_name(f"{folder.name}.{number}") for number in count(1))
    return folder.rename(next(name for name in names if not name.exists()))


def discard_if_same(earlier: Path, folder: Path) -> bool:
    """Remove a folder that was set aside if every file in it has been made again, byte for byte."""
    names = [path.name for path in earlier.iterdir()]
    is_same = filecmp.cmpfiles(earlier, folder, names, shallow=False)[0] == names
    if is_same:
        shutil.rmtree(earlier)
    return is_same
