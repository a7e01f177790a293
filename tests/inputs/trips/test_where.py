"""Selecting a demand's rows by their values."""

import pytest

from ridepool import InputError, TownOptions, open_scenario
from tests.towns import noted
from tests.trip_lists import FORMS, opened, replayed, warned

TRIPS = """time,from,to,Trip Status,Seats Used,purpose,paid
2024-03-05 07:00,a,b,Completed,1,"work, early",True
2024-03-05 07:10,b,c,Late Cancel,2,work,False
2024-03-05 07:20,c,d, completed ,,school run,True
2024-03-05 07:30,d,a,No-Show,1,,False
2024-03-05 07:40,a,c,,2.5,work,True
"""
HOUR = {"window": "07:00-08:00"}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("trip_status=COMPLETED", "0ab 20cd"),
        ("Trip Status != late cancel, no-show", "0ab 20cd 40ac"),
        ("tripstatus=", "40ac"),
        ("seats used=1.0,2.50E+00", "0ab 30da 40ac"),
        ('purpose="work, early",school run', "0ab 20cd"),
        ("purpose=work, early", "0ab"),
        (["purpose!=", "origin=a,d"], "0ab 40ac"),
        ({"from": ["b", "c"], "paid": False}, "10bc"),
    ],
)
def test_conditions(tmp_path, form, where, expected):
    scenario = opened(tmp_path, TRIPS, form, where=where, replay=True, **HOUR)
    assert replayed(scenario) == expected
    assert scenario.counts["rows_not_selected"] == 5 - len(expected.split())
    assert not warned(scenario, "no row has") and not warned(scenario, "could not be used")


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("purpos=work", "no column 'purpos'. Did you mean 'purpose'"),
        ("purpose=shop", r"leaves no rows: 'purpose' of trips.csv has 'work' \(2\), 'work, early'"),
        (["from=a", "to=d"], "No trip of trips.csv is left by"),
        ("completed", "a column and its values"),
        ("Seats Used>=2", "a column and its values"),
    ],
)
def test_mistaken_conditions(tmp_path, where, message):
    with pytest.raises(InputError, match=message):
        opened(tmp_path, TRIPS, where=where)


def test_conditions_need_a_demand_and_trips_in_the_window(tmp_path):
    with pytest.raises(InputError, match="For `where`, you need a file"):
        open_scenario("ring_25", None, TownOptions(where="a=b"))
    with pytest.raises(InputError, match="selects none of them"):
        opened(tmp_path, TRIPS, where="from=d", window="07:00-07:15")


def test_a_misspelt_value_is_pointed_out(tmp_path):
    scenario = opened(tmp_path, TRIPS, where="Trip Status!=noshow")
    assert warned(scenario, "no row has 'noshow'") and warned(scenario, "'No-Show' (1)")


@pytest.mark.parametrize("form", FORMS)
def test_an_unused_status_is_a_warning_with_the_condition_that_works(tmp_path, form):
    condition = "Trip Status!=Late Cancel,No-Show"
    assert warned(opened(tmp_path, TRIPS, form), f"`where='{condition}'`")
    assert warned(opened(tmp_path, TRIPS, form, where="paid=no"), "marks 2 of 2 rows")
    assert not opened(tmp_path, TRIPS, form, where=condition).warnings
    assert not opened(tmp_path, TRIPS, form, where="paid=yes").warnings


@pytest.mark.parametrize(
    ("name", "usual", "rare"), [("status", "ok", "Storniert"), ("No Show", "0", "1")]
)
def test_cancellations_are_found_below_the_first_rows(tmp_path, name, usual, rare):
    trips = f"time,from,to,{name}\n" + f"07:00,a,b,{usual}\n" * 3000 + f"08:00,a,b,{rare}\n"
    assert warned(opened(tmp_path, trips), f"{name}!={rare}")


def test_a_long_column_with_a_role_is_compared_as_it_is_written(tmp_path):
    trips = "time,from,to,trips\n" + "07:00,a,b,2\n07:30,b,c,3\n" * 1500
    assert opened(tmp_path, trips, where="time=07:00").counts["trips_kept"] == 3000
    assert opened(tmp_path, trips, where="trips=3").counts["trips_kept"] == 4500


@pytest.mark.parametrize("form", FORMS)
def test_a_day_of_cancellations_counts_and_their_faults_refuse_nothing(tmp_path, form):
    trips = """time,from,to,trips,status
2024-03-05 07:00,a,b,1,done
2024-03-05 07:30,b,a,1,done
never,nowhere,b,-1,cancelled
1900-01-01 07:00,a,b,1,cancelled
2024-03-06 07:00,a,b,many,cancelled
"""
    scenario = opened(tmp_path, trips, form, where="status=done", **HOUR)
    assert (scenario.demand.rate, scenario.counts["days_counted"]) == (1, 2)
    assert warned(scenario, "no trips on 1 of the 2 days")
    assert noted(scenario, "Rows left out by `where='status=done'`: 3 of 5.")
    day = opened(tmp_path, trips, form, where="status=done", period="1h", **HOUR)
    assert day.demand.expected.sum(axis=1).mean() == pytest.approx(1)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("where", ["weekday=Tue", "date=2024-03-05"])
def test_a_condition_on_days_leaves_the_other_days_out(tmp_path, form, where):
    trips = "date,weekday,time,from,to\n2024-03-05,Tue,07:00,a,b\n2024-03-06,Wed,07:30,b,a"
    scenario = opened(tmp_path, trips, form, where=where, **HOUR)
    assert (scenario.demand.rate, scenario.counts["days_counted"]) == (1, 1)


def test_rows_that_are_left_out_still_tell_the_order_of_day_and_month(tmp_path):
    trips = "time,from,to,ok\n3/11/2024 7:00,a,b,1\n3/12/2024 7:00,a,b,1\n3/13/2024 7:00,a,b,0"
    assert noted(opened(tmp_path, trips, where="ok=1", **HOUR), "Mon 2024-03-11 to Wed 2024-03-13")


def test_a_column_without_blanks_is_no_cause_for_a_warning(tmp_path):
    assert opened(tmp_path, "time,from,to,status\n07:00,a,b,done", where="status!=").warnings == []
