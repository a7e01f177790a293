"""What must hold for any day. The check of the kernels' bounds runs these."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridepool.booked.accounts import answer_to
from ridepool.model.routes import PICKUP
from tests.booked import days

seeded = settings(max_examples=150, derandomize=True, deadline=None, database=None)


@seeded
@given(days.lists, days.speeds, days.promises, days.prices, st.sampled_from([None, 1, 3]))
def routes_keep_every_limit(frame, speeds, promises, prices, fleet_size):
    scenario = days.town(frame, speed_factor=speeds)
    question, solution = days.checked_solution(
        scenario, fleet_size=fleet_size, **promises, **prices
    )
    visits, answer = solution.routes.visits, answer_to(question, solution)
    served = visits["request"][visits["kind"] == PICKUP]
    assert len(served) + len(answer.unserved) == len(frame)
    if fleet_size is None:
        assert sorted(served) == np.flatnonzero(solution.is_possible).tolist()


@seeded
@given(
    days.lists,
    days.speeds,
    days.promises,
    days.schedules,
    st.booleans(),
    st.sampled_from([None, None, 0, 0.6]),
    st.sampled_from([{}, {"window": "07:00-10:00"}, {"window": "07:00-10:00", "replay": False}]),
)
def simulated_days_keep_every_limit(frame, speeds, promises, schedule, rebalance, ahead, reading):
    scenario, chunks = days.town(frame, speed_factor=speeds, **reading), []
    options = promises | {"rebalance": rebalance, "booked_ahead": ahead}
    outcome, routes = days.checked_days(
        scenario, 3, schedule=schedule, on_trips=chunks.append, **options
    )
    pickups = routes.visits[routes.visits["kind"] == PICKUP]
    assert len(pickups) == sum((trips.vehicles >= 0).sum() for trips in chunks)
    assert outcome.vehicle_km == pytest.approx(
        routes.drives["length"].sum() / 1_000 / _days(scenario)
    )
    assert 0 <= outcome.idle_share <= 1 and outcome.overtime_hours >= 0
    booked = scenario.bookings_of(routes.requests).booking_time
    if ahead is None and booked is not None:
        known = (routes.requests.times + 1_000 * booked)[pickups["request"]]
        assert not np.any(pickups["begin"] < known - 5)


@seeded
@given(days.lists, days.speeds, days.promises, days.tables, st.sampled_from([None, 2]))
def routes_keep_to_their_vehicles(frame, speeds, promises, table, fleet_size):
    scenario = days.town(frame, speed_factor=speeds)
    question, solution = days.checked_solution(
        scenario, vehicles=table, fleet_size=fleet_size, **promises
    )
    answer = answer_to(question, solution)
    assert sum(each.served for each in answer.vehicles) + len(answer.unserved) == len(frame)
    assert answer.fleet_size <= (fleet_size or question.roster.fleet_size)


@seeded
@given(
    days.lists,
    days.speeds,
    days.promises,
    days.tables,
    st.booleans(),
    st.sampled_from([None, 0, 0.6]),
    st.sampled_from([{}, {"window": "07:00-10:00"}, {"window": "07:00-10:00", "replay": False}]),
)
def simulated_days_keep_to_their_vehicles(
    frame, speeds, promises, table, rebalance, ahead, reading
):
    scenario = days.town(frame, speed_factor=speeds, **reading)
    outcome, routes = days.checked_days(
        scenario, table, **promises, rebalance=rebalance, booked_ahead=ahead
    )
    assert outcome.vehicle_km == pytest.approx(
        routes.drives["length"].sum() / 1_000 / _days(scenario)
    )
    if "start" in table and table.start.notna().all():
        assert outcome.overtime_hours == 0


def _days(scenario):
    return 1 if scenario.demand.scalable else len(scenario.day.expected)
