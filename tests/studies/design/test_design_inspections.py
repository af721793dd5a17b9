"""Synthetic inspections, made from known rates by the formulas of docs/design.md."""

from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np
import pytest

from moortwin.errors import InputError
from moortwin.links.life.projection import Projection
from moortwin.studies.design.analysis.bands import band, hot_spots
from moortwin.studies.design.analysis.lives import inspected_lives, line_lives, worst_corrosion
from moortwin.studies.design.analysis.rates import (
    date_warnings,
    expected_loss,
    place_readings,
    reading_warnings,
    update_rates,
)
from moortwin.studies.design.analysis.record import weather_deviations
from moortwin.studies.design.analysis.subject import subjects_of
from moortwin.studies.design.inputs import DesignStudy, Measurement
from moortwin.studies.design.report.life_part import LifePart
from moortwin.twin.engine import Twin
from support.builders import make_site, records, waves

START = datetime(2027, 1, 1, tzinfo=UTC)
STUDY = DesignStudy(kind="design", start_date=START, uncertainty={"samples": 400})
CROWNS, SIDES = [1, *range(400, 470, 10)], [100, 450, 900]


@cache
def subject(**options):
    twin = Twin(make_site(**options))
    twin.advance(records(*waves(1900, scale=0.5)))
    return subjects_of(STUDY, [twin])[0]


def inspected(fairlead, wear, corrosion, random, years=6):
    """Each link has its own 15% of scatter, and each diameter 0.5 mm of error."""
    site, usage, found = subject().site, subject().results.lines[0].usage, {}
    for kind, links in (("crown", CROWNS), ("side", SIDES)):
        rows = np.array(links) - 1
        own = np.exp(0.15 * random.standard_normal((2, len(rows))))
        projection = Projection(
            site, usage, rows, wear_factor=np.where(rows, wear, fairlead), corrosion_factor=corrosion
        )
        loss = own[0] * projection.wear_depth_mm(years) * (kind == "crown") + own[1] * projection.corrosion_mm(years)
        for link, size in zip(links, 132 - np.minimum(loss, 75) + 0.5 * random.standard_normal(len(rows)), strict=True):
            date = START + timedelta(days=365.25 * years)
            found[f"{kind} {link}"] = Measurement(date=date, line="1", link=link, diameter_mm=float(size), kind=kind)
    return update_rates(STUDY, [subject()], place_readings(found, [subject()], None))


def test_a_known_rate_is_recovered_and_the_band_narrows():
    rates = inspected(0.1, 3.0, 0.5, np.random.default_rng(0))
    for truth, draws in zip((0.1, 3.0, 0.5), rates.after, strict=True):
        assert abs(np.log(truth) - np.log(draws).mean()) < 2.5 * np.log(draws).std()
    assert rates.best.wear == pytest.approx(3.0, rel=0.25)
    lives = list(line_lives(subject(), rates.best, 4.56))
    before, after = (band(hot_spots(STUDY, lives, factors)[1].wear) for factors in (rates.before, rates.after))
    assert np.log(after[2] / after[0]) < 0.5 * np.log(before[2] / before[0])


def test_the_band_covers_the_truth_eight_times_in_ten():
    """The truth is drawn as the study assumes. In 100 trials, chance alone moves the count by 4 (one deviation)."""
    random, covered = np.random.default_rng(1), np.zeros(2, int)
    weather = weather_deviations(subject(), STUDY.uncertainty)[0]
    for _ in range(100):
        truth = np.exp(random.normal([weather**2 / 2] * 2 + [0], [np.hypot(1.5, weather), np.hypot(0.5, weather), 0.3]))
        rates = inspected(*truth, random)
        spot = hot_spots(STUDY, list(line_lives(subject(), rates.best, 4.56)), rates.after)[1]
        own = truth[1] * np.exp(1.5 * 0.15 * random.standard_normal())
        life = Projection(
            subject().site, spot.life.usage, np.array([spot.row]), wear_factor=own
        ).years_to_wear_allowance()[0]
        covered += [
            low <= value <= high
            for value, (low, _, high) in ((truth[1], band(rates.after.wear)), (life, band(spot.wear)))
        ]
    assert (np.abs(covered - 80) <= 10).all()


def measured(on=None, **keys):
    on = on or subject()
    measurement = Measurement(**{"date": "2030-01-01", "line": "1", "link": 440, "diameter_mm": 130.0} | keys)
    return place_readings({"here": measurement}, [on], None)


def test_two_bars_and_an_oversize_bar_give_the_same_loss():
    readings = (
        measured() + measured(kind="double", diameter_mm=260.0) + measured(diameter_mm=133.0, new_diameter_mm=135.0)
    )
    assert [reading.loss_mm for reading in readings] == [2, 2, 2]


