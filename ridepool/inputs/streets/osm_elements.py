"""The ways and nodes of an OpenStreetMap file that matter to cars, read with osmium."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ridepool.base.coordinate_systems import LON_LAT
from ridepool.base.errors import InputError, named
from ridepool.base.extras import library
from ridepool.inputs.area import Area
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.osm_speeds import SECONDS_AT
from ridepool.inputs.streets.osm_tags import PUBLIC_ROADS, Tags
from ridepool.inputs.tables.text import read_xml

MAX_PBF_BYTES = 200_000_000
MAX_BYTES_WITH_AREA = 2_000_000_000
_STREAMED_FROM_BYTES = 10_000_000  # of XML, which may be packed to a twentieth
_LONGEST_WAY = 0.3  # degrees; one that starts and ends farther from the area is passed over


@dataclass
class Elements:
    ways: list[tuple[list[int], Tags]] = field(default_factory=list)
    points: dict[int, tuple[float, float]] = field(default_factory=dict)  # within the area
    marks: dict[int, Tags] = field(default_factory=dict)  # barriers, signals and signs


def read_elements(path: Path, context: ReadContext) -> Elements:
    osmium = library("osmium", f"Reading {path}")
    area = context.area and context.area.in_system(LON_LAT)
    source = _source(osmium, path, context)
    try:
        elements = _roads_in(osmium, source, area, path.stat().st_size > MAX_PBF_BYTES)
        if path.suffix.lower() != ".pbf":
            _add_stray_nodes(osmium, source, elements)
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(f"{path} is not a valid OpenStreetMap file ({error}).") from None
    if area and elements.points:
        inside = area.holds(np.array(list(elements.points.values())))
        places = zip(elements.points.items(), inside, strict=True)
        elements.points = dict(place for place, is_inside in places if is_inside)
        elements.ways = [way for way in elements.ways if elements.points.keys() & way[0]]
    return elements


def _source(osmium: Any, path: Path, context: ReadContext) -> Any:
    size, is_pbf = path.stat().st_size, path.suffix.lower() == ".pbf"
    can_stream = path.suffix.lower() != ".zst"  # osmium cannot unpack that
    if not is_pbf and not (context.area and size > _STREAMED_FROM_BYTES and can_stream):
        advice = f"Give {named('area')} to read a part" if can_stream else "Unpack it"
        return osmium.io.FileBuffer(read_xml(path, context, advice), "osm")
    limit = MAX_BYTES_WITH_AREA if context.area else MAX_PBF_BYTES
    if size > limit:
        advice = (
            "Download a smaller one" if context.area else f"Give {named('area')} to read a part"
        )
        raise InputError(f"{path} is past the limit of {limit // 10**6:,} MB. {advice}.")
    packing = path.suffix.lower() if path.suffix.lower() in (".gz", ".bz2") else ""
    # An absolute path, because osmium would download one that starts like an address.
    return osmium.io.File(str(path.resolve()), "pbf" if is_pbf else f"osm{packing}")


def _roads_in(osmium: Any, source: Any, area: Area | None, is_large: bool) -> Elements:
    public = osmium.filter.TagFilter(*(("highway", kind) for kind in PUBLIC_ROADS))
    processor = (
        osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.WAY)
        .with_locations("sparse_file_array" if is_large else "flex_mem")
        .with_filter(public.enable_for(osmium.osm.WAY))
        .with_filter(osmium.filter.KeyFilter("barrier", "highway").enable_for(osmium.osm.NODE))
    )

    def is_far(place: Any) -> bool:
        return bool(area and place.valid() and area.gap(place.lon, place.lat) > _LONGEST_WAY)

    found = Elements()
    for element in processor:
        if element.is_way():
            nodes = element.nodes
            if len(nodes) > 1 and not (is_far(nodes[0].location) and is_far(nodes[-1].location)):
                found.ways.append(([node.ref for node in nodes], dict(element.tags)))
                found.points |= {at.ref: (at.lon, at.lat) for at in nodes if at.location.valid()}
        elif not is_far(element.location):
            tags = element.tags
            if "barrier" in tags or tags["highway"] in SECONDS_AT:
                found.marks[element.id] = dict(tags)
    return found


def _add_stray_nodes(osmium: Any, source: Any, elements: Elements) -> None:
    """Overpass writes nodes after ways or inside them, and editors use negative ids."""
    unplaced = {node for nodes, _ in elements.ways for node in nodes} - elements.points.keys()
    if not unplaced:
        return
    for element in osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.WAY):
        places = (
            [(at.ref, at) for at in element.nodes] if element.is_way() else [(element.id, element)]
        )
        for node, at in places:
            if node in unplaced and at.location.valid():
                elements.points[node] = (at.lon, at.lat)
