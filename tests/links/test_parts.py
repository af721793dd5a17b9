"""Fatigue of wire, rope and connectors, on synthetic motion. The worked figures are those of docs/theory.md."""

import math

import numpy as np
import pytest
import rainflow

from moortwin.links.parts.curves import parts_of
from moortwin.motion.records import YEAR_S
from moortwin.site.load import validate_site
from moortwin.twin.engine import Twin
from references.fairlead import own_forces
from support.builders import WIRE, line, only, records, site_content, waves
from support.turning_hull import PIVOT, line_after

MBL = WIRE["breaking_load"]
AREA = math.pi * 120**2 / 4
ORQ_132 = 21.1 * 132**2 * (44 - 0.08 * 132)
POLYESTER = {"kind": "rope", "material": "polyester"}
ON_TOP = [{"type": "wire", "length": 60.0}, {"type": "chain", "length": 640.0}]


def between(connector=None, **changes):
    """Chain, wire and chain."""
    top = {"type": "chain", "length": 31.68, "connector": connector} | changes
    return [top, {"type": "wire", "length": 40.0}, {"type": "chain", "length": 628.32}]


def site_with(wire=None, segments=None, fairlead=None, **sections):
    content = site_content([line(segments=segments or between(), **fairlead or {})], **sections)
    content["line_types"]["wire"] = WIRE | (wire or {})
    return validate_site(content)


def parts(site):
    return list(parts_of(site, site.floater().lines[0]))


def of_kind(results, *kinds):
    return next(one for one in results.parts if one.part.kind in kinds)


def cycles_of(tension):
    """Ranges, each cycle's own mean, and counts, by the `rainflow` package."""
    return np.array([cycle[:3] for cycle in rainflow.extract_cycles(np.asarray(tension).tolist())]).T


def by_api(tension, log, fall, slope):
    ranges, means, counts = cycles_of(tension)
    return counts @ (10 ** (fall * means / MBL - log) * (ranges / MBL) ** slope)


def logged(site, time, pose):
    """The line, and its tension at the fairlead."""
    twin = Twin(site, threads=1)
    tension = twin.advance(records(time, pose)).tension[:, 0]
    return twin.results().lines[0], tension


@pytest.mark.parametrize(
    ("construction", "api_cycles", "dnv_cycles"),
    [(None, 2.84e6, 3.4e6), ("six-strand", 2.84e6, 3.4e6), ("spiral-strand", 1.87e7, 4.27e7)],
)
def test_wire_has_the_worked_figures(construction, api_cycles, dnv_cycles):
    """For a range of 0.1 and a mean of 0.3 of the breaking load, and for 100 MPa."""
    api, dnv = parts(site_with({"construction": construction}))[1].curves
    assert 1 / api.damage(0.1 * MBL, 0.3 * MBL) == pytest.approx(api_cycles, rel=0.005)
    assert 1 / dnv.damage(100 * AREA) == pytest.approx(dnv_cycles, rel=0.005)


@pytest.mark.parametrize("connector", [None, "kenter", "Baldt"])
def test_a_connecting_link_has_the_worked_figure(connector):
    """For a range of 0.1 of the breaking load of ORQ chain, although the chain is R3S."""
    (curve,) = parts(site_with(segments=between(connector)))[0].curves
    assert 1 / curve.damage(0.1 * ORQ_132) == pytest.approx(1.78e5)


def test_polyester_has_the_worked_figure():
    rope = parts(site_with(POLYESTER))[1]
    assert 1 / rope.curves[0].damage(0.2 * MBL) == pytest.approx(6.63e8, rel=0.005)
    assert rope.safety_factor == 60


