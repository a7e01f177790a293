"""B½ without simulating, from a cover of the demand by shortest paths.

Vehicles that cycle over routes of total length Λ make riders wait Λ/(2vB), so B½ ≈ Λ/(2⟨l⟩).
To serve every trip to a stop without a detour, the routes must arrive there once along each path
of a cover of its origins. Each arrival adds the path's last leg to Λ; the rest of the path is
counted at the stops that it passes. Busy paths are driven more often, in proportion to the root
of demand over length, which gives the least mean wait and Λ = (Σ √(share · leg))².
"""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ridepool.model.network import Network
from ridepool.model.scenario import Scenario
from ridepool.theory.hops import leads_towards

MAX_NODES_VISITED = 50_000
MIN_SAMPLED_STOPS = 8


@dataclass
class _Path:
    last_leg: int  # ticks from the latest destination on the path, or else from its start
    share: float = 0.0


def counted_half_fleet_size(scenario: Scenario) -> float:
    """An estimate of B½^(∞). On a large network it rests on a sample of the destinations."""
    network, demand = scenario.network, scenario.demand
    arriving = np.zeros(network.node_count)
    arriving[: network.stop_count] = [demand.shares_to(s).sum() for s in range(network.stop_count)]
    sample_size = max(MIN_SAMPLED_STOPS, MAX_NODES_VISITED // network.node_count)
    root_length = sum(
        weight * math.sqrt(path.share * path.last_leg)
        for stop, weight in _sample(arriving, sample_size).items()
        for path in _cover(network, stop, demand.shares_to(stop), arriving > 0)
    )
    return root_length**2 / network.ticks_per_unit / (2 * scenario.mean_trip)


def _sample(arriving: np.ndarray, size: int) -> dict[int, float]:
    """Destinations with weights under which their sum estimates the sum over all."""
    stops = np.flatnonzero(arriving)
    if len(stops) <= size:
        return dict.fromkeys(stops.tolist(), 1.0)
    chances = np.sqrt(arriving) / np.sqrt(arriving).sum()
    draws = np.random.default_rng(0).multinomial(size, chances)
    return {int(stop): float(draws[stop] / size / chances[stop]) for stop in np.flatnonzero(draws)}


def _cover(
    network: Network, stop: int, shares: np.ndarray, is_destination: np.ndarray
) -> list[_Path]:
    """Few shortest paths to `stop` that pass all its origins, grown greedily from the farthest."""
    streets = np.flatnonzero(leads_towards(network, np.arange(len(network.tails)), stop))
    onward = defaultdict(list)
    for tail, head in np.column_stack([network.tails, network.heads])[streets].tolist():
        onward[tail].append(head)
    ticks_left = network.ticks_to[stop]
    # Among equally far nodes, those with no choice of street go first.
    choices = np.bincount(network.tails[streets], minlength=network.node_count)
    passing: defaultdict[int, list[_Path]] = defaultdict(list)
    for node in np.lexsort((choices, -ticks_left))[:-1].tolist():
        share = float(shares[node]) if node < network.stop_count else 0.0
        leg = int(ticks_left[node])
        paths = passing.pop(node, [_Path(leg)] if share else [])
        for path in paths:
            path.share += share / len(paths)
            if is_destination[node]:
                path.last_leg = leg
            passing[min(onward[node], key=lambda head: len(passing.get(head, ())))].append(path)
    return passing[stop]
