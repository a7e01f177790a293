"""What sets the balanced dispatcher apart. Its promises are tested with detour's."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from ridepool.inputs.opening import open_scenario
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.balanced.dispatcher import Balanced
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.run import run
from ridepool.simulator.setting import Setting
from ridepool.simulator.streams import RandomStreams
from tests.simulator.insertion.agreement import assert_agreement
from tests.simulator.insertion.places import line, one_way_town
from tests.simulator.insertion.runs import BUSY, EVERY_OPTION, run_with_trips


def outcome_of(rules, fleet_size, start="ramp"):
    """Ten seats and long waits on a grid, where a fleet that takes whatever fits can jam."""
    scenario = open_scenario("grid_100")
    load, protocol = scenario.load_at(6, fleet_size), Protocol(start, 4_000)
    return run(scenario, Setting(fleet_size, load, 10, rules, protocol))


def test_a_waiting_rider_moves_so_that_both_are_served():
    """Vehicles start at 1 and 4. The nearer one is taken for 2, but only it can reach 0."""
    scenario = line((100, 2, 3), (100, 0, 1))
    starts = (
        RandomStreams(scenario, seed, 0).start_nodes(2).tolist() == [1, 4] for seed in range(999)
    )
    seed = list(starts).index(True)

    def vehicles(kind):
        return run_with_trips(scenario, Setting(2, 1, 1, kind(150, 1, 150), seed=seed))[1][
            4
        ].tolist()

    assert (vehicles(Detour), vehicles(Balanced)) == ([0, -1], [1, 0])


@pytest.mark.parametrize(("fleet_size", "load"), [(1, 0.15), (4, 0.3), (25, 0.6)])
def test_a_fleet_with_time_to_spare_refuses_nothing_that_fits(fleet_size, load):
    scenario = one_way_town()
    streams = RandomStreams(scenario, seed=0, replication=0)
    requests, starts = streams.requests(fleet_size)(500, load), streams.start_nodes(fleet_size)
    rules = Balanced(900, 1.5, 900, stop_time=20)
    _, reference = assert_agreement(scenario, rules, starts, 4, requests, np.ones(500, dtype=int))
    assert reference.refused == 0


def test_it_recovers_from_overload_with_a_fleet_that_jams_under_detour():
    calm, burst = (
        outcome_of(Balanced(20, 1.5, 20, 0.5), 22, start) for start in ("ramp", "overload")
    )
    assert min(calm.served_share, burst.served_share) > 0.99
    assert burst.mean_wait == pytest.approx(calm.mean_wait, rel=0.1)
    assert outcome_of(Detour(20, 1.5, 20, 0.5), 22).served_share < 0.9


def test_longer_waits_and_more_vehicles_serve_more_riders():
    by_wait = [outcome_of(Balanced(wait, 1.5, wait, 0.5), 14) for wait in (5, 10, 20, 40)]
    by_fleet = [outcome_of(Balanced(20, 1.5, 20, 0.5), size) for size in (10, 12, 14, 16)]
    for outcomes in (by_wait, by_fleet):
        assert all(one.served_share < other.served_share for one, other in pairwise(outcomes))


def test_a_seeded_run_is_pinned():
    """If this has to change, so does `Balanced.version`."""
    rules = Balanced(**vars(EVERY_OPTION) | {"ride_factor": 2})
    outcome = run(one_way_town(), replace(BUSY, load=1.3, dispatcher=rules))
    found = (outcome.served_share, outcome.served_length_share, outcome.efficiency)
    assert found == pytest.approx((0.644, 0.66794007674, 0.59588157173), rel=1e-9)
