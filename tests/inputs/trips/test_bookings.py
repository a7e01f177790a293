"""What a booking says beyond its time and places, as booking systems write it."""

import io

import numpy as np
import pandas as pd
import pytest

from ridepool import InputError, TownOptions, open_scenario
from ridepool.inputs.trips.columns import DEMAND_COLUMNS
from tests.towns import ROW, open_files, write

EXPORT = """\
Booking ID,Booked At,Requested Pickup,Appointment Time,From,To,Passengers,Mobility Aid,\
Load Time (min),Max Ride Time (min),Latest Pickup
B1,2026-03-01 15:00,2026-03-02 08:00,,a,d,1,Wheelchair,4,45,2026-03-02 08:15
B2,2026-02-27 09:00,,2026-03-02 09:00,b,d,3,Cane,1,,
B3,2026-03-02 09:30,ASAP,,d,a,,,,,
B4,2026-03-02 07:00,2026-03-02 10:00,2026-03-02 10:30,c,a,2,Scooter,,,
"""
NAN = pytest.approx(np.nan, nan_ok=True)


def opened(folder, trips, **options):
    return open_files(folder, ROW, trips, **{"replay": True} | options)


def columns_of(scenario):
    return {role: column.tolist() for role, column in scenario.demand.bookings.columns.items()}


def times_of_day(scenario):
    return (scenario.demand.clock_start + scenario.demand.requests[0] / 1_000).tolist()


@pytest.mark.parametrize("kind", ["csv", "xlsx", "parquet", "frame"])
def test_an_export_keeps_all_that_its_bookings_say(tmp_path, kind):
    moments = ["Booked At", "Appointment Time", "Latest Pickup"]
    demand = frame = pd.read_csv(io.StringIO(EXPORT), parse_dates=moments)
    if kind != "frame":
        demand = tmp_path / f"export.{kind}"
        getattr(frame, "to_" + kind.replace("xlsx", "excel"))(demand, index=False)
    scenario = open_scenario(write(tmp_path / "row", ROW), demand, TownOptions(replay=True))
    # The appointment's 200 s of driving start 1.5 times that and ten minutes before it.
    assert times_of_day(scenario) == [28_800, 32_400 - 900, 34_200, 36_000]
    assert columns_of(scenario) == {
        "booking_id": [b"B1", b"B2", b"B3", b"B4"],
        "date": [20_514] * 4,
        "booking_time": [-17 * 3_600, -3 * 86_400 + 900, 0, -3 * 3_600],
        "arrive_by": [NAN, 900, NAN, 1_800],
        "latest_pickup": [900, NAN, NAN, NAN],
        "max_ride": [2_700, NAN, NAN, NAN],
        "boarding_duration": [240, 60, NAN, NAN],
        "group": [1, 3, 1, 2],
        "wheelchairs": [1, 0, 0, 1],
        "is_appointment": [False, True, False, False],
    }
    shown = {"booked_ahead_share": 0.75, "arrive_by_share": 0.5, "wheelchair_share": 0.5}
    assert scenario.counts.items() >= (shown | {"passengers": 7, "trips_kept": 4}).items()
    assert scenario.warnings == []


@pytest.mark.parametrize(
    ("role", "header", "cell", "value"),
    [
        *(
            ("booking_time", name, "2026-03-02 07:00", -3_600)
            for name in ("created_at", "Gebucht am")
        ),
        ("booking_time", "Call Time", "16:00", -16 * 3_600),
        ("booking_time", "Date Booked", "2026-02-28", -32 * 3_600),
        ("booking_time", "Booking Date,Booking Time", "2026-02-28,08:00", -48 * 3_600),
        ("booking_time", "booking_time", "2026-03-02 11:00", 0),
        *(("arrive_by", name, "08:40", 2_400) for name in ("Appt Time", "Requested Drop-off")),
        ("arrive_by", "latestArrivalTime", "2026-03-03 00:10", 58_200),
        ("latest_pickup", "Latest Departure Time", "08:10", 600),
        ("earliest_dropoff", "Earliest Arrival", "08:20", 1_200),
        *(
            ("earliest_dropoff", "earliest_dropoff", at, -27_000)
            for at in ("00:30", "2026-03-02 00:30")
        ),
        *(
            ("group", name, "3", 3)
            for name in ("Party Size", "Number of Riders", "PAX", "Personen")
        ),
        *(("wheelchairs", "Wheelchair", cell, 1) for cell in ("yes", "TRUE", "x", "1.0", "manual")),
        ("wheelchairs", "Mobility Aid", "Wheel-chair", 1),
        *(("wheelchairs", "Space Type", cell, n) for cell, n in (("WC", 1), ("AM", 0))),
        ("wheelchairs", "Mobility Type", "Non-wheelchair", 0),
        ("wheelchairs", "# of Wheelchairs", "2", 2),
        *(
            ("max_ride", "Max Ride Time", cell, 2_700)
            for cell in ("0:45", "45:00", "45 min", "2700")
        ),
        ("boarding_duration", "boarding_min", "2.5", 150),
        ("boarding_duration", "Boarding Time", "00:02:00", 120),
        ("alighting_duration", "Unload Time (s)", "40", 40),
    ],
)
def test_a_column_is_known_by_its_usual_names(tmp_path, role, header, cell, value):
    scenario = opened(
        tmp_path, f"trip_id,pickup_time,from,to,{header}\n1,2026-03-02 08:00,a,b,{cell}"
    )
    assert (columns_of(scenario)[role], scenario.warnings) == ([value], [])
    assert times_of_day(scenario) == [28_800]


