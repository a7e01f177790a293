"""The columns of a demand file, by their roles."""

from collections.abc import Collection

from ridepool.inputs.tables.columns import Column
from ridepool.inputs.tables.contents import Content
from ridepool.inputs.trips.booking_columns import BOOKING_COLUMNS, NEED_COLUMNS
from ridepool.inputs.trips.place_columns import END_COLUMNS, ENDS, PLACE_COLUMNS, names_places
from ridepool.inputs.trips.time_columns import TIME_COLUMNS

DEMAND_COLUMNS = {
    **TIME_COLUMNS,
    **END_COLUMNS,
    **PLACE_COLUMNS,
    "amount": Column(
        "trips trip_count n_trips num_trips number_of_trips trips_per_hour trips_per_day "
        "volume flow demand count total weight population requests value "
        "s000 total_jobs jobs commuters",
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
    **NEED_COLUMNS,
    **BOOKING_COLUMNS,
}
# In a list of pick-ups and drop-offs, a row has one place, and a bare `id` is not that place's.
EVENT_COLUMNS = {role: at for role, at in DEMAND_COLUMNS.items() if role not in END_COLUMNS} | {
    "id": Column(
        "location_id location place_id place stop_name stop_code station_name location_name "
        "address haltestelle halt ort adresse"
    ),
    "booking_id": Column(f"{BOOKING_COLUMNS['booking_id'].names} id", is_key=True),
}


def has_trips(roles: Collection[str]) -> bool:
    return all(names_places(roles, end) for end in ENDS)


def has_weights(roles: Collection[str]) -> bool:
    by_end = all(f"{end}weight" in roles for end in ENDS)
    return names_places(roles) and ("amount" in roles or by_end)
