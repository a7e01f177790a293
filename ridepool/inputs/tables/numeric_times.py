"""Times that are written as numbers: so many seconds, minutes or hours, or a stamp's digits."""

import re

import numpy as np

from ridepool.base.clock import HOUR
from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.tables.columns import bare, words_of
from ridepool.inputs.tables.moments import DATED, parse_date
from ridepool.inputs.tables.table import Table
from ridepool.inputs.units import TIME

_SINCE = ("of", "after", "since", "past", "from", "seit", "nach", "ab")
_FIRST_MINUTE, _LAST_MINUTE = 3 * 60, 28 * 60  # of a day of service
_UNIX_YEARS = (20 * 365 * 86_400, 75 * 365 * 86_400)  # 1990 to 2045


def from_digits(table: Table, role: str, numbers: np.ndarray, has_days: bool) -> np.ndarray | None:
    """Seconds, if the digits spell a stamp such as 202403050730, or a time such as 0730."""
    highest = np.fmax.reduce(numbers)
    if role in table.units or not highest > 0:
        return None
    if re.fullmatch(r"(199|20\d)\d{7}(\d\d){0,2}", f"{highest:.0f}"):
        known = np.where(numbers > 0, numbers, np.nan)
        if np.nanmedian(known) < 1.99e9:  # Unix times, of which one is far off
            return None
        dates, clocks = np.divmod(known * 10 ** (13 - np.floor(np.log10(known))), 1e6)
        return _midnights(table, role, dates) + _clock_seconds(table, role, clocks)
    says_so = "hhmm" in bare(table.header(role))
    if says_so or (has_days and _like_clock(table[role].texts, numbers) and _are_whole(numbers)):
        return _clock_seconds(table, role, numbers * (100 if highest < 10_000 else 1))
    return None


def counted_seconds(table: Table, role: str, numbers: np.ndarray) -> np.ndarray:
    """By the unit that the header names. Without one they are seconds, if that is plausible."""
    header = table.header(role)
    if _is_split(table, role, numbers):
        return table.numbers("hour") * HOUR + table.numbers("minute") * 60
    if unit := table.units.get(role) or unit_in(header):
        return numbers * TIME.sizes[unit]
    known = numbers[~np.isnan(numbers)]
    if "rqtime" in map(bare, (header, *table.names)) or not known.size:  # FleetPy counts seconds
        return numbers.copy()
    is_milli = (usual := np.median(known)) > 1e11 or words_of(header)[-1:] == ("ms",)
    unit, size = ("milliseconds", 1e-3) if is_milli else ("seconds", 1.0)
    is_open = not is_milli and table.units.get("time") != "s"  # one list has one unit
    remedy = f"name a unit: {header}_s, {header}_min or {header}_h."
    if (
        _like_other_times(table[role].texts, known)
        or (is_open and _like_minutes(known))
        or (usual * size > DATED and not _UNIX_YEARS[0] < usual * size < _UNIX_YEARS[1])
    ):
        problem = f"may not be seconds. Save it as a date and time, or {remedy}"
        raise table.cell_fault(int(np.nanargmax(numbers)), role, problem)
    if is_open and 24 < known.max() <= _LAST_MINUTE:
        table.context.warnings.append(
            f"The column {quoted(header)} is read as {unit}, so its times end within half an hour. "
            f"If that is wrong, {remedy}"
        )
    else:
        table.context.note(f"The column {quoted(header)} is read as {unit}.")
    if usual < DATED and not is_milli:
        table.units[role] = "s"  # which a part of the column could not show again
    return numbers * size


def unit_in(header: str) -> str | None:
    """As in `pickup_minute` and `seconds_after_midnight`, but not in `min_pickup_time`."""
    words = words_of(header)
    pairs = zip(words, (*words[1:], _SINCE[0]), strict=False)
    return next(filter(None, (TIME.find(word) for word, then in pairs if then in _SINCE)), None)


def _is_split(table: Table, role: str, numbers: np.ndarray) -> bool:
    """Whether the column is one half of a pair such as `pickup_hour` and `pickup_minute`."""

    def stem(name: str) -> list[str]:
        return [word for word in words_of(name) if not TIME.find(word)]

    header = table.header(role)
    if "hour" in table.context.choices and header == table.header("hour") and "minute" in table:
        return True
    alike = {unit_in(name): name for name in table.names if stem(name) == stem(header)}
    pair = {"hour": alike.get("h"), "minute": alike.get("min")}
    if header not in pair.values() or None in pair.values() or np.any(numbers >= 60):
        return False
    if any(table.header(part) != name for part, name in pair.items()):
        choices = " ".join(named("column", f"{part}={name}") for part, name in pair.items())
        raise InputError(f"{table.source}: {quoted(header)} is half of a time. Give {choices}.")
    return _are_whole(table.numbers("hour")) and not np.any(table.numbers("minute") >= 60)


def _midnights(table: Table, role: str, dates: np.ndarray) -> np.ndarray:
    distinct = np.unique(dates[~np.isnan(dates)])
    midnights = []
    for date in distinct:
        try:
            midnights.append(parse_date(f"{date:.0f}", "dmy"))
        except ValueError:
            problem = "does not start with a date, as 202403050730 does."
            raise table.cell_fault(int(np.argmax(dates == date)), role, problem) from None
    return np.append(midnights, np.nan)[np.searchsorted(distinct, dates)]


def _clock_seconds(table: Table, role: str, clocks: np.ndarray) -> np.ndarray:
    """73000 is 07:30:00."""
    hours, minutes, seconds = clocks // 10_000, clocks // 100 % 100, clocks % 100
    is_wrong = (hours < 0) | (hours >= 48) | (minutes >= 60) | (seconds >= 60)
    table.refuse(is_wrong, role, "has digits that are no time of day.")
    return hours * HOUR + minutes * 60 + seconds


def _like_other_times(texts: list[str], known: np.ndarray) -> bool:
    """Whether these are a spreadsheet's days, hours, bare dates, or the digits of a clock."""
    low, high = known.min(), known.max()
    as_days = low > 30_000 and high < 60_000 and high - low < 400 and not _are_whole(known)
    as_hours = 0 < high <= 24 and known.size > high  # or as shares of a day
    as_dates = 1990_00_00 < low <= high < 2100_00_00
    return as_days or as_hours or as_dates or _like_clock(texts, known)


def _like_minutes(known: np.ndarray) -> bool:
    """Seconds would start near 0. These start like 480 minutes after midnight, or like 800."""
    if known.min() < _FIRST_MINUTE or known.max() > 2400:
        return False
    return bool(known.max() <= _LAST_MINUTE or np.all(known % 100 < 60))


def _like_clock(texts: list[str], numbers: np.ndarray) -> bool:
    """Whether these are times of day without a colon: 0730, 07.30, or 730 among many like it.

    Seconds may follow, as in 73000. A count would not skip from 59 to 100.
    """
    highest, is_padded = np.nanmax(numbers), any(re.match(r"0\d", text) for text in texts)
    if highest < 30_00:
        minutes = np.unique(numbers[numbers >= 0] % 100)
        return is_padded or (highest >= 100 and len(minutes) >= 15 and minutes.max() < 60)
    if highest >= 30_00_00 or np.any(numbers[:1_000] % 100 >= 60):  # which most counts show early
        return False
    clocks = np.unique(numbers[numbers >= 0] // 100)
    are_many = len(clocks) >= 12 and clocks[-1] - clocks[0] >= 100
    return (are_many or is_padded) and np.max(clocks % 100) < 60


def _are_whole(numbers: np.ndarray) -> bool:
    return not np.any(numbers % 1 > 0)
