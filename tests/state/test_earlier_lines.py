"""Campaigns that were begun before the fairlead had friction, and before wire was assessed.

Each folder holds what the release of format 4 wrote for the synthetic first.csv. It must never be made again.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest

from moortwin.errors import InputError
from moortwin.motion.records import YEAR_S
from moortwin.site_file import load_site
from moortwin.twin.engine import Twin
from support.builders import read, read_table, records, waves, write_motion
from support.places import SAVED_STATE

WITH_BENDING, WITH_NEW_WIRE = SAVED_STATE / "format_4", SAVED_STATE / "format_4_wire"
START = 1_790_000_000


def opened(folder, site):
    (path,) = (folder / "state").glob("*.state")
    return Twin.from_bytes(path.read_bytes(), site, threads=1)


def with_friction(folder, friction):
    site = load_site(folder / "site.toml")
    return site.model_copy(update={"wear": site.wear.model_copy(update={"friction": friction})})


def assert_as_released(links, folder, but=()):
    released = read_table(folder / "links.csv")
    names = [name for name in released.dtype.names if hasattr(links, name) and name not in but]
    assert {"sliding_m", "wear_depth_mm", "damage", "damage_with_bending"} <= {*names, *but}
    for name in names:
        np.testing.assert_allclose(getattr(links, name), released[name], rtol=1e-9, err_msg=name)


@pytest.mark.parametrize("folder", [WITH_BENDING, WITH_NEW_WIRE])
def test_every_link_opens_as_the_release_left_it(folder):
    links = opened(folder, load_site(folder / "site.toml")).results().lines[0].links
    assert_as_released(links, folder)
    assert np.isnan(links.damage_with_bending).all() == (folder == WITH_NEW_WIRE)


@pytest.mark.parametrize("folder", [WITH_BENDING, WITH_NEW_WIRE])
def test_with_no_friction_a_new_count_is_that_of_the_release(folder):
    """On a shoe, and at a fixed stopper. Only the estimate of bending has changed."""
    twin = Twin(with_friction(folder, 0.0), threads=1)
    twin.advance(read(folder / "first.csv"))
    assert_as_released(twin.results().lines[0].links, folder, but=["damage_with_bending"])


def test_bending_goes_on_from_what_the_first_estimate_had_counted():
    twin = opened(WITH_BENDING, load_site(WITH_BENDING / "site.toml"))
    before = twin.results().lines[0]
    twin.advance(read(WITH_BENDING / "second.csv")[:20])
    after = twin.results().lines[0]
    assert len(after.maintenance) == len(before.maintenance)
    added = after.links.damage_with_bending - before.links.damage_with_bending
    assert np.nanmax(added) > np.nanmin(added) >= 0


def test_a_silent_site_file_keeps_no_friction_and_the_report_says_how_to_recount(moortwin):
    shutil.copytree(WITH_NEW_WIRE / "state", "out/state")
    time, pose = waves(20, rate=2, scale=0.3)
    write_motion("second.csv", START + 60 + time, pose)
    moortwin("replay", WITH_NEW_WIRE / "site.toml", "second.csv", "--out", "out", "--resume")
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "still counted with wear.friction = 0" in page
    assert "replay all its records from the start" in page
    assert opened(Path("out"), load_site(WITH_NEW_WIRE / "site.toml")).inherited == ("wear.friction",)


def test_friction_cannot_be_brought_in_half_way():
    assert opened(WITH_NEW_WIRE, with_friction(WITH_NEW_WIRE, 0.0)).inherited == ()
    with pytest.raises(InputError, match=r"wear\.friction was 0\.0 and is now 0\.3"):
        opened(WITH_NEW_WIRE, with_friction(WITH_NEW_WIRE, 0.3))


def test_wire_gets_its_life_from_the_records_after_the_upgrade():
    """Against a new campaign of those records alone. The wire was fitted five years after the connectors."""
    site = with_friction(WITH_NEW_WIRE, 0.0)
    resumed, fresh = opened(WITH_NEW_WIRE, site), Twin(site, threads=1)
    assert np.isnan([part.years_to_allowance(site) for part in resumed.results().lines[0].parts]).all()
    time, pose = waves(1900, rate=1, scale=0.3)
    for twin in (resumed, fresh):
        twin.advance(records(START + 60 + time, pose))
    found, expected = (twin.results().lines[0].parts for twin in (resumed, fresh))
    assert [one.damage_after(site, 20) for one in found] == pytest.approx(
        [one.damage_after(site, 20) for one in expected], rel=1e-6, abs=0
    )
    wire = found[1]
    assert wire.since == pytest.approx(5 + 20 / YEAR_S)
    assert wire.damage_after(site, 20) == pytest.approx(15 * wire.damage * YEAR_S / 1899, rel=1e-3, abs=0)
