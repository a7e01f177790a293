"""Which column of a trip list is which."""

from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridepool import InputError, TownOptions
from tests.towns import AVENUE, ROW, noted, open_files, trip_shares

ENDS = [("origin", "destination"), ("start", "end"), ("pick up", "drop off"), ("from", "to")]
POINTS = ["{end} {axis}", "{end} location {axis}", "{axis} {end}", "trip {end} centroid {axis}"]
AXES = [("lon", "lat"), ("longitude", "latitude"), ("lng", "lat")]
STARTS = ["requested pickup time", "started on", "trip start timestamp", "dep time", "abfahrt"]
DECOYS = {
    "dropoff time": lambda at, write: write(at + timedelta(hours=3)),
    "booking created at": lambda at, write: write(at - timedelta(days=20)),
    "last updated": lambda at, write: write(at + timedelta(days=40)),
    "passenger count": lambda at, _: str(at.minute % 4 + 1),
    "trip id": lambda at, _: f"{at:%d%H%M}",
    "trip total": lambda at, _: f"{at.minute}.75",
    "wait time": lambda at, _: str(at.minute),
}
SPELLINGS = [
    str.title,
    lambda name: name.replace(" ", "_"),
    lambda name: name.replace(" ", "-").upper(),
    lambda name: name.title().replace(" ", ""),
    lambda name: name.replace(" ", "."),
]
DATES = {
    "%Y-%m-%d %H:%M:%S": {},
    "%Y/%m/%d %H:%M": {},
    "%d.%m.%Y %H:%M": {},
    "%d %b %Y %H:%M": {},
    "%Y-%m-%dT%H:%M:%S.000+01:00": {},
    "%m/%d/%Y %I:%M:%S %p": {"date_order": "mdy"},
    "%d/%m/%y %H:%M": {"date_order": "dmy"},
}


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.data())
def test_headers_and_dates_in_any_spelling_give_the_same_demand(tmp_path_factory, data):
    def any_of(choices):
        return data.draw(st.sampled_from(list(choices)))

    form, ends, point, axes = map(any_of, (DATES, ENDS, POINTS, AXES))
    first = datetime(2015, 1, 1) + timedelta(data.draw(st.integers(0, 5_000)))
    days = data.draw(st.sets(st.integers(0, 20), min_size=1, max_size=5))
    times = [
        first + timedelta(day, minutes=420 + 10 * n) for day in sorted(days) for n in range(12)
    ]
    times += [first - timedelta(days=4000, hours=-8)] * data.draw(st.booleans())  # a stray date

    def write(at):
        return at.strftime(form)

    columns = {any_of(STARTS): [*map(write, times)]}
    for end, lon in zip(ends, ("-73.99", "-73.96"), strict=True):
        for axis, value in zip(axes, (lon, "40.75"), strict=True):
            columns[point.format(end=end, axis=axis)] = [value] * len(times)
    for decoy in data.draw(st.sets(st.sampled_from(list(DECOYS)))):
        columns[decoy] = [DECOYS[decoy](at, write) for at in times]
    names, spell, separator = (
        data.draw(st.permutations(sorted(columns))),
        any_of(SPELLINGS),
        any_of(",;\t"),
    )
    rows = [map(spell, names), *zip(*(columns[name] for name in names), strict=True)]
    content = "\n".join(map(separator.join, rows))

    folder = tmp_path_factory.mktemp("town")
    scenario = open_files(folder, AVENUE, content, window="07:00-09:00", **DATES[form])
    assert trip_shares(scenario) == {("1", "4"): 1}
    assert (scenario.demand.rate, scenario.counts["days_counted"]) == (6, len(days))


@pytest.mark.parametrize(
    "header",
    [
        "pickup_dat,pickup_lon,pickup_lat,dropoff_lo,dropoff_la",
        "starttime,startlongitude,startlatitude,endlongitude,endlatitude",
        "Start Date,PULongitude,PULatitude,DOLongitude,DOLatitude",
    ],
)
def test_names_that_are_cut_short_or_run_together(tmp_path, header):
    trips = f"{header}\n2024-03-05 07:00,-73.99,40.75,-73.97,40.75"
    scenario = open_files(tmp_path, AVENUE, trips, window="07:00-08:00")
    assert (trip_shares(scenario), scenario.demand.rate) == ({("1", "3"): 1}, 1)


def test_values_overrule_a_name(tmp_path):
    trips = "start,end,origin stop,destination stop\n07:00,07:20,a,c\n07:30,07:45,a,c"
    scenario = open_files(tmp_path, ROW, trips)
    assert (trip_shares(scenario), scenario.demand.rate) == ({("a", "c"): 1}, 4)


def test_the_report_says_what_served_and_what_else_could(tmp_path):
    trips = (
        "request_time,pickup_time,from,to,mode,colour\n7:00,7:05,a,b,car,red\n8:00,7:35,a,b,pt,red"
    )
    scenario = open_files(tmp_path, ROW, trips)
    served = "time = 'request_time', origin = 'from', destination = 'to'"
    assert noted(scenario, f"{served}. Not used: 'pickup_time', 'mode', 'colour'.")
    assert noted(scenario, "could be too. `column='time=pickup_time'`")
    assert noted(scenario, "'mode' of demand.csv looks like a mode")
    settled = open_files(tmp_path, ROW, trips, column={"time": "Pickup Time"})
    assert (scenario.demand.rate, settled.demand.rate) == (2, 4)
    assert not noted(settled, "`column=")


