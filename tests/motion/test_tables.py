"""Tables as people save them give the clean file's records, or a message that names the setting to make."""

import datetime
import gzip
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moortwin.errors import InputError
from moortwin.motion.readers import open_all, open_motion, read_blocks, text, workbook
from moortwin.motion.readers.recording import Recording
from moortwin.motion.records import DAMAGED, NO_TIME
from support.builders import HEADER, make_site, read, read_summary, waves, write_motion, write_site
from support.saved_tables import (
    CELLS,
    CLEAN,
    DEGREES,
    HEAD,
    IN_MM_AND_RAD,
    POSE,
    ROWS,
    SAVED,
    TIMES,
    VALUES,
    table,
    times,
    write_workbook,
)


def assert_clean(records):
    assert records.time.tolist() == TIMES
    np.testing.assert_allclose(records.pose, POSE, rtol=1e-14, atol=1e-15)


@pytest.mark.parametrize("form", SAVED)
def test_each_form_gives_the_clean_records(tmp_path, form):
    assert_clean(read(tmp_path / "motion.csv", SAVED[form]))


EARLY = [time.replace("15", "05", 1) for time in times("%d/%m/%Y %H:%M:%S.%f")]
AMBIGUOUS = {
    "local time": (
        table("Local time" + HEADER[4:], times("%F %T.%f", hours=9)),
        "zone.*time_zone",
        {"time_zone": "Asia/Tokyo"},
    ),
    "short year": (table(times=times("%y/%m/%d %T.%f")), "date_order", {"date_order": "year-first"}),
    "spreadsheet days": (
        table(times=[repr(25_569 + time / 86_400e9) for time in TIMES]),
        "spreadsheet's days.*time_unit",
        {"time_unit": "excel"},
    ),
    "seconds of day": (
        table("Date,Time [sod]" + HEADER[4:], [f"2027-01-15,{28_800 + step / 4}" for step in range(3)]),
        "'sod'.*time_unit",
        {"time_unit": "s-of-day"},
    ),
    "no date": (table(times=times("%T.%f")), "line 2.*no date.*set date = ", {"date": "2027-01-15"}),
    "unknown length": (CLEAN.replace("surge", "surge [fathom]"), "'fathom'.*length_unit", {"length_unit": "m"}),
    "unknown angle": (table(HEADER + "\ns,m,m,m,Grad,Grad,Grad"), "'Grad'.*angle_unit", {"angle_unit": "deg"}),
    "unknown time": (CLEAN.replace("time", "time [ticks]"), "'ticks'.*time_unit", {"time_unit": "s"}),
    "unknown name": (CLEAN.replace("yaw", "Gier"), "no column named yaw.*columns = ", {"columns": {"yaw": "gier"}}),
    "two aliases": (
        HEAD.replace("time", "t").strip() + ",epoch\n" + "".join(ROWS).replace("\n", ",9\n"),
        "two columns.*'t' and 'epoch'.*columns = ",
        {"columns": {"time": "t"}},
    ),
}


@pytest.mark.parametrize("form", AMBIGUOUS)
def test_what_is_ambiguous_names_the_setting_that_settles_it(tmp_path, form):
    content, message, settings = AMBIGUOUS[form]
    with pytest.raises(InputError, match=f"motion.csv.*{message}.*floaters.input"):
        read(tmp_path / "motion.csv", content)
    assert_clean(read(tmp_path / "motion.csv", **settings))


def test_day_and_month(tmp_path):
    with pytest.raises(InputError, match=r"line 2: in '05/01/2027.*which is the day.*date_order"):
        read(tmp_path / "m.csv", table(times=EARLY))
    first = [read(tmp_path / "m.csv", date_order=order).time[0] for order in ("day-first", "month-first")]
    assert np.array(first, "datetime64[ns]").astype("datetime64[D]").astype(str).tolist() == [
        "2027-01-05",
        "2027-05-01",
    ]
    assert read(tmp_path / "m.csv", table("time (dd/mm/yyyy)" + HEADER[4:], EARLY)).time[0] == first[0]
    with pytest.raises(InputError, match=r"line 2: cannot read '15/01/2027"):
        read(tmp_path / "m.csv", SAVED["day over twelve"], date_order="month-first")


def test_a_comma_that_could_mark_thousands(tmp_path):
    with pytest.raises(InputError, match=r"line 2: the comma in '1,500'.*decimal ="):
        read(tmp_path / "m.csv", HEADER.replace(",", ";") + "\n0;1,500;0;0;0;0;0\n")
    assert [read(tmp_path / "m.csv", decimal=mark).pose[0, 0] for mark in ",."] == [1.5, 1500]


