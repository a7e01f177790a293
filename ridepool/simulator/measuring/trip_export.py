"""The trips of a run as a table, chunk by chunk."""

import numpy as np

from ridepool.model.network import Network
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


def trip_columns(network: Network, replication: int, trips: Trips) -> Columns:
    """What only a served request has is None for the others."""
    times, origins, destinations = trips.requests.plain
    unit, served = network.ticks_per_unit, trips.vehicles != REJECTED
    node_ids = np.array(network.node_ids, dtype=object)
    if_served = (trips.vehicles, trips.pickups / unit, trips.dropoffs / unit)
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
    return dict(zip(COLUMNS, columns, strict=True))
