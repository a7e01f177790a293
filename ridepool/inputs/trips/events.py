"""A list with one row for each pick-up and one for each drop-off."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.columns import match_columns, position_of, words_of
from ridepool.inputs.tables.sheet import Heading, MatchedHeader, Sheet
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.times import date_order, read_times
from ridepool.inputs.trips.columns import EVENT_COLUMNS, has_trips
from ridepool.inputs.trips.place_columns import ENDS, PLACE_COLUMNS, names_places
from ridepool.inputs.trips.versions import booking_ids, trip_numbers

OTHER, PICKUP, DROPOFF = range(3)
# The second words count only without the first, beside which they mean a vehicle's events.
_WORDS = {
    PICKUP: (
        "pickup pickups pickedup pick pu p board boarding boarded embark load collect collection "
        "einstieg zustieg abholung aufnahme montée priseencharge recogida instappen ophalen",
        "origin o from start departure depart on in up enter entry ein abfahrt",
    ),
    DROPOFF: (
        "dropoff dropoffs droppedoff drop do d alight alighting alighted deboard disembark unload "
        "setdown deliver delivery ausstieg absetzen descente dépose bajada uitstappen afzetten",
        "destination to end arrival arrive off out down exit aus ankunft ziel",
    ),
}
_FILLER = {"passenger", "rider", "customer", "client", "pax", "completed", "performed", "stop"}
_TIMES = ("dropoff_time", "pickup_time", "time", "wanted_time")  # the first is a drop-off's time


def events_or(
    header: MatchedHeader | None, sheets: Sequence[Sheet], context: ReadContext
) -> MatchedHeader | None:
    """The header of a list of events, if that fits better than the one that was found."""
    if header is not None and has_trips(header.matches):
        # A row of events, such as `pickup` at the stop `End`, passes for a header of trips.
        return _find_events([header.sheet], context, header.heading.line) or header
    events = _find_events(sheets, context)
    return events if events and (header is None or "booking_id" in events.matches) else header


def _find_events(
    sheets: Sequence[Sheet], context: ReadContext, above: float = np.inf
) -> MatchedHeader | None:
    """A header with a place, above a column that says `pickup` or `dropoff`."""
    for sheet in sheets:
        for heading in sheet.headings():
            matching = partial(match_columns, heading.names, EVENT_COLUMNS, heading.sample)
            if heading.line >= above or not names_places(matching(context.choices)):
                continue
            if (position := _event_position(heading, context)) is not None:
                matches = matching({"event": heading.names[position]} | context.choices)
                if "event" in matches and names_places(matches):
                    return MatchedHeader(sheet, heading, matches)
    return None


def _event_position(heading: Heading, context: ReadContext) -> int | None:
    if "event" in context.choices:
        return position_of(context.choices["event"], heading.names)
    found = []
    for position in range(len(heading.names)):
        texts, counts = np.unique([at[:40] for at in heading.sample(position)], return_counts=True)
        kinds = _kinds(texts.tolist())
        has_both, known = {PICKUP, DROPOFF} <= set(kinds), counts[kinds != OTHER].sum()
        if has_both or 4 * known > counts.sum():  # a sorted list starts with one kind alone
            found.append((known, position))
    return max(found)[-1] if found else None


def _kinds(texts: Sequence[str]) -> np.ndarray:
    words = ["".join(word for word in words_of(text) if word not in _FILLER) for text in texts]
    kinds = np.full(len(texts), OTHER, np.uint8)
    for kind, choices in _WORDS.items():
        known = next(filter(None, (set(each.split()) & set(words) for each in choices)), set())
        kinds[[word in known for word in words]] = kind
    return kinds


def event_kinds(table: Table) -> np.ndarray:
    """Whether each row is a pick-up, a drop-off or another event."""
    events, name = table["event"], quoted(table.header("event"))
    kinds = _kinds(events.texts)
    if not {PICKUP, DROPOFF} <= set(kinds):
        raise InputError(
            f"{table.source}: {name} must have both `pickup` and `dropoff`, or words like them. "
            f"It has {events.tally()}."
        )
    if "booking_id" not in table:
        raise InputError(
            f"{table.source} has a row for each pick-up and drop-off, but no booking's id that "
            f"pairs them. Name it, as in {named('column', 'booking_id=NAME')}."
        )
    kinds = kinds[events.codes]
    lost = booking_ids(table).rounded & (kinds != OTHER)
    table.refuse(lost, "booking_id", "has lost digits. Save the ids as text.")
    table.context.count("rows_of_other_events", count := np.sum(kinds == OTHER))
    table.context.note(f"The rows of {table.name} are pick-ups and drop-offs, paired by booking.")
    if count:
        table.context.note(f"Other events are left out: {events.only(kinds == OTHER).tally()}.")
    return kinds


def paired(table: Table, kinds: np.ndarray) -> np.ndarray:
    """The rows of each trip's pick-up and drop-off. An event without a partner stands for both."""

    def counts_of(trips: np.ndarray) -> np.ndarray:
        return np.array([np.bincount(trips, kinds == kind) for kind in (PICKUP, DROPOFF)])

    # Legs help only if a pick-up and its drop-off have the same one.
    numberings = trip_numbers(table), booking_ids(table).numbered()
    trips = max(numberings, key=lambda trips: counts_of(trips).min(axis=0).sum())
    counts = counts_of(trips)
    times = _times(table) if counts.max() > 1 else np.zeros(len(table))
    rows = np.lexsort((kinds, times, trips))
    rows = rows[kinds[rows] != OTHER]
    trips, is_pickup = trips[rows], kinds[rows] == PICKUP
    # A booking's second pick-up goes with its second drop-off. If one lacks, only neighbours pair.
    is_paired = (counts[0] == counts[1])[trips]
    follows = is_pickup[:-1] & ~is_pickup[1:] & (trips[:-1] == trips[1:])
    is_paired[:-1] |= follows
    is_paired[1:] |= follows
    if not is_paired.any():
        raise InputError(
            f"{table.source}: no pick-up has the {quoted(table.header('booking_id'))} of a "
            f"drop-off. {named('column', 'booking_id=NAME')} names the column that pairs them."
        )
    ends = [np.append(rows[is_paired & end], rows[~is_paired]) for end in (is_pickup, ~is_pickup)]
    return np.column_stack(ends)[np.argsort(ends[0])]


