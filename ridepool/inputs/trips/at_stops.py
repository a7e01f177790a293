"""A file's demand, moved to the stops of the network."""

import numpy as np

from ridepool.base.errors import InputError, named
from ridepool.inputs.streets.cleaning import NodeSet
from ridepool.inputs.trips.records import Records
from ridepool.model.demand import Demand
from ridepool.model.flows import FlowDemand, ReplayedFlows, distinct_pairs
from ridepool.model.network import Network
from ridepool.model.weights import WeightedDemand

MAX_REPLAYED = 20_000_000

End = tuple[list[NodeSet], np.ndarray]  # sets of stops, and which of them each row has


def demand_of(name: str, records: Records, ends: list[End], network: Network) -> Demand:
    if len(ends) == 1:
        return _weighted(name, records, ends[0], network.stop_count)
    areas, (origins, destinations) = _number_areas(ends)
    single = np.array([len(area) == 1 for area in areas])
    to_itself = (origins == destinations) & single[origins]
    records.drop(to_itself, "to_same_stop", "for ending at the stop where they start")

    trips = records.amounts[0, records.kept]
    used, numbers = np.unique(
        [origins[records.kept], destinations[records.kept]], return_inverse=True
    )
    origins, destinations = numbers.reshape(2, -1)
    context = records.table.context
    sentence = "Trips within one zone, spread over its stops"
    context.count("trips_within_zone", trips[origins == destinations].sum(), sentence)
    context.count("trips_kept", trips.sum())

    stops = np.concatenate([areas[area] for area in used])
    first_stop = np.cumsum([0, *(len(areas[area]) for area in used)])
    order = np.lexsort((trips, origins, destinations))  # sums must not depend on the rows' order
    keys, flow_of = np.unique((destinations * len(used) + origins)[order], return_inverse=True)
    flows = (keys % len(used), keys // len(used))
    weights = np.bincount(flow_of, trips[order]) / distinct_pairs(first_stop, stops, *flows)

    rate = None
    if records.selection is not None and records.selection.duration > 0:
        rate = float(trips.sum() / records.selection.duration * network.rate_period)
    parts = (name, network.stop_count, first_stop, stops, *flows, weights, rate)
    if not context.options.replay:
        return FlowDemand(*parts)
    used_areas = [areas[area] for area in used]
    return ReplayedFlows(*parts, _requests(records, network, used_areas, origins, destinations))


def _number_areas(ends: list[End]) -> tuple[list[NodeSet], list[np.ndarray]]:
    """The distinct sets of stops in a fixed order, and each row's number at each end."""
    areas = sorted({area for places, _ in ends for area in places})
    numbers = {area: number for number, area in enumerate(areas)}
    return areas, [np.array([numbers[area] for area in places])[index] for places, index in ends]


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


def _requests(
    records: Records,
    network: Network,
    areas: list[NodeSet],
    origins: np.ndarray,
    destinations: np.ndarray,
) -> np.ndarray:
    """Rows of ticks, origins and destinations. In a zone, stops are drawn with a fixed seed."""
    table, selection = records.table, records.selection
    assert selection is not None
    if selection.days > 1:
        raise InputError(
            f"{table.source} covers {selection.days} days. To replay a window, give its date, "
            f"as in {named('window', '2024-03-05 07:00-09:00')}."
        )
    trips = records.amounts[0]
    table.refuse(records.kept & (trips % 1 > 0), "amount", "is not a whole number to replay.")
    elapsed = selection.elapsed[records.kept]
    if trips[records.kept].sum() > MAX_REPLAYED or elapsed.max() * network.ticks_per_unit > 2**50:
        raise InputError(
            f"{table.source} is too long to replay: the limit is {MAX_REPLAYED:,} trips within "
            f"{2**50 // network.ticks_per_unit:,} time units. Use {named('window')} for a part."
        )
    ticks = np.rint(elapsed * network.ticks_per_unit).astype(np.int64)
    rows = np.repeat(np.arange(len(ticks)), trips[records.kept].astype(int))
    rows = rows[np.argsort(ticks[rows], kind="stable")]

    ends = np.stack([origins[rows], destinations[rows]])
    sizes = np.array([len(area) for area in areas])
    members, first = np.concatenate(areas), np.cumsum(sizes) - sizes
    stops = np.zeros_like(ends)
    generator = np.random.default_rng(0)
    while (same := stops[0] == stops[1]).any():
        stops[:, same] = members[first[ends[:, same]] + generator.integers(sizes[ends[:, same]])]
    return np.vstack([ticks[rows], stops])
