"""Which of a trip list's times is that of the request."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from ridepool.base.clock import DAY
from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.tables.columns import bare, words_of
from ridepool.inputs.tables.contents import Content, Fit
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.times import is_dated, read_times
from ridepool.inputs.tables.values import YES

_AHEAD = 3_600  # a pick-up that follows its request by more seconds was booked ahead
_COUNTS_OF_TRIPS = ("passengers", "passengercount", "numberpassenger", "seats", "groupsize")
_ARRIVES = re.compile(r"(?i)arr|drop|app|ank|a$|do$")
_MANY = 0.1  # of the trips


def names_wanted_times(table: Table) -> bool:
    """Before the roles are settled."""
    roles = table.cells.keys()
    return bool(roles & {"wanted_time", "scheduled_time", "arrive_by"}) or roles >= {
        "booking_time",
        "time",
    }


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
    def is_chosen(role: str) -> bool:
        return role in table and table.matches[role].is_chosen

    has_schedule = "scheduled_time" in table and "time" in table and "wanted_time" not in table
    if has_schedule and table.header("scheduled_time") != table.header("time"):
        table.reuse("scheduled_time", "wanted_time")
    if is_chosen("time"):
        table.forget(*["wanted_time"] * (not is_chosen("wanted_time")))
    elif "time" not in table and "pickup_time" in table and table.matches["pickup_time"].is_chosen:
        table.reuse("pickup_time", "time")
    elif "time" not in table and "date" in table and has_clocks(table, "date"):
        table.reuse("date", "time")
        table.forget("pickup_date")
    elif "booking_time" in table and "wanted_time" in table and not _is_request(table):
        table.copy_role("booking_time", "time")  # for the rows that wish for no time
    elif "time" not in table and "wanted_time" in table:
        _blank_words(table, "wanted_time")
        table.copy_role("wanted_time", "time")
        table.forget("wanted_time")  # its header stays, which shows that `time` is a wish
        if "pickup_date" in table and "date" not in table.context.choices:
            table.forget("date")
    elif "time" not in table and "booking_time" in table:
        table.copy_role("booking_time", "time")
        table.context.note(
            f"Trips count at {quoted(table.header('time'))} where no column says when they start "
            "or arrive. For such trips that were booked ahead, that is too early."
        )
    elif "time" not in table and "arrive_by" in table and _holds_times(table, "arrive_by"):
        table.copy_role("arrive_by", "time")


def _settle_amount(table: Table) -> None:
    if "amount" in table and "time" in table and not table.matches["amount"].is_chosen:
        is_vague = bare(table.header("amount")) in ("total", "value")
        is_fare = is_vague and has_clocks(table, "time") and np.any(table.numbers("amount") % 1 > 0)
        if is_fare or table.matches["amount"].is_loose:
            _offer_as_trips(table, "amount")
    is_bare = {"amount", "time", "dropoff_time"}.isdisjoint(table.cells)
    may_count_trips = "group" in table and bare(table.header("group")) in _COUNTS_OF_TRIPS
    if is_bare and may_count_trips and not table.context.choices.keys() & {"trips", "group"}:
        table.reuse("group", "amount")
        table.context.note(
            f"With no times, {quoted(table.header('amount'))} is read as numbers of trips. "
            f"{named('column', 'trips=none')} makes each row one request."
        )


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
    """When each rider wants to leave, or for an appointment when they must arrive."""
    wanted = _wanted_times(table, real) if "wanted_time" in table else None
    if wanted is not None and not np.isnan(wanted).any():
        _note_bookings(table, "wanted_time", len(wanted))
        table.reuse("wanted_time", "time")
        table.used.add("time")
        return wanted
    # A time of booking only stands in for others, so its faults cost no more than a blank.
    stands_in = table.header("time") == table.header("booking_time")
    stands_in &= wanted is not None or "arrive_by" in table
    asked = read_times(replace(table, forgiving=True) if stands_in else table, real)
    times = _pickups_if_booked_ahead(table, real, asked, is_known=wanted is not None)
    if "arrive_by" in table and _holds_times(table, "arrive_by"):
        times = _with_appointments(table, real, times, wanted)
    if wanted is None:
        return times
    _note_bookings(table, "wanted_time", int(np.sum(~np.isnan(wanted))))
    return np.where(np.isnan(wanted), times, wanted)


def read_moments(table: Table, real: bool, role: str, may_be_zero: bool = False) -> np.ndarray:
    """A column in which a word such as ASAP, or a number up to 0, means that there is no time."""
    _blank_words(table, role)
    times = read_times(table, real, role)
    return times if may_be_zero or has_clocks(table, role) else np.where(times > 0, times, np.nan)


def _blank_words(table: Table, role: str) -> None:
    table.blank(table.parsed(role, lambda text: not any(map(str.isdigit, text))), role)


def refuse_dates_beside_none(moments: np.ndarray, times: np.ndarray) -> None:
    if is_dated(moments) and not is_dated(times) and not np.isnan(times).all():
        raise InputError("It has dates, and the trips' times have none.")


def arrivals_by(table: Table, real: bool, times: np.ndarray) -> np.ndarray:
    """In place of times, the column may say which trips' own times are those of their arrival."""
    if _holds_times(table, "arrive_by"):
        return read_moments(table, real, "arrive_by")
    words = {text.lower() for text in table["arrive_by"].texts}
    yes = YES | {"d"} if "p" in words else YES  # else D is for departure
    arrives = table.parsed(
        "arrive_by", lambda text: text.lower() in yes or bool(_ARRIVES.match(text))
    )
    return np.where(arrives, times, np.nan)


