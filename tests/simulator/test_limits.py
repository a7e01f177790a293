"""Mixed sizes, groups and private rides, and what a run measures of its delays."""

import numpy as np
import pandas as pd
import pytest

import ridepool
from ridepool.model.roster import Roster
from ridepool.model.sharing import Sharing
from ridepool.simulator.dispatchers.no_delay.dispatcher import NoDelay
from ridepool.simulator.setting import Setting

SMALL = {"fleet_size": 20, "load": 1, "requests": 4_000}


def shared(trips):
    rides = trips[trips.served].sort_values("pickup_time", kind="stable")
    latest_end = rides.groupby("vehicle").dropoff_time.transform(lambda at: at.cummax().shift())
    next_start = rides.groupby("vehicle").pickup_time.shift(-1)
    return ((rides.pickup_time < latest_end) | (next_start < rides.dropoff_time)).sort_index()


# From a separate brute-force prototype, in single runs of 100,000 requests at a load of 2.
@pytest.mark.parametrize(
    ("network", "fleet_size", "limits", "efficiency", "p_delay", "p95_extra_time"),
    [
        ("torus_25", 100, {"capacity": 4}, 0.774, 0.041, 1.65),
        ("torus_25", 100, {"capacity_shares": "2=50,6=50"}, 0.726, 0.243, 1.99),
        ("torus_25", 100, {"capacity": 6, "group_shares": [1, 1]}, 0.766, 0.071, 1.71),
        ("torus_25", 100, {"private_share": 0.05}, 0.745, 0.150, 1.93),
        ("torus_25", 100, {"private_share": 0.15}, 0.635, 0.475, 2.90),
        ("ring_25", 20, {"capacity_shares": "2=50,6=50"}, 0.725, 0.310, 5.84),
        ("ring_25", 20, {"private_share": 0.15}, 0.653, 0.399, 8.35),
    ],
)
def test_the_prototype(network, fleet_size, limits, efficiency, p_delay, p95_extra_time):
    found = ridepool.simulate(network, fleet_size=fleet_size, load=2, **limits)
    assert found.efficiency == pytest.approx(efficiency, abs=0.01)
    assert found.p_delay == pytest.approx(p_delay, abs=0.015)
    assert found.p95_extra_time == pytest.approx(p95_extra_time, rel=0.04)


@pytest.mark.parametrize("dispatcher", ["no-delay", "detour", "balanced"])
def test_the_exported_trips_keep_the_limits_and_give_the_measurements(dispatcher):
    limits = {"capacity_shares": {2: 1, 4: 1}, "group_shares": "6,3,1", "private_share": "10%"}
    asked = {"dispatcher": dispatcher, "measure_p_delay": True, "trips": True}
    found = ridepool.simulate("delaunay_25", **SMALL | {"load": 0.8}, **limits, **asked)
    trips, served = found.trips, found.trips[found.trips.served]
    assert list(trips.columns[-2:]) == ["private", "delayed"]
    assert trips.private.mean() == pytest.approx(0.1, abs=0.02)
    assert served.groupby(served.vehicle % 2).seats.max().tolist() == [2, 3]
    assert not shared(trips)[served.private].any()
    assert found.shared_share == pytest.approx(shared(trips).mean())
    assert found.p_delay == pytest.approx(trips.delayed.mean())
    extra = served.dropoff_time - served.request_time - served.direct_time
    tail = found.median_extra_time, found.p95_extra_time, found.p99_extra_time, found.extra_time_sd
    assert tail == pytest.approx([*extra.quantile([0.5, 0.95, 0.99]), extra.std()], rel=0.01)
    seat_time = served.seats @ (served.dropoff_time - served.pickup_time)
    assert found.mean_occupancy == pytest.approx(seat_time / 20 / np.ptp(trips.request_time), 0.01)


@pytest.mark.parametrize(("load", "capacity"), [(0.1, None), (0.6, 1), (1.6, 2), (6, None)])
def test_the_shared_share_from_idle_fleets_to_long_queues(load, capacity):
    asked = {"fleet_size": 5, "load": load, "capacity": capacity, "requests": 1_000}
    found = ridepool.simulate("ring_25", trips=True, **asked)
    assert found.shared_share == pytest.approx(shared(found.trips).mean())
    assert "delayed" not in found.trips


