"""Which vehicles there are, and when each is on duty."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

from ridepool.base.clock import Steps, plain_steps, value_at


class Duty(NamedTuple):
    """So many vehicles that are alike, and work the same hours."""

    vehicles: int
    seats: int | None  # None is unlimited
    hours: Steps[int] = ((0, True),)  # whether they are on duty, by the time of day


@dataclass(frozen=True)
class Roster:
    """The vehicles are numbered from 0, in the order of their duties."""

    duties: tuple[Duty, ...]

    @classmethod
    def uniform(cls, vehicles: int, seats: int | None) -> "Roster":
        return cls((Duty(vehicles, seats),))

    @staticmethod
    @lru_cache  # a sizing asks for each many times
    def from_schedule(schedule: Steps[int], seats: int | None) -> "Roster":
        """Those with the lowest numbers are on duty."""

        def hours(needed: int) -> Steps[int]:
            return plain_steps((time, vehicles >= needed) for time, vehicles in schedule)

        levels = pairwise(sorted({0, *(vehicles for _, vehicles in schedule)}))
        return Roster(tuple(Duty(high - low, seats, hours(high)) for low, high in levels))

    @cached_property
    def fleet_size(self) -> int:
        return sum(duty.vehicles for duty in self.duties)

    @cached_property
    def schedule(self) -> Steps[int]:
        """How many are on duty, by the time of day."""
        changes = {time for duty in self.duties for time, _ in duty.hours}
        return plain_steps(
            (time, sum(duty.vehicles * value_at(duty.hours, time) for duty in self.duties))
            for time in changes
        )
