"""The names that the columns with a trip's places go by."""

from collections.abc import Collection

from ridepool.inputs.list_columns import FOREIGN_WORDS, ID_COLUMNS, LISTED_POINTS, ZONE_WORDS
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

# In the languages of `FOREIGN_WORDS`. They are apart from START and END, which times use too.
_FOREIGN_ENDS = (
    "von quelle quell einstieg einstiegs abfahrt abfahrts abhol abholung départ origine montée "
    "origen salida inicio recogida partenza herkomst vertrek",
    "nach ziel ausstieg ausstiegs ankunft ankunfts ende arrivée arrivee descente destino llegada "
    "destinazione arrivo bestemming aankomst naar",
)
_FOREIGN_ID = f"{FOREIGN_WORDS['id']} ort adresse de du del di"
COMMUTE_ENDS = ("h home residence", "w work workplace")


def _end_columns(side: int) -> dict[str, Column]:
    names, words, foreign = _END_NAMES[side], (START, END)[side], _FOREIGN_ENDS[side]
    never = f"{(END, START)[side]} {_FOREIGN_ENDS[1 - side]}"

    def column(role: str, kinds: str, phrase: str, filler: str = "") -> Column:
        pairs = [(word, kind) for word in names.split() for kind in kinds.split()]
        combined = " ".join(f"{word}_{kind} {kind}_{word}" for word, kind in pairs)
        others = f"{words} {foreign} {COMMUTE_ENDS[side]}"
        more = f"{words} {foreign}" if role == "id" else f"{phrase} {FOREIGN_WORDS[role]}"
        content = Content.ID if role in ID_KINDS else Content.COORDINATE
        phrases = (f"{words} + {phrase}", f"{others} + {more}")
        return Column(combined, None, content, phrases, f"{_ID} {_FOREIGN_ID} {filler}", never)

    columns = {
        "lon": column("lon", "lon longitude lng long", "lon longitude lng long longi longit lo"),
        "lat": column("lat", "lat latitude", "lat latitude lati latit la"),
        "x": column("x", "x x_coord", "x easting"),
        "y": column("y", "y y_coord", "y northing"),
        "node": column("node", "node node_id node_index", "node"),
        "zone": column("zone", "zone zone_id taz location_id", ZONE_WORDS, "census community taxi"),
        "stop": column("stop", "stop stop_id", "stop station"),
    }
    bare_id = column("id", "id", words)
    columns["id"] = bare_id._replace(names=f"{names} {bare_id.names}", called=ENDS[side][:-1])
    return {ENDS[side] + role: each for role, each in columns.items()}


END_COLUMNS = _end_columns(0) | _end_columns(1)
PLACE_COLUMNS = ID_COLUMNS | LISTED_POINTS


def names_places(roles: Collection[str], end: str = "") -> bool:
    """Whether the roles that start with `end`, such as `origin_x`, say where a row is."""
    ways = (*([kind] for kind in ID_KINDS), ["x", "y"], ["lon", "lat"])
    return any(all(end + role in roles for role in way) for way in ways)
