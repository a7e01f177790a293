"""The network as compiled code sees it, and the chance in a choice of path."""

from typing import NamedTuple

import numpy as np

from ridepool.base.compiling import inlined
from ridepool.model.network import Network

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
def path_draw(path_seed: int, vehicle: int, hop: int) -> int:
    """32 random bits from SplitMix64's mixer, whatever the order in which vehicles move."""
    bits = np.uint64(path_seed) + (np.uint64(vehicle) << np.uint64(40)) + np.uint64(hop)
    bits *= np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(bits >> np.uint64(32)))
