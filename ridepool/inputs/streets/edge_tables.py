"""Tables of edges and nodes as a street map. Files and graphs alike pass through here."""

import re
from collections.abc import Collection

import numpy as np

from ridepool.base.errors import quoted
from ridepool.inputs.streets.coordinates import LON_LAT
from ridepool.inputs.streets.osm_tags import ACCESS_KEYS, is_closed, speed_limit
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.values import MISSING
from ridepool.inputs.units import MODEL_UNIT

CAR_USES = frozenset(
    ("all", "auto", "car", "cars", "c", "sov", "hov", "hov2", "hov3", "taxi", "drive")
)
_PATHS = ("footway", "sidewalk", "crosswalk", "cycleway", "bikeway", "railway")


def street_map_of(
    edges: Table,
    nodes: Table | None,
    two_way: np.ndarray,
    car_uses: Collection[str] = CAR_USES,
) -> StreetMap:
    """`two_way` marks the rows that stand for a street in each direction."""
    node_ids, starts, ends = _number_nodes(edges, nodes)
    closed = _closed_to_cars(edges, car_uses)
    if closed.all():
        raise edges.fault(0, "this link is closed to cars, and so are all the others.")
    edges.context.count("closed_edges", closed.sum(), "Links left out as closed to cars")
    along, against = np.flatnonzero(~closed), np.flatnonzero(~closed & two_way)
    rows = np.concatenate([along, against])
    (lengths, times, speeds), units = _measures(edges)
    streets = StreetMap(
        edges.source,
        node_ids,
        np.concatenate([starts[along], ends[against]]),
        np.concatenate([ends[along], starts[against]]),
        lengths[rows],
        times[rows],
        speeds[rows],
        units,
    )
    if nodes is not None:
        _add_node_details(streets, nodes)

    unmeasured = np.isnan(lengths) & np.isnan(times) & ~closed
    given = [role for role in ("length", "time", "weight") if role in edges]
    if given and streets.coordinates is None:
        edges.refuse(unmeasured, given[0], "leaves the street without a length or a time.")
    return streets


def _number_nodes(edges: Table, nodes: Table | None) -> tuple[list[str], np.ndarray, np.ndarray]:
    ends = {role: edges.ids(role) for role in ("from", "to")}
    node_ids = [*dict.fromkeys(ends["from"] + ends["to"])] if nodes is None else nodes.ids("id")
    numbers = {node: number for number, node in enumerate(node_ids)}
    if nodes is not None and len(numbers) < len(node_ids):
        for row, node in enumerate(node_ids):  # an exact repeat only adds an unconnected node
            details = (cells for role, cells in nodes.cells.items() if role != "index")
            if any(cells[row] != cells[numbers[node]] for cells in details):
                raise nodes.cell_fault(numbers[node], "id", "is listed twice, differently.")
    found = {role: np.array([numbers.get(node, -1) for node in ids]) for role, ids in ends.items()}
    if nodes is None:
        _note_lookalikes(node_ids, edges)
    else:
        for role, column in found.items():
            edges.refuse(column < 0, role, f"is not among the nodes of {nodes.source}.")
    return node_ids, found["from"], found["to"]


def _note_lookalikes(node_ids: list[str], edges: Table) -> None:
    """Without a list of nodes, nothing else would show a slip in typing a name."""
    seen: dict[str, str] = {}
    for node in node_ids:
        other = seen.setdefault(node.casefold().strip(" .").lstrip("0"), node)
        if other != node:
            edges.context.note(
                f"{quoted(other)} and {quoted(node)} look alike, but count as two nodes."
            )
            return


def _closed_to_cars(edges: Table, car_uses: Collection[str]) -> np.ndarray:
    def forbids_cars(uses: str) -> bool:
        named = set(re.findall(r"\w+", uses.lower()))
        return uses.lower() not in MISSING - {"none"} and named.isdisjoint(car_uses)

    closed = np.zeros(len(edges), dtype=bool)
    keys = [key for key in ("highway", *ACCESS_KEYS) if key in edges]
    if keys:
        rows = list(zip(*(edges[key] for key in keys), strict=True))
        verdicts = {row: is_closed(dict(zip(keys, row, strict=True))) for row in set(rows)}
        closed |= [verdicts[row] for row in rows]
    if "allowed_uses" in edges:
        closed |= edges.parsed("allowed_uses", forbids_cars)
    if "facility" in edges:
        closed |= [kind.lower() in _PATHS for kind in edges["facility"]]
    return closed


def _measures(edges: Table) -> tuple[tuple[np.ndarray, np.ndarray, np.ndarray], dict[str, str]]:
    """Lengths, times and speeds, and the units that the table states or its format implies."""
    lengths, times, speeds = (edges.amounts(role) for role in ("length", "time", "speed"))
    from_osm = "highway" in edges or "osmid" in edges
    units = ({"length": "m", "time": "s", "speed": "km/h"} if from_osm else {}) | edges.units
    if "maxspeed" in edges and np.isnan(speeds).all():
        speeds = edges.parsed("maxspeed", speed_limit)
        units["speed"] = edges.units.get("maxspeed", "km/h")
    if "weight" in edges and "length" not in edges and "time" not in edges:
        options = edges.context.options
        if options.time_unit:
            times = edges.amounts("weight")
        else:
            lengths = edges.amounts("weight")
        units["length"] = MODEL_UNIT
    return (lengths, times, speeds), units


def _add_node_details(streets: StreetMap, nodes: Table) -> None:
    for x, y in (("x", "y"), ("lon", "lat")):
        if x in nodes and y in nodes:
            streets.coordinates = np.column_stack([nodes.numbers(x), nodes.numbers(y)])
            streets.crs = LON_LAT if x == "lon" else None
    if "zone" in nodes:
        for node, zone in enumerate(nodes.ids("zone", required=False)):
            if zone:
                streets.zones.setdefault(zone, []).append(node)
    centroids = nodes.flags("centroid") == 1
    if "type" in nodes:
        centroids |= ["centroid" in kind.lower() for kind in nodes["type"]]
    streets.centroids = np.flatnonzero(centroids).tolist()
    if "stop" in nodes:
        streets.stops = np.flatnonzero(nodes.flags("stop") == 1).tolist()
    if "stop_only" in nodes:
        sentence = "Nodes marked is_stop_only, and treated as ordinary nodes"
        nodes.context.count("stop_only_nodes", np.sum(nodes.flags("stop_only") == 1), sentence)
