"""The trips of a run as a table, chunk by chunk."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from ridepool.base.errors import InputError, named
from ridepool.base.spreadsheets import csv_text
from ridepool.base.whole_files import written_whole
from ridepool.model.network import Network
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
_HEADER = csv_text(COLUMNS, []).encode()


def check_replaceable(path: Path) -> None:
    """Only an earlier export may be replaced: `--trips bookings.csv` is easily meant as input."""
    if not os.path.isfile(path):  # noqa: PTH113, which would raise for a name that is too long
        return
    with suppress(OSError), path.open("rb") as file:  # writing will say what is wrong
        if file.readline(1_000) not in (b"", _HEADER):
            raise InputError(
                f"{path} exists and is no export of trips, so it stays as it is. "
                f"{named('trips')} names a file to write, and {named('demand')} one to read."
            )


def trip_columns(network: Network, replication: int, trips: Trips) -> dict[str, np.ndarray]:
    """What only a served request has is None for the others."""
    times, origins, destinations = trips.requests
    unit, served = network.ticks_per_unit, trips.vehicles != REJECTED
    node_ids = np.array(network.node_ids, dtype=object)
    if_served = (trips.vehicles, trips.pickups / unit, trips.dropoffs / unit)
    columns = (
        np.full(len(times), replication),
        node_ids[origins],
        node_ids[destinations],
        np.ones_like(times) if trips.seats is None else trips.seats,
        times / unit,
        trips.direct_ticks(network) / unit,
        served.astype(int),
        *(np.where(served, column, np.array(None)) for column in if_served),
    )
    return dict(zip(COLUMNS, columns, strict=True))


@contextmanager
def trips_to_file(path: Path) -> Iterator[Callable[[dict[str, np.ndarray]], object]]:
    def write(columns: dict[str, np.ndarray]) -> None:
        rows = zip(*(column.tolist() for column in columns.values()), strict=True)
        file.write(csv_text(COLUMNS, rows).partition("\n")[2].encode())

    with written_whole(path) as file:
        file.write(_HEADER)
        yield write
