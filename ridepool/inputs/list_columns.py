"""The names that columns go by in lists of nodes, stops and zones."""

from collections.abc import Collection

from ridepool.inputs.tables.columns import Column
from ridepool.inputs.tables.contents import Content

ZONE_WORDS = "zone taz tract area district borough zip zipcode postcode geocode geoid block bg trct"
# In German, French, Spanish, Italian and Dutch. Compounds such as `Zielbreite` are split.
FOREIGN_WORDS = {
    "lon": "länge laenge längengrad laengengrad longitud longitudine lengtegraad",
    "lat": "breite breitengrad latitud latitudine breedtegraad",
    "x": "rechtswert ostwert",
    "y": "hochwert nordwert",
    "node": "knoten",
    "zone": "zelle verkehrszelle bezirk verkehrsbezirk zona",
    "stop": "haltestelle haltestellen haltepunkt hst arrêt arret parada fermata halte",
    "id": "nummer numéro numero número código codigo",
}
_NUMBERED = f"id no nr num number {FOREIGN_WORDS['id']}"


def _coordinate(names: str, words: str) -> Column:
    return Column(names, None, Content.COORDINATE, (words,))


POINT_COLUMNS = {
    "x": _coordinate("x x_coord pos_x easting", "x + coord coordinate point centroid node stop"),
    "y": _coordinate("y y_coord pos_y northing", "y + coord coordinate point centroid node stop"),
    "lon": _coordinate("lon longitude lng long stop_lon", "lon longitude lng"),
    "lat": _coordinate("lat latitude stop_lat", "lat latitude"),
}


def _census_names(names: str) -> str:
    """The US Census Bureau adds the year of the census to some names."""
    return " ".join(name + year for name in names.split() for year in ("", "20", "10", "00"))


def _listed_point(role: str, census_names: str = "") -> Column:
    column = POINT_COLUMNS[role]
    names = f"{column.names} {_census_names(census_names)}"
    return column._replace(names=names, phrases=(*column.phrases, FOREIGN_WORDS[role]))


LISTED_POINTS = {
    "x": _listed_point("x"),
    "y": _listed_point("y"),
    "lon": _listed_point("lon", "intptlon intptlong blklondd"),
    "lat": _listed_point("lat", "intptlat blklatdd"),
}
ID_COLUMNS = {
    "node": Column("node node_id node_index osmid"),
    "stop": Column("stop_id stop station_id station"),
    "id": Column("id index"),
    "zone": Column(f"zone zone_id taz location_id {_census_names('geoid')}"),
}
# A list of stops or zones holds nothing else, so that its columns may go by vaguer names.
LISTED_COLUMNS = {
    **ID_COLUMNS,
    **LISTED_POINTS,
    "stop": ID_COLUMNS["stop"]._replace(
        phrases=(f"stop station {FOREIGN_WORDS['stop']} + {_NUMBERED}",), filler="bus de du"
    ),
    "zone": Column(
        f"{ID_COLUMNS['zone'].names} tabblk2020 tabblk2010",
        phrases=(f"{ZONE_WORDS} zcta5 {FOREIGN_WORDS['zone']}",),
        filler=f"{_NUMBERED} code census",
    ),
    "code": Column(f"stop_code station_code atco_code code {_NUMBERED}"),
    "name": Column(
        "stop_name station_name zone_name name common_name",
        phrases=(f"name bezeichnung nom nombre nome naam {FOREIGN_WORDS['stop']}",),
        filler="bus stop de du",
    ),
}


def coordinates_in(roles: Collection[str]) -> tuple[str, ...]:
    """The roles of east and north, if both are there. Degrees go first."""
    return next((axes for axes in (("lon", "lat"), ("x", "y")) if {*axes} <= {*roles}), ())
