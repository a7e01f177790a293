"""MATSim's network.xml, whose units are metres and seconds."""

from typing import Any

from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.attributes import AttributedGraph, Edge, Node, street_map_of_graph
from ridepool.inputs.streets.files import NetworkFiles, StreetFormat
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.inputs.streets.xml_files import LineHandler, parse_xml


def _read(files: NetworkFiles, context: ReadContext) -> StreetMap:
    handler = _LinkHandler(AttributedGraph(str(files.streets), files.streets.name, "line"))
    parse_xml(files.streets, handler, context)
    streets = street_map_of_graph(handler.graph, context)
    streets.crs = "".join(handler.crs).strip() or None
    return streets


class _LinkHandler(LineHandler):
    def __init__(self, graph: AttributedGraph) -> None:
        super().__init__()
        self.graph = graph
        self.crs: list[str] = []
        self._in_crs = False

    def startElement(self, name: str, attrs: Any) -> None:
        self._in_crs = attrs.get("name") == "coordinateReferenceSystem"
        values = dict(attrs)
        if name == "node":
            self.graph.nodes.append(Node(self.line, values.pop("id", None), values))
        elif name == "link":
            values.pop("oneway", None)  # a relic: every link has one direction
            ends = values.pop("from", None), values.pop("to", None)
            self.graph.edges.append(Edge(self.line, *ends, True, {"modes": "car"} | values))

    def characters(self, content: str) -> None:
        if self._in_crs:
            self.crs.append(content)


MATSIM = StreetFormat(_read, None, rb"<network[\s>]", {1: r".*network.*\.xml"})
