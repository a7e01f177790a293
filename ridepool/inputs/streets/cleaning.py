"""From the streets of a file to those that a fleet can use."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.area import Area
from ridepool.inputs.context import ReadContext
from ridepool.inputs.listed_names import StopNames
from ridepool.inputs.streets.coordinates import Plane, plane_of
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
    # For each zone or centroid that lies off these streets, where its trips join and leave them.
    ramps: dict[str, dict[str, tuple[NodeSet, NodeSet]]] = field(default_factory=dict)
    zone_source: str = ""  # the file that the zones come from, unless it is the network's
    stop_names: StopNames = field(default_factory=StopNames)
    joins_stops: bool = False  # whether its streets stand for whole trips between stops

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
        positions = None if self.positions is None else self.positions[order]
        return build_network(
            self.name,
            [self.node_ids[node] for node in order],
            numbers[self.tails],
            numbers[self.heads],
            self.times,
            lengths=self.lengths,
            positions=positions,
            stop_count=len(stops),
            real=self.real,
            coordinates=None if positions is None else self.plane.unplace(positions),
            crs=self.plane.system,
        )


def clean(name: str, streets: StreetMap, context: ReadContext) -> Town:
    """Take out zone centroids, and keep the largest part in which every node reaches every other.

    Nodes are sorted by id, so that the order of a file's rows changes no result.
    """
    ids = streets.node_ids
    context.count("nodes_read", len(ids))
    context.count("edges_read", len(streets.tails))
    streets.crs = context.options.crs or streets.crs
    streets = _within_area(streets, context)
    members, whole = _members(streets), streets
    streets = _without_connectors(streets)
    context.count("centroids", len(streets.centroids), "Zone centroids taken out of the streets")

    order = np.array(sorted(range(len(ids)), key=lambda node: (len(ids[node]), ids[node])))
    ranks = np.argsort(order)
    kept = order[largest_strong_part(len(ids), ranks[streets.tails], ranks[streets.heads])]
    if len(kept) < 2:
        raise InputError(f"{streets.source} has no two nodes that cars can drive between and back.")
    dropped = (
        len(ids) - len(streets.centroids) - len(kept) - context.counts.get("nodes_outside_area", 0)
    )
    context.count("dropped_nodes", dropped, "Nodes outside the largest strongly connected part")
    numbers = np.full(len(ids), -1)
    numbers[kept] = np.arange(len(kept))
    streets = _only(streets, (numbers[streets.tails] >= 0) & (numbers[streets.heads] >= 0))
    times, lengths, real, plane = measure(streets, context)
    _count_oddities(streets, times, context)

    renumbered = numbers.tolist()

    def place(nodes: list[int]) -> NodeSet:
        return tuple(sorted({renumbered[at] for node in nodes for at in members[node]} - {-1}))

    nodes = {node: place([number]) for number, node in enumerate(ids)}
    zones = {zone: place(inside) for zone, inside in streets.zones.items()}
    stranded = {
        "node": {ids[node]: [node] for node in streets.centroids if not nodes[ids[node]]},
        "zone": {zone: inside for zone, inside in streets.zones.items() if not zones[zone]},
    }
    labels = streets.labels or ids
    stops = np.arange(len(kept)) if streets.stops is None else numbers[streets.stops]
    return Town(
        name,
        [labels[node] for node in kept],
        numbers[streets.tails],
        numbers[streets.heads],
        times,
        lengths,
        _positions(streets, kept, plane, context),
        real,
        stops=np.unique(stops[stops >= 0]),
        nodes=nodes | {label: nodes[ids[at]] for at, label in enumerate(streets.labels or ())},
        zones=zones,
        ramps={kind: _ramps(whole, renumbered, each) for kind, each in stranded.items()},
        plane=plane,
        stop_names=(streets.stop_names or StopNames()).moved([nodes[node] for node in ids]),
        joins_stops=streets.stop_names is not None,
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


def _ramps(
    streets: StreetMap, numbers: list[int], stranded: dict[str, list[int]]
) -> dict[str, tuple[NodeSet, NodeSet]]:
    """The first kept nodes that each place leads to, and the last that lead to it."""
    if not stranded:
        return {}
    ahead, behind = defaultdict(list), defaultdict(list)
    for tail, head in zip(streets.tails.tolist(), streets.heads.tolist(), strict=True):
        ahead[tail].append(head)
        behind[head].append(tail)

    def reached(starts: list[int], neighbours: dict[int, list[int]]) -> NodeSet:
        seen, front = set(starts), set(starts)
        while front:
            front = {to for node in front if numbers[node] < 0 for to in neighbours[node]} - seen
            seen |= front
        return tuple(sorted({numbers[node] for node in seen} - {-1}))

    return {name: (reached(at, ahead), reached(at, behind)) for name, at in stranded.items()}


def inside_area(streets: StreetMap, area: Area) -> np.ndarray:
    """Whether each node lies inside it."""
    if streets.coordinates is None:
        raise InputError(f"The nodes of {streets.source} have no coordinates for {named('area')}.")
    plane = plane_of(streets, np.full(len(streets.tails), np.nan))
    is_own_box = area.outline is None and plane.centre is None and plane.crs is None
    system = None if is_own_box else plane.system_for(area.crs, named("area"))
    return area.holds(streets.coordinates, system)


def _within_area(streets: StreetMap, context: ReadContext) -> StreetMap:
    if context.area is None:
        return streets
    inside = inside_area(streets, context.area)
    assert streets.coordinates is not None
    chosen = inside[streets.tails] & inside[streets.heads]
    if not chosen.any():
        span = [*np.nanmin(streets.coordinates, 0), *np.nanmax(streets.coordinates, 0)]
        raise InputError(
            f"No street of {streets.source} lies within {named('area')}. From west and south to "
            f"east and north, they span {','.join(f'{edge:.7g}' for edge in span)}."
        )
    context.count("nodes_outside_area", np.sum(~inside), f"Nodes outside {named('area')}")
    return replace(_only(streets, chosen), centroids=[n for n in streets.centroids if inside[n]])


def _without_connectors(streets: StreetMap) -> StreetMap:
    touching = np.isin(streets.tails, streets.centroids) | np.isin(streets.heads, streets.centroids)
    return _only(streets, ~touching)


def _only(streets: StreetMap, chosen: np.ndarray) -> StreetMap:
    names = ("tails", "heads", "lengths", "times", "speeds", "delays")
    columns = {name: getattr(streets, name) for name in names}
    return replace(streets, **{name: at[chosen] for name, at in columns.items() if at is not None})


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
