"""Lists with one row for each pick-up and each drop-off."""

import random

import pytest

from ridepool import InputError
from tests.towns import noted
from tests.trip_lists import FORMS, opened, replayed, saved

REPLAY = {"window": "07:00-08:00", "replay": True}
HEADER = "Trip ID,Type,Time,Stop\n"
EVENTS = """,Pull-out,2024-03-05 06:50,depot
1,{on},2024-03-05 07:00,a
2,{on},2024-03-05 07:05,b
2,{off},2024-03-05 07:09,c
1,{off},2024-03-05 07:12,d
,Break,soon,
3,No-show,2024-03-05 07:20,c
1,{on},2024-03-05 07:40,d
1,{off},2024-03-05 07:50,b
"""
PLAIN = EVENTS.format(on="pickup", off="dropoff")


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("header", "on", "off"),
    [
        (HEADER, "Pick-Up", "Drop Off"),
        ("id,PU/DO,Arrival Time,Location\n", "PU", "DO"),
        ("Buchungsnummer,Art,Zeit,Haltestelle\n", "Einstieg", "Ausstieg"),
        ("request_id,event,timestamp,node\n", "passenger_picked_up", "passenger_dropped_off"),
        ("Booking,Action,Scheduled Time,stop_id\n", "origin", "destination"),
    ],
)
def test_events_in_any_words_and_order_are_paired(tmp_path, form, header, on, off):
    rows = EVENTS.format(on=on, off=off).splitlines()
    random.Random(header).shuffle(rows)
    scenario = opened(tmp_path, header + "\n".join(rows), form, **REPLAY)
    assert replayed(scenario) == "0ad 5bc 40db"
    assert scenario.counts["rows_of_other_events"] == 3
    assert scenario.counts["observed_mean_trip"] == (12 + 4 + 10) * 60 / 3


@pytest.mark.parametrize("form", FORMS)
def test_other_columns_come_from_the_pick_up(tmp_path, form):
    events = """booking_id,event,time,x,y,trips,status,leg
1,dropoff,07:10,3000,0,-2,,2
1,pickup,07:00,0,0,2,done,1
2,pickup,07:30,1000,0,1,cancelled,1
"""
    scenario = opened(tmp_path, events, form, where="status=done", **REPLAY)
    assert (replayed(scenario), scenario.counts["trips_unpaired"]) == ("0ad 0ad", 0)


def test_an_event_without_its_partner_is_a_loss(tmp_path):
    alone = "2,pickup,2024-03-05 06:00,d\n4,dropoff,2024-03-05 07:30,nowhere\n"
    scenario = opened(tmp_path, HEADER + PLAIN + alone, **REPLAY)
    assert replayed(scenario) == "0ad 5bc 40db"
    assert noted(scenario, "without the other: 2 (40.0%), first on line 11.")


def test_each_event_has_its_own_versions(tmp_path):
    events = "booking_id,version,event,time,node\n1,1,P,07:00,a\n1,1,D,07:10,b\n1,2,P,07:05,c"
    assert replayed(opened(tmp_path, events, **REPLAY)) == "5cb"


def test_a_trip_may_end_in_the_next_file(tmp_path):
    first = saved(tmp_path, HEADER + "1,pickup,2024-03-05 07:00,a", name="a")
    second = saved(tmp_path, HEADER + "1,dropoff,2024-03-05 07:09,c", name="b")
    assert replayed(opened(tmp_path, [first, second], **REPLAY)) == "0ac"


@pytest.mark.parametrize(
    ("events", "message"),
    [
        (HEADER + PLAIN.replace("07:09,c", "07:09,z"), "line 5: Stop 'z' is no node"),
        (HEADER + PLAIN.replace("dropoff", "leave"), r"must have both .* 'leave' \(3\)"),
        ("Vorgang,Type,Time,Stop\n" + PLAIN, "no booking's id that pairs them"),
        (HEADER + "1,pickup,07:00,a\n2,dropoff,07:10,b", "no pick-up has the 'Trip ID' of a drop"),
    ],
)
def test_faults_are_named(tmp_path, events, message):
    with pytest.raises(InputError, match=message):
        opened(tmp_path, events)


def test_a_list_of_whole_trips_is_not_paired(tmp_path):
    trips = "Trip ID,kind,time,from,to,zone\n1,pickup,07:00,a,b,west\n2,dropoff,07:10,b,c,west"
    assert replayed(opened(tmp_path, trips, **REPLAY)) == "0ab 10bc"
