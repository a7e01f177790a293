"""Random days of bookings with every kind of limit, and checked runs of them."""

import numpy as np
import pandas as pd
from hypothesis import strategies as st

import ridepool
from ridepool.booked.question import routing_question
from ridepool.booked.solving import solve
from ridepool.inputs.vehicles import read_vehicles
from ridepool.model.violations import violations
from ridepool.simulator.dispatchers.lookahead.dispatcher import Lookahead
from ridepool.simulator.rosters import given_fleet
from ridepool.simulator.setting import Setting
from tests.days import STREETS
from tests.simulator.insertion.runs import checked_run

MONDAY = pd.Timestamp("2025-03-03")
RUSH = pd.DataFrame({"time": ["07:10", "07:40", "08:20", "09:00"], "factor": [0.4, 1, 0.7, 0.9]})
# Each way has a time of its own, so that hardly two routes are equally good.
UNEVEN = pd.concat([STREETS, STREETS.rename(columns={"source": "target", "target": "source"})])
UNEVEN = UNEVEN.assign(oneway=True, travel_time_s=np.random.default_rng(0).uniform(40, 160, 80))
EXTRAS = [
    *("booking_time", "arrive_by", "latest_pickup", "earliest_dropoff", "max_ride_s", "group"),
    *("boarding_duration_s", "alighting_duration_s", "appointments", "wheelchairs"),
]


def bookings(count, seed=0, extras=(), hours=2.0, days=1):
    """From seven o'clock on. Each extra column is blank for about half of them."""
    generator = np.random.default_rng(seed)
    origins = generator.integers(25, size=count)
    seconds = 7 * 3_600 + generator.integers(hours * 120, size=count) * 30
    wanted = MONDAY + pd.to_timedelta(seconds + generator.integers(days, size=count) * 86_400, "s")

    def some(low, high):
        return pd.Series(generator.integers(low, high, count)).where(generator.random(count) < 0.5)

    def later(low, high):
        return wanted + pd.to_timedelta(some(low, high), "s")

    columns = {
        "booking_time": later(-20_000, 0).where(generator.random(count) < 0.5, later(-1_500, 0)),
        "arrive_by": later(1_500, 3_000),
        "latest_pickup": later(0, 1_200),
        "earliest_dropoff": later(0, 1_200),
        "max_ride_s": some(300, 1_500),
        "group": generator.integers(1, 4, count),
        "boarding_duration_s": some(0, 200),
        "alighting_duration_s": some(0, 100),
        "wheelchairs": generator.choice([0, 0, 0, 1, 1, 2], count),
    }
    frame = pd.DataFrame({"booking_id": [f"B{n}" for n in range(count)], "wanted_time": wanted})
    frame = frame.assign(
        origin=origins, destination=(origins + generator.integers(1, 25, count)) % 25
    )
    frame = frame.assign(**{name: columns[name] for name in extras if name in columns})
    if "appointments" in extras:
        frame["arrive_by"] = columns["arrive_by"]
        frame["wanted_time"] = frame.wanted_time.mask(
            frame.arrive_by.notna() & (frame.index % 2 == 1)
        )
    return frame


def town(frame, **options):
    options = {"replay": True, "period": "1h", "stops": "demand"} | options
    return ridepool.open_scenario(UNEVEN, frame, ridepool.TownOptions(**options))


def checked_solution(scenario, **options):
    question = routing_question(scenario, options)
    solution, rules = solve(question), question.options
    assert violations(scenario, question.roster, rules, solution.routes) == []
    return question, solution


def checked_days(scenario, fleet, capacity=4, schedule=(), on_trips=None, **options):
    """`fleet` is a number of vehicles, or a table of them."""
    rules = Lookahead.on(scenario, options)
    if isinstance(fleet, int):
        setting = Setting(fleet, scenario.offered_load(fleet), capacity, rules, schedule=schedule)
    else:
        roster, _ = given_fleet(scenario, rules, read_vehicles(fleet, "vehicles"), capacity)
        setting = Setting.of(roster, scenario.offered_load(roster.fleet_size), rules)
    return checked_run(scenario, setting, on_trips)


def vehicles(rows, seed=0, columns=()):
    """Shifts around the bookings' hours, some overnight. Some rows have no shift or no break."""
    generator, table = np.random.default_rng(seed), []

    def clock(minutes):
        return f"{minutes // 60 % 24:02}:{minutes % 60:02}"

    for _ in range(rows):
        start = generator.choice([generator.integers(390, 480), 330, -90], p=[0.7, 0.2, 0.1])
        end, length = generator.integers(max(start, 420) + 50, 620), generator.integers(5, 30)
        first = generator.integers(max(start, 410), end - length + 1)
        last = min(first + length + generator.choice([0, 10, 60]), end)
        parts = {
            "name": {"name": generator.choice(["Van", "Bus"])},
            "count": {"count": generator.integers(1, 3)},
            "seats": {"seats": generator.integers(1, 5)},
            "wheelchairs": {"wheelchairs": generator.integers(3)},
            "depot": {"depot": generator.choice(["0", "12", "24"])},
            "prices": {
                "cost_per_hour": generator.integers(20, 60),
                "cost_per_km": generator.integers(1, 9) / 10,
            },
            "shift": {"start": clock(start), "end": clock(end)},
            "break": {
                "break_start": clock(first),
                "break_end": clock(last),
                "break_length": f"{length}min",
            },
        }
        kept = [at for at in columns if at not in ("shift", "break") or generator.random() < 0.8]
        table.append({"count": 1} | {key: value for at in kept for key, value in parts[at].items()})
    return pd.DataFrame(table)


lists = st.builds(
    bookings,
    st.integers(1, 40),
    st.integers(0, 2**32),
    st.sets(st.sampled_from(EXTRAS)).map(sorted),
    st.sampled_from([0.25, 2.0]),
    st.integers(1, 2),
)
COLUMNS = ["name", "count", "seats", "wheelchairs", "depot", "prices", "shift", "break"]
tables = st.builds(
    vehicles,
    st.integers(1, 4),
    st.integers(0, 2**32),
    st.sets(st.sampled_from(COLUMNS), max_size=4).map(lambda out: sorted(set(COLUMNS) - out)),
)
speeds = st.sampled_from([1.0, RUSH])
promises = st.fixed_dictionaries(
    {
        "max_wait": st.sampled_from([60, 600, 1_800]),
        "stop_time": st.sampled_from([0, 25]),
        "boarding_time": st.sampled_from([0, 40]),
        "wheelchair_time": st.sampled_from([None, 150]),
        "ride_factor": st.sampled_from([None, 1.3]),
        "depot": st.sampled_from([None, "12"]),
        "capacity": st.sampled_from([1, 3, None]),
        "effort": st.sampled_from([1, 10]),
    }
)
prices = st.fixed_dictionaries(
    {"cost_per_hour": st.sampled_from([None, 30]), "cost_per_km": st.sampled_from([None, 0.4])}
)
# Each has three vehicles at its peak.
schedules = st.sampled_from(
    [(), ((0, 0), (26_100, 3), (28_800, 1)), ((0, 3), (26_400, 0), (27_000, 2), (30_000, 3))]
)
