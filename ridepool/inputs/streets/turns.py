"""Turn bans as a plain graph, in which shortest paths obey them and the triangle inequality holds.

A node gets a copy for each way of coming to it that limits how a vehicle may go on.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ridepool.inputs.streets.street_map import Ban


class Unfolded(NamedTuple):
    nodes: np.ndarray  # what each node is a copy of. The first ones are the nodes themselves
    streets: np.ndarray  # likewise
    tails: np.ndarray
    heads: np.ndarray
    is_usable: np.ndarray  # whether each node is in the largest strongly connected part

    @property
    def is_driven(self) -> np.ndarray:
        """For each street."""
        return self.is_usable[self.tails] & self.is_usable[self.heads]


def bans_that_matter(bans: list[Ban], tails: np.ndarray, heads: np.ndarray) -> list[Ban]:
    """A fastest way turns back only to get round another ban, so only there may it not."""
    u_turns = {ban for ban in bans if len(ban) == 2 and heads[ban[1]] == tails[ban[0]]}
    kept, ways_to = set(bans) - u_turns, defaultdict(set)
    for ban in kept:
        ways_to[heads[ban[-2]]].add(ban[:-1])
    for there, back in u_turns:
        kept |= {(*way, there, back) for way in ways_to[tails[there]]}
        kept |= {(there, back)} if (there,) in ways_to[heads[there]] else set()
    return sorted(kept)


def unfolded(node_count: int, tails: np.ndarray, heads: np.ndarray, bans: list[Ban]) -> Unfolded:
    forbidden, begun = set(bans), {ban[:end] for ban in bans for end in range(1, len(ban))}
    ways = sorted(begun, key=lambda way: (tails[way[0]], heads[[*way]].tolist(), way))
    copies = {way: node_count + number for number, way in enumerate(ways)}
    by_tail = np.argsort(tails, kind="stable")
    firsts = np.searchsorted(tails[by_tail], np.arange(node_count + 1))
    new_heads, added = heads.copy(), []
    for way, copy in copies.items():
        if len(way) == 1:
            new_heads[way[0]] = copy
        node = heads[way[-1]]
        for street in by_tail[firsts[node] : firsts[node + 1]].tolist():
            ends = [(*way[start:], street) for start in range(len(way) + 1)]
            if forbidden.isdisjoint(ends):
                head = next((copies[end] for end in ends if end in copies), heads[street])
                added.append((street, copy, head))
    streets, more_tails, more_heads = np.array(added, dtype=int).reshape(-1, 3).T
    nodes = np.append(np.arange(node_count), heads[[way[-1] for way in ways]])
    streets = np.append(np.arange(len(tails)), streets)
    tails, heads = np.append(tails, more_tails), np.append(new_heads, more_heads)
    return Unfolded(nodes, streets, tails, heads, largest_strong_part(len(nodes), tails, heads))


def largest_strong_part(node_count: int, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """Which nodes are in it. Of equal parts, the one with the lowest node counts."""
    _, parts = connected_components(graph_of(node_count, tails, heads), connection="strong")
    return parts == parts[np.bincount(parts)[parts].argmax()]


def graph_of(node_count: int, tails: np.ndarray, heads: np.ndarray) -> csr_array:
    return csr_array((np.ones(len(tails)), (tails, heads)), (node_count, node_count))