@pytest.mark.parametrize("ending", ["", "_s"])
def test_a_column_that_is_named_like_its_role_has_it(tmp_path, ending):
    times = {"booking_time": 5_000, "wanted_time": 9_000, "latest_pickup": 9_300}
    times |= {"earliest_dropoff": 9_500, "arrive_by": 9_900}
    lengths = {"max_ride": 800, "boarding_duration": 30, "alighting_duration": 20}
    named = {role + ending: value for role, value in (times | lengths).items()}
    named |= {"group": 3, "wheelchairs": 2, "booking_id": 7, "origin": "a", "destination": "b"}
    for columns in (list(named), list(reversed(named))):
        scenario = opened(tmp_path, pd.DataFrame([named])[columns].to_csv(index=False))
        expected = {role: [time - 9_000] for role, time in times.items() if role != "wanted_time"}
        expected |= {role: [value] for role, value in lengths.items()}
        expected |= {"group": [3], "wheelchairs": [2], "booking_id": [b"7"]}
        assert columns_of(scenario) == expected | {"is_appointment": [False]}
        assert expected.keys() <= DEMAND_COLUMNS.keys() and times_of_day(scenario) == [9_000]


SCHEDULED = """Request Time,Actual Pickup,Scheduled Pickup,from,to
2026-03-01 12:00,2026-03-02 08:20,2026-03-02 08:05,a,b
2026-03-02 08:50,,2026-03-02 09:00,b,c
"""


@pytest.mark.parametrize(
    ("column", "times", "notice"),
    [
        (None, [29_100, 32_400], [72_300, 600]),
        (["time=Request Time", "wanted_time=Scheduled Pickup"], [29_100, 32_400], [72_300, 600]),
        ("time=Request Time", [43_200, 86_400 + 31_800], None),
    ],
)
def test_a_request_beside_a_scheduled_time_is_when_it_was_booked(tmp_path, column, times, notice):
    scenario = opened(tmp_path, SCHEDULED, column=column)
    assert times_of_day(scenario) == times
    bookings = scenario.demand.bookings
    assert (bookings and (-bookings.booking_time).tolist()) == notice
    assert any("changes that" in note for note in scenario.notes) == (column is None)


@pytest.mark.parametrize(
    "trips",
    [
        "from,to,Appointment\na,b,09:00",
        "from,to,Pickup Time,Arrive By\na,b,,09:00",
        "from,to,Request Time,Appointment Time\na,b,2026-03-01 14:00,2026-03-02 09:00",
        "from,to,Booked At,Appointment Time\na,b,2026-03-02 08:00,2026-03-02 09:00",
        "from,to,Request Time,Requested Pickup,Appt\na,b,2026-03-01 14:00,,09:00",
        "from,to,Requested Pickup,Appointment\na,b,Will Call,09:00",
        "from,to,booking_time,wanted_time,arrive_by\na,b,2026-03-01,,2026-03-02 09:00",
        "from,to,booking_time,arrive_by\na,b,2026-02-30 08:00,2026-03-02 09:00",
        "from,to,Requested Time,Time Type\na,b,09:00,Drop-off",
        "from,to,time,arriveBy\na,b,09:00,true",
    ],
)
def test_an_appointment_starts_in_time_for_the_default_promises(tmp_path, trips):
    scenario = opened(tmp_path, trips)
    assert times_of_day(scenario) == [32_400 - 750]
    assert (columns_of(scenario)["arrive_by"], scenario.counts["arrive_by_share"]) == ([750], 1)


@pytest.mark.parametrize("place", ["", "Mill"])
def test_appointments_outlast_a_row_without_a_place(tmp_path, place):
    stops = write(tmp_path, {"stops.csv": "stop_name,node\nFarm,a\nInn,b"}) / "stops.csv"
    trips = f"From Stop,To Stop,Appointment\nFarm,Inn,09:00\n{place},Inn,10:00"
    assert times_of_day(opened(tmp_path, trips, stops=stops)) == [32_400 - 750]


