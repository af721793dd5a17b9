"""NMEA 0183 logs, all synthetic. `test_field_records` has real ones."""

import numpy as np
import pytest

from moortwin.errors import InputError
from moortwin.motion.readers import open_motion, text
from moortwin.motion.records import DAMAGED, NO_TIME
from support.builders import read
from support.sensors import MIDNIGHT, ORIGIN, gga, pashr, psxn, sentence, zda

NORTH = ORIGIN | {"heading": 0.0}
NOON = MIDNIGHT + 43_200


@pytest.fixture
def log(tmp_path):
    def records(*lines, name="gps.log", **settings):
        return read(tmp_path / name, "\n".join(lines) + "\n", origin=NORTH, **settings)

    return records


def seconds(records, since=NOON):
    return ((records.time - since * 10**9) / 1e9).tolist()


def test_heading_is_interpolated_the_short_way_to_each_position(log):
    found = log(zda(NOON), pashr(NOON, 358, 1, 2), gga(NOON + 1), pashr(NOON + 2, 2, 3, 6))
    np.testing.assert_allclose(np.degrees(found.pose[0, 3:]), [4, -2, 0], atol=1e-12)


def test_a_dateless_fix_received_after_midnight_is_of_the_day_before(log):
    for stamp in ("2027-01-01T00:00:00.3Z ", f"{MIDNIGHT}.3,", f"[{MIDNIGHT}300] ", "2027/01/01 00:00:00.300\t"):
        found = log(stamp + gga(MIDNIGHT - 0.2), stamp + psxn())
        assert str(np.datetime64(int(found.time[0]), "ns")) == "2026-12-31T23:59:59.800000000"


def test_midnight_with_the_date_from_a_later_sentence_the_name_or_the_settings(log):
    lines = [line for step in (-1, 0, 1) for line in (gga(MIDNIGHT + step), psxn())]
    assert seconds(log(*lines, zda(MIDNIGHT + 1)), MIDNIGHT) == [-1, 0, 1]
    assert seconds(log(*lines, name="gps_2026-12-31.txt"), MIDNIGHT) == [-1, 0, 1]
    assert seconds(log(*lines, date="2026-12-31"), MIDNIGHT) == [-1, 0, 1]
    with pytest.raises(InputError, match=r"give no date.*set date ="):
        log(*lines)


def test_damaged_sentences_are_counted_and_give_no_values(log):
    wrong, cut = gga(NOON + 1).replace("3718.", "3719."), gga(NOON + 3)[:-9]
    lines = [
        zda(NOON),
        gga(NOON),
        psxn(roll=1),
        wrong,
        psxn(roll=2),
        gga(NOON + 2),
        psxn(roll=3),
        cut + gga(NOON + 4),
        psxn(roll=5),
    ]
    found = log(*lines, "$GPGSV,garbled*00", "\x00\xff noise")
    assert np.count_nonzero(found.quality == DAMAGED) == 2
    found = found[found.quality != DAMAGED]
    assert (seconds(found), np.degrees(found.pose[:, 3]).round(9).tolist()) == ([0, 2, 4], [1, 3, 5])


def test_fix_quality(log):
    blank = sentence("GPGGA,,,,,,0,00,99.9,,,,,,")
    found = log(blank, zda(NOON), *(line for code in range(9) for line in (gga(NOON + code, quality=code), psxn())))
    assert found.quality.tolist() == [0, *range(9)]
    assert (found.time[0], found.synthetic.tolist()) == (NO_TIME, [False] * 9 + [True])


def test_an_attitude_that_its_sensor_calls_invalid_is_missing(log):
    status = [sentence(f"PSXN,20,0,0,0,{flag}") for flag in (0, 2, 1)]
    found = log(zda(NOON), *(line for step in range(3) for line in (gga(NOON + step), status[step], psxn())))
    assert np.isnan(found.pose[:, 3]).tolist() == [False, True, False]


