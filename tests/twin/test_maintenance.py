"""Maintenance moves and replaces links. Expected values are those of separate twins, before and after the work."""

import json
from datetime import UTC, date, datetime
from pathlib import Path

import numpy as np
import pytest

from moortwin.errors import InputError
from moortwin.links.life.projection import Projection
from moortwin.motion.time.times import describe_years
from moortwin.twin.engine import Twin
from support.builders import line, make_site, read_summary, read_table, records, waves, write_motion, write_site

YEAR, PITCH = 365.25 * 86_400, 0.528
TIME, POSE = waves(300)
SPLIT = [{"type": "chain", "length": 100.0}, {"type": "wire", "length": 50.0}, {"type": "chain", "length": 550.0}]
LINEAR = {
    "wear": {"initial_rate": 2e-6, "friction": 0},
    "fatigue": {"scf_table": [[0, 4], [1, 4]]},
    "bending": {"enabled": True},
}
TOTALS = ("sliding_m", "wear_volume_mm3", "damage", "damage_tn", "damage_nominal", "histogram")


def work(date, action, **keys):
    return {"date": date, "line": "1", "action": action} | keys


def results(events=(), start=0, end=300, segments=None, time=TIME, pose=POSE, **settings):
    lines = [line(segments=segments) if segments else line()]
    twin, part = Twin(make_site(lines, maintenance=list(events), **(LINEAR | settings))), (time >= start) & (time < end)
    twin.advance(records(time[part], pose[part]))
    return Twin.from_bytes(twin.to_bytes()).results().lines[0]


def shorter(links):
    return [{"type": "chain", "length": 700 - links * PITCH}]


def test_a_replaced_line_starts_anew_and_the_old_one_is_kept():
    found, old, new = results([work(150, "replace")]), results(end=150).links, results(start=150).links
    (done,) = found.maintenance
    for name in (*TOTALS, "tension_max_n", "damage_with_bending"):
        np.testing.assert_allclose(getattr(found.links, name), getattr(new, name), rtol=1e-9, atol=1e-20)
        assert np.array_equal(np.moveaxis(done.removed[name], 0, -1), getattr(old, name), equal_nan=True)
    assert (done.removed["serial"].tolist(), found.links.serial[0]) == (list(range(1, 1327)), 1327)


def test_one_segment_is_replaced_by_another_size():
    found = results([work(150, "replace", segment=1, type="small", length=101.0)], segments=SPLIT)
    before = results(end=150, segments=SPLIT).links
    after = results(start=150, segments=[{"type": "small", "length": 101.0}, *SPLIT[1:]]).links
    assert len(found.maintenance[0].removed) == 189
    assert np.array_equal(found.links.link, after.link)
    assert np.array_equal(found.links.serial[252:], before.serial[189:])
    expected = after.damage + np.append(np.zeros(252), before.damage[189:])
    np.testing.assert_allclose(found.links.damage, expected, rtol=1e-9)


def test_chain_paid_in_takes_its_history_with_it():
    found, before = results([work(150, "pay-in", links=4)]), results(end=150).links
    after = results(start=150, segments=shorter(4)).links
    assert found.links.serial.tolist() == list(range(5, 1327))
    for name in ("damage", "damage_tn", "histogram"):
        expected = getattr(before, name)[..., 4:] + getattr(after, name)
        np.testing.assert_allclose(getattr(found.links, name), expected, rtol=1e-9)
    assert found.links.wear_volume_mm3[0] == pytest.approx(after.wear_volume_mm3[0], rel=0.02)
    assert np.array_equal(found.links.tension_max_n, np.maximum(before.tension_max_n[4:], after.tension_max_n))
    with_bending = before.damage_with_bending[4:20] + after.damage_with_bending[:16]
    np.testing.assert_allclose(found.links.damage_with_bending[:16], with_bending, rtol=1e-9)
    assert np.array_equal(found.maintenance[0].removed["wear_volume_mm3"], before.wear_volume_mm3[:4])


def test_links_paid_in_come_back_as_they_were_and_then_new_ones():
    found = results([work(100, "pay-in", length=2.0), work(200, "pay-out", links=6)])
    first, last = results(end=100).links, results(start=200, segments=shorter(-2)).links
    assert found.links.serial[:8].tolist() == [1327, 1328, 1, 2, 3, 4, 5, 6]
    np.testing.assert_allclose(found.links.damage[:6], last.damage[:6] + np.append([0, 0], first.damage[:4]), rtol=1e-9)
    assert found.links.wear_volume_mm3[2] == pytest.approx(first.wear_volume_mm3[0], rel=0.02)
    assert not any(len(done.removed) for done in found.maintenance)


