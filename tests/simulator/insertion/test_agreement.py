"""The kernels of detour and balanced against their references, request by request."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridepool.inputs.opening import open_scenario
from ridepool.model.model_networks import PAPER_NETWORKS
from ridepool.model.traffic import NO_TRAFFIC
from ridepool.simulator.dispatchers.balanced.dispatcher import Balanced
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.insertion.fleet import FIRST_PLAN_LENGTH
from ridepool.simulator.streams import RandomStreams
from tests.simulator.cases import (
    changes,
    directed_cases,
    limits,
    marks_for,
    options,
    ride_limits,
    short_day,
    traffics,
)
from tests.simulator.insertion.agreement import assert_agreement
from tests.simulator.insertion.places import one_way_town

both = pytest.mark.parametrize("kind", [Detour, Balanced])


@both
@pytest.mark.parametrize("name", PAPER_NETWORKS)
@pytest.mark.parametrize(
    ("fleet_size", "load", "capacity", "wait", "stop", "rebalance", "largest_group"),
    [(5, 2.5, 4, 2, 0, False, 1), (12, 0.4, 3, 0.6, 0.1, True, 2), (4, 2, None, 1, 0.05, True, 3)],
)
def test_every_network(
    kind, name, fleet_size, load, capacity, wait, stop, rebalance, largest_group
):
    scenario = open_scenario(name)
    trip = scenario.mean_trip
    detour = kind(wait * trip, 1.5, wait * trip, stop * trip, rebalance)
    if capacity is None:
        detour = replace(detour, ride_factor=1.3, ride_slack=0.2 * trip)
    streams = RandomStreams(scenario, seed=0, replication=0)
    requests = streams.requests(fleet_size)(300, load)
    seats = streams.groups.integers(1, largest_group + 1, 300)
    starts = streams.start_nodes(fleet_size)
    (vehicles, _, _), _ = assert_agreement(
        scenario, detour, starts, capacity, requests, seats, streams.path_seed
    )
    assert np.count_nonzero(vehicles >= 0) > 100


@pytest.mark.parametrize("ride_factor", [None, 1.6])
def test_a_busy_fleet_that_moves_riders_and_refuses_others(ride_factor):
    scenario = one_way_town()
    rules = Balanced(600, 1.5, 600, 20, True, ride_factor=ride_factor)
    streams = RandomStreams(scenario, seed=0, replication=0)
    requests, seats = streams.requests(11)(800, 1.6), streams.groups.integers(1, 3, 800)
    _, reference = assert_agreement(scenario, rules, streams.start_nodes(11), 6, requests, seats)
    assert min(reference.moved, reference.refused) > 20 and any(reference.delayed)


@pytest.mark.parametrize("slow", [False, True])
@pytest.mark.parametrize(("mean_trip", "seed"), [(30, 0), (250, 1), (250, 2), (5_000, 3)])
@both
def test_bounds_rule_out_no_vehicle_that_could_win(kind, mean_trip, seed, slow):
    """The bounds count in steps of the mean trip, which here is far below or above the true one."""
    traffic = short_day([4_000, 8_000, 4_000], [1000, 500, 250]) if slow else NO_TRAFFIC
    scenario = replace(one_way_town(), traffic=traffic)
    streams = RandomStreams(scenario, seed, replication=0)
    requests, starts = streams.requests(70)(220, 0.5 + seed / 2), streams.start_nodes(70)
    vars(scenario)["mean_trip"] = mean_trip
    rules = kind(200 * (1 + seed), 1.5, 300, 20, True)
    (vehicles, _, _), _ = assert_agreement(scenario, rules, starts, 3, requests, np.ones(220, int))
    assert vehicles.max() >= 64


@both
def test_plans_that_outgrow_their_rows(kind):
    scenario = open_scenario("torus_25")
    requests = RandomStreams(scenario, seed=0, replication=0).requests(2)(60, 12.0)
    (vehicles, _, dropoffs), _ = assert_agreement(
        scenario, kind(12, 2, 12, 0.25), [0, 1], None, requests, np.ones(60, dtype=int)
    )
    assert np.sum((vehicles == 0) & (dropoffs > requests.times[-1])) > FIRST_PLAN_LENGTH


@both
@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(directed_cases(), options, ride_limits, limits, st.integers(1, 3), st.integers(0, 2**63 - 1))
def test_random_directed_graphs(kind, case, options, ride_limit, limits, largest_group, seed):
    detour = kind(**options, **ride_limit, **limits)
    network, start_nodes, capacity, requests = case
    seats = np.random.default_rng(seed).integers(1, largest_group + 1, len(requests.times))
    assert_agreement(open_scenario(network), detour, start_nodes, capacity, requests, seats, seed)


@both
@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(directed_cases(), options, ride_limits, limits, traffics, changes)
def test_random_shifts_and_speeds(kind, case, options, ride_limit, limits, traffic, changes):
    network, start_nodes, capacity, requests = case
    marks = marks_for(changes, len(start_nodes))
    scenario, rules = (
        replace(open_scenario(network), traffic=traffic),
        kind(**options, **ride_limit, **limits),
    )
    seats = np.ones(len(requests.times), dtype=int)
    assert_agreement(scenario, rules, start_nodes, capacity, requests, seats, marks=marks)


def test_a_strained_fleet_with_shifts_in_changing_traffic():
    scenario = replace(one_way_town(), traffic=short_day([4_000, 8_000, 4_000], [1000, 500, 750]))
    rules = Balanced(900, 1.5, 900, 21, True, ride_factor=4)
    streams = RandomStreams(scenario, seed=0, replication=0)
    requests, seats = streams.requests(9)(500, 1.6), np.ones(500, dtype=int)
    marks = [(1_000_000 * n, 9 - 3 * (n % 2), 1 - n % 3 / 4) for n in range(1, 9)]
    starts = streams.start_nodes(9)
    _, reference = assert_agreement(scenario, rules, starts, 6, requests, seats, marks=marks)
    assert min(reference.moved, reference.refused, reference.overtime) > 10
