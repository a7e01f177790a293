"""Whole runs of the detour dispatcher: its promises, its measurements and its protocol."""

import tracemalloc
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from ridepool.base.errors import InputError
from ridepool.inputs.opening import open_scenario
from ridepool.model.scenario import Scenario
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.dispatchers.no_delay.dispatcher import NoDelay
from ridepool.simulator.run import run
from ridepool.simulator.setting import Setting
from ridepool.simulator.streams import RandomStreams
from tests.simulator.insertion.places import Commute, line, one_way_town
from tests.simulator.insertion.runs import BUSY, EVERY_OPTION, checked_run, run_with_trips


@pytest.fixture(scope="module")
def busy():
    outcome, trips = run_with_trips(one_way_town(), BUSY)
    return outcome, trips, trips[:, trips[4] >= 0]


def test_every_accepted_rider_is_delivered_as_promised(busy):
    times, origins, destinations, _, _, pickups, dropoffs = busy[2]
    direct = one_way_town().network.ticks_to[destinations, origins]
    assert (pickups - times).min() >= 0
    assert 239_000 < (pickups - times).max() <= 240_000
    assert 299_000 < (dropoffs - times - 1.5 * direct).max() <= 300_000.5
    assert (dropoffs - pickups - direct).min() == 20_000


def test_every_vehicle_fills_its_seats_at_some_time():
    visits = checked_run(one_way_town(), BUSY)[1].visits
    assert set(visits["vehicle"][visits["load"] == BUSY.capacity]) == set(range(BUSY.fleet_size))


def test_measurements_describe_the_trips_handed_out(busy):
    outcome, trips, (times, origins, destinations, _, _, pickups, dropoffs) = busy
    direct = one_way_town().network.ticks_to[destinations, origins]
    assert trips.shape[1] == 6_000
    assert np.all(trips[5:, trips[4] < 0] == -1)
    assert np.bincount(trips[3])[1:] / 6_000 == pytest.approx([0.7, 0.2, 0.1], abs=0.02)
    assert outcome.served_share == len(times) / 6_000 < 0.95
    assert outcome.efficiency == pytest.approx(direct.sum() / (dropoffs - times).sum())
    assert outcome.mean_wait == pytest.approx((pickups - times).mean() / 1000)
    detours = (dropoffs - pickups - direct) / 1000
    assert outcome.p95_detour == pytest.approx(np.percentile(detours, 95), rel=0.01)


def test_time_averages_agree_with_the_fleets_own_state():
    outcome = run(
        one_way_town(), replace(BUSY, protocol=Protocol(requests=6_000, time_series=True))
    )
    _, _, scheduled, occupancy = np.array(outcome.series)[200:400].T
    assert outcome.mean_scheduled == pytest.approx(scheduled.mean(), rel=0.08)
    assert outcome.mean_occupancy == pytest.approx(occupancy.mean(), rel=0.08)


