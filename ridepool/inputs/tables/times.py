"""A column of moments: numbers, times of day, or dates with times in the usual spellings."""

import re
import unicodedata
from datetime import date, datetime, timedelta
from functools import lru_cache, partial
from zoneinfo import ZoneInfo

import numpy as np
from dateutil import parser as date_parser

from ridepool.base.errors import named, quoted
from ridepool.inputs.tables.columns import bare
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.values import MISSING
from ridepool.inputs.units import TIME

DAY = 86_400
DATED = 1000 * DAY  # later than any time of day, and earlier than any date
_EPOCH = date(1970, 1, 1)
_CLOCK = re.compile(
    r"(?<![\d:])(\d{1,3}):([0-5]\d)(?::([0-6]\d(?:[.,]\d+)?))?(?: ?([ap])\.?m\.?)?"
    r" ?(z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.]? ?(\d\d?)[-/.]? ?(\d\d?)\.?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d:])")
_NOT_A_TIME = "is not a time such as 07:30, 2024-03-05 07:30:00 or a number of seconds."


def read_times(table: Table, real: bool, role: str = "time") -> np.ndarray:
    """Seconds on the town's clock (from 1970 if there are dates), and NaN where one is blank.

    If the dates stand apart, their role is `date`.
    """
    cells = table[role]
    if not any(":" in at or _YEAR_LAST.match(at) or at.count("-") > 1 for at in cells.texts):
        numbers = table.numbers(role)
        if not real:
            return numbers
        seconds = _from_unix(table, role, _as_seconds(table, role, numbers))
    else:
        parse = partial(
            _moment_or_midnight if _has_clocks(cells.texts) else parse_moment,
            order=_order(table, role),
        )
        seconds = cells.spread(_from_offsets(table, role, table.meanings(role, parse, _NOT_A_TIME)))
        if is_dated(seconds):
            lacks_date = [
                not _CLOCK.sub("", _plain(text)).strip() and ":" in text for text in cells.texts
            ]
            table.refuse(
                np.array(lacks_date)[cells.codes], role, "has no date, while other rows have one."
            )
    if "date" in table and not np.any(seconds > 2 * DAY):
        seconds += _midnights(table)
    return seconds


def is_dated(times: np.ndarray) -> bool:
    return bool(np.any(times > DATED))


def parse_moment(text: str, order: str = "dmy") -> float:
    """Seconds for a time of day, with or without a date before it. Its time zone is ignored."""
    text = _plain(text)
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


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower()


def _has_clocks(texts: list[str]) -> bool:
    return any(":" in text for text in texts)


def _moment_or_midnight(text: str, order: str) -> float:
    """Among times, spreadsheets and R write midnight as the bare date."""
    is_date = _YEAR_LAST.fullmatch(text) or re.fullmatch(r"\d{4}-\d\d-\d\d", text)
    return _midnight(text, order) if is_date else parse_moment(text, order)


def _midnights(table: Table) -> np.ndarray:
    order = _order(table, "date")

    def midnight(text: str) -> float:  # surveys number their days
        return int(text) * DAY if text.isdecimal() and len(text) < 4 else _midnight(text, order)

    problem = f"is not a date. {named('column', 'date=none')} leaves the column out."
    return table.parsed("date", midnight, problem).astype(float)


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


def date_order(table: Table) -> str | None:
    """`dmy` or `mdy`; `open` if the dates allow both; None if no date is written that way."""
    if table.context.options.date_order:
        return table.context.options.date_order
    roles = (role for role in table.cells if role.endswith(("time", "date")))
    dates = [
        date
        for role in sorted(roles, key=table.used.__contains__, reverse=True)
        for date in _short_dates(table, role)
    ]
    for first, separator, second, _ in dates:
        if int(second) > 12:
            return "mdy"
        if int(first) > 12 or separator == ".":
            return "dmy"
    return "open" if dates else None


def _short_dates(table: Table, role: str) -> dict[tuple[str, ...], str]:
    """The parts of each date that ends with its year, and a text that has it."""
    return {at.groups(): at.string for at in map(_YEAR_LAST.match, table.cells[role].texts) if at}


