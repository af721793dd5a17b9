"""GPS records and sensors' conventions, against PROJ's topocentric conversion and SciPy's rotations."""

import json

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from moortwin.errors import InputError
from moortwin_services.broker.messages import Decoder, as_records, encode
from support.builders import HEADER, make_site, read, read_table, waves, write_motion, write_site
from support.gps_tables import GPS, POSE, gps_table, table
from support.sensors import ANTENNA, MIDNIGHT, ORIGIN, marine_attitude, nmea_log, to_east_north_up


def assert_same_pose(found):
    """The Earth curves away by a tenth of a millimetre over these distances, which heights do not see."""
    np.testing.assert_allclose(found.pose[:, :3], POSE[:, :3], atol=3e-4)
    np.testing.assert_allclose(found.pose[:, 3:], POSE[:, 3:], atol=1e-12)


@pytest.mark.parametrize(
    "place",
    [
        {},
        {"latitude": -33.9, "longitude": -72.1, "heading": 0.0},
        {"latitude": 78.2, "longitude": 179.9999, "heading": 181.0},
        {"latitude": 0.0, "longitude": 0.0, "height": -30.0},
    ],
    ids=str,
)
@pytest.mark.parametrize("turned", [0.0, 90.0, -33.0])
def test_latitude_longitude_height_and_heading(tmp_path, place, turned):
    content, origin = gps_table(ORIGIN | place, turned), ORIGIN | place
    assert_same_pose(
        read(tmp_path / "m.csv", content, origin=origin, sensor=ANTENNA, axes="ned", sensor_heading=turned)
    )


def test_each_convention(tmp_path):
    east, north, up = to_east_north_up().apply(POSE[:, :3]).T
    heading, pitch, roll = marine_attitude(POSE)
    in_enu = (to_east_north_up() * Rotation.from_euler("ZYX", POSE[:, :2:-1])).as_euler("ZYX", degrees=True)[:, ::-1]
    plain, mount = np.hstack([POSE[:, :3], np.degrees(POSE[:, 3:])]), Rotation.from_euler("z", -40, degrees=True)
    mounted = (mount.inv() * Rotation.from_euler("ZYX", POSE[:, :2:-1]) * mount).as_euler("ZYX", degrees=True)[:, ::-1]
    for content, settings in [
        (table("t,x,y,z,roll,pitch,yaw", north, east, -up, roll, pitch, heading), {"axes": "ned"}),
        (table("t,x,y,z,roll,pitch,yaw", east, north, up, in_enu), {"axes": "enu"}),
        (table("t,north,east,down,roll,pitch,heading", north, east, -up, roll, -pitch, heading), {"axes": "enu"}),
        (
            table("t,north,east,heave,roll,pitch,hdg", north, east, up, roll, pitch, heading),
            {"axes": "ned", "heave": "up"},
        ),
        (table(HEADER, plain * [1, -1, -1, 1, -1, -1]), {"axes": "frd"}),
        (table(HEADER, plain * [1, 1, -1, -1, -1, 1]), {"heave": "down", "roll": "starboard-up", "pitch": "bow-up"}),
        (table(HEADER, mount.inv().apply(POSE[:, :3]), mounted), {"sensor_heading": 40}),
    ]:
        assert_same_pose(read(tmp_path / "m.csv", content, origin=ORIGIN, **settings))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"axes": "ned"}, r"latitude, longitude, height, heading under \[floaters.origin\]"),
        ({"axes": "ned", "origin": ORIGIN | {"height": None}}, r"surveyed height under .* or vertical ="),
        ({"origin": ORIGIN}, 'signs of roll, pitch.*axes = "ned"'),
    ],
)
def test_what_the_site_leaves_open_is_refused(tmp_path, options, message):
    with pytest.raises(InputError, match=f"m.csv: for floater 'a'.*{message}"):
        read(tmp_path / "m.csv", gps_table(), **options)


def test_surge_and_sway_are_not_taken_for_north_and_east(tmp_path):
    content = "time,surge,sway,heave,roll,pitch,heading\n0,5,1,0,0,0,310\n"
    for settings in ({}, {"axes": "ned"}):
        with pytest.raises(InputError, match='axes = "frd"'):
            read(tmp_path / "m.csv", content, origin=ORIGIN, **settings)
    assert read(tmp_path / "m.csv", origin=ORIGIN, axes="frd").pose.tolist() == [[5, -1, 0, 0, 0, 0]]
    along_compass = {"axes": "ned", "columns": {"north": "surge", "east": "sway"}, "origin": {"heading": 0.0}}
    assert read(tmp_path / "m.csv", **along_compass).pose[0, :2].tolist() == [5, -1]


