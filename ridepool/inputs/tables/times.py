"""A column of moments: numbers, times of day, or dates with times in the usual spellings."""

import re
from contextlib import suppress
from functools import partial

import numpy as np

from ridepool.base.clock import DAY
from ridepool.base.errors import named, quoted
from ridepool.inputs.day_choice import weekday
from ridepool.inputs.tables.columns import bare, words_of
from ridepool.inputs.tables.moments import (
    DATED,
    YEAR_LAST,
    is_time_of_day,
    local_times,
    moment_or_midnight,
    parse_date,
    parse_moment,
    utc_offset,
)
from ridepool.inputs.tables.table import Table
from ridepool.inputs.units import TIME

_NOT_A_TIME = "is not a time such as 07:30, 2024-03-05 07:30:00 or a number of seconds."


def read_times(table: Table, real: bool, role: str = "time") -> np.ndarray:
    """Seconds on the town's clock (from 1970 if there are dates), and NaN where one is blank.

    If the dates stand apart, their role is `date`, or `pickup_date` for the times of the ride.
    """
    cells = table[role]
    if not any(":" in at or YEAR_LAST.match(at) or at.count("-") > 1 for at in cells.texts):
        numbers = table.numbers(role)
        if not real:
            return numbers
        seconds = _from_unix(table, role, _as_seconds(table, role, numbers))
    else:
        parse = partial(
            moment_or_midnight if any(":" in at for at in cells.texts) else parse_moment,
            order=_order(table, role),
        )
        seconds = cells.spread(_from_offsets(table, role, table.meanings(role, parse, _NOT_A_TIME)))
        if is_dated(seconds):
            lacks_date = [*map(is_time_of_day, cells.texts)]
            table.refuse(
                np.array(lacks_date)[cells.codes], role, "has no date, while other rows have one."
            )
    if (dates := _date_role(table, role)) in table and not np.any(seconds > 2 * DAY):
        seconds += _midnights(table, dates)
    return seconds


def is_dated(times: np.ndarray) -> bool:
    return bool(np.any(times > DATED))


def _date_role(table: Table, role: str) -> str:
    is_request = role == "time" and table.header(role) != table.header("pickup_time")
    if "pickup_date" not in table or "date" in table.context.choices:
        return "date"
    return "date" if is_request and "date" in table else "pickup_date"


def _midnights(table: Table, role: str) -> np.ndarray:
    order = _order(table, role)

    def midnight(text: str) -> float:  # surveys number their days, or name them
        with suppress(ValueError):
            return (
                int(text) if text.isdecimal() and len(text) < 4 else weekday(text.lower())
            ) * DAY
        return parse_date(text, order)

    problem = f"is not a date. {named('column', 'date=none')} leaves the column out."
    return table.parsed(role, midnight, problem).astype(float)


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
    return {at.groups(): at.string for at in map(YEAR_LAST.match, table.cells[role].texts) if at}


def _order(table: Table, role: str) -> str:
    order = date_order(table)
    if order == "open" and len(dates := _short_dates(table, role)) > 1:  # one day needs no order
        problem = f"could start with the day or the month. Give {named('date_order')} dmy or mdy."
        raise table.cell_fault(table[role].first_row(next(iter(dates.values()))), role, problem)
    return "mdy" if order == "mdy" else "dmy"


def _from_offsets(table: Table, role: str, written: list[float]) -> np.ndarray:
    """The town's times for those that state their offset from UTC, if its zone is known."""
    offsets = np.array([*map(utc_offset, table[role].texts)])
    if {"utc", "gmt"}.intersection(words_of(table.header(role))):
        offsets = np.nan_to_num(offsets)
    seconds, zone = np.array(written), table.context.options.time_zone
    stated = ~np.isnan(offsets) & (seconds > DATED)
    if zone and stated.any():
        seconds[stated] = local_times(seconds[stated] - offsets[stated], zone)
    elif stated.any():
        kind = "with their offsets" if offsets[stated].any() else "in UTC"
        table.context.note(
            f"Times are taken as written, {kind}. {named('time_zone')} converts them."
        )
    elif zone and role == "time":
        table.context.note(f"The times state no offset from UTC, and are taken to be in {zone}.")
    return seconds


def _from_unix(table: Table, role: str, seconds: np.ndarray) -> np.ndarray:
    zone = table.context.options.time_zone
    if not is_dated(seconds):
        return seconds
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
