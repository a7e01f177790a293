"""The gaps between two slots that a pick-up may fit into.

The exact travel times lie in tables far larger than the processor's caches. So those of cells
rule most gaps out first, and the times for the others are fetched side by side.
"""

import numpy as np

from ridepool.base.compiling import inlined, unsigned
from ridepool.simulator.kernels.filtering import either
from ridepool.simulator.kernels.prefetching import CELLS_PER_CACHE_LINE, prefetch
from ridepool.simulator.routing.draft import Draft, kind_of, route_of
from ridepool.simulator.routing.kinds import exceeds
from ridepool.simulator.routing.places import ANYWHERE
from ridepool.simulator.routing.problem import RoutingProblem, earliest_for
from ridepool.simulator.routing.timing import first_gap


@inlined
def list_gaps(problem: RoutingProblem, draft: Draft, booking: int) -> int:
    """Writes them to `draft.gaps`, and returns how many they are. All have room for the booking."""
    pickup, totals, count = problem.windows[2 * booking], draft.totals[0], 0
    for cell in range(0, problem.cells.ticks_to.shape[1], CELLS_PER_CACHE_LINE):
        prefetch(problem.cells.ticks_to, pickup["place"], cell)
        prefetch(problem.cells.ticks_from, pickup["place"], cell)
    for vehicle in range(totals["rows"]):  # in a loop of their own, these searches overlap
        first = first_gap(route_of(draft.now, vehicle), pickup["earliest"] + pickup["service"])
        draft.now.heads[vehicle]["first_gap"] = first
    may_start = totals["in_use"] < totals["limit"]
    for vehicle in range(totals["rows"]):
        size = draft.now.heads[vehicle]["size"]
        if size + 2 <= draft.trials.shape[1] and (size > 2 or may_start):
            may_start &= size > 2 or len(problem.kinds) > 1  # else all empty are alike
            count = _add_gaps(problem, draft, booking, vehicle, count)
    return count


@inlined
def _add_gaps(problem: RoutingProblem, draft: Draft, booking: int, vehicle: int, count: int) -> int:
    """Stops and traffic can only add to the times between cells."""
    pickup, dropoff = problem.windows[2 * booking], problem.windows[2 * booking + 1]
    origin, destination = unsigned(pickup["place"]), unsigned(dropoff["place"])
    route, earliest = route_of(draft.now, vehicle), earliest_for(problem, 2 * booking, vehicle)
    capacity, cells = kind_of(problem, draft, vehicle)["capacity"], problem.cells
    for index in range(draft.now.heads[vehicle]["first_gap"], len(route) - 1):
        before, after = route[np.uint64(index)], route[np.uint64(index + 1)]
        start = before["place"] if before["place"] < len(problem.nodes) else ANYWHERE
        to_origin = cells.ticks_from[origin, cells.of_stop[unsigned(start)]]
        begin = max(before["early"] + before["service"] + to_origin, earliest)
        if begin > pickup["latest"]:  # and so it is after every later slot
            break
        onwards = cells.ticks_to[origin, cells.of_stop[unsigned(after["place"])]]
        may_fit = begin + pickup["service"] + onwards <= after["late"]
        may_fit &= not exceeds(before["load"] + pickup["boarding"], capacity)
        gap, count = draft.gaps[np.uint64(count)], count + may_fit
        gap["vehicle"], gap["after"] = vehicle, index
        end = either(may_fit, after["place"], ANYWHERE)
        prefetch(problem.ticks_to, origin, either(may_fit, start, ANYWHERE))
        prefetch(problem.ticks_from, origin, end)
        prefetch(problem.ticks_to, destination, end)
        prefetch(problem.ticks_from, destination, end)
    return count
