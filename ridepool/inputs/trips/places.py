"""The places that a demand may name besides nodes: listed stops, and zones."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.gis_layers import Layer, is_usual_title, read_layers
from ridepool.inputs.list_columns import LISTED_COLUMNS
from ridepool.inputs.listed_names import MOST, Names, grouped, places_of, some_of, spellings
from ridepool.inputs.option_kinds import NO_COLUMN
from ridepool.inputs.stop_lists import ID_ROLES, STOP_COLUMNS, labels_of, stop_sheets, stop_table
from ridepool.inputs.streets.town import NodeSet, Town
from ridepool.inputs.tables.columns import Column, bare, match_columns, position_of
from ridepool.inputs.tables.report import report_columns
from ridepool.inputs.tables.sheet import find_header, no_header, table_below
from ridepool.inputs.tables.sources import Source, open_sheets
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.values import id_or_text
from ridepool.inputs.trips.located import Located, note_moves, with_open_doors
from ridepool.inputs.trips.locating import locate
from ridepool.inputs.trips.place_columns import names_places
from ridepool.inputs.trips.points import positions_of

_ZONE_ID = Column(
    "zone_id location_id taz taz_id zone geoid code no id name",
    phrases=("zone taz tract area district",),
    filler="id no nr num numbe number code",
)


class ZoneLayer(NamedTuple):
    places: list[NodeSet]
    attributes: dict[str, list[str]]  # any of which may hold the zones' ids
    title: str = ""
    running_number: str = ""  # or another attribute that counts only if none else fits
    has_polygons: bool = False

    def named_by(self, attribute: str) -> Names:
        return grouped(self.attributes[attribute], self.places)


class ZoneFile(NamedTuple):
    source: str
    layers: list[ZoneLayer]

    @property
    def attributes(self) -> dict[tuple[int, str], list[str]]:
        """By their layer's number and their name."""
        layers = enumerate(self.layers)
        return {(at, name): ids for at, layer in layers for name, ids in layer.attributes.items()}

    def by_name(self) -> Names:
        """Those of the first layer, by the attribute that reads most like a name."""
        layer = next(each for each in self.layers if each.attributes)

        def rank(attribute: str) -> tuple[bool, bool]:
            return "name" in bare(attribute), not "".join(layer.attributes[attribute]).isdecimal()

        return layer.named_by(max(layer.attributes, key=rank))


def with_listed_stops(source: Source, town: Town, context: ReadContext) -> Town:
    if town.joins_stops:  # such a town was made with the list
        return town
    sheets = stop_sheets(source, context)
    header = find_header(sheets, STOP_COLUMNS, names_places, context)
    if header is None:
        raise no_header(sheets, "node, or with lon and lat, or with x and y", ["lon", "lat"])
    table, names = stop_table(header, context)
    # The list's own ids say where a row is only if nothing else does.
    exact = _without_ids(table)
    if names_places(exact.cells) and ("node" in exact or town.positions is not None):
        town, places, faults = _stops_located(exact, town)
        has_own_ids = any(role in table for role in ID_ROLES)
        names = names.moved(places, faults) if has_own_ids else town.stop_names
    else:
        ids = replace(table, used=set())
        town, places, faults = _stops_located(ids, town)
        of_nodes = {*map(table.header, ids.used)}
        own = {header: each for header, each in names.columns.items() if header not in of_nodes}
        names = replace(names, columns=own).moved(places, faults)
    context.count("dropped_stops", places.count(()))
    if () in places:
        lost = [label for label, place in zip(labels_of(table), places, strict=True) if not place]
        context.note(
            "Listed stops left out as far from the streets or outside their connected part"
            f"{f' or {context.areas_in_words}' * bool(context.areas)}: "
            f"{len(lost):,} ({some_of(lost)})."
        )
    report_columns(table, {})
    stops = np.array(sorted({node for place in places for node in place}), dtype=np.int64)
    return replace(town, stops=stops, stop_names=names, has_own_stops=True)


def read_zones(source: Source, town: Town, context: ReadContext) -> ZoneFile:
    if layers := read_layers(source, context, "zones"):
        zones = ZoneFile(layers[0].source, [_zone_layer(each, town, context) for each in layers])
        context.headers += [name for _, name in zones.attributes]
    else:
        zones = _zone_table(source, town, context)
    if not any(any(layer.places) for layer in zones.layers):
        raise InputError(f"No zone of {zones.source} lies on the streets of {town.name}.")
    if not zones.attributes:
        raise InputError(
            f"{zones.source} needs a column with the zones' ids, such as zone_id. "
            f"{named('column', 'zone=NAME')} names another."
        )
    return zones


