import json
from itertools import product

import numpy as np
import pandas as pd
import pytest

import ridepool
from ridepool.analysis.unlimited_runs import UnlimitedRuns
from ridepool.cli.main import main
from ridepool.theory.unlimited_run import RidersMet


@pytest.mark.parametrize("network", ["city_16", "complete_5", "delaunay_25"])
def test_it_is_closer_to_the_simulation_than_the_mean_field(network):
    fleet = {"fleet_size": 200, "load": 3}
    estimate = ridepool.predict(network, capacity=4, method="unlimited-run", **fleet)
    assert estimate.p_delay == estimate.p_delay_by_capacity[4]
    misses = []
    for seats in (4, 5, 6):
        simulated = ridepool.simulate(network, capacity=seats, requests=80_000, **fleet).p_delay
        mean_field = ridepool.predict(network, load=3, capacity=seats).p_delay
        misses.append(
            np.abs(np.subtract([estimate.p_delay_by_capacity[seats], mean_field], simulated))
        )
    own, mean_field = np.mean(misses, axis=0)
    assert own < min(0.025, mean_field)


@pytest.mark.parametrize("load", [0.01, 0.03])
def test_it_vanishes_with_the_load(load):
    fleet = {"fleet_size": 100, "load": load, "capacity": 1}
    simulated = ridepool.simulate("torus_25", **fleet).p_delay
    estimate = ridepool.predict("torus_25", method="unlimited-run", **fleet).p_delay
    assert estimate == pytest.approx(simulated, rel=0.3)


@pytest.mark.parametrize(("fleet_size", "is_small"), [(20, True), (200, False)])
def test_a_fleet_below_those_of_the_fit_gets_a_note(fleet_size, is_small, caplog):
    ridepool.predict("torus_25", load=2, capacity=4, method="unlimited-run", fleet_size=fleet_size)
    assert ("small for the network" in caplog.text) == is_small


def test_the_riders_met_are_those_of_the_exported_trips():
    fleet = {"fleet_size": 3, "trips": True}
    trips = pd.DataFrame({"time": range(900), "origin": 0, "destination": 0})
    trips[["origin", "destination"]] = np.random.default_rng(0).integers(25, size=(900, 2))
    outcome = ridepool.simulate("grid_25", demand=trips, replay=True, **fleet)
    trips, met = outcome.trips, []
    for number, trip in trips.iterrows():
        earlier = trips[:number][trips["vehicle"][:number] == trip["vehicle"]]
        pickups, dropoffs = earlier[["pickup_time", "dropoff_time"]].to_numpy().T
        times = np.append(pickups, trip["pickup_time"])
        times = times[(trip["pickup_time"] <= times) & (times < trip["dropoff_time"]), None]
        met.append(((pickups <= times) & (times < dropoffs)).sum(axis=1).max())
    assert (outcome.mean_riders_met, outcome.riders_met_sd) == pytest.approx(
        (np.mean(met), np.std(met))
    )
    by_origin = pd.Series(met).groupby(trips["origin"]).transform("mean")
    between = np.var(by_origin) - np.var(met) * 24 / len(met)
    assert between > 0 and outcome.riders_met_origin_sd**2 == pytest.approx(between)
    assert ridepool.simulate("grid_25", fleet_size=3, load=1, capacity=9).mean_riders_met is None


@pytest.mark.parametrize(
    "met", [RidersMet(0, 0, 0, 0), RidersMet(3, 2, 1, 4), RidersMet(90, 9, 9, 99)]
)
def test_more_seats_never_delay_more(met):
    estimates = [met.p_delay(seats) for seats in range(1, 101)]
    assert all(0 <= p_delay <= 1 for p_delay in estimates) and (np.diff(estimates) < 1e-6).all()


def test_what_lies_between_the_runs():
    rows = pd.DataFrame(product([4, 16, 64, 256], [1, 3]), columns=["fleet_size", "load"])
    rows.loc[len(rows)] = [16, 2]  # a lone run counts only for its own fleet size
    sizes, loads = rows["fleet_size"], rows["load"]
    met = RidersMet(loads * np.log2(sizes) * (1 + (loads == 2)), loads**0.5, 0, loads)
    rows = rows.assign(network="a", capacity=np.nan, efficiency=sizes / (sizes + 8 * loads))
    runs = UnlimitedRuns(rows.assign(**met._asdict()), "a")
    assert runs.at(32, 2) == pytest.approx((10, 2**0.5, 0, 2))
    assert runs.at(16, 2).mean_riders_met == pytest.approx(16)
    assert runs.at(1_000, 4) is None
    assert runs.at(1_000, 4, beyond=True) == pytest.approx((32, 2, 0, 4))
    assert runs.fleets_reaching(0.75).to_dict() == pytest.approx({1: 24, 3: 72})


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--fleet 9", "--fleet needs --method unlimited-run"),
        ("--method unlimited-run --published", "--published needs --method mean-field"),
        ("--method unlimited-run --arrivals exponential", "--arrivals needs"),
        ("--method unlimited-run --fleet 0", "--fleet must be"),
        ("--method unlimited", "Did you mean 'unlimited-run'"),
    ],
)
def test_options_of_the_other_method_are_refused(words, message, capsys):
    assert main(f"predict --network ring_25 --load 2 --capacity 3 {words}".split()) == 2
    assert message in capsys.readouterr().err


def test_the_command_gives_every_capacity(capsys):
    words = "predict --network ring_25 --load 2 --capacity 4 --method unlimited-run --fleet 20"
    assert main([*words.split(), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert next(iter(found["p_delay_by_capacity"])) == "3"
    assert main(words.split()) == 0
    assert f"4         {found['p_delay']:.3f}" in capsys.readouterr().out
