"""A study that makes no use of a replay's records says so."""

import json
from pathlib import Path

import pytest
import tomlkit

from references.plant import ONE_PLANT, tables
from support.builders import waves, write_motion, write_site
from support.floater_studies import oc4_tables
from support.raft_studies import SMALL

WARNING = "study makes no use of the replayed records"
STUDIES = {
    "raft": SMALL,
    "floater": oc4_tables(),
    "plant": tables(ONE_PLANT, sweep={"duration": 200, "seeds": [1], "wave_headings": [0]}, solver={"memory": 200}),
}


@pytest.fixture(autouse=True)
def _no_plots(monkeypatch):
    monkeypatch.setattr("moortwin.studies.outputs._drawn", lambda _plot: "")


@pytest.mark.parametrize("kind", STUDIES)
def test_the_warning_is_all_that_a_replay_changes(moortwin, kind):
    Path("study.toml").write_text(tomlkit.dumps(STUDIES[kind]))
    assert WARNING not in moortwin("analyze", "study.toml", "--out", "alone").out
    assert f"warning: A {kind} {WARNING}" in moortwin("analyze", "study.toml", "--replay", "out", "--out", "after").out
    alone, after = (json.loads(Path(folder, "results.json").read_text()) for folder in ("alone", "after"))
    assert WARNING in after["warnings"].pop(0)
    assert after == alone
    assert WARNING in Path("after/report.html").read_text()


def test_a_replay_says_it_of_the_raft_and_not_of_the_design(moortwin):
    Path("raft.toml").write_text(tomlkit.dumps(SMALL))
    Path("design.toml").write_text(tomlkit.dumps({"kind": "design", "uncertainty": {"samples": 100}}))
    motion = write_motion("motion.csv", *waves(100))
    said = moortwin(
        "replay", write_site(), motion, "--out", "out", "--analyze", "raft.toml", "--analyze", "design.toml"
    )
    assert said.out.count(WARNING) == 1
    assert WARNING in Path("out/studies/raft/results.json").read_text()
