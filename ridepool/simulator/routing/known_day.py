"""Routes for a day whose bookings are all known."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from ridepool.base.compiling import kernel, signed
from ridepool.simulator.routing.day_shifts import DayShift
from ridepool.simulator.routing.draft import UNSERVED, Draft, empty_draft
from ridepool.simulator.routing.kinds import kinds_of, set_prices
from ridepool.simulator.routing.offers import cheapest_placing
from ridepool.simulator.routing.problem import RoutingProblem
from ridepool.simulator.routing.search import improve
from ridepool.simulator.routing.timetable import waypoints_of
from ridepool.simulator.routing.tries import ANY_COST, first_state

# By default a day gets so many tries, and so many for each booking. A tiny one needs no more than
# the last number for each.
TRIES_FOR_A_DAY, TRIES_FOR_EACH, MOST_FOR_EACH = 70_000, 50, 2_500


def tries_for(bookings: int, effort: int | None) -> int:
    usual = min(TRIES_FOR_A_DAY + TRIES_FOR_EACH * bookings, MOST_FOR_EACH * bookings)
    return effort * bookings if effort else usual


def kinds_on_offer(shifts: Sequence[DayShift]) -> tuple[np.ndarray, list[list[DayShift]]]:
    """KIND records, and the shifts of each. Those differ only in their vehicles."""
    groups = defaultdict(list)
    for shift in shifts:
        groups[shift.duty._replace(name="", vehicles=1), shift.since].append(shift)
    firsts = [
        own[0]._replace(rest=own[0].rest._replace(wish=own[len(own) // 2].rest.wish))
        for own in groups.values()
    ]
    kinds = kinds_of(firsts)
    kinds["count"] = list(map(len, groups.values()))
    set_prices(kinds, firsts)
    return kinds, list(groups.values())


def route_day(
    problem: RoutingProblem,
    shifts: list[list[DayShift]],
    limit: int | None,
    tries: int,
    generator: np.random.Generator,
    progress: Callable[[int], object],
) -> tuple[list[tuple[DayShift, np.ndarray]], np.ndarray]:
    """Each route's WAYPOINT records, and whether a vehicle of its own could serve each booking."""
    count = len(problem.neighbours)
    draft, state = empty_draft(problem, limit), first_state(count, generator)
    _weigh_possible(problem, draft, state.weights, state.chance[:0])
    improve(problem, draft, state, count, tries, progress)
    return list(waypoints_of(problem, draft, shifts)), state.weights > 0


@kernel
def _weigh_possible(
    problem: RoutingProblem, empty: Draft, weights: np.ndarray, no_chance: np.ndarray
) -> None:
    for booking in range(len(weights)):
        best = cheapest_placing(problem, empty, booking, signed(ANY_COST), no_chance)
        weights[booking] = best.vehicle != UNSERVED
