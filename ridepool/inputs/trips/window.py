"""The part of a trip list that counts, and how long it lasts."""

import math
import re
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from ridepool.base.clock import DAY, HOUR, clock_text
from ridepool.base.errors import InputError, named, quoted
from ridepool.base.values import refusal
from ridepool.inputs.options import TownOptions
from ridepool.inputs.tables.day_names import are_weekdays
from ridepool.inputs.tables.moments import DATED, parse_moment
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.times import date_order, is_dated
from ridepool.inputs.trips import days as calendar
from ridepool.inputs.trips.clock_changes import clock_changes
from ridepool.inputs.trips.request_times import has_clocks

_LONGEST_STEADY_HOURS = 12
_LONGEST_DAY = 36 * HOUR  # of service, or of a transport model


@dataclass
class Selection:
    inside: np.ndarray  # for each trip
    opens: float  # the window, or the first of them
    duration: float  # of all windows together
    folded_days: int = 0  # how many days' windows are laid over each other
    days: np.ndarray | None = None  # those that count, if the list has dates
    length: float = 0  # of one window
    cut_off: tuple[float, float] = (0, 0)  # of the first and the last window, beyond the list

    def elapsed(self, times: np.ndarray) -> np.ndarray:
        """The time since each trip's window opened."""
        return (times - self.opens) % DAY if self.folded_days else times - self.opens

    def stretches(self) -> tuple[np.ndarray, np.ndarray]:
        """The start and the end of the time that counts on each day."""
        assert self.days is not None
        midnights = self.days * float(DAY)
        if self.folded_days:
            starts, ends = midnights + self.opens, midnights + self.opens + self.length
            starts[0], ends[-1] = starts[0] + self.cut_off[0], ends[-1] - self.cut_off[1]
            return starts, ends
        closes = self.opens + self.length
        ends = midnights + (DAY if self.length > DAY or len(midnights) > 1 else 2 * DAY)
        return np.maximum(midnights, self.opens), np.minimum(ends, closes)


def stray_trips(times: np.ndarray, table: Table) -> tuple[np.ndarray, str]:
    """Which trips have a stray date, and those dates. A date that the user names is never stray."""
    options, none = table.context.options, (np.zeros(len(times), dtype=bool), "")
    names_dates = options.keeps_dates or (options.days and options.days.periods)
    if not is_dated(times) or names_dates or (options.window and not _windows(table)[0][2]):
        return none
    days = calendar.stray_days(_known(times))
    if not days.size:
        return none
    return np.isin(np.floor(times / DAY), days), calendar.listed_days(days)


def select(times: np.ndarray, table: Table, real: bool) -> Selection:
    """The trips from a window's start up to, but not at, its end. NaN times are in no window.

    Times of day select those hours on every day of the list.
    """
    options = table.context.options
    dated = real and is_dated(times)
    if options.days and not (dated or _has_weekdays(table)):
        raise InputError(f"{table.source} has no dates, which {named('days')} needs.")
    if options.days and date_order(table) == "open":
        raise InputError(f"{named('days')} needs {named('date_order')} for {table.source}.")
    if options.window is None and options.period:
        opens = _opening(times, options)
        readings = [_every_day(times, opens, opens, table)]
        selection = _only_reading([each for each in readings if each.inside.any()], times, table)
    elif options.window is None and not options.days:
        selection = _everything(times, table, dated, real)
    else:
        readings = [
            _every_day(times, start, end, table) if daily else _period(times, start, end, table)
            for start, end, daily in _windows(table)
        ]
        selection = _only_reading([each for each in readings if each.inside.any()], times, table)
    if options.period and not selection.folded_days:
        selection = _as_days(np.where(selection.inside, times, np.nan), selection, table)
    if dated and selection.days is not None:
        _count_clock_changes(selection, times, table)
        table.context.count("days_counted", len(selection.days))
        unsure = f" {named('date_order', 'mdy')} swaps day and month."
        table.context.note(
            f"Days counted: {len(selection.days):,} ({calendar.listed_days(selection.days)})."
            + unsure * (date_order(table) == "open")
        )
    elif real and selection.days is not None:
        table.context.count("days_counted", len(selection.days))
        table.context.note(f"Days counted: {len(selection.days):,}. The times have no dates.")
    return selection


def daily_window(options: TownOptions) -> tuple[int, int]:
    """The opening and the length of a day of service, for a demand without times."""
    window = _parse(options.window or "00:00-24:00", "dmy")
    if window is None or not window[2]:
        raise refusal("window", "two times of day, such as 06:00-22:00", options.window)
    return round(window[0]) % DAY, round(window[1] - window[0]) % DAY or DAY


