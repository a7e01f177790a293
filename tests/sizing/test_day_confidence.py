"""What a day's confidence rests on: percentiles of all riders, and counts of rare misses."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest

import ridepool
from ridepool.simulator.measuring.waits import Waits
from ridepool.sizing import scheduling
from ridepool.sizing.confirming import is_proved
from ridepool.sizing.rare_misses import Count
from tests.days import RULES, STREETS, town

QUIET_HOUR = {"window": "05:00-06:00", "period": "1h", "max_wait": "15min", **RULES}
RISK = 0.05 / 3


def test_the_percentile_of_many_quiet_days_is_that_of_all_their_riders():
    asked = {"rate": 4, "fleet_size": 2, "replications": 300, "trips": True}
    days = ridepool.simulate(STREETS, **asked, **QUIET_HOUR)
    waits = days.trips.pickup_time - days.trips.request_time
    assert (
        days.p95_wait == days.periods[0].p95_wait == pytest.approx(waits.quantile(0.95), rel=0.02)
    )
    assert waits.groupby(days.trips.replication).max().mean() < 0.85 * days.p95_wait


@pytest.mark.parametrize("riders", [1, 7, 60, 5_000])
def test_thinning_keeps_the_percentile_of_days_that_differ(riders):
    generator = np.random.default_rng(0)
    days = [generator.gamma(2, 100 * generator.lognormal(0, 0.3), riders) for _ in range(300)]
    pooled = Waits.pooled(Waits.of(np.sort(day), np.ones(riders, int)) for day in days)
    assert np.mean(np.concatenate(days) > pooled.p95()) == pytest.approx(0.05, abs=0.002)


def test_a_sizing_holds_for_all_riders_and_calls_earlier_runs_unproven(tmp_path, monkeypatch):
    monkeypatch.setattr(scheduling, "MOST_RUNS", scheduling.USUAL_RUNS)
    asked = {"rate": 12, "capacities": 4, "p95_wait": 200, "requests": 100, **QUIET_HOUR}
    asked["database"] = tmp_path / "runs.sqlite"
    [option] = ridepool.size(STREETS, **asked).options
    fleet = {"fleet_schedule": option.schedule, "rate": 12, "requests": 10_000, "seed": 1}
    assert option.unproven is None
    assert ridepool.simulate(STREETS, **fleet, **QUIET_HOUR).p95_wait <= 200

    with closing(sqlite3.connect(asked["database"])) as connection, connection:
        connection.execute("DELETE FROM waits")
    ridepool.size(STREETS, **asked)  # which may take another way
    with closing(sqlite3.connect(asked["database"])) as connection, connection:
        connection.execute("DELETE FROM waits")
    earlier = ridepool.size(STREETS, **asked)
    assert earlier.runs_simulated == 0 and "partly unproven" in earlier.summary
    assert "95th-percentile wait is unproven" in earlier.options[0].unproven


@pytest.mark.parametrize("allowed", [0.05, 0.01, 0.001])
@pytest.mark.parametrize("burst", [1, 3])
def test_runs_just_at_the_target_are_seldom_proved(allowed, burst):
    generator, shape = np.random.default_rng(0), (2_000, 48)
    bursts = generator.poisson(allowed * 60 / burst, shape)
    misses = bursts + generator.negative_binomial(np.maximum(bursts, 1), 1 / burst) * (bursts > 0)
    by_t_test = [runs for runs in allowed - misses / 60 if is_proved(runs[:, np.newaxis], RISK)]
    by_both = [runs for runs in by_t_test if Count(runs, 48 * 60, allowed).proves(RISK)]
    assert len(by_both) / 2_000 <= RISK < len(by_t_test) / 2_000


def test_enough_runs_without_a_miss_are_a_proof():
    assert Count(np.full(48, 0.01), 5_000, 0.01).proves(RISK)


def test_a_strict_target_gets_further_runs_or_is_called_unproven():
    asked = {"rate": 10, "capacities": 4, "requests": 100, **RULES}
    checked = ridepool.size(town(window="05:00-06:00"), served_share=0.995, **asked)
    assert checked.checks_simulated > 0 and checked.options[0].unproven is None
    [option] = ridepool.size(town(window="05:00-06:00"), served_share=0.9999, **asked).options
    assert "unproven in the period from 05:00" in option.unproven


def test_a_large_fleet_is_found_although_the_search_aims_too_low(monkeypatch):
    tune = scheduling.DaySearch.tune

    def mislead(search):
        tune(search)
        too_few = (0.95 * search.aim(scheduling.CAUTION[0])).astype(int)
        search.aim = lambda _caution: too_few

    monkeypatch.setattr(scheduling.DaySearch, "tune", mislead)
    asked = {"rate": 2_000, "capacities": 1, "requests": 2_000, "served_share": 0.95, **RULES}
    [option] = ridepool.size(town(window="05:00-06:00"), **asked).options
    assert option.status == "sized" and option.fleet_size > 100
