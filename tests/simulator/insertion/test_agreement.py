"""The kernels of detour and balanced against their references, request by request."""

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
from ridepool.model.traffic import NO_TRAFFIC
from ridepool.simulator.dispatchers.balanced.dispatcher import Balanced
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.dispatchers.own_rule.dispatcher import OwnRule
from ridepool.simulator.insertion.fleet import FIRST_PLAN_LENGTH
from ridepool.simulator.marks import MARK, no_marks
from ridepool.simulator.setting import Setting
from ridepool.simulator.streams import RandomStreams
from tests.simulator.balanced.reference import BalancedReference
from tests.simulator.detour.reference import ReferenceFleet, Rider
from tests.simulator.insertion.places import one_way_town
from tests.simulator.own_rule.reference import OwnRuleReference
from tests.simulator.test_agreement import directed_cases

REFERENCES = {Detour: ReferenceFleet, Balanced: BalancedReference, OwnRule: OwnRuleReference}
both = pytest.mark.parametrize("kind", [Detour, Balanced])


def assert_agreement(
    scenario, detour, start_nodes, capacity, requests, seats, path_seed=0, marks=()
):
    arguments = (scenario, detour, np.array(start_nodes), capacity, path_seed)
    riders = [Rider(*row) for row in np.column_stack([*requests, seats]).tolist()]
    reference = REFERENCES[type(detour)](*arguments, marks)
    reference.serve_all(riders)

    for measures in (False, True):
        rules = replace(detour, group_shares=(1, 1, 1), measure_p_delay=measures)
        streams = given_streams(start_nodes, path_seed, seats)
        fleet = rules.fleet(Setting(len(start_nodes), 1, capacity).conditions(scenario), streams)
        records = np.zeros(len(marks), MARK)
        records[["time", "vehicles", "speed"]] = list(marks) or 0
        fleet.follow(records := np.concatenate([records, no_marks()]))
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
        assert records["overtime"].sum() == reference.overtime
    reference.delayed = [rider.delayed for rider in riders]
    assert np.concatenate([part.delayed for part in parts]).tolist() == reference.delayed
    if not scenario.traffic.size:  # test_days.py checks them on the clock
        assert_promises_kept(scenario.network, detour, capacity, requests, seats, trips.T)
    return trips.T, reference


def given_streams(start_nodes, path_seed, seats):
    """Their draws fall on the given seats, with three equally likely group sizes."""
    draws = iter((np.asarray(seats) - 0.5) / 3)
    groups = SimpleNamespace(random=lambda count: np.fromiter(draws, float, count))
    starts = np.array(start_nodes)
    return SimpleNamespace(start_nodes=lambda _: starts, path_seed=path_seed, groups=groups)


def assert_promises_kept(network, rules, capacity, requests, seats, trips):
    """From the trips alone, so that a mistake which the reference shares would still show."""
    served, unit = trips[0] >= 0, network.ticks_per_unit
    assert np.all(trips[:, ~served] == -1)
    times, origins, destinations, seats, vehicles, pickups, dropoffs = (
        np.asarray(column)[served] for column in (*requests, seats, *trips)
    )
    direct, stop = network.ticks_to[destinations, origins], round(rules.stop_time * unit)
    assert np.all((times <= pickups) & (pickups - times <= rules.max_wait * unit + 0.5))
    assert np.all(
        dropoffs - times <= rules.arrival_factor * direct + rules.arrival_slack * unit + 0.5
    )
    factor, slack = rules.ride_limit or (1, np.inf)
    assert np.all(dropoffs - pickups <= factor * direct + slack * unit + 0.5)
    assert np.all(dropoffs - pickups >= direct + stop)
    for vehicle in set(vehicles):
        own = vehicles == vehicle
        visits = np.hstack([[pickups, seats, origins], [dropoffs, -seats, destinations]])
        visits = visits[:, np.tile(own, 2)]
        moments, boarding, stops = visits[:, np.lexsort(visits[::-1])]
        assert np.cumsum(boarding).max() <= (capacity or np.inf)
        drives = network.ticks_to[stops[1:], stops[:-1]]
        assert np.all(np.diff(moments) >= np.where(drives, drives + stop, 0))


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


def milliseconds(lowest, highest):
    return st.integers(lowest, highest).map(lambda ticks: ticks / 1000)


options = st.fixed_dictionaries(
    {
        "max_wait": milliseconds(1, 12),
        "arrival_factor": st.sampled_from([1, 1.5, 3]),
        "arrival_slack": milliseconds(0, 15),
        "stop_time": milliseconds(0, 2),
        "rebalance": st.booleans(),
    }
)
ride_limits = st.fixed_dictionaries(
    {}, optional={"ride_factor": st.sampled_from([1.2, 2]), "ride_slack": milliseconds(2, 6)}
)


@both
@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(directed_cases(), options, ride_limits, st.integers(1, 3), st.integers(0, 2**63 - 1))
def test_random_directed_graphs(kind, case, options, ride_limit, largest_group, seed):
    detour = kind(**options, **ride_limit)
    network, start_nodes, capacity, requests = case
    seats = np.random.default_rng(seed).integers(1, largest_group + 1, len(requests.times))
    assert_agreement(open_scenario(network), detour, start_nodes, capacity, requests, seats, seed)


def short_day(lengths, speeds):
    """A table of traffic for a day of a few ticks."""
    times, driven = np.cumsum([[0, *lengths], [0, *np.multiply(lengths, speeds) // 1000]], axis=1)
    return np.array([times, driven, [*speeds, speeds[0]]])


traffics = st.just(NO_TRAFFIC) | st.builds(
    short_day,
    st.lists(st.sampled_from([4, 8, 12]), min_size=3, max_size=3),
    st.permutations([250, 500, 1000]),
)
changes = st.lists(st.tuples(st.integers(1, 12), st.integers(0, 5), st.sampled_from([0.5, 1])))


@both
@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(directed_cases(), options, ride_limits, traffics, changes)
def test_random_shifts_and_speeds(kind, case, options, ride_limit, traffic, changes):
    network, start_nodes, capacity, requests = case
    times = np.cumsum([gap for gap, _, _ in changes]).tolist()
    marks = [(t, min(n, len(start_nodes)), v) for t, (_, n, v) in zip(times, changes, strict=True)]
    scenario, rules = (
        replace(open_scenario(network), traffic=traffic),
        kind(**options, **ride_limit),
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
