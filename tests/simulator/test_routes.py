"""The routes of whole runs, and their exports."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ridepool
from ridepool import InputError
from ridepool.cli.main import main
from ridepool.model.requests import Requests
from ridepool.model.roster import Roster
from ridepool.model.routes import DRIVE, KINDS, VISIT, Routes
from ridepool.model.violations import violations
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.registry import build_dispatcher
from ridepool.simulator.insertion import fleet
from ridepool.simulator.setting import Setting
from ridepool.simulator.streams import RandomStreams
from tests.days import RULES, STREETS, town, trip_list
from tests.simulator.insertion.runs import checked_run
from tests.towns import real_data

OWN_RULE = f"{Path(__file__).parents[2] / 'examples/rules.py'}:least_riders_time"
every_dispatcher = pytest.mark.parametrize(
    "dispatcher", ["detour", "balanced", OWN_RULE], ids=["detour", "balanced", "own rule"]
)
RUSH = pd.DataFrame({"time": ["07:00", "08:30", "23:00", "00:20"], "factor": [0.5, 1, 0.4, 1.25]})
MORNING = trip_list(np.sort(np.random.default_rng(0).uniform(6, 10, 200)))
FLEET = {"fleet_size": 4, "capacity": 3, "group_shares": [3, 1], **RULES}
KINDS_OF_RUN = {
    "steady": (STREETS, {"rate": 60, "requests": 300}),
    "replay": (town(MORNING, period=None, replay=True), {}),
    "replayed day": (town(MORNING, replay=True, speed_factor=RUSH), {}),
    "days that close": (town(MORNING, window="06:00-10:00"), {"requests": 400}),
    "day without a break": (town(speed_factor=RUSH), {"rate": 40}),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_same_trips(routes, trips):
    served = trips.assign(request=trips.groupby("replication").cumcount())[trips.served]
    for kind, end in (("pickup", "origin"), ("dropoff", "destination")):
        visits = routes[routes.kind == kind].dropna(subset="request")
        found = visits.sort_values(["replication", "request"])
        expected = served[["request", "vehicle", end, f"{kind}_time"]].to_numpy().tolist()
        assert found[["request", "vehicle", "stop", "begin"]].to_numpy().tolist() == expected


@every_dispatcher
@pytest.mark.parametrize("kind", KINDS_OF_RUN)
def test_routes_give_the_trips_and_the_driving_of_a_run_and_change_nothing(dispatcher, kind):
    place, keywords = KINDS_OF_RUN[kind]
    keywords = keywords | FLEET | {"dispatcher": dispatcher, "replications": 2, "trips": True}
    plain, routed = (ridepool.simulate(place, routes=each, **keywords) for each in (False, True))
    assert routed.to_dict() | {"seconds": 0} == plain.to_dict() | {"seconds": 0}
    routes = routed.routes
    assert_same_trips(routes, plain.trips)
    assert set(routes.kind) == {"start", "pickup", "dropoff", "reposition", "end"}

    by_replication = routes.groupby("replication")
    days = 2 if kind == "days that close" else 1
    if kind == "steady":  # from the last request of the warm-up to the last that is measured
        scenario = ridepool.open_scenario(place)
        streams = (RandomStreams(scenario, 0, number).requests(4) for number in range(2))
        times = np.array([each(600, scenario.load_at(60, 4)).times for each in streams])
        days = (times[:, 599] - times[:, 299]) / 86_400_000
    km = by_replication.counted_distance.sum() / 1_000 / days
    assert km.mean() == pytest.approx(plain.vehicle_km)
    is_all_counted = routes.distance.equals(routes.counted_distance)
    assert is_all_counted == (kind not in ("steady", "day without a break"))


schedules = st.dictionaries(st.integers(0, 95), st.integers(0, 6), min_size=2, max_size=12)


@every_dispatcher
@settings(max_examples=15, derandomize=True, deadline=None, database=None)
@given(schedules, st.sampled_from([None, "05:00-23:30"]), st.integers(0, 99))
def test_any_schedule_gives_routes_without_a_violation(dispatcher, steps, window, seed):
    scenario = town(speed_factor=RUSH, window=window)
    limits = {"max_wait": 400, "ride_factor": 1.5, "stop_time": 30, "rebalance": True}
    rules = build_dispatcher(scenario, dispatcher, limits | {"group_shares": [3, 1]})
    schedule = tuple((900 * quarter, count) for quarter, count in (steps | {40: 6}).items())
    setting = Setting(6, scenario.load_at(20, 6), 3, rules, Protocol(requests=600), seed, schedule)
    outcome, routes = checked_run(scenario, setting)
    assert routes.drives["length"].sum() >= 2_000 * outcome.vehicle_km - 1e-6 > 0


@every_dispatcher
def test_halting_for_a_full_logbook_changes_nothing(dispatcher, monkeypatch):
    place, keywords = KINDS_OF_RUN["day without a break"]
    keywords = keywords | FLEET | {"dispatcher": dispatcher, "routes": True}
    whole = ridepool.simulate(place, **keywords).routes
    monkeypatch.setattr(fleet, "ENTRIES_AT_ONCE", 8)
    assert ridepool.simulate(place, **keywords).routes.equals(whole)


def read_back(network, features, trips):
    """Routes from nothing but the two exports."""
    number = {node: at for at, node in enumerate(network.node_ids)}
    lengths = dict(
        zip(zip(network.tails, network.heads, strict=True), network.lengths, strict=True)
    )
    visits, drives = [], []
    for row in features:
        if row["kind"] == "drive":
            streets = zip(pairwise(map(number.get, row["nodes"])), row["times"][1:], strict=True)
            drives += [(len(visits), at[1], round(1e3 * t), lengths[at]) for at, t in streets]
        else:
            request = -1 if row["request"] is None else row["request"]
            times = (round(1e3 * row[name]) for name in ("arrival", "begin", "departure"))
            what = KINDS.index(row["kind"]), request, number[row["stop"]]
            visits.append((row["vehicle"], *what, *times, row["load"]))
    ends = (trips[end].map(number) for end in ("origin", "destination"))
    columns = np.array([(1e3 * trips.request_time).round(), *ends, trips.seats], dtype=np.int64)
    return Routes(Requests(*columns), np.array(visits, VISIT), np.array(drives, DRIVE))


def test_the_exported_routes_of_a_day_in_manhattan():
    files = (
        real_data("cities") / "manhattan" / n for n in ("manhattan_network.json", "nyc_20k.csv")
    )
    scenario = ridepool.open_scenario(*files, ridepool.TownOptions(period="1h", replay=True))
    outcome = ridepool.simulate(
        scenario, fleet_size=120, capacity=4, trips=True, routes="day.geojson", **RULES
    )
    features = [f["properties"] for f in json.loads(Path("day.geojson").read_bytes())["features"]]
    routes = read_back(scenario.network, features, outcome.trips)
    promises = build_dispatcher(scenario, "balanced", {"stop_time": RULES["stop_time"]})
    assert violations(scenario, Roster.uniform(120, 4), promises, routes) == []
    visits = pd.DataFrame(row for row in features if row["kind"] != "drive")
    assert_same_trips(visits, outcome.trips)
    for metres in (visits.distance.sum(), routes.drives["length"].sum()):
        assert metres / 1_000 == pytest.approx(outcome.vehicle_km, rel=1e-9)


@pytest.fixture
def three_stops():
    """In a row in Berlin, with one booking from the first to the last."""
    Path("town").mkdir()
    Path("town/nodes.csv").write_text("id,lon,lat\n=a,13.4,52.5\nb,13.41,52.5\nc,13.42,52.505\n")
    Path("town/edges.csv").write_text(
        "from,to,length_m,travel_time_s,oneway\n=a,b,700,60,no\nb,c,900,90,no\n"
    )
    Path("bookings.csv").write_text("time,from,to\n2026-03-02 07:10,=a,c\n")
    return [
        "simulate",
        "--network",
        "town",
        "--demand",
        "bookings.csv",
        "--replay",
        "--period",
        "1h",
        "--window",
        "07:00-08:00",
        "--dispatcher",
        "balanced",
        "--fleet",
        "1",
        "--stop-time",
        "30s",
        "--routes",
    ]


def test_a_day_worked_by_hand(three_stops):
    for _ in range(2):  # an earlier export is replaced
        assert main([*three_stops, "day.csv"]) == 0
    assert Path("day.csv").read_text().splitlines() == [
        "replication,vehicle,kind,booking_id,stop,arrival,begin,departure,time,x,y,load,distance,"
        "counted_distance,request",
        "0,0,start,,'=a,25200.0,25200.0,25800.0,07:00:00,13.4,52.5,0,0.0,0.0,",
        "0,0,pickup,0,'=a,25800.0,25800.0,25830.0,07:10:00,13.4,52.5,1,0.0,0.0,0",
        "0,0,dropoff,0,c,25980.0,25980.0,28800.0,07:13:00,13.42,52.505,0,1600.0,1600.0,0",
        "0,0,end,,c,28800.0,28800.0,28800.0,08:00:00,13.42,52.505,0,0.0,0.0,",
    ]


def test_a_gis_library_opens_the_streets_with_their_times(three_stops):
    for _ in range(2):
        assert main([*three_stops, "day.GeoJSON"]) == 0
    layer = pyogrio.read_dataframe("day.GeoJSON")
    assert layer.crs == "EPSG:4326"
    assert layer.kind.tolist() == ["start", "pickup", "drive", "dropoff", "end"]
    drive = layer.iloc[2]
    assert list(drive.geometry.coords) == [(13.4, 52.5), (13.41, 52.5), (13.42, 52.505)]
    assert (drive.load, drive.distance) == (1, 1_600)
    if not pyogrio.__version__.startswith(("0.9.", "0.10.", "0.11.")):  # those read no lists
        assert list(drive.times) == [25_830, 25_890, 25_980]


def test_a_map_has_degrees_if_the_system_is_known_and_else_says_so(three_stops, caplog):
    Path("town/nodes.csv").write_text(
        "id,x,y\n=a,500000,5800000\nb,500700,5800000\nc,501600,5800000\n"
    )

    def first_point(*words):
        assert main([*three_stops, "day.json", *words]) == 0
        return json.loads(Path("day.json").read_bytes())["features"][0]["geometry"]["coordinates"]

    assert first_point("--crs", "EPSG:32633") == pytest.approx([15, 52.3503], abs=1e-4)
    assert "unknown" not in caplog.text
    assert first_point() == [500_000, 5_800_000]
    assert "system of the nodes' coordinates is unknown" in caplog.text


def test_a_replay_without_periods_still_reads_as_the_time_of_day():
    scenario = town(trip_list([7.5, 7.75]), period=None, replay=True, window="07:15-08:00")
    start = ridepool.simulate(scenario, fleet_size=1, routes=True, **RULES).routes.iloc[0]
    assert (start.begin, start.time) == (900, "07:30:00")


def test_a_later_column_does_not_keep_an_export_from_being_replaced():
    keywords = {"fleet_size": 2, "load": 1, "requests": 100, "trips": "trips.csv"}
    ridepool.simulate("ring_25", **keywords)
    export = Path("trips.csv").read_text()
    Path("trips.csv").write_text(export.replace("\n", ",booking_id\n"))
    ridepool.simulate("ring_25", **keywords)
    assert Path("trips.csv").read_text() == export


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"dispatcher": "no-delay"}, "`routes` needs `dispatcher='detour'`, "),
        ({"routes": "own.csv"}, "own.csv exists and is no export of routes"),
        ({"routes": "own.geojson"}, "own.geojson exists and is no export of routes"),
        ({"routes": "day.geojson"}, "have no coordinates"),
        ({"trips": "./day.csv"}, "need a file each"),
        ({"requests": 600_000}, "past the limit of 1,000,000"),
        ({"routes": 3}, "must be a file's path"),
    ],
)
def test_what_cannot_be_exported_is_refused_and_leaves_no_file(given, message):
    own = [Path("own.csv"), Path("own.geojson")]
    for path in own:
        path.write_text("mine")
    keywords = {"dispatcher": "detour", "routes": "day.csv", "trips": "trips.csv"} | given
    with pytest.raises(InputError, match=message):
        ridepool.simulate(STREETS, fleet_size=2, rate=10, **keywords)
    assert {path: path.read_text() for path in Path().iterdir()} == dict.fromkeys(own, "mine")
