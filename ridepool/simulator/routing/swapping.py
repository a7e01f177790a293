"""Two vehicles that are both empty swap the rest of their days."""

import numpy as np

from ridepool.base.compiling import inlined, seldom_called, signed
from ridepool.simulator.kernels.copying import copy_records
from ridepool.simulator.routing.draft import (
    UNSERVED,
    Draft,
    claim_bookings,
    index_of,
    kind_of,
    link,
    route_of,
    settle,
    touch,
)
from ridepool.simulator.routing.kinds import exceeds
from ridepool.simulator.routing.offers import draw
from ridepool.simulator.routing.problem import RoutingProblem, ticks_between
from ridepool.simulator.routing.timing import arrival_from


@seldom_called
def swap_rests(problem: RoutingProblem, draft: Draft, booking: int, chance: np.ndarray) -> bool:
    """Before the stretch of a booking. This comes first in a try. False if it breaks a limit."""
    one, other = signed(draft.vehicles[booking]), draw(chance, draft.totals[0]["rows"])
    if one in (UNSERVED, other):
        return True
    ours, theirs = route_of(draft.now, one), route_of(draft.now, other)
    cut, their_cut = signed(0), signed(0)
    if len(theirs) == 2:  # a vehicle of another kind takes over the whole route
        other = _first_unused(draft, draft.now.heads[other]["kind"])
        if problem.rider_price or draft.now.heads[one]["kind"] == draft.now.heads[other]["kind"]:
            return True
    else:
        cut = index_of(ours, 2 * booking, 1) - 1
        while cut and ours[cut]["load"]:
            cut -= 1
        their_cut = _matching_cut(problem, ours, cut, theirs, chance)
    longest = max(cut + len(theirs) - their_cut, their_cut + len(ours) - cut)
    if their_cut < 0 or longest > draft.trials.shape[1]:
        return True
    touch(draft, one)
    touch(draft, other)
    return _take_rest(problem, draft, one, cut, other, their_cut) and _take_rest(
        problem, draft, other, their_cut, one, cut
    )


@inlined
def _first_unused(draft: Draft, kind: int) -> int:
    vehicle = 0
    while draft.now.heads[vehicle]["kind"] != kind or draft.now.heads[vehicle]["size"] > 2:
        vehicle += 1
    return vehicle


@inlined
def _matching_cut(
    problem: RoutingProblem, ours: np.ndarray, cut: int, theirs: np.ndarray, chance: np.ndarray
) -> int:
    """Any of those that may fit, or -1."""
    chosen, found = -1, 0
    for index in range(len(theirs) - 1):
        if theirs[index]["early"] > ours[cut + 1]["late"]:
            break
        fits = theirs[index]["load"] + ours[cut]["load"] == 0 and _can_follow(
            problem, theirs, index, ours, cut
        )
        if fits and _can_follow(problem, ours, cut, theirs, index):
            found += 1
            chosen = index if draw(chance, found) == 0 else chosen
    return chosen


@inlined
def _can_follow(
    problem: RoutingProblem, route: np.ndarray, cut: int, other: np.ndarray, other_cut: int
) -> bool:
    slot, after = route[cut], other[other_cut + 1] if other_cut + 2 < len(other) else route[-1]
    drive = ticks_between(problem, slot["place"], after["place"])
    return arrival_from(problem, slot, slot["early"], drive) <= after["late"]


@seldom_called
def _take_rest(
    problem: RoutingProblem, draft: Draft, vehicle: int, cut: int, other: int, other_cut: int
) -> bool:
    """A vehicle keeps its own end."""
    rest = route_of(draft.saved, other)[other_cut + 1 : -1]
    end = cut + 1 + len(rest)
    copy_records(rest, draft.now.slots[vehicle, cut + 1 :])
    copy_records(route_of(draft.saved, vehicle)[-1:], draft.now.slots[vehicle, end:])
    draft.now.heads[vehicle]["size"] = end + 1
    for index in (cut, end - 1):
        link(problem, route_of(draft.now, vehicle), index)
    claim_bookings(draft, vehicle)
    for slot in rest:
        if exceeds(slot["load"], kind_of(problem, draft, vehicle)["capacity"]):
            return False
    last = end if len(problem.kinds) > 1 else cut + 1  # the other's hours may differ
    return settle(problem, draft, vehicle, cut + 1, last)