@pytest.mark.parametrize(
    ("construction", "api", "dnv"),
    [("six-strand", (3.20, 2.79, 4.09), (3.4e14, 4)), ("spiral-strand", (3.25, 3.43, 5.05), (1.7e17, 4.8))],
)
def test_wire_damage_is_that_of_the_rainflow_package_on_the_logged_tension(construction, api, dnv):
    """The line is taut, so the mean load raises the damage several times."""
    site = site_with({"construction": construction}, ON_TOP, {"anchor": [716.0, 0, -120]})
    results, tension = logged(site, *waves(3600, rate=2, scale=0.3))
    ranges, _, counts = cycles_of(tension)
    expected = by_api(tension, *api), counts @ (ranges / AREA) ** dnv[1] / dnv[0]
    wire = of_kind(results, "wire")
    assert expected[0] > 3 * by_api(tension, api[0], 0, api[2])
    assert list(wire.damage_by_curve.values()) == pytest.approx(expected, rel=0.01)
    assert wire.damage == max(wire.damage_by_curve.values())
    assert wire.tension_max_n == pytest.approx(tension.max())
    assert wire.years_to_allowance(site) == pytest.approx(results.seconds / YEAR_S / (5 * wire.damage))


def test_the_cycles_of_a_storm_have_the_mean_load_of_the_storm():
    """For one hour of three, an offset takes the mean from 0.14 to 0.37 of the breaking load."""
    site = site_with({"construction": "spiral-strand"}, ON_TOP, {"anchor": [706.0, 0, -120]})
    time, pose = waves(3 * 3600, rate=1, scale=0.5)
    pose[:, 0] -= np.interp(time, [3300, 3900, 6900, 7500], [0, 11, 11, 0])
    results, tension = logged(site, time, pose)
    found = of_kind(results, "wire").damage_by_curve["API RP 2SK, spiral strand"]
    assert found == pytest.approx(by_api(tension, 3.25, 3.43, 5.05), rel=0.01)


@pytest.mark.parametrize("growth", [1, -1])
def test_cycles_keep_their_means_when_the_residue_is_full(growth):
    """A swing that grows or dies steadily for 150 cycles closes none. Against the `rainflow` package."""
    site = site_with({"construction": "six-strand"}, ON_TOP, {"anchor": [716.0, 0, -120]})
    time = np.arange(1200)
    surge = np.linspace(1, 2, len(time))[::growth] * np.sin(np.pi / 4 * time)
    results, tension = logged(site, time, only(0, surge))
    found = of_kind(results, "wire").damage_by_curve["API RP 2SK, six-strand wire"]
    assert found == pytest.approx(by_api(tension, 3.20, 2.79, 4.09), rel=0.01)


def test_polyester_damage_is_that_of_the_rainflow_package_at_its_worse_end():
    """The tension at each end is the catenary's. On so steep a curve the lower end's slightly larger ranges tell."""
    site, (time, pose) = site_with(POLYESTER, ON_TOP), waves(3600, rate=2)
    pose[:, 3:] = 0
    horizontal, vertical = own_forces(site, np.array([664.0, 0, -110]) - pose[:, :3])
    weight = 60 * site.line_type("wire").submerged_weight
    ends = [cycles_of(np.hypot(horizontal, lift)) for lift in (vertical, vertical - weight)]
    top, bottom = (counts @ (ranges / MBL) ** 13.46 / 0.259 for ranges, _, counts in ends)
    rope = of_kind(line_after(site, time, pose), "rope")
    assert bottom > 1.05 * top
    assert (rope.arc_m, rope.damage) == pytest.approx((60, bottom), rel=0.01, abs=0)


def test_a_connector_is_counted_on_the_worse_side_of_its_clump_weight():
    """The tension on each side is the catenary's, less the weight above."""
    site, (time, pose) = site_with(segments=between(point_mass=20e3)), waves(600, rate=2)
    pose[:, 3:] = 0
    horizontal, vertical = own_forces(site, np.array([664.0, 0, -110]) - pose[:, :3])
    above = vertical - 31.68 * site.line_type("chain").submerged_weight
    sides = [cycles_of(np.hypot(horizontal, lift)) for lift in (above, above - 20e3 * 9.80665)]
    expected = max(counts @ (ranges / ORQ_132) ** 3 / 178 for ranges, _, counts in sides)
    assert line_after(site, time, pose).parts[0].damage == pytest.approx(expected, rel=1e-3)


def test_a_gap_adds_no_time_to_the_rate():
    site, (time, pose) = site_with(), waves(400, rate=2)
    whole, broken = (of_kind(line_after(site, time + gap * (time >= 200), pose), "wire") for gap in (0, 100))
    assert broken.damage == pytest.approx(whole.damage, rel=1e-3)
    assert broken.seconds == pytest.approx(whole.seconds - 0.5)


