"""MATSim's network.xml, whose units are metres and seconds."""

import json
from collections import defaultdict
from typing import Any

from ridepool.base.errors import InputError, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.attributes import AttributedGraph, Edge, Node, street_map_of_graph
from ridepool.inputs.streets.files import NetworkFiles, StreetFormat
from ridepool.inputs.streets.street_map import Ban, StreetMap
from ridepool.inputs.streets.xml_files import LineHandler, parse_xml

_BANS = "disallowedNextLinks"


def _read(files: NetworkFiles, context: ReadContext) -> StreetMap:
    handler = _LinkHandler(AttributedGraph(str(files.streets), files.streets.name, "line"))
    parse_xml(files.streets, handler, context)
    streets = street_map_of_graph(handler.graph, context)
    streets.crs = "".join(handler.crs).strip() or None
    if not context.options.posted_speeds:
        mode = (context.options.mode or "car").lower()
        streets.bans = _turn_bans(handler, streets, mode)
        if handler.bans and not streets.bans:
            context.note(f"No turn ban of the file holds for the mode {quoted(mode)}.")
    return streets


def _turn_bans(handler: "_LinkHandler", streets: StreetMap, mode: str) -> list[Ban]:
    """For each mode, a link lists the sequences of links that may not follow it."""
    assert streets.rows is not None
    links = handler.graph.edges
    numbers = {links[row].attributes.get("id"): at for at, row in enumerate(streets.rows.tolist())}
    bans = []
    for row, parts in handler.bans.items():
        try:
            by_mode = {name.lower(): each for name, each in json.loads("".join(parts)).items()}
            for following in by_mode.get(mode, ()):
                if not isinstance(following, list):
                    raise TypeError
                ids = [links[row].attributes.get("id"), *map(str, following)]
                bans += [tuple(numbers.get(link, -1) for link in ids)] * bool(following)
        except (ValueError, TypeError, AttributeError):
            raise InputError(
                f"{streets.source}, line {links[row].label}: {_BANS} must be a list of link ids "
                'for each mode, such as {"car":[["2-3"]]}.'
            ) from None
    return [ban for ban in bans if -1 not in ban]


class _LinkHandler(LineHandler):
    def __init__(self, graph: AttributedGraph) -> None:
        super().__init__()
        self.graph = graph
        self.crs: list[str] = []
        self.bans: dict[int, list[str]] = defaultdict(list)  # by the link's row
        self._text: list[str] | None = None

    def startElement(self, name: str, attrs: Any) -> None:
        self._text = self.crs if attrs.get("name") == "coordinateReferenceSystem" else None
        if attrs.get("name") == _BANS and self.graph.edges:
            self._text = self.bans[len(self.graph.edges) - 1]
        values = dict(attrs)
        if name == "node":
            self.graph.nodes.append(Node(self.line, values.pop("id", None), values))
        elif name == "link":
            values.pop("oneway", None)  # a relic: every link has one direction
            ends = values.pop("from", None), values.pop("to", None)
            self.graph.edges.append(Edge(self.line, *ends, True, {"modes": "car"} | values))

    def characters(self, content: str) -> None:
        if self._text is not None:
            self._text.append(content)


MATSIM = StreetFormat(_read, None, rb"<network[\s>]", {1: r".*network.*\.xml"})
