"""Choosing fewer stops than nodes, which shrinks the table of travel times."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ridepool.inputs.streets.cleaning import Town
from ridepool.model.network import fastest_streets


def spread_stops(town: Town, candidates: np.ndarray, count: int) -> np.ndarray:
    """Up to `count` of the candidates, each chosen as the one farthest from those before it."""
    if len(candidates) <= count:
        return candidates
    graph = _on_foot(town)
    gaps = np.full(len(candidates), np.inf)
    chosen = []
    for _ in range(count):
        farthest = gaps.argmax()
        chosen.append(candidates[farthest])
        # No gap is wider than this one, so the search can end there.
        reach = dijkstra(graph, indices=chosen[-1], limit=gaps[farthest])
        np.minimum(gaps, reach[candidates], out=gaps)
    return np.sort(chosen)


def nearest_stops(town: Town, stops: np.ndarray) -> np.ndarray:
    """For each node, the position in the sorted `stops` of the nearest along the streets."""
    if len(stops) == len(town.node_ids):
        return stops
    *_, nearest = dijkstra(_on_foot(town), indices=stops, min_only=True, return_predecessors=True)
    return np.searchsorted(stops, nearest)


def _on_foot(town: Town) -> csr_array:
    """Riders walk to a stop, so one-way streets and speeds don't count where lengths are known."""
    costs = town.times if town.lengths is None else town.lengths
    costs = np.tile(np.maximum(np.rint(costs * 1e6), 1), 2)  # whole numbers add up exactly
    tails = np.concatenate([town.tails, town.heads])
    heads = np.concatenate([town.heads, town.tails])
    kept = fastest_streets(tails, heads, costs)
    ends = (tails[kept].astype(np.int32), heads[kept].astype(np.int32))
    return csr_array((costs[kept], ends), (len(town.node_ids),) * 2)