def _day_texts(table: Table) -> list[str]:
    """The distinct dates or days, if they stand apart from the times."""
    return table["date"].texts if "date" in table.used else []


def _has_weekdays(table: Table) -> bool:
    """Whether days without a date can serve the choice of days."""
    choice, texts = table.context.options.days, _day_texts(table)
    return bool(choice and not choice.periods and texts and are_weekdays(texts))


def _is_one_long_day(times: np.ndarray, table: Table) -> bool:
    """Whether times past 24:00 end the only day, as in a timetable, and begin no second one."""
    first, last = times.min(), times.max()
    if not DAY <= last < 2 * DAY or _day_texts(table)[1:] or _has_weekdays(table):
        return False
    is_thin = 3 * np.sum(times >= first + DAY) <= np.sum(times <= last - DAY)
    return is_thin or (last <= _LONGEST_DAY and has_clocks(table, "time"))


def _count_clock_changes(selection: Selection, times: np.ndarray, table: Table) -> None:
    """A window lasts as long as it really did."""
    context, (starts, ends) = table.context, selection.stretches()
    for change in clock_changes(starts[0], ends[-1], context.options.time_zone):
        if gain := float(change.gain(starts, ends).sum()):
            selection.duration += gain
            night = (
                f"On {calendar.date_of(int(change.start // DAY))}, the clocks "
                f"{'repeat' if change.is_repeated else 'skip'} "
                f"{clock_text(change.start)}-{clock_text(change.end)}"
            )
            if not context.options.replay:
                context.note(f"{night}, which the rate allows for.")
            elif np.any((change.start <= times) & (times < change.end)):
                context.warnings.append(f"{night}, and a replay serves both those hours at once.")


def _as_days(times: np.ndarray, stretch: Selection, table: Table) -> Selection:
    """A window with dates, as the days of service that it holds."""
    span = stretch.opens, stretch.opens + stretch.length - 1  # the user says that all of it counts
    if stretch.duration <= DAY:
        opens = stretch.opens % DAY
        return _every_day(times, opens, opens + stretch.duration, table, span)
    opens = _opening(times, table.context.options)
    return _every_day(times, opens, opens, table, span)


def _opening(times: np.ndarray, options: TownOptions) -> float:
    if options.keeps_dates:
        return calendar.end_of_the_night(_known(times))
    return calendar.opening(_known(times), options.period or DAY)


def _known(times: np.ndarray) -> np.ndarray:
    missing = np.isnan(times)
    return times[~missing] if missing.any() else times


def _everything(times: np.ndarray, table: Table, dated: bool, real: bool) -> Selection:
    first, last = np.nanmin(times), np.nanmax(times)
    selection = Selection(~np.isnan(times), first, last - first, length=last - first)
    if dated or _day_texts(table)[1:]:
        days = selection.days = calendar.served_days(_known(times))
        selection.duration -= (int(days[-1] - days[0]) + 1 - len(days)) * DAY
    if real and (hours := selection.duration / 3600) > _LONGEST_STEADY_HOURS:
        table.context.note(
            f"The rate is the mean over all {hours:,.0f} hours of {table.name}, quiet ones "
            f"included. {named('window')} selects the busy ones."
        )
    return selection


