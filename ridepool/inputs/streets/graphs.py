"""Reading NetworkX and igraph graphs."""

from typing import Any

from ridepool.base.errors import InputError
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.attributes import AttributedGraph, Edge, Node, street_map_of_graph
from ridepool.inputs.streets.street_map import StreetMap


def read_graph(graph: Any, context: ReadContext) -> tuple[str, StreetMap]:
    """The name and the streets of a NetworkX or igraph graph."""
    libraries = {kind.__module__.partition(".")[0] for kind in type(graph).__mro__}
    if not libraries & {"networkx", "igraph"}:
        raise InputError(
            "A network is a name, a path, a DataFrame, or a NetworkX or igraph graph, "
            f"not of type {type(graph).__name__}."
        )
    found = from_networkx(graph) if "networkx" in libraries else _from_igraph(graph)
    return str(found.attributes.get("name") or "graph"), street_map_of_graph(found, context)


def from_networkx(
    graph: Any, source: str = "The graph", name: str = "the graph"
) -> AttributedGraph:
    directed = graph.is_directed()
    nodes = [Node(node, node, values) for node, values in graph.nodes(data=True)]
    edges = [Edge((a, b), a, b, directed, values) for a, b, values in graph.edges(data=True)]
    return AttributedGraph(source, name, "at", nodes, edges, dict(graph.graph))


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
    return AttributedGraph("The graph", "the graph", "at", nodes, edges, attributes)
