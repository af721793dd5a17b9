"""Tables of inspections, as people and their spreadsheets write them."""

import gzip
import random
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from functools import partial

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from moortwin.errors import InputError
from moortwin.motion.readers.inspections import read_inspections
from moortwin.site.inspection import Measurement
from moortwin.studies.design.inputs.measurements import read_measurements
from support.saved_tables import write_workbook

HEAD = "date,line,link,diameter_mm"
ROW = "2030-06-01,1,1200,127.5"
EXPECTED = Measurement(date="2030-06-01", line="1", link=1200, diameter_mm=127.5)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "table.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_inspections(tmp_path / "table.csv", **options)

    return read


def without_sources(table):
    return [one.model_copy(update={"source": None}) for one in table.measurements]


workbook = partial(write_workbook, cover=())


@pytest.mark.parametrize(
    "content",
    [
        f"{HEAD}\n{ROW}\n",
        gzip.compress(f"{HEAD}\n{ROW}\n".encode(), mtime=0),
        "Survey 2030\r\n\r\nDate;Line;Link;Diameter (mm);Remark\r\n2030/6/1;1;1200;127,5;ø\r\n;;;;\r\n".encode(
            "utf-16"
        ),
        b'\xef\xbb\xbf"link"\t"date"\t"line"\t"diameter_mm"\tkind\n"1,200"\t2030-06-01 00:00\t1\t127.5\tCrown',
        "Inspection date|Line no.|Link no.|Ø [cm]\n1 Jun 2030|1.0|1200.0|12.75\n".encode("cp1252"),
        "Date,Line,Link,Diameter\ndd/mm/yyyy,-,-,m\n01/06/2030,1,1200,0.1275\n",
        ",,,cm\nDate,Line,Link,Diameter\n2030-06-01,1,1200,12.75\n",
        "date line link diameter (mm)\n2030-06-01 00:00 1 1200 127.5\n",
        f"Link diameter survey of line 1\nDate:,2030-06-02,Line:,1\n{HEAD}\n# ROV\n{ROW}\n{HEAD}\nEnd of report\n",
        f'date,line,link,"Diameter\n(mm)",Remark\n{ROW},"pitted,\nand ""rough"""\n',
        f"# {HEAD}\n{ROW},,\n",
        "date,line,link,diameter\n-----\n2030-06-01,1,1200,\uff11\uff12.75 cm\n",
    ],
)
def test_a_table_is_read_as_spreadsheets_save_it(read, content):
    assert without_sources(read(content)) == [EXPECTED]


def test_read_measurements_gives_the_rows_by_their_places(tmp_path):
    (tmp_path / "table.csv").write_text(f"{HEAD}\n\n{ROW}\n")
    assert read_measurements(tmp_path / "table.csv") == {f"{tmp_path / 'table.csv'}, line 3": EXPECTED}


@pytest.mark.parametrize(
    "heading",
    ["As-new diameter (mm)", "New diameter", "Original dia.", "As-built diameter", "Diameter (as delivered)"],
)
def test_the_size_as_new_is_read_under_its_usual_headings(read, heading):
    assert read(f"{HEAD},{heading}\n{ROW},135\n").measurements[0].new_diameter_mm == 135


def test_inches_are_converted(read):
    assert read("Date;Line;Link;Diameter (in)\n2030-06-01;1;1;5,125\n").measurements[0].diameter_mm == 130.175


def test_kinds_are_read_in_any_case_and_spacing(read):
    rows = "".join(f"2030-06-01,1,{rest}\n" for rest in ("4,No crack", "5,no  cracks", "6,CRACK", ",Intact"))
    table = read(f"date,line,link,kind\n{rows}")
    assert [one.kind for one in table.measurements] == ["no-crack", "no-crack", "crack", "intact"]
    assert table.notes == []