def _period(times: np.ndarray, start: float, end: float, table: Table) -> Selection:
    selection = Selection((start <= times) & (times < end), start, end - start, length=end - start)
    if start > DATED and end - start < 100 * DATED:
        days = np.arange(start // DAY, math.ceil(end / DAY), dtype=int)
        selection.days = _chosen(days, table) if end - start > DAY else _chosen(days[:1], table)
        if end - start > DAY and table.context.options.days:
            selection.inside &= np.isin(np.floor(times / DAY), selection.days)
            starts, ends = selection.stretches()
            selection.duration = float(np.sum(ends - starts))
        selection.inside &= bool(selection.days.size)
    _note_short_list(times, selection, start, end, table)
    return selection


def _every_day(
    times: np.ndarray,
    start: float,
    end: float,
    table: Table,
    covered: tuple[float, float] | None = None,
) -> Selection:
    """`covered` is the time that the list is known to cover."""
    length, known = (end - start) % DAY or DAY, _known(times)
    days = _chosen(calendar.covered_windows(known, start, length), table)
    if len(days) > 1 and _is_one_long_day(known, table):
        table.context.note("The times past 24:00 count as part of the list's only day.")
        return _every_day(start + (times - start) % DAY, start, end, table, covered)
    inside = (times - start) % DAY < length
    if table.context.options.days:
        inside &= np.isin(np.floor((times - start) / DAY), days)
    if not inside.any():
        return Selection(inside, start, 0)
    span = known.min(), known.max()
    # A list of whole dates ends with half a night, which completes the half that it begins with.
    count = min(
        len(days), int((span[1] - span[0]) // DAY) + 1 if start + length > DAY else len(days)
    )
    cut_off, span = (0.0, 0.0), covered or span
    if count == len(days):
        cut_off = calendar.cut_off_times(times[inside], span, days, start, length)
    if any(cut_off) and not (covered or table.context.options.replay):
        ends = zip(("starts at", "ends at"), span, cut_off, strict=True)
        where = " and ".join(f"{verb} {_readable(time)}" for verb, time, cut in ends if cut)
        table.context.note(
            f"{table.name} {where}, when other days have trips. So it is taken as cut off, and "
            f"the {sum(cut_off) / 60:,.0f} minutes beyond do not count. A {named('window')} with "
            "dates counts all its time."
        )
    duration = length * count - sum(cut_off)
    selection = Selection(inside, start, duration, count, days[-count:], length, cut_off)
    if len(days) == 1 and not table.context.options.period:
        opens = int(days[0]) * DAY + start
        _note_short_list(times, selection, opens, opens + length, table)
    return selection


def _chosen(days: np.ndarray, table: Table) -> np.ndarray:
    choice = table.context.options.days
    if choice is None:
        return days
    return days[np.array([choice.includes(calendar.date_of(day)) for day in days], dtype=bool)]


def _note_short_list(
    times: np.ndarray, selection: Selection, start: float, end: float, table: Table
) -> None:
    """With no other day to compare, only the user knows if there were no trips or no records."""
    first, last = np.nanmin(times), np.nanmax(times)
    share = (min(last, end) - max(first, start)) / (end - start)
    if share < 0.8 and selection.inside.sum() * (1 - share) > 10:
        table.context.note(
            f"{table.name} runs from {_readable(first)} to {_readable(last)}, only {share:.0%} of "
            f"the window. The rate is the mean over the whole {named('window')}."
        )


def _only_reading(readings: list[Selection], times: np.ndarray, table: Table) -> Selection:
    options = table.context.options
    if readings[1:]:
        raise InputError(
            f"The window {quoted(options.window)} could start with the day or the month. "
            f"Give {named('date_order')} dmy or mdy."
        )
    if readings:
        return readings[0]
    where = [f"in the window {options.window}"] * bool(options.window)
    where += [f"on those {named('days')}"] * bool(options.days)
    hint = " Bare numbers are seconds; write hours as 07:00-09:00." * (
        ":" not in (options.window or ":")
    )
    if is_dated(times) and not options.time_zone:
        hint += f" If those are in UTC, give {named('time_zone')}."
    raise InputError(
        f"{table.source} has no trips {' '.join(where)}. Its times run from "
        f"{_readable(np.nanmin(times))} to {_readable(np.nanmax(times))}.{hint}"
    )


def _windows(table: Table) -> list[tuple[float, float, bool]]:
    """The window, or both readings of it where nothing tells the order of day and month."""
    window, order = table.context.options.window or "00:00-24:00", date_order(table)
    orders = {None: ["dmy", "mdy"], "open": ["dmy"]}.get(order, [str(order)])
    if readings := [*dict.fromkeys(filter(None, (_parse(window, each) for each in orders)))]:
        return readings
    raise InputError(
        f"The window {quoted(window)} is not a start and a later end, "
        "such as 07:00-09:00, '2024-03-05 07:00-09:00' or 0-3600."
    )


def _parse(window: str, order: str) -> tuple[float, float, bool] | None:
    """Start, end, and whether they are times of day. Any dash may be the one between them."""
    for gap in re.finditer(r"\.\.|[-–/]| to ", window):
        texts = window[: gap.start()].strip(), window[gap.end() :].strip()
        try:
            on_clock = ":" in window
            start, end = (parse_moment(text, order) if on_clock else float(text) for text in texts)
        except (ValueError, OverflowError):
            continue
        if on_clock and end < DATED < start:  # the end is on the start's day, or the next
            end = start + ((end - start) % DAY or DAY)
        daily = on_clock and end < DATED
        if math.isfinite(end - start) and (start != end if daily else start < end):
            return start, end, daily
    return None


def _readable(time: float) -> str:
    if not DATED < time < 100 * DATED:
        return f"{time:g}"
    return f"{datetime(1970, 1, 1) + timedelta(seconds=time):%Y-%m-%d %H:%M}"
