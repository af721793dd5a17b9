"""The same records from every format, and faults named by line."""

from datetime import UTC, datetime

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moortwin.errors import InputError
from moortwin.motion.readers import open_motion, read_blocks, text
from moortwin.motion.records import DAMAGED, NO_TIME, Operating
from moortwin.motion.time.times import seconds_text, to_nanoseconds
from support.builders import HEADER, make_site, read
from support.openfast_files import TIMES, UNITS, VALUES, binary_output, text_output

ROWS = [",".join(map(str, [time, *row])) for time, row in zip(TIMES, VALUES.tolist(), strict=True)]
CLEAN = "\n".join([HEADER, *ROWS]) + "\n"
SITE = make_site()


def assert_clean(records):
    assert records.time.tolist() == [0, 250_000_000, 500_000_000]
    np.testing.assert_allclose(records.pose, np.hstack([VALUES[:, :3], np.radians(VALUES[:, 3:])]), rtol=1e-15)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", ";"),
        CLEAN.upper().replace(",", " , "),
        "# A remark\n\n" + CLEAN.replace("\n", "\n\n  \n"),
        CLEAN.replace("\n", "\n,,,,,,\n"),
        "\n".join(",".join(f'"{cell}"' for cell in ["x,y", *row.split(",")[::-1]]) for row in CLEAN.split()),
    ],
)
def test_csv(tmp_path, content):
    assert_clean(read(tmp_path / "motion.csv", content))


def parquet_table(time):
    return pa.table({"time": time} | dict(zip(HEADER.split(",")[1:], VALUES.T.astype(np.float32), strict=True)))


@pytest.mark.parametrize(
    "time",
    [
        pa.array(TIMES),
        pa.array(TIMES, pa.float32()),
        pa.array([0, 250, 500], pa.timestamp("ms", "Asia/Tokyo")),
        pa.array([0, 250, 500], pa.duration("ms")),
        pa.array([f"1970-01-01T00:00:0{time}Z" for time in TIMES], pa.large_string()),
    ],
)
def test_parquet(tmp_path, time):
    pq.write_table(parquet_table(time), tmp_path / "motion.parquet")
    assert_clean(read(tmp_path / "motion.parquet"))


def test_openfast_text(tmp_path):
    assert_clean(read(tmp_path / "run.out", text_output()))
    in_radians = np.hstack([VALUES[:, :3], np.radians(VALUES[:, 3:])])
    assert_clean(read(tmp_path / "run.out", text_output(UNITS[:5] + ["(rad)"] * 3, in_radians)))


@pytest.mark.parametrize("cut", [4, 60])
def test_a_cut_off_openfast_run_keeps_its_whole_rows(tmp_path, cut):
    assert (read(tmp_path / "run.out", text_output()[:-cut]).quality == DAMAGED).tolist() == [False, False, True]


@pytest.mark.parametrize("kind", [1, 2, 3, 4])
def test_openfast_binary(tmp_path, kind):
    assert_clean(read(tmp_path / "run.outb", binary_output(kind)))


@pytest.mark.parametrize(
    ("text", "nanoseconds"),
    [
        ("1800000000.123", 1_800_000_000_123_000_000),
        ("1800000000.123456789", 1_800_000_000_123_456_789),
        ("0.29999999999999993", 300_000_000),
        ("-1.5e-2", -15_000_000),
        ("2027-01-15T08:00:00.123Z", 1_800_000_000_123_000_000),
        ("2027-01-15T17:00:00.123+09:00", 1_800_000_000_123_000_000),
        ("2027-01-15 08:00:00.123456789", 1_800_000_000_123_456_789),
    ],
)
def test_times_are_exact(text, nanoseconds):
    assert datetime.fromtimestamp(1_800_000_000, UTC).isoformat() == "2027-01-15T08:00:00+00:00"
    assert to_nanoseconds(pa.array([text, None])).tolist() == [nanoseconds, NO_TIME]


def test_floating_epoch_seconds_come_to_the_microsecond():
    assert to_nanoseconds(pa.array([1800000000.123])).tolist() == [1_800_000_000_123_000_000]


@given(st.lists(st.integers(-4 * 10**18, 4 * 10**18), min_size=1))
def test_times_survive_being_written(times):
    assert to_nanoseconds(seconds_text(np.array(times))).tolist() == times


