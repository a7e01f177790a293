"""Writing the trips of a run as CSV, chunk by chunk."""

import os
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ridepool.base.errors import InputError, named
from ridepool.base.spreadsheets import csv_text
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


class TripWriter:
    def __init__(self, file: BinaryIO, network: Network) -> None:
        self._file, self._network = file, network
        self._node_ids = np.array(network.node_ids, dtype=object)
        file.write(_HEADER)

    def write(self, replication: int, trips: Trips) -> None:
        times, origins, destinations = trips.requests
        unit, served = self._network.ticks_per_unit, trips.vehicles != REJECTED
        if_served = (trips.vehicles, trips.pickups / unit, trips.dropoffs / unit)
        columns = (
            np.full(len(times), replication),
            self._node_ids[origins],
            self._node_ids[destinations],
            np.ones_like(times) if trips.seats is None else trips.seats,
            times / unit,
            self._network.ticks_to[destinations, origins] / unit,
            served.astype(int),
            *(np.where(served, column, np.array(None)) for column in if_served),
        )
        rows = zip(*(column.tolist() for column in columns), strict=True)
        self._file.write(csv_text(COLUMNS, rows).partition("\n")[2].encode())
