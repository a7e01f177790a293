"""Shortest paths in large networks: compiled, on all cores, and with buckets for a heap."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ridepool.base.compiling import inlined, kernel, signed, unsigned
from ridepool.base.values import usable_cores

UNREACHED = 2**31 - 1
_BUCKETS, _AFTER, _BEFORE = 4_096, 0, 1
_STREET = np.dtype([("tail", "u4"), ("ticks", "u4")])


def rows_of_ticks(
    node_count: int,
    tails: np.ndarray,
    heads: np.ndarray,
    ticks: np.ndarray,
    targets: range,
    step: int,
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """So many targets at a time for each core, with the ticks to each from every node."""
    order = np.argsort(heads, kind="stable")
    streets = np.empty(len(order), _STREET)
    streets["tail"], streets["ticks"] = tails[order], np.minimum(ticks[order], UNREACHED)
    firsts = np.searchsorted(heads[order], np.arange(node_count + 1)).astype(np.uint32)
    # Narrow buckets seldom hold both ends of a street, and together they must span the longest.
    width = max(np.median(ticks) // 32, streets["ticks"].max() // (_BUCKETS - 2))

    def fill(goals: np.ndarray, rows: np.ndarray) -> None:
        rings = np.arange(node_count + _BUCKETS, dtype=np.uint32).repeat(2).reshape(-1, 2)
        _search(firsts, streets, int(width).bit_length(), goals, rows, rings)

    cores = min(usable_cores(), 8)
    with ThreadPoolExecutor(cores) as workers:
        for first in targets[:: step * cores]:
            goals = np.arange(first, min(first + step * cores, targets.stop))
            rows = np.full((len(goals), node_count), UNREACHED, np.int32)
            list(workers.map(fill, np.array_split(goals, cores), np.array_split(rows, cores)))
            yield goals, rows


@kernel
def _search(
    firsts: np.ndarray,
    streets: np.ndarray,
    shift: int,
    goals: np.ndarray,
    rows: np.ndarray,
    rings: np.ndarray,
) -> None:
    """Each bucket is a ring of nodes. A node whose time improves is queued again."""
    first_bucket = rows.shape[1]
    for row in range(len(goals)):
        left, bucket, queued = rows[row], 0, 1
        left[goals[row]] = 0
        _move_before(rings, unsigned(goals[row]), unsigned(first_bucket))
        while queued:
            node = rings[unsigned(first_bucket + (bucket & (_BUCKETS - 1))), _AFTER]
            if node >= first_bucket:
                bucket += 1
                continue
            _unlink(rings, node)
            rings[node, _AFTER] = rings[node, _BEFORE] = node
            queued, so_far = queued - 1, signed(left[node])
            for number in range(firsts[node], firsts[unsigned(node + 1)]):
                tail = streets[unsigned(number)]["tail"]
                ticks = so_far + signed(streets[unsigned(number)]["ticks"])
                if ticks < left[tail]:
                    left[tail], queued = ticks, queued + (rings[tail, _AFTER] == tail)
                    ring = first_bucket + ((ticks >> shift) & (_BUCKETS - 1))
                    _move_before(rings, tail, unsigned(ring))


@inlined
def _unlink(rings: np.ndarray, node: int) -> None:
    after, before = rings[node, _AFTER], rings[node, _BEFORE]
    rings[before, _AFTER], rings[after, _BEFORE] = after, before


@inlined
def _move_before(rings: np.ndarray, node: int, other: int) -> None:
    _unlink(rings, node)
    last = rings[other, _BEFORE]
    rings[node, _AFTER], rings[node, _BEFORE] = other, last
    rings[last, _AFTER] = rings[other, _BEFORE] = node


@kernel
def mark_paths(
    firsts: np.ndarray,
    heads: np.ndarray,
    ticks: np.ndarray,
    stop_count: int,
    left: np.ndarray,
    is_used: np.ndarray,
) -> None:
    """The streets of one fastest way from each stop to the row's goal. This spoils the row."""
    for stop in range(stop_count):
        node = stop
        while 0 < left[node] < UNREACHED:  # paths merge, so a node that was passed turns negative
            street = firsts[node]
            while abs(left[heads[street]]) + ticks[street] != left[node]:
                street += 1
            is_used[street], left[node], node = True, -left[node], heads[street]
