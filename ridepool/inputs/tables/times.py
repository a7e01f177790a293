"""A column of moments: numbers, times of day, or dates with times in the usual spellings."""

from functools import partial

import numpy as np

from ridepool.base.clock import DAY
from ridepool.base.errors import named, quoted
from ridepool.inputs.tables.columns import words_of
from ridepool.inputs.tables.contents import Content
from ridepool.inputs.tables.day_columns import midnights
from ridepool.inputs.tables.moments import (
    DATED,
    YEAR_LAST,
    is_time_of_day,
    local_times,
    moment_or_midnight,
    parse_date,
    parse_moment,
    utc_offset,
    with_colons,
)
from ridepool.inputs.tables.numeric_times import counted_seconds, from_digits
from ridepool.inputs.tables.table import Table

_NOT_A_TIME = "is not a time such as 07:30, 2024-03-05 07:30:00 or a number of seconds."
# Access and LibreOffice put the first before a bare time of day, and other programs the others.
_ZERO_DATES = "1899-12-30 1899-12-31 1900-01-01 1904-01-01 1904-01-02 0001-01-01 12/30/99"
_ZERO_DAYS = [parse_date(day, "mdy") for day in _ZERO_DATES.split()]
_RUBY_ZERO_DAY = parse_date("2000-01-01", "mdy")  # which is a real date unless another stands by


def read_times(table: Table, real: bool, role: str = "time") -> np.ndarray:
    """Seconds on the town's clock (from 1970 if there are dates), and NaN where one is blank.

    If the dates stand apart, their role is `date`, or `pickup_date` for the times of the ride.
    """
    cells, dates = table[role], _date_role(table, role)
    if any(map(_is_no_number, cells.texts)):
        written = _as_written(table, role)
        if is_dated(written):  # so each distinct text can be converted, and not each row
            return cells.spread(_on_town_clock(table, role, written, slice(None)))
        seconds = cells.spread(written)
    elif not real:
        return table.numbers(role)
    else:
        numbers = table.numbers(role)
        if (spelled := from_digits(table, role, numbers, dates in table)) is not None:
            seconds = spelled
        elif is_dated(seconds := counted_seconds(table, role, numbers)):
            return _from_unix(table, role, seconds)
    if dates in table and not np.any(seconds > 2 * DAY):
        seconds += midnights(table, dates, _order(table, dates), seconds)
    return _on_town_clock(table, role, seconds, cells.codes)


def is_dated(times: np.ndarray) -> bool:
    return bool(np.any(times > DATED))


def _is_no_number(text: str) -> bool:
    has_clock = ":" in text or (not text[:12].isdecimal() and ":" in with_colons(text))
    return has_clock or text.count("-") > 1 or YEAR_LAST.match(text) is not None


def _as_written(table: Table, role: str) -> np.ndarray:
    """The seconds of each distinct text, in whatever time zone it is."""
    cells = table[role]
    has_clocks = any(":" in with_colons(text) for text in cells.texts)
    parse = partial(moment_or_midnight if has_clocks else parse_moment, order=_order(table, role))
    seconds = np.array(table.meanings(role, parse, _NOT_A_TIME))
    is_bare = np.array([*map(is_time_of_day, cells.texts)])
    days = seconds[~is_bare & ~np.isnan(seconds)] // DAY * DAY
    is_stand_in = _date_role(table, role) in table and np.all(days == _RUBY_ZERO_DAY)
    if days.size and (is_stand_in or (days.min() in _ZERO_DAYS and np.ptp(days) <= 2 * DAY)):
        # A workbook's times are bare until 24:00, and then fall on the day after its zero.
        zero = days.min() - DAY * (is_bare.any() and days.min() != _ZERO_DAYS[0])
        seconds[~is_bare] -= zero
    elif is_dated(seconds):
        table.refuse(is_bare[cells.codes], role, "has no date, while other rows have one.")
    return seconds


def _date_role(table: Table, role: str) -> str:
    if role == "booking_time" and "booking_date" in table:
        return "booking_date"
    is_request = role in ("time", "booking_time") and (
        table.header(role) != table.header("pickup_time")
    )
    if "pickup_date" not in table or "date" in table.context.choices:
        return "date"
    return "date" if is_request and "date" in table else "pickup_date"


def date_order(table: Table) -> str | None:
    """`dmy` or `mdy`; `open` if the dates allow both; None if no date is written that way."""
    if table.context.options.date_order:
        return table.context.options.date_order
    kinds = {role: column.content for role, column in table.columns.items()}
    roles = (
        role
        for role in table.cells
        if role.endswith(("time", "date")) or kinds.get(role) is Content.MOMENT
    )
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
    return "open" if any(int(date[0]) != int(date[2]) for date in dates) else None


def _short_dates(table: Table, role: str) -> dict[tuple[str, ...], str]:
    """The parts of each date that ends with its year, and a text that has it."""
    return {at.groups(): at.string for at in map(YEAR_LAST.match, table.cells[role].texts) if at}


def _order(table: Table, role: str) -> str:
    order = date_order(table)
    if order == "open" and len(dates := _short_dates(table, role)) > 1:  # one day needs no order
        problem = f"could start with the day or the month. Give {named('date_order')} dmy or mdy."
        raise table.cell_fault(table[role].first_row(next(iter(dates.values()))), role, problem)
    return "mdy" if order == "mdy" else "dmy"


def _on_town_clock(
    table: Table, role: str, seconds: np.ndarray, texts: np.ndarray | slice
) -> np.ndarray:
    """Convert the times that state their offset from UTC. `texts` says which text each has."""
    context, zone = table.context, table.context.options.time_zone
    offsets = np.array([*map(utc_offset, table[role].texts)])
    if {"utc", "gmt"}.intersection(words_of(table.header(role))):
        offsets = np.nan_to_num(offsets)
    if np.isnan(offsets).all():
        if zone and role == "time":
            context.note(f"The times state no offset from UTC, and are taken to be in {zone}.")
    elif zone and is_dated(seconds):
        offsets = offsets[texts]
        stated = ~np.isnan(offsets) & (seconds > DATED)
        seconds[stated] = local_times(seconds[stated] - offsets[stated], zone)
    elif zone:
        warning = f"Times without a date cannot be converted to {zone}, and stay as written."
        context.warnings += [warning] * (warning not in context.warnings)
    elif is_dated(seconds):
        kind = "with their offsets" if np.nan_to_num(offsets).any() else "in UTC"
        context.note(f"Times are taken as written, {kind}. {named('time_zone')} converts them.")
    return seconds


def _from_unix(table: Table, role: str, seconds: np.ndarray) -> np.ndarray:
    zone = table.context.options.time_zone
    table.refuse(
        (seconds < -DATED) | (seconds > 2_900 * DATED), role, "is no Unix time in seconds."
    )
    if zone:
        return local_times(seconds, zone)
    table.context.note(
        f"The column {quoted(table.header(role))} holds Unix times, so hours and days are those "
        f"of UTC. {named('time_zone')} gives the town's."
    )
    return seconds
