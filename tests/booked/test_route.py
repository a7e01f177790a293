"""`route`, as a planner meets it."""

import json
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ridepool
from ridepool import InputError
from ridepool.booked import solving
from ridepool.booked.accounts import answer_to
from ridepool.cli.main import main
from ridepool.model.routes import PICKUP
from ridepool.simulator.routing import problem
from tests.booked import days
from tests.booked.brute_force import Van, best_routes
from tests.days import STREETS
from tests.towns import ROW, write


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(write(tmp_path, {f"row/{name}": text for name, text in ROW.items()}))


def on_the_row(*trips, **options):
    """Each is a time and two of the nodes a to d, which are 100 s apart, and perhaps more."""
    rows = [
        {"wanted_time": time if "-" in time else f"2025-03-03 {time}"}
        | {"origin": way[0], "destination": way[1], **dict(*more)}
        for time, way, *more in trips
    ]
    return ridepool.route("row", demand=pd.DataFrame(rows), **options)


def visits(answer):
    return [f"{row.time} {row.kind} {row.stop}" for row in answer.routes.itertuples()]


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(
    st.integers(0, 2**32),
    st.sets(st.sampled_from(days.EXTRAS[1:-2])).map(sorted),
    st.fixed_dictionaries(
        {
            "capacity": st.sampled_from([2, 4]),
            "max_wait": st.sampled_from([300, 900]),
            "stop_time": st.sampled_from([0, 25]),
            "boarding_time": st.sampled_from([0, 40]),
            "depot": st.sampled_from([None, "12"]),
        }
    ),
    st.sampled_from([1, 2, 4]),
)
def test_a_tiny_day_gets_the_best_routes_that_there_are(seed, extras, service, vehicles):
    frame = days.bookings(4, seed, extras, hours=0.25)
    answer = answer_to(*days.checked_solution(days.town(frame), fleet_size=vehicles, **service))
    found = len(answer.unserved), answer.fleet_size, answer.driving_hours * 3_600
    limits = dict(service)
    fleet = [Van(limits.pop("capacity"), limits.pop("depot"))] * vehicles
    assert found == pytest.approx(best_routes(frame, fleet, **limits))


def test_one_vehicle_that_knows_the_day_is_there_in_time():
    answer = on_the_row(("08:00", "ab"), ("08:30", "dc"), max_wait=1, depot="c", boarding_time=0)
    assert (answer.fleet_size, answer.served_share, answer.vehicle_km) == (1, 1, 6)
    assert answer.driving_hours == pytest.approx(600 / 3_600)
    assert visits(answer) == [
        *("07:56:40 start c", "08:00:00 pickup a", "08:01:40 dropoff b"),
        *("08:30:00 pickup d", "08:31:40 dropoff c", "08:31:40 end c"),
    ]
    assert answer.routes.departure[2] == 8.5 * 3_600 - 200  # no earlier than it must


def test_a_vehicle_waits_empty_rather_than_with_a_rider():
    answer = on_the_row(("08:00", "ad"), ("08:09", "bd"))
    assert visits(answer)[1:3] == ["08:07:20 pickup a", "08:09:00 pickup b"]


def test_an_appointment_is_reached_at_most_the_longest_wait_early():
    bookings = pd.DataFrame({"arrive_by": ["2025-03-03 09:00"], "origin": "a", "destination": "d"})
    answer = ridepool.route("row", demand=bookings, max_wait="5min")
    assert visits(answer)[1:3] == ["08:50:00 pickup a", "08:55:00 dropoff d"]


def test_the_rush_hour_slows_the_routes():
    speeds = pd.DataFrame({"time": ["08:00", "09:00"], "factor": [0.5, 1]})
    answer = on_the_row(("08:58:20", "ad"), depot="b", speed_factor=speeds)
    assert visits(answer)[:3] == ["08:55:00 start b", "08:58:20 pickup a", "09:04:10 dropoff d"]


def test_prices_buy_a_second_vehicle_where_that_is_cheaper():
    trips = ("08:00", "ab"), ("12:00", "dc")
    assert on_the_row(*trips).fleet_size == 1
    by_hour, by_km = on_the_row(*trips, cost_per_hour=36), on_the_row(*trips, cost_per_km=0.5)
    assert (by_hour.fleet_size, by_hour.cost_per_day) == (2, pytest.approx(2))
    assert "take 2, of which at most 1" in by_hour.warnings[0]
    assert (by_km.fleet_size, by_km.cost_per_day) == (2, 1)


