"""The course of a search: first routes, then room for all in fewer vehicles, then a lower cost.

It counts tries and never seconds, so it ends with the same routes on every machine.
"""

from collections.abc import Callable

import numpy as np

from ridepool.base.compiling import inlined, kernel, signed
from ridepool.simulator.routing.draft import (
    UNSERVED,
    Draft,
    copy_route,
    end_try,
    take_route,
    withdraw,
)
from ridepool.simulator.routing.kinds import PRICE_STEPS
from ridepool.simulator.routing.offers import draw
from ridepool.simulator.routing.problem import RoutingProblem, find_neighbours
from ridepool.simulator.routing.tries import SearchState, add_booking, leave_out, try_around

AT_ONCE = 256  # tries, or bookings, between two chances for Ctrl-C
SQUEEZING = 0.6  # of the tries, at most, go to serving all with fewer vehicles
DISPLACING = 0.25  # as many tries again, at most, go to those that weigh more
# A try may raise the cost by a random margin, whose mean falls from so many mean trips to so many.
FIRST_MARGIN, LAST_MARGIN = 0.5, 0.02
SQUEEZING_MARGIN = 2  # routes that wander freely find room sooner than short ones
MOST_CHOICES = 5  # of the route to give up, where vehicles have different hours
FEW_UNSERVED = 0.02  # of the bookings. With more, a fleet is simply too small to insist
# Logarithms differ between machines in their last bit, so the margins come from a rounded table.
_EXPONENTIAL = np.rint(-1_000 * np.log((np.arange(1_024) + 0.5) / 1_024)).astype(np.int64)


def improve(
    problem: RoutingProblem,
    draft: Draft,
    state: SearchState,
    count: int,
    tries: int,
    progress: Callable[[int], object],
) -> None:
    """Serve the most of the first so many bookings, at the least cost. Only those with a weight.

    In the end, one that is left out may take the room of others that together weigh less.
    """
    score, totals, weights = state.score[0], draft.totals[0], state.weights[:count]
    given, weights[:] = weights.copy(), weights > 0
    pickups, dropoffs = problem.windows[: 2 * count : 2], problem.windows[1 : 2 * count : 2]
    trips, kinds, fleet = (dropoffs["place"], pickups["place"]), problem.kinds, totals["limit"]
    way_price, tick_price = (int(kinds[name].max()) for name in ("way_price", "tick_price"))
    trip = way_price * int(problem.ways_to[trips].sum()) // count
    trip += (tick_price + problem.rider_price) * int(problem.ticks_to[trips].sum()) // count

    def make(most: int, margin: float, insists: bool) -> int:
        margins = round(trip * round(margin, 6)) * _EXPONENTIAL // 1_000
        made = _make_tries(problem, draft, state, count, min(most, AT_ONCE), margins, insists)
        progress(made)
        return made

    find_neighbours(problem, count)
    by_time = np.argsort(pickups["latest"], kind="stable")
    by_time = by_time[weights[by_time] > 0]
    for first in range(0, len(by_time), AT_ONCE):
        add_bookings(problem, draft, state, by_time[first : first + AT_ONCE])
    done, end = make(0, 0, False), SQUEEZING * tries
    choices: list[int] = []  # the routes that are still to be given up, in turn
    patience = end
    while done < end:
        if not score["unserved"]:
            choices = _routes_to_spare(problem, draft)
        elif done >= patience:
            weights[:] = weights > 0
            _return_to_best(draft, state)
        if not score["unserved"]:
            if not choices:
                break
            patience = done + (end - done) / len(choices)
            _give_up_route(problem, draft, state, choices.pop(0))
        insists = score["best_unserved"] <= 2 + FEW_UNSERVED * len(by_time)
        done += make(tries - done, SQUEEZING_MARGIN, bool(insists))
    totals["limit"], weights[:] = fleet, weights > 0
    _return_to_best(draft, state)
    for first in range(done, tries, AT_ONCE):
        cooling = (LAST_MARGIN / FIRST_MARGIN) ** ((first - done) / (tries - done))
        make(tries - first, FIRST_MARGIN * cooling, False)
    _return_to_best(draft, state)
    weights[:] = given
    for _ in range(0, round(DISPLACING * tries), AT_ONCE):
        if given[state.unserved[: score["unserved"]]].max(initial=0) > 1:
            _make_tries(problem, draft, state, count, AT_ONCE, 0 * _EXPONENTIAL, False)


