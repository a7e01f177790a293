"""The places that a demand may name besides nodes: listed stops, and zones."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.gis_layers import Layer, read_layer
from ridepool.inputs.option_kinds import NO_COLUMN
from ridepool.inputs.streets.cleaning import NodeSet, Town
from ridepool.inputs.tables.columns import Column, bare, match_columns, position_of
from ridepool.inputs.tables.report import report_columns
from ridepool.inputs.tables.sheet import find_header, no_header, table_below
from ridepool.inputs.tables.sources import Source, open_sheets
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.values import id_or_text
from ridepool.inputs.trips.locating import locate
from ridepool.inputs.trips.place_columns import PLACE_COLUMNS, names_places
from ridepool.inputs.trips.points import positions_of

_ZONE_ID = Column(
    "zone_id location_id taz taz_id zone geoid code no id name",
    phrases=("zone taz tract area district",),
    filler="id no nr num numbe number code",
)
_NAME = Column("stop_name station_name zone_name name")


class ZoneFile(NamedTuple):
    source: str
    places: list[NodeSet]
    attributes: Mapping[str, list[str]]  # any of which may hold the zones' ids


def with_listed_stops(source: Source, town: Town, context: ReadContext) -> Town:
    table, places = _listed_places(source, town, context, ("stop", "id"))
    sentence = "Listed stops left out as far from the streets or outside their connected part"
    context.count("dropped_stops", sum(not place for place in places), sentence)
    known: dict[str, NodeSet] = {}
    for role in ("name", "id", "stop"):
        if role in table and role not in table.used:
            known |= _grouped([*map(id_or_text, table[role])], places)
    report_columns(table, {})
    stops = np.array(sorted({node for place in places for node in place}), dtype=np.int64)
    return replace(town, stops=stops, named_stops=known)


def read_zones(source: Source, town: Town, context: ReadContext) -> ZoneFile:
    if (layer := read_layer(source, context)) is not None:
        attributes = {name: [*map(id_or_text, texts)] for name, texts in layer.attributes.items()}
        zones = ZoneFile(layer.source, _nodes_in(layer, town, context), attributes)
        context.headers += attributes
    else:
        table, places = _listed_places(source, town, context, ("zone", "id", "stop"))
        roles = [role for role in ("zone", "id", "stop", "name") if role in table]
        attributes = {table.header(role): [*map(id_or_text, table[role])] for role in roles}
        zones = ZoneFile(table.source, places, attributes)
        report_columns(table, {})
    if not any(zones.places):
        raise InputError(f"No zone of {zones.source} lies on the streets of {town.name}.")
    if not zones.attributes:
        raise InputError(f"{zones.source} needs a column with the zones' ids, such as zone_id.")
    return zones


def with_zones(
    town: Town, zones: ZoneFile, ids: set[str], header: str, context: ReadContext
) -> Town:
    """The town with these zones, named by the attribute that holds the demand's `ids`."""
    names = list(zones.attributes)
    found = {name: len(ids.intersection(values)) for name, values in zones.attributes.items()}
    # A running number holds as many of the ids as the right attribute does, so names decide.
    fitting = [name for name in names if found[name] >= 0.8 * max(found.values())]
    alike = [name for name in fitting if len(bare(name)) > 2 and bare(header).endswith(bare(name))]
    match = match_columns(fitting, {"zone": _ZONE_ID}).get("zone")
    best = (
        alike[0]
        if alike
        else fitting[match.position]
        if match
        else max(fitting, key=found.__getitem__)
    )
    choice = context.choices.get("zone", "")
    if choice.lower() not in NO_COLUMN and (position := position_of(choice, names)) is not None:
        best, fitting = names[position], []
        context.found_choices.add("zone")
    places = _grouped(zones.attributes[best], zones.places)
    sentence = f"Zones go by {quoted(best)}."
    for other in fitting if found[best] else ():
        theirs = _grouped(zones.attributes[other], zones.places)
        if any(theirs.get(name) != places.get(name) for name in ids):
            sentence += f" {quoted(other)} could do too: {named('column', f'zone={other}')}."
            break
    context.note(sentence)
    ramps = {"node": town.ramps.get("node", {})}
    return replace(town, zones=places, zone_source=zones.source, ramps=ramps)


def _listed_places(
    source: Source, town: Town, context: ReadContext, own_ids: tuple[str, ...]
) -> tuple[Table, list[NodeSet]]:
    """A table's rows as nodes. Its own ids say where a row is only if nothing else does."""
    columns = PLACE_COLUMNS | {"name": _NAME}
    sheets = open_sheets(source, context)
    header = find_header(sheets, columns, names_places, context)
    if header is None:
        raise no_header(sheets, "node, or with lon and lat, or with x and y", ["lon", "lat"])
    table = table_below(header, columns, context)
    exact = {role: at for role, at in table.cells.items() if role not in (*own_ids, "zone")}
    can_place = names_places(exact) and ("node" in exact or town.positions is not None)
    if "zone" in own_ids and not names_places(exact):
        raise no_header(sheets, "a zone's id and its lon and lat, x and y, or node", ["lon", "lat"])
    [found] = locate(replace(table, cells=exact) if can_place or "zone" in own_ids else table, town)
    unusable = np.any(list(found.faults.values()), axis=0)
    places = zip(found.index.tolist(), unusable, strict=True)
    return table, [() if is_unusable else found.places[at] for at, is_unusable in places]


def _nodes_in(layer: Layer, town: Town, context: ReadContext) -> list[NodeSet]:
    """The nodes in each polygon. A centroid, or a polygon without any, gets the nearest."""
    import shapely

    tree = shapely.STRtree(shapely.points(positions_of(town, layer.source)))
    shapes = shapely.transform(
        layer.shapes, lambda points: town.plane.place_from(points, layer.crs, layer.source)
    )
    places: list[list[int]] = [[] for _ in shapes]
    for shape, node in tree.query(shapes, "intersects").T.tolist():
        places[shape].append(node)
    is_finite = np.isfinite(shapely.bounds(shapes)).all(axis=1)
    empty = np.flatnonzero([not place for place in places] & is_finite)
    near = tree.query_nearest(shapes[empty], context.options.max_snap, all_matches=False)
    for shape, node in near.T.tolist():
        places[empty[shape]].append(node)
    context.count("zones_read", len(places))
    context.count("zones_off_streets", places.count([]), "Zones that are far from every node")
    return [tuple(sorted(place)) for place in places]


def _grouped(names: list[str], places: list[NodeSet]) -> dict[str, NodeSet]:
    """A name may stand in several rows, as that of a zone with islands does."""
    groups: dict[str, set[int]] = {}
    for name, place in zip(names, places, strict=True):
        groups.setdefault(name, set()).update(place)
    return {name: tuple(sorted(nodes)) for name, nodes in groups.items() if name}
