"""The command line and the services that drive the moortwin library."""

from typing import Any

from moortwin import _forwards


def __getattr__(name: str) -> Any:
    return _forwards.look_up(__name__, name)