def test_fast_untimed_attitudes_are_placed_by_the_loggers_stamps(log):
    """They come at 10 Hz, 0.03 s off the positions, and roll equals the seconds."""
    lines = [(step, gga(NOON + step)) for step in range(1, 4)]
    lines += [(0.53 + step / 10, psxn(roll=0.53 + step / 10)) for step in range(30)]
    found = log(*(f"{NOON + time:.2f} {line}" for time, line in sorted(lines)))
    np.testing.assert_allclose(np.degrees(found.pose[:, 3]), [1, 2, 3], atol=0.031)


def test_when_the_attitude_stops_its_last_value_is_not_used(log):
    found = log(zda(NOON), pashr(NOON), *(gga(NOON + step) for step in range(10)), pashr(NOON + 9))
    assert np.isnan(found.pose[:, 5]).tolist() == [False, *[True] * 8, False]


def test_heave_in_place_of_height(log):
    lines = zda(NOON), gga(NOON, height=42.5)
    assert log(*lines, psxn(heave=0.25)).pose[0, 2] == 1
    assert log(*lines, psxn(heave=0.25), vertical="heave").pose[0, 2] == -0.25
    with pytest.raises(InputError, match=r"sign of PASHR's heave.*heave ="):
        log(*lines, pashr(NOON, heave=0.25), vertical="heave")
    assert log(*lines, pashr(NOON, heave=0.25), vertical="heave", heave="up").pose[0, 2] == 0.25


def test_rmc_and_hdt_alone(log):
    lines = sentence("GNRMC,120000.00,A,3718.552,N,14115.786,E,0,0,010127,,,R"), sentence("HEHDT,350.0,T")
    with pytest.raises(
        InputError, match=r'no sentence gives heave, roll, pitch \(found HDT, RMC\).*absent = \["heave"'
    ):
        log(*lines)
    found = log(*lines, absent=["heave", "roll", "pitch"])
    np.testing.assert_allclose(found.pose[0], [0, 0, 0, 0, 0, np.radians(10)], atol=1e-6)
    assert (seconds(found), found.quality.tolist()) == ([0], [4])


def test_two_receivers_must_be_told_apart(log):
    lines = (
        zda(NOON),
        gga(NOON, height=42.5),
        gga(NOON, height=43.5, talker="IN"),
        psxn(),
        gga(NOON + 1, talker="GN"),
        psxn(),
    )
    with pytest.raises(InputError, match=r"GGA comes from several instruments \(GP, IN\).*talker ="):
        log(*lines)
    assert [log(*lines, talker=talker).pose[:, 2].tolist() for talker in ("GP", "IN")] == [[1, 0], [2]]


def test_chunks_make_no_difference(log, monkeypatch):
    lines = [
        zda(NOON),
        *(line for step in range(200) for line in (gga(NOON + step / 10), pashr(NOON + step / 10 + 0.04, step))),
    ]
    whole = log(*lines)
    monkeypatch.setattr(text, "_CHUNK_CHARACTERS", 300)
    np.testing.assert_array_equal(log(*lines).pose, whole.pose)


def test_a_days_log_may_start_just_before_it_and_have_a_long_outage(log):
    lines = [line for step in (-0.2, 100, 50_000) for line in (gga(MIDNIGHT + step), psxn())]
    assert seconds(log(*lines, name="gps_20270101.nmea"), MIDNIGHT) == [-0.2, 100, 50_000]


def test_attitude_that_is_sent_before_its_position(log, tmp_path):
    lines = [line for step in range(3) for line in (psxn(roll=step + 1), gga(NOON + step), zda(NOON + step))]
    assert np.degrees(log(*lines, attitude_first=True).pose[:, 3]).round(9).tolist() == [1, 2, 3]
    assert "attitude_first = true" in open_motion(tmp_path / "gps.log").warnings[0]


def test_a_receiver_need_send_no_attitude_until_it_has_a_fix(log):
    blank = sentence("GPGGA,,,,,,0,00,99.9,,,,,,")
    assert log(blank).has_fix.tolist() == [False]
    found = log(*[blank] * 25_000, zda(NOON), gga(NOON), psxn(roll=1), sentence("INTHS,0.0,A"))
    assert (len(found), np.degrees(found.pose[-1, 3])) == (25_001, pytest.approx(1))
