"""OpenStreetMap extracts: as much of one as is needed."""

from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import connected_components, dijkstra

from ridepool.base.coordinate_systems import LON_LAT
from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.area import Area
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.coordinates import great_circle
from ridepool.inputs.streets.files import NetworkFiles, StreetFormat
from ridepool.inputs.streets.junctions import note_osm_speeds
from ridepool.inputs.streets.osm_elements import read_elements
from ridepool.inputs.streets.osm_streets import streets_within
from ridepool.inputs.streets.osm_tags import ACCESS_KEYS, PSV, RoadRules
from ridepool.inputs.streets.stops import cheapest_graph
from ridepool.inputs.streets.street_map import StreetMap

LEAST_MARGIN = 5_000.0  # metres
READ_WHOLE_BELOW = 20_000  # nodes of ways


def _read(files: NetworkFiles, context: ReadContext) -> StreetMap:
    path, mode = files.streets, context.options.mode
    if (
        mode
        and not RoadRules.of(context.options).as_bus
        and mode.lower() not in ("car", *ACCESS_KEYS)
    ):
        raise InputError(
            f"For OpenStreetMap, {named('mode')} must be car or {PSV}, not {quoted(mode)}."
        )
    context.has_used_mode = True
    if context.area:
        area = context.area.in_system(LON_LAT)
        box = area.widened(_first_margin(area))
        elements = read_elements(path, context, box)
        if streets := streets_within(area, elements, path, context):
            streets.uncut = streets_within(box, elements, path, ReadContext(context.options))
    elif context.service_area:
        streets = _around(context.service_area.in_system(LON_LAT), path, context)
    else:
        streets = streets_within(None, read_elements(path, context, None), path, context)
    if streets is None:
        where = f" within {context.areas_in_words}" if context.areas else ""
        raise InputError(f"{path} has no roads that are open to cars{where}.")
    note_osm_speeds(context)
    return streets


def _first_margin(area: Area) -> float:
    corners = np.reshape(area.bounds, (2, 1, 2))
    return max(0.8 * great_circle(*corners)[0], LEAST_MARGIN)


def _around(area: Area, path: Path, context: ReadContext) -> StreetMap | None:
    """So far around the area that a way which is not read is longer than any trip within it."""
    margin = _first_margin(area)
    while True:
        box, own = area.widened(margin), ReadContext(context.options)
        elements = read_elements(path, context, box)
        unread = elements.nodes_passed_over
        is_small = len(elements.nodes) + unread < READ_WHOLE_BELOW
        if is_small or not (unread or np.any(box.excludes(elements.points))):
            elements = read_elements(path, context, None) if unread else elements
            return streets_within(None, elements, path, context)
        streets = streets_within(box, elements, path, own)
        needed = _radius(streets, area, area.widened(margin / 2)) if streets else 0
        if needed <= margin:
            context.take_over(own)
            sentence = f"Metres around {named('service_area')} in which streets are read"
            context.count("margin_read", round(margin, -2), sentence)
            return streets
        margin = min(1.2 * needed, 3 * margin)


def _radius(streets: StreetMap, area: Area, near: Area) -> float:
    """The longest way from a node in the area's middle to another in it.

    It is infinite if some lie on separate streets that lead far away, as across a river.
    """
    assert streets.coordinates is not None
    points, count = streets.coordinates, len(streets.node_ids)
    inside = np.flatnonzero(area.holds(points))
    if not len(inside):
        return 0
    graph = cheapest_graph(count, streets.tails, streets.heads, streets.lengths + 1e-3)
    _, parts = connected_components(graph, directed=False)
    if len(np.intersect1d(parts[inside], parts[near.excludes(points)])) > 1:
        return np.inf
    inside = inside[parts[inside] == np.bincount(parts[inside]).argmax()]
    middle = inside[np.linalg.norm(points[inside] - points[inside].mean(axis=0), axis=1).argmin()]
    return float(dijkstra(graph, directed=False, indices=middle)[inside].max())


_NAMES = r".*\.(osm(\.xml)?|pbf)"
OSM = StreetFormat(_read, _NAMES, rb"<osm[\s>]", {1: _NAMES})
