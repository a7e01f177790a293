"""The network that everything else works on: streets, and the travel times between stops."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ridepool.base.clock import DAY, HOUR
from ridepool.base.errors import InputError, named
from ridepool.model.needed_streets import MOST_STOPS, needed_streets
from ridepool.model.street_graph import StreetGraph
from ridepool.model.travel_times import check_table_size, most_stops, travel_time_table

TICKS_PER_SECOND = 1_000
TICKS_PER_HOUR, TICKS_PER_DAY = HOUR * TICKS_PER_SECOND, DAY * TICKS_PER_SECOND
TICKS_PER_MODEL_UNIT = 1_000_000


@dataclass(frozen=True, eq=False)
class Network(StreetGraph):
    """Streets on which every node reaches every other. Make one with `build_network`."""

    @cached_property
    def ticks_to(self) -> np.ndarray:
        """Shortest travel times as a read-only int32 table, `ticks_to[stop, from_node]`."""
        return travel_time_table(self)

    def require_lengths(self, option: str) -> None:
        if self.lengths is None:
            raise InputError(f"{self.name} has no lengths, which {named(option)} needs.")


def build_network(
    name: str,
    node_ids: Sequence[object],
    tails: ArrayLike,
    heads: ArrayLike,
    times: ArrayLike,
    *,
    lengths: ArrayLike | None = None,
    positions: ArrayLike | None = None,
    stop_count: int | None = None,
    real: bool = False,
    coordinates: np.ndarray | None = None,
    crs: str | None = None,
    may_prune: bool = False,
) -> Network:
    """A network from directed streets, given as node numbers and travel times.

    Self-loops go, and of parallel streets the fastest stays. Every street takes at least one
    tick, so that time always advances along a path. With `may_prune`, a network that is too large
    keeps only the streets that its stops need.
    """
    stop_count = len(node_ids) if stop_count is None else stop_count
    if stop_count < 2:
        raise InputError(f"Network {name!r} needs at least two stops, and has {stop_count}.")
    if not may_prune or stop_count > MOST_STOPS:
        check_table_size(name, stop_count, len(node_ids))
    times = np.asarray(times, dtype=float)
    if not np.all(np.isfinite(times) & (times >= 0)):
        raise InputError(f"Network {name!r} has a negative or missing travel time.")

    ticks_per_unit = TICKS_PER_SECOND if real else _model_resolution(times, len(node_ids))
    ticks = np.maximum(np.rint(np.minimum(times * ticks_per_unit, 2.0**40)), 1).astype(np.int64)
    tails, heads = np.asarray(tails, dtype=np.int64), np.asarray(heads, dtype=np.int64)
    lengths = None if lengths is None else np.asarray(lengths, dtype=float)
    kept = fastest_streets(tails, heads, ticks, lengths)
    network = Network(
        name=name,
        node_ids=tuple(map(str, node_ids)),
        stop_count=stop_count,
        tails=tails[kept],
        heads=heads[kept],
        ticks=ticks[kept],
        lengths=None if lengths is None else lengths[kept],
        positions=None if positions is None else np.asarray(positions, dtype=float),
        ticks_per_unit=ticks_per_unit,
        real=real,
        coordinates=coordinates,
        crs=crs,
    )
    return network if stop_count <= most_stops(len(node_ids)) else _pruned(network)


def _pruned(network: Network) -> Network:
    nodes, tails, heads, ticks, lengths = needed_streets(network)
    return build_network(
        network.name,
        [network.node_ids[node] for node in nodes.tolist()],
        tails,
        heads,
        ticks / network.ticks_per_unit,
        lengths=None if network.lengths is None else lengths.round(3),
        positions=None if network.positions is None else network.positions[nodes],
        stop_count=network.stop_count,
        real=network.real,
        coordinates=None if network.coordinates is None else network.coordinates[nodes],
        crs=network.crs,
    )


def _model_resolution(times: np.ndarray, node_count: int) -> int:
    """The finest power of ten at which every path is sure to fit the int32 table."""
    longest_path = float(np.sort(times)[-(node_count - 1) :].sum())
    resolution = TICKS_PER_MODEL_UNIT
    while resolution > 1 and longest_path * resolution >= 2**31 - node_count:
        resolution //= 10
    return resolution


def fastest_streets(
    tails: np.ndarray, heads: np.ndarray, ticks: np.ndarray, lengths: np.ndarray | None = None
) -> np.ndarray:
    """The fastest, then shortest, street between each two distinct nodes, by tail and head."""
    order = np.lexsort((ticks if lengths is None else lengths, ticks, heads, tails))
    order = order[tails[order] != heads[order]]
    first_of_pair = np.ones(len(order), dtype=bool)
    first_of_pair[1:] = (np.diff(tails[order]) != 0) | (np.diff(heads[order]) != 0)
    return order[first_of_pair]