def test_a_replay_worked_by_hand():
    """The vehicle starts at 0. It takes riders from 1 and 2 to 4, and cannot turn back for 0."""
    scenario = line((100, 1, 4), (130, 2, 4), (200, 0, 1))
    seed = next(s for s in range(99) if RandomStreams(scenario, s, 0).start_nodes(1)[0] == 0)
    setting = Setting(1, 1, 4, Detour(120, 2, 120, stop_time=10), seed=seed)
    outcome, trips = run_with_trips(scenario, setting)
    assert trips[5:].T.tolist() == [[160_000, 360_000], [230_000, 360_000], [-1, -1]]
    expected = {
        "requests": 3,
        "served_share": 2 / 3,
        "served_length_share": (180 + 120) / (180 + 120 + 60),
        "efficiency": (180 + 120) / (260 + 230),
        "mean_wait": (60 + 100) / 2,
        "mean_ride": (200 + 130) / 2,
        "mean_detour": (20 + 10) / 2,
        "mean_scheduled": (260 + 230) / 260,
        "mean_occupancy": (200 + 130) / 260,
        "idle_share": 0,
        "empty_share": 1 / 4,
        "distance_ratio": 4 / (3 + 2),
    }
    assert {name: getattr(outcome, name) for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize(("slack", "second_vehicle"), [(20, 0), (19, -1)])
def test_a_ride_limit_counts_the_stops_for_others(slack, second_vehicle):
    """The first rider's 180 s become 200 with their own stop and the second rider's."""
    scenario = line((100, 1, 4), (130, 2, 4))
    seed = next(s for s in range(99) if RandomStreams(scenario, s, 0).start_nodes(1)[0] == 0)
    rules = Detour(120, 2, 120, stop_time=10, ride_slack=slack)
    _, trips = run_with_trips(scenario, Setting(1, 1, 4, rules, seed=seed))
    assert trips[4].tolist() == [0, second_vehicle]


def test_a_taxi_is_idle_whenever_it_does_not_drive():
    scenario = open_scenario("torus_25")
    outcome = run(scenario, Setting(20, 0.3, 1, Detour(5, 1, 5), Protocol(requests=3_000)))
    assert outcome.idle_share == pytest.approx(
        1 - outcome.mean_occupancy * outcome.distance_ratio, abs=0.005
    )
    assert outcome.empty_share == pytest.approx(1 - 1 / outcome.distance_ratio, abs=0.005)


def test_too_much_demand_shows_as_rejections():
    outcome = run(one_way_town(), replace(BUSY, load=50))
    assert outcome.status == "steady"
    assert 0 < outcome.served_share < BUSY.capacity / 50


@pytest.mark.parametrize("dispatcher", [Detour(20, 1.5, 20), NoDelay()])
def test_a_start_from_overload_piles_up_riders_who_are_gone_by_the_end(dispatcher):
    def backlog(start):
        setting = Setting(30, 0.3, 1, dispatcher, Protocol(start, 6_000, time_series=True))
        return np.array(run(open_scenario("torus_25"), setting).series)[:, 2]

    calm, burst = backlog("ramp"), backlog("overload")
    assert burst.max() > 2 * calm.max()
    assert burst[-100:].mean() == pytest.approx(calm[-100:].mean(), rel=0.3)


def test_groups_that_fit_no_vehicle_are_rejected():
    outcome = run(
        one_way_town(),
        replace(BUSY, capacity=1, dispatcher=Detour(600, 2, 600, 0, True, group_shares=(0, 1))),
    )
    assert (outcome.served_share, outcome.efficiency, outcome.mean_wait) == (0, None, None)


def test_only_rebalancing_lets_more_vehicles_serve_a_commute():
    scenario = Scenario(open_scenario("grid_100").network, Commute())

    def served(fleet_size, rebalance):
        load, detour = scenario.load_at(4, fleet_size), Detour(3, 1.5, 3, 0.1, rebalance)
        return run(
            scenario, Setting(fleet_size, load, 1, detour, Protocol(requests=2_000))
        ).served_share

    shares = [served(fleet_size, True) for fleet_size in (25, 50, 100, 200)]
    assert all(fewer < more for fewer, more in pairwise(shares))
    assert shares[-1] > 0.995
    assert served(200, False) < 0.05


def test_fleets_at_one_rate_meet_the_same_requests():
    scenario = one_way_town()
    small, large = (Setting(size, scenario.load_at(300, size), 4, EVERY_OPTION) for size in (7, 23))
    assert np.array_equal(*(run_with_trips(scenario, s)[1][1:4] for s in (small, large)))


def test_the_default_length_grows_with_the_rate_alone():
    scenario, detour = open_scenario("torus_25"), Detour(2.5, 2, 5)

    def lengths(rate):
        settings = (Setting(size, scenario.load_at(rate, size), 4, detour) for size in range(3, 99))
        courses = (setting.course(scenario) for setting in settings)
        return {(course.requests - course.block, course.block) for course in courses}

    assert lengths(1) == {(5_000, 20_000)}
    assert lengths(400) == {(20_000, 40_000)}


def test_ten_times_the_requests_need_no_more_memory():
    def peak(requests):
        tracemalloc.start()
        run(one_way_town(), replace(BUSY, protocol=Protocol(requests=requests)))
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    run(one_way_town(), BUSY)  # loads the kernels
    assert peak(200_000) < 1.1 * peak(20_000)


def test_limits_that_never_bind_are_refused_with_advice():
    with pytest.raises(InputError, match="Shorten the longest wait"):
        run(open_scenario("ring_25"), Setting(1, 500, 1, Detour(1e6, 1, 1e6)))


def test_progress_counts_every_request():
    counts = []
    assert run(one_way_town(), BUSY, progress=counts.append).requests == sum(counts) > 12_000


def test_a_seeded_run_is_pinned(busy):
    """If this has to change, so does `Detour.version`."""
    outcome = busy[0]
    found = (outcome.served_share, outcome.efficiency, outcome.idle_share, outcome.distance_ratio)
    assert found == pytest.approx(
        (0.74883333333, 0.58799367017, 0.13979368538, 1.14940918704), rel=1e-9
    )
    assert run(one_way_town(), BUSY, replication=1).efficiency != outcome.efficiency
