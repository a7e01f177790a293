"""The names that the columns with a trip's places go by."""

from collections.abc import Collection

from ridepool.inputs.streets.columns import POINT_COLUMNS
from ridepool.inputs.tables.columns import Column
from ridepool.inputs.tables.contents import Content

ENDS = ("origin_", "destination_")
ID_KINDS = ("node", "id", "stop", "zone")  # `id` leaves open which of the others it is

_END_NAMES = (
    "origin orig o from start pickup pu source",
    "destination dest d to end dropoff do target",
)
START = f"{_END_NAMES[0]} pick started starting begin departure depart departed dep board boarding"
END = f"{_END_NAMES[1]} drop ended ending arrival arrive arrived arr alight alighting destinatio"
FILLER = "trip ride up off the of tpep lpep in"
_ID = f"{FILLER} id code no nr number name index location place point address"
_ZONE = "zone taz tract area district borough zip zipcode postcode"

# In German, French, Spanish, Italian and Dutch. Compounds such as `Zielbreite` are split.
_FOREIGN_ENDS = (
    "von quelle quell einstieg einstiegs abfahrt abfahrts abhol abholung départ origine montée "
    "origen salida inicio recogida partenza herkomst vertrek",
    "nach ziel ausstieg ausstiegs ankunft ankunfts ende arrivée arrivee descente destino llegada "
    "destinazione arrivo bestemming aankomst naar",
)
_FOREIGN = {
    "lon": "länge laenge längengrad laengengrad longitud longitudine lengtegraad",
    "lat": "breite breitengrad latitud latitudine breedtegraad",
    "x": "rechtswert ostwert",
    "y": "hochwert nordwert",
    "node": "knoten",
    "zone": "zelle verkehrszelle bezirk verkehrsbezirk zona",
    "stop": "haltestelle haltestellen haltepunkt hst arrêt arret parada fermata halte",
    "id": "nummer numéro numero número código codigo ort adresse de du del di",
}
_CENSUS = "geocode geoid block blk bg bgrp trct"
COMMUTE_ENDS = ("h home residence", "w work workplace")


def _end_columns(side: int) -> dict[str, Column]:
    names, words, foreign = _END_NAMES[side], (START, END)[side], _FOREIGN_ENDS[side]
    never = f"{(END, START)[side]} {_FOREIGN_ENDS[1 - side]}"

    def column(role: str, kinds: str, phrase: str, filler: str = "") -> Column:
        pairs = [(word, kind) for word in names.split() for kind in kinds.split()]
        combined = " ".join(f"{word}_{kind} {kind}_{word}" for word, kind in pairs)
        others = f"{words} {foreign} {COMMUTE_ENDS[side]}"
        more = f"{words} {foreign}" if role == "id" else f"{phrase} {_FOREIGN[role]}"
        content = Content.ID if role in ID_KINDS else Content.COORDINATE
        phrases = (f"{words} + {phrase}", f"{others} + {more}")
        return Column(combined, None, content, phrases, f"{_ID} {_FOREIGN['id']} {filler}", never)

    columns = {
        "lon": column("lon", "lon longitude lng long", "lon longitude lng long longi longit lo"),
        "lat": column("lat", "lat latitude", "lat latitude lati latit la"),
        "x": column("x", "x x_coord", "x easting"),
        "y": column("y", "y y_coord", "y northing"),
        "node": column("node", "node node_id node_index", "node"),
        "zone": column(
            "zone", "zone zone_id taz location_id", f"{_ZONE} {_CENSUS}", "census community taxi"
        ),
        "stop": column("stop", "stop stop_id", "stop station"),
    }
    bare_id = column("id", "id", words)
    columns["id"] = bare_id._replace(names=f"{names} {bare_id.names}", called=ENDS[side][:-1])
    return {ENDS[side] + role: each for role, each in columns.items()}


def _census_names(names: str) -> str:
    """The US Census Bureau adds the year of the census to some names."""
    return " ".join(name + year for name in names.split() for year in ("", "20", "10", "00"))


def _point(role: str, census_names: str = "") -> Column:
    column = POINT_COLUMNS[role]
    names = f"{column.names} {_census_names(census_names)}"
    return column._replace(names=names, phrases=(*column.phrases, _FOREIGN[role]))


END_COLUMNS = _end_columns(0) | _end_columns(1)
LISTED_POINTS = {
    "x": _point("x"),
    "y": _point("y"),
    "lon": _point("lon", "intptlon intptlong blklondd"),
    "lat": _point("lat", "intptlat blklatdd"),
}
PLACE_COLUMNS = {
    "node": Column("node node_id node_index osmid"),
    "stop": Column("stop_id stop station_id station"),
    "id": Column("id index"),
    "zone": Column(f"zone zone_id taz location_id {_census_names('geoid')}"),
    **LISTED_POINTS,
}

# A list of stops or zones holds nothing else, so that its columns may go by vaguer names.
_NUMBERED = "id no nr num number nummer numéro numero número código codigo"
LISTED_COLUMNS = PLACE_COLUMNS | {
    "stop": PLACE_COLUMNS["stop"]._replace(
        phrases=(f"stop station {_FOREIGN['stop']} + {_NUMBERED}",), filler="bus de du"
    ),
    "zone": Column(
        f"{PLACE_COLUMNS['zone'].names} tabblk2020 tabblk2010",
        phrases=(f"{_ZONE} {_CENSUS} zcta5 {_FOREIGN['zone']}",),
        filler=f"{_NUMBERED} code census",
    ),
    "code": Column(f"stop_code station_code atco_code code {_NUMBERED}"),
    "name": Column(
        "stop_name station_name zone_name name common_name",
        phrases=(f"name bezeichnung nom nombre nome naam {_FOREIGN['stop']}",),
        filler="bus stop de du",
    ),
}


def coordinates_in(roles: Collection[str]) -> tuple[str, ...]:
    """The roles of east and north, if both are there. Degrees go first."""
    return next((axes for axes in (("lon", "lat"), ("x", "y")) if {*axes} <= {*roles}), ())


def names_places(roles: Collection[str], end: str = "") -> bool:
    """Whether the roles that start with `end`, such as `origin_x`, say where a row is."""
    ways = (*([kind] for kind in ID_KINDS), ["x", "y"], ["lon", "lat"])
    return any(all(end + role in roles for role in way) for way in ways)