def test_a_point_among_decimal_commas_is_not_guessed_at(tmp_path):
    with pytest.raises(InputError, match=r"line 3: cannot read '1.750' as surge"):
        read(tmp_path / "m.csv", SAVED["decimal commas"].replace("1,75", "1.750"))


def test_a_missing_degree_of_freedom_is_zero_only_if_declared(tmp_path):
    with pytest.raises(InputError, match=r'no column named roll, pitch, yaw.*absent = \["roll", "pitch", "yaw"\]'):
        read(tmp_path / "m.csv", table("time,x,y,z", values=VALUES[:, :3]))
    assert (
        read(tmp_path / "m.csv", absent=["roll", "pitch", "yaw"]).pose.tolist() == (POSE * [1, 1, 1, 0, 0, 0]).tolist()
    )


def test_a_files_own_units_come_before_the_settings(tmp_path):
    content = table(
        "time,surge [m],sway,heave,roll [deg],pitch,yaw", values=np.where([1, 0, 0, 1, 0, 0], VALUES, IN_MM_AND_RAD)
    )
    assert_clean(read(tmp_path / "m.csv", content, length_unit="mm", angle_unit="rad"))


def test_a_loggers_code_for_no_value(tmp_path):
    assert np.isnan(read(tmp_path / "m.csv", CLEAN.replace("1.75", "-7999"), missing=[-7999]).pose).sum() == 1


