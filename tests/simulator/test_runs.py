"""The protocol of a run, and its measurements."""

import numpy as np
import pytest

from ridepool import simulate
from ridepool.inputs.opening import open_scenario
from ridepool.simulator import run as running
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.no_delay import fleet as no_delay
from ridepool.simulator.dispatchers.no_delay.dispatcher import NoDelay
from ridepool.simulator.measuring.outcome import MEASUREMENTS, Outcome, combine
from ridepool.simulator.measuring.spread import Spread, record
from ridepool.simulator.setting import Setting


@pytest.mark.parametrize(
    ("name", "fleet_size", "load", "capacity"),
    [("torus_25", 50, 3, 8), ("cayley_46", 20, 2, None), ("delaunay_25", 40, 0.5, 1)],
)
def test_littles_law(name, fleet_size, load, capacity):
    found = simulate(name, fleet_size=fleet_size, load=load, capacity=capacity)
    rate_per_vehicle = load / open_scenario(name).mean_trip
    service = found.mean_wait + found.mean_ride
    # 100,000 Poisson requests put a standard error of 0.3% on the rate.
    assert found.mean_scheduled == pytest.approx(rate_per_vehicle * service, rel=0.012)
    assert found.mean_occupancy == pytest.approx(rate_per_vehicle * found.mean_ride, rel=0.012)
    assert found.efficiency == pytest.approx(load / found.mean_scheduled, rel=0.012)
    assert found.distance_ratio == pytest.approx((1 - found.idle_share) / load, rel=0.012)


def test_measurements_match_the_trips():
    scenario, chunks = open_scenario("delaunay_25"), []
    setting = Setting(30, 2, 3, protocol=Protocol(requests=20_000))
    found = running.run(scenario, setting, on_trips=chunks.append)
    rows = [
        [*chunk.requests.plain, chunk.pickups, chunk.dropoffs, chunk.delayed] for chunk in chunks
    ]
    times, origins, destinations, pickups, dropoffs, delayed = np.concatenate(rows, axis=1)
    direct = scenario.network.ticks_to[destinations, origins]
    assert found.efficiency == pytest.approx(direct.sum() / (dropoffs - times).sum())
    assert found.p_delay == pytest.approx(delayed.mean())
    rides = dropoffs - pickups
    for name, ticks in {"wait": pickups - times, "ride": rides, "detour": rides - direct}.items():
        durations = ticks / scenario.network.ticks_per_unit
        assert getattr(found, f"mean_{name}") == pytest.approx(durations.mean())
        assert getattr(found, f"median_{name}") == pytest.approx(np.median(durations), rel=0.005)
        p95 = np.percentile(durations, 95)
        assert getattr(found, f"p95_{name}") == pytest.approx(p95, rel=0.005)


def test_single_seats_ride_along_shortest_paths():
    """On the 5 × 5 torus a sixth of the trips take one hop, and the mean is 2.5."""
    found = simulate("torus_25", fleet_size=20, load=0.3, capacity=1)
    assert found.mean_detour == 0
    assert found.p_dropoff_first == pytest.approx(1 / 6, abs=0.005)
    assert found.p_dropoff_later == pytest.approx((5 / 6) / 1.5, abs=0.005)
    assert found.distance_ratio * (1 - found.empty_share) == pytest.approx(1, abs=0.001)


def test_the_standard_error_matches_the_scatter_between_seeds():
    runs = [
        simulate("torus_25", fleet_size=10, load=0.8, requests=10_000, seed=seed)
        for seed in range(40)
    ]
    scatter = np.std([run.efficiency for run in runs], ddof=1)
    assert np.mean([run.efficiency_stderr for run in runs]) == pytest.approx(scatter, rel=0.35)


def test_a_sudden_start_leaves_vehicles_bunched():
    ramped, sudden = (
        simulate("complete_5", fleet_size=100, load=7.5, start=start).efficiency
        for start in ("ramp", "sudden")
    )
    assert ramped == pytest.approx(0.904, abs=0.01)  # the published value
    assert sudden < 0.85


