"""NetworkX and igraph graphs in, and NetworkX graphs out."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ridepool.errors import InputError
from ridepool.networks.formats.attributes import AttributedGraph, Edge, Node, street_map_of_graph
from ridepool.networks.street_map import StreetMap
from ridepool.scenario import open_scenario
from ridepool.tables.reading import Reading
from ridepool.tables.units import MODEL_UNIT

if TYPE_CHECKING:
    import networkx


def to_networkx(network: object) -> networkx.DiGraph:
    """The streets that are simulated, for anything that `open_scenario` takes.

    Edges have `travel_time` and, where it is known, `length`. Nodes have `is_stop`, and `x` and
    `y` where known. Opening the graph again gives the same network.
    """
    import networkx

    streets = open_scenario(network).network
    units = ("m", "s") if streets.real else (MODEL_UNIT, MODEL_UNIT)
    graph = networkx.DiGraph(name=streets.name, length_unit=units[0], time_unit=units[1])
    ids = streets.node_ids
    for number, node in enumerate(ids):
        graph.add_node(node, is_stop=number < streets.stop_count)
        if streets.positions is not None:
            graph.nodes[node].update(zip("xy", streets.positions[number].tolist(), strict=True))
    for street, ticks in enumerate(streets.ticks.tolist()):
        values = {"travel_time": ticks / streets.ticks_per_unit}
        if streets.lengths is not None:
            values["length"] = float(streets.lengths[street])
        graph.add_edge(ids[streets.tails[street]], ids[streets.heads[street]], **values)
    return graph


def read_graph(graph: Any, reading: Reading) -> tuple[str, StreetMap]:
    """The name and the streets of a NetworkX or igraph graph."""
    libraries = {kind.__module__.partition(".")[0] for kind in type(graph).__mro__}
    if not libraries & {"networkx", "igraph"}:
        raise InputError(
            "A network is a name, a path, or a NetworkX or igraph graph, "
            f"not of type {type(graph).__name__}."
        )
    found = _from_networkx(graph) if "networkx" in libraries else _from_igraph(graph)
    return str(found.attributes.get("name") or "graph"), street_map_of_graph(found, reading)


def _from_networkx(graph: Any) -> AttributedGraph:
    directed = graph.is_directed()
    nodes = [Node(node, node, values) for node, values in graph.nodes(data=True)]
    edges = [Edge((a, b), a, b, directed, values) for a, b, values in graph.edges(data=True)]
    return AttributedGraph("The graph", "at", nodes, edges, dict(graph.graph))


def _from_igraph(graph: Any) -> AttributedGraph:
    named = [key for key in ("_nx_name", "name", "id") if key in graph.vs.attributes()]
    unique = [graph.vs[key] for key in named if len(set(graph.vs[key])) == graph.vcount()]
    ids = unique[0] if unique else range(graph.vcount())
    nodes = [Node(ids[node.index], ids[node.index], node.attributes()) for node in graph.vs]
    edges = [
        Edge(edge.tuple, ids[edge.source], ids[edge.target], graph.is_directed(), edge.attributes())
        for edge in graph.es
    ]
    attributes = {key: graph[key] for key in graph.attributes()}
    return AttributedGraph("The graph", "at", nodes, edges, attributes)
