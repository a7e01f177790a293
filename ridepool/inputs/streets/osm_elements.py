"""The ways, nodes and restrictions of an OpenStreetMap file that matter, read with osmium."""

from array import array
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ridepool.base.errors import InputError, named
from ridepool.base.extras import library
from ridepool.inputs.area import Area
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.osm_speeds import SECONDS_AT, TAG_KEYS
from ridepool.inputs.streets.osm_tags import (
    ACCESS_KEYS,
    BUS_KEYS,
    BUS_ROADS,
    CAR_SIZE,
    PUBLIC_ROADS,
    SIDE_ROADS,
    RoadRules,
    Tags,
)
from ridepool.inputs.tables.text import read_xml

MAX_PBF_BYTES = 200_000_000
MAX_BYTES_WITH_AREA = 2_000_000_000
_STREAMED_FROM_BYTES = 10_000_000  # of XML, which may be packed to a twentieth
# Degrees. A way whose ends are both farther from the box is passed over without a closer look.
_LONGEST_WAY, _LONGEST_PER_NODE = 0.3, 0.01
_KEYS = {"highway", "oneway", "junction", "area", "service", "busway", "construction", "status"}
_KEYS |= {"tunnel", "motorroad", *ACCESS_KEYS, *BUS_KEYS, *CAR_SIZE, *TAG_KEYS}
_SETTLEMENTS = ("city", "town", "village", "hamlet", "suburb")
_UNPLACED = (np.nan, np.nan)


class Restriction(NamedTuple):
    tags: Tags
    members: list[tuple[str, str, int]]  # role, type and id


@dataclass
class Elements:
    """The nodes of all ways stand in one row."""

    nodes: np.ndarray = field(init=False)  # their ids
    points: np.ndarray = field(init=False)  # NaN for one that the file lacks
    ways: dict[int, slice] = field(default_factory=dict)  # by id
    kind_of: list[int] = field(default_factory=list)  # for each way
    kinds: dict[tuple[tuple[str, str], ...], int] = field(default_factory=dict)  # distinct tags
    marks: dict[int, Tags] = field(default_factory=dict)  # barriers, signals and signs
    restrictions: list[Restriction] = field(default_factory=list)
    landmarks: list[tuple[str, np.ndarray]] = field(default_factory=list)
    nodes_passed_over: int = 0


def read_elements(path: Path, context: ReadContext, box: Area | None) -> Elements:
    """All that reach into the box, and some more."""
    osmium = library("osmium", f"Reading {path}")
    source = _source(osmium, path, context)
    is_large = path.stat().st_size > MAX_PBF_BYTES
    try:
        elements = _roads_in(
            _processor(osmium, source, RoadRules.of(context.options), is_large), box
        )
        if path.suffix.lower() != ".pbf":
            _add_stray_nodes(osmium, source, elements)
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(f"{path} is not a valid OpenStreetMap file ({error}).") from None
    return elements


def _source(osmium: Any, path: Path, context: ReadContext) -> Any:
    size, is_pbf = path.stat().st_size, path.suffix.lower() == ".pbf"
    in_part = bool(context.areas)
    read_a_part = f"Give {named('area')} or {named('service_area')} to read a part"
    can_stream = path.suffix.lower() != ".zst"  # osmium cannot unpack that
    if not is_pbf and not (in_part and size > _STREAMED_FROM_BYTES and can_stream):
        advice = read_a_part if can_stream else "Unpack it"
        return osmium.io.FileBuffer(read_xml(path, context, advice), "osm")
    limit = MAX_BYTES_WITH_AREA if in_part else MAX_PBF_BYTES
    if size > limit:
        advice = "Download a smaller one" if in_part else read_a_part
        raise InputError(f"{path} is past the limit of {limit // 10**6:,} MB. {advice}.")
    packing = path.suffix.lower() if path.suffix.lower() in (".gz", ".bz2") else ""
    # An absolute path, because osmium would download one that starts like an address.
    return osmium.io.File(str(path.resolve()), "pbf" if is_pbf else f"osm{packing}")


def _processor(osmium: Any, source: Any, rules: RoadRules, is_large: bool) -> Any:
    roads = [*PUBLIC_ROADS, *(SIDE_ROADS if rules.as_bus or not rules.posted else ())]
    roads += BUS_ROADS if rules.as_bus else ()
    restrictions = ["restriction", *(f"restriction:{each}" for each in rules.classes)]
    osm, filters = osmium.osm, osmium.filter
    return (
        osmium.FileProcessor(source, osm.NODE | osm.WAY | osm.RELATION)
        .with_locations("sparse_file_array" if is_large else "flex_mem")
        .with_filter(filters.TagFilter(*(("highway", kind) for kind in roads)).enable_for(osm.WAY))
        .with_filter(filters.KeyFilter("barrier", "highway", "place").enable_for(osm.NODE))
        .with_filter(filters.KeyFilter(*restrictions).enable_for(osm.RELATION))
    )


def _roads_in(processor: Any, box: Area | None) -> Elements:
    def is_far(place: Any, degrees: float) -> bool:
        return bool(box and place.valid() and box.gap(place.lon, place.lat) > degrees)

    found, ids, points = Elements(), array("q"), array("d")
    for element in processor:
        if element.is_way():
            nodes = element.nodes
            count = len(nodes)
            reach = min(_LONGEST_WAY, count * _LONGEST_PER_NODE)
            if count < 2 or element.id in found.ways:
                continue
            if is_far(nodes[0].location, reach) and is_far(nodes[-1].location, reach):
                found.nodes_passed_over += count
                continue
            found.ways[element.id] = slice(len(ids), len(ids) + count)
            kind = tuple((key, value) for key, value in element.tags if _matters(key))
            found.kind_of.append(found.kinds.setdefault(kind, len(found.kinds)))
            for node in nodes:
                place = node.location
                ids.append(node.ref)
                points.extend((place.lon, place.lat) if place.valid() else _UNPLACED)
        elif element.is_relation():
            members = [(each.role, each.type, each.ref) for each in element.members]
            found.restrictions.append(Restriction(dict(element.tags), members))
        elif not is_far(element.location, _LONGEST_PER_NODE):
            tags = element.tags
            if "barrier" in tags or tags.get("highway") in SECONDS_AT:
                found.marks[element.id] = dict(tags)
            if tags.get("place") in _SETTLEMENTS and "name" in tags and element.location.valid():
                found.landmarks.append((tags["name"], np.array([element.lon, element.lat])))
    found.nodes, found.points = np.array(ids, np.int64), np.array(points).reshape(-1, 2)
    return found


@cache
def _matters(key: str) -> bool:
    return key.partition(":")[0] in _KEYS or ":".join(key.split(":")[:2]) in _KEYS


def _add_stray_nodes(osmium: Any, source: Any, elements: Elements) -> None:
    """Overpass writes nodes after ways or inside them, and editors use negative ids."""
    rows = np.flatnonzero(np.isnan(elements.points[:, 0]))
    if not len(rows):
        return
    found = dict.fromkeys(elements.nodes[rows].tolist(), _UNPLACED)
    for element in osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.WAY):
        places = (
            [(at.ref, at) for at in element.nodes] if element.is_way() else [(element.id, element)]
        )
        for node, at in places:
            if node in found and at.location.valid():
                found[node] = (at.lon, at.lat)
    elements.points[rows] = [found[node] for node in elements.nodes[rows].tolist()]
