"""The checker passes routes that were worked out by hand, and catches each way to spoil them."""

import inspect
import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from ridepool.model import violations as checker
from ridepool.model.bookings import Bookings
from ridepool.model.promises import BookedPromises, Promises
from ridepool.model.requests import Requests
from ridepool.model.roster import Break, Duty, Roster
from ridepool.model.routes import (
    BREAK,
    DRIVE,
    DROPOFF,
    END,
    PICKUP,
    REPOSITION,
    START,
    VISIT,
    Routes,
)
from ridepool.model.traffic import traffic_table
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from tests.simulator.insertion.places import line

# Five stops in a row, 60 s and 500 m apart. Every limit is just met. Times are in seconds.
LINE = line((0, 0, 1))
PROMISES = Promises(100, 1, 110, stop_time=10, ride_slack=20)
HOURS = ((0, True), (500, False), (1_000, True), (1_100, False))
REQUESTS = [(100, 1, 4, 1), (130, 2, 4, 2), (-50, 0, 1, 1)]  # time, origin, destination, seats
VISITS = [  # vehicle, kind, request, node, arrival, begin, departure, load
    (0, START, -1, 0, 0, 0, 100, 0),
    (0, PICKUP, 0, 1, 160, 160, 170, 1),
    (0, PICKUP, 1, 2, 230, 230, 240, 3),
    (0, DROPOFF, 0, 4, 360, 360, 360, 2),
    (0, DROPOFF, 1, 4, 360, 360, 499, 0),
    (0, REPOSITION, -1, 3, 559, 559, 559, 0),
    (0, END, -1, 3, 559, 559, 559, 0),
    (0, START, -1, 0, 1_000, 1_000, 1_100, 0),
    (0, END, -1, 0, 1_100, 1_100, 1_100, 0),
    (1, START, -1, 0, 0, 0, 0, 1),
    (1, DROPOFF, 2, 1, 60, 60, 500, 0),
    (1, END, -1, 1, 500, 500, 500, 0),
]
DRIVES = [(1, 1, 160), (2, 2, 230), (3, 3, 300), (3, 4, 360), (5, 3, 559), (10, 1, 60)]


def found(*edits, scenario=LINE, seats=3, hours=HOURS, vehicles=2, own=None, duty=(), **promises):
    """An edit is a table, a row, a column and the value. Gives the problems with their visits.

    With `own` columns of the bookings, they are checked as booked ahead.
    """
    tables = {
        "visits": np.array(VISITS, VISIT),
        "drives": np.array([(*each, 500) for each in DRIVES], DRIVE),
        "requests": np.rec.fromrecords(REQUESTS, names="time,origin,destination,seats"),
    }
    for table, row, column, value in edits:
        tables[table][column][row] = value
    for table in tables.values():
        for name in {"time", "arrival", "begin", "departure"}.intersection(table.dtype.names):
            table[name] *= 1_000
    requests = Requests(*np.array(tables["requests"].tolist()).T)
    kind = Detour
    if promises.get("private_share"):
        requests = replace(requests, private=np.array([False, True, False]))
    if own is not None:
        bookings = Bookings(**{role: np.array(column) for role, column in own.items()})
        demand = SimpleNamespace(bookings=bookings, clock_start=0)
        kind, scenario = BookedPromises, replace(scenario, demand=demand)
        requests = replace(requests, rows=np.arange(3), wheelchairs=bookings.wheelchairs)
    routes = Routes(requests, tables["visits"], tables["drives"])
    roster = Roster((Duty(vehicles, seats, hours, **dict(duty)),))
    violations = checker.violations(scenario, roster, kind(**vars(PROMISES) | promises), routes)
    assert all(each.vehicle == tables["visits"]["vehicle"][each.visit] for each in violations)
    return {(each.problem, each.visit) for each in violations}


def visit(row, **values):
    return [("visits", row, column, value) for column, value in values.items()]


