"""Whether keeping vehicles within an area makes their trips longer."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ridepool.base.errors import named
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.stops import cheapest_graph, nearest_stops
from ridepool.inputs.streets.town import Town
from ridepool.model.demand import Demand

NOTABLE = 0.02
_FEWEST_TRIPS, _MOST_TRIPS, _SEARCHED_NODES = 30, 1_000, 2_000_000


def warn_of_the_cut(town: Town, stops: np.ndarray, demand: Demand, context: ReadContext) -> None:
    """By a sample of trips, each between the nearest nodes that the uncut streets also have."""
    if (uncut := town.uncut) is None:
        return
    numbers = {name: node for node, name in enumerate(uncut.node_ids)}
    twins = np.array([numbers.get(name, -1) for name in town.node_ids])
    if len(shared := np.flatnonzero(twins >= 0)) < 2:
        return
    count = np.clip(_SEARCHED_NODES // len(numbers), _FEWEST_TRIPS, _MOST_TRIPS)
    trips = stops[np.array(demand.draw(np.random.default_rng(0), int(count)))]
    trips = shared[nearest_stops(town, shared)[0][trips]]
    within, around = _total_time(town, *trips), _total_time(uncut, *twins[trips])
    if within > (1 + NOTABLE) * around > 0:
        context.warnings.append(
            f"Vehicles cannot leave {named('area')}, which makes the mean trip about "
            f"{within / around - 1:.0%} longer. With {named('service_area')} instead, they may."
        )


def _total_time(town: Town, origins: np.ndarray, destinations: np.ndarray) -> float:
    graph = cheapest_graph(len(town.node_ids), town.tails, town.heads, town.times + 1e-6)
    return sum(
        float(dijkstra(graph, indices=origin)[destinations[origins == origin]].sum())
        for origin in np.unique(origins)
    )
