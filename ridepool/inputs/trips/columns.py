"""The names that the columns of a demand file go by."""

from collections.abc import Collection

from ridepool.inputs.streets.columns import POINT_COLUMNS
from ridepool.inputs.tables.columns import Column
from ridepool.inputs.tables.contents import Content
from ridepool.inputs.units import TIME

ENDS = ("origin_", "destination_")
ID_KINDS = ("node", "id", "stop", "zone")  # `id` leaves open which of the others it is

_END_NAMES = (
    "origin orig o from start pickup pu source",
    "destination dest d to end dropoff do target",
)
_START = f"{_END_NAMES[0]} pick started starting begin departure depart departed dep board boarding"
_END = f"{_END_NAMES[1]} drop ended ending arrival arrive arrived arr alight alighting destinatio"
_FILLER = "trip ride up off the of tpep lpep in"
_ID = f"{_FILLER} id code no nr number name index location place point address"
_ZONE = "zone taz tract area district borough zip zipcode postcode"
_TIME = "time datetime timestamp at on ts dt dttm date tim"
_WISHED = "requested request req desired wanted preferred earliest booked"
_BOOKED = "booking booked created creation order ordered reservation reserved call"
_OVER = f"{_END} stop completed finished finish"
_NO_START = f"{_OVER} latest update updated modified cancel cancelled canceled cancellation birth"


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


def _moment(names: str, *phrases: str, never: str) -> Column:
    return Column(names, TIME, Content.MOMENT, phrases, _FILLER, never)


_PICKUP_NAMES = (
    "departure_time departure pickup_time pickup_datetime tpep_pickup_datetime "
    "lpep_pickup_datetime start_time started_at"
)
TIME_COLUMNS = {
    "wanted_time": _moment(
        "earliest_pickup_time",
        f"{_WISHED} + {_START} + {_TIME}",
        f"{_WISHED} + {_START} !",
        "requested desired wanted preferred + time for",
        never=_NO_START,
    ),
    "booking_time": _moment("created", f"{_BOOKED} + {_TIME}", never=f"{_NO_START} {_START}"),
    "dropoff_time": _moment(
        "", f"actual + {_OVER} + {_TIME}", f"{_OVER} + {_TIME}", never=f"{_START} {_WISHED} latest"
    ),
    "time": _moment(
        f"request_time rq_time requested_at request_datetime {_PICKUP_NAMES} "
        "timestamp datetime time depart treq t",
        f"request requested rq req submission + {_TIME}",
        f"scheduled planned promised + {_TIME}",
        f"{_START} + {_TIME}",
        "!",  # any name, if the values are times
        never=f"{_NO_START} {_BOOKED} travel trav duration wait waiting",
    )._replace(called="time request_time"),
    "pickup_time": _moment(
        _PICKUP_NAMES,
        f"actual + {_START} + {_TIME}",
        f"{_START} scheduled planned promised + {_TIME}",
        f"{_START} !",
        never=f"{_NO_START} {_WISHED}",
    )._replace(shared=True),
    "date": Column(
        "date request_date pickup_date start_date",
        None,
        Content.DATE,
        (f"service trip ride travel operating {_START} + date day", "!"),
        _FILLER,
        f"{_NO_START} {_BOOKED}",
    ),
    "pickup_date": Column(
        "pickup_date",
        None,
        Content.DATE,
        (f"service trip ride travel {_START} + date day !",),
        never=_NO_START,
        shared=True,
    ),
    "duration": Column(
        "trip_seconds trip_minutes ride_seconds ride_minutes",
        TIME,
        Content.DURATION,
        ("duration", "trip travel trav ride journey + time"),
        f"{_FILLER} actual observed total",
    ),
}

PLACE_COLUMNS = {
    "node": Column("node node_id node_index osmid"),
    "stop": Column("stop_id stop station_id station"),
    "id": Column("id index"),
    "zone": Column("zone zone_id taz location_id"),
    **POINT_COLUMNS,
}
DEMAND_COLUMNS = {
    **TIME_COLUMNS,
    **_end_columns(ENDS[0], _END_NAMES[0], _START, _END),
    **_end_columns(ENDS[1], _END_NAMES[1], _END, _START),
    **PLACE_COLUMNS,
    "amount": Column(
        "trips trip_count n_trips num_trips number_of_trips trips_per_hour trips_per_day "
        "volume flow demand count total weight population requests value",
        None,
        Content.NUMBER,
        ("trips rides journeys volume flow demand",),
        "total number num of per day hour daily hourly weekday average avg mean count",
        called="trips weight",
    ),
    "origin_weight": Column("origin_weight origins productions production", content=Content.NUMBER),
    "destination_weight": Column(
        "destination_weight destinations attractions attraction", content=Content.NUMBER
    ),
    "group": Column("passengers passenger_count number_passenger seats group_size"),
}


def names_places(roles: Collection[str], end: str = "") -> bool:
    """Whether the roles that start with `end`, such as `origin_x`, say where a row is."""
    ways = (*([kind] for kind in ID_KINDS), ["x", "y"], ["lon", "lat"])
    return any(all(end + role in roles for role in way) for way in ways)


def has_trips(roles: Collection[str]) -> bool:
    return all(names_places(roles, end) for end in ENDS)


def has_weights(roles: Collection[str]) -> bool:
    by_end = all(f"{end}weight" in roles for end in ENDS)
    return names_places(roles) and ("amount" in roles or by_end)
