"""The examples of docs/python.md, as they stand there."""

import re
from pathlib import Path

import pytest

from builders import read_summary, read_table
from moortwin import InputError, open_results

PAGE = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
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
