"""Doors: new nodes at the spots along the streets where trips start and end."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ridepool.inputs.streets.junctions import ranges
from ridepool.inputs.streets.street_map import taken
from ridepool.inputs.streets.tape import MARKS_PER_METRE
from ridepool.inputs.streets.town import SideStreets, Town, free_ids

KEEPS_ITS_NODE = 100.0  # metres from a point to a node
MOST_DOORS = 6_000
CLOSEST = 10  # metres between doors
_SPACINGS = (CLOSEST, *(50 * 2**power for power in range(16)))


def with_doors(town: Town, spots: np.ndarray) -> tuple[Town, np.ndarray, int]:
    """The town with a node for each spot, those nodes, and the metres between doors.

    Side streets join the town where a spot lies on them.
    """
    spots, spot_of = np.unique(spots, return_inverse=True)
    town = _with_side_streets(town, spots)
    streets = _streets_at(town.spans, spots)
    # From the lower node, so that the order of a file's rows changes nothing.
    is_turned = (town.tails[streets] > town.heads[streets]).astype(int)
    starts, ends = town.spans[streets, is_turned], town.spans[streets, 1 - is_turned]
    for spacing in _SPACINGS:
        parts = np.maximum(np.rint(np.abs(ends - starts) / (spacing * MARKS_PER_METRE)), 1)
        shares = np.rint((spots - starts) / (ends - starts) * parts) / parts
        rounded = starts + np.rint(shares * (ends - starts)).astype(np.int64)
        if len(np.unique(rounded[shares % 1 > 0])) <= MOST_DOORS:
            break
    town, nodes = _with_nodes_at(town, rounded)
    return town, nodes[spot_of], spacing


def _streets_at(spans: np.ndarray, spots: np.ndarray) -> np.ndarray:
    """For each spot a street that it lies on, or -1."""
    order = np.argsort(spans.min(axis=1), kind="stable")
    found = order[np.searchsorted(spans.min(axis=1)[order], spots, "right") - 1]
    is_on_it = (spans[found].min(axis=1) <= spots) & (spots <= spans[found].max(axis=1))
    return np.where(is_on_it, found, -1)


def _with_side_streets(town: Town, spots: np.ndarray) -> Town:
    if (side := town.side_streets) is None:
        return town
    streets = _streets_at(side.town.spans, spots)
    is_added = np.isin(side.parts, side.parts[streets[streets >= 0]])
    added, rest = taken(side.town, is_added), taken(side.town, ~is_added)
    own, numbers = np.union1d(added.tails, added.heads), np.zeros(len(added.node_ids), int)
    joining, inner = own[side.joins[own] >= 0], own[side.joins[own] < 0]
    ids = np.array(added.node_ids, dtype=object)
    town, numbers[joining] = _with_nodes_at(town, side.joins[joining], ids[joining])
    inner = np.array(sorted(inner, key=lambda node: (len(ids[node]), ids[node])), dtype=int)
    numbers[inner] = len(town.node_ids) + np.arange(len(inner))
    assert town.lengths is not None and added.lengths is not None and added.positions is not None
    return replace(
        town.with_nodes(ids[inner], added.positions[inner]),
        tails=np.append(town.tails, numbers[added.tails]),
        heads=np.append(town.heads, numbers[added.heads]),
        times=np.append(town.times, added.times),
        lengths=np.append(town.lengths, added.lengths),
        spans=np.concatenate([town.spans, added.spans]),
        is_local=np.append(town.is_local, added.is_local),
        side_streets=None
        if is_added.all()
        else SideStreets(rest, side.parts[~is_added], side.joins),
    )


def _with_nodes_at(
    town: Town, spots: np.ndarray, ids: np.ndarray | None = None
) -> tuple[Town, np.ndarray]:
    """A spot at the end of a street has its node already."""
    assert town.tape is not None
    spots, firsts, spot_of = np.unique(spots, return_index=True, return_inverse=True)
    streets = _streets_at(town.spans, spots)
    is_at = spots[:, None] == town.spans[streets]
    nodes = np.where(is_at[:, 0], town.tails[streets], town.heads[streets])
    new = np.flatnonzero(~is_at.any(axis=1))
    names = [*_door_ids(town, streets[new], spots[new])] if ids is None else ids[firsts[new]]
    order = sorted(range(len(new)), key=lambda at: (len(names[at]), names[at]))
    nodes[new[order]] = len(town.node_ids) + np.arange(len(new))
    names = free_ids([names[at] for at in order], town.node_ids)
    town = town.with_nodes(names, town.tape.positions_at(spots[new[order]]))
    return _cut(town, spots[new], nodes[new]) if len(new) else town, nodes[spot_of]


def _door_ids(town: Town, streets: np.ndarray, spots: np.ndarray) -> Iterable[str]:
    for street, spot in zip(streets.tolist(), spots.tolist(), strict=True):
        ends = zip((town.tails[street], town.heads[street]), town.spans[street], strict=True)
        (first, mark), (last, _) = sorted(ends)
        metres = abs(spot - mark) / MARKS_PER_METRE
        yield f"{town.node_ids[first]}-{town.node_ids[last]}@{metres:.0f}m"


def _cut(town: Town, spots: np.ndarray, nodes: np.ndarray) -> Town:
    """Every street in pieces, at these spots in rising order. They share its time and length."""
    starts, ends = town.spans.T
    lows: np.ndarray = np.searchsorted(spots, town.spans.min(axis=1), "right")
    cuts: np.ndarray = np.searchsorted(spots, town.spans.max(axis=1)) - lows
    whole, piece = np.repeat(np.arange(len(cuts)), cuts + 1), ranges(0 * cuts, cuts + 1)
    is_first, is_last = piece == 0, piece == cuts[whole]
    ahead = lows[whole] + np.where((starts < ends)[whole], piece, cuts[whole] - 1 - piece)
    heads = np.where(is_last, town.heads[whole], nodes.take(ahead, mode="clip"))
    piece_ends = np.where(is_last, ends[whole], spots.take(ahead, mode="clip"))
    piece_starts = np.where(is_first, starts[whole], np.roll(piece_ends, 1))
    shares = (piece_ends - piece_starts) / (ends - starts)[whole]
    firsts, lasts = np.flatnonzero(is_first).tolist(), np.flatnonzero(is_last).tolist()
    bans = [
        (
            lasts[first],
            *(n for at in between for n in range(firsts[at], lasts[at] + 1)),
            firsts[last],
        )
        for first, *between, last in town.bans
    ]
    lengths = None if town.lengths is None else town.lengths[whole]
    return taken(
        town,
        whole,
        tails=np.where(is_first, town.tails[whole], np.roll(heads, 1)),
        heads=heads,
        times=town.times[whole] * shares,
        lengths=None
        if lengths is None
        else np.where(shares < 1, (lengths * shares).round(3), lengths),
        spans=np.column_stack([piece_starts, piece_ends]),
        bans=bans,
    )
