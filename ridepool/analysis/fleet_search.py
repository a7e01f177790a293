"""B_req by direct simulation."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from ridepool.analysis.fleet_estimate import estimate_fleet, fewest_stable, first_trial
from ridepool.analysis.threshold import log_odds, smallest_passing
from ridepool.base.values import ARRIVALS, CAPACITY, FLEET_SIZE, RATE, Number, refusal
from ridepool.model.scenario import Scenario
from ridepool.simulator.measuring.outcome import Outcome

RESOLUTION = 0.005  # of the fleet size; one run's noise hides anything finer
MIN_LOAD = 0.02  # the search gives up where vehicles stand idle nearly all the time
ALWAYS_SEARCHED = 500  # vehicles


@dataclass(frozen=True)
class FleetQuestion:
    """Which fleet reaches an efficiency? `arrivals` concerns only the prediction."""

    network: str
    rate: float
    capacity: int | None
    target_efficiency: float = 0.75
    arrivals: str = "exponential"

    def __post_init__(self) -> None:
        ARRIVALS.parse("arrivals", self.arrivals)
        object.__setattr__(self, "rate", RATE.parse("rate", self.rate))
        object.__setattr__(self, "capacity", CAPACITY.parse("capacity", self.capacity))
        if Number().parse("efficiency", self.target_efficiency) >= 1:
            raise refusal("efficiency", "below 1", self.target_efficiency)


class SearchResult(NamedTuple):
    fleet_size: int | None
    efficiency: float | None
    runs: int
    note: str | None


def search_fleet(
    scenario: Scenario, question: FleetQuestion, evaluate: Callable[[int], Outcome]
) -> SearchResult:
    """The smallest fleet whose run is steady and reaches the target.

    `evaluate(B)` is the outcome for B vehicles at the question's rate and capacity. Which fleets
    are asked for depends on these arguments alone, so a repeated search needs only stored runs.
    """
    outcome_of = cache(evaluate)
    target = question.target_efficiency

    def margin(fleet_size: int) -> float:
        outcome = outcome_of(fleet_size)
        if outcome.status != "steady" or outcome.efficiency is None:
            return -math.inf
        return log_odds(outcome.efficiency) - log_odds(target)

    offered_load = scenario.load_at(question.rate, 1)
    lowest = fewest_stable(offered_load, question.capacity)
    highest = min(max(math.ceil(offered_load / MIN_LOAD), ALWAYS_SEARCHED), FLEET_SIZE.highest)
    estimate = estimate_fleet(scenario, question.rate, question.capacity, target)
    start = first_trial(estimate, offered_load, question.capacity)
    fleet_size = smallest_passing(margin, start, lowest, highest, RESOLUTION)

    runs = outcome_of.cache_info().currsize
    if fleet_size is None:
        note = f"No fleet of up to {highest:,} vehicles reaches an efficiency of {target:g}."
        return SearchResult(None, None, runs, note)
    return SearchResult(fleet_size, outcome_of(fleet_size).efficiency, runs, None)
