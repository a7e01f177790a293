"""A graph with attributes, from a file or a library, as a street map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ridepool.base.errors import InputError
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.columns import EDGE_COLUMNS, NODE_COLUMNS
from ridepool.inputs.streets.edge_tables import street_map_of
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.inputs.tables.cells import Cells
from ridepool.inputs.tables.columns import Columns, Match, match_columns
from ridepool.inputs.tables.sheet import SAMPLE_ROWS
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.values import text_of
from ridepool.inputs.units import LENGTH, MODEL_UNIT, TIME


class Node(NamedTuple):
    label: object  # for messages
    id: object
    attributes: Mapping[Any, Any]


class Edge(NamedTuple):
    label: object
    start: object
    end: object
    directed: bool
    attributes: Mapping[Any, Any]


@dataclass
class AttributedGraph:
    source: str
    name: str
    label_word: str
    nodes: list[Node] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    name_keys: tuple[str, ...] = ()  # the attributes in which the nodes' names may be


def street_map_of_graph(graph: AttributedGraph, context: ReadContext) -> StreetMap:
    if not graph.edges:
        raise InputError(f"{graph.source} has no edges.")
    nodes = _table(graph, graph.nodes, NODE_COLUMNS, "nodes", context)
    edges = _table(graph, graph.edges, EDGE_COLUMNS, "edges", context)
    starts, ends = [text_of(e.start) for e in graph.edges], [text_of(e.end) for e in graph.edges]
    two_way = np.array([not edge.directed for edge in graph.edges])
    if two_way.any() and "from" in edges and "to" in edges:
        # An undirected OSMnx graph remembers the direction of its one-way streets.
        for row in np.flatnonzero(two_way & (edges.flags("one_way") == 1)).tolist():
            starts[row], ends[row] = edges["from"][row], edges["to"][row]
            two_way[row] = False
    nodes.cells["id"] = Cells.of(text_of(node.id) for node in graph.nodes)
    edges.cells |= {"from": Cells.of(starts), "to": Cells.of(ends)}
    nodes.headers["id"] = "node"
    labels = _labels(graph, nodes)
    for role in ("from", "to"):
        edges.matches.pop(role, None)
    edges.headers |= {"from": "source", "to": "target"}

    streets = street_map_of(edges, nodes, two_way, in_osm_units="crs" in graph.attributes)
    streets.labels = labels
    if crs := graph.attributes.get("crs"):  # the mark of OSMnx
        streets.crs = streets.crs or str(crs)
    for quantity in (LENGTH, TIME):
        if unit := graph.attributes.get(f"{quantity.name}_unit"):
            streets.units[quantity.name] = unit if unit == MODEL_UNIT else quantity.spelled(unit)
    return streets


def _labels(graph: AttributedGraph, nodes: Table) -> list[str] | None:
    nodes.matches.pop("id", None)
    for key in graph.name_keys:
        names = [text_of(node.attributes.get(key)).removesuffix(".0") for node in graph.nodes]
        if all(names) and len(set(names)) == len(names):
            nodes.matches["id"], nodes.headers["id"] = Match(nodes.names.index(key), None), key
            return names
    return None


def _table(
    graph: AttributedGraph,
    items: Sequence[Node | Edge],
    columns: Columns,
    part: str,
    context: ReadContext,
) -> Table:
    keys = list(dict.fromkeys(key for item in items for key in item.attributes))
    labels = [item.label for item in items]
    names = [*map(str, keys)]

    def sample(position: int) -> list[str]:
        return [text_of(item.attributes.get(keys[position])) for item in items[:SAMPLE_ROWS]]

    matches = match_columns(names, columns, sample, context.choices)
    cells = {
        role: Cells.of(text_of(item.attributes.get(keys[match.position])) for item in items)
        for role, match in matches.items()
    }
    table = Table(
        graph.source, cells, labels, context, f"the {part} of {graph.name}", graph.label_word
    )
    table.describe(names, sample, columns, matches)
    return table
