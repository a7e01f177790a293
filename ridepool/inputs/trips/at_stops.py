"""A file's demand, moved to the stops of the network."""

from dataclasses import replace
from typing import Any

import numpy as np

from ridepool.base.clock import DAY
from ridepool.base.errors import InputError, named
from ridepool.inputs.streets.town import NodeSet
from ridepool.inputs.tables.times import is_dated
from ridepool.inputs.trips.bookings import count_bookings
from ridepool.inputs.trips.list_days import daily_demand, days_and_times, rounding_of
from ridepool.inputs.trips.located import End
from ridepool.inputs.trips.observed import compare
from ridepool.inputs.trips.records import Records
from ridepool.model.bookings import MOMENTS, Bookings
from ridepool.model.daily import ReplayedDays
from ridepool.model.demand import APPOINTMENTS, BURSTS, Demand
from ridepool.model.flows import FlowDemand, ReplayedFlows, distinct_pairs
from ridepool.model.network import Network
from ridepool.model.promises import ARRIVAL_FACTOR, DEFAULT_WAIT
from ridepool.model.weights import WeightedDemand

MAX_REPLAYED = 20_000_000


def demand_of(name: str, records: Records, ends: list[End], network: Network) -> Demand:
    if len(ends) == 1:
        return _weighted(name, records, ends[0], network.stop_count)
    areas, (origins, destinations) = _number_areas(ends)
    single = np.array([len(area) == 1 for area in areas])
    to_itself = (origins == destinations) & single[origins]
    records.drop(to_itself, "to_same_stop", "for starting and ending at the same stop")

    context = records.table.context
    if records.observed is not None and isinstance(context.options.speed_factor, float):
        compare(records.observed, records.kept, ends, network, context)
    within = records.amount(records.kept & (origins == destinations))
    context.count("trips_within_zone", within, "Trips within one zone, spread over its stops")
    context.count("trips_kept", total := records.amount(records.kept))

    origins, destinations = origins[records.kept], destinations[records.kept]
    bookings = _kept_bookings(records)
    is_used = np.zeros(len(areas), dtype=bool)
    is_used[origins] = is_used[destinations] = True
    numbers = (np.cumsum(is_used) - 1).astype(np.int32)
    origins, destinations = numbers[origins], numbers[destinations]
    areas = [areas[area] for area in np.flatnonzero(is_used)]
    stops, first_stop = np.concatenate(areas), np.cumsum([0, *map(len, areas)])
    if bookings and bookings.is_appointment is not None:
        direct = network.ticks_to[stops[first_stop[destinations]], stops[first_stop[origins]]]
        bookings = _leaving_in_time(bookings, records, network, direct)
    keys, options = destinations * np.int64(len(areas)) + origins, context.options
    keeps_times = records.selection is not None and (options.period or options.replay)
    by_flow = _by_flow(bookings, keys, records) if bookings and not keeps_times else {}
    keys, trips = _summed(keys, records)
    flows = (keys % len(areas)).astype(np.int32), (keys // len(areas)).astype(np.int32)
    del keys
    trips /= distinct_pairs(first_stop, stops, *flows)

    rate = None
    if records.selection is not None and records.selection.duration > 0:
        rate = float(total / records.selection.duration * network.rate_period)
    elif options.replay:  # all at one moment
        rate = total
    parts = (name, network.stop_count, first_stop, stops, *flows, trips, rate)
    places = FlowDemand(*parts, **by_flow)
    if records.selection is None or not keeps_times:
        return places
    trip_areas = np.stack([origins, destinations])
    if not options.period:
        replay, _ = _replay(
            records, network, places, trip_areas, _elapsed_in_one_window(records), bookings
        )
        return ReplayedFlows(*parts, opens=records.selection.opens % DAY, **replay)
    daily = daily_demand(places, records, trip_areas, bookings)
    if not options.replay:
        return daily
    day, elapsed = days_and_times(records)
    elapsed = day * DAY + daily.opens + elapsed
    replay, rows = _replay(records, network, places, trip_areas, elapsed, bookings)
    assert records.times is not None
    own_days = ((records.times[records.kept] - records.selection.opens) // DAY).astype(np.int32)
    own_days *= np.nanmax(records.times) >= DAY  # times of day alone are all of one day
    return ReplayedDays(
        **vars(daily) | replay, own_days=own_days[rows], has_dates=is_dated(records.times)
    )


def _kept_bookings(records: Records) -> Bookings | None:
    """None for a list that says nothing more of any trip than its time and its places."""
    bookings, records.bookings = records.bookings.only(records.kept), Bookings()
    if bookings.columns:
        trips = records.amounts[0, records.kept]
        count_bookings(bookings, trips, records.table.context)
    says_more = any(rows.any() for rows in bookings.concerned().values())
    says_more |= bookings.booking_time is not None and bool(np.any(bookings.booking_time < 0))
    return bookings if says_more or bookings.booking_id is not None else None


def _leaving_in_time(
    bookings: Bookings, records: Records, network: Network, direct_ticks: np.ndarray
) -> Bookings:
    """An appointment's trip is wanted so early that the default promises keep it."""
    assert bookings.is_appointment is not None
    if (count := int(bookings.is_appointment.sum())) == 0:
        return bookings
    slack = DEFAULT_WAIT if network.real else 0
    leads = ARRIVAL_FACTOR * direct_ticks / network.ticks_per_unit + slack
    leads = (np.ceil(leads) if network.real else leads) * bookings.is_appointment
    records.table.context.note(
        f"{APPOINTMENTS}: {count:,}. They belong to the window and the day of "
        f"that time, and start {ARRIVAL_FACTOR:g} times their direct time"
        f"{f' plus {slack // 60} minutes' * network.real} earlier."
    )
    if (selection := records.selection) and records.times is not None:
        times, options = records.times[records.kept], records.table.context.options
        if not (options.window or selection.folded_days):  # the list starts with its first trip
            selection.opens = min(selection.opens, (times - leads).min())
        leads = np.minimum(leads, selection.elapsed(times))
        records.times[records.kept] -= leads
    columns = bookings.columns
    moved = {role: columns[role] + leads for role in MOMENTS if role in columns}
    return replace(bookings, **moved)


def _by_flow(bookings: Bookings, keys: np.ndarray, records: Records) -> dict[str, Any]:
    """The fields of a `FlowDemand` that let each trip that it draws be one of the bookings."""
    trips = records.amounts[0, records.kept]
    order = np.lexsort((*bookings.sort_keys, trips, keys))
    flows, trips = np.cumsum(np.diff(keys[order], prepend=-1) > 0) - 1, trips[order]
    before, totals = np.cumsum(trips) - trips, np.bincount(flows, trips)
    before -= before[np.searchsorted(flows, flows)]
    return {"bookings": bookings.only(order), "places_in_flows": flows + before / totals[flows]}


def _summed(keys: np.ndarray, records: Records) -> tuple[np.ndarray, np.ndarray]:
    """The distinct keys of the kept rows, and the trips of each."""
    if "amount" not in records.table:
        keys.sort()
        firsts = np.flatnonzero(np.concatenate([[True], keys[1:] != keys[:-1]]))
        return keys[firsts], np.diff(firsts, append=len(keys)).astype(float)
    trips = records.amounts[0, records.kept]
    order = np.lexsort((trips, keys))  # sums must not depend on the rows' order
    distinct, flow_of = np.unique(keys[order], return_inverse=True)
    return distinct, np.bincount(flow_of, trips[order])


def _number_areas(ends: list[End]) -> tuple[list[NodeSet], list[np.ndarray]]:
    """The distinct sets of stops in a fixed order, and each row's number at each end."""
    areas = sorted({area for places, _ in ends for area in places})
    numbers = {area: number for number, area in enumerate(areas)}
    return areas, [
        np.array([numbers[area] for area in places], np.int32)[index] for places, index in ends
    ]


def _weighted(name: str, records: Records, end: End, stop_count: int) -> WeightedDemand:
    places, index = end
    weights = np.zeros((2, stop_count))
    for row in np.flatnonzero(records.kept):
        stops = list(places[index[row]])
        weights[:, stops] += records.amounts[:, row, None] / len(stops)
    if not weights.any(axis=1).all() or weights.any(axis=0).sum() < 2:
        raise InputError(f"{records.table.source} must give weight to two different stops.")
    # Nine digits, so that the order of the rows cannot show in the last bits of a sum.
    rounded = [[float(f"{weight:.9g}") for weight in side] for side in weights]
    return WeightedDemand(name, *np.array(rounded))


def _elapsed_in_one_window(records: Records) -> np.ndarray:
    table, selection = records.table, records.selection
    assert selection is not None and records.times is not None
    if selection.folded_days > 1:
        raise InputError(
            f"{table.source} covers {selection.folded_days} days. To replay a window, give its "
            f"date, as in {named('window', '2024-03-05 07:00-09:00')}. To replay all the days, "
            f"give {named('period', '1h')}."
        )
    return selection.elapsed(records.times[records.kept])


def _replay(
    records: Records,
    network: Network,
    places: FlowDemand,
    areas: np.ndarray,
    elapsed: np.ndarray,
    bookings: Bookings | None,
) -> tuple[dict[str, Any], np.ndarray]:
    """The fields of a `Replayed` demand, and each request's kept row.

    In a zone, stops are drawn with a fixed seed.
    """
    table, trips = records.table, records.amounts[0]
    table.refuse(records.kept & (trips % 1 > 0), "amount", "is not a whole number to replay.")
    if trips[records.kept].sum() > MAX_REPLAYED or elapsed.max() * network.ticks_per_unit > 2**50:
        raise InputError(
            f"{table.source} is too long to replay: the limit is {MAX_REPLAYED:,} trips within "
            f"{2**50 // network.ticks_per_unit:,} time units. Use {named('window')} for a part."
        )
    if (
        network.real
        and not records.has_wanted_times
        and (rounding := rounding_of(records, elapsed))
    ):
        table.context.warnings.append(
            f"{rounding[1]}, and {BURSTS}. {named('period')} without {named('replay')} spreads "
            "them out."
        )
    ticks = np.rint(elapsed * network.ticks_per_unit).astype(np.int64)
    rows = np.repeat(np.arange(len(ticks)), trips[records.kept].astype(int))
    rows = rows[np.argsort(ticks[rows], kind="stable")]
    requests = np.vstack([ticks[rows], places.stops_in(areas[:, rows], np.random.default_rng(0))])
    return {"requests": requests, "bookings": bookings and bookings.only(rows)}, rows
