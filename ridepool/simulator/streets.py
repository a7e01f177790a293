"""The network as compiled code sees it, and the choice of the next street."""

from typing import Any, NamedTuple

import numpy as np

from ridepool.model.network import Network
from ridepool.simulator.compiling import inlined

# Unsigned numbers spare numba its check for negative indices.
STREET = np.dtype([("head", "u4"), ("ticks", "i4"), ("length", "f8")], align=True)


class Streets(NamedTuple):
    ticks_to: np.ndarray  # [stop, from_node]
    first: np.ndarray  # the streets leaving node n are first[n]:first[n + 1]
    street: np.ndarray  # STREET records


def streets_of(network: Network) -> Streets:
    street = np.zeros(len(network.heads), dtype=STREET)
    street["head"] = network.heads
    street["ticks"] = np.minimum(network.ticks, 2**31 - 1)
    street["length"] = network.ticks if network.lengths is None else network.lengths
    return Streets(network.ticks_to, network.first_street.astype(np.uint32), street)


@inlined
def leads_to(streets: Streets, street: Any, stop: int, ticks_left: int) -> bool:
    """Whether a street is on a shortest path to a stop that is `ticks_left` from its tail."""
    return street["ticks"] + streets.ticks_to[stop, street["head"]] == ticks_left


@inlined
def route_draw(route_seed: int, vehicle: int, hop: int) -> int:
    """32 random bits from SplitMix64's mixer, whatever the order in which vehicles move."""
    bits = np.uint64(route_seed) + (np.uint64(vehicle) << np.uint64(40)) + np.uint64(hop)
    bits *= np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(bits >> np.uint64(32)))


@inlined
def next_street(streets: Streets, node: int, stop: int, draw: int) -> Any:
    """One of the streets from `node` on a shortest path to `stop`, chosen evenly by `draw`."""
    first, end = streets.first[node], streets.first[node + 1]
    if end - first == 1:  # common in towns, whose travel times are slow to look up
        return streets.street[first]
    ticks_left, choices = streets.ticks_to[stop, node], 0
    for number in range(first, end):
        choices += leads_to(streets, streets.street[number], stop, ticks_left)
    # Counting instead of breaking out: the processor cannot predict a random choice.
    to_skip = (draw * choices) >> 32
    chosen = first
    for number in range(first, end):
        to_skip -= leads_to(streets, streets.street[number], stop, ticks_left)
        chosen += to_skip >= 0
    return streets.street[chosen]