def test_a_new_line_is_projected_from_its_date_at_the_rate_of_its_place():
    """One minute of its own would be too little. The gap before the work is ten years."""
    time, pose = waves(2060)
    time = time + 10 * YEAR * (time >= 2000)
    found, plain = (results(events, end=np.inf, time=time, pose=pose) for events in ([work(10 * YEAR, "replace")], []))
    site = make_site(**LINEAR)
    new, old = (Projection(site, one.usage) for one in (found, plain))
    assert new.years_to_wear_allowance()[0] == pytest.approx(10 + old.years_to_wear_allowance()[0], rel=1e-6)
    np.testing.assert_allclose(new.years_to_fatigue_allowance() - 10, old.years_to_fatigue_allowance(), rtol=0.02)


def test_unrecorded_years_are_counted_where_the_link_then_was():
    time, pose = waves(2000)
    time, pose = np.append(time, time + 0.1 * YEAR), np.vstack([pose, pose])
    found = results([work(0.1 * YEAR, "pay-out", links=2)], end=np.inf, time=time, pose=pose)
    site, before = make_site(**LINEAR), results(end=2000, time=time, pose=pose)
    depths, expected = (Projection(site, one.usage).wear_depth_mm(0.1) for one in (found, before))
    np.testing.assert_allclose(depths[2:], expected, rtol=1e-6, atol=1e-9)
    assert depths[0] == 0


def test_the_live_minutes_follow_the_links():
    twin = Twin(make_site([line(segments=SPLIT)], maintenance=[work(150, "pay-out", links=3)]))
    last = twin.advance(records(*waves(240.2))).observed.condition[-1, 0]
    links = twin.results().lines[0].links
    assert (last["wear_link"], last["below_fairlead_link"]) == (3, 3) == (links.wear_depth_mm.argmax() + 1,) * 2


def test_work_on_a_whole_minute_leaves_the_live_life_unknown_for_half_an_hour():
    twin = Twin(make_site(maintenance=[work(60, "pay-out", links=3)]))
    lives = twin.advance(records(*waves(2000))).observed.condition["life_years"][:, 0]
    assert np.isfinite(lives).tolist() == [False] * 31 + [True] * 2


def test_replay_reports_the_work_and_takes_it_late(moortwin):
    start = datetime(2027, 6, 15, tzinfo=UTC).timestamp() - 100
    first, second = (write_motion(name, TIME[part] + start, POSE[part]) for name, part in HALVES.items())
    moortwin("replay", write_site(), first, "--out", "out")
    assert not Path("out/removed_links.csv").exists()
    events = [work(date(2027, 6, 15), "pay-in", links=2, note="<b>"), work(date(2030, 1, 1), "replace")]
    moortwin("replay", write_site(maintenance=events), second, "--out", "out", "--resume")
    summary = read_summary("out")
    assert [(event["date"], event["done"]) for event in summary["lines"][0]["maintenance"]] == [
        ("2027-06-15T00:00:00.000Z", True),
        ("2030-01-01T00:00:00.000Z", False),
    ]
    assert "entered late, and counts only from 2027-06-15T00:00:49.800Z" in json.dumps(summary["alerts"])
    assert read_table("out/removed_links.csv")["serial"].tolist() == [1, 2]
    assert read_table("out/links.csv")["serial"][0] == 3
    assert '2 links paid in <span class="muted">&lt;b&gt;' in Path("out/report.html").read_text()

    moortwin("replay", write_site(maintenance=events[:1]), second, "--out", "out", "--resume")
    for changed in ([], [events[0] | {"links": 3}]):
        run = moortwin("replay", write_site(maintenance=changed), second, "--out", "out", "--resume", status=2)
        assert "line '1' maintenance 1" in run.err


HALVES = {"first.csv": slice(750), "second.csv": slice(750, None)}


@pytest.mark.parametrize(
    ("event", "message"),
    [
        (work("15/06/2027", "replace"), r"maintenance\[1\].date: 15/06/2027 is no date.*Write it like 2027-06-15"),
        (work(0, "replace", line="7"), r"maintenance\[1\].line: there is no '7'"),
        (work(0, "replace", floater="b"), "has no floater 'b'"),
        (work(0, "replace", segment=2), "has only 1"),
        (work(0, "replace", type="small"), "Say which"),
        (work(0, "replace", segment=1, type="wire"), "cannot replace"),
        (work(0, "replace", segment=1, type="smal"), "Did you mean 'small'"),
        (work(datetime(2027, 6, 15, 8), "replace"), "has no time zone"),
        (work("2027-06-15T08:00", "replace"), "has no time zone"),
        (work(0, "pay-in", length=0.1), "under half a link"),
        (work(0, "pay-in"), "needs an amount"),
        (work(0, "pay-in", length=700), "Pay in less"),
        (work(0, "pay-in", length=100), "with the maintenance of 1970-01-01, .*stretched"),
        (work(0, "pay-in", link=1), "Did you mean 'links'"),
    ],
)
def test_work_that_cannot_be_meant_is_refused(event, message):
    with pytest.raises(InputError, match=message):
        Twin(make_site(maintenance=[event]))


