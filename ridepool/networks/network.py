"""The network that everything else works on: directed streets with whole-tick travel times."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ridepool.digests import digest_of
from ridepool.errors import InputError
from ridepool.networks.travel_times import check_table_size, travel_time_table

TICKS_PER_SECOND = 1_000
TICKS_PER_MODEL_UNIT = 1_000_000


@dataclass(frozen=True, eq=False)
class Network:
    """A strongly connected street network. Make one with `build_network`.

    Nodes are numbered from 0. The first `stop_count` are stops, where trips may start and end.
    Streets are directed and sorted by tail, then head.
    """

    name: str
    node_ids: tuple[str, ...]
    stop_count: int
    tails: np.ndarray
    heads: np.ndarray
    ticks: np.ndarray
    lengths: np.ndarray | None  # per street, in metres; None where only times are known
    positions: (
        np.ndarray | None
    )  # (nodes, 2), on a plane; in metres where the streets' lengths tell
    ticks_per_unit: int
    real: bool  # True: seconds, metres and rates per hour. False: the model's own unit

    @property
    def node_count(self) -> int:
        return len(self.node_ids)

    @property
    def rate_period(self) -> float:
        """The time, in this network's unit, that a request rate refers to."""
        return 3600.0 if self.real else 1.0

    @cached_property
    def first_street(self) -> np.ndarray:
        """The streets that leave node `n` are `first_street[n]:first_street[n + 1]`."""
        return np.searchsorted(self.tails, np.arange(self.node_count + 1))

    @cached_property
    def digest(self) -> str:
        """Identifies the content that decides a run; names and positions play no part."""
        shape = (self.stop_count, self.ticks_per_unit, self.real)
        return digest_of(*shape, self.tails, self.heads, self.ticks, self.lengths)

    @cached_property
    def ticks_to(self) -> np.ndarray:
        """Shortest travel times as a read-only int32 table, `ticks_to[stop, from_node]`."""
        return travel_time_table(self)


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
) -> Network:
    """A network from directed streets, given as node numbers and travel times.

    Self-loops go, and of parallel streets the fastest stays. Every street takes at least one
    tick, so that time always advances along a route.
    """
    stop_count = len(node_ids) if stop_count is None else stop_count
    if stop_count < 2:
        raise InputError(f"Network {name!r} needs at least two stops, and has {stop_count}.")
    check_table_size(name, stop_count, len(node_ids))
    times = np.asarray(times, dtype=float)
    if not np.all(np.isfinite(times) & (times >= 0)):
        raise InputError(f"Network {name!r} has a negative or missing travel time.")

    ticks_per_unit = TICKS_PER_SECOND if real else _model_resolution(times, len(node_ids))
    ticks = np.maximum(np.rint(np.minimum(times * ticks_per_unit, 2.0**40)), 1).astype(np.int64)
    tails, heads = np.asarray(tails, dtype=np.int64), np.asarray(heads, dtype=np.int64)
    lengths = None if lengths is None else np.asarray(lengths, dtype=float)
    kept = fastest_streets(tails, heads, ticks, lengths)
    return Network(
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
    )


def _model_resolution(times: np.ndarray, node_count: int) -> int:
    """The finest power of ten at which every route is sure to fit the int32 table."""
    longest_route = float(np.sort(times)[-(node_count - 1) :].sum())
    resolution = TICKS_PER_MODEL_UNIT
    while resolution > 1 and longest_route * resolution >= 2**31 - node_count:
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
