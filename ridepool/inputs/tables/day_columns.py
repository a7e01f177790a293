"""The day of each row, where it stands apart from the time."""

from datetime import datetime
from functools import partial

import numpy as np

from ridepool.base.clock import DAY
from ridepool.base.errors import named, quoted
from ridepool.inputs.tables.columns import bare
from ridepool.inputs.tables.day_names import are_weekdays, day_numbers
from ridepool.inputs.tables.moments import parse_date
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.values import MISSING, parse_id


def midnights(table: Table, role: str, order: str, times: np.ndarray) -> np.ndarray | float:
    """What to add to the times, from dates or from days that are numbered or named."""
    cells = table[role]
    if (numbers := day_numbers(cells.texts)) is None:
        problem = f"is not a date. {named('column', 'date=none')} leaves the column out."
        return table.parsed(role, partial(parse_date, order=order), problem).astype(float)
    days = cells.spread(numbers)
    is_in_week = are_weekdays(cells.texts) or "week" in bare(table.header(role))
    if _has(table, "month") and not is_in_week and not np.any((days < 1) | (days > 31)):
        return (_firsts_of_months(table) + days - 1) * DAY
    if _has(table, "week") and np.fmax.reduce(days) - np.fmin.reduce(days) < 7:
        weeks = table.numbers("week")
        days += 7 * (weeks - np.fmin.reduce(weeks))
    elif is_in_week:
        table.context.note(f"Each weekday in {quoted(table.header(role))} counts as one day.")
    unsaid = days - times // DAY  # times that count on from the first day include their own
    if not table.context.options.days and not np.fmax.reduce(unsaid) > np.fmin.reduce(unsaid):
        return 0.0
    return days * DAY


def _has(table: Table, role: str) -> bool:
    return role in table and any(table.cells[role].texts)


def _month(text: str) -> float:
    if text.lower() in MISSING:
        return np.nan
    return datetime.strptime(parse_id(text)[:3], "%b" if text[0].isalpha() else "%m").month


def _firsts_of_months(table: Table) -> np.ndarray:
    """In days from 1970. Without years, they are that year's."""
    problem = f"is not a month. {named('column', 'month=none')} leaves the column out."
    months = table.parsed("month", _month, problem)
    if _has(table, "year"):
        years = table.numbers("year")
        years = np.where(years < 70, years + 2000, years)
        table.refuse((years < 1973) | (years > 2200), "year", "is not a year such as 2024.")
        months = months + 12 * (years - 1970)
    firsts = np.nan_to_num(months - 1).astype(int).astype("M8[M]").astype("M8[D]").astype(int)
    return np.where(np.isnan(months), np.nan, firsts)
