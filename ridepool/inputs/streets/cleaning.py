"""From the streets of a file to those that a fleet can use."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.area import Area
from ridepool.inputs.context import ReadContext
from ridepool.inputs.listed_names import StopNames
from ridepool.inputs.streets.coordinates import Plane, plane_of
from ridepool.inputs.streets.measures import measure
from ridepool.inputs.streets.side_streets import side_streets
from ridepool.inputs.streets.street_map import StreetMap, only
from ridepool.inputs.streets.tape import Tape, courses_between
from ridepool.inputs.streets.town import NodeSet, Town
from ridepool.inputs.streets.turns import bans_that_matter, unfolded


def clean(name: str, streets: StreetMap, context: ReadContext) -> Town:
    """Take out zone centroids, and keep the largest part in which every node reaches every other.

    Nodes are sorted by id, so that the order of a file's rows changes no result.
    """
    ids = streets.node_ids
    context.count("nodes_read", len(ids))
    context.count("edges_read", len(streets.tails))
    streets.crs = context.options.crs or streets.crs
    uncut = _uncut(streets, context)
    streets = _within_area(streets, context)
    members, whole = _members(streets), streets
    streets = _without_connectors(streets)
    streets.bans = bans_that_matter(streets.bans, streets.tails, streets.heads)
    context.count("centroids", len(streets.centroids), "Zone centroids taken out of the streets")

    order = np.array(sorted(range(len(ids)), key=lambda node: (len(ids[node]), ids[node])))
    ranks = np.argsort(order)
    graph = unfolded(len(ids), ranks[streets.tails], ranks[streets.heads], streets.bans)
    kept = order[np.bincount(graph.nodes, graph.is_usable) > 0]
    if len(kept) < 2:
        raise InputError(f"{streets.source} has no two nodes that cars can drive between and back.")
    dropped = (
        len(ids) - len(streets.centroids) - len(kept) - context.counts.get("nodes_outside_area", 0)
    )
    context.count("dropped_nodes", dropped, "Nodes outside the largest strongly connected part")
    numbers = np.full(len(ids), -1)
    numbers[kept] = np.arange(len(kept))
    streets = only(streets, np.bincount(graph.streets, graph.is_driven) > 0)
    times, lengths, real, plane = measure(streets, context)
    _count_oddities(streets, times, context)
    positions = _positions(streets, kept, plane, context)
    tape, spans, side = None, np.zeros((len(times), 2), np.int64), None
    if positions is not None:
        tape, spans = _tape(streets, plane)
        if streets.side_streets:
            side = side_streets(streets.side_streets, spans, tape, context.options)
    is_local = np.zeros(len(times), dtype=bool) if streets.is_local is None else streets.is_local
    if context.options.posted_speeds:
        is_local = np.zeros_like(is_local)

    renumbered = numbers.tolist()

    def place(nodes: list[int]) -> NodeSet:
        return tuple(
            sorted({renumbered[at] for n in nodes for at in (n, *members.get(n, ()))} - {-1})
        )

    nodes: dict[str, NodeSet] = {
        node: (at,) if at >= 0 else () for node, at in zip(ids, renumbered, strict=True)
    }
    nodes |= {ids[node]: place([node]) for node in streets.centroids}
    zones = {zone: place(inside) for zone, inside in streets.zones.items()}
    stranded = {
        "node": {ids[node]: [node] for node in streets.centroids if not nodes[ids[node]]},
        "zone": {zone: inside for zone, inside in streets.zones.items() if not zones[zone]},
    }
    labels = streets.labels or ids
    stops = np.arange(len(kept)) if streets.stops is None else numbers[streets.stops]
    stops, area = np.flatnonzero(np.bincount(stops[stops >= 0])), context.service_area
    is_served = None if area is None else inside_area(streets, area, "service_area")[kept]
    return Town(
        name,
        [labels[node] for node in kept.tolist()],
        numbers[streets.tails],
        numbers[streets.heads],
        times,
        lengths,
        positions,
        real,
        stops=stops if is_served is None else stops[is_served[stops]],
        has_own_stops=len(stops) < len(kept),
        is_served=is_served,
        nodes=nodes | {label: nodes[ids[at]] for at, label in enumerate(streets.labels or ())},
        is_local=is_local,
        spans=spans,
        tape=tape,
        bans=streets.bans,
        side_streets=side,
        uncut=uncut,
        zones=zones,
        landmarks=[(name, plane.place(at[np.newaxis])[0]) for name, at in streets.landmarks],
        ramps={kind: _ramps(whole, renumbered, each) for kind, each in stranded.items()},
        plane=plane,
        stop_names=streets.stop_names.moved([nodes[node] for node in ids])
        if streets.stop_names
        else StopNames(),
        joins_stops=streets.stop_names is not None,
    )


def _members(streets: StreetMap) -> dict[int, list[int]]:
    """The nodes that each centroid connects to."""
    members: dict[int, list[int]] = {node: [] for node in streets.centroids}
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


def inside_area(streets: StreetMap, area: Area, option: str) -> np.ndarray:
    """Whether each node lies inside it."""
    if streets.coordinates is None:
        raise InputError(f"The nodes of {streets.source} have no coordinates for {named(option)}.")
    plane = plane_of(streets, np.full(len(streets.tails), np.nan))
    return area.holds(streets.coordinates, plane.system_of(area, option))


def _within_area(streets: StreetMap, context: ReadContext) -> StreetMap:
    if context.area is None:
        return streets
    inside = inside_area(streets, context.area, "area")
    assert streets.coordinates is not None
    chosen = inside[streets.tails] & inside[streets.heads]
    if not chosen.any():
        span = [*np.nanmin(streets.coordinates, 0), *np.nanmax(streets.coordinates, 0)]
        raise InputError(
            f"No street of {streets.source} lies within {named('area')}. From west and south to "
            f"east and north, they span {','.join(f'{edge:.7g}' for edge in span)}."
        )
    context.count("nodes_outside_area", np.sum(~inside), f"Nodes outside {named('area')}")
    return replace(only(streets, chosen), centroids=[n for n in streets.centroids if inside[n]])


def _without_connectors(streets: StreetMap) -> StreetMap:
    touching = np.isin(streets.tails, streets.centroids) | np.isin(streets.heads, streets.centroids)
    return only(streets, ~touching)


def _uncut(streets: StreetMap, context: ReadContext) -> Town | None:
    """Only for comparing, so a fault outside the area is none."""
    if context.area is not None and streets.stop_names is None:
        with suppress(InputError):
            whole = replace(streets.uncut or streets, side_streets=None)
            return replace(clean("", whole, ReadContext(context.options)), nodes={}, tape=None)
    return None


def _tape(streets: StreetMap, plane: Plane) -> tuple[Tape, np.ndarray]:
    courses, spans = streets.courses, streets.spans
    if courses is None or spans is None:
        assert streets.coordinates is not None
        courses, spans = courses_between(streets.coordinates, streets.tails, streets.heads)
    tape = Tape.along(courses, plane.place(courses.points))
    return tape, tape.marks[spans]


def _count_oddities(streets: StreetMap, times: np.ndarray, context: ReadContext) -> None:
    loops = streets.tails == streets.heads
    pairs = streets.tails * len(streets.node_ids) + streets.heads
    context.count("self_loops", loops.sum())
    context.count("parallel_edges", np.sum(np.diff(np.sort(pairs)) == 0))
    sentence = "Streets that take no time, and are given the shortest possible"
    context.count("zero_time_edges", np.sum(times[~loops] == 0), sentence)
    if streets.bans:
        context.count("turn_bans", len(streets.bans), "Forbidden turns, which vehicles avoid")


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
