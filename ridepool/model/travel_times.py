"""The table of shortest travel times from every node to every stop.

A large table is written to the cache once and then memory-mapped, so that later runs start at
once and all processes on a machine share one copy.
"""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from ridepool.base.errors import InputError, named
from ridepool.base.locations import cache_folder
from ridepool.base.whole_files import written_whole
from ridepool.model.street_graph import StreetGraph

MAX_TABLE_CELLS = 250_000_000  # 1 GB
CACHED_FROM_CELLS = 200_000
MAX_CACHE_BYTES = 5_000_000_000
CELLS_PER_PASS = 2_000_000


def check_table_size(name: str, stop_count: int, node_count: int) -> None:
    if stop_count * node_count > MAX_TABLE_CELLS:
        raise InputError(
            f"Network {name!r} has {node_count:,} nodes and {stop_count:,} stops, and the limit "
            f"for nodes times stops is {MAX_TABLE_CELLS:,}. Thin the stops with "
            f"{named('stops', MAX_TABLE_CELLS // node_count)} or fewer, or list them in a file."
        )


def travel_time_table(network: StreetGraph) -> np.ndarray:
    shape = (network.stop_count, network.node_count)
    if shape[0] * shape[1] >= CACHED_FROM_CELLS:
        try:
            return _cached_table(network, shape)
        except (OSError, InputError) as error:
            if not isinstance(error.__cause__ or error, OSError):
                raise  # only a cache that cannot be written is worth going on without
    table = np.empty(shape, dtype=np.int32)
    for stops, ticks in _passes(network, range(network.stop_count)):
        table[stops] = ticks
    table.flags.writeable = False
    return table


def ticks_to_node(network: StreetGraph, node: int) -> np.ndarray:
    """A row like the table's, for a node that need not be a stop."""
    [(_, [ticks])] = _passes(network, range(node, node + 1))
    row = ticks.astype(np.int32)
    row.flags.writeable = False
    return row


def _cached_table(network: StreetGraph, shape: tuple[int, int]) -> np.ndarray:
    path = cache_folder("travel-times") / f"{network.digest}.int32"
    size = 4 * shape[0] * shape[1]

    def is_complete() -> bool:
        return path.is_file() and path.stat().st_size == size

    if not is_complete():
        from filelock import FileLock

        with FileLock(path.with_suffix(".lock")):
            if not is_complete():  # another process may have built it meanwhile
                _make_room(path, size)
                _write_table(network, path)
    with suppress(OSError):
        os.utime(path)
    return np.asarray(np.memmap(path, dtype=np.int32, mode="r", shape=shape))


def _write_table(network: StreetGraph, path: Path) -> None:
    from tqdm import tqdm

    bar = tqdm(desc="Travel times", total=network.stop_count, leave=False, disable=None, delay=1)
    with bar, written_whole(path) as file:
        for stops, ticks in _passes(network, range(network.stop_count)):
            file.write(ticks.astype(np.int32).data)
            bar.update(len(stops))


def _make_room(path: Path, size: int) -> None:
    """Delete what a killed process left of this table, and the tables unused for longest."""
    with suppress(OSError):
        for draft in path.parent.glob(f".{path.name}.*"):
            draft.unlink()
        tables = sorted(path.parent.glob("*.int32"), key=lambda table: -table.stat().st_mtime)
        for table in tables:
            size += table.stat().st_size
            if size > MAX_CACHE_BYTES:
                table.unlink()


def _passes(network: StreetGraph, targets: range) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """A few stops at a time with their rows, since SciPy returns twice the bytes."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    shape = (network.node_count, network.node_count)
    ends = (network.heads.astype(np.int32), network.tails.astype(np.int32))  # as SciPy 1.11 needs
    backwards = csr_array((network.ticks.astype(float), ends), shape)
    step = max(CELLS_PER_PASS // network.node_count, 1)
    for first in targets[::step]:
        stops = np.arange(first, min(first + step, targets.stop))
        ticks = dijkstra(backwards, indices=stops)
        longest = ticks.max()
        if np.isinf(longest):
            raise InputError(f"In network {network.name!r}, some nodes cannot reach each other.")
        if longest >= 2**31:
            limit = f"{2**31 / network.ticks_per_unit:,.0f} {'s' if network.real else 'time units'}"
            raise InputError(
                f"Network {network.name!r} has a trip past the limit of {limit}. Check its units."
            )
        yield stops, ticks