@pytest.mark.parametrize("events", [[(-5, "pay-in")], [(-5, "pay-out"), (-2, "pay-in")]])
def test_years_before_work_that_have_no_record_are_still_counted(events):
    """One link more or less changes the rate by 2%, so fifteen years must come to nearly the same."""
    (time, pose), site = waves(1900), make_site(**LINEAR)
    options = {"end": np.inf, "time": time, "pose": pose, "floater": {"installed": -15 * YEAR}}
    worked = results([work(years * YEAR, action, links=1) for years, action in events], **options)
    plain = results(segments=shorter(2 - len(events)), **options)
    found, expected = (Projection(site, one.usage).damage_by_year(20)[300, -1] for one in (worked, plain))
    assert found == pytest.approx(expected, rel=0.02)


def test_dates_beside_records_in_seconds_are_pointed_out(moortwin):
    write_site(floater={"installed": date(2012, 1, 1)})
    assert (
        "on another calendar" in moortwin("replay", "site.toml", write_motion("m.csv", *waves(9)), "--out", "out").out
    )
    Path("study.toml").write_text('kind = "design"')
    assert "age is unknown" in moortwin("analyze", "study.toml", "--replay", "out", "--out", "study", status=2).err
    with pytest.raises(InputError, match="Write 2012-01-01"):
        make_site(floater={"installed": 2012})


@pytest.mark.parametrize("paid_at", [1850, 3680])
def test_an_allowance_used_up_before_the_work_keeps_its_date(paid_at):
    """The same line without the work is the reference, with half an hour of record since the work or not."""
    (time, pose), site = waves(3700), make_site(wear=LINEAR["wear"], limits={"fatigue_safety_factor": 1e3})
    options = {"time": time, "pose": pose, "floater": {"installed": -10 * YEAR}}
    found = Projection(site, results([work(float(paid_at), "pay-out", links=2)], end=np.inf, **options).usage)
    plain = Projection(site, results(end=paid_at, **options).usage)
    assert plain.years_to_wear_allowance()[0] < 3
    np.testing.assert_allclose(found.years_to_wear_allowance()[1:3], plain.years_to_wear_allowance()[0], rtol=1e-4)
    fatigue = plain.years_to_fatigue_allowance()[:20]
    assert fatigue.max() < 10
    np.testing.assert_allclose(found.years_to_fatigue_allowance()[2:22], fatigue, rtol=0.005)
    if paid_at == 1850:
        # Touchdown moves, and takes a few links into another zone. The reference takes just one step a year.
        alike = found.links["zone"][2:] == plain.links["zone"]
        assert alike.mean() > 0.98
        np.testing.assert_allclose(found.damage_by_year(9)[2:][alike], plain.damage_by_year(9)[alike], rtol=0.01)
        np.testing.assert_allclose(found.scf(4)[2:][alike], plain.scf(4)[alike], rtol=1e-4)


def test_the_link_from_the_stopper_wears_as_its_neighbour_where_there_was_no_record():
    time, pose = waves(1900)
    found = results([work(-1.0, "pay-out", links=2)], end=np.inf, time=time, pose=pose, floater={"installed": -YEAR})
    depths = Projection(make_site(**LINEAR), found.usage).wear_depth_mm(1)
    assert (depths[0], depths[1]) == (pytest.approx(0, abs=1e-3), pytest.approx(depths[2]))
    assert depths[1] > 1


@pytest.mark.parametrize(("paid_at", "kinds"), [(1850.0, {"life", "life_unknown"}), (20.0, {"life_unknown"})])
def test_a_record_that_ends_just_after_the_work_is_not_clear(moortwin, paid_at, kinds):
    """Forty seconds in all can show no allowance as used up, and pass no study."""
    write_site(floater={"installed": -10 * YEAR}, maintenance=[work(paid_at, "pay-out", links=2)])
    Path("study.toml").write_text('kind = "design"\n[uncertainty]\nsamples = 100')
    motion = write_motion("m.csv", *waves(paid_at + 20))
    said = moortwin("replay", "site.toml", motion, "--out", "out", "--analyze", "study.toml").out
    assert {alert["kind"] for alert in read_summary("out")["alerts"] if "life" in alert["kind"]} == kinds
    assert ("That time has passed" in said) == ("life" in kinds)
    assert "Fails: Record to draw lives from" in said


def test_a_new_line_on_an_old_mooring_is_given_the_time_that_is_left(moortwin):
    write_site(floater={"installed": -10 * YEAR}, maintenance=[work(-1.0, "replace")])
    said = moortwin("replay", "site.toml", write_motion("m.csv", *waves(1900)), "--out", "out").out
    left = read_summary("out")["ranking"]["links"][0]["remaining_years"]
    assert f"The life is {describe_years(10 + left)} from installation" in said
    assert f"That leaves {describe_years(left)}." in said


def test_work_before_the_mooring_was_laid_is_refused():
    with pytest.raises(InputError, match=r"maintenance\[1\].date is before"):
        make_site(floater={"installed": date(2021, 1, 1)}, maintenance=[work(date(2020, 1, 1), "replace")])