def test_a_wanted_time_holds_however_late_the_appointment_is(tmp_path):
    scenario = opened(tmp_path, "from,to,Requested Pickup,Appointment\na,b,08:00,11:00")
    assert times_of_day(scenario) == [28_800]
    assert columns_of(scenario) == {"arrive_by": [10_800], "is_appointment": [False]}


def test_a_word_in_the_only_column_of_times_is_a_blank(tmp_path):
    scenario = opened(tmp_path, "from,to,Requested Pickup\na,b,08:00\nb,a,Will Call")
    assert (times_of_day(scenario), scenario.counts["trips_incomplete"]) == ([28_800], 1)


def test_a_booking_may_be_made_as_the_clock_starts_or_before(tmp_path):
    trips = "from,to,booking_time_s,wanted_time_s\na,b,0,7200\na,b,-600,9000"
    assert columns_of(opened(tmp_path, trips))["booking_time"] == [-7_200, -9_600]


@pytest.mark.parametrize("booked", ["", ",booking_time"])
def test_a_limit_with_a_date_is_not_used_beside_times_without(tmp_path, booked):
    rows = [
        f"from,to,wanted_time,arrive_by{booked}",
        "a,b,08:00,2026-03-02 09:00",
        "a,b,,2026-03-02 10:00",
    ]
    scenario = opened(tmp_path, "\n".join(rows))
    assert times_of_day(scenario) == [28_800]
    assert "'arrive_by' is not used. It has dates" in scenario.warnings[0]


def test_a_date_may_be_a_spreadsheets_number(tmp_path):
    scenario = opened(tmp_path, "trip_id,Service Date,time,from,to\n1,46083,08:00,a,b")
    assert (columns_of(scenario)["date"], times_of_day(scenario)) == ([20_514], [28_800])


def test_an_appointment_starts_no_earlier_than_its_window(tmp_path):
    scenario = opened(tmp_path, "from,to,Appointment\na,b,09:05\na,b,08:55", window="09:00-10:00")
    assert (times_of_day(scenario), columns_of(scenario)["arrive_by"]) == ([32_400], [300])


def test_further_columns_leave_the_digest_of_a_list_as_it_is(tmp_path):
    rows = ["2026-03-02 08:00,a,b", "2026-03-02 08:00,a,b", "2026-03-02 08:30,c,a"]
    more = ["1,3,yes,2026-03-02 11:00", "2,1,no,", "3,2,no,2026-03-02 09:00"]
    plain = "\n".join(["time,from,to", *rows])
    full = "\n".join(
        [
            "time,from,to,trip_id,pax,wheelchair,arrive_by",
            *map(",".join, zip(rows, more, strict=True)),
        ]
    )
    for options in ({}, {"replay": False}, {"period": "1h"}, {"period": "1h", "replay": False}):
        assert opened(tmp_path, plain, **options).digest == opened(tmp_path, full, **options).digest


@pytest.mark.parametrize(
    ("role", "header", "cell", "problem"),
    [
        ("group", "Passengers", "Ann and Bo", "'Ann and Bo' is not a number of people"),
        ("group", "seats", "2.5", "'2.5' is not a number of people"),
        ("wheelchairs", "wheelchairs", "-1", "is not a number up to 100, a yes or a no"),
        ("boarding_duration", "boarding_duration", "0:20", "could be hours and minutes, or"),
        ("max_ride", "max_ride_s", "1.800", "could have a thousands mark"),
        ("arrive_by", "arrive_by", "25.13.2026 08:00", "is not a time"),
    ],
)
def test_a_fault_refuses_only_a_column_that_the_user_names(tmp_path, role, header, cell, problem):
    trips = f"time,from,to,{header}\n2026-03-02 08:00,a,b,{cell}\n2026-03-02 11:00,a,b,"
    [warning] = opened(tmp_path, trips).warnings
    assert warning.startswith(f"'{header}' is not used") and problem in warning
    with pytest.raises(InputError, match=f"line 2.*{problem}"):
        opened(tmp_path, trips, column={role: header})
    assert opened(tmp_path, trips, column={role: header}, window="10:00-12:00").warnings == []


def test_a_short_duration_without_a_unit_is_seconds_with_a_warning(tmp_path):
    scenario = opened(tmp_path, "time,from,to,Load Time\n08:00,a,b,4")
    assert columns_of(scenario)["boarding_duration"] == [4]
    assert "is read as seconds. For minutes, name it" in scenario.warnings[0]


def test_the_moments_of_boarding_and_alighting_are_no_durations(tmp_path):
    trips = "Request Time,Boarding Time,Alighting Time,from,to\n08:00,08:05,08:20,a,b"
    scenario = opened(tmp_path, trips)
    assert (scenario.demand.bookings, scenario.warnings) == (None, [])
