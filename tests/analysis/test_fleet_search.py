import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridepool.analysis.fleet_estimate import closed_form, estimate_fleet
from ridepool.analysis.fleet_search import FleetQuestion, search_fleet
from ridepool.analysis.threshold import smallest_passing
from ridepool.api.predicting import predict
from ridepool.base.errors import InputError
from ridepool.inputs.opening import open_scenario
from ridepool.simulator.course import Protocol
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.simulator.run import run
from ridepool.simulator.setting import Setting

TORUS = open_scenario("torus_25")
RATE = 48.8  # an offered load of 122


def search(evaluate, capacity=2):
    asked = []

    def recorded(fleet_size):
        asked.append(fleet_size)
        return evaluate(fleet_size)

    return search_fleet(TORUS, FleetQuestion("torus_25", RATE, capacity), recorded), asked


def simulated(fleet_size, capacity):
    load = TORUS.load_at(RATE, fleet_size)
    return run(TORUS, Setting(fleet_size, load, capacity, protocol=Protocol(requests=40_000)))


@settings(max_examples=200, derandomize=True, deadline=None)
@given(
    threshold=st.integers(1, 12_000),
    start=st.floats(0.1, 20_000),
    slope=st.floats(0.01, 10),
    cliff=st.booleans(),
    resolution=st.sampled_from([0, 0.01]),
)
def test_any_rising_margin_is_solved_in_few_steps(threshold, start, slope, cliff, resolution):
    asked = []

    def margin(size):
        asked.append(size)
        return -math.inf if cliff and size < threshold else slope * math.log(size / threshold)

    found = smallest_passing(margin, start, 1, 10_000, resolution)
    if threshold > 10_000:
        assert found is None
    else:
        assert threshold <= found <= threshold / (1 - resolution)
    assert len(set(asked)) == len(asked) <= 35


def test_a_smooth_curve_takes_few_runs():
    found, asked = search(lambda size: Outcome("steady", efficiency=size / (size + 40.1)))
    assert found.fleet_size == 121
    assert found.efficiency == 121 / 161.1
    assert 120 in asked
    assert found.runs == len(asked) <= 4


@pytest.mark.parametrize(
    "bad", [Outcome("overloaded"), Outcome("unsettled", efficiency=0.99)], ids=lambda o: o.status
)
def test_only_a_steady_run_meets_the_target(bad):
    found, _ = search(lambda size: Outcome("steady", efficiency=0.8) if size >= 150 else bad)
    assert found.fleet_size == 150


def test_no_run_is_spent_on_a_load_above_capacity():
    found, asked = search(lambda size: Outcome("steady", efficiency=0.9))
    assert found.fleet_size == min(asked) == 62


def test_an_unreachable_target_is_explained_quickly():
    found, asked = search(lambda size: Outcome("steady", efficiency=0.7))
    assert found.fleet_size is None
    assert "No fleet of up to 6,100" in found.note
    assert len(asked) <= 15


def test_the_search_finds_the_published_fleet_and_repeats_from_stored_runs():
    stored = {}
    found, asked = search(lambda size: stored.setdefault(size, simulated(size, 2)))
    assert found.fleet_size == pytest.approx(90, rel=0.05)
    assert search(stored.__getitem__) == (found, asked)


@pytest.mark.parametrize(
    "change", [{"rate": 0}, {"capacity": 0}, {"target_efficiency": 1}, {"arrivals": "often"}]
)
def test_a_bad_question_is_refused(change):
    with pytest.raises(InputError):
        FleetQuestion(**{"network": "torus_25", "rate": 1, "capacity": 2, **change})


@pytest.mark.parametrize("capacity", [1, 3])
def test_the_estimate_is_the_smallest_fleet_that_the_scaling_law_allows(capacity):
    def efficiency(size):
        load = TORUS.load_at(RATE, size)
        delay = predict(TORUS, load=load, capacity=capacity, arrivals="exponential").p_delay
        return closed_form((1 - delay) * size / 30)

    estimate = estimate_fleet(TORUS, RATE, capacity, 0.75, lambda size: closed_form(size / 30))
    assert estimate.half_fleet_size == pytest.approx(30)
    assert efficiency(estimate.fleet_size - 1) < 0.75 <= efficiency(estimate.fleet_size)


@pytest.mark.parametrize(("capacity", "published"), [(2, 90), (8, 71), (None, 71), (5_000, 71)])
def test_a_few_short_runs_bring_the_estimate_near_the_published_fleet(capacity, published):
    estimate = estimate_fleet(
        TORUS, RATE, capacity, 0.75, lambda size: simulated(size, None).efficiency
    )
    assert estimate.fleet_size == pytest.approx(published, rel=0.15)
    assert not estimate.extrapolated


@pytest.mark.parametrize(("rate", "target", "cause"), [(5_000, 0.99, "beyond"), (1, 0.75, "load")])
def test_an_estimate_outside_the_law_says_so(rate, target, cause):
    estimate = estimate_fleet(TORUS, rate, 8, target)
    assert estimate.extrapolated
    assert cause in estimate.note


def test_an_estimate_past_the_largest_fleet_has_no_number():
    estimate = estimate_fleet(TORUS, 1e9, 8, 0.75, lambda size: pytest.fail("nothing to simulate"))
    assert estimate.fleet_size is None
    assert "100,000" in estimate.note