def test_a_messages_other_names_count_with_no_settings():
    record = dict.fromkeys(HEADER.split(",")[1:], 0)
    decoder = Decoder(make_site().floaters, 366, needs_key=True)
    for fields in ({"time": 1_800_000_000, "fix_quality": 0}, {"Time (UTC+9)": "2027-01-15 17:00:00", "Quality": 0}):
        found = as_records(decoder.decode(b"a", json.dumps(record | fields).encode(), 0).rows)
        assert (found.time.tolist(), found.has_fix.tolist()) == ([1_800_000_000 * 10**9], [False])


def test_a_code_for_no_heading_or_place_is_not_turned_into_a_likely_one(tmp_path):
    found = read(
        tmp_path / "m.csv", f"{GPS}\n0,3718.552,141,0,0,0,0\n1,37,141,0,0,0,-9999\n", origin=ORIGIN, axes="ned"
    )
    assert abs(found.pose[0, 0]) > 1e8
    assert abs(found.pose[1, 5]) > 100


def test_messages_give_the_bits_of_the_same_values_in_a_file(tmp_path):
    settings = {"axes": "ned", "sensor_heading": 12.0, "time_unit": "ms"}
    expected = read(tmp_path / "m.csv", gps_table(), origin=ORIGIN, sensor=ANTENNA, **settings)
    decoder = Decoder(
        make_site(sensor=ANTENNA, floater={"origin": ORIGIN, "input": settings}).floaters, 366, needs_key=True
    )
    raw = [
        json.dumps(dict(zip(GPS.split(","), map(float, row.split(",")), strict=True)))
        for row in gps_table().split("\n")[1:]
    ]
    rows = [row for text in raw for row in decoder.decode(b"a", text.encode(), 0).rows]
    for found in (as_records(rows), sum((as_records([row]) for row in rows[1:]), as_records(rows[:1]))):
        assert (found.time.tobytes(), found.pose.tobytes()) == (expected.time.tobytes(), expected.pose.tobytes())
    published = as_records([row for text in encode(expected) for row in decoder.decode(b"a", text.encode(), 0).rows])
    assert published.pose.tobytes() == expected.pose.tobytes()


def test_a_message_that_cannot_be_placed_says_why():
    message = json.dumps(dict.fromkeys(GPS.split(","), 1.0)).encode()
    assert (
        "[floaters.origin]" in Decoder(make_site().floaters, 366, needs_key=True).decode(b"a", message, 0).fault.detail
    )
    decoder = Decoder(make_site(floater={"origin": ORIGIN, "input": {"axes": "ned"}}).floaters, 366, needs_key=True)
    assert decoder.decode(b"a", message.replace(b'"Lat": 1.0', b'"Lat": "N"'), 0).fault.detail.startswith("Lat: ")
    _, rows, fault = decoder.decode(b"a", message.replace(b'"Lat": 1.0', b'"Lat": null, "fix_quality": 0'), 0)
    assert (fault, as_records(rows).has_fix.tolist()) == (None, [False])


@pytest.mark.parametrize("attitude", ["PASHR", "PSXN"])
@pytest.mark.parametrize("cutoff", [0, 1])
def test_nmea_and_local_csv_give_the_same_tensions(moortwin, tmp_path, attitude, cutoff):
    """Angles are rounded to 0.01 degrees, on an arm of 39 m, and heights to 1 mm. The run crosses the new year."""
    time, pose = waves(120, 10)
    site = write_site(sensor=ANTENNA, floater={"origin": ORIGIN}, signal={"cutoff_hz": cutoff})
    (tmp_path / "gps.log").write_text(nmea_log(time + MIDNIGHT - 60, pose, attitude))
    for name, path in (("gps", "gps.log"), ("local", write_motion("local.csv", time + MIDNIGHT - 60, pose))):
        moortwin("replay", site, path, "--out", name, "--tension")
    gps, local = read_table("gps/tension.csv"), read_table("local/tension.csv")
    assert gps["time"].tolist() == local["time"].tolist()
    most_moved = np.radians(0.005) * np.sqrt(3) * np.linalg.norm(np.subtract([30, 0, -10], ANTENNA)) + 0.0007
    stiffness = np.ptp(local["a/1"]) / np.ptp(pose[:, 0])
    assert np.abs(gps["a/1"] - local["a/1"]).max() < stiffness * most_moved


def test_simulated_motion_is_not_read_in_the_sensors_conventions(moortwin):
    for name, floater in (("plain", {}), ("ned", {"origin": ORIGIN, "input": {"axes": "ned", "length_unit": "mm"}})):
        site = write_site(f"{name}.toml", floater=floater)
        moortwin("simulate", site, "--hours", 0.01, "--out", f"{name}.csv")
        moortwin("replay", site, f"{name}.csv", "--out", name)
    assert np.array_equal(read_table("plain/links.csv")["damage"], read_table("ned/links.csv")["damage"])
