"""The example raft and a small one, changed and run without writing a report."""

import copy
import tomllib
from pathlib import Path

from moortwin.site.toml_file import validate
from moortwin.studies.context import Context
from moortwin.studies.raft.analysis.findings import find
from moortwin.studies.raft.inputs import RaftStudy
from moortwin.studies.raft.study import run
from support.places import ROOT

EXAMPLE = ROOT / "config" / "studies" / "raft.toml"
CONTEXT = Context(EXAMPLE, Path("unused"))
WHOLE = tomllib.loads(EXAMPLE.read_text())
PAPER = WHOLE | {"columns": {"B": WHOLE["columns"]["B"]}, "seas": {}, "layouts": {}}
"""The example without its slower parts."""
SMALL = {
    "kind": "raft",
    "wind": {"mean": 8.0, "deviation": 4.0},
    "current": {"range_knots": [0.4, 2.0]},
    "raft": {
        "column": "tube",
        "columns_per_row": 4,
        "rows": 3,
        "spacing": 24.0,
        "row_spacing": 18.0,
        "draught": 9.0,
        "deck_mass_per_column": 60e3,
        "deck_height": 7.0,
    },
    "columns": {"tube": {"wall": 0.015}},
    "girder": {"axis_height": 6.0, "depth": 2.0, "area": 0.1, "second_moment": 0.07, "density": 7850.0},
}


def study(base, changes=()):
    """`changes` maps dotted keys to values. None removes a key."""
    content = copy.deepcopy(base)
    for key, value in dict(changes).items():
        *tables, last = key.split(".")
        table = content
        for name in tables:
            table = table.setdefault(name, {})
        table.pop(last, None)
        if value is not None:
            table[last] = copy.deepcopy(value)
    return validate(RaftStudy, content, "raft.toml")


def findings(base, changes=()):
    return find(study(base, changes), CONTEXT)


def outcome(base, changes=()):
    return run(study(base, changes), CONTEXT)
