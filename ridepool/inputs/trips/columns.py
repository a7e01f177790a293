"""The names that the columns of a demand file go by."""

from collections.abc import Collection

from ridepool.inputs.streets.columns import POINT_COLUMNS
from ridepool.inputs.tables.columns import Column
from ridepool.inputs.tables.contents import Content
from ridepool.inputs.trips.locating import names_places
from ridepool.inputs.units import TIME

ENDS = ("origin_", "destination_")
_END_WORDS = (
    "origin orig o from start pickup pu source",
    "destination dest d to end dropoff do target",
)
_PLACE_WORDS = {
    "node": "node node_id node_index",
    "zone": "zone zone_id taz location_id",
    "x": "x x_coord",
    "y": "y y_coord",
    "lon": "lon longitude lng long",
    "lat": "lat latitude",
}


def _end_columns(end: str, words: str) -> dict[str, Column]:
    def combined(kinds: str) -> Column:
        pairs = [(word, kind) for word in words.split() for kind in kinds.split()]
        return Column(" ".join(f"{word}_{kind} {kind}_{word}" for word, kind in pairs))

    columns = {end + role: combined(kinds) for role, kinds in _PLACE_WORDS.items()}
    return columns | {end + "id": Column(f"{words} {combined('id stop stop_id').names}")}


PLACE_COLUMNS = {
    "node": Column("node node_id node_index osmid"),
    "id": Column("id stop stop_id index"),
    "zone": Column("zone zone_id taz"),
    **POINT_COLUMNS,
}
DEMAND_COLUMNS = {
    **_end_columns(ENDS[0], _END_WORDS[0]),
    **_end_columns(ENDS[1], _END_WORDS[1]),
    **PLACE_COLUMNS,
    "amount": Column(
        "trips trip_count n_trips num_trips number_of_trips trips_per_hour trips_per_day "
        "volume flow demand count total weight population requests value"
    ),
    "origin_weight": Column("origin_weight origins productions production"),
    "destination_weight": Column("destination_weight destinations attractions attraction"),
    "time": Column(
        "request_time rq_time requested_at request_datetime departure_time departure pickup_time "
        "pickup_datetime tpep_pickup_datetime lpep_pickup_datetime start_time started_at "
        "timestamp datetime time depart treq t",
        TIME,
        Content.MOMENT,
    ),
    "date": Column("date request_date pickup_date start_date"),
    "group": Column("passengers passenger_count number_passenger seats group_size"),
}


def has_trips(roles: Collection[str]) -> bool:
    return all(names_places(roles, end) for end in ENDS)


def has_weights(roles: Collection[str]) -> bool:
    by_end = all(f"{end}weight" in roles for end in ENDS)
    return names_places(roles) and ("amount" in roles or by_end)