def with_zones(
    town: Town, zones: ZoneFile, ids: set[str], header: str, context: ReadContext
) -> Town:
    """The town with these zones, named by the attribute that holds the demand's `ids`."""
    found = {key: len(spellings(ids, {*values})) for key, values in zones.attributes.items()}
    choice = context.choices.get("zone", "")
    if choice.lower() not in NO_COLUMN and (
        chosen := {key: n for key, n in found.items() if position_of(choice, key[1:]) is not None}
    ):
        found = chosen
        context.found_choices.add("zone")
    (number, best), *others = _ranked(zones, found, header)
    layer = zones.layers[number]
    places = layer.named_by(best)
    where = f" in the layer {quoted(layer.title)}" * (len(zones.layers) > 1)
    sentence, is_open = f"Zones go by {quoted(best)}{where}.", False
    for at, other in others if found[number, best] else ():
        rival = zones.layers[at]
        if places_of(ids, rival.named_by(other)) != places_of(ids, places):
            name, role = (other, "zone") if at == number else (rival.title, "zones_layer")
            sentence += f" {quoted(name)} could do too: {named('column', f'{role}={name}')}."
            is_open = at != number and rival.has_polygons == layer.has_polygons
            break
    (context.warnings.append if is_open else context.note)(sentence)
    context.count("zones_read", len(layer.places))
    context.count("zones_off_streets", layer.places.count(()), "Zones that are far from every node")
    ramps = {"node": town.ramps.get("node", {})}
    return replace(town, zones=places, zone_source=zones.source, ramps=ramps)


def _ranked(
    zones: ZoneFile, found: dict[tuple[int, str], int], header: str
) -> list[tuple[int, str]]:
    """The attributes that hold most of the ids: each layer's best, and then the others."""
    # A running number holds as many of the ids as the right attribute does, so names decide.
    fitting = [key for key in found if found[key] >= MOST * max(found.values())]
    fitting = [key for key in fitting if key[1] != zones.layers[key[0]].running_number] or fitting
    doubts = {}
    for at in dict.fromkeys(at for at, _ in fitting):
        layer, names = zones.layers[at], [name for number, name in fitting if number == at]
        alike = [
            name for name in names if len(bare(name)) > 2 and bare(header).endswith(bare(name))
        ]
        match = match_columns(names, {"zone": _ZONE_ID}).get("zone")
        fullest = max(names, key=lambda name: found[at, name])
        best = alike[0] if alike else names[match.position] if match else fullest
        is_named = alike or any(is_usual_title(name, "zones") for name in (best, layer.title))
        doubts[at, best] = (not layer.has_polygons, not is_named, -found[at, best])
    return [*sorted(doubts, key=doubts.__getitem__), *(key for key in fitting if key not in doubts)]


def _zone_table(source: Source, town: Town, context: ReadContext) -> ZoneFile:
    sheets = open_sheets(source, context)
    header = find_header(sheets, LISTED_COLUMNS, names_places, context)
    table = header and table_below(header, LISTED_COLUMNS, context)
    if table is None or not names_places((exact := _without_ids(table)).cells):
        raise no_header(sheets, "a zone's id and its lon and lat, x and y, or node", ["lon", "lat"])
    [found] = locate(exact, town)
    places, _ = _places(found)
    if found.gaps is not None and town.real and town.plane.is_in_metres:
        note_moves("The zones' points", found.gaps[[*map(bool, places)]], context)
    roles = [role for role in ("zone", "id", "stop", "name", "code") if role in table]
    attributes = {table.header(role): [*map(id_or_text, table[role])] for role in roles}
    report_columns(table, {})
    return ZoneFile(table.source, [ZoneLayer(places, attributes, "", table.header("code"))])


def _without_ids(table: Table) -> Table:
    cells = {role: at for role, at in table.cells.items() if role not in (*ID_ROLES, "zone")}
    return replace(table, cells=cells)


def _stops_located(table: Table, town: Town) -> tuple[Town, list[NodeSet], list[str]]:
    ends = locate(table, town)
    is_sound = ~np.any([*ends[0].faults.values()], axis=0)
    town, [found] = with_open_doors(town, ends, is_sound, table.context)
    if found.gaps is not None and town.real and town.plane.is_in_metres:
        note_moves("Listed stops", found.gaps[is_sound], table.context)
    return town, *_places(found)


def _places(found: Located) -> tuple[list[NodeSet], list[str]]:
    """Each row's nodes, and the fault of a row that has none."""
    faults = np.full(len(found.index), "", dtype=object)
    for fault, rows in found.faults.items():
        faults[rows] = fault
    places = zip(found.index.tolist(), faults, strict=True)
    return [() if fault else found.places[at] for at, fault in places], faults.tolist()


def _zone_layer(layer: Layer, town: Town, context: ReadContext) -> ZoneLayer:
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
    return ZoneLayer(
        [tuple(sorted(place)) for place in places],
        {name: [*map(id_or_text, texts)] for name, texts in layer.attributes.items()},
        layer.title,
        layer.running_number,
        bool(shapely.area(layer.shapes).any()),
    )
