import pytest

from ridepool import InputError
from tests.towns import ROW, noted, open_files, trip_shares

TWO_DAYS = """request_time,origin,destination
2024-03-05 08:30,a,c
2024-03-05 07:00,a,b
2024-03-05 09:00,b,a
2024-03-05 23:30,c,d
2024-03-06 00:30,d,c
2024-03-06 07:00,a,b
"""


@pytest.mark.parametrize(
    ("window", "pairs", "rate"),
    [
        (None, "ab ac ba cd dc", 6 / 24),
        ("07:00-09:00", "ab ac", 3 / 4),
        ("7:00 am to 9:00 am", "ab ac", 3 / 4),
        ("00:00-24:00", "ab ac ba cd dc", 6 / 48),
        ("2024-03-05 07:00-09:00", "ab ac", 2 / 2),
        ("2024-03-05 23:00-01:00", "cd dc", 2 / 2),
        ("2024-03-05T09:00..2024-03-06T01:00", "ba cd dc", 3 / 16),
    ],
)
def test_a_window_gives_a_steady_demand_and_its_rate(tmp_path, window, pairs, rate):
    scenario = open_files(tmp_path, ROW, TWO_DAYS, window=window)
    assert sorted(map("".join, trip_shares(scenario))) == pairs.split()
    assert scenario.demand.rate == pytest.approx(rate)
    assert scenario.demand.is_steady


def test_one_night_counts_once(tmp_path):
    trips = "time,from,to\n2024-03-05 23:30,a,b\n2024-03-06 00:30,b,a"
    assert open_files(tmp_path, ROW, trips, window="22:00-02:00").demand.rate == 0.5


@pytest.mark.parametrize("window", ["600-4200", "00:10-01:10"])
def test_times_as_numbers(tmp_path, window):
    trips = "time_min,from,to\n5,a,b\n10,a,c\n69.5,a,c\n70,a,d"
    scenario = open_files(tmp_path, ROW, trips, window=window, replay=True)
    assert scenario.demand.rate == 2
    assert scenario.demand.requests[0].tolist() == [0, 3_570_000]


def test_replay_is_in_order_and_counts_from_the_windows_start(tmp_path):
    options = {"window": "2024-03-05 06:30-09:30"}
    scenario = open_files(tmp_path, ROW, TWO_DAYS, replay=True, **options)
    times, origins, destinations = scenario.demand.requests
    assert (times / 60_000).tolist() == [30, 120, 150]
    assert (origins.tolist(), destinations.tolist()) == ([0, 0, 1], [1, 2, 0])
    assert scenario.digest != open_files(tmp_path, ROW, TWO_DAYS, **options).digest


def test_replay_within_a_zone(tmp_path):
    trips = "time,o_zone,d_zone,trips\n7:00,east,east,40"
    _, origins, destinations = open_files(tmp_path, ROW, trips, replay=True).demand.requests
    assert len(origins) == 40
    assert set(zip(origins, destinations, strict=True)) == {(2, 3), (3, 2)}


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (TWO_DAYS, {"window": "10:00-11:00"}, "no trips .* from 2024-03-05 07:00 to"),
        (TWO_DAYS, {"window": "7-9"}, "write hours as 07:00-09:00"),
        (TWO_DAYS, {"window": "morning"}, "not a start and a later end"),
        (TWO_DAYS, {"window": "900-100"}, "not a start and a later end"),
        (TWO_DAYS, {"window": "07:00-09:00", "replay": True}, "covers 2 days"),
        ("from,to\na,b", {"replay": True}, "no column of times"),
        ("time,from,to,trips\n7:00,a,b,1.5", {"replay": True}, "line 2: .* not a whole number"),
        ("time,from,to,trips\n7:00,a,b,1e12", {"replay": True}, "too long to replay"),
        (None, {"window": "07:00-09:00"}, "need a file in `demand`"),
    ],
)
def test_refusals(tmp_path, content, options, message):
    with pytest.raises(InputError, match=message):
        open_files(tmp_path, ROW, content, **options)


def test_a_rate_that_averages_day_and_night_gets_a_note(tmp_path):
    assert noted(open_files(tmp_path, ROW, TWO_DAYS), "mean over all 24 hours")
    assert not noted(open_files(tmp_path, ROW, TWO_DAYS, window="07:00-09:00"), "mean over")


@pytest.mark.parametrize(
    "times", [["0700", "0830"], ["07.00", "08.30"], [*range(730, 760), *range(800, 810)]]
)
def test_times_of_day_without_a_colon_are_not_taken_for_seconds(tmp_path, times):
    trips = "time,origin,destination\n" + "".join(f"{time},a,b\n" for time in times)
    with pytest.raises(InputError, match="may not be seconds"):
        open_files(tmp_path, ROW, trips)
