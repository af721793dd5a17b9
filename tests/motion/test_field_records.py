"""Measured records made by others, checked against their raw text, and for NMEA against pynmea2 and PROJ."""

from datetime import UTC, datetime

import numpy as np
import pynmea2
import pytest
from pyproj import Geod

from moortwin.errors import InputError
from moortwin.motion.records import DAMAGED
from support.builders import line, read, read_summary, read_table, write_site


def parsed(path, kind):
    return [
        pynmea2.parse(text[text.index("$") :], check=True)
        for text in path.read_text().splitlines()
        if kind in text and "$" in text
    ]


def assert_positions(found, fixes, origin):
    """The floater's x axis points north. Within 3 km, a geodesic's length and its chord in the plane agree to 1 cm."""
    here = [[origin[name]] * len(fixes) for name in ("longitude", "latitude")]
    bearing, _, distance = Geod(ellps="WGS84").inv(
        *here, [fix.longitude for fix in fixes], [fix.latitude for fix in fixes]
    )
    expected = distance * np.array([np.cos(np.radians(bearing)), -np.sin(np.radians(bearing))])
    np.testing.assert_allclose(found.pose[:, :2], expected.T, atol=0.01)
    np.testing.assert_allclose(found.pose[:, 2], [fix.altitude - origin["height"] for fix in fixes], atol=1e-9)
    assert found.quality.tolist() == [fix.gps_qual for fix in fixes]


def test_seapath_on_a_ship(public_data):
    path = public_data / "nmea" / "NBP1406_s330-2014-08-01"
    origin = {"latitude": -22.0, "longitude": -17.94, "height": 0.0, "heading": 0.0}
    found, attitudes = read(path, origin=origin), parsed(path, "PSXN,23")
    assert len(found) == 625
    assert [str(time) for time in found.time[[0, -1]].astype("M8[ns]").astype("M8[ms]")] == [
        "2014-08-01T00:00:00.160",
        "2014-08-01T00:10:24.160",
    ]
    assert_positions(found, parsed(path, "GGA"), origin)
    expected = [[one.roll, -one.pitch, 360 - one.head] for one in attitudes]
    np.testing.assert_allclose(np.degrees(found.pose[:, 3:]), expected, atol=1e-9)
    assert read(path, origin=origin, vertical="heave").pose[:, 2].tolist() == [-one.heave for one in attitudes]
    with pytest.raises(InputError, match=r"surveyed latitude, longitude, height, heading under \[floaters.origin\]"):
        read(path)


def test_oxts_with_attitude_at_25_hz_and_position_at_10(public_data):
    path, origin = (
        public_data / "nmea" / "rst39.log",
        {"latitude": 42.0955, "longitude": -88.034, "height": 221.0, "heading": 0.0},
    )
    found, attitudes = read(path, origin=origin), parsed(path, "$PASHR")
    start = round(datetime(2014, 2, 19, 20, 41, 32, tzinfo=UTC).timestamp()) * 10**9
    assert (found.time - start).tolist() == [step * 10**8 for step in range(1, 41)]
    assert_positions(found, parsed(path, "GGA"), origin)
    for axis, values in enumerate(
        ([one.roll for one in attitudes], [-one.pitch for one in attitudes], [-one.true_heading for one in attitudes])
    ):
        expected = np.interp(np.arange(1, 40) / 10, np.arange(100) / 25, values)
        np.testing.assert_allclose(np.degrees(found.pose[:-1, 3 + axis]), expected, atol=1e-9)
    assert np.isnan(found.pose[-1, 3:]).all()  # The log ends before this position's attitude.


def test_spotter_values(public_data):
    path = public_data / "spotter" / "0002_FLT.csv"
    found, (*rows, cut) = read(path), [text.split(",") for text in path.read_text().splitlines()[1:]]
    assert (len(found), found.quality[-1], len(cut)) == (len(rows) + 1, DAMAGED, 3)
    assert found.time[:-1].tolist() == [int(row[1].replace(".", "")) * 10**7 for row in rows]
    np.testing.assert_allclose(
        found.pose[:-1], [[*(float(cell) / 1000 for cell in row[2:5]), 0, 0, 0] for row in rows], atol=1e-12
    )
    assert found.has_fix[:-1].tolist() == [not row[5] for row in rows]
    np.testing.assert_allclose(read(path, origin={"heading": 0.0}).pose[:, 0], found.pose[:, 1], atol=1e-12)


def test_spotter_replays_on_a_small_mooring(moortwin, public_data):
    """The mooring is made up: 120 m of 16 mm chain in 30 m of water."""
    mooring = [line(fairlead=[0, 0, -0.3], anchor=[-95.0, 0, -30], segments=[{"type": "chain", "length": 120.0}])]
    site = write_site("site.toml", mooring, chain={"diameter_mm": 16}, site={"water_depth": 30.0}, signal={})
    done = moortwin("replay", site, public_data / "spotter", "--out", "out", "--tension")
    summary, links = read_summary("out"), read_table("out/links.csv")
    records, reasons = summary["records"], summary["records"]["rejected_by_reason"]
    assert "measures no rotation" in done.err
    assert (records["read"], reasons["no_fix"], reasons["damaged"], reasons["spike"]) == (24_524, 101, 1, 0)
    assert records["used"] + sum(reasons.values()) == records["read"]
    assert summary["coverage"] > 0.99
    assert summary["floaters"][0]["unmoved"] == ["roll", "pitch", "yaw"]
    assert np.isfinite(links["sliding_m"]).all()
    assert links["damage"].max() > 0


def test_toa5_is_refused_for_having_no_motion_and_read_when_told_what_to_take(public_data):
    path = public_data / "toa5" / "PWN_003_Ocean.dat"
    with pytest.raises(InputError, match=r"line 2 \(Campbell TOA5\): no column named surge, sway, .*'scat\(1\)'"):
        read(path)
    found = read(
        path, columns={"surge": "RECORD", "heave": "scat(1)"}, absent=["sway", "roll", "pitch", "yaw"], length_unit="m"
    )
    rows = [text.replace('"', "").split(",") for text in path.read_text().splitlines()[4:]]
    assert found.time.tolist() == np.array([row[0] for row in rows], "M8[ns]").astype(int).tolist()
    np.testing.assert_array_equal(found.pose[:, [0, 2]], [[float(row[1]), float(row[2])] for row in rows])
