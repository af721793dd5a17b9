"""What differs between deployments of one site file: environment variables, secrets and certificates."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from moortwin.errors import InputError

if TYPE_CHECKING:
    from moortwin.site.model import Site

_SECTIONS = ("kafka", "influx", "service")
_SECRETS = (
    "KAFKA_PASSWORD",
    "KAFKA_KEY_PASSWORD",
    "INFLUX_TOKEN",
    "INFLUX_PASSWORD",
    "SERVICE_WEBHOOK_URL",
    "WEBHOOK_TOKEN",
    "GRAFANA_TOKEN",
    "GRAFANA_PASSWORD",
)


def variable(name: str) -> str | None:
    """The value of MOORTWIN_`name`, less the line end that a secret made from a file often has."""
    value = os.environ.get(f"MOORTWIN_{name}", "").strip("\r\n")
    if not value.isprintable():
        raise InputError(f"MOORTWIN_{name} holds a line break or another control character. Set it again without.")
    return value or None


def token(name: str) -> str | None:
    """A `variable` that goes into an HTTP header."""
    value = variable(name)
    if value and not value.isascii():
        raise InputError(f"MOORTWIN_{name} holds a character that no token has. Copy the token again.")
    return value


def without_secrets(text: str) -> str:
    """Text that may be shown, even if a server or a library has repeated a secret in it."""
    for name in _SECRETS:
        if secret := os.environ.get(f"MOORTWIN_{name}", "").strip():
            text = text.replace(secret, "***")
    return text


def existing_file(key: str, path: str | None) -> str | None:
    """A path from the site file, checked before a library meets it."""
    if path and not (Path(path).is_file() and os.access(path, os.R_OK)):
        raise InputError(f"{key}: cannot read {path}. Check the path, which starts from the working folder.")
    return path


def load_live_site(path: Path) -> "Site":
    """A site, in which MOORTWIN_SECTION_KEY replaces any key of [kafka], [influx] and [service]."""
    from moortwin.site.load import validate_site
    from moortwin.site_file import load_valid_site

    site = load_valid_site(path)
    content = site.model_dump(exclude_unset=True)
    names = []
    for section in _SECTIONS:
        for key in type(getattr(site, section)).model_fields:
            if (value := variable(f"{section}_{key}".upper())) is not None:
                is_number = isinstance(getattr(getattr(site, section), key), int | float)
                content.setdefault(section, {})[key] = _number(value) if is_number else value
                names.append(f"MOORTWIN_{section}_{key}".upper())
    return validate_site(content, f"{path} with {', '.join(names)}") if names else site


def _number(text: str) -> float | str:
    """What is no number is left for the site's validation to name."""
    try:
        return float(text)
    except ValueError:
        return text
