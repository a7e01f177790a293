"""The service that plans ahead, in simulations, sizings and the database."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ridepool
from ridepool import InputError
from ridepool.simulator.dispatchers.lookahead.dispatcher import Lookahead
from tests.booked import days
from tests.days import STREETS, by_hour, town, trip_list
from tests.trip_lists import opened

AHEAD = {"dispatcher": "lookahead"}
HEADER = "booking_time,wanted_time,origin,destination\n"


def row_day(folder, *lines, header=HEADER, **options):
    """On four nodes, a to d, that are 100 s and 1 km apart."""
    text = header + "\n".join(lines).replace("@", "2025-03-03 ").replace("!", "2025-03-02 ")
    return opened(
        folder, text, **{"replay": True, "period": "1h", "window": "08:00-10:00"} | options
    )


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 2**32), days.promises, days.schedules, days.speeds, st.booleans())
def test_later_requests_change_no_earlier_answer(seed, promises, schedule, speeds, rebalance):
    extras, moment = ["booking_time", "max_ride_s", "group"], days.MONDAY + pd.Timedelta("7.5h")
    own, other = (days.bookings(120, seed + n, extras, hours=1) for n in range(2))
    earlier = own[own.booking_time.fillna(own.wanted_time) < moment]
    answers = []
    for frame in (own, other.assign(booking_id="other")[:40]):
        later = frame[frame.booking_time.fillna(frame.wanted_time) >= moment]
        later = later.assign(booking_id=[f"later {n}" for n in range(len(later))])
        scenario = days.town(
            pd.concat([earlier, later]), speed_factor=speeds, stops=None, window="06:00-10:00"
        )
        options = promises | {"depot": "12", "rebalance": rebalance}
        _, routes = days.checked_days(scenario, 3, schedule=schedule, **options)
        visits = routes.visits[routes.visits["request"] >= 0]
        ids = scenario.bookings_of(routes.requests).booking_id[visits["request"]]
        is_past = visits["begin"] < 7.5 * 3_600_000 - 5
        served = {each for each in ids.tolist() if each.startswith(b"B")}
        answers.append(
            (served, ids[is_past].tolist(), visits[["vehicle", "begin"]][is_past].tolist())
        )
    assert answers[0] == answers[1]


@pytest.mark.parametrize(
    ("booked", "options", "served"),
    [
        ("!15:00", {}, 1),
        ("@08:26", {}, 1),
        ("@08:26:01", {}, 0),
        ("", {}, 0),
        ("!15:00", {"booked_ahead": 0}, 0),
        ("", {"booked_ahead": "100%"}, 1),
    ],
)
def test_a_far_rider_is_served_only_with_enough_notice(tmp_path, booked, options, served):
    day = row_day(tmp_path, f"{booked},@08:30,d,c")
    outcome = ridepool.simulate(day, fleet_size=1, depot="a", max_wait=60, **AHEAD, **options)
    assert outcome.served_share == served


def test_a_yes_is_never_taken_back_for_two_later_riders(tmp_path):
    day = row_day(tmp_path, "@08:00,@08:30,d,c", "@08:01,@08:30,a,b", "@08:02,@08:30,a,b")
    outcome = ridepool.simulate(day, fleet_size=1, depot="a", max_wait=60, trips=True, **AHEAD)
    assert outcome.trips[outcome.trips.served].origin.tolist() == ["d"]


def test_a_waiting_rider_changes_vehicles_to_make_room(tmp_path):
    """Only the first vehicle is still on duty for the second rider."""
    day = row_day(tmp_path, "@08:00,@08:59:30,a,d", "@08:10,@09:00,d,a")
    schedule = [("08:00", 2), ("09:00", 1)]
    outcome = ridepool.simulate(
        day, fleet_schedule=schedule, depot="a", max_wait=60, trips=True, **AHEAD
    )
    assert outcome.trips.vehicle.tolist() == [1, 0]


def test_a_shift_that_is_about_to_begin_takes_a_request(tmp_path):
    day = row_day(tmp_path, ",@08:58,a,b", ",@08:40,a,b")
    schedule = [("08:00", 0), ("09:00", 1)]
    trips = ridepool.simulate(day, fleet_schedule=schedule, trips=True, **AHEAD).trips
    assert trips.served.tolist() == [False, True] and trips.pickup_time[1] == 9 * 3_600


def test_the_accounts_of_a_day(tmp_path):
    """It leaves 200 s before the opening, and is back 470 s after the close."""
    day = row_day(tmp_path, "!15:00,@08:00,c,d", "!15:00,@09:59:30,b,d")
    outcome = ridepool.simulate(day, fleet_size=1, depot="a", **AHEAD)
    assert (outcome.vehicle_km, outcome.empty_share, outcome.mean_wait) == (10, 0.7, 0)
    assert by_hour(outcome.periods, "vehicle_km") == {8: 3, 9: 7}
    assert by_hour(outcome.periods, "overtime_hours") == pytest.approx(
        {8: 200 / 3_600, 9: 470 / 3_600}
    )
    assert outcome.vehicle_hours == 2 and outcome.idle_share == pytest.approx(1 - 1_000 / 7_870)


def test_an_appointment_has_no_wait_and_a_measurement_of_its_own(tmp_path):
    header = "wanted_time,arrive_by,origin,destination\n"
    day = row_day(tmp_path, "@08:10,,b,c", ",@09:30,c,d", header=header)
    outcome = ridepool.simulate(day, fleet_size=1, depot="a", **AHEAD)
    assert (outcome.served_share, outcome.mean_wait, outcome.mean_early_arrival) == (1, 100, 600)
    assert outcome.efficiency == pytest.approx(200 / 900)
    assert by_hour(outcome.periods, "mean_wait") == {8: 100, 9: None}
    assert by_hour(outcome.periods, "served_share") == {8: 1, 9: 1}


def test_the_rider_of_an_appointment_at_the_opening_is_picked_up_before_it(tmp_path):
    day = row_day(
        tmp_path, "!15:00,@08:01,a,d", header="booking_time,arrive_by,origin,destination\n"
    )
    outcome, _ = days.checked_days(day, 1, depot="a")
    assert outcome.served_share == 1 and outcome.overtime_hours == pytest.approx(300 / 3_600)


def test_a_replay_without_periods_is_one_day(tmp_path):
    day = row_day(tmp_path, "!15:00,@08:00,d,c", ",@23:00,c,b", period=None, window=None)
    outcome, routes = days.checked_days(day, 1, depot="a", max_wait=60)
    assert (outcome.served_share, outcome.vehicle_km, len(routes.visits)) == (1, 6, 6)


def test_drawn_days_keep_the_notice_and_the_riders_of_one_train_together():
    trains = trip_list(np.repeat([16, 16.5, 17, 17.5], 6)).rename(columns={"time": "wanted_time"})
    trains["booking_time"] = trains.wanted_time - pd.to_timedelta(trains.origin + 20, "min")
    scenario = town(trains, window="16:00-18:00")
    trips = ridepool.simulate(scenario, fleet_size=3, replications=5, trips=True, **AHEAD).trips
    assert set(trips.request_time / 3_600) == {16, 16.5, 17, 17.5}
    assert np.allclose(
        trips.request_time - trips.booking_time, 60 * (trips.origin.astype(int) + 20)
    )


def test_a_service_that_never_closes_hands_its_vehicles_on_from_day_to_day():
    frame = days.bookings(300, extras=["booking_time"], hours=72)
    for depot in (None, "12"):
        outcome, _ = days.checked_days(days.town(frame), 3, depot=depot)
        assert outcome.served_share > 0.9


def test_the_first_rider_of_a_day_that_ends_after_midnight_is_reached(tmp_path):
    lines = "!15:00,@07:00,d,c", "!15:00,@15:00,a,b", "!15:00,2025-03-04 00:10,a,b"
    day = row_day(tmp_path, *lines, window=None)
    assert day.day.opens == 7 * 3_600
    assert days.checked_days(day, 1, depot="a", max_wait=60)[0].served_share == 1


def test_a_busy_fleet_serves_about_as_many_as_with_balanced_and_more_with_notice():
    scenario = town(window="07:00-12:00")
    fleet = {"fleet_size": 8, "rate": 330, "capacity": 6, "stop_time": 30, "requests": 1_500}
    balanced, without, ahead = (
        ridepool.simulate(scenario, rebalance=True, **fleet, **rule).served_share
        for rule in ({"dispatcher": "balanced"}, AHEAD, AHEAD | {"booked_ahead": 1})
    )
    assert balanced - 0.01 < without < ahead and balanced < 0.98


def test_rebalancing_brings_vehicles_within_reach():
    fleet = {"fleet_size": 6, "rate": 6, "max_wait": 150, "depot": "0", "requests": 600, **AHEAD}
    staying, moving = (ridepool.simulate(town(), rebalance=on, **fleet) for on in (False, True))
    assert moving.served_share > staying.served_share + 0.1


def test_a_run_is_identified_by_all_that_it_uses_and_no_more():
    frame = days.bookings(20, extras=["booking_time", "max_ride_s"])

    def identity(frame, **options):
        return Lookahead.on(days.town(frame), options)

    assert identity(frame) == identity(frame.assign(booking_id=frame.booking_id + "x"))
    others = frame.assign(max_ride_s=999), frame.drop(columns="booking_time"), frame.assign(group=2)
    others += (frame.assign(wheelchairs=1),)
    assert len({identity(frame), identity(frame, depot="3"), *map(identity, others)}) == 6


def test_a_sizing_is_stored_and_does_not_depend_on_the_cores(tmp_path):
    scenario = days.town(
        days.bookings(30, extras=["booking_time", "appointments"]),
        replay=False,
        window="07:00-09:00",
    )
    asked = {
        "capacities": 4,
        "effort": 2,
        "requests": 100,
        "served_share": 0.8,
        "depot": "12",
        **AHEAD,
    }
    first = ridepool.size(scenario, cores=2, database=tmp_path / "db.sqlite", **asked)
    again = ridepool.size(scenario, cores=1, database=tmp_path / "db.sqlite", **asked)
    alone = ridepool.size(scenario, cores=1, report=tmp_path / "page.html", **asked)
    assert first.options[0].status == "sized" and again.runs_simulated == 0
    assert first.options[0].schedule == again.options[0].schedule == alone.options[0].schedule
    assert "known from its booking time" in (tmp_path / "page.html").read_text()
    rows = ridepool.query(
        "SELECT depot, effort, mean_early_arrival FROM results", database=tmp_path / "db.sqlite"
    )
    assert (
        set(rows.depot) == {"12"} and set(rows.effort) == {2} and rows.mean_early_arrival.min() > 0
    )


def test_other_answers_point_to_planning_ahead(tmp_path, caplog):
    day, asked = row_day(tmp_path, "!15:00,@08:30,d,c"), {"capacities": 4, "dispatcher": "balanced"}
    with pytest.raises(InputError, match="`ridepool route`"):
        ridepool.size(day, served_share=1, **asked)
    assert "`dispatcher='lookahead'`" in ridepool.size(day, **asked).warnings[0]


@pytest.mark.parametrize(
    ("network", "options", "words"),
    [
        ("torus_25", AHEAD, "needs real streets"),
        (STREETS, AHEAD, "serves whole days"),
        (town(), AHEAD | {"time_series": True}, "has no `time_series`"),
        (town(), AHEAD | {"measure_p_delay": True}, "needs `dispatcher='no-delay'`"),
        (town(), AHEAD | {"rate": 900}, "21,600 bookings, past the limit"),
        (town(), {"dispatcher": "balanced", "depot": "3"}, "needs `dispatcher='lookahead'`"),
    ],
)
def test_what_it_cannot_do_is_refused(network, options, words):
    with pytest.raises(InputError, match=words):
        ridepool.simulate(network, **{"fleet_size": 2, "rate": 5} | options)
