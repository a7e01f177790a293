"""Routes for a day whose bookings are all known."""

from collections.abc import Callable

import numpy as np

from ridepool.base.compiling import kernel, signed
from ridepool.simulator.routing.draft import UNSERVED, Draft, empty_draft, keep_a_vehicle_ready
from ridepool.simulator.routing.offers import cheapest_placing
from ridepool.simulator.routing.places import ANYWHERE, Atlas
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


def route_day(
    problem: RoutingProblem,
    atlas: Atlas,
    vehicles: int | None,
    tries: int,
    generator: np.random.Generator,
    progress: Callable[[int], object],
) -> tuple[np.ndarray, np.ndarray]:
    """WAYPOINT records, and for each booking whether a vehicle of its own could serve it."""
    count = len(problem.neighbours)
    [depot] = np.searchsorted(problem.nodes, atlas.depots).tolist() or [ANYWHERE]
    draft, state = (
        empty_draft(count, min(vehicles or count, count), depot),
        first_state(count, generator),
    )
    _weigh_possible(problem, draft, state.weights, state.chance[:0])
    improve(problem, draft, state, count, tries, progress)
    return waypoints_of(problem, draft), state.weights > 0


@kernel
def _weigh_possible(
    problem: RoutingProblem, empty: Draft, weights: np.ndarray, no_chance: np.ndarray
) -> None:
    keep_a_vehicle_ready(empty)
    for booking in range(len(weights)):
        best = cheapest_placing(problem, empty, booking, signed(ANY_COST), no_chance)
        weights[booking] = best.vehicle != UNSERVED
