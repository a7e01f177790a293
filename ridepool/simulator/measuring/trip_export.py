"""The trips of a run as a table, chunk by chunk."""

import numpy as np

from ridepool.model.bookings import DURATIONS, MOMENTS
from ridepool.model.requests import Requests
from ridepool.model.scenario import Scenario
from ridepool.simulator.measuring.exports import Columns, only_where
from ridepool.simulator.trips import REJECTED, Trips

COLUMNS = (
    "replication",
    "origin",
    "destination",
    "seats",
    "request_time",
    "direct_time",
    "served",
    "vehicle",
    "pickup_time",
    "dropoff_time",
)
TYPES = {"served": bool, "vehicle": "Int64", "pickup_time": float, "dropoff_time": float}
TYPES |= dict.fromkeys((*MOMENTS, *DURATIONS), float) | {"private": bool, "delayed": bool}


def trip_columns(
    scenario: Scenario, replication: int, trips: Trips, names: np.ndarray | None = None
) -> Columns:
    """What only a served request has is None for the others. `names` are those of the vehicles."""
    network, (times, origins, destinations) = scenario.network, trips.requests.plain
    unit, served = network.ticks_per_unit, trips.vehicles != REJECTED
    node_ids = np.array(network.node_ids, dtype=object)
    vehicles = trips.vehicles if names is None else names[trips.vehicles]
    if_served = (vehicles, trips.pickups / unit, trips.dropoffs / unit)
    columns = (
        np.full(len(times), replication),
        node_ids[origins],
        node_ids[destinations],
        np.ones_like(times) if trips.requests.seats is None else trips.requests.seats,
        times / unit,
        trips.direct_ticks(network) / unit,
        served.astype(int),
        *(only_where(served, column) for column in if_served),
    )
    flags = {"private": trips.requests.private, "delayed": trips.delayed}
    return {
        **dict(zip(COLUMNS, columns, strict=True)),
        **booking_columns(scenario, trips.requests),
        **{name: flag.astype(int) for name, flag in flags.items() if flag is not None},
    }


def booking_columns(scenario: Scenario, requests: Requests) -> dict[str, np.ndarray]:
    """What the list says of each request, with its moments on the clock of the export."""
    columns = scenario.bookings_of(requests).columns
    columns.pop("is_appointment", None)
    if requests.wheelchairs is not None:
        columns["wheelchairs"] = requests.wheelchairs
    for role, column in columns.items():
        if role == "booking_id":
            columns[role] = np.array([each.decode() or None for each in column.tolist()], object)
        elif role == "date":
            columns[role] = column.astype("M8[D]").astype(str)
        elif column.dtype.kind == "f":
            own_times = requests.times / scenario.network.ticks_per_unit * (role in MOMENTS)
            columns[role] = only_where(~np.isnan(column), (own_times + column).round(6))
    return columns
