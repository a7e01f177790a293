"""Fleets from a table: wheelchairs, depots, shifts, breaks and prices."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ridepool
from ridepool.booked.accounts import answer_to
from ridepool.cli.main import main
from tests.booked import days
from tests.booked.brute_force import Van, best_routes

# Four stops in a row, 100 s and 1 km apart.
ROW = pd.DataFrame({"from": [*"abc"], "to": [*"bcd"], "travel_time_s": 100, "length_m": 1_000})
ROW = ROW.assign(oneway=False)
AHEAD = {"dispatcher": "lookahead", "replay": True, "period": "1h", "booked_ahead": 1}
SHIFTS = [
    {"name": "Bus 1", "start": "06:00", "end": "14:00", "break": "10:00-10:30"},
    {"name": "Bus 2", "start": "07:00", "end": "11:00"},
    {"name": "Bus 2", "start": "12:00", "end": "18:00", "break": "15:00-15:30"},
]


def listed(*trips, **columns):
    """Each trip is a time, and its two stops in one text."""
    times = [f"2025-03-03 {time}" for time, _ in trips]
    origins, destinations = zip(*(ends for _, ends in trips), strict=True)
    return pd.DataFrame({"time": times, "origin": origins, "destination": destinations, **columns})


def routed(bookings, vehicles, **options):
    return ridepool.route(ROW, demand=bookings, vehicles=vehicles, **options)


def simulated(bookings, vehicles, **options):
    return ridepool.simulate(ROW, demand=bookings, vehicles=vehicles, **AHEAD | options)


def visits(answer):
    return [f"{row.time} {row.kind} {row.stop}" for row in answer.routes.itertuples()]


def optimum_and_found(seed, columns, stop_time):
    frame = days.bookings(4, seed, ["wheelchairs", "group", "max_ride_s"], hours=1)
    table = days.vehicles(3, seed, ["seats", "wheelchairs", *columns])
    if is_priced := "prices" in columns and "start" in table and table.start.notna().all():
        table = table.drop(columns="cost_per_km")
    else:
        table = table.drop(columns=["cost_per_hour", "cost_per_km"], errors="ignore")
    limits = {"max_wait": 600, "stop_time": stop_time, "boarding_time": 20}
    scenario = days.town(frame, window="07:00-09:00")
    question, solution = days.checked_solution(scenario, vehicles=table, **limits)
    answer, fleet = answer_to(question, solution), []
    for _, duty, _, since, until, ends, rest in question.shifts:
        pause = np.array([rest.first, rest.last + rest.ticks, rest.ticks]) / 1_000
        price = duty.cost_per_hour * (ends - since) / 3.6e6 if is_priced else 1
        hours = (since / 1_000, until / 1_000), tuple(pause) if rest.ticks else None
        fleet.append(Van(duty.seats, duty.depot, duty.wheelchairs, *hours, price))
    price = answer.cost_per_day if is_priced else len(answer.vehicles)
    found = len(answer.unserved), price, answer.driving_hours * 3_600
    return best_routes(frame, fleet, **limits), found


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    st.integers(0, 2**32),
    st.sets(st.sampled_from(["depot", "shift", "break", "prices"]), min_size=2).map(sorted),
    st.sampled_from([0, 25]),
)
def test_a_tiny_day_gets_the_best_vehicles_and_routes_that_there_are(seed, columns, stop_time):
    optimum, found = optimum_and_found(seed, columns, stop_time)
    assert found == pytest.approx(optimum)


def test_breaks_are_paid_but_are_no_vehicle_hours():
    bookings = listed(("08:00", "ab"), ("13:00", "ba"))
    table = pd.DataFrame(SHIFTS).assign(cost_per_hour=10, cost_per_km=2, depot="a")
    day = simulated(bookings, table, routes=True)
    assert (day.vehicle_hours, day.paid_hours, day.overtime_hours) == (17, 18, 0)
    assert day.cost_per_day == pytest.approx(180 + 2 * day.vehicle_km)
    assert [period.vehicle_hours for period in day.periods[9:12]] == [2, 1.5, 1]
    shifts = day.routes[day.routes.kind.isin(["start", "break", "end"])]
    assert shifts.groupby("vehicle").time.sum().to_dict() == {
        "Bus 1": "06:00:0010:00:0014:00:00",
        "Bus 2": "07:00:0011:00:0012:00:0015:00:0018:00:00",
    }


def test_hours_before_the_opening_and_after_closing_count():
    table = [{"start": "06:30", "end": "09:45"}]
    day = simulated(listed(("08:00", "ab")), table, window="07:00-09:00")
    assert [period.vehicle_hours for period in day.periods] == [1.5, 1.75]


@pytest.mark.parametrize("serve", [routed, simulated])
@pytest.mark.parametrize(("end", "share"), [("08:08:20", 1), ("08:08:19", 0)])
def test_a_vehicle_is_back_at_its_depot_by_the_end_of_its_shift(serve, end, share):
    table = [{"depot": "a", "start": "07:58:20", "end": end}]
    assert serve(listed(("08:03:20", "dc")), table).served_share == share


def test_a_shift_may_run_past_midnight():
    bookings = listed(("00:30", "ab"), ("12:00", "ab"), ("23:30", "ab"))
    day = simulated(
        bookings, [{"start": "22:00", "end": "06:00"}], trips=True, window="00:00-24:00"
    )
    assert (day.trips.served.tolist(), day.vehicle_hours) == ([True, False, True], 8)


def test_a_break_moves_to_where_it_fits_and_may_follow_the_drive():
    table = [{"depot": "a", "break_start": "08:04", "break_end": "08:35", "break_length": "30min"}]
    answer = routed(listed(("08:00", "ba"), ("08:35", "cd")), table, max_wait=1)
    assert visits(answer)[2:5] == ["08:01:40 dropoff a", "08:05:00 break c", "08:35:00 pickup c"]
    assert answer.paid_hours - answer.vehicle_hours == pytest.approx(0.5)


def test_vehicles_with_one_window_take_their_breaks_in_turn():
    table = [{"count": 3, "start": 8, "end": 16, "break": "11:00-13:00", "break_length": 30}]
    routes = simulated(listed(("09:00", "ab")), table, routes=True).routes
    assert routes.time[routes.kind == "break"].tolist() == ["11:15:00", "11:45:00", "12:15:00"]


@pytest.mark.parametrize("serve", [routed, simulated])
def test_a_wheelchair_needs_a_place_beside_the_seats(serve):
    bookings = listed(*[("08:00", "ad")] * 4, wheelchairs=[1, 1, 0, 0])
    table = [{"seats": 2, "wheelchairs": 1, "depot": "a"}]
    answer = serve(bookings, table, max_wait=60)
    assert (answer.served_share, answer.wheelchair_served_share) == (0.75, 0.5)
    assert answer.wheelchair_mean_wait == 0


@pytest.mark.parametrize("serve", [routed, simulated])
def test_without_stated_places_wheelchairs_take_seats_with_a_warning(serve, caplog):
    bookings = listed(*[("08:00", "ad")] * 3, wheelchairs=1)
    assert serve(bookings, [{"seats": 2}], max_wait=60).wheelchair_served_share == 2 / 3
    assert "Warning: 100% of the bookings have wheelchairs, and no vehicle" in caplog.text


def test_each_wheelchair_takes_its_time_to_board_and_to_alight():
    bookings = listed(("08:00", "ab"), wheelchairs=2)
    answer = routed(bookings, [{"wheelchairs": 2}], boarding_time=10, wheelchair_time="2min")
    assert visits(answer)[1:] == ["08:00:00 pickup a", "08:05:40 dropoff b", "08:09:40 end b"]


def test_a_share_of_wheelchairs_is_drawn_and_exported():
    asked = {"vehicles": [{"count": 8, "wheelchairs": 1}], "rate": 50, "wheelchair_share": "20%"}
    day = ridepool.simulate(ROW, dispatcher="lookahead", period="1h", trips=True, **asked)
    theirs = day.trips[day.trips.wheelchairs > 0]
    assert len(theirs) == day.wheelchair_requests == pytest.approx(240, rel=0.2)
    assert day.wheelchair_served_share == pytest.approx(theirs.served.mean())
    assert day.wheelchair_mean_wait == pytest.approx(
        (theirs.pickup_time - theirs.request_time).mean()
    )
    with pytest.raises(ridepool.InputError, match="its own column of wheelchairs"):
        routed(listed(("08:00", "ab"), wheelchairs=1), None, wheelchair_share=0.1)


def test_a_booking_that_no_vehicle_could_carry_is_reported_as_such(caplog):
    bookings = listed(*[("08:00", "ab")] * 3, ("20:00", "ab"), wheelchairs=[2, 1, 0, 0])
    bookings["group"] = [2, 3, 5, 1]
    table = pd.DataFrame({"seats": [1, 4], "wheelchairs": [1, 0], "start": 7, "end": 15})
    assert [each.reason for each in routed(bookings, table).unserved] == [
        "No vehicle has 2 wheelchair places for it.",
        "No vehicle has 1 wheelchair place and 2 seats for it.",
        "Its party of 5 has more people than a vehicle has seats.",
        "Even a vehicle of its own could not keep its limits within its shift.",
    ]
    caplog.clear()
    assert simulated(bookings, table).served_share == 0
    assert "75% of the bookings can never be carried" in caplog.text


@pytest.mark.parametrize(
    ("bus", "chosen"), [(None, ["Bus"]), (50, ["Bus"]), (70, ["Car 1", "Car 2"])]
)
def test_route_chooses_the_cheapest_vehicles_or_else_the_fewest(bus, chosen):
    table = pd.DataFrame({"name": ["Car", "Bus"], "count": [3, 1], "seats": [2, 8]})
    table = table.assign(start=8, end=10, cost_per_hour=bus and [30, bus])
    answer = routed(listed(*[("08:30", "ad")] * 4), table, max_wait=60)
    assert [each.vehicle for each in answer.vehicles] == chosen == [*answer.routes.vehicle.unique()]
    assert answer.cost_per_day == (bus and 2 * min(bus, 60))
    assert {(each.paid_hours, each.vehicle_km) for each in answer.vehicles} == {(2, 3)}


@pytest.mark.parametrize("dispatcher", ["balanced", "detour"])
def test_the_other_dispatchers_take_seats_hours_and_names(dispatcher):
    table = [
        {"name": "Small", "seats": 1, "start": "07:00", "end": "09:00"},
        {"name": "Large", "seats": 3, "start": "09:00", "end": "11:00"},
    ]
    bookings = listed(*[("08:00", "ad"), ("10:00", "ad")] * 4)
    rules = {"dispatcher": dispatcher, "booked_ahead": None, "max_wait": 60, "trips": True}
    day = simulated(bookings, table, **rules)
    assert day.trips.vehicle.value_counts().to_dict() == {"Large": 3, "Small": 1}
    assert day.vehicle_hours == 4


@pytest.mark.parametrize(
    "column", [{"wheelchairs": 1}, {"depot": "a"}, {"cost_per_km": 1}, {"break": "08:00-08:30"}]
)
def test_the_other_dispatchers_refuse_the_rest_by_name(column):
    with pytest.raises(ridepool.InputError, match=f"balanced .* not `{next(iter(column))}"):
        simulated(listed(("08:00", "ab")), [column], dispatcher="balanced", booked_ahead=None)


def test_a_schedule_counts_its_seats_and_warns_of_what_it_cannot_use(caplog):
    asked = {"demand": listed(*[("08:00", "ad")] * 8), "replay": True, "period": "1h"}
    table = [{"start": "07:00", "end": "10:00", "vehicles": 1, "seats": 2, "depot": "b", "x": 1}]
    day = ridepool.simulate(ROW, fleet_schedule=table, dispatcher="balanced", max_wait=60, **asked)
    assert day.served_share == 0.25
    assert "and not `depot`" in caplog.text and "fleet_schedule table: 'x'" in caplog.text


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ([{"depot": "a"}, {"depot": "z"}], {}, "row 1, depot: .* no node or stop 'z'"),
        ([{"seats": 4}, {"seats": None}, {"count": 1}], {}, "row 1: seats is blank, unlike in"),
        ([{"start": 6, "end": 9}], {"period": None}, "`vehicles` needs a period"),
        ([{"seats": 4}], {"fleet_size": 2}, "Give either"),
        (
            [{"seats": 4}],
            {"dispatcher": "no-delay", "booked_ahead": None},
            "all vehicles are alike",
        ),
    ],
)
def test_a_table_that_does_not_suit_is_refused(table, options, message):
    with pytest.raises(ridepool.InputError, match=message):
        simulated(listed(("08:00", "ab")), [{"count": 1} | row for row in table], **options)


def test_options_fill_the_blanks_and_are_warned_of_where_there_are_none(caplog):
    table = [{"name": "A", "seats": 1, "depot": "d"}, {"name": "B", "depot": "d"}]
    answer = routed(listed(*[("08:00", "ab")] * 3), table, capacity=3, depot="a")
    assert ([each.vehicle for each in answer.vehicles], answer.vehicle_km) == (["B"], 6)
    assert answer.warnings == ("Every row of `vehicles` overrides `depot`.",)


def test_a_sweep_stores_its_tables_and_pools_the_wheelchairs_alike_in_python_and_sql(tmp_path):
    tables = [[{"count": 2, "wheelchairs": 1, "name": "Van"}], pd.DataFrame(SHIFTS)]
    asked = {"networks": ROW, "dispatcher": "lookahead", "period": "6h", "rates": 9}
    asked |= {"wheelchair_share": 0.2, "replications": 3, "database": tmp_path / "runs.sqlite"}
    results = ridepool.sweep(vehicles=tables, **asked).set_index("setting_id").sort_index()
    stored = ridepool.query("SELECT * FROM results", database=asked["database"])
    stored = stored.set_index("setting_id").sort_index()
    columns = ["roster", "paid_hours", *results.filter(regex="^wheelchair_(?!share|time)|p95_wait")]
    pd.testing.assert_frame_equal(stored[columns], results[columns], check_dtype=False)
    again = ridepool.sweep(vehicles=tables, **asked).set_index("setting_id").sort_index()
    pd.testing.assert_frame_equal(again.drop(columns="periods"), results.drop(columns="periods"))


def test_the_command_gives_each_vehicle_and_keeps_its_name_text(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    ROW.to_csv("row.csv", index=False)
    listed(("08:00", "ab"), wheelchairs=1).to_csv("bookings.csv", index=False)
    pd.DataFrame(SHIFTS[:1]).assign(name="=<b>", wheelchairs=1).to_csv("vans.csv", index=False)
    command = "route --network row.csv --demand bookings.csv --vehicles vans.csv --report r.html"
    assert main(f"{command} --json".split()) == 0
    [vehicle] = json.loads(capsys.readouterr().out)["vehicles"]
    assert [vehicle[key] for key in ("vehicle", "vehicle_hours", "vehicle_km")] == ["=<b>", 7.5, 1]
    page = (tmp_path / "r.html").read_text()
    assert "=&lt;b&gt;" in page and "Until 10:30." in page and "1 in a wheelchair" in page
    assert "'=<b>,break" in (tmp_path / "r-routes.csv").read_text()
