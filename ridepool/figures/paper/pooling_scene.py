"""The scene of Figure 1, simulated: five trips, driven alone, pooled, and with two seats."""

from typing import NamedTuple

import numpy as np

from ridepool.model.model_networks import model_network
from ridepool.model.network import Network
from ridepool.model.requests import Requests
from ridepool.simulator.dispatchers.no_delay.timetable import Timetable

# Picked from random draws, as no routes cross and the seat limit delays exactly one rider.
ORIGINS = (24, 30, 26, 12, 7)
DESTINATIONS = (4, 22, 23, 3, 17)
RIDERS = len(ORIGINS)
VEHICLES = 2
SEATS = 2


class Service(NamedTuple):
    """Every street takes one time unit, so a route's index is also the time."""

    routes: list[list[int]]  # the nodes that each vehicle passes
    vehicles: list[int]  # by rider, like the next two
    pickups: list[int]
    dropoffs: list[int]

    @property
    def distance(self) -> int:
        return sum(len(route) - 1 for route in self.routes)

    def ride(self, rider: int) -> list[int]:
        return self.routes[self.vehicles[rider]][self.pickups[rider] : self.dropoffs[rider] + 1]


class PoolingScene(NamedTuple):
    network: Network
    alone: Service
    pooled: Service
    limited: Service

    @property
    def delays(self) -> np.ndarray:
        return np.subtract(self.limited.dropoffs, self.pooled.dropoffs)


def pooling_scene() -> PoolingScene:
    network = model_network("grid_36")
    origins = np.array(ORIGINS)
    requests = Requests(np.zeros_like(origins), origins, np.array(DESTINATIONS))
    return PoolingScene(
        network,
        alone=_serve(network, requests, origins, 1),
        pooled=_serve(network, requests, origins[:VEHICLES], None),
        limited=_serve(network, requests, origins[:VEHICLES], SEATS),
    )


def _serve(network: Network, requests: Requests, starts: np.ndarray, seats: int | None) -> Service:
    unit = network.ticks_per_unit
    fleet = Timetable(network, starts, seats, path_seed=0)
    trips = fleet.serve(requests)
    routes = [[int(node)] for node in starts]
    for departure in range(0, int(trips.dropoffs.max()), unit):
        for route, plan in zip(routes, fleet.plans(departure + unit // 2), strict=True):
            if plan.visits[0].node != route[-1]:
                route.append(plan.visits[0].node)
    times = (trips.pickups // unit).tolist(), (trips.dropoffs // unit).tolist()
    return Service(routes, trips.vehicles.tolist(), *times)