def _order(table: Table, role: str) -> str:
    order = date_order(table)
    if order == "open" and len(dates := _short_dates(table, role)) > 1:  # one day needs no order
        problem = f"could start with the day or the month. Give {named('date_order')} dmy or mdy."
        raise table.cell_fault(table[role].first_row(next(iter(dates.values()))), role, problem)
    return "mdy" if order == "mdy" else "dmy"


def _from_offsets(table: Table, role: str, written: list[float]) -> np.ndarray:
    """The town's times for those that state their offset from UTC, if its zone is known."""
    clocks = (_CLOCK.search(_plain(text)) for text in table[role].texts)
    offsets = np.array([_offset(clock[5]) if clock and clock[5] else np.nan for clock in clocks])
    seconds, zone = np.array(written), table.context.options.time_zone
    stated = ~np.isnan(offsets) & (seconds > DATED)
    if zone and stated.any():
        seconds[stated] = _local(seconds[stated] - offsets[stated], zone)
    elif stated.any():
        kind = "with their offsets" if offsets[stated].any() else "in UTC"
        table.context.note(
            f"Times are taken as written, {kind}. {named('time_zone')} converts them."
        )
    elif zone and role == "time":
        table.context.note(f"The times state no offset from UTC, and are taken to be in {zone}.")
    return seconds


def _offset(text: str) -> float:
    digits = text[1:].replace(":", "").ljust(4, "0")
    if not digits.isdecimal() or text == "z":
        return 0.0
    return (int(digits[:2]) * 3600 + int(digits[2:]) * 60) * (-1 if text[0] == "-" else 1)


def _from_unix(table: Table, role: str, seconds: np.ndarray) -> np.ndarray:
    zone = table.context.options.time_zone
    if not is_dated(seconds):
        return seconds
    table.refuse(
        (seconds < -DATED) | (seconds > 2_900 * DATED), role, "is no Unix time in seconds."
    )
    if zone:
        return _local(seconds, zone)
    table.context.note(
        f"The column {quoted(table.header(role))} holds Unix times, so hours and days are those "
        f"of UTC. {named('time_zone')} gives the town's."
    )
    return seconds


def _local(utc: np.ndarray, zone: str) -> np.ndarray:
    quarters = np.nan_to_num(utc) // 900  # clocks change at a quarter of an hour
    distinct = np.unique(quarters)
    moments = (datetime.fromtimestamp(900 * quarter, ZoneInfo(zone)) for quarter in distinct)
    offsets = np.array([(moment.utcoffset() or timedelta()).total_seconds() for moment in moments])
    return utc + offsets[np.searchsorted(distinct, quarters)]


def _as_seconds(table: Table, role: str, numbers: np.ndarray) -> np.ndarray:
    header = table.header(role)
    if role in table.units:
        return numbers * TIME.sizes[table.units[role]]
    known = numbers[~np.isnan(numbers)]
    if "rqtime" in map(bare, (header, *table.names)) or not known.size:  # FleetPy counts seconds
        return numbers.copy()
    as_days = known.min() > 30_000 and known.max() < 60_000 and np.ptp(known) < 400
    as_hours = 0 < known.max() <= 24 and known.size > known.max()  # or as shares of a day
    if (
        (as_days and np.any(known % 1))
        or as_hours
        or known.max() > 1e13
        or _like_clock(table[role].texts, known)
    ):
        problem = f"may not be seconds. Save it as a date and time, or name a unit: {header}_s."
        raise table.cell_fault(int(np.nanargmax(numbers)), role, problem)
    unit, size = ("milliseconds", 1e-3) if np.median(known) > 1e11 else ("seconds", 1.0)
    table.context.note(f"The column {quoted(header)} is read as {unit}.")
    return numbers * size


def _like_clock(texts: list[str], numbers: np.ndarray) -> bool:
    """Whether these are times of day without a colon: 0730, 07.30, or 730 among many like it."""
    if numbers.max() > 2400:
        return False
    minutes = np.unique(numbers % 100)
    skips_sixty_to_hundred = numbers.max() >= 100 and len(minutes) >= 15 and minutes.max() < 60
    return skips_sixty_to_hundred or any(re.match(r"0\d", text) for text in texts)
