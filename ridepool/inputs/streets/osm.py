"""OpenStreetMap extracts, read with osmium: the public roads, from junction to junction."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ridepool.base.errors import InputError
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.coordinates import LON_LAT, great_circle
from ridepool.inputs.streets.files import NetworkFiles, StreetFormat
from ridepool.inputs.streets.osm_tags import PUBLIC_ROADS, directions, is_closed, speed_limit
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.inputs.tables.text import read_xml

MAX_PBF_BYTES = 200_000_000

Way = tuple[list[int], dict[str, str]]  # nodes and tags
Point = tuple[float, float]


class Road(NamedTuple):
    nodes: list[int]
    points: np.ndarray
    speeds: tuple[float | None, float | None]  # along and against it; None where cars may not


def _read(files: NetworkFiles, context: ReadContext) -> StreetMap:
    path = files.streets
    context.ignore_units(path.name)
    osmium, source = _open(path, context)
    try:
        elements = _read_elements(osmium, source, is_xml=path.suffix.lower() != ".pbf")
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(f"{path} is not a valid OpenStreetMap file ({error}).") from None
    roads = list(_roads(*elements, context))
    if not roads:
        raise InputError(f"{path} has no roads that are open to cars.")

    uses = Counter(node for road in roads for node in road.nodes)
    points: dict[int, np.ndarray] = {}
    streets = []
    for nodes, line, (along, against) in roads:
        metres = np.concatenate([[0], np.cumsum(great_circle(line[:-1], line[1:]))])
        cuts = [at for at, node in enumerate(nodes) if uses[node] > 1 or at in (0, len(nodes) - 1)]
        points.update((nodes[at], line[at]) for at in cuts)
        for start, end in pairwise(cuts):
            length = round(metres[end] - metres[start], 3)  # the same on every platform
            for tail, head, speed in ((start, end, along), (end, start, against)):
                if speed is not None:
                    streets.append((nodes[tail], nodes[head], length, speed))

    numbers = {node: number for number, node in enumerate(points)}
    return StreetMap(
        str(path),
        [str(node) for node in points],
        tails=np.array([numbers[street[0]] for street in streets]),
        heads=np.array([numbers[street[1]] for street in streets]),
        lengths=np.array([street[2] for street in streets]),
        times=np.full(len(streets), math.nan),
        speeds=np.array([street[3] for street in streets]),
        units={"length": "m", "speed": "km/h"},
        coordinates=np.array(list(points.values())),
        crs=LON_LAT,
    )


def _roads(
    ways: list[Way], points: dict[int, Point], barriers: set[int], context: ReadContext
) -> Iterator[Road]:
    """Each stretch of a way that lies inside the extract and has no barrier on it."""
    closed = 0
    for nodes, tags in ways:
        allowed = directions(tags)
        if is_closed(tags) or tags.get("area") == "yes" or not any(allowed):
            closed += 1
            continue
        along, against = (
            speed_limit(tags.get(f"maxspeed:{side}") or tags.get("maxspeed", "")) if may else None
            for side, may in zip(("forward", "backward"), allowed, strict=True)
        )
        for passable, group in groupby(nodes, lambda node: node in points and node not in barriers):
            stretch = list(group)
            if passable and len(stretch) > 1:
                yield Road(stretch, np.array([points[node] for node in stretch]), (along, against))
    context.count("closed_edges", closed, "Roads left out as closed to cars")


def _read_elements(
    osmium: Any, source: Any, is_xml: bool
) -> tuple[list[Way], dict[int, Point], set[int]]:
    """The public roads, the places of their nodes, and the nodes that block cars."""
    public = osmium.filter.TagFilter(*(("highway", kind) for kind in PUBLIC_ROADS))
    elements = (
        osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.WAY)
        .with_locations()
        .with_filter(public.enable_for(osmium.osm.WAY))
        .with_filter(osmium.filter.KeyFilter("barrier").enable_for(osmium.osm.NODE))
    )
    ways, barriers = [], set()
    points: dict[int, Point] = {}
    for element in elements:
        if element.is_way():
            ways.append(([node.ref for node in element.nodes], dict(element.tags)))
            points |= {at.ref: (at.lon, at.lat) for at in element.nodes if at.location.valid()}
        elif is_closed(dict(element.tags)):
            barriers.add(element.id)

    # Overpass writes ways before nodes and editors use negative ids, which osmium's index misses.
    unplaced = {node for nodes, _ in ways for node in nodes} - points.keys()
    if unplaced and is_xml:
        for node in osmium.FileProcessor(source, osmium.osm.NODE):
            if node.id in unplaced and node.location.valid():
                points[node.id] = (node.lon, node.lat)
    return ways, points, barriers


def _open(path: Path, context: ReadContext) -> tuple[Any, Any]:
    try:
        import osmium
    except ImportError:
        raise InputError(f"Reading {path} needs osmium: pip install 'ridepool[osm]'.") from None
    if path.suffix.lower() != ".pbf":
        return osmium, osmium.io.FileBuffer(read_xml(path, context), "osm")
    if path.stat().st_size > MAX_PBF_BYTES:
        raise InputError(
            f"{path} is past the limit of {MAX_PBF_BYTES // 10**6} MB. "
            "Cut out the town first, for example with `osmium extract`."
        )
    # An absolute path, because osmium would download one that starts like an address.
    return osmium, osmium.io.File(str(path.resolve()), "pbf")


_NAMES = r".*\.(osm(\.xml)?|pbf)"
OSM = StreetFormat(_read, _NAMES, b"<osm", {1: _NAMES})
