"""Times of day whose date stands in another column, or nowhere."""

from datetime import date, datetime, time

import pytest

from ridepool import InputError, TownOptions
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.sources import read_table
from ridepool.inputs.tables.times import read_times
from ridepool.inputs.trips.time_columns import TIME_COLUMNS
from tests.exports import FORMS, moments, open_export, replayed_minutes, workbook_of
from tests.towns import ROW, noted, open_files, write

PEAK = "07:00-09:00"


def on_days(**days):
    """Two trips on each of these days."""
    columns = {name: [day for day in each for _ in range(2)] for name, each in days.items()}
    return columns | {"time": ["07:10", "08:20"] * len(next(iter(days.values())))}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("options", [{}, {"period": "1h"}, {"period": "1h", "replay": True}])
def test_numbered_days_are_like_dates(tmp_path, form, options):
    dated = on_days(date=["2024-03-04", "2024-03-05", "2024-03-06"])
    expected = open_export(tmp_path, dated, window=PEAK, **options)
    scenario = open_export(tmp_path, on_days(day=[1.0, 2.0, 3.0]), form, window=PEAK, **options)
    assert (scenario.demand.rate, scenario.counts["days_counted"]) == (pytest.approx(1), 3)
    assert scenario.digest == expected.digest


@pytest.mark.parametrize(
    "days",
    [
        {"Day No.": [0, 1, 2]},
        {"sim_day": ["Day 1", "Day 2", "Day 10"]},
        {"DayOfWeek": ["Mon", "Tuesday", "WED"]},
        {"Wochentag": ["Mo", "Di", "Do"]},
        {"dia": ["lunes", "miercoles", "sábado"]},
        {"week": [9, 9, 10], "weekday": ["Mon", "Tue", "Mon"]},
        {"month": [3, 3, 4], "day": [1, 2, 1]},
        {"month": ["Mar", "March", "APR"], "day": [1, 2, 1]},
        {"month": [None] * 3, "week": [None] * 3, "day": [1, 2, 3]},
        {"day": [7, 7, 7], "service_date": ["2024-03-04", "2024-03-05", "2024-03-06"]},
    ],
)
def test_days_as_surveys_give_them(tmp_path, days):
    scenario = open_export(tmp_path, on_days(**days), window=PEAK)
    assert (scenario.demand.rate, scenario.counts["days_counted"]) == (1, 3)


@pytest.mark.parametrize(
    "days",
    [{"weekday": ["Fri", "Sat", "Sun"]}, {"year": [2024] * 3, "month": [3] * 3, "day": [1, 2, 3]}],
)
def test_days_can_be_chosen_by_their_weekday(tmp_path, days):
    scenario = open_export(tmp_path, on_days(**days), window=PEAK, days="sat-sun")
    assert (scenario.counts["trips_kept"], scenario.counts["days_counted"]) == (4, 2)
    with pytest.raises(InputError, match="has no dates"):
        open_export(tmp_path, on_days(day=[1, 2]), days="sat")


@pytest.mark.parametrize(
    ("days", "last"), [([1, 2], 90_000), ([4, 4], 900), (["Tue"] * 2, 900), (["school"] * 2, 900)]
)
def test_a_day_that_adds_nothing_leaves_the_times_alone(tmp_path, days, last):
    times, options = {"time_s": [100, last]}, {"window": "0-100000", "replay": True}
    expected = open_export(tmp_path, times, **options)
    assert open_export(tmp_path, times | {"day": days}, **options).digest == expected.digest


LONG_DAY = [*range(6 * 3600, 23 * 3600, 1_200), 25 * 3600, 31 * 3600, 34 * 3600]


@pytest.mark.parametrize("spell", [int, lambda at: f"{at // 3600}:{at // 60 % 60:02}:00"])
@pytest.mark.parametrize(
    ("options", "rate"),
    [
        ({"window": "08:00-09:00"}, 3),
        ({"window": PEAK, "replay": True}, 7 / 2),
        ({"window": "00:00-02:00"}, 1 / 2),
        ({"period": "1h"}, 54 / 24),
        ({"period": "1h", "replay": True}, 54 / 24),
    ],
)
def test_times_past_midnight_make_no_second_day(tmp_path, spell, options, rate):
    scenario = open_export(tmp_path, {"dep_time": [*map(spell, LONG_DAY)]}, **options)
    assert (scenario.demand.rate, scenario.counts["days_counted"]) == (pytest.approx(rate), 1)


