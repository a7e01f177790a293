"""Schedules, speeds and shares by the time of day, and the days of a trip list."""

import numpy as np
import pandas as pd
import pytest

from ridepool.base.errors import InputError
from ridepool.inputs.vehicles import read_vehicles
from tests.days import TWO_PEAKS, town, trip_list

EXPECTED = ((0, 0), (7 * 3600, 12), (9 * 3600 + 1800, 8), (22 * 3600, 0))


def read_schedule(given):
    return read_vehicles(given, "fleet_schedule").as_given.schedule


def written(tmp_path, text):
    (tmp_path / "day.csv").write_text(text, encoding="utf-8")
    return tmp_path / "day.csv"


@pytest.mark.parametrize(
    "text",
    [
        "time,vehicles\n07:00,12\n09:30,8\n22:00,0\n",
        "07:00,12\n09:30,8\n22:00,0",
        "Uhrzeit;Fahrzeuge\r\n22:00;0\r\n7:00;12\r\n9:30;8\r\n",
        "Vehicles,Start,Note\n0,00:00,\n12,7:00 am,peak\n8,09:30:00,\n0,10:00 pm,\n,24:00,\n",
        "hour,vehicles\n7,12\n9.5,8.0\n22,0\n",
        "start,vehicles\n25200,12\n34200,8\n79200,0\n",
        "from,until,vehicles\n07:00,22:00,8\n07:00,09:30,4\n",
        "start,finish,vehicles\n07:00,09:30,12\n09:30,22:00,8\n",
        "shift_start,shift_end,vehicles\n7,9:30,12\n9:30,22,8\n",
        "time;vehicles\n07.00;12\n09.30;8\n22.00;0\n",
        "time,vehicles\n7.00,12\n9.50,8\n22.00,0\n",
        "time,vehicles\n7 AM,12\n9h30,8\n10 p.m.,0\n",
        "time,vehicles\n2024-03-04 07:00,12\n2024-03-04 09:30,8\n2024-03-04 22:00,0\n",
        "time,vehicles\n07:00,12\n09:30,8\n22:00,0\n1900-01-01,0\n",
        "time,vehicles\n07:00-09:30,12\n09:30–21:59,8\n",
    ],
)
def test_a_schedule_however_it_is_written(tmp_path, text):
    assert read_schedule(written(tmp_path, text)) == EXPECTED


@pytest.mark.parametrize(
    "given",
    [
        {"07:00": 12, "09:30": 8, "22:00": 0},
        [{"start": start, "vehicles": vehicles} for start, vehicles in EXPECTED],
        pd.DataFrame(EXPECTED, columns=["time", "vehicles"]),
        EXPECTED,
    ],
)
def test_a_schedule_from_python(given):
    assert read_schedule(given) == EXPECTED


