"""What all dispatchers that insert requests into plans have in common. Light to import."""

import math
from abc import abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from ridepool.base.digests import digest_of
from ridepool.base.errors import InputError, named
from ridepool.base.values import REQUESTS
from ridepool.model.promises import Promises
from ridepool.model.requests import Requests
from ridepool.model.scenario import Scenario
from ridepool.model.sharing import Sharing
from ridepool.simulator.course import Conditions, Course, plain_course
from ridepool.simulator.interface import Dispatcher, power_of_two

WARM_UP_TURNOVERS, LEAST_WARM_UP = 10, 5_000
MEASURED_TURNOVERS, LEAST_MEASURED = 20, 20_000
LONGEST_WAIT_IN_MEAN_TRIPS = 5
REQUESTS_PER_SPARE_VEHICLE = 32


@dataclass(frozen=True)
class InsertionDispatcher(Sharing, Promises, Dispatcher):
    supports, can_reject = frozenset({"period", "fleet_schedule", "routes", "vehicles"}), True
    for_shorter_waits = "Tighten the limits on wait and arrival"

    # A scenario's digest seeds its runs, so it has only times and places. This tells apart the
    # runs with a list's own parties.
    parties_digest: str | None = field(default=None, kw_only=True)

    @classmethod
    def on(cls, scenario: Scenario, given: Mapping[str, object]) -> Self:
        dispatcher, parties = super().on(scenario, given), cls.parties(scenario)
        if parties is None:
            return dispatcher
        if dispatcher.group_shares[1:]:
            column = named("column", "group=NAME")
            column = column if scenario.has_named_parties else "a list with parties of its own"
            raise InputError(f"Give either {named('group_shares')} or {column}, not both.")
        return replace(
            dispatcher, parties_digest=digest_of(parties, scenario.demand.booking_shares())
        )

    @staticmethod
    def parties(scenario: Scenario) -> np.ndarray | None:
        """The people in each booking, if it counts them."""
        return scenario.parties

    def with_seats(
        self, scenario: Scenario, requests: Requests, generator: np.random.Generator
    ) -> Requests:
        if (parties := self.parties(scenario)) is not None:
            requests = replace(requests, seats=parties[requests.rows].astype(np.int64))
        return self.with_parties(requests, generator)

    def values(self) -> dict[str, Any]:
        parties = {"parties_digest": self.parties_digest} if self.parties_digest else {}
        return super().values() | parties

    def roles_used(self) -> Collection[str]:
        return ("group",) if self.parties_digest else ()

    @property
    @abstractmethod
    def rule(self) -> str:
        """How it chooses among a request's offers, for a report."""

    def course(self, conditions: Conditions) -> Course:
        """Counted in turnovers, after each of which the fleet has about all new riders.

        A turnover is the longest wait plus a mean trip. At one request rate, the course is the
        same for every fleet.
        """
        wait = min(self.max_wait / conditions.scenario.mean_trip, LONGEST_WAIT_IN_MEAN_TRIPS)
        per_turnover = conditions.load * conditions.fleet_size * (1 + wait)
        warm_up = max(_thousands(WARM_UP_TURNOVERS * per_turnover), LEAST_WARM_UP)
        block = max(_thousands(MEASURED_TURNOVERS * per_turnover), LEAST_MEASURED)
        return plain_course(conditions, warm_up, block)

    def sizing_requests(self, conditions: Conditions) -> int | None:
        """Idle vehicles keep their even start, which flatters the waits, until each had trips."""
        spare = round(conditions.fleet_size * (1 - conditions.load))
        needed, course = REQUESTS_PER_SPARE_VEHICLE * power_of_two(spare), self.course(conditions)
        return max(needed, course.block) if needed > course.requests - course.block else None

    def microseconds_per_request(self, conditions: Conditions) -> float:
        is_retimed = conditions.scenario.traffic.size > 0
        return super().microseconds_per_request(conditions) * (3 if is_retimed else 1)

    def share_that_fits(self, scenario: Scenario, capacity: int | None) -> float:
        return round(sum(self._party_shares(scenario)[:capacity]), 9)

    def _party_shares(self, scenario: Scenario) -> list[float]:
        """Of the requests for 1, 2, ... seats."""
        if (parties := self.parties(scenario)) is None:
            return list(self.group_shares)
        return np.bincount(parties, scenario.demand.booking_shares())[1:].tolist()

    def description(self, scenario: Scenario) -> dict[str, str]:
        real = scenario.network.real
        idling = "move to where they are missing" if self.rebalance else "stay where they are"
        return {
            "Dispatch": f"{self.rule} A request that fits nowhere is rejected.",
            "Promises": self.promised(real=real),
            "Vehicles": f"{self.standing(real=real)} Idle vehicles {idling}.",
            **self.limits_in_words(self._party_shares(scenario)),
        }

    def caveat(self) -> str:
        drift = (
            "Without rebalancing, idle vehicles slowly gather where few trips start, so the "
            "service can depend on the length of a run."
        )
        return "" if self.rebalance else drift

    def advice(self, measurement: str) -> str:
        advice = self.for_shorter_waits
        if measurement == "served_share":
            advice = "Allow a longer wait or a later arrival"
            advice += " or a longer ride" if self.ride_limit else ""
        return f"{advice}." if self.rebalance else f"{advice}, or let idle vehicles rebalance."


def _thousands(requests: float) -> int:
    # Rounding first hides the last digits of the load, which do differ between fleets.
    return min(1_000 * math.ceil(round(requests / 1_000, 4)), REQUESTS.highest)
