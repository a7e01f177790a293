"""What must hold in every run, checked on the kernel's own output."""

import numpy as np
import pytest

from ridepool.inputs.opening import open_scenario
from ridepool.simulator.dispatchers.no_delay.timetable import Timetable
from ridepool.simulator.streams import RandomStreams

CASES = [("ring_25", 6, 2.5, 3), ("delaunay_25", 40, 3.0, 4), ("grid_100", 30, 0.6, 1)]


def start(name, fleet_size, load, capacity, count):
    scenario = open_scenario(name)
    streams = RandomStreams(scenario, seed=3, replication=0)
    fleet = Timetable(
        scenario.network, streams.start_nodes(fleet_size), capacity, streams.path_seed
    )
    return scenario.network, fleet, streams.requests(fleet_size)(count, load)


def part(requests, first, end):
    return requests.part(slice(first, end))


@pytest.mark.parametrize("case", CASES)
def test_each_vehicle_can_drive_its_trips_within_its_seats(case):
    network, fleet, requests = start(*case, count=20_000)
    trips = fleet.serve(requests)
    assert (trips.pickups >= requests.times).all()
    fullest = 0
    for vehicle in range(case[1]):
        own = trips.vehicles == vehicle
        times = np.concatenate([trips.dropoffs[own], trips.pickups[own]])
        nodes = np.concatenate([requests.destinations[own], requests.origins[own]])
        order = np.argsort(times, kind="stable")
        loads = np.cumsum(np.repeat([-1, 1], own.sum())[order])
        assert (
            np.diff(times[order]) >= network.ticks_to[nodes[order][1:], nodes[order][:-1]]
        ).all()
        assert loads.min() == 0
        fullest = max(fullest, loads.max())
    assert fullest == case[3]


@pytest.mark.parametrize("case", CASES)
def test_promised_times_stay_in_the_plans_until_everyone_is_delivered(case):
    _, fleet, requests = start(*case, count=600)
    promised = set()
    for number, now in enumerate(requests.times.tolist()):
        trip = fleet.serve(part(requests, number, number + 1))
        promised.add((trip.vehicles[0], requests.origins[number], trip.pickups[0]))
        promised.add((trip.vehicles[0], requests.destinations[number], trip.dropoffs[0]))
        planned = {
            (vehicle, visit.node, visit.time)
            for vehicle, plan in enumerate(fleet.plans(now))
            for visit in plan.visits
        }
        promised = {promise for promise in promised if promise[2] >= now}
        assert promised <= planned
    afterwards = fleet.plans(max(time for _, _, time in promised) + 1)
    assert {(plan.on_board, len(plan.visits), plan.visits[0].load) for plan in afterwards} == {
        (0, 1, 0)
    }


@pytest.mark.parametrize("case", CASES)
def test_neither_chunks_nor_looking_change_a_trip(case):
    _, fleet, requests = start(*case, count=3_000)
    whole = fleet.serve(requests)
    _, fleet, _ = start(*case, count=1)
    for first in range(0, 3_000, 100):
        fleet.plans(int(requests.times[first]))
        chunk = fleet.serve(part(requests, first, first + 100))
        for field in ("vehicles", "pickups", "dropoffs", "delayed"):
            assert (getattr(chunk, field) == getattr(whole, field)[first : first + 100]).all()


def test_every_fleet_meets_the_same_requests():
    scenario = open_scenario("torus_25")
    small, large = (RandomStreams(scenario, seed=1, replication=2) for _ in range(2))
    assert (small.start_nodes(10) == large.start_nodes(40)[:10]).all()
    at_once = small.requests(10)(200, 4.0)
    next_requests = large.requests(40)
    in_two = np.concatenate([next_requests(100, 1.0).plain for _ in range(2)], axis=1)
    assert (np.array(at_once.plain) == in_two).all()
    other = RandomStreams(scenario, seed=1, replication=3).requests(10)(200, 4.0)
    assert (other.origins != at_once.origins).any()
