"""Damaged input of every kind is read to finite results or refused in words. FUZZ_ROUNDS makes the run longer."""

import gzip
import io
import json
import os
import zipfile

import numpy as np
import pyarrow.csv
import pyarrow.parquet as pq
import pytest
import tomlkit

from moortwin.errors import InputError
from moortwin.motion.readers.recording import Recording
from moortwin.site.importers.moordyn import import_moordyn
from moortwin.site_file import load_site
from moortwin.twin.engine import Twin
from moortwin_services.broker.messages import Decoder, as_records, encode
from support.builders import make_site, site_content, waves
from support.gps_tables import GPS, gps_table
from support.moordyn_files import V2
from support.openfast_files import binary_output, text_output
from support.saved_tables import CELLS, CLEAN, SAVED, write_workbook
from support.sensors import ANTENNA, MIDNIGHT, ORIGIN, nmea_log, sentence

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 40))
PIECES = [
    *(bytes([sign]) for sign in b"\n\r\t ,;\"'#$*-+.:/e09([{}]\0\x1f\xff\x81"),
    *(
        text.encode()
        for text in ("nan", "inf", "-inf", "1e999", "1e308", "9" * 25, "9" * 5000, "null", "\\ud800", "\u0663", "²")
    ),
    *(b"[" * 3000, b"\n\n", b"2400", b"0000", b"+25:00", b"Z", b"PM", b"[rad]", b"true"),
]
SETTINGS = [
    {},
    {"axes": "ned", "sensor_heading": 30, "time_zone": "Europe/Oslo", "date": "2027-03-28"},
    {"axes": "enu", "decimal": ",", "date_order": "day-first", "time_unit": "d", "missing": [0.0]},
    {"axes": "frd", "absent": ["yaw"], "vertical": "heave", "time_unit": "ms", "encoding": "utf-16"},
]
SITES = [make_site(sensor=ANTENNA, floater={"origin": ORIGIN, "input": keys}, signal={}) for keys in SETTINGS]


def damaged(whole, seed):
    """Copies with up to three pieces put in, taken out, repeated or written over; some are also cut short."""
    random, whole = np.random.default_rng(seed), whole.encode() if isinstance(whole, str) else whole
    for _ in range(ROUNDS):
        data = bytearray(whole)
        for _ in range(random.integers(1, 4)):
            start = random.integers(len(data) + 1)
            end = start + random.choice([0, 1, 1, 3, 20])
            data[start:end] = [PIECES[random.integers(len(PIECES))], b"", data[start:end] * 2][
                random.choice([0, 0, 0, 1, 2])
            ]
        yield (
            bytes(data[: random.integers(len(data) + 1)] if random.random() < 0.15 else data),
            SITES[random.choice([0, 0, 1, 1, 2, 3])],
        )


def assert_finite(site, blocks):
    twin = Twin(site, threads=1)
    for records in blocks:
        twin.advance(records)
    results = twin.results()
    assert results.record_counts.read == sum(map(len, blocks))
    assert np.isfinite([results.lines[0].links.damage, results.lines[0].links.wear_depth_mm]).all()


def read_all(path, copies):
    """Returns how many were refused."""
    refused = 0
    for data, site in copies:
        path.write_bytes(data)
        try:
            blocks = [records for block in Recording([path], site, None).blocks() for records in block.records.values()]
        except InputError as error:
            refused += 1
            assert path.name in str(error)  # noqa: PT017
        else:
            assert_finite(site, blocks)
    return refused


TIME, POSE = waves(3, 10)
NMEA = nmea_log(TIME + MIDNIGHT - 1, POSE) + nmea_log(TIME + MIDNIGHT + 2, POSE, "PSXN")
TEXTS = SAVED | {
    "gps": gps_table()[:3000],
    "times of day": CLEAN.replace("1800000000", "02:59:59"),
    "spotter": "millis,GPS_Epoch_Time(s),outx(mm),outy(mm),outz(mm)\n1,1727103264.4,1,2,3,I\n2,1727103264.8,1,2,3,\n",
    "nmea": NMEA,
    "stamped nmea": "".join(f"2026-12-31T23:59:59.{index:03}Z {line}\n" for index, line in enumerate(NMEA.split())),
}


@pytest.mark.parametrize("form", TEXTS)
def test_text(tmp_path, form):
    assert read_all(tmp_path / "m.txt", damaged(TEXTS[form], list(TEXTS).index(form))) > 0 or "nmea" in form


def test_nmea_whose_damage_has_a_valid_checksum(tmp_path):
    def signed(data):
        return "\n".join(sentence(line) for line in data.decode("ascii", "ignore").split("\n")).encode()

    bodies = "\n".join(
        line[1:-3] for line in [*NMEA.split()[:12], sentence("GPRMC,235959.0,A,3718.5,N,14115.7,E,,,311226,,,D")]
    )
    assert (
        read_all(
            tmp_path / "m.txt", ((signed(data), site) for seed in range(5) for data, site in damaged(bodies, seed))
        )
        < 5 * ROUNDS
    )


def test_binary(tmp_path):
    pq.write_table(pyarrow.csv.read_csv(io.BytesIO(SAVED["date and time apart"].encode())), tmp_path / "whole")
    wholes = {"m.out": text_output(), "m.outb": binary_output(4), "m.parquet": (tmp_path / "whole").read_bytes()}
    wholes |= {
        "m.xlsx": write_workbook(tmp_path / "whole", motion=CELLS).read_bytes(),
        "m.gz": gzip.compress(NMEA.encode()),
    }
    assert all(read_all(tmp_path / name, damaged(whole, 0)) for name, whole in wholes.items())


def test_a_workbooks_sheet(tmp_path):
    with zipfile.ZipFile(write_workbook(tmp_path / "whole", motion=CELLS)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}

    def packed(sheet):
        with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
            for name, content in (parts | {"xl/worksheets/sheet2.xml": sheet}).items():
                archive.writestr(name, content)
        return data.getvalue()

    assert read_all(
        tmp_path / "m.xlsx", ((packed(sheet), site) for sheet, site in damaged(parts["xl/worksheets/sheet2.xml"], 0))
    )


def test_messages():
    rows = [dict(zip(GPS.split(","), map(float, row.split(",")), strict=True)) for row in gps_table().split("\n")[1:4]]
    whole, faults = json.dumps([rows[0] | {"time": "2027-01-01T00:00:00", "quality": 4}, *rows]), 0
    for seed in range(10):
        for data, site in damaged(whole, seed):
            _, rows, fault = Decoder(site.floaters, 366, needs_key=True).decode(b"a", data, 0)
            assert_finite(site, [as_records(rows)])
            assert len(encode(as_records(rows))) == len(rows)
            faults += bool(fault)
    assert 0 < faults < 10 * ROUNDS


def test_site_and_moordyn_files(tmp_path):
    site = tomlkit.dumps(site_content(floater={"origin": ORIGIN, "input": SETTINGS[1] | {"columns": {"roll": "r"}}}))
    for whole, load in ((site, load_site), (V2, lambda path: import_moordyn(path, 200))):
        refused = 0
        for data, _ in (copy for seed in range(10) for copy in damaged(whole, seed)):
            (tmp_path / "input").write_bytes(data)
            try:
                load(tmp_path / "input")
            except InputError:
                refused += 1
        assert 0 < refused < 10 * ROUNDS
