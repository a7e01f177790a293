"""Bookings travel into runs and exports, and a dispatcher says what it makes of them."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ridepool
from ridepool import InputError
from ridepool.cli.main import main
from ridepool.model.scenario_file import load_scenario, save_scenario
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.registry import build_dispatcher
from ridepool.simulator.setting import Setting
from tests.days import STREETS, town, trip_list
from tests.simulator.insertion.runs import checked_run
from tests.study.harness import rows, step_through, write_config

_generator = np.random.default_rng(0)
BOOKINGS = trip_list(_generator.uniform(7, 9, 120)).assign(
    origin=_generator.integers(3, size=120),  # few, so that several bookings make the same trip
    destination=_generator.integers(22, 25, 120),
    booking_id=[f"=B{number}" for number in range(120)],
    passengers=_generator.integers(1, 4, 120),
    wheelchair=_generator.choice(["yes", "no"], 120, p=[0.1, 0.9]),
    booking_time=lambda trips: trips.time - pd.to_timedelta(_generator.integers(20, size=120), "h"),
)
PARTIES = {"column": "group=passengers"}
KINDS_OF_RUN = {
    "steady": {"period": None},
    "replay": {"period": None, "replay": True},
    "drawn days": {},
    "replayed days": {"replay": True},
}
every_kind = pytest.mark.parametrize("kind", KINDS_OF_RUN.values(), ids=KINDS_OF_RUN)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    STREETS.to_csv("streets.csv", index=False)
    BOOKINGS.to_csv("bookings.csv", index=False)


@every_kind
@pytest.mark.parametrize("dispatcher", ["no-delay", "balanced"])
def test_each_exported_trip_is_one_of_the_bookings_with_all_that_it_says(kind, dispatcher):
    save_scenario(town(BOOKINGS, **kind), file := Path("town.npz"))
    keywords = {"fleet_size": 9, "requests": 2_000, "dispatcher": dispatcher, "trips": True}
    trips = ridepool.simulate(load_scenario(file), **keywords).trips
    listed = BOOKINGS.set_index("booking_id").loc[trips.booking_id]
    assert set(trips.booking_id) == set(BOOKINGS.booking_id)
    for name in ("origin", "destination"):
        assert trips[name].astype(int).tolist() == listed[name].tolist()
    assert trips.group.tolist() == listed.passengers.tolist()
    assert trips.wheelchairs.tolist() == (listed.wheelchair == "yes").tolist()
    notice = (listed.time - listed.booking_time).dt.total_seconds().tolist()
    assert (trips.request_time - trips.booking_time).tolist() == pytest.approx(notice, abs=1e-3)
    assert (set(trips.date), set(trips.seats)) == ({"2025-03-03"}, {1})

    plain = ridepool.simulate(town(BOOKINGS[["time", "origin", "destination"]], **kind), **keywords)
    assert trips.iloc[:, :10].equals(plain.trips)


def test_a_steady_demand_draws_the_rows_of_a_flow_by_their_trips():
    flows = pd.DataFrame({"from": 0, "to": [9, 9, 3], "trips": [6, 2, 2], "group": [1, 2, 3]})
    for period in (None, "6h"):
        scenario = town(flows, period=period, column="group=group")
        assert scenario.demand.booking_shares() @ (scenario.parties == 2) == pytest.approx(0.2)
        keywords = {"fleet_size": 3, "rate": 10, "requests": 5_000, "dispatcher": "detour"}
        seats = ridepool.simulate(scenario, trips=True, **keywords).trips.seats
        assert np.bincount(seats)[1:] / len(seats) == pytest.approx([0.6, 0.2, 0.2], abs=0.02)


@every_kind
@pytest.mark.parametrize("dispatcher", ["detour", "balanced", lambda _, offers: offers[0]])
def test_parties_from_a_named_column_take_their_seats(kind, dispatcher):
    scenario = town(BOOKINGS, **kind | PARTIES)
    rules = build_dispatcher(scenario, dispatcher, {"rebalance": True})
    setting = Setting(6, scenario.offered_load(6), 3, rules, Protocol(requests=200))
    _, routes = checked_run(scenario, setting)
    ids = scenario.demand.bookings.booking_id[routes.requests.rows].astype(str)
    assert (
        routes.requests.seats.tolist() == BOOKINGS.set_index("booking_id").passengers[ids].tolist()
    )
    assert Setting.from_dict(json.loads(json.dumps(setting.to_dict()))).digest(
        ""
    ) == setting.digest("")


@every_kind
def test_a_runs_identity_covers_only_what_its_dispatcher_uses(kind):
    def digest(dispatcher, bookings=BOOKINGS, **options):
        scenario = town(bookings, **kind | options)
        rules = build_dispatcher(scenario, dispatcher, {})
        return Setting(2, 1, dispatcher=rules).digest(scenario.digest)

    other = BOOKINGS.assign(passengers=4 - BOOKINGS.passengers)
    assert digest("no-delay") == digest("no-delay", other, **PARTIES)
    assert digest("balanced") == digest("balanced", other) != digest("balanced", **PARTIES)
    assert digest("balanced", other, **PARTIES) != digest("balanced", **PARTIES)
    reordered = BOOKINGS.assign(wheelchair="no").sort_values("time", kind="stable")
    assert digest("balanced", reordered, **PARTIES) == digest("balanced", **PARTIES)


def test_a_study_tells_runs_with_parties_apart_and_warns(tmp_path, capsys):
    town_keys = {"networks": ["streets.csv"], "demand": "bookings.csv", "replay": True}
    keys = {"fleet_sizes": 6, "loads": None, "capacities": 3, "dispatcher": "balanced"}
    write_config(tmp_path, column=[["group=none"], ["group=passengers"]], **town_keys, **keys)
    assert (step_through(), step_through()) == (2, 0)
    alone, together = rows("SELECT served_share FROM results ORDER BY parties_digest")
    assert alone > together
    assert "of the bookings have wheelchairs" in "".join(capsys.readouterr())


def test_the_warnings_say_what_is_ignored_and_stand_first(capsys):
    def notes(command, *words):
        given = [
            "--network",
            "streets.csv",
            "--demand",
            "bookings.csv",
            "--replay",
            "--capacity",
            "4",
        ]
        assert main([command, *given, *words]) == 0
        return capsys.readouterr().err.splitlines()

    ahead, wheelchairs, parties, note, *_ = notes("simulate", "--fleet=9", "--dispatcher=detour")
    share = (BOOKINGS.wheelchair == "yes").mean()
    assert wheelchairs.startswith(f"note: Warning: {share:.0%} of the bookings have wheelchairs")
    assert "were booked ahead, which the detour dispatcher ignores" in ahead
    assert "needs more vehicles" in ahead and "too few vehicles" in wheelchairs
    assert parties.endswith("--column group=NAME counts them.") and "Warning" not in note
    assert "counts them" not in notes("simulate", "--fleet=9", "--column=group=passengers")[2]

    words = "--dispatcher=detour", "--column=group=passengers", "--report=plan.html", "--cores=1"
    assert [note for note in notes("size", *words) if "Warning" in note] == [ahead, wheelchairs]
    top, _, rest = Path("plan.html").read_text().partition('id="answer"')
    assert "have wheelchairs" in top and "of requests are for 3 seats" in rest


def test_python_warns_too_even_of_a_scenario_that_is_open(caplog):
    scenario = town(BOOKINGS, period=None, replay=True)
    ridepool.simulate(scenario, fleet_size=5)
    ridepool.sweep(networks=[scenario], fleet_sizes=[4, 5], progress=False)
    assert [text.count("were booked ahead") for text in caplog.messages] == [1, 0, 0] * 2


def test_parties_that_fit_no_vehicle_make_a_target_unreachable():
    sizing = ridepool.size(town(BOOKINGS, **PARTIES), capacities=2, dispatcher="balanced")
    assert f"{(BOOKINGS.passengers <= 2).mean():.1%}" in sizing.options[0].explanation
    assert "have wheelchairs" in sizing.warnings[1]
    with pytest.raises(InputError, match="either `group_shares` or"):
        ridepool.simulate(
            town(BOOKINGS, **PARTIES), fleet_size=2, dispatcher="detour", group_shares=[1, 1]
        )


def test_routes_name_their_bookings():
    keywords = {"fleet_size": 9, "dispatcher": "balanced", "trips": True, "routes": "routes.csv"}
    trips = ridepool.simulate(town(BOOKINGS, replay=True), **keywords).trips
    visits = pd.read_csv("routes.csv").dropna(subset="request")
    assert visits.booking_id.tolist() == ("'" + trips.booking_id[visits.request]).tolist()
    assert visits.wheelchairs.tolist() == trips.wheelchairs[visits.request].tolist()


@pytest.mark.parametrize("seconds", [0, 1])
def test_a_replay_may_be_over_in_a_moment(seconds):
    burst = trip_list([7] * 5 + [7 + seconds / 3_600]).assign(origin=0, destination=24)
    scenario, rules = (
        town(burst, period=None, replay=True),
        {"dispatcher": "balanced", "max_wait": "20min"},
    )
    outcome = ridepool.simulate(scenario, fleet_size=1, capacity=6, **rules)
    assert (outcome.requests, outcome.served_share) == (6, 1)
    assert ridepool.size(scenario, capacities=6, **rules).options[0].fleet_size == 1


def test_a_ride_factor_of_0_leaves_a_fixed_longest_ride():
    scenario = town(trip_list(np.linspace(7, 9, 100)), replay=True)
    rules = build_dispatcher(scenario, "balanced", {"ride_factor": 0, "ride_slack": "4min"})
    assert "No ride takes over 4 min." in rules.description(scenario)["Promises"]
    keywords = {"fleet_size": 20, "dispatcher": "balanced", "ride_factor": 0, "trips": True}
    trips = ridepool.simulate(scenario, ride_slack="4min", **keywords).trips
    assert trips.served.equals(trips.direct_time <= 240)
    with pytest.raises(InputError, match="No ride can keep that limit"):
        replace(rules, ride_slack=None)