def test_too_short_a_record_gives_no_life():
    site = site_with()
    assert np.isnan([one.years_to_allowance(site) for one in line_after(site, *waves(60)).parts]).all()


@pytest.mark.parametrize("fairlead", [{}, PIVOT, {"fairlead_kind": "shoe", "shoe_radius": 3.0}])
def test_any_split_and_restore_give_the_same_bytes(fairlead):
    """Of friction, bending and parts together, through a gap and two pieces of work. Against one block."""
    work = [
        {"date": 20, "line": "1", "action": "replace", "segment": 2},
        {"date": 70, "line": "1", "action": "pay-in", "links": 2},
    ]
    site = site_with(fairlead=fairlead, maintenance=work, bending={"enabled": True, "links": 3})
    time, pose = waves(80, rate=2, scale=2)
    block = records(time + 10 * (time >= 40), pose)
    whole, twin = Twin(site, threads=1), Twin(site, threads=1)
    whole.advance(block)
    for index in range(len(block)):
        twin.advance(block[index : index + 1].trimmed())
        if index in (0, 39, 40, 79, 119, 120, 150):
            twin.results()
            twin = Twin.from_bytes(twin.to_bytes(), site, threads=1)
    assert twin.to_bytes() == whole.to_bytes()


def around_work(**work):
    """The site, and its line after 2,000 s of records, one sample after work a year later, and 2,000 s after that."""
    site = site_with(maintenance=[{"date": YEAR_S, "line": "1"} | work])
    twin, (time, pose), lines = Twin(site, threads=1), waves(2000, rate=1), []
    for start, part in ((0, slice(None)), (YEAR_S, slice(3)), (YEAR_S, slice(3, None))):
        twin.advance(records(start + time[part], pose[part] * (np.arange(len(time)) > 2)[part, None]))
        lines.append(twin.results().lines[0])
    assert [len(one.maintenance) for one in lines] == [0, 1, 1]
    return site, *lines


def test_replacing_the_wire_resets_it_and_not_the_chain():
    """The new wire lasts as long as the old would have, from a year later. The connectors may be the old ones."""
    site, before, after, _ = around_work(action="replace", segment=2)
    old, new = of_kind(before, "wire"), of_kind(after, "wire")
    assert old.damage > new.damage == 0
    assert new.years_to_allowance(site) == pytest.approx(old.years_to_allowance(site) + 1, rel=0.002)
    assert new.damage_after(site, 1.0) == 0
    assert after.links.damage == pytest.approx(before.links.damage, rel=0.01)
    assert after.bending.damage >= before.bending.damage
    assert after.parts[0].damage == pytest.approx(before.parts[0].damage)


def test_replacing_chain_leaves_the_wire_its_past():
    site, before, after, _ = around_work(action="replace", segment=1)
    old, same = of_kind(before, "wire"), of_kind(after, "wire")
    assert not after.links.damage[:60].any()
    assert same.damage == pytest.approx(old.damage)
    assert same.damage_after(site, 1.0) == pytest.approx(old.damage_per_year, rel=0.002)


def test_replacing_the_line_resets_every_part():
    _, _, after, _ = around_work(action="replace")
    assert [(one.damage, one.earlier_damage, one.since) for one in after.parts] == [(0, 0, 1)] * 3


def test_paying_in_keeps_the_past_at_its_own_rate():
    """The year before counts at the old rate, and the years after at that of the tighter line."""
    site, before, after, later = around_work(action="pay-in", links=10)
    for old, same, worked in zip(before.parts, after.parts, later.parts, strict=True):
        assert same.damage == pytest.approx(old.damage)
        assert np.isnan(same.years_to_allowance(site))
        assert worked.earlier_damage == pytest.approx(old.damage_per_year, rel=0.01)
        assert worked.damage_per_year > 2 * old.damage_per_year


