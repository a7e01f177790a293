"""What the public functions have in common."""

import math
from datetime import timedelta
from functools import partial

import pytest

import ridepool
from ridepool.base.compiling import COMPILING
from tests.towns import ROW, write

FLEET = {"fleet_size": 2, "load": 0.5, "requests": 200}
simulate = partial(ridepool.simulate, **FLEET)
predict = partial(ridepool.predict, load=0.5, capacity=2)
size = partial(ridepool.size, rate=10, capacities=2, efficiency=0.3, requests=200, cores=1)
NUMBERS = {
    simulate: lambda outcome: outcome.efficiency,
    predict: lambda prediction: prediction.p_delay,
    size: lambda sizing: sizing.options[0].outcome.efficiency,
}


@pytest.fixture
def town(tmp_path):
    return write(tmp_path / "town", ROW)


@pytest.mark.parametrize("function", NUMBERS)
def test_each_takes_a_demand_and_tells_what_it_dropped(function, town, tmp_path, caplog):
    demand = write(tmp_path, {"od.csv": "origin,destination\na,d\nd,b\ne,a"}) / "od.csv"
    scenario = ridepool.open_scenario(town, demand)
    opened = NUMBERS[function](function(scenario))
    hints = [message for message in caplog.messages if COMPILING not in message]
    assert len(hints) == (function.func is ridepool.size)
    caplog.clear()
    assert NUMBERS[function](function(town, demand=demand)) == opened
    assert scenario.notes
    assert caplog.messages == [*(f"note: {note}" for note in scenario.notes), *hints]


@pytest.mark.parametrize("capacity", ["unlimited", "Unlimited", math.inf])
def test_unlimited_seats_in_every_spelling(capacity):
    assert simulate("ring_5", capacity=capacity).efficiency == simulate("ring_5").efficiency
    assert size("two_nodes", rate=1, capacities=[capacity]).options[0].capacity is None


def test_a_timedelta_is_a_duration(town):
    waits = [
        simulate(town, dispatcher="detour", max_wait=limit).mean_wait
        for limit in (timedelta(minutes=2), "2min", "10min")
    ]
    assert waits[0] == waits[1] != waits[2]


def test_a_tilde_is_the_home_folder(town, monkeypatch):
    monkeypatch.setenv("HOME", str(town.parent))
    assert repr(ridepool.open_scenario("~/town")) == "<Scenario 'town' with demand 'uniform'>"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: simulate("ring_5", demand=[1, 2]), "`demand` must be a file's path"),
        (lambda: simulate("ring_5", trips=1), "`trips` must be a file's path"),
        (lambda: size("ring_5", report=True), "`report` must be a file's path"),
        (lambda: ridepool.query("SELECT 1", database=None), "`database` must be a file's path"),
        (lambda: ridepool.open_scenario("ring_5", options={}), "must be a TownOptions"),
    ],
)
def test_a_value_of_the_wrong_kind_is_named(call, cause):
    with pytest.raises(ridepool.InputError, match=cause):
        call()
