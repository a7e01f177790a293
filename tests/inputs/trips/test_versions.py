"""Bookings' ids, and rows that share one."""

import tracemalloc

import pytest

from ridepool import InputError, TownOptions
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.town import Town
from ridepool.inputs.trips.records import read_records
from tests.towns import noted
from tests.trip_lists import FORMS, opened, replayed, saved, warned

REPLAY = {"window": "07:00-08:00", "replay": True}
CHANGED = """{header},time,from,to,status
7,{new},2024-03-05 07:20,a,c,booked
7,{old},2024-03-05 07:10,a,b,booked
8,{old},2024-03-05 07:30,b,c,booked
8,{new},2024-03-05 07:30,b,c,cancelled
,{old},2024-03-05 07:40,c,d,booked
,{new},2024-03-05 07:50,c,d,booked
"""


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("header", "old", "new"),
    [
        ("Booking ID,Last Modified", "2024-03-01 09:00", "2024-03-02 08:00"),
        ("Confirmation number,Revision", "9", "10"),
        ("request_id,version", "v9", "v10"),
        ("Buchungsnummer,Geändert am", "28.02.2024 09:00", "01.03.2024 09:00"),
        ("Trip #,updated_at", "", "1709280000"),
        ("id,Date Modified", "2/28/2024", "3/1/2024"),
        ("Trip ID,Modified Date,Modified Time", "2024-03-01,17:00", "2024-03-02,08:00"),
    ],
)
def test_the_last_version_counts_before_rows_are_selected(tmp_path, form, header, old, new):
    trips = CHANGED.format(header=header, old=old, new=new)
    scenario = opened(tmp_path, trips, form, where="status=booked", **REPLAY)
    assert replayed(scenario) == "20ac 40cd 50cd"
    assert noted(scenario, "earlier versions") and not scenario.warnings


def test_a_choice_names_the_versions_or_keeps_them_all(tmp_path):
    trips = CHANGED.format(header="Nr,Stand", old=1, new=2)
    named = opened(tmp_path, trips, column={"booking_id": "Nr", "version": "Stand"})
    assert (named.counts["trips_kept"], named.counts["rows_replaced"]) == (4, 2)
    with pytest.raises(InputError, match="needs a column of bookings' ids"):
        opened(tmp_path, trips, column="version=Stand")
    trips = CHANGED.format(header="booking_id,modified_at", old=1, new=2)
    assert opened(tmp_path, trips, column="version=none").counts["trips_kept"] == 6


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("note", "x,07:00,a,b", "y,07:30,a,c"),
        ("version", "2,07:00,a,b", "2,07:30,a,c"),
        ("version", "1,07:00,a,b", "2,07:30,b,a"),
        ("version", "draft,07:00,a,b", "final,07:30,a,c"),
        ("version,leg", "1,A,07:00,a,b", "2,B,07:30,b,c"),
    ],
)
def test_rows_that_may_be_legs_stay_with_a_warning(tmp_path, form, name, first, second):
    scenario = opened(tmp_path, f"booking_id,{name},time,from,to\nK1,{first}\nK1,{second}", form)
    assert scenario.counts["trips_kept"] == 2
    assert warned(scenario, "repeats 1 id, first 'K1'")


def test_ids_that_have_lost_digits_replace_nothing(tmp_path):
    trips = "booking_id,version,time,from,to\n4.42E+11,1,07:00,a,b\n4.42E+11,2,07:30,a,c"
    assert opened(tmp_path, trips).counts["trips_kept"] == 2


def test_a_later_export_replaces_a_booking_of_an_earlier_one(tmp_path):
    first = saved(tmp_path, "Trip ID,rev,time,from,to\n12.0,1,07:00,a,b\n3,1,07:10,b,c", name="a")
    second = saved(tmp_path, "booking_id,version,time,from,to\n12,2,07:30,a,d", "frame")
    assert replayed(opened(tmp_path, [first, second], **REPLAY)) == "10bc 30ad"


def records_of(folder, trips, **options):
    town = Town.of(opened(folder, None).network)
    return read_records([trips], town, None, ReadContext(TownOptions(**options)))


def test_ids_stay_with_their_rows(tmp_path):
    rows = [f"{'K' * (n // 400)}{n},07:00,a,b,{n % 2}" for n in range(3000)]
    trips = saved(tmp_path, "\n".join(["Booking No,time,from,to,ok", *rows]))
    table = records_of(tmp_path, trips, where="ok=1").table
    expected = [row.partition(",")[0] for row in rows[1::2]]
    assert list(table["booking_id"]) == table.ids("booking_id") == expected


def test_ids_take_little_memory(tmp_path):
    def held(name):
        rows = "".join(f"B{n:07},07:00,a,b\n" for n in range(50_000))
        trips = saved(tmp_path, f"{name},time,from,to\n{rows}")
        tracemalloc.start()
        records = records_of(tmp_path, trips)
        size = tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()
        return size / len(records.table)

    held("remark")  # fills the caches
    assert 0 < held("booking_id") - held("remark") < 16
