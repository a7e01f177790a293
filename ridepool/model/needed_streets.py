"""Only the streets between the stops, where a network is too large for its table of times."""

from typing import NamedTuple

import numpy as np

from ridepool.base.cache_files import remembered
from ridepool.base.digests import code_digest, digest_of
from ridepool.model.street_graph import StreetGraph
from ridepool.model.travel_times import CELLS_PER_PASS, progress_bar

MOST_STOPS = 7_000  # the streets between more would still be too many


class Chains(NamedTuple):
    """Rows of streets without a turning."""

    nodes: np.ndarray  # those that remain: the stops, and the junctions
    tails: np.ndarray  # among them
    heads: np.ndarray
    ticks: np.ndarray
    lengths: np.ndarray


def needed_streets(graph: StreetGraph) -> Chains:
    """One fastest way between each two stops stays, so that their travel times are the same."""
    key = digest_of(code_digest(__name__), np.__version__, graph.digest)
    return remembered(key, lambda: _chains(graph, _used_streets(graph)))


def _used_streets(graph: StreetGraph) -> np.ndarray:
    from ridepool.model.path_search import mark_paths, rows_of_ticks

    count, is_used = graph.node_count, np.zeros(len(graph.tails), dtype=bool)
    stops, step = range(graph.stop_count), max(CELLS_PER_PASS // count, 1)
    with progress_bar("Streets between stops", len(stops)) as bar:
        for _, rows in rows_of_ticks(count, graph.tails, graph.heads, graph.ticks, stops, step):
            for row in rows:
                mark_paths(graph.first_street, graph.heads, graph.ticks, len(stops), row, is_used)
            bar.update(len(rows))
    return np.flatnonzero(is_used)


def _chains(graph: StreetGraph, used: np.ndarray) -> Chains:
    count, tails, heads = graph.node_count, graph.tails[used], graph.heads[used]
    pairs = np.unique(np.concatenate([tails * count + heads, heads * count + tails]))
    is_kept = np.bincount(pairs // count, minlength=count) > 2
    is_kept[: graph.stop_count] = True
    onward = np.searchsorted(tails, heads)  # of at most two ways on, one may lead back
    onward += heads[onward] == tails
    firsts = np.flatnonzero(is_kept[tails])
    lengths = np.zeros(len(graph.ticks)) if graph.lengths is None else graph.lengths
    measures = np.stack([graph.ticks[used], lengths[used]])
    lasts, sums = firsts.copy(), measures[:, firsts]
    while len(unfinished := np.flatnonzero(~is_kept[heads[lasts]])):
        lasts[unfinished] = onward[lasts[unfinished]]
        sums[:, unfinished] += measures[:, lasts[unfinished]]
    numbers = np.cumsum(is_kept) - 1
    return Chains(np.flatnonzero(is_kept), numbers[tails[firsts]], numbers[heads[lasts]], *sums)
