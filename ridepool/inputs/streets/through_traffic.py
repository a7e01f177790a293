"""Keeping through traffic off the streets that are for access only.

A stop on such a street would make it a short cut, and a table of times must keep the triangle
inequality. So each short cut is slowed down until the way round is faster: in its middle, or at
its end if it can be entered only from one side.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from heapq import heappop, heappush

import numpy as np

from ridepool.inputs.streets.turns import largest_strong_part

MARGIN = 1.0  # seconds by which the way round wins
Way = tuple[float, tuple[int, ...]]  # seconds, and streets


def without_short_cuts(
    node_count: int, tails: np.ndarray, heads: np.ndarray, times: np.ndarray, is_local: np.ndarray
) -> np.ndarray:
    """The new times. A street that is the only way to a place keeps its own."""
    if not is_local.any():
        return times
    is_public = largest_strong_part(node_count, tails[~is_local], heads[~is_local])
    is_inner = is_local | ~is_public[tails] | ~is_public[heads]
    inner, seconds, ends = defaultdict(list), times.tolist(), heads.tolist()
    for street in np.flatnonzero(is_inner)[np.lexsort((heads[is_inner], tails[is_inner]))].tolist():
        inner[int(tails[street])].append(street)
    outer = np.flatnonzero(~is_inner)[np.argsort(tails[~is_inner], kind="stable")]
    firsts = np.searchsorted(tails[outer], np.arange(node_count + 1))

    def search(start: int, leaving: Callable[[int], Iterable[int]]) -> Iterator[tuple[int, Way]]:
        seen, queue = set(), [(0.0, start, tuple[int, ...]())]
        while queue:
            time, node, way = heappop(queue)
            if node not in seen:
                seen.add(node)
                yield node, (time, way)
                for street in leaving(node):
                    heappush(queue, (time + seconds[street], ends[street], (*way, street)))

    def ways_through(entry: int) -> dict[int, Way]:
        found = search(entry, lambda at: inner[at] if at == entry or not is_public[at] else ())
        return {node: way for node, way in found if is_public[node] and node != entry}

    for entry in sorted(node for node in inner if is_public[node]):
        through, around = ways_through(entry), dict[int, float]()
        outside = search(entry, lambda at: outer[firsts[at] : firsts[at + 1]].tolist())
        while len(around) < len(through):
            node, (time, _) = next(outside)
            around |= {node: time} if node in through else {}
        while through:
            saving, end = max((around[node] - time, node) for node, (time, _) in through.items())
            if saving < -MARGIN / 2:
                break
            time, way = through[end]
            place = 0.5 if entry in ways_through(end) else 1
            middles = np.cumsum(spent := [seconds[street] for street in way]) - np.divide(spent, 2)
            off_middle = np.where(is_local[[*way]], np.abs(middles - time * place).round(), np.inf)
            seconds[way[-1 - off_middle[::-1].argmin()]] += round(saving + MARGIN, 3)
            through = ways_through(entry)
    return np.array(seconds)
