"""The commands that write a site file, and the example studies."""

from pathlib import Path

from moortwin._util.examples import example_path
from moortwin._util.files import write_file
from moortwin.errors import InputError
from moortwin_services.terminal import note


def write_example_site(folder: Path, force: bool) -> Path:
    """Put the example site in a folder."""
    path = folder / "site.toml"
    _write_site(path, example_path("site.toml").read_bytes(), force)
    return path


def write_example_studies(folder: Path, force: bool) -> None:
    """Put the example studies, and the files that they name, in the folder's `studies`."""
    for example in sorted(example_path("studies").iterdir()):
        _write_site(folder / "studies" / example.name, example.read_bytes(), force)


def import_site(moordyn_file: Path, depth: float | None, out: Path, force: bool) -> None:
    """Write the site file for a MoorDyn file, and say what was inferred."""
    from moortwin.site.importers.moordyn import import_moordyn

    imported = import_moordyn(moordyn_file, depth)
    _write_site(out, imported.text.encode(), force)
    for text in imported.notes:
        note(text)
    lines = sum(len(floater.lines) for floater in imported.site.floaters)
    print(f"Wrote {out}, with {lines} line{'s' * (lines > 1)}. To see how they hang, run: moortwin check {out}")


def _write_site(path: Path, content: bytes, force: bool) -> None:
    """A site file may hold a user's edits, so it is not replaced unasked."""
    if not force and path.is_file() and path.read_bytes() not in (content, b""):
        raise InputError(
            f"{path}: a file with other content is there already. Choose another place, or move it away; "
            "init and import also take --force."
        )
    write_file(path, content)