def _holds_times(table: Table, role: str) -> bool:
    cells = table.cells[role]
    if cells.addends is not None and cells.addends.max() > 1:
        return True
    return any(re.search(r"\d", text) and text not in ("0", "1") for text in cells.texts)


def _wanted_times(table: Table, real: bool) -> np.ndarray:
    wanted = read_moments(table, real, "wanted_time")
    lacks_day = not is_dated(wanted) and has_clocks(table, "wanted_time")
    if lacks_day and is_dated(asked := read_times(table, real)):
        table.context.note("Wanted times have no date, and count within a day of the request.")
        return asked + (wanted - asked + _AHEAD) % DAY - _AHEAD
    return wanted


def _pickups_if_booked_ahead(
    table: Table, real: bool, asked: np.ndarray, is_known: bool
) -> np.ndarray:
    """A list without wanted times may yet show, by its pick-ups, that trips were booked ahead."""
    role = "scheduled_time" if is_known else "pickup_time"
    if real and _is_request(table) and role in table and has_clocks(table, role):
        used = set(table.used)
        with suppress(InputError):  # the column is not needed, so its faults refuse nothing
            pickups = read_times(table, real, role)
            ahead = pickups - asked > _AHEAD
            if (is_known or ahead.mean() > _MANY) and not table.matches["time"].is_chosen:
                _note_bookings(table, role, 0 if is_known else int(ahead.sum()))
                return np.where(ahead, pickups, asked)
        table.used &= used
    return asked


def _with_appointments(
    table: Table, real: bool, times: np.ndarray, wanted: np.ndarray | None
) -> np.ndarray:
    """Beside `wanted` times, or if they are those of booking, `times` are known to be no wishes."""
    is_known = wanted is not None or table.header("time") == table.header("booking_time")
    may_be_ahead = not {"request", "requested"}.isdisjoint(words_of(table.header("time")))
    may_be_ahead &= table.header("time") != table.header("wanted_time")
    may_be_ahead &= _is_request(table) and not table.matches["time"].is_chosen
    if not (is_known or may_be_ahead or np.isnan(times).any()):
        return times
    try:
        arrivals = read_moments(table, real, "arrive_by")
        if real and (wishes := wanted if is_known else times) is not None:
            refuse_dates_beside_none(arrivals, wishes)
    except InputError:  # which is told of when the bookings are read
        return times
    if is_dated(times) and not is_dated(arrivals):
        arrivals = times + (arrivals - times) % DAY
    is_ahead = is_known | (may_be_ahead & (arrivals - times > 2 * _AHEAD))
    if (is_ahead & ~np.isnan(arrivals)).any():
        _note_bookings(table, "arrive_by", 0)
    return np.where((is_ahead | np.isnan(times)) & ~np.isnan(arrivals), arrivals, times)


def _is_request(table: Table) -> bool:
    """Whether `time` is a column of its own, and not the pick-up's."""
    time, pickup = table.matches.get("time"), table.matches.get("pickup_time")
    return time is not None and (pickup is None or pickup.position != time.position)


def _note_bookings(table: Table, role: str, count: int) -> None:
    """So many trips count at the time in this role, which makes a request's time the booking's."""
    other = table.header("time")
    table.explained.add(other)
    if "booking_time" not in table and _is_request(table):
        table.copy_role("time", "booking_time")
        table.matches["booking_time"] = table.matches["time"]._replace(rivals=())
    if count:
        remedy = f" {named('column', f'time={other}')} changes that."
        table.context.note(
            f"Trips that start at {quoted(table.header(role))}, and not at {quoted(other)}: "
            f"{count:,}.{remedy * ('wanted_time' not in table.context.found_choices)}"
        )


def _offer_as_trips(table: Table, role: str) -> None:
    name = table.header(role)
    table.forget(role)
    table.context.note(
        f"Each row is one request, whatever {quoted(name)} says. "
        f"{named('column', f'trips={name}')} counts it that many times."
    )