SLOW = replace(LINE, traffic=traffic_table(((0, 1), (550, 0.5))))
APPOINTMENT = {"arrive_by": [361, np.nan, np.nan], "is_appointment": [True, False, False]}
CHAIR = {"wheelchairs": [0, 1, 0]}
RESTS = [*visit(5, kind=BREAK, departure=569), *visit(6, arrival=569, begin=569, departure=569)]
SPOILT = [
    ("a shift does not run from a start to an end", 7, visit(6, kind=REPOSITION), {}),
    ("a shift does not run from a start to an end", 0, visit(11, kind=REPOSITION), {}),
    ("a vehicle is out of order", 9, visit(slice(0, 9), vehicle=2), {"vehicles": 3}),
    ("the roster has no such vehicle", 10, [], {"vehicles": 1}),
    ("a rider is served twice", 4, visit(4, request=0), {}),
    ("a rider is served at another stop", 2, [("requests", 1, "origin", 3)], {}),
    ("a rider is not delivered", 2, visit(4, kind=REPOSITION), {}),
    ("a rider is not picked up", 4, visit(2, kind=REPOSITION), {}),
    ("time runs backwards", 5, visit(5, begin=558), {}),
    ("time runs backwards", 4, visit(3, departure=361), {}),
    ("a stop is cut short", 2, [], {"stop_time": 11}),
    ("there is no such street", 3, [("drives", 2, "node", 0)], {}),
    ("a street is driven too fast", 3, [("drives", 2, "arrival", 299)], {}),
    ("a street is driven too fast", 5, [], {"scenario": SLOW}),
    ("a street has another length", 1, [("drives", 0, "length", 499)], {}),
    ("a visit is not reached", 6, visit(6, node=2), {}),
    ("a visit is not reached", 10, visit(10, arrival=59), {}),
    ("a shift starts out of reach of the last one", 7, visit(7, arrival=738, begin=738), {}),
    ("the load is miscounted", 2, visit(2, load=2), {}),
    ("the load is miscounted", 9, visit(9, load=0), {}),
    ("there are more riders than seats", 2, [], {"seats": 2}),
    ("there are more riders than seats", 2, [], {"capacity_shares": "2=50,3=50"}),
    ("a private ride is shared", 2, [], {"private_share": 0.3}),
    ("a vehicle works off duty", 5, [], {"hours": ((0, True), (499, False))}),
    ("a vehicle works off duty", 2, [], {"hours": ((0, True), (130, False), (231, True))}),
    ("a rider is picked up before asking", 1, [("requests", 0, "time", 161)], {}),
    ("a rider waits too long", 2, [], {"max_wait": 99}),
    ("a rider arrives too late", 4, [], {"arrival_slack": 109}),
    ("a ride is too long", 3, [], {"ride_slack": 19}),
    ("a shift starts or ends away from the depot", 6, [], {"own": {}, "depot": "0"}),
    ("a rider has no time to board", 3, [], {"own": {"alighting_duration": [1, 0, 0]}}),
    ("a stop is cut short", 1, [], {"own": {"boarding_duration": [1, 0, 0]}}),
    ("a rider waits too long", 1, [], {"own": {"latest_pickup": [59, np.nan, np.nan]}}),
    ("a rider arrives too late", 3, [], {"own": {"arrive_by": [259, np.nan, np.nan]}}),
    ("a rider arrives too early", 3, [], {"own": {"earliest_dropoff": [261, np.nan, np.nan]}}),
    ("a rider arrives too early", 3, [], {"own": APPOINTMENT}),
    ("a rider is picked up before asking", 1, [], {"own": APPOINTMENT}),
    ("a ride is too long", 3, [], {"own": {"max_ride": [199, np.nan, np.nan]}}),
    ("a wheelchair has no place", 2, [], {"own": CHAIR, "duty": {"wheelchairs": 0}}),
    ("there are more riders than seats", 2, [], {"own": CHAIR, "seats": 2}),
    ("a rider has no time to board", 2, [], {"own": CHAIR, "wheelchair_time": 11}),
    ("a shift starts or ends away from the depot", 11, [], {"own": {}, "duty": {"depot": "0"}}),
    ("a vehicle is out beyond its shift", 8, [], {"own": {}, "duty": {"shift": (0, 1_099)}}),
    ("a vehicle is out beyond its shift", 6, [], {"own": {}, "duty": {"shift": (1, 1_100)}}),
    ("a break is missed", 0, [], {"duty": {"pause": Break(500, 558, 1)}}),
    ("a break is outside its window", 5, RESTS, {}),
    ("a break is outside its window", 5, RESTS, {"duty": {"pause": Break(560, 900, 10)}}),
    ("a break is outside its window", 5, RESTS, {"duty": {"pause": Break(500, 568, 10)}}),
    ("a break is cut short", 5, RESTS, {"duty": {"pause": Break(559, 900, 11)}}),
    ("a break is taken with riders", 5, [*RESTS, *visit(5, load=1)], {}),
]


def test_sound_routes_pass():
    assert found() == found(own={}) == set()
    assert found(*RESTS, duty={"pause": Break(559, 569, 10), "shift": (0, 1_100)}, own={}) == set()
    assert found(own=CHAIR, seats=2, duty={"wheelchairs": 1}) == set()


def test_a_rider_who_was_accepted_on_duty_may_be_served_after_it():
    assert found(hours=((0, True), (131, False), (499, True))) == set()


@pytest.mark.parametrize(("problem", "at", "edits", "changes"), SPOILT)
def test_a_violation_is_caught(problem, at, edits, changes):
    assert (problem, at) in found(*edits, **changes)


def test_every_problem_has_a_case():
    problems = re.findall(r'yield \(?\s*"(.*?)"', inspect.getsource(checker))
    assert set(problems) == {problem for problem, *_ in SPOILT}
