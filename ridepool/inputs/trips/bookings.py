"""What a trip list says of each booking beyond its time and places, and a summary of that."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from ridepool.base.clock import DAY, HOUR
from ridepool.base.errors import InputError, listed, named, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.contents import Content, Fit
from ridepool.inputs.tables.moments import parse_date, parse_moment
from ridepool.inputs.tables.numeric_times import unit_in
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.times import date_order, is_dated
from ridepool.inputs.tables.values import EITHER_WAY, MISSING, NO, YES, parse_number
from ridepool.inputs.trips.request_times import (
    arrivals_by,
    has_clocks,
    read_moments,
    refuse_dates_beside_none,
)
from ridepool.inputs.trips.versions import booking_ids
from ridepool.inputs.units import TIME
from ridepool.model.bookings import Bookings

MOST_PEOPLE = 100
# The seconds between which the longest of a list's durations usually lies.
_USUAL = {"max_ride": (300, 6 * HOUR), "boarding_duration": (15, 1_800)}
_USUAL["alighting_duration"] = _USUAL["boarding_duration"]
_IN_A_WHEELCHAIR = re.compile(
    r"(?!no|kein|amb).*(wheel.?chair|scooter|rollstuhl|rolli|manual|electric|power)"
    r"|(x|wh|[a-z]?w/?c[a-z]?)$"
)
_SHARES = {
    "booking_time": "booked_ahead_share",
    "arrive_by": "arrive_by_share",
    "wheelchairs": "wheelchair_share",
}


def read_bookings(table: Table, kept: np.ndarray, times: np.ndarray | None, real: bool) -> Bookings:
    """For all rows. A fault refuses a column that the user has named, and warns of any other."""
    readers: dict[str, Callable[[], np.ndarray]] = {
        "group": partial(_parties, table),
        "wheelchairs": partial(_wheelchairs, table),
        **{role: partial(_durations, table, role, real) for role in _USUAL},
    }
    if times is not None:
        for role in ("arrive_by", "latest_pickup", "earliest_dropoff"):
            readers[role] = partial(_limits, table, times, real, role)
        if "booking_date" in table and "booking_time" not in table:
            table.copy_role("booking_date", "booking_time")
        readers["booking_time"] = partial(_booking_times, table, times, real)
    _forget_moments_of_boarding(table)
    columns = {}
    for role in filter(table.__contains__, readers):
        table.blank(~kept, role)
        try:
            columns[role] = readers[role]()
        except InputError as error:
            if table.matches[role].is_chosen:
                raise
            table.context.warnings.append(f"{quoted(table.header(role))} is not used. {error}")
            table.forget(role)
    if "group" in columns and "wheelchairs" in columns:
        columns["group"] = np.maximum(columns["group"], columns["wheelchairs"])
    if "arrive_by" in columns:
        columns["is_appointment"] = columns["arrive_by"] == 0
    if "booking_id" in table:
        columns["booking_id"] = booking_ids(table).packed
        if times is not None and real and is_dated(times):
            columns["date"] = (np.nan_to_num(times) // DAY).astype(np.int32)
    return Bookings(**columns)


def count_bookings(bookings: Bookings, trips: np.ndarray, context: ReadContext) -> None:
    """`trips` has how many each booking stands for."""
    concerned = bookings.concerned()
    for role in filter(concerned.__contains__, _SHARES):
        context.count(_SHARES[role], trips.sum(where=concerned[role]) / trips.sum())
    if bookings.group is not None:
        context.count("passengers", np.einsum("i,i", trips, bookings.group))


def _limits(table: Table, times: np.ndarray, real: bool, role: str) -> np.ndarray:
    """A limit that is hours before its trip is a time of day, and means the next such."""
    is_arrival = role == "arrive_by"
    moments = arrivals_by(table, real, times) if is_arrival else read_moments(table, real, role)
    if real:
        refuse_dates_beside_none(moments, times)
    offsets, early = moments - times, 6 * HOUR
    is_next = real & (offsets < -early)
    if role == "earliest_dropoff":  # the start of the day is a usual way to say that there is none
        is_next &= (moments % DAY > times % DAY) | (offsets % DAY < 3 * HOUR)
        offsets = np.where(real & (offsets < -early) & ~is_next, offsets % DAY - DAY, offsets)
    return np.where(is_next, (offsets + early) % DAY - early, offsets)


def _booking_times(table: Table, times: np.ndarray, real: bool) -> np.ndarray:
    """A bare date means by the end of that day. No booking becomes known after its trip."""
    texts = table["booking_time"].texts
    if Content.DATE.fit(texts[:200]) is Fit.TELLING:
        on_day = partial(parse_date, order="mdy" if date_order(table) == "mdy" else "dmy")
        booked = table.parsed("booking_time", on_day, "is not a date.") + DAY
    else:  # on a clock without dates, a booking may be made at its start, or before
        booked = read_moments(table, real, "booking_time", may_be_zero=not is_dated(times))
    if real and is_dated(times) != is_dated(booked):
        refuse_dates_beside_none(booked, times)
        return -((times - booked) % DAY)
    return np.minimum(booked - times, 0)


def _count(text: str) -> float:
    number = parse_number(text.replace(",", "."), ".")
    if number % 1 > 0 or number < 0 or number > MOST_PEOPLE:
        raise ValueError(text)
    return number


def _parties(table: Table) -> np.ndarray:
    """Lists have a blank or a 0 where nobody counted."""
    problem = f"is not a number of people up to {MOST_PEOPLE}."
    sizes = np.fmax(table.meanings("group", _count, problem), 1)
    return sizes.astype(np.int8)[table["group"].codes]


def _wheelchairs(table: Table) -> np.ndarray:
    """From numbers, from yes and no, or from the names of mobility aids."""
    aids: dict[bool, list[str]] = {True: [], False: []}

    def count(text: str) -> float:
        word = text.lower()
        if word in YES | NO | {"j"}:
            return word not in NO
        if word in MISSING or re.fullmatch(r"[-+\d.,]+(e.\d+)?", word):
            return _count(text)
        aids[is_wheelchair := bool(_IN_A_WHEELCHAIR.match(word))].append(quoted(text))
        return is_wheelchair

    problem = f"is not a number up to {MOST_PEOPLE}, a yes or a no."
    counts = np.nan_to_num(table.meanings("wheelchairs", count, problem))
    parts = [
        f"{listed(sorted(names)[:12])} as {'a' if is_wheelchair else 'no'} wheelchair"
        for is_wheelchair, names in aids.items()
        if names
    ]
    if parts:
        table.context.note(
            f"In {quoted(table.header('wheelchairs'))}, read {', and '.join(parts)}."
        )
    return counts.astype(np.int8)[table["wheelchairs"].codes]


def _forget_moments_of_boarding(table: Table) -> None:
    """`Boarding Time` and `Alighting Time` are more often moments than durations."""
    for role in ("boarding_duration", "alighting_duration"):
        if role in table and table.matches[role].is_loose:
            moments = (table.header(each) for each in ("pickup_time", "dropoff_time"))
            sample = table.sample(table.matches[role].position)
            is_short = all(re.match(r"0?0:|\d{0,3}(?![\d:])", text) for text in sample)
            if table.header(role) in moments and not is_short:
                table.forget(role)


def _durations(table: Table, role: str, real: bool) -> np.ndarray:
    """Bare numbers are seconds, as in an option."""
    (shortest, longest), header = _USUAL[role], table.header(role)
    if any(":" in text for text in table[role].texts) and has_clocks(table, role):
        seconds = table.parsed(role, parse_moment, "is not a duration.")
        if any(text.count(":") > 1 for text in table[role].texts):
            return seconds
        most = np.fmax.reduce(seconds)
        scales = [scale for scale in (1, 1 / 60) if shortest <= most * scale <= longest]
        problem = "could be hours and minutes, or minutes and seconds. Write it as 0:05:00."
        table.refuse((seconds > 0) & (len(scales) != 1), role, problem)
        return seconds * (*scales, 1)[0]
    numbers = table.amounts(role)
    unit = table.units.get(role) or unit_in(header)
    seconds = numbers * TIME.sizes[unit if real and unit else "s"]
    if real and not table.context.options.decimal:
        is_open = table.parsed(role, lambda text: bool(EITHER_WAY.fullmatch(text)))
        problem = f"could have a thousands mark. Give {named('decimal', ',')} if it does."
        table.refuse(is_open & (seconds < shortest), role, problem)
    if real and not unit and 0 < np.fmax.reduce(numbers) < shortest:
        table.context.warnings.append(
            f"{quoted(header)} is read as seconds. For minutes, name it {header}_min."
        )
    return seconds