def test_optional_columns_and_missing_values(tmp_path):
    rows = ["0,1,1,1,1,1,1,true,4", "1,,1,1,1,1,1,FALSE,0", ",1,NaN,1,1,1,1,,"]
    records = read(tmp_path / "motion.csv", "\n".join([HEADER + ",operating,quality", *rows]))
    assert records.operating.tolist() == [Operating.GENERATING, Operating.PARKED, Operating.UNKNOWN]
    assert records.has_fix.tolist() == [True, False, True]
    assert np.isnan(records.pose).sum(axis=1).tolist() == [0, 1, 1]
    assert records.time[2] == NO_TIME


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("m.csv", "", "empty"),
        ("m.csv", CLEAN.replace("yaw", "twist"), r"line 1: no column named yaw.*absent = \[.yaw.\]"),
        ("m.csv", CLEAN.replace("yaw", "yaw,Yaw"), "two columns named 'yaw'"),
        ("m.csv", CLEAN.replace("1.75", "1.75 m"), "line 3: cannot read '1.75 m' as surge"),
        ("m.csv", CLEAN.replace("\n0.5,", "\n\n\nnoon,"), "line 6: cannot read 'noon' as time"),
        ("m.csv", CLEAN.replace("\n0.5,", "\n1800000000500,"), "line 4: .*not milliseconds"),
        ("m.csv", CLEAN.replace("\n0.5,", "\n2027-01-01T00:00:00Z,"), "line 4: .*the same way in every row"),
        ("m.csv", CLEAN.replace("1.75", "1,75"), "line 3: 8 values under 7 headings"),
        ("m.csv", CLEAN.replace("\n0.5,", "\n#DIV/0!,"), "line 4: cannot read '#DIV/0!' as time"),
        ("m.csv", CLEAN + "0.75,1\n", "line 5: 2 values under 7 headings"),
        ("m.csv", CLEAN.replace("1.75", '"1.75'), "line 3: .*quotes"),
        ("m.csv", HEADER + ",operating\n" + ROWS[0] + ",2", "line 2: cannot read '2' as operating"),
        (
            "m.csv",
            HEADER + f",floater\n{ROWS[0]},a\n{ROWS[1]},A",
            "line 3: the site has no floater 'A'. Did you mean 'a'",
        ),
        ("m.csv", b"\x1f\x8b\x08\x00\x00", "not a whole gzip file"),
        ("m.csv", b"BZh91AY&SY\x00\x01", "not a text table"),
        ("m.parquet", CLEAN, "not a whole Parquet file"),
        ("m.out", CLEAN, "no row of channel names"),
        ("m.out", text_output().replace("PtfmYaw", "NacYaw"), "no channel PtfmYaw"),
        ("m.out", text_output().replace("(m)", "(ft)"), "PtfmSurge is in 'ft'"),
        ("m.out", text_output().replace("1.7500000000000000E+00", "******"), "line 7: cannot read"),
        ("m.out", text_output()[:-60] + "\n", "line 8: 6 values under 8 headings"),
        ("m.outb", CLEAN, "no OpenFAST binary header"),
        ("m.outb", binary_output(4)[:-5], "cut off"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_faults_name_the_place(tmp_path, name, content, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read(tmp_path / name, content)


def test_long_files_come_in_bounded_blocks_and_keep_their_line_numbers(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_CHUNK_CHARACTERS", 1000)
    path, content = tmp_path / "m.csv", HEADER + "".join(f"\n{index},0,0,0,0,0,0" for index in range(5000))
    assert read(path, content).time.tolist() == [index * 10**9 for index in range(5000)]
    blocks = list(read_blocks(open_motion(path), SITE))
    assert max(len(block.records["a"]) for block in blocks) < 100
    assert blocks[-1].progress == 1
    with pytest.raises(InputError, match="line 4002: cannot read 'x' as surge"):
        read(path, content.replace("\n4000,0", "\n4000,x"))


@pytest.mark.parametrize("name", ["m.csv", "m.out", "m.outb", "m.parquet"])
def test_damaged_files_are_read_or_refused_but_never_crash(tmp_path, name):
    pq.write_table(parquet_table(pa.array(TIMES)), tmp_path / "whole")
    wholes = {"m.csv": CLEAN.encode(), "m.out": text_output().encode(), "m.outb": binary_output(4)}
    whole, random, refused = wholes.get(name, (tmp_path / "whole").read_bytes()), np.random.default_rng(0), 0
    for _ in range(300):
        data = bytearray(whole)
        data[random.integers(len(data))] = random.choice([*b'\n",#-e.9 \0\xff', random.integers(256)])
        try:
            read(tmp_path / name, bytes(data[: random.choice([len(data), len(data), random.integers(len(data))])]))
        except InputError:
            refused += 1
    assert 0 < refused < 300