def test_each_booking_that_is_left_out_is_named_with_its_reason():
    answer = on_the_row(
        ("08:00", "ab", {"booking_id": "short"}),
        ("08:00", "da", {"booking_id": "long"}),
        ("09:00", "ab", {"booking_id": "many", "group": 5}),
        ("10:00", "ad", {"booking_id": "hasty", "max_ride_s": 299}),
        ("11:00", "aa", {"booking_id": "nowhere"}),
        ("-", "ab", {"booking_id": "never"}),
        fleet_size=1,
        capacity=4,
        max_wait=60,
    )
    assert {each.booking_id: each.reason for each in answer.unserved} == {
        "long": "No room was found for it with 1 vehicle.",
        "many": "Its party of 5 has more people than a vehicle has seats.",
        "hasty": "Even a vehicle of its own could not keep its limits.",
        "never": "It was dropped for a blank time.",
        "nowhere": "It was dropped for starting and ending at the same stop.",
    }
    assert answer.unserved[0][2:] == ("2025-03-03", "08:00", "d", "a")
    assert answer.served_share == 1 / 6 and "serves 1 of 6 bookings" in answer.summary


def test_a_day_that_nobody_can_serve_has_an_answer_and_a_page():
    answer = on_the_row(("08:00", "ab", {"group": 3}), capacity=2, report="page.html")
    assert (answer.fleet_size, answer.served_share, len(answer.routes)) == (0, 0, 0)
    assert answer.summary == "No vehicle can serve this booking."


def test_a_day_is_routed_the_same_whatever_other_days_the_list_has():
    frame = days.bookings(60, days=2)
    both = ridepool.route(days.UNEVEN, demand=frame, effort=20)
    second = ridepool.route(days.UNEVEN, demand=frame[frame.wanted_time > "2025-03-04"], effort=20)
    assert both.days[1] == second.days[0] and both.days[1].date == "2025-03-04"
    assert both.fleet_size == max(day.fleet_size for day in both.days)
    assert visits(second) == [
        at for at, date in zip(visits(both), both.routes.date, strict=True) if date == "2025-03-04"
    ]


def test_two_days_are_routed_at_the_same_time(monkeypatch):
    meeting, route_day = threading.Barrier(2, timeout=300), solving.route_day

    def once_both_have_begun(problem, *more):
        if len(problem.neighbours) > 1:  # else it is only for the compiler
            meeting.wait()
        return route_day(problem, *more)

    monkeypatch.setattr(solving, "route_day", once_both_have_begun)
    monkeypatch.setattr(solving, "usable_cores", lambda: 2)
    assert len(ridepool.route(days.UNEVEN, demand=days.bookings(20, days=2), effort=1).days) == 2


@pytest.mark.parametrize("speeds", [None, days.RUSH])
def test_cells_rule_out_no_place_that_would_have_been_chosen(monkeypatch, speeds):
    def routes_with(most_cells):
        monkeypatch.setattr(problem, "PLACES_PER_CELL", 2)
        monkeypatch.setattr(problem, "MOST_CELLS", most_cells)
        options = {"max_wait": 120, "stop_time": 20, "speed_factor": speeds, "effort": 20}
        return visits(ridepool.route(days.UNEVEN, demand=days.bookings(150), **options))

    assert routes_with(1) == routes_with(4) == routes_with(128)


@pytest.mark.parametrize("evenings", [1, 8])
def test_a_booking_after_midnight_belongs_to_its_evening(evenings):
    early = [(f"{hour}:00", "ab") for hour in range(7, 7 + 2 * evenings, 2)]
    answer = on_the_row(*early, ("23:55", "ab"), ("2025-03-04 00:10", "bc"))
    assert [day.date for day in answer.days] == ["2025-03-03"]
    assert answer.routes[answer.routes.kind == "pickup"].begin.max() == 86_400 + 600


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        (["2025-03-03 14:00", "2025-03-04 09:00"], {"2025-03-03": 1, "2025-03-04": 1}),
        (["2025-03-03 00:10", "2025-03-03 23:50"], {"2025-03-03": 2}),
        (["2025-03-03 08:00"] * 40 + ["2025-03-08 08:00"], {"2025-03-03": 40, "2025-03-08": 1}),
        (["22:00", "23:55", "00:05"], {None: 3}),
        (["22:00", "23:55", "24:05"], {None: 3}),
    ],
)
def test_every_booking_is_routed_on_its_own_day(times, expected):
    bookings = pd.DataFrame({"wanted_time": times, "origin": "a", "destination": "b"})
    answer = ridepool.route("row", demand=bookings, effort=1)
    assert {day.date: day.served for day in answer.days} == expected
    assert None not in expected or answer.vehicle_hours < 2.2


