"""Passengers, revenue service and walks, against a recount of what is exported."""

import numpy as np
import pandas as pd
import pytest

import ridepool
from ridepool import InputError
from tests.days import RULES, STREETS, TWO_PEAKS, town, trip_list
from tests.extracts import extract, opened, trips_between
from tests.towns import ROW, noted, open_files, write

HOURS = np.random.default_rng(1).uniform(7, 12, 150) + 24 * np.repeat([0, 1], 75)
LIST = trip_list(np.sort(HOURS)).assign(people=np.resize([1, 1, 2, 1, 3], 150))
PARTIES = {"column": "group=people"}
SLOW_MORNING = pd.DataFrame({"time": ["00:00", "08:10", "09:20"], "factor": [1, 0.6, 0.9]})
SCHEDULE = {"06:00": 2, "08:00": 5, "09:00": 1, "10:00": 3, "12:30": 0}
SHIFTS = [
    {"count": 2, "start": "06:30", "end": "12:45", "break_start": "09:00", "break_end": "10:30"},
    {"count": 1, "start": "07:30", "end": "11:00", "break_start": "07:30", "break_end": "08:00"},
]
SHIFTS = [row | {"break_length": "30min", "seats": 4, "depot": 12} for row in SHIFTS]


def recount(routes, days):
    totals = np.zeros(4)
    for _, shift in routes.groupby((routes.kind == "start").cumsum()):
        driving = (shift.arrival - shift.departure.shift()).fillna(0) / 3600
        pickups, dropoffs = (shift.index[shift.kind == kind] for kind in ("pickup", "dropoff"))
        inside = shift.loc[pickups[0] : dropoffs[-1]] if len(pickups) else shift[:0]
        hours = (
            np.ptp(inside.begin) / 3600 - 0.5 * sum(inside.kind == "break") if len(inside) else 0
        )
        people = shift.load.diff()[(shift.kind == "pickup") & shift.request.notna()].sum()
        deadhead = driving.sum() - driving[inside.index[1:]].sum()
        totals += [people, hours, inside.distance[1:].sum() / 1000, deadhead]
    return dict(zip(FIGURES, totals / days, strict=True))


FIGURES = ("passengers", "revenue_hours", "revenue_km", "deadhead_hours")


@pytest.mark.parametrize(
    ("reading", "asked", "days"),
    [
        ({"replay": True}, {"fleet_size": 3, **RULES}, 2),
        ({"replay": True, "speed_factor": SLOW_MORNING}, {"fleet_schedule": SCHEDULE, **RULES}, 2),
        ({"replay": True, "period": None}, {"fleet_size": 3, "dispatcher": "detour"}, 1),
        ({"window": "07:00-12:00"}, {"fleet_size": 3, "requests": 200, **RULES}, 3),
        (None, {"fleet_size": 2, "rate": 12, "requests": 500, **RULES}, 2),
        ({"replay": True}, {"vehicles": SHIFTS, "dispatcher": "lookahead", "effort": 2}, 2),
    ],
    ids=["replay", "schedule in traffic", "no period", "drawn", "all night", "lookahead"],
)
def test_a_days_figures_equal_a_recount(reading, asked, days):
    scenario = town() if reading is None else town(LIST, **PARTIES, **reading)
    found = ridepool.simulate(scenario, routes=True, cost_per_hour="$40", **asked)
    assert {name: getattr(found, name) for name in FIGURES} == pytest.approx(
        recount(found.routes, days)
    )
    assert found.passengers_per_revenue_hour == pytest.approx(
        found.passengers / found.revenue_hours
    )
    paid = (found.paid_hours or found.vehicle_hours) + (found.overtime_hours or 0)
    assert found.cost_per_passenger == pytest.approx(40 * paid / found.passengers)
    assert (found.mean_walk, found.mean_journey) == (0, found.mean_wait + found.mean_ride)


def test_a_routings_figures_equal_a_recount():
    found = ridepool.route(
        STREETS, demand=LIST, vehicles=SHIFTS, effort=2, cost_per_km="1/mi", **PARTIES
    )
    assert {name: getattr(found, name) for name in FIGURES} == pytest.approx(
        recount(found.routes, 2)
    )
    assert found.cost_per_passenger == pytest.approx(found.vehicle_km / 1.609344 / found.passengers)
    assert " miles of driving" in found.summary


def test_the_figures_are_stored_and_pooled(tmp_path):
    scenario, asked = town(day_profile=TWO_PEAKS), {"replications": 3, **RULES}
    ridepool.sweep(
        networks=scenario,
        fleet_sizes=2,
        rates=10,
        database=tmp_path / "x.sqlite",
        progress=False,
        **asked,
    )
    [stored] = ridepool.query("SELECT * FROM results", database=tmp_path / "x.sqlite").itertuples()
    found = ridepool.simulate(scenario, fleet_size=2, rate=10, **asked)
    for name in (*FIGURES, "passengers_per_revenue_hour", "mean_journey"):
        assert getattr(stored, name) == pytest.approx(getattr(found, name)) != 0


POINTS = "time,from_x,from_y,to_x,to_y\n8:00,0,0,3000,0\n8:20,1000,20,3000,0\n8:40,2700,0,250,0"


def between_two_stops(folder, trips=POINTS, **options):
    stops = write(folder, {"stops.csv": "node\na\nd"}) / "stops.csv"
    return open_files(folder, ROW, trips, stops=stops, replay=True, **options)


@pytest.mark.parametrize(
    ("trips", "metres"), [(POINTS, 1550 / 3), ("time,from,to\n8:00,a,d\n9:00,c,b", 1000)]
)
def test_the_walk_counts_in_the_journey(tmp_path, trips, metres):
    scenario = between_two_stops(tmp_path, trips)
    found = ridepool.simulate(scenario, fleet_size=1, dispatcher="balanced")
    assert found.mean_walk == pytest.approx(metres / 1.25, abs=0.01)
    assert found.mean_journey == pytest.approx(found.mean_walk + found.mean_wait + 300)
    assert noted(scenario, "The longest walk to or from a stop is 1,000 m.")


def test_riders_beyond_the_walk_are_not_served(tmp_path):
    scenario = between_two_stops(tmp_path, max_walk=500)
    found = ridepool.simulate(scenario, fleet_size=1, dispatcher="balanced")
    assert (found.served_share, found.mean_walk) == pytest.approx((2 / 3, 550 / 2 / 1.25), abs=0.01)
    assert scenario.warnings == [
        "33.3% of the trips are not served, as an end lies over 500 m from every stop."
    ]
    [option] = ridepool.size(scenario, capacities=4, dispatcher="balanced", cores=1).options
    assert (option.outcome.served_share, option.list_served_share) == pytest.approx((1, 2 / 3))
    with pytest.raises(InputError, match="For `max_walk`, you need a file"):
        open_files(tmp_path, ROW, max_walk=500)


def test_the_nearest_stop_may_lie_across_a_river(tmp_path):
    nodes = {1: (0, 0), 2: (600, 0), 3: (2000, 0), 4: (2000, 200), 5: (0, 200), 6: (2000, 3000)}
    river = extract(nodes, {11: ([1, 2], ""), 12: ([2, 3, 4, 5], ""), 13: ([4, 6], "")})
    stops = write(tmp_path, {"stops.csv": "node\n2\n5\n6"}) / "stops.csv"
    trips = trips_between(((0, 0), (2000, 3000)))
    walks = [
        opened(tmp_path, river, trips, stops=stops, max_walk=limit).counts["mean_walk"] * 1.25
        for limit in (None, 1000)
    ]
    assert walks == pytest.approx([4200, 600], abs=1)
