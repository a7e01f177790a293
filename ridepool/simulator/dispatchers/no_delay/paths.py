"""The stops on the shortest paths of a leg: listed for a small network, walked in a large one."""

from typing import NamedTuple

import numpy as np

from ridepool.base.caching import cached_while_in_use
from ridepool.base.compiling import inlined, signed, unsigned
from ridepool.model.network import Network
from ridepool.simulator.kernels.filtering import lowest_one
from ridepool.simulator.kernels.shortest_paths import WORD, choices, signposts_of
from ridepool.simulator.kernels.streets import Streets

MAX_LISTED_STOPS = 256  # so that a stop fits a byte, and the lists fit the processor's cache

STEP = np.dtype([("time", "i8"), ("node", "u4")], align=True)


class Paths(NamedTuple):
    two_way: bool  # whether every street has a twin that takes as long in the other direction
    signposts: np.ndarray  # see `signposts_of`
    # The stops after `start` on any shortest path to `stop` are listed[first[n]:first[n + 1]],
    # where n is stop * stop_count + start. A large network lists none.
    first: np.ndarray
    listed: np.ndarray


@cached_while_in_use
def paths_of(network: Network) -> Paths:
    streets = np.stack([network.tails, network.heads, network.ticks])
    two_way = np.array_equal(streets, streets[[1, 0, 2]][:, np.lexsort(streets[:2])])
    count = network.stop_count if network.stop_count <= MAX_LISTED_STOPS else 0
    ticks_to = network.ticks_to[:count, :count].astype(np.int64)
    between = np.empty((count, count, count), dtype=np.bool_)  # [stop, start, passed]
    for stop, row in enumerate(ticks_to):
        between[stop] = (ticks_to.T + row == row[:, None]) & (ticks_to.T > 0)
    first = np.append(0, between.sum(axis=2).cumsum()).astype(np.uint32)
    return Paths(two_way, signposts_of(network), first, between.nonzero()[2].astype(np.uint8))


@inlined
def walk_paths(
    signposts: np.ndarray, streets: Streets, walk: np.ndarray, reached: np.ndarray, stop: int
) -> int:
    """After the first STEP in `walk`, add the nodes on all shortest paths to `stop`.

    Returns the number of steps. `reached` is False for every node, before and after.
    """
    done, found = 0, 1
    while done < found:
        node, time = walk[unsigned(done)]["node"], walk[unsigned(done)]["time"]
        first, end = signed(streets.first[node]), signed(streets.first[node + 1])
        while first < end:
            bits = choices(signposts, stop, first, end)
            while bits:
                street = streets.street[unsigned(first + lowest_one(bits))]
                bits &= bits - 1
                # Always written, and kept only if new: a branch would often be mispredicted.
                step, head = walk[unsigned(found)], street["head"]
                step["node"], step["time"] = head, time + street["ticks"]
                found += not reached[head]
                reached[head] = True
            first += WORD
        done += 1
    for number in range(found):
        reached[walk[number]["node"]] = False
    return found
