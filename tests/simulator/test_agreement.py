"""The kernel against the reference dispatcher, request by request."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridepool.inputs.opening import open_scenario
from ridepool.model.model_networks import PAPER_NETWORKS
from ridepool.model.network import build_network
from ridepool.model.requests import Requests
from ridepool.model.sharing import Sharing
from ridepool.simulator.streams import RandomStreams
from tests.simulator.cases import cases_with_limits, directed_cases
from tests.simulator.reference import assert_kernel_agrees


@pytest.mark.parametrize("name", PAPER_NETWORKS)
@pytest.mark.parametrize(
    ("fleet_size", "load", "capacity"), [(12, 0.4, 1), (7, 1.6, 3), (5, 2.5, None)]
)
def test_every_network(name, fleet_size, load, capacity):
    scenario = open_scenario(name)
    streams = RandomStreams(scenario, seed=0, replication=0)
    requests = streams.requests(fleet_size)(200, load)
    starts = streams.start_nodes(fleet_size)
    trips = assert_kernel_agrees(scenario.network, starts, capacity, requests, streams.path_seed)
    assert trips.delayed.any() == (capacity is not None)


@pytest.mark.parametrize("name", ["two_nodes", "torus_25", "cayley_46"])
def test_overload_with_many_ties(name):
    """Requests on whole time units meet vehicles exactly at nodes, and outgrow the tables."""
    scenario = open_scenario(name)
    requests = RandomStreams(scenario, seed=0, replication=0).requests(8)(150, 5.0)
    unit = scenario.network.ticks_per_unit
    requests = replace(requests, times=requests.times // unit * unit)
    assert_kernel_agrees(scenario.network, [0, 1] * 4, 2, requests)


def test_junctions_with_more_streets_than_a_word_has_bits():
    """Three stops, and between any two a choice of 70 equally fast routes."""
    stops, others = np.repeat(range(3), 70), np.tile(range(3, 73), 3)
    tails, heads = np.append(stops, others), np.append(others, stops)
    network = build_network("hubs", range(73), tails, heads, np.ones(420))
    origins, offsets = np.random.default_rng(0).integers([0, 1], [73, 73], (150, 2)).T.copy()
    origins[::2] %= 3
    destinations = np.where(np.arange(150) % 2, (origins + offsets) % 73, (origins + 1) % 3)
    times = np.arange(150) * network.ticks_per_unit // 3
    assert_kernel_agrees(network, [0, 1, 2] * 3, 3, Requests(times, origins, destinations))


@pytest.mark.parametrize("gap", [2**26, 2**29, 2**33])
def test_plans_and_pauses_that_outlast_32_bits(gap):
    ring = np.arange(4)
    network = build_network("slow", ring, ring, (ring + 1) % 4, [700_000] * 4, real=True)
    origins, offsets = np.random.default_rng(0).integers([0, 1], [4, 4], (60, 2)).T.copy()
    requests = Requests(np.arange(60) * gap, origins, (origins + offsets) % 4)
    assert_kernel_agrees(network, [0, 2, 2, 3], 1, requests)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(directed_cases(), st.integers(0, 2**63 - 1))
def test_random_directed_graphs(case, path_seed):
    assert_kernel_agrees(*case, path_seed)


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(cases_with_limits(), st.integers(0, 2**63 - 1))
def test_mixed_sizes_groups_and_private_rides(case, path_seed):
    assert_kernel_agrees(*case, path_seed)


@pytest.mark.parametrize(("name", "load"), [("torus_25", 0.3), ("torus_25", 1), ("complete_5", 1)])
def test_all_limits_at_once_with_many_vehicles(name, load):
    scenario = open_scenario(name)
    streams = RandomStreams(scenario, seed=0, replication=0)
    limits = Sharing((6, 3, 1), private_share=0.1)
    requests = limits.with_parties(streams.requests(16)(300, load), streams.groups)
    trips = assert_kernel_agrees(
        scenario.network, streams.start_nodes(16), [1, 2, 4, 2] * 4, requests
    )
    assert 0.1 < trips.delayed.mean() < 0.9
