"""The distance that riders would drive alone."""

import numpy as np

from ridepool.simulator.compiling import kernel
from ridepool.simulator.prefetching import prefetch_choices
from ridepool.simulator.streets import Streets, next_street

# Each step of a route waits for memory, so several routes take their steps in turn.
ROUTES_AT_ONCE = 32


def direct_length(streets: Streets, origins: np.ndarray, destinations: np.ndarray) -> float:
    """The total length of a fastest route for each trip between two different stops."""
    return _walk(streets, origins.astype(np.uint32), destinations.astype(np.uint32))


@kernel
def _walk(streets: Streets, nodes: np.ndarray, destinations: np.ndarray) -> float:
    """Overwrites both arrays, keeping each group's unfinished routes at its front."""
    length = 0.0
    for first in range(0, len(nodes), ROUTES_AT_ONCE):
        end = min(first + ROUTES_AT_ONCE, len(nodes))
        while end > first:
            kept = first
            for route in range(first, end):
                stop = destinations[route]
                street = next_street(streets, nodes[route], stop, 0)
                prefetch_choices(streets, street["head"], stop)
                length += street["length"]
                nodes[kept], destinations[kept] = street["head"], stop
                kept += street["head"] != stop
            end = kept
    return length
