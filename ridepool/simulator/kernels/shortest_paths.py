"""Signposts: which streets lie on a shortest path to each stop, as one bit per stop and street.

A town's travel times say the same in twenty times the memory, and miss the processor's cache.
"""

from typing import Any

import numpy as np

from ridepool.base.caching import cached_while_in_use
from ridepool.base.compiling import inlined, kernel, polished, signed, unsigned
from ridepool.model.network import Network
from ridepool.simulator.kernels.filtering import count_ones, lowest_one
from ridepool.simulator.kernels.prefetching import CELLS_PER_CACHE_LINE, prefetch
from ridepool.simulator.kernels.streets import Streets, streets_of

WORD = 32  # bits


@cached_while_in_use
def signposts_of(network: Network) -> np.ndarray:
    """The bits as [stop, street // WORD], with a spare word that `choices` may read."""
    signposts = np.zeros((network.stop_count, len(network.heads) // WORD + 2), dtype=np.uint32)
    _mark(signposts, streets_of(network), network.tails.astype(np.uint32))
    return signposts


@kernel
def _mark(signposts: np.ndarray, streets: Streets, tails: np.ndarray) -> None:
    for stop in range(len(signposts)):
        for number in range(len(tails)):
            street, ticks_left = streets.street[number], streets.ticks_to[stop]
            bit = street["ticks"] + ticks_left[street["head"]] == ticks_left[tails[number]]
            signposts[stop, number // WORD] |= bit << (number % WORD)


@inlined
def choices(signposts: np.ndarray, stop: int, first: int, end: int) -> int:
    """A bit for each of the streets first:end that leads to `stop`, for at most WORD of them."""
    word = unsigned(first // WORD)
    both = signed(signposts[stop, word]) | (signed(signposts[stop, unsigned(word + 1)]) << WORD)
    return (both >> (first % WORD)) & ((1 << min(end - first, WORD)) - 1)


@inlined
def prefetch_signposts(signposts: np.ndarray, stop: int) -> None:
    """Each step of a path depends on the last, so their loads would not overlap otherwise."""
    for word in range(0, signposts.shape[1], CELLS_PER_CACHE_LINE):
        prefetch(signposts, stop, word)


@inlined
def prefetch_choice(signposts: np.ndarray, streets: Streets, node: int, stop: int) -> None:
    prefetch(signposts, stop, streets.first[node] // WORD)


@polished
def next_street(signposts: np.ndarray, streets: Streets, node: int, stop: int, draw: int) -> Any:
    """One of the streets from `node` on a shortest path to `stop`, chosen evenly by `draw`."""
    first, end = signed(streets.first[node]), signed(streets.first[node + 1])
    bits = choices(signposts, stop, first, end)
    count, more = count_ones(bits), first + WORD
    while more < end:
        count, more = count + count_ones(choices(signposts, stop, more, end)), more + WORD
    to_skip = (draw * count) >> 32
    while to_skip >= count_ones(bits):
        to_skip, first = to_skip - count_ones(bits), first + WORD
        bits = choices(signposts, stop, first, end)
    bits &= bits - (to_skip > 0)  # no branch, since the processor cannot predict a random choice
    while to_skip > 1:
        bits, to_skip = bits & (bits - 1), to_skip - 1
    return streets.street[unsigned(first + lowest_one(bits))]