@pytest.mark.parametrize(
    ("first", "then"),
    [
        ({}, {"construction": "spiral-strand"}),
        ({}, {"sn_constant": 1e14, "sn_slope": 4}),
        ({"kind": "rope"}, POLYESTER),
        ({"kind": "rope", "material": "nylon"}, {"kind": "rope", "material": "nylon", "tn_constant": 9, "tn_slope": 6}),
    ],
)
def test_a_curve_that_is_given_later_applies_to_the_whole_campaign(first, then):
    """Against a campaign that had it from the start."""
    site, (time, pose) = site_with(then, between({"tn_constant": 500})), waves(200, rate=2)
    twin = Twin(site_with(first), threads=1)
    twin.advance(records(time[:200], pose[:200]))
    twin = Twin.from_bytes(twin.to_bytes(), site, threads=1)
    twin.advance(records(time[200:], pose[200:]))
    expected = [(one.curve, one.damage) for one in line_after(site, time, pose).parts]
    assert [(one.curve, one.damage) for one in twin.results().lines[0].parts] == expected
    assert all(damage > 0 for _, damage in expected)


NO_SIZE = {"diameter_mm": None, "submerged_weight": 450.0}


@pytest.mark.parametrize(
    ("wire", "needed", "has_damage"),
    [
        ({"breaking_load": None}, "no breaking_load, so its strength is not", True),
        (NO_SIZE | {"breaking_load": None}, "its strength and its fatigue are not", False),
        ({"tn_constant": 100}, "not complete", False),
        (NO_SIZE | {"sn_constant": 1e14, "sn_slope": 4}, "not complete", False),
        ({"tn_constant": 100, "tn_slope": 4, "sn_slope": 4}, "not complete", True),
        ({"kind": "rope"}, 'or material = "polyester"', False),
        ({"kind": "rope", "material": "nylon"}, "Give it tn_constant and tn_slope.", False),
        (POLYESTER | {"breaking_load": None}, "its strength and its fatigue are not", False),
    ],
)
def test_wire_or_rope_names_the_input_that_it_lacks(wire, needed, has_damage):
    found = of_kind(line_after(site_with(wire), *waves(20)), "wire", "rope")
    assert needed in " ".join(found.part.lacks)
    assert found.damage > 0 if has_damage else math.isnan(found.damage)


def test_a_connector_names_the_input_that_it_lacks():
    two_wires = [{"type": "wire", "length": 30.0, "connector": "kenter"}, {"type": "wire", "length": 30.0}, ON_TOP[1]]
    assert "Give it diameter_mm." in parts(site_with(segments=two_wires))[1].lacks[0]
    assert "Give it tn_constant." in parts(site_with(segments=between("other")))[0].lacks[0]


def test_wire_on_a_shoe_lacks_its_bending():
    wire = parts(site_with(None, ON_TOP, {"fairlead_kind": "shoe", "shoe_radius": 3.0}))[0]
    assert "can bend over a shoe" in wire.lacks[0]


def test_what_is_assumed_is_said():
    connector, wire, _ = parts(site_with())
    assert "Kenter link" in connector.assumed
    assert "six-strand" in wire.assumed
    assert "no diameter_mm" in parts(site_with(NO_SIZE | {"construction": "spiral"}))[1].assumed
    given = parts(site_with({"construction": "spiral"}, between("kenter")))[:2]
    assert [(one.assumed, one.lacks) for one in given] == [("", ())] * 2


def test_only_a_change_of_type_brings_an_assumed_connector():
    halves = [{"type": "chain", "length": 350.0}] * 2
    assert parts(site_with(segments=halves)) == []
    assert [one.kind for one in parts(site_with(segments=between("as-chain")))] == ["wire", "connector"]


@pytest.mark.parametrize("kind", ["kenter", "as-chain"])
def test_a_weak_connector_sets_the_lines_utilisation(kind):
    """Its tension is the catenary's, less the weight of the chain above."""
    site, surge = site_with(segments=between({"kind": kind, "breaking_load": 3e6})), np.linspace(0, -5, 50)
    (horizontal,), (vertical,) = own_forces(site, np.array([[669.0, 0, -110]]))
    tension = math.hypot(horizontal, vertical - 31.68 * site.line_type("chain").submerged_weight)
    assert line_after(site, np.arange(50) / 5, only(0, surge)).utilisation == pytest.approx(tension / 3e6)
