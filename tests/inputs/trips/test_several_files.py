"""Several demand files as one list."""

from itertools import permutations

import pytest

from ridepool import InputError
from tests.towns import noted, trip_shares, write
from tests.trip_lists import FORMS, opened, replayed, saved, warned

HEADER = "pickup_time,origin,destination\n"
FIRST = "2024-03-13 07:00,a,b\n2024-03-13 07:30,b,c\n"
SECOND = "2024-03-14 07:15,c,d\n2024-03-14 07:45,d,a\n"
HOUR = {"window": "07:00-08:00"}


def two(folder, first, second):
    write(folder, {"a.csv": first, "b.csv": second})
    return [folder / "a.csv", folder / "b.csv"]


@pytest.mark.parametrize(
    "second",
    [
        "to;from;Abfahrt;Grüße\nd;c;14.03.2024 07:15;x\na;d;14.03.2024 07:45;y".encode("cp1252"),
        "date\ttime\tfrom\tto\n3/14/2024\t7:15\tc\td\n3/14/2024\t7:45\td\ta".encode("utf-16"),
        "Requested Pickup Time,from_node,to_node\n" + SECOND,
        "booking_time,from,to\n" + SECOND,
        "time,from,to,trips,Trip ID\n2024-03-14 07:15,c,d,1,7\n2024-03-14 07:45,d,a,1,8",
    ],
)
def test_files_of_any_layout_equal_one_with_all_rows(tmp_path, second):
    options = {"period": "1h", "replay": True, **HOUR}
    whole = opened(tmp_path, HEADER + FIRST + SECOND, **options)
    first = HEADER + FIRST.replace("2024-03-13", "13.03.2024")
    for files in permutations(two(tmp_path, first, second)):
        scenario = opened(tmp_path, files, **options)
        assert (scenario.digest, scenario.demand.rate) == (whole.digest, 2)
        assert (scenario.demand.name, scenario.warnings) == ("a+b", [])


@pytest.mark.parametrize("form", FORMS)
def test_trips_at_one_time_keep_their_order_whatever_that_of_the_files(tmp_path, form):
    texts = {"a": "2024-03-13 07:00,a,b", "b": "2024-03-13 07:00,c,d"}
    files = [saved(tmp_path, HEADER + text, form, name) for name, text in texts.items()]
    for each in permutations(files):
        assert replayed(opened(tmp_path, each, replay=True, **HOUR)) == "0ab 0cd"


@pytest.mark.parametrize("copies", [1, 1500])
def test_each_file_keeps_its_decimal_mark_and_its_unit(tmp_path, copies):
    first = "time_s,o_x,o_y,d_x,d_y\n" + "60,0.5,0,1000.5,0\n" * copies
    second = "time_min;o_x;o_y;d_x;d_y\n" + "2,5;2.000,5;0;2999,125;0\n" * copies
    scenario = opened(tmp_path, two(tmp_path, first, second), replay=True, window="0-3600")
    assert set(scenario.demand.requests[0]) == {60_000, 150_000}
    assert trip_shares(scenario) == {("a", "b"): 0.5, ("c", "d"): 0.5}


def test_a_file_in_utc_beside_one_in_local_time(tmp_path):
    first, second = "time_utc,from,to\n2024-03-13 06:10,a,b", HEADER + "2024-03-13 07:20,b,c"
    options = {"time_zone": "Europe/Berlin", "replay": True, **HOUR}
    assert replayed(opened(tmp_path, two(tmp_path, first, second), **options)) == "10ab 20bc"


def test_dates_apart_under_different_names(tmp_path):
    first = "Pickup Date,Pickup Time,from,to\n2024-03-13,07:10,a,b"
    second = "Date,Time,from,to\n2024-03-14,07:20,b,c"
    counts = opened(tmp_path, two(tmp_path, first, second), **HOUR).counts
    assert (counts["trips_kept"], counts["days_counted"]) == (2, 2)


def test_tables_of_flows_add_up(tmp_path):
    files = two(tmp_path, "from,to,trips\na,b,1", ",a,b\na,0,1\nb,2,0")
    assert trip_shares(opened(tmp_path, files)) == {("a", "b"): 0.5, ("b", "a"): 0.5}


def test_messages_name_the_file_its_line_and_its_column(tmp_path):
    second = "Exported today\ntime,from,to\n2024-03-14 07:15,c,d\n2024-03-14 07:45,{},a"
    with pytest.raises(InputError, match=r"b.csv, line 4: from 'z' is no node"):
        opened(tmp_path, two(tmp_path, HEADER + FIRST, second.format("z")))
    scenario = opened(tmp_path, two(tmp_path, HEADER + FIRST, second.format("")))
    assert noted(scenario, "first on line 4 of b.csv.")
    frames = [saved(tmp_path, HEADER + text, "frame") for text in (FIRST, "2024-03-01 07:00,z,a")]
    with pytest.raises(InputError, match=r"The demand\[1\] table, row 0: origin 'z'"):
        opened(tmp_path, frames)


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ("time,o_x,o_y,d_x,d_y\n2024-03-14 07:15,0,0,1000,0", "b.csv has origin_x = 'o_x'"),
        ("node,weight\na,1\nb,1", "must give places in the same way"),
        ("from,to\na,b", "b.csv has no column of times, while a.csv has"),
        ("time,from,to\n07:00,a,b", "b.csv, line 2: time '07:00' has no date"),
    ],
)
def test_files_that_make_no_one_list(tmp_path, second, message):
    with pytest.raises(InputError, match=message):
        opened(tmp_path, two(tmp_path, HEADER + FIRST, second))


def test_trips_are_not_doubled_in_silence(tmp_path):
    first, copy = two(tmp_path, HEADER + FIRST, HEADER + FIRST + SECOND)
    twice = opened(tmp_path, [first, tmp_path / "town" / ".." / "a.csv"], **HOUR)
    assert twice.demand.rate == 2 and warned(twice, "a.csv is given twice")
    assert warned(opened(tmp_path, [first, copy]), "b.csv repeats 2 rows of a.csv")
    days = two(tmp_path, HEADER + "07:00,a,b", HEADER + "07:30,b,a")
    assert warned(opened(tmp_path, days), "add up as those of one day")


def test_a_file_without_rows_adds_none(tmp_path):
    scenario = opened(tmp_path, two(tmp_path, HEADER + FIRST, HEADER))
    assert scenario.counts["trips_kept"] == 2 and noted(scenario, "b.csv has no rows")


def test_a_condition_on_a_column_that_one_file_lacks(tmp_path):
    files = two(tmp_path, HEADER + FIRST, "time,from,to,status\n2024-03-14 07:15,c,d,cancelled")
    scenario = opened(tmp_path, files, where="status!=cancelled")
    assert scenario.counts["trips_kept"] == 2
    assert warned(scenario, "a.csv has no column 'status', so `where='status!=cancelled'` keeps")
