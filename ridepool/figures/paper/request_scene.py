"""The scene of Figure 3a, simulated: what each vehicle of a busy fleet can offer one request."""

from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
import pandas as pd

from ridepool.inputs.opening import open_scenario
from ridepool.model.network import Network
from ridepool.model.requests import Requests
from ridepool.simulator.dispatchers.no_delay.timetable import Plan, Timetable, Visit
from ridepool.simulator.setting import Setting
from ridepool.simulator.streams import RandomStreams

NETWORK = "grid_100"
SETTING = Setting(fleet_size=100, load=2, capacity=3)
WARM_UP = 10_000  # requests
DELAY, TRIP = 2, 5  # time units, at least


class RequestScene(NamedTuple):
    network: Network
    origin: int
    destination: int
    arrival: float  # as the simulator dispatched it, counted from the request
    vehicles: pd.DataFrame
    routes: dict[
        int, list[int]
    ]  # the stops of the offer that won, and of the others without a limit


def request_scene() -> RequestScene:
    """The first request from mid-town that the limit delays, with several vehicles in each role."""
    for scene in request_scenes():
        positions = np.asarray(scene.network.positions)
        central = np.abs(positions[scene.origin] - positions.mean(axis=0)).max() < 3
        roles = Counter(scene.vehicles["role"])
        is_long = np.abs(positions[scene.origin] - positions[scene.destination]).sum() >= TRIP
        is_delayed = scene.arrival - scene.vehicles["arrival_with_unlimited_seats"].min() >= DELAY
        has_all = roles["full"] == 2 and min(roles["far"], roles["committed"]) >= 15
        if central and is_long and is_delayed and has_all:
            return scene
    raise AssertionError("requests never end")


def request_scenes() -> Iterator[RequestScene]:
    """Each request after the warm-up, with the fleet as it found it."""
    scenario = open_scenario(NETWORK)
    network, size = scenario.network, SETTING.fleet_size
    streams = RandomStreams(scenario, SETTING.seed, replication=0)
    fleet = Timetable(network, streams.start_nodes(size), SETTING.capacity, streams.path_seed)
    next_requests = streams.requests(size)
    ramp = np.minimum(np.linspace(0.05, 2, WARM_UP), 1) * SETTING.load
    fleet.serve(next_requests(WARM_UP, ramp))

    # A plan starts at the next node. Where a vehicle came from shows when that changes.
    last_nodes = next_nodes = np.full(size, -1)
    while True:
        request = next_requests(1, SETTING.load)
        plans = fleet.plans(int(request.times[0]))
        heading = np.array([plan.visits[0].node for plan in plans])
        last_nodes, next_nodes = np.where(heading == next_nodes, last_nodes, next_nodes), heading
        trips = fleet.serve(request)
        if last_nodes.min() >= 0:
            yield _scene(network, request, plans, last_nodes, trips.vehicles[0], trips.dropoffs[0])


def _scene(
    network: Network,
    request: Requests,
    plans: list[Plan],
    last_nodes: np.ndarray,
    assigned: int,
    dropoff: int,
) -> RequestScene:
    now, origin, destination = (int(values[0]) for values in request.plain)
    ticks_to, unit, positions = (
        network.ticks_to,
        network.ticks_per_unit,
        np.asarray(network.positions),
    )
    rows, routes = [], {}
    for vehicle, (plan, last_node) in enumerate(zip(plans, last_nodes, strict=True)):
        start = plan.visits[0]
        directly = start.time + ticks_to[origin, start.node] + ticks_to[destination, origin]
        (unlimited, route), (limited, own_route) = (
            _best_offer(ticks_to, plan, origin, destination, seats)
            for seats in (np.inf, SETTING.capacity or np.inf)
        )
        roles = {"assigned": vehicle == assigned, "far": directly > dropoff}
        roles |= {"committed": unlimited > dropoff, "full": limited > dropoff, "tied": True}
        routes[vehicle] = own_route if vehicle == assigned else route
        heading = positions[start.node] - positions[last_node]
        x, y = positions[start.node] - heading * (start.time - now) / unit
        rows.append(
            {
                "vehicle": vehicle,
                "x": x,
                "y": y,
                "heading": np.degrees(np.arctan2(heading[1], heading[0])),
                "on_board": plan.on_board,
                "arrival": (limited - now) / unit,
                "arrival_with_unlimited_seats": (unlimited - now) / unit,
                "role": next(role for role, applies in roles.items() if applies),
            }
        )
    return RequestScene(
        network, origin, destination, (dropoff - now) / unit, pd.DataFrame(rows), routes
    )


def _best_offer(
    ticks_to: np.ndarray, plan: Plan, origin: int, destination: int, seats: float
) -> tuple[int, list[int]]:
    """One vehicle's drop-off, and its stops until then.

    The kernel finds the best one without ever working out the others.
    """

    def reach(start: Visit, node: int, end: Visit | None) -> Visit | None:
        time = start.time + int(ticks_to[node, start.node])
        on_the_way = end is None or time + ticks_to[end.node, node] == end.time
        return Visit(node, time, start.load) if on_the_way else None

    aboard, pickup = False, None
    for start, end in zip_longest(plan.visits, plan.visits[1:]):
        if start.load >= seats:
            aboard = False
            continue
        boarded = start if aboard else reach(start, origin, end)
        pickup, aboard = pickup if aboard else boarded, boarded is not None
        if boarded and pickup and (arrival := reach(boarded, destination, end)):
            visits = [*(at for at in plan.visits if at.time < arrival.time), pickup, arrival]
            return arrival.time, [at.node for at in sorted(visits, key=lambda at: at.time)]
    raise AssertionError("a vehicle is empty at the end of its plan")