@pytest.mark.parametrize("chunk", [100, 2**22])
def test_local_time_runs_on_through_midnight_and_the_end_of_summer_time(tmp_path, monkeypatch, chunk):
    monkeypatch.setattr(text, "_CHUNK_CHARACTERS", chunk)
    start = datetime.datetime(2027, 10, 30, 20, tzinfo=datetime.UTC)
    moments = [start + datetime.timedelta(minutes=10 * step) for step in range(60)]
    offsets = [
        datetime.timedelta(hours=2 if moment.timestamp() < start.timestamp() + 5 * 3600 else 1) for moment in moments
    ]
    for name, pattern in (("m.csv", "%F %T"), ("m_20271030.csv", "%T")):
        local = [(moment + offset).strftime(pattern) for moment, offset in zip(moments, offsets, strict=True)]
        found = read(tmp_path / name, table(times=local, values=np.zeros((60, 6))), time_zone="Europe/Oslo")
        assert (found.time // 10**9).tolist() == [moment.timestamp() for moment in moments]


def test_a_time_that_has_lost_its_hours_is_refused(tmp_path):
    with pytest.raises(InputError, match="lost its hours"):
        read(tmp_path / "m.csv", table(times=["00:00.0", "00:00.3", "00:00.5"]), date="2027-01-15")


@pytest.mark.parametrize("form", ["clean", "toa5", "json lines", "decimal commas"])
def test_a_last_line_that_is_cut_anywhere_gives_no_wrong_value(tmp_path, form):
    """The rows before it show how many digits it should have."""
    *head, last = SAVED.get(form, CLEAN).strip().split("\n")
    whole, content = None, "\n".join([*head, *[last] * 25])
    for cut in range(len(last) - 1):
        found = read(tmp_path / "m.csv", content[: len(content) - cut])
        whole = whole or found
        assert (found.quality == DAMAGED).tolist() == [False] * (len(whole) - 1) + [cut > 0]
        assert np.array_equal(found.pose[:-1], whole.pose[:-1])


STAMPS = [datetime.datetime(2027, 1, 15, 8, 0, 0, 250_000 * step) for step in range(3)]
CELLS += [[stamp, *row] for stamp, row in zip(STAMPS, IN_MM_AND_RAD.tolist(), strict=True)]


def test_workbooks(tmp_path):
    assert_clean(read(write_workbook(tmp_path / "m.xlsx", motion=CELLS)))
    apart = [
        ["Date", *HEADER.split(",")],
        *([stamp.date(), stamp.time(), *row] for stamp, row in zip(STAMPS, VALUES.tolist(), strict=True)),
    ]
    path = write_workbook(tmp_path / "m.xlsx", first=[*CELLS, [STAMPS[0], "#DIV/0!"]], second=apart)
    with pytest.raises(InputError, match=r"'first', 'second' all hold motion.*sheet ="):
        read(path)
    assert_clean(read(path, sheet="second"))
    with pytest.raises(InputError, match="sheet 'first', row 8: cannot read '#DIV/0!' as surge"):
        read(path, sheet="first")


def test_parquet_takes_aliases_units_and_zones_too(tmp_path):
    names = ["x_mm", "y_mm", "z_mm", "roll_rad", "pitch_rad", "yaw_rad"]
    values = dict(zip(names, IN_MM_AND_RAD.T, strict=True))
    pq.write_table(pa.table({"timestamp": np.array(TIMES)} | values), tmp_path / "m.parquet")
    assert_clean(read(tmp_path / "m.parquet"))
    pq.write_table(
        pa.table({"timestamp": np.array(TIMES, "M8[ns]") + np.timedelta64(9, "h")} | values), tmp_path / "m.parquet"
    )
    assert_clean(read(tmp_path / "m.parquet", time_zone="+09:00"))


def test_a_folder_of_files_in_any_order_and_form_is_one_record(moortwin, tmp_path):
    time, pose = waves(90, 10)
    (tmp_path / "days" / "later").mkdir(parents=True)
    for name, part in (("z.csv", slice(300)), ("later/b.csv", slice(300, 600)), ("a.csv", slice(600, None))):
        write_motion(tmp_path / "days" / name, time[part], pose[part])
    (tmp_path / "days/a.csv").write_bytes(gzip.compress((tmp_path / "days/a.csv").read_bytes()))
    for name in ("README.txt", ".DS_Store", "empty.csv"):
        (tmp_path / "days" / name).write_text("Records of the buoy.\n" * (name != "empty.csv"))
    site = write_site(signal={"cutoff_hz": 1})
    assert "Passed over days/README.txt" in moortwin("replay", site, "days", "--out", "parts").err
    moortwin("replay", site, write_motion("whole.csv", time, pose), "--out", "whole")
    assert (tmp_path / "parts/links.csv").read_bytes() == (tmp_path / "whole/links.csv").read_bytes()
    assert read_summary("parts")["records"]["used"] == 900
    assert "900 of 900" in moortwin("check", site, "days").out
    (tmp_path / "days/bad.csv").write_text(CLEAN.replace("yaw", "twist"))
    assert "bad.csv, line 1" in moortwin("replay", site, "days", "--out", "parts", status=2).err


def test_floaters_in_one_file_keep_their_own_directions(tmp_path):
    site = make_site(floaters=["a", "é"])
    turned = site.floaters[1].model_copy(update={"input": site.floaters[1].input.model_copy(update={"axes": "frd"})})
    site = site.model_copy(update={"floaters": (site.floaters[0], turned)})
    (tmp_path / "m.csv").write_text(f"{HEADER},floater\n0,1,1,1,0,0,0,a\n0,1,1,1,0,0,0,e\u0301\n1,1", encoding="utf-8")
    (found,) = (block.records for block in read_blocks(open_motion(tmp_path / "m.csv", site), site))
    assert {name: part.pose[0, :3].tolist() for name, part in found.items()} == {"a": [1, 1, 1], "é": [1, -1, -1]}
    assert found["é"].quality[1:].tolist() == [DAMAGED]


def test_a_folder_loses_no_motion_to_a_name_or_a_fault(tmp_path):
    def sources(**files):
        for name, content in files.items():
            (tmp_path / f"{name}.csv").write_text(content)
        return [source.path.stem for source in open_all([tmp_path], make_site())[0]]

    assert sources(a_flt=CLEAN, b=HEAD + "\0" * 8 + "".join(ROWS)) == ["a_flt", "b"]
    assert sources(**{"0001_FLT": CLEAN, "0001_LOC": "time,lat,lon\n"}) == ["0001_FLT", "a_flt", "b"]
    with pytest.raises(InputError, match=r"c\.csv, line 1: the values have no headings"):
        sources(c="".join(ROWS))


def test_bad_rows_stop_the_run_unless_they_may_be_skipped(tmp_path):
    bad = [ROWS[0][:20] + "\n", ROWS[0].replace("1.5", "1.5x"), ROWS[0].replace("18", "?"), '"' + ROWS[0]]
    for row in bad:
        with pytest.raises(InputError, match=r"line 3: .*skip_bad_rows"):
            read(tmp_path / "m.csv", HEAD + ROWS[0] + row + ROWS[1])
    found = read(
        tmp_path / "m.csv", HEAD + ROWS[0] + "".join(bad) + "18\0\0\0\n" + "".join(ROWS[1:]), skip_bad_rows=True
    )
    assert np.flatnonzero(found.quality == DAMAGED).tolist() == [1, 4, 5]
    assert (len(found), np.isnan(found.pose[2, 0]), found.time[3]) == (8, True, NO_TIME)
    assert_clean(found[np.array([0, 6, 7])])
    with pytest.raises(InputError, match="Too many rows"):
        read(tmp_path / "m.csv", CLEAN.replace("5,", "5 m,"), skip_bad_rows=True)


def test_a_declared_decimal_comma_leaves_typed_numbers_alone(tmp_path):
    assert_clean(read(write_workbook(tmp_path / "m.xlsx", motion=CELLS), decimal=","))
    assert_clean(read(tmp_path / "m.jsonl", SAVED["json lines"], decimal=","))


def test_json_lines_may_start_to_give_the_fix_late(tmp_path):
    first = SAVED["json lines"].split("\n")[0]
    found = read(tmp_path / "m.jsonl", f"{first}\n" * 400 + first.replace("{", '{"Fix Quality":0,'))
    assert found.has_fix.tolist() == [True] * 400 + [False]


def test_a_days_file_may_start_just_before_it_and_have_a_long_outage(tmp_path):
    found = read(tmp_path / "m_20270116.csv", table(times=["23:59:59.8", "01:00:00", "20:00:00"]))
    assert found.time.astype("M8[ns]").astype("M8[m]").astype(str).tolist() == [
        "2027-01-15T23:59",
        "2027-01-16T01:00",
        "2027-01-16T20:00",
    ]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (HEAD.strip() + ",PtfmPitch\n" + "".join(ROWS).replace("\n", ",9\n"), "not from 'PtfmPitch'"),
        ("Displacements in mm\n" + CLEAN, "mentions 'mm'"),
        (table("Date," + HEADER, [f"2027-01-15,{step}" for step in range(3)]), "'Date' is not used"),
    ],
    ids=["rival column", "unit in a title", "date and seconds"],
)
def test_what_is_read_but_may_be_meant_otherwise_draws_a_warning(tmp_path, content, warning):
    (tmp_path / "m.csv").write_text(content)
    assert warning in " ".join(Recording([tmp_path / "m.csv"], make_site(), None).notes)


