"""Rows that share a booking's id: which of them a later version has replaced."""

import re

import numpy as np

from ridepool.base.errors import InputError, counted, listed, named, quoted
from ridepool.inputs.tables.contents import Content, Fit
from ridepool.inputs.tables.keys import Keys
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.times import date_order, read_times
from ridepool.inputs.tables.values import parse_number
from ridepool.inputs.trips.booking_columns import VERSION_COLUMNS
from ridepool.inputs.trips.place_columns import ENDS, PLACE_COLUMNS

_MOST_VERSIONS = 4  # of the mean booking. With more, the id is likely that of something else


def booking_ids(table: Table) -> Keys:
    ids = table["booking_id"]
    assert isinstance(ids, Keys)
    return ids


def trip_numbers(table: Table, *others: np.ndarray) -> np.ndarray:
    """Equal numbers for the rows of one leg of a booking that are equal in the others too."""
    legs = [table["leg"].hashes()] if "leg" in table else []
    return _numbered(booking_ids(table).numbered(), *legs, *others)


def last_versions(table: Table, *others: np.ndarray) -> np.ndarray:
    """Whether each row is still valid. Rows that differ in `others` never replace each other."""
    valid, context = np.ones(len(table), dtype=bool), table.context
    roles = [role for role in VERSION_COLUMNS if role in table]
    if roles and "booking_id" not in table:
        raise InputError(f"{named('column', 'version=NAME')} needs a column of bookings' ids.")
    if not roles or booking_ids(table).are_distinct():
        return valid
    trips = trip_numbers(table, *others)
    rows = np.flatnonzero(np.bincount(trips)[trips] > 1)
    repeated = table.part(rows, list(table.cells))
    orders = {role: order for role in roles if (order := _order(repeated, role)) is not None}
    if not orders:
        return valid
    table.used.update(orders)
    trips, versions = trips[rows], _numbered(*orders.values())
    trips = _numbered(trips, _is_way_back(repeated, _last_of(trips, versions)))
    valid[rows] = versions == versions[_last_of(trips, versions)]
    context.count("rows_replaced", replaced := int(np.sum(~valid)))
    if replaced:
        columns = listed([*dict.fromkeys(quoted(table.header(role)) for role in orders)])
        is_doubtful = len(table) > _MOST_VERSIONS * valid.sum()
        (context.warnings.append if is_doubtful else context.note)(
            f"Rows left out as earlier versions of a booking, by "
            f"{quoted(table.header('booking_id'))} and {columns}: {replaced:,}, first on "
            f"{table.place(int(valid.argmin()))}. {named('column', 'version=none')} keeps them."
        )
    return valid


def warn_of_repeated_ids(table: Table) -> None:
    if "booking_id" not in table or booking_ids(table).are_distinct():
        return
    bookings = booking_ids(table).numbered()
    counts = np.bincount(bookings)
    if np.any(counts > 1):
        row = int(np.argmax(counts[bookings] > 1))
        table.context.warnings.append(
            f"{quoted(table.header('booking_id'))} of {table.name} repeats "
            f"{counted(int(np.sum(counts > 1)), 'id')}, first {quoted(booking_ids(table)[row])} on "
            f"{table.place(row)}. All {counts[counts > 1].sum():,} of those rows count, as for a "
            "round trip or a party. If they are versions of one booking, the demand is too high: "
            f"{named('column', 'version=NAME')} names the column that tells the last."
        )


def _order(table: Table, role: str) -> np.ndarray | None:
    """Numbers that grow with each version. A blank is a booking that was never changed."""
    column, texts = table.aside([role], date_order(table)), table.cells[role].texts[:200]
    column.copy_role(role, "change_time")
    are_dates = Content.DATE.fit(texts) is Fit.TELLING and not any(map(str.isdigit, texts))
    if are_dates:
        column.rewrite("change_time", lambda text: text + " 0:00" * (text > "" and ":" not in text))
    try:
        if are_dates or Content.MOMENT.fit(texts) is Fit.TELLING:
            order = read_times(column, True, "change_time")
        else:
            numbers = column.meanings("change_time", _number, "is no version or time.")
            order = column["change_time"].spread(numbers)
    except InputError as error:
        table.context.warnings.append(f"A column of versions cannot be used. {error}")
        return None
    return np.nan_to_num(order, nan=-np.inf)


def _number(text: str) -> float:
    """Also of `v2` and `Rev. 2`."""
    return parse_number(re.sub(r"^[a-zA-Z#. ]+(?=\d)", "", text).replace(",", "."), ".")


def _numbered(*columns: np.ndarray) -> np.ndarray:
    """Each row's rank among the distinct rows, by the first column and then by the next."""
    numbers = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        ranks = np.unique(column, return_inverse=True)[1]
        numbers = np.unique(numbers * len(column) + ranks, return_inverse=True)[1]
    return numbers


def _last_of(trips: np.ndarray, versions: np.ndarray) -> np.ndarray:
    """For each row, a row with the last version of its trip."""
    order = np.lexsort((versions, trips))
    return order[np.searchsorted(trips[order], trips, "right") - 1]


def _is_way_back(table: Table, last: np.ndarray) -> np.ndarray:
    """A round trip's legs are changed at different times, and neither replaces the other."""
    kinds = [kind for kind in PLACE_COLUMNS if all(end + kind in table for end in ENDS)]
    starts, ends = (table.hashes([end + kind for kind in kinds]) for end in ENDS)
    return (starts == ends[last]) & (ends == starts[last]) & (starts != ends)
