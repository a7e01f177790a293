"""OpenStreetMap extracts: the public roads, from junction to junction."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ridepool.base.coordinate_systems import LON_LAT
from ridepool.base.errors import InputError, named
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.coordinates import great_circle
from ridepool.inputs.streets.files import NetworkFiles, StreetFormat
from ridepool.inputs.streets.junctions import junction_delays, note_osm_speeds, rank_of
from ridepool.inputs.streets.osm_elements import Elements, read_elements
from ridepool.inputs.streets.osm_speeds import SECONDS_AT, driving_speed
from ridepool.inputs.streets.osm_tags import SIDES, Tags, blocks, directions
from ridepool.inputs.streets.street_map import StreetMap


class Road(NamedTuple):
    nodes: list[int]
    points: np.ndarray
    speeds: dict[str, float]  # on each side that cars may use
    rank: int


def _read(files: NetworkFiles, context: ReadContext) -> StreetMap:
    path = files.streets
    context.ignore_units(path.name)
    elements = read_elements(path, context)
    roads = list(_roads(elements, context))
    if not roads:
        where = f" within {named('area')}" if context.options.area else ""
        raise InputError(f"{path} has no roads that are open to cars{where}.")

    uses = Counter(node for road in roads for node in road.nodes)
    numbers: dict[int, int] = {}
    rows = []
    for nodes, line, speeds, rank in roads:
        metres = np.concatenate([[0], np.cumsum(great_circle(line[:-1], line[1:]))])
        cuts = [at for at, node in enumerate(nodes) if uses[node] > 1 or at in (0, len(nodes) - 1)]
        for start, end in pairwise(cuts):
            length = round(metres[end] - metres[start], 3)  # the same on every platform
            for side, speed in speeds.items():
                passed = nodes[start : end + 1][:: 1 if side == SIDES[0] else -1]
                tail, head = (numbers.setdefault(passed[at], len(numbers)) for at in (0, -1))
                marks = (elements.marks[node] for node in passed[1:] if node in elements.marks)
                rows.append((tail, head, length, speed, rank, sum(_halt(m, side) for m in marks)))

    tails, heads, lengths, street_speeds, ranks, halts = map(np.array, zip(*rows, strict=True))
    streets = StreetMap(
        str(path),
        [str(node) for node in numbers],
        tails,
        heads,
        lengths,
        times=np.full(len(rows), math.nan),
        speeds=street_speeds,
        units={"length": "m", "speed": "km/h"},
        coordinates=np.array([elements.points[node] for node in numbers]),
        crs=LON_LAT,
        is_measured=True,
    )
    note_osm_speeds(context)
    if not context.options.posted_speeds:
        streets.delays = junction_delays(streets, ranks, halts)
    return streets


def _halt(tags: Tags, side: str) -> float:
    """The seconds lost at a signal or a sign, if it faces this side."""
    facing = tags.get("traffic_signals:direction") or tags.get("direction")
    return 0 if facing in SIDES and facing != side else SECONDS_AT.get(tags.get("highway", ""), 0)


def _roads(elements: Elements, context: ReadContext) -> Iterator[Road]:
    """Each stretch of a way that lies inside the extract and has no barrier on it."""
    posted, default = context.options.posted_speeds, context.options.default_speed
    barriers = {
        n for n, tags in elements.marks.items() if "barrier" in tags and blocks(tags, posted)
    }
    passable = elements.points.keys() - barriers
    closed = 0
    for nodes, tags in elements.ways:
        sides = [side for side, may in zip(SIDES, directions(tags, posted), strict=True) if may]
        if tags.get("area") == "yes" or not sides:
            closed += 1
            continue
        speeds = {side: driving_speed(tags, side, posted, default) for side in sides}
        for is_open, group in groupby(nodes, passable.__contains__):
            stretch = list(group)
            if is_open and len(stretch) > 1:
                line = np.array([elements.points[node] for node in stretch])
                yield Road(stretch, line, speeds, rank_of(tags["highway"]))
    context.count("closed_edges", closed, "Roads left out as closed to cars")


_NAMES = r".*\.(osm(\.xml)?|pbf)"
OSM = StreetFormat(_read, _NAMES, rb"<osm[\s>]", {1: _NAMES})
