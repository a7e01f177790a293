"""The detour kernel against its reference, request by request."""

from dataclasses import replace
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridepool.inputs.opening import open_scenario
from ridepool.model.demand import Requests
from ridepool.model.model_networks import PAPER_NETWORKS
from ridepool.simulator.detour.dispatcher import Detour
from ridepool.simulator.detour.fleet import FIRST_PLAN_LENGTH, DetourFleet
from ridepool.simulator.setting import Setting
from ridepool.simulator.streams import RandomStreams
from tests.simulator.detour.reference import ReferenceFleet, Rider
from tests.simulator.test_agreement import directed_cases


def assert_agreement(scenario, detour, start_nodes, capacity, requests, seats, route_seed=0):
    arguments = (scenario, detour, np.array(start_nodes), capacity, route_seed)
    riders = [Rider(*row) for row in np.column_stack([*requests, seats]).tolist()]
    reference = ReferenceFleet(*arguments)
    reference.serve_all(riders)

    # Streams whose draws fall on the given seats, with three equally likely group sizes.
    draws = iter((np.asarray(seats) - 0.5) / 3)
    groups = SimpleNamespace(random=lambda count: np.fromiter(draws, float, count))
    streams = SimpleNamespace(
        start_nodes=lambda _: arguments[2], route_seed=route_seed, groups=groups
    )
    conditions = Setting(len(start_nodes), 1, capacity).conditions(scenario)
    fleet = DetourFleet(conditions, replace(detour, group_shares=(1, 1, 1)), streams)
    fleet.start_measuring()
    parts = [
        fleet.serve(Requests(*(column[first:end] for column in requests)))
        for first, end in pairwise([0, 1, 7, len(seats)])
    ]
    parts.append(fleet.finish())
    trips = np.concatenate([np.column_stack(part[1:4]) for part in parts])

    assert trips.tolist() == [[rider.vehicle, rider.pickup, rider.dropoff] for rider in riders]
    assert fleet.usage().length == pytest.approx(reference.length)
    assert fleet.usage().empty_length == pytest.approx(reference.empty_length)
    return trips.T


@pytest.mark.parametrize("name", PAPER_NETWORKS)
@pytest.mark.parametrize(
    ("fleet_size", "load", "capacity", "wait", "stop", "rebalance", "largest_group"),
    [(5, 2.5, 4, 2, 0, False, 1), (12, 0.4, 3, 0.6, 0.1, True, 2), (4, 2, None, 1, 0.05, True, 3)],
)
def test_every_network(name, fleet_size, load, capacity, wait, stop, rebalance, largest_group):
    scenario = open_scenario(name)
    trip = scenario.mean_trip
    detour = Detour(wait * trip, 1.5, wait * trip, stop * trip, rebalance)
    streams = RandomStreams(scenario, seed=0, replication=0)
    requests = streams.requests(fleet_size)(300, load)
    seats = streams.groups.integers(1, largest_group + 1, 300)
    starts = streams.start_nodes(fleet_size)
    vehicles, _, _ = assert_agreement(
        scenario, detour, starts, capacity, requests, seats, streams.route_seed
    )
    assert np.count_nonzero(vehicles >= 0) > 100


def test_plans_that_outgrow_their_rows():
    scenario = open_scenario("torus_25")
    requests = RandomStreams(scenario, seed=0, replication=0).requests(2)(60, 12.0)
    vehicles, _, dropoffs = assert_agreement(
        scenario, Detour(12, 2, 12, 0.25), [0, 1], None, requests, np.ones(60, dtype=int)
    )
    assert np.sum((vehicles == 0) & (dropoffs > requests.times[-1])) > FIRST_PLAN_LENGTH


def milliseconds(lowest, highest):
    return st.integers(lowest, highest).map(lambda ticks: ticks / 1000)


detours = st.builds(
    Detour,
    max_wait=milliseconds(1, 12),
    arrival_factor=st.sampled_from([1, 1.5, 3]),
    arrival_slack=milliseconds(0, 15),
    stop_time=milliseconds(0, 2),
    rebalance=st.booleans(),
)


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(directed_cases(), detours, st.integers(1, 3), st.integers(0, 2**63 - 1))
def test_random_directed_graphs(case, detour, largest_group, seed):
    network, start_nodes, capacity, requests = case
    seats = np.random.default_rng(seed).integers(1, largest_group + 1, len(requests.times))
    assert_agreement(open_scenario(network), detour, start_nodes, capacity, requests, seats, seed)
