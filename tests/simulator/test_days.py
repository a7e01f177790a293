"""Runs of whole days: their demand, their schedules, their speeds and their accounts."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ridepool
from ridepool.model.scenario_file import load_scenario, save_scenario
from tests.days import RULES, STREETS, TWO_PEAKS, by_hour, town, trip_list

RUSH = pd.DataFrame({"time": ["07:00", "08:30", "17:00", "17:20"], "factor": [0.5, 1, 0.4, 1.25]})
EVERY_DISPATCHER = pytest.mark.parametrize("dispatcher", ["no-delay", "detour", "balanced"])


def drawn(scenario, days=30, **given):
    outcome = ridepool.simulate(scenario, fleet_size=5, replications=days, trips=True, **given)
    return outcome.trips.assign(hour=outcome.trips.request_time / 3600)


def test_new_days_follow_the_list_in_rate_and_in_direction():
    generator = np.random.default_rng(0)
    morning = trip_list(generator.uniform(7, 8, 120)).assign(origin=0, destination=24)
    evening = trip_list(generator.uniform(17, 19, 60)).assign(origin=24, destination=3)
    trips = drawn(town(pd.concat([morning, evening])))
    assert set(trips[trips.hour < 12].origin) == {"0"}
    assert set(trips[trips.hour > 12].destination) == {"3"}
    counts = trips[trips.hour < 8].groupby("replication").size()
    assert (counts.mean(), counts.var()) == (
        pytest.approx(120, rel=0.05),
        pytest.approx(120, rel=0.5),
    )
    assert len(trips) / 30 == pytest.approx(180, rel=0.05)


def test_a_rate_scales_the_day():
    scenario = town(trip_list(np.random.default_rng(0).uniform(7, 9, 48)))
    assert scenario.demand.rate == pytest.approx(2)
    assert len(drawn(scenario, rate=6)) / 30 == pytest.approx(144, rel=0.05)


def test_a_burst_is_kept_and_chance_is_not_doubled():
    generator = np.random.default_rng(0)
    hours = [*generator.uniform(0, 20, 4_000), *generator.uniform(21, 21.25, 200)]
    trips = drawn(town(trip_list([*hours, *generator.uniform(21, 22, 40)])), days=10)
    assert np.mean(trips[trips.hour > 21].hour < 21.25) == pytest.approx(210 / 240, abs=0.03)
    even = trips[trips.hour < 20]
    counts = even.groupby([even.replication, even.hour * 12 // 1]).size()
    assert counts.var() / counts.mean() < 1.4  # it would be 2 with each slot at its own count


def test_days_differ_as_those_of_the_list_do():
    generator = np.random.default_rng(0)
    hours = [*generator.uniform(8, 9, 40), *generator.uniform(32, 33, 160)]
    counts = drawn(town(trip_list(hours))).groupby("replication").size()
    assert (counts < 70).sum() + (counts > 120).sum() == 30
    assert 5 < (counts < 70).sum() < 25


@EVERY_DISPATCHER
def test_a_replay_serves_the_exact_trips_and_its_periods_describe_them(dispatcher):
    listed = trip_list(np.sort(np.random.default_rng(0).uniform(6, 10, 300)))
    scenario = town(listed, replay=True, window="06:00-10:00", speed_factor=RUSH)
    outcome = ridepool.simulate(
        scenario, fleet_size=4, capacity=3, dispatcher=dispatcher, trips=True
    )
    trips = outcome.trips.assign(wait=outcome.trips.pickup_time - outcome.trips.request_time)
    seconds = (listed.time - listed.time.dt.normalize()).dt.total_seconds()
    assert trips.request_time.tolist() == seconds.tolist()
    hours = trips.groupby(trips.request_time // 3600)
    assert by_hour(outcome.periods, "requests") == hours.size().to_dict()
    assert by_hour(outcome.periods, "served_share") == pytest.approx(hours.served.mean().to_dict())
    assert by_hour(outcome.periods, "mean_wait") == pytest.approx(hours.wait.mean().to_dict())
    assert outcome.vehicle_hours == 16
    last_dropoffs = trips.groupby("vehicle").dropoff_time.max()
    assert outcome.overtime_hours * 3600 == pytest.approx((last_dropoffs - 36_000).clip(0).sum())


@EVERY_DISPATCHER
def test_one_trip_across_a_change_of_speed_worked_by_hand(dispatcher):
    """Of its four minutes, the last two are driven at half the speed."""
    listed = trip_list([7 - 2 / 60]).assign(origin=0, destination=4)
    speeds = pd.DataFrame({"time": ["00:00", "07:00"], "factor": [1, 0.5]})
    scenario = town(listed, replay=True, window="06:00-07:00", speed_factor=speeds)
    outcome = ridepool.simulate(scenario, fleet_size=1, dispatcher=dispatcher)
    assert (outcome.mean_wait, outcome.mean_ride, outcome.efficiency) == (0, 360, 1)
    assert (outcome.vehicle_km, outcome.overtime_hours * 60) == pytest.approx((2, 4))
    assert outcome.idle_share == pytest.approx(1 - 6 / 64)


def test_a_table_with_one_factor_is_that_factor():
    table = pd.DataFrame({"time": ["00:00", "12:00"], "factor": [0.7, 0.7]})
    assert town(speed_factor=table).digest == town(speed_factor=0.7).digest != town().digest


schedules = st.dictionaries(st.integers(0, 47), st.integers(0, 6), min_size=1, max_size=8).filter(
    lambda steps: any(steps.values())
)


@pytest.mark.parametrize("dispatcher", ["detour", "balanced"])
@settings(max_examples=15, derandomize=True, deadline=None, database=None)
@given(schedules, st.integers(0, 99))
def test_promises_and_shifts_hold_on_the_clock(dispatcher, steps, seed):
    limits = {"max_wait": 400, "arrival_slack": 500, "ride_factor": 1.5, "ride_slack": 60}
    outcome = ridepool.simulate(
        town(speed_factor=RUSH),
        fleet_schedule={f"{n // 2}:{n % 2 * 30:02}": count for n, count in steps.items()},
        rate=40,
        capacity=2,
        seed=seed,
        trips=True,
        **RULES | limits | {"dispatcher": dispatcher},
    )
    on_duty = np.array([steps[max(steps, key=lambda n: (n - at - 1) % 48)] for at in range(48)])
    assert outcome.vehicle_hours == pytest.approx(on_duty.sum() / 2)
    trips = outcome.trips[outcome.trips.served]
    asked, pickups, dropoffs = trips.request_time, trips.pickup_time, trips.dropoff_time
    assert (pickups - asked).between(0, 400.001).all()
    assert (dropoffs - asked <= 1.5 * trips.direct_time + 500.001).all()
    assert (dropoffs - pickups <= 1.5 * trips.direct_time + 60.001).all()
    # A rider may have moved to a vehicle that came on duty while they waited.
    most = np.maximum(*(on_duty[(times // 1800 % 48).astype(int)] for times in (asked, pickups)))
    assert (trips.vehicle < most).all()

    # No ride is faster than the traffic allows, after a stop of 30 s on the clock.
    changes = np.array([0, 7, 8.5, 17, 17 + 1 / 3, 26]) * 3600
    driven = np.cumsum([0, *np.diff(changes) * [1.25, 0.5, 1, 0.4, 1.25]])
    available = np.interp(dropoffs, changes, driven) - np.interp(pickups + 30, changes, driven)
    ends = [np.divmod(trips[end].astype(int), 5) for end in ("origin", "destination")]
    assert (available - 60 * np.abs(np.subtract(*ends)).sum(axis=0)).min() == pytest.approx(
        0, abs=0.01
    )


def test_a_service_that_runs_past_midnight_is_one_day():
    scenario = town(trip_list(np.random.default_rng(0).uniform(22, 27, 200)))
    outcome = ridepool.simulate(
        scenario, fleet_schedule={"22:00": 5, "03:00": 0}, replications=10, **RULES
    )
    assert [period.start // 3600 for period in outcome.periods][:6] == [22, 23, 0, 1, 2, 3]
    assert sum(period.requests for period in outcome.periods) == pytest.approx(200, rel=0.1)
    assert (outcome.vehicle_hours, outcome.served_share > 0.98) == (25, True)


def test_nobody_is_served_while_no_vehicle_is_on_duty():
    outcome = ridepool.simulate(town(), rate=30, fleet_schedule={"06:00": 5, "20:00": 0}, **RULES)
    served = by_hour(outcome.periods, "served_share")
    assert {hour for hour, share in served.items() if share} == set(range(6, 20))
    assert by_hour(outcome.periods, "overtime_hours")[19] == outcome.overtime_hours > 0


def test_an_even_day_is_like_the_steady_state():
    fleet = {"fleet_size": 5, "rate": 100, "capacity": 4, "requests": 40_000, **RULES}
    day, steady = ridepool.simulate(town(), **fleet), ridepool.simulate(STREETS, **fleet)
    for name in ("served_share", "mean_wait", "mean_occupancy", "vehicle_hours", "vehicle_km"):
        assert getattr(day, name) == pytest.approx(getattr(steady, name), rel=0.02)
    assert day.periods[0].mean_wait == pytest.approx(steady.mean_wait, rel=0.1)


@EVERY_DISPATCHER
def test_a_day_without_any_request_measures_no_service(dispatcher):
    scenario = town(window="07:00-08:00")
    outcome = ridepool.simulate(scenario, fleet_size=2, rate=1e-6, dispatcher=dispatcher)
    assert (outcome.served_share, outcome.vehicle_hours, outcome.idle_share) == (None, 2, 1)


@pytest.mark.parametrize("replay", [False, True])
def test_a_day_survives_the_workflows_file(tmp_path, replay):
    scenario = town(trip_list(np.linspace(6, 9, 50)), speed_factor=RUSH, replay=replay)
    save_scenario(scenario, tmp_path / "town.npz")
    loaded = load_scenario(tmp_path / "town.npz")
    first, second = (ridepool.simulate(each, fleet_size=2, **RULES) for each in (scenario, loaded))
    assert (loaded.digest, first.periods) == (scenario.digest, second.periods)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"fleet_schedule": {"07:00": 2}, "dispatcher": "no-delay"}, "its fleet cannot change"),
        ({"fleet_schedule": {"07:00": 2}, "fleet_size": 2}, "either `fleet_size`, "),
        ({"fleet_schedule": {"07:00": 2}, "period": None}, "`fleet_schedule` needs a period"),
        ({"fleet_size": 2, "period": None, "day_profile": TWO_PEAKS}, "needs a period"),
        ({"fleet_size": 2, "period": "2min"}, "from 5min to 24h"),
        ({"fleet_size": 2, "network": "torus_25"}, "needs real streets"),
        ({"fleet_size": 9_000, "rate": 300_000}, "past the limit of 5,000,000"),
    ],
)
def test_what_cannot_be_simulated_is_refused(given, message):
    with pytest.raises(ridepool.InputError, match=message):
        ridepool.simulate(
            **{"network": STREETS, "rate": 9, "period": "1h", "dispatcher": "detour"} | given
        )
