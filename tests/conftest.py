import gc
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from moortwin_services.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_data():
    """The public records, which are not part of the repository."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("../shared/data is absent")
    return folder


@pytest.fixture
def moortwin(monkeypatch, capsys, tmp_path):
    """Run the command in this process, in an empty folder, and require its exit status."""
    monkeypatch.chdir(tmp_path)
    thresholds = gc.get_threshold()

    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["moortwin", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        captured = capsys.readouterr()
        assert (stop.value.code or 0) == status, captured.err
        return SimpleNamespace(out=captured.out, err=captured.err)

    yield run
    gc.set_threshold(*thresholds)
