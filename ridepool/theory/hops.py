"""Drop-off probabilities from the number of streets on the demand's shortest paths."""

import numpy as np

from ridepool.model.network import Network
from ridepool.model.scenario import Scenario
from ridepool.theory.mean_field import DropOffs

MAX_EXACT_STOPS = 200
SAMPLED_TRIPS = 20_000


def counted_drop_offs(scenario: Scenario) -> DropOffs:
    """p₁ and p∞ if nobody makes a detour, from every trip or, in a town, from a seeded sample."""
    generator = np.random.default_rng(0)
    demand, stop_count = scenario.demand, scenario.network.stop_count
    if stop_count <= MAX_EXACT_STOPS:
        table = np.array([demand.shares_to(stop) for stop in range(stop_count)])
        destinations, origins = np.nonzero(table)
        shares = table[destinations, origins]
    else:
        origins, destinations = demand.draw(generator, SAMPLED_TRIPS)
        shares = None
    hops = _hop_counts(scenario.network, origins, destinations, generator)
    if hops.max() == 1:
        return DropOffs(1.0, 1.0)
    first = float(np.average(hops == 1, weights=shares))
    later = float(np.average(hops > 1, weights=shares) / np.average(hops - 1, weights=shares))
    return DropOffs(first, later)


def _hop_counts(
    network: Network, origins: np.ndarray, destinations: np.ndarray, generator: np.random.Generator
) -> np.ndarray:
    """Drive all trips at once, choosing among shortest paths at random as vehicles do."""
    nodes = origins.astype(np.int64)
    hops = np.zeros(len(nodes), dtype=np.int64)
    while (driving := np.flatnonzero(nodes != destinations)).size:
        first = network.first_street[nodes[driving]]
        degrees = network.first_street[nodes[driving] + 1] - first
        trips = np.repeat(driving, degrees)
        streets = np.arange(len(trips)) + np.repeat(first - (np.cumsum(degrees) - degrees), degrees)
        usable = np.flatnonzero(leads_towards(network, streets, destinations[trips]))
        choices = np.bincount(trips[usable])[driving]
        chosen = usable[np.cumsum(choices) - 1 - generator.integers(choices)]
        nodes[driving] = network.heads[streets[chosen]]
        hops[driving] += 1
    return hops


def leads_towards(network: Network, streets: np.ndarray, stops: np.ndarray | int) -> np.ndarray:
    """Whether each street lies on a shortest path from its tail to the stop."""
    from_head = network.ticks_to[stops, network.heads[streets]]
    return network.ticks[streets] + from_head == network.ticks_to[stops, network.tails[streets]]
