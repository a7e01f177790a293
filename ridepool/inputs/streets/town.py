"""A town's usable streets, and the network that they make once the stops are chosen."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ridepool.inputs.listed_names import StopNames
from ridepool.inputs.streets.coordinates import Plane
from ridepool.inputs.streets.street_map import Ban, taken
from ridepool.inputs.streets.tape import Tape, courses_between
from ridepool.inputs.streets.through_traffic import without_short_cuts
from ridepool.inputs.streets.turns import unfolded
from ridepool.model.network import Network, build_network

NodeSet = tuple[int, ...]  # the nodes that an id stands for; none if they were all dropped


class SideStreets(NamedTuple):
    """Service roads and the like, which join the town only where trips need them."""

    town: "Town"
    parts: np.ndarray  # the connected group that each street is in
    joins: np.ndarray  # for each node its spot on a street of the town, or -1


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
    is_local: np.ndarray  # whether each street takes no through traffic
    spans: np.ndarray  # (streets, 2), on the tape
    tape: Tape | None  # if there are positions
    bans: list[Ban] = field(default_factory=list)
    has_own_stops: bool = False  # marked or listed, so that no door is one
    is_served: np.ndarray | None = None  # whether each node lies in the service area
    side_streets: SideStreets | None = None
    uncut: "Town | None" = None  # with the streets around the area
    zones: dict[str, NodeSet] = field(default_factory=dict)
    landmarks: list[tuple[str, np.ndarray]] = field(default_factory=list)  # with their positions
    plane: Plane = field(default_factory=Plane)
    # For each zone or centroid that lies off these streets, where its trips join and leave them.
    ramps: dict[str, dict[str, tuple[NodeSet, NodeSet]]] = field(default_factory=dict)
    zone_source: str = ""  # the file that the zones come from, unless it is the network's
    stop_names: StopNames = field(default_factory=StopNames)
    joins_stops: bool = False  # whether its streets stand for whole trips between stops

    @classmethod
    def of(cls, network: Network) -> "Town":
        tape, spans = None, np.zeros((len(network.tails), 2), np.int64)
        if network.positions is not None:
            courses, spans = courses_between(network.positions, network.tails, network.heads)
            tape = Tape.along(courses, courses.points)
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
            is_local=np.zeros(len(spans), dtype=bool),
            spans=tape.marks[spans] if tape else spans,
            tape=tape,
            has_own_stops=network.stop_count < network.node_count,
        )

    @property
    def all_spans(self) -> np.ndarray:
        """With those of the side streets."""
        side = self.side_streets
        return self.spans if side is None else np.concatenate([self.spans, side.town.spans])

    @property
    def most_nodes(self) -> int:
        """With the copies that the bans may need."""
        return len(self.node_ids) + sum(len(ban) - 1 for ban in self.bans)

    def at_speed(self, factor: float) -> "Town":
        side = self.side_streets
        side = side and side._replace(town=side.town.at_speed(factor))
        uncut = self.uncut and self.uncut.at_speed(factor)
        return replace(self, times=self.times / factor, side_streets=side, uncut=uncut)

    def with_nodes(self, ids: Iterable[str], positions: np.ndarray) -> "Town":
        assert self.positions is not None
        positions = np.concatenate([self.positions, positions])
        added = np.ones(len(positions) - len(self.node_ids), dtype=bool)
        is_served = None if self.is_served is None else np.append(self.is_served, added)
        node_ids = [*self.node_ids, *ids]
        return replace(self, node_ids=node_ids, positions=positions, is_served=is_served)

    def network(self, stops: np.ndarray) -> Network:
        """The network whose stop number `n` is the node `stops[n]`."""
        town = self._without_bans()
        count = len(town.node_ids)
        times = without_short_cuts(count, town.tails, town.heads, town.times, town.is_local)
        order = np.concatenate([stops, np.delete(np.arange(count), stops)])
        numbers = np.argsort(order)
        positions = None if town.positions is None else town.positions[order]
        return build_network(
            self.name,
            [town.node_ids[node] for node in order.tolist()],
            numbers[town.tails],
            numbers[town.heads],
            times,
            lengths=town.lengths,
            positions=positions,
            stop_count=len(stops),
            real=self.real,
            coordinates=None if positions is None else self.plane.unplace(positions),
            crs=self.plane.system,
            may_prune=self.real,
        )

    def _without_bans(self) -> "Town":
        """Each node keeps its number. If no vehicle can come to it freely, a copy takes that."""
        if not self.bans:
            return self
        graph = unfolded(len(self.node_ids), self.tails, self.heads, self.bans)
        usable, driven = np.flatnonzero(graph.is_usable), graph.is_driven
        _, firsts = np.unique(graph.nodes[usable], return_index=True)
        copies = np.delete(usable, firsts)
        numbers = graph.nodes.copy()
        numbers[copies] = len(self.node_ids) + np.arange(len(copies))
        originals = np.append(np.arange(len(self.node_ids)), graph.nodes[copies])
        ids = free_ids((self.node_ids[node] for node in graph.nodes[copies]), self.node_ids)
        return taken(
            self,
            graph.streets[driven],
            tails=numbers[graph.tails[driven]],
            heads=numbers[graph.heads[driven]],
            node_ids=[*self.node_ids, *ids],
            positions=None if self.positions is None else self.positions[originals],
            bans=[],
        )


def free_ids(wanted: Iterable[str], in_use: Iterable[str]) -> list[str]:
    """Each with as many primes as make it new."""
    known, ids = set(in_use), []
    for name in wanted:
        while name in known:
            name += "'"
        known.add(name)
        ids.append(name)
    return ids
