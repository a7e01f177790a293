"""Runs that reach the corners of every kernel. As a program, for NUMBA_BOUNDSCHECK=1."""

from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from ridepool.inputs.opening import open_scenario
from ridepool.model.network import build_network
from ridepool.simulator.dispatchers.balanced.dispatcher import Balanced
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.dispatchers.own_rule.dispatcher import OwnRule
from ridepool.simulator.insertion import fleet
from ridepool.simulator.streams import RandomStreams
from tests.booked import properties
from tests.simulator.cases import (
    cases_with_limits,
    changes,
    directed_cases,
    marks_for,
    options,
    ride_limits,
    traffics,
)
from tests.simulator.insertion.agreement import assert_agreement
from tests.simulator.insertion.places import one_way_town
from tests.simulator.reference import assert_kernel_agrees

seeded = settings(max_examples=150, derandomize=True, deadline=None, database=None)


def on_a_one_way_lattice_with_few_stops():
    """Vehicles there often turn away from a pass, and reach a node that is no stop at its time."""
    nodes = np.random.default_rng(0).permutation(36).reshape(6, 6)
    tails, heads = np.tile(nodes.ravel(), 2), [np.roll(nodes, 1, axis).ravel() for axis in (0, 1)]
    network = build_network("lattice", range(36), tails, np.hstack(heads), [1] * 72, stop_count=12)
    scenario = open_scenario(network)
    requests = RandomStreams(scenario, seed=0, replication=0).requests(6)(300, 1.5)
    assert_kernel_agrees(network, range(6), 3, requests)


@settings(seeded, max_examples=300)
@given(directed_cases() | cases_with_limits(), st.integers(0, 2**63 - 1))
def without_delays(case, path_seed):
    assert_kernel_agrees(*case, path_seed)


@seeded
@given(directed_cases(), options, ride_limits, traffics, changes)
def with_shifts_and_speeds(kind, case, options, ride_limit, traffic, changes):
    network, starts, capacity, requests = case
    scenario = replace(open_scenario(network), traffic=traffic)
    rules, seats = kind(**options, **ride_limit), np.arange(len(requests)) % 2 + 1
    marks = marks_for(changes, len(starts))
    assert_agreement(scenario, rules, starts, capacity, requests, seats, marks=marks)


def with_long_plans_or_many_vehicles(kind):
    """The logbook is small here, so that the fleet often halts for it."""
    fleet.ENTRIES_AT_ONCE, scenario = 32, one_way_town()
    for vehicles, load, count in ((2, 8.0, 30), (70, 0.8, 100)):
        streams = RandomStreams(scenario, seed=0, replication=0)
        requests, starts = streams.requests(vehicles)(count, load), streams.start_nodes(vehicles)
        rules = kind(3_000 / vehicles + 100, 2, 1_500, 20, True)
        assert_agreement(scenario, rules, starts, 8, requests, np.ones(count, int))


if __name__ == "__main__":  # in one process, which compiles what the kernels share only once
    on_a_one_way_lattice_with_few_stops()
    without_delays()
    for kind in (Detour, Balanced, OwnRule):
        with_shifts_and_speeds(kind)
        with_long_plans_or_many_vehicles(kind)
    properties.routes_keep_every_limit()
    properties.simulated_days_keep_every_limit()
    properties.routes_keep_to_their_vehicles()
    properties.simulated_days_keep_to_their_vehicles()
