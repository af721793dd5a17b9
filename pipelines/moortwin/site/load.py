"""Loading a site file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from moortwin.site.model import Site
from moortwin.site.toml_file import read_tables, validate

_START_AFRESH = "To start a site file, use `moortwin init`, or `moortwin import` on a MoorDyn file."


def load_site(path: Path | str) -> Site:
    """Read and validate a site file."""
    return validate_site(read_tables(path, "a site file", _START_AFRESH), str(path))


def validate_site(content: Mapping[str, Any], source: str = "site") -> Site:
    """A site from the tables of a site file; `source` names them in errors."""
    return validate(Site, content, source)
