"""One synthetic table, in the forms that people save it in."""

import datetime
import gzip
import json

import numpy as np
import openpyxl

from support.builders import HEADER

START = 1_800_000_000
"""Seconds: 2027-01-15T08:00:00Z."""
VALUES = np.array([[1.5, -2, 0.25, 1, -2, 3], [1.75, -2.5, 0.5, 2, -1, 4], [2, -3, 0.75, 3, 0, 5]])
POSE = np.hstack([VALUES[:, :3], np.radians(VALUES[:, 3:])])
TIMES = [START * 10**9 + step * 250_000_000 for step in range(3)]
SECONDS = [f"{START}.{part}" for part in ("0", "25", "5")]
IN_MM_AND_RAD = POSE * [1000, 1000, 1000, 1, 1, 1]


def table(header=HEADER, times=SECONDS, values=VALUES, delimiter=","):
    rows = [delimiter.join([time, *map(str, row)]) for time, row in zip(times, values.tolist(), strict=True)]
    return "\n".join([header.replace(",", delimiter), *rows]) + "\n"


def times(pattern, **zone):
    moments = (
        datetime.datetime.fromtimestamp(time / 1e9, datetime.timezone(datetime.timedelta(**zone))) for time in TIMES
    )
    return [moment.strftime(pattern) for moment in moments]


