"""Choosing fewer stops than nodes, which shrinks the table of travel times."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ridepool.inputs.streets.town import Town
from ridepool.model.network import fastest_streets

FINENESS = 1e6  # whole numbers add up exactly


def spread_stops(town: Town, candidates: np.ndarray, count: int) -> np.ndarray:
    """Up to `count` of the candidates, each chosen as the one farthest from those before it."""
    if len(candidates) <= count:
        return candidates
    graph = on_foot(town)
    gaps = np.full(len(candidates), np.inf)
    chosen = []
    for _ in range(count):
        farthest = gaps.argmax()
        chosen.append(candidates[farthest])
        # No gap is wider than this one, so the search can end there.
        reach = dijkstra(graph, indices=chosen[-1], limit=gaps[farthest])
        np.minimum(gaps, reach[candidates], out=gaps)
    return np.sort(chosen)


def nearest_stops(town: Town, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each node, the position in the sorted `stops` of the nearest, and the way to it."""
    ways, _, found = dijkstra(on_foot(town), indices=stops, min_only=True, return_predecessors=True)
    return np.searchsorted(stops, found), ways / FINENESS


def on_foot(town: Town) -> csr_array:
    """Riders walk to a stop, so one-way streets and speeds don't count where lengths are known."""
    costs = town.times if town.lengths is None else town.lengths
    costs = np.tile(np.maximum(np.rint(costs * FINENESS), 1), 2)
    tails = np.concatenate([town.tails, town.heads])
    heads = np.concatenate([town.heads, town.tails])
    return cheapest_graph(len(town.node_ids), tails, heads, costs)


def cheapest_graph(
    count: int, tails: np.ndarray, heads: np.ndarray, costs: np.ndarray
) -> csr_array:
    """SciPy would add up parallel streets."""
    kept = fastest_streets(tails, heads, costs)
    ends = (tails[kept].astype(np.int32), heads[kept].astype(np.int32))
    return csr_array((costs[kept], ends), (count, count))
