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
from ridepool.inputs.tables.columns import Columns, match_columns
from ridepool.inputs.tables.table import Table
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
    label_word: str
    nodes: list[Node] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)


def street_map_of_graph(graph: AttributedGraph, context: ReadContext) -> StreetMap:
    if not graph.edges:
        raise InputError(f"{graph.source} has no edges.")
    nodes = _table(graph, graph.nodes, NODE_COLUMNS, context)
    edges = _table(graph, graph.edges, EDGE_COLUMNS, context)
    starts, ends = [_text(e.start) for e in graph.edges], [_text(e.end) for e in graph.edges]
    two_way = np.array([not edge.directed for edge in graph.edges])
    if two_way.any() and "from" in edges and "to" in edges:
        # An undirected OSMnx graph remembers the direction of its one-way streets.
        for row in np.flatnonzero(two_way & (edges.flags("one_way") == 1)):
            starts[row], ends[row] = edges.cells["from"][row], edges.cells["to"][row]
            two_way[row] = False
    nodes.cells["id"] = [_text(node.id) for node in graph.nodes]
    edges.cells |= {"from": starts, "to": ends}
    nodes.headers["id"] = "node"
    edges.headers |= {"from": "source", "to": "target"}

    streets = street_map_of(edges, nodes, two_way)
    if crs := graph.attributes.get("crs"):  # the mark of OSMnx
        streets.crs = streets.crs or str(crs)
        streets.units = {"length": "m", "time": "s"} | streets.units
    for quantity in (LENGTH, TIME):
        if unit := graph.attributes.get(f"{quantity.name}_unit"):
            streets.units[quantity.name] = unit if unit == MODEL_UNIT else quantity.spelled(unit)
    return streets


def _table(
    graph: AttributedGraph, items: Sequence[Node | Edge], columns: Columns, context: ReadContext
) -> Table:
    keys = list(dict.fromkeys(key for item in items for key in item.attributes))
    labels = [item.label for item in items]
    table = Table(graph.source, {}, labels, context, row_word=graph.label_word)
    for role, (position, unit) in match_columns([*map(str, keys)], columns).items():
        table.cells[role] = [_text(item.attributes.get(keys[position])) for item in items]
        table.headers[role] = str(keys[position])
        table.units |= {role: unit} if unit else {}
    return table


def _text(value: object) -> str:
    return "" if value is None else str(value).strip()
