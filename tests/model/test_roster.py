from hypothesis import given, settings
from hypothesis import strategies as st

from ridepool.base.clock import HOUR, plain_steps, value_at
from ridepool.model.roster import Duty, Roster


def test_a_fleet_without_a_schedule_is_one_duty():
    assert Roster.from_schedule(((0, 5),), 4) == Roster.uniform(5, 4) == Roster((Duty(5, 4),))


@settings(max_examples=50, derandomize=True, deadline=None, database=None)
@given(st.dictionaries(st.integers(0, 23), st.integers(1, 9), min_size=1))
def test_a_schedule_keeps_the_lowest_numbers_on_duty(by_hour):
    schedule = plain_steps((hour * HOUR, vehicles) for hour, vehicles in by_hour.items())
    roster = Roster.from_schedule(schedule, None)
    assert (roster.schedule, roster.fleet_size) == (schedule, max(by_hour.values()))
    for hour, vehicles in by_hour.items():
        by_number = [
            value_at(d.hours, hour * HOUR) for d in roster.duties for _ in range(d.vehicles)
        ]
        assert by_number == [number < vehicles for number in range(roster.fleet_size)]
