"""The examples of docs/python.md, as they stand there."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from moortwin import InputError, Records, open_results, replay
from moortwin.motion.records import DEGREES_OF_FREEDOM
from support.builders import make_site, read_summary, read_table, waves, write_motion, write_site
from support.places import ROOT

PAGE = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
CAMPAIGN, ENGINE = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)


def test_a_campaign_and_its_study(moortwin):
    for command in re.findall(r"`moortwin ((?:init|simulate) .*?)`", PAGE):
        moortwin(*command.split())
    study = Path("studies/design.toml")
    study.write_text(study.read_text().partition("[sizing]")[0])  # The sweep has tests of its own.
    names = {}
    exec(CAMPAIGN, names)
    results, links = open_results("results"), read_table("results/links.csv")
    assert results.links["damage"].to_pylist() == links["damage"].tolist()
    assert results.tension("a")["a/1"].to_pylist() == read_table("results/tension.csv")["a/1"].tolist()
    assert results.summary["worst"] == read_summary("results")["worst"]
    assert names["worst"]["link"][0].as_py() == results.summary["worst"]["damage"]["link"]
    assert repr(results).startswith("Synthetic motion.")
    assert names["study"].headline["damage_method_2"] > 0
    with pytest.raises(InputError, match="Name one of the floaters: a"):
        results.tension("b")


def test_the_engine(moortwin):
    moortwin("init", ".")
    names = {}
    exec(ENGINE, names)
    assert names["samples"].tension.shape == (2997, 6)
    assert names["links"].damage.min() > 0


def test_results_do_not_take_the_tension_of_a_later_replay(moortwin):
    time, pose = waves(40)
    halves = [
        write_motion(name, time[part], pose[part]) for name, part in (("a.csv", np.s_[:99]), ("b.csv", np.s_[99:]))
    ]
    first = replay(write_site(), halves[0], "out", tension=True)
    expected = first.tension()
    replay("site.toml", halves[1], "out", resume=True)
    assert first.tension() == expected
    replay("site.toml", write_motion("c.csv", time, 2 * pose), "out", tension=True)
    for use in (first.tension, lambda: first.write("files")):
        with pytest.raises(InputError, match="another replay has replaced"):
            use()


def test_records_from_pandas():
    frame = pd.DataFrame(waves(10)[1], columns=DEGREES_OF_FREEDOM)
    clock = pd.date_range("1970-01-01 09:00:01", periods=50, freq="20ms", tz="Asia/Tokyo", unit="us")
    found = Records.of(clock, frame.sort_index(axis=1))
    assert found.time[:2].tolist() == [1_000_000_000, 1_020_000_000]
    assert np.array_equal(found.pose, frame)
    with pytest.warns(UserWarning, match="20000 ns apart"):
        Records.of(clock.astype("int64"), frame)
    with pytest.raises(InputError, match=r"float64 in the shape \(50,\)"):
        Records.of(np.arange(50.0), frame)
    with pytest.raises(InputError, match="Save a table first"):
        replay(make_site(), frame, "out")