def test_a_choice_names_columns_that_no_word_gives_away(tmp_path):
    trips = "hier,dort,Anzahl,Tag,Uhr\na,d,3,1,7:00\nc,b,1,2,7:30"
    with pytest.raises(InputError, match=r"'hier', 'dort', .*`column='origin=NAME'`"):
        open_files(tmp_path, ROW, trips)
    choices = ["origin=hier", "destination=dort", "trips=Anzahl", "date=Tag"]
    scenario = open_files(tmp_path, ROW, trips, column=choices, window="07:00-08:00")
    assert (trip_shares(scenario), scenario.demand.rate) == (
        {("a", "d"): 0.75, ("c", "b"): 0.25},
        2,
    )


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ("tme=when", "no role 'tme'. Did you mean 'time'"),
        ("time=whem", "has such a column. Did you mean 'when'"),
        ("when", "a role and a column's name"),
        (["time=when", "time=to"], "two columns"),
    ],
)
def test_mistaken_choices(tmp_path, column, message):
    with pytest.raises(InputError, match=message):
        open_files(tmp_path, ROW, "when,from,to\n7:00,a,b", column=column)


def test_choices_in_any_form_are_one_setting():
    forms = [
        {"time": "a", "origin": "b"},
        ["origin=b", "Time = a"],
        (("time", "a"), ("origin", "b")),
    ]
    assert len({TownOptions(column=form) for form in forms}) == 1


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("rq_time,earliest_pickup_time", "0,25200", "27000,"),
        (
            "Created At,Requested Pickup",
            "2024-03-01 12:00,2024-03-05 07:00",
            "2024-03-05 07:30,ASAP",
        ),
        ("booking_time,pickup_time", "1.3.2024 12:00,5.3.2024 7:00", "2.3.2024 9:00,5.3.2024 7:30"),
        ("request_time,pickup_time", "1.3.2024 12:00,5.3.2024 7:00", "5.3.2024 7:30,5.3.2024 7:39"),
        (
            "timestamp,scheduled_pickup",
            "1.3.2024 12:00,5.3.2024 7:00",
            "1.3.2024 9:00,5.3.2024 7:30",
        ),
        (
            "request_date,request_time,pickup_date,pickup_time",
            "2024-03-01,12:00,2024-03-05,23:45",
            "2024-03-02,09:00,2024-03-06,00:15",
        ),
        ("request_time,desired_time", "2024-03-04 18:00,07:00", "2024-03-05 06:00,07:30"),
    ],
)
def test_a_booking_counts_when_its_rider_wants_to_leave(tmp_path, header, first, second):
    trips = f"{header},from,to\n{first},a,b\n{second},b,a"
    scenario = open_files(tmp_path, ROW, trips, replay=True)
    assert scenario.demand.requests[0].tolist() == [0, 1_800_000]


@pytest.mark.parametrize("name", ["Dropoff Time", "arrival_time", "stoptime", "completed_on"])
def test_a_drop_off_is_no_request(tmp_path, name):
    trips = f"{name},from,to,passengers\n2024-03-05 07:00,a,b,3\n2024-03-05 07:30,b,a,1"
    scenario = open_files(tmp_path, ROW, trips)
    assert (scenario.demand.rate, scenario.counts["trips_kept"]) == (None, 2)
    with pytest.raises(InputError, match="is when trips end"):
        open_files(tmp_path, ROW, trips, window="07:00-08:00")


def test_a_time_that_only_its_values_give_away_is_pointed_out(tmp_path):
    assert noted(open_files(tmp_path, ROW, "Uhr,from,to\n7:00,a,b"), "Only its values suggest")
    assert open_files(tmp_path, ROW, "Storno,from,to\n7:00,a,b\n,b,a").counts["trips_kept"] == 2


def test_swapped_coordinates_are_named(tmp_path):
    with pytest.raises(InputError, match="east and north swapped"):
        open_files(tmp_path, AVENUE, "o_x,o_y,d_x,d_y\n40.75,-73.99,40.75,-73.96")


def test_a_fare_is_no_number_of_trips(tmp_path):
    scenario = open_files(tmp_path, ROW, "time,from,to,total\n7:00,a,b,12.5\n7:30,b,a,7")
    assert (scenario.counts["trips_kept"], scenario.demand.rate) == (2, 4)


@pytest.mark.parametrize(
    "content",
    [
        "Trip origin id,Trip destination code x\na b,c d",
        "Trips from origin to destination\nhier,dort\na,b",
    ],
)
def test_valid_csv_is_not_split_at_blanks(tmp_path, content):
    with pytest.raises(InputError, match="needs a header row"):
        open_files(tmp_path, ROW, content)


@pytest.mark.parametrize(
    ("header", "short", "long"),
    [
        ("dropoff_time", "07:02:05", "07:36:15"),
        ("Trip Seconds", "125", "375"),
        ("duration", "2.0833", "6.25"),
        ("trav_time", "00:02:05", "00:06:15"),
    ],
)
def test_observed_durations_give_the_factor_that_matches_them(tmp_path, header, short, long):
    trips = f"time,from,to,{header}\n07:00,a,b,{short}\n07:30,a,d,{long}\n07:40,a,c,"
    for factor in (1, 0.8):
        counts = open_files(tmp_path, ROW, trips, speed_factor=factor).counts
        assert (counts["observed_mean_trip"], counts["matching_speed_factor"]) == (250, 0.8)


def test_a_meter_left_running_or_a_bad_cell_spoils_nothing(tmp_path):
    trips = "time,from,to,duration_s\n" + "7:00,a,b,200\n" * 3
    assert (
        open_files(tmp_path, ROW, trips + "8:00,a,b,80000").counts["matching_speed_factor"] == 0.5
    )
    assert noted(open_files(tmp_path, ROW, trips + "8:00,a,b,?"), "not compared")
