"""Sizing a day with `lookahead`, which ends in a roster."""

import pandas as pd
import pytest

import ridepool
from ridepool.base.clock import HOUR
from ridepool.inputs.vehicles import read_vehicles
from ridepool.sizing import scheduling
from tests.days import STREETS, TWO_PEAKS, town

KINDS = [
    {"name": "Van", "count": 1, "seats": 3, "wheelchairs": 2, "cost_per_hour": 40},
    {"name": "=Car", "count": 1, "seats": 4, "wheelchairs": 0, "cost_per_hour": 30},
]
SERVICE = {"dispatcher": "lookahead", "rate": 25, "depot": 12, "effort": 2, "max_wait": "8min"}
SERVICE |= {"wheelchair_share": 0.25, "wheelchair_time": "2min"}
RULES = {"shortest_shift": "3h", "longest_shift": "5h", "break_after": "2h30min"}


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    folder, scenario = (
        tmp_path_factory.mktemp("roster"),
        town(day_profile=TWO_PEAKS, window="06:00-12:00"),
    )
    files = {"database": folder / "runs.sqlite", "report": folder / "day.html"}
    asked = {"vehicles": KINDS, "requests": 1_000, **SERVICE, **RULES, **files}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scheduling, "MOST_RUNS", scheduling.USUAL_RUNS)
        return scenario, folder, ridepool.size(scenario, **asked)


def test_the_written_roster_meets_the_target_and_misses_without_any_van(plan):
    """Wheelchairs decide this fleet. The cars come with the mix, and some of them are spare."""
    scenario, folder, _ = plan
    fresh = {"requests": 30_000, "seed": 1, **SERVICE}
    days = ridepool.simulate(scenario, vehicles=folder / "day-4-seats.csv", **fresh)
    assert min(period.served_share for period in days.periods) >= 0.95
    assert days.wheelchair_served_share >= 0.95 and days.overtime_hours == 0
    roster = pd.read_csv(folder / "day-4-seats.csv", dtype=str)
    vans = roster.index[roster.name.str.startswith("Van")]
    fewer = [ridepool.simulate(scenario, vehicles=roster.drop(van), **fresh) for van in vans]
    assert max(each.wheelchair_served_share for each in fewer) < 0.95


def test_the_shifts_keep_their_rules_and_are_those_that_were_confirmed(plan):
    _, folder, sizing = plan
    [option], table = sizing.options, read_vehicles(folder / "day-4-seats.csv", "vehicles")
    assert table.duties == read_vehicles(option.roster, "vehicles").duties and not table.notes
    for duty in table.duties:
        (start, end), (opens, closes, length) = duty.shift, duty.pause
        assert 3 * HOUR <= end - start <= 5 * HOUR and (length, duty.depot) == (1_800, "12")
        assert max(closes - length - start, end - opens - length) <= 2.5 * HOUR
    assert {duty.name.split()[0] for duty in table.duties} == {"Van", "=Car"}
    assert option.fleet_size == len({row.name for row in option.roster})
    assert (
        option.paid_hours
        == option.outcome.paid_hours
        == option.vehicle_hours + len(table.duties) / 2
    )
    hourly = [duty.cost_per_hour * (duty.shift[1] - duty.shift[0]) / HOUR for duty in table.duties]
    assert option.cost_per_day == pytest.approx(sum(hourly))
    query = "SELECT json_array_length(roster), wheelchair_served_share FROM sizings"
    stored = ridepool.query(query, database=folder / "runs.sqlite").iloc[0].tolist()
    assert stored == [len(option.roster), option.outcome.wheelchair_served_share]
    assert f"{option.roster[0].break_start} and" in (folder / "day.html").read_text()


def test_a_mix_without_places_cannot_serve_the_wheelchairs():
    [option] = ridepool.size(town(), vehicles=KINDS[1:], **SERVICE).options
    assert option.status == "unreachable"
    assert "0.0% of the bookings with wheelchairs fit" in option.explanation


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"shortest_shift": "5h", "longest_shift": "4h"}, "is longer than `longest_shift`"),
        ({"shortest_shift": "8h", "break_after": "3h"}, "lasts at most 6 h 30 min"),
        ({"break_after": "4h", "dispatcher": "balanced"}, "`break_after` needs `dispatcher="),
        ({"vehicles": KINDS, "dispatcher": "balanced"}, "`vehicles` needs `dispatcher="),
        ({"longest_shift": "8h", "dispatcher": "balanced", "period": None}, "needs a period"),
        ({"capacities": ()}, "Give `capacities`, or `vehicles`"),
    ],
)
def test_rules_that_cannot_hold_are_refused(asked, message):
    usual = {"dispatcher": "lookahead", "period": "1h", "rate": 10, "capacities": 4}
    with pytest.raises(ridepool.InputError, match=message):
        ridepool.size(STREETS, **usual | asked)