def _routes_to_spare(problem: RoutingProblem, draft: Draft) -> list[int]:
    """Those with the fewest bookings for their price. Others may not stand in for their hours."""
    heads, found = draft.now.heads[: draft.totals[0]["rows"]], dict[tuple[int, int], int]()
    kinds = problem.kinds[heads["kind"]]
    rows = np.flatnonzero((heads["size"] > 2) & (kinds["price"] > PRICE_STEPS))
    for row in sorted(rows.tolist(), key=lambda row: heads["size"][row] / kinds["price"][row]):
        found.setdefault((kinds["since"][row], kinds["until"][row]), row)
    return list(found.values())[:MOST_CHOICES] if draft.totals[0]["in_use"] > 1 else []


@kernel
def add_bookings(
    problem: RoutingProblem, draft: Draft, state: SearchState, bookings: np.ndarray
) -> None:
    for booking in bookings:
        add_booking(problem, draft, state, signed(booking))


@kernel
def _make_tries(
    problem: RoutingProblem,
    draft: Draft,
    state: SearchState,
    bookings: int,
    tries: int,
    margins: np.ndarray,
    insists: bool,
) -> int:
    """Returns how many were made. Each draws one of the margins.

    A search that `insists` makes room for the bookings that were left out most often, even at the
    expense of others. Once all are served, it ends.
    """
    score, chance = state.score[0], state.chance
    for number in range(tries):
        _note_if_best(draft, state)
        if insists and not score["unserved"]:
            return number
        centre = draw(chance, bookings)
        if score["unserved"] and draw(chance, 2):
            centre = signed(state.unserved[draw(chance, score["unserved"])])
        try_around(problem, draft, state, centre, margins[draw(chance, len(margins))])
        for booking in state.unserved[: score["unserved"] * insists]:
            state.weights[booking] += 1
    _note_if_best(draft, state)
    return tries


@kernel
def _give_up_route(problem: RoutingProblem, draft: Draft, state: SearchState, vehicle: int) -> None:
    """Its bookings are left out, and the fleet may have one vehicle less."""
    while draft.now.heads[vehicle]["size"] > 2:
        booking = signed(draft.now.slots[vehicle, 1]["visit"] >> 1)
        withdraw(problem, draft, booking)
        leave_out(state, booking)
    end_try(draft, True)
    draft.totals[0]["limit"] = draft.totals[0]["in_use"]


@kernel
def _return_to_best(draft: Draft, state: SearchState) -> None:
    for booking in range(len(draft.vehicles)):
        draft.vehicles[booking] = UNSERVED
    for vehicle in range(draft.totals[0]["rows"]):
        take_route(draft, draft.best, vehicle)
    state.score[0]["unserved"] = 0
    for booking in range(len(draft.vehicles)):
        if draft.vehicles[booking] == UNSERVED and state.weights[booking]:
            leave_out(state, booking)


@inlined
def _note_if_best(draft: Draft, state: SearchState) -> None:
    score, cost = state.score[0], draft.totals[0]["cost"]
    if (score["unserved"], cost) < (score["best_unserved"], score["best_cost"]):
        score["best_unserved"], score["best_cost"] = score["unserved"], cost
        for vehicle in range(draft.totals[0]["rows"]):
            if draft.now.heads[vehicle]["is_new"]:
                copy_route(draft.now, draft.best, vehicle)
                draft.now.heads[vehicle]["is_new"] = False