def test_the_search_saves_vehicles_and_repeats_with_its_seed():
    scenario = days.town(days.bookings(150, hours=1))

    def routes(**options):
        return days.checked_solution(scenario, capacity=4, **options)[1].routes.visits

    first, hasty = routes(effort=100), routes(effort=1)
    assert (
        np.sum(first["kind"] == PICKUP) == 150 and first["vehicle"].max() < hasty["vehicle"].max()
    )
    assert np.array_equal(first, routes(effort=100))
    assert not np.array_equal(first, routes(effort=100, seed=1))


def test_wheelchairs_are_warned_of_and_notice_is_not():
    trip = {"wheelchairs": 1, "booking_time": "2025-03-01 10:00"}
    [warning] = on_the_row(("08:00", "ab", trip)).warnings
    assert "wheelchairs, and no vehicle states places" in warning


NO_LENGTHS = STREETS.drop(columns="length_m")
ONE = days.bookings(1)


@pytest.mark.parametrize(
    ("network", "demand", "options", "words"),
    [
        (STREETS, None, {}, "Give the bookings"),
        ("torus_25", ONE, {}, "needs real streets"),
        (STREETS, ONE.drop(columns="wanted_time"), {}, "no column of times.*Routing implies"),
        (NO_LENGTHS, ONE, {"cost_per_km": 1}, "no lengths"),
        (STREETS, ONE, {"depot": "garage"}, "no node or stop 'garage'"),
        (STREETS, ONE, {"depot": "9.1,48.2"}, "no coordinates"),
        (STREETS, ONE, {"routes": "routes.xlsx"}, "writes .csv or .geojson"),
        (STREETS, ONE, {"report": "routes.pdf"}, "must end in .html"),
        (STREETS, days.bookings(20_001), {}, "20,001 bookings, past the limit of 20,000"),
    ],
)
def test_a_question_without_an_answer_is_refused(network, demand, options, words):
    with pytest.raises(InputError, match=words):
        ridepool.route(network, demand=demand, **options)


def test_a_depot_is_a_node_a_stop_or_a_point(tmp_path):
    stops = pd.DataFrame({"name": ["Mill", "Yard", "Inn"], "lon": [9, 9.02, 9.04], "lat": 48})
    bookings = pd.DataFrame({"time": ["08:00"], "origin": "Mill", "destination": "Inn"})
    for depot in ("Yard", "9.0201,48.0001"):
        assert ridepool.route(stops, demand=bookings, depot=depot).routes.stop[0] == "Yard"
    with pytest.raises(InputError, match="The longitude comes first"):
        ridepool.route(stops, demand=bookings, depot="48,9.02")


def test_the_command_writes_the_routes_and_a_page_in_which_text_stays_text(tmp_path, capsys):
    text = "booking_id,time,origin,destination\n<b>1,08:00,a,d\n=2+2,08:01,b,c\n"
    write(tmp_path, {"day.csv": text})
    assert main(["route", "--network", "row", "--demand", "day.csv", "--fleet", "3", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["fleet_size"], answer["vehicle_km"], answer["unserved"]) == (1, 3, [])
    assert pd.read_csv(answer["routes"]).booking_id.dropna().tolist() == [
        "<b>1",
        "'=2+2",
        "'=2+2",
        "<b>1",
    ]
    page = (tmp_path / answer["report"]).read_text()
    assert page.count("<td>&lt;b&gt;1</td>") == 2 and "<b>1" not in page
    assert page.count("<rect") == 3  # one rider, two, and one again

    flags = ["--network", "row", "--demand", "day.csv", "--no-report", "--max-wait", "10"]
    assert main(["route", *flags, "--fleet", "1", "--routes", "map.geojson"]) == 0
    printed = capsys.readouterr()
    assert "Left out:\n  <b>1" in printed.out and "is read as seconds" in printed.err
    assert json.loads((tmp_path / "map.geojson").read_text())["features"]
    assert len(list(tmp_path.rglob("*.html"))) == 1


@pytest.mark.parametrize("day_count", [1, 3])
def test_ctrl_c_ends_a_long_search_and_leaves_no_file(tmp_path, ctrl_c, day_count):
    days.bookings(300, days=day_count).to_csv("day.csv", index=False)
    STREETS.to_csv("grid.csv", index=False)
    flags = ["--network", "grid.csv", "--demand", "day.csv", "--effort", "100000"]
    with subprocess.Popen([sys.executable, "-m", "ridepool", "route", *flags]) as process:
        while not list(tmp_path.rglob("*.part")) and process.poll() is None:
            time.sleep(0.05)
        time.sleep(2)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130 and not list(tmp_path.glob("results/routes/*"))