def test_all_that_is_passed_over_or_assumed_is_noted(read):
    rows = [f"{ROW},AB,no,no visible cracks,", f"#{ROW}", "# Dive 2", f"{ROW},AB,,small crack,x"]
    table = read("\n".join(["Survey", "date,line,link,diameter,Diver,Cracks,Remark,", *rows]))
    assert table.notes == [
        "In table.csv, the columns 'Diver', 'Cracks', 'Remark', number 8 (no heading) are not used.",
        "In table.csv, the column 'Remark' mentions a crack (line 6), which counts only in a row of its own with the "
        'kind "crack".',
        "In table.csv, what stands above the headings is passed over (line 1).",
        "In table.csv, a measurement that is marked as a remark is passed over (line 4).",
        "In table.csv, remarks are passed over (line 5).",
        "In table.csv, the column 'diameter' has no unit, and is read as mm.",
        "In table.csv, a diameter with no kind is taken to be at the crown (lines 3, 6).",
        "In table.csv, a diameter that repeats an earlier row is counted again (line 6).",
    ]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Diameter 2 (mm)", "126"),
        ("D2", "126"),
        ("Nominal", "132"),
        ("type", "A"),
        ("Position", "Side"),
        ("Cracks", "yes"),
        ("Report date", "2030-07-01"),
        ("Unit", "in"),
    ],
)
def test_a_column_that_could_change_the_answer_is_refused_unless_it_is_a_note(read, heading, cell):
    with pytest.raises(InputError, match=r"line 1: the column .* would be passed over"):
        read(f"{HEAD},{heading}\n{ROW},{cell}\n")
    assert without_sources(read(f"{HEAD},Note: {heading}\n{ROW},{cell}\n")) == [EXPECTED]