def _times(table: Table) -> np.ndarray:
    """For putting a booking's events in order. A fault is refused later, if its row counts."""
    for role in filter(table.__contains__, _TIMES):
        with suppress(InputError):
            times = table.aside([role, "date", "pickup_date"], date_order(table), forgiving=True)
            return read_times(times, True, role)
    return np.zeros(len(table))


def make_trips(table: Table, pairs: np.ndarray) -> None:
    """The drop-off's row gives what concerns the destination, and the pick-up's all the rest."""
    at_dropoff = {ENDS[1] + role: role for role in PLACE_COLUMNS if role in table}
    if times := [role for role in _TIMES if role in table]:
        at_dropoff["dropoff_time"] = times[0]
        if times == ["dropoff_time"]:  # such as `Arrival`, which is at a pick-up too
            table.copy_role("dropoff_time", "time")
    for new_role, role in at_dropoff.items():
        table.copy_role(role, new_role)
    for role in PLACE_COLUMNS.keys() & table.cells.keys():
        table.reuse(role, ENDS[0] + role)
        as_named = EVENT_COLUMNS[role]._replace(called=role)  # for notes that suggest a choice
        table.columns = {**table.columns, **{end + role: as_named for end in ENDS}}
    table.merge_rows(pairs, [*at_dropoff, "arrive_by", "earliest_dropoff", "alighting_duration"])
