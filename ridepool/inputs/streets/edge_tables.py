"""Tables of edges and nodes as a street map. Files and graphs alike pass through here."""

from collections.abc import Collection

import numpy as np

from ridepool.base.coordinate_systems import LON_LAT
from ridepool.base.errors import named, quoted
from ridepool.inputs.streets.access import access_of, by_tags, closed_to_cars, uses_for
from ridepool.inputs.streets.junctions import junction_delays, note_osm_speeds, rank_of
from ridepool.inputs.streets.osm_speeds import SECONDS_AT, TAG_KEYS, driving_speed, speed_limit
from ridepool.inputs.streets.osm_tags import Access
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.inputs.streets.tape import courses_between
from ridepool.inputs.tables.columns import bare
from ridepool.inputs.tables.report import report_columns
from ridepool.inputs.tables.table import Table
from ridepool.inputs.units import MODEL_UNIT

_ROLES_FOR = {"time": "travel_time", "speed": "speed", "mode": "modes"}


def street_map_of(
    edges: Table,
    nodes: Table | None,
    two_way: np.ndarray,
    car_uses: Collection[str] = (),
    in_osm_units: bool = False,
) -> StreetMap:
    """`two_way` marks the rows that stand for a street in each direction."""
    node_ids, starts, ends = _number_nodes(edges, nodes)
    chosen = {role for role, match in edges.matches.items() if match.is_chosen}
    if "speed" in chosen and "time" not in chosen:  # times would come first
        edges.explained.add(edges.header("time"))
        edges.forget("time")
    centroids = [] if nodes is None else _centroids(nodes)
    is_connector = np.isin(starts, centroids) | np.isin(ends, centroids)
    closed = closed_to_cars(edges, car_uses or uses_for(edges.context), is_connector)
    if closed.all():
        raise edges.fault(0, "this link is closed to cars, and so are all the others.")
    edges.context.count("closed_edges", closed.sum(), "Links left out as closed to cars")
    edges.blank(closed, "length", "time", "speed", "weight")  # a railway's may be `Infinity`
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
        ({"length": "m", "time": "s"} if in_osm_units else {}) | units,
        centroids=centroids,
        is_measured=in_osm_units and "osmid" in edges and not edges.context.options.length_unit,
        is_local=access_of(edges)[rows] == Access.LOCAL,
        rows=rows,
    )
    if nodes is not None:
        _add_node_details(streets, nodes)
    if streets.coordinates is not None and "geometry" in edges:
        _add_courses(streets, edges, rows)
    if np.isnan(streets.times).any() and np.isnan(streets.speeds).all():
        _add_speeds_from_tags(streets, edges, rows, nodes)

    unmeasured = np.isnan(lengths) & np.isnan(times) & ~closed
    given = [role for role in ("length", "time", "weight") if role in edges]
    if given and streets.coordinates is None:
        edges.refuse(unmeasured, given[0], "leaves the street without a length or a time.")
    if not np.isnan(streets.times).any():
        edges.used.discard("speed")
        edges.explained |= set() if np.any(speeds > 0) else {edges.header("speed")}
    report_columns(edges, _ROLES_FOR)
    if nodes is not None:
        report_columns(nodes, {})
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


def _measures(edges: Table) -> tuple[tuple[np.ndarray, np.ndarray, np.ndarray], dict[str, str]]:
    """Lengths, times and speeds, and the units that the table states or its format implies."""
    lengths, times, speeds = (edges.amounts(role) for role in ("length", "time", "speed"))
    from_osm = "highway" in edges or "osmid" in edges
    units = ({"length": "m", "time": "s", "speed": "km/h"} if from_osm else {}) | edges.units
    if "speed" not in units and _is_matsim(edges):
        units = {"length": "m", "speed": "m/s"} | units
        if not edges.context.options.speed_unit:
            edges.context.note(
                f"`freespeed` is MATSim's, and is read as {named('speed_unit', 'm/s')}."
            )
    if "weight" in edges and "length" not in edges and "time" not in edges:
        options = edges.context.options
        if options.time_unit:
            times = edges.amounts("weight")
        else:
            lengths = edges.amounts("weight")
        units["length"] = MODEL_UNIT
    return (lengths, times, speeds), units


def _is_matsim(edges: Table) -> bool:
    others = {"modes", "permlanes", "capacity", "link"}.intersection(map(bare, edges.names))
    return edges.header("speed").lower() == "freespeed" and bool(others)


def _add_speeds_from_tags(
    streets: StreetMap, edges: Table, rows: np.ndarray, nodes: Table | None
) -> None:
    options = edges.context.options
    posted, unit = options.posted_speeds, edges.units.get("maxspeed", "km/h")
    from_osm = ("highway" in edges or "osmid" in edges) and (options.speed_unit or unit) == "km/h"
    if from_osm:
        note_osm_speeds(edges.context)
    if from_osm and not posted:
        default, keys = options.default_speed, ("highway", *TAG_KEYS)
        speeds = by_tags(edges, keys, lambda tags: driving_speed(tags, "", posted, default))
        streets.speeds = np.array(speeds)[rows]
        ranks = by_tags(edges, ["highway"], lambda tags: rank_of(tags.get("highway", "")))
        halts = np.zeros(len(streets.node_ids))
        if nodes is not None and "highway" in nodes:
            halts = nodes.parsed("highway", lambda kind: SECONDS_AT.get(kind, 0.0))
        streets.delays = junction_delays(streets, np.array(ranks)[rows], halts[streets.heads])
    elif "maxspeed" in edges:
        streets.speeds = edges.parsed("maxspeed", lambda text: speed_limit(text, posted))[rows]
        streets.units["speed"] = unit


def _centroids(nodes: Table) -> list[int]:
    centroids = nodes.flags("centroid") == 1
    if "type" in nodes:
        centroids |= nodes.parsed("type", lambda kind: "centroid" in kind.lower())
    return np.flatnonzero(centroids).tolist()


def _add_courses(streets: StreetMap, edges: Table, rows: np.ndarray) -> None:
    assert streets.coordinates is not None
    has_lines = any("LINESTRING" in text[:30].upper() for text in edges.cells["geometry"].texts)
    if has_lines and not edges.context.options.posted_speeds:
        shapes, ends = [edges["geometry"][row] for row in rows], (streets.tails, streets.heads)
        streets.courses, streets.spans = courses_between(streets.coordinates, *ends, shapes)


def _add_node_details(streets: StreetMap, nodes: Table) -> None:
    for x, y in (("x", "y"), ("lon", "lat")):
        if x in nodes and y in nodes:
            streets.coordinates = np.column_stack([nodes.numbers(x), nodes.numbers(y)])
            streets.crs = LON_LAT if x == "lon" else None
    if "zone" in nodes:
        for node, zone in enumerate(nodes.ids("zone", required=False)):
            if zone:
                streets.zones.setdefault(zone, []).append(node)
    if "stop" in nodes:
        streets.stops = np.flatnonzero(nodes.flags("stop") == 1).tolist()
    if "stop_only" in nodes:
        sentence = "Nodes marked is_stop_only, and treated as ordinary nodes"
        nodes.context.count("stop_only_nodes", np.sum(nodes.flags("stop_only") == 1), sentence)
