"""What comes from the environment: variables, secrets and certificates."""

import os
from pathlib import Path

from moortwin.errors import InputError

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
