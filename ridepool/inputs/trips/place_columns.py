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


def _end_columns(end: str, names: str, words: str, other_end: str) -> dict[str, Column]:
    def column(kinds: str, content: Content, phrase: str, filler: str = _ID) -> Column:
        pairs = [(word, kind) for word in names.split() for kind in kinds.split()]
        combined = " ".join(f"{word}_{kind} {kind}_{word}" for word, kind in pairs)
        return Column(combined, None, content, (f"{words} + {phrase}",), filler, other_end)

    ids, point = Content.ID, Content.COORDINATE
    columns = {
        "lon": column("lon longitude lng long", point, "lon longitude lng long longi longit lo"),
        "lat": column("lat latitude", point, "lat latitude lati latit la"),
        "x": column("x x_coord", point, "x easting"),
        "y": column("y y_coord", point, "y northing"),
        "node": column("node node_id node_index", ids, "node"),
        "zone": column("zone zone_id taz location_id", ids, _ZONE, f"{_ID} census community taxi"),
        "stop": column("stop stop_id", ids, "stop station"),
    }
    bare_id = column("id", ids, words)
    columns["id"] = bare_id._replace(names=f"{names} {bare_id.names}", called=end[:-1])
    return {end + role: each for role, each in columns.items()}


END_COLUMNS = {
    **_end_columns(ENDS[0], _END_NAMES[0], START, END),
    **_end_columns(ENDS[1], _END_NAMES[1], END, START),
}
PLACE_COLUMNS = {
    "node": Column("node node_id node_index osmid"),
    "stop": Column("stop_id stop station_id station"),
    "id": Column("id index"),
    "zone": Column("zone zone_id taz location_id"),
    **POINT_COLUMNS,
}


def names_places(roles: Collection[str], end: str = "") -> bool:
    """Whether the roles that start with `end`, such as `origin_x`, say where a row is."""
    ways = (*([kind] for kind in ID_KINDS), ["x", "y"], ["lon", "lat"])
    return any(all(end + role in roles for role in way) for way in ways)
