"""Sizing a day: schedules, shifts and costs, from the question to the files and the database."""

import json
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import ridepool
from ridepool.base.values import LOAD
from ridepool.cli.main import main
from ridepool.simulator.dispatchers.balanced.dispatcher import Balanced
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.sizing.answer import Answer, FleetResult
from ridepool.sizing.asking import checked_question
from ridepool.sizing.notes import notes_on
from ridepool.sizing.prices import prices_by_capacity
from tests.browser import needs_chromium, page_html
from tests.days import RULES, STREETS, TWO_PEAKS, by_hour, town, trip_list

PRICES = {"cost_per_hour": [34, 30], "cost_per_km": 0.4}


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    folder, scenario = tmp_path_factory.mktemp("plan"), town(day_profile=TWO_PEAKS)
    asked = {"rate": 60, "capacities": [4, 2], "shortest_shift": "4h", **PRICES, **RULES}
    files = {"database": folder / "runs.sqlite", "report": folder / "day.html"}
    return scenario, asked, folder, ridepool.size(scenario, **asked, **files)


def served_on_fresh_days(scenario, schedule, capacity):
    fleet = {"fleet_schedule": schedule, "capacity": capacity, "rate": 60, "seed": 1}
    outcome = ridepool.simulate(scenario, **fleet, **RULES, requests=100_000)
    return by_hour(outcome.periods, "served_share")


def test_the_written_schedule_meets_the_target_in_every_hour_and_no_smaller_peak_does(plan):
    scenario, _, folder, sizing = plan
    for option in sizing.options:
        file = folder / f"day-{option.capacity}-seats.csv"
        served = served_on_fresh_days(scenario, file, option.capacity)
        assert min(served[hour] for hour in range(6, 20)) >= 0.95
        fleets = by_hour(option.schedule, "vehicles")
        assert [hour for hour, count in fleets.items() if count] == list(range(6, 20))
        assert (option.fleet_size, option.vehicle_hours) == (fleets[8], sum(fleets.values()))
        fewer = [(start, count - 2 * (start == 8 * 3600)) for start, count in option.schedule]
        assert served_on_fresh_days(scenario, fewer, option.capacity)[8] < 0.95


def test_costs_follow_from_the_paid_hours_and_the_distance(plan):
    *_, sizing = plan
    for option, per_hour in zip(sizing.options, [30, 34], strict=True):
        outcome = option.outcome
        assert option.paid_hours > option.vehicle_hours
        cost = per_hour * (option.paid_hours + outcome.overtime_hours) + 0.4 * outcome.vehicle_km
        assert option.cost_per_day == pytest.approx(cost)
        assert option.cost_per_trip == pytest.approx(cost / (24 * 60 * outcome.served_share))
    assert sizing.cheapest_capacity == 4
    assert "Vehicles with 4 seats are the cheapest" in sizing.summary


def test_sizes_that_cost_the_same_are_called_so():
    asked = {"rate": 10, "capacities": [6, 8], "requests": 2_000, "cost_per_hour": 30, **RULES}
    assert "Those with 8 seats cost about the same" in ridepool.size(STREETS, **asked).summary


def test_a_single_day_drawn_from_a_week_gets_a_note(caplog):
    week = town(trip_list(np.random.default_rng(0).uniform(0, 7 * 24, 700)))
    for replications in (7, 1):
        assert "This simulates" not in caplog.text
        ridepool.simulate(week, fleet_size=2, replications=replications, **RULES)
    assert "This simulates 1 day" in caplog.text


def test_a_stored_plan_is_not_simulated_again_and_can_be_queried(plan):
    scenario, asked, folder, sizing = plan
    again = ridepool.size(scenario, **asked, database=folder / "runs.sqlite", cores=1)
    assert again.runs_simulated == 0
    assert again.to_dict()["options"] == sizing.to_dict()["options"]
    stored = ridepool.query("SELECT * FROM sizings", database=folder / "runs.sqlite").iloc[1]
    assert json.loads(stored.schedule) == sizing.to_dict()["options"][1]["schedule"]
    assert stored.cost_per_day == sizing.options[1].cost_per_day


@needs_chromium
def test_the_report_opens_with_the_answer_and_then_the_day(plan):
    page = page_html(plan[2] / "day.html")
    marks = ['id="answer"', 'id="day"', 'id="shifts"', 'id="periods"', 'id="assumptions"']
    assert sorted(marks, key=page.index) == marks
    assert "4 seats, the cheapest" in page


@pytest.mark.parametrize("share", [1e-5, 1e-4, 1e-3])
def test_a_period_with_hardly_any_requests_gets_a_vehicle_and_a_note(share):
    profile = pd.DataFrame({"hour": [3, 4, 5, 6], "share": [share, 0, 10, 10]})
    sizing = ridepool.size(town(day_profile=profile), rate=2, capacities=4, **RULES)
    fleets = by_hour(sizing.options[0].schedule, "vehicles")
    assert (fleets[3], fleets[4]) == (1, 0)
    assert any("unproven in the period from 03:00" in note for note in sizing.notes)
    assert "partly unproven" in sizing.summary


def test_a_target_near_perfection_keeps_every_period_lean():
    scenario = town(window="07:00-13:00")
    asked = {"rate": 60, "capacities": 4, "served_share": 0.99, "requests": 400, **RULES}
    schedule = ridepool.size(scenario, **asked).options[0].schedule
    fewer = [(start, max(count - 3, 0)) for start, count in schedule]
    assert min(served_on_fresh_days(scenario, schedule, 4).values()) >= 0.99
    assert max(served_on_fresh_days(scenario, fewer, 4).values()) < 0.99


