"""A column of moments: numbers, times of day, or dates with times in the usual spellings."""

import re
import unicodedata
from datetime import date, datetime
from functools import lru_cache

import numpy as np
from dateutil import parser as date_parser

from ridepool.base.errors import named, quoted
from ridepool.inputs.tables.columns import bare
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.values import MISSING
from ridepool.inputs.units import TIME

DAY = 86_400
_EPOCH = date(1970, 1, 1)
_CLOCK = re.compile(
    r"(?<![\d:])(\d{1,3}):([0-5]\d)(?::([0-6]\d(?:[.,]\d+)?))?(?: ?([ap])\.?m\.?)?"
    r" ?(z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.]? ?(\d\d?)[-/.]? ?(\d\d?)\.?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d:])")
_NOT_A_TIME = "is not a time such as 07:30, 2024-03-05 07:30:00 or a number of seconds."


def read_times(table: Table, real: bool) -> np.ndarray:
    """Seconds on the file's own clock (from 1970 if it has dates), and NaN where one is blank.

    The roles are `time` and, if the dates stand apart, `date`.
    """
    cells = table["time"].texts
    if not any(":" in cell or _YEAR_LAST.match(cell) or cell.count("-") > 1 for cell in cells):
        numbers = table.numbers("time")
        if not real:
            return numbers
        seconds = _as_seconds(table, numbers)
    else:
        order = _date_order(table, "time")
        seconds = table["time"].spread(
            table.meanings("time", lambda at: parse_moment(at, order), _NOT_A_TIME)
        )
        _check_one_clock(table, seconds)
    if "date" in table and not np.any(seconds > 2 * DAY):
        order = _date_order(table, "date")
        seconds = seconds + table.parsed(
            "date", lambda day: _midnight(day, order), "is not a date."
        )
    return seconds


def parse_moment(text: str, order: str = "dmy") -> float:
    """Seconds for a time of day, with or without a date before it. Its time zone is ignored."""
    text = unicodedata.normalize("NFKC", text).lower()
    if text in MISSING:
        return np.nan
    clock = _CLOCK.search(text)
    if clock is None:
        raise ValueError(text)
    hours = int(clock[1])
    if clock[4]:
        hours = hours % 12 + (12 if clock[4] == "p" else 0)
    day = text[: clock.start()].removesuffix("t").strip(" ,")
    seconds = hours * 3600 + int(clock[2]) * 60 + float((clock[3] or "0").replace(",", "."))
    return seconds + (_midnight(day, order) if day else 0)


@lru_cache(maxsize=4096)
def _midnight(text: str, order: str) -> float:
    text = _CLOCK.sub("", text.lower()).removesuffix("t").strip()  # as in `5.3.2024 00:00`
    if text in MISSING:
        return np.nan
    if parts := _YEAR_LAST.fullmatch(text):
        first, second, year = int(parts[1]), int(parts[3]), int(parts[4])
        day, month = (first, second) if order == "dmy" else (second, first)
        found = date(year if year > 99 else 2000 + year, month, day)
    elif parts := _YEAR_FIRST.fullmatch(text):
        found = date(*map(int, parts.groups()))
    else:  # a month by name; two defaults show whether the text left anything open
        found, other = (
            date_parser.parse(text, default=datetime(2000 + 4 * n, n, n), dayfirst=True).date()
            for n in (1, 3)
        )
        if found != other:
            raise ValueError(text)
    return (found - _EPOCH).days * DAY


def _date_order(table: Table, role: str) -> str:
    if table.context.options.date_order:
        return table.context.options.date_order
    matches = map(_YEAR_LAST.match, table[role].texts)
    dates = {found.groups(): found.string for found in matches if found}
    for first, separator, second, _ in dates:
        if int(second) > 12:
            return "mdy"
        if int(first) > 12 or separator == ".":
            return "dmy"
    if len(dates) > 1:  # within a single day, the order changes nothing
        problem = f"could start with the day or the month. Give {named('date_order')} dmy or mdy."
        raise table.cell_fault(table[role].first_row(next(iter(dates.values()))), role, problem)
    return "dmy"


def _check_one_clock(table: Table, seconds: np.ndarray) -> None:
    if np.any(seconds > 1000 * DAY):
        table.refuse(seconds < 50 * DAY, "time", "has no date, while other rows have one.")
    clocks = (_CLOCK.search(cell.lower()) for cell in table["time"].texts[:100])
    if any(clock and clock[5] for clock in clocks):
        table.context.note("Times are taken as written. Their time zones are not converted.")


def _as_seconds(table: Table, numbers: np.ndarray) -> np.ndarray:
    header = table.header("time")
    if "time" in table.units:
        return numbers * TIME.sizes[table.units["time"]]
    known = numbers[~np.isnan(numbers)]
    if bare(header) == "rqtime" or not known.size:  # FleetPy counts seconds
        return numbers
    as_days = known.min() > 30_000 and known.max() < 60_000 and np.ptp(known) < 400
    as_hours = 0 < known.max() <= 24 and known.size > known.max()  # or as shares of a day
    if (
        (as_days and np.any(known % 1))
        or as_hours
        or known.max() > 1e13
        or _like_clock(table, known)
    ):
        problem = f"may not be seconds. Save it as a date and time, or name a unit: {header}_s."
        raise table.cell_fault(int(np.nanargmax(numbers)), "time", problem)
    unit, size = ("milliseconds", 1e-3) if known.min() > 1e11 else ("seconds", 1.0)
    table.context.note(f"The column {quoted(header)} is read as {unit}.")
    return numbers * size


def _like_clock(table: Table, numbers: np.ndarray) -> bool:
    """Whether these are times of day without a colon: 0730, 07.30, or 730 among many like it."""
    if numbers.max() > 2400:
        return False
    minutes = np.unique(numbers % 100)
    skips_sixty_to_hundred = numbers.max() >= 100 and len(minutes) >= 15 and minutes.max() < 60
    return skips_sixty_to_hundred or any(re.match(r"0\d", cell) for cell in table["time"].texts)
