"""Two vehicles that are both empty swap the rest of their days."""

import numpy as np

from ridepool.base.compiling import inlined, seldom_called, signed
from ridepool.simulator.kernels.copying import copy_records
from ridepool.simulator.routing.draft import (
    UNSERVED,
    Draft,
    claim_bookings,
    index_of,
    link,
    route_of,
    settle,
    touch,
)
from ridepool.simulator.routing.offers import draw
from ridepool.simulator.routing.problem import RoutingProblem, ticks_between
from ridepool.simulator.routing.timing import arrival_from


@seldom_called
def swap_rests(problem: RoutingProblem, draft: Draft, booking: int, chance: np.ndarray) -> bool:
    """Before the stretch of a booking. This comes first in a try. False if it breaks a limit."""
    one, other = signed(draft.vehicles[booking]), draw(chance, draft.totals[0]["rows"])
    if one in (UNSERVED, other) or draft.now.heads[other]["size"] == 2:
        return True
    ours, theirs = route_of(draft.now, one), route_of(draft.now, other)
    cut = index_of(ours, 2 * booking, 1) - 1
    while cut and ours[cut]["load"]:
        cut -= 1
    their_cut, found = signed(0), 0
    for index in range(len(theirs) - 1):
        if theirs[index]["early"] > ours[cut + 1]["late"]:
            break
        fits = theirs[index]["load"] + ours[cut]["load"] == 0 and _can_follow(
            problem, theirs, index, ours, cut
        )
        if fits and _can_follow(problem, ours, cut, theirs, index):
            found += 1
            their_cut = index if draw(chance, found) == 0 else their_cut
    longest = max(cut + len(theirs) - their_cut, their_cut + len(ours) - cut)
    if not found or longest > len(draft.trial):
        return True
    touch(draft, one)
    touch(draft, other)
    return _take_rest(problem, draft, one, cut, other, their_cut) and _take_rest(
        problem, draft, other, their_cut, one, cut
    )


@inlined
def _can_follow(
    problem: RoutingProblem, route: np.ndarray, cut: int, other: np.ndarray, other_cut: int
) -> bool:
    slot, after = route[cut], other[other_cut + 1]
    drive = ticks_between(problem, slot["place"], after["place"])
    return arrival_from(problem, slot, slot["early"], drive) <= after["late"]


@seldom_called
def _take_rest(
    problem: RoutingProblem, draft: Draft, vehicle: int, cut: int, other: int, other_cut: int
) -> bool:
    rest = route_of(draft.saved, other)[other_cut + 1 :]
    copy_records(rest, draft.now.slots[vehicle, cut + 1 :])
    draft.now.heads[vehicle]["size"] = cut + 1 + len(rest)
    link(problem, route_of(draft.now, vehicle), cut)
    claim_bookings(draft, vehicle)
    last = cut + (len(rest) if len(problem.duty_from) else 1)  # the other's hours may differ
    return settle(problem, draft, vehicle, cut + 1, last)