def test_a_link_far_thinner_than_the_rest_is_pointed_out():
    readings = [one for link in (900, 950, 1000, 1050) for one in measured(link=link, diameter_mm=130.8)]
    rates = update_rates(STUDY, [subject()], readings + measured(link=1100, diameter_mm=120.0))
    survey, misfit = reading_warnings(STUDY, rates)
    assert "IACS" in survey
    assert "do not explain link 1100 of line a/1" in misfit
    part = LifePart.of(STUDY, list(line_lives(subject(), rates.best, 4.56)), rates)
    assert (part.plan[0].link, part.plan[0].is_overdue) == (1100, True)
    assert [check.passed for check in part.measured_checks()] == [True] * 4 + [False]


@pytest.mark.parametrize(("link", "kind"), [(440, "crown"), (1200, "crown"), (1200, "side")])
def test_a_thin_link_is_projected_through_its_own_measurement(link, kind):
    def entry(link, size, kind="crown"):
        return Measurement(date="2030-01-01", line="1", link=link, diameter_mm=size, kind=kind)

    entries = {str(other): entry(other, 130.8) for other in (430, 450, 900, 1000)} | {"thin": entry(link, 125.0, kind)}
    found = subject().with_measurements(entries)
    (life,), years = inspected_lives(found, 4.56), 1096 / 365.25
    scar, rust = life.projection().wear_depth_mm(years), life.projection().corrosion_mm(years)
    # 7 mm are lost, of which the calliper's share is 1 mm at first and nothing after 20 years.
    if link == 440:
        assert scar[link - 1] == pytest.approx(7.0 - (1 - years / 20) - 0.3 * years, rel=1e-4)
    else:
        assert rust[link - 1] == pytest.approx(7.0 - (1 - years / 20))
        assert worst_corrosion(found) * 0.4 * years == pytest.approx(rust[link - 1])
    assert life.columns["wear_share"][link - 1] > 1


def test_new_chain_taken_for_old_clears_nothing():
    measurement = Measurement(date="2042-01-01", line="1", link=1, diameter_mm=132.0)
    found = subject().with_measurements({"here": measurement}).assessment
    assert found.verdict["life_years"] == subject().assessment.verdict["life_years"]
    assert "no loss at all" in found.lifetimes[0].conflicts[0]
    rates = update_rates(STUDY, [subject()], measured(link=1, diameter_mm=132.0, date="2042-01-01"))
    assert "over a year after the records end" in next(date_warnings(rates))


def test_a_scar_counts_by_where_it_was_made():
    """The same link, measured on the day before it is paid out and on the day after."""
    time, pose = waves(1900, scale=0.5)
    year = 365.25 * 86_400
    twin = Twin(make_site(maintenance=[{"date": 3 * year, "line": "1", "action": "pay-out", "links": 4}]))
    twin.advance(records(np.append(time, time + 3 * year), np.vstack([pose, pose])))
    (moved,) = subjects_of(STUDY, [twin])
    early, late = (
        update_rates(STUDY, [moved], measured(moved, link=link, date=day)).best
        for link, day in ((1, "2029-12-30"), (5, "2030-01-02"))
    )
    assert early.wear == late.wear == 1
    assert early.fairlead_wear == pytest.approx(late.fairlead_wear, rel=0.05)
    (life,) = line_lives(moved, early, 4.56)
    assert life.projection().wear_depth_mm(3)[4] < 2.5


def test_a_link_is_found_by_the_number_that_it_had_on_the_day():
    time, pose = waves(1900, scale=0.5)
    year = 365.25 * 86_400
    twin = Twin(make_site(maintenance=[{"date": year, "line": "1", "action": "pay-in", "links": 3}]))
    twin.advance(records(np.append(time, time + year), np.vstack([pose, pose])))
    (moved,) = subjects_of(STUDY, [twin])
    (early,), (late,) = measured(moved, link=1, date="2027-12-01"), measured(moved, link=1, date="2028-06-01")
    assert [one.usage.links["serial"][0] for one in (early, late)] == [1, 4]
    with pytest.raises(InputError, match=r"had work \(3 links paid in\). Date it a day earlier"):
        measured(moved, link=1, date="2028-01-01")
    rates = update_rates(STUDY, [moved], [])
    assert expected_loss(rates, early) == pytest.approx(expected_loss(rates, measured(link=1, date="2027-12-01")[0]))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"diameter_mm": 260.0}, 'kind = "double"'),
        ({"diameter_mm": 5.1}, "Give one bar in mm"),
        ({"link": 2000}, "had 1,326 links"),
        ({"line": "2"}, "has no line '2'"),
        ({"floater": "b"}, "name a floater"),
        ({"date": "2020-01-01"}, "before the first record"),
        ({"date": "2062-01-01"}, "after the 20 years"),
    ],
)
def test_a_measurement_that_cannot_be_meant_is_refused(keys, message):
    with pytest.raises(InputError, match=f"here: .*{message}"):
        measured(**keys)