def test_more_load_than_seats_is_not_simulated():
    assert simulate("torus_25", fleet_size=50, load=8, capacity=8) == Outcome("overloaded")


def test_an_overload_stops_early_and_has_no_numbers():
    found = simulate("torus_100", fleet_size=4, load=2.9, capacity=3)
    assert found.status == "overloaded"
    assert 0 < found.requests < 100_000
    assert all(getattr(found, name) is None for name in MEASUREMENTS)


@pytest.mark.parametrize("seed", range(3))
def test_long_excursions_are_no_overload(seed):
    found = simulate("two_nodes", fleet_size=1, load=4.9, capacity=5, seed=seed)
    assert 0.05 < found.efficiency < 0.14  # 0.087 in theory


@pytest.mark.parametrize("capacity", [None, 10_000])
def test_a_slow_fleet_with_seats_to_spare_is_no_overload(capacity):
    found = simulate("cayley_46", fleet_size=1, load=80, capacity=capacity, requests=20_000)
    assert found.mean_scheduled > no_delay.OVERLOAD_RIDERS
    assert found.efficiency < no_delay.OVERLOAD_EFFICIENCY


def test_a_run_that_never_settles_ends_after_ten_blocks(monkeypatch):
    monkeypatch.setattr(no_delay, "SETTLED_WITHIN", 0)
    found = simulate("ring_25", fleet_size=5, load=1, requests=500)
    assert (found.status, found.requests) == ("unsettled", 11 * 500)


def test_a_time_series_follows_the_steps_into_overload():
    found = simulate("torus_25", fleet_size=50, load=9, capacity=8, start="steps", time_series=True)
    loads = sorted({round(sample.load, 6) for sample in found.series})
    assert found.status == "overloaded"
    assert loads[:3] == [0.05, 0.1, 0.15]
    assert found.series[-1].scheduled > 100
    assert max(sample.occupancy for sample in found.series) <= 8


def test_replications_take_the_worst_status_and_their_own_error():
    steady, unsettled = Outcome("steady", 5, efficiency=0.4), Outcome("unsettled", efficiency=0.6)
    both = combine([steady, unsettled])
    assert (both.status, both.efficiency) == ("unsettled", 0.5)
    assert both.efficiency_stderr == pytest.approx(0.1)
    assert combine([steady, Outcome("overloaded", 2)]) == Outcome("overloaded", 7)


def test_percentiles_are_exact_for_whole_time_units():
    spread = Spread()
    for ticks in np.repeat([0, 1_000_000, 7_000_000], [40, 50, 10]):
        record.py_func(spread.bins, ticks)
    assert spread.summary("ride", 1_000_000) == {"mean_ride": 1.2, "median_ride": 1, "p95_ride": 7}


def test_an_interrupt_inside_a_kernel_stays_an_interrupt(monkeypatch):
    def interrupted(*_):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    monkeypatch.setattr(no_delay.NoDelayFleet, "serve", interrupted)
    with pytest.raises(KeyboardInterrupt):
        simulate("ring_25", fleet_size=5, load=1)


PINNED = {
    ("ring_25", 6, 4, 8): (10000, 0.513966413763, 0.0958),
    ("city_16", 23, 2, 3): (15000, 0.420321896878, 0.508),
    ("delaunay_25", 49, 0.5, None): (10000, 0.834403524333, 0),
}


@pytest.mark.parametrize("case", PINNED)
def test_seeded_runs_only_change_with_the_dispatchers_version(case):
    name, fleet_size, load, capacity = case
    found = simulate(name, fleet_size=fleet_size, load=load, capacity=capacity, requests=5_000)
    assert NoDelay.version == 1
    assert (found.requests, found.efficiency, found.p_delay) == pytest.approx(PINNED[case], 1e-9)
