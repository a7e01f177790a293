"""Times as counts of a unit, and as the digits of a stamp."""

import pytest

from ridepool import InputError
from tests.exports import FORMS, moments, open_export, replayed_minutes
from tests.towns import noted

MINUTES = [450, 465, 500, 570]  # 07:30 to 09:30
MORNING = {"window": "07:00-10:00", "replay": True}
EXPECTED = [30, 45, 80, 150]


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("minute_of_day", 1),
        ("Pickup Minute", 1),
        ("request_min", 1),
        ("pickup_min_of_day", 1),
        ("requested_pickup_minute", 1),
        ("MinutesAfterMidnight", 1),
        ("Departure time (minutes since midnight)", 1),
        ("requested_pickup_minute_of_day", 1),
        ("Abfahrt (Minuten)", 1),
        ("seconds_past_midnight", 60),
        ("time_of_day_min", 1),
    ],
)
def test_a_header_names_the_unit(tmp_path, header, scale):
    scenario = open_export(tmp_path, {header: [scale * at for at in MINUTES]}, **MORNING)
    assert replayed_minutes(scenario) == EXPECTED


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("stem", ["", "pickup_", "departure_"])
def test_hours_and_minutes_apart(tmp_path, form, stem):
    columns = {f"{stem}hour": [7, 7, 8, 9], f"{stem}minute": [30, 45, 20, 30]}
    assert replayed_minutes(open_export(tmp_path, columns, form, **MORNING)) == EXPECTED


def test_half_a_time_is_never_read_alone(tmp_path):
    columns = {"pickup_hour": [9], "pickup_minute": [5], "request_hour": [8], "request_minute": [9]}
    with pytest.raises(InputError, match="column='hour=request_hour'"):
        open_export(tmp_path, columns)
    chosen = {"hour": "request_hour", "minute": "request_minute"}
    assert replayed_minutes(open_export(tmp_path, columns, column=chosen, **MORNING)) == [69]


@pytest.mark.parametrize(
    "times",
    [
        MINUTES,
        [700, 1330, 2215],
        [int(f"{at:%H%M%S}") for at in moments("07:00", 20)],
        [20240305, 20240306],
        [2403050730, 2403050745],
        [150320240730, 150320240745],
    ],
)
def test_numbers_that_are_hardly_seconds_are_asked_about(tmp_path, times):
    with pytest.raises(InputError, match=r"may not be seconds.* pickup_time_min"):
        open_export(tmp_path, {"pickup_time": times})


def test_seconds_that_could_be_a_whole_day_of_minutes_get_a_warning(tmp_path):
    assert noted(open_export(tmp_path, {"time": [5, 700, 1430]}), "Warning: The column 'time'")
    assert not noted(open_export(tmp_path, {"time": [5, 700, 3430]}), "Warning")


def test_a_window_of_seconds_is_not_taken_for_minutes(tmp_path):
    columns = {"time": [0, 600, 900, 7_000], "dropoff_time": [125, 725, 1_025, 7_125]}
    scenario = open_export(tmp_path, columns, window="500-1000")
    assert scenario.counts["matching_speed_factor"] == 0.8
    assert not noted(scenario, "Warning")


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        ("pickup_datetime", "%Y%m%d%H%M"),
        ("Zeitstempel", "%Y%m%d%H%M%S"),
        ("start_date", "%Y%m%d%H%M"),
        ("Requested Pickup", "%Y%m%dT%H%M%S"),
        ("time", "%Y%m%d %H%M"),
    ],
)
def test_stamps_without_separators(tmp_path, form, header, spelling):
    times = moments("2024-02-28 22:00", 1_200, 3)  # long columns are kept as numbers
    stamps = [int(at) if at.isdigit() else at for at in times.strftime(spelling)]
    options = {"days": "2024-02-29", "period": "1h", "replay": True}
    scenario = open_export(tmp_path, {header: stamps}, form, **options)
    assert scenario.counts["trips_kept"] == 480
    assert scenario.digest == open_export(tmp_path, {"time": times}, **options).digest


@pytest.mark.parametrize(
    ("columns", "zone"),
    [
        ({"time": [202403050730, 202403050745]}, "Asia/Tokyo"),
        ({"time_utc": [202403050630, 202403050645]}, "Europe/Rome"),
        ({"time": ["20240305T063000Z", "20240305T084500+0200"]}, "Europe/Rome"),
        ({"date": [20240305] * 2, "time": ["0730", "0745"]}, None),
        ({"date": [20240305] * 2, "time": ["073000", "074500"]}, None),
        ({"date": [202403050000] * 2, "pickup_hhmm": [730, 745]}, None),
    ],
)
def test_stamps_in_parts_and_in_other_zones(tmp_path, columns, zone):
    options = {"window": "2024-03-05 07:00-08:00", "replay": True, "time_zone": zone}
    assert replayed_minutes(open_export(tmp_path, columns, **options)) == [30, 45]


@pytest.mark.parametrize("wrong", [202402300730, 202403050775])
def test_a_wrong_stamp_is_named(tmp_path, wrong):
    with pytest.raises(InputError, match=f"line 3: time '{wrong}'"):
        open_export(tmp_path, {"time": [202403050730, wrong]})


def test_an_id_that_starts_with_the_date_is_no_time(tmp_path):
    columns = {"trip_id": ["20240305-0001", "20240305-0002"], "time_s": [0, 1_800]}
    assert open_export(tmp_path, columns).demand.rate == 4
