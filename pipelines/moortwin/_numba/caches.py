"""Where a user's caches go."""

import os
from pathlib import Path


def user_cache() -> Path:
    """MOORTWIN_CACHE_DIR, or else `moortwin` in the usual place."""
    shared = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    return Path(os.environ.get("MOORTWIN_CACHE_DIR") or shared / "moortwin")