CLEAN = table()
HEAD, *ROWS = CLEAN.splitlines(keepends=True)
DEGREES = "time,surge,sway,heave,roll [°],pitch [°],yaw [°]"
JAPANESE = "時刻,サージ(m),スウェイ(m),ヒーブ(m),ロール（度）,ピッチ（度）,ヨー（度）"  # noqa: RUF001
TOA5 = '"TOA5","Buoy","CR1000","1","CR1000.Std.32","CPU:a.cr1","1","Motion"\n' + table(
    '"TIMESTAMP","Surge","Sway","Heave","Roll","Pitch","Yaw"\n"TS","mm","mm","mm","rad","rad","rad"\n'
    '"","Smp","Smp","Smp","Smp","Smp","Smp"',
    times('"%Y-%m-%d %H:%M:%S.%f"'),
    IN_MM_AND_RAD,
)
SAVED = {
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "utf-16 big-endian": table(DEGREES).encode("utf-16-be"),
    "cp1252": ("Bouée n° 3, été\n" + table(DEGREES)).encode("cp1252"),
    "shift-jis signs": table(DEGREES).encode("cp932"),
    "shift-jis headings": ("浮体の動揺\n" + table(JAPANESE)).encode("cp932"),
    "decimal commas": table(delimiter=";").replace(".", ","),
    "decimal commas and tabs": table(delimiter="\t").replace(".", ","),
    "quoted decimal commas": "".join(f'"{row}"\n' for row in table(delimiter='";"').replace(".", ",").split()).replace(
        ";", ","
    ),
    "thousands": table("time,x(mm),y(mm),z(mm),roll,pitch,yaw", values=VALUES * [1e3, 1e3, 1e3, 1, 1, 1], delimiter=";")
    .replace(".", ",")
    .replace("1500,", "1.500,"),
    "spaces": table(delimiter="   ").replace("roll", "roll (deg)"),
    "bars": table(delimiter="|"),
    "titles": "sep=,\nTime series of surge, sway and heave\nBuoy,12,2027\n,,,\n\n" + CLEAN,
    "remarks everywhere": "# time, surge, sway, and so on\n"
    + HEAD
    + "# a,b,c,d,e,f,g\n"
    + "% x\n".join(ROWS)
    + "End of data",
    "headings in a remark": "# " + CLEAN,
    "headings again": HEAD + ROWS[0] + HEAD + ROWS[1] + "\ufeff" + HEAD + ROWS[2],
    "unit row": table(HEADER + "\n[s],[mm],[mm],[mm],[rad],[rad],[rad]", values=IN_MM_AND_RAD),
    "unit row in a remark": table(HEADER + "\n# s,mm,mm,mm,rad,rad,rad", values=IN_MM_AND_RAD),
    "unit row above": table("s,mm,mm,mm,rad,rad,rad\n" + HEADER, values=IN_MM_AND_RAD),
    "description and unit rows": table(HEADER + "\nwhen,a,b,c,d,e,f\n,mm,mm,mm,rad,rad,rad", values=IN_MM_AND_RAD),
    "units in headings": table("Time (s),x(mm),Y_mm,Heave in mm,Roll [rad],PitchRad,yaw/radians", values=IN_MM_AND_RAD),
    "feet": table("t,x [ft],y [ft],z [ft],rx,ry,rz", values=VALUES / [0.3048, 0.3048, 0.3048, 1, 1, 1]),
    "names before aliases": HEAD.strip()
    + ",x,timestamp,surge_std,roll [deg/s]\n"
    + "".join(ROWS).replace("\n", ",9,9,9,9\n"),
    "a comma after each row": HEAD + "".join(ROWS).replace("\n", ",\n"),
    "a comma after the headings": HEAD.replace("\n", ",\n") + "".join(ROWS),
    "an empty floater column": HEAD.replace("\n", ",floater\n") + "".join(ROWS).replace("\n", ",\n"),
    "a printer's minus": CLEAN.replace("-", "\N{MINUS SIGN}"),
    "zeros after a power cut": CLEAN + "\0" * 500,
    "milliseconds": table(times=[str(time // 10**6) for time in TIMES]),
    "microseconds": table(times=[str(time // 10**3) for time in TIMES]),
    "nanoseconds": table(times=list(map(str, TIMES))),
    "offsets": table(times=times("%Y-%m-%dT%H:%M:%S.%f%z", hours=-3, minutes=-30)),
    "zone names": table(times=times("%Y/%m/%d %H:%M:%S.%f JST", hours=9)),
    "zone in the heading": table(HEADER.replace("time", "Time (UTC+9)"), times("%Y-%m-%d %H:%M:%S.%f", hours=9)),
    "day over twelve": table(times=times("%d/%m/%Y %H:%M:%S.%f")),
    "american": table(times=times("%m/%d/%Y %I:%M:%S.%f %p")),
    "german": table(times=times("%d.%m.%Y %H:%M:%S,%f"), delimiter=";"),
    "month names": table(times=times("%d-%b-%Y %H:%M:%S.%f")),
    "month name first": table(times=times('"%B %d, %Y %H:%M:%S.%f"')),
    "compact": table(times=times("%Y%m%dT%H%M%S.%fZ")),
    "japanese dates": table(times=times("%Y年%m月%d日 %H時%M分%S.%f秒")),
    "date and time apart": table("Date," + HEADER, times("%Y-%m-%d,%H:%M:%S.%f")),
    "gzip": gzip.compress(table(DEGREES).encode("utf-16")),
    "toa5": TOA5,
    "toa5 files joined": TOA5.replace(
        '\n"2027-01-15 08:00:00.25',
        "\n" + TOA5[: TOA5.index('"2027')].replace("a.cr1", "b.cr1") + '"2027-01-15 08:00:00.25',
    ),
    "a date with a space among spaces": table(times=times("%F %T.%f"), delimiter=" "),
    "milliseconds after a colon": table(times=[time[:-3] for time in times("%F %T:%f")]),
    "ctime": table(times=times("%a %b %d %T.%f %Y")),
    "digits alone": table(times=times("%Y%m%d%H%M%S.%f")),
    "hhmmss": table("Date,UTC (hhmmss.ss)" + HEADER[4:], times("%F,%H%M%S.%f")),
    "zone in the date's heading": table("Date (JST)," + HEADER, times("%F,%T.%f", hours=9)),
    "direction in a heading": table(HEADER.replace("heave", "Heave (m +down)"), values=VALUES * [1, 1, -1, 1, 1, 1]),
    "json lines": "".join(
        f'{{"Time":{time},"note":[1],{json.dumps(dict(zip(HEADER.split(",")[1:], row, strict=True)))[1:]}\n\n'
        for time, row in zip(SECONDS, VALUES.tolist(), strict=True)
    ),
}


def write_workbook(path, cover=("Notes on the campaign",), **sheets):
    book = openpyxl.Workbook()
    book.active.append(cover)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


CELLS = [["Buoy 3"], [], HEADER.split(","), [None, *["mm"] * 3, *["rad"] * 3]]