@pytest.mark.parametrize(
    ("heading", "cells", "order", "first"),
    [
        ("date", ["01.06.2030", "June 2, 2030", "2030-06-03"], None, "2030-06-01"),
        ("date", ["01/06/2030", "25/06/2030"], None, "2030-06-01"),
        ("date", ["01/06/2030", "06/25/2030"], None, "2030-01-06"),
        ("date", ["06/06/2030"], None, "2030-06-06"),
        ("date", ["01/06/30", "2030-06-03"], "month-first", "2030-01-06"),
        ("date", ["20300601"], None, "2030-06-01"),
        ("date", ["1-Jun-2030 2:30 PM +02:00"], None, "2030-06-01T12:30"),
        ("Date (JST)", ["2030-06-01 09:00"], None, "2030-06-01"),
        ("Date;Time (UTC+2)", ["01.06.2030;14:30"], None, "2030-06-01T12:30"),
        ("date", ["86400"], None, "1970-01-02"),
        ("Date (s)", ["43200"], None, "1970-01-01T12:00"),
    ],
)
def test_dates_are_read_as_people_write_them(read, heading, cells, order, first):
    rows = "".join(f"{cell};1;1;127\n" for cell in cells)
    table = read(f"{heading};line;link;diameter_mm\n{rows}", date_order=order)
    assert table.measurements[0].date == datetime.fromisoformat(first).replace(tzinfo=UTC)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEAD}\n01/06/2030,1,1,127", "line 2: date: in 01/06/2030 .* inspection.date_order"),
        (f"{HEAD}\n25.06.2030,1,1,127\n01/06/2030,1,1,127", "line 3: .* inspection.date_order"),
        (f"{HEAD}\n25/06/2030,1,1,127\n06/25/2030,1,1,127", "line 3: .* another order"),
        (f"{HEAD}\n2030-02-30,1,1,127", "line 2: date: 2030-02-30 is no date"),
        (f"{HEAD}\n2030,1,1,127", "line 2: .* could be a year"),
        (f"{HEAD}\n47635,1,1,127", "line 2: .* could be a spreadsheet's"),
        (f"{HEAD}\n01062030,1,1,127", "line 2: .* could be a date"),
        (f"{HEAD}\n{ROW}\n86400,1,1,127", "line 3: .* number among dates"),
        (f"{HEAD}\n{ROW}\n,1,1,127", "line 3: date: missing"),
        (f"{HEAD}\n2030-06-01,1,1,127,5", "line 2: there are more cells"),
        (f"{HEAD},remark\n2030-06-01,1,1,127,5,", "line 2: there are more cells"),
        (f"{HEAD},\n2030-06-01,1,1,127,5", "number 5 .* would be passed over"),
        (f"{HEAD}\n2030-06-01,1,1.000,127", "line 2: link"),
        (f"{HEAD}\n2030-06-01,1,1,", "line 2: diameter_mm: missing"),
        (f"{HEAD}\n{ROW}\n2030-06-01,1,1,thin", "line 3: cannot read 'thin' as diameter_mm.*empty.$"),
        (f"{HEAD}\n2030-06-01,1,1,5 in", "line 2: .* not in the unit of its column"),
        (f"{HEAD},kind\n{ROW},bent", "line 2: kind: found 'bent'"),
        (f'{HEAD},remark\n{ROW},"pit\n{ROW},of 1"\n', "line 2: a quote is opened"),
        (f"{ROW}\n{HEAD}\n{ROW}", "line 1: this measurement is above the headings"),
        (f"{HEAD}\n{ROW}\ndate,line,link,diameter_in\n{ROW}", "line 3: these headings differ"),
        (f"{HEAD}\n,,,in\n{ROW}", "line 1: .* in the row of units"),
        (f"{HEAD},Diameter (in)\n", "two columns are named diameter_mm"),
        ("line,date,link,diameter_mm\n#1,2030-06-01,1,127", "line 2: this starts as a remark"),
        ("line,date,link,diameter_mm\nA;2030-06-01;1;127", "line 2: 1 values under 4 headings"),
        ("date,line,link,diameter\n2030-06-01,1,1,5.1", "line 2: .* has no unit"),
        (f"date,line,link,diameter %\n{ROW}", "line 1: .* not known"),
        (f"date,line,link (from anchor),diameter_mm\n{ROW}", "number from the fairlead"),
        ("date,line,link,size\n", "no heading for diameter_mm"),
        (f"{HEAD}\n", "has 0 measurements"),
        pytest.param(f"{HEAD}\n" + f"{ROW}\n" * 5001, "has 5,001 measurements", id="too many"),
        ("", "no heading for date"),
        ("\0\1\2\3" * 50, "not a table"),
    ],
)
def test_a_faulty_table_names_its_line(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_workbook_is_read_with_its_own_dates(tmp_path):
    rows = [["Survey"], ["Date", "Time", "Line", "Link", "Diameter\n(mm)"], [date(2030, 6, 1), time(0), 1, 1200, 127.5]]
    path = workbook(tmp_path / "a.xlsx", Cover=[["Report"]], Chain=rows)
    table = read_inspections(path)
    assert without_sources(table) == [EXPECTED]
    assert table.measurements[0].source == f"{path}, sheet 'Chain', row 3"
    assert "In a.xlsx, only the sheet 'Chain' is read, and not 'Cover'." in table.notes

    workbook(path, North=rows, South=rows)
    with pytest.raises(InputError, match=r"inspection\.sheet"):
        read_inspections(path)
    assert without_sources(read_inspections(path, sheet="South")) == [EXPECTED]


@pytest.mark.parametrize(
    "when",
    [
        pa.array([date(2030, 6, 1)]),
        pa.array([EXPECTED.date], pa.timestamp("ns", "Asia/Tokyo")),
        pa.array([timedelta(seconds=EXPECTED.date.timestamp())]),
    ],
)
def test_parquet_is_read_with_its_own_types(tmp_path, when):
    columns = {"date": when, "line": [1.0], "link": [1200.0], "diameter_mm": [127.5], "photos": [[1, 2]]}
    pq.write_table(pa.table(columns), path := tmp_path / "a.parquet")
    table = read_inspections(path)
    assert without_sources(table) == [EXPECTED]
    assert table.measurements[0].source == f"{path}, row 1"
    assert table.notes[0] == "In a.parquet, the column 'photos' is not used."


def test_a_damaged_table_is_read_or_refused(read):
    chance = random.Random(0)
    for _ in range(200):
        signs = list(f"Survey\n{HEAD},kind\n-,-,-,mm,-\n{ROW},side\n25/06/2030 8:00,1,4,,crack\n")
        signs = [sign.replace(",", " ") for sign in signs] if chance.random() < 0.2 else signs
        for _ in range(3):
            signs[chance.randrange(len(signs))] = chance.choice(["", "e99", "²", *'\n\0",;\t #.-/:(9'])
        with suppress(InputError):
            read("".join(signs))
