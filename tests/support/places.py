"""Where the tests find their files, and what they do without them."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SAVED_STATE = ROOT / "tests" / "saved"


def do_without(reason):
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def shared_folder(name):
    folder = ROOT.parent / "shared" / name
    if not folder.is_dir():
        do_without(f"../shared/{name} is absent")
    return folder
