"""From the streets of a file to those that a fleet can use."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ridepool.base.errors import InputError, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.coordinates import Plane
from ridepool.inputs.streets.measures import measure
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.model.network import Network, build_network

NodeSet = tuple[int, ...]  # the nodes that an id stands for; none if they were all dropped


@dataclass(frozen=True, eq=False)
class Town:
    """Strongly connected streets whose stops are yet to be chosen, and what ids refer to."""

    name: str
    node_ids: list[str]
    tails: np.ndarray
    heads: np.ndarray
    times: np.ndarray
    lengths: np.ndarray | None
    positions: np.ndarray | None
    real: bool
    stops: np.ndarray  # those that the source marks, or else all nodes
    nodes: dict[str, NodeSet]
    zones: dict[str, NodeSet] = field(default_factory=dict)
    plane: Plane = field(default_factory=Plane)

    @classmethod
    def of(cls, network: Network) -> "Town":
        return cls(
            network.name,
            list(network.node_ids),
            network.tails,
            network.heads,
            network.ticks / network.ticks_per_unit,
            network.lengths,
            network.positions,
            network.real,
            stops=np.arange(network.stop_count),
            nodes={node: (number,) for number, node in enumerate(network.node_ids)},
        )

    def network(self, stops: np.ndarray) -> Network:
        """The network whose stop number `n` is the node `stops[n]`."""
        order = np.concatenate([stops, np.setdiff1d(np.arange(len(self.node_ids)), stops)])
        numbers = np.argsort(order)
        return build_network(
            self.name,
            [self.node_ids[node] for node in order],
            numbers[self.tails],
            numbers[self.heads],
            self.times,
            lengths=self.lengths,
            positions=None if self.positions is None else self.positions[order],
            stop_count=len(stops),
            real=self.real,
        )


def clean(name: str, streets: StreetMap, context: ReadContext) -> Town:
    """Take out zone centroids, and keep the largest part in which every node reaches every other.

    Nodes are sorted by id, so that the order of a file's rows changes no result.
    """
    ids = streets.node_ids
    context.count("nodes_read", len(ids))
    context.count("edges_read", len(streets.tails))
    members = _members(streets)
    streets = _without_connectors(streets)
    context.count("centroids", len(streets.centroids), "Zone centroids taken out of the streets")

    order = np.array(sorted(range(len(ids)), key=lambda node: (len(ids[node]), ids[node])))
    ranks = np.argsort(order)
    kept = order[largest_strong_part(len(ids), ranks[streets.tails], ranks[streets.heads])]
    if len(kept) < 2:
        raise InputError(f"{streets.source} has no two nodes that cars can drive between and back.")
    dropped = len(ids) - len(streets.centroids) - len(kept)
    context.count("dropped_nodes", dropped, "Nodes outside the largest strongly connected part")
    numbers = np.full(len(ids), -1)
    numbers[kept] = np.arange(len(kept))
    streets = _only(streets, (numbers[streets.tails] >= 0) & (numbers[streets.heads] >= 0))
    streets.crs = context.options.crs or streets.crs
    times, lengths, real, plane = measure(streets, context)
    _count_oddities(streets, times, context)

    renumbered = numbers.tolist()

    def place(nodes: list[int]) -> NodeSet:
        return tuple(sorted({renumbered[at] for node in nodes for at in members[node]} - {-1}))

    stops = np.arange(len(kept)) if streets.stops is None else numbers[streets.stops]
    return Town(
        name,
        [ids[node] for node in kept],
        numbers[streets.tails],
        numbers[streets.heads],
        times,
        lengths,
        _positions(streets, kept, plane, context),
        real,
        stops=np.unique(stops[stops >= 0]),
        nodes={node: place([number]) for number, node in enumerate(ids)},
        zones={zone: place(nodes) for zone, nodes in streets.zones.items()},
        plane=plane,
    )


def largest_strong_part(node_count: int, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """Which nodes are in it. Of equal parts, the one with the lowest node counts."""
    graph = csr_array((np.ones(len(tails)), (tails, heads)), (node_count, node_count))
    _, parts = connected_components(graph, connection="strong")
    return parts == parts[np.bincount(parts)[parts].argmax()]


def _members(streets: StreetMap) -> list[list[int]]:
    """For each node itself, or for a centroid the nodes that it connects to."""
    members = [[node] for node in range(len(streets.node_ids))]
    for ends, others in ((streets.tails, streets.heads), (streets.heads, streets.tails)):
        for street in np.flatnonzero(np.isin(ends, streets.centroids)):
            members[ends[street]].append(int(others[street]))
    return members


def _without_connectors(streets: StreetMap) -> StreetMap:
    touching = np.isin(streets.tails, streets.centroids) | np.isin(streets.heads, streets.centroids)
    return _only(streets, ~touching)


def _only(streets: StreetMap, chosen: np.ndarray) -> StreetMap:
    columns = ("tails", "heads", "lengths", "times", "speeds")
    return replace(streets, **{name: getattr(streets, name)[chosen] for name in columns})


def _count_oddities(streets: StreetMap, times: np.ndarray, context: ReadContext) -> None:
    loops = streets.tails == streets.heads
    pairs = streets.tails * len(streets.node_ids) + streets.heads
    context.count("self_loops", loops.sum())
    context.count("parallel_edges", len(pairs) - len(np.unique(pairs)))
    sentence = "Streets that take no time, and are given the shortest possible"
    context.count("zero_time_edges", np.sum(times[~loops] == 0), sentence)


def _positions(
    streets: StreetMap, kept: np.ndarray, plane: Plane, context: ReadContext
) -> np.ndarray | None:
    if streets.coordinates is None:
        return None
    unplaced = np.isnan(streets.coordinates[kept]).any(axis=1)
    if unplaced.any():
        node = streets.node_ids[kept[unplaced.argmax()]]
        context.note(
            f"Node {quoted(node)} has no coordinates, so those of the others are not used."
        )
        return None
    return plane.place(streets.coordinates[kept])