def test_hours_past_midnight_wrap_around(tmp_path):
    night = ((0, 5), (3 * 3600, 0), (22 * 3600, 5))
    for rows in ("time,vehicles\n22:00,5\n27:00,0", "start,end,vehicles\n22:00,03:00,5"):
        assert read_schedule(written(tmp_path, rows)) == night


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("07:00,12\nnoon,3", "line 3: time 'noon' is not a time of day"),
        ("07:00,12\n07:61,3", "line 3: time '07:61' is not a time of day"),
        ("700,12\n1730,3", "line 2: time '700' is not a time of day"),
        ("07:00,12\n7:00,3", "line 3: 07:00 is in an earlier row too"),
        ("6.3,12\n22,3", "line 2: time '6.3' is not a time of day"),
        ("7-9 pm,12", "line 2: time '7-9 pm' needs am or pm at both ends"),
        (",3\n07:00,1", "line 2: time is blank"),
        ("07:00,-1", "line 2: vehicles '-1' is negative"),
        ("07:00,2\n08:00,2.5", "line 3: vehicles '2.5' is not a whole number"),
        ("07:00,2\n08:00,", "line 3: vehicles is blank"),
        ("07:00,1000000", "line 2: .* past the limit of 100,000"),
        ("07:00,0", "no vehicle on duty"),
        ("", "no rows"),
    ],
)
def test_a_malformed_schedule_is_refused_with_its_line(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read_schedule(written(tmp_path, f"time,vehicles\n{rows}\n"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("start,off,vehicles\n06:00,14:00,3", "the column 'off' cannot be used"),
        ("start,hours,vehicles\n06:00,8,3", "the column 'hours' cannot be used"),
        ("day,time,vehicles\nMon,06:00,3\nSat,09:00,1", "the column 'day' cannot be used"),
        ("start,end\n6,14\n14,22", "needs the columns .* It has 'start', 'end'"),
        ("time,share\n06:00,3", "needs the columns `time` and `vehicles`"),
    ],
)
def test_a_table_that_means_something_else_is_no_schedule(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_schedule(written(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,speed\n07:00,18", "line 2: speed '18' is not a factor"),
        ("time,travel_time_factor\n07:00,1.4", "needs the columns `time` and `factor`"),
        ("time,factor\n07:00,0.5\n09:00,0", "line 3: factor '0' is not a factor from 0.01 to 5"),
        ("from,to,factor\n07:00,09:00,0.5\n08:00,10:00,0.7", "line 3: .* within the times of"),
    ],
)
def test_a_malformed_table_of_speeds_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        town(speed_factor=written(tmp_path, text))


def test_speeds_outside_the_rows_with_an_end_stay_as_they_are(tmp_path):
    steps = town(speed_factor=written(tmp_path, "time,factor\n07:00,0.5\n09:00,1")).digest
    assert town(speed_factor=written(tmp_path, "time,factor\n07:00-09:00,50%")).digest == steps


def test_hours_that_a_table_of_shares_leaves_out_have_no_demand():
    requests = town(day_profile=TWO_PEAKS).day.requests_by_period(30 / 24)
    assert requests == pytest.approx([0] * 6 + TWO_PEAKS.share.tolist() + [0] * 4)
    assert "requests come 06:00-20:00." in town(day_profile=TWO_PEAKS).notes[-1]


def test_shares_of_longer_spans_are_spread_over_them():
    spans = pd.DataFrame({"time": ["06:00", "09:00", "15:00", "20:00"], "share": [6, 6, 10, 0]})
    requests = town(day_profile=spans, window="05:00-16:00").day.requests_by_period(14 / 11)
    assert requests == pytest.approx([0, 2, 2, 2, 1, 1, 1, 1, 1, 1, 2])


def test_a_list_with_times_takes_no_profile():
    with pytest.raises(InputError, match="has times of its own"):
        town(trip_list([7, 8]), day_profile=TWO_PEAKS)


def test_the_order_of_a_lists_rows_does_not_matter():
    listed = trip_list(np.random.default_rng(0).integers(360, 3_000, 400) / 60)
    assert town(listed).digest == town(listed.iloc[::-1]).digest


def test_a_list_that_starts_and_ends_at_noon_has_whole_days():
    day = town(trip_list(np.random.default_rng(0).uniform(12.5, 72, 6_000))).day
    assert day.requests_by_period(day.rate) == pytest.approx([100] * 24, rel=0.25)


def every_three_minutes(*hours_by_day):
    spans = (np.arange(*hours, 0.05) + 24 * day for day, hours in enumerate(hours_by_day))
    return trip_list(np.concatenate(list(spans)))


@pytest.mark.parametrize(
    ("hours_by_day", "window", "trips_a_day"),
    [
        ([(6, 22)] * 5 + [(9, 15)] * 2, None, 1_840 / 7),
        ([(6, 22)] * 5 + [(9, 15)] * 2 + [(6, 14)], None, (1_840 + 160 + 5 / 7 * 140 + 20) / 8),
        ([(6, 22), (6, 14)], "2025-03-03 00:00..2025-03-05 00:00", 240),
    ],
    ids=["a short weekend", "a cut Monday", "a window with dates"],
)
def test_only_a_list_that_was_cut_off_is_completed(hours_by_day, window, trips_a_day):
    day = town(every_three_minutes(*hours_by_day), window=window).day
    assert day.daily_requests(day.rate) == pytest.approx(trips_a_day, rel=0.005)


def test_a_replay_of_rounded_times_is_warned_of():
    [warning] = town(trip_list(np.repeat([7, 8], 15)), replay=True).warnings
    assert "multiples of 60 minutes" in warning


def test_counts_by_the_hour_are_no_bursts_on_the_hour():
    table = trip_list([7, 7, 8]).assign(trips=[30, 10.5, 20])
    day = town(table).day
    assert day.requests_by_period(day.rate)[7:9] == pytest.approx([40.5, 20])
    assert set(np.diff(day.slots)) == {3_600}
    with pytest.raises(InputError, match="multiples of 60 minutes"):
        town(table, period="15min")


def test_a_list_of_too_many_days_is_refused():
    with pytest.raises(InputError, match="1,001 days, past the limit of 1,000"):
        town(trip_list(np.arange(1_001) * 24 + 7.3))
