"""Which of a trip list's times is that of the request."""

from contextlib import suppress
from itertools import islice

import numpy as np

from ridepool.base.clock import DAY
from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.tables.columns import bare
from ridepool.inputs.tables.contents import Content, Fit
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.times import is_dated, read_times

_AHEAD = 3_600  # a pick-up that follows its request by more seconds was booked ahead
_MANY = 0.1  # of the trips


def settle_roles(table: Table) -> None:
    """Leave the roles `time` and `amount` with the columns that should have them, if any."""
    _settle_hour(table)
    _settle_time(table)
    _settle_amount(table)


def _settle_hour(table: Table) -> None:
    """An hour counts only together with its minute."""
    parts = [role for role in ("hour", "minute") if role in table]
    if len(parts) == 1:
        del table.cells[parts[0]], table.matches[parts[0]]  # so that the report offers it as a time
    elif parts and table.matches["hour"].is_chosen:
        table.cells["time"], table.matches["time"] = table.cells["hour"], table.matches["hour"]
        table.headers["time"] = table.header("hour")


def _settle_time(table: Table) -> None:
    if "time" in table and table.matches["time"].is_chosen:
        table.forget("wanted_time", "booking_time")
    elif "time" not in table and "pickup_time" in table and table.matches["pickup_time"].is_chosen:
        table.reuse("pickup_time", "time")
    elif "time" not in table and "date" in table and has_clocks(table, "date"):
        table.reuse("date", "time")
        table.forget("pickup_date")
    elif "booking_time" in table and "wanted_time" in table and not _is_request(table):
        table.reuse("booking_time", "time")  # for the rows that wish for no time
    elif "time" not in table and "wanted_time" in table:
        table.reuse("wanted_time", "time")
        if "pickup_date" in table and "date" not in table.context.choices:
            table.forget("date")
    elif "time" not in table and "booking_time" in table:
        table.reuse("booking_time", "time")
        table.context.note(
            f"Trips count at {quoted(table.header('time'))}, as no column says when they start. "
            "For trips that were booked ahead, that is too early."
        )


def _settle_amount(table: Table) -> None:
    if "amount" in table and "time" in table and not table.matches["amount"].is_chosen:
        is_vague = bare(table.header("amount")) in ("total", "value")
        is_fare = is_vague and has_clocks(table, "time") and np.any(table.numbers("amount") % 1 > 0)
        if is_fare or table.matches["amount"].is_loose:
            _offer_as_trips(table, "amount")
    if "group" in table and {"amount", "time", "dropoff_time"}.isdisjoint(table.cells):
        if "trips" not in table.context.choices:
            table.reuse("group", "amount")
            table.context.note(
                f"With no times, {quoted(table.header('amount'))} is read as numbers of trips. "
                f"{named('column', 'trips=none')} makes each row one request."
            )
    elif "group" in table and "amount" not in table:
        _offer_as_trips(table, "group")


def has_clocks(table: Table, role: str) -> bool:
    return Content.MOMENT.fit(_first_texts(table, role)) is Fit.TELLING


def _first_texts(table: Table, role: str) -> list[str]:
    cells = table.cells[role]
    are_numbers = set(cells.texts) <= {"0", ""}  # which a long column does not keep as text
    return [*islice(cells, 200)] if are_numbers else cells.texts[:200]


def has_moments(table: Table) -> bool:
    """Whether `time` says when trips start, and cannot be how long they take."""
    has_dates = "date" in table or Content.DATE.fit(_first_texts(table, "time")) > Fit.NO
    return table.matches["time"].is_chosen or (has_dates and has_clocks(table, "time"))


def request_times(table: Table, real: bool) -> np.ndarray:
    """When each rider wants to leave: at the time that was asked for, or else at once."""
    if "wanted_time" in table:
        return _wanted_times(table, real)
    times = read_times(table, real)
    if real and _is_request(table) and "pickup_time" in table and has_clocks(table, "pickup_time"):
        with suppress(InputError):  # the column is not needed, so its faults refuse nothing
            pickups = read_times(table, real, "pickup_time")
            ahead = pickups - times > _AHEAD
            if ahead.mean() > _MANY and not table.matches["time"].is_chosen:
                _note_bookings(table, "pickup_time", int(ahead.sum()))
                return np.where(ahead, pickups, times)
        table.used -= {"pickup_time", "pickup_date"}
    return times


def _wanted_times(table: Table, real: bool) -> np.ndarray:
    is_word = table.parsed("wanted_time", lambda text: not any(map(str.isdigit, text)))
    table.blank(is_word, "wanted_time")  # such as ASAP
    wanted, asked_at = read_times(table, real, "wanted_time"), table.header("time")
    at_once = ~(wanted > 0) if not has_clocks(table, "wanted_time") else np.isnan(wanted)
    lacks_day = not is_dated(wanted) and has_clocks(table, "wanted_time")
    if at_once.any() or lacks_day:
        asked = read_times(table, real)
        if lacks_day and is_dated(asked):
            table.context.note("Wanted times have no date, and count within a day of the request.")
            wanted = asked + (wanted - asked + _AHEAD) % DAY - _AHEAD
        wanted = np.where(at_once, asked, wanted)
    _note_bookings(table, "wanted_time", int(np.sum(~at_once)))
    if "time" not in table.used:
        table.reuse("wanted_time", "time")
        table.used.add("time")
        table.explained.add(asked_at)
    return wanted


def _is_request(table: Table) -> bool:
    """Whether `time` is a column of its own, and not the pick-up's."""
    time, pickup = table.matches.get("time"), table.matches.get("pickup_time")
    return time is not None and (pickup is None or pickup.position != time.position)


def _note_bookings(table: Table, role: str, count: int) -> None:
    other = table.header("time")
    if count:
        table.context.note(
            f"Bookings count at {quoted(table.header(role))}, and not at {quoted(other)}: "
            f"{count:,}. {named('column', f'time={other}')} changes that."
        )


def _offer_as_trips(table: Table, role: str) -> None:
    name = table.header(role)
    table.forget(role)
    table.context.note(
        f"Each row is one request, whatever {quoted(name)} says. "
        f"{named('column', f'trips={name}')} counts it that many times."
    )
