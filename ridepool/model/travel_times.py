"""The table of shortest travel times from every node to every stop.

A large table is written to the cache once and then memory-mapped, so that later runs start at
once and all processes on a machine share one copy.
"""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ridepool.base.cache_files import TABLES, cleaned_folder, make_room, mark_as_used
from ridepool.base.errors import InputError, named
from ridepool.base.whole_files import written_whole
from ridepool.model.street_graph import StreetGraph

MAX_TABLE_CELLS = 250_000_000  # 1 GB
CACHED_FROM_CELLS = 200_000
MAX_CACHE_BYTES = 5_000_000_000
CELLS_PER_PASS = 2_000_000
COMPILED_FROM_CELLS = 10_000_000  # SciPy is done with fewer before the compiler would be
_CELLS_PER_PAGE = 1_024


class TooManyStops(InputError):
    most = 0


def most_stops(node_count: int) -> int:
    return MAX_TABLE_CELLS // node_count


def check_table_size(name: str, stop_count: int, node_count: int) -> None:
    if stop_count > (most := most_stops(node_count)):
        error = TooManyStops(
            f"Network {name!r} has {node_count:,} nodes and {stop_count:,} stops, and the limit "
            f"for nodes times stops is {MAX_TABLE_CELLS:,}. Thin the stops with "
            f"{named('stops', most)} or fewer, or list them in a file. With {named('demand')} or "
            f"{named('service_area')}, only the places in those are stops."
        )
        error.most = most
        raise error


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
    [(_, [row])] = _passes(network, range(node, node + 1))
    row.flags.writeable = False
    return row


def _cached_table(network: StreetGraph, shape: tuple[int, int]) -> np.ndarray:
    path = cleaned_folder(TABLES) / f"{network.digest}.int32"
    if (table := _mapped(path, shape)) is None:
        from filelock import FileLock

        with FileLock(path.with_suffix(".lock")):
            if (table := _mapped(path, shape)) is None:  # unless another process has built it
                make_room(path, 4 * shape[0] * shape[1], MAX_CACHE_BYTES)
                _write_table(network, path)
                if (table := _mapped(path, shape)) is None:
                    raise OSError(f"{path} does not keep what was written to it")
    mark_as_used(path)
    return table


def _mapped(path: Path, shape: tuple[int, int]) -> np.ndarray | None:
    """None if the file is missing or damaged. Its last bytes are a digest of its pages' sums."""
    with suppress(FileNotFoundError, ValueError), path.open("rb") as file:
        table = np.asarray(np.memmap(file, dtype=np.int32, mode="r", shape=shape))
        file.seek(table.nbytes)
        if file.read(64) == hashlib.sha256(_page_sums(table)).digest():
            return table
    return None


def _page_sums(rows: np.ndarray) -> bytes:
    """Adding is several times faster than any hash."""
    pages = np.arange(0, rows.shape[1], _CELLS_PER_PAGE)
    return np.add.reduceat(rows, pages, axis=1, dtype=np.int32).tobytes()


def _write_table(network: StreetGraph, path: Path) -> None:
    digest = hashlib.sha256()
    with progress_bar("Travel times", network.stop_count) as bar, written_whole(path) as file:
        for stops, ticks in _passes(network, range(network.stop_count)):
            file.write(ticks.data)
            digest.update(_page_sums(ticks))
            bar.update(len(stops))
        file.write(digest.digest())


def progress_bar(title: str, stop_count: int) -> Any:
    from tqdm import tqdm

    return tqdm(desc=title, total=stop_count, leave=False, disable=None, delay=1)


def _passes(network: StreetGraph, targets: range) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """A few stops at a time with their rows, since SciPy returns twice the bytes."""
    count, step = network.node_count, max(CELLS_PER_PASS // network.node_count, 1)
    if len(targets) * count >= COMPILED_FROM_CELLS:
        from ridepool.model.path_search import UNREACHED, rows_of_ticks

        streets = network.tails, network.heads, network.ticks
        for stops, ticks in rows_of_ticks(count, *streets, targets, step):
            if ticks.max() == UNREACHED:
                break  # SciPy tells why
            yield stops, ticks
            targets = targets[len(stops) :]
        if not targets:
            return
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    ends = (network.heads.astype(np.int32), network.tails.astype(np.int32))  # as SciPy 1.11 needs
    backwards = csr_array((network.ticks.astype(float), ends), (count, count))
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
        yield stops, ticks.astype(np.int32)
