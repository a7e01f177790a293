"""Tables of vehicles, as agencies write them."""

from datetime import time, timedelta

import pandas as pd
import pytest

from ridepool.base.clock import HOUR
from ridepool.base.errors import InputError
from ridepool.inputs.vehicles import read_vehicles
from ridepool.model.roster import Break, Duty

VAN = Duty(2, 6, shift=(6 * HOUR, 14 * HOUR), pause=Break(9 * HOUR, 11 * HOUR, 1_800), name="Van")
VAN = VAN._replace(wheelchairs=1, depot="7", cost_per_hour=41.5)
HEADER = "name,count,seats,wheelchairs,depot,start,end,break_start,break_end,break_length"


def read(tmp_path, text):
    (tmp_path / "vans.csv").write_text(text, encoding="utf-8")
    return read_vehicles(tmp_path / "vans.csv", "vehicles")


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER},cost_per_hour\nVan,2,6,1,7,06:00,14:00,09:00,11:00,30min,41.5",
        f"{HEADER},cost_per_hour\nVan,2.0,6,yes,7.0,6,14,9,11,30,$41.50\nOld,0,6,0,7,,,,,,1",
        f"Our fleet\n\n{HEADER},cost_per_hour\nVan,2,6,1,7,0600,1400,900,1100,0:30,41.5\n,,,\n",
        f"{HEADER}_s,Hourly cost\nVan,2,6,1,7,6 am,2 pm,9:00 AM,11:00 AM,1800,41.5",
        "Vehicle Type;Quantity;Passenger Seats;Wheelchair Spaces;Garage;Shift;Lunch;"
        "Break Duration (h);Cost per hour (EUR)\nVan;2;6;1;7;06:00-13:59;9:00 - 11:00;0,5;41,5 €",
        "Fahrzeug;Anzahl;Sitze;Rollstuhlplätze;Betriebshof;Von;Bis;Pause von;Pause bis;Pausendauer;"
        "Kosten pro Stunde\nVan;2;6;x;7;06.00;14.00;09.00;11.00;30:00;41,50",
    ],
)
def test_a_table_however_it_is_written(tmp_path, text):
    table = read(tmp_path, text)
    assert table.duties == (VAN,)
    assert not any("Warning" in note for note in table.notes)


def test_a_workbook_with_typed_times(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append([*HEADER.split(","), "cost_per_hour"])
    book.active.append(
        ["Van", 2, 6, True, 7, *map(time, (6, 14, 9, 11)), timedelta(0, 1_800), 41.5]
    )
    book.save(tmp_path / "vans.xlsx")
    assert read_vehicles(tmp_path / "vans.xlsx", "vehicles").duties == (VAN,)


@pytest.mark.parametrize(
    "given", [{"seats": 4}, [{"seats": 4}], {"seats": [4]}, pd.DataFrame({"seats": [4]})]
)
def test_every_column_is_optional(given):
    assert read_vehicles(given, "vehicles").duties == (Duty(1, 4),)


@pytest.mark.parametrize(
    ("times", "hours"),
    [
        ("6,14,10:00,10:30,", (10, 10.5, 0.5)),
        ("6,14,10:00,,1h", (10, 11, 1)),
        ("6,14,,10:00,1h", (9, 10, 1)),
        ("6,15,,,1h", (8, 13, 1)),
        ("22,6,23:30,02:00,1h", (23.5, 26, 1)),
        ("22,6,01:00,02:00,", (25, 26, 1)),
        (",,12:00,13:00,", (12, 13, 1)),
        ("6,14,-,-,0", None),
    ],
)
def test_a_break_from_any_two_of_its_columns(tmp_path, times, hours):
    [duty] = read(tmp_path, f"{HEADER}\nVan,1,4,0,7,{times}").duties
    assert duty.pause == (hours and tuple(HOUR * each for each in hours))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1.5,4,0,7,6,14,,,", "count '1.5' is not a whole number"),
        ("1,many,0,7,6,14,,,", "seats 'many' is not a number"),
        ("1,0,0,7,6,14,,,", "seats '0' leaves no room"),
        ("1,4,-1,7,6,14,,,", "wheelchairs '-1' is negative"),
        ("1,4,101,7,6,14,,,", "wheelchairs '101' is past the limit of 100"),
        ("1,4,0,7,noon,14,,,", "start 'noon' is not a time of day"),
        ("1,4,0,7,6,,,,", "a shift needs both"),
        ("1,4,0,7,6,14,10,,", "a break needs two of"),
        ("1,4,0,7,6,14,13,15,30", "the break from 13:00 to 15:00 lies outside its shift"),
        ("1,4,0,7,,,13,12,30", "the break from 13:00 to 12:00 ends before it starts"),
        ("1,4,0,7,6,14,10,11,90", "the break .* has no room for its length of 1 h 30 min"),
        ("1,4,0,7,6,14,6,14,", "the break .* takes up the whole shift"),
        ("1,4,0,7,6,14,10,11,soon", "break_length 'soon' is not a duration"),
    ],
)
def test_a_malformed_row_is_refused_with_its_line(tmp_path, row, message):
    with pytest.raises(InputError, match=f"vans.csv, line 3: {message}"):
        read(tmp_path, f"{HEADER}\nA,1,4,0,7,6,14,,,\nB,{row}\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("colour,weight\nred,3", "needs a header row with some of the columns name, count"),
        ("day,name,start,end\nMon,A,6,14\nSat,A,9,12", "'day' cannot be used"),
        ("count\n6000\n6000", "12,000 vehicles, past the limit of 10,000"),
        ("count\n0", "no vehicle on duty"),
    ],
)
def test_a_table_that_cannot_be_used_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("name,range_km,number\nA,150,101", "Not used in vans.csv: 'range_km' and 'number'."),
        ("name,start,end\nA,9:00,5:00", "line 2 is a shift of 20 hours, from 09:00 to 05:00"),
    ],
)
def test_what_may_be_a_mistake_is_warned_of(tmp_path, text, warning):
    [note] = read(tmp_path, text).notes
    assert note.startswith("Warning") and warning in note


def test_rows_of_one_name_are_one_vehicle_unless_they_overlap(tmp_path):
    rows = "A,6,10\nB,6,14\nA,10,18\nB,13,20\nB 1,6,7\nA,22,6"
    roster = read(tmp_path, f"name,start,end\n{rows}").as_given
    assert roster.names == ["A", "B 2", "B 3", "B 1"]
    assert [each.vehicle for each in roster.assignments] == [0, 0, 0, 1, 2, 3]