def test_a_rate_is_no_displacement_whatever_the_settings(tmp_path):
    with pytest.raises(InputError, match="a rate"):
        read(tmp_path / "m.csv", CLEAN.replace("heave", "heave [m/s]"), length_unit="m")


def test_limits(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"line 2: .*over 1,048,576 characters"):
        read(tmp_path / "m.csv.gz", gzip.compress(HEAD.encode() + b"1" * 2**27, 1))
    with pytest.raises(InputError, match="line 1: there are 20,007 columns, and the limit is 16,384"):
        read(tmp_path / "m.csv", HEADER + ",a" * 20_000)
    assert_clean(
        read(
            tmp_path / "m.csv",
            CLEAN.replace("\n", ",0" * 16_000 + "\n")
            .replace("yaw,0", "yaw,a")
            .replace(",0" * 15_999, ",n" * 15_999, 1),
        )
    )
    monkeypatch.setattr(workbook, "MOST_OTHER_BYTES", 10**6)
    with zipfile.ZipFile(write_workbook(tmp_path / "m.xlsx", motion=CELLS), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", " " * 2 * 10**6)
    with pytest.raises(InputError, match="unpacks to 2,000,000 bytes"):
        read(tmp_path / "m.xlsx")


@given(
    st.permutations(range(7)),
    st.sampled_from([",", ";", "\t"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp932"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["{}", '"{}"', " {} "]),
    st.lists(st.sampled_from(["", "# 5 m, 3 m", "Motion of buoy 7", ",,,,,,"]), max_size=3),
    st.sampled_from([str.lower, str.upper, str.title]),
    st.booleans(),
)
def test_any_mix_of_forms(tmp_path_factory, order, delimiter, encoding, ending, cell, titles, case, has_commas):
    rows = [row.split(",") for row in table(case(DEGREES)).splitlines()]
    mark = "," if has_commas and (delimiter != "," or '"' in cell) else "."
    lines = [delimiter.join(cell.format(row[column].replace(".", mark)) for column in order) for row in rows]
    assert_clean(read(tmp_path_factory.getbasetemp() / "mix.csv", ending.join([*titles, *lines]).encode(encoding)))
