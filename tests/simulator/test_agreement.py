"""The kernel against the reference dispatcher, request by request."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridepool.inputs.opening import open_scenario
from ridepool.model.demand import Requests
from ridepool.model.model_networks import PAPER_NETWORKS
from ridepool.model.network import build_network
from ridepool.simulator.streams import RandomStreams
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
    requests = requests._replace(times=requests.times // unit * unit)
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


@st.composite
def directed_cases(draw):
    """A few ticks per street and per gap, so that ties of every kind are common."""
    size = draw(st.integers(2, 8))
    stop_count = draw(st.integers(2, size))
    nodes, stops = st.integers(0, size - 1), st.integers(0, stop_count - 1)
    cycle = draw(st.permutations(range(size)))
    pairs = list(zip(cycle, cycle[1:] + cycle[:1], strict=True))
    pairs += draw(st.lists(st.tuples(nodes, nodes), max_size=16))
    times = [draw(st.integers(0, 3)) / 1000 for _ in pairs]
    network = build_network(
        "random", range(size), *zip(*pairs, strict=True), times, stop_count=stop_count, real=True
    )
    trip = st.tuples(st.integers(0, 3), stops, st.integers(1, stop_count - 1))
    gaps, origins, offsets = np.array(draw(st.lists(trip, min_size=10, max_size=35))).T.copy()
    requests = Requests(np.cumsum(gaps), origins, (origins + offsets) % stop_count)
    start_nodes = draw(st.lists(stops, min_size=1, max_size=5))
    return network, start_nodes, draw(st.sampled_from([1, 2, 3, None])), requests


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(directed_cases(), st.integers(0, 2**63 - 1))
def test_random_directed_graphs(case, path_seed):
    assert_kernel_agrees(*case, path_seed)


def serve_on_a_one_way_lattice_with_few_stops():
    """Vehicles there often turn away from a pass, and reach a node that is no stop at its time."""
    nodes = np.random.default_rng(0).permutation(36).reshape(6, 6)
    tails, heads = np.tile(nodes.ravel(), 2), [np.roll(nodes, 1, axis).ravel() for axis in (0, 1)]
    network = build_network("lattice", range(36), tails, np.hstack(heads), [1] * 72, stop_count=12)
    scenario = open_scenario(network)
    requests = RandomStreams(scenario, seed=0, replication=0).requests(6)(300, 1.5)
    assert_kernel_agrees(network, range(6), 3, requests)


def test_no_index_is_out_of_bounds():
    """Unchecked, a wrong one goes unnoticed in a small network and crashes in a large one."""
    calls = "a.serve_on_a_one_way_lattice_with_few_stops(); a.test_random_directed_graphs()"
    script = f"import tests.simulator.test_agreement as a; {calls}"
    root, checked = Path(__file__).parents[2], os.environ | {"NUMBA_BOUNDSCHECK": "1"}
    subprocess.run([sys.executable, "-c", script], cwd=root, env=checked, check=True)
