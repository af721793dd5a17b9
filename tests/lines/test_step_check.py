"""Dynamic lines whose steps are absurdly short are refused at once, and all others are not."""

from pathlib import Path

import pytest

from moortwin.campaign import run
from moortwin.errors import InputError
from moortwin.lines.dynamics.step_check import check_steps
from moortwin_services.settings import load_live_site
from support.builders import CHAIN, line, make_site, waves, write_motion, write_site

DYNAMIC = {"lines": "dynamic"}
RIGID = {"axial_stiffness": 1e15}


def in_tank(scale, **model):
    """The example's line at a scale, in 2 mm steel chain, whose stiffness is far above Froude's."""
    ends = {"fairlead": [30 / scale, 0, -10 / scale], "anchor": [694 / scale, 0, -120 / scale]}
    lines = [line(**ends, segments=[{"type": "chain", "length": 700 / scale}])]
    return make_site(lines, chain={"diameter_mm": 2}, site={"water_depth": 120 / scale}, model=DYNAMIC | model)


@pytest.mark.parametrize("chain", [RIGID, {"mass_per_length": 1e-4, "submerged_weight": 3000.0}])
def test_a_type_that_is_too_stiff_for_its_mass_is_named(chain):
    with pytest.raises(
        InputError, match=r"line '1', line_types.chain.axial_stiffness .* mass_per_length.*quasi-static"
    ):
        check_steps(make_site(chain=chain, model=DYNAMIC))


def test_a_mesh_that_is_too_fine_is_named():
    with pytest.raises(InputError, match=r"Lower model.refinement from 16, lower the lines' damping from 5"):
        check_steps(in_tank(100, refinement=16, damping=5))


def test_chain_that_maintenance_puts_in_is_checked():
    types = {"chain": CHAIN, "rigid": CHAIN | RIGID}
    work = [{"date": "2027-01-01", "line": "1", "action": "replace", "segment": 1, "type": "rigid"}]
    with pytest.raises(InputError, match=r"line_types\.rigid\.axial_stiffness"):
        check_steps(make_site(line_types=types, maintenance=work, model=DYNAMIC))


def test_real_lines_pass_at_any_scale():
    shackle = [
        {"type": "chain", "length": 350.0},
        {"type": "rigid", "length": 0.01},
        {"type": "chain", "length": 350.0},
    ]
    check_steps(make_site([line(segments=shackle)], line_types={"chain": CHAIN, "rigid": CHAIN | RIGID}, model=DYNAMIC))
    check_steps(make_site(model=DYNAMIC | {"refinement": 16, "damping": 5}))
    check_steps(in_tank(50, refinement=16))
    check_steps(in_tank(200, refinement=4))


@pytest.mark.parametrize("lines", ["quasi-static", "simplified-dynamic"])
def test_lines_that_are_not_stepped_may_be_rigid(moortwin, lines):
    moortwin("check", write_site(chain=RIGID, model={"lines": lines}))


def test_every_way_in_refuses_it_and_earlier_state_stays(moortwin):
    motion = write_motion("motion.csv", *waves(20, scale=0.1))
    moortwin("replay", write_site(), motion, "--out", "out")
    before = {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}
    site = write_site(chain=RIGID, model=DYNAMIC)
    for command in (["check", site], ["replay", site, motion, "--out", "out"]):
        assert "line_types.chain.axial_stiffness" in moortwin(*command, status=2).err
    with pytest.raises(InputError, match="axial_stiffness"):
        load_live_site(Path(site))
    with pytest.raises(InputError, match="axial_stiffness"):
        run.replay(make_site(chain=RIGID, model=DYNAMIC), [motion], "out")
    assert {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()} == before


def test_state_that_was_saved_with_such_a_line_is_still_reported(moortwin, monkeypatch):
    site = make_site(chain={"axial_stiffness": 1e14}, model=DYNAMIC)
    with pytest.raises(InputError):
        check_steps(site)
    with monkeypatch.context() as unchecked:
        unchecked.setattr(run, "check_steps", lambda _site: None)
        run.replay(site, [write_motion("motion.csv", *waves(4, scale=0.1))], "out")
    moortwin("report", "out", "--out", "again")
