"""Turning the measured bookings of a run into its figures, in constant memory."""

from typing import Any

import numpy as np

from ridepool.networks.network import Network
from ridepool.simulator.detour.fleet import Reading
from ridepool.simulator.direct_routes import direct_length
from ridepool.simulator.spread import Spread, ratio_stderr
from ridepool.simulator.streets import Streets
from ridepool.simulator.trips import REJECTED

BATCHES = 20  # for the standard error


class Tally:
    """Takes `request_count` finished bookings, in order and in chunks of any length."""

    def __init__(self, network: Network, streets: Streets, request_count: int) -> None:
        self._network, self._streets, self._request_count = network, streets, request_count
        self._waits, self._rides, self._detours = Spread(), Spread(), Spread()
        self._batches = np.zeros((min(BATCHES, request_count), 2))  # direct and service time
        self._seat_ticks = self._requested_length = 0.0
        self.counted = 0

    def add(self, bookings: np.ndarray) -> None:
        accepted = np.flatnonzero(bookings["vehicle"] != REJECTED)
        served = bookings.take(accepted)
        rides = served["dropoff"] - served["pickup"]
        self._waits.add(served["pickup"] - served["time"])
        self._rides.add(rides)
        self._detours.add(rides - served["direct"])
        self._seat_ticks += float((rides * served["seats"]).sum())
        self._requested_length += self._direct_length(served)

        batches = (self.counted + accepted) * len(self._batches) // self._request_count
        for column, ticks in enumerate((served["direct"], served["dropoff"] - served["time"])):
            self._batches[:, column] += np.bincount(batches, ticks, len(self._batches))
        self.counted += len(bookings)

    def measurements(self, fleet_size: int, start: Reading, end: Reading) -> dict[str, Any]:
        """The `Outcome` fields, given the fleet's readings at both ends of the measured time."""
        unit = self._network.ticks_per_unit
        vehicle_ticks = fleet_size * max(end.time - start.time, 1)
        length = end.length - start.length
        direct, service = self._batches.sum(axis=0).tolist()
        return {
            "served_share": self._waits.count / self.counted,
            "efficiency": _share(direct, service),
            "efficiency_stderr": ratio_stderr(self._batches) if service else None,
            # Time averages by Little's law.
            "mean_scheduled": service / vehicle_ticks,
            "mean_occupancy": self._seat_ticks / vehicle_ticks,
            **self._waits.summary("wait", unit),
            **self._rides.summary("ride", unit),
            **self._detours.summary("detour", unit),
            "idle_share": 1 - (end.busy_ticks - start.busy_ticks) / vehicle_ticks,
            "empty_share": _share(end.empty_length - start.empty_length, length),
            "distance_ratio": _share(length, self._requested_length),
        }

    def _direct_length(self, served: np.ndarray) -> float:
        if self._network.lengths is None:
            return float(served["direct"].sum())
        return direct_length(self._streets, served["origin"], served["destination"])


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None
