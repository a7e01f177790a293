"""The table of shortest travel times from every node to every stop."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ridepool.errors import InputError

if TYPE_CHECKING:
    from ridepool.networks.network import Network

MAX_TABLE_CELLS = 250_000_000  # 1 GB
STOPS_PER_PASS = 128


def check_table_size(name: str, stop_count: int, node_count: int) -> None:
    if stop_count * node_count > MAX_TABLE_CELLS:
        raise InputError(
            f"Network {name!r} has {node_count:,} nodes and {stop_count:,} stops. "
            f"The limit for nodes times stops is {MAX_TABLE_CELLS:,}."
        )


def travel_time_table(network: Network) -> np.ndarray:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    shape = (network.node_count, network.node_count)
    backwards = csr_array((network.ticks.astype(float), (network.heads, network.tails)), shape)
    table = np.empty((network.stop_count, network.node_count), dtype=np.int32)
    for first in range(0, network.stop_count, STOPS_PER_PASS):
        stops = np.arange(first, min(first + STOPS_PER_PASS, network.stop_count))
        ticks = dijkstra(backwards, indices=stops)
        if np.isinf(ticks).any():
            raise InputError(f"In network {network.name!r}, some nodes cannot reach each other.")
        if ticks.max() >= 2**31:
            limit = 2**31 / network.ticks_per_unit
            raise InputError(f"Network {network.name!r} has a trip over the limit of {limit:,.0f}.")
        table[stops] = ticks
    table.flags.writeable = False
    return table
