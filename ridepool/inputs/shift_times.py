"""The shifts and the breaks in a table of vehicles."""

import re

import numpy as np

from ridepool.base.clock import DAY, HOUR, clock_text
from ridepool.base.durations import Duration, format_duration
from ridepool.base.errors import quoted
from ridepool.inputs.tables.day_tables import whole_ends
from ridepool.inputs.tables.numeric_times import unit_in
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.times_of_day import seconds_after_midnight, split_ranges
from ridepool.inputs.units import TIME
from ridepool.model.roster import Break

Span = tuple[int, int]
_CLOCKS = ("time", "end", "break_start", "break_end")
_LONG_NIGHT = 14 * HOUR  # a longer shift past midnight may be a mistake, such as 9:00 to 5:00


def shifts_and_breaks(table: Table) -> list[tuple[Span | None, Break | None]]:
    if "time" in table:
        split_ranges(table)
    elif "span" in table:
        split_ranges(table, "span")
    is_open = "break" in table and "break_start" not in table
    is_window = is_open and split_ranges(table, "break", "break_start", "break_end")
    if "break" in table and not is_window and "break_length" not in table:
        table.reuse("break", "break_length")
    _add_colons(table)
    columns = [*(_times(table, role) for role in _CLOCKS), _lengths(table)]
    found = []
    for row, (start, end, *pause) in enumerate(zip(*columns, strict=True)):
        shift = _shift(table, row, start, end)
        found.append((shift, _break(table, row, shift, *pause)))
    return found


def _add_colons(table: Table) -> None:
    """Only a leading zero shows that 0600 and 1400 are times of day, and no minutes."""
    roles = [role for role in _CLOCKS if role in table]
    if any(re.fullmatch(r"0\d{3}", text) for role in roles for text in table[role].texts):
        for role in roles:
            table.rewrite(role, lambda text: re.sub(r"^(\d\d?)(\d\d)$", r"\1:\2", text))


def _times(table: Table, role: str) -> list[int | None]:
    times = np.full(len(table), None)
    if role in table and (is_given := table.parsed(role, bool)).any():
        seconds = seconds_after_midnight(table.part(is_given, [role]), role)
        times[is_given] = (whole_ends(seconds) if role == "end" else seconds).tolist()
    return times.tolist()


def _lengths(table: Table) -> list[int | None]:
    """No break lasts four hours, or under five minutes. So a bare number shows its unit."""
    role = "break_length"
    if role not in table:
        return [None] * len(table)
    unit = table.units.get(role) or unit_in(table.header(role))

    def seconds(text: str) -> int | None:
        if clock := re.fullmatch(r"(?:0 days )?(\d+):(\d\d)(?::(\d\d)(?:[.,]0*)?)?", text):
            whole = int(clock[1]) * HOUR + int(clock[2]) * 60 + int(clock[3] or 0)
            return whole // 60 if whole >= 5 * HOUR else whole  # 30:00 is minutes
        length = Duration(0).parse(role, text) if text else None
        if length and not re.search("[a-z]", text.lower()):
            guess = "h" if length < 4 else "min" if length < 300 else "s"
            if not unit and guess == "h" and length * HOUR < 300:  # a spreadsheet's part of a day
                return round(length * DAY)
            length *= TIME.sizes[unit or guess]
            example = f"{text} is {format_duration(length, real=True)}"
            if not unit:
                table.context.note(f"In {quoted(table.header(role))}, {example}.")
        return None if length is None else round(length)

    lengths = table.meanings(role, seconds, "is not a duration such as 30min.")
    return [lengths[code] for code in table[role].codes]


def _shift(table: Table, row: int, start: int | None, end: int | None) -> Span | None:
    if start is None and end is None:
        return None
    if start is None or end is None:
        raise table.fault(row, "a shift needs both a `start` and an `end`.")
    length = (end - start) % DAY or DAY
    if end <= start and end and length > _LONG_NIGHT:
        table.context.warnings.append(
            f"In {table.name}, {table.place(row)} is a shift of {length / HOUR:.3g} hours, from "
            f"{clock_text(start)} to {clock_text(end)} on the next day."
        )
    return start % DAY, start % DAY + length


def _break(
    table: Table,
    row: int,
    shift: Span | None,
    start: int | None,
    end: int | None,
    length: int | None,
) -> Break | None:
    if length == 0 or (start, end, length) == (None, None, None) or (start == end and not length):
        return None
    if start is None and end is None and shift and length:
        table.context.note("A break without a window is taken in the middle half of its shift.")
        margin = max(shift[1] - shift[0] - length, 0) // 240 * 60
        start, end = shift[0] + margin, shift[1] - margin
    if length and (start is None) != (end is None):
        start = start if end is None else end - length
        end = (start or 0) + length
    if start is None or end is None:
        raise table.fault(
            row, "a break needs two of `break_start`, `break_end` and `break_length`."
        )
    begins, ends = shift or (0, 2 * DAY)
    first, window = begins + (start - begins) % DAY, (end - start) % DAY or (end > start) * DAY
    pause = Break(first, first + window, length or window)
    times = f"the break from {clock_text(start)} to {clock_text(end)}"
    if pause.length > window:
        wanted = format_duration(pause.length, real=True)
        raise table.fault(row, f"{times} has no room for its length of {wanted}.")
    if pause.end > ends or (not shift and window > DAY // 2):
        problem = "lies outside its shift" if shift else "ends before it starts"
        raise table.fault(row, f"{times} {problem}.")
    if shift and pause.length >= ends - begins:
        raise table.fault(row, f"{times} takes up the whole shift.")
    return pause
