"""A site from the tables of its file."""

from collections.abc import Mapping
from typing import Any

from moortwin.site.model import Site
from moortwin.site.toml_file import validate


def validate_site(content: Mapping[str, Any], source: str = "site") -> Site:
    """A site from the tables of a site file; `source` names them in errors."""
    return validate(Site, content, source)
