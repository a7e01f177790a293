"""The dispatcher that plans ahead. Light to import."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from ridepool.base.digests import digest_of
from ridepool.base.errors import InputError, named
from ridepool.model.bookings import PLANNED_ROLES, Bookings
from ridepool.model.named_places import depot_nodes
from ridepool.model.promises import BookedPromises
from ridepool.model.requests import Requests
from ridepool.model.scenario import Scenario
from ridepool.model.wheelchairs import wheelchair_share, with_wheelchairs
from ridepool.simulator.course import Conditions, Course
from ridepool.simulator.insertion.dispatcher import InsertionDispatcher
from ridepool.simulator.interface import Fleet
from ridepool.simulator.routing.service_days import check_day_size
from ridepool.simulator.streams import RandomStreams

USUAL_EFFORT = 20


@dataclass(frozen=True)
class Lookahead(BookedPromises, InsertionDispatcher):
    name, version, plans_days = "lookahead", 1, True
    without = ("measure_p_delay", "capacity_shares", "private_share")
    summary = "plans the bookings that are known ahead, and fits later ones in"
    rule = (
        "What is booked before a day starts is planned together. Each later request gets its "
        "answer at once, and waiting riders change vehicles to make room or to save time."
    )

    # Of all that it uses of a scenario, and that the scenario's digest leaves out.
    bookings_digest: str | None = field(default=None, kw_only=True)

    @classmethod
    def on(cls, scenario: Scenario, given: Mapping[str, object]) -> Self:
        dispatcher, own = super().on(scenario, given), named("dispatcher", cls.name)
        if not scenario.network.real:
            raise InputError(f"{own} needs real streets: a model network has no days.")
        if scenario.demand.is_steady:
            days = f"{named('period', '1h')}, or {named('replay')} for a list's own"
            raise InputError(f"{own} serves whole days, so give {days}.")
        wheelchair_share(scenario, dispatcher)  # refuses a share beside a column
        listed = (scenario.demand.bookings or Bookings()).columns
        used: list[Any] = [listed.get(role) for role in (*PLANNED_ROLES, "is_appointment")]
        used = [np.nan_to_num(each, nan=np.inf) if each is not None else None for each in used]
        if scenario.day and (trips := scenario.day.trips) and trips.shared_times is not None:
            used += [np.nan_to_num(trips.shared_times, nan=np.inf), trips.grid]
        used += [scenario.demand.clock_start, *depot_nodes(scenario, dispatcher.depot)]
        return replace(dispatcher, bookings_digest=digest_of(*used))

    @staticmethod
    def parties(scenario: Scenario) -> np.ndarray | None:
        return (scenario.demand.bookings or Bookings()).group

    @property
    def tries_each(self) -> int:
        return self.effort or USUAL_EFFORT

    def values(self) -> dict[str, Any]:
        return super().values() | {"bookings_digest": self.bookings_digest}

    def roles_used(self) -> Collection[str]:
        return PLANNED_ROLES

    def fleet(self, conditions: Conditions, streams: RandomStreams) -> Fleet:
        from ridepool.simulator.dispatchers.lookahead.fleet import LookaheadFleet

        def seated(requests: Requests) -> Requests:
            requests = self.with_seats(conditions.scenario, requests, streams.groups)
            return with_wheelchairs(conditions.scenario, self, requests, streams.bookings[1])

        return LookaheadFleet(conditions, replace(self, effort=self.tries_each), streams, seated)

    def course(self, conditions: Conditions) -> Course:
        if conditions.protocol.time_series:
            raise InputError(
                f"{named('dispatcher', self.name)} has no {named('time_series')}. "
                f"{named('period', '15min')} shows how its service changes over the day."
            )
        check_day_size(_daily_requests(conditions))
        return super().course(conditions)

    def microseconds_per_request(self, conditions: Conditions) -> float:
        each_try = 6 + 0.6 * conditions.fleet_size
        each_try *= 3 if conditions.scenario.traffic.size else 1
        return self.tries_each * each_try + 3_000 / _daily_requests(conditions)

    def description(self, scenario: Scenario) -> dict[str, str]:
        words = super().description(scenario)
        notice = "Each booking is known from its booking time, or else from its earliest pick-up."
        if self.booked_ahead is not None:
            notice = (
                f"{self.booked_ahead:.0%} of the requests are known before their day starts, and "
                "the rest at their wanted time."
            )
        home = f"and ends its day at {self.depot}" if self.depot else "its day where trips start"
        duty = (
            f"A vehicle starts {home}. It takes the requests that are wanted while it is on duty, "
            "or that can wait until then. Its work before and after is overtime."
        )
        return words | {"Notice": notice, "Duty": duty}

    def caveat(self) -> str:
        return ""


def _daily_requests(conditions: Conditions) -> float:
    scenario = conditions.scenario
    if scenario.day is None:
        return scenario.demand.request_count or 1
    return scenario.day.daily_requests(scenario.rate_at(conditions.load, conditions.fleet_size))