def test_seconds_that_go_on_as_busily_make_a_second_day(tmp_path):
    scenario = open_export(tmp_path, {"time": range(0, 35 * 3600, 1_200)}, window=PEAK)
    assert (scenario.demand.rate, scenario.counts["days_counted"]) == (3, 2)


NIGHT = {"window": "23:00-02:00", "days": "sat", "replay": True}


def test_a_workbooks_times_from_midnight_on(tmp_path):
    times = [time(23, 30), datetime(1900, 1, 1), datetime(1900, 1, 1, 1, 15)]
    rows = [["date", "time", "from", "to"], *([date(2024, 6, 1), at, "a", "b"] for at in times)]
    assert replayed_minutes(open_files(tmp_path, ROW, workbook_of(rows), **NIGHT)) == [30, 60, 135]


@pytest.mark.parametrize(
    "times",
    [
        ["1899-12-30 23:30:00", "1899-12-31 01:15:00"],
        ["12/30/1899 11:30:00 PM", "12/31/1899 1:15:00 AM"],
        ["12/30/99 23:30:00", "12/31/99 01:15:00"],
        ["1899-12-31T23:30:00", "1900-01-01T01:15:00"],
        ["1900-01-01 23:30:00.000", "1900-01-02 01:15:00.000"],
        ["00.01.1900 23:30", "01.01.1900 01:15"],
        ["23:30", "01/01/1900 01:15"],
        ["23:30", "1904-01-02 01:15"],
        ["0 days 23:30:00", "1 days 01:15:00"],
    ],
)
def test_a_programs_day_zero_is_no_date(tmp_path, times):
    columns = {"date": ["2024-06-01"] * 2, "time": times}
    assert replayed_minutes(open_export(tmp_path, columns, **NIGHT)) == [30, 135]


@pytest.mark.parametrize("form", ["csv", "parquet", "frame"])
@pytest.mark.parametrize("header", ["time", "Requested Pickup Time"])
@pytest.mark.parametrize("zero", ["1899-12-30", "2000-01-01"])
def test_typed_times_on_day_zero(tmp_path, form, header, zero):
    columns = {"date": [date(2024, 6, 1)] * 2, header: moments(f"{zero} 23:10", 2)}
    assert replayed_minutes(open_export(tmp_path, columns, form, **NIGHT)) == [10, 20]


@pytest.mark.parametrize(
    "times",
    [
        {"time": ["14:30:00Z", "16:15:00Z"]},
        {"time": ["09:30-05:00", "18:15+02:00"]},
        {"Requested Pickup Time (UTC)": ["14:30", "16:15"]},
    ],
)
def test_a_zone_converts_times_whose_date_stands_apart(tmp_path, times):
    columns = {"date": ["2024-06-01"] * 2} | times
    scenario = open_export(tmp_path, columns, time_zone="Asia/Tokyo", **NIGHT)
    assert replayed_minutes(scenario) == [30, 135]
    assert not noted(scenario, "state no offset")
    assert noted(open_export(tmp_path, columns), "taken as written")


def test_times_without_any_date_cannot_be_converted(tmp_path):
    scenario = open_export(tmp_path, {"time": ["14:30Z", "16:15Z"]}, time_zone="Asia/Tokyo")
    assert noted(scenario, "Warning: Times without a date cannot be converted")


@pytest.mark.parametrize(
    "cells", ["03/15/2024 07:30,", "202403150730,", "1899-12-30 07:30,2024-03-15", "06:30Z,15.3.24"]
)
def test_any_role_of_time_is_read_alike(tmp_path, cells):
    columns = {"due": TIME_COLUMNS["time"]._replace(names="due"), "date": TIME_COLUMNS["date"]}
    path = write(tmp_path, {"trips.csv": f"due,date\n{cells}"}) / "trips.csv"
    table = read_table(path, columns, ["due"], ReadContext(TownOptions(time_zone="Europe/Rome")))
    expected = datetime(2024, 3, 15, 7, 30) - datetime(1970, 1, 1)
    assert read_times(table, True, "due").tolist() == [expected.total_seconds()]
