"""The dates of an inspection's table. People type them, so their form may change from row to row."""

import re
from collections import defaultdict
from contextlib import suppress
from datetime import UTC, datetime, timedelta, tzinfo

import pyarrow as pa

from moortwin.errors import InputError
from moortwin.motion.columns.headings import TIMES, names_no_time_unit, plain_unit
from moortwin.motion.readers.inspections.table import CellTable, TableColumn
from moortwin.motion.time.calendars import EARLIEST_YEAR, EXCEL_1970, EXCEL_2100, LATEST_YEAR, heading_zone
from moortwin.motion.time.dates import date_orders, is_clock_time, read_dates, stated_order

_ORDERS = ("day-first", "month-first", "year-first")
_NUMBER = re.compile(r"[-+]?\d{1,11}([.,]\d*)?([eE][-+]?\d\d?)?")
_YYYYMMDD = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:[.,]0+)?")
_RUN_TOGETHER = re.compile(r"((19|20)\d\d[01]\d(\d\d)?|[0-3]?\d[0-3]\d(19|20)\d\d|\d\d[01]\d[0-3]\d)([.,]0+)?")
_NUMERIC_DATE = re.compile(r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?\d\d?(\W)\s?\d", re.IGNORECASE)
"""One whose order must be known, such as 01/06/2030. The group is the mark between its parts."""
_SHORT_DATE = re.compile(r"\d\d\W[A-Za-z]+\W\d\d\b")
"""Such as 01-Jun-30, which is day-first unless it is said to be year-first."""


def read_moments(
    table: CellTable, columns: dict[str, TableColumn], date_order: str | None
) -> tuple[list[datetime | float], list[str]]:
    """Each row's date, or its seconds on the records' axis; and clauses on what was assumed."""
    date = columns["date"]
    if "" in date.cells:
        raise InputError(f"{table.place(date.cells.index(''))}: date: missing. Give every row its date.")
    texts = list(date.cells)
    notes = []
    if plain_unit(date.unit) not in TIMES and any(map(_YYYYMMDD.fullmatch, texts)):
        texts = [found.expand(r"\1-\2-\3") if (found := _YYYYMMDD.fullmatch(text)) else text for text in texts]
        notes.append("dates of eight digits are read as year, month and day")
    if "time" in columns:
        texts = [_with_clock(text, columns["time"], index, table) for index, text in enumerate(texts)]
    if all(map(_NUMBER.fullmatch, texts)):
        seconds = [_seconds(text, date, table.place(index)) for index, text in enumerate(texts)]
        return list(seconds), ["the dates are plain numbers, and are read as times on the records' axis, from its zero"]

    places: dict[str, str] = {}
    for index, text in enumerate(texts):
        places.setdefault(text, table.place(index))
    orders, order_notes = _orders(places, _declared_order(table, date, date_order))
    written = {text: _dated(text, orders[text], place) for text, place in places.items()}
    zone = _zone(columns)
    if not zone and any(not moment.tzinfo and (moment.hour or moment.minute) for moment in written.values()):
        notes.append("times with no zone are taken as UTC")
    moments = {text: moment.replace(tzinfo=moment.tzinfo or zone or UTC) for text, moment in written.items()}
    return [moments[text] for text in texts], notes + order_notes


def _with_clock(date: str, time: TableColumn, index: int, table: CellTable) -> str:
    clock = time.cells[index]
    if clock and not is_clock_time(clock):
        raise InputError(
            f"{table.place(index)}: {clock!r:.40} under {time.label} is no time of day. Write it like 08:30, "
            "or to have the column passed over, start its heading with 'Note'."
        )
    return f"{re.sub(r'[ T]00:00(:00)?([.]0*)?$', '', date)} {clock}" if clock else date


def _zone(columns: dict[str, TableColumn]) -> tzinfo | None:
    zones = (heading_zone(columns[key].heading, columns[key].unit) for key in ("time", "date") if key in columns)
    return next(filter(None, zones), None)


def _seconds(text: str, column: TableColumn, place: str) -> float:
    """With no unit in the heading, a number that could be a date is refused."""
    number = float(text.replace(",", "."))
    if unit_s := TIMES.get(plain_unit(column.unit)):
        return number * unit_s
    if EARLIEST_YEAR <= number < LATEST_YEAR + 1:
        doubt = "a year"
    elif EXCEL_1970 <= number <= EXCEL_2100:
        doubt = "a spreadsheet's count of days"
    elif _RUN_TOGETHER.fullmatch(text) or re.fullmatch(r"\d\d?\.(19|20)\d\d", text) or stated_order(column.unit):
        doubt = "a date that lacks some of its marks"
    elif not names_no_time_unit(column.unit) and not heading_zone("", column.unit):
        doubt = f"in '{column.unit:.30}', which is no known unit,"
    else:
        return number
    raise InputError(
        f"{place}: date: {text} could be {doubt} or seconds. Write it like 2027-06-15, or if it is seconds on the "
        "records' axis, use the heading 'Date (s)'."
    )


def _declared_order(table: CellTable, column: TableColumn, date_order: str | None) -> str | None:
    if date_order and date_order not in _ORDERS:
        raise InputError(f"inspection.date_order: found {date_order!r:.40}. Use one of: {', '.join(_ORDERS)}.")
    stated = stated_order(column.unit)
    if stated and date_order and stated != date_order:
        raise InputError(
            f"{table.heading_place}: the dates are marked '{column.unit:.30}', but inspection.date_order is "
            f'"{date_order}". Correct one of them.'
        )
    return stated or date_order


def _orders(places: dict[str, str], declared: str | None) -> tuple[dict[str, str], list[str]]:
    """The order in which to read each date. Those written in numbers with the same mark must share one."""
    orders = {}
    alike: dict[str, dict[str, str]] = defaultdict(dict)
    for text, place in places.items():
        numeric = _NUMERIC_DATE.match(text)
        if declared and (numeric or (declared == "year-first" and _SHORT_DATE.match(text))):
            orders[text] = declared
        elif numeric:
            alike[numeric[1]][text] = place
        else:
            orders[text] = "year-first" if text[:4].isdigit() else date_orders(pa.array([text]))[0]
    notes = []
    for group in alike.values():
        order = _shared_order(group)
        orders |= dict.fromkeys(group, order)
        notes.append(f"dates such as {next(iter(group))} are read as {order}")
    return orders, notes


def _shared_order(places: dict[str, str]) -> str:
    """The one order that suits all of some dates, or any of several that give the same days."""
    left = list(_ORDERS)
    for text, place in places.items():
        own = date_orders(pa.array([text]))
        _dated(text, own[0], place)
        if not (left := [order for order in left if order in own]):
            raise InputError(
                f"{place}: date: {text:.40} has its day and month in another order than the dates above it. "
                "Write them all like 2027-06-15."
            )
    for text, place in places.items():
        if len(left) > 1 and len({_dated(text, order, place) for order in left}) > 1:
            choices = " or ".join(f'"{order}"' for order in left)
            raise InputError(
                f"{place}: date: in {text:.40} it is not clear which is the day and which the month. "
                f"Write it like 2027-06-15, or set inspection.date_order = {choices}."
            )
    return left[0]


def _dated(text: str, order: str, place: str) -> datetime:
    """It has a zone only if the text has one."""
    if _NUMBER.fullmatch(text):
        raise InputError(f"{place}: date: {text} is a plain number among dates. Write it like 2027-06-15.")
    if re.match(r"\d{4}-", text):
        with suppress(ValueError):
            return datetime.fromisoformat(text)
    try:
        (time,), (is_utc,) = read_dates(pa.array([text]), order)
    except ValueError:
        how = f" when read as {order} (see inspection.date_order)" if _NUMERIC_DATE.match(text) else ""
        raise InputError(
            f"{place}: date: {text:.40} is no date{how}. Write it like 2027-06-15 or 2027-06-15T08:00:00Z."
        ) from None
    return datetime(1970, 1, 1, tzinfo=UTC if is_utc else None) + timedelta(microseconds=int(time) // 1000)
