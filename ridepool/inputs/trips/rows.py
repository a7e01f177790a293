"""Which rows make up a demand: all files', in their last versions, as far as they are selected."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ridepool.base.clock import DAY
from ridepool.base.errors import InputError, listed, named
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.town import Town
from ridepool.inputs.tables.contents import Content
from ridepool.inputs.tables.sources import Source
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.times import date_order
from ridepool.inputs.trips import events, versions, where
from ridepool.inputs.trips.booking_columns import BOOKING_COLUMNS
from ridepool.inputs.trips.days import day_of
from ridepool.inputs.trips.request_times import request_times, settle_roles
from ridepool.inputs.trips.several_files import joined, read_tables
from ridepool.inputs.trips.window import Selection

_FARTHEST = 366 * DAY  # from the selected rows. Beyond it, a date is a stand-in for none


class Rows(NamedTuple):
    table: Table
    unpaired: np.ndarray | None  # in a list of events, the trips that lack one of their two
    other_times: np.ndarray  # of the rows that were not selected

    def covered_times(self, times: np.ndarray) -> np.ndarray:
        """The trips' times, and then others that show which days and hours the list covers.

        A day on which every booking was cancelled is a day without demand, and no gap in the list.
        """
        others, context = self.other_times, self.table.context
        if not others.size or (context.options.replay and not context.options.period):
            return times
        known = times[~np.isnan(times)]
        others = others[(others > known.min() - _FARTHEST) & (others < known.max() + _FARTHEST)]
        return np.concatenate([times, others])

    def narrow(self, selection: Selection, times: np.ndarray) -> None:
        """From a selection among the covered times, to one among the trips' own."""
        table, known = self.table, times[~np.isnan(times)]
        selection.inside = selection.inside[: len(times)]
        if not selection.inside.any():
            raise InputError(
                f"{table.source} has trips in that {named('window')} or on those {named('days')}, "
                f"but {named('where')} selects none of them."
            )
        days = np.empty(0) if selection.days is None else selection.days
        with_trips = [day_of(known), day_of(known - selection.opens % DAY)]
        if empty := np.setdiff1d(days, with_trips).size:
            table.context.warnings.append(
                f"{named('where')} selects no trips on {empty:,} of the {len(days):,} days, "
                f"which count as days without demand. {named('days')} can leave them out."
            )


def read_rows(sources: Sequence[Source], town: Town, context: ReadContext) -> Rows:
    tables = read_tables(sources, town, context)
    where.refuse_unknown_columns(tables)
    table = joined(tables)
    del tables
    # Compared in all rows, so that no value is called absent which only a replaced row has.
    conditions = {each: where.rows_meeting(table, each) for each in context.options.where or ()}
    rows, unpaired = _make_trips(table)
    table.cells = {
        role: cells
        for role, cells in table.cells.items()
        if role == "booking_id" or role not in BOOKING_COLUMNS
    }
    other_times = np.empty(0)
    if conditions:
        selected = np.all([*conditions.values()], axis=0)[rows]
        on_times = [meets for each, meets in conditions.items() if where.chooses_times(table, each)]
        in_time = np.all(on_times, axis=0)[rows] if on_times else True
        other_times = _select(table, selected, in_time & ~selected, town.real)
        unpaired = None if unpaired is None else unpaired[selected]
    where.warn_of_cancellations(table)
    versions.warn_of_repeated_ids(table)
    return Rows(table, unpaired, other_times)


def _make_trips(table: Table) -> tuple[np.ndarray | slice, np.ndarray | None]:
    """Leave one row for each trip. Returns the rows that those were, and the unpaired ones."""
    kinds = [events.event_kinds(table)] if "event" in table else []
    valid = versions.last_versions(table, *kinds)
    if not kinds and valid.all():
        return slice(None), None
    table.keep(rows := np.flatnonzero(valid))
    if not kinds:
        return rows, None
    pairs = events.paired(table, kinds[0][rows])
    events.make_trips(table, pairs)
    return rows[pairs[:, 0]], pairs[:, 0] == pairs[:, 1]


def _select(table: Table, selected: np.ndarray, others: np.ndarray, real: bool) -> np.ndarray:
    """Keep the selected rows. Returns the times of the others, as far as they can be read."""
    context = table.context
    flags = listed([named("where", str(each)) for each in context.options.where or ()])
    if not selected.any():
        raise InputError(f"No trip of {table.name} is left by {flags}.")
    context.count("rows_not_selected", count := int(np.sum(~selected)))
    context.note(f"Rows left out by {flags}: {count:,} of {len(table):,}.")
    moments = (Content.MOMENT, Content.DATE)
    roles = [role for role, column in table.columns.items() if column.content in moments]
    whole = table.aside(roles, forgiving=True)
    table.keep(selected)
    if date_order(table) == "open" and (order := date_order(whole)) != "open":
        context.options = replace(context.options, date_order=order)
    with suppress(ValueError, OverflowError):
        settle_roles(whole)
        if others.any() and "time" in whole:
            return request_times(whole, real)[others]
    return np.empty(0)
