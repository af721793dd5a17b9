"""Every name that was released keeps working. The lists under tests/saved must never be made again."""

import dataclasses
import inspect
import pickle
import subprocess
import sys
import warnings
from functools import reduce
from importlib import import_module
from unittest import mock

import pytest

from moortwin import Twin
from moortwin._forwards.table import FORWARDS
from moortwin.alerts.findings import list_findings
from moortwin.campaign import parallel
from moortwin.motion.cleaning.verdicts import RecordCounts
from moortwin.report.summary import summarise
from moortwin.results.assessment import assess_floater
from support.builders import make_site, records, waves
from support.places import SAVED_STATE

pytestmark = pytest.mark.filterwarnings("ignore:.*The old name keeps working:DeprecationWarning")

RELEASED = [row for path in sorted(SAVED_STATE.glob("names_*.txt")) for row in path.read_text().splitlines()]
"""Each is `module`, `module:name` or `module:Class.method`, with the arguments of what can be called."""
PLUMBING = {
    # Between the engine and its link kernel.
    "moortwin.links.gauge:read_gauge",
    "moortwin.links.kernel:Workspace",
    "moortwin.links.kernel:advance_links",
    "moortwin.twin.condition:ConditionReader",
    "moortwin.twin.condition:ConditionReader.read",
    "moortwin.twin.condition:Gauged",
    "moortwin.twin.condition:gathered",
    "moortwin.twin.line:Block",
    "moortwin.twin.line:LineTwin.advance",
    "moortwin.twin.monitor:Monitor.advance",
    "moortwin.twin.monitor:Monitor.gauged",
    "moortwin.twin.monitor:Monitor.unfinished_quality",
    # Within a running worker.
    "moortwin_services.live.outputs:Outbox.raise_own",
    "moortwin_services.live.outputs:Outputs.marks",
    "moortwin_services.live.outputs:Outputs.outlets",
    "moortwin_services.live.silence:Silence",
}
"""What has gone, or takes other arguments. Each only passed private buffers from one stage to the next."""


def found(name):
    module, _, path = name.partition(":")
    return reduce(getattr, filter(None, path.split(".")), import_module(module))


def takes_its_old_arguments(row):
    name, _, listed = row.removesuffix(")").partition("(")
    function = found(name)
    if not row.endswith(")"):
        return True
    positional, _, keywords = (part.replace(",", " ").split() for part in listed.partition("*"))
    present = {old: FORWARDS.get(f"{name}({old})", f"({old})").partition("(")[2][:-1] for old in positional + keywords}
    parameters = dict(inspect.signature(getattr(function, "py_func", function)).parameters)
    parameters.pop("self", None)
    required = {key for key, one in parameters.items() if one.default is one.empty and "VAR" not in one.kind.name}
    is_in_order = list(parameters)[: len(positional)] == [present[old] for old in positional]
    return is_in_order and required <= set(present.values()) <= set(parameters)


def test_every_released_name_is_there_and_takes_its_arguments():
    broken = set()
    for row in RELEASED:
        try:
            assert takes_its_old_arguments(row)
        except (AssertionError, AttributeError, ImportError):
            broken.add(row.partition("(")[0])
    assert len(RELEASED) > 2000
    assert broken == PLUMBING


def test_every_forward_leads_somewhere_and_warns():
    for old, new in FORWARDS.items():
        module, _, name = old.partition(":")
        if name in vars(import_module(module)):  # The old module still imports it for its own use.
            assert found(old) is found(new)
        elif name.isidentifier():
            with pytest.warns(DeprecationWarning, match=f"{old.replace(':', '.')} is now {new.replace(':', '.')}"):
                assert found(old) is found(new)
        elif ":" not in old:
            assert import_module(old) is not import_module(new)


def test_a_script_is_told_which_of_its_lines_to_change(tmp_path):
    script = tmp_path / "old.py"
    script.write_text("import moortwin.lanes\nfrom moortwin.twin.store import *\nprint(load_twins.__module__)\n")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert done.stdout == "moortwin.campaign.state_folder\n"
    assert "old.py:1: DeprecationWarning: moortwin.lanes is now moortwin._numba.simd." in done.stderr
    assert "old.py:2: DeprecationWarning: moortwin.twin.store.load_twins is now moortwin.campaign" in done.stderr


def test_what_never_existed_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        import_module("moortwin.twin.nothing")
    for module in ("moortwin", "moortwin.twin.store", "moortwin.twin.engine", "moortwin.motion.columns"):
        assert not hasattr(import_module(module), "nothing")


def test_patches_and_pickles_go_through_an_old_module():
    before = parallel.is_worth_sharing
    with mock.patch("moortwin.twin.farm.is_worth_sharing", "patched"):
        assert parallel.is_worth_sharing == "patched"
    with pytest.MonkeyPatch.context() as patch:
        for value in ("once", "twice"):
            patch.setattr("moortwin.twin.farm.is_worth_sharing", value)
        assert parallel.is_worth_sharing == "twice"
    assert parallel.is_worth_sharing is before
    assert pickle.loads(b"cmoortwin.motion.verdicts\nAccount\n.") is RecordCounts


def test_old_attributes_arguments_and_functions_give_the_present_results():
    twin = Twin(make_site())
    twin.advance(records(*waves(60, rate=1)))
    results = twin.results()
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        assert twin.admission.account() == results.account == results.record_counts
        assert dataclasses.replace(results, account=None).record_counts is None
    assert [warning.filename for warning in told] == [__file__] * 3 + [dataclasses.__file__]
    lines = found("moortwin.twin.assessment:assess")(results)
    assert found("moortwin.twin.alerts:find_alerts")(results, lines) == list_findings(assess_floater(results)) != []
    summary = summarise([results])
    bare = [
        {key: row[key] for key in row if key not in ("lives", "assessment")}
        for row in (*summary["floaters"], *summary["lines"])
    ]
    assert (
        found("moortwin.report.ranking:rank")(bare[:1], bare[1:], [])["floaters"][0]["share"]
        == summary["ranking"]["floaters"][0]["share"]
    )
    rule = found("moortwin.twin.rules:alert_rules")(twin.site)["offset"]
    assert (rule.warning, rule.critical, rule.level(25)) == (24, 30, "warning")
    assert rule.message(25, "a") == "Floater a was 25 m from its rest position. Its watch circle is 30 m."