def test_too_small_a_fleet_still_gets_the_best_plan_and_the_hours_that_miss():
    scenario = town(day_profile=TWO_PEAKS, window="06:00-12:00")
    asked = {"rate": 100, "capacities": 2, "max_fleet": 9, "shortest_shift": "2h", **RULES}
    [option] = ridepool.size(scenario, **asked).options
    assert (option.status, option.fleet_size) == ("unreachable", None)
    assert option.missed_periods == (7 * 3600, 8 * 3600) and option.shifts
    assert "misses a target in the periods from 07:00 and 08:00." in option.explanation
    fleets, served = (
        by_hour(option.schedule, "vehicles"),
        by_hour(option.outcome.periods, "served_share"),
    )
    assert fleets[7] == fleets[8] == 9 > fleets[11]
    assert [hour for hour, share in served.items() if share < 0.95] == [7, 8]


def test_a_period_that_no_fleet_can_serve_is_named():
    asked = {"rate": 20, "capacities": 1, "efficiency": 0.99, "requests": 100, **RULES}
    [option] = ridepool.size(town(window="07:00-08:00"), **asked).options
    assert (option.status, option.schedule) == ("unreachable", None)
    assert "From 07:00, even 122 vehicles leave the efficiency at" in option.explanation


def test_a_replay_without_periods_names_its_worst_hour():
    generator = np.random.default_rng(0)
    listed = trip_list([*generator.uniform(5.5, 23, 900), *generator.uniform(17, 18, 150)])
    sizing = ridepool.size(STREETS, demand=listed, replay=True, capacities=2, **RULES)
    assert any("In its worst hour, from 17:00, the served share is" in n for n in sizing.notes)


def test_a_steady_demand_has_costs_for_24_hours():
    asked = {"rate": 50, "capacities": 4, "requests": 2_000, **RULES}
    assert ridepool.size(STREETS, **asked).options[0].cost_per_day is None
    [option] = ridepool.size(STREETS, **asked, cost_per_hour=30, cost_per_km=1).options
    expected = 30 * 24 * option.fleet_size + option.outcome.vehicle_km
    assert option.cost_per_day == pytest.approx(expected, rel=0.01)


def test_the_command_writes_a_schedule_that_simulate_reads(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    STREETS.to_csv("streets.csv", index=False)
    shared = "--network streets.csv --window 23:00-01:00 --period 1h --rate 80 --capacity 4 "
    shared += "--dispatcher balanced"
    assert main(f"size {shared} --no-report --json".split()) == 0
    [option] = json.loads(capsys.readouterr().out)["options"]
    assert [row["start"] for row in option["schedule"]] == [82_800, 0, 3_600]
    assert main(f"simulate {shared} --json --fleet-schedule {option['schedule_file']}".split()) == 0
    day = json.loads(capsys.readouterr().out)
    assert day["vehicle_hours"] == option["vehicle_hours"]
    assert [(p["start"], p["vehicles"]) for p in day["periods"]] == [
        tuple(row.values()) for row in option["schedule"][:2]
    ]
    assert main(f"size {shared} --no-report --shortest-shift 3h".split()) == 0
    assert "Shifts with 4 seats" in capsys.readouterr().out


def test_periods_in_a_sweep_are_pooled_alike_in_python_and_in_sql(tmp_path):
    schedules = [{"06:00": 3, "20:00": 0}, [("06:00", 2), ("08:00", 5), ("20:00", 0)]]
    asked = {"networks": STREETS, "period": "2h", "day_profile": TWO_PEAKS, "rates": 20, **RULES}
    asked |= {"fleet_schedule": schedules, "replications": 3, "database": tmp_path / "runs.sqlite"}
    results = ridepool.sweep(**asked)
    assert (results.fleet_size.tolist(), results.vehicle_hours.tolist()) == ([3, 5], [42, 64])
    stored = ridepool.query("SELECT * FROM period_results", database=asked["database"])
    periods = pd.concat(results.periods.tolist(), ignore_index=True)
    pd.testing.assert_frame_equal(stored[periods.columns], periods, check_dtype=False)


def test_a_plot_tells_schedules_with_the_same_peak_apart():
    schedules = [{"06:00": 3, "20:00": 0}, {"06:00": 3, "18:00": 1}, {"00:00": 3}]
    results = ridepool.sweep(
        networks=STREETS, period="6h", rates=20, fleet_schedule=schedules, **RULES
    )
    labels = {text.get_text() for text in ridepool.figure("waits", results).legends[0].texts}
    assert {"schedule 1 (42 h)", "schedule 2 (48 h)", "constant fleet"} <= labels


@pytest.mark.parametrize("prices", ["36,30", [36, 30], {4: 30, 8: 36, 12: 40}, "4=30,8=36"])
def test_prices_follow_the_capacities_as_they_were_given(prices):
    paired = prices_by_capacity({"cost_per_hour": prices}, [8, 4])
    assert paired == {"cost_per_hour": ((4, 30), (8, 36))}


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        ("1,2,3", "3 prices for 2"),
        ("0,35", "such as 0.35"),
        ({4: 1}, "no price for 8"),
        (-1, "0 or"),
    ],
)
def test_doubtful_prices_are_refused(prices, message):
    with pytest.raises(ridepool.InputError, match=message):
        prices_by_capacity({"cost_per_km": prices}, [4, 8])


def test_the_notes_on_a_day_with_more_riders_than_the_highest_load_allows_one_vehicle():
    question = checked_question(town(), 4, Balanced(600, 1.5, 600), rate=50_000, served_share=0.9)
    option = Answer(4, "sized", nearby=(FleetResult.of(900, "meets", [Outcome("steady")] * 12),))
    assert question.offered_load > LOAD.highest
    assert notes_on(SimpleNamespace(question=question), [option]) == (question.dispatcher.caveat(),)
