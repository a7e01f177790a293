"""GraphML, as OSMnx, NetworkX and igraph write it.

It is parsed here, and not by NetworkX, to refuse entities and to name the line of a fault.
"""

import re
from typing import Any

from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.attributes import AttributedGraph, Edge, Node, street_map_of_graph
from ridepool.inputs.streets.files import NetworkFiles, StreetFormat
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.inputs.streets.xml_files import LineHandler, parse_xml


def _read(files: NetworkFiles, context: ReadContext) -> StreetMap:
    graph = AttributedGraph(str(files.streets), files.streets.name, "line")
    parse_xml(files.streets, _Handler(graph), context)
    if all(re.fullmatch(r"n\d+", str(node.id)) for node in graph.nodes):  # igraph's numbering
        graph.name_keys = ("_nx_name", "name", "id")
    return street_map_of_graph(graph, context)


class _Handler(LineHandler):
    def __init__(self, graph: AttributedGraph) -> None:
        super().__init__()
        self.graph = graph
        self._directed = True
        self._names: dict[str, str] = {}  # of attributes, by key
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}, "all": {}}
        self._owners: list[dict[str, str]] = [graph.attributes]  # the innermost open element last
        self._name = ""
        self._text: list[str] = []

    def startElement(self, name: str, attrs: Any) -> None:
        tag = name.rpartition(":")[2]
        self._text = []
        if tag == "data":
            self._name = self._names.get(attrs.get("key"), attrs.get("key", ""))
        elif tag == "key":
            self._name = self._names[attrs.get("id")] = attrs.get("attr.name", attrs.get("id", ""))
            self._owners.append(self._defaults.get(attrs.get("for", "all"), {}))
        elif tag == "graph":
            self._directed = attrs.get("edgedefault") != "undirected"
        elif tag in ("node", "edge"):
            line, values = self.line, self._defaults["all"] | self._defaults[tag]
            self._owners.append(values)
            if tag == "node":
                self.graph.nodes.append(Node(line, attrs.get("id"), values))
            else:
                directed = attrs.get("directed", str(self._directed)).lower() in ("true", "1")
                ends = attrs.get("source"), attrs.get("target")
                self.graph.edges.append(Edge(line, *ends, directed, values))

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:
        tag = name.rpartition(":")[2]
        if tag in ("data", "default") and self._name != "geometry":  # most of a file's bulk
            self._owners[-1][self._name] = "".join(self._text).strip()
        elif tag in ("key", "node", "edge"):
            self._owners.pop()


_NAMES = r".*\.graphml(\.xml)?"
GRAPHML = StreetFormat(_read, _NAMES, b"<graphml", {1: _NAMES})