def test_the_error_of_p_delay_is_the_scatter_of_its_runs():
    runs = [ridepool.simulate("torus_25", capacity=2, seed=seed, **SMALL) for seed in range(40)]
    scatter = np.std([run.p_delay for run in runs], ddof=1)
    assert np.mean([run.p_delay_stderr for run in runs]) == pytest.approx(scatter, rel=0.3)


def test_asking_for_the_delays_is_no_other_run():
    asked = Setting(5, 1, dispatcher=NoDelay(measure_p_delay=True))
    assert asked.digest("") == Setting(5, 1).digest("")


@pytest.mark.parametrize(
    "given", ["6=1, 2=3", "2=75%,6=25%,8=0", {6: 0.25, 2: 0.75}, ["2=3", "6=1"]]
)
def test_a_mix_has_one_form_and_holds_in_any_part_of_a_fleet(given):
    limits = Sharing(capacity_shares=given)
    assert limits.capacity_shares == "2=75,6=25"
    large = np.cumsum(limits.seats_in(Roster.uniform(50, 6)) == 6)
    assert np.abs(large - np.arange(1, 51) / 4).max() <= 0.5


@pytest.mark.parametrize(
    ("limits", "is_known"),
    [
        ({"private_share": 1}, True),
        ({"capacity": 2, "group_shares": [0, 1]}, True),
        ({"capacity": 1, "private_share": 0.5, "load": 0.5}, False),
        ({"capacity_shares": "1=50,3=50", "load": 2}, True),
    ],
)
def test_a_load_that_no_fleet_could_carry_is_not_simulated(limits, is_known):
    found = ridepool.simulate("ring_25", **SMALL | limits)
    assert (found.status, found.requests > 0) == (
        "overloaded" if is_known else "steady",
        not is_known,
    )


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"capacity_shares": "2=50,6=50", "capacity": 4}, "either `capacity_shares` or a capacity"),
        ({"capacity_shares": "2=50,2=50"}, "different numbers of seats with shares"),
        ({"capacity_shares": "50,50"}, "such as 2=50,6=50"),
        ({"capacity_shares": "2=1,unlimited=1"}, "such as 2=50,6=50"),
        ({"capacity": 2, "group_shares": "1,1,1"}, "A group of 3 fits into no vehicle of 2 seats"),
        ({"private_share": 15}, "between 0 and 1"),
        ({"private_share": 0.1, "dispatcher": "lookahead"}, "`private_share` needs"),
    ],
)
def test_limits_that_cannot_hold_are_refused(limits, message):
    with pytest.raises(ridepool.InputError, match=message):
        ridepool.simulate("ring_25", **SMALL, **limits)


def test_they_are_axes_of_a_sweep_and_a_mix_stores_its_largest_size(tmp_path):
    asked = {"networks": "ring_25", "fleet_sizes": 10, "loads": 1, "requests": 500, "capacities": 3}
    asked |= {"capacity_shares": [None, "2=50,6=50"], "private_share": [0, 0.1], "replications": 3}
    frame = ridepool.sweep(database=tmp_path / "runs.sqlite", **asked)
    stored = ridepool.query("SELECT * FROM results", database=tmp_path / "runs.sqlite")
    columns = ["capacity", "capacity_shares", "private_share", "p_delay_stderr", "p99_extra_time"]
    frame, stored = (each.sort_values("setting_id", ignore_index=True) for each in (frame, stored))
    pd.testing.assert_frame_equal(frame[columns], stored[columns], check_dtype=False)
    assert sorted(stored.capacity) == [3, 3, 6, 6] and stored.private_share.count() == 2


def test_a_sizing_keeps_the_mix():
    asked = {"rate": 10, "efficiency": 0.6, "requests": 2_000}
    sizing = ridepool.size("torus_25", capacity_shares="1=50,4=50", **asked)
    [mixed], (small, large) = (
        sizing.options,
        ridepool.size("torus_25", capacities=[1, 4], **asked).options,
    )
    assert small.fleet_size > mixed.fleet_size > large.fleet_size
    assert "up to 4 seats" in sizing.summary and mixed.predicted_fleet_size is None
